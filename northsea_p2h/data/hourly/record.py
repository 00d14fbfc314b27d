"""Many files as one record: one grid, some heights, and every time step once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from pathlib import Path

import numpy as np

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.netcdf import accessing, is_dataset, open_raw
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.progress import track
from northsea_p2h.data.hourly.fields import HeaderReader, Options, WindVariable
from northsea_p2h.data.hourly.files import members
from northsea_p2h.data.netcdf.grid import SourceGrid
from northsea_p2h.data.netcdf.times import (
    LEAST_COVER,
    Times,
    check_steps,
    describe_step,
    distinct,
    read_times,
    time_variable,
    usual_step_s,
)
from northsea_p2h.data.netcdf.variables import Levels, wind_variables

HEIGHT_RANGE_M = (1.0, 1000.0)


@dataclass(frozen=True, eq=False)
class HourlyRecord:
    grid: SourceGrid
    times: Times
    """Ascending and distinct."""
    levels: dict[float, tuple[WindVariable, ...]]
    """By ascending height in metres, the fields that hold it. Earlier ones take precedence."""
    field_times: dict[WindVariable, Times]
    zero_is_missing: bool
    year_days: float

    @property
    def days(self) -> float:
        """The time that its steps hold, with a model's year counted as a whole one."""
        return len(self.times) * usual_step_s(self.times) / 86_400 * 365 / self.year_days


def name_of(paths: list[Path]) -> str:
    """The files, for a message."""
    return f"{paths[0]}" + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")


def holds_series(paths: list[Path], variable: str | None) -> bool:
    """Whether these hold wind at steps of a day or less, and not maps. Reads a few headers."""
    times = np.empty(0, "datetime64[s]")
    files = (member for path in paths for member in members(path))
    for path in takewhile(is_dataset, islice(files, 20)):
        with accessing(path), open_raw(path) as dataset:
            names = wind_variables(dataset, variable, path) or map(str, dataset.data_vars)
            clocks = {time_variable(dataset, name) for name in names if "bnds" not in name}
            for clock in (dataset.variables[name] for name in clocks if name):
                try:
                    times = distinct(times, read_times(clock, path))
                except InputError:  # a map may have any date
                    return clock.size > 12
        if len(times) > 1:
            break
    return 0 < usual_step_s(times) <= 86_400


def scan(paths: list[Path], options: Options, notes: Notes) -> HourlyRecord:
    """Read the headers. No wind values are read."""
    origin, headers = name_of(paths), HeaderReader(options, notes)
    fields: dict[WindVariable, Times] = {}
    windless = []
    files = [member for path in paths for member in members(path)]
    for path in track(files, "Reading wind headers") if len(files) > 20 else files:
        found = headers.read(path)
        fields |= found
        if not found:
            windless.append(path.name)
    if not fields or headers.first is None:
        refusal = next(iter(headers.refusals.values()), None)
        raise refusal or _no_wind(origin, list(headers.names), options.variable)
    if windless:
        notes.remark(f"No usable wind is in {listing(windless, 5)}.")
    if headers.refusals:
        notes.remark(f"Not on time, height and place, so unused: {listing(headers.refusals)}.")
    fields = _with_heights(fields, options, notes)
    levels = _by_height(fields, options)
    levels, times = _complete_levels(levels, fields, origin, notes)
    grid = headers.first[0]
    notes.facts |= grid.facts()
    notes.facts["heights"] = f"{_heights(levels)} m"
    notes.facts["variables"] = listing(dict.fromkeys(f.name for fs in levels.values() for f in fs))
    check_steps(times, origin, notes)
    if headers.year_days < 365:
        notes.remark("The model's 360 days were spread over the real year, which leaves gaps.")
    _note_joins([fields[field] for field in _one_of_each(levels)], times, notes)
    return HourlyRecord(grid, times, levels, fields, options.nodata == 0, headers.year_days)


def _no_wind(origin: str, names: list[str], wanted: str | None) -> InputError:
    if wanted:
        return InputError(f"{origin}: no variable '{wanted}'. {suggest(wanted, names)}")
    return InputError(
        f"{origin}: no wind speed or components over time were recognised. Set variable "
        f"(--variable) to the speed, or to the components as 'u,v'. {suggest('', names)}"
    )


def _heights(heights_m: Iterable[float]) -> str:
    return listing(f"{height:g}" for height in sorted(heights_m))


