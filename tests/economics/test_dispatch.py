import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h.economics.dispatch import BatteryLimits, Plant, dispatch, output_kg, storage_for


def plant(least=0.0, most=8.0, auxiliary=0.0):
    ends = np.array([least, most])
    return Plant(ends, ends, 20 * ends, auxiliary)


POWERS = st.lists(st.floats(0, 12), min_size=1, max_size=200).map(np.array)
PLANTS = st.builds(plant, st.floats(0, 3), st.floats(4, 10), st.floats(0, 1))
BATTERIES = st.builds(
    BatteryLimits,
    power_mw=st.floats(0, 5),
    lowest_mwh=st.floats(0, 2),
    highest_mwh=st.floats(2, 20),
    efficiency=st.floats(0.5, 1),
    target_mw=st.floats(0, 12),
)


def test_hours_worked_by_hand():
    battery = BatteryLimits(power_mw=2, lowest_mwh=1, highest_mwh=4, efficiency=0.8)
    hours = dispatch(np.array([12, 10.5, 2, 1.5, 0.5]), plant(2, 8, 1), battery)
    np.testing.assert_allclose(hours.drawn_mw, [8, 8, 2, 0, 0])
    np.testing.assert_allclose(hours.charge_mw, [2, 1.5, 0, 0.5, 0])
    np.testing.assert_allclose(hours.discharge_mw, [0, 0, 1, 0, 0])
    np.testing.assert_allclose(hours.battery_mwh, [2.6, 3.8, 2.55, 2.95, 2.95])
    np.testing.assert_allclose(hours.curtailed_mw, [1, 0, 0, 0, 0])


@given(POWERS, PLANTS, BATTERIES)
def test_energy_balances_every_hour(power, plant, battery):
    hours = dispatch(power, plant, battery)
    used = hours.auxiliary_mw + hours.drawn_mw + hours.charge_mw + hours.curtailed_mw
    np.testing.assert_allclose(power + hours.discharge_mw, used, atol=1e-9)
    stored = hours.charge_mw * battery.efficiency - hours.discharge_mw / battery.efficiency
    change = np.diff(hours.battery_mwh, prepend=battery.lowest_mwh)
    np.testing.assert_allclose(change, stored, atol=1e-9)
    assert np.min(hours) >= 0 and hours.battery_mwh.max() <= battery.highest_mwh
    assert max(hours.charge_mw.max(), hours.discharge_mw.max()) <= battery.power_mw + 1e-9
    running = hours.drawn_mw[hours.drawn_mw > 0]
    assert ((running >= plant.drawn_mw[0]) & (running <= plant.drawn_mw[1])).all()


@given(POWERS, PLANTS, BATTERIES)
def test_a_battery_never_lowers_output(power, plant, battery):
    made = (output_kg(dispatch(power, plant, b).drawn_mw, plant) for b in (battery, None))
    assert (next(made) >= next(made) - 1e-9).all()


@given(POWERS, st.none() | st.floats(0, 50))
def test_mass_balances_every_hour(output, opening):
    store = storage_for(output, opening)
    change = np.diff(store.level, prepend=store.opening)
    np.testing.assert_allclose(change, output - store.baseload, atol=1e-8)
    # No smaller store, or no larger baseload, would do.
    assert store.level.min() == pytest.approx(0, abs=1e-8)
    if opening is None:
        assert store.level[-1] == pytest.approx(store.opening, abs=1e-8)


def test_storage_worked_by_hand():
    output = np.array([0, 0, 6, 6, 0, 0])
    cyclic, fixed = storage_for(output), storage_for(output, opening=2)
    assert (cyclic.baseload, cyclic.opening, cyclic.capacity) == (2, 4, 8)
    assert cyclic.cycled_share == pytest.approx(2 / 3)
    assert (fixed.baseload, fixed.capacity) == (1, 10)
