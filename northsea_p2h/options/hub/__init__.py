"""The tables of a scenario's `[hub]`, beside its maps."""

from northsea_p2h.common.notes import Notes
from northsea_p2h.options.hub.cash_flows import HubStudy
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


def extras(study: Study, notes: Notes, scheduler: str | None) -> OptionResults | None:
    if study.scenario.hub is None:
        return None
    found = HubStudy(study.assumptions, study.scenario.hub, study.years, study.configurations)
    return OptionResults(tables={f"hub_{name}": table for name, table in found.tables().items()})
