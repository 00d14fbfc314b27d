"""The density that groups of cells, such as clusters and farms, feel from each other."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from northsea_p2h.common.cache import Arrays, cached, content_key
from northsea_p2h.common.jit import jit
from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.wind.wakes import WakeModel, convolve, middle_of

_METHOD = 1
"""Part of the cache key: raise it when the sums change."""
_POINT_LIKE = 0.11
"""Two blocks count as points if their radius is under this share of their distance. That keeps
each sum within about 0.2 %, and the time in proportion to the number of cells."""


@dataclass(frozen=True)
class Groups:
    """One entry for each cell of each group. Rows and columns may lie beyond the sea's grid."""

    rows: Ints
    columns: Ints
    mw: Floats
    group: Ints

    @cached_property
    def total_mw(self) -> Floats:
        return np.bincount(self.group, self.mw)

    @cached_property
    def box(self) -> tuple[tuple[int, int], Ints]:
        """The shape of the smallest map that holds them all, and each entry's cell in it."""
        rows, columns = self.rows - self.rows.min(), self.columns - self.columns.min()
        width = int(columns.max()) + 1
        return (int(rows.max()) + 1, width), rows * width + columns

    def mean(self, values: Floats) -> Floats:
        """Over each group's capacity."""
        return np.bincount(self.group, self.mw * values) / self.total_mw

    def felt(self, kernel: Floats, weights: Floats | float = 1.0) -> Floats:
        """What each entry feels from all the others, with their capacities times `weights`."""
        shape, cells = self.box
        mw = np.bincount(cells, self.mw * weights, shape[0] * shape[1]).reshape(shape)
        return convolve(mw.astype(kernel.dtype), middle_of(kernel, shape)).ravel()[cells]


@dataclass(frozen=True)
class Influence:
    """In MW/km², at a strength of 1."""

    matrix: Floats
    """On (source, receiver): the mean over the receiver's cells. The diagonal is a group's own."""
    own: Floats
    """What each entry feels from its own group."""


def unit_kernel(model: WakeModel, cell_km: float, groups: Groups) -> Floats:
    """At a strength of 1, and as wide as these groups need."""
    unit = replace(model, assumptions=model.assumptions.model_copy(update={"strength": 1.0}))
    return unit.kernel(cell_km, tuple(n + 1 for n in groups.box[0])).astype(np.float32)


def influence_of(groups: Groups, kernel: Floats, far_cells: float) -> Influence:
    """`far_cells` is the kernel's longer decay length. The result is cached on disk."""

    def compute() -> Arrays:
        own = np.empty(groups.mw.size, np.float32)
        order = np.argsort(groups.group, kind="stable")
        for at in np.split(order, np.flatnonzero(np.diff(groups.group[order])) + 1):
            one = Groups(groups.rows[at], groups.columns[at], groups.mw[at], groups.group[at])
            own[at] = one.felt(kernel)
        matrix = np.zeros((groups.total_mw.size,) * 2, np.float32)
        _sum_pairs(*_quadtrees(groups), kernel, far_cells, matrix)
        np.fill_diagonal(matrix, groups.mean(own))
        return {"matrix": matrix, "own": own}

    parts = groups.rows, groups.columns, groups.mw, groups.group, kernel, far_cells
    return Influence(**cached("wakes", content_key(_METHOD, *parts), compute))


class _Blocks(NamedTuple):
    """Square blocks of cells, in levels from the cells themselves to the whole groups."""

    figures: Floats
    """Columns: the row and column of the centre of capacity, the MW, and the squared radius."""
    children: Ints
    """Columns: the first block inside it, and the one after the last."""


def _quadtrees(groups: Groups) -> _Blocks:
    code = np.zeros(groups.mw.size, np.int64)
    for axis, position in enumerate((groups.rows, groups.columns)):
        least = np.full(groups.total_mw.size, position.max())
        np.minimum.at(least, groups.group, position)
        offset = (position - least[groups.group]).astype(np.int64)
        for bit in range(int(offset.max()).bit_length()):
            code |= (offset >> bit & 1) << (2 * bit + axis)
    # In this order, the cells of each block lie side by side at every level.
    order = np.lexsort((code, groups.group))
    code, group, mw = code[order], groups.group[order], groups.mw[order]
    rows, columns = groups.rows[order].astype(float), groups.columns[order].astype(float)
    sums = [np.column_stack([rows * mw, columns * mw, mw, (rows**2 + columns**2) * mw])]
    children, before = [np.zeros((mw.size, 2), np.int64)], 0
    while group.size > groups.total_mw.size:
        code >>= 2
        starts = np.flatnonzero(np.append(True, (np.diff(code) != 0) | (np.diff(group) != 0)))
        children.append(before + np.column_stack([starts, np.append(starts[1:], group.size)]))
        sums.append(np.add.reduceat(sums[-1], starts))
        before, code, group = before + group.size, code[starts], group[starts]
    figures = np.concatenate(sums)
    figures[:, [0, 1, 3]] /= figures[:, 2:3]
    figures[:, 3] -= figures[:, 0] ** 2 + figures[:, 1] ** 2
    figures[: mw.size, 3] = 0
    figures[figures[:, 3] < 1e-6, 3] = 0  # round-off
    return _Blocks(figures, np.concatenate(children))


@jit
def _sum_pairs(
    figures: Floats, children: Ints, kernel: Floats, far_cells: float, matrix: Floats
) -> None:
    """Fill the matrix but for its diagonal. Blocks are split until they look like points."""
    roots = len(figures) - len(matrix)
    middle_row, middle_column = kernel.shape[0] // 2, kernel.shape[1] // 2
    stack = np.empty((1024, 2), np.int64)
    for i in range(len(matrix)):
        for j in range(i):
            stack[0, 0], stack[0, 1] = roots + i, roots + j
            waiting, to_i, to_j = 1, 0.0, 0.0
            while waiting:
                waiting -= 1
                a, b = stack[waiting, 0], stack[waiting, 1]
                south, east = figures[a, 0] - figures[b, 0], figures[a, 1] - figures[b, 1]
                squared, spread = south**2 + east**2, figures[a, 3] + figures[b, 3]
                # The decay bends the kernel as distance does, but far off it matters less.
                if spread > _POINT_LIKE**2 * min(squared, max(far_cells**2, squared / 4)):
                    split_a = figures[a, 3] >= figures[b, 3]
                    parent = a if split_a else b
                    for child in range(children[parent, 0], children[parent, 1]):
                        stack[waiting, 0] = child if split_a else a
                        stack[waiting, 1] = b if split_a else child
                        waiting += 1
                elif abs(south) < middle_row and abs(east) < middle_column:
                    both_mw = figures[a, 2] * figures[b, 2]
                    if spread:  # the second-order term, from the Laplacian of exp(−r/L) / r
                        bend = 1 / squared + (1 / np.sqrt(squared) + 1 / far_cells) / far_cells
                        both_mw *= 1 + spread * bend / 4
                    to_i += both_mw * _between(kernel, middle_row + south, middle_column + east)
                    to_j += both_mw * _between(kernel, middle_row - south, middle_column - east)
            matrix[j, i] = to_i / figures[roots + i, 2]
            matrix[i, j] = to_j / figures[roots + j, 2]


@jit
def _between(table: Floats, row: float, column: float) -> float:
    i, j = min(int(row), table.shape[0] - 2), min(int(column), table.shape[1] - 2)
    down, across = row - i, column - j
    upper = table[i, j] + across * (table[i, j + 1] - table[i, j])
    lower = table[i + 1, j] + across * (table[i + 1, j + 1] - table[i + 1, j])
    return upper + down * (lower - upper)
