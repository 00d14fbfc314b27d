"""The capacity factors of real farms: built-in wind, an ideal power curve, and the set's losses."""

from collections.abc import Iterator, Mapping
from math import prod, sqrt
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import rioxarray
import shapely

from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.settings import Positive, Settings
from northsea_p2h.common.text import read_toml
from northsea_p2h.common.units import Floats
from northsea_p2h.data.builtin_layers import FOLDER
from northsea_p2h.validation.rows import Row, within
from northsea_p2h.wind import weibull
from northsea_p2h.wind.turbine import Turbine, ideal_turbine
from northsea_p2h.wind.wakes import WakeModel

_CRS = "EPSG:3035"
_MAP_HEIGHT_M = 100
_NEIGHBOUR_STEP_M = 1000
_TO_THE_METER = ("shortfall", "turbine_outages", "turbine_performance", "array_cables")
_FITTED = "The set's shortfall of 5 % is fitted to these farms, so only their spread is a test."


class MeteredFarm(Settings):
    name: str
    longitude: float
    latitude: float
    capacity_mw: Positive
    turbines: int
    rotor_m: Positive
    hub_height_m: Positive
    area_km2: Positive
    years: tuple[int, ...]
    capacity_factor: Positive
    source: str
    recalled: str = ""
    outlines: tuple[str, ...] = ()

    @property
    def turbine(self) -> Turbine:
        rating_mw = self.capacity_mw / self.turbines
        return ideal_turbine(self.name, rating_mw, self.hub_height_m, self.rotor_m, 0.45)


class MeteredFarms(Settings):
    sources: dict[str, str]
    farms: tuple[MeteredFarm, ...]
    completed: dict[int, tuple[str, ...]]


class Prediction(NamedTuple):
    gross: float
    regional_wake_loss: float


def load_farms() -> MeteredFarms:
    path = Path(__file__).with_name("farms.toml")
    return MeteredFarms.parse(read_toml(path), path)


def rows(year: YearAssumptions) -> Iterator[Row]:
    table = load_farms()
    found = predictions(table, year)
    parts = [year.parts[name] for name in _TO_THE_METER]
    kept = prod(1 - loss for part in parts for loss in (*part.loss, *part.energy_loss))
    for wakes, losses, mean_share, each_share in (
        ("flat", [year.parts["wakes"].flat_wake_loss] * len(found), 0.06, 0.20),
        ("regional", [one.regional_wake_loss for one in found], 0.04, 0.15),
    ):
        errors = []
        for farm, one, loss in zip(table.farms, found, losses, strict=True):
            net = one.gross * (1 - loss) * kept
            errors.append(100 * (net / farm.capacity_factor - 1))
            note = f"From {table.sources[farm.source]}."
            note += f" Recalled and unchecked: {farm.recalled}." if farm.recalled else ""
            case = f"{farm.name}: capacity factor, {wakes} wakes"
            yield within(each_share, case, farm.capacity_factor, net, "1", note, calibrated=True)
        mean, case = float(np.mean(errors)), f"mean error of the metered farms, {wakes} wakes"
        yield Row(case, 0, mean, "%", 100 * mean_share, _FITTED, calibrated=True)
        case = f"standard deviation of their errors, {wakes} wakes"
        yield Row(case, None, float(np.std(errors, ddof=1)), "%", 0, _FITTED)


def predictions(table: MeteredFarms, year: YearAssumptions) -> list[Prediction]:
    """Each farm's gross capacity factor, and what it loses to itself and its neighbours."""
    assert year.wakes is not None
    outlines = gpd.read_file(FOLDER / "wind_farms.gpkg").set_index("name").to_crs(_CRS)
    completed = {name: when for when, names in table.completed.items() for name in names}
    neighbours = {
        name: _spread(outlines.geometry[name], outlines.capacity_mw[name], _NEIGHBOUR_STEP_M)
        for name in completed
    }
    with rioxarray.open_rasterio(FOLDER / "wind_100m.tif") as raster:  # type: ignore[union-attr]
        wind = raster[0].load()
    found, k = [], year.wind.weibull_k
    for farm in table.farms:
        mean_m_s = wind.interp(x=farm.longitude, y=farm.latitude).item()
        mean_m_s *= year.wind.shear.factor(_MAP_HEIGHT_M, farm.hub_height_m)
        own, model = _own_turbines(farm, outlines), WakeModel(farm.turbine, year.wakes)
        x_m, y_m, mw = np.hstack([own, *_standing(farm, neighbours, completed)])
        east_km, north_km = (x_m - own[0][:, None]) / 1000, (y_m - own[1][:, None]) / 1000
        loss = model.loss(model.weight_per_km2(east_km, north_km) @ mw, mean_m_s, k).mean()
        found.append(Prediction(weibull.capacity_factor(model.turbine, mean_m_s, k).item(), loss))
    return found


def _own_turbines(farm: MeteredFarm, outlines: gpd.GeoDataFrame) -> Floats:
    """A farm fills its built-in outline, the hull of several, or else a square of its area."""
    if len(farm.outlines) == 1:  # It may be only a part of the farm, and knows its own capacity.
        shape, mw = outlines.loc[farm.outlines[0], ["geometry", "capacity_mw"]]
    elif farm.outlines:
        shape, mw = outlines.loc[list(farm.outlines)].union_all().convex_hull, farm.capacity_mw
    else:
        (centre,) = gpd.points_from_xy([farm.longitude], [farm.latitude], crs=4326).to_crs(_CRS)
        shape, mw = centre.buffer(500 * sqrt(farm.area_km2), cap_style="square"), farm.capacity_mw
    return _spread(shape, mw, sqrt(shape.area * farm.turbine.rating_mw / mw))


def _standing(
    farm: MeteredFarm, neighbours: Mapping[str, Floats], completed: Mapping[str, int]
) -> Iterator[Floats]:
    """The other farms, each with the mean of its capacity over the metered years."""
    for name, points in neighbours.items():
        share = np.mean(np.clip(np.array(farm.years) - completed[name] + 0.5, 0, 1))
        if share and name not in farm.outlines:
            yield points * [[1], [1], [share]]


def _spread(shape: shapely.Geometry, mw: float, step_m: float) -> Floats:
    """The x, y and MW of the points of a square lattice that share a capacity evenly."""
    west, south, east, north = shape.bounds
    x_m, y_m = np.meshgrid(_centred(west, east, step_m), _centred(south, north, step_m))
    inside = shapely.contains_xy(shape, x_m, y_m)
    return np.array([x_m[inside], y_m[inside], np.full(inside.sum(), mw / inside.sum())])


def _centred(low: float, high: float, step: float) -> Floats:
    count = max(1, round((high - low) / step))
    return (low + high) / 2 + step * (np.arange(count) - (count - 1) / 2)
