"""ERA5, through the real cdsapi, and DOWA."""

import calendar
import datetime
import io
import json
import logging
import re
import sys
import time
import zipfile
from functools import cache

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import northsea_p2h
from northsea_p2h.scenario import Scenario
from tests.data.fetch.loopback import Reply, Server, as_json
from tests.data.fetch.services import netcdf

KEY = "0b5e55ed-made-up-t0ken"


@pytest.fixture
def files_host():
    """Both services hand out links to another host, which must never see the key."""
    with Server() as host:
        yield host


@pytest.fixture(autouse=True)
def _key_stays_secret(files_host, tmp_path, caplog, capfd):
    caplog.set_level(logging.DEBUG)
    yield
    logged = "".join(record.getMessage() for record in caplog.get_records("call"))
    assert KEY not in logged + "".join(capfd.readouterr())
    assert not [r for r in files_host.requests if KEY in r.target + str(r.headers)]
    written = [path for path in tmp_path.rglob("*") if path.is_file() and path.name != "cdsapirc"]
    assert not [path for path in written if KEY.encode() in path.read_bytes()]


def names(glob):
    return sorted(path.name for path in glob.parent.glob(glob.name))


@cache
def era5_month(year, month, lacking=0):
    hours = 24 * calendar.monthrange(year, month)[1] - lacking
    coords = {
        "valid_time": pd.date_range(f"{year}-{month}-01", periods=hours, freq="h"),
        "latitude": [54.75, 53.25],
        "longitude": [3.0, 4.25],
    }
    speeds = {"u10": 4.5, "v10": 6.0, "u100": 6.0, "v100": 8.0}
    data = {name: xr.DataArray(speed, coords, list(coords)) for name, speed in speeds.items()}
    return netcdf(xr.Dataset(data).assign_coords(number=0))


@pytest.fixture
def cds(server, files_host, monkeypatch):
    api = f"{server.url}/api/retrieve/v1"

    def submit(request):
        if request.headers["PRIVATE-TOKEN"] != KEY:
            return as_json({"title": "Authentication failed"}, 401)
        inputs = json.loads(request.body)["inputs"]
        job = f"{api}/jobs/{inputs['year'][0]}-{inputs['month'][0]}"
        return as_json({"status": "accepted", "links": [{"rel": "monitor", "href": job}]}, 201)

    def results(request):
        href = f"{files_host.url}/{request.path.split('/')[-2]}"
        return as_json({"asset": {"value": {"href": href}}})

    server.on("/api/catalogue/v1/messages", as_json({"messages": []}))
    server.on("/api/retrieve/v1/processes/reanalysis-era5-single-levels", as_json({}))
    server.on("/reanalysis-era5-single-levels/execution", submit)
    server.on("/jobs/", as_json({"status": "successful"}))
    server.on("/results", results)
    files_host.on("/", lambda request: Reply(era5_month(*map(int, request.path[1:].split("-")))))
    monkeypatch.setenv("CDSAPI_URL", f"{server.url}/api")
    monkeypatch.setenv("CDSAPI_KEY", KEY)
    return server


def test_era5_orders_a_year_by_month_and_resumes(cds, files_host, fetch, waits, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda seconds: None)  # cdsapi's polling
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("data_stream-oper_stepType-accum.nc", b"other variables")
        archive.writestr("data_stream-oper_stepType-instant.nc", era5_month(2020, 3))
    cds.on("/execution", Reply(status=429, headers={"Retry-After": 11}), times=1)
    cds.on("/jobs/", as_json({"status": "running"}), times=2)
    files_host.on("2020-03", Reply(zipped.getvalue()))
    files_host.on("2020-05", Reply(era5_month(2020, 5, lacking=24)), times=1)

    assert "720 hours instead of 744" in fetch("era5", years=[2020]).failures["era5"]
    fetched = fetch("era5", years=[2020])

    assert waits == [11]
    orders = [json.loads(request.body)["inputs"] for request in cds.asked("/execution")[1:]]
    assert [int(order["month"][0]) for order in orders] == [1, 2, 3, 4, 5, *range(5, 13)]
    assert orders[1]["area"] == [54.75, 3.0, 53.25, 4.25]
    assert (orders[1]["day"][-1], orders[1]["time"][-1]) == ("29", "23:00")
    assert "100m_u_component_of_wind" in orders[1]["variable"]
    (wind,) = Scenario.from_file(fetched.scenario).wind
    assert names(wind.path) == [f"era5_2020_{month:02}.nc" for month in range(1, 13)]
    assert f"Service Information {datetime.date.today().year}" in wind.credit

    monkeypatch.delenv("CDSAPI_KEY")
    assert not fetch("era5", years=[2020]).failures


