"""Weather windows, and the wait for one: by formula, or counted in an hourly series."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from northsea_p2h.common.units import Floats, Ints, Mask, Values
from northsea_p2h.wind.weibull import exceedance, mean_speed_m_s

METHOD = 1
"""Part of the cache key: raise it when the counting or its axes change."""
_STEPS = (0.1, 0.08, 0.16)
_AXES = tuple(
    np.arange(np.log(low), np.log(high), step)
    for (low, high), step in zip(((0.2, 8), (0.4, 5), (3, 2600)), _STEPS, strict=True)
)
"""Logarithms of the wave and wind limits over the series' means, and of the window in hours."""
_SMOOTHING_STEPS = 0.8


def formula_wait_h(
    limit_over_mean: Values, k: float, window_h: Values, max_wait_h: float, cutoff: bool
) -> Values:
    """The wait for one Weibull variable to stay under a limit, by the NMI persistence method.

    Bastos (2021), equations 1 to 15. With `cutoff`, a window within the mean calm has no wait.
    """
    from scipy.special import gamma  # scipy is slow to import, and only vessels need it

    # Beyond these bounds the weather always or never permits work, and the terms overflow.
    limit = np.clip(limit_over_mean, 1e-3, 500 ** (1 / k) / mean_speed_m_s(1.0, k))
    above = np.minimum(exceedance(limit, 1 / mean_speed_m_s(1.0, k), k), 1 - 1e-12)
    calm_h = 35 / np.sqrt(k) * (1 - above) / (above * (-np.log(above)) ** (0.6 * k**0.287))
    shape = 0.267 * k * limit**-0.4
    exponent = (gamma(1 + 1 / shape) * window_h / calm_h) ** shape
    chance = np.maximum((1 - above) * np.exp(-exponent), 1e-12)
    wait_h = np.minimum(max_wait_h, window_h * (1 - chance) / chance)
    return np.where(window_h <= calm_h, 0.0, wait_h) if cutoff else wait_h


class Counter:
    """Counts waits in a record that starts again where it ends. `season` is 0 to 3 by hour."""

    def __init__(self, season: Ints, windows_h: Floats, max_wait_h: float) -> None:
        self.windows_h = np.maximum(1, np.rint(windows_h)).astype(int)
        self.max_wait_h = round(max_wait_h)
        self.size = season.size + self.max_wait_h + self.windows_h.max()
        member = np.zeros((self.size + 1, 4))
        member[np.arange(season.size) + 1, season] = 1
        # For each season, how many of its hours lie before an hour, and the sum of their numbers.
        self._hours = member.cumsum(0)
        self._moments = (member * np.arange(-1, self.size)[:, None]).cumsum(0)

    def mean_wait_h(self, workable: Mask) -> Floats:
        """By window and season: from any hour to the start of the next unbroken window."""
        edges = np.flatnonzero(np.diff(np.resize(workable, self.size), prepend=False, append=False))
        # A last, endless calm closes the final wait. It lies beyond the longest wait that counts.
        starts = np.append(edges[::2], self.size)
        lengths = np.append(edges[1::2] - edges[::2], self.windows_h.max())
        window, calm = np.nonzero(lengths >= self.windows_h[:, None])
        first = np.diff(window, prepend=-1) > 0
        opens = starts[calm]
        shut = np.where(first, 0, np.roll(opens + lengths[calm] - self.windows_h[window] + 1, 1))
        near = np.maximum(shut, opens - self.max_wait_h)
        hours, moments = self._hours, self._moments
        until_near = hours.take(near, 0)  # much faster than indexing
        waited = (
            opens[:, None] * (hours.take(opens, 0) - until_near)
            - (moments.take(opens, 0) - moments.take(near, 0))
            + self.max_wait_h * (until_near - hours.take(shut, 0))
        )
        return np.add.reduceat(waited, np.flatnonzero(first)) / hours[-1]


@dataclass(frozen=True, eq=False)
class WeatherRecord:
    """Hourly weather, with its waits counted once for all limits and windows."""

    wave_m: Floats
    wind_m_s: Floats
    season: Ints
    max_wait_h: float
    log_wait: Floats | None = None
    """What `count_waits` gives, where that is known already."""

    def wait_h(self, season: int, wave_m: Values, wind_m_s: Values, window_h: Values) -> Floats:
        """The mean wait in a season for a window within both limits."""
        from scipy import ndimage

        given = wave_m / self._means[0], wind_m_s / self._means[1], np.maximum(window_h, 1e-9)
        at = np.broadcast_arrays(
            *((np.log(v) - a[0]) / step for v, a, step in zip(given, _AXES, _STEPS, strict=True))
        )
        flat = [np.ravel(position) for position in at]
        found = ndimage.map_coordinates(self._table[season], flat, order=1, mode="nearest")
        return np.expm1(found).reshape(at[0].shape)

    @cached_property
    def _means(self) -> tuple[float, float]:
        return float(self.wave_m.mean()), float(self.wind_m_s.mean())

    @cached_property
    def _table(self) -> Floats:
        return self.count_waits() if self.log_wait is None else self.log_wait

    def count_waits(self) -> Floats:
        from scipy import ndimage

        counter = Counter(self.season, np.exp(_AXES[2]), self.max_wait_h)
        low_waves, light_winds = (
            values <= mean * np.exp(axis)[:, None]
            for values, mean, axis in zip(
                (self.wave_m, self.wind_m_s), self._means, _AXES[:2], strict=True
            )
        )
        counted: dict[bytes, Floats] = {}

        def count(workable: Mask) -> Floats:
            # Where one limit is far above the other, many pairs allow the same hours.
            if (key := np.packbits(workable).tobytes()) not in counted:
                counted[key] = counter.mean_wait_h(workable)
            return counted[key]

        waits_h = np.array([[count(a & b) for b in light_winds] for a in low_waves])
        # A few years hold only a handful of long calms, and each would draw a step on the map.
        logs = np.log1p(np.moveaxis(waits_h, -1, 0))
        return ndimage.gaussian_filter(logs, (0, *[_SMOOTHING_STEPS] * 3), mode="nearest")
