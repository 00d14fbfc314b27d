"""Each kind of keyless service: its tiles or pages, and its faults."""

import json
from functools import partial

import numpy as np
import pytest
import rasterio
import xarray as xr

from northsea_p2h.data.fetch import wind_atlas
from northsea_p2h.scenario import Scenario
from tests.data.fetch import services
from tests.data.fetch.loopback import Reply, as_json, static

KINDS = {
    "newa": "get-data-bbox",
    "gwa": "country_tifs_v4",
    "emodnet_depth": "bathymetry_dtm",
    "marine_regions": "eez_iho",
    "wind_farms": "windfarmspoly",
    "shipping": "GetCoverage",
}
HEALTHY = {"newa": services.newa, "emodnet_depth": services.erddap, "shipping": services.wcs}


def properties(fetched, name, field):
    features = json.loads(fetched.files[name][0].read_text())["features"]
    return [feature["properties"][field] for feature in features]


def sample(path, *points):
    with rasterio.open(path) as raster:
        return [float(value[0]) for value in raster.sample(points)]


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize(
    ("body", "said"),
    [(services.XML_ERROR, "The database is down"), (b"", "empty")],
    ids=["xml", "empty"],
)
def test_a_bad_reply_with_status_200_is_not_cached(server, fetch, empty_cache, name, body, said):
    server.on("ETOPO", Reply(status=404))
    server.on("MarineRegions:eez&", Reply(status=404))
    server.on(KINDS[name], Reply(body))
    fetched = fetch(name)
    assert said in fetched.failures[name]
    assert fetched.files == {}
    assert not list(empty_cache.glob("downloads/*/[a-z]*.*"))


