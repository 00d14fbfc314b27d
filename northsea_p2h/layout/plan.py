"""Cells gathered into farms and clusters. It needs only numpy, so one site is priced quickly."""

import math
from dataclasses import dataclass

import numpy as np

from northsea_p2h.common.units import Ints


@dataclass(frozen=True)
class ClusterSizes:
    farm_cells: int
    cluster_cells: int
    reach_cells: float
    """How far a turbine may stand from its platform."""


@dataclass(frozen=True)
class ClusterPlan:
    """`farm` and `cluster` have an entry for each of `cells`, and `platforms` for each cluster."""

    cells: Ints
    farm: Ints
    cluster: Ints
    platforms: Ints


def full_cluster(sizes: ClusterSizes) -> tuple[ClusterPlan, int]:
    """One full, square cluster in open sea, and the width of the grid that it stands on."""
    side = math.ceil(math.sqrt(sizes.cluster_cells))
    while True:
        cells = np.arange(min(sizes.cluster_cells, side * side))
        if platform(*np.divmod(cells, side), sizes.reach_cells) >= 0:
            return plan_of_cells(cells, side, sizes), side
        side -= 1


def plan_of_cells(cells: Ints, width: int, sizes: ClusterSizes) -> ClusterPlan:
    """Ascending cells of a grid of `width` columns as one cluster, however many or far apart."""
    rows, columns = np.divmod(cells, width)
    centre = platform(rows, columns, sizes.reach_cells)
    if centre < 0:
        centre = platform(rows, columns, math.inf)
    farm = farms(rows, columns, sizes.farm_cells)
    return ClusterPlan(cells, farm, np.zeros_like(cells), cells[[centre]])


def platform(rows: Ints, columns: Ints, reach_cells: float) -> int:
    """The cell nearest to the centre that has all the others within reach, or −1."""

    def squared_distance(row: float, column: float) -> np.ndarray:
        return (rows - row) ** 2 + (columns - column) ** 2

    offset = squared_distance(rows.sum() / rows.size, columns.sum() / rows.size)
    while np.isfinite(offset[best := int(offset.argmin())]):
        apart = squared_distance(rows[best], columns[best])
        if apart[far := apart.argmax()] <= reach_cells**2:
            return best
        offset[squared_distance(rows[far], columns[far]) > reach_cells**2] = np.inf
    return -1


def farms(rows: Ints, columns: Ints, capacity: int) -> Ints:
    """Number the farms of one cluster, with a sliding window of a farm's size."""
    height = round(math.sqrt(capacity))
    farm, count = np.empty(rows.size, np.int64), 0
    for band in split(np.arange(rows.size), (rows - rows.min()) // height):
        band = band[np.lexsort((rows[band], columns[band]))]
        for window in slide(band, columns[band], capacity, math.ceil(capacity / height)):
            farm[window] = count
            count += 1
    return farm


def slide(items: Ints, columns: Ints, capacity: int, max_width: int) -> list[Ints]:
    """The windows along one band, whose items are sorted by column.

    A window starts at the first free cell and widens until it is full or at its widest.
    """
    windows, first = [], 0
    while first < items.size:
        end = min(first + capacity, int(columns.searchsorted(columns[first] + max_width)))
        windows.append(items[first:end])
        first = end
    return windows


def split(items: Ints, labels: Ints) -> list[Ints]:
    """The items of each label."""
    order = np.argsort(labels, kind="stable")
    return np.split(items[order], np.flatnonzero(np.diff(labels[order])) + 1)
