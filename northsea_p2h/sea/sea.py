"""All of a scenario's layers on one grid."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import geopandas as gpd
import numpy as np
import pyogrio

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.progress import task
from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.data.builtin_layers import builtin_layer, is_builtin
from northsea_p2h.data.gis.places import read_places
from northsea_p2h.scenario import LIMITS, Scenario
from northsea_p2h.scenario.layers import Bathymetry, Exclusion, Layer, Places, StudyArea, Wind
from northsea_p2h.sea import exclusions, mosaics
from northsea_p2h.sea.area import Area, read_area
from northsea_p2h.sea.faults import reading
from northsea_p2h.sea.grid import Grid
from northsea_p2h.wind.shear import Shear
from northsea_p2h.wind.turbine import Turbine
from northsea_p2h.wind.weibull import Resource

ROUTE_WEIGHT = "route_weight"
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
        is_limit = name in LIMITS
        raise InputError(
            f"The exclusions leave no room for a turbine. '{name}' takes the most, "
            f"{self.area.share(self.excluded[name]) * 100:.0f} % of the study area. Loosen it"
            + (" under [limits]." if is_limit else ", or leave it out with --exclusions.")
        )


@dataclass(frozen=True)
class Surveyor:
    """What the assumptions decide about the grid and the wind."""

    turbine: Turbine
    shear: Shear
    weibull_k: float
    cell_m: float
    scheduler: str | None = None

    def read(self, scenario: Scenario, notes: Notes) -> Sea:
        scenario = with_builtin_layers(scenario)
        assert scenario.study_area and scenario.land and scenario.landing_points
        layers = scenario.exclusions or {}
        applied = [name for name in scenario.applied(list(layers)) if name in layers]
        for name in set(scenario.routes.penalties) - set(layers):
            raise InputError(f"routes.penalties: no exclusion '{name}'. {suggest(name, layers)}")
        needed = [name for name in layers if name in applied or name in scenario.routes.penalties]
        with task("Reading layers", 3 + len(needed)) as advance:
            area = read_area(scenario.study_area, scenario.land, scenario.grid, self.cell_m, notes)
            landing_points = places_near(scenario.landing_points, "landing_points", area, notes)
            advance(1)
            depth_m = mosaics.depth_m(scenario.bathymetry, area, notes)
            advance(1)
            mapper = mosaics.WindMapper(area, self.turbine, self.shear, self.scheduler)
            wind = mapper.mosaic(scenario.wind, self.weibull_k, notes)
            advance(1)
            masks = {}
            for name in needed:
                # In another sea, the North Sea's wind farms rightly take nothing.
                files = [f for f in layers[name] if not is_builtin(f) or _reaches(f, area)]
                masks[name] = exclusions.excluded(name, files, area, notes)
                advance(1)
        excluded = {name: masks[name] for name in applied}
        excluded |= exclusions.beyond_limits(scenario.limits, area, depth_m)
        extra = {}
        if weights := [np.where(masks[n], w, 1) for n, w in scenario.routes.penalties.items()]:
            weight = np.max(weights, axis=0).astype(np.float32)
            extra[ROUTE_WEIGHT] = InputMap(weight, "Weight of a km of route", "1")
        return Sea(area, depth_m, wind, excluded, landing_points, extra)


def places_near(layer: Places, name: str, area: Area, notes: Notes) -> gpd.GeoDataFrame:
    """Landing points or ports in and around the study area."""
    places = gpd.GeoDataFrame({"name": [], "country": []}, geometry=[], crs=area.grid.crs)
    with reading(name, layer, notes) as about:
        places = read_places(layer, area.grid.crs, about, area.grid.window_deg(PLACES_MARGIN_DEG))
        about.facts["range"] = listing(sorted(set(places["country"])), 12)
        if not is_builtin(layer):
            _warn_of_odd_places(places, area, about)
    return places


def _warn_of_odd_places(places: gpd.GeoDataFrame, area: Area, notes: Notes) -> None:
    """A lost minus sign puts a port out at sea, where it shortens every route."""
    if (apart_km := places.distance(area.outline).min() / 1000) > _MOST_FROM_AREA_KM:
        notes.warn(f"The nearest is {apart_km:,.0f} km from the study area. Check the positions.")
    land = area.land.union_all()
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
        "study_area": builtin_layer(StudyArea, "study_area.gpkg", country_field="country"),
        "land": builtin_layer(Layer, "land.gpkg"),
        "landing_points": builtin_layer(Places, "landing_points.csv"),
        "wind": (builtin_layer(Wind, "wind_100m.tif", height_m=100),),
        "bathymetry": (builtin_layer(Bathymetry, "depth.tif", positive="up"),),
        "exclusions": {"wind_farms": (builtin_layer(Exclusion, "wind_farms.gpkg"),)},
    }
    missing = {
        key: layer for key, layer in defaults.items() if getattr(scenario, key) in (None, ())
    }
    return scenario.changed(**missing)


def _reaches(layer: Layer, area: Area) -> bool:
    """Whether a built-in vector layer has anything near the study area."""
    return bool(pyogrio.read_bounds(layer.path, bbox=area.grid.window_deg())[0].size)
