"""Where wakes, landing limits, a choice of configurations and stored results meet."""

import pandas as pd
import pytest

from northsea_p2h import Scenario, compare, hub, open_results, run, sensitivity
from northsea_p2h.output.headline import headline_of, landings
from tests.tiny import HUB, write_features

BEYOND_HVAC = {"parts.ac_cables.max_length_km": 85}
"""It reaches about half of the sea below."""


def scenario(**keys):
    usual = {
        "assumptions": "north-sea-2026",
        "grid": {"bounds": (6.6, 54.2, 7.1, 54.5)},
        "routes": {"method": "straight"},
        "years": [2030, 2050],
        "configurations": ["cheapest", "hvac"],
        "overrides": {"layout.cluster_mw": 600, **BEYOND_HVAC},
    }
    return Scenario(**usual | keys)


@pytest.fixture(scope="module")
def crowded():
    """Each point takes one cluster, so that most land far away, but only in the second year."""
    return scenario(landing_limits={"point_gw": 0.7}, wakes={"built_gw": {2030: 0.5, 2050: 3}})


@pytest.fixture(scope="module")
def full(crowded):
    return run(crowded)


def test_the_planned_sea_does_not_depend_on_the_configurations_that_are_run(crowded, full):
    alone = run(crowded, configurations="hvac")
    cells = int((alone.dataset["built"].sel(year=2050) > 0).sum())
    headline = headline_of(alone.data)
    assert headline.capacity_gw == pytest.approx(cells * 0.015)
    assert headline.of("hvac").capacity_gw < headline.capacity_gw
    pd.testing.assert_frame_equal(landings(alone.data), landings(full.data))


def test_a_chain_that_reaches_nothing_built_has_no_mean_cost():
    """Only a far country has room, and the clusters that would be near enough aren't built."""
    limits = {"country_gw": dict.fromkeys(["DE", "NL", "DK"], 0)}
    results = run(scenario(landing_limits=limits, wakes={"built_gw": 0.5}), configurations="hvac")
    assert len(results.costs) and not results.costs["built"].any()
    assert headline_of(results.data).planned and not headline_of(results.data).costs
    assert results.cost_breakdown().empty


def test_a_chain_out_of_reach_is_told_by_its_length():
    results = run(scenario(), years=2030, overrides={"parts.ac_cables.max_length_km": 10})
    (warning,) = (text for text in results.summary["warnings"] if "no cluster" in text)
    assert "parts.ac_cables.max_length_km" in warning and "hvdc" in warning


def test_each_years_costs_hold_that_years_routes(full):
    rows = full.costs.query("configuration == 'cheapest'")
    points = full.layers["landing_points"].set_index("name").geometry[rows["landing_point"]]
    platforms = full.layers["platforms"].geometry[rows["cluster_id"]]
    straight_km = platforms.distance(points, align=False).to_numpy() / 1000
    assert rows["distance_km"].to_numpy() == pytest.approx(straight_km, rel=0.01)
    assert rows.groupby("cluster_id")["landing_point"].nunique().max() == 2


def test_sweeps_and_comparisons_give_the_headline(crowded, full):
    rows = full.costs.query("configuration == 'cheapest' and year == 2050 and built")
    mean = rows["cost"] @ rows["energy_twh"] / rows["energy_twh"].sum()
    sweep = {"wakes.strength": [1.0]}
    swept = sensitivity(crowded, configurations="cheapest", year=2050, sweep=sweep).table
    assert swept["built_mean_cost"].item() == pytest.approx(mean)
    compared = compare(full, full).results.query("configuration == 'cheapest' and year == 2050")
    assert compared["mean_cost_a"].item() == pytest.approx(mean)


def test_stored_tables_keep_names_that_look_like_numbers(tmp_path):
    def square(west, south):
        corners = [(0, 0), (0.1, 0), (0.1, 0.1), (0, 0.1), (0, 0)]
        return [[(west + east, south + north) for east, north in corners]]

    zones = [(square(6.7, 54.3), {"name": "007"}), (square(1, 1), {"name": "3.10"})]
    path = write_features(tmp_path / "zones.geojson", "Polygon", zones)
    fresh = run(scenario(), tmp_path / "out", years=2030, projects=path, report=False)
    stored = open_results(tmp_path / "out")
    assert set(stored.tables["projects"]["name"]) == {"007", "3.10"}
    tables = (results.tables["projects"] for results in (stored, fresh))
    pd.testing.assert_frame_equal(*tables, check_dtype=False)
    assert stored.tables["projects"]["rank"].dtype == "Int64"


def test_the_choice_of_wakes_outranks_the_scenarios_overrides():
    results = run(scenario(overrides={"wakes.model": "regional"}), years=2030, wakes="flat")
    assert results.summary["wakes"]["model"] == "flat"


def test_a_hub_names_its_currency_in_a_notebook():
    chosen = scenario(hub=HUB, currency="GBP=0.85", configurations=["offshore"])
    assert "real 2025 GBP" in hub(chosen)._repr_html_()


def test_uncertainty_is_drawn_where_one_chain_is_out_of_reach():
    chosen = scenario(uncertainty={"draws": 16}, currency="NOK=12", years=[2030])
    results = run(chosen, overrides={"parts.ac_cables.max_length_km": 10})
    assert set(results.tables["uncertainty_drivers"]["configuration"]) == {"cheapest"}
    assert results.plot.uncertainty_drivers().axes[0].patches
    (finding,) = (text for text in results.summary["findings"] if "P10" in text)
    assert f"{headline_of(results.data).of('cheapest').p90:,.1f} NOK/MWh" in finding


def test_a_table_of_too_much_names_the_year_of_its_warning():
    results = run(scenario(wakes={"built_gw": {2030: 0, 2050: 100}}), years=2040)
    assert any("built_gw = 50 in 2040 is more" in text for text in results.summary["warnings"])
