"""The main job, and the contract of its files."""

import hashlib
import json
import shutil
import subprocess

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h import InputError, Scenario, open_results, run

CAPACITY_GW = {"GB": 887, "NO": 433, "NL": 230, "DK": 180, "DE": 149}
YEARS = list(range(2020, 2051, 5))


def test_the_reference_scenario_against_a_separate_count(reference_results):
    summary = reference_results.summary
    assert summary["capacity_gw"] == pytest.approx(1899.5, rel=0.002)
    for country, capacity_gw in CAPACITY_GW.items():
        assert summary["countries"][country]["capacity_gw"] == pytest.approx(capacity_gw, rel=0.005)
    for layer, share in (("nature", 0.083), ("fishing", 0.096), ("wind_farms", 0.087)):
        assert summary["excluded_share"][layer] == pytest.approx(share, abs=0.002)
    assert summary["countries"]["DE"]["excluded_share"]["nature"] == pytest.approx(0.43, abs=0.005)
    free = reference_results.data.study.with_exclusions([])
    assert free.sites.cells.capacity_factor.mean() == pytest.approx(0.620, abs=0.002)
    assert free.price("in_turbine", 2020).cluster_energy_twh.sum() * 0.0036 == pytest.approx(
        24.2, rel=0.01
    )


def test_the_built_in_sea():
    summary = run(years=2020, configurations="hvdc").summary
    assert summary["capacity_gw"] == pytest.approx(1900, rel=0.03)
    for country, capacity_gw in CAPACITY_GW.items():
        assert summary["countries"][country]["capacity_gw"] == pytest.approx(capacity_gw, rel=0.05)
    assert any("data fetch" in warning for warning in summary["warnings"])


def test_results_nc(small_folder):
    data = xr.load_dataset(small_folder / "results.nc")
    for name in (
        "eligible",
        "country",
        "depth_m",
        "capacity_factor",
        "distance_km",
        "excluded_wind_farms",
    ):
        assert data[name].dims == ("y", "x")
    assert data["lcoh"].dims == data["hydrogen_t"].dims == ("configuration", "year", "y", "x")
    assert data["lcoe"].dims == data["electricity_mwh"].dims == ("year", "y", "x")
    assert data["configuration"].values.tolist() == ["onshore", "offshore", "in_turbine"]
    assert data["year"].values.tolist() == YEARS
    assert data["lcoh"].attrs["grid_mapping"] == "crs"
    built = data["eligible"] == 1
    for name in ("farm_id", "cluster_id"):
        assert ((data[name] == -1) != built).all()
    assert (np.isfinite(data["lcoh"]) == built).all()
    assert not (built & (data["excluded_wind_farms"] == 1)).any()
    assert float(data["depth_m"].min()) > 0


def test_geotiffs_hold_the_same_values(small_folder, small_results):
    assert len(list((small_folder / "geotiff").glob("lco*.tif"))) == 28
    for name, configuration in (("lcoh_offshore_2035", "offshore"), ("lcoe_hvdc_2035", "hvdc")):
        expected = small_results.cost_map(configuration, 2035)
        with rasterio.open(small_folder / "geotiff" / f"{name}.tif") as image:
            np.testing.assert_array_equal(image.read(1, masked=True).filled(np.nan), expected)
            assert image.xy(3, 5) == pytest.approx((expected.x[5].item(), expected.y[3].item()))
            assert image.units == (expected.units,)


@pytest.mark.skipif(not shutil.which("gdalinfo"), reason="GDAL's programs are absent")
def test_gdal_reads_the_geotiffs(small_folder, small_results):
    path = small_folder / "geotiff" / "lcoh_in_turbine_2030.tif"
    info = json.loads(subprocess.check_output(["gdalinfo", "-json", path]))
    band, costs = info["bands"][0], small_results.cost_map("in_turbine", 2030)
    assert info["coordinateSystem"]["wkt"].endswith('ID["EPSG",3035]]')
    assert info["metadata"]["IMAGE_STRUCTURE"]["LAYOUT"] == "COG"
    assert (band["noDataValue"], band["unit"]) == (-9999, "EUR/kg")
    assert band["minimum"] == pytest.approx(float(costs.min()), abs=1e-3)
    point = small_results.layers["platforms"].geometry[3]
    query = ["gdallocationinfo", "-valonly", "-geoloc", path, str(point.x), str(point.y)]
    expected = costs.sel(x=point.x, y=point.y, method="nearest").item()
    assert float(subprocess.check_output(query)) == pytest.approx(expected)


@given(st.sampled_from(["onshore", "offshore", "in_turbine", "hvdc"]), st.sampled_from(YEARS))
def test_cells_clusters_curves_and_summary_agree(small_folder, small_results, name, year):
    ids = small_results.dataset["cluster_id"].values
    cost, output = (
        m(name, year).values[ids >= 0] for m in (small_results.cost_map, small_results.output_map)
    )
    each_output = np.bincount(ids[ids >= 0], output)
    each_cost = np.bincount(ids[ids >= 0], cost * output) / each_output
    curve = pd.read_csv(small_folder / "supply_curves.csv").query(
        "configuration == @name and year == @year"
    )
    assert sorted(curve["cluster_id"]) == list(range(ids.max() + 1))
    assert curve["cost"].is_monotonic_increasing
    assert curve["cost"].to_numpy() == pytest.approx(each_cost[curve["cluster_id"]], rel=1e-5)
    twh = each_output * (1e-6 if name == "hvdc" else 39.41e-6)
    assert curve["cumulative_twh"].to_numpy() == pytest.approx(
        twh[curve["cluster_id"]].cumsum(), rel=1e-5
    )
    column = f"{'lcoe' if name == 'hvdc' else 'lcoh'}_{name}_{year}"
    assert small_results.clusters[column].to_numpy() == pytest.approx(each_cost, rel=1e-5)
    (case,) = (
        c
        for c in small_results.summary["results"]
        if (c["configuration"], c["year"]) == (name, year)
    )
    found = case["min_cost"], case["median_cost"], case["energy_twh"]
    assert found == pytest.approx((cost.min(), np.median(cost), twh.sum()), rel=1e-5)


