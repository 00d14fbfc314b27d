"""What a scenario's files hold and cover, and how they were read."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.overrides import assumptions_of
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.parallel import using_cluster
from northsea_p2h.common.progress import showing_progress
from northsea_p2h.common.text import reading_inputs
from northsea_p2h.options.listed import options_of
from northsea_p2h.pipeline import read_sea
from northsea_p2h.scenario import GridSettings, Scenario, resolve_scenario
from northsea_p2h.sea.faults import ERROR
from northsea_p2h.sea.sea import Sea, with_builtin_layers
from northsea_p2h.study.siting import turbine_of

_FACTS = ("crs", "resolution", "range", "cover", "excludes")
_COLUMNS = ("layer", "status", "path", *_FACTS, "applied", "remarks", "warnings", ERROR)


def check_data(
    scenario: Scenario | str | Path | None = None,
    *,
    scheduler: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Read every file that a run would read, and say what each holds.

    A faulty file raises nothing, and hides no other layer.

    Parameters
    ----------
    scenario : Scenario or path, optional
        The settings, or their TOML file. By default the built-in data.
    scheduler : str, optional
        The address of a dask cluster, for hourly wind.
    progress : bool
        Whether to show progress bars on standard error.

    Returns
    -------
    pandas.DataFrame
        A row for each file, and a last one, "all", for the grid and the layers together. `status`
        is "ok", "warning" or "error". `crs`, `resolution`, `range`, `cover` and `excludes` are
        text. `remarks` lists what was repaired or assumed, `warnings` what may make results wrong,
        and `error` says why a run can't use the file.

    Examples
    --------
    >>> box = p2h.Scenario(grid={"bounds": (6.5, 54.4, 7.0, 54.7)})
    >>> p2h.check_data(box).set_index("layer").loc["bathymetry[1]", "cover"]
    '100.0 %'
    """
    scenario = resolve_scenario(scenario)
    rows: list[dict[str, Any]] = []
    assumptions = _assumptions(scenario, rows)
    if any(row[ERROR] for row in rows):  # the default set may lack them
        scenario = scenario.changed(years=(), configurations=())
    names = list(with_builtin_layers(scenario).exclusions or {})
    try:
        applied = scenario.applied(names)
    except InputError as error:
        rows.append(_fault("apply_exclusions", error))
        applied = names
    with showing_progress(progress), using_cluster(scheduler):
        sea, notes = _read(scenario.changed(apply_exclusions="all"), assumptions, rows)
    for about in notes.inputs:
        exclusion = about.name.removeprefix("exclusions.")
        rows.append(_row(about) | {"applied": exclusion in applied or exclusion == about.name})
    if sea is not None:
        unused = set(names) - set(applied)
        rows.append(_overall(sea.without(unused), notes, any(row[ERROR] for row in rows)))
    table = pd.DataFrame(rows, columns=list(_COLUMNS), dtype=object)
    return table.astype({"applied": bool})


def _assumptions(scenario: Scenario, rows: list[dict[str, Any]]) -> Assumptions:
    """The scenario's, or the default ones if they or their turbine are faulty."""
    name = "assumptions"
    try:
        assumptions = assumptions_of(scenario)
        model, name = assumptions.model(), "turbine"
        turbine = turbine_of(model)
    except InputError as error:
        rows.append(_fault(name, error, "The layers are checked with the default assumptions."))
        return assumptions_of(Scenario())
    if Path(model.wind.turbine).suffix:
        speeds_m_s = turbine.speeds_m_s
        facts = {
            "resolution": f"{len(speeds_m_s)} rows",
            "range": f"{speeds_m_s[0]:g} to {speeds_m_s[-1]:g} m/s, {turbine.rating_mw:g} MW",
        }
        rows.append(_row(Notes(name, facts)) | {"path": model.wind.turbine})
    return assumptions


