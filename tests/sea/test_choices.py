"""One country, the built-in layers beside a user's own, layers from memory, and limits."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rioxarray
import shapely

from northsea_p2h import InputError, Scenario, check_data, open_results, run
from northsea_p2h.analysis.demand import fitting_demands
from northsea_p2h.assumptions.overrides import assumptions_of
from northsea_p2h.common.notes import Notes
from northsea_p2h.pipeline import read_sea
from tests.data.maps import box, placed, write_raster, write_scenario, write_vector

BIGHT = Scenario(grid={"bounds": (5.7, 53.9, 6.7, 54.5)})
"""Holds Gemini and several German farms."""


def sea_of(scenario, notes=None):
    return read_sea(scenario, assumptions_of(scenario), notes or Notes())


@pytest.fixture
def two_countries(tmp_path):
    """Germany has the west quarter, and its port lies farther than the Dutch one."""
    path = write_scenario(tmp_path)
    write_vector(tmp_path / "sea.gpkg", [box(0, 0, 5, 20), box(5, 0, 20, 20)], iso=["DE", "NL"])
    ports = [placed(shapely.Point(30, y)) for y in (10, 39)]
    write_vector(tmp_path / "port.gpkg", ports, name=["Quay", "Kai"], iso=["NL", "DE"])
    return path


def test_what_lands_abroad_and_landing_at_home(two_countries):
    assert set(run(two_countries).clusters["landing_point"]) == {"Quay"}
    clusters = run(two_countries, land_at_home=True).clusters.set_index("country")
    assert dict(clusters["landing_point"]) == {"DE": "Kai", "NL": "Quay"}
    assert dict(clusters["turbines"]) == {"DE": 100, "NL": 300}
    assert clusters.loc["DE", "distance_km"] == pytest.approx(np.hypot(27.5, 29), abs=0.5)


def test_one_country_on_the_command_line(two_countries, tmp_path, cli):
    arguments = "run", two_countries, "--no-report", "--out", tmp_path / "out"
    assert cli(*arguments, "--country", "germany", "--land-at-home").status == 0
    results = open_results(tmp_path / "out")
    assert results.summary["capacity_gw"] == pytest.approx(0.6)
    assert list(results.clusters["landing_point"]) == ["Kai"]
    assert "no sea of 'BE'. Choose from: DE, NL" in cli(*arguments, "--country", "NL,BE").err
    write_vector(tmp_path / "port.gpkg", [placed(shapely.Point(30, 10))], iso=["NL"])
    assert "no landing point in DE" in cli(*arguments, "--land-at-home").err


def test_built_in_layers_take_filters():
    where = {"where": {"country": "NL"}}
    sea = sea_of(BIGHT.changed(study_area=where, landing_points=where), notes := Notes())
    assert sea.area.countries == ["NL"] and set(sea.landing_points["country"]) == {"NL"}
    assert notes.inputs[0].layer.licence == "LGPL-3.0-or-later"
    with pytest.raises(InputError, match=r"nature\[1\]\.path is missing"):
        Scenario(exclusions={"nature": where})


def test_an_own_exclusion_drops_the_built_in_one_with_a_warning():
    zone = gpd.GeoSeries([shapely.box(6.5, 54.4, 6.7, 54.5)], crs=4326)
    own, farms = BIGHT.changed(exclusions={"zone": zone}), sea_of(BIGHT).excluded["wind_farms"]
    assert list(sea_of(own, notes := Notes()).excluded) == ["zone"]
    assert f"{farms.sum() * 0.006:.3g} GW stand in existing wind farms" in notes.warnings[-1]
    for keep, names in ((True, ["zone", "wind_farms"]), (False, ["zone"])):
        sea = sea_of(own.changed(keep_builtin_exclusions=keep), notes := Notes())
        assert list(sea.excluded) == names and "existing wind" not in str(notes.warnings)


def test_another_sea_with_the_built_in_landing_points(tmp_path):
    irish_sea = gpd.GeoSeries([shapely.box(-4.2, 53.6, -3.8, 53.9)], crs=4326)
    flat = pd.DataFrame(10.0, pd.Index([53, 55], name="lat"), pd.Index([-5, -3], name="lon"))
    flat = flat.stack().to_xarray()
    layers = {"study_area": irish_sea, "bathymetry": flat, "wind": {"path": flat, "height_m": 100}}
    sea = sea_of(Scenario(**layers), notes := Notes())
    assert "100 % of the study area lies outside the North Sea" in str(notes.warnings)
    assert not sea.excluded
    port = pd.DataFrame({"name": ["Heysham"], "lon": [-2.92], "lat": [54.03]})
    sea_of(Scenario(**layers, landing_points=port), notes := Notes())
    assert "outside the North Sea" not in str(notes.warnings)
    british = {"study_area": irish_sea.to_frame("geometry").assign(country="GB")}
    case = {"years": 2030, "configurations": "offshore"}
    assert fitting_demands(
        run(Scenario(**layers | british, landing_points=port), **case).data
    ).empty
    assert not fitting_demands(run(BIGHT.changed(routes={"method": "straight"}), **case).data).empty
    with pytest.raises(InputError, match="built-in data covers only the North Sea"):
        sea_of(Scenario(grid={"bounds": (-4.2, 53.6, -3.8, 53.9)}))


def test_layers_from_memory_give_results_that_reopen(tmp_path, empty_cache, cli):
    zones = gpd.GeoDataFrame({"use": ["a", "b"]}, geometry=[box(0, 0, 5, 20), box(9, 0, 20, 20)])
    nature = {"path": zones.set_crs(3035).set_index("use"), "where": {"use": "a"}}
    scenario = Scenario.from_file(write_scenario(tmp_path))
    with rioxarray.open_rasterio(tmp_path / "depth.tif") as bed:
        keys = {"exclusions": {"Natura 2000": nature}, "bathymetry": bed - 2}
        assert scenario.changed(**keys) == scenario.changed(**keys)
        run(scenario.changed(**keys), tmp_path / "out", exclusions="Natura 2000", report=False)
    assert cli("cache", "--clear").status == 0 and not list(empty_cache.glob("*/*"))
    results = open_results(tmp_path / "out")
    assert results.summary["excluded_share"] == {"Natura 2000": 0.25}
    assert results.dataset["depth_m"].values == pytest.approx(32)
    assert "Natura 2000" in results.exclusion_losses().to_string()
    assert "`crs`" in check_data(scenario.changed(exclusions={"a": zones}))["error"].dropna().item()


@pytest.mark.parametrize(
    ("limits", "eligible"), [({}, 12), ({"min_shore_km": 0}, 20), ({"min_shore_km": 15}, 15)]
)
def test_the_set_keeps_turbines_from_the_shore_unless_the_scenario_says(tmp_path, limits, eligible):
    scenario = Scenario.from_file(write_scenario(tmp_path, "overrides.layout.min_shore_km = 18"))
    assert sea_of(scenario.changed(limits=limits)).eligible.sum() == 20 * eligible


@pytest.mark.parametrize(
    "bounds", [(5.0, 53.0, 5.6, 53.3), (8.4, 54.4, 8.9, 54.8), (5.8, 59.1, 6.2, 59.3)]
)
def test_north_sea_2026_builds_in_no_wadden_sea_or_fjord(bounds):
    sea = sea_of(Scenario(assumptions="north-sea-2026", grid={"bounds": bounds}))
    assert sea.area.inside.sum() > 30 and (sea.excluded["shore_limit"] == sea.area.inside).all()


@pytest.mark.parametrize(("min_shore_km", "is_warned"), [(0, True), (14, True), (15, False)])
def test_gaps_are_warned_of_only_where_turbines_may_stand(tmp_path, min_shore_km, is_warned):
    path = write_scenario(tmp_path, f"limits.min_shore_km = {min_shore_km}")
    write_raster(tmp_path / "depth.tif", np.tile([-30.0] * 15 + [np.nan] * 5, (20, 1)))
    sea_of(Scenario.from_file(path), notes := Notes())
    assert "25.00 % of the study area has no depth" in str(notes.remarks)
    assert bool(notes.warnings) == is_warned


def test_a_grid_that_outgrows_the_memory_is_refused(monkeypatch):
    monkeypatch.setenv("NORTHSEA_P2H_MEMORY_GB", "2.8")
    with pytest.raises(InputError, match=r"2\.8 GB\. Lower power_density_mw_km2"):
        run(overrides={"layout.power_density_mw_km2": 300})
