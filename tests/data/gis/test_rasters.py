import tracemalloc

import numpy as np
import pytest
import rasterio
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from pyproj import CRS, Transformer
from rasterio.transform import Affine, from_origin

from northsea_p2h import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.gis.rasters import open_raster
from northsea_p2h.scenario.layers import Layer
from northsea_p2h.sea.grid import Grid
from northsea_p2h.sea.mosaics import read_field
from northsea_p2h.sea.regrid import on_grid
from tests.data.maps import GRID, LAT, LON, SOUTH, WEST, said, square, uniform, write_raster, zipped

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def read(path, notes=None, grid=None, **keys):
    notes = notes or Notes()
    with open_raster(Layer(path=path, **keys), notes) as raster:
        if grid:
            return on_grid(raster, grid, np.ones(grid.shape, bool))
        return read_field(raster, square(), notes)


def grid_at(lon, lat, crs):
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)
    return Grid(f"EPSG:{crs}", x - 10_000, y + 10_000, 1000, 20, 20)


def slope(step=0.1):
    lon, lat = np.arange(2, 5, step), np.arange(54, 57, step)
    return xr.Dataset({"z": (("lat", "lon"), lon + 2 * lat[:, None])}, {"lat": lat, "lon": lon})


def test_finer_pixels_are_averaged(tmp_path):
    values = np.full((200, 200), 10, np.float32)
    values[:, ::10] = 110
    np.testing.assert_allclose(read(write_raster(tmp_path / "a.tif", values)), 20, rtol=1e-4)


@pytest.mark.parametrize("crs", [3035, 3413])
def test_averaging_holds_where_the_grids_are_turned(tmp_path, crs):
    noise = np.random.default_rng(0).random((400, 400), np.float32)
    path = write_raster(tmp_path / "a.tif", noise, from_origin(-2.4, 59.4, 0.002, 0.002), 4326)
    grid = grid_at(-2, 59, crs)
    points = Grid(grid.crs, grid.west_m, grid.north_m, 40, 500, 500)
    lon, lat = points.to_crs(*points.centres_m(np.arange(250_000)))
    exact = noise[((59.4 - lat) / 0.002).astype(int), ((lon + 2.4) / 0.002).astype(int)]
    exact = exact.reshape(20, 25, 20, 25).mean((1, 3))
    assert np.std(read(path, grid=grid) - exact) < 0.2 * exact.std()


@given(st.integers(2, 7), st.integers(0, 99))
def test_averaging_keeps_the_mean(tmp_path_factory, pixels, seed):
    values = np.random.default_rng(seed).random((20 * pixels, 20 * pixels), np.float32)
    found = read(write_raster(tmp_path_factory.mktemp("mean") / "a.tif", values))
    np.testing.assert_allclose(found, values.reshape(20, pixels, 20, -1).mean((1, 3)), atol=1e-4)


LAYOUTS = {
    "plain": lambda d: d,
    "descending": lambda d: d.isel(lat=slice(None, None, -1), lon=slice(None, None, -1)),
    "swapped": lambda d: d.transpose("lon", "lat"),
    "one time": lambda d: d.expand_dims(time=[0]),
    "other dimensions": lambda d: d.rename_dims(lat="j", lon="i"),
    "counters": lambda d: (
        d.rename_dims(lat="y", lon="x")
        .drop_indexes(["lat", "lon"])
        .assign_coords(x=np.arange(d.lon.size), y=np.arange(d.lat.size))
    ),
    "lost grid mapping": lambda d: d.assign(z=d.z.assign_attrs(grid_mapping="crs")),
}


@pytest.mark.parametrize("step", [0.1, 0.004])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_netcdf_layouts_give_one_map(tmp_path, layout, step):
    LAYOUTS[layout](slope(step)).to_netcdf(tmp_path / "a.nc")
    np.testing.assert_allclose(read(tmp_path / "a.nc"), LON + 2 * LAT, atol=1e-3)


@pytest.mark.parametrize("step", [0.25, 0.005])
@pytest.mark.parametrize("span", [(0, 360), (-180, 180), (0, 360.001), (358, 362)])
def test_no_seam_at_greenwich(tmp_path, span, step):
    lon, lat = np.arange(*span, step), np.arange(55.5, 56.51, step)
    lon = lon % 360 if span[0] == 358 else lon
    values = np.broadcast_to(np.sin(np.radians(lon), dtype="f4"), (lat.size, lon.size))
    xr.Dataset({"z": (("lat", "lon"), values)}, {"lat": lat, "lon": lon}).to_netcdf(tmp_path / "a")
    grid = grid_at(0, 56, 3035)
    expected = np.sin(np.radians(grid.to_crs(*np.meshgrid(grid.x_m, grid.y_m))[0]))
    np.testing.assert_allclose(read(tmp_path / "a", grid=grid), expected, atol=2e-5)


def test_projected_netcdf_in_km(tmp_path):
    values = np.arange(400.0).reshape(20, 20)
    axes = {n: (n, m / 1000, {"units": "km"}) for n, m in (("x", GRID.x_m), ("y", GRID.y_m))}
    file = xr.Dataset({"z": (("y", "x"), values), "crs": ((), 0, CRS(3035).to_cf())}, axes)
    file.to_netcdf(tmp_path / "a.nc")
    np.testing.assert_allclose(read(tmp_path / "a.nc"), values, atol=1e-3)


