"""Compiled least-cost paths between the cells of a raster, over a finer raster of weights."""

import math
from typing import NamedTuple

import numpy as np

from northsea_p2h.common.jit import jit
from northsea_p2h.common.units import Floats, Ints, Mask

FINE = 3
"""Weights along the side of a cell, so that a path can thread a sound about one cell wide."""
REACH = 3
STEPS = np.array(
    [
        (row, column)
        for row in range(-REACH, REACH + 1)
        for column in range(-REACH, REACH + 1)
        if math.gcd(row, column) == 1
    ]
)
"""32 directions, so that a path is at most 1.3 % too long even before it is pulled tight."""


class Terrain(NamedTuple):
    """What the searches over one raster share."""

    weights: Floats
    heaviest: float
    closed: Mask
    """The cells not to enter, which must include a rim of REACH cells."""
    uneven: Ints
    """Each cell's row of `step_costs`; −1 where there is one weight all around."""
    step_costs: Floats
    """Zero until a search needs one. Two that need it at once write the same value."""

    @classmethod
    def of(cls, weights: Floats, even: Mask, closed: Mask) -> "Terrain":
        cells, uneven = np.flatnonzero(~even & ~closed), np.full(even.shape, -1, np.int32)
        uneven.flat[cells] = np.arange(cells.size)
        heaviest = max(float(weights.max()), 1.0)
        return cls(weights, heaviest, closed, uneven, np.zeros((cells.size, len(STEPS))))


@jit
def line_cost(
    weights: Floats, row: float, column: float, to_row: float, to_column: float, most: float
) -> float:
    """Length in cells times the mean weight on the way; infinite once it must exceed `most`.

    A weight is one or more. Zero or less stands for one too, and says that all weights within
    that many steps are one, so that the line can leap over open water.
    """
    length = math.hypot(to_row - row, to_column - column)
    samples = int(2 * FINE * length) + 1
    total, sample = length, 0
    while sample < samples:
        along = 1 - (sample + 0.5) / samples  # from the far end, which is nearer to land
        at_row = int(FINE * (row + (to_row - row) * along + 0.5))
        at_column = int(FINE * (column + (to_column - column) * along + 0.5))
        at_row = min(max(at_row, 0), weights.shape[0] - 1)
        weight = weights[at_row, min(max(at_column, 0), weights.shape[1] - 1)]
        if weight > 1:
            total += (weight - 1) * length / samples
            if total > most:
                return np.inf
        sample += 1 if weight > 0 else 1 - 2 * int(weight)  # two samples to a step
    return total


@jit
def _cost_between(weights: Floats, cell: int, other: int, most: float) -> float:
    width = weights.shape[1] // FINE
    row, to_row = cell // width, other // width
    column, to_column = cell - row * width, other - to_row * width
    return line_cost(weights, float(row), float(column), float(to_row), float(to_column), most)


@jit
def flood(terrain: Terrain, seeds: Ints, head_starts: Floats) -> tuple[Ints, Floats]:
    """Dijkstra's search from many seeds at once.

    Returns each cell's next cell towards a seed (itself for a seed, −1 if unreached), and the
    plain length from there in cells, head start included.
    """
    weights, heaviest, closed, uneven, step_costs = terrain
    width, size = closed.shape[1], closed.size
    cost = np.where(closed.ravel(), -np.inf, np.inf)
    length, toward = np.full(size, np.inf, np.float32), np.full(size, -1, np.int32)
    offsets, spans = np.empty(len(STEPS), np.int64), np.empty(len(STEPS))
    for step in range(len(STEPS)):
        offsets[step] = STEPS[step, 0] * width + STEPS[step, 1]
        spans[step] = math.sqrt(STEPS[step, 0] ** 2 + STEPS[step, 1] ** 2)
    # No step costs less than one, so cells whose costs have the same whole part can't improve
    # each other, and wait unsorted in one ring (Dial, 1969). The rings' heads follow the last cell.
    rings = int(head_starts.max() + spans.max() * heaviest) + 2
    after = np.arange(size + rings, dtype=np.int32)
    before, waiting, whole = after.copy(), 0, 0
    for i in range(seeds.size):
        cell = seeds[i]
        if head_starts[i] < cost[cell]:
            waiting += toward[cell] < 0
            cost[cell], length[cell], toward[cell] = head_starts[i], head_starts[i], cell
            _move(after, before, cell, size + int(head_starts[i]) % rings)
    while waiting:
        head = size + whole % rings
        while before[head] != head:
            cell = int(before[head])
            so_far = cost[cell]
            _move(after, before, cell, cell)
            waiting -= 1
            row, column = cell // width, cell % width
            own = uneven[row, column]
            weight = max(weights[row * FINE, column * FINE], np.float32(1))
            for step in range(len(STEPS)):
                other = cell + offsets[step]
                if so_far + spans[step] > cost[other]:
                    continue
                if own < 0:
                    total = so_far + spans[step] * weight
                else:
                    if step_costs[own, step] == 0:
                        step_costs[own, step] = _cost_between(weights, cell, other, np.inf)
                    total = so_far + step_costs[own, step]
                rival = toward[other]
                if total < cost[other]:
                    waiting += rival < 0
                    if rival < 0 or int(total) != int(cost[other]):
                        _move(after, before, other, size + int(total) % rings)
                # Of equal ways, the one from the cheaper cell wins, and then from the lower.
                elif total > cost[other] or rival == other or (so_far, cell) > (cost[rival], rival):
                    continue
                cost[other], length[other], toward[other] = total, length[cell] + spans[step], cell
        whole += 1
    return toward, length


@jit
def _move(after: Ints, before: Ints, cell: int, head: int) -> None:
    """Take a cell out of its ring, and put it behind `head`. With itself as head it is in none."""
    after[before[cell]], before[after[cell]] = after[cell], before[cell]
    after[cell] = cell
    first = after[head]
    after[cell], before[cell] = first, head
    after[head] = before[first] = cell


@jit
def taut_path(weights: Floats, toward: Ints, start: int) -> Ints:
    """The corners of the path from a cell to its seed, after every shortcut that costs no more."""
    cells, costs = [start], [0.0]
    while toward[cells[-1]] != cells[-1]:
        here, there = cells[-1], int(toward[cells[-1]])
        step = _cost_between(weights, here, there, np.inf)
        cells.append(there)
        costs.append(costs[-1] + step)
    corners, at = [start], 0
    while at < len(cells) - 1:
        # The farthest cell in plain sight, tried from the end in ever shorter strides.
        to = len(cells) - 1
        while to > at + 1:
            most = costs[to] - costs[at] + 1e-6
            if _cost_between(weights, cells[at], cells[to], most) <= most:
                break
            to -= max(1, (to - at) // 16)
        corners.append(cells[to])
        at = to
    return np.array(corners)
