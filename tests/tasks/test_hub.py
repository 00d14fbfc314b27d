import json

import numpy as np
import pandas as pd
import pytest

from northsea_p2h import InputError, Scenario, hub, run, site
from northsea_p2h.data.catalog import catalog_dir

EXAMPLE = catalog_dir() / "scenarios" / "hub.toml"
PLACE = {"depth_m": 45, "distance_km": 250, "capacity_factor": 0.5}


def simple(assumptions="bakker-2024", **keys):
    settings = {**PLACE, "farms": [{"capacity_mw": 19_500}], **keys}
    return Scenario(assumptions=assumptions, years=2030, hub=settings)


def test_the_example_has_eight_chains_that_match_a_separate_recomputation(cli, tmp_path):
    found = json.loads(cli("hub", EXAMPLE, "--json", "--out", tmp_path / "hub.xlsx").out)
    chains = pd.DataFrame(found["chains"])
    assert (len(chains), found["combinations"], found["prices"]) == (8, 729, "nominal")
    half = chains.query("hydrogen_share == 0.5").set_index("configuration")
    expected = {"offshore": 11.74, "onshore": 10.57, "island": 10.18}
    assert half["lcoh_eur_per_kg"].to_dict() == pytest.approx(expected, abs=0.01)
    expected = {"offshore": 164.8e9, "onshore": 150.0e9, "island": 139.4e9}
    assert half["npv_cost_eur"].to_dict() == pytest.approx(expected, rel=0.001)
    sheets = pd.read_excel(tmp_path / "hub.xlsx", sheet_name=None)
    island = sheets["breakdown"].query("configuration == 'island' and hydrogen_share == 0.5")
    assert island["npv_cost_eur"].sum() == pytest.approx(half["npv_cost_eur"]["island"])
    assert island.set_index("item")["iso_19008"]["export_pipeline"] == "ADKA"
    flows = sheets["cash_flows"].query("configuration == 'island' and hydrogen_share == 0.5")
    discounted = flows["nominal_cost_eur"] @ (1 + found["nominal_wacc"]) ** (2030 - flows["year"])
    assert discounted == pytest.approx(half["npv_cost_eur"]["island"])


@pytest.mark.parametrize("assumptions", ["bakker-2024", "dea-2025"])
def test_one_farm_on_time_costs_what_a_site_does(assumptions):
    chains = hub(simple(assumptions, hydrogen_shares=1)).chains.set_index("configuration")
    flows = {"finance.method": "cash_flow"}
    for name, row in chains.iterrows():
        alone = site(name, year=2030, assumptions=assumptions, overrides=flows, **PLACE)
        assert row["lcoh_eur_per_kg"] == pytest.approx(alone.cost)
        assert row["lcoh_production_eur_per_kg"] == pytest.approx(alone.production)


def test_means_and_ranges_are_those_of_the_certain_cases():
    def lcoh(start):
        chains = hub(
            simple(farms=[{"capacity_mw": 4000, "start": start}], hydrogen_shares=1)
        ).chains
        return chains.filter(regex="^lcoh_eur").iloc[0].tolist()

    early, late = lcoh(2030)[0], lcoh(2036)[0]
    assert lcoh({2030: 0.75, 2036: 0.25}) == pytest.approx(
        [0.75 * early + 0.25 * late, early, late]
    )


def test_the_npv_is_zero_at_the_levelized_costs():
    row = hub(simple(hydrogen_shares=0.3)).chains.iloc[0]
    prices = {
        "hydrogen_eur_per_kg": row["lcoh_eur_per_kg"],
        "electricity_eur_per_mwh": row["lcoe_eur_per_mwh"],
    }
    assert hub(simple(hydrogen_shares=0.3, **prices)).chains["npv_eur"][0] == pytest.approx(
        0, abs=1
    )


def test_island_sensitivity_is_that_of_a_dearer_island():
    varied = hub(simple(hydrogen_shares=1)).island_sensitivity.iloc[-1]
    dearer = hub(
        simple(hydrogen_shares=1), overrides={"parts.island.cost_factor": 1.5}
    ).chains.iloc[-1]
    assert varied["lcoh_eur_per_kg"] == pytest.approx(dearer["lcoh_eur_per_kg"])


def test_coproduction_on_the_map(small_scenario):
    found = run(small_scenario.changed(assumptions="bakker-2024", hub=simple().hub))
    assert len(found.tables["hub_chains"]) == 8
    maps = found.coproduction("offshore", 0.3)
    kg, mwh = 300 * found.output_map("offshore"), 0.7 * found.output_map("hvdc")
    eur = kg * found.cost_map("offshore") + mwh * found.cost_map("hvdc")
    np.testing.assert_allclose(maps["lcote"], eur / (0.12 * kg + 3.6 * mwh), rtol=2e-4)
    np.testing.assert_allclose(
        maps["lcoh_production"] + maps["lcoh_transport"], maps["lcoh"], rtol=1e-5
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"island_start": {2030: 0.5, 2031: 0.4}}, "add up to 0.9"),
        ({"island_start": 2025}, "before 2030"),
        ({"farms": [{"capacity_mw": 100, "start": 2058}]}, "deliver nothing"),
        ({"hydrogen_shares": [50]}, "write 0.5"),
        ({"depth_m": 80}, "up to 50 m"),
    ],
)
def test_bad_hubs(keys, message):
    with pytest.raises(InputError, match=message):
        hub(simple().changed(hub=simple().hub.model_dump() | keys))


def dea_hub(start, years=(), overrides=None, configuration="offshore", **keys):
    farms = [{"capacity_mw": 5400, "start": start}]
    settings = {**PLACE, "farms": farms, "hydrogen_shares": 1, **keys}
    scenario = Scenario(assumptions="dea-2025", years=years, configurations=configuration)
    return hub(scenario.changed(hub=settings), overrides=overrides)


def test_a_late_farm_has_the_technology_of_its_start():
    flows = {"finance.method": "cash_flow"}
    alone = site("offshore", year=2040, assumptions="dea-2025", overrides=flows, **PLACE)
    assert dea_hub(2040).chains["lcoh_eur_per_kg"].item() == pytest.approx(alone.cost)
    waiting = dea_hub(2040, years=2025).cash_flows["hydrogen_t"]
    assert waiting.max() == pytest.approx(dea_hub(2040).cash_flows["hydrogen_t"].max())


def test_nothing_is_delivered_before_the_island_stands():
    overnight = {"finance.construction_shares": []}
    flows = dea_hub(2025, (), overnight, "island", island_start=2035).cash_flows
    assert flows.query("hydrogen_t > 0")["year"].min() == 2035


def test_the_example_runs_on_a_set_of_annuities():
    assert hub(EXAMPLE, assumptions="dea-2025").about["prices"] == "nominal"
