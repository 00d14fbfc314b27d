"""What an option can do in a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.common.notes import Notes
from northsea_p2h.scenario import Scenario
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


@dataclass
class Option:
    """One is made for each run. If it applies, the run calls its other methods in this order."""

    name: ClassVar[str]
    """Public: its key in summary.json, and the `group` of its maps."""

    scenario: Scenario
    assumptions: Assumptions

    def applies(self) -> bool:
        return True

    def read(self, sea: Sea, notes: Notes) -> Mapping[str, InputMap]:
        """Read and keep all of the option's files. Maps that it returns join the sea's."""
        return {}

    def adjust(self, study: Study, notes: Notes) -> Study:
        """Change the study, once it has its clusters and before it is priced."""
        return study

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        return None
