import json
import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.image import imread

from tests.output.unusual import MARKUP, southern_sea, with_options

PROJECT = "northsea-p2h.qgs"


@pytest.fixture(scope="module")
def folder(small_results, tmp_path_factory):
    """A run with options, moved after it was written."""
    first = tmp_path_factory.mktemp("qgis") / "first"
    with_options(small_results).save(first, report=False)
    return first.rename(first.with_name("moved & renamed"))


@pytest.fixture(scope="module")
def qgis():
    """Opens a folder's project in real QGIS, and gives what it holds and how it is drawn."""
    python = shutil.which(os.environ.get("QGIS_PYTHON", "/usr/bin/python3"))
    probe = [python, "-c", "import qgis.core"]
    if not python or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("QGIS is absent")

    def load(folder):
        script, picture = Path(__file__).with_name("render_qgis.py"), folder / "drawn.png"
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
        command = [python, script, folder / PROJECT, picture]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), imread(picture)[..., :3]

    return load


@pytest.fixture(scope="module")
def opened(qgis, folder):
    return qgis(folder)


def viridis_share(picture):
    ramp = colormaps["viridis"](np.linspace(0, 1, 64))[:, :3]
    pixels = picture[::8, ::8].reshape(-1, 1, 3)
    return (np.abs(pixels - ramp).max(axis=2).min(axis=1) < 0.03).mean()


def test_every_file_is_named_once_by_a_relative_path(folder):
    sources = [node.text for node in ElementTree.parse(folder / PROJECT).iter("datasource")]
    vectors = ["clusters", "platforms", "export_routes", "landing_points", "borders", "land"]
    vectors += ["costs", "old_pipes", "no_wells|geometrytype=Point"]
    vectors += ["mixed|geometrytype=Point", "mixed|geometrytype=LineString"]
    expected = [f"./geotiff/{path.name}" for path in (folder / "geotiff").iterdir()]
    expected += [f"./clusters.gpkg|layername={name}" for name in vectors]
    assert sorted(sources) == sorted(expected)


def test_qgis_loads_every_layer_in_a_group_with_a_style(opened, folder):
    project, _ = opened
    assert (project["title"], project["crs"], project["errors"]) == (
        "German Bight",
        "EPSG:3035",
        [],
    )
    assert len(project["layers"]) == len(list((folder / "geotiff").iterdir())) + 11
    for layer in project["layers"]:
        assert layer["valid"] and layer["groups"], layer
        if layer["groups"] != ["Tables"]:
            assert layer["crs"], layer
            assert layer["renderer"] in ("singlebandpseudocolor", "paletted", "singleSymbol")


def test_qgis_draws_one_cost_map(opened):
    project, picture = opened
    shown = [x["name"] for x in project["layers"] if x["visible"] and ".tif" in x["source"]]
    assert shown == ["LCOH, In-turbine electrolysis, 2050 (€/kg)"]
    assert viridis_share(picture) > 0.25


def test_a_year_has_one_scale_that_extremes_do_not_stretch(opened, small_results):
    for year in small_results.years:
        maps = [x for x in opened[0]["layers"] if x["groups"][-1] == str(year)]
        ((low, high),) = {tuple(x["limits"]) for x in maps if x["name"].startswith("LCOH")}
        costs = small_results.dataset["lcoh"].sel(year=year)
        assert costs.min() <= low < costs.median() < high < costs.max()


def test_a_difference_is_centred_on_zero(opened):
    (saving,) = (x for x in opened[0]["layers"] if x["groups"][0] == "Made up")
    assert saving["limits"][0] == -saving["limits"][1] < 0


def test_another_sea_with_markup_in_its_names(qgis, tmp_path, tmp_path_factory):
    southern_sea(tmp_path_factory.getbasetemp()).save(tmp_path / "out", report=False)
    project, picture = qgis(tmp_path / "out")
    assert (project["title"], project["crs"]) == (MARKUP, "EPSG:32755")
    assert all(layer["valid"] for layer in project["layers"])
    assert viridis_share(picture) > 0.5


def test_a_planned_sea_has_projects_wakes_aliases_and_a_print_layout(
    qgis, planned, planned_folder, tmp_path
):
    folder = shutil.copytree(planned_folder, tmp_path / "out")
    project, _ = qgis(folder)
    layers = {layer["name"]: layer for layer in project["layers"]}
    assert all(layer["valid"] for layer in layers.values()) and layers["Projects"]["visible"]
    assert layers.keys() >= {"Wake loss, 2030", "Built, 2030", "Foundation, 2050"}
    assert layers["Built clusters, 2050"]["features"] == planned.clusters["built"].sum()
    assert "Cheapest configuration for hydrogen, 2050" in layers
    alias = layers["Projects"]["aliases"]["lcoh_onshore_2030"]
    assert alias == "Onshore electrolysis, 2030 (£/kg)"
    assert project["graticule"] == "EPSG:4326"
    assert project["headline"].startswith("At 2050 costs, a build-out of")
    assert viridis_share(imread(folder / "drawn-layout.png")[..., :3]) > 0.1
