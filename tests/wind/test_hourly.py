"""Yields, series and the cache, from hourly files."""

import shutil
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.hourly.blocks import Reader
from northsea_p2h.scenario.layers import Wind
from northsea_p2h.wind.hourly import (
    histogram,
    is_hourly,
    layer_files,
    resource_at,
    series_at,
    wind_climate,
)
from northsea_p2h.wind.library import load_turbine
from northsea_p2h.wind.shear import Shear
from tests.data.hourly.samples import (
    assert_wind,
    era5,
    on_degrees,
    reference_share,
    said,
    save,
    speeds,
)

SPEEDS = speeds(2000)
TURBINE = load_turbine("reference-6mw")


@pytest.fixture
def path(tmp_path):
    return save(era5(SPEEDS), tmp_path / "wind.nc")


def resource(path, lon, lat, notes=None, **options):
    places = np.array(lon, float), np.array(lat, float)
    return resource_at(Wind(path=path), *places, TURBINE, Shear(), notes or Notes(), **options)


@given(st.integers(0, 1000), st.floats(4, 14), st.floats(1.5, 3.5), st.floats(0.8, 1.4))
def test_the_widest_classes_match_a_year_taken_hour_by_hour(seed, scale_m_s, k, factor):
    wind = np.float32(scale_m_s * np.random.default_rng(seed).weibull(k, (8760, 1))).clip(max=70)
    classes = np.zeros((1, histogram.class_count(9)), np.int64)
    histogram.count_speeds(wind, 9, classes, np.zeros(8760, np.int64))
    weights, curve = np.array([[factor, 0]]), histogram.summed_curve(TURBINE)
    found, _ = histogram.yields(classes, classes, 9, np.array([0]), weights, curve)
    assert histogram.counts(classes).sum() == 8760
    assert found[0] == pytest.approx(reference_share(wind * factor).mean(), abs=1e-3)


@pytest.mark.parametrize("speed_m_s", [0.5, 3.0, 8.3, 10.4, 25.0, 25.01, 40.0])
def test_steady_wind_lies_on_the_curve(speed_m_s, tmp_path):
    steady = np.full((24, 3, 4), speed_m_s)
    assert_wind(wind_climate(save(on_degrees(ws100=steady), tmp_path / "a.nc")), steady)


def test_years_are_pooled_by_energy(tmp_path):
    calm, windy = np.full((8760, 3, 4), 5.0), np.full((8784, 3, 4), 14.0)
    save(on_degrees("2019-01-01", ws100=calm), tmp_path / "2019.nc")
    save(on_degrees("2020-01-01", ws100=windy), tmp_path / "2020.nc")
    assert_wind(wind_climate(tmp_path), np.concatenate([calm, windy]))


def test_weibull_shape(path):
    np.testing.assert_allclose(wind_climate(path)["weibull_k"], 2.2, atol=0.12)


def test_the_cache_serves_other_turbines_places_and_copies(path, empty_cache, monkeypatch):
    first = wind_climate(path)
    monkeypatch.setattr(Reader, "speeds", lambda *_: pytest.fail("the file was read again"))
    xr.testing.assert_identical(wind_climate(shutil.copy(path, path.with_name("copy.nc"))), first)
    assert_wind(wind_climate(path, hub_height_m=150), SPEEDS * 1.5**0.115)
    wind_climate(path, turbine="iea-15mw")
    resource(path, [0.1], [54.1])


def test_changed_files_and_damaged_entries_are_read_again(path, empty_cache):
    wind_climate(path)
    assert_wind(wind_climate(save(era5(SPEEDS * 0.9), path)), SPEEDS * 0.9)
    for entry in empty_cache.rglob("*.npz"):
        entry.write_bytes(entry.read_bytes()[:-100])
    assert_wind(wind_climate(path), SPEEDS * 0.9)


def test_yields_are_interpolated_not_speeds(path):
    factors = reference_share(SPEEDS).mean(axis=0)
    found = resource(path, [-1, -0.125, 3], [54, 54.5, 54]).capacity_factor
    expected = [factors[0, 0], 0.25 * factors[1, 1] + 0.75 * factors[1, 2], np.nan]
    np.testing.assert_allclose(found, expected, atol=3e-4)


def test_a_cell_without_data_is_not_blended_in_as_calm(tmp_path):
    wind = np.full((24, 3, 4), 9.0)
    wind[:, 0, 0] = np.nan
    found = resource(save(era5(wind), tmp_path / "a.nc"), [-0.95, -0.6], [54, 54])
    np.testing.assert_allclose(found.mean_speed_m_s, [np.nan, 9], atol=1e-3)


def test_scaling_to_an_atlas(path):
    notes, own = Notes(), SPEEDS[:, 1, 2]
    found = resource(path, [0, 0], [54.5, 54.5], notes, target_mean_m_s=np.array([9.73, np.nan]))
    expected = [reference_share(wind).mean() for wind in (own * 9.73 / own.mean(), own)]
    np.testing.assert_allclose(found.capacity_factor, expected, atol=3e-4)
    np.testing.assert_allclose(found.mean_speed_m_s, [9.73, own.mean()], atol=1e-3)
    assert said(notes, "lacks 1 of 2 points")


def test_series_keeps_gaps_in_their_place(tmp_path):
    wind = SPEEDS.copy()
    wind[5] = np.nan
    save(era5(wind).isel(time=slice(1010, None)), tmp_path / "a.nc")
    save(era5(wind).isel(time=slice(1000)), tmp_path / "b.nc")
    wind[1000:1010] = np.nan
    layer = Wind(path=tmp_path / "*.nc")
    series = series_at(layer, 0.4, 54.1, 150, Shear(), Notes())
    np.testing.assert_allclose(series, wind[:, 0, 3] * 1.5**0.115, rtol=1e-5)
    assert str(series.index[25]) == "2019-01-02 01:00:00+00:00"
    with pytest.raises(InputError, match="outside its grid"):
        series_at(layer, 54.1, 0.4, 150, Shear(), Notes())


def test_series_are_told_from_maps(path, tmp_path):
    mean = on_degrees(ws100=SPEEDS[:1])
    (tmp_path / "map.tif").write_bytes(b"II*\0")
    assert is_hourly(Wind(path=path))
    assert layer_files(Wind(path=tmp_path / "w*.nc")) == [path.resolve()]
    assert not is_hourly(Wind(path=save(mean, tmp_path / "mean.nc")))
    assert not is_hourly(Wind(path=tmp_path / "map.tif"))


def test_the_input_is_never_overwritten(path):
    with pytest.raises(InputError, match="one of the wind files"):
        wind_climate(path, out=path)


def test_a_result_among_its_inputs_is_no_input_next_time(path, tmp_path):
    for _ in range(2):
        assert_wind(wind_climate(tmp_path / "*.nc", out=tmp_path / "climate.nc"), SPEEDS)


def test_import_leaves_dask_alone():
    code = "import sys, northsea_p2h.wind.hourly; sys.exit('distributed' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_memory_does_not_follow_the_length_of_the_record(tmp_path):
    values = speeds(744, (40, 40))
    where = {"lats": 50 + np.arange(40) / 4, "lons": np.arange(40) / 4}
    paths = [
        save(on_degrees(f"{2000 + n}-01-01", ws100=values, **where), tmp_path / f"{n}.nc")
        for n in range(40)
    ]
    wind_climate(paths[:1])  # imports and compiles

    def peak_mb(count):
        tracemalloc.start()
        wind_climate(paths[:count])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak / 1e6

    added_mb = 20 * values.size * 4 / 1e6
    assert peak_mb(40) - peak_mb(20) < added_mb / 4
