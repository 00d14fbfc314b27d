"""From a scenario's files to a sea."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import geopandas as gpd
import numpy as np
import pyogrio
import shapely

from northsea_p2h.common.cache import Arrays
from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.parallel import importing_meanwhile
from northsea_p2h.common.progress import track
from northsea_p2h.common.units import Mask
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.scenario import Scenario
from northsea_p2h.scenario.layers import Exclusion, Layer, Places
from northsea_p2h.sea import exclusions
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.borders import read_area, share_outside_north_sea
from northsea_p2h.sea.cache import Reading, SilentNotes, read_all, read_one
from northsea_p2h.sea.depth import depth_m
from northsea_p2h.sea.faults import ERROR, OnError
from northsea_p2h.sea.sea import (
    ROUTE_WEIGHT,
    WIND_FARMS,
    InputMap,
    Sea,
    places_near,
    with_builtin_layers,
)
from northsea_p2h.sea.size import require_memory
from northsea_p2h.sea.wind import WindMapper
from northsea_p2h.wind.shear import Shear
from northsea_p2h.wind.turbine import Turbine
from northsea_p2h.wind.weibull import Resource


@dataclass(frozen=True)
class SeaSettings:
    """What the assumptions decide about a sea."""

    turbine: Turbine
    shear: Shear
    weibull_k: float
    cell_m: float
    min_shore_km: float = 0
    """Unless the scenario's `[limits]` has its own."""
    cases: int = 1
    """How many pairs of configuration and year will be priced, for the estimate of memory."""


def read_sea(
    scenario: Scenario,
    settings: SeaSettings,
    notes: Notes,
    on_error: OnError = "raise",
    needed_later: Sequence[str] = (),
) -> Sea:
    """Every layer on one grid. A faulty study area raises in any case: it leaves no grid.

    The modules `needed_later` are imported beside the study area, which keeps only one core busy.
    """
    whole = with_builtin_layers(scenario)
    assert whole.landing_points and whole.exclusions is not None
    layers, penalties = whole.exclusions, whole.routes.penalties
    applied = [name for name in whole.applied(list(layers)) if name in layers]
    for name in set(penalties) - set(layers):
        raise InputError(f"routes.penalties: no exclusion '{name}'. {suggest(name, layers)}")
    needed = [name for name in layers if name in applied or name in penalties]

    with importing_meanwhile(needed_later):
        area = _area(whole, settings, notes, on_error)
    readings = [
        _landing_points(whole.landing_points, area, on_error),
        _depth(whole, area, on_error),
        _wind(whole, settings, area, on_error),
        *(_exclusion(name, layers[name], area, on_error) for name in needed),
        _survey(whole, settings, area),
    ]
    found = track(read_all(readings, notes), "Reading layers", len(readings))
    places, depth, wind, *taken, survey = found
    masks = {name: arrays["mask"] for name, arrays in zip(needed, taken, strict=True)}
    outside_share = float(survey.pop("outside_north_sea"))

    is_elsewhere = [n for n in applied if outside_share > 0.9 and all(map(is_builtin, layers[n]))]
    excluded = {name: masks[name] for name in applied if name not in is_elsewhere}
    excluded |= exclusions.depth_limit(whole.limits, area, depth["depth_m"]) | survey
    points = gpd.GeoDataFrame(
        {name: places[name].tolist() for name in ("name", "country")},
        geometry=shapely.points(places["points_m"]),
        crs=area.grid.crs,
    )
    fields = _route_weight(masks, penalties)
    sea = Sea(area, depth["depth_m"], Resource(**wind), excluded, points, fields)
    _note_gaps(sea, notes)
    _check_landing_points(whole, sea, outside_share, notes, on_error)
    _warn_of_builtin_layers(whole, sea, settings.turbine, notes)
    return sea


def _area(scenario: Scenario, settings: SeaSettings, notes: Notes, on_error: OnError) -> Area:
    sea, land, grid = scenario.study_area, scenario.land, scenario.grid
    assert sea and land

    def read(notes: Notes) -> Arrays:
        choices = scenario.countries, settings.cases, on_error
        return read_area(sea, land, grid, settings.cell_m, notes, *choices).to_arrays()

    chosen = grid.crs, grid.bounds, settings.cell_m, scenario.countries
    area = Area.from_arrays(read_one(Reading([sea, land], ("area", *chosen), read), notes))
    require_memory(area.grid, area.borders.area.sum(), settings.cases)
    return area


def _landing_points(layer: Places, area: Area, on_error: OnError) -> Reading:
    def read(notes: Notes) -> Arrays:
        places = places_near(layer, "landing_points", area, notes, on_error)
        words = {name: places[name].to_numpy(str) for name in ("name", "country")}
        return {**words, "points_m": shapely.get_coordinates(places.geometry.to_numpy())}

    return Reading([layer], ("landing points", area.key), read)


def _depth(scenario: Scenario, area: Area, on_error: OnError) -> Reading:
    def read(notes: Notes) -> Arrays:
        return {"depth_m": depth_m(scenario.bathymetry, area, notes, on_error)}

    return Reading(scenario.bathymetry, ("depth", area.key), read)


def _wind(scenario: Scenario, settings: SeaSettings, area: Area, on_error: OnError) -> Reading:
    chosen = settings.turbine, settings.shear, settings.weibull_k

    def read(notes: Notes) -> Arrays:
        return asdict(WindMapper(area, *chosen).mosaic(scenario.wind, notes, on_error))

    return Reading(scenario.wind, ("wind", area.key, *chosen), read)


