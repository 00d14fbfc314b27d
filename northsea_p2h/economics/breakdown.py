"""A bill as a cost engineer reads it."""

from typing import Any

from northsea_p2h.common.units import Floats
from northsea_p2h.economics.pricing import Costs

PRODUCTION = ("wind", "collection")
"""Bakker (2024) calls the wind farm up to its substation production, and all the rest transport."""


def production_cost(costs: Costs, per_cell: bool = False) -> Floats:
    parts = costs.cell_breakdown("category") if per_cell else costs.cluster_breakdown("category")
    whole = costs.cell_cost if per_cell else costs.cluster_cost
    return sum((parts[name] for name in PRODUCTION if name in parts), start=whole * 0)


def item_rows(costs: Costs) -> list[dict[str, Any]]:
    """The lines of one cluster's bill that cost anything."""
    output = costs.cluster_output
    lines = [
        (item, costs.levelize(costs.per_cluster(item, eur), output).item())
        for item, eur in costs.lines
    ]
    columns = (
        "investment_eur",
        "decommissioning_eur",
        "maintenance_eur_per_year",
        "running_eur_per_year",
    )
    return [
        {
            "iso_19008": item.iso_code,
            "category": item.category,
            "component": item.component,
            "item": item.name,
            "life_years": item.life_years,
            **{column: costs.per_cluster(item, getattr(item, column)).item() for column in columns},
            "cost": cost,
            "unit": costs.unit,
        }
        for item, cost in lines
        if cost
    ]
