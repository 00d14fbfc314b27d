import numpy as np
import pandas as pd
import pytest
import xarray as xr

from northsea_p2h import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.tables.series import read_series


@pytest.fixture
def read(tmp_path):
    def call(times, values, name="wind_speed", form="%Y-%m-%d %H:%M", **keys):
        path, notes = tmp_path / "series.csv", Notes()
        pd.DataFrame({"time": times.strftime(form), name: values}).to_csv(path, index=False)
        return read_series(path, notes, **keys), " ".join(notes.remarks)

    return call


def hours(count, start="2023-01-10", **keys):
    return pd.date_range(start, periods=count, **{"freq": "h", **keys})


def test_ten_minute_steps_become_hourly_means(read):
    series, said = read(hours(18, freq="10min"), [*range(1, 13), 5, 5, *[np.nan] * 4])
    np.testing.assert_allclose(series, [3.5, 9.5, np.nan])
    assert "10 min" in said


def test_three_hour_steps_are_held(read):
    series, _ = read(hours(4, freq="3h").delete(2), [4, 8, 6])
    np.testing.assert_allclose(series, np.repeat([4, 8, np.nan, 6], 3))


def test_gaps_and_sentinels_are_missing_and_reported(read):
    series, said = read(hours(10).delete(8), [8, 9999, 7, -999, 131.07, 9, 6, 6, 5])
    assert np.flatnonzero(series.isna()).tolist() == [1, 3, 4, 8]
    assert "3 impossible values" in said and "4 of 10 hours" in said


def test_sudden_zeros_are_gaps_but_calms_stay(read):
    values = [9, 0, 0, 8, 2, 0, 1, 5]
    assert np.flatnonzero(read(hours(8), values)[0].isna()).tolist() == [1, 2]
    assert read(hours(8), values, keep_zeros=True)[0].tolist() == values


@pytest.mark.parametrize("zone", ["Europe/Amsterdam", "Europe/London"])
@pytest.mark.parametrize("start", ["2023-03-25", "2023-10-28"])
@pytest.mark.parametrize("how", ["stated", "found", "offsets", "reversed"])
def test_daylight_saving(read, zone, start, how):
    utc, values = hours(48, start, tz="UTC"), 5 + np.arange(48) / 10
    order = slice(None, None, -1 if how == "reversed" else 1)
    keys = {"stated": {"timezone": zone}, "offsets": {"form": "%Y-%m-%dT%H:%M%z"}}.get(how, {})
    series, said = read(utc.tz_convert(zone)[order], values[order], **keys)
    assert list(series.index) == list(utc)
    np.testing.assert_allclose(series, values)
    assert "UTC" in said


@pytest.mark.parametrize("form", ["%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d.%m.%y %H:%M"])
def test_the_order_of_day_and_month_is_found(read, form):
    series, _ = read(hours(72, "2023-02-03"), 7, form=form)
    assert list(series.index) == list(hours(72, "2023-02-03", tz="UTC"))


@pytest.mark.parametrize(
    ("name", "kind", "expected", "height_m"),
    [
        ("Wind speed 80 m [knots]", "wind", 10 * 1852 / 3600, 80),
        ("ws_120m", "wind", 10, 120),
        ("wind_speed_km_h", "wind", 10 / 3.6, None),
        ("Hs (cm)", "wave", 0.1, None),
        ("power_kw", "power", 0.01, None),
    ],
)
def test_units_and_heights_in_names(read, name, kind, expected, height_m):
    series, _ = read(hours(3), 10, name, kind=kind)
    assert series.iloc[0] == pytest.approx(expected)
    assert series.attrs["height_m"] == height_m


@pytest.mark.parametrize(
    ("times", "values", "keys", "message"),
    [
        (hours(5, freq="D"), 8, {}, "steps of 24 h"),
        (hours(5), 35, {}, "unit"),
        (hours(5), 8, {"name": "x"}, "--column"),
        (hours(5), 8, {"column": "wind_sped"}, "Did you mean 'wind_speed'"),
        (hours(5), 8, {"timezone": "Holland"}, "no time zone"),
        (hours(5, "2023-02-03"), 8, {"form": "%d/%m/%Y %H:%M"}, "day or the month"),
        (hours(2).repeat(2), [5, 6, 7, 8], {}, "several different values"),
    ],
)
def test_bad_series(read, times, values, keys, message):
    with pytest.raises(InputError, match=message):
        read(times, values, **keys)


def test_netcdf_components(tmp_path):
    parts = {"u10": 1, "v10": 1, "u100": 3, "v100": 4, "swh": 2}
    variables = {name: ("time", np.full(4, value, float)) for name, value in parts.items()}
    xr.Dataset(variables, {"time": hours(4)}).to_netcdf(tmp_path / "a.nc")
    assert read_series(tmp_path / "a.nc", Notes()).tolist() == [5] * 4
    assert read_series(tmp_path / "a.nc", Notes(), kind="wave").tolist() == [2] * 4


@pytest.mark.parametrize(
    ("pattern", "kind", "mean"),
    [("2023_Ned*", "wind", 10.40), ("NORA3*", "wind", 9.59), ("horns_rev2*", "power", 101.74)],
)
def test_real_series(real_data, pattern, kind, mean):
    series = read_series(next((real_data / "series").glob(pattern)), Notes(), kind=kind)
    assert series.mean() == pytest.approx(mean, abs=0.02)


@pytest.mark.parametrize("column", [None, "u100", "u100,v100"])
def test_components_give_the_speed(tmp_path, column):
    columns = {"time": hours(4), "u10": 1, "v10": 1, "u100": [3, -3, 6, 6], "v100": [4, 4, -8, 8]}
    pd.DataFrame(columns).to_csv(tmp_path / "uv.csv", index=False)
    series = read_series(tmp_path / "uv.csv", Notes(), column=column)
    assert (series.tolist(), series.attrs["height_m"]) == ([5, 5, 10, 10], 100)


def test_implausible_wind_is_flagged(read):
    assert "unusual" in read(hours(4), [17, 18, 19, 18])[1]
    assert "sensor stuck" in read(hours(100), [5, 6, *[7.3] * 97, 8])[1]
    with pytest.raises(InputError, match="--rated-mw"):
        read(hours(4), [0.2, 0.4, 0.5, 0.9])
