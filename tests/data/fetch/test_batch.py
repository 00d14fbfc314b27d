"""Several sources at once, the cache, and the written scenario."""

import json
import re
import socket
from pathlib import Path

import pytest
from filelock import FileLock

from northsea_p2h.common.errors import InputError
from northsea_p2h.data.catalog import list_sources
from northsea_p2h.data.fetch import fetch_data
from northsea_p2h.scenario import Scenario
from tests.data.fetch import services
from tests.data.fetch.loopback import Reply

DEFAULT_SET = {
    *("gwa", "newa", "emodnet_depth", "marine_regions", "natura2000", "ospar_mpa", "shipping"),
    *("fishing", "wind_farms", "pipelines", "platforms", "military"),
}


def test_the_catalog_is_complete():
    sources = {source.name: source for source in list_sources()}
    assert {name for name, source in sources.items() if source.access == "default"} == DEFAULT_SET
    for source in sources.values():
        assert all((source.url, source.licence, source.credit, source.resolution, source.reading))
        assert (source.download is None) == (source.access == "manual")
        if source.download and source.download.fallback:
            assert sources[source.download.fallback].role == source.role


def test_the_catalog_follows_the_providers_terms():
    sources = {source.name: source for source in list_sources()}
    for party in ("World Bank Group", "Vortex", "ESMAP", "https://globalwindatlas.info"):
        assert party in sources["gwa"].credit
    assert "NEWA Consortium" in sources["newa"].credit
    assert "API Catalog" in sources["dowa"].model_dump_json()


def test_one_failure_loses_nothing_and_the_next_run_asks_only_for_it(server, fetch):
    server.on("militaryareaspoly", Reply(status=500), times=6)
    first = fetch()
    assert set(first.files) == DEFAULT_SET - {"military"}
    assert "Not included: military, which failed" in first.scenario.read_text()
    assert "military" not in Scenario.from_file(first.scenario).exclusions
    server.requests.clear()
    assert set(fetch().files) == DEFAULT_SET
    assert server.requests == server.asked("militaryareaspoly")


def test_the_message_leads_to_a_file_that_the_next_run_uses(server, fetch):
    server.on("windfarmspoly", Reply(status=403))
    message = fetch("wind_farms").failures["wind_farms"]
    address, path = re.search(
        r"Open (\S+) in a browser and save the reply as (.+)\.$", message
    ).groups()
    assert address == (
        "https://ows.emodnet-humanactivities.eu/wfs?service=WFS&version=2.0.0&request=GetFeature"
        "&typeNames=emodnet:windfarmspoly&outputFormat=application/json&srsName=EPSG:4326"
        "&bbox=3,53.4,4.2,54.6,EPSG:4326"
    )
    farms = [services.feature((3, 54, 4, 55), STATUS=s) for s in ("Dismantled", "Planned")]
    Path(path).write_text(json.dumps({"type": "FeatureCollection", "features": farms}))
    (layer,) = Scenario.from_file(fetch("wind_farms").scenario).exclusions["wind_farms"]
    assert (layer.path, layer.where_not) == (Path(path), {"STATUS": ("Dismantled",)})


def test_offline_every_source_says_how_to_get_it(tmp_path, waits):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and never listens
        mirror = f"http://127.0.0.1:{ours.getsockname()[1]}/"
        fetched = fetch_data(out=tmp_path / "s.toml", mirrors={"https://": mirror})
    assert set(fetched.failures) == DEFAULT_SET | {"etopo", "eez"}
    for message in fetched.failures.values():
        assert re.search(r"(?s)can't be reached.*https://.*4W_51N_10E_62N", message)
    assert waits == [2, 4]
    assert Scenario.from_file(fetched.scenario).wind == ()


def test_a_damaged_cache_file_is_fetched_again(fetch):
    (path,) = fetch("newa").files["newa"]
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    assert not fetch("newa").failures
    assert path.read_bytes() == whole


def test_a_failed_refresh_keeps_the_earlier_file(server, fetch):
    (path,) = fetch("newa").files["newa"]
    whole = path.read_bytes()
    server.on("get-data-bbox", Reply(services.XML_ERROR))
    fetched = fetch("newa", refresh=True)
    assert "newa" in fetched.failures
    assert fetched.files["newa"][0].read_bytes() == whole


def test_earlier_downloads_stay_in_the_scenario(fetch, caplog):
    fetch("newa")
    assert set(fetch("military").files) == {"newa", "military"}
    assert "newa: for non-commercial use only" in caplog.text


def test_an_edited_scenario_is_not_replaced(fetch):
    path = fetch("shipping").scenario
    edited = path.read_text().replace("above = 10", "above = 20")
    path.write_text(edited)
    with pytest.raises(InputError, match=r"fetched\.toml: this file was edited.*--out"):
        fetch("shipping")
    assert path.read_text() == edited


def test_two_fetches_do_not_share_a_folder(fetch):
    folder = fetch("newa").files["newa"][0].parent
    with FileLock(folder / ".lock"), pytest.raises(InputError, match="another fetch"):
        fetch("newa")


def test_a_cache_that_cannot_be_written(fetch, empty_cache):
    empty_cache.write_text("a file in the folder's place")
    with pytest.raises(InputError, match="Set NORTHSEA_P2H_CACHE"):
        fetch("newa")


def test_mirrors_from_the_environment(server, tmp_path, monkeypatch):
    monkeypatch.setenv("NORTHSEA_P2H_MIRRORS", f"https://={server.url}/")
    assert "military" in fetch_data("military", out=tmp_path / "s.toml").files
    monkeypatch.setenv("NORTHSEA_P2H_MIRRORS", server.url)
    with pytest.raises(InputError, match="FROM=TO"):
        fetch_data("military", out=tmp_path / "s.toml")


@pytest.mark.parametrize(
    ("source", "options", "said"),
    [
        ("shiping", {}, "Did you mean 'shipping'"),
        ("nora3", {}, "by hand, from https://thredds.met.no"),
        ("newa", {"bounds": (5, 53, 3, 55)}, "low to high"),
        ("newa", {"bounds": (53, 3, 55, 5)}, "serves the North Sea"),
        ("newa", {"bounds": (3, 53, float("nan"), 55)}, "low to high"),
        ("newa", {"bounds": (3, 53)}, "not four numbers"),
        ("newa", {"years": [2020]}, "only to hourly wind"),
        ("era5", {}, "--year"),
        ("dowa", {"years": [2019]}, "2008 to 2018"),
        ("dowa", {"years": [2018], "dowa_dataset": "a/b/c"}, "NAME/VERSION"),
        ("newa", {"out": "."}, "is a folder"),
    ],
)
def test_bad_input_is_refused_before_any_request(server, fetch, source, options, said):
    with pytest.raises(InputError, match=said):
        fetch(source, **options)
    assert not server.requests


def test_a_file_saved_by_hand_must_be_whole_and_gives_one_period(server, fetch, caplog):
    (path,) = fetch("fishing").files["fishing"]
    server.on("fishingsurface", Reply(status=403))
    cells = services.LAYERS["fishingsurface"]
    path.write_bytes(services.collection(cells[:2], numberMatched=4).body)
    assert not fetch("fishing").files
    assert "only 2 of 4 features" in caplog.text
    path.write_bytes(services.collection(cells, numberMatched=4).body)
    (layer,) = Scenario.from_file(fetch("fishing").scenario).exclusions["fishing"]
    assert layer.where == {"avgyears": ("2021-2024",)}
