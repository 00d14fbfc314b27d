"""Files of format version 1, which every later release must open. Never regenerate them."""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pyproj import Geod

from northsea_p2h import compare, open_results, run

FOLDER = Path(__file__).parent / "v1"
CORRECTIONS = 0.25
"""Room for corrected formulas, but not for a misread unit. tests/validation pins the numbers."""


@pytest.fixture(scope="module")
def rerun(tmp_path_factory):
    out = tmp_path_factory.mktemp("strait")
    return run(FOLDER / "scenario.toml", out), out


@pytest.fixture
def stored(tmp_path):
    return open_results(shutil.copytree(FOLDER / "results", tmp_path / "results"))


def test_another_sea_in_the_southern_hemisphere(rerun):
    results, out = rerun
    area_m2 = Geod(ellps="WGS84").polygon_area_perimeter(
        [146.6, 147.2, 147.2, 146.6], [-39.5] * 2 + [-39.1] * 2
    )[0]
    summary = results.summary
    assert summary["capacity_gw"] == pytest.approx(area_m2 * 3.6e-9, rel=0.03)
    assert summary["countries"]["AU"]["capacity_gw"] == pytest.approx(area_m2 * 2.4e-9, rel=0.04)
    assert summary["excluded_share"]["wrecks"] == pytest.approx(np.pi * 4000**2 / area_m2, rel=0.15)
    assert summary["mean_capacity_factor"] == pytest.approx(0.625, abs=0.001)
    depth_m = results.dataset["depth_m"].mean("x").dropna("y")
    assert depth_m[0] < 35 < 50 < depth_m[-1]  # deeper to the south
    assert set(results.layers["landing_points"]["country"]) == {"AU", "NZ"}
    assert all((out / name).exists() for name in ("report.html", "figures", "northsea-p2h.qgs"))
    assert "North Sea" not in json.dumps(summary)


def test_the_stored_result_opens_whole(stored):
    assert stored.summary == json.loads((FOLDER / "results" / "summary.json").read_text())
    assert (stored.years, stored.configurations) == (
        (2030, 2050),
        ("offshore", "in_turbine", "hvdc"),
    )
    assert set(stored.layers) >= {"clusters", "platforms", "export_routes", "landing_points"}
    assert "imports" in stored.tables
    assert stored.scenario.grid.crs == "EPSG:32755"
    for case in stored.summary["results"]:
        cost = stored.cost_map(case["configuration"], case["year"])
        assert float(cost.min()) == pytest.approx(case["min_cost"])


def test_the_stored_result_can_be_priced_and_saved_again(stored, tmp_path):
    repriced = stored.data.study.price("in_turbine", 2030).cluster_cost
    assert repriced == pytest.approx(stored.clusters["lcoh_in_turbine_2030"], rel=CORRECTIONS)
    stored.save(tmp_path / "again", report=False)
    assert compare(stored, tmp_path / "again").settings.empty


def test_the_stored_scenario_gives_a_like_result(stored, rerun):
    changes = compare(stored, rerun[0]).results.filter(like="change_percent")
    assert len(changes) == 6
    assert changes.to_numpy() == pytest.approx(0, abs=100 * CORRECTIONS)


def test_a_result_of_today_is_priced_again_to_the_digit(rerun):
    again = open_results(rerun[1])
    repriced = again.data.study.price("in_turbine", 2030).cluster_cost
    assert repriced == pytest.approx(rerun[0].clusters["lcoh_in_turbine_2030"], rel=1e-6)


def test_the_figures_keep_their_names(rerun):
    pinned = tomllib.loads((FOLDER.parent / "public_names.toml").read_text("utf-8"))["figures"]
    assert {path.name for path in (rerun[1] / "figures").iterdir()} >= set(pinned["v1"])
