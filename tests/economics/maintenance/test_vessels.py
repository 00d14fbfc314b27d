import pytest

from northsea_p2h import site
from northsea_p2h.assumptions import load_assumptions, set_files
from northsea_p2h.common.errors import InputError

FORMULA = {"weather.method": "formula", "weather.cutoff": True}


def priced(configuration="hvdc", distance_km=178, keys=None, other=None, **choices):
    """With the option off where `keys` is None."""
    own = {} if keys is None else {"enabled": True, **keys}
    overrides = {f"parts.vessels.{key}": value for key, value in own.items()} | (other or {})
    return site(
        configuration,
        depth_m=30,
        distance_km=distance_km,
        capacity_factor=0.55,
        overrides=overrides,
        **choices,
    )


@pytest.mark.parametrize("name", set_files())
def test_every_set_keeps_its_cost_at_the_reference_and_tilts_around_it(name):
    for configuration in load_assumptions(name).chosen_configurations(None)[:2]:
        near, same, far = (
            priced(configuration, km, {}, assumptions=name).cost
            / priced(configuration, km, assumptions=name).cost
            for km in (20, 178, 300)
        )
        assert near < same == pytest.approx(1)
        assert far > same


def test_the_charge_is_the_difference_from_the_reference_in_the_set_s_prices():
    found = priced(distance_km=400, keys=FORMULA)
    eur_per_kw = found.breakdown["vessels"] * found.energy_twh / found.capacity_gw
    assert eur_per_kw == pytest.approx((56.30 - 52.59) / 1.14 / 1.029, rel=5e-3)
    assert found.energy_twh < priced(distance_km=400).energy_twh


def test_replacing_drops_the_flat_maintenance_of_the_wind_farm_alone():
    kept = ("turbine", "monopile", "floater", "mooring")
    none = {f"parts.{name}.maintenance_share": 0 for name in kept}
    bare = priced(other=none | {"parts.operations.eur_per_kw_year": 0})
    own = 52.59 / 1.14 / 1.029 * bare.capacity_gw / bare.energy_twh
    replaced = priced(keys={**FORMULA, "coupling": "replace"})
    assert replaced.cost == pytest.approx(bare.cost + own, rel=1e-4)


@pytest.mark.parametrize(
    ("fleet", "maker"), [("hydrogen_offshore", "offshore"), ("hydrogen_port", "onshore")]
)
def test_vessels_buy_hydrogen_at_the_site_s_own_cost(fleet, maker):
    fixed = {"fleet": fleet, "hydrogen.eur_per_kg": priced(maker).cost * 1.029}
    assert priced(keys={"fleet": fleet}).cost == pytest.approx(priced(keys=fixed).cost)


def test_a_fixed_reference_lets_more_failures_raise_the_level():
    worse = {**FORMULA, "failures.minor.per_turbine_year": 6.22}
    assert priced(keys=worse).cost == pytest.approx(priced().cost)
    fixed = {"farm.eur_per_kw_year": 52.59 / 1.14, "farm.availability": 0.949}
    assert priced(keys=FORMULA | fixed).cost == pytest.approx(priced().cost, rel=1e-3)
    kept = 1 - 3.11 * 20.7 / 8760 / 0.949  # each further failure stops a turbine for 20.7 h
    assert priced(keys=worse | fixed).energy_twh == pytest.approx(kept * priced().energy_twh, 1e-3)
    assert priced(keys=worse | fixed).breakdown["vessels"] > 0.1


def test_a_failure_table_of_the_default_rows_changes_nothing(tmp_path):
    path = tmp_path / "failures.csv"
    path.write_text(
        "vessel,per_turbine_year,repair_h,parts_eur,technicians\n"
        "ctv,3.11,14.5,1600,2\nsov,0.6,33,6800,3\njack_up,0.1,178,91000,5\n"
    )
    whole = {"coupling": "replace"}
    from_file = priced(keys=whole | {"failure_table": str(path)})
    assert from_file.cost == pytest.approx(priced(keys=whole).cost)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"failures.minor.vessel": "ctw"}, "no vessel 'ctw'"),
        ({"types.ctv.field_fuel": "lng"}, "no fuel 'lng'"),
        ({"types.sov.hired": True}, "can't be hired"),
        ({"failures.replacement.per_turbine_year": 9.5}, "for one turbine in one year"),
        ({"fleet": "hydrogen_port", "hydrogen.made_by.port": "hvdc"}, "made_by.port"),
        ({"failure_table": "absent.csv"}, "no such file"),
    ],
)
def test_bad_assumptions_are_named(keys, words):
    with pytest.raises(InputError, match=words):
        priced(keys=keys)
