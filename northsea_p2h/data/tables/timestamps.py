"""The dates and times of a table, in UTC."""

import re
import warnings
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.tables import Table, plain_name

TIME_NAMES = ("datetime", "timestamp", "time", "date", "valid_time", "time_utc", "utc", "datum")

_DAY_AND_MONTH = re.compile(r"^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d{2})(?!\d)")
_OFFSET = r":\d\d(?:\.\d+)?\s*(?:Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)$"
# The clocks around the North Sea, which change at 02:00 and at 01:00.
_ZONES = ("Europe/Amsterdam", "Europe/London")


def read_timestamps(
    table: Table, timezone: str | None, notes: Notes
) -> tuple[pd.DatetimeIndex, list[str]]:
    """The time of each row, and the columns that hold it. NaT for a time that a clock skips."""
    text, columns = _text(table)
    times = _parsed(table, columns[0], text)
    if times.tz is not None:
        notes.remark("The times state their offset, and were converted to UTC.")
        return times, columns
    zone = timezone or _zone_by_clock_changes(times, notes)
    if zone is None:
        notes.remark("The times state no zone, and were taken as UTC.")
        return times.tz_localize("UTC"), columns
    # Of the two hours that share a name in autumn, the earlier is summer time.
    summer = ~times.duplicated(keep="first" if times[0] <= times[-1] else "last")
    local = times.tz_localize(_zone(zone), ambiguous=summer, nonexistent="NaT")
    if local.hasnans:
        notes.warn(f"{local.isna().sum()} times don't exist in {zone}. Check the time zone.")
    notes.remark(f"The times were converted from {zone} to UTC, with its daylight saving.")
    return local.tz_convert("UTC"), columns


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"There is no time zone '{name}'. Give one such as UTC or Europe/Amsterdam."
        ) from None


def _text(table: Table) -> tuple[pd.Series, list[str]]:
    """One text for each row, also where the date and the hour have columns of their own."""
    cells = table.cells
    split = [table.find(name) for name in ("year", "month", "day")]
    if all(split):
        columns = [str(name) for name in split]
        year, month, day = (cells[name].str.zfill(2) for name in columns)
        text = year + "-" + month + "-" + day
    else:
        named = (c for c in table.columns if re.search("date|time|utc|yyyymmdd", plain_name(c)))
        candidates = [*filter(None, map(table.find, TIME_NAMES)), *named, *table.columns]
        dated = r"\d[-/.]\d+[-/.]\d|^(?:19|20)\d{6}|[A-Za-z]{3}.*\d{4}|\d-[A-Za-z]{3}-\d"
        columns = [c for c in candidates if cells[c].head(20).str.contains(dated).any()][:1]
        if not columns:
            raise InputError(
                f"{table.path}: none of its columns holds dates: {listing(table.columns)}. Add a "
                "column 'time' with values like 2023-01-31 14:00."
            )
        text = cells[columns[0]]
    clock = table.find("time", "hour", "hh", "tijd", "uhrzeit")
    if clock is None or clock in columns or text.str.contains(":").any():
        return text, columns
    hours = cells[clock]
    if hours.str.fullmatch(r"\d{1,2}").all():
        minute = table.find("minute")
        hours = hours.str.zfill(2) + ":" + (cells[minute].str.zfill(2) if minute else "00")
        columns += [minute] if minute else []
    return text + " " + hours, [*columns, clock]


def _parsed(table: Table, column: str, text: pd.Series) -> pd.DatetimeIndex:
    text = text.str.lstrip("'").str.replace(r"\s+", " ", regex=True)
    has_offset = text.str.contains(_OFFSET)
    table.refuse(column, has_offset != has_offset.iloc[0], "differs in its time zone. Use one form")
    midnight = text.str.contains("[ T]24:00")
    text = text.str.replace("([ T])24:00", r"\g<1>00:00", regex=True)
    if not _DAY_AND_MONTH.match(text.iloc[0]):
        readings = [_read(text, bool(has_offset.iloc[0]))]
    else:
        year = r"\3" if len(_DAY_AND_MONTH.findall(text.iloc[0])[0][2]) == 4 else r"20\3"
        readings = [
            _read(
                text.str.replace(_DAY_AND_MONTH, year + order, regex=True), bool(has_offset.iloc[0])
            )
            for order in (r"-\2-\1", r"-\1-\2")
        ]
    # The wrong order of day and month gives impossible dates, or scatters days over the year.
    faults = [(times.isna().sum(), times.max() - times.min()) for times in readings]
    times = readings[faults.index(min(faults))]
    table.refuse(column, times.isna(), "is not a time like the others. Write it 2023-01-31 14:00")
    if len(readings) == 2 and faults[0] == faults[1] and not times.equals(readings[1]):
        table.refuse(column, [True], "may have the day or the month first. Write it 2023-01-31")
    return times + pd.to_timedelta(midnight.to_numpy(int), "D")


def _read(text: pd.Series, utc: bool) -> pd.DatetimeIndex:
    year_first = text.str.match(r"\d{4}[-/.]\d").iloc[0]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        form = guess_datetime_format(text.iloc[0])
    forms = [form] if form and "%d-%m" not in form else []
    if year_first:  # never read as year, day, month
        forms = ["ISO8601", *(f"%Y-%m-%d %I:%M{seconds} %p" for seconds in ("", ":%S")), *forms]
    times = pd.to_datetime(text, format=(forms or ["mixed"])[0], errors="coerce", utc=utc)
    for form in forms[1:] if year_first else ["mixed"]:
        if (unread := times.isna()).any():
            again = pd.to_datetime(text[unread], format=form, errors="coerce", utc=utc)
            times = times.dt.as_unit("us").fillna(again.dt.as_unit("us"))
    return pd.DatetimeIndex(times).as_unit("us").round("s")


def _zone_by_clock_changes(times: pd.DatetimeIndex, notes: Notes) -> str | None:
    """The zone whose skipped spring hour is absent, and whose repeated autumn hour is there."""
    hours = pd.date_range(times.min().floor("h"), times.max(), freq="h")
    present, twice = times.floor("h"), times[times.duplicated()].floor("h").unique()
    for zone in _ZONES:
        summer = np.ones(len(hours), bool)
        skipped = hours[hours.tz_localize(zone, ambiguous=summer, nonexistent="NaT").isna()]
        repeated = hours[
            hours.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()
        ]
        hour = pd.Timedelta(hours=1)
        jumps = ((skipped - hour).isin(present) & (skipped + hour).isin(present)).any()
        repeats = repeated.isin(twice).any() and not (repeated + 2 * hour).isin(twice).any()
        if (jumps or repeats) and not skipped.isin(present).any():
            notes.warn(
                f"The times follow the daylight-saving changes of {zone}, and were read as such. "
                "Give the time zone (--timezone) to confirm or correct this."
            )
            return zone
    return None
