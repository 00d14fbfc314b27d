"""Reading the existing and planned farms whose wakes reach the study area."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.data.gis.attributes import field, mw_per_unit, numbers, optional_field
from northsea_p2h.data.gis.placement import Misplaced
from northsea_p2h.data.gis.vectors import is_vector, read_vector
from northsea_p2h.scenario import Scenario
from northsea_p2h.scenario.wakes import Farms
from northsea_p2h.sea.faults import REGION_DEG, reading
from northsea_p2h.sea.grid import Grid
from northsea_p2h.sea.sea import Sea, with_builtin_layers

_BUILTIN_FILE = "wind_farms.gpkg"
_KM_PER_DEGREE = 45
"""Of longitude, as far north as seas stay open."""
_PLAUSIBLE_MW_KM2 = (0.1, 50)


def read_other_farms(
    scenario: Scenario, sea: Sea, reach_km: float, notes: Notes
) -> gpd.GeoDataFrame | None:
    """`name`, `capacity_mw`, and `exclusion`: the one that a built-in farm comes and goes with."""
    found, grid = [], sea.grid
    if scenario.wakes and scenario.wakes.farms is not None:
        for layer in scenario.wakes.farms:
            with reading("wakes.farms", layer, notes, grid.window_deg(REGION_DEG)) as about:
                farms = _read(layer, grid, reach_km, about)
                about.facts["range"] = f"{farms['capacity_mw'].sum() / 1000:,.1f} GW"
                if farms.empty:
                    about.warn(f"{layer.path.name} has no farm within {reach_km:g} km.")
                found.append(farms.assign(exclusion=""))
    else:
        for name, layers in (with_builtin_layers(scenario).exclusions or {}).items():
            for one in layers if name in sea.excluded else ():
                if is_builtin(one) and one.path.name == _BUILTIN_FILE:
                    filters = one.model_dump(include={"path", "where", "where_not"})
                    layer = Farms(**filters, capacity_field="capacity_mw")
                    try:
                        found.append(_read(layer, grid, reach_km, Notes()).assign(exclusion=name))
                    except Misplaced:  # another sea
                        continue
    found = [farms for farms in found if not farms.empty]
    return pd.concat(found, ignore_index=True) if found else None


def _read(layer: Farms, grid: Grid, reach_km: float, notes: Notes) -> gpd.GeoDataFrame:
    if not is_vector(layer):
        raise InputError(f"{layer.path}: is no vector layer. Give the farms as polygons.")
    window_deg = grid.window_deg(1 + reach_km / _KM_PER_DEGREE)
    features = read_vector(layer, grid.crs, notes, window_deg, closed_lines="areas")
    column = optional_field(features, "name")
    column = field(features, layer.name_field, layer.path) if layer.name_field else column
    names = features[column].fillna("").astype(str) if column else pd.Series("", features.index)
    names = names.mask(names == "", "farm " + (features.index.to_series() + 1).astype(str))
    capacity_mw = _capacity_mw(layer, features, names, notes)
    near = features.distance(shapely.box(*grid.bounds_m)).to_numpy() <= 1000 * reach_km
    if (empty := near & ~(capacity_mw > 0)).any():
        notes.warn(
            f"{empty.sum():,} of {near.sum():,} farms have no capacity, and are left out: "
            f"{listing(names[empty], 5)}. Give density_mw_km2 for them, or drop them with `where`."
        )
    farms = gpd.GeoDataFrame(
        {"name": names, "capacity_mw": capacity_mw}, geometry=features.geometry
    )
    return farms[near & ~empty]


def _capacity_mw(
    layer: Farms, features: gpd.GeoDataFrame, names: pd.Series, notes: Notes
) -> Floats:
    area_km2, stated_mw = features.area.to_numpy() / 1e6, np.full(len(features), np.nan)
    if layer.capacity_field is not None:
        column = field(features, layer.capacity_field, layer.path)
        stated_mw = numbers(features, column, layer.path)
        stated_mw = np.where(stated_mw == layer.nodata, np.nan, stated_mw) * mw_per_unit(column)
        if (wrong := (stated_mw < 0) | np.isinf(stated_mw)).any():
            raise InputError(
                f"{layer.path}: {column} is {stated_mw[wrong][0]:g} for {names[wrong].iloc[0]}. A "
                "capacity is 0 MW or more. Correct it, or name the value as `nodata`."
            )
        if (known := (stated_mw > 0) & (area_km2 > 0)).any():
            density = np.median(stated_mw[known] / area_km2[known])
            low, high = _PLAUSIBLE_MW_KM2
            if not low <= density <= high:
                notes.warn(
                    f"{column} gives {density:,.3g} MW/km² in the median farm, where 2 to 20 is "
                    "usual. Check that it is in MW, and not in kW or GW."
                )
    capacity_mw = np.where(stated_mw > 0, stated_mw, (layer.density_mw_km2 or 0) * area_km2)
    if not (capacity_mw > 0).any():
        raise InputError(
            f"{layer.path}: no farm has a capacity. Give a capacity_field that holds MW, or "
            "polygons and density_mw_km2."
        )
    return capacity_mw
