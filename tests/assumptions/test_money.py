"""Years, price years and currencies."""

import json

import numpy as np
import pytest

from northsea_p2h import InputError, Scenario, compare, run, site
from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.assumptions.overrides import assumptions_of
from tests.tiny import HUB, scenario_with

PLACE = {"depth_m": 30, "distance_km": 150, "capacity_factor": 0.55}
SITE = ("site", "--config", "offshore", "--depth", 30, "--distance", 150, "--capacity-factor", 0.55)


def test_a_year_between_the_set_s_own():
    assert load_assumptions("dea-2025").number("parts.electrolyser.eur_per_kw", 2032) == 1440
    costs = [site("offshore", year=year, **PLACE).cost for year in (2030, 2032, 2035)]
    assert costs == sorted(costs, reverse=True) and len(set(costs)) == 3


def test_flags_for_the_price_year_and_the_currency(cli):
    plain = json.loads(cli(*SITE, "--json").out)
    found = json.loads(cli(*SITE, "--json", "--price-year", 2025, "--currency", "GBP=0.85").out)
    assert (found["unit"], found["price_year"]) == ("GBP/kg", 2025)
    assert found["cost"] == pytest.approx(plain["cost"] * 1.2573 * 0.85)
    assert sum(found["breakdown"].values()) == pytest.approx(found["cost"])
    assert found["capex_eur_per_kw"] == pytest.approx(plain["capex_eur_per_kw"] * 1.2573)


def test_a_scenario_s_keys_yield_to_the_flags():
    scenario = Scenario(price_year=2025, currency="GBP=0.85")
    assert assumptions_of(scenario).money == "real 2025 GBP at 0.85 per EUR"
    flagged = scenario.changed(overrides={"currency": "EUR"})
    assert assumptions_of(flagged).money == "real 2025 EUR"


def test_every_number_of_a_run_is_in_the_money_that_its_label_names(tmp_path):
    options = ["sizing", "reuse", "maintenance", "uncertainty", "hub", "projects", "wakes"]
    scenario = scenario_with(tmp_path, options)
    target = {"target_eur_per_kg": site("offshore", year=2030, **PLACE).cost * 1.5}
    scenario = scenario.changed(uncertainty=dict(scenario.uncertainty) | target)
    euros, crowns = run(scenario), run(scenario.changed(currency="NOK=10"))
    assert 0 < euros.dataset["lcoh_p_target"].mean() < 1
    assert crowns.cost_map("hvdc").attrs["units"] == "NOK/MWh"
    for name, found in crowns.dataset.data_vars.items():
        rate = 10 if found.attrs.get("units", "").startswith("NOK") else 1
        if found.dtype.kind == "f":
            expected = euros.dataset[name] * rate
            np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-5, err_msg=name)
    for name, table in crowns.data.tables.items():
        for column in table.select_dtypes("float"):
            before = euros.data.tables[name][column]
            if "_eur" in f"_{column}" or column.endswith(("twh", "gw")):
                np.testing.assert_allclose(table[column], before, 1e-4, 1e-9, err_msg=column)
            elif "cost" in column:
                np.testing.assert_allclose(table[column], before * 10, 1e-4, err_msg=column)


def test_two_price_years_differ_in_one_setting(tmp_path):
    scenario = scenario_with(tmp_path, [])
    found = compare(run(scenario), run(scenario, overrides={"price_year": 2025}))
    assert found.settings.values.tolist() == [["assumptions.price_year", 2020, 2025]]
    assert "not converted" in found.warnings[0]


def test_a_hub_prints_its_costs_in_the_currency(cli, tmp_path):
    path = tmp_path / "hub.toml"
    keys = "".join(f"{key} = {value}\n" for key, value in HUB.items() if key != "farms")
    path.write_text(f"[hub]\n{keys}farms = [{{ capacity_mw = 2000 }}]\n")
    lcoh = json.loads(cli("hub", path, "--json").out)["chains"][0]["lcoh_eur_per_kg"]
    said = cli("hub", path, "--currency", "NOK=10").out
    assert "NOK/kg" in said and f"{lcoh * 10:.2f}" in said and "EUR" not in said


@pytest.mark.parametrize("text", ["GBP", "GBP=0", "EUR=2", "pound=0.85", "GBP=0,85", "GBP=-1"])
def test_a_currency_needs_its_code_and_rate(text):
    with pytest.raises(InputError, match=r"GBP=0\.85"):
        load_assumptions(overrides={"currency": text})


def test_a_price_beside_a_new_price_year_is_in_the_prices_of_its_part(caplog):
    price = {"parts.electrolyser.eur_per_kw": 1000}
    later = site("offshore", overrides={"price_year": 2025, **price}, **PLACE)
    assert later.cost == pytest.approx(site("offshore", overrides=price, **PLACE).cost * 1.2573)
    assert "is read in 2020 euros" in caplog.text


def test_a_price_year_beyond_the_index_says_how_to_add_it():
    with pytest.raises(InputError, match=r"fernandes-2020 is in 2020.*--set price_index\.2026="):
        site("hvdc", overrides={"price_year": 2026}, **PLACE)
    found = site("hvdc", overrides={"price_year": 2026, "price_index.2026": 1.3}, **PLACE)
    assert found.cost == pytest.approx(site("hvdc", **PLACE).cost * 1.3)


def test_a_price_year_is_no_change_to_the_reference_farm(caplog):
    vessels = {"parts.vessels.enabled": True}
    later = site(
        "hvdc", overrides={"price_year": 2026, "price_index.2026": 1.3, **vessels}, **PLACE
    )
    assert later.cost == pytest.approx(site("hvdc", overrides=vessels, **PLACE).cost * 1.3)
    assert "reference farm" not in caplog.text


def test_only_a_part_that_is_used_needs_the_index():
    unknown = {"parts.island.price_year": 1990}
    assert site("offshore", overrides=unknown, **PLACE) == site("offshore", **PLACE)
    with pytest.raises(InputError, match=r"parts\.island is in 1990 prices"):
        site("island", overrides=unknown, **PLACE)


def test_a_turbine_that_changes_the_price_is_named(caplog):
    site("hvdc", overrides={"wind.turbine": "dtu-10mw"}, assumptions="north-sea-2026", **PLACE)
    assert "prices by size" not in caplog.text
    site("hvdc", overrides={"wind.turbine": "iea-15mw"}, **PLACE)
    # 1.1 × (3e6 × ln(MW) − 662,400) for the turbine, and 50.75 EUR/kW for its tower.
    assert "parts.turbine from 915 to 598 EUR/kW" in caplog.text


def test_a_run_finds_that_its_turbine_changes_the_price_and_does_not_warn():
    box = Scenario(grid={"bounds": (6.5, 54.4, 7.0, 54.7)}, turbine={"name": "iea-15mw"})
    summary = run(box, years=2030, configurations="hvdc").summary
    assert "parts.turbine from 915 to 598 EUR/kW" in summary["findings"][0]
    assert "turbine" not in " ".join(summary["warnings"])
