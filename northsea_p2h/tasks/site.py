"""One wind farm at uniform depth, hypothetical or at a place, priced by the code of the maps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from northsea_p2h.assumptions import DEFAULT_SET, Assumptions, load_assumptions
from northsea_p2h.assumptions.overrides import assumptions_of, note_overrides, note_reference
from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.html import summary_html
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.trees import dotted
from northsea_p2h.economics.breakdown import (
    cluster_wake_loss,
    farm_capacity_factor,
    item_rows,
    production_cost,
)
from northsea_p2h.economics.sites import Sites
from northsea_p2h.scenario import Scenario, resolve_scenario
from northsea_p2h.study.siting import turbine_of
from northsea_p2h.study.uniform_sites import buildable_costs, uniform_sites

_LARGEST_MW = 1e6


@dataclass(frozen=True)
class SiteCost:
    """The cost of one wind farm with its export, as `site` returns it.

    Attributes
    ----------
    cost, unit : float, str
        The levelized cost, for each kg of hydrogen or MWh of electricity that is delivered.
    breakdown : dict
        By component, in `unit`. It adds up to `cost`.
    production, transport : float
        The wind farm's part of `cost`, as Bakker (2024) defines it, and all the rest.
    efficiency : float
        Delivered energy over gross wind energy, with hydrogen at its higher heating value.
    items : list of dict
        Each line of the bill, with its ISO 19008 code and its amounts.
    depth_m, distance_km, capacity_factor : float
        The site, as given or as read from the maps. The capacity factor is gross.
    wakes, wake_loss : str, float
        The wake model, and the share of the gross energy that wakes take.
    farm_capacity_factor : float
        Net of the wind farm's and its array's losses, before the export link or electrolyser.
    lon, lat, country, landing_point, excluded_by
        The place and the exclusions that cover it. None or empty for a hypothetical site.
    currency_per_eur : float
        What one euro buys of the currency in `unit`. Amounts named `_eur` stay in euros.
    """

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
    transport: float
    efficiency: float
    items: list[dict[str, Any]] = field(repr=False)
    depth_m: float
    distance_km: float
    capacity_factor: float
    turbine: str
    wakes: str
    wake_loss: float
    farm_capacity_factor: float
    lon: float | None = None
    lat: float | None = None
    country: str | None = None
    landing_point: str | None = None
    excluded_by: list[str] = field(default_factory=list)
    currency_per_eur: float = 1

    def _repr_html_(self) -> str:
        import pandas as pd

        facts = (
            f"{self.assumptions}, {self.prices} {self.price_year} prices. {self.capacity_gw:g} GW, "
            f"{self.depth_m:.0f} m deep and {self.distance_km:.0f} km out, at a gross capacity "
            f"factor of {self.capacity_factor:.3f}. Wakes ({self.wakes}) take {self.wake_loss:.1%}."
        )
        parts = pd.DataFrame(self.breakdown.items(), columns=["component", self.unit])
        title = f"{self.configuration}, {self.year}: {self.cost:.2f} {self.unit}"
        notes = [f"It lies in the exclusion {name}." for name in self.excluded_by]
        return summary_html(
            title, facts, {"Breakdown": parts}, notes, "`items` has the whole bill."
        )


def site(
    configuration: str | None = None,
    *,
    depth_m: float | None = None,
    distance_km: float | None = None,
    capacity_factor: float | None = None,
    lon: float | None = None,
    lat: float | None = None,
    scenario: Scenario | str | Path | None = None,
    year: int | None = None,
    assumptions: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    wakes: Literal["flat", "regional"] | None = None,
    capacity_mw: float | None = None,
    turbine: str | Path | None = None,
    hub_height_m: float | None = None,
) -> SiteCost:
    """Price one square wind farm at uniform depth, with its own export and no neighbours.

    Give a place, or else the depth, the distance and the capacity factor.

    Parameters
    ----------
    configuration : str, optional
        A supply chain, such as "hvdc". By default the one with the cheapest hydrogen here.
    depth_m, distance_km, capacity_factor : float, optional
        The water depth, the way to the landing point, and the gross capacity factor: before
        losses, and before the set's yield trend. Each takes the place of the maps' value.
    lon, lat : float, optional
        A place in degrees east and north, for which the maps give those three.
    scenario : Scenario or path, optional
        Gives the maps and the assumptions. By default the built-in data.
    year : int, optional
        By default the scenario's or the set's first.
    assumptions : str or path, optional
        A built-in set or a set's file. "north-sea-2026" has today's costs.
    overrides : mapping, optional
        Other values for assumptions, by dotted keys such as "finance.wacc".
    wakes : {"flat", "regional"}, optional
        The wake model. By default the set's.
    capacity_mw : float, optional
        The farm's size, rounded to whole turbines. By default a full cluster.
    turbine : str or path, optional
        A built-in turbine, or a power curve's file.
    hub_height_m : float, optional
        By default the turbine's own.

    Returns
    -------
    SiteCost

    Examples
    --------
    >>> found = p2h.site("hvdc", depth_m=30, distance_km=150, capacity_factor=0.55, year=2030)
    >>> round(found.cost, 1), found.unit
    (46.2, 'EUR/MWh')
    """
    numbers = {"depth_m": depth_m, "distance_km": distance_km, "capacity_factor": capacity_factor}
    _require_site(numbers, lon, lat)
    implied = {
        "wakes.model": wakes,
        "wind.turbine": turbine and str(turbine),
        "wind.hub_height_m": hub_height_m,
    }
    asked = dotted(overrides or {})
    changes = asked | {key: value for key, value in implied.items() if value is not None}
    if scenario is None and lon is None:  # this way needs no GIS library
        origin, settings = assumptions or DEFAULT_SET, None
        chosen = load_assumptions(origin, changes)
    else:
        settings = resolve_scenario(scenario, assumptions=assumptions, overrides=changes)
        origin, chosen = settings.assumptions, assumptions_of(settings)
        year = min(settings.years, default=None) if year is None else year
    model, notes = chosen.model(year), Notes()
    wanted = [configuration] if configuration else settings.configurations if settings else ()
    names = chosen.chosen_configurations(wanted)
    note_overrides(chosen, asked, names, notes)
    note_reference(chosen, origin, notes)
    turbines = None if capacity_mw is None else _turbines(capacity_mw, model, notes)
    if settings is None or lon is None or lat is None:
        assert not (depth_m is None or distance_km is None or capacity_factor is None)
        sites = uniform_sites(model, depth_m, distance_km, capacity_factor, turbines=turbines)
        return _priced(chosen, model, names, sites)

    from northsea_p2h.tasks.map_site import read_site

    place = read_site(lon, lat, settings, chosen, distance_km)
    if place.excluded_by:
        notes.warn(f"The site lies in an exclusion ({listing(place.excluded_by)}).")
    sites = uniform_sites(
        model,
        place.depth_m if depth_m is None else depth_m,
        place.distance_km,
        place.capacity_factor if capacity_factor is None else capacity_factor,
        turbines=turbines,
        weibull_k=place.weibull_k,
    )
    sites = replace(sites, clusters=replace(sites.clusters, extra=place.extra))
    return replace(
        _priced(chosen, model, names, sites),
        lon=lon,
        lat=lat,
        country=place.country,
        landing_point=place.landing_point,
        excluded_by=place.excluded_by,
    )


def _require_site(
    numbers: Mapping[str, float | None], lon: float | None, lat: float | None
) -> None:
    if (lon is None) != (lat is None):
        raise InputError("Give both the longitude and the latitude, or neither.")
    words = {"depth_m": "depth", "distance_km": "distance", "capacity_factor": "capacity factor"}
    if lon is None and (missing := [words[key] for key in words if numbers[key] is None]):
        raise InputError(
            f"The site has no {' and no '.join(missing)}. Give --depth, --distance and "
            "--capacity-factor, or --lon and --lat to read them from the maps."
        )


def _turbines(capacity_mw: float, model: YearAssumptions, notes: Notes) -> int:
    rating_mw, cluster_mw = turbine_of(model).rating_mw, model.layout.cluster_mw
    if not rating_mw / 2 < capacity_mw <= _LARGEST_MW:
        raise InputError(
            f"A capacity of {capacity_mw:g} MW can't be priced with turbines of {rating_mw:g} MW. "
            f"Give {rating_mw:g} to {_LARGEST_MW:,.0f} MW."
        )
    if capacity_mw > cluster_mw:
        notes.warn(
            f"All {capacity_mw:,g} MW share one platform and one export, where the maps allow "
            f"{cluster_mw:,g} MW. [projects] cuts so large a farm into clusters."
        )
    return round(capacity_mw / rating_mw)


def _cheapest(model: YearAssumptions, names: Sequence[str], sites: Sites) -> str:
    """Of those that make hydrogen, if any does."""
    names = model.configurations_for("hydrogen", names) or names
    if len(names) == 1:
        return names[0]
    costs = [model.price(name, sites).cluster_cost.item() for name in names]
    return names[int(np.nan_to_num(costs, nan=np.inf).argmin())]


def _priced(
    chosen: Assumptions, model: YearAssumptions, names: Sequence[str], sites: Sites
) -> SiteCost:
    configuration = _cheapest(model, names, sites)
    chain, costs = model.chain(configuration), buildable_costs(model, configuration, sites)
    return SiteCost(
        cost=costs.cluster_cost.item(),
        unit=costs.unit,
        breakdown={name: part.item() for name, part in costs.cluster_breakdown().items()},
        configuration=configuration,
        year=model.year,
        assumptions=chosen.name,
        price_year=chosen.price_year,
        prices=model.finance.prices,
        capacity_gw=sites.wind_mw.item() / 1000,
        energy_twh=costs.cluster_energy_twh.item(),
        capex_eur_per_kw=costs.cluster_capex_eur_per_kw.item(),
        array_cable_km=sites.clusters.array_cable_km.item(),
        production=production_cost(costs).item(),
        transport=(costs.cluster_cost - production_cost(costs)).item(),
        efficiency=costs.cluster_energy_twh.item() * 1e6 / costs.bill.gross_mwh.sum().item(),
        items=item_rows(costs),
        depth_m=sites.clusters.platform_depth_m.item(),
        distance_km=sites.clusters.export_km.item(),
        capacity_factor=sites.cells.capacity_factor[0].item(),
        turbine=sites.turbine.name,
        wakes="regional" if model.regional_wakes else "flat",
        wake_loss=cluster_wake_loss(chain, sites).item(),
        farm_capacity_factor=farm_capacity_factor(chain, sites).item(),
        currency_per_eur=chosen.currency.per_eur,
    )
