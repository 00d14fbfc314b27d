from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from northsea_p2h import InputError, open_results, run
from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.options.uncertainty import percentiles
from northsea_p2h.options.uncertainty.distributions import draw

PRICE = "parts.electrolyser.eur_per_kw"
UNIFORM = {PRICE: {"distribution": "uniform", "low": 200, "high": 1200}}


@pytest.fixture(scope="module")
def scenario(small_scenario):
    settings = {"draws": 64, "inputs": UNIFORM, "target_eur_per_kg": 3.4}
    return small_scenario.changed(years=2020, uncertainty=settings)


@pytest.fixture(scope="module")
def found(scenario):
    return run(scenario)


def test_one_input_maps_its_own_percentiles(found, small_scenario):
    for percent, price in ((10, 300), (50, 700), (90, 1100)):
        plain = run(small_scenario, years=2020, overrides={PRICE: price})
        np.testing.assert_allclose(
            found.dataset[f"lcoh_p{percent}"], plain.dataset["lcoh"], rtol=0.008
        )
        np.testing.assert_allclose(
            found.dataset[f"lcoe_p{percent}"], plain.dataset["lcoe"], rtol=1e-5
        )
        band = found.tables["uncertainty_supply_curves"].query("configuration == 'offshore'")
        curve = plain.supply_curves.query("configuration == 'offshore'")
        at = np.searchsorted(curve["cumulative_twh"], band["cumulative_twh"][:-5])
        np.testing.assert_allclose(
            band[f"p{percent}"][:-5], curve["cost"].to_numpy()[at], rtol=0.01
        )


def test_against_pricing_every_cell_in_every_draw(small_scenario):
    inputs = {
        "finance.wacc": {"low": 0.02, "high": 0.08},
        "parts.turbine_electrolyser.eur_per_kw": {"low": 400, "high": 2000},
        "parts.monopile.cost_factor": {"distribution": "lognormal", "sd": 0.3},
    }
    settings = {"draws": 32, "inputs": inputs, "target_eur_per_kg": 4.2}
    names = ["offshore", "in_turbine"]
    found = run(small_scenario.changed(years=2020, configurations=names, uncertainty=settings))
    study, costs = found.data.study, []
    for values in found.tables["uncertainty_draws"][list(inputs)].to_dict("records"):
        drawn = replace(study, assumptions=study.assumptions.overridden(values))
        costs.append([drawn.price(name, 2020).cell_cost for name in names])

    def cells(name):
        return found.dataset[name].values.reshape(2, -1)[:, study.plan.cells]

    costs = np.array(costs)
    np.testing.assert_allclose(cells("lcoh_p90"), np.percentile(costs, 90, axis=0), rtol=0.003)
    assert np.abs(cells("lcoh_p_target") - (costs <= 4.2).mean(0)).mean() < 0.002
    cheapest = (costs[:, 0] < costs[:, 1]).mean(0)
    assert 0.1 < cheapest.mean() < 0.9
    assert np.abs(cells("lcoh_p_cheapest") - [cheapest, 1 - cheapest]).mean() < 0.005


def test_drivers_of_a_known_sum():
    inputs = {
        key: {"distribution": "uniform", "low": 0, "high": 1} for key in (PRICE, "finance.wacc")
    }
    sample = draw(load_assumptions(), inputs, 2020, 256, 1)
    table = percentiles._drivers(sample, sample.inputs["finance.wacc"] - 2 * sample.inputs[PRICE])
    assert table["input"].tolist() == [PRICE, "finance.wacc"]
    assert table["share_of_variance"].tolist() == pytest.approx([0.8, 0.2], abs=0.01)
    assert np.sign(table["rank_correlation"]).tolist() == [-1, 1]


@pytest.mark.parametrize(
    ("given", "median", "p90"),
    [
        ({"low": 300, "high": 700}, 500, 700 - 200 * 0.2**0.5),
        ({"distribution": "normal", "sd": 50}, 500, 500 + 1.2816 * 50),
        ({"distribution": "normal", "sd": 50, "low": 500}, 500 + 0.6745 * 50, 500 + 1.6449 * 50),
        (
            {"distribution": "lognormal", "sd": 0.2, "relative": True},
            500,
            500 * np.exp(0.2 * 1.2816),
        ),
    ],
)
def test_distributions(given, median, p90):
    sample = draw(
        load_assumptions(), {"parts": {"electrolyser": {"eur_per_kw": given}}}, 2020, 512, 0
    )
    values = [overrides[PRICE] for overrides in sample.overrides]
    assert np.percentile(values, [50, 90]) == pytest.approx([median, p90], rel=0.004)


def test_dea_has_ranges_for_each_year():
    dea = load_assumptions("dea-2025")
    for year, (low, high) in {2025: (875, 1800), 2035: (487.5, 1350), 2050: (300, 1000)}.items():
        prices = draw(dea, {}, year, 64, 0).inputs["electrolyser_price"]
        assert low <= prices.min() < prices.max() <= high


def test_blocks_and_a_cluster_give_the_same(found, scenario, monkeypatch):
    import distributed

    monkeypatch.setattr(percentiles, "_VALUES_PER_BLOCK", 64 * 4 * 300)
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        again = run(scenario, scheduler=cluster.scheduler_address)
    xr.testing.assert_identical(again.dataset, found.dataset)
    for name, table in found.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], table)


def test_they_reach_the_files(found, tmp_path):
    found.save(tmp_path, report=False)
    for name in (
        "lcoh_p10_offshore",
        "lcoe_p90_hvdc",
        "lcoh_p_cheapest_onshore",
        "lcoh_p_target_onshore",
    ):
        assert (tmp_path / "geotiff" / f"{name}_2020.tif").exists()
    xr.testing.assert_identical(open_results(tmp_path).dataset, found.dataset)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "no ranges of its own"),
        ({"inputs": {"finance.wac": {"low": 0, "high": 0.1}}}, "Did you mean 'wacc'"),
        ({"inputs": {"finance.wacc": {"low": 0.05, "high": 0.1}}}, "centre at 0.031"),
        ({"inputs": {"finance.wacc": {"low": 2, "high": 8, "centre": 5}}}, "It is a fraction"),
        ({"inputs": {"finance.wacc": {"distribution": "normal"}}}, "`sd`"),
        ({"inputs": {"finance.wacc": 0.05}}, "uncertainty of finance.wacc"),
        ({"inputs": {"layout.farm_mw": {"low": 500, "high": 700}}}, "decide the grid"),
        ({"inputs": UNIFORM, "years": 2030}, "the run has 2020"),
    ],
)
def test_bad_settings(scenario, settings, message):
    with pytest.raises(InputError, match=message):
        run(scenario.changed(uncertainty=settings))
