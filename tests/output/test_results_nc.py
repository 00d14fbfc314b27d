"""results.nc in the hands of other programs."""

import json
import re
import shutil
import subprocess
import sysconfig

import pytest
import rasterio
import xarray as xr

from northsea_p2h import run
from tests.tiny import scenario_with

CF_CHECKER = shutil.which("compliance-checker", path=sysconfig.get_path("scripts"))
HYDROGEN = ["onshore", "offshore", "in_turbine"]


def test_plain_xarray_selects_by_name(small_folder, small_results):
    with xr.open_dataset(small_folder / "results.nc") as plain:
        assert list(plain.configuration.values) == HYDROGEN
        cost = plain.lcoh.sel(configuration="offshore", year=2030)
        assert cost.min() == small_results.cost_map("offshore", 2030).min()
        assert plain.electricity_mwh.units == "MW h/year"
    assert small_results.output_map("hvdc", 2030).units == "MWh/year"


def test_gdal_finds_the_place_and_the_configuration_of_each_band(small_folder, small_results):
    with rasterio.open(f"NETCDF:{small_folder / 'results.nc'}:lcoh") as bands:
        tags = bands.tags(len(small_results.years) + 1)
        assert bands.crs.to_epsg() == 3035
        assert bands.xy(0, 0)[0] == pytest.approx(small_results.dataset.x[0].item())
    assert (tags["NETCDF_DIM_configuration"], tags["NETCDF_DIM_year"]) == ("2", "2020")
    assert tags["configuration_key"] == "1: onshore, 2: offshore, 3: in_turbine"


@pytest.mark.skipif(not CF_CHECKER, reason="no CF checker: pip install compliance-checker")
def test_a_cf_checker_objects_only_to_money(tmp_path):
    options = ("maintenance", "sizing", "uncertainty", "reuse")
    run(scenario_with(tmp_path, options), tmp_path / "out", report=False)
    command = [CF_CHECKER, "--test=cf:1.10", "--criteria=strict", "--format=json", "-o-"]
    ended = subprocess.run([*command, tmp_path / "out/results.nc"], capture_output=True, text=True)
    assert "exceptions occurred" not in ended.stdout + ended.stderr
    checks = json.loads(ended.stdout)["cf:1.10"]["all_priorities"]
    faults = [message for check in checks for message in check["msgs"]]
    money = [fault for fault in faults if re.search(r'"\S*EUR.*" are not recognized', fault)]
    assert money  # UDUNITS has no currencies.
    assert [fault for fault in faults if fault not in money] == []
