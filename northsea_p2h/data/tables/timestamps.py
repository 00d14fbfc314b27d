"""The dates and times of a table, in UTC."""

import re
import warnings
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.data.tables.table import Table, plain_name

TIME_NAMES = ("datetime", "timestamp", "time", "date", "valid_time", "time_utc", "utc", "datum")

_DAY_AND_MONTH = re.compile(r"^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d{2})(?!\d)")
_OFFSET = r":\d\d(?:\.\d+)?\s*(?:Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)$"
_INTERVAL = r"^(.*\d:\d\d(?::\d\d)?Z?|\d\d?)(?:\s*\(\w+\))?(?:\s+[-–]\s+|\s*[–/]\s*(?=\d{4}))\d.*"
_HOURS = r"^(\d\d?(?::\d\d)?)\s*[-–]\s*\d\d?(?::\d\d)?$"
_DATED = r"\d[-/.]\d+[-/.]\d|^(?:19|20)\d{6}|[A-Za-z]{3}.*\d{4}|\d-[A-Za-z]{3}-\d"
_COMPACT = r"^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)([0-2]\d)([0-5]\d)?(?:00)?$"
_COUNTS = (
    (1e4, 8e4, 25_569, 86_400),  # spreadsheets
    (7e5, 7.7e5, 719_529, 86_400),  # MATLAB
    (1e8, 4.2e9, 0, 1),
    (1e11, 4.2e12, 0, 1e-3),
)
"""The numbers that stand for times: their range, the one for 1970-01-01, and the seconds in one."""
_SECONDS = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1}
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
    stated = _ZONES[0] if "cet_cest" in plain_name(columns[0]) else None
    zone = timezone or stated or _zone_by_clock_changes(times, notes)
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


def one_for_each_time(values: pd.Series, origin: object, notes: Notes, remedy: str) -> pd.Series:
    """Averages a few repeated times. Many mean that the table holds several series."""
    repeats = values.index.duplicated()
    if not repeats.any():
        return values
    by_time = values.groupby(level=0)
    if (by_time.nunique() > 1).mean() > 0.05:
        raise InputError(
            f"{origin}: has several different values for {values.index[repeats][0]:%Y-%m-%d %H:%M} "
            f"and many other times. {remedy}."
        )
    notes.warn(f"{repeats.sum():,} times occur again; their values were averaged.")
    return by_time.mean()


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"There is no time zone '{name}'. Give one such as UTC or Europe/Amsterdam."
        ) from None


def time_columns(table: Table) -> list[str]:
    return _text(table)[1]


def year_in(text: str, earliest: int) -> float:
    """Of a year, a date in any order, or a count of days. Two digits mean `earliest` or later."""
    is_count = re.fullmatch(r"\d{5}(\.\d+)?|\d{9,13}(\.0)?", text) and not re.match(_COMPACT, text)
    if is_count:
        times = _counted_times(np.array([float(text)]))
        return np.nan if times is None else times[0].year
    if full := re.search(r"(?<!\d)(19|20)\d\d", text):
        return int(full[0])
    if short := re.match(r"(?:\d\d?[-/.]\d\d?[-/.]|(?:\d\d?[- ])?[A-Za-z]{3}[- ])(\d\d)\b", text):
        return earliest + (int(short[1]) - earliest) % 100
    return np.nan


def _counted_times(numbers: Floats) -> pd.DatetimeIndex | None:
    """A spreadsheet's or MATLAB's days, or Unix time in s or ms. Their ranges don't overlap."""
    for low, high, in_1970, seconds in _COUNTS:
        if low <= np.nanmin(numbers) and np.nanmax(numbers) <= high:
            return _after("1970-01-01", (numbers - in_1970) * seconds)
    return None


def _after(origin: str, seconds: Floats) -> pd.DatetimeIndex:
    # To the minute, since a day's fraction is saved with few digits.
    return pd.Timestamp(origin) + pd.to_timedelta(np.round(seconds / 60), "min")


def _text(table: Table) -> tuple[pd.Series, list[str]]:
    """One text for each row, also where the date and the hour have columns of their own."""
    text, columns = _dates(table)
    clock = table.find("time", "hour", "hours", "hh", "hr", "tijd", "uur", "uhrzeit", "stunde")
    if clock is None or clock in columns or text.str.contains(":").any():
        return text, columns
    hours = table.column(clock).str.replace(_HOURS, r"\1", regex=True)
    if hours.str.fullmatch(r"\d{1,2}").all():
        minute = _exact(table, "mm") if "MM" in columns else None
        minute = minute or table.find("minute", "mn")
        count = hours.astype(int)
        if not minute and count.min() > 0 and count.max() == 24:
            hours = (count - 1).astype(str)  # hour 1 is the one that starts at midnight
        hours = hours.str.zfill(2) + ":" + (table.column(minute).str.zfill(2) if minute else "00")
        columns += [minute] if minute else []
    return text + " " + hours, [*columns, clock]


def _exact(table: Table, name: str) -> str | None:
    """`MM` is the month and `mm` the minute."""
    return next((column for column in table.columns if column.split()[0] == name), None)


def _dates(table: Table) -> tuple[pd.Series, list[str]]:
    year = table.find("year", "yyyy", "yy")
    month = year and (table.find("month") or _exact(table, "MM"))
    if year and month and (day := table.find("day", "dd")):
        years, months, days = (table.column(name).str.zfill(2) for name in (year, month, day))
        return years + "-" + months + "-" + days, [year, month, day]
    pattern = "date|datum|time|utc|yyyymmdd|epoch|_since_"
    named = [c for c in table.columns if re.search(pattern, plain_name(c))]
    named = [*filter(None, map(table.find, TIME_NAMES)), *named]
    for name in (*named, *(c for c in table.columns if table.columns.count(c) == 1)):
        text = table.column(name)
        if text.head(20).str.fullmatch(_COMPACT).all() and text.str.fullmatch(_COMPACT).all():
            parts = text.str.extract(_COMPACT).fillna("00")
            return parts[0] + "-" + parts[1] + "-" + parts[2] + " " + parts[3] + ":" + parts[4], [
                name
            ]
        is_count = text.head(20).str.fullmatch(r"(?!(19|20)\d{6}(\d{4})?$)\d+([.,]\d+)?").all()
        if is_count and name in named and (times := _counted(table, name)) is not None:
            form = "%Y-%m-%d" if times.is_normalized else "%Y-%m-%d %H:%M"
            return pd.Series(times.strftime(form), text.index), [name]
        if text.head(20).str.contains(_DATED).any():
            text = text.str.replace(_INTERVAL, r"\1", regex=True)
            return text.str.replace(r"\s*\((CES?T|CET/CEST|UTC)\)$", "", regex=True), [name]
    raise InputError(
        f"{table.path}: none of its columns holds dates: {listing(table.columns)}. Add a "
        "column 'time' with values like 2023-01-31 14:00."
    )


def _counted(table: Table, name: str) -> pd.DatetimeIndex | None:
    since = (
        r"(day|hour|minute|second)s? since ((?:1[7-9]|20)\d\d-[01]?\d-[0-3]?\d(?:[ T]\d\d:\d\d)?)"
    )
    if stated := re.search(since, " ".join([name, *table.preamble])):
        return _after(stated[2], table.numbers(name) * _SECONDS[stated[1]])
    return _counted_times(table.numbers(name))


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