def _read(
    scenario: Scenario, assumptions: Assumptions, rows: list[dict[str, Any]]
) -> tuple[Sea | None, Notes]:
    """The sea and its notes. Faults that stop the reading altogether are added to `rows`."""
    area_is_faulty = False
    for attempt in _attempts(scenario):
        notes, stands_in = Notes(), attempt.study_area != scenario.study_area
        try:
            sea = read_sea(attempt, assumptions, notes, "record")
        except InputError as error:
            # The study area is the first input. With a second one, the grid was made.
            in_area = len(notes.inputs) == 1
            about = notes.inputs[0] if in_area else Notes("scenario")
            about.facts[ERROR] = str(error)
            if not stands_in and all(row[ERROR] != str(error) for row in rows):
                rows.append(_row(about))
            area_is_faulty |= in_area
            continue
        _read_options(scenario, assumptions, sea, notes)
        if area_is_faulty:
            del notes.inputs[0]
            for about in notes.inputs:
                about.remark("Checked on the built-in study area, in place of the faulty one.")
        return None if area_is_faulty else sea, notes
    return None, Notes()


def _read_options(scenario: Scenario, assumptions: Assumptions, sea: Sea, notes: Notes) -> None:
    """An option stops at its first faulty file, and the next one goes on."""
    has_gaps = any(ERROR in about.facts for about in notes.inputs)
    for option in options_of(scenario, assumptions):
        first = len(notes.inputs)
        try:
            with reading_inputs():
                option.read(sea, notes)
        except InputError as error:
            own = notes.inputs[first:]
            if not any(ERROR in about.facts for about in own):
                named = [a for a in own if a.layer and str(a.layer.path) in str(error)]
                (named or [notes.about(option.name)])[-1].facts[ERROR] = str(error)
        except (ValueError, LookupError):
            if not has_gaps:  # else it stumbled over the gap that a faulty layer left
                raise


def _attempts(scenario: Scenario) -> Iterator[Scenario]:
    """The scenario, and then ever less of it: the layers need some grid to be read on."""
    yield scenario
    if scenario.routes.penalties:
        yield (scenario := scenario.changed(routes={}))
    if scenario.limits.max_shore_km:
        yield (scenario := scenario.changed(limits={}))
    if scenario.grid.crs != GridSettings().crs:
        yield (scenario := scenario.changed(grid={"bounds": scenario.grid.bounds}))
    yield scenario.changed(study_area=None, countries=())
    yield scenario.changed(study_area=None, countries=(), grid={})


def _overall(sea: Sea, notes: Notes, faulty: bool) -> dict[str, Any]:
    area, grid = sea.area, sea.grid
    notes.facts |= {
        "crs": grid.crs,
        "resolution": f"{grid.cell_m:.0f} m",
        "range": f"{area.inside.sum():,} cells",
        "cover": f"{area.share(sea.has_data) * 100:.1f} %",
        "excludes": f"{area.share(sea.has_data & ~sea.eligible) * 100:.1f} %",
    }
    try:
        sea.require_room()
    except InputError as error:
        if not faulty:  # otherwise it only follows from that fault
            notes.facts[ERROR] = str(error)
    return _row(notes) | {"layer": "all"}


def _fault(name: str, error: InputError, *remarks: str) -> dict[str, Any]:
    return _row(Notes(name, {ERROR: str(error)}, list(remarks)))


def _row(notes: Notes) -> dict[str, Any]:
    prefix = f"{notes.name}: " if notes.name else ""
    warnings = [text for text in notes.remarks if prefix + text in notes.warnings]
    error = notes.facts.get(ERROR)
    return {
        "layer": notes.name,
        "status": "error" if error else "warning" if warnings else "ok",
        "path": str(notes.layer.path) if notes.layer else None,
        **{fact: notes.facts.get(fact) for fact in _FACTS},
        "applied": True,
        "remarks": [text for text in notes.remarks if text not in warnings],
        "warnings": warnings,
        ERROR: error,
    }
