import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from northsea_p2h import InputError, simulate, site
from northsea_p2h.assumptions import set_files

SITE = {"depth_m": 25, "distance_km": 120, "capacity_factor": 0.5}
SET = "breedijk-2023"
BATTERY = {
    f"parts.battery.{key}": value
    for key, value in {
        "enabled": True,
        "power_mw": 1000,
        "duration_h": 4,
        "efficiency": 0.95,
        "eur_per_kwh": 200,
        "life_years": 15,
    }.items()
}


def table(folder, values, name="wind_speed_150m"):
    times = pd.date_range("2021-01-01", periods=len(values), freq="h")
    pd.DataFrame({"time": times, name: values}).to_csv(folder / "wind.csv", index=False)
    return folder / "wind.csv"


@pytest.mark.parametrize("name", set_files())
def test_any_set_agrees_with_its_map(name):
    changes = {"parts.sizing.enabled": True, "parts.sizing.ratio": 0.7}
    found = simulate(assumptions=name, overrides=changes, **SITE).summary
    assert found["hydrogen_t"] == pytest.approx(found["distribution_hydrogen_t"], rel=0.01)
    assert found["firm_cost"] > found["cost"]
    assert "built-in" in found["source"]


def test_the_cost_is_that_of_site():
    found = simulate("offshore", year=2030, **SITE)
    expected = site("offshore", year=2030, **SITE)
    assert found.summary["cost"] == pytest.approx(expected.cost, rel=5e-4)
    assert found.breakdown["firm"].sum() == pytest.approx(found.summary["firm_cost"])


def test_a_steady_gale_needs_no_cavern(tmp_path):
    found = simulate("island", series=table(tmp_path, np.full(8760, 15)), assumptions=SET).summary
    kg_h = 7980e3 * (1 / 53.2 - 0.0625 / 39.41)
    assert found["baseload_kg_h"] == pytest.approx(kg_h)
    assert found["cavern_t"] == pytest.approx(0, abs=0.01)
    assert (found["full_load_hours"], found["stack_replacements"]) == (pytest.approx(8760), 2)


def test_stacks_wear_and_are_renewed(tmp_path):
    changes = {"parts.electrolyser.stack_renewal": "together"}
    series = table(tmp_path, np.full(8760, 15))
    made = simulate(series=series, assumptions=SET, overrides=changes).hourly["hydrogen_kg"]
    new, worn = 7980e3 / 53.2, 7980e3 * (1 / 53.2 - 0.125 / 39.41)
    np.testing.assert_allclose(made[[0, 124_999, 125_001]], [new, worn, new], rtol=1e-4)


def test_the_table_balances_and_a_battery_adds_output_and_cost():
    curve = {"parts.electrolyser.part_load": [[0.1, 0.9], [0.4, 1.06], [1, 1]]}
    plain, helped = (
        simulate("onshore", assumptions=SET, overrides=curve | more, **SITE)
        for more in ({}, BATTERY)
    )
    hours = helped.hourly
    uses = ["auxiliary_mw", "electrolyser_mw", "processing_mw", "curtailed_mw", "battery_charge_mw"]
    supply = hours["power_mw"] + hours["battery_discharge_mw"]
    np.testing.assert_allclose(hours[uses].sum(axis=1), supply, atol=1e-6)
    net = hours["hydrogen_kg"] - hours["delivered_kg"]
    np.testing.assert_allclose(hours["storage_kg"].diff()[1:], net[1:], atol=1e-3)
    assert helped.summary["hydrogen_t"] > plain.summary["hydrogen_t"]
    yearly_eur = helped.summary["breakdown"]["battery"] * helped.summary["hydrogen_t"] * 1000
    assert yearly_eur == pytest.approx(800e6 * 0.11683, rel=1e-4)
    with pytest.raises(InputError, match="simulate"):
        site("onshore", assumptions=SET, overrides=BATTERY, **SITE)


def test_the_opening_stock_of_the_thesis():
    changes = {"parts.salt_cavern.opening_stock_days": 21}
    found = simulate(assumptions=SET, overrides=changes, **SITE)
    made = found.hourly["hydrogen_kg"]
    assert found.summary["opening_stock_t"] == pytest.approx(made.mean() * 504 / 1000)
    assert found.hourly["storage_kg"].min() == pytest.approx(0, abs=1e-3)


