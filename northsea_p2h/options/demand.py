"""Keeps a scenario's own demands with its results, which then need the file no more."""

from northsea_p2h.common.errors import listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.tables.demands import read_demands
from northsea_p2h.scenario.layers import Layer
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


def extras(study: Study, notes: Notes, scheduler: str | None) -> OptionResults | None:
    if (path := study.scenario.demands) is None:
        return None
    notes = notes.about("demands", Layer(path=path))
    demands = read_demands(path)
    known = {"", *study.sea.area.countries, *study.exports.km_by_country}
    if strangers := sorted(set(demands["country"]) - known):
        notes.warn(
            f"no waters and no landing point belong to {listing(strangers)}, so nothing meets that "
            "demand. Leave `country` empty for a demand on the whole sea."
        )
    return OptionResults(tables={"demands": demands})
