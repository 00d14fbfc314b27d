"""Levels and calendars count alike in hourly files and in the series of one place."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from northsea_p2h import InputError, wind_climate
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.netcdf.series import read_point
from northsea_p2h.data.netcdf.times import read_times
from tests.data.hourly.samples import assert_wind, hours, on_degrees, save, speeds, stating

SPEEDS = speeds()
AT_90_M = on_degrees(U90M=0.6 * SPEEDS, V90M=0.8 * SPEEDS)


def jet(u, v, **attrs):
    return stating(on_degrees(**{u: 2 * SPEEDS, v: SPEEDS}), **attrs)


JETS = {
    "MERRA-2": lambda: jet("U250", "V250", long_name="wind_at_250_hPa"),
    "GRIB": lambda: jet("u200", "v200", GRIB_typeOfLevel="isobaricInhPa"),
    "NCEP": lambda: jet("UGRD_300mb", "VGRD_300mb", long_name="Wind, 300 mb"),
    "CORDEX": lambda: jet("ua200", "va200").assign_coords(plev=((), 2e4, {"units": "Pa"})),
    "bare names": lambda: jet("U250", "V250").merge(jet("U850", "V850")),
}


@pytest.mark.parametrize("producer", JETS)
def test_a_pressure_level_is_no_height(producer, tmp_path):
    path, notes = save(AT_90_M.merge(JETS[producer]()), tmp_path / "a.nc"), Notes()
    assert_wind(wind_climate(path, hub_height_m=150), SPEEDS * (150 / 90) ** 0.115)
    series, _, _, height_m = read_point(path, None, "wind", 240, Notes())
    np.testing.assert_allclose(series, SPEEDS[:, 1, 2], rtol=1e-5)
    assert height_m == 90
    alone = save(JETS[producer](), tmp_path / "b.nc")
    with pytest.raises(InputError, match="on a pressure level"):
        wind_climate(alone)
    if producer != "bare names":
        assert_wind(wind_climate(alone, height_m=100, notes=notes), SPEEDS * 5**0.5)
        assert "pressure level" in notes.warnings[0]


def test_metadata_beats_the_name_unless_the_user_says_otherwise(tmp_path):
    dataset = stating(on_degrees(ws100=SPEEDS), long_name="wind speed at 80 m")
    path, notes = save(dataset, tmp_path / "a.nc"), Notes()
    assert_wind(wind_climate(path, hub_height_m=80, notes=notes), SPEEDS)
    assert "by its name at 100 m" in notes.warnings[0]
    assert_wind(wind_climate(path, height_m=100), SPEEDS)


def test_the_height_of_another_variable_is_not_the_winds(tmp_path):
    dataset, notes = on_degrees(ws100=SPEEDS, t2m=SPEEDS).assign_coords(height=2.0), Notes()
    assert_wind(wind_climate(save(dataset, tmp_path / "a.nc"), notes=notes), SPEEDS)
    assert len(notes.warnings) == 1  # that ten days are no climate


def test_metadata_says_which_variable_is_the_speed(tmp_path):
    speed = stating(on_degrees(u100=SPEEDS), standard_name="wind_speed")
    gusts = stating(on_degrees(wind=2 * SPEEDS), long_name="Wind gust at 100 m")
    assert_wind(wind_climate(save(speed.merge(gusts), tmp_path / "a.nc")), SPEEDS)


@pytest.mark.parametrize(
    ("calendar", "days"), [("360_day", 360), ("noleap", 365), ("366_day", 366)]
)
def test_a_models_year_is_a_climate(calendar, days, tmp_path):
    wind, notes = speeds(24 * days), Notes()
    clock = (
        "time",
        np.arange(24 * days),
        {"units": "hours since 2050-01-01", "calendar": calendar},
    )
    path = save(on_degrees(ws100=wind).assign_coords(time=clock), tmp_path / "a.nc")
    # Of 366 days, two fall on one real day.
    kept = np.delete(wind, np.s_[183 * 24 : 184 * 24], 0) if days == 366 else wind
    assert_wind(wind_climate(path, notes=notes), kept)
    assert notes.warnings == []
    times = read_point(path, None, "wind", 100, Notes())[0].index
    assert (str(times[0]), str(times[-1])) == (
        "2050-01-01 00:00:00+00:00",
        "2050-12-31 23:00:00+00:00",
    )


def as_text(dataset, times):
    return dataset.drop_vars("time").assign(Times=("time", np.array(times, "S19")))


def test_times_as_wrf_and_cdo_write_them(tmp_path):
    times, dataset = hours(240, "2019-02-25"), on_degrees(ws100=SPEEDS)
    absolute = times.strftime("%Y%m%d").astype(int) + times.hour / 24
    for written in (
        as_text(dataset, times.strftime("%Y-%m-%d_%H:%M:%S")),
        dataset.assign_coords(time=("time", absolute, {"units": "day as %Y%m%d.%f"})),
    ):
        path = save(written, tmp_path / "a.nc")
        assert_wind(wind_climate(path), SPEEDS)
        found = read_point(path, None, "wind", 100, Notes())[0].index
        assert found.tolist() == pd.DatetimeIndex(times, tz="UTC").tolist()


def test_times_that_are_no_dates(tmp_path):
    clock = xr.Variable("time", [0, 1], {"units": "hours since the start"})
    with pytest.raises(InputError, match=r"a\.nc.*can't be read as dates"):
        read_times(clock, tmp_path / "a.nc")


def test_a_series_keeps_to_its_valid_range(tmp_path):
    waves = ("time", [1.5, 12.0, 2.0], {"valid_range": [0.0, 10.0]})
    path = save(xr.Dataset({"swh": waves}, {"time": hours(3)}), tmp_path / "a.nc")
    np.testing.assert_equal(
        read_point(path, None, "wave", 100, Notes())[0].values, [1.5, np.nan, 2]
    )
