"""The rules of the search for farms and clusters, and the layouts inside them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from northsea_p2h.layout.arrays import ArrayLayout
from northsea_p2h.layout.clusters import _Search, find_plan
from northsea_p2h.layout.plan import ClusterPlan, ClusterSizes, plan_of_cells, platform
from northsea_p2h.sea.area import EAST, SOUTH


def links_of(water):
    links = np.zeros(water.shape, np.uint8)
    links[:, :-1] |= (water[:, :-1] & water[:, 1:]) * np.uint8(EAST)
    links[:-1] |= (water[:-1] & water[1:]) * np.uint8(SOUTH)
    return links


def assert_rules(plan, eligible, water, sizes):
    assert np.array_equal(plan.cells, np.flatnonzero(eligible))
    for ids, most in ((plan.farm, sizes.farm_cells), (plan.cluster, sizes.cluster_cells)):
        assert 1 <= np.bincount(ids).min() <= np.bincount(ids).max() <= most
    assert len(set(zip(plan.farm, plan.cluster, strict=True))) == plan.farm.max() + 1
    cells, platforms = (np.divmod(at, eligible.shape[1]) for at in (plan.cells, plan.platforms))
    apart = np.hypot(
        *(own - centre[plan.cluster] for own, centre in zip(cells, platforms, strict=True))
    )
    assert apart.max() <= sizes.reach_cells
    assert water.flat[plan.platforms].all()
    basin = ndimage.label(water)[0].ravel()
    assert np.array_equal(basin[plan.cells], basin[plan.platforms][plan.cluster])


@given(
    st.integers(0, 2**31),
    st.integers(1, 30),
    st.integers(1, 9),
    st.floats(0.5, 14),
    st.floats(0, 0.9),
)
def test_the_rules_hold_in_any_sea(seed, farm_cells, farms, reach_cells, excluded):
    random = np.random.default_rng(seed)
    water = ndimage.gaussian_filter(random.normal(size=(36, 44)), 2) > -0.05
    eligible = water & (random.random(water.shape) > excluded)
    sizes = ClusterSizes(farm_cells, farm_cells * farms, reach_cells)
    found = _Search(eligible, links_of(water), sizes).run()
    assert_rules(ClusterPlan(**found), eligible, water, sizes)
    again = _Search(eligible, links_of(water), sizes).run()
    assert all(np.array_equal(found[key], again[key]) for key in found)


def test_open_water_gives_full_clusters_of_nine_farms():
    water = np.ones((60, 90), bool)
    plan = find_plan(water, links_of(water), ClusterSizes(100, 900, 23.2))
    assert np.bincount(plan.cluster).tolist() == [900] * 6
    assert np.bincount(plan.farm).tolist() == [100] * 54


def test_a_long_spit_parts_clusters_though_the_waters_meet_beyond_it():
    water = np.ones((200, 20), bool)
    water[:190, 10] = False
    plan = find_plan(water, links_of(water), ClusterSizes(100, 900, 23.2))
    rows, columns = np.divmod(plan.cells, 20)
    west, east = (set(plan.cluster[(rows < 100) & side]) for side in (columns < 10, columns > 10))
    assert not west & east


def test_a_damaged_cache_entry_is_computed_again(empty_cache):
    water, sizes = np.ones((40, 40), bool), ClusterSizes(100, 900, 23.2)
    first = find_plan(water, links_of(water), sizes)
    (entry,) = (empty_cache / "plans").iterdir()
    whole = entry.read_bytes()
    flipped = whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]
    for damage in (b"", whole[: len(whole) // 2], flipped):
        entry.write_bytes(damage)
        assert np.array_equal(find_plan(water, links_of(water), sizes).cells, first.cells)


def test_the_reference_sea_has_few_slivers(reference_results):
    study = reference_results.data.study
    for found, least in ((study, 0.93), (study.with_exclusions([]), 0.975)):
        assert_rules(
            found.plan,
            found.sea.eligible,
            found.sea.area.inside,
            ClusterSizes(100, 900, 30 / 1.2909),
        )
        size_mw = found.sites.wind_mw
        assert size_mw[size_mw >= 2700].sum() / size_mw.sum() >= least


def test_layouts_by_hand():
    # Two columns of three turbines, 2 km apart in 100 m, with the platform in the top left cell.
    plan = ClusterPlan(np.arange(6), np.zeros(6, int), np.zeros(6, int), np.array([0]))
    arrays = ArrayLayout(plan, 2, 2.0, np.full(6, 100.0), np.array([100.0]))
    # Each string is 4 km and six depths long, and the second has 2 km to go.
    assert arrays.cable_km(3) == pytest.approx([2 * 4.6 + 2])
    _, turbines, km = arrays.pipes()
    trunk_km = 2 * np.hypot(1, 0.5)
    assert dict(zip(turbines, km, strict=True)) == pytest.approx({1: 0.6, 3: 8, 6: 2 + trunk_km})


@given(st.integers(0, 2**31), st.floats(1, 12))
def test_the_platform_is_the_most_central_cell_in_reach_of_all(seed, reach_cells):
    rows, columns = np.random.default_rng(seed).integers(0, 14, (2, 25))
    in_reach = np.hypot(rows - rows[:, None], columns - columns[:, None]).max(1) <= reach_cells
    offset = np.hypot(rows - rows.mean(), columns - columns.mean())
    found = platform(rows, columns, reach_cells)
    if in_reach.any():
        assert in_reach[found] and offset[found] == pytest.approx(offset[in_reach].min())
    else:
        assert found == -1


def test_any_cells_make_one_cluster():
    plan = plan_of_cells(np.arange(101), 200, ClusterSizes(4, 9, 5))
    assert plan.platforms.tolist() == [50] and not plan.cluster.any()
    assert np.bincount(plan.farm).max() <= 4
