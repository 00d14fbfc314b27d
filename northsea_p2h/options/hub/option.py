"""The tables of a scenario's `[hub]`, beside its maps."""

from northsea_p2h.common.notes import Notes
from northsea_p2h.options.base import Option
from northsea_p2h.options.hub.cash_flows import HubStudy
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


class HubOption(Option):
    name = "hub"

    def applies(self) -> bool:
        return self.scenario.hub is not None

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        assert study.scenario.hub is not None
        found = HubStudy(study.assumptions, study.scenario.hub, study.years, study.configurations)
        return OptionResults(
            tables={f"hub_{name}": table for name, table in found.tables().items()}
        )
