"""Maintenance that depends on distance and weather."""

import numpy as np

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.overrides import note_reference
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.progress import task
from northsea_p2h.economics.parts.vessels import vessels_of
from northsea_p2h.options.maintenance.inputs import input_maps, note_sources
from northsea_p2h.options.maintenance.maps import MaintenanceMaps
from northsea_p2h.options.maintenance.outputs import results
from northsea_p2h.options.maintenance.refuelling import station_table
from northsea_p2h.scenario import Scenario
from northsea_p2h.scenario.maintenance import Maintenance
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


def fields(
    scenario: Scenario, assumptions: Assumptions, sea: Sea, notes: Notes
) -> dict[str, InputMap]:
    model, options = assumptions.model(), scenario.maintenance or Maintenance()
    if (part := vessels_of(model)) is None:
        return {}
    with task("Mapping access for maintenance"):
        note_sources(options, part, notes)
        note_reference(assumptions, scenario.assumptions, notes)
        return input_maps(options, part, model, sea, notes)


def extras(study: Study, notes: Notes, scheduler: str | None) -> OptionResults | None:
    if vessels_of(study.assumptions.model()) is None:
        return None
    options = study.scenario.maintenance or Maintenance()
    if absent := set(options.years) - set(study.years):
        raise InputError(
            f"maintenance.years: the run has no {listing(sorted(absent))}. Choose from: "
            f"{listing(study.years)}."
        )
    years: list[MaintenanceMaps] = []
    for year in sorted(set(options.years) or {study.years[0], study.years[-1]}):
        years.append(MaintenanceMaps(study, year, years[-1] if years else None))
    with task("Mapping maintenance"):
        if lost := np.isnan(years[0].clusters.availability).sum():
            notes.warn(
                f"{lost} clusters can't be maintained, and nothing is built there: they are too "
                "far from port, or too rough. Check [maintenance.ports] and the weather."
            )
        return results(years, station_table(years, options.power_prices, notes))
