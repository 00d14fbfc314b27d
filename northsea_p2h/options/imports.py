"""How much of the sea's hydrogen beats imports."""

from typing import Any

import pandas as pd

from northsea_p2h.assumptions import Assumptions, set_files
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import read_toml
from northsea_p2h.economics.finance import nominal_over_real
from northsea_p2h.options.base import Option
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study

_DATED_SET = "fernandes-2020"


def is_dated(assumptions: Assumptions) -> bool:
    """Its prices are those of the study of 2020. A set based on that one inherits its source."""
    if assumptions.name == _DATED_SET:
        return True
    return bool(assumptions.document.source == read_toml(set_files()[_DATED_SET])["source"])


class ImportsOption(Option):
    name = "imports"

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        if not study.hydrogen_configurations:
            return None
        imports = study.assumptions.document.imports
        level = nominal_over_real(study.assumptions.model().finance)
        low_eur, high_eur = imports.low_eur_per_kg * level, imports.high_eur_per_kg * level
        low, high = (eur * study.assumptions.currency.per_eur for eur in (low_eur, high_eur))
        tables = {
            (name, year): study.supply(name, year)
            for name, year in study.cases()
            if name in study.hydrogen_configurations
        }
        rows: list[dict[str, Any]] = [
            {
                "configuration": name,
                "year": year,
                "twh_below_low": float(table["energy_twh"][table["cost"] < low].sum()),
                "twh_below_high": float(table["energy_twh"][table["cost"] < high].sum()),
                "energy_twh": float(table["energy_twh"].sum()),
            }
            for (name, year), table in tables.items()
        ]
        band = {"low_eur_per_kg": low_eur, "high_eur_per_kg": high_eur, "source": imports.source}
        return OptionResults(
            tables={"imports": pd.DataFrame(rows)}, summary={**band, "results": rows}
        )
