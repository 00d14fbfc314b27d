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
        currency = study.assumptions.currency
        low, high = low_eur * currency.per_eur, high_eur * currency.per_eur
        tables = {case: priced.clusters for case, priced in study.results.items()}
        rows: list[dict[str, Any]] = [
            {
                "configuration": name,
                "year": year,
                "twh_below_low": float(table["energy_twh"][table["cost"] < low].sum()),
                "twh_below_high": float(table["energy_twh"][table["cost"] < high].sum()),
                "energy_twh": float(table["energy_twh"].sum()),
            }
            for (name, year), table in tables.items()
            if name in study.hydrogen_configurations
        ]
        # The benchmark is for about 2030.
        best = max(
            rows,
            key=lambda r: (
                -abs(r["year"] - 2030),
                r["twh_below_low"],
                r["twh_below_high"],
                -tables[r["configuration"], r["year"]]["cost"].min(),
            ),
        )
        name = best["configuration"]
        title = study.assumptions.model().configurations[name].title or name
        finding = (
            f"Imports land at {low:.3g} to {high:.3g} {currency.unit('hydrogen')}. "
            f"In {best['year']}, "
            f"{best['twh_below_low']:,.0f} TWh a year of hydrogen beat the low "
            f"end, and {best['twh_below_high']:,.0f} TWh the high end ({title})."
        )
        band = {"low_eur_per_kg": low_eur, "high_eur_per_kg": high_eur, "source": imports.source}
        return OptionResults(
            tables={"imports": pd.DataFrame(rows)},
            summary={**band, "results": rows},
            findings=[] if is_dated(study.assumptions) else [finding],
        )
