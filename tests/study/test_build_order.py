"""The influence matrix and the greedy order, on seas that are drawn by hand."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.sea.grid import Grid
from northsea_p2h.study.build_out.farms import farm_cells
from northsea_p2h.study.build_out.influence import Groups, influence_of, unit_kernel
from northsea_p2h.study.build_out.order import Offers, Room, Winds, build_order
from northsea_p2h.wind.library import load_turbine
from northsea_p2h.wind.wakes import ROOT_STEP, WakeModel

CELL_KM = 1.29099
MODEL = WakeModel(load_turbine("reference-6mw"), load_assumptions().model().wakes)
DENSITIES = (np.arange(200) * ROOT_STEP) ** 2
NO_LIMIT = Room(np.full(1, np.inf), np.full(1, np.inf), np.zeros(1, np.int64))
seeds = st.integers(0, 10_000)


def matrix_of(rows, columns, group, mw=6.0):
    groups = Groups(rows, columns, np.broadcast_to(mw, rows.shape).copy(), group)
    return influence_of(groups, unit_kernel(MODEL, CELL_KM, groups), 40 / CELL_KM).matrix


def sea_of(matrix, gross_twh, money, standing=()):
    """Fixed costs, an output in proportion to the wind that is left, and one landing point."""
    count = len(matrix)
    losses = np.tile(MODEL.loss(DENSITIES, 10, 2.2), (count, 1))
    winds = Winds(matrix, np.ones(count), losses, gross_twh, np.isin(np.arange(count), standing))
    polynomials = np.outer(gross_twh, [-1, 1]), np.array(money, float)[:, None]
    one = np.ones((count, 1))
    return winds, Offers(*polynomials, np.full(count, 5.4), (0 * one).astype(int), one, 0 * one)


@pytest.fixture(scope="module")
def three_clusters():
    rows, columns = np.mgrid[:30, :90].reshape(2, -1)
    return matrix_of(rows, columns + 60 * (columns >= 60), columns // 30)


def test_the_matrix_of_three_clusters(three_clusters):
    felt = [[1.4112, 0.1603, 0.0016], [0.3537, 1.4112, 0.0056], [0.0037, 0.0132, 1.4112]]
    assert three_clusters.T.tolist() == pytest.approx(np.array(felt), rel=0.002, abs=0.00006)


@pytest.mark.parametrize(
    ("standing", "clusters", "costs", "own_twh", "taken_twh"),
    [
        ((), [0, 2, 1], [40.87, 43.35, 44.56], [24.470, 24.459, 23.414], [0, 0.005, 0.521]),
        ((1,), [2, 0], [43.42, 43.60], [24.430, 23.985], [0.017, 1.051]),
    ],
)
def test_their_order(three_clusters, standing, clusters, costs, own_twh, taken_twh):
    sea = sea_of(three_clusters, np.full(3, 29.573), [1000, 1020, 1060], standing)
    order = build_order(*sea, NO_LIMIT)
    assert order.cluster.tolist() == clusters
    assert order.marginal_cost == pytest.approx(costs, rel=0.001)
    assert order.own_twh == pytest.approx(own_twh, rel=0.001)
    assert order.taken_twh == pytest.approx(taken_twh, rel=0.003, abs=0.0006)


@settings(max_examples=5)
@given(seeds)
def test_the_matrix_is_the_direct_sum(seed):
    random = np.random.default_rng(seed)
    rows, columns = np.nonzero(random.random((24, 60)) < 0.6)
    group, mw = (columns + rows // 3) // 17, random.uniform(3, 9, rows.size)
    weights = MODEL.weight_per_km2(
        (columns[:, None] - columns) * CELL_KM, (rows - rows[:, None]) * CELL_KM
    )
    members = (group == np.unique(group)[:, None]) * mw
    direct = members @ weights @ members.T / members.sum(1)
    assert matrix_of(rows - 7, columns - 7, group, mw) == pytest.approx(direct, rel=0.003)


@pytest.fixture(scope="module")
def packed():
    """Forty clusters side by side."""
    rows, columns = np.mgrid[:60, :96].reshape(2, -1)
    return matrix_of(rows, columns, rows // 12 * 8 + columns // 12, 12.0)


@settings(max_examples=6)
@given(seed=seeds)
def test_each_step_is_the_cheapest_and_the_area_is_the_total_cost(packed, seed):
    random = np.random.default_rng(seed)
    gross_twh, money = random.uniform(8, 10, 40), random.uniform(300, 330, 40)
    winds, offers = sea_of(packed, gross_twh, money)
    order = build_order(winds, offers, NO_LIMIT)

    def output(built):
        return (built * gross_twh * (1 - MODEL.loss(built @ packed, 10, 2.2))).sum(-1)

    built = np.zeros(40)
    for cluster, cost in zip(order.cluster, order.marginal_cost, strict=True):
        left = np.flatnonzero(built == 0)
        costs = money[left] / (output(built + np.eye(40)[left]) - output(built))
        assert cost == pytest.approx(costs[left == cluster].item(), rel=1e-5)
        assert cost == pytest.approx(costs.min(), rel=1e-5)
        built[cluster] = 1
    assert order.net_twh.sum() == pytest.approx(output(np.ones(40)))
    assert order.marginal_cost @ order.net_twh == pytest.approx(money.sum())


def test_a_cluster_that_takes_more_than_it_gives_is_never_built():
    matrix = np.array([[0, 0], [9, 0]], np.float32)
    order = build_order(*sea_of(matrix, np.array([100.0, 10]), [100, 100]), NO_LIMIT)
    assert order.cluster.tolist() == [0]


def test_a_full_point_or_country_sends_the_rest_to_the_next_with_room():
    winds, offers = sea_of(np.zeros((5, 5), np.float32), np.full(5, 10.0), [50, 40, 30, 20, 20])
    offers = offers._replace(
        points=np.tile([0, 1, 2], (5, 1)),
        twh_factor=np.tile([1, 1, 0.5], (5, 1)),
        extra_money=np.tile([0.0, 5, 10], (5, 1)),
    )
    room = Room(np.array([6, 20, 20]), np.array([17, 6]), np.array([0, 0, 1]))
    order = build_order(winds, offers, room)
    assert order.cluster.tolist() == [3, 4, 2, 1]
    assert order.landing.tolist() == [0, 1, 1, 2]
    assert order.marginal_cost == pytest.approx([2, 2.5, 3.5, 10])
    assert [order.steps_to(gw) for gw in (0, 5.4, 5.5, np.inf)] == [0, 1, 2, 4]


def test_farms_are_spread_evenly_and_the_densest_counts():
    boxes = [(0, -4, 4, 0), (0, -2, 2, 0), (-3.4, 0.1, -3.3, 0.2), (-3.2, 0.1, -3.1, 0.2)]
    shapes = [shapely.box(*(1000 * edge for edge in box)) for box in [*boxes, boxes[2]]]
    farms = gpd.GeoDataFrame({"capacity_mw": [32, 40, 5, 7, 5]}, geometry=shapes)
    cells = farm_cells(farms, Grid("EPSG:3035", 0, 0, 1000, 3, 3))
    assert cells.groupby("farm")["mw"].sum().to_dict() == {0: 24, 1: 40, 2: 5, 3: 7}
    assert cells.query("farm == 2")[["row", "column"]].to_numpy().tolist() == [[-1, -4]]
