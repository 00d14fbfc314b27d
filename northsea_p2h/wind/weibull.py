"""Yields of a turbine in a wind with a Weibull distribution."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from northsea_p2h.common.units import Floats, Mask, Values
from northsea_p2h.wind.turbine import Turbine

if TYPE_CHECKING:
    from scipy.interpolate import RectBivariateSpline

_EDGES_M_S = np.arange(0, 40.001, 0.02)
CLASSES_M_S = (_EDGES_M_S[1:] + _EDGES_M_S[:-1]) / 2
MEANS_M_S = np.arange(0.5, 25.01, 0.1)
_SHAPES = np.arange(1.0, 5.01, 0.1)
_LEVELS = np.linspace(0, 1, 101)


@dataclass(frozen=True)
class Resource:
    """The wind at hub height at some points. NaN where it is unknown."""

    capacity_factor: Floats
    mean_speed_m_s: Floats
    weibull_k: Floats


def mean_speed_m_s(scale_m_s: Values, k: Values) -> Values:
    if isinstance(k, int | float):
        return scale_m_s * math.gamma(1 + 1 / k)
    from scipy.special import gamma  # slow to import

    return scale_m_s * gamma(1 + 1 / k)


def exceedance(value: Values, scale: Values, k: Values) -> Values:
    """The share of time above `value`."""
    return np.exp(-((value / scale) ** k))


def capacity_factor(turbine: Turbine, mean_m_s: Values, k: Values) -> Floats:
    """The gross capacity factor."""
    mean_m_s, k = np.broadcast_arrays(mean_m_s, k)
    known = np.isfinite(mean_m_s + k)
    result = np.full(mean_m_s.shape, np.nan)
    result[known] = _capacity_factors(turbine).ev(mean_m_s[known], k[known])
    return np.clip(result, 0, 1)


def capped_share(turbine: Turbine, net_factor: Values, k: Values, cap: Values) -> Floats:
    """The share of a farm's energy that lies below `cap` times its rated power.

    The wind is the Weibull wind of shape `k` that gives the capacity factor `net_factor`. So wakes
    and better turbines shift the wind speed, and the farm still reaches its rated power.
    """
    net_factor, k, cap = np.broadcast_arrays(net_factor, k, cap)
    capped = (cap > 0) & (cap < 1 - 1e-9)
    result = np.ones(capped.shape)
    shares, net, caps = np.zeros(capped.sum()), net_factor[capped], cap[capped]
    for shape, here, weight in nearest_shapes(k[capped]):
        shares[here] += weight * _capped_shares(turbine, shape).ev(net[here], caps[here])
    result[capped] = shares
    # The plant can't take more than its cap all year, even beyond the table's windiest row.
    return np.clip(result, 0, np.clip(cap / np.maximum(net_factor, 1e-9), 0, 1))


def mean_speed_for(turbine: Turbine, gross_factor: Values, k: float) -> Floats:
    """The lowest mean speed that gives a gross capacity factor, or else the one that gives most."""
    factors = probabilities(k) @ turbine.power_share(CLASSES_M_S)
    rising = slice(factors.argmax() + 1)
    return np.asarray(np.interp(gross_factor, factors[rising], MEANS_M_S[rising]))


def nearest_shapes(k: Floats) -> Iterator[tuple[float, Mask, Floats]]:
    """Each tabulated shape, the values of `k` next to it, and its weight for those.

    Results are linear between the tables of two shapes, so that a sea needs only a few tables.
    """
    place = np.round(np.interp(k, _SHAPES, np.arange(_SHAPES.size)), 6)
    for index in np.unique([np.floor(place), np.ceil(place)]):
        weight = 1 - np.abs(place - index)
        if (here := weight > 0).any():
            yield float(_SHAPES[int(index)]), here, weight[here]


def probabilities(k: float) -> Floats:
    """The time in each speed class (columns) for each mean speed (rows)."""
    scales_m_s = MEANS_M_S[:, None] / mean_speed_m_s(1.0, k)
    return -np.diff(exceedance(_EDGES_M_S, scales_m_s, k))


@lru_cache(maxsize=16)
def _capacity_factors(turbine: Turbine) -> "RectBivariateSpline":
    from scipy.interpolate import RectBivariateSpline  # slow to import

    powers = turbine.power_share(CLASSES_M_S)
    table = np.column_stack([probabilities(k) @ powers for k in _SHAPES])
    return RectBivariateSpline(MEANS_M_S, _SHAPES, table)


@lru_cache(maxsize=512)
def _capped_shares(turbine: Turbine, k: float) -> "RectBivariateSpline":
    from scipy.interpolate import RectBivariateSpline  # slow to import

    capped = probabilities(k) @ np.minimum(turbine.power_share(CLASSES_M_S)[:, None], _LEVELS)
    # Past its peak the capacity factor falls again, as storms stop the turbine.
    capped = capped[: capped[:, -1].argmax() + 1]
    capped = capped[capped[:, -1] > 1e-4]
    return RectBivariateSpline(capped[:, -1], _LEVELS, capped / capped[:, -1:], kx=1, ky=1)
