"""Ordinary maps that once gave a wrong number or an error. Each kind has several members."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
from rasterio.transform import from_origin

from northsea_p2h import InputError, Scenario, run
from northsea_p2h.common.notes import Notes
from northsea_p2h.scenario.layers import Exclusion
from northsea_p2h.sea.exclusions import excluded, footprint
from northsea_p2h.sea.grid import Grid
from tests.data.maps import GRID, SOUTH, WEST, box, square, uniform, write_raster, write_vector
from tests.sea.test_exclusions import X_KM, Y_KM, from_file
from tests.sea.test_mosaics import depth, shifted, wind

MEAN_OVER_A = 0.886227  # Γ(1 + 1/2)


def netcdf(path, name, value, **attrs):
    data = xr.DataArray(np.full((20, 20), value), {"y": GRID.y_m, "x": GRID.x_m}, attrs=attrs)
    data.to_dataset(name=name).to_netcdf(path)
    return path


def titled(path, value, title):
    with rasterio.open(uniform(path, value), "r+") as file:
        file.set_band_description(1, title)
    return path


@pytest.mark.parametrize("suffix", [".tif", ".nc"])
def test_wind_maps_of_one_area_are_averaged(tmp_path, suffix):
    for year, speed in ((2018, 9.0), (2019, 9.5), (2020, 11.5)):
        path = tmp_path / f"{year}{suffix}"
        uniform(path, speed) if suffix == ".tif" else netcdf(path, "ws", speed)
    notes = Notes()
    found = wind(tmp_path / f"20*{suffix}", notes, height_m=100, crs=3035)
    assert found.mean_speed_m_s == pytest.approx(10) and not notes.warnings


def test_tiles_for_each_year_are_averaged_in_their_place(tmp_path):
    for number, (east_km, speed) in enumerate([(-10, 9), (-10, 10), (10, 10), (10, 11)]):
        uniform(tmp_path / f"{number}.tif", speed, transform=shifted(east_km))
    found = wind(tmp_path / "?.tif", height_m=100)
    assert found.mean_speed_m_s[0] == pytest.approx([9.5] * 10 + [10.5] * 10)


def test_a_glob_that_catches_other_maps_is_warned_of(tmp_path):
    uniform(tmp_path / "a.tif", 10), uniform(tmp_path / "b.tif", 2.2)
    wind(tmp_path / "*.tif", notes := Notes(), height_m=100)
    assert "more than seasons differ" in notes.warnings[0]
    uniform(tmp_path / "a.tif", -30), uniform(tmp_path / "b.tif", -35)
    assert depth(tmp_path / "*.tif", notes=(notes := Notes())) == pytest.approx(30)
    assert "the first by name counts" in notes.warnings[0]


def test_depth_in_tiles_has_one_sign(tmp_path):
    coast = np.full((20, 20), 5.0)
    coast[:, 0] = -40  # a tile with more land than sea
    uniform(tmp_path / "t1.tif", -30, transform=shifted(-4))
    write_raster(tmp_path / "t2.tif", coast, shifted(16))
    uniform(tmp_path / "t3.tif", -99, transform=shifted(900))
    found = depth(tmp_path / "t*.tif")
    assert found[0, :17] == pytest.approx([30] * 16 + [40]) and np.isnan(found[0, 17:]).all()


@pytest.mark.parametrize("suffix", [".tif", ".gpkg"])
def test_an_exclusion_in_tiles(tmp_path, suffix):
    for east_km in (-10, 10, 900):
        path = tmp_path / f"part{east_km}{suffix}"
        if suffix == ".tif":
            write_raster(path, np.float32(Y_KM < 4), shifted(east_km))
        else:
            write_vector(path, [box(east_km, 0, east_km + 20, 4)])
    assert (from_file(tmp_path / f"part*{suffix}", notes := Notes()) == (Y_KM < 4)).all()
    assert not notes.warnings


def test_weibull_k_in_tiles(tmp_path):
    for east_km, k in ((-10, 1.8), (10, 2.6)):
        uniform(tmp_path / f"k{east_km}.tif", k, transform=shifted(east_km))
    keys = {"kind": "mean_speed", "weibull_k_path": tmp_path / "k*.tif", "height_m": 100}
    found = wind(uniform(tmp_path / "speed.tif", 10), **keys)
    assert found.weibull_k[0] == pytest.approx([1.8] * 10 + [2.6] * 10)


def test_a_map_that_says_it_is_weibull_a(tmp_path):
    scale = 10 / MEAN_OVER_A
    for path in (
        netcdf(tmp_path / "a.nc", "var1", scale, long_name="Weibull scale parameter"),
        netcdf(tmp_path / "b.nc", "weib_A", scale),
        titled(tmp_path / "c.tif", scale, "Weibull A"),
    ):
        found = wind(path, notes := Notes(), height_m=100, crs=3035)
        assert found.mean_speed_m_s == pytest.approx(10, rel=1e-5) and not notes.warnings
    wind(path, notes := Notes(), height_m=100, kind="mean_speed")
    assert "the file says that it holds" in notes.warnings[0]


@pytest.mark.parametrize("title", ["Weibull shape parameter", "Wind gust", "Eastward wind"])
def test_a_map_that_says_it_is_something_else(tmp_path, title):
    with pytest.raises(InputError, match=title):
        wind(titled(tmp_path / "a.tif", 9, title), height_m=100)


def test_a_map_that_states_its_height(tmp_path):
    at_10_m = 10 / (np.log(60 / 1e-4) / np.log(10 / 1e-4) * (100 / 60) ** 0.115)
    for path in (
        netcdf(tmp_path / "a.nc", "si10", at_10_m, long_name="10 metre wind speed"),
        titled(tmp_path / "b.tif", at_10_m, "Mean wind speed at 10 m"),
    ):
        found = wind(path, notes := Notes(), crs=3035)
        assert found.mean_speed_m_s == pytest.approx(10, rel=1e-5) and not notes.warnings
        wind(path, notes, crs=3035, height_m=100)
        assert len(notes.warnings) == 1 and "the file's own 10 m" in notes.warnings[0]
    wind(path.rename(tmp_path / "wind_100m.tif"), notes := Notes())
    assert "name says 100 m, but its metadata 10 m" in notes.warnings[0]


@pytest.mark.parametrize(
    ("name", "values", "warning"),
    [
        ("download.tif", [11, 17, 40], "source codes"),
        ("gebco_2024_tid.tif", [40], "'tid'"),
        ("bed_uncertainty.tif", [20, 25.5], "'uncertainty'"),
        ("depth.tif", [30, 41], None),
    ],
)
def test_grids_that_come_with_depth(tmp_path, name, values, warning):
    path = write_raster(tmp_path / name, np.resize(np.float32(values), (20, 20)))
    depth(path, notes=(notes := Notes()))
    assert warning in notes.warnings[0] if warning else not notes.warnings


@pytest.mark.parametrize(
    ("empty", "file", "keys"), [(0, 0, {}), (-9999, -9999, {}), (0, None, {"nodata": 0})]
)
def test_a_density_with_nodata_for_zero(tmp_path, empty, file, keys):
    hours = np.full((200, 200), empty, np.float32)
    hours[::5, ::5], hours[:, :50] = 8, 20
    path, notes = write_raster(tmp_path / "a.tif", hours, nodata=file), Notes()
    assert from_file(path, notes, above=5, **keys).all()
    assert f"nodata = {empty} " in notes.warnings[0] and "it is 25 %" in notes.warnings[0]
    for is_zero, expected in ((True, X_KM < 5), (False, X_KM > 0)):
        found = from_file(path, notes := Notes(), above=5, nodata_is_zero=is_zero, **keys)
        assert (found == expected).all() and not notes.warnings


@pytest.mark.parametrize("above", [None, 0.5])
def test_a_mask_of_one_and_nodata_is_no_density(tmp_path, above):
    mask = np.zeros((200, 200), np.uint8)
    mask[::5, ::5] = mask[:, :50] = 1
    from_file(write_raster(tmp_path / "a.tif", mask, nodata=0), notes := Notes(), above=above)
    assert not notes.warnings


@pytest.mark.parametrize("hole_m", [(-460, -510, 200), (-400, -450, 150), (1000, -600, 300)])
def test_a_polygon_with_a_small_hole(hole_m):
    shell = shapely.Polygon(
        [(5120, 1900), (4600, 2070), (-5150, 1550), (-2850, -450), (2470, -2580)]
    )
    x, y, side = hole_m
    grid = Grid("EPSG:3035", -10_000, 10_000, 1291, 16, 16)
    found = footprint(np.array([shell - shapely.box(x, y, x + side, y + side)]), grid)
    assert abs(found.sum() - shell.area / 1291**2) < 4


def test_any_valid_polygon_with_holes_has_a_footprint():
    random = np.random.default_rng(7)
    for _ in range(150):
        shell = shapely.MultiPoint(random.uniform(2, 18, (6, 2)) * [1, 0.4] + [0, 6]).convex_hull
        corners = random.uniform(5, 15, (4, 2))
        holes = shapely.union_all(shapely.box(*corners.T, *(corners + random.uniform(0.1, 0.6)).T))
        found = footprint(
            shapely.transform([shell - holes], lambda km: km * 1e3 + [WEST, SOUTH]), GRID
        )
        assert found[shapely.contains_xy(shell - holes, X_KM, Y_KM)].all()


@pytest.mark.parametrize(("buffer_m", "cells"), [(1600, 13), (1400, 9)])
def test_the_buffer_of_a_raster_starts_at_the_edge_of_its_cells(tmp_path, buffer_m, cells):
    path = write_raster(tmp_path / "a.tif", np.uint8((X_KM == 9.5) & (Y_KM == 9.5)))
    assert from_file(path, buffer_m=buffer_m).sum() == cells


@pytest.mark.parametrize(
    ("value", "keys", "warning"),
    [
        (1, {}, "where turbines may stand"),
        (40, {"above": 0.4}, "`above` and its unit"),
        (0.4, {"above": 40}, "Nothing is above 40"),
        (0, {"buffer_m": 2}, "For 2 km, write 2000"),
    ],
)
def test_implausible_exclusions(tmp_path, value, keys, warning):
    wide = replace(square(), grid=replace(GRID, cell_m=5000))
    place = from_origin(WEST, SOUTH + 20_000, 5000, 5000)
    layer = Exclusion(path=uniform(tmp_path / "a.tif", value, transform=place), **keys)
    excluded("test", [layer], wide, notes := Notes())
    assert warning in notes.warnings[0]


def test_a_whole_run_reads_tiles_and_records_each(tmp_path):
    for east_km in (-10, 10):
        for name, value in (("bed", -33), ("speed", 10), ("k", 2.2)):
            uniform(tmp_path / f"{name}{east_km}.tif", value, transform=shifted(east_km))
        write_vector(tmp_path / f"zone{east_km}.gpkg", [box(east_km, 0, east_km + 20, 4)])
    keys = {"kind": "mean_speed", "height_m": 100, "weibull_k_path": tmp_path / "k*.tif"}
    scenario = Scenario(
        study_area={"path": write_vector(tmp_path / "sea.gpkg", [box(0, 0, 20, 20)])},
        bathymetry=[{"path": tmp_path / "bed*.tif"}],
        wind=[{"path": tmp_path / "speed*.tif", **keys}],
        exclusions={"zone": {"path": tmp_path / "zone*.gpkg"}},
        routes={"method": "straight"},
    )
    results = run(scenario, years=2030, configurations="hvdc")
    assert results.dataset["depth_m"].mean() == pytest.approx(33)
    recorded = {Path(row["path"]).name for row in results.provenance["inputs"]}
    assert recorded >= {path.name for path in tmp_path.iterdir()}
