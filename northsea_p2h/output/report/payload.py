"""The data behind the report's map and curves."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import shapely

from northsea_p2h.analysis.curves import units_of
from northsea_p2h.common.units import HHV_KWH_PER_KG, Floats
from northsea_p2h.data.countries import country_name
from northsea_p2h.economics.bill import COST_DECIMALS, product_of
from northsea_p2h.output import colours, legends, places, quotes
from northsea_p2h.output.headline import import_band, opening_configuration
from northsea_p2h.output.rasters import OutputMap
from northsea_p2h.output.report import packing
from northsea_p2h.output.wording import unit_label
from northsea_p2h.sea.grid import Grid
from northsea_p2h.study.cases import COMPONENT
from northsea_p2h.study.dataset import grid_of
from northsea_p2h.study.run_data import RunData

MOST_BYTES = 10_300_000
"""Leaves room under 15 MB for the figures, the text and the scripts."""
_BREAKDOWN_SHARE = 0.35
_CORE_WEIGHT = 3
"""Where bytes are short, a map of costs or inputs gets so many times an option's share."""
_LEVELS_BYTES, _LEAST_MAP_BYTES = 1500, 2500
_BAND_POINTS, _LATTICE_POINTS = 300, 41
_FACTS = (
    *("lon", "lat", "capacity_gw", "turbines", "depth_m"),
    *("wind_speed_m_s", "capacity_factor", "distance_km"),
)


def page_data(run: RunData, maps: Sequence[OutputMap]) -> dict[str, Any]:
    grid = grid_of(run.dataset)
    limited = run.summary.get("wakes", {}).get("landing_limits")
    data = {
        "grid": {"rows": grid.rows, "columns": grid.columns, "cell_m": grid.cell_m},
        "years": run.years,
        "stamps": {year: quotes.stamps(run, year) for year in run.years},
        "wakes": quotes.wake_model(run) != "flat",
        "whole_curve": f"All clusters {'within the landing limits' if limited else 'together'}",
        "configurations": _configurations(run),
        "opening": opening_configuration(run),
        "ramps": {kind: colours.ramp(kind, 256) for kind in ("sequential", "diverging")},
        "colours": {"land": colours.LAND, "coast": colours.COAST, "sea": colours.SEA},
        "kwh_per_kg": HHV_KWH_PER_KG,
        "imports": import_band(run),
        "features": packing.pack_json(_features(run)),
        "cases": _cases(run),
    }
    return data | _maps(run, maps, MOST_BYTES - len(json.dumps(data)))


def _configurations(run: RunData) -> list[dict[str, Any]]:
    units, colour_of = units_of(run), colours.configuration_colours(run.configurations)
    return [
        {
            "name": name,
            "title": title,
            "colour": colour_of[name],
            "unit": unit_label(units[name]),
            "unit_code": units[name],
            "product": product_of(units[name]),
            "decimals": COST_DECIMALS[product_of(units[name])],
        }
        for name, title in legends.configuration_titles(run).items()
    ]


def _features(run: RunData) -> dict[str, Any]:
    """Lists of clusters are in the order of `cluster_id`."""
    grid, layers, facts = grid_of(run.dataset), run.layers, places.cluster_places(run)
    clusters, routes, platforms = (
        layers[name].sort_values("cluster_id").geometry.values
        for name in ("clusters", "export_routes", "platforms")
    )
    land, borders = (
        packing.simplified(layers[name].geometry, grid.cell_m / 5, 40_000)
        for name in ("land", "borders")
    )
    landings, projects = layers["landing_points"], layers.get("projects")
    built = {year: run.built_clusters(year) for year in run.years}
    zones = (
        []
        if projects is None
        else packing.in_cells(projects.geometry.simplify(grid.cell_m / 10), grid, 1)
    )
    return {
        "land": packing.in_cells(land, grid, 1),
        "borders": packing.in_cells(borders, grid, 1),
        "outlines": packing.in_cells(shapely.simplify(clusters, 0), grid, 0),
        "routes": packing.in_cells(routes, grid, 1),
        "centres": _points(platforms, grid),
        "landings": packing.in_cells(landings.geometry, grid, 1),
        "landing_names": landings["name"].astype(str).tolist(),
        "landing": facts["landing_id"].tolist(),
        "country": facts["country"].tolist(),
        "country_names": {code: country_name(code) for code in run.summary["countries"]},
        "built": {y: np.flatnonzero(ids).tolist() for y, ids in built.items() if ids is not None},
        "projects": [
            {"name": str(layers["projects"]["name"].iloc[i]), "rings": rings}
            for i, rings in enumerate(zones)
        ],
        "places": _places(run, grid),
        "lattice": _lattice(grid),
        **{name: facts[name].astype(float).round(4).tolist() for name in _FACTS},
    }


