"""The tutorial and the recipes run as they are written."""

import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
from shapely import box

from northsea_p2h import open_results
from scripts.manual_steps import DOCS, follow


@pytest.fixture
def read(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(arguments):
        done = cli(*arguments)
        assert done.status == 0, done.err

    return lambda page: follow(page, command)


def test_the_tutorial_ends_with_the_cheapest_dutch_zones_in_excel(read):
    read("tutorial.md")
    sheet = pd.read_excel("mine/results.xlsx", sheet_name="projects")
    zones = sheet.query("configuration == 'cheapest'").dropna(subset="cost")
    assert set(zones["country"]) == {"NL"}
    assert zones.nsmallest(3, "cost")["rank"].tolist() == [1, 2, 3]
    mine = open_results("mine")
    assert mine.provenance["assumptions"]["finance"]["wacc"] == 0.08
    assert mine.summary["excluded_share"]["birds"] == pytest.approx(0.03, abs=0.005)
    assert Path("outputs/report.html").exists() and Path("mine/northsea-p2h.qgs").exists()


def test_the_recipes(read):
    zones = {"name": ["A", "B"], "power_mw": [1000, 700], "status": ["Planned", "Production"]}
    outlines = [box(3.4, 53.0, 3.6, 53.1), box(4.4, 54.0, 4.6, 54.1)]
    gpd.GeoDataFrame(zones, geometry=outlines, crs=4326).to_file("wind_farms.geojson")
    sea = gpd.GeoDataFrame({"country": ["IE"]}, geometry=[box(-5.9, 53.2, -5.2, 53.8)], crs=4326)
    sea.to_file("irish_sea.gpkg")
    Path("ports.csv").write_text("name,country,lon,lat\nDublin,IE,-6.15,53.34\n")
    grid = {"width": 30, "height": 30, "transform": rasterio.Affine(0.1, 0, -7, 0, -0.1, 55)}
    for name, value in (("wind.tif", 9.5), ("depth.tif", -40)):
        with rasterio.open(name, "w", count=1, dtype="float32", crs=4326, **grid) as file:
            file.write(np.full((1, 30, 30), value, "float32"))

    read("recipes.md")

    assert set(open_results("leases").tables["projects"]["name"]) == {"A"}
    assert set(open_results("irish").clusters["landing_point"]) == {"Dublin"}
    assert open_results("turbine").provenance["turbine"]["rating_mw"] == 18
    assert "lcoh_p90" in open_results("ranges").dataset


def test_the_manual_builds_without_a_broken_link(tmp_path):
    pytest.importorskip("mkdocstrings")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(build, cwd=DOCS.parent, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "northsea_p2h.run" in (tmp_path / "api.html").read_text(encoding="utf-8")
