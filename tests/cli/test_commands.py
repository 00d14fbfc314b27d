import json
import subprocess
import sys

import pandas as pd
import pytest

import northsea_p2h
from northsea_p2h.data.catalog import catalog_dir
from tests.data.maps import write_scenario

SITE = ("site", "--config", "offshore", "--depth", 20, "--distance", 40, "--capacity-factor", 0.55)


def test_help_loads_no_heavy_library():
    code = "import sys, northsea_p2h.cli; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"numpy", "pandas", "pydantic", "matplotlib", "numba", "rich"}


def modules_of(*arguments):
    code = "import sys, northsea_p2h.cli as cli\ntry: cli.main()\nfinally: print(*sys.modules)"
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return set(subprocess.check_output(command, text=True).split())


def test_commands_without_a_map_load_no_gis_library(tmp_path):
    examples, gis = catalog_dir() / "scenarios", {"geopandas", "rasterio"}
    assert not gis & modules_of("sensitivity", *SITE[1:], "--out", tmp_path)
    for command in (
        ["simulate"],
        ["rank", examples / "rank-designs.csv"],
        ["hub", examples / "hub.toml"],
    ):
        assert not {*gis, "matplotlib"} & modules_of(*command)


def test_a_cached_run_loads_no_library_that_only_reads_or_searches(tmp_path):
    arguments = ["run", write_scenario(tmp_path), "--no-report", "--out", tmp_path / "out"]
    assert northsea_p2h.run(arguments[1]).years == (2020,)
    loaded = modules_of(*arguments)
    slow = {"numba", "matplotlib", "distributed", "scipy.stats", "scipy.ndimage", "scipy.spatial"}
    assert "xarray" in loaded and not slow & loaded


def test_every_public_name_loads_and_has_a_docstring():
    assert [name for name in northsea_p2h.__all__ if not getattr(northsea_p2h, name).__doc__] == []


def test_site(cli, tmp_path):
    found = json.loads(cli(*SITE, "--json", "--out", tmp_path / "bill.xlsx").out)
    assert (found["cost"], found["unit"]) == (pytest.approx(3.54, abs=0.005), "EUR/kg")
    assert sum(found["breakdown"].values()) == pytest.approx(found["cost"])
    sheet = pd.read_excel(tmp_path / "bill.xlsx").set_index("item")
    assert sheet["cost"].sum() == pytest.approx(found["cost"])
    assert sheet["iso_19008"]["turbine"] == "AWAA"
    assert "fernandes-2020, real 2020 EUR" in cli(*SITE).out


def test_set_reads_numbers_words_and_lists(cli):
    changes = [
        "finance.method=cash_flow",
        "finance.construction_shares=[0.5,0.5]",
        "finance.wacc=.05",
    ]
    found = json.loads(cli(*SITE, "--json", *(f"--set={change}" for change in changes)).out)
    overrides = {
        "finance": {"method": "cash_flow", "construction_shares": (0.5, 0.5), "wacc": 0.05}
    }
    place = {"depth_m": 20, "distance_km": 40, "capacity_factor": 0.55}
    assert found["cost"] == northsea_p2h.site("offshore", overrides=overrides, **place).cost


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((*SITE, "--set", "finance.wacc"), "KEY=VALUE"),
        ((*SITE, "--set", "finance=3"), "finance"),
        (("run", "absent.toml"), "no such file"),
        (("run", "--exclusions", "natur"), "no exclusion 'natur'"),
        (("run", "--config", "inturbine"), "Did you mean 'in_turbine'"),
        (("validate", "fernandes"), "Did you mean 'fernandes-2020'"),
        (("compare", ".", "."), "holds no provenance.json"),
    ],
)
def test_bad_input_exits_with_2(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    ended = cli(*arguments)
    assert (ended.status, ended.out) == (2, "")
    assert message in ended.err


def test_run_takes_its_options(cli, tmp_path):
    path = tmp_path / "small.toml"
    path.write_text("[grid]\nbounds = [6.5, 54.0, 7.5, 54.6]\n")
    choices = ("--year", 2030, "--year", 2040, "--config", "hvdc", "--exclusions", "none")
    ended = cli(
        "run", path, "--out", tmp_path / "out", *choices, "--assumptions", "dea-2025", "--no-report"
    )
    assert "dea-2025, real 2020 EUR" in ended.out
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert [(c["configuration"], c["year"]) for c in summary["results"]] == [
        ("hvdc", 2030),
        ("hvdc", 2040),
    ]
    assert summary["eligible_capacity_gw"] == summary["capacity_gw"]
    assert not (tmp_path / "out" / "report.html").exists()


@pytest.mark.parametrize(
    "example", [p.stem for p in sorted((catalog_dir() / "scenarios").glob("*.toml"))]
)
def test_init_writes_valid_scenarios_and_overwrites_nothing(cli, tmp_path, example):
    path = tmp_path / "new.toml"
    assert cli("init", path, "--example", example).status == 0
    assert northsea_p2h.Scenario.from_file(path).format_version == 1
    assert "exists already" in cli("init", path).err