@pytest.mark.parametrize("name", HEALTHY)
def test_half_a_file_is_refused_and_the_next_run_recovers(server, fetch, name):
    def half(request):
        body = HEALTHY[name](request).body
        return Reply(body[: len(body) // 2])

    server.on(KINDS[name], half, times=1)
    assert "cut short" in fetch(name).failures[name]
    assert not fetch(name).failures


@pytest.mark.parametrize(
    ("name", "reply", "said"),
    [
        ("newa", partial(services.newa, speed=np.nan), "only zeros or missing"),
        ("shipping", partial(services.wcs, calm=0), "only zeros or missing"),
        ("wind_farms", services.collection([], numberMatched=0), "no shapes"),
        ("marine_regions", services.collection([]), "no shapes"),
        ("wind_farms", as_json({"error": "busy"}), "busy"),
    ],
)
def test_a_sound_file_without_data_is_a_failure(server, fetch, name, reply, said):
    server.on(KINDS[name], reply)
    fetched = fetch(name)
    assert said in fetched.failures[name]
    assert name not in fetched.files


@pytest.mark.parametrize(("name", "variable"), [("emodnet_depth", "elevation"), ("etopo", "z")])
def test_depth_strips_join_without_a_gap_or_a_double_row(server, fetch, name, variable):
    path = fetch(name, bounds=(3, 52.3, 3.1, 55.1)).files[name][0]
    assert len(server.asked("griddap")) == 3
    with xr.open_dataset(path) as data:
        lat = data["lat"].to_numpy()
        np.testing.assert_allclose(np.diff(lat), 15 / 3600, rtol=1e-4)
        np.testing.assert_allclose(lat[[0, -1]], [52.3, 55.1], atol=15 / 3600)
        np.testing.assert_allclose(data[variable][:, 5], services.elevation_m(lat), atol=1e-4)


def test_depth_resumes_at_the_strip_that_failed(server, fetch):
    server.on("ETOPO", Reply(status=404))
    server.on("elevation[(54.4", Reply(b"Error { code=413; }", 413), times=1)
    assert "HTTP 413" in fetch("emodnet_depth").failures["emodnet_depth"]
    assert not fetch("emodnet_depth").failures
    assert len(server.asked("elevation[(53.4")) == 1


def test_a_strip_of_the_wrong_rows_is_not_kept(server, fetch):
    server.on("elevation[(54.4", lambda _: services.erddap(server.requests[0]), times=1)
    assert "asked for rows from 54.4" in fetch("emodnet_depth").failures["emodnet_depth"]
    assert list(fetch("emodnet_depth").files) == ["emodnet_depth"]


def test_etopo_stands_in_for_emodnet(server, fetch):
    server.on("bathymetry_dtm", Reply(status=404))
    fetched = fetch("emodnet_depth")
    assert (list(fetched.files), list(fetched.failures)) == (["etopo"], ["emodnet_depth"])


def test_gwa_joins_the_countries_within_the_box(fetch):
    a, k = fetch("gwa").files["gwa"]
    points = (3.49, 54), (3.6, 54), (3.76, 54)
    np.testing.assert_equal(sample(a, *points), [12, np.nan, 11])
    np.testing.assert_equal(sample(k, *points), [2.25, np.nan, 2])
    with rasterio.open(a) as raster:
        assert raster.shape == (480, 480)
        assert tuple(raster.bounds) == pytest.approx(services.BOX)


def test_gwa_reads_only_the_blocks_it_needs_and_resumes(server, fetch, monkeypatch):
    monkeypatch.setattr(wind_atlas, "BLOCK_BYTES", 1 << 16)
    values = np.random.default_rng(0).uniform(9, 12, (1024, 1024)).astype(np.float32)
    transform = rasterio.Affine(0.0025, 0, 2.5, 0, -0.0025, 55)
    body = services.geotiff(values, "EPSG:4326", transform, np.nan, tiled=True)
    server.on("GBR_combined-Weibull-A", partial(static, body=body))
    server.on("GBR_combined-Weibull-A", Reply(status=400), times=1)
    server.on("GBR_combined-Weibull-A", partial(static, body=body), times=3)
    box = (3.25, 54, 3.5, 54.25)
    assert "HTTP 400" in fetch("gwa", bounds=box).failures["gwa"]
    with rasterio.open(fetch("gwa", bounds=box).files["gwa"][0]) as raster:
        np.testing.assert_equal(raster.read(1), values[300:400, 300:400])
    ranges = [request.headers["Range"] for request in server.asked("GBR_combined-Weibull-A")]
    assert ranges.count(ranges[1]) == 1
    assert len(set(ranges)) * 65536 < len(body) / 4


def test_gwa_from_a_server_that_ignores_ranges(server, fetch, monkeypatch):
    monkeypatch.setattr(wind_atlas, "BLOCK_BYTES", 1 << 9)
    server.on("GBR_combined-Weibull-A", Reply(services.gwa_bytes("GBR", "A")))
    assert sample(fetch("gwa").files["gwa"][0], (3.2, 54)) == [12]


def test_gwa_names_a_refused_country_on_every_run(server, fetch):
    server.on("/NLD", Reply(status=403))
    for _ in range(2):
        fetched = fetch("gwa")
        assert "refused the files of NLD" in fetched.scenario.read_text()
    np.testing.assert_equal(sample(fetched.files["gwa"][0], (3.2, 54), (4, 54)), [12, np.nan])


SITES = [f"NL{i:02}" for i in range(25)]


@pytest.mark.parametrize("quirk", [{}, {"latitude_first": True}, {"counts": False}], ids=str)
def test_pages_follow_the_servers_cap(server, fetch, quirk):
    server.on("natura2000", partial(services.wfs, **quirk))
    assert properties(fetch("natura2000"), "natura2000", "sitecode") == SITES
    pages = server.asked("startIndex")
    assert [page.query["startIndex"] for page in pages[:3]] == ["0", "10", "20"]
    assert all(page.query["sortBy"].startswith("sitecode") for page in pages)


def too_slow_above(most):
    return lambda r: Reply(status=524) if int(r.query["count"]) > most else services.wfs(r, cap=99)


def test_a_page_that_takes_the_server_too_long_is_halved_at_once(server, fetch, waits):
    server.on("startIndex", too_slow_above(20))
    assert properties(fetch("natura2000"), "natura2000", "sitecode") == SITES
    pages = [
        (int(r.query["startIndex"]), int(r.query["count"])) for r in server.asked("startIndex")
    ]
    assert pages == [(0, 100), (0, 50), (0, 25), (0, 12), (12, 12), (24, 12)]
    assert waits == []


def test_halved_pages_are_not_asked_for_twice(server, fetch):
    server.on("startIndex", too_slow_above(3))
    assert properties(fetch("fishing"), "fishing", "srfc_sr") == [5, 1]
    targets = [request.target for request in server.asked("startIndex")]
    assert len(targets) == len(set(targets))


def test_a_server_too_slow_for_one_feature_fails_after_the_usual_tries(server, fetch, waits):
    server.on("startIndex", too_slow_above(0))
    assert "HTTP 524" in fetch("natura2000").failures["natura2000"]
    assert waits == [2, 4, 8, 16, 32]


def test_a_number_on_the_last_page_alone_is_still_checked(server, fetch):
    server.on("natura2000", partial(services.wfs, counts=False))
    server.on("startIndex=20", services.collection(services.LAYERS["platforms"], numberMatched=25))
    server.on("startIndex=21", services.collection([]))
    assert "after 21 of 25 features" in fetch("natura2000").failures["natura2000"]


@pytest.mark.parametrize("spelt", ["Deactivated", "DEACTIVATED"])
def test_deactivated_military_areas_are_not_excluded(fetch, monkeypatch, spelt):
    areas = [services.feature((3, 54, 4, 55), status=s) for s in ("Active", spelt, "Unknown", None)]
    monkeypatch.setitem(services.LAYERS, "militaryareaspoly", areas)
    assert f'where_not = {{ status = ["{spelt}"] }}' in fetch("military").scenario.read_text()


@pytest.mark.parametrize(
    ("stated", "non_commercial"),
    [("CC BY NC 4.0", True), ("cc-by-nc-4.0", True), ("CC BY 4.0 licence", False), ("", True)],
)
def test_newa_carries_the_licence_that_its_file_states(
    server, fetch, caplog, stated, non_commercial
):
    server.on("get-data-bbox", partial(services.newa, license=stated))
    for _ in ("downloaded", "from the cache"):
        caplog.clear()
        (wind,) = Scenario.from_file(fetch("newa").scenario).wind
        assert wind.licence.startswith(stated or "CC BY-NC 4.0")
        assert ("non-commercial" in caplog.text) == non_commercial


def test_a_server_that_cannot_sort_is_paged_unsorted(server, fetch):
    server.on("sortBy", Reply(services.XML_ERROR, 400))
    assert properties(fetch("natura2000"), "natura2000", "sitecode") == SITES


def test_paging_resumes_at_the_page_that_failed(server, fetch):
    server.on("startIndex=20", Reply(services.XML_ERROR), times=1)
    assert "natura2000" in fetch("natura2000").failures
    assert properties(fetch("natura2000"), "natura2000", "sitecode") == SITES
    assert [page.query["startIndex"] for page in server.asked("startIndex")] == [
        "0",
        "10",
        "20",
        "20",
    ]


@pytest.mark.parametrize("fault", ["repeats", "ends early"])
def test_pages_that_do_not_add_up_are_refused(server, fetch, fault):
    def page(request):
        request.query["startIndex"] = 0 if fault == "repeats" else 99
        return services.wfs(request)

    server.on("startIndex=10", page)
    assert "after 10 of 25 features" in fetch("natura2000").failures["natura2000"]


@pytest.mark.parametrize("box", [(1, 55, 2, 56), (4, 54, 5, 55)], ids=["none", "only dismantled"])
def test_a_box_without_wind_farms_is_no_failure(fetch, box):
    fetched = fetch("wind_farms", bounds=box)
    assert (fetched.files, fetched.failures) == ({}, {})
    assert "wind_farms, which has nothing within the bounds" in fetched.scenario.read_text()


def test_fishing_keeps_only_the_newest_period(fetch):
    assert properties(fetch("fishing"), "fishing", "srfc_sr") == [5, 1]


def test_marine_regions_tries_each_spelling_of_its_filter(server, fetch):
    server.on("eez_iho", partial(services.marine_regions, known_filter="iho_sea='North Sea'"))
    assert properties(fetch("marine_regions"), "marine_regions", "iso_sov1") == ["GBR", "NLD"]


def test_whole_zones_stand_in_beyond_the_iho_north_sea(fetch):
    fetched = fetch("marine_regions", bounds=(9, 57.2, 10, 58))
    assert (list(fetched.files), fetched.failures) == (["eez"], {})


def test_shipping_asks_in_mercator_with_the_servers_own_time_stamp(server, fetch):
    assert not fetch("shipping", bounds=None).failures
    target = server.asked("GetCoverage")[0].target
    assert f'X(-445278,1113195)&subset=Y(6621294,8859143)&subset=time("{services.STAMP}")' in target


def test_shipping_says_when_it_takes_an_earlier_year(server, fetch):
    server.on("/wcs", partial(services.wcs, stamps=["2021-01-01T00:00:00Z"]))
    assert "no 2023, so this is 2021" in fetch("shipping").scenario.read_text()
