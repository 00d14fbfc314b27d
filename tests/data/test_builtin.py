"""The built-in files themselves, against facts from outside and against finer data."""

import tomllib
from importlib.resources import files
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rioxarray
import shapely
import xarray as xr
from pyproj import Transformer
from rasterio.features import rasterize
from rasterio.transform import from_origin, xy
from scipy.ndimage import distance_transform_edt

BUILTIN = Path(str(files("northsea_p2h.data") / "builtin"))
COUNTRIES = {
    "GB": "United Kingdom",
    "NO": "Norway",
    "DK": "Denmark",
    "DE": "Germany",
    "NL": "Netherlands",
    "BE": "Belgium",
    "FR": "France",
}
CELL_M = 1291.0
GRID = {"out_shape": (1000, 900), "transform": from_origin(3.3e6, 4.35e6, CELL_M, CELL_M)}


def sample(path, longitude, latitude):
    """Bilinear values from those of the four neighbours that have one."""
    with rioxarray.open_rasterio(path, masked=True) as raster:
        field = raster[0].rio.clip_box(-6, 49, 12, 64).load()
    at = {"x": xr.DataArray(longitude), "y": xr.DataArray(latitude)}
    return (field.fillna(0).interp(at) / field.notnull().astype(float).interp(at)).values


def country_cells(shapes):
    """Each cell's country, counted from 1, given a GeoSeries indexed by ISO code."""
    numbers = [list(COUNTRIES).index(code) + 1 for code in shapes.index]
    return rasterize(zip(shapes.to_crs(3035), numbers, strict=True), **GRID)


@pytest.fixture(scope="module")
def waters():
    return gpd.read_file(BUILTIN / "study_area.gpkg").set_index("country").geometry


@pytest.fixture(scope="module")
def land():
    return gpd.read_file(BUILTIN / "land.gpkg").geometry


@pytest.fixture(scope="module")
def cells(waters, land):
    """The centres of the study area's cells, and whether each is over 22 km from land."""
    rows, columns = np.nonzero(country_cells(waters))
    to_degrees = Transformer.from_crs(3035, 4326, always_xy=True)
    longitude, latitude = to_degrees.transform(*xy(GRID["transform"], rows, columns))
    shore_m = distance_transform_edt(rasterize(land.to_crs(3035), **GRID) == 0) * CELL_M
    return longitude, latitude, shore_m[rows, columns] > 22e3


def test_the_set_is_under_5_mb():
    assert sum(path.stat().st_size for path in BUILTIN.rglob("*") if path.is_file()) < 5e6


def test_every_file_has_a_source_and_a_notice():
    sources = tomllib.loads((BUILTIN / "sources.toml").read_text(encoding="utf-8"))
    notices = (BUILTIN / "LICENSES.md").read_text(encoding="utf-8")
    data = [p for p in BUILTIN.rglob("*") if p.suffix in {".tif", ".gpkg", ".nc", ".csv"}]
    assert set(sources) == {path.relative_to(BUILTIN).as_posix() for path in data}
    for name, source in sources.items():
        assert all(source[key] for key in ("title", "licence", "credit", "method"))
        assert f"`{name.split('/')[0]}" in notices


@pytest.mark.parametrize("name", ["land", "study_area", "wind_farms"])
def test_outlines_are_valid_polygons_in_degrees_and_when_projected(name):
    layer = gpd.read_file(BUILTIN / f"{name}.gpkg")
    assert layer.crs == "EPSG:4326"
    assert set(layer.geom_type) <= {"Polygon", "MultiPolygon"}
    assert layer.is_valid.all()
    assert layer.to_crs(3035).is_valid.all()


@pytest.mark.parametrize(
    ("longitude", "latitude", "shallowest_m", "deepest_m"),
    [
        pytest.param(2.0, 54.75, 15, 36, id="Dogger Bank"),
        pytest.param(3.22, 56.55, 65, 80, id="Ekofisk"),
        pytest.param(3.73, 60.65, 280, 340, id="Troll A"),
        pytest.param(6.59, 54.01, 26, 33, id="FINO1"),
    ],
)
def test_depth_at_known_places(longitude, latitude, shallowest_m, deepest_m):
    assert shallowest_m < -sample(BUILTIN / "depth.tif", longitude, latitude) < deepest_m


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [
        pytest.param(5.6, 52.5, id="Flevoland"),
        pytest.param(5.3, 52.8, id="IJsselmeer"),
        pytest.param(5.2, 52.55, id="Markermeer"),
        pytest.param(3.9, 51.6, id="Oosterschelde"),
        pytest.param(0.0, 52.6, id="the Fens"),
    ],
)
def test_polders_and_dammed_waters_are_land_without_depth(land, longitude, latitude):
    assert land.contains(shapely.Point(longitude, latitude)).any()
    with rioxarray.open_rasterio(BUILTIN / "depth.tif", masked=True) as depth:
        assert depth.sel(x=longitude, y=latitude, method="nearest").isnull().all()


