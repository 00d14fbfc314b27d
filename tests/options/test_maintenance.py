from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from pyproj import Geod, Transformer

from northsea_p2h import Scenario, open_results, run
from northsea_p2h.common.errors import InputError

EXAMPLE = Path(__file__).parents[2] / "data_catalog" / "scenarios" / "maintenance.toml"
BOUNDS = (6.0, 54.0, 8.0, 55.0)
HOURS = pd.date_range("2021-01-01", periods=8760, freq="h")
BRIEF = {"years": [2030], "configurations": ["hvdc"]}


def run_with(maintenance, **choices):
    return run(Scenario(grid={"bounds": BOUNDS}, maintenance=maintenance), **BRIEF | choices)


def wave_layer(path, height_m):
    axes = {"lat": np.arange(53, 56, 0.25), "lon": np.arange(5, 9, 0.25)}
    xr.DataArray(np.full((12, 16), height_m), axes, name="hs").to_netcdf(path)
    return {"path": path}


def table(path, hours=HOURS, **columns):
    pd.DataFrame({"time": hours, **columns}).to_csv(path, index=False)
    return {"path": path}


def mean_availability(results):
    return float(results.dataset["maintenance_availability"].mean())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("maintenance")
    example = Scenario.from_file(EXAMPLE).changed(grid={"bounds": BOUNDS})
    run(example, out, assumptions="fernandes-2020", years=[2020, 2035, 2050], report=False)
    return out


@pytest.fixture(scope="module")
def stored(folder):
    return open_results(folder)


def test_the_example_writes_its_maps_and_flags_its_defaults(folder, stored):
    for name in ("cost_2020", "availability", "fuel", "co2", "break_even_2050"):
        assert (folder / "geotiff" / f"maintenance_{name}.tif").exists()
    warnings = " ".join(stored.summary["warnings"])
    assert "Dogger Bank" in warnings
    assert "stand-ins" in warnings


def test_the_change_is_that_against_a_run_without_the_option(stored):
    flat = run_with(None, years=[2050], configurations=["in_turbine"])
    assert "maintenance" not in flat.summary
    change = stored.cost_map("in_turbine", 2050) - flat.cost_map("in_turbine")
    mapped = stored.dataset["maintenance_lcoh_change"].sel(configuration="in_turbine", year=2050)
    assert float(change.mean()) < 0
    assert float(mapped.mean()) == pytest.approx(float(change.mean()), rel=0.03)
    curves = stored.tables["maintenance_supply_curves"]
    curve = curves.query("configuration == 'in_turbine' and year == 2050")
    for prefix, results in (("flat_", flat), ("", stored)):
        own = results.supply_curves.query("configuration == 'in_turbine' and year == 2050")
        for column in ("cost", "cumulative_twh"):
            assert sorted(curve[prefix + column]) == pytest.approx(list(own[column]))


def test_the_maps_have_no_steps_between_clusters(stored):
    values = stored.dataset["maintenance_cost"].sel(year=2020).values
    assert np.nanmax(np.abs(np.diff(values))) < 0.03 * (np.nanmax(values) - np.nanmin(values))


def test_stored_results_are_priced_again_alike(stored):
    again = stored.data.study.price("offshore", 2035).cluster_cost
    before = stored.costs.query("configuration == 'offshore' and year == 2035")["cost"]
    assert again == pytest.approx(before.to_numpy())


def test_own_ports_replace_the_built_in_ones(tmp_path):
    (tmp_path / "ports.csv").write_text("name,longitude,latitude\nHub,5.0,54.5\n")
    km = run_with({"ports": {"path": tmp_path / "ports.csv"}}).dataset["service_km"]
    x_m, y_m = Transformer.from_crs(4326, 3035, always_xy=True).transform(7.5, 54.5)
    expected_km = Geod(ellps="WGS84").inv(5, 54.5, 7.5, 54.5)[2] / 1000
    assert float(km.sel(x=x_m, y=y_m, method="nearest")) == pytest.approx(expected_km, rel=0.02)


def test_another_sea_needs_its_own_ports(tmp_path):
    (tmp_path / "sea.geojson").write_text(shapely.to_geojson(shapely.box(10.9, 56.9, 11.4, 57.2)))
    axes = {"lat": np.arange(56, 58, 0.25), "lon": np.arange(10, 12, 0.25)}
    xr.DataArray(np.full((8, 8), 9.0), axes, name="value").to_netcdf(tmp_path / "nine.nc")
    scenario = Scenario(
        study_area={"path": tmp_path / "sea.geojson"},
        wind={"path": tmp_path / "nine.nc", "height_m": 100},
        bathymetry={"path": tmp_path / "nine.nc"},
        maintenance={},
    )
    with pytest.raises(InputError, match=r"\[maintenance.ports\]"):
        run(scenario)


