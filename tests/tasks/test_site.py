import json
import subprocess
import sys

import geopandas as gpd
import pandas as pd
import pytest
from pyproj import Transformer

from northsea_p2h import InputError, run, simulate, site
from tests.data.maps import SOUTH, WEST, box, write_scenario, write_vector

SITE = {"depth_m": 30, "distance_km": 100, "capacity_factor": 0.6252}


def degrees(x_km, y_km):
    to_degrees = Transformer.from_crs(3035, 4326, always_xy=True).transform
    return dict(
        zip(("lon", "lat"), to_degrees(WEST + 1000 * x_km, SOUTH + 1000 * y_km), strict=True)
    )


@pytest.fixture(scope="module")
def square(tmp_path_factory):
    """30 m deep, in a wind of 10 m/s. Its port is at (30, 10) km."""
    folder = tmp_path_factory.mktemp("square")
    write_vector(folder / "reef.gpkg", [box(0, 15, 5, 20)])
    return write_scenario(folder, 'routes.method = "straight"\nexclusions.reef.path = "reef.gpkg"')


@pytest.fixture(scope="module")
def results(square):
    return run(square)


@pytest.mark.parametrize(
    ("capacity_mw", "density", "loss"), [(None, 3.6, 0.1717), (600, 3.6, 0.090), (600, 10, 0.166)]
)
def test_regional_wakes_replace_the_flat_loss(capacity_mw, density, loss):
    given = SITE | {
        "capacity_mw": capacity_mw,
        "overrides": {"layout.power_density_mw_km2": density},
    }
    flat, regional = (site("hvdc", **given, wakes=model) for model in ("flat", "regional"))
    assert (flat.wake_loss, regional.wake_loss) == pytest.approx((0.05, loss), abs=0.001)
    assert regional.energy_twh / flat.energy_twh == pytest.approx((1 - loss) / 0.95, abs=0.002)
    assert regional.capacity_gw == (capacity_mw or 5400) / 1000


def test_the_farms_capacity_factor_is_net_of_the_farm_alone():
    lossless = {"parts.array_cables.loss_w_per_m_phase": 0}
    expected = 0.6252 * 0.95 * 0.972 * 0.98 * 0.98 * 0.99  # wakes, downtime and three converters
    for configuration in ("hvdc", "onshore", "offshore"):
        found = site(configuration, **SITE, overrides=lossless)
        assert found.farm_capacity_factor == pytest.approx(expected)


def test_a_turbine_and_a_size_from_the_command_line(cli):
    words = "site --depth 30 --distance 80 --capacity-factor 0.6 --config hvdc --wakes regional"
    words += " --capacity-mw 1000 --turbine iea-15mw --json"
    low, high = (json.loads(cli(*words.split(), "--hub-height", m).out) for m in (130, 200))
    assert (low["turbine"], low["capacity_gw"], low["country"]) == ("iea-15mw", 1.005, None)
    assert low["farm_capacity_factor"] < 0.6 * (1 - low["wake_loss"])
    assert high["wake_loss"] != low["wake_loss"]


def test_the_default_is_the_cheapest_hydrogen():
    costs = {name: site(name, **SITE).cost for name in ("onshore", "offshore", "in_turbine")}
    assert site(**SITE).configuration == min(costs, key=costs.get)


def test_a_set_that_marks_no_wake_loss_is_warned_that_it_may_count_twice(tmp_path, cli, caplog):
    lines = cli("assumptions", "jelenova-2022").out.splitlines()
    own = tmp_path / "own.toml"
    own.write_text("\n".join(line for line in lines if "includes_wake" not in line), "utf-8")
    for name in ("jelenova-2022", "breedijk-2023", "bakker-2024", "dea-2025", "north-sea-2026"):
        site(assumptions=name, wakes="regional", **SITE)
    site(assumptions=own, **SITE)
    assert caplog.text == ""
    site(assumptions=own, wakes="regional", **SITE)
    assert "on top of parts.farm_losses" in caplog.text


def test_a_notebook_shows_the_breakdown():
    found = site("hvdc", **SITE)
    assert all(text in found._repr_html_() for text in (f"{found.cost:.2f}", "<td>turbine</td>"))


