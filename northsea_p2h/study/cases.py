"""What a run keeps of one configuration in one year."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from northsea_p2h.common.units import Floats
from northsea_p2h.economics.pricing import Costs

COST_COLUMNS = (
    "configuration",
    "year",
    "cluster_id",
    "cost",
    "unit",
    "capacity_gw",
    "energy_twh",
    "capex_eur_per_kw",
)
"""The `costs` table has these, and then a column `cost_<component>` for each component."""
COMPONENT = "cost_"


@dataclass(frozen=True)
class CaseResult:
    cell_cost: Floats
    cell_output: Floats
    clusters: pd.DataFrame
    summary: dict[str, Any]

    @classmethod
    def of(cls, configuration: str, year: int, costs: Costs) -> "CaseResult":
        return cls(
            costs.cell_cost.astype(np.float32),
            costs.cell_output.astype(np.float32),
            cost_table(configuration, year, costs),
            case_summary(configuration, year, costs),
        )


def cost_table(configuration: str, year: int, costs: Costs) -> pd.DataFrame:
    """A row for each cluster where the configuration can be built."""
    wind_mw = costs.sites.wind_mw
    values = (
        *(configuration, year, np.arange(wind_mw.size), costs.cluster_cost, costs.unit),
        *(wind_mw / 1000, costs.cluster_energy_twh, costs.cluster_capex_eur_per_kw),
    )
    breakdown = {COMPONENT + name: part for name, part in costs.cluster_breakdown().items()}
    table = pd.DataFrame({**dict(zip(COST_COLUMNS, values, strict=True)), **breakdown})
    return table[np.isfinite(table["cost"])]


def case_summary(configuration: str, year: int, costs: Costs) -> dict[str, Any]:
    """`min_cost` and `median_cost` are over cells, as on the maps; None if none can be built."""
    built = np.isfinite(costs.cell_cost)
    cost = costs.cell_cost[built]
    return {
        "configuration": configuration,
        "year": year,
        "unit": costs.unit,
        "min_cost": float(cost.min()) if cost.size else None,
        "median_cost": float(np.median(cost)) if cost.size else None,
        "min_cluster_cost": float(np.nanmin(costs.cluster_cost)) if cost.size else None,
        "capacity_gw": cost.size * costs.sites.turbine.rating_mw / 1000,
        "energy_twh": float(np.nansum(costs.cluster_energy_twh)),
    }
