"""Slips in users' layers that would otherwise give a wrong number without a word."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

from northsea_p2h import InputError, Scenario
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.gis.vectors import read_vector
from northsea_p2h.data.tables.demands import read_demands
from northsea_p2h.data.tables.power_curves import read_power_curve
from northsea_p2h.scenario.layers import Bathymetry, Layer, Places
from northsea_p2h.sea.depth import depth_m
from northsea_p2h.sea.grid import Grid
from northsea_p2h.sea.sea import places_near
from tests.data import maps


@pytest.mark.parametrize(("depth", "mark"), [(-30, -999), (30, -999), (30, 999)])
def test_an_undeclared_999_is_no_depth(tmp_path, depth, mark):
    values = np.full((100, 100), depth, np.float32)
    values[::7, ::7] = mark
    layer = Bathymetry(path=maps.write_raster(tmp_path / "depth.tif", values))
    assert depth_m([layer], maps.square(), Notes()) == pytest.approx(30)


def test_depth_takes_a_unit(tmp_path):
    layer = Bathymetry(path=maps.uniform(tmp_path / "depth.tif", 100), unit="ft")
    assert depth_m([layer], maps.square(), Notes()) == pytest.approx(30.48)


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("Teesside,GB,1.16,54.6", "at sea, and used as given: Teesside"),
        ("Teesside,GB,54.6,-1.16", "in line 3"),
        ("Hanover,DE,9.7,52.4", "inland, and used as given: Hanover"),
        ("Eemshaven,Netherland,6.83,53.45", "Did you mean 'Netherlands'"),
    ],
)
def test_odd_landing_points(reference_area, tmp_path, row, warning):
    path, notes = tmp_path / "points.csv", Notes()
    path.write_text(f"name,country,lon,lat\nEsbjerg,DK,8.43,55.47\n{row}\n")
    places_near(Places(path=path), "landing_points", reference_area, notes)
    assert len(notes.warnings) == 1
    assert warning in notes.warnings[0]


@pytest.fixture(scope="module")
def reference_area():
    from northsea_p2h.sea.borders import read_area
    from northsea_p2h.sea.sea import with_builtin_layers

    scenario = with_builtin_layers(Scenario())
    return read_area(scenario.study_area, scenario.land, scenario.grid, 10_000, Notes())


@pytest.mark.parametrize("easting_m", [300_000, 150_000], ids=["beside", "across"])
def test_a_window_reaches_over_the_date_line(tmp_path, easting_m):
    grid = Grid("EPSG:32701", easting_m, 5_100_000, 1000, 200, 200)  # about 179°W, 45°S
    points = shapely.points([179.6, -178.0, 100.0], -45)
    gpd.GeoDataFrame(geometry=points, crs=4326).to_file(tmp_path / "points.gpkg")
    layer = Layer(path=tmp_path / "points.gpkg")
    found = read_vector(layer, grid.crs, Notes(), grid.window_deg(12)).to_crs(4326)
    assert list(found.geometry.x) == pytest.approx([179.6, -178.0])


def test_a_filter_that_drops_nothing_is_a_warning(tmp_path):
    path = maps.write_vector(tmp_path / "zones.gpkg", [maps.box(0, 0, 5, 5)], status=["Planned"])
    notes = Notes()
    read_vector(Layer(path=path, where_not={"status": "Built, Dismantled"}), 3035, notes)
    assert "matches nothing" in notes.warnings[0]


def test_a_spike_is_no_rating(tmp_path):
    path = tmp_path / "curve.csv"
    path.write_text("speed,power_kw\n3,0\n8,3000\n12,8000\n13,18000\n14,8000\n25,8000\n")
    with pytest.raises(InputError, match="line 5: '18000'"):
        read_power_curve(path)


def test_a_continental_thousand_is_not_read_as_a_fraction(tmp_path):
    path = tmp_path / "demands.csv"
    path.write_text("name;demand_twh\nEU;2.251\nMore;3.720\n")
    with pytest.raises(InputError, match="group thousands"):
        read_demands(path)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"gird": {}}, "Did you mean 'grid'"),
        ({"turbine": "iea-15mw"}, r"Write \[turbine\]"),
        ({"land": {"path": "data\nature.gpkg"}}, "backslash"),
        ({"land": {"path": "a.gpkg", "where": {"year": {"above": 2025}}}}, "list of values"),
        ({"wind": {"path": "a.tif", "height_m": 0.1}}, "greater than or equal to 1"),
    ],
)
def test_slips_in_a_scenario(keys, message):
    with pytest.raises(InputError, match=message):
        Scenario(**keys)


@pytest.mark.parametrize("header", ["Power (kW) w/o losses", "IEA_15_MW_Power", "Power kW at sea"])
def test_the_unit_of_a_power_curve(tmp_path, header):
    path = tmp_path / "curve.csv"
    path.write_text(f"speed,{header}\n3,0\n11,15000\n25,15000\n")
    assert read_power_curve(path)[1].max() == 15


def test_a_table_that_mixes_decimal_marks_settles_no_doubt(tmp_path):
    path = tmp_path / "demands.csv"
    path.write_text("name;demand_twh;a;b\nEU;2.251;0,5;5.25\nMore;3.720;0,3;1\n")
    with pytest.raises(InputError, match="group thousands"):
        read_demands(path)