def _exclusion(name: str, layers: Sequence[Exclusion], area: Area, on_error: OnError) -> Reading:
    def read(notes: Notes) -> Arrays:
        # In another sea, the North Sea's wind farms rightly take nothing.
        files = [layer for layer in layers if not is_builtin(layer) or _reaches(layer, area)]
        return {"mask": exclusions.excluded(name, files, area, notes, on_error)}

    return Reading(layers, ("exclusion", name, area.key), read)


def _survey(scenario: Scenario, settings: SeaSettings, area: Area) -> Reading:
    """What follows from the study area alone: the shore limit, and whether it is the North Sea."""
    limits = scenario.limits
    least_km = settings.min_shore_km if limits.min_shore_km is None else limits.min_shore_km
    if limits.max_shore_km and least_km >= limits.max_shore_km:
        raise InputError(
            f"limits.max_shore_km = {limits.max_shore_km:g} leaves nothing, since the assumptions "
            f"keep turbines {least_km:g} km from land. Set limits.min_shore_km too."
        )

    def read(_: Notes) -> Arrays:
        limit = exclusions.shore_limit(least_km, limits.max_shore_km, area)
        return {"outside_north_sea": share_outside_north_sea(area), **limit}

    return Reading([], ("survey", area.key, least_km, limits.max_shore_km), read)


def _reaches(layer: Layer, area: Area) -> bool:
    """Whether a built-in vector layer has anything near the study area."""
    return bool(pyogrio.read_bounds(layer.path, bbox=area.grid.window_deg())[0].size)


def _route_weight(masks: Mapping[str, Mask], penalties: Mapping[str, float]) -> dict[str, InputMap]:
    if not penalties:
        return {}
    weight = np.max([np.where(masks[name], each, 1) for name, each in penalties.items()], axis=0)
    return {ROUTE_WEIGHT: InputMap(weight.astype(np.float32), "Weight of a km of route", "1")}


def _note_gaps(sea: Sea, notes: Notes) -> None:
    """Most gaps lie along the coast, and matter only where the shore limit allows turbines."""
    is_barred = sea.excluded.get("shore_limit", np.False_)
    for what, values in (("depth", sea.depth_m), ("wind", sea.wind.capacity_factor)):
        gaps = np.isnan(values)
        if 0 < (share := sea.area.share(gaps)) < 1:  # with no value at all, a layer has its error
            tell = notes.warn if sea.area.share(gaps & ~is_barred) >= 0.005 else notes.remark
            tell(
                f"{share * 100:.2f} % of the study area has no {what}, and nothing is built there."
            )


def _check_landing_points(
    scenario: Scenario, sea: Sea, outside_share: float, notes: Notes, on_error: OnError
) -> None:
    assert scenario.landing_points
    if sea.landing_points.empty:  # their fault is on record
        return
    if is_builtin(scenario.landing_points) and outside_share > 0.1:
        notes.warn(
            f"{outside_share * 100:.0f} % of the study area lies outside the North Sea, but all "
            "exports go to the built-in landing points, around the North Sea. Routes are too long "
            "and costs too high. Give your own under [landing_points]."
        )
    served = set(sea.landing_points["country"])
    with_sea = [sea.area.countries[i] for i in np.unique(sea.area.country[sea.area.inside])]
    if scenario.routes.land_at_home and (without := [c for c in with_sea if c not in served]):
        notes.facts[ERROR] = (
            f"routes.land_at_home: there is no landing point in {listing(without)}, only in "
            f"{listing(sorted(served))}. Add one under [landing_points], with its country_field, "
            "or leave that sea out with `countries`."
        )
        if on_error == "raise":
            raise InputError(notes.facts[ERROR])


def _warn_of_builtin_layers(scenario: Scenario, sea: Sea, turbine: Turbine, notes: Notes) -> None:
    """One warning for all that the built-in data lacks, or that the scenario dropped of it."""
    coarse = [n for n in ("wind", "bathymetry") if all(map(is_builtin, getattr(scenario, n)))]
    faults = [f"coarse {' and '.join(coarse)}"] if coarse else []
    layers = [layer for layers in (scenario.exclusions or {}).values() for layer in layers]
    if layers and scenario.study_area and all(map(is_builtin, [scenario.study_area, *layers])):
        faults.append("no nature, shipping or fishing areas")
    sentences = []
    if faults:
        sentences.append(
            f"The built-in data is for a first look: it has {', and '.join(faults)}. "
            "`northsea-p2h data fetch` gets better layers."
        )
    if cells := _cells_in_dropped_farms(scenario, sea):
        sentences.append(
            f"The scenario's exclusions replace the built-in one, so "
            f"{cells * turbine.rating_mw / 1000:.3g} GW stand in existing wind farms. Set "
            "keep_builtin_exclusions = true to keep both, or false if that is meant."
        )
    if sentences:
        notes.warn(" ".join(sentences))


def _cells_in_dropped_farms(scenario: Scenario, sea: Sea) -> int:
    """None where the user has chosen, or has a layer of wind farms under any name."""
    own = scenario.exclusions or {}
    has_chosen = scenario.keep_builtin_exclusions is not None or WIND_FARMS in own
    if has_chosen or not own or scenario.apply_exclusions != ("all",):
        return 0
    builtin = (with_builtin_layers(Scenario()).exclusions or {})[WIND_FARMS]
    reading = _exclusion(WIND_FARMS, builtin, sea.area, "record")
    farms = read_one(reading, SilentNotes())["mask"]
    best = max(np.count_nonzero(farms & sea.excluded[name]) for name in own)
    return 0 if best > 0.8 * farms.sum() else int(np.count_nonzero(farms & sea.eligible))