@pytest.mark.parametrize(
    ("longitude", "latitude", "countries"),
    [
        pytest.param(0.97, 57.73, ["GB"], id="Forties"),
        pytest.param(2.2, 55.0, ["GB"], id="Sofia"),
        pytest.param(3.22, 56.55, ["NO"], id="Ekofisk"),
        pytest.param(1.91, 58.37, ["NO"], id="Sleipner"),
        pytest.param(4.8, 55.72, ["DK"], id="Tyra"),
        pytest.param(7.84, 55.49, ["DK"], id="Horns Rev 1"),
        pytest.param(3.99, 55.79, ["DE"], id="A6-A"),
        pytest.param(7.2, 55.14, ["DE"], id="DanTysk"),
        pytest.param(5.96, 54.04, ["NL"], id="Gemini"),
        pytest.param(3.03, 51.7, ["NL"], id="Borssele"),
        pytest.param(2.8, 51.67, ["BE"], id="Belwind"),
        pytest.param(2.2, 51.12, ["FR"], id="off Dunkirk"),
        pytest.param(9.0, 58.0, [], id="Skagerrak"),
        pytest.param(1.0, 50.6, [], id="the Channel"),
        pytest.param(-2.0, 60.4, [], id="west of Shetland"),
        pytest.param(2.0, 61.1, [], id="north of 61°N"),
        pytest.param(4.8, 53.07, [], id="Texel"),
    ],
)
def test_known_places_lie_in_the_right_country(waters, longitude, latitude, countries):
    assert list(waters.index[waters.contains(shapely.Point(longitude, latitude))]) == countries


def test_capacity_is_that_of_the_marine_regions_outlines(waters):
    area_km2 = waters.to_crs(3035).area / 1e6
    assert sorted(waters.index) == sorted(COUNTRIES)
    assert waters.to_crs(3035).union_all().area / 1e6 == pytest.approx(area_km2.sum(), rel=1e-5)
    assert area_km2.sum() * 3.6e-3 == pytest.approx(1899.5, rel=0.03)
    for code, capacity_gw in {"GB": 887, "NO": 433, "NL": 230, "DK": 180, "DE": 149}.items():
        assert area_km2[code] * 3.6e-3 == pytest.approx(capacity_gw, rel=0.05)


def test_wind_and_depth_cover_the_study_area(cells):
    longitude, latitude, offshore = cells
    speed_m_s = sample(BUILTIN / "wind_100m.tif", longitude, latitude)
    assert ((speed_m_s[offshore] > 9) & (speed_m_s[offshore] < 11)).all()
    assert (speed_m_s > 4).all()  # The fjords are sheltered.
    under_water = sample(BUILTIN / "depth.tif", longitude, latitude) < 0
    assert under_water[offshore].all()
    assert under_water.mean() > 0.99


@pytest.mark.parametrize(
    "box",
    [
        pytest.param((4.8, 52.9, 8.0, 53.4), id="Dutch Wadden Sea"),
        pytest.param((8.4, 53.4, 9.9, 55.5), id="German and Danish Wadden Sea"),
        pytest.param((8.2, 56.4, 9.5, 57.0), id="Limfjord"),
        pytest.param((5.2, 58.9, 7.5, 61.0), id="Norwegian fjords"),
        pytest.param((-4.5, 57.4, -3.7, 58.0), id="inner Moray Firth"),
    ],
)
def test_sheltered_waters_lie_within_22_km_of_land(cells, box):
    longitude, latitude, offshore = cells
    inside = shapely.contains_xy(shapely.box(*box), longitude, latitude)
    assert inside.any()
    assert not offshore[inside].any()


def test_moray_firth_has_whole_years_of_typical_weather():
    with xr.open_dataset(BUILTIN / "moray_firth.nc") as series:
        hours = pd.date_range("2013-01-01", "2017-12-31 23:00", freq="h")
        assert np.array_equal(series.time, hours)
        assert (float(series.latitude), float(series.longitude)) == (58.0, -1.5)
        assert series.wind_speed.attrs["height_m"] == 100
        assert series.wind_speed.values.mean() == pytest.approx(10.14, abs=0.05)
        assert 1.5 < series.wave_height.values.mean() < 2.0
        on_the_map = sample(BUILTIN / "wind_100m.tif", -1.5, 58.0)
        assert on_the_map == pytest.approx(series.wind_speed.values.mean(), abs=0.1)


