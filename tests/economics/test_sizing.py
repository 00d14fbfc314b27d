import numpy as np
import pytest
from scipy.stats import weibull_min

from northsea_p2h import InputError, Scenario, run, site
from northsea_p2h.assumptions import load_assumptions, set_files
from northsea_p2h.economics.pricing import price
from northsea_p2h.study.uniform_sites import uniform_sites

SET = "breedijk-2023"
PATCH = Scenario(grid={"bounds": (6.5, 53.8, 7.5, 54.6)}, routes={"method": "straight"})
THESIS = {"depth_m": 25, "distance_km": 250, "capacity_factor": 0.45, "assumptions": SET}


@pytest.mark.parametrize(
    ("name", "cost"), [("in_turbine", 6.79), ("island", 7.79), ("onshore", 8.71)]
)
def test_the_corrected_costs_of_an_independent_recalculation(name, cost):
    found = site(name, **THESIS, overrides={"parts.trunk.reused_km": 75})
    assert found.cost == pytest.approx(cost, rel=0.01)


def test_a_reused_pipe_saves_the_difference_in_price():
    new, reused = (
        site("island", **THESIS, overrides={"parts.trunk.reused_km": km}) for km in (0, 1000)
    )
    ratio = reused.breakdown["export_pipeline"] / new.breakdown["export_pipeline"]
    assert ratio == pytest.approx(20 / 185)


def test_the_island_needs_shallow_water_and_a_platform_does_not():
    deep = {**THESIS, "depth_m": 45}
    with pytest.raises(InputError, match="30 m"):
        site("island", **deep)
    found = site("island", **deep, overrides={"parts.reused_platform.enabled": True})
    assert "platform" in found.breakdown and "island" not in found.breakdown


@pytest.mark.parametrize("k", [1.8, 2.0, 2.37])
def test_output_against_a_direct_sum_over_the_wind(k):
    curve = [[0.2, 0.9], [0.5, 1.08], [1, 1]]
    keys = {"size_ratio": 0.6, "minimum_load": 0.2, "part_load": curve}
    changes = {f"parts.electrolyser.{key}": value for key, value in keys.items()}
    model = load_assumptions(SET, {**changes, "wind.weibull_k": k}).model()
    turbine = uniform_sites(model, 25, 100, 0.5).turbine
    share = turbine.power_share(weibull_min.ppf((np.arange(50_000) + 0.5) / 50_000, k, scale=10))
    load = np.minimum(share * 15 / 9 - 0.03, 1)
    efficiency = (39.41 / 53.2 - 0.0625) * np.interp(load, *np.array(curve).T)
    kg_h = np.where(load >= 0.2, load * 9000 * efficiency / 39.41, 0)
    chain = model.chain("island").with_parts(
        [model.parts["wind_farm"], model.parts["electrolyser"]]
    )
    costs = price(chain, uniform_sites(model, 25, 100, share.mean()))
    assert costs.cell_output[0] == pytest.approx(kg_h.mean() * 8760, rel=0.002)


@pytest.mark.parametrize("name", set_files())
def test_the_search_finds_what_a_fine_scan_finds(name):
    model = load_assumptions(name, {"parts.sizing.enabled": True}).model()
    hydrogen = model.configurations_for("hydrogen")[0]
    sites = uniform_sites(model, 25, [50, 200], [0.3, 0.55])
    scan = [
        model.price(hydrogen, sites.with_plant(size_ratio=ratio)).cluster_cost
        for ratio in np.linspace(0.2, 1, 41)
    ]
    assert (model.price(hydrogen, sites).cluster_cost <= 1.002 * np.nanmin(scan, axis=0)).all()


def test_one_ratio_for_any_set():
    fixed = {"parts.sizing.enabled": True, "parts.sizing.ratio": 0.7}
    costs = [
        site("onshore", **THESIS, overrides=changes).cost
        for changes in (fixed, {"parts.electrolyser.size_ratio": 0.7})
    ]
    assert costs[0] == pytest.approx(costs[1])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"parts.sizing.ratio": 0.7}, "switched off"),
        ({"parts.battery.power_mw": 100}, "switched off"),
        ({"parts.battery.enabled": True}, "power_mw, duration_h"),
        ({"parts.electrolyser.part_load": [[1, 1], [0.5, 1]]}, "rising loads"),
        ({"parts.electrolyser.part_load": [[0.9, 1.1], [1, 1.5]]}, "less than hydrogen holds"),
        ({"parts.electrolyser.efficiency_loss_per_1000_h": 0.01}, "no output"),
    ],
)
def test_bad_assumptions(changes, message):
    with pytest.raises(InputError, match=message):
        site("in_turbine", **THESIS, overrides=changes)


def test_maps_of_ratio_saving_and_firm_cost(tmp_path):
    (tmp_path / "caverns.csv").write_text("name,lon,lat\nA,7.0,54.0\n")
    sizing = {"caverns": {"path": tmp_path / "caverns.csv"}}
    sized = run(PATCH.changed(sizing=sizing), assumptions=SET)
    maps, table = sized.dataset, sized.tables["sizing"]
    assert table["size_ratio"].between(0.8, 1).all() and (table["saving"] >= 0).all()
    np.testing.assert_array_equal(maps["size_ratio"].isnull(), maps["lcoh"].isnull())
    np.testing.assert_allclose(maps["lcoh_firm"], maps["lcoh"], rtol=1e-6)
    assert maps["cavern_km"].min() < 2 and 70 < maps["cavern_km"].max() < 80
    assert "51 days" in str(sized.summary["findings"])


def test_firm_supply_is_added_to_a_set_without_a_cavern():
    dear = {"parts.electrolyser.eur_per_kw": 6000}
    choices = {"years": 2020, "configurations": "offshore", "overrides": dear}
    plain, results = (run(PATCH.changed(sizing=s), **choices) for s in (None, {}))
    sized, table = results.dataset, results.tables["sizing"]
    np.testing.assert_allclose(table["cost"] + table["saving"], plain.costs["cost"])
    assert sized["sizing_saving"].max() == pytest.approx(table["saving"].max())
    # 0.1408 × 39.41 kWh of cavern at 0.303 EUR, with 5.2 % capital and 4 % upkeep, is 0.155.
    assert 0.155 < (sized["lcoh_firm"] - sized["lcoh"]).median() < 0.3
    assert sized["size_ratio"].median() < 0.95
