"""Series as stations, loggers, meters and spreadsheets write them. All values are invented."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from northsea_p2h import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.tables.series import read_series
from tests.data.maps import zipped

TIMES = pd.date_range("2021-03-01", periods=48, freq="h")
SPEEDS = np.round(8 + np.arange(48) % 20 / 10, 1)  # 9.9 is among them: 99 in tenths
KNOT = 1852 / 3600
UNIX_S = 1_614_556_800  # of 2021-03-01, which is day 44256 of a spreadsheet


@pytest.fixture
def read(tmp_path):
    def call(head, rows, **keys):
        path, notes = tmp_path / "series.txt", Notes()
        path.write_text("\n".join([head, *rows]) + "\n", encoding="utf-8")
        return read_series(path, notes, **keys), " ".join(notes.warnings)

    return call


def rows(write):
    return [write(i, t, v) for i, (t, v) in enumerate(zip(TIMES, SPEEDS, strict=True))]


def in_knots(_, time, speed):
    return f"{time},{speed / KNOT:.4f}"


FORMS = {
    "serial days": ("time,speed", lambda i, t, v: f"{44256 + i / 24:.4f},{v}"),
    "serial days, decimal commas": (
        "Datum;Speed",
        lambda i, t, v: f"{44256 + i / 24:.5f};{v}".replace(".", ","),
    ),
    "serial day and hour": ("date,hour,speed", lambda i, t, v: f"{44256 + i // 24},{t.hour},{v}"),
    "Unix seconds": ("timestamp,speed", lambda i, t, v: f"{UNIX_S + 3600 * i},{v}"),
    "Unix ms": ("epoch_ms,speed", lambda i, t, v: f"{UNIX_S + 3600 * i}000,{v}"),
    "MATLAB days": ("time,speed", lambda i, t, v: f"{738216 + i / 24:.6f},{v}"),
    "hours since": ("time (hours since 2021-02-28),speed", lambda i, t, v: f"{24 + i},{v}"),
    "intervals": ("time,speed", lambda i, t, v: f"{t} - {t + pd.Timedelta(hours=1)},{v}"),
    "KNMI": (
        "A station\n\nDD : direction (in degrees, 0=calm)\nFH : mean speed (in 0.1 m/s)\n"
        "T : temperature (in 0.1 degrees)\n\n# STN,YYYYMMDD,   HH,   DD,   FH,    T\n#",
        lambda i, t, v: f"  999,{t:%Y%m%d},{t.hour + 1:5},  240,{v * 10:5.0f},     ",
    ),
    "NDBC": (
        "#YY  MM DD hh mm WDIR WSPD  WVHT\n#yr  mo dy hr mn degT  kts     m",
        lambda i, t, v: f"{t:%Y %m %d %H %M}  240 {v / KNOT:.4f}    MM",
    ),
    "DWD": (
        "STATIONS_ID;MESS_DATUM;QN_3;  FF;eor",
        lambda i, t, v: f"       9999;{t:%Y%m%d%H};    3;{v:6};eor",
    ),
    "numpy's header": ("# made here\n# stamp speed", lambda i, t, v: f"{t:%Y-%m-%dT%H:%M} {v}"),
    "Campbell": (
        '"TOA5","mast"\n"TIMESTAMP","RECORD","WS"\n"TS","RN","knots"\n"","","Avg"',
        lambda i, t, v: f'"{t}",{i},{v / KNOT:.4f}',
    ),
    "ERDDAP": (
        "time,latitude,wind_speed\nUTC,degrees_north,cm s-1",
        lambda i, t, v: f"{t:%Y-%m-%dT%H:%M:%SZ},54.0,{v * 100:.0f}",
    ),
    "a column of units": ("time,speed,unit", lambda i, t, v: f"{t},{v * 3.6:.3f},km/h"),
    "a legend": ("# gust: in m/s\n# speed: mean of an hour [kt]\ntime,speed", in_knots),
    "a comment on other things": (
        "# Wind at 10 m, gusts aside\n# Cut-out speed (mph): 56\n# Current in knots\ntime,speed",
        lambda i, t, v: f"{t},{v}",
    ),
    "a row of heights": (
        "name,wind_speed,temperature,wind_speed\nheight,10,2,100",
        lambda i, t, v: f"{t},{v * 0.8:.2f},283,{v}",
    ),
    "pandas' two levels": (
        ",wind_speed,wind_speed\n,100,10\ntime,,",
        lambda i, t, v: f"{t},{v},{v * 0.8:.2f}",
    ),
    "heights and units": (
        "time;speed;speed\nHeight [m];40;100\nUnit;m/s;km/h",
        lambda i, t, v: f"{t};{v * 0.8:.2f};{v * 3.6:.3f}",
    ),
    "a repeated column that is not read": ("time,flag,speed,flag", lambda i, t, v: f"{t},0,{v},1"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_series(read, form):
    head, write = FORMS[form]
    series, warned = read(head, rows(write), column={"KNMI": "FH", "NDBC": "WSPD"}.get(form))
    assert list(series.index) == list(TIMES.tz_localize("UTC"))
    np.testing.assert_allclose(series, SPEEDS, atol=1e-3)
    assert not warned


@pytest.mark.parametrize("line", ["# Wind speed in knots", "Units: kts", "All values are knots."])
def test_a_unit_in_a_title_is_used_and_named(read, line):
    series, warned = read(f"{line}\ntime,speed", rows(in_knots))
    np.testing.assert_allclose(series, SPEEDS, atol=1e-3)
    assert line.lstrip("# ") in warned


def test_the_header_and_the_option_count_before_a_title(read):
    for name, keys in (("speed (m/s)", {}), ("speed", {"unit": "m/s"})):
        series, warned = read(f"# Wind in knots\ntime,{name}", rows("{1},{2}".format), **keys)
        assert (list(series), warned) == (list(SPEEDS), "")


def test_two_units_in_a_title_settle_nothing(read):
    series, warned = read("# Wind in knots, converted to m/s\ntime,speed", rows("{1},{2}".format))
    assert list(series) == list(SPEEDS) and "knots, m/s" in warned


@pytest.mark.parametrize(
    "head", ["time,Hs (foot)", "time,hs_feet", "time,hs\n,ft", "# Wave height in feet\ntime,hs"]
)
def test_waves_in_feet(read, head):
    series, _ = read(head, rows(lambda i, t, v: f"{t},5"), kind="wave")
    np.testing.assert_allclose(series, 1.524)


@pytest.mark.parametrize(
    ("head", "write", "message"),
    [
        ("time,speed,speed", "{1},{2},3".format, "'speed' is repeated"),
        ("time,speed,time", "{1},{2},{1}".format, "several columns 'time'"),
        ("time,wind (Bft)", "{1},4".format, "'Bft' is not a unit of speed"),
        ("time,speed,speed_unit", "{1},4,Bft".format, "'Bft' is not a unit of speed"),
        ("time,speed,unit", lambda i, t, v: f"{t},{v},{'kt' if i else 'm/s'}", "one unit"),
        ("time,speed", "{0},{2}".format, "none of its columns holds dates"),
    ],
)
def test_what_stays_in_doubt_is_refused(read, head, write, message):
    with pytest.raises(InputError, match=message):
        read(head, rows(write))


def test_a_station_file_in_its_zip(read, tmp_path):
    series, _ = read("time,speed", rows("{1},{2}".format))
    assert read_series(zipped(tmp_path / "a.zip", tmp_path / "series.txt"), Notes()).equals(series)


def test_a_footer_of_statistics_is_left_out(read):
    series, warned = read("time,speed", [*rows("{1},{2}".format), "Mean,8.9", "Max,9.9"])
    assert list(series) == list(SPEEDS) and "'Mean' in line 50" in warned


@pytest.mark.parametrize(
    ("name", "step", "value"),
    [
        ("generation_mwh", "30min", 60),
        ("Energy [kWh]", "10min", 20_000),
        ("production (GWh)", "3h", 0.36),
        ("power (MWh/h)", "15min", 120),
        ("output_mw", "15min", 120),
    ],
)
def test_energy_in_each_step_becomes_power(read, name, step, value):
    times = pd.date_range(TIMES[0], periods=36, freq=step)
    series, _ = read(f"time,{name}", [f"{t},{value}" for t in times], kind="power")
    np.testing.assert_allclose(series, 120)


def test_a_meter_that_changes_its_step(read):
    quarters = pd.date_range("2021-03-03", periods=40, freq="15min")
    lines = [f"{t},120" for t in TIMES.delete(20)] + [f"{t},30" for t in quarters]
    np.testing.assert_allclose(read("time,energy_mwh", lines, kind="power")[0].dropna(), 120)


def test_energy_in_netcdf(tmp_path):
    times = pd.date_range(TIMES[0], periods=8, freq="15min")
    energy = xr.DataArray(np.full(8, 30.0), {"time": times}, attrs={"units": "MWh"})
    energy.to_dataset(name="generation").to_netcdf(tmp_path / "a.nc")
    assert list(read_series(tmp_path / "a.nc", Notes(), kind="power")) == [120, 120]


WIND = np.random.default_rng(1).weibull(2.2, 4400) * 9


@pytest.mark.parametrize(
    ("name", "kind", "values", "words"),
    [
        ("speed_10m", "wind", WIND, ""),
        ("speed_100m", "wind", WIND * 1.5, ""),
        ("speed_10m", "wind", WIND * 1.5, "in knots it would be 6.1"),
        ("speed_10m", "wind", 8 + WIND / 10, "varies by 4 %"),
        ("power", "power", WIND.cumsum() / 100, "counter"),
        ("hs", "wave", 0.5 + WIND / 5, ""),
        ("hs", "wave", 3 + WIND / 5, "in metres"),
    ],
)
def test_a_long_record_must_be_plausible(read, name, kind, values, words):
    times = pd.date_range(TIMES[0], periods=values.size, freq="h").strftime("%Y-%m-%dT%H:%MZ")
    lines = [f"{t},{v:.4f}" for t, v in zip(times, values, strict=True)]
    _, warned = read(f"time,{name}", lines, kind=kind)
    assert words in warned and bool(words) == bool(warned)


@pytest.mark.parametrize(
    ("head", "warns"), [("speed_m_s\n,knots", True), ("speed_10m\n,kn", False)]
)
def test_a_row_of_units_that_contradicts_the_name(read, head, warns):
    series, warned = read(f"time,{head}", rows(in_knots))
    np.testing.assert_allclose(series, SPEEDS, atol=1e-3)
    assert ("Make the two agree" in warned) == warns


def test_metres_in_the_name_and_in_the_row_of_units_are_no_millimetres(read):
    series, warned = read("time,hs_m\n,m", rows("{1},1.5".format), kind="wave")
    assert (series == 1.5).all() and not warned