def test_the_geopackage(small_folder):
    path = small_folder / "clusters.gpkg"
    names = ("clusters", "platforms", "export_routes", "costs")
    clusters, platforms, routes, costs = (gpd.read_file(path, layer=name) for name in names)
    assert clusters.is_valid.all()
    assert (clusters.area * 3.6e-9).to_numpy() == pytest.approx(clusters["capacity_gw"])
    assert clusters.contains(platforms).all()
    assert (routes.length / 1000).to_numpy() == pytest.approx(clusters["distance_km"], rel=0.002)
    assert clusters.filter(like="km_to_").min(axis=1).to_numpy() == pytest.approx(
        clusters["distance_km"]
    )
    assert costs.filter(like="cost_").sum(axis=1).to_numpy() == pytest.approx(costs["cost"])


def test_provenance(small_folder):
    record = json.loads((small_folder / "provenance.json").read_text())
    assert (record["format_version"], record["assumptions"]["finance"]["wacc"]) == (1, 0.031)
    assert len(record["inputs"]) == 6
    for row in record["inputs"]:
        with open(row["path"], "rb") as file:  # noqa: PTH123
            assert row["sha256"] == hashlib.file_digest(file, "sha256").hexdigest()
        assert "not stated" not in (row["licence"], row["credit"])


def test_reopened_results_equal_fresh_ones(small_scenario, small_results, tmp_path):
    fresh = run(small_scenario)
    xr.testing.assert_identical(fresh.dataset, small_results.dataset)
    pd.testing.assert_frame_equal(fresh.supply_curves, small_results.supply_curves)
    assert fresh.summary == small_results.summary
    repriced = small_results.data.study.price("onshore", 2040).cluster_cost
    assert repriced == pytest.approx(fresh.clusters["lcoh_onshore_2040"], rel=1e-6)
    small_results.save(tmp_path, report=False)
    xr.testing.assert_identical(open_results(tmp_path).dataset, fresh.dataset)
    assert small_results.dataset["lcoh"].rio.crs == "EPSG:3035"


def test_the_reserve_takes_the_cheapest_electricity(small_scenario, small_results):
    found = run(small_scenario.changed(limits={"electricity_reserve_gw": 10}), years=2030)
    reserved = found.dataset["excluded_electricity_reserve"].values > 0
    taken = np.unique(small_results.dataset["cluster_id"].values[reserved])
    cost = small_results.clusters["lcoe_hvdc_2050"]
    assert cost[taken].max() <= cost.drop(taken).min()
    assert 10 <= reserved.sum() * 0.006 < 15.4
    assert not found.dataset["eligible"].values[reserved].any()


def test_islands_stop_at_their_depth_limit(small_scenario):
    found = run(small_scenario, configurations="island", overrides={"parts.island.max_depth_m": 25})
    shallow = found.clusters["platform_depth_m"] <= 25
    assert 0 < shallow.sum() < len(shallow)
    assert (found.clusters["lcoh_island_2030"].notna() == shallow).all()
    assert set(found.supply_curves["cluster_id"]) == set(np.flatnonzero(shallow))


def test_the_import_benchmark(small_scenario):
    found = run(small_scenario, assumptions="dea-2025", years=2035, configurations="offshore")
    curve, imports = found.supply_curves, found.summary["imports"]
    assert (imports["low_eur_per_kg"], imports["high_eur_per_kg"]) == (4, 9)
    assert imports["results"][0]["twh_below_low"] == pytest.approx(
        curve.query("cost < 4")["energy_twh"].sum()
    )
    assert imports["results"][0]["twh_below_high"] == pytest.approx(
        curve.query("cost < 9")["cumulative_twh"].max()
    )


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "provenance.json").write_text('{"format_version": 2}')
    (tmp_path / "new.toml").write_text("format_version = 2")
    for opening in (
        lambda: open_results(tmp_path),
        lambda: Scenario.from_file(tmp_path / "new.toml"),
    ):
        with pytest.raises(InputError, match="Install a newer"):
            opening()


def test_lifting_exclusions_from_results_keeps_the_limits_as_a_run_does(small_scenario):
    scenario = small_scenario.changed(limits={"max_depth_m": 30}, years=2030, configurations="hvdc")
    results = run(scenario)
    again = run(results.scenario, exclusions="none")
    lifted_gw = results.supply_curve(exclusions="none")["capacity_gw"].sum()
    assert lifted_gw == pytest.approx(again.summary["eligible_capacity_gw"])
    assert lifted_gw > results.summary["eligible_capacity_gw"]
    assert again.summary["warnings"] == results.summary["warnings"]
