import geopandas as gpd
import numpy as np
import pytest
import shapely

from northsea_p2h import InputError, Scenario, run
from northsea_p2h.assumptions.overrides import assumptions_of
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.builtin_layers import builtin_layer
from northsea_p2h.pipeline import read_sea
from northsea_p2h.scenario import GridSettings
from northsea_p2h.scenario.layers import Layer, StudyArea
from northsea_p2h.sea.borders import read_area
from tests.data.maps import box, said, write_raster, write_scenario, write_vector


def area_of(tmp_path, shape_deg, crs=4326, notes=None, **grid):
    features = gpd.GeoDataFrame(geometry=[shapely.segmentize(shape_deg, 0.1)], crs=4326)
    features.to_crs(crs).to_file(path := tmp_path / f"{crs}.gpkg")
    land = builtin_layer(Layer, "land.gpkg")
    return read_area(StudyArea(path=path), land, GridSettings(**grid), 1000, notes or Notes())


def test_gaps_and_exclusions_in_the_summary(tmp_path):
    path = write_scenario(tmp_path, 'exclusions.park.path = "park.gpkg"')
    write_vector(tmp_path / "park.gpkg", [box(0, 0, 5, 20)])
    write_raster(tmp_path / "depth.tif", np.tile([-30.0] * 18 + [np.nan] * 2, (20, 1)))
    summary = run(path).summary
    assert summary["capacity_gw"] == pytest.approx(400 * 0.006)
    assert summary["no_data_gw"] == pytest.approx(40 * 0.006)
    assert summary["eligible_capacity_gw"] == pytest.approx(260 * 0.006)
    assert summary["countries"]["NL"]["excluded_share"]["park"] == pytest.approx(0.25)


def test_no_room_names_the_layer_that_took_most(tmp_path):
    path = write_scenario(tmp_path, 'exclusions = {a.path = "a.gpkg", b.path = "b.gpkg"}')
    write_vector(tmp_path / "a.gpkg", [box(0, 0, 6, 20)])
    write_vector(tmp_path / "b.gpkg", [box(5, 0, 20, 20)])
    with pytest.raises(InputError, match="'b' takes the most, 75 %"):
        run(path)


@pytest.mark.parametrize("crs", [4326, 3035, 32633])
def test_bounds_cut_the_same_sea_in_any_crs(tmp_path, crs):
    area = area_of(tmp_path, shapely.box(1, 54, 5, 57), crs, bounds=(2, 55, 3, 56))
    assert area.inside.sum() == pytest.approx(7036, rel=0.003)  # km² on the ellipsoid


def test_land_inside_a_rough_study_area_is_still_the_shore(tmp_path):
    notes = Notes()
    area = area_of(tmp_path, shapely.box(7, 56, 9, 56.4), notes=notes)
    lon = area.grid.to_crs(*area.grid.centres_m(np.flatnonzero(area.near_shore(10))))[0]
    assert lon.min() == pytest.approx(8.1 - 0.16, abs=0.03)  # Jutland's west coast is at 8.1°E
    assert "is land" in notes.warnings[0]


@pytest.mark.parametrize("bounds", [(18, 55, 19, 56), (5, 41, 6, 42)])
def test_beyond_the_built_in_coast(tmp_path, bounds):
    notes = Notes()
    area = area_of(tmp_path, shapely.box(*bounds), notes=notes)
    assert "[land]" in notes.warnings[0] and area.near_shore(2).any()


def test_another_sea_needs_its_own_layers(tmp_path):
    gpd.GeoSeries([shapely.box(5, 41, 6, 42)], crs=4326).to_file(tmp_path / "a.gpkg")
    with pytest.raises(InputError, match="covers only the North Sea"):
        run(Scenario(study_area={"path": tmp_path / "a.gpkg"}))


def test_countries_that_overlap_are_counted(tmp_path):
    scenario, notes = Scenario.from_file(write_scenario(tmp_path)), Notes()
    write_vector(tmp_path / "sea.gpkg", [box(0, 0, 12, 20), box(10, 0, 20, 20)], iso=["GB", "NL"])
    sea = read_sea(scenario, assumptions_of(scenario), notes)
    assert list(np.bincount(sea.area.country.ravel())) == [200, 200]
    assert "40 cells lie in two countries" in said(notes)


@pytest.mark.parametrize("bounds", [(-60, 0, 60, 80), (-180, -90, 180, 90)])
def test_a_huge_grid_is_refused(tmp_path, bounds):
    with pytest.raises(InputError, match=r"50 million|reaches beyond"):
        area_of(tmp_path, shapely.box(*bounds))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"grid": {"power_density_mw_km2": 3600}}, "million|power_density"),
        ({"grid": {"crs": 4326}}, "not a projected CRS"),
        ({"grid": {"bounds": (20, 40, 21, 41)}}, "holds no sea"),
        ({"grid": {"bounds": (8, 53, 6, 55)}}, "west, south, east and north"),
        ({"limits": {"max_depth_m": -50}}, "greater than 0"),
        ({"limits": {"max_dept_m": 50}}, "Did you mean 'max_depth_m'"),
        ({"exclusions": {"a": {"path": "a.shp", "buffer_m": -1}}}, "greater than or equal to 0"),
        ({"overrides": {"finance.wacc": 7}}, "0.07"),
        ({"years": [2033, 2099]}, "2050"),
        ({"apply_exclusions": "wind_farm"}, "Did you mean 'wind_farms'"),
    ],
)
def test_impossible_settings(keys, message):
    with pytest.raises(InputError, match=message):
        run(Scenario().changed(**keys))
