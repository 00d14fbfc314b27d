import pytest

from northsea_p2h import InputError, Scenario, site
from northsea_p2h.assumptions import load_assumptions, set_files

PLACE = {"depth_m": 28, "distance_km": 200, "capacity_factor": 0.55}
PRICE = "parts.electrolyser.eur_per_kw"


def test_a_table_of_years_replaces_the_points_that_it_spans(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(f'based_on = "dea-2025"\n{PRICE} = {{ 2025 = 2200, 2050 = 900 }}\n')
    assert load_assumptions(path).number(PRICE, 2030) == pytest.approx(2200 - 1300 / 5)
    one_point = load_assumptions("dea-2025", {f"{PRICE}.2030": 1000})
    assert [one_point.number(PRICE, year) for year in (2025, 2030, 2040)] == [1800, 1000, 1200]


@pytest.mark.parametrize("key", ["wacc", "wac", "finanse.wacc"])
def test_a_key_without_its_table_is_answered_with_the_whole_key(key):
    with pytest.raises(InputError, match=r"Did you mean 'finance\.wacc'\?"):
        load_assumptions(overrides={key: 0.09})


def test_a_price_index_keeps_the_years_between_new_ones():
    changed = load_assumptions("dea-2025", {"price_index": {"2014": 0.94, "2026": 1.3}})
    assert sorted(changed.document.price_index) == list(range(2014, 2027))


@pytest.mark.parametrize(
    ("assumptions", "configuration", "key", "value", "warning"),
    [
        ("bakker-2024", "onshore", PRICE, 500, "doesn't reach onshore"),
        ("breedijk-2023", "onshore", PRICE, 3000, "parts.alkaline_electrolyser.eur_per_kw"),
        ("breedijk-2023", "island", "parts.island.quoted_eur", 2e10, "is of no part of island"),
        ("dea-2025", "hvdc", "finance.horizon_years", 20, "no effect on annuities"),
        ("dea-2025", "hvdc", "finance.inflation", 0.05, "no effect on annuities"),
        ("dea-2025", "hvdc", "parts.vessels.fleet", "carbon_price", "parts.vessels.enabled=true"),
    ],
)
def test_a_key_without_effect_is_a_warning(caplog, assumptions, configuration, key, value, warning):
    plain = site(configuration, assumptions=assumptions, **PLACE)
    changed = site(configuration, assumptions=assumptions, overrides={key: value}, **PLACE)
    assert changed.cost == pytest.approx(plain.cost)
    assert warning in caplog.text


def test_a_key_that_works_is_none(caplog):
    site("in_turbine", assumptions="dea-2025", overrides={PRICE: 9, "finance.wacc": 0.05}, **PLACE)
    assert caplog.text == ""


def test_money_of_another_year_is_named(caplog):
    site("island", assumptions="dea-2025", overrides={"parts.island.quoted_eur": 3e9}, **PLACE)
    assert "is read in 2024 euros" in caplog.text


@pytest.mark.parametrize("name", set_files())
def test_every_set_has_an_island_and_iso_codes(name):
    assert any(item["iso_19008"] for item in site("island", assumptions=name, **PLACE).items)


def test_two_keys_with_years_move_two_points():
    scenario = Scenario(overrides={f"{PRICE}.2025": 1900, f"{PRICE}.2050": 900})
    assert load_assumptions("dea-2025", scenario.overrides).number(PRICE, 2030) == 1500
    scenario = Scenario(overrides={PRICE: {2025: 1900, 2050: 900}})
    assert load_assumptions("dea-2025", scenario.overrides).number(PRICE, 2030) == 1700


def test_the_chain_that_fuels_the_vessels_counts(caplog):
    fleet = {"parts.vessels": {"enabled": True, "fleet": "hydrogen_port"}}
    site("hvdc", overrides={**fleet, PRICE: 4000}, **PLACE)
    assert caplog.text == ""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("parts.electrolyzer.eur_per_kw = 2000", "Did you mean 'electrolyser'"),
        ("parts.seabed_lease.eur_per_kw_year = 20", "needs in_every_chain"),
        ("trends.shares.electrolyzer = { 2050 = 1.0 }", "no trend 'electrolyzer'"),
        ('parts.lease = { in_every_chain = true, component = "Foundation" }', "only in case"),
    ],
)
def test_a_file_adds_nothing_that_is_lost(tmp_path, text, message):
    path = tmp_path / "mine.toml"
    path.write_text(f'based_on = "fernandes-2020"\n{text}\n')
    with pytest.raises(InputError, match=message):
        load_assumptions(path)