def test_only_a_window_of_a_global_file_is_read(tmp_path):
    """GEBCO's size: 7.5 GB if it were read whole."""
    shape = {"width": 86_400, "height": 43_200, "count": 1, "dtype": "int16"}
    place = {"crs": 4326, "transform": from_origin(-180, 90, 1 / 240, 1 / 240)}
    with rasterio.open(tmp_path / "a.tif", "w", tiled=True, sparse_ok=True, **shape, **place) as f:
        f.write(np.full((1, 480, 480), -30, np.int16), window=((8040, 8520), (43_800, 44_280)))
    tracemalloc.start()
    values = read(tmp_path / "a.tif")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_allclose(values, -30)
    assert peak < 5e6


def test_a_very_fine_raster_is_read_in_pieces(tmp_path):
    path = write_raster(tmp_path / "a.tif", np.full((5000, 5000), 7, np.uint8), compress="deflate")
    tracemalloc.start()
    values = read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_allclose(values, 7)
    assert peak < 100e6  # half of the raster as floats


@pytest.mark.parametrize("mark", [np.nan, np.inf, -5, -9999, 32767, -3.4028235e38, 9.96921e36])
def test_marks_of_no_data_are_masked_and_counted(tmp_path, mark):
    values, notes = np.full((20, 20), 30, np.float32), Notes()
    values[:2], values[2] = mark, -5
    found = read(write_raster(tmp_path / "a.tif", values, nodata=-5), notes)
    assert np.isnan(found[:3]).all()
    np.testing.assert_allclose(found[3:], 30)
    assert "60 cells" in said(notes) and notes.facts["cover"] == "85.0 %"


def test_nodata_that_overflows_float32(tmp_path):
    values = np.full((20, 20), 30, np.float32)
    values[0] = np.finfo("f4").min
    path = write_raster(tmp_path / "a.tif", values, nodata=-1.2345678901234568e30)
    raw = path.read_bytes()
    stated = raw[raw.index(b"-1.2345") :].split(b"\0")[0]
    path.write_bytes(raw.replace(stated, b"-1.797693134862e+308".ljust(len(stated), b"\0")))
    assert np.isnan(read(path)).sum() == 20


@pytest.mark.parametrize(("stored", "keys"), [(-32768, {}), (-7, {"nodata": -7})])
def test_marks_in_packed_files(tmp_path, stored, keys):
    values = np.full((20, 20), -300, np.int16)
    values[0] = stored
    found = read(write_raster(tmp_path / "a.tif", values, scale=0.1), **keys)
    assert np.isnan(found[0]).all()
    np.testing.assert_allclose(found[1:], -30)
    packed = xr.DataArray(values, {"y": GRID.y_m, "x": GRID.x_m}, attrs={"scale_factor": 0.1})
    packed.to_netcdf(tmp_path / "a.nc")
    np.testing.assert_allclose(read(tmp_path / "a.nc", crs=3035, **keys), found)


def test_no_crs_asks_for_the_key(tmp_path):
    path = uniform(tmp_path / "a.asc", 4, crs=None, driver="AAIGrid")
    with pytest.raises(InputError, match="`crs`"):
        read(path)
    np.testing.assert_allclose(read(path, crs=3035), 4)


def test_south_up_and_zipped(tmp_path):
    values = np.arange(1600, dtype="f4").reshape(40, 40)
    path = write_raster(tmp_path / "a.tif", values[::-1], Affine(500, 0, WEST, 0, 500, SOUTH))
    found = read(zipped(tmp_path / "a.zip", path, folder="deep/"))
    np.testing.assert_allclose(found, values.reshape(20, 2, 20, 2).mean((1, 3)), atol=0.01)


@pytest.mark.parametrize(
    ("origin", "crs", "cause"),
    [
        ((55, 4, 0.1, 0.1), 4326, "axis order"),
        ((3, 56, 0.1, 0.1), 3035, "look like degrees"),
        ((WEST, SOUTH, 1000, 1000), 4326, "not degrees"),
    ],
)
def test_no_cover_names_the_likely_cause(tmp_path, origin, crs, cause):
    with pytest.raises(InputError, match=cause):
        read(uniform(tmp_path / "a.tif", 4, transform=from_origin(*origin), crs=crs))


def test_bands_are_chosen_not_guessed(tmp_path):
    path = write_raster(tmp_path / "a.tif", np.ones((2, 20, 20)) * [[[1]], [[2]]])
    with pytest.raises(InputError, match="`variable`"):
        read(path)
    np.testing.assert_allclose(read(path, variable="2"), 2)
    with pytest.raises(InputError, match="no attributes"):
        read(path, variable="2", where={"a": 1})


@pytest.mark.parametrize("kind", ["tif", "NETCDF3_CLASSIC", "NETCDF4"])
def test_half_a_download_is_refused(tmp_path, kind):
    path = tmp_path / "a"
    if kind == "tif":
        write_raster(path, np.ones((200, 200)))
    else:
        slope(0.02).to_netcdf(path, format=kind)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 3])
    with pytest.raises(InputError, match=r"complete|cut short"):
        read(path)
