"""A user's series of wind, waves or power at one place: a table or a NetCDF file."""

from pathlib import Path

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import require_file
from northsea_p2h.data import archives
from northsea_p2h.data.netcdf.series import read_point
from northsea_p2h.data.netcdf.times import describe_step, usual_step_s
from northsea_p2h.data.tables import SUFFIXES, labels, read_table
from northsea_p2h.data.tables.columns import (
    QUANTITIES,
    Kind,
    read_column,
)
from northsea_p2h.data.tables.timestamps import TIME_NAMES, one_for_each_time, read_timestamps
from northsea_p2h.data.units import ENERGY, SPEED, warn_if_unusual

_LONGEST_CALM = pd.Timedelta(hours=12)
_LONGEST_STEADY = pd.Timedelta(days=2)
_LONGEST_STEP_S = 6 * 3600
# Limits by judgement, wide of the North Sea's means of 7 to 9 m/s at 10 m and 1 to 3 m.
_SHORTEST_CLIMATE_H = 180 * 24
_WINDIEST_10_M_S = 11.0
_ROUGHEST_MEAN_M = 4.0
_USUAL_VARIATION = (0.2, 0.9)
"""The standard deviation over the mean: that of Weibull shapes from 5.8 to 1.1."""


def is_table(path: Path) -> bool:
    if path.suffix.lower() == ".zip":  # as weather services hand out a station's record
        names = [file.suffix.lower() for file in archives.unpacked(require_file(path)).rglob("*")]
        return not {".nc", ".nc4", ".zarr"} & set(names)
    return path.suffix.lower() in (*SUFFIXES, ".dat", ".xls", ".ods")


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
    path, quantity = require_file(Path(path)), QUANTITIES[kind]
    levels: dict[float, str] = {}
    if is_table(path):
        table = read_table(path, TIME_NAMES, notes=notes)
        times, clock = read_timestamps(table, timezone, notes)
        found = read_column(table, clock, column, kind, near_height_m)
        raw, name = pd.Series(found.values, times), found.name
        height_m, levels = found.height_m, found.levels
        stated = (
            labels.unit_in(found.header, *quantity.units)
            if unit
            else labels.stated_unit(table, found.header, quantity.topic, notes, *quantity.units)
        )
    else:
        raw, name, stated, height_m = read_point(path, column, kind, near_height_m, notes)
    notes.facts["variables"] = name
    for units in quantity.units:
        unit = units.chosen(unit, stated, notes)
    if kind == "power" and (mwh := ENERGY.find(unit or "")):
        notes.remark(f"The energy of each step, in {unit}, was converted to mean power.")
        raw, factor = _per_usual_step(raw, mwh)
    else:
        factor = quantity.units[0].factor(unit, path, "the unit (--unit)")
    series = cleaned(raw, path, notes, kind, factor, keep_zeros)
    _warn_if_implausible(series.dropna(), kind, height_m, notes)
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
        # In tenths of m/s or in cm, 99 is an everyday value.
        marks |= (
            (raw.isin([99, 99.9, 99.99]) & (factor > 0.2))
            | (values < 0)
            | (values > quantity.highest)
        )
    if marks.any():
        found = listing((f"{v:g}" for v in raw[marks].value_counts().index), 4)
        notes.warn(f"{marks.sum():,} impossible values were taken as missing: {found}.")
    remedy = "Keep one place and one height, and give the time of day"
    values = one_for_each_time(values.mask(marks), origin, notes, remedy)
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


def _per_usual_step(energy: pd.Series, mwh: float) -> tuple[pd.Series, float]:
    """The energy as if all steps had the usual length, and what turns that into MW."""
    energy = energy[energy.index.notna()].sort_index(kind="stable")
    times = energy.index.unique()
    # Meters change from hours to quarters. The median follows that, and passes over gaps.
    steps_h = times.to_series().diff().shift(-1) / pd.Timedelta(hours=1)
    steps_h = steps_h.rolling(9, center=True, min_periods=1).median().fillna(1)
    usual_h = float(steps_h.mode()[0])
    return energy * (usual_h / steps_h).reindex(energy.index), mwh / usual_h


def _warn_if_implausible(
    hourly: pd.Series, kind: Kind, height_m: float | None, notes: Notes
) -> None:
    """For faults that no rule of the reader knows. A short record may be any weather."""
    mean, steps = hourly.mean(), np.diff(hourly)
    if hourly.size < _SHORTEST_CLIMATE_H or not steps.any():
        return
    if (steps >= 0).mean() > 0.99 or (steps <= 0).mean() > 0.99:
        notes.warn(
            "The values only rise or only fall, as on a counter or in a sorted column. Give the "
            "value of each time step, in its order."
        )
    elif kind == "wave" and mean > _ROUGHEST_MEAN_M:
        notes.warn(
            f"A mean wave height of {mean:.1f} m is that of the roughest oceans. Check that it is "
            "the significant height, and in metres."
        )
    elif kind == "wind" and not _USUAL_VARIATION[0] < hourly.std() / mean < _USUAL_VARIATION[1]:
        notes.warn(
            f"The speed varies by {100 * hourly.std() / mean:.0f} % of its mean, and wind at sea "
            "by about 45 %. Check the column, and that it holds no daily or long-term means."
        )
    elif kind == "wind" and height_m and mean > _WINDIEST_10_M_S * (height_m / 10) ** 0.1:
        notes.warn(
            f"A mean of {mean:.1f} m/s at {height_m:g} m is above that of Europe's seas. Check the "
            f"height and the unit: in knots it would be {mean * SPEED.factor('knots', ''):.1f} m/s."
        )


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
