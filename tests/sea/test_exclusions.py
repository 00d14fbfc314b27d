from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from rasterio.transform import from_origin

from northsea_p2h import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.scenario import Limits
from northsea_p2h.scenario.layers import Exclusion
from northsea_p2h.sea.exclusions import depth_limit, excluded, footprint, shore_limit
from tests.data.maps import GRID, SOUTH, WEST, box, placed, square, write_raster, write_vector

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
X_KM, Y_KM = np.meshgrid(np.arange(20) + 0.5, 19.5 - np.arange(20))


def taken(*shapes_km, buffer_m=0):
    return footprint(placed(np.array(shapes_km)), GRID, buffer_m)


def from_file(path, notes=None, **keys):
    return excluded("test", [Exclusion(path=path, **keys)], square(), notes or Notes())


@pytest.mark.parametrize(
    ("shape", "cells"),
    [
        (shapely.Point(3.1, 3.1), 1),
        (shapely.LineString([(0.2, 3.1), (9.8, 3.1)]), 10),
        (shapely.box(0.2, 3.9, 9.8, 4.1), 20),
        (shapely.box(3.1, 3.1, 3.2, 3.2), 1),
        (shapely.box(2.6, 2.6, 8.4, 8.4), 25),
        (shapely.box(2.6, 2.6, 18.4, 4.4), 15),
        (shapely.box(2.6, 2.6, 12.4, 12.4) - shapely.box(5.4, 5.4, 7.6, 7.6), 81 - 9),
    ],
)
def test_thin_shapes_take_what_they_touch_and_wide_ones_go_by_centre(shape, cells):
    assert taken(shape).sum() == cells


def test_a_narrow_arm_of_a_wide_polygon_is_a_strip():
    farm, corridor = shapely.box(2.6, 2.6, 8.4, 8.4), shapely.box(8, 5.1, 18.9, 5.3)
    assert (
        taken(farm | corridor) == taken(farm) | ((Y_KM == 5.5) & (X_KM > 8) & (X_KM < 19))
    ).all()
    assert (taken(farm | shapely.box(8, 5.1, 9.2, 5.3)) == taken(farm)).all()


def test_small_tiles_of_one_area_go_by_centre():
    edges = np.round(np.arange(2.6, 8.3, 0.2), 1)
    tiles = [shapely.box(x, y, round(x + 0.2, 1), round(y + 0.2, 1)) for x in edges for y in edges]
    assert taken(*tiles).sum() == 25


@given(st.floats(0, 20), st.floats(0, 20), st.floats(0.8, 9))
def test_a_buffer_takes_the_centres_within_it(x, y, km):
    found, distance = taken(shapely.Point(x, y), buffer_m=km * 1000), np.hypot(X_KM - x, Y_KM - y)
    assert found[distance < km - 0.005].all() and not found[distance > km].any()


def test_a_buffer_is_in_metres_and_reaches_in_from_outside(tmp_path):
    line = shapely.segmentize(placed(shapely.LineString([(-2, -9), (-2, 29)])), 1000)
    found = from_file(write_vector(tmp_path / "a.shp", [line], crs=4326), buffer_m=5000)
    assert (found == (X_KM < 3)).all()
    mask = np.zeros((20, 25), np.uint8)
    mask[:, 2] = mask[0, -1] = 1
    path = write_raster(tmp_path / "a.tif", mask, from_origin(WEST - 5000, SOUTH + 2e4, 1000, 1000))
    assert list(from_file(path, buffer_m=5000)[-1]) == [True] * 3 + [False] * 17


def test_a_threshold_applies_to_the_mean_of_a_cell(tmp_path):
    values = np.zeros((40, 40))
    values[0, 0], values[0, 2], values[20:] = 16, 8, np.nan
    path, notes = write_raster(tmp_path / "a.tif", values), Notes()
    assert np.argwhere(from_file(path, notes, above=3)).tolist() == [[0, 0]]
    assert "50 % of the study area has no value" in notes.warnings[0]
    with pytest.raises(InputError, match="`above`"):
        from_file(path)


def test_a_threshold_on_an_attribute(tmp_path):
    squares = [box(x, 0, x + 2, 2) for x in (0, 4, 8, 12)]
    path = write_vector(tmp_path / "a.gpkg", squares, sar=["2,5", "3,5", None, "99"])
    found = from_file(path, field="SAR", above=3, nodata=99)
    assert (found == ((abs(X_KM - 5) < 1) & (Y_KM < 2))).all()
    with pytest.raises(InputError, match="go together"):
        from_file(path, above=3)


def test_a_layer_that_misses_the_area_is_an_error_unless_bounds_cut_it_off(tmp_path):
    notes, nearby = Notes(), write_vector(tmp_path / "a.gpkg", [box(200, 0, 210, 9)])
    with pytest.raises(InputError, match="covers none of the study area"):
        from_file(nearby)
    cut = replace(square(), is_cut=True)
    assert not excluded("test", [Exclusion(path=nearby)], cut, notes).any()
    assert "nothing in the study area" in notes.warnings[0]
    with pytest.raises(InputError, match="axis order"):
        from_file(write_vector(tmp_path / "b.gpkg", [box(2000, 0, 2010, 9)]))


def test_depth_limits():
    masks = depth_limit(Limits(min_depth_m=15, max_depth_m=55), square(), X_KM * 10)
    assert list(X_KM[0][~masks["depth_limit"][0]] * 10) == [15, 25, 35, 45, 55]


@pytest.mark.parametrize("coast_km", [20.9, 200.1])
def test_shore_limits_are_exact(coast_km):
    area = square([box(coast_km, -300, 400, 300)])
    mask = shore_limit(coast_km - 15.3, coast_km - 4.3, area)["shore_limit"]
    assert (mask == ((X_KM > 15.3) | (X_KM < 4.3))).all()
