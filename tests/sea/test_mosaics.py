import math

import numpy as np
import pytest
import xarray as xr
from rasterio.transform import from_origin
from scipy import integrate, stats

from northsea_p2h import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.scenario.layers import Bathymetry, Wind
from northsea_p2h.sea.depth import depth_m
from northsea_p2h.sea.wind import WindMapper
from northsea_p2h.wind.shear import Shear
from northsea_p2h.wind.turbine import Turbine
from tests.data.maps import GRID, SOUTH, WEST, box, said, square, uniform, write_raster

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
TURBINE = Turbine("ramp", 6, 100, (3, 12, 25), (0, 6, 6))


def shifted(east_km):
    return from_origin(WEST + east_km * 1000, SOUTH + 20_000, 1000, 1000)


def depth(*paths, notes=None, area=None, **keys):
    return depth_m([Bathymetry(path=p, **keys) for p in paths], area or square(), notes or Notes())


def wind(path, notes=None, **keys):
    mapper = WindMapper(square(), TURBINE, Shear(), 2.0)
    return mapper.mosaic([Wind(path=path, **keys)], notes or Notes())


def factor(scale, k):
    density = stats.weibull_min(k, scale=scale).pdf
    return integrate.quad(lambda v: min((v - 3) / 9, 1) * density(v), 3, 25, points=[12])[0]


@pytest.mark.parametrize(
    ("value", "unit", "remark"),
    [(-30, None, "elevation"), (30, "metres", "positive down"), (-98.4252, "Feet", "from feet")],
)
def test_sign_and_unit_of_depth(tmp_path, value, unit, remark):
    notes = Notes()
    found = depth(uniform(tmp_path / "a.tif", value, unit=unit), notes=notes)
    np.testing.assert_allclose(found, 30, rtol=1e-5)
    assert remark in said(notes) and not notes.warnings


def test_a_wrong_or_doubtful_sign_is_refused(tmp_path):
    with pytest.raises(InputError, match="dry"):
        depth(uniform(tmp_path / "a.tif", -30), positive="down")
    with pytest.raises(InputError, match="positive = 'up'"):
        depth(write_raster(tmp_path / "b.tif", np.tile([30.0] * 10 + [-30.0] * 10, (20, 1))))


def test_land_pixels_do_not_lift_the_sea_bed(tmp_path):
    values = np.full((80, 80), -30.0)
    values[::4, ::4] = 100
    np.testing.assert_allclose(depth(write_raster(tmp_path / "a.tif", values)), 30)


def test_later_layers_fill_gaps_and_one_may_miss_the_area(tmp_path):
    beside = uniform(tmp_path / "a.tif", -99, transform=shifted(100))
    half = uniform(tmp_path / "b.tif", -30, transform=shifted(-10))
    notes = Notes()
    found = depth(beside, half, uniform(tmp_path / "c.tif", 50), beside, notes=notes)
    np.testing.assert_allclose(found[7], [30] * 10 + [50] * 10)
    assert "bathymetry[1]: a.tif has nothing" in notes.warnings[0]
    with pytest.raises(InputError, match="covers none"):
        depth(beside, beside)


def test_gaps_are_filled_only_along_the_coast(tmp_path):
    values = np.full((20, 20), -30.0)
    values[:10, 18:] = np.nan  # by the shore
    values[5, 5] = np.nan  # at sea
    notes, area = Notes(), square([box(20.2, -50, 50, 70)])
    found = depth(write_raster(tmp_path / "a.tif", values), notes=notes, area=area)
    assert np.argwhere(np.isnan(found)).tolist() == [[5, 5]]
    assert "20 coastal cells" in said(notes)
    found = depth(uniform(tmp_path / "b.tif", -30, transform=shifted(-10)), notes=notes, area=area)
    assert np.isnan(found[:, 10:]).all()


@pytest.mark.parametrize(
    ("value", "unit", "height_m"),
    [(10, None, 100), (19.4384, "knots", 100), (36, "km/h", 100), (10 * 1.5**0.115, "m/s", 150)],
)
def test_mean_speed_in_any_unit_and_at_any_height(tmp_path, value, unit, height_m):
    found = wind(uniform(tmp_path / f"wind_{height_m}m.tif", value, unit=unit))
    np.testing.assert_allclose(found.capacity_factor, factor(10 / math.gamma(1.5), 2), atol=1e-4)


def test_weibull_rasters(tmp_path):
    shapes = write_raster(tmp_path / "k.tif", np.tile([1.8] * 10 + [2.6] * 10, (20, 1)))
    scale = uniform(tmp_path / "a.tif", 11)
    found = wind(scale, kind="weibull_a", weibull_k_path=shapes, height_m=100)
    expected = [factor(11, 1.8), factor(11, 2.6)]
    np.testing.assert_allclose(found.capacity_factor[3, [0, -1]], expected, atol=1e-4)
    assert found.mean_speed_m_s[3, 0] == pytest.approx(11 * math.gamma(1 + 1 / 1.8))
    with pytest.raises(InputError, match="no Weibull k"):
        wind(scale, kind="weibull_a", weibull_k_path=scale, height_m=100)


def test_weibull_a_and_k_at_several_heights_in_one_file(tmp_path):
    ones = xr.DataArray(np.ones((2, 20, 20)), {"height": [50, 100], "y": GRID.y_m, "x": GRID.x_m})
    path = tmp_path / "atlas.nc"
    xr.Dataset({"weib_A": ones * 0.11 * ones.height, "weib_k": ones * 2.3}).to_netcdf(path)
    found = wind(path, kind="weibull_a", weibull_k_path=path, height_m=100, crs=3035)
    np.testing.assert_allclose(found.capacity_factor, factor(11, 2.3), atol=1e-4)


def test_a_glob_of_tiles(tmp_path):
    for east_km, speed in ((-10, 9), (10, 10), (500, 11)):
        uniform(tmp_path / f"tile{east_km}.tif", speed, transform=shifted(east_km))
    notes = Notes()
    found = wind(tmp_path / "tile*.tif", notes, height_m=100)
    np.testing.assert_allclose(found.mean_speed_m_s[0], [9] * 10 + [10] * 10)
    assert notes.inputs[0].facts["cover"] == "100.0 %" and "2 of 3 files" in said(notes)


def test_stray_marks_do_not_raise_the_mean_wind(tmp_path):
    values = np.full((200, 200), 10.0)
    values[::10, ::10] = 255
    found = wind(write_raster(tmp_path / "a.tif", values), height_m=100)
    np.testing.assert_allclose(found.mean_speed_m_s, 10)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("wind.tif", 10, "`height_m`"),
        ("wind_250m.tif", 10, "`height_m`"),
        ("power-density_100m.tif", 900, "holds 900 to 900"),
        ("capacity-factor_100m.tif", 0.6, "no long-term mean"),
        ("DNK_combined-Weibull-A_100m.tif", 11, "kind = 'weibull_a'"),
    ],
)
def test_what_is_no_mean_speed_is_refused(tmp_path, name, value, message):
    with pytest.raises(InputError, match=message):
        wind(uniform(tmp_path / name, value))
