import numpy as np
import pandas as pd
import pytest
import rioxarray  # noqa: F401
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from northsea_p2h import InputError, open_results, run, site
from northsea_p2h.analysis import curves

TWH_PER_T = 39.41e-6


@pytest.fixture(scope="module")
def limited(small_scenario):
    """Two exclusions, and an island that can't be built everywhere."""
    return run(
        small_scenario.changed(limits={"max_depth_m": 38}),
        years=2030,
        configurations=["offshore", "island", "hvdc"],
        overrides={"parts.island.max_depth_m": 25},
    )


def cells_of(results, country):
    codes = results.dataset["country"]
    return codes == codes.flag_meanings.split().index(country)


def test_the_breakdown_adds_up_to_the_mean_of_the_map(small_results):
    row = small_results.cost_breakdown().query("configuration == 'offshore' and year == 2030")
    cost, output = (f("offshore", 2030) for f in (small_results.cost_map, small_results.output_map))
    assert row["cost"].item() == approx(float((cost * output).sum() / output.sum()), rel=1e-5)
    assert row.filter(like="cost_").sum(axis=1).item() == approx(row["cost"].item())


def test_the_distribution_weighs_by_energy(small_results):
    row = small_results.cost_distribution().query("configuration == 'hvdc' and year == 2020")
    clusters = small_results.costs.query("configuration == 'hvdc' and year == 2020")
    expected = np.quantile(
        clusters["cost"], [0.25, 0.5, 0.95], weights=clusters["energy_twh"], method="inverted_cdf"
    )
    assert row[["p25", "p50", "p95"]].to_numpy()[0] == approx(expected)


def test_hydrogen_meets_electricity_at_its_higher_heating_value(small_results):
    data = small_results.dataset.sel(year=2050, configuration="onshore")
    cost = small_results.difference_map("onshore", "hvdc")
    gain = small_results.difference_map("onshore", "hvdc", quantity="yield")
    np.testing.assert_allclose(cost, 100 * (data.lcoh / 0.03941 / data.lcoe - 1), atol=1e-3)
    np.testing.assert_allclose(
        gain, 100 * (data.hydrogen_t * 39.41 / data.electricity_mwh - 1), atol=1e-3
    )
    assert cost.rio.crs.to_epsg() == 3035
    table = small_results.differences().set_index(["configuration", "reference", "quantity"])
    assert table.loc[("onshore", "hvdc", "cost"), "max_percent"] == approx(float(cost.max()))


def test_the_cheapest_is_chosen_among_what_can_be_built(limited):
    found = limited.cheapest_map()
    platform, island = (limited.cost_map(name).values for name in ("offshore", "island"))
    assert (np.isnan(island) & np.isfinite(platform)).any()
    assert found["cheapest"].flag_meanings == "offshore island"
    expected = np.where(np.isnan(platform), -1, island < platform)
    np.testing.assert_array_equal(found["cheapest"], expected)
    np.testing.assert_array_equal(found["cost"], np.fmin(platform, island))


def test_by_location_each_cell_counts_for_its_own_country(limited):
    table = limited.country_supply_curves("island")
    cost, output = limited.cost_map("island"), limited.output_map("island")
    assert table["cluster_id"].duplicated().any()
    for country, curve in table.groupby("country"):
        own = output.where(cells_of(limited, country))
        assert curve["cumulative_twh"].iloc[-1] == approx(float(own.sum()) * TWH_PER_T, rel=1e-5)
        paid = curve["cost"] @ curve["energy_twh"]
        assert paid == approx(float((own * cost).sum()) * TWH_PER_T, rel=1e-5)
        assert curve["cost"].is_monotonic_increasing


def test_delivery_costs_the_same_to_the_nearest_country_and_more_to_others(small_results):
    table = small_results.country_supply_curves("offshore", 2030, by="delivery")
    table = table.merge(small_results.clusters.drop(columns="country"), on="cluster_id")
    nearest = table["country"] == table["landing_country"]
    assert nearest.sum() == len(small_results.clusters)
    assert table["cost"][nearest].to_numpy() == approx(table["lcoh_offshore_2030"][nearest])
    assert (table["cost"] > table["lcoh_offshore_2030"])[~nearest].all()


def test_each_loss_is_that_of_a_run_with_only_that_exclusion(limited):
    table = limited.exclusion_losses("offshore").set_index(["exclusion", "country"])
    alone = run(limited.scenario, exclusions="none", configurations="offshore")
    row, found = table.loc["depth_limit", "all"], alone.summary["results"][0]
    assert row[["capacity_gw", "energy_twh", "min_cost"]].tolist() == approx(
        [found["capacity_gw"], found["energy_twh"], found["min_cluster_cost"]]
    )
    german = limited.summary["countries"]["DE"]
    assert table.loc[("all", "DE"), "capacity_gw"] == approx(german["eligible_capacity_gw"])
    assert table.loc["none", "cost_rise"].dropna().to_numpy() == approx(0)
    quick = limited.exclusion_losses("offshore", replan=False)
    assert quick["capacity_gw"].to_numpy() == approx(table["capacity_gw"].to_numpy())
    assert quick["energy_twh"].to_numpy() == approx(table["energy_twh"].to_numpy(), rel=0.02)


def test_a_reserve_takes_the_cheapest_electricity(small_results):
    power = small_results.supply_curve("hvdc")
    left = small_results.supply_curve("in_turbine", reserve_gw=20)
    taken = power[~power["cluster_id"].isin(left["cluster_id"])]
    assert list(taken.index) == list(range(len(taken)))
    assert taken["capacity_gw"][:-1].sum() < 20 <= taken["capacity_gw"].sum()
    assert not small_results.demand_costs(1, reserve_gw=1e4)["met"].any()


