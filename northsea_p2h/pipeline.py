"""The stages of a run, in order."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.overrides import assumptions_of, note_scenario
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.parallel import using_cluster
from northsea_p2h.common.progress import showing_progress, task
from northsea_p2h.common.text import reading_inputs
from northsea_p2h.options.base import Option
from northsea_p2h.options.listed import options_of
from northsea_p2h.output.files import slow_imports, write_files
from northsea_p2h.output.folder import publishing
from northsea_p2h.output.headline import with_headline
from northsea_p2h.results import Results, results_of
from northsea_p2h.scenario import Scenario, resolve_scenario
from northsea_p2h.sea import read
from northsea_p2h.sea.faults import OnError
from northsea_p2h.sea.sea import Sea, with_builtin_layers
from northsea_p2h.study.run_data import RunData
from northsea_p2h.study.siting import turbine_of
from northsea_p2h.study.study import Study


def run(
    scenario: Scenario | str | Path | None = None,
    out: str | Path | None = None,
    *,
    years: Sequence[int] | int | None = None,
    configurations: Sequence[str] | str | None = None,
    assumptions: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    exclusions: Sequence[str] | str | None = None,
    countries: Sequence[str] | str | None = None,
    land_at_home: bool | None = None,
    projects: str | Path | None = None,
    wakes: str | None = None,
    built_gw: float | str | Mapping[int, float] | None = None,
    report: bool = True,
    scheduler: str | None = None,
    progress: bool = False,
) -> Results:
    """Price every cell of a sea, for each configuration and year.

    The arguments from `years` on take the place of the scenario's own choices.

    Parameters
    ----------
    scenario : Scenario or path, optional
        The settings, or their TOML file. By default the North Sea on the built-in data.
    out : path, optional
        The folder for the results. Without it, no file is written.
    years : int or sequence of int, optional
        By default those of the assumption set.
    configurations : str or sequence of str, optional
        Supply chains such as "offshore" or "hvdc". By default those of the assumption set.
    assumptions : str or path, optional
        A built-in set or a set's file. "north-sea-2026" has today's costs.
    overrides : mapping, optional
        Other values for assumptions, by dotted keys such as "finance.wacc".
    exclusions : str or sequence of str, optional
        Those to apply: "all", "none" or their names.
    countries : str or sequence of str, optional
        Only the sea of these, by code or name, such as "NL".
    land_at_home : bool, optional
        Whether each cluster must export to the country in whose sea it stands.
    projects : path, optional
        Polygons such as lease areas, each priced on its own in `tables["projects"]`.
    wakes : {"flat", "regional"}, optional
        One share for all, or a loss that depends on what is built. By default the set's.
    built_gw : float, "all" or mapping by year, optional
        How much stands in the sea of the maps; 0 is each cluster alone. By default all that
        the landing limits allow, and 0 without any.
    report : bool
        Whether to write the figures and `report.html` too.
    scheduler : str, optional
        The address of a dask cluster, for hourly wind and uncertainty.
    progress : bool
        Whether to show progress bars on standard error.

    Returns
    -------
    Results

    Examples
    --------
    >>> box = p2h.Scenario(grid={"bounds": (6.5, 54.4, 7.0, 54.7)})
    >>> p2h.run(box, years=2030, overrides={"finance.wacc": 0.07}).years
    (2030,)
    """
    scenario = resolve_scenario(
        scenario,
        years=years,
        configurations=configurations,
        assumptions=assumptions,
        overrides=overrides,
        apply_exclusions=exclusions,
        countries=countries,
        land_at_home=land_at_home,
        projects=projects,
        wakes=wakes,
        built_gw=built_gw,
    )
    chosen, notes = assumptions_of(scenario), Notes()
    note_scenario(scenario, chosen, notes)
    options = options_of(scenario, chosen)
    needed_later = ["rioxarray", *(slow_imports(report) if out else ())]
    # The folder is claimed first, so that a run doesn't find out at its end that it can't write.
    target = nullcontext(None) if out is None else publishing(Path(out))
    with showing_progress(progress), using_cluster(scheduler), target as folder:
        with reading_inputs():
            study = build_study(scenario, chosen, notes, options, needed_later)
            added = {option.name: option.results(study, notes) for option in options}
            data = RunData.of(study, {name: some for name, some in added.items() if some}, notes)
            data = with_headline(data)
        if folder is not None:
            write_files(data, folder, report)
    return results_of(data)


def build_study(
    scenario: Scenario,
    assumptions: Assumptions,
    notes: Notes,
    options: Sequence[Option] | None = None,
    needed_later: Sequence[str] = (),
) -> Study:
    """Read the files, find the clusters and their routes, and let the options adjust them."""
    options = options_of(scenario, assumptions) if options is None else options
    sea = read_sea(scenario, assumptions, notes, needed_later=needed_later)
    sea = read_options(options, sea, notes)
    scenario, turbine = with_builtin_layers(scenario), turbine_of(assumptions.model())
    with task("Finding clusters and routes"):
        study = Study.planned(scenario, assumptions, turbine, sea)
    for option in options:
        study = option.adjust(study, notes)
    return study


def read_options(options: Sequence[Option], sea: Sea, notes: Notes) -> Sea:
    """The sea with the input maps of the options, each of which reads its own files."""
    maps = {name: found for option in options for name, found in option.read(sea, notes).items()}
    return replace(sea, fields={**sea.fields, **maps})


def read_sea(
    scenario: Scenario,
    assumptions: Assumptions,
    notes: Notes,
    on_error: OnError = "raise",
    needed_later: Sequence[str] = (),
) -> Sea:
    """Every layer on the grid that the assumptions' turbine and power density give."""
    model = assumptions.model()
    turbine = turbine_of(model)
    years = assumptions.chosen_years(scenario.years)
    settings = read.SeaSettings(
        turbine,
        model.wind.shear,
        model.wind.weibull_k,
        cell_m=1000 * model.layout.spacing_km(turbine.rating_mw),
        min_shore_km=model.layout.min_shore_km,
        cases=len(years) * len(assumptions.chosen_configurations(scenario.configurations)),
    )
    return read.read_sea(scenario, settings, notes, on_error, needed_later)
