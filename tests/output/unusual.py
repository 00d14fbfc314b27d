"""Runs unlike the default one, for the report and the QGIS project. Their data is made up."""

from dataclasses import replace
from functools import cache

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from rasterio.transform import from_origin

from northsea_p2h import Scenario, run
from northsea_p2h.study.option_results import map_variable

MARKUP = '</script><script>window.hacked=1</script><img src=x> & "Ærø" <!--'


@cache
def southern_sea(parent):
    """South of the equator, in UTM, with markup in its names, no exclusions and no `hvdc`.

    The water deepens from 20 m in the west to 120 m in the east, so islands fit only a part.
    """
    folder = parent / "southern"
    folder.mkdir()
    profile = {"driver": "GTiff", "width": 40, "height": 40, "count": 1, "dtype": "float32"}
    place = {"crs": "EPSG:4326", "transform": from_origin(146.9, -38.4, 0.05, 0.05)}
    for name, ends in {"depth": (20, 120), "wind": (9, 10)}.items():
        with rasterio.open(folder / f"{name}.tif", "w", **profile, **place) as image:
            image.write(np.tile(np.linspace(*ends, 40, dtype="float32"), (40, 1)), 1)
    shapes = {
        "area": shapely.box(147, -39.6, 148.6, -39),
        "land": shapely.box(146.5, -38.95, 149, -38.5),
        "landings": shapely.Point(147.5, -38.96),
    }
    for name, shape in shapes.items():
        fields = {"name": [MARKUP], "country": [MARKUP]}
        gpd.GeoDataFrame(fields, geometry=[shape], crs=4326).to_file(folder / f"{name}.gpkg")
    scenario = Scenario(
        name=MARKUP,
        assumptions="dea-2025",
        years=[2030],
        configurations=["offshore", "island"],
        grid={"crs": "EPSG:32755"},
        study_area={"path": folder / "area.gpkg", "credit": MARKUP},
        land={"path": folder / "land.gpkg"},
        landing_points={"path": folder / "landings.gpkg"},
        wind={"path": folder / "wind.tif", "height_m": 100},
        bathymetry={"path": folder / "depth.tif", "positive": "down"},
        apply_exclusions="none",
    )
    return run(scenario)


@cache
def planned_sea(parent):
    """Today's costs in pounds, with wakes, a build-out, both foundations and three projects.

    Returns the results and their folder, which holds a report.
    """
    folder = parent / "planned"
    folder.mkdir()
    places = {"Deep": (5.0, 56.9), MARKUP: (6.0, 56.3), "Off the map": (1.0, 54.0)}
    shapes = [shapely.box(lon, lat, lon + 0.2, lat + 0.1) for lon, lat in places.values()]
    gpd.GeoDataFrame({"name": list(places)}, geometry=shapes, crs=4326).to_file(folder / "p.gpkg")
    scenario = Scenario(
        assumptions="north-sea-2026",
        currency="GBP=0.85",
        years=[2030, 2050],
        configurations=["onshore", "offshore", "cheapest"],
        grid={"bounds": (4.8, 56.1, 6.6, 57.2)},
    )
    out = folder / "out"
    return run(scenario, out, projects=folder / "p.gpkg", built_gw=40), out


def undated(results):
    """The same results as if of another set than fernandes-2020, which meets no imports."""
    renamed = {**results.provenance["assumptions"], "name": "made-up", "source": "none"}
    return replace(results, provenance={**results.provenance, "assumptions": renamed})


def with_options(results):
    """The results with maps, layers, tables and sentences such as options add."""
    dataset, year = results.dataset.copy(), results.years[-1]
    change = (dataset["lcoh"].sel(configuration="onshore", year=year) - 1.3).values[None, None]
    labels = {"configurations": ["onshore"], "years": [year]}
    saving = map_variable(change, "Saving", "EUR/kg", scale="diverging", **labels)
    dataset["saving"] = saving.assign_attrs(group="made_up")
    dataset["saving"].encoding["grid_mapping"] = "crs"
    curve = results.supply_curves.query("configuration == 'in_turbine' and year == @year")
    band = curve[["configuration", "year", "cumulative_twh"]].assign(
        p10=0.9 * curve["cost"], p50=curve["cost"], p90=1.2 * curve["cost"]
    )
    drivers = pd.DataFrame(
        {"input": ["finance.wacc"], "share_of_variance": [0.62], "rank_correlation": [-0.78]}
    ).assign(configuration="in_turbine", year=year)
    pipes, wells = (results.layers[name].head(3) for name in ("export_routes", "platforms"))
    added = {"old_pipes": pipes, "no_wells": wells.head(0), "mixed": pd.concat([pipes, wells])}
    return replace(
        undated(results),
        dataset=dataset,
        layers={**results.layers, **added},
        tables={"uncertainty_supply_curves": band, "uncertainty_drivers": drivers},
        summary={
            **results.summary,
            "imports": {"low_eur_per_kg": 40.0, "high_eur_per_kg": 90.0, "source": "made up"},
            "findings": ["in_turbine, 2050: a made-up finding of 2 EUR/kg."],
            "warnings": [f"A warning about {MARKUP}."],
        },
    )
