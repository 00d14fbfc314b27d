"""Small chains, each added up by hand."""

from math import pi, sqrt

import pytest

from northsea_p2h import site

SITE = {"depth_m": 30, "distance_km": 100, "capacity_factor": 0.5}
WIND_KW = 5_400_000
SET = """
based_on = "fernandes-2020"

[configurations]
power = { chain = ["rotor", "line"] }
gas = { chain = ["rotor", "stack"] }
stored = { chain = ["rotor", "stack", "injector"] }
on_island = { chain = ["rotor", "island"] }

[parts.rotor]
at = "turbine"
eur_per_kw = 1000
installation = { eur_per_kw = 300 }
life_years = 25

[parts.line]
category = "export"
eur_per_kw_km = 2
installation = { eur_per_kw = 50 }
life_years = 40

[parts.stack]
model = "electrolyser"
category = "electrolysis"
use_kwh_per_kg = 50
eur_per_kw = 500
life_years = 10

[parts.injector]
model = "cavern_compressor"
category = "storage"
use_kwh_per_kg = 2
cycled_share = 0
eur_per_kw = 2000
life_years = 25
"""


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    path = tmp_path_factory.mktemp("set") / "by-hand.toml"
    path.write_text(SET)

    def call(configuration, overrides=None, **changes):
        return site(configuration, **SITE | changes, assumptions=path, overrides=overrides)

    return call


def investment_eur(found, part):
    return next(row["investment_eur"] for row in found.items if row["item"] == part)


def test_a_nominal_wacc_is_made_real_before_the_annuity(priced):
    nominal = {"finance.wacc": 0.07, "finance.wacc_basis": "nominal", "finance.inflation": 0.02}
    real = 1.07 / 1.02 - 1
    eur_per_kw_year = sum(eur * real / (1 - (1 + real) ** -n) for eur, n in ((1300, 25), (250, 40)))
    assert priced("power", nominal).cost == pytest.approx(eur_per_kw_year / (8.76 * 0.5))


def test_capex_holds_equipment_and_installation(priced):
    assert priced("power").capex_eur_per_kw == pytest.approx(1000 + 300 + 2 * 100 + 50)


@pytest.mark.parametrize(("depth_m", "revetted"), [(15, 29.66 / 44.66), (30, 1), (45, 1)])
def test_an_islands_revetment_grows_with_depth_until_it_is_full(priced, depth_m, revetted):
    area_m2 = 80 * 19_500
    shore_m = 2 * sqrt(pi * area_m2)
    whole_eur = 390_000 * shore_m * revetted + 7.5 * area_m2 * (depth_m + 14.66) + 222.4e6
    found = priced("on_island", {"price_year": 2024}, depth_m=depth_m)
    assert investment_eur(found, "island") == pytest.approx(whole_eur * 5400 / 19_500)


def test_ageing_starts_after_the_first_year(priced):
    aged = priced("gas", {"parts.stack.ageing_per_year": 0.01})
    assert aged.energy_twh / priced("gas").energy_twh == pytest.approx(0.955)  # 100 % down to 91


def test_a_caverns_compressor_injects_only_what_exceeds_the_baseload(priced):
    rated_kg_h = WIND_KW / 50
    size_kw = 2 * (rated_kg_h - 0.4 * rated_kg_h)
    found = priced("stored", capacity_factor=0.4)
    assert investment_eur(found, "injector") == pytest.approx(2000 * size_kw)
