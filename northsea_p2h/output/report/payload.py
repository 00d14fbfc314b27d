"""The data behind the report's map and curves."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import shapely

from northsea_p2h.common.units import HHV_KWH_PER_KG, Floats
from northsea_p2h.economics.bill import PRODUCTS
from northsea_p2h.output import colours, legends
from northsea_p2h.output.colours import configuration_colours
from northsea_p2h.output.geotiff import written_rasters
from northsea_p2h.output.rasters import OutputMap, unit_label
from northsea_p2h.output.report import packing
from northsea_p2h.output.report.findings import headline_configuration
from northsea_p2h.output.report.words import DECIMALS
from northsea_p2h.study.cases import COMPONENT
from northsea_p2h.study.dataset import grid_of
from northsea_p2h.study.run_data import RunData

MOST_BYTES = 13_500_000
"""Leaves room under 15 MB for the text and the scripts."""
_BREAKDOWN_SHARE = 0.35
_CORE_WEIGHT = 3
"""Where bytes are short, a map of costs or inputs gets so many times an option's share."""
_LEVELS_BYTES, _LEAST_MAP_BYTES = 1500, 2500
_BAND_POINTS = 300
_FACTS = ("capacity_gw", "turbines", "depth_m", "wind_speed_m_s", "capacity_factor", "distance_km")


def page_data(run: RunData) -> dict[str, Any]:
    grid, imports = grid_of(run.dataset), run.summary.get("imports")
    data = {
        "grid": {"rows": grid.rows, "columns": grid.columns, "cell_m": grid.cell_m},
        "years": run.years,
        "configurations": _configurations(run),
        "opening": headline_configuration(run),
        "ramps": {kind: colours.ramp(kind, 256) for kind in ("sequential", "diverging")},
        "colours": {"land": colours.LAND, "coast": colours.COAST, "sea": colours.SEA},
        "kwh_per_kg": HHV_KWH_PER_KG,
        "imports": imports and [imports["low_eur_per_kg"], imports["high_eur_per_kg"]],
        "features": packing.pack_json(_features(run)),
        "cases": _cases(run),
    }
    return data | _maps(run, MOST_BYTES - len(json.dumps(data)))


def _configurations(run: RunData) -> list[dict[str, Any]]:
    units = {case["configuration"]: case["unit"] for case in run.summary["results"]}
    colour_of = configuration_colours(run.configurations)
    return [
        {
            "name": name,
            "title": title,
            "colour": colour_of[name],
            "unit": unit_label(units[name]),
            "product": PRODUCTS[units[name]],
            "decimals": DECIMALS[PRODUCTS[units[name]]],
        }
        for name, title in legends.configuration_titles(run).items()
    ]


def _features(run: RunData) -> dict[str, Any]:
    """Lists of clusters are in the order of `cluster_id`."""
    grid, layers = grid_of(run.dataset), run.layers
    clusters, routes = (layers[n].sort_values("cluster_id") for n in ("clusters", "export_routes"))
    land, borders = (
        packing.simplified(layers[name].geometry, grid.cell_m / 5, 40_000)
        for name in ("land", "borders")
    )
    landings = layers["landing_points"]
    return {
        "land": packing.in_cells(land, grid, 1),
        "borders": packing.in_cells(borders, grid, 1),
        "outlines": packing.in_cells(shapely.simplify(clusters.geometry.values, 0), grid, 0),
        "routes": packing.in_cells(routes.geometry, grid, 1),
        "landings": packing.in_cells(landings.geometry, grid, 1),
        "landing_names": landings["name"].astype(str).tolist(),
        "landing": clusters["landing_id"].tolist(),
        "country": clusters["country"].map(legends.country_name).tolist(),
        **{name: clusters[name].astype(float).round(4).tolist() for name in _FACTS},
    }


def _cases(run: RunData) -> list[dict[str, Any]]:
    """The supply curve of each configuration and year that can be built, with its breakdowns."""
    keys = ["configuration", "year", "cluster_id"]
    parts = run.costs.set_index(keys).filter(regex=f"^{COMPONENT}")
    curves = run.supply_curves.join(parts, on=keys)
    cases = []
    for (name, year), rows in curves.groupby(keys[:2], sort=False):
        used = [part for part in parts if rows[part].any()]
        cases.append(
            {
                "configuration": name,
                "year": int(year),
                "ids": packing.pack_floats(rows["cluster_id"].to_numpy()),
                "cost": packing.pack_floats(rows["cost"].to_numpy()),
                "energy": packing.pack_floats(rows["energy_twh"].to_numpy()),
                "components": [legends.heading(part.removeprefix(COMPONENT)) for part in used],
                "breakdown": packing.pack_floats(rows[used].to_numpy().T, coarse=True),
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


def _maps(run: RunData, most_bytes: int) -> dict[str, Any]:
    maps = [raster for raster in written_rasters(run.dataset) if raster.group != "layout"]
    packed = _packed(maps, run.dataset["country"].values >= 0, most_bytes)
    masks = [raster for raster in maps if raster.group == "exclusions"]
    colour_of = colours.class_colours(raster.name for raster in masks)
    shown = [raster for raster in maps if raster.group != "exclusions"]
    shown.sort(key=lambda raster: raster.group != "costs")
    scales = (legends.scales(shown, by_year=by_year) for by_year in (False, True))
    themes: dict[tuple[str, str], dict[str, Any]] = {}
    for raster, all_years, one_year in zip(shown, *scales, strict=True):
        # The configuration decides whether the cost map is of hydrogen or of electricity.
        is_cost, attrs = raster.group == "costs", raster.data.attrs
        title = "Levelized cost" if is_cost else attrs["long_name"]
        theme: dict[str, Any] = {"group": legends.heading(raster.group), "title": title, "maps": []}
        themes.setdefault((raster.group, "" if is_cost else raster.variable), theme)["maps"].append(
            {
                "configuration": raster.configuration,
                "year": raster.year,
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
            {"title": legends.heading(r.variable), "colour": colour_of[r.name], **packed[r.name]}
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
