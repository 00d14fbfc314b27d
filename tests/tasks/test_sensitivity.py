import json

import numpy as np
import pandas as pd
import pytest
import rasterio
from matplotlib.figure import Figure

from northsea_p2h import InputError, compare, run, sensitivity

BEST = {"depth_m": 10, "distance_km": 20, "capacity_factor": 0.63}
NEAR = {"depth_m": 20, "distance_km": 40, "capacity_factor": 0.55}
NEAR_OPTIONS = ("--depth", 20, "--distance", 40, "--capacity-factor", 0.55)


def test_a_sweep_of_two_keys():
    sweep = {"finance.wacc": np.array([0.031, 0.071]), "site.capacity_factor": [0.63, 0.315]}
    found = sensitivity(site=BEST, configurations="onshore", sweep=sweep)
    assert found.table["cost"].tolist() == pytest.approx([3.08, 6.17, 4.19, 8.37], abs=0.006)
    assert found.plot().axes[0].get_xlabel() == "finance.wacc"


@pytest.mark.parametrize(("rival", "price"), [("onshore", 1188), ("offshore", 1061)])
def test_break_even_against_another_chain(rival, price):
    key = "parts.turbine_electrolyser.eur_per_kw"
    found = sensitivity(site=NEAR, configurations="in_turbine", break_even=(key, rival))
    assert found.table["break_even"].item() == pytest.approx(price, abs=2)


def test_break_even_against_a_price_and_beyond_reach(caplog):
    def wacc(target):
        found = sensitivity(
            site=BEST, configurations="onshore", break_even=("finance.wacc", target)
        )
        return found.table["break_even"].item()

    assert wacc(4.19) == pytest.approx(0.071, abs=3e-4)
    assert np.isnan(wacc(0.5))
    assert "meets the target at no finance.wacc" in caplog.text


def test_the_tornado(cli, tmp_path):
    ended = cli("sensitivity", "--config", "hvdc", *NEAR_OPTIONS, "--json", "--out", tmp_path)
    rows = json.loads(ended.out)["rows"]
    assert rows[0]["input"] == "site.capacity_factor"
    assert (rows[0]["cost_at_low"], rows[0]["cost_at_high"]) == pytest.approx(
        (57.1 / 0.9, 57.1 / 1.1), rel=1e-3
    )
    # 27.5 EUR/kW a year, over 21.0 TWh from 5.4 GW
    operations = next(row for row in rows if row["input"] == "price of operations")
    assert operations["cost_at_high"] - operations["cost"] == pytest.approx(
        2.75 * 5.4 / 21.0, rel=0.005
    )
    assert {file.name for file in tmp_path.iterdir()} == {"tornado.png", "tornado.csv"}


def test_the_map_is_laid_out_again_for_another_power_density(small_scenario, small_results):
    sweep = {"layout.power_density_mw_km2": [3.6, 1.8]}
    table = sensitivity(small_scenario, configurations="hvdc", year=2030, sweep=sweep).table
    assert table["cost"][0] == pytest.approx(float(small_results.cost_map("hvdc", 2030).median()))
    assert table["capacity_gw"][1] / table["capacity_gw"][0] == pytest.approx(0.5, rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--depth", 20], "Give all three"),
        (["--sweep", "site.depth_m=10,20"], "belongs to one site"),
        ([*NEAR_OPTIONS, "--sweep", "finance.wacc=0.02:0.08"], "FROM:TO:COUNT"),
        ([*NEAR_OPTIONS, "--sweep", "finance.wacc=3,7"], "It is a fraction"),
        ([*NEAR_OPTIONS, "--tornado", "finance.method"], "holds no number"),
        ([*NEAR_OPTIONS, "--change", 10], "10 % is 0.1"),
        ([*NEAR_OPTIONS, "--break-even", "finance.wacc", "--target", "hvdc"], "different things"),
        ([*NEAR_OPTIONS, "--cases"], "names no cases"),
    ],
)
def test_bad_requests(cli, tmp_path, arguments, message):
    ended = cli("sensitivity", *arguments, "--out", tmp_path)
    assert ended.status == 2
    assert message in ended.err


def test_compare(small_scenario, small_folder, cli, tmp_path):
    dearer = {"wind.yield_factor": 0.8}
    run(small_scenario, tmp_path, years=2020, overrides=dearer, report=False)
    found = compare(small_folder, tmp_path)
    assert found.settings["key"].tolist() == ["scenario.years", "assumptions.wind.yield_factor"]
    both = found.results.dropna()
    assert both["median_cost_change_percent"].tolist() == pytest.approx([25] * 4)
    assert both["energy_twh_change_percent"].tolist() == pytest.approx([-20] * 4)
    assert float(found.difference("hvdc", 2020).max()) == pytest.approx(25, abs=1e-3)
    assert "wind.yield_factor" in cli("compare", small_folder, tmp_path).out
    assert "the same" in cli("compare", tmp_path, tmp_path).out


