"""A user's depth and wind against the built-in ones: the last defence against unlisted faults.

The limits lie beyond what real sources differ by, also in small study areas. Each function gives
a warning with the likely cause, or None.
"""

from collections.abc import Mapping

import numpy as np

from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.data.builtin_layers import builtin_layer
from northsea_p2h.data.gis.rasters import open_raster
from northsea_p2h.data.units import LENGTH, SPEED
from northsea_p2h.scenario.layers import Layer
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.grid import Grid
from northsea_p2h.sea.regrid import on_grid, sample_of
from northsea_p2h.wind import weibull
from northsea_p2h.wind.shear import Shear

_CELLS = 2000
_OFFSHORE_KM = 20
"""Nearer to land, the built-in pixels mix land and sea."""
_LEAST_OVERLAP_KM2 = 100
_DEPTH_FACTOR, _WIND_FACTOR = 1.6, 1.1
"""By how much the median may differ."""
_MOST_FAR_OFF = 0.1
_SHIFT_STEP_M, _SHIFT_STEPS = 5000, 50
_BUILTIN_HEIGHT_M = 100


def doubt_of_depth(depth_m: Floats, area: Area) -> str | None:
    cells, builtin_m = _overlap(depth_m, "depth.tif", area)
    if not builtin_m.size:
        return None
    own_m, builtin_m = depth_m[cells], -builtin_m
    ratio = float(np.median(own_m / builtin_m))
    medians = f"It is {np.median(own_m):,.4g} m deep where the built-in depth is"
    medians += f" {np.median(builtin_m):.3g} m."
    scatter = np.median(np.abs(np.log(own_m / builtin_m / ratio)))
    # In a small area, a bank or a trough between the built-in points makes more of a difference.
    factor = _DEPTH_FACTOR if _covered_km2(depth_m, area) > 2000 else 2.5
    is_off = not 1 / factor < ratio < factor
    units = {
        unit: 1 / LENGTH.factor(unit, "") for unit in ("mm", "cm", "dm", "ft", "fathoms", "km")
    }
    if is_off and (unit := _nearest(ratio, units, 1.4)) and scatter < 0.3:
        return f"{medians} Is it in {unit}? Then set unit = '{unit}'."
    if (scatter > 0.08 or is_off) and (shift := _shift(own_m, builtin_m, cells, area.grid)):
        return f"It matches the built-in depth only if it is moved {shift}. Check its `crs`."
    if is_off:
        return (
            f"{medians} It may be another quantity, or have another unit or sign. Check the file, "
            "its `variable`, `unit` and `positive`."
        )
    far_off = (np.abs(np.log(own_m / builtin_m)) > np.log(2.5)) & (np.abs(own_m - builtin_m) > 30)
    if far_off.mean() > _MOST_FAR_OFF:
        return (
            f"{far_off.mean() * 100:.0f} % of it is far from the built-in depth: typically "
            f"{np.median(own_m[far_off]):,.4g} m for {np.median(builtin_m[far_off]):.3g} m. Check "
            "its `nodata`, its `crs`, and that it is not upside down."
        )
    return None


def doubt_of_wind(speed_m_s: Floats, height_m: float, shear: Shear, area: Area) -> str | None:
    cells, builtin_m_s = _overlap(speed_m_s, "wind_100m.tif", area)
    if not builtin_m_s.size:
        return None
    ratios = speed_m_s[cells] / (builtin_m_s * shear.factor(_BUILTIN_HEIGHT_M, height_m))
    ratio = float(np.median(ratios))
    if not 1 / _WIND_FACTOR < ratio < _WIND_FACTOR:
        causes = {
            f"Is it in {unit}? Then set unit = '{unit}'.": 1 / SPEED.factor(unit, "")
            for unit in ("knots", "mph", "km/h")
        }
        causes["Is it the wind at 10 m? Then set height_m = 10."] = shear.factor(height_m, 10)
        causes["Is it Weibull A, or a greater height? Check `kind` and `height_m`."] = float(
            1 / weibull.mean_speed_m_s(1.0, 2.2)
        )
        causes["Is its `height_m` too low, such as 10 for 100?"] = shear.factor(10, height_m)
        cause = _nearest(ratio, causes, 1.07) or (
            "Check its `height_m`, `unit` and `variable`, and that it is a mean over whole years."
        )
        return (
            f"Its mean speed at the hub, {np.median(speed_m_s[cells]):.3g} m/s, is "
            f"{abs(ratio - 1) * 100:.0f} % {'above' if ratio > 1 else 'below'} the built-in wind "
            f"there. {cause}"
        )
    if (far_off := np.abs(np.log(ratios)) > np.log(1.25)).mean() > _MOST_FAR_OFF:
        return (
            f"{far_off.mean() * 100:.0f} % of it differs from the built-in wind by over a fifth, "
            "as if land lay in the sea. Check its `crs` and `nodata`, and that it is not "
            "upside down."
        )
    return None


