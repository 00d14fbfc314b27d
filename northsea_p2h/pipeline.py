"""The stages of a run, in order."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from northsea_p2h import options
from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.overrides import assumptions_of, note_scenario
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.progress import showing_progress, task
from northsea_p2h.common.units import Mask
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.output.files import write_files
from northsea_p2h.output.folder import publishing
from northsea_p2h.results import Results, results_of
from northsea_p2h.scenario import RESERVE, Scenario, resolve_scenario
from northsea_p2h.sea.sea import Sea, Surveyor, with_builtin_layers
from northsea_p2h.study.run_data import RunData
from northsea_p2h.study.siting import turbine_of
from northsea_p2h.study.study import Study, cheapest_for_electricity


def run(
    scenario: Scenario | str | Path | None = None,
    out: str | Path | None = None,
    *,
    years: Sequence[int] | int | None = None,
    configurations: Sequence[str] | str | None = None,
    assumptions: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    exclusions: Sequence[str] | str | None = None,
    report: bool = True,
    scheduler: str | None = None,
    progress: bool = False,
) -> Results:
    """Price every cell of a sea. With no scenario, the North Sea on the built-in data.

    Files are written only if `out` is given; `report=False` leaves out figures and report.
    `years` to `exclusions` take the place of the scenario's own choices. `overrides` has dotted
    keys such as `finance.wacc`, and `exclusions` is "all", "none" or names. `scheduler` is the
    address of a dask cluster for hourly wind and uncertainty.
    """
    scenario = resolve_scenario(
        scenario,
        years=years,
        configurations=configurations,
        assumptions=assumptions,
        overrides=overrides,
        apply_exclusions=exclusions,
    )
    chosen, notes = assumptions_of(scenario), Notes()
    note_scenario(scenario, chosen, notes)
    target = nullcontext(None) if out is None else publishing(Path(out))
    with showing_progress(progress), target as folder:
        study = build_study(scenario, chosen, notes, scheduler)
        extras = options.extras(study, notes, scheduler)
        data = RunData.of(study, extras, notes)
        if folder is not None:
            write_files(data, folder, report)
    return results_of(data)


def read_sea(
    scenario: Scenario, assumptions: Assumptions, notes: Notes, scheduler: str | None = None
) -> Sea:
    """Every layer on the grid that the assumptions' turbine and power density give."""
    model = assumptions.model()
    turbine = turbine_of(model)
    cell_m = 1000 * model.layout.spacing_km(turbine.rating_mw)
    surveyor = Surveyor(turbine, model.wind.shear, model.wind.weibull_k, cell_m, scheduler)
    sea = surveyor.read(scenario, notes)
    _warn_of_builtin_layers(scenario, notes)
    return replace(sea, fields={**sea.fields, **options.fields(scenario, assumptions, sea, notes)})


def build_study(
    scenario: Scenario, assumptions: Assumptions, notes: Notes, scheduler: str | None = None
) -> Study:
    """Read the layers, and find the clusters and their routes."""
    sea = read_sea(scenario, assumptions, notes, scheduler)
    scenario, turbine = with_builtin_layers(scenario), turbine_of(assumptions.model())
    with task("Finding clusters and routes"):
        study = Study.planned(scenario, assumptions, turbine, sea)
        if RESERVE in scenario.applied(list(scenario.exclusions or {})):
            sea = replace(sea, excluded={**sea.excluded, RESERVE: _reserve(study)})
            study = Study.planned(scenario, assumptions, turbine, sea)
    return study


def _reserve(study: Study) -> Mask:
    taken = cheapest_for_electricity(study, study.scenario.limits.electricity_reserve_gw)
    return study.cluster_map(taken, False, bool)


def _warn_of_builtin_layers(scenario: Scenario, notes: Notes) -> None:
    whole = with_builtin_layers(scenario)
    coarse = [n for n in ("wind", "bathymetry") if all(map(is_builtin, getattr(whole, n)))]
    faults = [f"coarse {' and '.join(coarse)}"] if coarse else []
    exclusions = [layer for layers in (whole.exclusions or {}).values() for layer in layers]
    if exclusions and whole.study_area and all(map(is_builtin, [whole.study_area, *exclusions])):
        faults.append("no nature, shipping or fishing areas")
    if faults:
        notes.warn(
            f"The built-in data is for a first look: it has {', and '.join(faults)}. "
            "`northsea-p2h data fetch` gets better layers."
        )