def test_compare_says_when_runs_are_unlike(small_scenario, small_results):
    found = compare(small_results, run(small_scenario, assumptions="bakker-2024"))
    assert "real 2020 EUR and in real 2024 EUR" in found.warnings[0]
    # The grids differ, so each cell meets the one that holds its centre.
    change = found.difference("hvdc", 2030)
    cell = change.stack(cell=("y", "x")).dropna("cell")[100]
    a, b = (
        each.cost_map("hvdc", 2030).sel(x=cell.x.item(), y=cell.y.item(), method="nearest").item()
        for each in found._runs
    )
    assert cell.item() == pytest.approx(100 * (b / a - 1), rel=1e-5)


def test_compare_writes_components_and_maps(small_scenario, small_folder, tmp_path, cli):
    dearer = {"parts.monopile.cost_factor": 2}
    run(small_scenario, tmp_path / "b", years=2030, overrides=dearer, report=False)
    assert cli("compare", small_folder, tmp_path / "b", "--out", tmp_path / "c").status == 0
    sheets = pd.read_excel(tmp_path / "c" / "comparison.xlsx", sheet_name=None)
    change = sheets["components"].query("configuration == 'hvdc'").set_index("component")["change"]
    assert change.idxmax() == "foundation"
    assert change["export_cables"] == pytest.approx(0, abs=1e-9)
    with rasterio.open(tmp_path / "c" / "geotiff" / "change_percent_hvdc_2030.tif") as raster:
        assert 0 < raster.read(1, masked=True).mean() < 100
    assert (tmp_path / "c" / "difference.png").stat().st_size > 10_000


def test_a_sweep_of_maintenance_maps_its_ports(small_scenario):
    key, brief = "parts.vessels.enabled", {"configurations": "hvdc"}
    table = sensitivity(small_scenario, year=2030, sweep={key: [False, True]}, **brief).table
    whole = run(small_scenario, years=2030, overrides={key: True}, **brief)
    assert table["cost"][1] == pytest.approx(whole.summary["results"][0]["median_cost"])


def test_a_bar_that_leaves_its_range_keeps_its_other_end(caplog):
    key = "parts.electrolyser.size_ratio"
    found = sensitivity(site=NEAR, configurations="offshore", tornado=[key])
    assert found.table[["cost_at_low", "cost_at_high"]].isna().iloc[0].tolist() == [False, True]
    assert "left out" in caplog.text
    assert found.plot().axes


@pytest.mark.parametrize("key", ["price_year", "finance.prices"])
def test_one_table_has_one_money(key):
    with pytest.raises(InputError, match="a run for each"):
        sensitivity(site=NEAR, sweep={key: [1, 2]})


@pytest.mark.parametrize(
    "sweeps",
    [
        ["finance.wacc=0.02:0.1:100000000"],
        ["finance.wacc=0.02:0.1:101", "site.depth_m=10:50:100"],
    ],
)
def test_a_sweep_that_would_run_for_hours_is_refused(cli, sweeps):
    done = cli("sensitivity", *NEAR_OPTIONS, *(f"--sweep={sweep}" for sweep in sweeps))
    assert done.status == 2
    assert "finance.wacc" in done.err
    assert "--max-points" in done.err


def test_the_limit_of_a_sweep_is_the_users_to_change():
    sweep = {"finance.wacc": [0.03, 0.05, 0.07]}
    assert len(sensitivity(site=NEAR, configurations="hvdc", sweep=sweep, max_points=3).table) == 3
    with pytest.raises(InputError, match="has 3 points, and the limit is 2"):
        sensitivity(site=NEAR, sweep=sweep, max_points=2)


def test_a_tornado_speaks_in_words_on_the_users_axes():
    found = sensitivity(site=NEAR, configurations="offshore")
    axes = Figure().add_subplot()
    assert found.plot(axes) is axes.figure
    assert "Platform electrolysis" in axes.get_title()
    assert {"WACC", "capacity factor"} <= {label.get_text() for label in axes.get_yticklabels()}
    assert "site.capacity_factor" in found._repr_html_()


def test_the_scenario_may_be_an_option_as_for_a_site(cli, tmp_path):
    path = tmp_path / "today.toml"
    path.write_text('assumptions = "north-sea-2026"\nconfigurations = ["hvdc"]\n')
    place = "--depth", 30, "--distance", 100, "--capacity-factor", 0.55
    asked = "sensitivity", *place, "--sweep", "finance.wacc=0.05,0.07", "--out", tmp_path
    done = cli(*asked, "--scenario", path)
    assert "north-sea-2026" in done.out and done.out == cli(*asked, path).out
    both = cli(*asked, "other.toml", "--scenario", path)
    assert both.status == 2 and "Give one" in both.err
