"""Reuse on made-up pipelines in the German Bight, and on the Norwegian ones."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h import InputError, Scenario, open_results, pipeline_flow, run
from northsea_p2h.common.notes import Notes
from northsea_p2h.options import reuse
from northsea_p2h.options.reuse.allocation import Allocation, Lines, Shipper
from northsea_p2h.options.reuse.network import build_network

DORNUM, JUNCTION = (7.43, 53.68), (6.8, 54.5)
PIPELINES = {
    "trunk": ("Gas", 30, "Active", [(6.5, 54.9), JUNCTION, DORNUM]),
    "branch": ("GAS", 24, None, [(6.81, 54.5), (7.6, 54.9)]),
    "twin": ("Gas", 30, "Active", [DORNUM, JUNCTION, (6.5, 54.9)]),
    "oil": ("Oil", 30, "Active", [(7.0, 54.5), DORNUM]),
    "thin": ("Gas", 6, "Active", [(7.1, 54.5), DORNUM]),
    "old": ("Gas", 30, "Abandoned", [(7.2, 54.5), DORNUM]),
    "no size": ("Gas", 0, "Active", [(7.3, 54.5), DORNUM]),
    "no medium": (None, 30, "Active", [(7.4, 54.5), DORNUM]),
    "adrift": ("Gas", 30, "Active", [(6.1, 55.2), (7.0, 55.2)]),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("assets")
    rows = [(name, *row[:3]) for name, row in PIPELINES.items()]
    lines = [shapely.LineString(row[3]) for row in PIPELINES.values()]
    columns = ["name", "medium", "size_in", "status"]
    table = gpd.GeoDataFrame(rows, columns=columns, geometry=lines, crs=4326)
    table.to_file(folder / "pipelines.geojson")
    (folder / "platforms.csv").write_text(
        "name,lon,lat,category,weight_sub,cessation_year,current_status\n"
        "heavy,6.8,54.5,Fixed steel,35057,2026,Operational\n"
        "light,6.5,54.9,JACKET 4 LEGS,5370,,Operational\n"
        "busy,7.6,54.9,Concrete,,31.12.2070,Operational\n"
        "well,7.6,54.9,Subsea steel,,,Operational\n"
        "lone,8.0,54.3,,,,\n"
    )
    return folder


@pytest.fixture(scope="module")
def reused(small_results, folder):
    """The add-on on the shared run, with these keys under [reuse]."""

    def call(layer=(), **keys):
        pipelines = {"path": folder / "pipelines.geojson", **dict(layer)}
        study = small_results.data.study
        scenario = study.scenario.changed(reuse={"pipelines": pipelines, **keys})
        option = reuse.ReuseOption(scenario, study.assumptions)
        option.read(study.sea, Notes())
        return option.results(study, Notes())

    return call


def test_each_line_gets_its_reason_and_gaps_are_reported(reused):
    found = reused()
    lines = found.layers["reuse_pipelines"].set_index("name")
    assert lines["screening"].to_dict() == {
        "trunk": "passed",
        "branch": "passed",
        "twin": "duplicate",
        "oil": "medium",
        "thin": "diameter",
        "old": "status",
        "no size": "diameter missing",
        "no medium": "medium missing",
        "adrift": "no way to shore",
    }
    missing = found.summary["pipelines"]["missing"]
    assert (missing["medium"], missing["diameter_in"], missing["status"]) == (1, 1, 1)
    assert lines.loc["trunk", "flags"] == "pressure_unchecked wall_stress_unchecked"
    flagged = reused(grade="X65", wall_mm=16).layers["reuse_pipelines"]
    assert flagged["flags"][0] == "wall_stress_eiga wall_stress_asme"  # 56 and 75 bar


def test_capacity_goes_to_the_greatest_savings_and_only_once(reused):
    found = reused()
    table, routes = found.tables["reuse"], found.layers["reuse_routes"]
    trunk = found.layers["reuse_pipelines"].iloc[0]
    capacity = pipeline_flow(trunk["length_km"], 0.73, 100, 1, delivery_bar=67).capacity_kg_h
    assert trunk["capacity_kg_h"] == pytest.approx(capacity)
    assert routes["flow_kg_h"].sum() == pytest.approx(trunk["booked_kg_h"])
    assert trunk["booked_kg_h"] <= capacity
    assert routes["saving"].is_monotonic_decreasing and (routes["saving"] > 0).all()
    assert routes["cluster_id"][0] == table["saving_if_alone"].idxmax()
    assert (table["status"] == "capacity taken").any()
    lengths_km = routes["new_km"] + routes["reused_km"]
    assert (routes.length / 1000).to_numpy() == pytest.approx(lengths_km, rel=1e-3)
    assert found.maps["reuse_saving"].max() == pytest.approx(routes["saving"][0])


def test_savings_are_differences_from_the_runs_own_costs(reused, small_results):
    row = reused().layers["reuse_routes"].iloc[0]
    own = small_results.clusters.iloc[row["cluster_id"]]
    assert row["saving"] == pytest.approx(own["lcoh_offshore_2050"] - row["lcoh_reuse"])
    assert row["saving_vs_onshore"] == pytest.approx(own["lcoh_onshore_2050"] - row["lcoh_reuse"])
    per_mwh = row["lcoh_reuse"] / 0.03941
    assert row["saving_vs_cable"] == pytest.approx(own["lcoe_hvdc_2050"] - per_mwh)


def test_the_cost_of_a_reused_line_is_its_upkeep_and_removal(small_scenario, folder, tmp_path):
    keys = {"pipelines": {"path": folder / "pipelines.geojson", "where": {"name": "trunk"}}}
    keys["upkeep"] = "whole"
    scenario = small_scenario.changed(reuse=keys, assumptions="jelenova-2022")
    run(scenario, tmp_path, configurations="offshore", report=False)
    results = open_results(tmp_path)
    row = results.tables["reuse"].query("status == 'connected'").iloc[0]
    cluster = row["cluster_id"]
    output_kg = results.costs.set_index("cluster_id").loc[cluster, "energy_twh"] * 1e9 / 39.41
    # Jeleňová's equation 5.18 for 30 inches over 20 inches, on 7 and 50 million for 203 km.
    size = np.polyval([1.5e6, 860_500, 247_500], [0.762, 0.508])
    repay = 0.07 / (1 - 1.07**-30)
    reused_eur = size[0] / size[1] / 203 * (7e6 + 50e6 * repay / 1.07**30) * row["reused_km"]
    own = results.costs.set_index("cluster_id").loc[cluster]
    tie_in_eur = (
        row["lcoh_reuse"] - own["cost"] + own["cost_export_pipeline"]
    ) * output_kg - reused_eur
    per_km = tie_in_eur / row["new_km"] / ((206e6 * repay + 7e6 + 50e6 * repay / 1.07**30) / 203)
    standard = np.array([6.625, 8.625, 10.75, 12.75, *range(14, 30, 2)]) * 0.0254
    ratios = np.polyval([1.5e6, 860_500, 247_500], standard) / size[1]
    assert np.abs(ratios / per_km - 1).min() < 1e-4  # what is left buys a standard pipe


def test_conversion_and_whole_upkeep_lower_the_saving(reused):
    free, *dearer = (
        reused(**keys).tables["reuse"]["saving_if_alone"].dropna()
        for keys in ({}, {"conversion_share": 0.3}, {"upkeep": "whole"})
    )
    assert all((saving < free).all() for saving in dearer)


def test_platforms_are_screened_and_are_the_only_entries(reused, folder):
    platforms = {"path": folder / "platforms.csv"}
    found = reused(platforms=platforms)
    rows = found.layers["reuse_platforms"]
    reasons = ["passed", "passed", "still producing", "substructure", "no usable pipeline"]
    assert list(rows["screening"]) == reasons
    assert list(rows["may_stay"]) == ["yes", "no", "yes", "no", "unknown"]
    assert set(found.layers["reuse_routes"]["entry"]) <= {"heavy", "light"}
    strict = reused(platforms=platforms, min_steel_t=10_000, max_idle_years=10)
    assert list(strict.layers["reuse_platforms"]["screening"][:2]) == ["idle too long", "weight"]


def test_nothing_usable_is_a_result_and_no_error(reused):
    found = reused(media="hydrogen")
    assert set(found.tables["reuse"]["status"]) == {"out of reach"}
    assert "0 of 9 pipelines" in found.findings[0]


@pytest.mark.parametrize(
    ("layer", "keys", "words"),
    [
        ({"diameter_unit": "m"}, {}, "diameter_unit"),
        ({"medium_field": "fluid"}, {}, "no field 'fluid'"),
        ({}, {"configuration": "onshore"}, "offshore, in_turbine"),
        ({}, {"tie_in": "platform"}, "reuse.platforms"),
        ({}, {"year": 2073}, "2073"),
    ],
)
def test_bad_input_is_named(reused, layer, keys, words):
    with pytest.raises(InputError, match=words):
        reused(layer, **keys)


@given(st.lists(st.tuples(st.floats(1000, 30_000), st.integers(0, 59)), min_size=1, max_size=12))
def test_whatever_is_booked_arrives(demands):
    """A line of 300 km, in three features, whose capacities add up to more than it can carry."""
    parts = shapely.linestrings([[(x, 0), (x + 100_000, 0)] for x in (0, 100_000, 200_000)])
    network = build_network(parts, shapely.points([(300_000, 0)]), np.array([], object), 2, 3)
    capacity = pipeline_flow(100, 0.6, 50, 1, delivery_bar=40).capacity_kg_h
    ones = np.ones(3)
    bookings = Allocation(Lines(network, 0.6 * ones, capacity * ones, ones, 50, 40, 15, False))
    bookings.share_out(
        {
            i: Shipper(flow, np.array([node]), np.zeros(1), 0.5, 1, 1e-3, 1e-4, 1, 0, 2)
            for i, (flow, node) in enumerate(demands)
        }
    )
    assert bookings.ways and (bookings.booked_kg_h <= capacity).all()
    ways = sorted(bookings.ways.values(), key=lambda way: -way.reused_km)
    pressure, flow = 50, 0
    for way, next_km in zip(ways, [way.reused_km for way in ways[1:]] + [0], strict=True):
        flow += way.applicant.flow_kg_h
        stretch = pipeline_flow(way.reused_km - next_km, 0.6, pressure, flow)
        pressure = stretch.outlet_bar
        assert pressure >= 39.99 and stretch.max_velocity_m_s <= 15.01


def test_the_example_scenario_reads_emodnets_fields(small_scenario, folder, tmp_path):
    example = Path(__file__).parents[2] / "data_catalog" / "scenarios" / "reuse.toml"
    for name, source in (
        ("reuse.toml", example),
        ("pipelines.geojson", folder / "pipelines.geojson"),
    ):
        (tmp_path / name).write_bytes(source.read_bytes())
    platforms = {"name": ["A"], "category": ["Fixed steel"], "current_status": ["Operational"]}
    table = gpd.GeoDataFrame(platforms, geometry=[shapely.Point(JUNCTION)], crs=4326)
    table.to_file(tmp_path / "platforms.geojson")
    scenario = Scenario.from_file(tmp_path / "reuse.toml").changed(
        grid=small_scenario.grid, limits={}
    )
    assert run(scenario).summary["reuse"]["clusters"]["connected"] > 0


def test_the_norwegian_layers_need_no_field_names(real_data):
    files = real_data / "oil_gas"
    keys = {
        "pipelines": {"path": files / "pipline.json"},
        "platforms": {"path": files / "fclPoint.json"},
    }
    scenario = Scenario(grid={"bounds": (1, 57.5, 3.5, 59)}, reuse=keys)
    layers = run(scenario, years=2030, configurations="offshore").layers
    lines = layers["reuse_pipelines"].set_index("name")
    assert lines.loc['44" Gas SLEIPNER R, EASINGTON', "screening"] == "passed"
    assert lines.loc['32" Gas FRIGG TCP2, VESTERLED T', "screening"] == "status"
    assert not (lines["booked_kg_h"] > lines["capacity_kg_h"]).any()
    assert (layers["reuse_routes"]["outlet_bar"] >= 67).all()


def test_a_line_in_two_files_counts_once(small_results, folder, reused, tmp_path):
    lines = gpd.read_file(folder / "pipelines.geojson")
    lines.set_geometry(lines.translate(0.001, 0.001)).to_file(tmp_path / "again.gpkg")
    files = [{"path": folder / "pipelines.geojson"}, {"path": tmp_path / "again.gpkg"}]
    study, notes = small_results.data.study, Notes()
    scenario = study.scenario.changed(reuse={"pipelines": files})
    option = reuse.ReuseOption(scenario, study.assumptions)
    option.read(study.sea, notes)
    twice = option.results(study, notes)
    assert twice.summary["connected_gw"] == reused().summary["connected_gw"] > 0
    assert "count once" in " ".join(notes.warnings)


def test_a_joint_beside_an_island_is_no_landfall():
    km = [[(0, 0), (50, 0)], [(50, 0), (100, 0)]]
    shore = shapely.box([49e3, 100e3], [1e3, -9e3], [51e3, 120e3], [3e3, 9e3])
    network = build_network(shapely.linestrings(np.array(km) * 1e3), shore, shore[:0], 2, 3)
    assert shapely.get_x(network.points[network.landfall]).tolist() == [100e3]
    assert network.reaches_shore.all()