def test_wave_layers_for_the_year_and_for_a_season(tmp_path, stored):
    calm = wave_layer(tmp_path / "calm.nc", 1.0)
    winter = wave_layer(tmp_path / "winter.nc", 2.5) | {"season": "winter"}
    yearly, seasonal = run_with({"waves": calm}), run_with({"waves": [calm, winter]})
    assert mean_availability(yearly) > mean_availability(seasonal)
    assert mean_availability(yearly) > mean_availability(stored)
    assert not any("Dogger" in line for line in yearly.summary["warnings"])
    summer_m = float(seasonal.dataset["wave_height_summer_m"].mean())
    assert summer_m == pytest.approx(1.19 / np.mean([2.35, 1.60, 1.19, 1.98]), rel=0.01)
    with pytest.raises(InputError, match="holds 150 to 150 m, which is no long-term mean"):
        run_with({"waves": wave_layer(tmp_path / "cm.nc", 150.0)})
    with pytest.raises(ValueError, match="spring, summer, autumn"):
        run_with({"waves": winter})


def test_a_calm_series_never_waits_and_its_prices_run_the_station(tmp_path):
    series = table(tmp_path / "calm.csv", wind_speed_10m=5.0, hs=0.5)
    prices = table(tmp_path / "prices.csv", price=np.resize([40, 200], HOURS.size))
    results = run_with({"series": series, "power_prices": prices})
    assert float(results.dataset["maintenance_waiting_h"].max()) < 0.01
    station = results.tables["maintenance_station"]
    assert list(station["running_h"]) == [4380, 4380]
    power_eur_per_kg = station["with_power_eur_per_kg"] - station["station_eur_per_kg"]
    assert list(power_eur_per_kg) == pytest.approx([40 * 0.033 / 0.64] * 2)
    assert not any("paired" in line for line in results.summary["warnings"])
    assert any("paired" in line for line in run_with({"power_prices": prices}).summary["warnings"])


def test_a_series_needs_every_season_and_a_height(tmp_path):
    short = table(tmp_path / "short.csv", HOURS[:3000], wind_speed_10m=5.0, hs=0.5)
    with pytest.raises(InputError, match="0 hours of summer"):
        run_with({"series": short})
    with pytest.raises(InputError, match="height_m"):
        run_with({"series": table(tmp_path / "bare.csv", wind_speed=5.0, hs=0.5)})


def test_a_changed_failure_table_is_not_priced_as_the_old_one(tmp_path):
    path, header = tmp_path / "f.csv", "vessel,per_turbine_year,repair_h,parts_eur,technicians\n"
    path.write_text(header + "ctv,2,12,1000,2\n")
    results = run_with({"failures": path})
    fleet = results.tables["maintenance_fleets"].iloc[0]
    assert fleet["hires_eur_per_kw_year"] == 0
    assert fleet["repairs_eur_per_kw_year"] == pytest.approx(2 * 2000 / 12_000 / 1.029)
    path.write_text(header + "ctv,20,12,1000,2\n")
    with pytest.raises(InputError, match="Restore it"):
        results.data.study.price("hvdc", 2030)


def test_a_year_outside_the_run_is_refused():
    with pytest.raises(InputError, match=r"maintenance\.years"):
        run_with({"years": 2040})


def test_a_southern_series_is_serviced_in_its_own_summer(tmp_path):
    day = np.arange(8760) / 24
    storms = 1 + 0.7 * np.sin(day * 1.1)

    def availability(roughest_day):
        wave_m = storms * (1.6 + 0.8 * np.cos(2 * np.pi * (day - roughest_day) / 365))
        series = table(tmp_path / f"{roughest_day}.csv", ws_10m=4 * storms + 2, hs=wave_m)
        return mean_availability(run_with({"series": series}))

    assert availability(197) == pytest.approx(availability(15), abs=0.002)


def test_a_change_that_moves_the_reference_farm_is_flagged(stored):
    assert "reference farm" not in " ".join(stored.summary["warnings"])
    changed = run_with({}, overrides={"parts.vessels.work.pay_waiting": True})
    assert "reference farm" in " ".join(changed.summary["warnings"])
