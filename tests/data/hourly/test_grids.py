"""Projected and curvilinear grids, and wind at several heights."""

import numpy as np
import pytest
import xarray as xr
from pyproj import CRS, Transformer

from northsea_p2h.common.notes import Notes
from northsea_p2h.scenario.layers import Wind
from northsea_p2h.wind.hourly import resource_at, wind_climate
from northsea_p2h.wind.library import load_turbine
from northsea_p2h.wind.shear import Shear
from tests.data.hourly.samples import (
    LONS,
    M_S,
    assert_wind,
    era5,
    hours,
    on_degrees,
    save,
    speeds,
)

LAMBERT = {
    "grid_mapping_name": "lambert_conformal_conic",
    "standard_parallel": 52.5,
    "latitude_of_projection_origin": 52.5,
    "longitude_of_central_meridian": 0.0,
    "false_easting": -92963.487426,
    "false_northing": 230383.739533,
    "earth_radius": 6371220.0,
}
TO_DEGREES = Transformer.from_crs(CRS.from_cf(LAMBERT), 4326, always_xy=True).transform
X, Y = 100e3 + 2500 * np.arange(6), 400e3 + 2500 * np.arange(5)


def plane_m_s(x, y):
    return 6 + (x - X[0]) / 5000 + (y - Y[0]) / 10_000


def projected():
    x, y = np.meshgrid(X, Y)
    lon, lat = TO_DEGREES(x, y)
    wind = np.broadcast_to(plane_m_s(x, y), (24, 1, *x.shape))
    attrs = {"grid_mapping": "Lambert_Conformal", **M_S}
    return xr.Dataset(
        {
            "wspeed": (("time", "height", "y", "x"), wind, attrs),
            "Lambert_Conformal": ((), 0, LAMBERT),
        },
        {"time": hours(24), "height": [100.0], "y": Y, "x": X}
        | {"lon": (("y", "x"), lon), "lat": (("y", "x"), lat)},
    )


def unmapped(dataset):
    return dataset.drop_vars("Lambert_Conformal")


GRIDS = {
    "mapping and 2-D coordinates": lambda d: d,
    "mapping alone": lambda d: d.drop_vars(["lon", "lat"]),
    "2-D coordinates alone": lambda d: unmapped(d).drop_vars(["x", "y"]),
    "2-D coordinates and axes": unmapped,
    "transposed": lambda d: unmapped(d).transpose("x", "y", "height", "time"),
    "north first": lambda d: d.isel(y=slice(None, None, -1)),
    "kilometres": lambda d: d.drop_vars(["lon", "lat"]).assign_coords(
        x=("x", X / 1000, {"units": "km"}), y=("y", Y / 1000, {"units": "km"})
    ),
    "NEWA names": lambda d: d.rename(
        x="west_east", y="south_north", lon="XLON", lat="XLAT", wspeed="WS"
    ),
    "wrong mapping": lambda d: d.assign(Lambert_Conformal=((), 0, LAMBERT | {"false_easting": 0})),
}


def means_at(path, lon, lat, **keys):
    turbine = load_turbine("reference-6mw")
    layer = Wind(path=path, **keys)
    return resource_at(layer, lon, lat, turbine, Shear(), Notes()).mean_speed_m_s


@pytest.mark.parametrize("grid", GRIDS)
def test_projected_grids_are_placed(grid, tmp_path):
    path = save(GRIDS[grid](projected()), tmp_path / "a.nc")
    random = np.random.default_rng(0)
    x, y = random.uniform(X[0], X[-1], 30), random.uniform(Y[0], Y[-1], 30)
    np.testing.assert_allclose(means_at(path, *TO_DEGREES(x, y)), plane_m_s(x, y), atol=0.003)
    assert np.isnan(means_at(path, *TO_DEGREES(X[[0, -1]] + [-1500, 1500], Y[:2]))).all()
    wind_climate(path, out=tmp_path / "out.nc")
    with xr.open_dataset(tmp_path / "out.nc") as written:
        back = TO_DEGREES(written["lon"].values, written["lat"].values, direction="INVERSE")
        np.testing.assert_allclose(written["mean_speed"], plane_m_s(*back), atol=0.003)