def test_a_demand_takes_part_of_its_last_cluster_or_is_beyond_the_potential(small_results):
    curve = small_results.supply_curve("offshore")
    (a, b), (first, second) = curve["cost"][:2], curve["energy_twh"][:2]
    total = curve["energy_twh"].sum()
    demands = {"some": first + second / 2, "all": total, "more": total + 7}
    some, whole, more = small_results.demand_costs(demands, configuration="offshore").itertuples()
    assert (some.met, some.min_cost, some.marginal_cost) == (True, a, b)
    assert some.mean_cost == approx((a * first + b * second / 2) / (first + second / 2))
    assert some.capacity_gw == approx(curve["capacity_gw"][0] + curve["capacity_gw"][1] / 2)
    assert whole.met and whole.marginal_cost == curve["cost"].max()
    assert not more.met and more.shortfall_twh == approx(7) and np.isnan(more.marginal_cost)


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9)), min_size=1), st.floats(0, 1))
def test_a_curve_gives_the_costs_of_its_single_twh(clusters, share):
    curve = curves.ranked(
        pd.DataFrame(clusters, columns=["cost", "energy_twh"]).reset_index(names="cluster_id")
    )
    each = sorted(cost for cost, twh in clusters for _ in range(twh))
    demand = max(1, round(share * len(each)))
    assert curves.cost_at(curve, demand) == each[demand - 1]
    assert curves.mean_cost(curve, demand) == approx(np.mean(each[:demand]))


def test_a_scenarios_demands_outlive_their_file(small_scenario, tmp_path):
    path = tmp_path / "demands.csv"
    path.write_text("Plans\nCountry;Demand (TWh)\nGermany;12,5\nNL;5000\nAustria;3\n", "utf-16")
    scenario = small_scenario.changed(demands=path)
    run(scenario, tmp_path / "out", years=2030, configurations="offshore", report=False)
    path.unlink()
    results = open_results(tmp_path / "out")
    table = results.national_potential().set_index("country")
    dutch_twh = float(results.output_map("offshore").where(cells_of(results, "NL")).sum())
    assert table.loc["DE", "demand_twh"] == 12.5 and table.loc["DE", "met"]
    assert table.loc["NL", "shortfall_twh"] == approx(5000 - dutch_twh * TWH_PER_T)
    assert table.loc["AT", "shortfall_twh"] == 3 and pd.isna(table.loc["DK", "met"])
    assert any("belong to AT" in warning for warning in results.summary["warnings"])


def test_the_default_national_demands_follow_from_their_sources(small_results):
    mtoe = {"BE": 35.8, "DK": 14.3, "DE": 214.7, "NL": 49.5, "NO": 19.7, "GB": 134.1}
    twh = small_results.demands.set_index("country")["demand_twh"]
    assert twh[""].tolist() == [1136.88, 2251, 3720, 4650]
    expected = {code: 2251 * use / (986.5 + 134.1) for code, use in mtoe.items()}
    assert twh.drop("").to_dict() == approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,demand\na,1\n", "no column 'demand_twh'"),
        ("name,demand_twh\na,-1\n", "line 2"),
        ("name,demand_twh\na,lots\n", "not a number"),
        ("name,demand_twh\na,1\na,2\n", "line 3.*twice"),
    ],
)
def test_a_bad_table_of_demands_is_refused(small_results, tmp_path, text, words):
    (tmp_path / "demands.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        small_results.demand_costs(tmp_path / "demands.csv")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda r: r.supply_curve(exclusions="windfarms"), "Did you mean 'wind_farms'"),
        (lambda r: r.supply_curve(reserve_gw=-1), "reserve_gw"),
        (lambda r: r.country_supply_curves(by="deliver"), "Did you mean 'delivery'"),
        (lambda r: r.cheapest_map(among=["hvdc", "onshore"]), "same product"),
        (lambda r: r.demand_costs(configuration="hvdc"), "are for hydrogen"),
        (lambda r: r.demand_costs(float("nan")), "not a number"),
        (lambda r: r.national_potential(demands=100), "none is national"),
        (lambda r: r.hypothetical_sites(capacity_factor=55), "write 0.55"),
        (lambda r: r.differences(2031), "no year 2031"),
    ],
)
def test_bad_arguments_are_named(small_results, call, words):
    with pytest.raises(InputError, match=words):
        call(small_results)


def test_hypothetical_sites_give_the_recomputed_costs_of_the_thesis(small_results):
    table = small_results.hypothetical_sites([20, 70], [40, 300], 0.55, year=2020)
    near = table.query("depth_m == 20 and distance_km == 40")
    assert near["cost"].tolist() == approx([3.68, 3.54, 2.96, 57.1], rel=0.005)
    far = table.query("depth_m == 70 and distance_km == 40 and configuration == 'hvdc'")
    alone = site("hvdc", depth_m=70, distance_km=40, capacity_factor=0.55)
    assert far["cost"].item() == approx(alone.cost)


def test_a_site_that_cant_be_built_has_no_cost(limited):
    table = limited.hypothetical_sites([20, 30]).query("configuration == 'island'")
    assert table["cost"].isna().tolist() == [False, True]


def test_floating_pays_from_about_the_published_depth(small_results):
    assert small_results.floating_depth_m(2020) == approx(40, abs=1)


def test_results_show_their_headlines_and_escape_names(small_scenario):
    results = run(small_scenario.changed(name="<b>Bight"), years=2030, configurations="hvdc")
    output = results.output_map("hvdc")
    mean = f"{float((results.cost_map('hvdc') * output).sum() / output.sum()):.1f}"
    for shown in (repr(results), results._repr_html_()):
        assert mean in shown and "€/MWh" in shown and "real 2020 EUR" in shown
    assert "<b>Bight" not in results._repr_html_()
