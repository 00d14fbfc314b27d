"""Whole years of hourly wind or power for a simulation."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.settings import Positive, Settings
from northsea_p2h.common.units import Floats
from northsea_p2h.data.builtin_layers import builtin_layer
from northsea_p2h.data.netcdf.times import check_climate
from northsea_p2h.data.tables.series import cleaned, is_table, read_series
from northsea_p2h.scenario import Scenario
from northsea_p2h.scenario.layers import File, Height, Wind
from northsea_p2h.study.siting import turbine_of
from northsea_p2h.tasks.simulate.site_inputs import SiteInputs
from northsea_p2h.wind.hourly import is_hourly, series_at
from northsea_p2h.wind.hourly.hub_height import level_weights
from northsea_p2h.wind.turbine import Turbine

_BRIDGED_HOURS = 3


class Series(Settings):
    """A user's file, and what it doesn't say of itself."""

    path: File
    column: str | None = None
    height_m: Height | None = None
    unit: str | None = None
    timezone: str | None = None
    keep_zeros: bool = False
    rated_mw: Positive | None = None
    """With this, the file holds the metered power of a farm of this rating."""

    @classmethod
    def given(cls, series: str | Path | Mapping[str, Any]) -> "Series":
        return cls.parse(series if isinstance(series, Mapping) else {"path": series}, "series")


def hub_wind(
    series: Series | None,
    place: SiteInputs,
    scenario: Scenario,
    model: YearAssumptions,
    notes: Notes,
) -> tuple[pd.Series, str]:
    """Hourly speeds at the hub without gaps, and a sentence on where they come from."""
    turbine, mean_m_s = turbine_of(model), place.mean_speed_m_s

    def of_layer(layer: Wind, at: SiteInputs, notes: Notes, keep_zeros: bool = False) -> pd.Series:
        raw = series_at(layer, at.lon, at.lat, turbine.hub_height_m, model.wind.shear, notes)
        return cleaned(raw, layer.path, notes, keep_zeros=keep_zeros)

    speeds = None
    if series is not None:
        origin = f"Your series {series.path.name}"
        if is_table(series.path):
            speeds = _table_at_hub(series, model, turbine, notes)
        else:
            keys = {"variable": series.column, "height_m": series.height_m, "unit": series.unit}
            layer = Wind.parse({"path": series.path, **keys}, "series")
            speeds = of_layer(layer, place, notes, series.keep_zeros)
    for layer in filter(is_hourly, scenario.wind if series is None else ()):
        try:
            speeds = of_layer(layer, place, notes)
        except InputError as error:  # in a mosaic, another layer may cover the place
            if place.map_speed_m_s is None:
                raise
            notes.warn(f"Not used: {error}")
            continue
        origin = f"The scenario's hourly wind {layer.path.name}"
        mean_m_s = mean_m_s or (place.map_speed_m_s if layer.scale_to else None)
        break
    if speeds is None:
        origin = "The built-in series (Moray Firth, 2013 to 2017)"
        speeds = of_layer(builtin_layer(Wind, "moray_firth.nc"), SiteInputs(), Notes())
        mean_m_s = mean_m_s or place.map_speed_m_s
    speeds = whole_years(speeds, notes)
    if place.capacity_factor is not None:
        speeds = speeds * speed_factor(speeds.to_numpy(), turbine, place.capacity_factor)
        return speeds, f"{origin}, scaled to a capacity factor of {place.capacity_factor:g}"
    if mean_m_s is not None:
        scaled = speeds * (mean_m_s / speeds.mean())
        return scaled, f"{origin}, scaled to the site's mean of {mean_m_s:.2f} m/s"
    return speeds, f"{origin}, not scaled"


def metered_share(series: Series, notes: Notes) -> pd.Series:
    """A farm's hourly power over its rating, without gaps."""
    power_mw = read_series(
        series.path,
        notes,
        column=series.column,
        kind="power",
        timezone=series.timezone,
        unit=series.unit,
    )
    rated_mw = series.rated_mw or 0
    if not 0.5 * rated_mw < power_mw.max() <= 1.05 * rated_mw:
        raise InputError(
            f"{series.path}: its highest power, {power_mw.max():g} MW, doesn't fit a rating of "
            f"{rated_mw:g} MW. Check --rated-mw and --unit."
        )
    return whole_years((power_mw / rated_mw).clip(upper=1), notes)