def _overlap(values: Floats, builtin_name: str, area: Area) -> tuple[Mask, Floats]:
    """Cells in open sea that both maps cover, and the built-in values there. None if too few."""
    offshore = np.isfinite(values) & (area.shore_km > _OFFSHORE_KM)
    sample = sample_of(offshore, _CELLS)
    builtin = _read_builtin(builtin_name, area.grid, sample)
    cells = np.isfinite(builtin)
    overlap_km2 = offshore.sum() * cells.sum() / max(sample.sum(), 1) * area.grid.cell_m**2 / 1e6
    return cells, builtin[cells & (overlap_km2 >= _LEAST_OVERLAP_KM2)]


def _covered_km2(values: Floats, area: Area) -> float:
    offshore = np.isfinite(values) & (area.shore_km > _OFFSHORE_KM)
    return np.count_nonzero(offshore) * area.grid.cell_m**2 / 1e6


def _read_builtin(name: str, grid: Grid, wanted: Mask) -> Floats:
    with open_raster(builtin_layer(Layer, name), Notes()) as raster:
        return on_grid(raster, grid, wanted)


def _nearest(ratio: float, causes: Mapping[str, float], within: float) -> str | None:
    """The cause whose own ratio lies nearest, and within a factor."""
    off, cause = min((abs(np.log(ratio / own)), cause) for cause, own in causes.items())
    return cause if off <= np.log(within) else None


def _shift(own_m: Floats, builtin_m: Floats, cells: Mask, grid: Grid) -> str | None:
    """The move, in words, after which the sea bed's relief fits, if there is one."""
    reach_m = _SHIFT_STEP_M * (_SHIFT_STEPS + 1)
    west, south, east, north = grid.bounds_m
    bounds_m = west - reach_m, south - reach_m, east + reach_m, north + reach_m
    coarse = Grid.covering(bounds_m, grid.crs, _SHIFT_STEP_M)
    bed = np.log(-_read_builtin("depth.tif", coarse, np.ones(coarse.shape, bool))).ravel()
    few = slice(None, None, 1 + own_m.size // 300)
    at, own = coarse.cell_at(*grid.centres_m(np.flatnonzero(cells)[few])), np.log(own_m[few])
    norths, easts = np.mgrid[-_SHIFT_STEPS : _SHIFT_STEPS + 1, -_SHIFT_STEPS : _SHIFT_STEPS + 1]
    moved = bed[at + (easts - norths * coarse.columns).reshape(-1, 1)]
    misfit = np.minimum(np.nan_to_num(np.abs(moved - own), nan=1), 1).mean(1)
    best, unmoved = misfit.argmin(), np.abs(np.log(own_m / builtin_m)).mean()
    east_km, north_km = (steps.flat[best] * _SHIFT_STEP_M / 1000 for steps in (easts, norths))
    # A flat or evenly sloping bed fits somewhere by chance.
    plane = np.column_stack([np.ones(at.size), *np.divmod(at, coarse.columns)])
    relief = np.abs(own - plane @ np.linalg.lstsq(plane, own)[0]).mean()
    if misfit[best] > min(unmoved / 2.5, 0.7 * relief) or np.hypot(east_km, north_km) < 15:
        return None
    ways = (east_km, "east", "west"), (north_km, "north", "south")
    return " and ".join(f"{abs(km):.0f} km {to if km > 0 else back}" for km, to, back in ways if km)
