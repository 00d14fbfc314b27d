"""The report says where you are, and hands over its data: in headless Chromium."""

import re

import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

from tests.output.unusual import MARKUP

SIZES = pytest.mark.parametrize("size", [(1366, 768), (360, 740)], ids=["laptop", "phone"])


@pytest.fixture
def report(planned_folder):
    return planned_folder / "report.html"


def outlined(reader):
    script = "explorer.map.clusters.flatMap((c, id) => (c.options.weight > 1 ? [id] : []))"
    return set(reader.page.evaluate(script))


@SIZES
def test_the_first_screen_has_the_headline_and_a_map_with_coordinates(read, report, planned, size):
    reader = read(report, *size)
    assert reader.page.evaluate("document.documentElement.scrollWidth") == size[0]
    assert reader.page.locator("#map").bounding_box()["y"] < size[1] / 2
    assert re.search(r"°N.*°E|°E.*°N", reader.page.text_content("#labels"))
    reader.click_cell(30, 20)
    x, y = planned.dataset["x"].values[20], planned.dataset["y"].values[30]
    lon, lat = Transformer.from_crs(3035, 4326, always_xy=True).transform(x, y)
    found = [float(n) for n in re.findall(r"[\d.]+", reader.text("#position"))]
    assert found == pytest.approx([lat, lon], abs=0.02)


def test_a_search_finds_coordinates_and_names(read, report, planned):
    reader = read(report)
    for text, lon, lat in (("56.5, 5.5", 5.5, 56.5), ("deep", 5.1, 56.95)):
        reader.page.fill("#search", text)
        reader.page.press("#search", "Enter")
        x, y = Transformer.from_crs(4326, 3035, always_xy=True).transform(lon, lat)
        cluster = int(planned.dataset["cluster_id"].sel(x=x, y=y, method="nearest"))
        assert f"Cluster {cluster} " in reader.text("#cluster")
    reader.page.fill("#search", "Atlantis")
    reader.page.press("#search", "Enter")
    assert reader.page.is_visible("#not-found")


def test_moving_along_the_curve_shows_what_is_built_by_then(read, report, planned):
    reader = read(report)
    reader.choose(configuration="Onshore electrolysis", year=2030)
    cluster, built = planned.dataset["cluster_id"], planned.dataset["built"].sel(year=2030)
    assert outlined(reader) == set(cluster.values[built.values > 0])
    curve = planned.supply_curve("onshore", 2030)
    for count in (1, 4):
        reader.demand(curve["cumulative_twh"][count - 1] - 0.1)
        assert outlined(reader) == set(curve["cluster_id"][:count])
    for theme in ("Wake loss", "Built", "Foundation", "Cheapest configuration for hydrogen"):
        reader.choose(theme=theme)
        assert reader.text("#legend").startswith(theme) and reader.page.is_hidden("#absent")


def test_a_country_narrows_the_map_the_projects_and_the_download(read, report, planned):
    reader = read(report)
    costs = planned.tables["projects"].query("configuration == 'cheapest' and year == 2050")
    first = costs.loc[costs["cost"].idxmin()]
    row = f"1. {first['name']} {first['note']} {first['cost']:.1f}"
    assert reader.text("#projects tbody").startswith(row)
    reader.choose(country="Denmark", configuration="Onshore electrolysis")
    assert MARKUP in reader.text("#projects") and "Deep" not in reader.text("#projects")
    danish = set(planned.clusters.query("country == 'DK'")["cluster_id"])
    assert reader.unfaded() == danish
    with reader.page.expect_download() as download:
        reader.page.click("#download")
    found = pd.read_csv(download.value.path())
    expected = planned.supply_curve("onshore", 2050).query("cluster_id in @danish")
    assert list(found["cluster_id"]) == list(expected["cluster_id"])
    np.testing.assert_allclose(found["cost"], expected["cost"], rtol=1e-5)
    assert set(found["unit"]) == {"GBP/kg"} and set(found["price_year"]) == {2025}


def test_a_reload_brings_the_view_back_and_every_link_leads_to_a_file(read, report):
    reader = read(report)
    reader.choose(theme="Wake loss", year=2030, country="Norway")
    answer = reader.demand(12)
    reader.page.click("#link")
    address = reader.page.url
    reader.page.reload()
    assert reader.text("#answer") == answer
    assert "Wake loss · 2030" in reader.text("#legend")
    assert address.endswith(reader.page.evaluate("explorer.address"))
    links = reader.page.eval_on_selector_all("main a", "a => a.map(x => x.getAttribute('href'))")
    files = [link for link in links if not link.startswith("#")]
    assert {"geotiff/wake_loss_2030.tif", "results.xlsx", "figures/benchmarks.png"} <= set(files)
    assert all((report.parent / name).is_file() for name in files)
