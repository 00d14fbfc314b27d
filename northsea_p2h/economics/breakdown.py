"""A bill as a cost engineer reads it."""

from itertools import takewhile
from math import prod
from typing import Any

import numpy as np

from northsea_p2h.common.units import HOURS_PER_YEAR, Floats
from northsea_p2h.economics.links import CheapestLink
from northsea_p2h.economics.parts.base import Chain, Part
from northsea_p2h.economics.pricing import Costs, stages
from northsea_p2h.economics.sites import Sites

PRODUCTION = ("wind", "collection")
"""Bakker (2024) calls the wind farm up to its substation production, and all the rest transport."""


def production_cost(costs: Costs, per_cell: bool = False) -> Floats:
    parts = costs.cell_breakdown("category") if per_cell else costs.cluster_breakdown("category")
    whole = costs.cell_cost if per_cell else costs.cluster_cost
    return sum((parts[name] for name in PRODUCTION if name in parts), start=whole * 0)


def cluster_wake_loss(chain: Chain, sites: Sites) -> Floats:
    """The share of each cluster's gross energy that wakes take, be they regional or flat."""
    cells = sites.cells
    if cells.wake_loss is None:
        return np.full(sites.wind_mw.shape, 1 - prod(1 - part.flat_wake_loss for part in chain))
    return sites.total(cells.capacity_factor * cells.wake_loss) / sites.total(cells.capacity_factor)


def farm_capacity_factor(chain: Chain, sites: Sites) -> Floats:
    """Net of all losses before the first platform, export link or electrolyser."""
    farm = takewhile(_is_of_farm, chain.parts[: chain.electrolyser_position])
    end = stages(chain.with_parts(farm), sites)[-1]
    return sites.total(end.gross_mwh) * end.flow.per_gross_mwh / (sites.wind_mw * HOURS_PER_YEAR)


def _is_of_farm(part: Part) -> bool:
    return part.category in PRODUCTION and not isinstance(part, CheapestLink)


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