def test_era5_runs(cds, fetch, tmp_path):
    scenario, out = fetch("era5", years=[2020]).scenario, tmp_path / "results"
    northsea_p2h.run(scenario, out, years=2030, configurations="offshore", report=False)
    # A steady 10 m/s at the hub: ½ × 1.225 × π × 77.5² × 0.45 × 10³ W of 6 MW.
    found = xr.load_dataset(out / "results.nc")["capacity_factor"]
    assert [found.min(), found.max()] == pytest.approx([0.867, 0.867], abs=0.003)


@pytest.mark.parametrize("when", ["on ordering", "in the queue"])
def test_era5_passes_on_a_refusal_without_the_key(cds, fetch, when, tmp_path, monkeypatch):
    (tmp_path / "cdsapirc").write_text(f"url: {cds.url}/api\r\nkey: {KEY}\r\n", "utf-8-sig")
    monkeypatch.setenv("CDSAPI_RC", str(tmp_path / "cdsapirc"))
    monkeypatch.delenv("CDSAPI_KEY")
    refusal = as_json({"title": "required licences not accepted", "detail": f"for {KEY}"}, 403)
    if when == "on ordering":
        cds.on("/execution", refusal)
    else:
        cds.on("/jobs/", as_json({"status": "failed", "message": f"ERROR: {KEY} failed"}))
        cds.on("/results", refusal)
    fetched = fetch("era5", "newa", years=[2020])
    assert "licences not accepted" in fetched.failures["era5"]
    assert "for ***" in fetched.failures["era5"]
    assert list(fetched.files) == ["newa"]


@pytest.mark.parametrize(
    ("key", "said"), [("", "no key"), (f"1234:{KEY}", "retired form"), (f"{KEY}\nx", "Copy it")]
)
def test_era5_without_a_usable_key_sends_nothing(cds, fetch, monkeypatch, key, said):
    monkeypatch.setenv("CDSAPI_KEY", key)
    message = fetch("era5", years=[2020]).failures["era5"]
    assert said in message
    assert ".cdsapirc" in message
    assert not cds.requests


def test_era5_without_cdsapi_says_what_to_install(cds, fetch, monkeypatch):
    monkeypatch.setitem(sys.modules, "cdsapi", None)
    assert "northsea-p2h[era5]" in fetch("era5", years=[2020]).failures["era5"]


LAMBERT = {
    "grid_mapping_name": "lambert_conformal_conic",
    "standard_parallel": 52.5,
    "latitude_of_projection_origin": 52.5,
    "longitude_of_central_meridian": 0.0,
    "false_easting": -92963.487426,
    "false_northing": 230383.739533,
    "earth_radius": 6371220.0,
}
DAILY = [
    f"DOWA_40h12tg2_fERA5_NETHERLANDS.NL_{day}_v1.0.nc"
    for day in ("20161231", "20170101", "20170102", "20170103", "20180101")
]


def dowa_file(request):
    point = re.search(r"_ix(\d+)_iy(\d+)_(\d{4})", request.path)
    ix, iy, first = map(int, point.groups()) if point else (1, 1, 2008)
    start = "2018-01-01" if first == 2018 else "2016-12-31"
    coords = {
        "time": pd.date_range(start, periods=72, freq="h"),
        "height": [10.0, 100.0, 150.0],
        "y": [(iy - 1) * 2500.0],
        "x": [(ix - 1) * 2500.0],
    }
    attrs = {"units": "m s-1", "grid_mapping": "Lambert_Conformal"}
    speed = xr.DataArray(ix / 10 + iy / 1000, coords, list(coords), attrs=attrs)
    return Reply(netcdf(xr.Dataset({"wspeed": speed, "Lambert_Conformal": ((), 0, LAMBERT)})))


@pytest.fixture
def knmi(server, files_host, monkeypatch):
    def listing(request):
        start = int(request.query.get("nextPageToken", 0))
        files = [{"filename": name, "size": 1} for name in DAILY[start : start + 2]]
        return as_json({"files": files, "isTruncated": start < 3, "nextPageToken": f"{start + 2}"})

    def link(request):
        if request.headers["Authorization"] != KEY:
            return as_json({"error": "Access to this API has been disallowed"}, 403)
        return as_json({"temporaryDownloadUrl": f"{files_host.url}/{request.path.split('/')[-2]}"})

    server.on("/open-data/v1/datasets/daily/versions/2/files?", listing)
    server.on("_v1.0.nc/url", link)
    files_host.on("/", dowa_file)
    monkeypatch.setenv("KNMI_API_URL", f"{server.url}/open-data/v1")
    monkeypatch.setenv("KNMI_API_KEY", KEY)
    return server


