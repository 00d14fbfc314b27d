"""A user's series of wind, waves or power at one place: a table or a NetCDF file."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import require_file
from northsea_p2h.data.hourly.files import accessing
from northsea_p2h.data.hourly.times import describe_step, time_variable, usual_step_s
from northsea_p2h.data.hourly.variables import read_levels, wind_variables
from northsea_p2h.data.speeds import warn_if_unusual
from northsea_p2h.data.tables import SUFFIXES, read_table
from northsea_p2h.data.tables.columns import (
    QUANTITIES,
    Kind,
    chosen,
    read_column,
    remoteness,
    unit_factor,
)
from northsea_p2h.data.tables.timestamps import TIME_NAMES, read_timestamps

_LONGEST_CALM = pd.Timedelta(hours=12)
_LONGEST_STEADY = pd.Timedelta(days=2)
_LONGEST_STEP_S = 6 * 3600


def is_table(path: Path) -> bool:
    return path.suffix.lower() in (*SUFFIXES, ".dat")


def read_series(
    path: str | Path,
    notes: Notes,
    *,
    column: str | None = None,
    kind: Kind = "wind",
    timezone: str | None = None,
    unit: str | None = None,
    near_height_m: float = 100,
    keep_zeros: bool = False,
) -> pd.Series:
    """Hourly means in m/s, m or MW, on every hour of the period in UTC, with NaN in the gaps.

    Of several wind speeds, the one nearest to `near_height_m` is read. `attrs["height_m"]` is its
    height, or None where the file states none, and `attrs["levels"]` names a table's column at each
    height. `timezone` is that of a table's times.
    """
    path = require_file(Path(path))
    levels: dict[float, str] = {}
    if is_table(path):
        table = read_table(path, TIME_NAMES)
        times, clock = read_timestamps(table, timezone, notes)
        found = read_column(table, clock, column, kind, near_height_m)
        raw, name = pd.Series(found.values, times), found.name
        stated, height_m, levels = found.unit, found.height_m, found.levels
    else:
        raw, name, stated, height_m = _from_netcdf(path, column, kind, near_height_m, notes)
    notes.facts["variables"] = name
    series = cleaned(raw, path, notes, kind, unit_factor(unit or stated, kind, path), keep_zeros)
    series.name, series.attrs["height_m"] = name, height_m if kind == "wind" else None
    series.attrs["levels"] = levels
    return series


def cleaned(
    raw: pd.Series,
    origin: object,
    notes: Notes,
    kind: Kind = "wind",
    factor: float = 1,
    keep_zeros: bool = False,
) -> pd.Series:
    """Values at any times as hourly means, without marks of missing data. `factor` converts."""
    quantity = QUANTITIES[kind]
    raw = raw[raw.index.notna()].sort_index(kind="stable").astype(float)
    values = raw * factor
    marks = raw.abs().round(2).isin([999, 999.9, 9998, 9999, 9999.9, 99999]) | (raw == -99)
    if kind == "power":  # a large farm passes 999 MW, and an idle one draws a little
        marks &= (raw < 0) | (raw > 1.05 * raw[~marks].max())
        marks |= values < -0.05 * values[~marks].max()
        values = values.clip(lower=0)
    else:
        marks |= raw.isin([99, 99.9, 99.99]) | (values < 0) | (values > quantity.highest)
    if marks.any():
        found = listing((f"{v:g}" for v in raw[marks].value_counts().index), 4)
        notes.warn(f"{marks.sum():,} impossible values were taken as missing: {found}.")
    values = _single(values.mask(marks), origin, notes)
    if quantity.sudden is not None and not keep_zeros:
        values = _without_false_calms(values, quantity.sudden, notes)
    if not values.mean() <= quantity.highest_mean or marks.mean() > 0.5:
        raise InputError(
            f"{origin}: holds no plausible {quantity.title} in {quantity.unit} (the median is "
            f"{raw.median() * factor:g}). Check the column (--column) and its unit (--unit)."
        )
    if kind == "wind":
        if values.mean() < 1:
            raise InputError(
                f"{origin}: its mean of {values.mean():.2g} m/s is no wind. Check the column "
                "(--column). For metered power, give --rated-mw."
            )
        warn_if_unusual(float(values.mean()), notes)
        _warn_if_stuck(values[values > 0], notes)
    hourly = _hourly(values, origin, notes)
    first, last = (f"{time:%Y-%m-%d %H:%M}" for time in hourly.index[[0, -1]])
    notes.facts["period"] = f"{first} to {last} UTC, {len(hourly):,} hours"
    notes.facts["range"] = f"{hourly.min():.2f} to {hourly.max():.2f} {quantity.unit}"
    if (missing := hourly.isna()).any():
        longest = missing.groupby((~missing).cumsum()).sum().max()
        (notes.warn if missing.mean() > 0.02 else notes.remark)(
            f"{missing.sum():,} of {len(hourly):,} hours ({100 * missing.mean():.1f} %) have no "
            f"value. The longest gap is {longest:,} h."
        )
    return hourly


def _single(values: pd.Series, origin: object, notes: Notes) -> pd.Series:
    """One value for each time."""
    repeats = values.index.duplicated()
    if not repeats.any():
        return values
    by_time = values.groupby(level=0)
    if (by_time.nunique() > 1).mean() > 0.05:
        raise InputError(
            f"{origin}: has several different values for {values.index[repeats][0]:%Y-%m-%d %H:%M} "
            "and many other times. Keep one place and one height, and give the time of day."
        )
    notes.warn(f"{repeats.sum():,} times occur again; their values were averaged.")
    return by_time.mean()


def _without_false_calms(values: pd.Series, sudden: float, notes: Notes) -> pd.Series:
    """Loggers write zeros when they stop. A true calm at sea is short, and comes on slowly."""
    zero = values == 0
    if not zero.any():
        return values
    run = (zero != zero.shift()).cumsum().to_numpy()
    beside = pd.Series(np.fmax(values.shift(1), values.shift(-1))).groupby(run).transform("max")
    times = values.index.to_series().groupby(run)
    long = times.transform("max") - times.transform("min") > _LONGEST_CALM
    false = zero & ((beside > sudden) | long)
    if false.any():
        notes.warn(
            f"{false.sum():,} zeros were taken as missing, since they come at once or last for "
            "over 12 h. If they are true calms, keep them (--keep-zeros, or keep_zeros = true)."
        )
    return values.mask(false)


def _warn_if_stuck(values: pd.Series, notes: Notes) -> None:
    runs = values.index.to_series().groupby((values != values.shift()).cumsum().to_numpy())
    lengths = (runs.max() - runs.min())[runs.size() > 12]
    if runs.ngroups > 1 and (lengths > _LONGEST_STEADY).any():
        notes.warn(
            f"The wind doesn't change for {lengths.max().days} days from "
            f"{runs.min()[lengths.idxmax()]:%Y-%m-%d}. If the sensor stuck, empty those cells."
        )


def _hourly(values: pd.Series, origin: object, notes: Notes) -> pd.Series:
    step_s = usual_step_s(values.index.tz_localize(None).to_numpy("datetime64[s]"))
    if not 0 < step_s <= _LONGEST_STEP_S:
        found = f"steps of {describe_step(step_s)}" if step_s else "one time step"
        raise InputError(f"{origin}: has {found}. Give a series with steps of 6 h or less.")
    hours = values.resample("h")
    hourly = hours.mean()
    if step_s < 3600:
        notes.remark(f"Steps of {describe_step(step_s)} were averaged over each hour.")
        hourly = hourly.where(hours.count() * step_s >= 1800)
    elif step_s >= 7200:
        # Held, since a straight line between two readings would narrow the distribution.
        notes.remark(f"Each value was held for its step of {describe_step(step_s)}.")
        held = step_s // 3600 - 1
        every = pd.date_range(hourly.index[0], periods=len(hourly) + held, freq="h")
        hourly = hourly[hours.size() > 0].reindex(every, method="ffill", limit=held)
    if hourly.isna().all():
        raise InputError(f"{origin}: no hour has half of its values. Give a fuller series.")
    return hourly.rename_axis("time")


def _from_netcdf(
    path: Path, wanted: str | None, kind: Kind, near_m: float, notes: Notes
) -> tuple[pd.Series, str, str | None, float | None]:
    """The values, their name, their unit and their height."""
    with accessing(path), xr.open_dataset(path, decode_timedelta=False) as dataset:
        roles = wind_variables(dataset, wanted, path) if kind == "wind" else {}
        if roles:
            options = [
                (name, i, height)
                for name, role in roles.items()
                if role != "v"
                for i, height in enumerate(read_levels(dataset, name).heights_m or (None,))
            ] or [(next(iter(roles)), 0, None)]
            name, level, height_m = min(options, key=lambda o: remoteness(o[2], near_m))
        else:
            names = dict.fromkeys(map(str, dataset.data_vars))
            name, level, height_m = chosen(path, names, wanted, kind, near_m), 0, None
        clock, levels = time_variable(dataset, name), read_levels(dataset, name)
        if clock is None or dataset[clock].ndim != 1 or dataset[clock].dtype.kind != "M":
            raise InputError(f"{path}: '{name}' has no real dates. Give a series over time.")
        sizes = {d: n for d, n in dataset[name].sizes.items() if d not in dataset[clock].dims}
        point = {d: level if d == levels.dim else n // 2 for d, n in sizes.items()}
        if any(n > 1 for d, n in sizes.items() if d != levels.dim):
            notes.warn("The file has several places. The one at the centre of its grid was read.")
        values, unit = dataset[name].isel(point).values, dataset[name].attrs.get("units")
        if roles.get(name, "speed") != "speed":
            twins = [
                other
                for other, role in roles.items()
                if role == "v" and other != name and read_levels(dataset, other) == levels
            ]
            if not twins:
                raise InputError(f"{path}: '{name}' lacks its other component. Name both as 'u,v'.")
            values = np.hypot(values, dataset[twins[0]].isel(point).values)
            name = f"{name},{twins[0]}"
        times = pd.DatetimeIndex(dataset[clock].values, tz="UTC").round("s")
    return pd.Series(values, times), name, unit, height_m
