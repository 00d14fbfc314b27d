"""Compiled least-cost paths between the cells of a raster, over a finer raster of weights."""

import math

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
def flood(
    weights: Floats, even: Mask, closed: Mask, seeds: Ints, head_starts: Floats
) -> tuple[Ints, Floats]:
    """Dijkstra's search from many seeds at once.

    `even` marks cells with one weight all around, and `closed` those not to enter, which must
    include a rim of REACH cells. Returns each cell's next cell towards a seed (itself for a seed,
    −1 if unreached), and the plain length from there in cells, head start included.
    """
    width, size = weights.shape[1] // FINE, closed.size
    # No step improves on the cost of a cell that is closed or done.
    cost, length = np.full(size, np.inf), np.full(size, np.inf, np.float32)
    toward, slot = np.full(size, -1, np.int32), np.full(size, -1, np.int32)
    heap, keys, count = np.empty(size, np.int32), np.empty(size), 0
    for cell in range(size):
        if closed[cell // width, cell % width]:
            cost[cell] = -np.inf
    offsets, spans = np.empty(len(STEPS), np.int64), np.empty(len(STEPS))
    for step in range(len(STEPS)):
        offsets[step] = STEPS[step, 0] * width + STEPS[step, 1]
        spans[step] = math.sqrt(STEPS[step, 0] ** 2 + STEPS[step, 1] ** 2)
    for i in range(seeds.size):
        cell = seeds[i]
        if head_starts[i] < cost[cell]:
            cost[cell], length[cell], toward[cell] = head_starts[i], head_starts[i], cell
            count = _lower(heap, keys, slot, count, cell, head_starts[i])
    while count:
        cell, so_far = int(heap[0]), keys[0]
        count = _pop(heap, keys, slot, count)
        cost[cell] = -np.inf
        row, column = cell // width, cell % width
        for step in range(len(STEPS)):
            other = cell + offsets[step]
            if so_far + spans[step] >= cost[other]:
                continue
            if even[row, column]:
                weight = max(weights[row * FINE, column * FINE], np.float32(1))
                total = so_far + spans[step] * weight
            else:
                total = so_far + _cost_between(weights, cell, other, cost[other] - so_far + 1e-6)
            if total < cost[other]:
                cost[other], length[other], toward[other] = total, length[cell] + spans[step], cell
                count = _lower(heap, keys, slot, count, other, total)
    return toward, length


@jit
def _lower(heap: Ints, keys: Floats, slot: Ints, count: int, cell: int, key: float) -> int:
    """Put a cell on the heap, or lower its key. Of equal keys, the lower cell comes first."""
    at = slot[cell]
    if at < 0:
        at, count = count, count + 1
    while at > 0:
        above = (at - 1) >> 1
        if keys[above] < key or (keys[above] == key and heap[above] < cell):
            break
        heap[at], keys[at], slot[heap[above]] = heap[above], keys[above], at
        at = above
    heap[at], keys[at], slot[cell] = cell, key, at
    return count


@jit
def _pop(heap: Ints, keys: Floats, slot: Ints, count: int) -> int:
    """Take the first cell off the heap."""
    count -= 1
    cell, key, at = heap[count], keys[count], 0
    while 2 * at + 1 < count:
        left = 2 * at + 1
        right = min(left + 1, count - 1)
        is_tie = (keys[right] == keys[left]) & (heap[right] < heap[left])
        below = left + ((keys[right] < keys[left]) | is_tie)
        if key < keys[below] or (key == keys[below] and cell < heap[below]):
            break
        heap[at], keys[at], slot[heap[below]] = heap[below], keys[below], at
        at = below
    heap[at], keys[at], slot[cell] = cell, key, at
    return count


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
