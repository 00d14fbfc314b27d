"""All of a scenario's layers on one grid."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.data.builtin_layers import builtin_layer, is_builtin
from northsea_p2h.data.gis.places import read_places
from northsea_p2h.scenario import LIMITS, Scenario
from northsea_p2h.scenario.layers import (
    BUILTIN_VECTORS,
    Bathymetry,
    Exclusion,
    Layer,
    Places,
    StudyArea,
    Wind,
)
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.faults import OnError, reading
from northsea_p2h.sea.grid import Grid
from northsea_p2h.wind.weibull import Resource

ROUTE_WEIGHT = "route_weight"
WIND_FARMS = "wind_farms"
PLACES_MARGIN_DEG = 12
_MOST_FROM_COAST_KM, _MOST_FROM_AREA_KM = 25, 500
_FEW_PLACES = 30
"""A longer list has river ports and oil terminals too."""


@dataclass(frozen=True)
class InputMap:
    """A further input map. Parts find its value at each platform in `Clusters.extra`."""

    values: Floats
    long_name: str
    units: str


@dataclass(frozen=True)
class Sea:
    area: Area
    depth_m: Floats
    wind: Resource
    excluded: Mapping[str, Mask]
    landing_points: gpd.GeoDataFrame
    fields: Mapping[str, InputMap] = field(default_factory=dict)

    @property
    def grid(self) -> Grid:
        return self.area.grid

    @cached_property
    def has_data(self) -> Mask:
        return self.area.inside & np.isfinite(self.depth_m + self.wind.capacity_factor)

    @cached_property
    def eligible(self) -> Mask:
        return np.logical_and.reduce([self.has_data, *(~mask for mask in self.excluded.values())])

    def without(self, names: Collection[str]) -> "Sea":
        """With these exclusions lifted."""
        return replace(self, excluded={n: m for n, m in self.excluded.items() if n not in names})

    def require_room(self) -> None:
        if self.eligible.any():
            return
        if not self.has_data.any():
            raise InputError("No cell has both wind and depth. Run `data check` on the scenario.")
        name = max(self.excluded, key=lambda name: self.area.share(self.excluded[name]))
        remedy = "Loosen it, or leave it out with --exclusions."
        if name in LIMITS:
            remedy = "Loosen it under [limits]." + " min_shore_km = 0 lifts it." * ("shore" in name)
        raise InputError(
            f"The exclusions leave no room for a turbine. '{name}' takes the most, "
            f"{self.area.share(self.excluded[name]) * 100:.0f} % of the study area. {remedy}"
        )


def places_near(
    layer: Places, name: str, area: Area, notes: Notes, on_error: OnError = "raise"
) -> gpd.GeoDataFrame:
    """Landing points or ports in and around the study area."""
    places = gpd.GeoDataFrame({"name": [], "country": []}, geometry=[], crs=area.grid.crs)
    with reading(name, layer, notes, on_error=on_error) as about:
        places = read_places(layer, area.grid.crs, about, area.grid.window_deg(PLACES_MARGIN_DEG))
        about.facts["range"] = listing(sorted(set(places["country"])), 12)
        if not is_builtin(layer):
            _warn_of_odd_places(places, area, about)
    return places


def _warn_of_odd_places(places: gpd.GeoDataFrame, area: Area, notes: Notes) -> None:
    """A lost minus sign puts a port out at sea, where it shortens every route."""
    if (apart_km := places.distance(area.outline).min() / 1000) > _MOST_FROM_AREA_KM:
        notes.warn(f"The nearest is {apart_km:,.0f} km from the study area. Check the positions.")
    land = area.all_land
    if land.is_empty:
        return
    adrift = places[places.distance(land.boundary) > 1000 * _MOST_FROM_COAST_KM]
    dry, few = adrift.within(land), len(places) <= _FEW_PLACES
    known = area.outline.union(land.convex_hull) if few else area.outline
    for odd, where in ((adrift.within(known) & ~dry, "at sea"), (dry & few, "inland")):
        if odd.any():
            notes.warn(
                f"Over {_MOST_FROM_COAST_KM} km from the coast, {where}, and used as given: "
                f"{listing(adrift['name'][odd], 5)}. Check the signs and the order of the position."
            )


def with_builtin_layers(scenario: Scenario) -> Scenario:
    """The scenario with every layer that it leaves out taken from the built-in data."""
    defaults = {
        "study_area": builtin_layer(
            StudyArea, BUILTIN_VECTORS["study_area"], country_field="country"
        ),
        "land": builtin_layer(Layer, BUILTIN_VECTORS["land"]),
        "landing_points": builtin_layer(Places, BUILTIN_VECTORS["landing_points"]),
    }
    layers: dict[str, Any] = {
        key: _credited(getattr(scenario, key) or layer, layer) for key, layer in defaults.items()
    }
    farms = builtin_layer(Exclusion, BUILTIN_VECTORS[WIND_FARMS])
    exclusions = {
        name: tuple(_credited(layer, farms) for layer in files)
        for name, files in (scenario.exclusions or {}).items()
    }
    keep = scenario.keep_builtin_exclusions
    if keep or (keep is None and scenario.exclusions is None):
        name = next((name for name in exclusions if name.lower() == WIND_FARMS), WIND_FARMS)
        if not any(map(is_builtin, exclusions.get(name, ()))):
            exclusions[name] = (*exclusions.get(name, ()), farms)
    return scenario.changed(
        wind=scenario.wind or builtin_layer(Wind, "wind_100m.tif", height_m=100),
        bathymetry=scenario.bathymetry or builtin_layer(Bathymetry, "depth.tif", positive="up"),
        exclusions=exclusions,
        **layers,
    )


def _credited(layer: Layer, builtin: Layer) -> Layer:
    """A built-in layer that the scenario only filters keeps its licence and credit."""
    source = builtin.model_dump(include={"licence", "credit"})
    return layer.model_copy(update=source) if layer.path == builtin.path else layer