def _with_heights(
    fields: dict[WindVariable, Times], options: Options, notes: Notes
) -> dict[WindVariable, Times]:
    """Apply the user's height, and leave out the fields that have none."""
    height_m, first = options.height_m, next(iter(fields))
    stated = {height for field in fields for height in field.levels.heights_m}
    if height_m is None:
        if not stated:
            raise InputError(
                f"{first.path}: '{first.name}' states no height. Give the height of the wind above "
                "the surface in metres: height_m in a scenario, or --height."
            )
        chosen = []
    elif height_m in stated:
        # A file that names no height may continue one that does.
        others = {field.path for field in fields if field.levels.heights_m}
        chosen = [field for field in fields if field.path not in others]
        if len(stated) > 1:
            notes.remark(f"Of the heights {_heights(stated)} m, only {height_m:g} m was asked for.")
    else:
        chosen = [f for f in fields if not f.levels.heights_m or f.levels.assumption]
        doubted = options.variable or any(field.levels.conflict for field in fields)
        if not chosen and doubted and len(stated) == 1:
            chosen = list(fields)
            notes.warn(f"The files state {_heights(stated)} m; {height_m:g} m was used, as given.")
        if not chosen:
            raise InputError(
                f"{first.path}: holds wind at {_heights(stated)} m, not at {height_m:g} m. "
                "Leave out height_m (--height); the hub's height is set apart from it. If the "
                "file is wrong, name the variable too."
            )
    given = Levels((height_m or 0.0,))
    fields = {replace(f, levels=given) if f in chosen else f: t for f, t in fields.items()}
    for field in fields:
        if field.levels.assumption:
            notes.remark(field.levels.assumption)
        if field.levels.conflict and height_m is None:
            notes.warn(field.levels.conflict)
        if not field.levels.heights_m:
            placed = any(other.path == field.path and other.levels.heights_m for other in fields)
            (notes.remark if placed else notes.warn)(
                f"'{field.name}' states no height and was not used. To use it, set height_m."
            )
    return fields


def _by_height(
    fields: dict[WindVariable, Times], options: Options
) -> dict[float, tuple[WindVariable, ...]]:
    levels = defaultdict(list)
    seen: dict[tuple, WindVariable] = {}
    # Where files overlap, the one that starts first counts, in whatever order they were given.
    for field in sorted(fields, key=lambda field: fields[field].min()):
        heights_m = field.levels.heights_m
        twin = seen.setdefault((field.path, field.role, heights_m), field)
        if heights_m and twin.name != field.name:
            raise InputError(
                f"{field.path}: both '{twin.name}' and '{field.name}' could be the wind. "
                "Choose with variable (--variable)."
            )
        for height_m in set(heights_m):
            if HEIGHT_RANGE_M[0] <= height_m <= HEIGHT_RANGE_M[1]:
                levels[height_m].append(field)
    return {h: tuple(levels[h]) for h in sorted(levels) if options.height_m in (None, h)}


def _complete_levels(
    levels: dict[float, tuple[WindVariable, ...]],
    fields: dict[WindVariable, Times],
    origin: str,
    notes: Notes,
) -> tuple[dict[float, tuple[WindVariable, ...]], Times]:
    """The heights that have a speed, or both components, for most of the record; and its times."""

    def times_of(group: tuple[WindVariable, ...], roles: str) -> Times:
        parts = [fields[field] for field in group if field.role in roles.split()]
        return distinct(np.empty(0, "datetime64[s]"), *parts)

    if not levels:
        raise InputError(
            f"{origin}: no wind at {HEIGHT_RANGE_M[0]:g} to {HEIGHT_RANGE_M[1]:g} m above the "
            "surface. Give the height in metres."
        )
    steps = {}
    for group in set(levels.values()):
        pairs = np.intersect1d(times_of(group, "u"), times_of(group, "v"), assume_unique=True)
        steps[group] = len(distinct(pairs, times_of(group, "speed")))
    times = times_of(tuple({field for group in steps for field in group}), "speed u v")
    kept = {h: group for h, group in levels.items() if steps[group] >= LEAST_COVER * len(times)}
    if not kept:
        height_m, group = max(levels.items(), key=lambda level: steps[level[1]])
        raise InputError(
            f"{origin}: at {height_m:g} m ({listing(dict.fromkeys(f.name for f in group))}), a "
            f"speed or both u and v are there for only {steps[group]:,} of {len(times):,} time "
            "steps. Add the files of the other component, or give files with the same heights."
        )
    if len(kept) < len(levels):
        notes.warn(
            f"The wind at {_heights(levels.keys() - kept)} m was not used, as files or one of u "
            "and v are missing for over 10 % of the period."
        )
    return kept, times


def _one_of_each(levels: dict[float, tuple[WindVariable, ...]]) -> list[WindVariable]:
    """One field for each file of one component at one height."""
    group = next(iter(levels.values()))
    return list({field.path: field for field in group if field.role == group[0].role}.values())


def _note_joins(file_times: list[Times], times: Times, notes: Notes) -> None:
    repeats = sum(map(len, file_times)) - len(distinct(*file_times))
    if repeats:
        notes.remark(f"{repeats:,} time steps are repeated; each was counted once.")
    steps_s = {usual_step_s(own) for own in (*file_times, times) if len(own) > 2} - {0}
    if len(steps_s) > 1:
        notes.warn(
            f"The files differ in time step ({listing(map(describe_step, sorted(steps_s)))}). "
            "Every step counts alike, so the finer files weigh more. Use files of one time step."
        )
