"""What a run keeps of one configuration in one year."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.economics.pricing import Costs
from northsea_p2h.study.build_out.build_out import BuildOut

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
    floating: Mask | None
    """The cells whose turbines float, if the chain prices foundations."""

    @classmethod
    def of(
        cls, configuration: str, year: int, costs: Costs, build_out: BuildOut | None = None
    ) -> "CaseResult":
        table = cost_table(configuration, year, costs)
        summary = case_summary(configuration, year, costs)
        if build_out:
            table = table.join(build_out.state(year).columns).join(_routes(build_out, year))
            summary |= built_summary(configuration, year, costs, build_out)
        cells = costs.cell_cost.astype(np.float32), costs.cell_output.astype(np.float32)
        return cls(*cells, table, summary, costs.bill.floating)


@dataclass(frozen=True)
class CaseTotals:
    """What supply curves need of a case, without the many arrays of its bill."""

    cell_output: Floats
    cell_eur_per_year: Floats
    cluster_cost: Floats
    unit: str
    clusters: pd.DataFrame

    @classmethod
    def of(cls, configuration: str, year: int, costs: Costs) -> "CaseTotals":
        table = cost_table(configuration, year, costs, parts=False)
        return cls(
            costs.cell_output, costs.cell_eur_per_year, costs.cluster_cost, costs.unit, table
        )


def cost_table(configuration: str, year: int, costs: Costs, parts: bool = True) -> pd.DataFrame:
    """A row for each cluster where the configuration can be built.

    Without `parts` it lacks the investment and the components, which take most of the time.
    """
    wind_mw = costs.sites.wind_mw
    values = (
        *(configuration, year, np.arange(wind_mw.size), costs.cluster_cost, costs.unit),
        *(wind_mw / 1000, costs.cluster_energy_twh),
    )
    columns = dict(zip(COST_COLUMNS[:-1], values, strict=True))
    if parts:
        columns[COST_COLUMNS[-1]] = costs.cluster_capex_eur_per_kw
        columns |= {COMPONENT + name: part for name, part in costs.cluster_breakdown().items()}
    table = pd.DataFrame(columns)
    return table[np.isfinite(table["cost"])]


def _routes(build_out: BuildOut, year: int) -> pd.DataFrame:
    """Where a cluster finds room differs by year, and the layers hold only the last year's."""
    exports = build_out.state(year).exports
    points = build_out.sea.landing_points.iloc[exports.landing]
    return pd.DataFrame(
        {
            "distance_km": exports.km,
            "landing_point": points["name"].to_numpy(),
            "landing_country": points["country"].to_numpy(),
        }
    )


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


def built_summary(
    configuration: str, year: int, costs: Costs, build_out: BuildOut
) -> dict[str, Any]:
    """The potential is the supply curve's length: cells that are not built don't add up to it."""
    summary: dict[str, Any] = {}
    for prefix, limited in (("", True), ("unlimited_", False)):
        order = build_out.order(configuration, year, limited)
        summary[f"{prefix}capacity_gw"] = float(order.capacity_gw.sum())
        summary[f"{prefix}energy_twh"] = float(order.net_twh.sum())
    return summary | built_figures(costs, build_out.state(year).built)


def built_figures(costs: Costs, stands: Mask) -> dict[str, Any]:
    """Over the clusters that stand, and that the chain can serve."""
    built = stands & np.isfinite(costs.cluster_cost)
    twh, cost = costs.cluster_energy_twh[built], costs.cluster_cost[built]
    return {
        "built_gw": float(costs.sites.wind_mw[built].sum() / 1000),
        "built_twh": float(twh.sum()),
        "built_mean_cost": float(cost @ twh / twh.sum()) if built.any() else None,
    }