@pytest.mark.parametrize(
    ("name", "rating_mw", "rotor_m", "cut_in_m_s"),
    [("iea-15mw", 15, 240, 3), ("dtu-10mw", 10, 178.3, 4)],
)
def test_power_curves_rise_to_their_rating(name, rating_mw, rotor_m, cut_in_m_s):
    curve = pd.read_csv(BUILTIN / "turbines" / f"{name}.csv")
    assert list(curve) == ["speed_m_s", "power_mw"]
    assert list(curve.speed_m_s.iloc[[0, -1]]) == [cut_in_m_s, 25]
    assert (np.diff(curve.speed_m_s) > 0).all()
    assert curve.power_mw.is_monotonic_increasing
    assert curve.power_mw.max() == rating_mw
    wind_mw = 0.5 * 1.225 * np.pi * (rotor_m / 2) ** 2 * curve.speed_m_s**3 / 1e6
    assert 0.43 < (curve.power_mw / wind_mw).max() < 0.5


@pytest.mark.parametrize("name", ["landing_points.csv", "service_ports.csv"])
def test_ports_lie_on_their_own_country_s_coast(waters, land, name):
    ports = pd.read_csv(BUILTIN / name)
    assert list(ports) == ["name", "country", "longitude", "latitude"]
    assert ports.name.is_unique
    assert set(ports.country) == set(COUNTRIES)
    points = gpd.GeoSeries.from_xy(ports.longitude, ports.latitude, crs=4326).to_crs(3035)
    assert points.distance(waters.to_crs(3035)[ports.country], align=False).max() < 2000
    assert points.distance(shapely.GeometryCollection(list(land.to_crs(3035)))).max() < 1000


def test_wind_farms_have_their_published_areas():
    farms = gpd.read_file(BUILTIN / "wind_farms.gpkg").set_index("name").to_crs(3035)
    assert farms.index.is_unique
    assert "Hornsea Two West" not in farms.index
    for name, area_km2 in {"Horns Rev 1": 20, "Hornsea One": 407, "Dogger Bank B": 599}.items():
        # Some outlines are drawn loosely around the turbines, and exceed the lease.
        assert farms.area[name] / 1e6 == pytest.approx(area_km2, rel=0.15)


def test_wind_farms_have_their_published_capacities():
    farms = gpd.read_file(BUILTIN / "wind_farms.gpkg").set_index("name").to_crs(3035)
    # One for each way in which the source states it: by one rating, by several, by turbine, whole.
    published_mw = {"Hornsea One": 1218, "Borssele": 1502.5, "He Dreiht": 960, "Beatrice": 588}
    assert farms.capacity_mw[list(published_mw)].to_dict() == published_mw
    assert (farms.capacity_mw / farms.area * 1e6).between(1.5, 20).all()


def test_countries_agree_with_marine_regions(waters, real_data):
    seas = gpd.read_file(real_data / "boundaries/mpa_europe_starea_eez_v2.shp")
    seas = seas[seas.iho_sea == "North Sea"]
    codes = seas.country.map({name: code for code, name in COUNTRIES.items()})
    ours, theirs = country_cells(waters), country_cells(seas.set_index(codes).geometry)
    assert (ours == theirs)[(ours > 0) | (theirs > 0)].mean() > 0.97
    assert (ours == theirs)[(ours > 0) & (theirs > 0)].mean() > 0.999


def test_offshore_depth_agrees_with_finer_data(cells, real_data):
    longitude, latitude, offshore = cells
    at = longitude[offshore], latitude[offshore]
    finer = sample(real_data / "bathymetry/ices_fbit_elevation.tif", *at)
    assert np.nanmean(abs(sample(BUILTIN / "depth.tif", *at) - finer)) < 2.5


def test_wind_agrees_with_nora3_after_one_factor_for_height(real_data):
    with xr.open_dataset(real_data / "series/nora3wp_norway_1996-2019.nc") as sites:
        theirs = sites.wind_speed.mean("time").values
        ours = sample(BUILTIN / "wind_100m.tif", sites.lon.values, sites.lat.values)
    factor = theirs.mean() / ours.mean()
    assert 1.03 < factor < 1.05
    assert abs(factor * ours - theirs).mean() < 0.1
