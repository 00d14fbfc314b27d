"""Runs on a made-up square of sea, where lengths and depths are known from geometry."""

import numpy as np
import pytest
import shapely
import xarray as xr
from pyproj import Geod

from northsea_p2h import Scenario, run, wind_climate
from tests.data.maps import box, placed, write_raster, write_scenario, write_vector


@pytest.fixture
def square(tmp_path):
    return Scenario.from_file(write_scenario(tmp_path)).changed(routes={"method": "straight"})


def test_a_scenarios_penalty_moves_the_landing_to_another_country(square, tmp_path):
    """From the middle, east is 15 km, 8 of them dear; west is 20 km, 2 of them dear."""
    ports = [placed(shapely.Point(x, 10)) for x in (25, -10)]
    write_vector(tmp_path / "port.gpkg", ports, name=["East", "West"], iso=["DE", "NL"])
    strips = [box(12, -50, 20, 70), box(0, -50, 2, 70)]
    reefs = {"reefs": {"path": write_vector(tmp_path / "reefs.gpkg", strips)}}
    square = square.changed(exclusions=reefs, apply_exclusions="none")
    plain, weighed = (
        run(square.changed(routes={"penalties": {"reefs": weight}})).clusters for weight in (1, 3)
    )
    assert [*plain["landing_country"], *weighed["landing_country"]] == ["DE", "NL"]
    assert weighed["distance_km"].item() == pytest.approx(20, abs=1)


def test_routes_are_measured_on_the_ellipsoid(square, tmp_path):
    """UTM zone 35 stretches lengths here by 2.6 %."""
    write_vector(tmp_path / "port.gpkg", [placed(shapely.Point(300, 10))], iso=["DK"])
    routes = run(square.changed(grid={"crs": "EPSG:32635"})).layers["export_routes"]
    start, end = routes.to_crs(4326).geometry.item().coords
    geodesic_km = Geod(ellps="WGS84").inv(*start, *end)[2] / 1000
    assert routes.length.item() / 1000 > 1.02 * geodesic_km
    assert routes["distance_km"].item() == pytest.approx(geodesic_km, rel=1e-4)


def test_a_rasters_buffer_starts_at_the_edge_of_its_cells(square, tmp_path):
    """Centres lie 0.5, 0.71, 1.5, 1.58 and 2.12 km from the cell, so 1.8 km take 20 of them."""
    wreck = np.zeros((20, 20), np.float32)
    wreck[10, 10] = 1
    layer = {"path": write_raster(tmp_path / "wreck.tif", wreck), "buffer_m": 1800}
    taken = run(square.changed(exclusions={"wreck": layer})).dataset["excluded_wreck"]
    assert int(taken.sum()) == 1 + 4 + 4 + 4 + 8


def test_a_platform_stands_in_the_depth_of_its_own_cell(square, tmp_path):
    """The sea is 20 m deep but for its last five columns, which fall to 70 m."""
    slope = -20 - 10 * np.maximum(np.arange(20, dtype=np.float32) - 14, 0)
    write_raster(tmp_path / "depth.tif", np.tile(slope, (20, 1)))
    results = run(square)
    assert results.clusters["depth_m"].item() == pytest.approx(27.5)
    assert results.clusters["platform_depth_m"].item() == pytest.approx(20)


def test_wind_between_two_heights_follows_the_log_law(tmp_path):
    """At 150 m the upper level weighs ln 1.5 / ln 2 = 0.585."""
    hours = np.arange("2019", "2020", dtype="datetime64[h]").astype("datetime64[ns]")
    gusts = 1 + 0.5 * np.sin(2 * np.pi * np.arange(hours.size) / 24)
    speeds = gusts[:, None, None, None] * np.array([8, 12])[:, None, None] * np.ones((2, 2))
    axes = {"time": hours, "height": ("height", [100, 200], {"units": "m"})}
    axes |= {"lat": [54.0, 54.25], "lon": [4.0, 4.25]}
    wind = xr.Dataset({"wind_speed": (tuple(axes), speeds, {"units": "m s-1"})}, axes)
    wind.to_netcdf(tmp_path / "wind.nc")
    climate = wind_climate(tmp_path / "wind.nc", hub_height_m=150)
    assert climate["mean_speed"].values == pytest.approx(8 + 4 * 0.585, abs=0.01)