# 3°E 53°N lies at x = 107.7 km and y = 290.2 km, in column 44 and row 117 counted from 1.
SPOT = (3.0, 53.0, 3.001, 53.001)


def test_dowa_joins_point_series_into_a_grid_for_each_year(knmi, fetch):
    (glob,) = fetch("dowa", bounds=SPOT, years=[2017, 2018]).files["dowa"]
    assert names(glob) == ["dowa_2017.nc", "dowa_2018.nc"]
    prefix = "versions/1/files/DOWA_40h12tg2_fERA5_NETHERLANDS.NL_ix044_iy117"
    assert knmi.asked(f"singlepoint/{prefix}_2008010100-2018010100_v1.0.nc/url")
    assert knmi.asked(f"singlepoint_upd/{prefix}_2018010100-2019010100_v1.0.nc/url")
    with xr.open_dataset(glob.parent / "dowa_2017.nc") as data:
        assert data.sizes["time"] == 48
        np.testing.assert_allclose(data["wspeed"].sel(x=107_500, y=290_000), 4.517, rtol=1e-6)
        assert data[data["wspeed"].attrs["grid_mapping"]].attrs == LAMBERT
    climate = northsea_p2h.wind_climate(glob)
    assert climate["mean_speed"].sel(x=107_500, y=290_000) == pytest.approx(4.517, abs=0.01)


def test_dowa_trims_a_box_and_skips_a_missing_point_at_the_rim(knmi, fetch):
    # The point series are published as ending at 8.2222°E, which is their north-eastern corner.
    knmi.on("ix176_iy193", Reply(status=404))
    fetched = fetch("dowa", bounds=(8.17, 54.46, 8.3, 54.6), years=[2017])
    asked = [re.search(r"ix(\d+)_iy(\d+)", r.path).groups() for r in knmi.asked("/url")]
    assert max(asked) == ("176", "193")
    with xr.open_dataset(fetched.files["dowa"][0].parent / "dowa_2017.nc") as data:
        corner = data["wspeed"].isel(time=0, height=0, y=-1, x=[-2, -1])
        np.testing.assert_allclose(corner, [17.693, np.nan], rtol=1e-6)
    said = fetched.scenario.read_text("utf-8")
    assert "cover only" in said
    assert "lacks 1 of the points" in said


def test_dowa_does_not_skip_a_missing_point_inside(knmi, fetch):
    knmi.on("ix044_iy117", Reply(status=404))
    assert "HTTP 404" in fetch("dowa", bounds=SPOT, years=[2017]).failures["dowa"]


def test_dowa_pages_through_a_named_data_set_and_resumes(knmi, files_host, fetch):
    files_host.on("20170103", Reply(b"<Error>Request has expired</Error>"), times=1)
    options = {"years": [2017], "dowa_dataset": "daily/2"}
    assert "Request has expired" in fetch("dowa", **options).failures["dowa"]
    assert names(fetch("dowa", **options).files["dowa"][0]) == DAILY[1:4]
    assert len(files_host.asked("20170101")) == 1


@pytest.mark.parametrize("status", [200, 403])
def test_dowa_with_an_expired_key(knmi, fetch, status):
    knmi.on("/open-data", as_json({"error": f"Key {KEY} has expired"}, status))
    message = fetch("dowa", bounds=SPOT, years=[2017]).failures["dowa"]
    assert "Key *** has expired" in message
    assert "developer.dataplatform.knmi.nl" in message


@pytest.mark.parametrize(
    ("bounds", "key", "said"),
    [
        (SPOT, "", "KNMI_API_KEY is not set"),
        (None, KEY, "limit is 400"),
        ((1, 58, 2, 59), KEY, "cover only"),
        ((7.2, 55.2, 7.3, 55.3), KEY, "cover only"),
        ((8.4, 53.8, 8.5, 53.9), KEY, "cover only"),
    ],
)
def test_dowa_refuses_before_it_asks(knmi, fetch, monkeypatch, bounds, key, said):
    monkeypatch.setenv("KNMI_API_KEY", key)
    assert said in fetch("dowa", bounds=bounds, years=[2017]).failures["dowa"]
    assert not knmi.requests
