"""Where turbines are fixed to the seabed, and where they float."""

import numpy as np

from northsea_p2h.common.notes import Notes
from northsea_p2h.options.base import Option
from northsea_p2h.study.option_results import OptionResults, map_variable
from northsea_p2h.study.study import Study

_FLOATING_FROM_M = 60
"""Jeleňová (2022), section 2.2.1."""


class FloatingOption(Option):
    name = "floating"

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        if study.assumptions.model().layout.max_fixed_depth_m == 0:
            _warn_of_shallows(study, notes)
        kinds = []
        for year in study.years:
            floating = study.results[study.configurations[0], year].floating
            if floating is None:
                return None
            kinds.append(study.cell_map(floating, -1, np.int8))
        found = map_variable(np.array(kinds), "Foundation", "1", years=study.years)
        flags = {"flag_values": np.arange(2, dtype=np.int8), "flag_meanings": "fixed floating"}
        return OptionResults(maps={"foundation": found.assign_attrs(flags)})


def _warn_of_shallows(study: Study, notes: Notes) -> None:
    """For a set that has only floating turbines."""
    shallow = np.mean(study.sites.cells.depth_m < _FLOATING_FROM_M)
    if shallow >= 0.005:
        notes.warn(
            f"{study.assumptions.name} prices every turbine as floating, and "
            f"{shallow * 100:.0f} % stand in less than {_FLOATING_FROM_M} m of water. To "
            f"leave them out, set min_depth_m = {_FLOATING_FROM_M} under [limits]."
        )
