"""The time axis of a file, and whether a record is long and even enough for a climate."""

import re
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Ints

Times = NDArray[np.datetime64]

LEAST_COVER = 0.9
"""The share of the time steps that a cell, or a height, must have."""
_MODEL_YEAR_DAYS = {"360_day": 360, "all_leap": 366, "366_day": 366}
_DAYS_BY_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_SEASONS = ("December to February", "March to May", "June to August", "September to November")
_SEASON_TOLERANCE = 0.15


def time_variable(dataset: xr.Dataset, name: str) -> str | None:
    """The variable that dates the values of `name`. A forecast's valid time beats its start."""
    dims = set(dataset.variables[name].dims)
    ranks = {
        str(key): (
            -variable.size,
            key != "valid_time",
            variable.attrs.get("standard_name") != "time",
            key not in dims,
        )
        for key, variable in dataset.variables.items()
        if _is_clock(str(key), variable) and set(variable.dims[:1]) <= dims
    }
    return min(ranks, key=ranks.__getitem__, default=None)


def _is_clock(name: str, variable: xr.Variable) -> bool:
    if variable.dtype.kind in "SUO":  # WRF writes its times as text
        return name.lower() in ("time", "times")
    counted = re.search(" since |^day as %Y%m%d", str(variable.attrs.get("units")))
    return variable.ndim <= 1 and bool(counted or variable.dtype.kind == "M")


def year_days(clock: xr.Variable) -> float:
    """The days in a year of the variable's calendar, to within one."""
    return min(_MODEL_YEAR_DAYS.get(str(clock.attrs.get("calendar")).lower(), 365), 365)


def _dates(variable: xr.Variable) -> Times:
    values, units = np.atleast_1d(variable.values), str(variable.attrs.get("units"))
    if values.dtype.kind in "SUO":
        texts = ("".join(np.atleast_1d(row).astype(str)) for row in values)
        return np.array([text.strip("Z ").replace("_", "T") for text in texts], "datetime64[ms]")
    if units.startswith("day as"):  # CDO's absolute times
        days = [f"{n // 10_000:04}-{n // 100 % 100:02}-{n % 100:02}" for n in values.astype(int)]
        return np.array(days, "datetime64[D]") + np.round(values % 1 * 86_400).astype("m8[s]")
    if found := re.match(r"(month|year)s? since (\d+)-(\d+)", units):
        count = np.floor(values * (12 if found[1] == "year" else 1) + 1e-3).astype(int)
        return (count + 12 * (int(found[2]) - 1970) + int(found[3]) - 1).astype("datetime64[M]")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        dates = xr.decode_cf(xr.Dataset({"t": ("step", values, variable.attrs)}))["t"].values
    if dates.dtype.kind == "M":
        return dates
    model_days = _MODEL_YEAR_DAYS.get(dates[0].calendar)
    if model_days is None:
        return np.array([date.isoformat() for date in dates], "datetime64[ms]")
    # A model's days are spread evenly over the real year, and keep their hours.
    year, day, second = np.array(
        [(d.year, d.dayofyr - 1, 3600 * d.hour + 60 * d.minute + d.second) for d in dates]
    ).T
    start, end = ((year - 1970 + n).astype("datetime64[Y]").astype("datetime64[D]") for n in (0, 1))
    day = (2 * day + 1) * (end - start).astype(int) // (2 * model_days)
    return start + (86_400 * day + second).astype("timedelta64[s]")


