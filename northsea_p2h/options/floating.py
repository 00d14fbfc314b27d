"""A warning where a set that has only floating turbines is mapped in shallow water."""

import numpy as np

from northsea_p2h.common.notes import Notes
from northsea_p2h.options.base import Option
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study

_FLOATING_FROM_M = 60
"""Jeleňová (2022), section 2.2.1."""


class FloatingOption(Option):
    name = "floating"

    def applies(self) -> bool:
        return self.assumptions.model().layout.max_fixed_depth_m == 0

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        shallow = np.mean(study.sites.cells.depth_m < _FLOATING_FROM_M)
        if shallow >= 0.005:
            notes.warn(
                f"{study.assumptions.name} prices every turbine as floating, and "
                f"{shallow * 100:.0f} % stand in less than {_FLOATING_FROM_M} m of water. To "
                f"leave them out, set min_depth_m = {_FLOATING_FROM_M} under [limits]."
            )
        return None
