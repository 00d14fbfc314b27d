"""Keeps a scenario's own demands with its results, which then need the file no more."""

from collections.abc import Mapping

from northsea_p2h.common.errors import listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.tables.demands import read_demands
from northsea_p2h.options.base import Option
from northsea_p2h.scenario.layers import Layer
from northsea_p2h.sea.faults import reading
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


class DemandOption(Option):
    name = "demand"

    def applies(self) -> bool:
        return self.scenario.demands is not None

    def read(self, sea: Sea, notes: Notes) -> Mapping[str, InputMap]:
        assert self.scenario.demands is not None
        with reading("demands", Layer(path=self.scenario.demands), notes) as self._notes:
            self._demands = read_demands(self.scenario.demands, self._notes)
            self._notes.facts["resolution"] = f"{len(self._demands)} rows"
        return {}

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        demands, notes = self._demands, self._notes
        known = {"", *study.sea.area.countries, *study.exports.km_by_country}
        if strangers := sorted(set(demands["country"]) - known):
            notes.warn(
                f"no waters and no landing point belong to {listing(strangers)}, so nothing meets "
                "that demand. Leave `country` empty for a demand on the whole sea."
            )
        return OptionResults(tables={"demands": demands})
