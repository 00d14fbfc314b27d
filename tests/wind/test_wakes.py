"""The exact cases come from a second program, which uses root finding and direct sums."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.wind.library import load_turbine
from northsea_p2h.wind.wakes import WakeModel
from northsea_p2h.wind.weibull import mean_speed_for

CELL_KM = 1.29099
MODEL = WakeModel(load_turbine("reference-6mw"), load_assumptions().model().wakes)
WEST_ONLY = (0,) * 9 + (1, 0, 0)
seeds = st.integers(0, 10_000)


def changed(**values):
    return replace(MODEL, assumptions=MODEL.assumptions.model_copy(update=values))


def losses(mw, model=MODEL):
    return model.loss(model.felt_density(mw, CELL_KM), 10, 2.2)


@pytest.mark.parametrize(
    ("density", "speeds", "loss"),
    [
        (1, (7.077, 10.559, 15.254), 0.1283),
        (3.6, (5.807, 8.589, 12.822), 0.3578),
        (10, (4.443, 6.548, 8.624), 0.6480),
    ],
)
def test_an_endless_farm(density, speeds, loss):
    assert MODEL.waked_speed_m_s([8, 12, 16], density) == pytest.approx(speeds, abs=0.002)
    assert MODEL.loss(density, 10, 2.2) == pytest.approx(loss, abs=3e-4)


def test_a_source_upwind_weighs_most():
    felt = 1000 * MODEL.weight_per_km2(np.array([-10, 10, -30]), np.array([0, 0, -40]))
    assert felt == pytest.approx([0.4717, 0.1966, 0.02946], rel=1e-3)


def test_one_cluster_loses_most_in_its_lee():
    mw = np.full((30, 30), 6.0)
    assert MODEL.felt_density(mw, CELL_KM).mean() == pytest.approx(1.411, abs=0.001)
    loss = losses(mw)
    found = loss.mean(), loss[-1, 0], loss[0, 0], loss[-1, -1], loss[0, -1], loss.max()
    assert found == pytest.approx([0.1717, 0.0613, 0.0714, 0.1006, 0.1313, 0.2079], abs=3e-4)
    beside = np.pad(mw, ((0, 0), (14, 0)))
    beside[10:20, :10] = 20
    assert losses(beside)[:, 14:].mean() == pytest.approx(0.1892, abs=3e-4)


@pytest.mark.parametrize(
    ("gap", "usual", "westerly"),
    [
        (0, (0.1876, 0.2072), (0.2010, 0.2985)),
        (8, (0.1798, 0.1907), (0.2010, 0.2685)),
        (31, (0.1739, 0.1770), (0.2010, 0.2285)),
    ],
)
def test_two_clusters(gap, usual, westerly):
    mw = np.full((30, 60 + gap), 6.0)
    mw[:, 30 : 30 + gap] = 0
    for model, expected in ((MODEL, usual), (changed(rose=WEST_ONLY), westerly)):
        loss = losses(mw, model)
        assert (loss[:, :30].mean(), loss[:, -30:].mean()) == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize(
    ("density", "turbines", "loss"), [(2, 100, 0.060), (6, 900, 0.236), (10, 10_000, 0.482)]
)
def test_square_farms(density, turbines, loss):
    found = MODEL.square_farm_loss(turbines, (6 / density) ** 0.5, 10, 2.2)
    assert found == pytest.approx(loss, abs=0.001)


def test_a_lone_turbine_loses_nothing_and_unknown_wind_stays_unknown():
    assert MODEL.square_farm_loss(1, CELL_KM, 10, 2.2) == pytest.approx(0, abs=1e-9)
    assert np.isnan(MODEL.loss(1, [np.nan, 10], [2.2, np.nan])).all()


def test_the_wind_behind_a_capacity_factor():
    assert mean_speed_for(MODEL.turbine, 0.6252, 2.2) == pytest.approx(10, abs=0.005)


def test_a_bare_curve_gives_its_rotor():
    for name, rotor_m in (("reference-6mw", 155), ("dtu-10mw", 178.3), ("iea-15mw", 240)):
        turbine = load_turbine(name)
        assert turbine.rotor_diameter_m == rotor_m
        assert replace(turbine, rotor_m=None).rotor_diameter_m == pytest.approx(rotor_m, rel=0.04)


def test_a_thrust_curve_is_held_beyond_the_running_range():
    turbine = replace(
        MODEL.turbine,
        speeds_m_s=(3, 4, 12, 25),
        powers_mw=(0, 0.2, 6, 6),
        thrust_coefficients=(0, 0.9, 0.5, 0.1),
    )
    found = replace(MODEL, turbine=turbine).thrust_coefficient(np.array([1, 3, 8, 30]))
    assert found == pytest.approx([0.9, 0.9, 0.7, 0.1])


@given(seeds)
def test_more_neighbours_never_raise_a_yield(seed):
    random = np.random.default_rng(seed)
    mw = 6.0 * (random.random((20, 30)) < 0.4)
    more = mw + random.uniform(0, 60) * (random.random(mw.shape) < 0.1)
    assert (losses(more) >= losses(mw) - 1e-12).all()


@given(seeds, st.integers(1, 3))
def test_turning_the_sea_and_the_rose_together_changes_nothing(seed, quarters):
    random = np.random.default_rng(seed)
    mw, rose = 6.0 * (random.random((20, 30)) < 0.4), random.random(12)
    felt = changed(rose=tuple(rose)).felt_density(mw, CELL_KM)
    clockwise = changed(rose=tuple(np.roll(rose, 3 * quarters)))
    turned = clockwise.felt_density(np.rot90(mw, -quarters), CELL_KM)
    assert turned == pytest.approx(np.rot90(felt, -quarters))
