import numpy as np
import pytest

from northsea_p2h import InputError, Scenario, run, site
from northsea_p2h.assumptions import load_assumptions, set_files

PLACE = {"depth_m": 30, "distance_km": 60, "capacity_factor": 0.55}


def items(name, year, **arguments):
    found = site(name, year=year, assumptions="dea-2025", **PLACE | arguments)
    return {row["item"]: row["investment_eur"] / 5.4e6 for row in found.items}


@pytest.mark.parametrize("name", set_files())
def test_every_part_of_every_set_names_its_source(name):
    model = load_assumptions(name).model()
    used = {part.name: part.source for c in model.configurations for part in model.chain(c)}
    assert [part for part, source in used.items() if not source] == []


@pytest.mark.parametrize(
    ("year", "total"), [(2025, 1942), (2030, 1555), (2040, 1372), (2050, 1287)]
)
def test_dea_farm_at_30_m_is_its_published_sum(year, total):
    found = items("hvdc", year)
    farm = sum(found[part] for part in ("turbine", "monopile", "array_cables", "soft_capex"))
    assert farm == pytest.approx(total, abs=1.01)


def test_dea_foundations():
    assert items("hvdc", 2030, depth_m=40)["monopile"] == pytest.approx(448)
    assert items("hvdc", 2035, depth_m=35)["monopile"] == pytest.approx((414 + 448 + 359 + 389) / 4)
    assert items("hvdc", 2030, depth_m=75)["floater"] == pytest.approx(1604)
    assert items("hvdc", 2030, depth_m=175)["floater"] == pytest.approx(1604 + 81)


def test_dea_takes_2025_prices_back_to_2020():
    cable = load_assumptions("dea-2025").model(2030).parts["dc_cables"]
    assert cable.eur_per_kw_km == pytest.approx(3.22 / 1.2573)


def test_dea_full_load_hours_off_denmark():
    scenario = Scenario(assumptions="dea-2025", grid={"bounds": (7.2, 55.8, 8.0, 56.8)})
    for case in run(scenario, years=[2025, 2050], configurations="hvdc").summary["results"]:
        hours = case["energy_twh"] * 1000 / case["capacity_gw"]
        assert hours == pytest.approx({2025: 4500, 2050: 4750}[case["year"]], rel=0.1)


def test_a_users_set_builds_on_another_and_converts_its_own_prices(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(
        'based_on = "fernandes-2020"\n'
        "[parts.insurance]\nin_every_chain = true\nprice_year = 2025\neur_per_kw_year = 12.573\n"
    )
    found = site("hvdc", assumptions=path, **PLACE)
    assert found.assumptions == "mine"
    assert found.breakdown["insurance"] == pytest.approx(10 * 5.4e6 / (found.energy_twh * 1e6))


def test_another_price_year_scales_every_cost():
    later = site("offshore", overrides={"price_year": 2025}, **PLACE)
    assert later.cost / site("offshore", **PLACE).cost == pytest.approx(1.2573)


def test_a_printed_set_runs_as_a_file(cli, tmp_path):
    for name in set_files():
        path = tmp_path / "copy.toml"
        path.write_text(cli("assumptions", name).out, encoding="utf-8")
        assert load_assumptions(path).tree["parts"] == load_assumptions(name).tree["parts"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"overrides": {"finance.wacc": 7}}, "for 7 %, write 0.07"),
        ({"overrides": {"finance.wac": 0.07}}, "Did you mean 'wacc'"),
        ({"overrides": {"parts.electroliser.eur_per_kw": 1}}, "Did you mean 'electrolyser'"),
        ({"overrides": {"parts.turbine.eur_per_kw": -1}}, "greater than or equal to 0"),
        ({"overrides": {"parts.turbine.eur_per_kw": np.nan}}, "finite"),
        ({"overrides": {"parts.turbine.price_year": 1990}}, "price_index"),
        ({"overrides": {"layout.farm_mw": {2020: 600, 2050: 900}}}, "one grid for all years"),
        ({"year": 2051}, "Choose a year from 2020 to 2050"),
        ({"assumptions": "dea-2025", "year": 2020}, "no costs for the year 2020"),
        ({"assumptions": "bakker-2024"}, "no configuration 'in_turbine'.*It covers: onshore"),
        ({"assumptions": "dea2025"}, "Did you mean 'dea-2025'"),
        ({"depth_m": -5}, "Give 0 to"),
        ({"distance_km": -1}, "Give 0 to"),
        ({"capacity_factor": 55}, "write 0.55"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        site("in_turbine", **PLACE | arguments)


def test_islands_have_a_depth_limit():
    with pytest.raises(InputError, match="up to 50 m"):
        site("island", **PLACE | {"depth_m": 51})
