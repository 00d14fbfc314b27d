import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h.assumptions.maintenance.vessels import default_climate
from northsea_p2h.economics.maintenance.fleets import (
    break_even_eur_per_t,
    hydrogen_charter_eur,
    operate,
)
from northsea_p2h.economics.maintenance.logistics import schedule
from northsea_p2h.economics.maintenance.station import dispatch, station_eur
from northsea_p2h.validation.bastos_2021.inputs import thesis_part

COUNTED = {"weather.method": "count"}


def farm_year(port_km=178, fleet="fossil", changes=None, year=2020, **place):
    part = thesis_part(year, changes)
    plan = schedule(part, default_climate(part.weather), {"service_km": port_km, **place})
    return operate(part, plan, fleet, 5)


# The expected values of the next two tests come from a separate script of the thesis's equations.
def test_cost_and_availability_by_the_formula():
    found = farm_year(np.array([50, 178, 400]))
    assert found.eur / 1e6 == pytest.approx([50.46, 52.59, 56.30], abs=0.01)
    assert found.availability[1] == pytest.approx(0.949, abs=5e-4)


def test_the_two_switches():
    uncut = farm_year(changes={"weather.cutoff": False})
    assert (uncut.availability, uncut.co2_t) == pytest.approx((0.889, 49_800), rel=2e-3)
    assert farm_year(changes={"work.pay_waiting": True}).eur == pytest.approx(321e6, rel=2e-3)


def test_a_cable_failure_hires_the_anchor_handler():
    row = {
        "vessel": "ahts",
        "per_turbine_year": 0.01,
        "repair_h": 32,
        "parts_eur": 1e5,
        "technicians": 6,
    }
    before = farm_year(140 * 1.852).items_eur
    after = farm_year(140 * 1.852, changes={"failures.cable": row}).items_eur
    hours = 20 + 2 + 32 + 4  # 140 miles each way at 14 knots
    assert after["hires"] - before["hires"] == pytest.approx(0.95 * (116_174 + 19_040 * hours / 24))
    assert after["repairs"] - before["repairs"] == pytest.approx(0.95 * (1e5 + 6 * 500 * 32 / 12))


def test_default_results_rise_with_distance_and_waves_without_steps():
    far = farm_year(np.linspace(0, 400, 401), changes=COUNTED)
    rough = farm_year(changes=COUNTED, wave_height_m=np.linspace(0.8, 3, 401))
    for values in (far.eur, far.co2_t, -far.availability, rough.eur, -rough.availability):
        steps = np.diff(values)
        assert steps.min() > 0
        assert steps.max() < 3 * steps.mean()


@given(st.floats(0, 500), st.sampled_from(["hydrogen_offshore", "hydrogen_port"]))
def test_at_the_break_even_price_both_fleets_cost_the_same(port_km, fleet):
    hydrogen = farm_year(port_km, fleet)
    price = float(break_even_eur_per_t(farm_year(port_km), hydrogen.eur))
    taxed = farm_year(port_km, "carbon_price", {"oil.carbon_eur_per_t": price})
    assert taxed.eur == pytest.approx(hydrogen.eur)
    assert hydrogen.co2_t == 0


def test_taxes_and_charters_move_from_the_present_to_the_future():
    taxed = farm_year(fleet="carbon_price", year=2035)
    assert taxed.items_eur["taxes"] == pytest.approx(124 * taxed.co2_t + 5.375 * taxed.fuel_gj)
    for year, eur in {2020: 727_478, 2035: 613_739, 2050: 500_000}.items():
        part = thesis_part(year)
        assert hydrogen_charter_eur(part.types["ctv"], part.hydrogen) == pytest.approx(eur)


def test_equal_energy_burns_what_the_oil_holds():
    still = {"work.hydrogen_endurance_days": 15, "hydrogen.use": "equal_energy"}
    assert farm_year(178, "hydrogen_port", still).fuel_gj == pytest.approx(farm_year().fuel_gj)


def test_a_mother_ship_that_never_stays_leaves_no_availability():
    assert np.isnan(farm_year(800, "hydrogen_port").availability)


def test_the_station_runs_in_cheap_hours_up_to_its_rating():
    output_mw, prices = np.array([100, 50, 100, 0]), np.array([-10, 121, 123, 50])
    run = dispatch(thesis_part().station, "offshore", 80, output_mw, prices)
    assert run.threshold_eur_per_mwh == pytest.approx(121.9, abs=0.05)
    assert (run.running_h, run.to_hydrogen_mwh) == pytest.approx((2 * 2190, 130 * 2190))
    assert run.to_grid_mwh == pytest.approx(120 * 2190)
    assert run.hydrogen_kg == pytest.approx(130 * 2190 * 0.64 / 0.033)
    assert run.forgone_eur == pytest.approx((-800 + 50 * 121) * 2190)


def test_the_future_station_in_port_follows_the_one_offshore():
    expected = 232 + 1.97 + 22.39 * 22.39 / 55.91 + 4.35 * 11.39 / 10.87
    assert station_eur(thesis_part(2050).station, "port", 1)[0] == pytest.approx(1000 * expected)
