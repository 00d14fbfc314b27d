"""The projects' file: an outline, a name and a capacity for each."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.data.gis import geometries
from northsea_p2h.data.gis.attributes import field, mw_per_unit, numbers, optional_field
from northsea_p2h.data.gis.placement import DEGREES, Misplaced
from northsea_p2h.data.gis.vectors import read_vector
from northsea_p2h.scenario.projects import Projects
from northsea_p2h.sea.sea import Sea

_NAME_FIELDS = ("name", "project", "project_name", "site_name", "zone", "naam", "navn")
_CAPACITY_FIELDS = ("capacity_mw", "power_mw", "mw")
_EQUAL_AREA = "EPSG:6933"
_NEAR_DEG = 6
"""Farther from the map than any wake reaches."""
_LARGEST_MW = 1e6


@dataclass(frozen=True)
class ProjectPolygon:
    name: str
    lon: float
    lat: float
    area_km2: float
    capacity_mw: float
    is_stated: bool
    """False where the capacity is the area times the set's density."""
    shape: shapely.Geometry | None
    """In the grid's CRS. None if it lies far from the map, or has no area."""


def read_projects(
    layer: Projects, sea: Sea, density_mw_km2: float, notes: Notes
) -> list[ProjectPolygon]:
    """Every feature that passes the layer's filters, wherever it lies."""
    features = read_vector(layer, DEGREES, notes, closed_lines="areas")
    polygons = gpd.GeoSeries([_polygons(shape) for shape in features.geometry], crs=DEGREES)
    if polygons.is_empty.all():
        raise InputError(
            f"{layer.path}: holds no polygon. Give each project's outline, or price a point with "
            "`site --lon --lat`."
        )
    drawn = gpd.GeoDataFrame(geometry=polygons[~polygons.is_empty])
    near = drawn.loc[geometries.inside(drawn, sea.grid.window_deg(_NEAR_DEG)).index]
    if near.empty:
        raise Misplaced(layer.path, features.crs, tuple(features.total_bounds))
    shapes = geometries.projected(near, sea.grid.crs).geometry
    area_km2 = np.array(polygons.to_crs(_EQUAL_AREA).area / 1e6)
    area_km2[shapes.index] = shapes.area / 1e6  # as the grid's cells are measured
    names = _names(features, layer, notes)
    stated_mw = _stated_mw(features, layer, names, notes)
    capacity_mw = np.where(stated_mw > 0, stated_mw, area_km2 * density_mw_km2)
    if unstated := np.count_nonzero(~(stated_mw > 0)):
        notes.remark(f"{unstated:,} state no capacity, and get {density_mw_km2:g} MW/km².")
    points = features.representative_point()
    columns = names, points.x, points.y, area_km2, capacity_mw, stated_mw > 0
    outlines = [shapes.get(i) for i in range(len(features))]
    return [ProjectPolygon(*row) for row in zip(*columns, outlines, strict=True)]


def _polygons(shape: shapely.Geometry) -> shapely.Geometry:
    parts = geometries.single_parts(np.array([shape]))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def _names(features: gpd.GeoDataFrame, layer: Projects, notes: Notes) -> list[str]:
    if layer.name_field:
        column: str | None = field(features, layer.name_field, layer.path)
    elif (column := optional_field(features, *_NAME_FIELDS)) is None:
        notes.remark("No name_field: the projects are numbered.")
    given = features[column].astype("string").fillna("") if column else [""] * len(features)
    return [name.strip() or f"Project {i}" for i, name in enumerate(given, 1)]


def _stated_mw(
    features: gpd.GeoDataFrame, layer: Projects, names: list[str], notes: Notes
) -> Floats:
    """NaN or 0 where the file states none."""
    if layer.capacity_field:
        column: str | None = field(features, layer.capacity_field, layer.path)
    elif column := optional_field(features, *_CAPACITY_FIELDS):
        notes.remark(f"Capacities taken from '{column}'.")
    if column is None:
        words = ("capacit", "power", "mw", "gw")
        if likely := [name for name in features if any(w in str(name).lower() for w in words)]:
            notes.warn(
                f"Every project gets the set's density. If {listing(likely)} holds their MW, name "
                "it as capacity_field under [projects]."
            )
        return np.zeros(len(features))
    stated_mw = numbers(features, column, layer.path) * mw_per_unit(column)
    for i in np.flatnonzero((stated_mw < 0) | (stated_mw > _LARGEST_MW)):
        raise InputError(
            f"{layer.path}: '{names[i]}' has {stated_mw[i]:,g} MW in '{column}'. Give its capacity "
            "in MW, or leave it empty for the set's density."
        )
    return stated_mw