def test_gaps_are_filled_and_part_years_cut(tmp_path):
    speeds = np.r_[np.tile([6.0, 12.0], 4380), np.full(3000, 20)]
    speeds[1000:1500] = np.nan
    found = simulate(series=table(tmp_path, speeds), assumptions=SET).summary
    assert found["mean_speed_m_s"] == pytest.approx(9)
    assert "500 missing hours were filled" in str(found["notes"])
    assert "whole years" in str(found["notes"])


def test_metered_power_is_not_reduced_again(tmp_path):
    path = table(tmp_path, np.tile([20, 180], 4380), "power")
    power = simulate("offshore", series={"path": path, "rated_mw": 200}).hourly["power_mw"]
    assert power[1] / power[0] == pytest.approx(9)
    with pytest.raises(InputError, match="rating"):
        simulate(series={"path": path, "rated_mw": 100})


def test_a_place_takes_its_wind_from_the_scenario(small_scenario, small_results, tmp_path):
    small_scenario = small_scenario.changed(routes={"method": "straight"})
    found = simulate(scenario=small_scenario, lon=7, lat=54.5).summary
    speeds = small_results.dataset["wind_speed_m_s"]
    assert speeds.min() < found["mean_speed_m_s"] < speeds.max()
    assert "scaled to the site's mean" in found["source"] and 20 < found["depth_m"] < 50
    with pytest.raises(InputError, match="look swapped"):
        simulate(scenario=small_scenario, lon=54.5, lat=7)

    coords = {"time": pd.date_range("2021", periods=8760, freq="h"), "lat": [53, 55, 57]}
    values = np.tile([-2.0, 2.0], 4380)[:, None, None] + np.tile([8, 9, 10], (3, 1))
    wind = xr.Dataset({"ws100": (("time", "lat", "lon"), values)}, {**coords, "lon": [5, 7, 9]})
    wind.to_netcdf(tmp_path / "hourly.nc")
    hourly = small_scenario.changed(wind={"path": tmp_path / "hourly.nc"})
    found = simulate(scenario=hourly, lon=7, lat=54.5).summary
    assert "scenario's hourly wind" in found["source"]
    assert found["mean_speed_m_s"] == pytest.approx(9)


def test_the_command(cli, tmp_path):
    short = ("--set", "finance.horizon_years=5")
    assert "built-in series" in cli("simulate", *short, "--out", tmp_path).out
    names = {"hourly.csv", "simulation.json", "output.png", "duration.png", "storage.png"}
    assert {path.name for path in tmp_path.iterdir()} == names
    found = json.loads(cli("simulate", *short, "--mean-speed", 9, "--json").out)
    assert found["mean_speed_m_s"] == pytest.approx(9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--config", "hvdc"), "makes no hydrogen"),
        (("--lon", 3), "latitude"),
        (("--height", 100), "--series"),
        (("--series", "absent.csv"), "absent.csv"),
        (("--capacity-factor", 0.97), "Lower it"),
        (("--config", "island", "--depth", 80), "max_depth_m"),
    ],
)
def test_bad_input(cli, arguments, message):
    result = cli("simulate", *arguments)
    assert result.status == 2 and message in result.err


@pytest.mark.parametrize("pattern", ["NORA3*", "era5*"])
def test_real_series_agree_with_their_distribution(real_data, pattern):
    path = next((real_data / "series").glob(pattern))
    found = simulate("onshore", series=path, assumptions=SET).summary
    assert found["hydrogen_t"] == pytest.approx(found["distribution_hydrogen_t"], rel=0.01)


def test_a_tables_heights_are_interpolated_to_the_hub(tmp_path):
    times = pd.date_range("2021", periods=8760, freq="h")
    gusts = 1 + 0.5 * np.sin(np.arange(8760) * 2 * np.pi / 24)
    table = pd.DataFrame({"time": times, "ws_50m": 8 * gusts, "ws_200m": 10 * gusts})
    table.to_csv(tmp_path / "mast.csv", index=False)
    found = simulate(series=tmp_path / "mast.csv", depth_m=30, distance_km=80)
    assert found.summary["mean_speed_m_s"] == pytest.approx(9)  # 100 m is halfway, by logarithms
    table.assign(ws_200m=-999).to_csv(tmp_path / "mast.csv", index=False)
    hub = {"wind.hub_height_m": 60}
    found = simulate(series=tmp_path / "mast.csv", depth_m=30, distance_km=80, overrides=hub)
    assert found.summary["mean_speed_m_s"] == pytest.approx(8 * np.log(6e5) / np.log(5e5))