def _points(points: Any, grid: Grid) -> list[list[float]]:
    return [paths[0][0] for paths in packing.in_cells(points, grid, 1)]


def _places(run: RunData, grid: Grid) -> list[dict[str, Any]]:
    """Names for the map and its search. Where they would overlap, the first is drawn."""
    known, borders = places.place_names(grid), run.layers["borders"]
    named = [("country", borders["country"].map(country_name), borders.representative_point())]
    for kind, layer in (("project", "projects"), ("landing", "landing_points")):
        if (features := run.layers.get(layer)) is not None:
            named.append((kind, features["name"], features.representative_point()))
    for kind in ("town", "sea"):
        rows = known[known["kind"] == kind]
        named.append((kind, rows["name"], shapely.points(rows[["x_m", "y_m"]].to_numpy(float))))
    return [
        {"name": str(name), "kind": kind, "at": _points([point], grid)[0]}
        for kind, names, points in named
        for name, point in zip(names, points, strict=True)
        if not point.is_empty
    ]


def _lattice(grid: Grid) -> dict[str, Any]:
    """Degrees over the grid and around it, with the corners in the map's coordinates."""
    margin = max(grid.rows, grid.columns) // 2
    corners = np.array([[-margin, -grid.rows - margin], [grid.columns + margin, margin]])
    corners_m = corners * grid.cell_m + (grid.west_m, grid.north_m)
    degrees = places.lattice(grid, corners_m, _LATTICE_POINTS)
    lon, lat = (np.nan_to_num(d, posinf=0, neginf=0).ravel().round(5).tolist() for d in degrees)
    sides = zip(("west", "south", "east", "north"), corners.ravel().tolist(), strict=True)
    return {"count": _LATTICE_POINTS, "lon": lon, "lat": lat, **dict(sides)}


def _cases(run: RunData) -> list[dict[str, Any]]:
    """Each configuration and year that can be built: its curve, and its costs by cluster."""
    keys, cases = ["configuration", "year"], []
    curves = dict(list(run.supply_curves.groupby(keys, sort=False)))
    for (name, year), rows in run.costs.groupby(keys, sort=False):
        curve = curves.get((name, year), rows[:0])
        used = [part for part in rows if part.startswith(COMPONENT) and rows[part].any()]
        sites = rows.set_index("cluster_id").reindex(range(len(run.clusters)))
        cases.append(
            {
                "configuration": name,
                "year": int(year),
                "ids": packing.pack_floats(curve["cluster_id"].to_numpy()),
                "cost": packing.pack_floats(curve["cost"].to_numpy()),
                "energy": packing.pack_floats(curve["energy_twh"].to_numpy()),
                "site_cost": packing.pack_floats(sites["cost"].to_numpy()),
                "site_twh": packing.pack_floats(sites["energy_twh"].to_numpy(), coarse=True),
                "components": [legends.heading(part.removeprefix(COMPONENT)) for part in used],
                "breakdown": packing.pack_floats(sites[used].fillna(0).to_numpy().T, coarse=True),
                "band": _band(run.tables, name, year),
            }
        )
    # With many thousands of clusters the breakdowns alone would fill the file.
    room = _BREAKDOWN_SHARE * MOST_BYTES
    for case in sorted(cases, key=lambda case: -case["year"]):
        room -= len(case["breakdown"])
        if room < 0:
            case["breakdown"] = None
    return cases


