"""Polygons on a made-up sea of 60 by 40 km with cells of 1 km, and the planned North Sea zones."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from rasterio.transform import from_origin

from northsea_p2h import InputError, Scenario, open_results, run, site
from northsea_p2h.options.projects.layout import lay_out
from northsea_p2h.options.projects.polygons import ProjectPolygon
from tests.data.maps import SOUTH, WEST, box, placed, write_raster, write_scenario, write_vector

COLUMNS = [
    *("name", "country", "lon", "lat", "area_km2", "capacity_mw", "depth_m", "distance_km"),
    *("wake_loss", "configuration", "year", "cost", "unit", "energy_twh"),
]
ODD = {
    "plain": (box(10, 10, 20, 20), None),
    "stated": (box(30, 10, 40, 20), 500),
    "dense": (box(44, 10, 49, 15), 600),
    "crammed": (box(52, 10, 53, 11), 600),
    "tiny": (box(25.1, 30.1, 25.3, 30.3), 0),
    "thin": (box(5, 35.2, 45, 35.3), 60),
    "sparse": (box(2, 2, 58, 38), 60),
    "large": (box(0, 0, 60, 40), None),
    "at the edge": (box(-3, 20, 7, 30), None),
    "beyond": (box(-40, 10, -30, 20), 600),
    "ashore": (box(72, 10, 76, 14), 60),
    "far": (box(2000, -1500, 2010, -1490), 600),
    "point": (placed(shapely.Point(5, 5)), 60),
}


@pytest.fixture(scope="module")
def sea(tmp_path_factory):
    """The depth grows by 0.5 m a km from 20 m in the west, and the port lies 10 km to the east."""
    folder = tmp_path_factory.mktemp("sea")
    scenario = Scenario.from_file(write_scenario(folder))
    write_vector(folder / "sea.gpkg", [box(0, 0, 60, 40)], country=["NL"])
    write_vector(folder / "land.gpkg", [box(70, -20, 90, 60)])
    write_vector(folder / "port.gpkg", [placed(shapely.Point(70, 15))], name=["Quay"], iso=["NL"])
    at = from_origin(WEST, SOUTH + 40_000, 1000, 1000)
    write_raster(folder / "depth.tif", np.tile(-20.25 - np.arange(60) / 2, (40, 1)), at)
    write_raster(folder / "wind.tif", np.full((40, 60), 10.0), at)
    reef = {"reef": {"path": write_vector(folder / "reef.gpkg", [box(10, 10, 14, 20)])}}
    return scenario.changed(
        routes={"method": "straight"}, exclusions=reef, configurations=["hvdc", "in_turbine"]
    )


def write_projects(path, projects):
    shapes, mw = zip(*projects.values(), strict=True)
    return write_vector(path, shapes, name=list(projects), capacity_mw=np.array(mw, float))


def findings_of(scenario, folder, projects):
    path = write_projects(folder / "zones.gpkg", projects)
    return " ".join(run(scenario, projects=path).summary["findings"])


@pytest.fixture
def priced(sea, tmp_path):
    def call(projects, **wakes):
        path = write_projects(tmp_path / "projects.gpkg", projects)
        scenario = sea.changed(wakes={"model": "regional", **wakes}, configurations="hvdc")
        return run(scenario, projects=path).tables["projects"].set_index("name")

    return call


@pytest.fixture(scope="module")
def odd_run(sea, tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    path = write_projects(folder / "odd.gpkg", ODD)
    run(sea, folder / "out", projects=path, report=False)
    path.unlink()
    return open_results(folder / "out")


@pytest.fixture
def odd(odd_run):
    return odd_run.tables["projects"].query("configuration == 'hvdc'").set_index("name")


def test_a_project_has_its_own_size_depth_and_route(odd):
    plain, stated = odd.loc["plain"], odd.loc["stated"]
    assert (plain["area_km2"], plain["capacity_mw"]) == pytest.approx((100, 600))
    assert (plain["depth_m"], plain["distance_km"]) == pytest.approx((27.5, 55), abs=0.6)
    assert (stated["depth_m"], stated["distance_km"]) == pytest.approx((37.5, 35), abs=0.6)
    assert (plain["country"], plain["landing_point"]) == ("NL", "Quay")
    assert (stated["capacity_mw"], plain["wake_loss"]) == pytest.approx((500, 0.05))
    assert stated["energy_twh"] / plain["energy_twh"] == pytest.approx(5 / 6, rel=0.005)


def test_an_exclusion_is_reported_and_blanks_nothing(odd):
    assert odd.loc["plain", "excluded_by"] == "reef 40 %"
    assert odd.loc["plain", "cost"] > 0


def test_an_assumed_capacity_is_called_assumed(odd, sea, tmp_path):
    assert odd.loc["plain", "note"] == "Its capacity is assumed: the set's 6 MW/km²."
    assert odd.loc["tiny", "note"].endswith("Its capacity is assumed: one turbine.")
    assert odd["note"].fillna("")["stated"] == ""
    assert odd["capacity_assumed"][["plain", "stated"]].tolist() == [True, False]
    said = findings_of(sea, tmp_path, {name: ODD[name] for name in ("plain", "stated")})
    assert "plain (600 MW assumed) at" in said and "stated (500 MW) at" in said
    assert "no neighbour changes" in said


def test_a_leading_project_that_lies_largely_in_an_exclusion_is_named(sea, tmp_path):
    zones = {"plain": ODD["plain"], "on the reef": (box(10, 10, 15, 20), None)}
    assert "free to build: on the reef (80 % in reef)." in findings_of(sea, tmp_path, zones)
    themselves = sea.changed(exclusions={"zones": {"path": tmp_path / "zones.gpkg"}})
    assert "exclusion" not in findings_of(themselves, tmp_path, zones)


def test_the_cost_without_the_built_sea_is_that_of_a_run_without_it(sea, tmp_path):
    zones = {"west": (box(0, 24, 10, 34), 600), "east": ODD["stated"]}
    path = write_projects(tmp_path / "zones.gpkg", zones)
    full, bare = (run(sea, projects=path, wakes="regional", built_gw=gw) for gw in ("all", 0))
    a, b = (r.tables["projects"].set_index(["configuration", "name"]) for r in (full, bare))
    assert a["cost_without_built_sea"].to_dict() == pytest.approx(b["cost"].to_dict())
    assert b["cost_without_built_sea"].equals(b["cost"])
    assert (a["cost"] > 1.01 * a["cost_without_built_sea"]).all()
    said, best = " ".join(full.summary["findings"]), b.loc["hvdc", "cost"]
    assert "GW of hypothetical farms" in said and "`--built-gw 0`" in said
    assert f"EUR/MWh: {best.idxmin()} at {best.min():.1f}" in said
    assert "no farm that the model builds" in " ".join(bare.summary["findings"])


def test_with_countries_only_projects_wholly_elsewhere_are_left_out(sea, tmp_path):
    zones = {name: ODD[name] for name in ("beyond", "plain", "ashore", "far", "point")}
    zones["mostly off"] = box(-7, 20, 3, 30), 600
    path = write_projects(tmp_path / "zones.gpkg", zones)
    results = run(sea, projects=path, countries="NL", configurations="hvdc")
    assert results.tables["projects"]["name"].tolist() == ["plain", "ashore", "point", "mostly off"]
    assert "2 of 6 projects, such as beyond" in " ".join(results.summary["findings"])
    path = write_projects(tmp_path / "none.gpkg", {"beyond": ODD["beyond"]})
    table = run(sea, projects=path, countries="NL", configurations="hvdc").tables["projects"]
    assert table["note"].tolist() == ["It lies off the map of NL."]


def test_every_project_has_a_cost_or_a_reason(odd, odd_run):
    assert odd["note"][odd["cost"].isna()].to_dict() == {
        "beyond": "It lies off the map.",
        "ashore": "It lies on land.",
        "far": "It lies off the map.",
        "point": "It is no polygon.",
    }
    assert odd["capacity_mw"][["dense", "crammed", "tiny", "thin"]].tolist() == [600, 600, 6, 60]
    assert "will cost more" in odd.loc["tiny", "note"]
    assert odd.loc["crammed", "note"].startswith("At 600 MW/km² its turbines don't fit")
    assert odd.loc["at the edge", "note"].startswith("30 % of it is off the map")
    assert odd.loc["far", "area_km2"] == pytest.approx(100, rel=1e-3)
    assert any("4 of 13 have no cost" in line for line in odd_run.summary["warnings"])


def test_the_table_is_ranked_and_the_layer_agrees(odd, odd_run):
    columns = odd_run.tables["projects"].columns.drop("cost_without_built_sea")
    assert list(columns[: len(COLUMNS)]) == COLUMNS
    assert odd["cost"].dropna().is_monotonic_increasing
    assert odd["rank"].dropna().tolist() == list(range(1, 10))
    layer = odd_run.layers["projects"].set_index("name")
    assert layer["lcoe_hvdc_2020"].to_dict() == pytest.approx(odd["cost"].dropna().to_dict())
    assert odd_run.layers["project_routes"]["name"].eq("large").sum() == 3  # 14.4 GW
    assert any(f"{odd.index[0]} (" in line for line in odd_run.summary["findings"])


@pytest.mark.parametrize("wakes", [None, {"model": "regional", "built_gw": "all"}])
def test_a_project_like_a_cluster_costs_what_the_cluster_costs(sea, tmp_path, wakes):
    sea = sea.changed(wakes=wakes, maintenance={"ports": {"path": sea.landing_points.path}})
    first = run(sea)
    clusters = first.clusters.assign(name=lambda table: table["cluster_id"])
    clusters[["name", "geometry"]].to_crs(4326).to_file(tmp_path / "clusters.geojson")
    projects = run(sea, projects=tmp_path / "clusters.geojson").tables["projects"]
    both = first.costs.merge(
        projects, left_on=["configuration", "cluster_id"], right_on=["configuration", "project_id"]
    )
    assert len(both) == 2 * len(clusters) >= 6
    for name in ("cost", "energy_twh"):
        assert both[f"{name}_y"].to_numpy() == pytest.approx(both[f"{name}_x"], rel=0.004)


def test_neighbours_take_wind_but_a_zone_and_its_lots_count_once(priced):
    east, zone = {"east": (box(30, 10, 40, 20), 600)}, {"zone": (box(6, 10, 26, 20), 1200)}
    lots = {"lot 1": (box(6, 10, 16, 20), 600), "lot 2": (box(16, 10, 26, 20), 600)}
    alone, with_zone, with_lots, with_both = (
        priced(east | others)["wake_loss"] for others in ({}, zone, lots, zone | lots)
    )
    assert alone["east"] == pytest.approx(0.123, abs=0.003)  # 100 turbines at 6 MW/km²
    assert with_zone["east"] > alone["east"] + 0.02
    assert with_both[with_zone.index].to_dict() == pytest.approx(with_zone.to_dict())
    assert with_both[with_lots.index].to_dict() == pytest.approx(with_lots.to_dict())
    assert with_both["lot 2"] > with_both["lot 1"]  # the wind is mostly westerly


def test_projects_off_the_map_and_the_built_sea_take_wind_too(priced):
    west = {"west": (box(0, 24, 10, 34), 600)}
    alone = priced(west)["wake_loss"]["west"]
    assert (
        priced(west | {"beyond": (box(-14, 24, -4, 34), 600)})["wake_loss"]["west"] > alone + 0.01
    )
    assert priced(west, built_gw="all")["wake_loss"]["west"] > alone + 0.02


def test_a_denser_project_loses_what_a_site_of_that_density_loses(priced):
    found = priced({"dense": (box(20.3, 20.3, 26.3, 26.3), 600)}).loc["dense"]
    square = site(
        "hvdc",
        **found[["depth_m", "distance_km", "capacity_factor"]],
        capacity_mw=600,
        wakes="regional",
        overrides={"layout.power_density_mw_km2": 600 / 36},
    )
    assert found["wake_loss"] == pytest.approx(square.wake_loss, abs=0.003)
    assert found["cost"] == pytest.approx(square.cost, rel=0.01)


@settings(max_examples=15)
@given(st.floats(0.05, 25), st.floats(0.05, 12), st.floats(0, 180), st.floats(1, 3000))
def test_any_outline_holds_its_turbines(odd_run, length_km, width_km, angle, capacity_mw):
    shape = shapely.affinity.rotate(box(20, 15, 20 + length_km, 15 + width_km), angle)
    polygon = ProjectPolygon("p", 0, 0, shape.area / 1e6, capacity_mw, True, shape)
    project = lay_out(polygon, odd_run.data.study)
    if project.plan is None:
        assert "don't fit" in project.notes[0] or not box(0, 0, 60, 40).covers(project.outline)
        return
    points = shapely.points(*project.lattice.centres_m(project.plan.cells))
    assert np.unique(project.plan.cells).size == max(1, round(capacity_mw / 6))
    assert shapely.distance(project.outline, points).max() <= project.lattice.cell_m


@pytest.mark.parametrize(
    ("projects", "keys", "message"),
    [
        ({"a": (box(1, 1, 5, 5), -5)}, {}, "'a' has -5 MW"),
        ({"a": (box(1, 1, 5, 5), 5)}, {"capacity_field": "MW_"}, "no field 'MW_'"),
        ({"a": (placed(shapely.Point(5, 5)), 5)}, {}, "holds no polygon"),
    ],
)
def test_a_bad_layer_is_an_error_that_names_it(sea, tmp_path, projects, keys, message):
    path = write_projects(tmp_path / "bad.gpkg", projects)
    with pytest.raises(InputError, match=f"bad.gpkg.*{message}"):
        run(sea.changed(projects={"path": path, **keys}))


def test_a_link_that_cannot_reach_is_a_stated_reason(sea, tmp_path):
    """The port lies 55 and 35 km from the two."""
    path = write_projects(tmp_path / "two.gpkg", {name: ODD[name] for name in ("plain", "stated")})
    short = {"parts.ac_cables.max_length_km": 45}
    today = sea.changed(assumptions="north-sea-2026", years=2030, overrides=short)
    table = run(today, projects=path, configurations=["hvdc", "hvac"]).tables["projects"]
    blank = table[table["cost"].isna()]
    assert blank[["name", "configuration"]].to_numpy().tolist() == [["plain", "hvac"]]
    assert blank["note"].item().startswith("hvac can't be built at this depth or distance. Its")
    assert table["rank"].fillna(0).tolist() == [1, 2, 1, 0]


def test_a_country_ranks_only_its_own_among_the_built_in_farms(tmp_path, monkeypatch):
    """Five Belgian farms lie within a cell or two of the border, beside Borssele."""
    monkeypatch.chdir(tmp_path)
    scenario = Scenario(grid={"bounds": (2.5, 51.3, 4.2, 52.1)}, routes={"method": "straight"})
    results = run(scenario, countries="NL", projects="wind_farms", configurations="hvdc")
    table = results.tables["projects"]
    assert set(table.dropna(subset="cost")["name"]) == {"Borssele"}
    assert "Norther" not in set(table["name"])
    said, count = " ".join(results.summary["findings"]), results.summary["projects"]["count"]
    assert f"off the map of NL: {count - table['project_id'].nunique()} of {count} projects" in said
    assert "wind_farms" in table["excluded_by"][0] and "% in wind_farms" not in said
    assert not any("projects" in line for line in results.summary["warnings"])
    source = next(row for row in results.provenance["inputs"] if row["name"] == "projects")
    assert "OptiWindNet" in source["credit"]


def test_every_planned_dutch_zone_is_ranked(real_data):
    path = next((real_data / "wind_farms").glob("EMODnet*.shp"))
    zones = {"path": path, "where": {"STATUS": ["Planned", "Approved"]}}
    scenario = Scenario(projects=zones, countries="NL", routes={"method": "straight"})
    table = run(scenario, years=2030, configurations="hvdc").tables["projects"]
    dutch = gpd.read_file(path).query(
        "COUNTRY == 'Netherlands' and STATUS in ('Planned', 'Approved')"
    )
    assert sorted(table.dropna(subset="cost")["name"]) == sorted(dutch["NAME"].str.strip())
    assert table["note"][table["cost"].isna()].str.contains("off the map of NL").all()


def test_the_command_takes_a_file(sea, cli, tmp_path):
    path = write_projects(tmp_path / "zones.geojson", {"Alpha": ODD["plain"]})
    scenario = sea.study_area.path.with_name("scenario.toml")
    done = cli("run", scenario, "--projects", path, "--no-report", "--out", tmp_path / "out")
    assert "Alpha" in done.out
    assert "Alpha,NL," in (tmp_path / "out" / "tables" / "projects.csv").read_text()