def read_times(variable: xr.Variable, path: Path) -> Times:
    """The time steps in UTC, in the file's order."""
    try:
        values = _dates(variable)
    except (ValueError, OverflowError) as error:
        calendar = variable.attrs.get("calendar", "standard")
        raise InputError(
            f"{path}: its times ('{variable.attrs.get('units')}', calendar '{calendar}') can't be "
            "read as dates. Store them as 'hours since 2000-01-01'."
        ) from error
    if np.isnat(values).any():
        raise InputError(f"{path}: some time steps have no date. Download or write it again.")
    # Times stored as fractions of days miss the hour, and would not match between files.
    milliseconds = values.astype("datetime64[ms]").astype(np.int64)
    gaps = np.diff(distinct(milliseconds))
    unit = 60_000 if gaps.min(initial=10**9) > 120_000 else 1000
    return ((milliseconds + unit // 2) // unit * (unit // 1000)).astype("datetime64[s]")


def distinct(*parts: Any) -> Any:
    """The values of all parts, ascending and each once. Beats `np.unique` on ordered ones."""
    values = np.sort(np.concatenate(parts), kind="stable")
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def usual_step_s(times: Times) -> int:
    """The commonest distance between time steps; 0 for a single one."""
    gaps, counts = np.unique(np.diff(distinct(times)).astype(np.int64), return_counts=True)
    return int(gaps[counts.argmax()]) if len(gaps) else 0


def months(times: Times) -> Ints:
    """0 for January to 11 for December."""
    return times.astype("datetime64[M]").astype(np.int64) % 12


def describe_step(step_s: int) -> str:
    return f"{step_s / 3600:g} h" if step_s >= 3600 else f"{step_s / 60:g} min"


def averaging_weights(
    dataset: xr.Dataset, clock: str | None, dim: str, path: Path, notes: Notes
) -> Floats:
    """The weight of each step along `dim` in the long-term mean. Months count by their days."""
    size, month, days = dataset.sizes[dim], np.zeros(0, int), 0.0
    if clock and dataset.variables[clock].dims[:1] == (dim,):
        with suppress(InputError):  # a climatology may count from the year 0
            times = read_times(dataset.variables[clock], path)
            month, days = months(times), usual_step_s(times) / 86_400
    elif dim.lower().startswith("month"):
        month, days = dataset[dim].values, 30
        month = (
            month.astype(int) - (month.min() > 0) if month.dtype.kind in "iuf" else np.arange(size)
        )
    weights = _DAYS_BY_MONTH[month % 12] if 27 < days < 32 else np.full(size, days or 1.0)
    notes.remark(f"The mean over its {size:,} steps along '{dim}' is read.")
    if 0 < days < 100:  # a year of a model, or of four seasons, may count only 360 days
        check_climate(weights.sum() * 365 / 360, np.bincount(month % 12, weights, 12), notes)
    return weights


def check_steps(times: Times, origin: str, notes: Notes) -> None:
    """Note the period and its gaps. Refuse means over days, which hide the spread of speeds."""
    step_s = usual_step_s(times)
    if step_s == 0 or step_s > 86_400:
        cause = f"its time steps are {step_s / 86_400:g} days apart" if step_s else "one time step"
        raise InputError(
            f"{origin}: {cause}, which gives no distribution of speeds. Use hourly files, or give "
            "a map of the long-term mean in a scenario, with kind = 'mean_speed'."
        )
    first, last = (str(time.astype("datetime64[m]")).replace("T", " ") for time in times[[0, -1]])
    notes.facts["period"] = (
        f"{first} to {last} UTC, {len(times):,} steps of {describe_step(step_s)}"
    )
    if step_s > 6 * 3600:
        notes.warn(
            f"The time step is {describe_step(step_s)}. Means over so long hide the spread of "
            "speeds, and single readings miss the daily cycle. Prefer hourly files."
        )
    spanned = int((times[-1] - times[0]).astype(np.int64)) // step_s + 1
    if spanned > len(times):
        say = notes.warn if len(times) < 0.9 * spanned else notes.remark
        say(f"{spanned - len(times):,} of the period's {spanned:,} time steps are in no file.")


def check_climate(days: float, values_by_month: Ints | Floats, notes: Notes) -> None:
    """Warn of a record under a year, or one whose valid values favour a season."""
    if days < 364:
        notes.warn(
            f"The record holds {days:.3g} days, less than a year, so it is no climate. "
            "Use whole years for a long-term yield."
        )
        return
    found, due = (
        np.roll(by_month, 1).reshape(4, 3).sum(axis=1) / by_month.sum()
        for by_month in (values_by_month, _DAYS_BY_MONTH)
    )
    worst = np.abs(found / due - 1).argmax()
    if abs(found[worst] / due[worst] - 1) > _SEASON_TOLERANCE:
        notes.warn(
            f"The record is uneven across seasons, so it is no climate: {_SEASONS[worst]} has "
            f"{100 * found[worst]:.0f} % of the values, not 25 %. Use whole years."
        )
