"""The fernandes-2020 set against separate recomputations of the thesis, and against hand sums."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h import site
from northsea_p2h.assumptions import load_assumptions, set_files
from northsea_p2h.study.uniform_sites import uniform_sites

NEAR = {"depth_m": 20, "distance_km": 40, "capacity_factor": 0.55}
FAR = {"depth_m": 70, "distance_km": 300, "capacity_factor": 0.62}
BEST = {"depth_m": 10, "distance_km": 20, "capacity_factor": 0.63}
HYDROGEN = ("onshore", "offshore", "in_turbine")
CORE = load_assumptions()
SETS = {name: load_assumptions(name) for name in set_files()}


@pytest.mark.parametrize(
    ("place", "year", "overrides", "expected"),
    [
        (NEAR, 2020, {}, (3.68, 3.54, 2.96)),
        (BEST, 2020, {}, (3.08, 3.00, 2.50)),
        (BEST, 2020, {"finance.wacc": 0.071}, (4.19, 4.04, 3.35)),
        (BEST, 2050, {}, (1.11, 1.06, 0.91)),
        (BEST, 2050, {"trends.method": "hold"}, (1.60, 1.54, 1.30)),
    ],
)
def test_hydrogen_costs(place, year, overrides, expected):
    costs = [site(name, year=year, overrides=overrides, **place).cost for name in HYDROGEN]
    assert costs == pytest.approx(expected, abs=0.006)


def test_electricity_cost_and_cable_length():
    found = site("hvdc", **NEAR)
    assert (found.cost, found.unit) == (pytest.approx(57.1, abs=0.05), "EUR/MWh")
    assert found.array_cable_km == pytest.approx(3340, rel=0.005)
    assert found.capacity_gw == 5.4


@pytest.mark.parametrize(
    ("name", "year", "percent"),
    [("offshore", 2020, 16.1), ("offshore", 2050, 12.7), ("in_turbine", 2020, 27.6)],
)
def test_savings_far_out(name, year, percent):
    ratio = site(name, year=year, **FAR).cost / site("onshore", year=year, **FAR).cost
    assert 100 * (1 - ratio) == pytest.approx(percent, abs=0.06)


@pytest.mark.parametrize(("depth_m", "eur"), [(20, 1.905e6), (40, 3.326e6), (40.01, 0)])
def test_monopiles_stand_to_40_m(depth_m, eur):
    model = CORE.model()
    items = {
        i.name: i for i in model.price("hvdc", uniform_sites(model, depth_m, 40, 0.5)).bill.items
    }
    assert items["monopile"].equipment_eur == pytest.approx(eur, rel=3e-4)
    assert np.all((items["floater"].equipment_eur > 0) == (eur == 0))


@pytest.mark.parametrize(
    ("inlet", "outlet", "kwh"),
    [(10, 67, 1.110), (10, 100, 1.432), (10, 30, 0.565), (20, 100, 0.897)],
)
def test_compression(inlet, outlet, kwh):
    found = CORE.model().gas.compression_kwh_per_kg(inlet, outlet, 0.8 * 0.98)
    assert found == pytest.approx(kwh, abs=6e-4)


def test_in_turbine_output_by_hand():
    kwh_per_kg = 39.41 / 0.75 + 0.565 + 0.897 + 1.625 * 0.009
    kwh = 5.4e6 * 8760 * 0.55 * 0.95 * 0.972 * 0.98
    twh = kwh / kwh_per_kg * 0.995**2 * (1 - 0.00002 * 40) * 39.41 / 1e9
    assert site("in_turbine", **NEAR).energy_twh == pytest.approx(twh, rel=1e-4)


def test_the_yield_trend_stops_at_full_output():
    assert CORE.model(2050).conditions.gross_factor(np.array([0.99])) == 1


@st.composite
def cases(draw):
    chosen = SETS[draw(st.sampled_from(sorted(SETS)))]
    model = chosen.model(draw(st.sampled_from(chosen.years)))
    return chosen, model, draw(st.sampled_from(sorted(model.configurations)))


@given(cases(), st.floats(1, 30), st.floats(1, 500), st.floats(0.3, 0.65))
def test_costs_rise_with_distance_and_depth_and_fall_with_wind(case, depth_m, km, factor):
    _, model, name = case
    sites = uniform_sites(
        model,
        [depth_m] * 3 + [depth_m - 1],
        [km, km + 50, km, km],
        [factor, factor, factor + 0.05, factor],
    )
    base, farther, windier, shallower = model.price(name, sites).cluster_cost
    assert farther >= base > windier
    assert shallower <= base * (1 + 1e-12)


@given(cases(), st.floats(0.001, 0.05))
def test_costs_rise_with_the_cost_of_capital(case, rise):
    chosen, model, name = case
    wacc = chosen.number("finance.wacc", model.year) + rise
    dearer = chosen.overridden({"finance.wacc": wacc}).model(model.year)
    sites = uniform_sites(model, 25, 100, 0.55)
    assert dearer.price(name, sites).cluster_cost > model.price(name, sites).cluster_cost


@given(cases(), st.integers(0, 2**31))
def test_breakdowns_add_up_and_clusters_are_the_mean_of_their_cells(case, seed):
    _, model, name = case
    sites, random = uniform_sites(model, 25, [30, 200], 0.5), np.random.default_rng(seed)
    count = sites.cells.cluster.size
    factors = random.uniform(0.4, 0.6, count)
    cells = replace(sites.cells, depth_m=random.uniform(5, 120, count), capacity_factor=factors)
    costs = model.price(name, replace(sites, cells=cells))
    assert sum(costs.cell_breakdown().values()) == pytest.approx(costs.cell_cost)
    for by in ("component", "category", "iso_code"):
        assert sum(costs.cluster_breakdown(by).values()) == pytest.approx(costs.cluster_cost)
    own = cells.cluster == 1
    mean = np.average(costs.cell_cost[own], weights=costs.cell_output[own])
    assert costs.cluster_cost[1] == pytest.approx(mean)
