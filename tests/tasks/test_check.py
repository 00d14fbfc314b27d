import json
import os
import re
import shutil
from pathlib import Path

import pytest
import shapely

from northsea_p2h import Scenario, check_data
from northsea_p2h.assumptions.overrides import assumptions_of
from northsea_p2h.data.catalog import catalog_dir
from northsea_p2h.data.tables.demands import DEFAULT_DEMANDS
from tests.data.maps import box, placed, uniform, write_scenario, write_vector

PARK = 'exclusions.park.path = "park.shp"\n'


def test_each_layer_is_described_even_if_it_is_not_applied(tmp_path):
    path = write_scenario(tmp_path, PARK + 'apply_exclusions = "none"')
    write_vector(tmp_path / "park.shp", [placed(shapely.Polygon([(0, 0), (8, 9), (8, 0), (0, 9)]))])
    rows = check_data(path).set_index("layer")
    assert set(rows["status"]) == {"ok"}
    facts = rows.loc["bathymetry[1]", ["crs", "resolution", "range", "cover", "remarks"]]
    assert list(facts) == ["EPSG:3035", "1000 m", "30 to 30 m", "100.0 %", ["Read as elevation."]]
    park = rows.loc["exclusions.park"]
    assert not park["applied"] and "1 invalid geometries repaired." in park["remarks"]
    assert rows.loc["all", "excludes"] == "0.0 %" != park["excludes"]


@pytest.mark.parametrize(
    ("file", "layer"),
    [
        ("sea.gpkg", "study_area"),
        ("land.gpkg", "land"),
        ("port.gpkg", "landing_points"),
        ("depth.tif", "bathymetry[1]"),
        ("wind.tif", "wind[1]"),
        ("park.shp", "exclusions.park"),
        ("curve.csv", "turbine"),
        ("demands.csv", "demands"),
    ],
)
def test_a_faulty_layer_hides_no_other(tmp_path, cli, file, layer):
    more = 'turbine = {name = "curve.csv", hub_height_m = 100}\ndemands = "demands.csv"'
    path = write_scenario(tmp_path, PARK + more)
    shutil.copy(DEFAULT_DEMANDS, tmp_path / "demands.csv")
    write_vector(tmp_path / "park.shp", [box(0, 0, 5, 20)])
    (tmp_path / "curve.csv").write_text("speed,power_mw\n3,0\n12,6\n25,6\n")
    (tmp_path / file).write_text("not what its name says")
    result = cli("data", "check", path, "--json")
    rows = {row["layer"]: row for row in json.loads(result.out)}
    assert result.status == 2 and file in result.err and file in rows[layer]["error"]
    assert [name for name, row in rows.items() if row["status"] == "error"] == [layer]
    assert len(rows.keys() - {"all"}) == 8


@pytest.mark.parametrize(
    "keys",
    [
        'projects.path = "bad.csv"',
        'wakes = { model = "regional", farms = { path = "bad.csv", density_mw_km2 = 5 } }',
        'maintenance.power_prices.path = "bad.csv"',
        'maintenance.ports.path = "bad.csv"',
        'maintenance.waves.path = "bad.tif"',
        'sizing.caverns.path = "bad.csv"',
        'reuse.pipelines.path = "bad.csv"',
    ],
)
def test_the_files_of_the_options_are_read(tmp_path, keys):
    for name in ("bad.csv", "bad.tif"):
        (tmp_path / name).write_text("garbage")
    scenario = Scenario.from_file(write_scenario(tmp_path, keys))
    rows = check_data(scenario.changed(configurations=["offshore", "hvdc"]))
    faulty = rows[rows["status"] == "error"]
    assert faulty["layer"].item().startswith(re.match(r"\w+", keys.removeprefix("sizing."))[0])
    assert "bad." in faulty["error"].item()


@pytest.mark.parametrize("is_foreseen", [True, False])
def test_an_unreadable_input_is_not_blamed_on_the_output(tmp_path, cli, monkeypatch, is_foreseen):
    """Root may read any file, so the system's refusal is imitated: when asked, or on opening."""
    path, locked = write_scenario(tmp_path), tmp_path / "depth.tif"
    may_read, opened = os.access, Path.open

    def open_unless_locked(file, *arguments, **keys):
        if file == locked:
            raise PermissionError(13, "Permission denied", str(file))
        return opened(file, *arguments, **keys)

    monkeypatch.setattr(Path, "open", open_unless_locked)
    if is_foreseen:
        monkeypatch.setattr(os, "access", lambda f, *a, **k: f != locked and may_read(f, *a, **k))
    result = cli("run", path, "--no-report", "--out", tmp_path / "out")
    assert result.status == 2 and "written" not in result.err
    assert "depth.tif: Permission denied. Give a file that you can read." in result.err


def test_two_faults_are_both_shown(tmp_path, cli):
    path = write_scenario(tmp_path, PARK)
    uniform(tmp_path / "depth.tif", -30, crs=None)
    result = cli("data", "check", path)
    assert result.status == 2 and "`crs`" in result.out and "no such file" in result.out
    assert re.search(r"wind\[1\] +ok +EPSG:3035 +1000 m +10 to 10 m/s at 100 m", result.out)


def test_exclusions_that_leave_nothing(tmp_path):
    write_vector(tmp_path / "park.shp", [box(0, 0, 20, 20)])
    assert "'park' takes the most" in check_data(write_scenario(tmp_path, PARK))["error"].iloc[-1]


def test_the_template_is_the_built_in_run(tmp_path, cli):
    assert cli("init", tmp_path / "a.toml").status == 0
    assert Scenario.from_file(tmp_path / "a.toml") == Scenario(assumptions="north-sea-2026")
    result = cli("data", "check")
    assert result.status == 0 and "for a first look" in result.out


def test_the_templates_examples_are_valid(tmp_path):
    text = (catalog_dir() / "scenarios" / "template.toml").read_text(encoding="utf-8")
    (tmp_path / "a.toml").write_text(re.sub(r"(?m)^#(?=\S)", "", text), encoding="utf-8")
    scenario = Scenario.from_file(tmp_path / "a.toml")
    assert assumptions_of(scenario).model().wind.turbine == "iea-15mw"
    assert scenario.applied(list(scenario.exclusions)) == ["nature", "fishing"]
    assert len(scenario.wind) == 3 and set(scenario.routes.penalties) <= set(scenario.exclusions)