def _band(tables: Mapping[str, pd.DataFrame], name: str, year: int) -> list[list[float]]:
    """Rows of cumulative TWh, P10 and P90."""
    if (table := tables.get("uncertainty_supply_curves")) is None:
        return []
    rows = table[(table["configuration"] == name) & (table["year"] == year)]
    band = rows[["cumulative_twh", "p10", "p90"]].dropna().sort_values("cumulative_twh")
    kept = np.linspace(0, len(band) - 1, min(len(band), _BAND_POINTS)).round().astype(int)
    return list(band.iloc[kept].round(4).to_numpy().tolist())


def _maps(run: RunData, written: Sequence[OutputMap], most_bytes: int) -> dict[str, Any]:
    maps = [raster for raster in written if raster.group != "layout"]
    packed = _packed(maps, run.dataset["country"].values >= 0, most_bytes)
    masks = [raster for raster in maps if raster.group == "exclusions"]
    colour_of = colours.class_colours(raster.name for raster in masks)
    shown = [raster for raster in maps if raster.group != "exclusions"]
    shown.sort(key=lambda raster: {"costs": 0, "cheapest": 1}.get(raster.group, 2))
    scales = (legends.scales(shown, by_year=by_year) for by_year in (False, True))
    themes: dict[str, dict[str, Any]] = {}
    for raster, all_years, one_year in zip(shown, *scales, strict=True):
        # The configuration decides whether the cost map is of hydrogen or of electricity.
        is_cost, attrs = raster.group == "costs", raster.data.attrs
        title = "Levelized cost" if is_cost else attrs["long_name"]
        group = "Costs" if raster.group == "cheapest" else legends.heading(raster.group)
        name = "cost" if is_cost else raster.variable
        theme: dict[str, Any] = {"name": name, "group": group, "title": title, "maps": []}
        themes.setdefault(name, theme)["maps"].append(
            {
                "configuration": raster.configuration,
                "year": raster.year,
                "file": f"{raster.name}.tif",
                "title": attrs["long_name"],
                "unit": unit_label(attrs["units"]),
                "all_years": asdict(all_years),
                "one_year": asdict(one_year),
                "classes": legends.classes(raster),
                **packed[raster.name],
            }
        )
    return {
        "themes": list(themes.values()),
        "exclusions": [
            {
                "name": r.variable,
                "title": legends.heading(r.variable),
                "colour": colour_of[r.name],
                **packed[r.name],
            }
            for r in masks
        ],
    }


def _packed(maps: Sequence[OutputMap], inside: np.ndarray, most_bytes: int) -> dict[str, Any]:
    """Each map gets a share of the bytes that are left, and is thinned until it fits."""
    weights = [_CORE_WEIGHT if raster.group in legends.CORE_GROUPS else 1 for raster in maps]
    packed, steps = {}, dict.fromkeys((raster.variable for raster in maps), 1)
    for i, raster in enumerate(maps):
        allowed = max(most_bytes * weights[i] // sum(weights[i:]) - _LEVELS_BYTES, _LEAST_MAP_BYTES)
        image = packing.pack_map(_values(raster, inside), allowed, steps[raster.variable])
        packed[raster.name], steps[raster.variable] = image, image["step"]
        most_bytes -= len(image["codes"]) + _LEVELS_BYTES
    return packed


def _values(raster: OutputMap, inside: np.ndarray) -> Floats:
    values = raster.data.values
    if values.dtype.kind == "f":
        return values
    return np.where(inside & (values >= 0), values.astype(np.float32), np.nan)
