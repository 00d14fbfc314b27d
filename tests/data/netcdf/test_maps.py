"""However a map is placed, packed or dated, it gives the same values."""

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from pyproj import CRS, Transformer

from northsea_p2h import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.gis.rasters import open_raster
from northsea_p2h.scenario.layers import Bathymetry, Exclusion, Wind
from northsea_p2h.sea.regrid import on_grid
from northsea_p2h.wind.hourly import is_hourly
from tests.data.maps import GRID, LAT, LON, uniform

LONS, LATS = np.arange(2, 5, 0.05), np.arange(54, 57, 0.05)
CONE = {
    "grid_mapping_name": "lambert_conformal_conic",
    "standard_parallel": [50.0, 58.0],
    "longitude_of_central_meridian": 3.0,
    "latitude_of_projection_origin": 55.0,
    "earth_radius": 6371229.0,
}
FROM_CONE = "+proj=lcc +lat_1=50 +lat_2=58 +lon_0=3 +lat_0=55 +R=6371229"


def plane(lon, lat):
    return lon + 2 * (lat - 52)


def on_degrees(name="z", lons=LONS, lats=LATS, **attrs):
    values = plane(lons, lats[:, None])
    return xr.Dataset({name: (("lat", "lon"), values, attrs)}, {"lat": lats, "lon": lons})


def cone_degrees(x_m, y_m):
    return Transformer.from_crs(FROM_CONE, 4326, always_xy=True).transform(*np.meshgrid(x_m, y_m))


@pytest.fixture
def read(tmp_path):
    def read(dataset, kind=Bathymetry, notes=None, **keys):
        """The values on the grid, and the raster."""
        dataset.to_netcdf(tmp_path / "a.nc")
        with open_raster(kind(path=tmp_path / "a.nc", **keys), notes or Notes()) as raster:
            return on_grid(raster, GRID, np.ones(GRID.shape, bool)), raster

    return read


def assert_plane(read, dataset, factor=1.0, **keys):
    notes = Notes()
    np.testing.assert_allclose(
        read(dataset, notes=notes, **keys)[0], factor * plane(LON, LAT), atol=2e-3
    )
    assert notes.warnings == []


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ({"units": "degrees_east"}, {"units": "degrees_north"}),
        ({"units": "degree_E"}, {"units": "degreesN"}),
        ({"standard_name": "longitude"}, {"standard_name": "latitude"}),
        ({"axis": "X", "units": "degrees"}, {"axis": "Y", "units": "degrees"}),
        ({"_CoordinateAxisType": "Lon"}, {"_CoordinateAxisType": "Lat"}),
    ],
)
@pytest.mark.parametrize("names", [("lonc", "latc"), ("y", "x")])
def test_axes_are_known_by_their_metadata(read, x, y, names):
    dataset = on_degrees().assign_coords(lon=("lon", LONS, x), lat=("lat", LATS, y))
    assert_plane(read, dataset.rename(lon=names[0], lat=names[1]))


def test_metadata_beats_swapped_names(read):
    axes = {"lon": ("lon", LONS, {"units": "degrees_east"})}
    axes["lat"] = ("lat", LATS, {"units": "degrees_north"})
    assert_plane(read, on_degrees().assign_coords(axes).rename(lon="lat", lat="lon"))


def on_cone(unit, unit_m, origin_unit_m):
    metres = np.arange(-100e3, 200e3, 2e3)
    origin = {"false_easting": 400e3 / origin_unit_m, "false_northing": 80e3 / origin_unit_m}
    return xr.Dataset(
        {
            "z": (("y", "x"), plane(*cone_degrees(metres, metres)), {"grid_mapping": "cone"}),
            "cone": ((), 0, CONE | origin),
        },
        {
            "x": ("x", (metres + 400e3) / unit_m, {"units": unit}),
            "y": ("y", (metres + 80e3) / unit_m, {"units": unit}),
        },
    )


@pytest.mark.parametrize(
    ("unit", "unit_m", "origin_unit_m"),
    [("km", 1e3, 1e3), ("ft", 0.3048, 0.3048), ("0.1 km", 100, 100), ("kilometres", 1e3, 1)],
)
def test_a_false_origin_in_the_unit_of_the_axes_or_in_metres(read, unit, unit_m, origin_unit_m):
    assert_plane(read, on_cone(unit, unit_m, origin_unit_m))


