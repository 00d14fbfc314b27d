"""The report in headless Chromium."""

import re

import numpy as np
import pytest
from scipy.ndimage import distance_transform_edt

from northsea_p2h import run
from northsea_p2h.output.report import payload, write_report
from tests.output.unusual import MARKUP, southern_sea, with_options


def numbers(text):
    return [float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*\.?\d*", text)]


def middle_cell(results, cluster_id):
    inside = np.pad(results.dataset["cluster_id"].values == cluster_id, 1)
    row, column = np.unravel_index(distance_transform_edt(inside).argmax(), inside.shape)
    return int(row) - 1, int(column) - 1


def written(results, folder):
    write_report(results.data, folder / "report.html")
    return folder / "report.html"


@pytest.mark.parametrize("size", [(1366, 768), (360, 740)], ids=["laptop", "phone"])
def test_a_click_shows_the_cluster_and_the_cell(read, small_report, small_results, size):
    reader = read(small_report, *size)
    reader.choose(configuration="Onshore electrolysis", year=2030)
    site = small_results.clusters.sort_values(["capacity_gw", "depth_m"]).iloc[-1]
    cell = middle_cell(small_results, site["cluster_id"])
    reader.click_cell(*cell)
    card = reader.text("#cluster")
    for words in (
        f"Cluster {site['cluster_id']} ",
        f"{site['lcoh_onshore_2030']:.2f} €/kg",
        f"Capacity {site['capacity_gw']:.2f} GW",
        f"depth {site['depth_m']:.0f} m",
        f"distance {site['distance_km']:.0f} km",
        f"{site['wind_speed_m_s']:.1f} m/s",
    ):
        assert words in card
    parts = numbers(reader.text("#cluster table"))
    assert sum(parts) == pytest.approx(site["lcoh_onshore_2030"], abs=0.006)
    cell_cost = float(small_results.cost_map("onshore", 2030)[cell])
    assert numbers(reader.text("#cell")) == [pytest.approx(cell_cost, abs=0.02)]
    assert reader.page.evaluate("document.documentElement.scrollWidth") == size[0]


def test_a_demand_picks_the_cheapest_clusters(read, small_report, small_results):
    reader = read(small_report)
    reader.choose(configuration="HVDC electricity", year=2035)
    rows = small_results.costs.query("configuration == 'hvdc' and year == 2035").sort_values("cost")
    taken = rows.head(5)
    energy = taken["energy_twh"].to_numpy() * [1, 1, 1, 1, 0.5]
    answer = reader.demand(energy.sum())
    assert f"Marginal cost {taken['cost'].max():.1f} €/MWh" in answer
    assert f"mean {np.average(taken['cost'], weights=energy):.1f} €/MWh" in answer
    assert reader.unfaded() == set(taken["cluster_id"])

    answer = reader.demand(rows["energy_twh"].sum() + 250)
    assert "beyond the potential" in answer and "250 TWh short" in answer
    assert "Marginal cost" not in answer
    assert "Type a demand" in reader.demand(-5)
    reader.page.click("#curve")
    assert "Marginal cost" in reader.text("#answer")
    assert 0 < len(reader.unfaded()) < len(rows)
    reader.page.press("#demand-slider", "End")
    assert "Marginal cost" in reader.text("#answer")


def test_years_are_compared_on_one_scale(read, small_report):
    reader, scales = read(small_report), set()
    fitted = reader.text("#legend .ticks")
    for year in (2020, 2035, 2050):
        reader.choose(year=year)
        scales.add(reader.text("#legend .ticks"))
    assert len(scales) == 1 and fitted not in scales
    reader.choose(scale="This year", configuration="Platform electrolysis")
    assert reader.text("#legend .ticks") == fitted


def test_the_map_zooms_pans_and_shows_exclusions(read, small_report):
    page = read(small_report).page
    cells = page.locator(".leaflet-values-pane canvas")
    page.check("#exclusions input")
    page.wait_for_selector(".leaflet-exclusions-pane canvas")
    page.uncheck("#exclusions input")
    page.wait_for_selector(".leaflet-exclusions-pane canvas", state="detached")
    width = cells.evaluate("cells => cells.offsetWidth")
    page.click(".leaflet-control-zoom-in")
    page.wait_for_function(f"() => document.querySelector('.cells').offsetWidth > {1.9 * width}")
    page.hover("#map")
    before, frame = cells.bounding_box(), page.locator("#map").bounding_box()
    page.mouse.down()
    page.mouse.move(frame["x"] + frame["width"] / 2 + 60, frame["y"] + frame["height"] / 2, steps=3)
    page.wait_for_function(
        f"() => document.querySelector('.cells').getBoundingClientRect().x > {before['x'] + 30}"
    )


def test_what_options_add(read, small_results, tmp_path):
    reader = read(written(with_options(small_results), tmp_path))
    assert f"A warning about {MARKUP}." in reader.text("#warnings")
    assert "In-turbine electrolysis, 2050: a made-up finding of 2 €/kg." in reader.text("#findings")
    assert "finance.wacc 62 % −0.78" in reader.text("#drivers")
    assert reader.page.is_visible("#spread")
    # Imports at 40 €/kg are named, and leave the curves their room.
    assert "above this scale" in reader.page.text_content("#import-band")
    assert reader.page.locator("#curve .supply").last.bounding_box()["height"] > 40
    whole_twh = small_results.costs.query("configuration == 'in_turbine' and year == 2050")
    verdict = f"{whole_twh['energy_twh'].sum():.0f} TWh a year, all is cheaper than imports"
    assert verdict in reader.text("#imports")

    reader.choose(theme="Saving")
    assert "Saving · €/kg · Onshore electrolysis · 2050" in reader.text("#legend")
    ticks = numbers(reader.text("#legend .ticks"))
    assert ticks[0] == ticks[-1] and 0 in ticks
    reader.choose(year=2020)
    assert "not computed" in reader.text("#absent")
    reader.choose(theme="Water depth")
    assert reader.page.is_hidden("#absent")


def test_another_sea_with_islands_and_markup_in_its_names(read, tmp_path, tmp_path_factory):
    results = southern_sea(tmp_path_factory.getbasetemp())
    reader = read(written(results, tmp_path), 360, 740)
    reader.choose(configuration="Island electrolysis")
    assert reader.page.evaluate("document.documentElement.scrollWidth") == 360
    deepest = results.clusters.query("turbines > 50").sort_values("depth_m").iloc[-1]
    reader.click_cell(*middle_cell(results, deepest["cluster_id"]))
    assert "can't be built here" in reader.text("#cluster")
    assert reader.text("#cluster").count(MARKUP) == 2
    assert "where it can be built" in reader.text("#findings")
    reader.demand(1e6)
    assert deepest["cluster_id"] not in reader.unfaded()
    reader.page.evaluate("explorer.map.map.eachLayer((layer) => layer.openTooltip())")
    assert MARKUP in reader.text(".leaflet-tooltip")
    assert reader.page.evaluate("[window.hacked, document.images.length]") == [None, 0]
    assert reader.page.title().startswith(MARKUP)
    assert reader.page.is_hidden("#exclusions")
    assert "applied none" in reader.text("#limits")
    assert "fernandes" not in reader.text("#limits")


def test_a_configuration_that_fits_nowhere(read, small_scenario, tmp_path):
    scenario = small_scenario.changed(grid={"bounds": (6.0, 54.6, 6.8, 55.0)})
    choices = {"years": 2030, "overrides": {"parts.island.max_depth_m": 1}}
    reader = read(written(run(scenario, configurations="island", **choices), tmp_path))
    assert "can be built nowhere" in reader.text("#absent")
    assert "can meet no demand" in reader.demand(10)
    assert "parts.island.max_depth_m = 1" in reader.text("#assumptions")


def test_maps_are_thinned_when_room_is_short_and_stay_in_place(
    read, small_results, tmp_path, monkeypatch
):
    monkeypatch.setattr(payload, "MOST_BYTES", 1)
    reader = read(written(small_results, tmp_path))
    assert "Thinned to one cell in" in reader.text("#legend")
    largest = small_results.clusters.sort_values(["capacity_gw", "depth_m"]).iloc[-1]
    cell = middle_cell(small_results, largest["cluster_id"])
    reader.click_cell(*cell)
    assert "breakdown didn't fit" in reader.text("#cluster")
    cell_cost = float(small_results.cost_map("in_turbine", 2050)[cell])
    assert numbers(reader.text("#cell")) == [pytest.approx(cell_cost, abs=0.02)]
