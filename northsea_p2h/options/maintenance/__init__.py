"""Maintenance that depends on distance and weather."""

from collections.abc import Mapping

import numpy as np

from northsea_p2h.assumptions.overrides import note_reference
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.progress import task
from northsea_p2h.economics.maintenance.vessels import Vessels
from northsea_p2h.options.base import Option
from northsea_p2h.options.maintenance.inputs import input_maps, note_sources
from northsea_p2h.options.maintenance.maps import MaintenanceMaps
from northsea_p2h.options.maintenance.outputs import results
from northsea_p2h.options.maintenance.refuelling import (
    HourlyPrices,
    read_hourly_prices,
    station_table,
)
from northsea_p2h.scenario.maintenance import Maintenance
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


class MaintenanceOption(Option):
    name = "maintenance"
    _prices: HourlyPrices | None = None

    def applies(self) -> bool:
        return self.assumptions.model().enabled(Vessels) is not None

    def read(self, sea: Sea, notes: Notes) -> Mapping[str, InputMap]:
        model, settings = self.assumptions.model(), self.scenario.maintenance or Maintenance()
        part = model.vessels()
        assert part is not None
        if settings.power_prices:
            self._prices = read_hourly_prices(settings.power_prices, notes)
        with task("Mapping access for maintenance"):
            note_sources(settings, part, notes)
            note_reference(self.assumptions, self.scenario.assumptions, notes)
            return input_maps(settings, part, model, sea, notes)

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        settings = study.scenario.maintenance or Maintenance()
        if absent := set(settings.years) - set(study.years):
            raise InputError(
                f"maintenance.years: the run has no {listing(sorted(absent))}. Choose from: "
                f"{listing(study.years)}."
            )
        years: list[MaintenanceMaps] = []
        for year in sorted(set(settings.years) or {study.years[0], study.years[-1]}):
            years.append(MaintenanceMaps(study, year, years[-1] if years else None))
        with task("Mapping maintenance"):
            if lost := np.isnan(years[0].clusters.availability).sum():
                notes.warn(
                    f"{lost} clusters can't be maintained, and nothing is built there: they are "
                    "too far from port, or too rough. Check [maintenance.ports] and the weather."
                )
            return results(years, station_table(years, self._prices))
