"""Regional wakes and landing limits in whole runs, on a sea of about twenty small clusters."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from northsea_p2h import InputError, Scenario, open_results, run, simulate
from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.wind.wakes import WakeModel
from tests.tiny import scenario_with, write_features

SEA = Scenario(
    grid={"bounds": (6.0, 54.5, 6.9, 54.9)},
    routes={"method": "straight"},
    years=[2030],
    configurations=["in_turbine", "hvdc"],
    overrides={"layout.cluster_mw": 600},
    exclusions={},
)
COUNTRY_GW = {"DE": 2.5, "NL": 1.3, "DK": 0, "GB": 0, "NO": 0, "BE": 0, "FR": 0}
LIMITS = {"country_gw": COUNTRY_GW, "point_gw": 1.25}


def square(lon, lat, side=0.1):
    return [
        [(lon, lat), (lon + side, lat), (lon + side, lat + side), (lon, lat + side), (lon, lat)]
    ]


@pytest.fixture(scope="module")
def farms(tmp_path_factory):
    """One farm in the sea, and one upwind beyond its bounds."""
    shapes = [(square(6.4, 54.6), {"mw": 500}), (square(5.7, 54.6), {"mw": 700})]
    return write_features(tmp_path_factory.mktemp("farms") / "farms.geojson", "Polygon", shapes)


@pytest.fixture(scope="module")
def full():
    return run(SEA, wakes="regional", built_gw="all")


@pytest.fixture(scope="module")
def limited(farms, tmp_path_factory):
    """A run, and the same from its files."""
    wakes = {"model": "regional", "farms": {"path": farms, "capacity_field": "mw"}}
    scenario = SEA.changed(wakes=wakes, landing_limits=LIMITS)
    folder = tmp_path_factory.mktemp("limited")
    return run(scenario, folder, report=False), open_results(folder)


def direct_loss(results, standing, cluster_id):
    """Of one cluster's cells by direct sums: with its own mean density and the rest cell by
    cell, and with all of it cell by cell."""
    maps = results.dataset
    model = WakeModel(results.data.study.turbine, load_assumptions().model().wakes)
    x_km, y_km = np.meshgrid(maps["x"] / 1000, maps["y"] / 1000)
    own = maps["cluster_id"].values == cluster_id

    def felt(cells):
        east, north = x_km[cells] - x_km[own][:, None], y_km[cells] - y_km[own][:, None]
        return 6 * model.weight_per_km2(east, north).sum(1)

    densities = (inner + felt(standing & ~own) for inner in (felt(own).mean(), felt(own)))
    return own, *(model.loss(d, maps["wind_speed_m_s"].values[own], 2.2) for d in densities)


def test_each_year_has_its_own_state_of_the_sea():
    found = run(SEA, years=[2020, 2030], wakes="regional", built_gw={2020: 0, 2040: 6})
    built = found.dataset["built"].values == 1
    assert not built[0].any() and 3 <= built[1].sum() * 0.006 < 3.6
    clusters = found.clusters
    assert clusters["built"].equals(clusters["build_order"] <= clusters["built"].sum())
    for cluster_id in clusters.sort_values("build_order")["cluster_id"].iloc[[0, -1]]:
        for standing, losses in zip(built, found.dataset["wake_loss"].values, strict=True):
            own, evened, _ = direct_loss(found, standing, cluster_id)
            assert losses[own].mean() == pytest.approx(evened.mean(), abs=2e-4)
            if not standing[own].any():
                assert losses[own] == pytest.approx(evened, abs=1e-4)


def test_a_full_sea_shows_no_border_between_clusters(full):
    losses = full.dataset["wake_loss"].values[0]
    for cluster_id in full.clusters["cluster_id"].iloc[::5]:
        own, _, exact = direct_loss(full, np.isfinite(losses), cluster_id)
        assert losses[own] == pytest.approx(exact, abs=1e-4)


def test_the_regional_loss_replaces_the_flat_one(full):
    flat = run(SEA)
    assert "wake_loss" not in flat.dataset and "wakes" not in flat.summary
    kept = (full.output_map("hvdc") / flat.output_map("hvdc")).values
    expected = (1 - full.dataset["wake_loss"].values[0]) / 0.95
    assert kept == pytest.approx(expected, rel=1e-5, nan_ok=True)


@pytest.mark.parametrize("name", SEA.configurations)
def test_the_area_under_a_curve_is_the_total_cost(full, name):
    curve, costs = full.supply_curve(name), full.costs.query("configuration == @name")
    assert len(curve) == len(costs) and (curve["owner_cost"] <= curve["cost"]).all()
    total = costs["cost"] @ costs["energy_twh"]
    assert curve["cost"] @ curve["energy_twh"] == pytest.approx(total, rel=1e-4)
    assert curve["cumulative_twh"].iloc[-1] == pytest.approx(costs["energy_twh"].sum(), rel=1e-3)
    met = full.demand_costs(0.999999 * curve["energy_twh"].sum(), configuration=name).iloc[0]
    assert met["mean_cost"] == pytest.approx(total / costs["energy_twh"].sum(), rel=1e-3)
    assert met["marginal_cost"] == curve["cost"].max()


def test_limits_hold_and_the_rest_is_mapped_at_its_nearest_point(limited, full):
    results = limited[1]
    built = results.clusters.query("built")
    for rows in (built, *(results.supply_curve(name) for name in SEA.configurations)):
        assert rows.groupby("landing_point")["capacity_gw"].sum().max() <= 1.25
        by_country = rows.groupby("landing_country")["capacity_gw"].sum()
        assert 1.9 < by_country["DE"] <= 2.5 and 0.7 < by_country["NL"] <= 1.3
    assert results.tables["landings"]["landed_gw"].sum() == pytest.approx(
        built["capacity_gw"].sum()
    )
    assert (built["distance_km"] > built["nearest_km"] + 10).any()
    assert results.clusters.query("not built").eval("distance_km == nearest_km").all()
    case, unlimited = (
        results.summary["results"][1],
        results.supply_curve("hvdc", landing_limits=False),
    )
    assert case["capacity_gw"] == pytest.approx(built["capacity_gw"].sum())
    assert case["unlimited_energy_twh"] == pytest.approx(unlimited["energy_twh"].sum())
    assert unlimited["capacity_gw"].sum() == pytest.approx(results.clusters["capacity_gw"].sum())
    steps = results.supply_curve("hvdc").set_index("cluster_id").loc[built["cluster_id"]]
    assert steps["distance_km"].tolist() == pytest.approx(built["distance_km"].tolist(), rel=0.005)
    # The curve pays for the longer routes, as the maps do.
    total = results.supply_curve("hvdc").eval("cost * energy_twh").sum()
    assert total == pytest.approx(case["built_mean_cost"] * case["built_twh"], rel=2e-3)


@settings(max_examples=10)
@given(seed=st.integers(0, 1000), wakes=st.sampled_from(["flat", "regional"]))
def test_no_limit_is_ever_passed(full, seed, wakes):
    random = np.random.default_rng(seed)
    country_gw, point_gw = {c: random.uniform(0, 2) for c in COUNTRY_GW}, random.uniform(0, 2)
    limits = {"country_gw": country_gw, "point_gw": point_gw}
    limits["factor"] = {2020: 0.5, 2050: 2}
    changed = full.data.assumptions.overridden({"wakes.model": wakes, "landing_limits": limits})
    build_out = full.data.study.build_out_under(changed)
    for year, factor in ((2020, 0.5), (2030, 1), (2050, 2)):
        state = build_out.state(year)
        landed = build_out.sea.landing_points.iloc[state.exports.landing]
        landed = landed.assign(gw=state.built * state.sites.wind_mw / 1000)
        assert (landed.groupby("name")["gw"].sum() <= point_gw).all()
        for country, gw in landed.groupby("country")["gw"].sum().items():
            assert gw <= factor * country_gw[country]


def test_a_chosen_country_builds_no_more_than_its_own_limit_unless_asked():
    german = SEA.changed(countries="DE", landing_limits={"country_gw": {"DE": 2}})
    found = run(german, wakes="regional")
    assert 1.4 < found.clusters.query("built")["capacity_gw"].sum() <= 2
    assert any("limits of DE come to 2 GW" in line for line in found.summary["findings"])
    assert not any("built_gw" in line for line in found.summary["warnings"])
    assert run(german, wakes="regional", built_gw="all").clusters["built"].all()


def test_other_farms_take_room_and_wind(limited, full):
    results = limited[0]
    assert results.summary["wakes"]["other_farms_gw"] == pytest.approx(1.2)
    farm = results.layers["other_farms"].geometry.iloc[0]
    assert results.clusters.intersection(farm).area.sum() < 0.2 * farm.area
    assert (
        results.supply_curve()["taken_twh"].iloc[0] > 0 == full.supply_curve()["taken_twh"].iloc[0]
    )
    assert results.supply_curve(exclusions="none").equals(results.supply_curve())


def test_stored_results_reprice_alike(limited):
    fresh, stored = limited
    pd.testing.assert_frame_equal(stored.supply_curves, fresh.supply_curves, check_dtype=False)
    study = stored.data.study
    assert study.price("hvdc", 2030).cluster_cost == pytest.approx(fresh.clusters["lcoe_hvdc_2030"])
    assert study.supply("hvdc", 2030)["cost"].tolist() == pytest.approx(
        fresh.supply_curve("hvdc")["cost"].tolist()
    )


def test_countries_share_the_curve_and_deliveries_keep_their_limits(limited):
    results = limited[0]
    potential = results.national_potential("in_turbine")
    case = results.summary["results"][0]
    assert potential["potential_twh"].sum() == pytest.approx(case["energy_twh"])
    assert potential["unlimited_twh"].sum() == pytest.approx(case["unlimited_energy_twh"])
    delivered = results.country_supply_curves("hvdc", by="delivery")
    assert delivered.eval("country == landing_country").all()
    assert set(delivered["country"]) == {"DE", "NL"}


def test_a_reserve_still_takes_wind(full):
    rest = full.supply_curve("in_turbine", reserve_gw=1)
    reserved = full.supply_curve("hvdc").query("capacity_gw.cumsum() - capacity_gw < 1")
    assert set(rest["cluster_id"]) == set(full.clusters["cluster_id"]) - set(reserved["cluster_id"])
    assert rest["taken_twh"].iloc[0] > 0


def test_the_builtin_farms_come_and_go_with_their_exclusion():
    near_farms = SEA.changed(exclusions=None, grid={"bounds": (6.3, 53.95, 6.9, 54.2)})
    found = run(near_farms, wakes="regional")
    bare = run(near_farms, wakes="regional", exclusions="none")
    assert found.summary["wakes"]["other_farms_gw"] > 5
    assert bare.summary["wakes"]["other_farms_gw"] == 0
    pd.testing.assert_frame_equal(
        found.supply_curve("hvdc", exclusions="none"), bare.supply_curve("hvdc"), check_dtype=False
    )
    whole = found.exclusion_losses("hvdc").query("country == 'all'")["energy_twh"].tolist()
    free, left = (each.summary["results"][1]["energy_twh"] for each in (bare, found))
    assert whole == pytest.approx([free, left, left])


def test_wind_taken_adds_up_to_what_is_lost(limited):
    results = limited[0]
    maps, taken = results.dataset, results.wind_taken()
    gross_twh = maps["capacity_factor"] * maps["built"][0] * 6 * 8760 / 1e6
    gross_twh *= results.data.assumptions.model(2030).conditions.trend("yield")
    lost_twh = (gross_twh * maps["wake_loss"][0]).sum().item()
    assert taken.query("loser == 'new farms'")["taken_twh"].sum() == pytest.approx(lost_twh, 0.005)
    assert set(taken.query("loser == 'other farms'")["taker"]) == {"new farms"}
    assert "outside" in set(taken["taker_country"])


def test_another_density_is_as_a_run_at_that_density(full):
    denser = run(
        SEA, wakes="regional", built_gw="all", overrides={"layout.power_density_mw_km2": 8}
    )
    rows = full.density_tradeoff("hvdc", densities_mw_km2=[3.6, 8]).to_dict("records")
    for row, results in zip(rows, (full, denser), strict=True):
        case, year = results.summary["results"][1], results.summary["wakes"]["years"][0]
        assert row["wake_loss"] == pytest.approx(year["wake_loss"], abs=0.003)
        assert row["energy_twh"] == pytest.approx(case["built_twh"], rel=0.02)
        assert row["mean_cost"] == pytest.approx(case["built_mean_cost"], rel=0.02)


def test_the_figures_show_their_tables(limited):
    results = limited[1]
    table, panel = results.wind_taken(), results.plot.wind_taken().axes[0]
    assert sum(float(text.get_text()) for text in panel.texts) == pytest.approx(
        table["taken_twh"].sum(), rel=0.05
    )
    assert "Other farms outside" in [label.get_text() for label in panel.get_yticklabels()]
    asked = {"densities_mw_km2": [2, 7], "built_gw": 1}
    table = results.density_tradeoff("in_turbine", **asked)
    drawn = results.plot.density_tradeoff("in_turbine", **asked).axes
    for panel, column in zip(drawn, ("energy_twh", "mean_cost"), strict=True):
        assert panel.lines[0].get_ydata() == pytest.approx(table[column])


def test_a_draw_of_strength_is_as_a_run_at_that_strength():
    inputs = {"wakes.strength": {"distribution": "uniform", "low": 1.2999, "high": 1.3001}}
    drawn = run(
        SEA.changed(uncertainty={"draws": 16, "inputs": inputs}), wakes="regional", built_gw=3
    )
    strong = drawn.data.study.build_out_under(
        drawn.data.assumptions.overridden({"wakes.strength": 1.3})
    )
    curve = strong.curve(strong.order("hvdc", 2030), "hvdc", 2030)
    band = drawn.tables["uncertainty_supply_curves"].query("configuration == 'hvdc'").iloc[[0, -1]]
    assert band["p50"].tolist() == pytest.approx(curve["cost"].cummax().iloc[[0, -1]], rel=0.002)
    assert band["cumulative_twh"].max() == pytest.approx(curve["energy_twh"].sum(), rel=0.002)
    # A loss grows nearly, but less than, in proportion to the strength.
    loss = drawn.dataset["wake_loss"]
    drawn_loss = 1 - (1 - loss) * drawn.dataset["lcoe"] / drawn.dataset["lcoe_p50"]
    assert 1.2 < (drawn_loss / loss).mean() < 1.3


def test_sizing_maintenance_and_reuse_work_in_the_waked_wind(tmp_path):
    scenario = scenario_with(tmp_path, ["sizing", "maintenance", "reuse"])
    scenario = scenario.changed(assumptions="north-sea-2026", exclusions={})
    strengths = ({"model": "regional", "strength": s, "built_gw": "all"} for s in (0, 2))
    free, waked = (run(scenario.changed(wakes=wakes)) for wakes in strengths)
    # Weaker wind fills an electrolyser for fewer hours, so a smaller one pays.
    ratios = [each.tables["sizing"]["size_ratio"] for each in (free, waked)]
    assert (ratios[1] < ratios[0]).all()
    costs = waked.clusters["lcoh_offshore_2030"].to_numpy()
    assert waked.tables["sizing"]["cost"].to_numpy() == pytest.approx(costs)
    assert waked.tables["reuse"]["lcoh_new_pipe"].to_numpy() == pytest.approx(costs)
    kept = (waked.output_map("hvdc") / free.output_map("hvdc")).values
    assert kept == pytest.approx(1 - waked.dataset["wake_loss"].values[0], rel=1e-3, nan_ok=True)


def test_simulate_loses_what_a_lone_cluster_loses():
    """30 × 30 turbines at 10 m/s lose 17.2 %, in place of the flat 5 %."""
    place = {"depth_m": 30, "distance_km": 100, "capacity_factor": 0.6252}
    flat, regional = (
        simulate("offshore", overrides={"wakes.model": model}, **place).summary
        for model in ("flat", "regional")
    )
    assert (flat["wakes"], flat["wake_loss"]) == ("flat", pytest.approx(0.05))
    assert regional["wake_loss"] == pytest.approx(0.1717, abs=0.005)
    assert regional["hydrogen_t"] / flat["hydrogen_t"] == pytest.approx(0.8283 / 0.95, rel=0.006)


def test_more_than_the_sea_builds_all_and_says_so():
    found = run(SEA, wakes="regional", built_gw="5e3")
    assert found.clusters["built"].all()
    assert any("built_gw = 5000 is more than the sea holds" in w for w in found.summary["warnings"])


def test_limits_that_leave_no_room_give_empty_curves_and_a_warning():
    found = run(SEA.changed(landing_limits={"point_gw": 0}), wakes="regional")
    assert found.supply_curves.empty and not found.demand_costs(1)["met"].any()
    assert any("leave room for no cluster" in line for line in found.summary["warnings"])


@pytest.mark.parametrize(
    ("wakes", "message"),
    [
        ({"rose": [1] * 8}, "wakes.rose.*twelve shares"),
        ({"rose": [0] * 12}, "wakes.rose.*not all 0"),
        ({"rose": [-1] + [1] * 11}, "wakes.rose"),
        ({"built_gw": -5}, "wakes.built_gw.*0 GW or more"),
        ({"built_gw": "nan"}, "wakes.built_gw.*no capacity"),
        ({"built_gw": {"soon": 5}}, "wakes.built_gw"),
        ({"model": "regonal"}, "wakes.model.*'regional'"),
        ({"farms": [{"path": "farms.gpkg"}]}, "wakes.farms.*farms.gpkg has no capacity"),
    ],
)
def test_bad_keys_are_named(wakes, message):
    with pytest.raises(InputError, match=message):
        Scenario(wakes=wakes)


@pytest.mark.parametrize(("mw", "message"), [(-5, "mw is -5 for farm 1"), (0, "no farm has")])
def test_bad_capacities_name_the_file(tmp_path, mw, message):
    path = write_features(tmp_path / "own.geojson", "Polygon", [(square(6.4, 54.6), {"mw": mw})])
    with pytest.raises(InputError, match=f"own.geojson: {message}"):
        run(SEA.changed(wakes={"farms": {"path": path, "capacity_field": "mw"}}), wakes="regional")


def test_the_whole_sea(reference_results):
    """Against a separate program, at the first cluster that passes each mark."""
    data = reference_results.data
    regional = data.assumptions.overridden({"wakes.model": "regional"})
    build_out = data.study.build_out_under(regional)
    for name, twh, costs in (
        ("hvdc", [290, 590, 1163, 3540, 4587], [45.7, 48.4, 52.4, 68.3]),
        ("in_turbine", [254, 510, 1012, 3060, 3955], [2.19, 2.31, 2.44, 3.20]),
    ):
        order = build_out.order(name, 2030)
        at = [order.steps_to(gw) - 1 for gw in (70, 150, 300, 1000, np.inf)]
        assert order.net_twh.cumsum()[at] == pytest.approx(twh, rel=0.02)
        assert order.marginal_cost[at[:-1]] == pytest.approx(costs, rel=0.02)