def test_crs_can_be_given(tmp_path):
    path = save(unmapped(projected()).drop_vars(["lon", "lat"]), tmp_path / "a.nc")
    found = means_at(path, *TO_DEGREES(X[:3], Y[:3]), crs=CRS.from_cf(LAMBERT).to_wkt())
    np.testing.assert_allclose(found, plane_m_s(X[:3], Y[:3]), atol=0.003)


def test_rotated_pole(tmp_path):
    pole = {"grid_north_pole_latitude": 39.25, "grid_north_pole_longitude": -162.0}
    wind = np.broadcast_to([[6.0, 7, 8], [9, 10, 11]], (24, 2, 3))
    dataset = xr.Dataset(
        {
            "ws100": (("time", "rlat", "rlon"), wind, {"grid_mapping": "pole", **M_S}),
            "pole": ((), 0, {"grid_mapping_name": "rotated_latitude_longitude", **pole}),
        },
        {"time": hours(24), "rlat": [0.0, 1.0], "rlon": [-1.0, 0.0, 1.0]},
    )
    # The rotated origin lies a quarter turn from the pole, on the opposite meridian.
    found = means_at(save(dataset, tmp_path / "a.nc"), np.full(2, 18.0), np.array([50.75, 51.75]))
    np.testing.assert_allclose(found, [7, 10], atol=0.003)
    result = wind_climate(tmp_path / "a.nc")
    assert result["rlon"].attrs["standard_name"] == "grid_longitude"
    assert (result["lon"][0, 1], result["lat"][0, 1]) == pytest.approx((18, 50.75))


@pytest.mark.parametrize("lons", [LONS % 360, np.arange(0, 360, 0.5)])
def test_no_seam_at_greenwich(lons, tmp_path):
    wind = np.broadcast_to(8 + np.clip((lons + 180) % 360 - 180, -3, 3), (24, 3, len(lons)))
    path = save(on_degrees(lons=lons, ws100=wind).sortby("longitude"), tmp_path / "a.nc")
    lon = np.linspace(-1, 0.5, 16)
    np.testing.assert_allclose(means_at(path, lon, 0 * lon + 54.2), 8 + lon, atol=1e-3)


def profile(heights_m):
    """Wind that follows a power law with a steeper exponent than the default one."""
    at_100 = speeds()
    levels = [on_degrees(wind_speed=at_100 * (h / 100) ** 0.2) for h in heights_m]
    return xr.concat(levels, "height").assign_coords(height=heights_m), at_100


@pytest.mark.parametrize("heights_m", [[10, 50, 100, 250, 500], [500, 250, 100, 50, 10]])
def test_the_hub_lies_between_two_heights(heights_m, tmp_path):
    dataset, at_100 = profile(heights_m)
    path = save(dataset, tmp_path / "a.nc")
    assert_wind(wind_climate(path), at_100)
    share = np.log(1.5) / np.log(2.5)
    at_150 = at_100 * (1 + share * (2.5**0.2 - 1))
    assert at_150.mean() == pytest.approx(at_100.mean() * 1.5**0.2, rel=0.005)
    assert_wind(wind_climate(path, hub_height_m=150), at_150)
    assert_wind(wind_climate(path, height_m=250), at_100 * 2.5**0.2 / 2.5**0.115)


def test_one_height_a_file(tmp_path):
    dataset, at_100 = profile([80, 120])
    for height_m in (80, 120):
        save(dataset.sel(height=height_m), tmp_path / f"{height_m}.nc")
    result = wind_climate(tmp_path)
    np.testing.assert_allclose(result["mean_speed"], at_100.mean(axis=0), rtol=0.001)


def test_dowa_components_at_10_m_in_separate_files(tmp_path):
    at_10 = speeds() * 0.8
    dataset = era5(at_10).rename(u100="uas", v100="vas")
    paths = [save(dataset[[name]], tmp_path / f"{name}.nc") for name in ("vas", "uas")]
    factor = np.log(60 / 1e-4) / np.log(10 / 1e-4) * (100 / 60) ** 0.115
    assert_wind(wind_climate(paths), at_10 * factor)
