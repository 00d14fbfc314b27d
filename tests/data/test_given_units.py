"""A unit that the user gives counts before the file's, in every reader, but not silently."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from northsea_p2h import wind_climate
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.tables.series import read_series
from tests.data.maps import uniform
from tests.sea.test_mosaics import depth, wind

HOURS = pd.date_range("2021", periods=24, freq="h")


def wind_map(folder, stated, notes):
    path = uniform(folder / "a.tif", 36, unit=stated)
    return wind(path, notes, height_m=100, unit="km/h").mean_speed_m_s.mean()


def hourly_file(folder, stated, notes):
    axes = {"time": HOURS, "lat": [54.0, 55.0], "lon": [3.0, 4.0]}
    speeds = xr.DataArray(np.full((24, 2, 2), 36.0), axes, name="ws100", attrs={"units": stated})
    speeds.to_netcdf(folder / "a.nc")
    return float(wind_climate(folder / "a.nc", unit="km/h", notes=notes)["mean_speed"].mean())


def table(folder, stated, notes):
    pd.DataFrame({"time": HOURS, f"speed [{stated}]": 36}).to_csv(folder / "a.csv", index=False)
    return read_series(folder / "a.csv", notes, unit="km/h").mean()


@pytest.mark.parametrize("read", [wind_map, hourly_file, table])
@pytest.mark.parametrize(("stated", "warns"), [("knots", True), ("km h-1", False), ("", False)])
def test_speeds(tmp_path, read, stated, warns):
    assert read(tmp_path, stated, notes := Notes()) == pytest.approx(10, abs=0.01)
    assert ("km/h, replaces the file's own" in " ".join(notes.warnings)) == warns


def test_depth(tmp_path):
    path = uniform(tmp_path / "a.tif", -100, unit="m")
    assert depth(path, notes=(notes := Notes()), unit="ft") == pytest.approx(30.48)
    assert "ft, replaces the file's own m." in notes.warnings[0]
