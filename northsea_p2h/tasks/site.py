"""Hypothetical sites: full clusters at uniform depth, priced by the same code as the map."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from northsea_p2h.assumptions import DEFAULT_SET, load_assumptions
from northsea_p2h.assumptions.overrides import note_overrides, note_reference
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.trees import dotted
from northsea_p2h.economics.breakdown import item_rows, production_cost
from northsea_p2h.study.uniform_sites import site_costs


@dataclass(frozen=True)
class SiteCost:
    """One full cluster. `breakdown` is by component, in `unit`, and adds up to `cost`."""

    cost: float
    unit: str
    breakdown: dict[str, float]
    configuration: str
    year: int
    assumptions: str
    price_year: int
    prices: str
    capacity_gw: float
    energy_twh: float
    capex_eur_per_kw: float
    array_cable_km: float
    production: float
    """The part of `cost` that the wind farm makes up, as Bakker (2024) defines it."""
    transport: float
    """The rest: conversion, export and storage."""
    efficiency: float
    """Delivered energy over gross wind energy, with hydrogen at its HHV."""
    items: list[dict[str, Any]] = field(repr=False)
    """Each line of the bill, with its ISO 19008 code and its amounts."""


def site(
    configuration: str,
    *,
    depth_m: float,
    distance_km: float,
    capacity_factor: float,
    year: int | None = None,
    assumptions: str | Path = DEFAULT_SET,
    overrides: Mapping[str, Any] | None = None,
) -> SiteCost:
    """The levelized cost of a full cluster at uniform depth.

    `capacity_factor` is gross: before losses, and before the set's yield trend. `year` is by
    default the set's first. `overrides` takes dotted keys such as `finance.wacc`.
    """
    chosen = load_assumptions(assumptions, overrides)
    chosen.chosen_configurations([configuration])
    note_overrides(chosen, dotted(overrides or {}), [configuration], Notes())
    note_reference(chosen, assumptions, Notes())
    model = chosen.model(year)
    costs = site_costs(model, configuration, depth_m, distance_km, capacity_factor)
    return SiteCost(
        cost=costs.cluster_cost.item(),
        unit=costs.unit,
        breakdown={name: part.item() for name, part in costs.cluster_breakdown().items()},
        configuration=configuration,
        year=model.year,
        assumptions=chosen.name,
        price_year=chosen.price_year,
        prices=model.finance.prices,
        capacity_gw=costs.sites.wind_mw.item() / 1000,
        energy_twh=costs.cluster_energy_twh.item(),
        capex_eur_per_kw=costs.cluster_capex_eur_per_kw.item(),
        array_cable_km=costs.sites.clusters.array_cable_km.item(),
        production=production_cost(costs).item(),
        transport=(costs.cluster_cost - production_cost(costs)).item(),
        efficiency=costs.cluster_energy_twh.item() * 1e6 / costs.bill.gross_mwh.sum().item(),
        items=item_rows(costs),
    )