def speed_factor(speeds_m_s: Floats, turbine: Turbine, capacity_factor: float) -> float:
    """What all speeds must be multiplied by to give this capacity factor."""

    def excess(factor: float) -> float:
        return float(turbine.power_share(factor * speeds_m_s).mean()) - capacity_factor

    if abs(excess(1)) < 1e-12:
        return 1.0
    # Upwards in steps, since beyond some speed the storms take more than they give.
    for factor in np.arange(1, 4, 0.05):
        if excess(factor) >= 0:
            return brentq(excess, 0, factor, xtol=1e-10)
    raise InputError(
        f"No scaling of this wind gives a capacity factor of {capacity_factor:.2f}. Lower it."
    )


def whole_years(series: pd.Series, notes: Notes) -> pd.Series:
    """Cut to whole years, so that repeating it favours no season, and with its gaps filled."""
    start, slack = series.index[0], pd.Timedelta(days=1)
    years = int(((series.index[-1] - start).days + 2) / 365.25)
    end = start + pd.DateOffset(years=years)
    if years and series.index[-1] > end + slack:
        notes.remark(f"The record was cut to whole years, and ends on {end:%Y-%m-%d}.")
        series = series[series.index < end]
    missing = series.isna().to_numpy()
    if missing.mean() > 0.5:
        raise InputError(f"{missing.mean():.0%} of the series is missing. Give a fuller one.")
    months = np.bincount(series.index.month[~missing] - 1, minlength=12)
    check_climate(len(series) / 24, months, notes)
    if not missing.any():
        return series
    gap_h = series.isna().groupby(np.cumsum(~missing)).transform("sum")
    series = series.interpolate(limit_direction="both").mask(missing & (gap_h > _BRIDGED_HOURS))
    values = series.to_numpy(copy=True)
    # A copy of the weather beside a gap keeps calms and storms, which a straight line would not.
    for hour in np.flatnonzero(np.isnan(values)):
        for back in (gap_h.iloc[hour], -gap_h.iloc[hour]):
            if np.isnan(values[hour]) and 0 <= hour - back < values.size:
                values[hour] = values[hour - back]
    notes.remark(
        f"{missing.sum():,} missing hours were filled: up to {_BRIDGED_HOURS} h by a straight "
        "line, and longer gaps with a copy of the hours beside them."
    )
    return pd.Series(values, series.index).interpolate(limit_direction="both")


def _table_at_hub(
    series: Series, model: YearAssumptions, turbine: Turbine, notes: Notes
) -> pd.Series:
    read = partial(
        read_series,
        series.path,
        notes,
        timezone=series.timezone,
        unit=series.unit,
        keep_zeros=series.keep_zeros,
    )
    speeds = read(column=series.column, near_height_m=series.height_m or turbine.hub_height_m)
    levels = speeds.attrs["levels"]
    if len(levels) > 1 and series.column is None and series.height_m is None:
        return _between_heights(speeds, lambda name: read(column=name), model, turbine, notes)
    stated_m = speeds.attrs["height_m"]
    height_m = stated_m if series.height_m is None else series.height_m
    if height_m is None:
        notes.warn(
            f"'{speeds.name}' states no height, and was taken as the wind at the hub, "
            f"{turbine.hub_height_m:g} m. Give --height if it is not."
        )
        return speeds
    if stated_m not in (None, height_m):
        notes.warn(f"The file puts '{speeds.name}' at {stated_m:g} m; {height_m:g} m was used.")
    notes.remark(f"The wind is the column '{speeds.name}', at {height_m:g} m.")
    return (
        speeds * level_weights([height_m], turbine.hub_height_m, model.wind.shear, notes)[height_m]
    )


def _between_heights(
    nearest: pd.Series,
    read: Callable[[str], pd.Series],
    model: YearAssumptions,
    turbine: Turbine,
    notes: Notes,
) -> pd.Series:
    """In an hour that one of the two heights lacks, the other is taken to the hub alone."""
    levels, hub_m, shear = nearest.attrs["levels"], turbine.hub_height_m, model.wind.shear
    weights, found = level_weights(list(levels), hub_m, shear, notes), {}
    for height_m in weights:
        try:
            is_read = levels[height_m] == nearest.name
            found[height_m] = nearest if is_read else read(levels[height_m])
        except InputError as error:
            notes.warn(f"'{levels[height_m]}' is not used: {error}")
    both = pd.DataFrame(found or {nearest.attrs["height_m"]: nearest})
    notes.remark(f"The wind is from {listing(repr(levels[h]) for h in both)}.")
    alone = (both * [shear.factor(h, hub_m) for h in both]).mean(axis=1)
    speeds = (both.reindex(columns=list(weights)) * list(weights.values())).sum(
        axis=1, skipna=False
    )
    if lone := (speeds.isna() & alone.notna()).sum():
        notes.warn(f"{lone:,} hours have only one of the two heights, which stands in for both.")
    return speeds.fillna(alone)
