"""A cached sea equals a fresh one, and nothing that a layer depends on can change unnoticed."""

import logging
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import rasterio.shutil
import shapely

from northsea_p2h import Scenario, run
from northsea_p2h.common import cache
from northsea_p2h.common.notes import Notes
from northsea_p2h.scenario import layers
from northsea_p2h.sea import cache as layer_cache
from northsea_p2h.sea.read import SeaSettings, read_sea
from northsea_p2h.wind.shear import Shear
from tests.data.maps import box, placed, uniform, write_raster, write_scenario, write_vector
from tests.sea.test_mosaics import TURBINE
from tests.tiny import option_keys

SETTINGS = SeaSettings(TURBINE, Shear(), 2.0, 1000)


@pytest.fixture
def scenario(tmp_path):
    path = write_scenario(tmp_path, 'exclusions.park = { path = "park.shp", buffer_m = 3 }')
    write_vector(tmp_path / "park.shp", [box(0, 0, 5, 20), box(9, 0, 12, 9)], kind=["a", "b"])
    write_vector(tmp_path / "sea.gpkg", [box(0, 0, 10, 20), box(10, 0, 20, 20)], iso=["DE", "NL"])
    write_raster(tmp_path / "depth.tif", np.tile([-30.0] * 18 + [np.nan] * 2, (20, 1)))
    return Scenario.from_file(path)


def read(scenario, settings=SETTINGS):
    """All that a run takes from its layers, in a form that compares to the bit."""
    sea = read_sea(scenario, settings, notes := Notes())
    maps = [sea.depth_m, *vars(sea.wind).values(), sea.area.country, *sea.excluded.values()]
    shapes = [*sea.area.borders.geometry, *sea.area.land.geometry, *sea.landing_points.geometry]
    return {
        "maps": [(m.dtype, m.tobytes()) for m in maps],
        "shapes": (sea.grid, list(shapely.to_wkb(shapes)), list(sea.excluded)),
        "notes": [(n.name, n.facts, n.remarks, n.layer) for n in (notes, *notes.inputs)],
        "warnings": notes.warnings,
    }


def test_a_second_run_reads_no_file_and_repeats_the_warnings(scenario, monkeypatch, caplog):
    fresh = read(scenario)
    for reader in ("read_area", "places_near", "depth_m", "WindMapper", "exclusions.excluded"):
        monkeypatch.setattr(f"northsea_p2h.sea.read.{reader}", None)
    caplog.clear()
    with caplog.at_level(logging.WARNING):
        assert read(scenario) == fresh
    assert caplog.messages == fresh["warnings"] and len(fresh["warnings"]) == 2


def test_damage_workers_and_runs_at_once_change_nothing(scenario, empty_cache, monkeypatch):
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(read, [scenario, scenario])
    entries = sorted((empty_cache / "layers").iterdir())
    whole = [entry.read_bytes() for entry in entries]
    damages = [b"", whole[1][:-40], whole[2].replace(b"NUMPY", b"NUMPX"), whole[0]]
    for entry, damage in zip(entries, damages, strict=False):
        entry.write_bytes(damage)
    monkeypatch.setenv("NORTHSEA_P2H_WORKERS", "1")
    assert first == second == read(scenario)


@pytest.mark.parametrize("name", ["depth.tif", "park.dbf"])
def test_an_edit_of_the_same_size_and_date_is_seen(scenario, tmp_path, name):
    park = scenario.exclusions["park"][0].model_copy(update={"where": {"kind": ("a",)}})
    scenario, path = scenario.changed(exclusions={"park": park}), tmp_path / name
    before, stat, content = read(scenario), path.stat(), path.read_bytes()
    if name == "depth.tif":
        path.write_bytes(content.replace(np.float64(-30).tobytes(), np.float64(-31).tobytes()))
    else:
        path.write_bytes(content.replace(b" b ", b" a "))
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert path.stat().st_size == stat.st_size and read(scenario)["maps"] != before["maps"]


def test_a_virtual_raster_follows_its_source(scenario, tmp_path):
    rasterio.shutil.copy(tmp_path / "wind.tif", tmp_path / "view.vrt", driver="VRT")
    scenario = scenario.changed(wind={"path": tmp_path / "view.vrt", "height_m": 100})
    before = read(scenario)
    uniform(tmp_path / "wind.tif", 10.2)
    assert read(scenario)["maps"] != before["maps"]


OTHER_VALUES = {
    **dict.fromkeys(["variable", "layer", "x_field", "y_field", "licence", "credit"], "other"),
    **dict.fromkeys(["country_field", "name_field", "field"], "other"),
    **dict.fromkeys(["nodata", "height_m", "weibull_k", "above", "buffer_m"], 4.0),
    **{key: {"other": (1,)} for key in ("where", "where_not")},
    **{"crs": "EPSG:25831", "unit": "ft", "positive": "up", "kind": "weibull_a"},
    **{"closed_lines": "areas", "nodata_is_zero": True},
}


def test_every_key_of_every_layer_is_in_the_cache_key(scenario, tmp_path):
    """A new key fails here until it is given another value."""
    other = uniform(tmp_path / "other.tif", 2)
    files = {"path": other, "weibull_k_path": other, "scale_to": layers.Atlas(path=other)}

    def key(layer):
        return layer_cache._key(layer_cache.Reading([layer], (), dict))

    single = scenario.study_area, scenario.land, scenario.landing_points
    for layer in (*single, *scenario.wind, *scenario.bathymetry, *scenario.exclusions["park"]):
        changed = {n: layer.model_copy(update={n: (OTHER_VALUES | files)[n]}) for n, _ in layer}
        keys = {name: key(each) for name, each in changed.items()}
        assert len({key(layer), *keys.values(), None}) == len(keys) + 2
        other.write_bytes(other.read_bytes() + b"\0")
        assert all(key(changed[name]) != keys[name] for name in files.keys() & keys)


