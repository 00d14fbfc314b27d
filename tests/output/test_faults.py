"""Whatever goes wrong, the earlier results stay whole."""

import os
import shutil
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

import pandas as pd
import pytest
import rasterio
import xarray as xr
from openpyxl import load_workbook

from northsea_p2h import InputError, open_results, run
from northsea_p2h.output import folder, tables
from tests.data.maps import box, write_scenario, write_vector

SCENARIO = Path(__file__).parents[1] / "formats" / "v1" / "scenario.toml"
COMMAND = [sys.executable, "-m", "northsea_p2h", "run", str(SCENARIO), "--no-report", "--out"]


def contents(out):
    files = (
        file for file in out.rglob("*") if file.is_file() and ".northsea-p2h" not in file.parts
    )
    return {file.relative_to(out).as_posix(): file.read_bytes() for file in files}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    out = tmp_path_factory.mktemp("first")
    run(SCENARIO, out, years=2030, configurations="hvdc", report=False)
    return out


@pytest.fixture
def out(first, tmp_path):
    return shutil.copytree(first, tmp_path / "out")


def test_a_new_run_replaces_its_own_files_and_no_others(out):
    (out / "geotiff" / "mine.tif").write_text("mine")
    (out / "supply_curves.csv").write_text("edited")
    run(SCENARIO, out, years=2050, configurations="hvdc", report=False)
    found = contents(out)
    assert "geotiff/lcoe_hvdc_2030.tif" not in found
    assert (found["geotiff/mine.tif"], found["supply_curves.kept-1.csv"]) == (b"mine", b"edited")
    assert open_results(out).years == (2050,)


@pytest.mark.parametrize("killed", [False, True])
def test_a_swap_that_stops_at_any_step_is_undone(out, monkeypatch, killed):
    before, rename, undo = contents(out), Path.rename, folder._undo
    for stop in count():
        steps = count()

        def failing(path, target, steps=steps, stop=stop):
            if next(steps) == stop:
                if killed:  # a killed process tidies nothing
                    monkeypatch.setattr(folder, "_undo", lambda _: None)
                raise PermissionError("in use")
            return rename(path, target)

        monkeypatch.setattr(Path, "rename", failing)
        try:
            with folder.publishing(out) as new:
                (new / "provenance.json").write_text("{}")
                (new / "results.nc").write_text("new")
            break
        except InputError as error:
            assert "Earlier results are unchanged" in str(error)
        monkeypatch.setattr(Path, "rename", rename)
        monkeypatch.setattr(folder, "_undo", undo)
        folder.recover(out)
        assert contents(out) == before
    assert stop == len(before) + 2
    assert set(contents(out)) == {"provenance.json", "results.nc"}


def test_a_killed_run_and_a_second_one_beside_it(out):
    before = contents(out)
    with subprocess.Popen([*COMMAND, out], stderr=subprocess.DEVNULL) as process:
        while not (out / ".northsea-p2h" / "new").exists():
            assert process.poll() is None
            time.sleep(0.005)
        with pytest.raises(InputError, match="another run is writing"):
            run(SCENARIO, out)
        while not (out / ".northsea-p2h" / "new" / "results.nc").exists():
            assert process.poll() is None
            time.sleep(0.002)
        process.kill()
    assert contents(out) == before
    run(SCENARIO, out, years=2050, report=False)
    assert open_results(out).years == (2050,)


def test_workers_do_not_wait_for_the_threads_of_gdal(tmp_path):
    """A run's reading starts GDAL's pool of threads, which a forked worker lacks."""
    path = write_scenario(tmp_path)
    write_vector(tmp_path / "sea.gpkg", [box(0, 0, 20, 20), box(0, 1100, 20, 1120)], iso=["NL"] * 2)
    script = (
        "import sys, rasterio.shutil, northsea_p2h\n"
        "rasterio.shutil.copy(sys.argv[1], '/vsimem/a.tif', compress='deflate', blockysize=1)\n"
        "northsea_p2h.run(*sys.argv[2:])"
    )
    command = [sys.executable, "-c", script, tmp_path / "wind.tif", path, tmp_path / "out"]
    threads = {"GDAL_NUM_THREADS": "2", "NORTHSEA_P2H_WORKERS": "2"}
    subprocess.run(command, env=os.environ | threads, check=True, timeout=300)
    with rasterio.open(tmp_path / "out/geotiff/lcoe_hvdc_2020.tif") as image:
        assert image.overviews(1)


@pytest.mark.parametrize(("most_bytes", "report"), [(20_000, 0), (150_000, 0), (150_000, 1)])
def test_a_full_disk(out, most_bytes, report):
    resource = pytest.importorskip("resource")
    before = contents(out)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

    command = [word for word in COMMAND if not (report and word == "--no-report")]
    ended = subprocess.run([*command, out], capture_output=True, text=True, preexec_fn=limit)
    assert ended.returncode == 2
    assert "disk space" in ended.stderr
    assert "Traceback" not in ended.stderr
    assert contents(out) == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[wind]]\npath = "absent.tif"', "absent.tif"),
        ("[grid]\npower_densty_mw_km2 = 3", "Did you mean 'power_density_mw_km2'"),
        ("[grid]\npower_density_mw_km2 = -3", "greater than 0"),
        ("years = [2063]", "2020 to 2050"),
        ("years = [2030", "not valid TOML"),
    ],
)
def test_bad_input(out, cli, tmp_path, text, message):
    before, path = contents(out), tmp_path / "bad.toml"
    path.write_text(text)
    ended = cli("run", path, "--out", out)
    assert (ended.status, ended.out) == (2, "")
    assert message in ended.err
    assert contents(out) == before


def test_a_cache_that_cannot_be_written_or_is_damaged(first, empty_cache):
    expected = open_results(first).dataset

    def same():
        xr.testing.assert_identical(
            run(SCENARIO, years=2030, configurations="hvdc").dataset, expected
        )

    empty_cache.write_text("a file in the folder's place")
    same()
    empty_cache.unlink()
    same()
    entries = list(empty_cache.rglob("*.npz"))
    assert entries
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:200])
    same()


@pytest.mark.parametrize("name", ["results.nc", "clusters.gpkg", "summary.json"])
def test_damaged_results_are_named(out, name):
    (out / name).write_bytes((out / name).read_bytes()[:300])
    with pytest.raises(InputError, match=f"{name}: is missing or damaged"):
        open_results(out)


def test_formulas_stay_text(tmp_path):
    table = pd.DataFrame({"name": ["=SUM(A1)", "'=1", "NA"], "value": [-1.5, 2, 3]})
    tables.write_csv(table, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().splitlines()[1] == "'=SUM(A1),-1.5"
    pd.testing.assert_frame_equal(tables.read_csv(tmp_path / "a.csv"), table)
    tables.write_workbook({"names": table}, tmp_path / "a.xlsx")
    cell = load_workbook(tmp_path / "a.xlsx")["names"]["A2"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")
