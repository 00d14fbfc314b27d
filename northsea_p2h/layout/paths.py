"""Compiled least-cost paths between the cells of a raster, over a finer raster of weights."""

import heapq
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
    weights: Floats,
    row: float,
    column: float,
    to_row: float,
    to_column: float,
    most: float = np.inf,
) -> float:
    """Length in cells times the mean weight on the way; infinite once it must exceed `most`.

    No weight may be below one.
    """
    length = math.hypot(to_row - row, to_column - column)
    samples = int(2 * FINE * length) + 1
    total = length
    for sample in range(samples):
        along = 1 - (sample + 0.5) / samples  # from the far end, which is nearer to land
        at_row = int(FINE * (row + (to_row - row) * along + 0.5))
        at_column = int(FINE * (column + (to_column - column) * along + 0.5))
        at_row = min(max(at_row, 0), weights.shape[0] - 1)
        weight = weights[at_row, min(max(at_column, 0), weights.shape[1] - 1)]
        if weight > 1:
            total += (weight - 1) * length / samples
            if total > most:
                return np.inf
    return total


@jit
def flood(
    weights: Floats, even: Mask, closed: Mask, seeds: Ints, head_starts: Floats
) -> tuple[Ints, Floats]:
    """Dijkstra's search from many seeds at once.

    `even` marks cells with one weight all around, and `closed` those not to enter, which must
    include a rim of REACH cells. Returns each cell's next cell towards a seed (itself for a seed,
    −1 if unreached), and the plain length from there in cells, head start included.
    """
    width = weights.shape[1] // FINE
    done = closed.ravel().copy()
    cost, length = np.full(done.size, np.inf), np.full(done.size, np.inf, np.float32)
    toward = np.full(done.size, -1, np.int32)
    offsets = STEPS[:, 0] * width + STEPS[:, 1]
    spans = np.sqrt(STEPS[:, 0] ** 2 + STEPS[:, 1] ** 2)
    heap = [(0.0, 0)][:0]
    for i in range(seeds.size):
        if head_starts[i] < cost[seeds[i]]:
            cost[seeds[i]], length[seeds[i]] = head_starts[i], head_starts[i]
            toward[seeds[i]] = seeds[i]
            heapq.heappush(heap, (head_starts[i], seeds[i]))
    while heap:
        so_far, cell = heapq.heappop(heap)
        if done[cell]:
            continue
        done[cell] = True
        row, column = divmod(cell, width)
        for step in range(offsets.size):
            other = cell + offsets[step]
            if done[other] or so_far + spans[step] >= cost[other]:
                continue
            if even[row, column]:
                total = so_far + spans[step] * weights[row * FINE, column * FINE]
            else:
                to_row, to_column = row + STEPS[step, 0], column + STEPS[step, 1]
                total = so_far + line_cost(weights, row, column, to_row, to_column)
            if total < cost[other]:
                cost[other], length[other], toward[other] = total, length[cell] + spans[step], cell
                heapq.heappush(heap, (total, other))
    return toward, length


@jit
def taut_path(weights: Floats, toward: Ints, start: int) -> Ints:
    """The corners of the path from a cell to its seed, after every shortcut that costs no more."""
    width = weights.shape[1] // FINE
    cells, costs = [start], [0.0]
    while toward[cells[-1]] != cells[-1]:
        here, there = cells[-1], int(toward[cells[-1]])
        step = line_cost(weights, here // width, here % width, there // width, there % width)
        cells.append(there)
        costs.append(costs[-1] + step)
    corners, at = [start], 0
    while at < len(cells) - 1:
        row, column = divmod(cells[at], width)
        # The farthest cell in plain sight, tried from the end in ever shorter strides.
        to = len(cells) - 1
        while to > at + 1:
            most = costs[to] - costs[at] + 1e-6
            if line_cost(weights, row, column, cells[to] // width, cells[to] % width, most) <= most:
                break
            to -= max(1, (to - at) // 16)
        corners.append(cells[to])
        at = to
    return np.array(corners)