def test_every_setting_of_the_assumptions_is_in_the_cache_key(scenario, tmp_path, monkeypatch):
    scenario = scenario.changed(wind={"path": tmp_path / "wind.tif", "height_m": 80})
    others = {
        "turbine": replace(TURBINE, powers_mw=(0, 5, 6)),
        "shear": Shear(exponent=0.14),
        **{"weibull_k": 2.4, "cell_m": 1250, "min_shore_km": 12},
    }
    assert others.keys() == vars(SETTINGS).keys() - {"cases"}
    cases = [replace(SETTINGS, **{key: value}) for key, value in others.items()]
    unchanged, warm = read(scenario), [read(scenario, case) for case in cases]
    monkeypatch.setattr(cache, "load", lambda kind, key: None)
    assert warm == [read(scenario, case) for case in cases] and unchanged not in warm


def whole_run(scenario):
    found = run(scenario)
    maps = [variable.values.tobytes() for variable in found.dataset.data_vars.values()]
    lines = list(found.layers["export_routes"].geometry.to_wkb())
    return maps, lines, repr(found.summary), [table.to_csv() for table in found.tables.values()]


def other_values(folder, scenario):
    """A new key of a scenario fails the test below until it is given another value here."""
    write_vector(folder / "part.gpkg", [box(2, 2, 18, 18)], country=["DE"], name=["part"])
    write_vector(folder / "isle.gpkg", [box(30, -20, 50, 40), box(23, 0, 25, 16)])
    write_vector(folder / "quay.gpkg", [placed(shapely.Point(30, 25))], name=["Q"], iso=["DE"])
    options = option_keys(folder)
    return {
        **{"name": "other", "assumptions": "dea-2025", "years": 2040, "configurations": "onshore"},
        **{"price_year": 2024, "currency": "GBP=0.85", "countries": "NL"},
        "overrides": {"layout.cluster_mw": 600},
        "grid.crs": 25831,
        "grid.bounds": (3.3, 55.3, 3.5, 55.4),
        "grid.power_density_mw_km2": 4,
        "turbine.name": "iea-15mw",
        "turbine.hub_height_m": 170,
        "study_area": {"path": folder / "part.gpkg"},
        "land": {"path": folder / "isle.gpkg"},
        "landing_points": {"path": folder / "quay.gpkg"},
        "wind": {"path": folder / "wind.tif", "height_m": 90},
        "bathymetry": {"path": uniform(folder / "deep.tif", -40)},
        "exclusions": {"zone": scenario.exclusions["park"]},
        **{"keep_builtin_exclusions": True, "apply_exclusions": "none"},
        **{"limits.min_depth_m": 10, "limits.max_depth_m": 50},
        **{"limits.min_shore_km": 15, "limits.max_shore_km": 15},
        "limits.electricity_reserve_gw": 0.1,
        "routes.method": "straight",
        "routes.penalties": {"park": 9},
        "routes.land_at_home": True,
        "projects": {"path": folder / "part.gpkg"},
        **{key: options[key][key] for key in ("demands", "sizing", "maintenance", "uncertainty")},
        **{key: options[key][key] for key in ("reuse", "hub", "wakes", "landing_limits")},
    }


def test_after_a_change_of_any_key_the_cache_gives_a_fresh_result(scenario, tmp_path, monkeypatch):
    write_vector(tmp_path / "land.gpkg", [box(30, -20, 50, 40), box(24, 4, 26, 13)])
    ports = [placed(shapely.Point(30, north)) for north in (10, 35)]
    write_vector(tmp_path / "port.gpkg", ports, name=["Quay", "Kai"], iso=["NL", "DE"])
    scenario = scenario.changed(
        years=2030, configurations=["offshore", "hvdc"], overrides={"layout.cluster_mw": 900}
    )
    tables, others = ("grid", "turbine", "limits", "routes"), other_values(tmp_path, scenario)
    keys = {f"{table}.{key}" for table in tables for key, _ in getattr(scenario, table)}
    keys |= Scenario.model_fields.keys() - {*tables, "format_version"}
    assert others.keys() == keys - {"turbine.layer"}  # a sheet reaches the sea as its turbine

    def changed(key, value):
        table, _, inner = key.partition(".")
        value = {**dict(getattr(scenario, table)), inner: value} if inner else value
        return scenario.changed(**{table: value})

    cases = {key: changed(key, value) for key, value in others.items()}
    unchanged, warm = whole_run(scenario), {key: whole_run(case) for key, case in cases.items()}
    monkeypatch.setattr(cache, "load", lambda kind, key: None)
    assert [key for key, case in cases.items() if whole_run(case) != warm[key]] == []
    assert [key for key in cases if warm[key] == unchanged] == []


def test_a_whole_run_is_the_same_cached_and_on_any_number_of_workers(scenario, monkeypatch):
    def outcome(routes):
        return whole_run(scenario.changed(routes=routes, years=[2020, 2030]))

    choices = [{}, {"penalties": {"park": 9}}, {"method": "straight"}]
    monkeypatch.setenv("NORTHSEA_P2H_WORKERS", "3")
    first, again = ([outcome(routes) for routes in choices] for _ in range(2))
    monkeypatch.setenv("NORTHSEA_P2H_WORKERS", "1")
    monkeypatch.setattr(cache, "load", lambda kind, key: None)
    assert first == again == [outcome(routes) for routes in choices]
