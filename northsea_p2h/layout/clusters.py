"""The sliding-window search that gathers cells into clusters and farms."""

import math
from collections.abc import Iterator

import numpy as np

from northsea_p2h.common.cache import Arrays, cached, code_key, content_key
from northsea_p2h.common.units import Ints, Mask
from northsea_p2h.layout.plan import ClusterPlan, ClusterSizes, farms, platform, slide, split


def find_plan(eligible: Mask, links: Ints, sizes: ClusterSizes) -> ClusterPlan:
    """Put every eligible cell in one farm and one cluster. The result is cached on disk."""
    key = content_key(code_key("layout"), eligible, links, sizes)
    return ClusterPlan(**cached("plans", key, lambda: _Search(eligible, links, sizes).run()))


class _Search:
    """Clusters are cut first and farms inside them, which leaves far fewer slivers."""

    def __init__(self, eligible: Mask, links: Ints, sizes: ClusterSizes) -> None:
        self.cells = np.flatnonzero(eligible)
        self.rows, self.columns = np.divmod(self.cells, eligible.shape[1])
        self.links, self.sizes = links, sizes
        self.owner = np.full(eligible.shape, -1)
        self.groups: dict[int, Ints] = {}
        """Each cluster's positions in `cells`."""
        self.centres: list[tuple[float, float]] = []

    def run(self) -> Arrays:
        for window in self._windows():
            for group in self._feasible_pieces(window):
                self._add(group)
        for _ in range(3):
            for number in sorted(self.groups, key=lambda number: self.groups[number].size):
                if (
                    number in self.groups
                    and 2 * self.groups[number].size < self.sizes.cluster_cells
                ):
                    self._absorb(number)
        farm, cluster = np.empty_like(self.cells), np.empty_like(self.cells)
        platforms, count = [], 0
        for number, group in enumerate(sorted(map(np.sort, self.groups.values()), key=np.min)):
            cluster[group] = number
            farm[group] = count + farms(*self._at(group), self.sizes.farm_cells)
            count = farm[group].max() + 1
            platforms.append(self.cells[group[platform(*self._at(group), self.sizes.reach_cells)]])
        return {
            "cells": self.cells,
            "farm": farm,
            "cluster": cluster,
            "platforms": np.array(platforms),
        }

    def _windows(self) -> Iterator[Ints]:
        """Slide along each band of rows, separately for waters that land parts."""
        reach, capacity = self.sizes.reach_cells, self.sizes.cluster_cells
        height = min(round(math.sqrt(capacity)), 2 * int(reach / math.sqrt(2)) + 1)
        max_width = 2 * int(math.sqrt(reach**2 - (height // 2) ** 2)) + 1
        for band in split(np.arange(self.cells.size), (self.rows - self.rows.min()) // height):
            for water in split(band, self._waters(band)):
                water = water[np.argsort(self.columns[water], kind="stable")]
                yield from slide(water, self.columns[water], capacity, max_width)

    def _feasible_pieces(self, group: Ints) -> Iterator[Ints]:
        if self._is_feasible(group):
            yield group
            return
        pieces = split(group, self._waters(group))
        for piece in pieces if len(pieces) > 1 else next(self._halves(group)):
            yield from self._feasible_pieces(piece)

    def _absorb(self, number: int) -> None:
        """Join a small cluster to a neighbour, or else share their cells evenly."""
        small, capacity = self.groups[number], self.sizes.cluster_cells
        unions = {other: np.append(self.groups[other], small) for other in self._neighbours(small)}
        joined = ((o, (cells,)) for o, cells in unions.items() if cells.size <= capacity)
        shared = (
            (other, halves)
            for other, cells in unions.items()
            if cells.size > capacity
            for halves in self._halves(cells)
        )
        for attempts in (joined, shared):
            for other, pieces in attempts:
                if all(map(self._is_feasible, pieces)):
                    del self.groups[number], self.groups[other]
                    for piece in pieces:
                        self._add(piece)
                    return

    def _neighbours(self, group: Ints) -> list[int]:
        """The clusters around a group, nearest first."""
        rows, columns = self._at(group)
        margin = max(1, int(self.sizes.reach_cells / 2))
        top, left = max(rows.min() - margin, 0), max(columns.min() - margin, 0)
        around = self.owner[top : rows.max() + margin + 1, left : columns.max() + margin + 1]
        others = set(np.unique(around).tolist()) - {-1, self.owner[rows[0], columns[0]]}

        centre = self.centres[self.owner[rows[0], columns[0]]]
        return sorted(others, key=lambda other: (math.dist(self.centres[other], centre), other))

    def _halves(self, group: Ints) -> Iterator[tuple[Ints, ...]]:
        """Cuts into equal halves: across the longer side first."""
        rows, columns = self._at(group)
        for keys in sorted([(columns, rows), (rows, columns)], key=lambda keys: -np.ptp(keys[1])):
            yield tuple(np.array_split(group[np.lexsort(keys)], 2))

    def _is_feasible(self, group: Ints) -> bool:
        in_reach = platform(*self._at(group), self.sizes.reach_cells) >= 0
        return in_reach and np.ptp(self._waters(group)) == 0

    def _waters(self, group: Ints) -> Ints:
        from northsea_p2h.layout.waters import waters  # a cached plan needs no numba

        return waters(*self._at(group), self.links)

    def _add(self, group: Ints) -> None:
        number, (rows, columns) = len(self.centres), self._at(group)
        self.groups[number], self.owner[rows, columns] = group, number
        self.centres.append((rows.mean(), columns.mean()))

    def _at(self, group: Ints) -> tuple[Ints, Ints]:
        return self.rows[group], self.columns[group]
