"""Routes on made-up seas, where the shortest way is known from geometry."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod, Transformer

from northsea_p2h import run
from northsea_p2h.layout.routes import Router
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.grid import Grid

CRS, ORIGIN_M = "EPSG:3035", np.array([3_900_000, 3_600_000])
GRID = Grid(CRS, ORIGIN_M[0], ORIGIN_M[1] + 120_000, 2000, 60, 60)


def placed(shape_km):
    return shapely.transform(shape_km, lambda km: km * 1000 + ORIGIN_M)


def router(places, land=(), by_sea=True, weight=None, at_home=False):
    land = [placed(piece) for piece in land]
    country = np.where(GRID.covered(land), -1, 0)
    borders = gpd.GeoDataFrame({"country": ["NL"]}, geometry=[shapely.box(*GRID.bounds_m)], crs=CRS)
    area = Area(GRID, borders, gpd.GeoDataFrame(geometry=land, crs=CRS), country)
    points = [placed(shapely.Point(x, y)) for _, x, y in places]
    table = gpd.GeoDataFrame({"country": [p[0] for p in places]}, geometry=points, crs=CRS)
    return Router(area, table, by_sea, weight, at_home)


def cells(*points_km):
    return GRID.cell_at(*(np.array(points_km) * 1000 + ORIGIN_M).T)


def geodesic_km(x_km, y_km, to_km):
    to_degrees = Transformer.from_crs(CRS, 4326, always_xy=True).transform
    starts = np.column_stack([x_km, y_km]) * 1000 + ORIGIN_M
    ends = np.broadcast_to(np.array(to_km) * 1000 + ORIGIN_M, starts.shape)
    return Geod(ellps="WGS84").inv(*to_degrees(*starts.T), *to_degrees(*ends.T))[2] / 1000


@pytest.fixture(scope="module")
def coast():
    """A straight coast in the west, with a landing point on it."""
    return router([("NL", 0, 47.3)], [shapely.box(-90, -90, 0, 210)])


@given(st.integers(0, 59), st.integers(0, 59))
def test_open_water_is_within_two_percent_of_the_geodesic(coast, column, row):
    x, y = 2 * column + 1, 2 * row + 1
    assert coast.exports(cells((x, y))).km == pytest.approx(geodesic_km(x, y, (0, 47.3)), rel=0.02)


def test_the_distance_map_keeps_the_same_bound(coast):
    x, y = np.meshgrid(np.arange(1, 120, 2), np.arange(119, 0, -2))
    expected = geodesic_km(x.ravel(), y.ravel(), (0, 47.3))
    assert coast.distance_km().ravel() == pytest.approx(expected, rel=0.02, abs=0.3)


@pytest.mark.parametrize("width_km", [0.1, 10])
def test_a_route_goes_around_land(width_km):
    wall = shapely.box(60, -90, 60 + width_km, 71)
    found = router([("NL", 20, 41)], [wall])
    exports = found.exports(cells((101, 41)))
    around_km = np.hypot(40, 30) + width_km + np.hypot(41 - width_km, 30)
    assert exports.km[0] == pytest.approx(around_km, rel=0.02)
    assert not exports.lines[0].intersects(placed(wall.buffer(-width_km / 20)))
    assert found.distance_km().flat[cells((101, 41))[0]] == pytest.approx(around_km, rel=0.025)


def test_a_sound_of_two_chart_cells_is_used():
    shores = [shapely.box(50, -90, 70, 40.4), shapely.box(50, 41.4, 70, 100)]
    assert router([("NL", 20, 41)], shores).exports(cells((101, 41))).km[0] < 82


def test_the_nearest_landing_point_is_the_nearest_by_sea():
    places, wall = [("NL", 45, 11), ("DE", 119, 51)], [shapely.box(50, -90, 60, 100)]
    by_sea, straight = (router(places, wall, s).exports(cells((71, 11))) for s in (True, False))
    assert (by_sea.landing[0], straight.landing[0]) == (1, 0)
    assert straight.km[0] == pytest.approx(26, rel=0.005)
    assert shapely.get_num_points(straight.lines[0]) == 2
    assert by_sea.km_by_country.loc[0, "NL"] > 180
    assert by_sea.km[0] == by_sea.km_by_country.loc[0, "DE"]


@pytest.mark.parametrize(("penalty", "km"), [(1.05, 81), (10, 2 * np.hypot(30.5, 20) + 20)])
def test_a_penalty_is_avoided_where_the_detour_is_cheaper(penalty, km):
    weight = np.where(GRID.covered([placed(shapely.box(50, 10, 70, 62))]), penalty, 1)
    exports = router([("NL", 20, 41)], weight=weight).exports(cells((101, 41)))
    assert exports.km[0] == pytest.approx(km, rel=0.02)  # the length, not the weighted length


def test_a_penalty_can_change_the_landing_point():
    weight = np.where(GRID.covered([placed(shapely.box(30, 0, 40, 120))]), 20, 1)
    places = [("NL", 20, 61), ("DE", 110, 61)]
    landings = [
        router(places, weight=w).exports(cells((51, 61))).landing[0] for w in (None, weight)
    ]
    assert landings == [0, 1]


def test_a_penalty_that_is_crossed_still_chooses_the_country():
    """West is 31 km, but weighs 47, and no way leads round the strip. East is 39 km."""
    weight = np.where(GRID.covered([placed(shapely.box(26, 0, 42, 120))]), 2, 1)
    exports = router([("NL", 20, 61), ("DE", 90, 61)], weight=weight).exports(cells((51, 61)))
    assert exports.km_by_country.loc[0].to_dict() == pytest.approx({"NL": 31, "DE": 39}, rel=0.02)
    assert exports.landing[0] == 1


def test_water_behind_a_dam_finds_a_way_out():
    ring = shapely.Point(81, 61).buffer(15).difference(shapely.Point(81, 61).buffer(13))
    assert 61 <= router([("NL", 20, 61)], [ring]).exports(cells((81, 61))).km[0] < 70


def test_a_run_stores_its_routes_and_can_keep_them_straight(small_scenario, small_results):
    routes = small_results.layers["export_routes"]
    assert (routes.length / 1000).to_numpy() == pytest.approx(routes["distance_km"], rel=0.01)
    scenario = small_scenario.changed(routes={"method": "straight"})
    straight = run(scenario, years=2020, configurations="hvdc").layers["export_routes"]
    assert (straight.count_coordinates() == 2).all()
    assert (straight["distance_km"] <= routes["distance_km"] * 1.005).all()
    assert (straight["distance_km"] < routes["distance_km"] * 0.98).any()


def test_routes_to_chosen_landing_points():
    found = router([("NL", 45, 11), ("NL", 119, 51)], [shapely.box(50, -90, 60, 100)])
    starts = cells((71, 11), (101, 51))
    around_km = np.hypot(11, 89) + 10 + np.hypot(5, 89)
    assert found.km_to_each(starts)[0] == pytest.approx([around_km, np.hypot(48, 40)], rel=0.03)
    exports = found.exports(starts, np.array([0, 1]))
    assert exports.km == pytest.approx([around_km, 18], rel=0.02)
    assert exports.lines[0].coords[-1] == placed(shapely.Point(45, 11)).coords[0]


def test_landing_at_home_passes_a_nearer_point_abroad():
    found = router([("DE", 60, 61), ("NL", 20, 61)], at_home=True)
    starts_m = np.array([(70.5, 61), (130, 61)]) * 1000 + ORIGIN_M  # the second is off the grid
    assert found.exports_from(starts_m).km == pytest.approx([50.5, 110], rel=0.005)
    assert np.isinf(found.km_to_each(cells((71, 61)))[0]).tolist() == [True, False]


def test_a_long_route_is_measured_on_the_ellipsoid():
    ends_deg = [(-20, 70), (-5, 74)]
    to_grid = Transformer.from_crs(4326, CRS, always_xy=True).transform
    line = shapely.LineString([to_grid(*end) for end in ends_deg])
    expected_km = Geod(ellps="WGS84").inv(*ends_deg[0], *ends_deg[1])[2] / 1000
    assert router([("NL", 0, 0)]).length_km(np.array([line])) == pytest.approx(expected_km)
    assert line.length / 1000 != pytest.approx(expected_km, rel=0.001)