def test_a_crs_that_contradicts_the_file_is_warned_of(read):
    dataset, notes = on_cone("m", 1, 1), Notes()
    assert_plane(read, dataset, crs=f"{FROM_CONE} +x_0=400000 +y_0=80000")
    read(dataset, notes=notes, crs=f"{FROM_CONE} +x_0=390000 +y_0=80000")
    assert "the file's own puts it elsewhere" in notes.warnings[0]


def test_longitudes_keep_their_datum(read):
    lon, lat = Transformer.from_crs(4326, 4230, always_xy=True).transform(LON, LAT)
    found, _ = read(on_degrees().assign(crs=((), 0, CRS(4230).to_cf())))
    np.testing.assert_allclose(found, plane(lon, lat), atol=2e-4)


def curved(lon="lon", lat="lat", dims=("row", "column")):
    places = cone_degrees(np.arange(-100e3, 200e3, 3e3), np.arange(-100e3, 200e3, 4e3))
    return xr.Dataset({"z": (dims, plane(*places)), lon: (dims, places[0]), lat: (dims, places[1])})


UNEVEN = {
    "longitudes in two dimensions": curved,
    "NEMO's names, transposed": lambda: curved("nav_lon", "nav_lat", ("y", "x")).transpose(),
    "WRF's, with a time": lambda: curved("XLONG", "XLAT").expand_dims(Time=1),
    "stretched axes": lambda: on_degrees(lats=54 + 3 * np.linspace(0, 1, 40) ** 2),
}


@pytest.mark.parametrize("grid", UNEVEN)
def test_maps_that_are_not_on_even_axes(read, grid):
    assert_plane(read, UNEVEN[grid]())


def test_an_uneven_map_spreads_neither_marks_nor_classes(read):
    dataset = curved()
    dataset["z"] = xr.where(dataset["lon"] < LON.mean(), -9999.0, 7.0)
    found, _ = read(dataset)
    assert np.isnan(found[:, :7]).all() and np.nanmin(found) == pytest.approx(7)
    np.testing.assert_allclose(found[:, -7:], 7)
    dataset["z"] = xr.where(dataset["lon"] < LON.mean(), 10.0, 20.0)
    with_classes = read(dataset, Exclusion)[1]
    with open_raster(Exclusion(path=with_classes.path), Notes()) as raster:
        pixels = next(raster.windows(raster.extent))[0]
    assert set(np.unique(pixels[np.isfinite(pixels)])) == {10, 20}


@pytest.mark.parametrize(
    ("dtype", "good", "bad", "attrs"),
    [
        ("f4", 30, 5000, {"valid_range": np.float32([0, 1000])}),
        ("f4", 30, -1, {"valid_min": 0.0}),
        ("i2", 300, 20_000, {"scale_factor": 0.1, "valid_max": np.int16(10_000)}),
        ("i2", 300, 20_000, {"scale_factor": 0.1, "valid_range": [0.0, 1000.0]}),
        ("i1", -106, -2, {"scale_factor": 0.2, "_Unsigned": "true", "valid_max": np.int8(-6)}),
        ("i4", 30, -2147483647, {}),
        ("f4", 30, 1e20, {"missing_value": np.float32(1e20)}),
    ],
)
def test_invalid_values_are_no_data(read, dtype, good, bad, attrs):
    values = np.full((20, 20), good, dtype)
    values[:5] = bad
    dataset = xr.Dataset({"z": (("y", "x"), values, attrs)}, {"y": GRID.y_m, "x": GRID.x_m})
    found, _ = read(dataset, crs=3035)
    assert np.isnan(found[:5]).all()
    np.testing.assert_allclose(found[5:], 30, rtol=1e-6)


SAID = [
    ("si10", {"long_name": "10 metre wind speed"}, "speed", 10),
    ("ws150", {}, "speed", 150),
    ("value", {"standard_name": "wind_speed", "height": "80 m"}, "speed", 80),
    ("ws", {"GRIB_typeOfLevel": "heightAboveGround", "GRIB_level": 200}, "speed", 200),
    ("value", {"long_name": "Mean wind speed, 250 m resolution"}, "speed", None),
    ("value", {"long_name": "Mean wind speed at 50 m from Weibull A and k"}, "speed", 50),
    ("weib_A", {"standard_name": "wind_speed"}, "weibull_a", None),
    ("value", {"long_name": "Weibull scale parameter at 100m"}, "weibull_a", 100),
    ("wind", {"long_name": "Weibull-c"}, "weibull_a", None),
    ("weibull_A_k", {"long_name": "Weibull shape parameter"}, "weibull_k", None),
    ("u100", {"long_name": "100 metre U wind component"}, "component", 100),
    ("ws10", {"long_name": "10 metre wind gust"}, "other", 10),
    ("ws", {"cell_methods": "time: maximum"}, "other", None),
    ("ws850", {"long_name": "wind speed at 850 hPa"}, "pressure_level", None),
    ("value", {}, None, None),
]