def test_a_plain_site_loads_no_slow_library():
    code = (
        "import sys, northsea_p2h as p;"
        "p.site('hvdc', depth_m=30, distance_km=100, capacity_factor=0.5, wakes='regional');"
        "p.site(depth_m=30, distance_km=100, capacity_factor=0.5, assumptions='north-sea-2026');"
        "print(*{'numba', 'pandas', 'scipy', 'rich', 'rasterio', 'pyproj'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_a_place_takes_its_values_from_the_maps(square, cli):
    lon, lat = degrees(6.5, 3.5).values()
    found = json.loads(cli("site", "--scenario", square, "--lon", lon, "--lat", lat, "--json").out)
    expected = {"depth_m": 30, "distance_km": (23.5**2 + 6.5**2) ** 0.5, "capacity_factor": 0.6252}
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=0.002)
    assert (found["country"], found["landing_point"], found["excluded_by"]) == ("NL", "Quay", [])
    assert found["cost"] == pytest.approx(site(scenario=square, **expected).cost, rel=0.002)
    hourly = simulate("offshore", scenario=square, lon=lon, lat=lat)
    assert hourly.summary["distance_km"] == found["distance_km"]


def test_each_value_can_be_overridden_and_an_exclusion_is_named(square):
    for key, value in {"depth_m": 45, "distance_km": 70, "capacity_factor": 0.5}.items():
        found = site(scenario=square, **degrees(2, 18), **{key: value})
        assert (getattr(found, key), found.excluded_by) == (value, ["reef"])


@pytest.mark.parametrize(
    ("place", "message"),
    [
        (degrees(35, 10), "is on land"),
        (degrees(-5, 10), "off the map: outside the study area"),
        (degrees(20.2, 10), "off the map"),
        (dict(zip(("lat", "lon"), degrees(5, 5).values(), strict=True)), "look swapped"),
        ({"lon": 3_900_000, "lat": 3_600_000}, "Give degrees"),
        ({"lon": float("nan"), "lat": 55}, "as numbers"),
    ],
)
def test_a_point_that_is_not_on_the_map_says_why(square, results, place, message):
    with pytest.raises(InputError, match=message):
        site(scenario=square, **place)
    with pytest.raises(InputError, match=message):
        results.at(**place)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"depth_m": 30}, "no distance and no capacity factor"),
        ({"lon": 4}, "both the longitude and the latitude"),
        (SITE | {"capacity_mw": 2}, "turbines of 6 MW"),
        (SITE | {"wakes": "jensen"}, "'flat' or 'regional'"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(InputError, match=message):
        site("hvdc", **given)


def test_at_looks_up_a_point_or_a_table(results, tmp_path):
    points = pd.DataFrame([degrees(6.5, 3.5), degrees(2, 18)], ["a", "b"]).assign(name=["A", "B"])
    found = results.at(points)
    cost = results.cost_map("hvdc").sel(x=WEST + 6500, y=SOUTH + 3500, method="nearest").item()
    assert found.loc["a", ["name", "country", "depth_m"]].tolist() == ["A", "NL", 30]
    assert found["lcoe_hvdc_2020"].tolist() == pytest.approx([cost, float("nan")], nan_ok=True)
    assert found["excluded_by"].tolist() == ["", "reef"]
    points.to_csv(tmp_path / "points.csv")
    placed = gpd.GeoSeries.from_xy(points["lon"], points["lat"], crs=4326).to_crs(32631)
    for same in ((tmp_path / "points.csv",), (placed,), (points["lon"], points["lat"])):
        assert results.at(*same)["lcoe_hvdc_2020"].iloc[0] == cost
    with pytest.raises(InputError, match=r"\(point C\) is on land"):
        results.at(pd.concat([points, pd.DataFrame([degrees(35, 10) | {"name": "C"}])]))


def test_the_investment_is_printed_in_the_currency_of_the_cost(cli):
    place = "site", "--depth", 30, "--distance", 100, "--capacity-factor", 0.55
    euros = site(depth_m=30, distance_km=100, capacity_factor=0.55).capex_eur_per_kw
    assert f"for {euros:,.0f} EUR/kW" in cli(*place).out
    pounds = cli(*place, "--currency", "GBP=0.5").out
    assert f"for {euros / 2:,.0f} GBP/kW" in pounds and "EUR" not in pounds
