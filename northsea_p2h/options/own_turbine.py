"""Says so where the user's turbine changes prices, and not only energy."""

from northsea_p2h.assumptions.overrides import TURBINE, turbine_price_changes
from northsea_p2h.common.notes import Notes
from northsea_p2h.options.base import Option
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


class OwnTurbineOption(Option):
    name = "own_turbine"

    def applies(self) -> bool:
        return TURBINE in self.scenario.all_overrides

    def results(self, study: Study, notes: Notes) -> OptionResults:
        changes = turbine_price_changes(self.assumptions)
        return OptionResults(findings=[f"Your turbine {text}" for text in changes])