@pytest.mark.parametrize(("name", "attrs", "quantity", "height_m"), SAID)
def test_what_a_map_says_of_itself(read, tmp_path, name, attrs, quantity, height_m):
    raster = read(on_degrees(name, **attrs), Wind)[1]
    assert (raster.quantity, raster.height_m) == (quantity, height_m)
    with rasterio.open(uniform(tmp_path / "a.tif", 9), "r+") as file:
        file.set_band_description(1, name)
        file.update_tags(1, **attrs)
    with open_raster(Wind(path=tmp_path / "a.tif"), Notes()) as raster:
        assert (raster.quantity, raster.height_m) == (quantity, height_m)


@pytest.mark.parametrize(
    "level",
    [
        {"height": 120.0},
        {"level": ((), 0.12, {"units": "km", "positive": "up"})},
        {"agl": ((), 120, {"units": "m", "standard_name": "height"})},
    ],
)
def test_a_coordinate_gives_the_height_and_beats_the_name(read, level):
    notes = Notes()
    assert read(on_degrees("ws").assign_coords(level), Wind, notes)[1].height_m == 120
    assert notes.warnings == []
    assert read(on_degrees("ws100").assign_coords(level), Wind, notes)[1].height_m == 120
    assert "by its name at 100 m" in notes.warnings[0]


def test_the_speed_is_found_among_other_variables_and_heights(read):
    dataset = on_degrees("si10").assign(si100=lambda d: 1.25 * d["si10"], t2m=lambda d: d["si10"])
    assert_plane(read, dataset, 1.25, kind=Wind, height_m=100)
    with pytest.raises(InputError, match="`variable`"):
        read(dataset, Wind)


def over(dim, steps, factors):
    return (xr.DataArray(factors, {dim: steps}, [dim]) * on_degrees("ws100")["ws100"]).to_dataset(
        name="ws100"
    )


FEBRUARY = np.where(np.arange(12) == 1, 2.0, 1.0)
COUNTED = ("time", np.arange(12) + 0.5, {"units": "months since 2018-01-01"})
PERIODS = {
    "months": (
        over("time", pd.date_range("2018", periods=12, freq="MS"), FEBRUARY),
        393.5 / 365.25,
    ),
    "counted months": (
        over("time", range(12), FEBRUARY).assign_coords(time=COUNTED),
        393.5 / 365.25,
    ),
    "a climatology": (over("month", np.arange(1, 13), FEBRUARY), 393.5 / 365.25),
    "seasons": (over("season", ["DJF", "MAM", "JJA", "SON"], [1.4, 1, 0.8, 1.2]), 1.1),
    "years": (over("time", pd.date_range("2018", periods=3, freq="YS"), [0.9, 1, 1.4]), 1.1),
}


@pytest.mark.parametrize("period", PERIODS)
def test_wind_over_months_or_years_is_read_as_its_mean(read, tmp_path, period):
    dataset, factor = PERIODS[period]
    assert_plane(read, dataset, factor, kind=Wind)
    assert not is_hourly(Wind(path=tmp_path / "a.nc"))


def test_a_mean_needs_the_whole_year(read):
    year, notes = PERIODS["months"][0], Notes()
    read(year.isel(time=slice(3)), Wind, notes)
    assert "no climate" in notes.warnings[0]
    assert np.isnan(read(year.where(year["time"].dt.month > 3), Wind)[0]).all()
    with pytest.raises(InputError, match="also varies with time"):
        read(year, Exclusion)


@pytest.mark.parametrize(("step", "hourly"), [("h", True), ("MS", False), (None, False)])
def test_a_glob_of_single_steps(tmp_path, step, hourly):
    for number, time in enumerate(pd.date_range("2018", periods=3, freq=step or "h")):
        dataset = on_degrees("ws100")
        (dataset.expand_dims(time=[time]) if step else dataset).to_netcdf(tmp_path / f"{number}.nc")
    assert is_hourly(Wind(path=tmp_path / "*.nc")) == hourly
