"""The kernels: counting speeds into classes, and a turbine's yield from the classes.

A class is one int64: its number of values in the high bits, and their sum in ticks of 1/1024 m/s
in the low 40. One addition records a value, the mean of a class is known and not assumed, and
integer sums come out the same in whatever order the parts are added.
"""

import numpy as np

from northsea_p2h.common.jit import jit
from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.wind.turbine import Turbine

TICKS_PER_M_S = 1024
MOST_STEPS = 2**23 - 1
_SUM_BITS = 40
_ONE = 1 << _SUM_BITS
_TOP_TICKS = 36 * TICKS_PER_M_S
_CURVE_TICKS = 64 * TICKS_PER_M_S
_BUDGET_BYTES = 16e6
_CELLS_AT_ONCE = 128


def width_bits(cells: int) -> int:
    """Classes are 2**bits ticks wide: 1/64 m/s on small grids, up to 1/2 m/s on large ones."""
    return next((b for b in range(4, 9) if cells * class_count(b) * 8 <= _BUDGET_BYTES), 9)


def class_count(bits: int) -> int:
    """Class 0 is for exact calm, and the last for all above 36 m/s."""
    return (_TOP_TICKS >> bits) + 2


def counts(classes: Ints) -> Ints:
    return classes >> _SUM_BITS


def mean_m_s(classes: Ints) -> Floats:
    """The mean of each class, or of a sum of classes; NaN if it is empty."""
    with np.errstate(invalid="ignore"):
        return (classes & (_ONE - 1)) / TICKS_PER_M_S / counts(classes)


@jit
def count_speeds(speeds_m_s: Floats, bits: int, classes: Ints, valid_by_step: Ints) -> int:
    """Add speeds on (step, cell) to classes on (cell, class), and count those that aren't NaN.

    The result means nothing. It keeps the compiler from dropping the reads that warm the cache.
    """
    steps, cells = speeds_m_s.shape
    size = classes.shape[1]
    flat = classes.reshape(-1)
    places = np.empty(_CELLS_AT_ONCE, np.uint32)
    amounts = np.empty(_CELLS_AT_ONCE, np.int64)
    warmed = 0
    # A few cells at a time keep their classes in the processor's cache. The arithmetic has a loop
    # of its own so that it is vectorised, which the scattered additions can't be.
    for first in range(0, cells, _CELLS_AT_ONCE):
        width = min(_CELLS_AT_ONCE, cells - first)
        own = flat[first * size : (first + width) * size]
        for i in range(0, len(own), 8):  # memory is much faster in order than at random
            warmed += own[i]
        for step in range(steps):
            row = speeds_m_s[step, first : first + width]
            valid = 0
            for i in range(width):
                known = row[i] >= 0
                speed = row[i] if known else np.float32(0)
                ticks = np.int32(speed * np.float32(TICKS_PER_M_S) + np.float32(0.5))
                places[i] = i * size + min((ticks + (1 << bits) - 1) >> bits, size - 1)
                amounts[i] = _ONE + ticks if known else 0
                valid += known
            for i in range(width):
                own[places[i]] += amounts[i]
            valid_by_step[step] += valid
    return warmed


def summed_curve(turbine: Turbine) -> Floats:
    """The running sum of the power share over ticks, which gives its mean over any range."""
    shares = turbine.power_share(np.arange(_CURVE_TICKS) / TICKS_PER_M_S)
    return np.concatenate([[0.0], np.cumsum(shares), [shares.sum()]])


@jit
def _spread(classes: Ints, bits: int, shares: Floats, starts: Floats, ends: Floats) -> int:
    """Describe each occupied class as an even spread about its mean, and return their number.

    `shares` is the share of all values up to the end of each. A class of one value has no spread.
    """
    used = total = 0
    for i in range(len(classes)):
        count = classes[i] >> _SUM_BITS
        if count:
            mean = (classes[i] & (_ONE - 1)) / count
            room = max(min(mean - ((i - 1) << bits), (i << bits) - mean), 0.0)
            half = room * np.sqrt(1 - 1 / count)
            total += count
            shares[used], starts[used], ends[used] = total, mean - half, mean + half
            used += 1
    for i in range(used):
        shares[i] /= total
    return used


@jit
def yields(
    lower: Ints, upper: Ints, bits: int, cells: Ints, weights: Floats, curve: Floats
) -> tuple[Floats, Floats]:
    """The capacity factor and the mean squared speed in m²/s², for each of `cells`.

    The speed at each quantile is the sum of those of two heights, times the cell's two `weights`.
    """
    factors, squares = np.zeros(len(cells)), np.zeros(len(cells))
    a, b = np.empty((3, lower.shape[1])), np.empty((3, lower.shape[1]))
    last = len(curve) - 2
    for n, cell in enumerate(cells):
        size_a = _spread(lower[cell], bits, a[0], a[1], a[2])
        if weights[n, 1]:
            size_b = _spread(upper[cell], bits, b[0], b[1], b[2])
        else:  # one class that holds everything and adds nothing
            size_b, b[0, 0], b[1, 0], b[2, 0] = 1, 1.0, 0.0, 0.0
        i = j = 0
        done = from_a = from_b = factor = square = 0.0
        while i < size_a and j < size_b:
            until = min(a[0, i], b[0, j])
            slope_a = weights[n, 0] * (a[2, i] - a[1, i]) / (a[0, i] - from_a)
            slope_b = weights[n, 1] * (b[2, j] - b[1, j]) / (b[0, j] - from_b)
            start = weights[n, 0] * a[1, i] + slope_a * (done - from_a)
            start += weights[n, 1] * b[1, j] + slope_b * (done - from_b)
            end = start + (slope_a + slope_b) * (until - done)
            low, high = min(int(start + 0.5), last), min(int(end + 0.5), last) + 1
            factor += (until - done) * (curve[high] - curve[low]) / (high - low)
            square += (until - done) * (start * start + start * end + end * end) / 3
            done = until
            if a[0, i] == until:
                from_a, i = until, i + 1
            if b[0, j] == until:
                from_b, j = until, j + 1
        factors[n], squares[n] = factor, square / TICKS_PER_M_S**2
    return factors, squares
