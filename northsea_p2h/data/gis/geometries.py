"""Repairs to geometries, and cuts to a window."""

import geopandas as gpd
import numpy as np
import shapely

from northsea_p2h.common.notes import Notes
from northsea_p2h.data.gis.placement import Bounds, bounds_in

_KINDS = ("points", "lines", "polygons")


def repaired(features: gpd.GeoDataFrame, notes: Notes) -> gpd.GeoDataFrame:
    """Flat, valid and not empty. Each kind of repair is counted."""
    geometries = features.geometry.to_numpy()
    if raised := shapely.has_z(geometries).sum():
        notes.remark(f"{raised:,} 3-D geometries flattened.")
    geometries = shapely.force_2d(geometries)
    if features.crs.is_geographic:
        geometries = _joined_at_seam(geometries, notes)
    broken = ~shapely.is_valid(geometries)
    geometries = _valid(geometries)
    void = shapely.is_missing(geometries) | shapely.is_empty(geometries)
    if void.any():
        notes.remark(f"{void.sum():,} empty or null geometries left out.")
    if mended := (broken & ~void).sum():
        notes.remark(f"{mended:,} invalid geometries repaired.")
    counts = np.bincount(shapely.get_dimensions(single_parts(geometries[~void])), minlength=3)
    if np.count_nonzero(counts) > 1:
        mixed = (f"{count:,} {kind}" for count, kind in zip(counts, _KINDS, strict=True) if count)
        notes.remark(f"Mixed geometries: {', '.join(mixed)}.")
    return features.set_geometry(geometries, crs=features.crs)[~void]


def single_parts(geometries: np.ndarray) -> np.ndarray:
    """Points, lines and polygons, out of collections of any depth."""
    while (shapely.get_type_id(geometries) >= shapely.GeometryType.MULTIPOINT).any():
        geometries = shapely.get_parts(geometries)
    return geometries[~shapely.is_empty(geometries)]


def inside(features: gpd.GeoDataFrame, window_deg: Bounds) -> gpd.GeoDataFrame:
    """Cut to a box that holds the window, which keeps far places out of a local projection."""
    bounds = bounds_in(window_deg, features.crs)
    if not np.isfinite(bounds).all():  # the window lies beyond the projection's reach
        return features
    box = shapely.box(*bounds)
    if features.crs.is_geographic:
        west, south, east, north = bounds
        east += 360 * (east < west)
        turns = np.array([-360, 0, 360])
        box = shapely.union_all(shapely.box(west + turns, south, east + turns, north))
    features = features[features.intersects(box)].copy()
    across = ~features.within(box)
    features.loc[across, "geometry"] = features[across].intersection(box)
    return features


def projected(features: gpd.GeoDataFrame, crs: object) -> gpd.GeoDataFrame:
    # An edge that is straight in one CRS is curved in another.
    step = 0.05 if features.crs.is_geographic else 5000
    features = features.set_geometry(features.geometry.segmentize(step)).to_crs(crs)
    if not np.isfinite(features.total_bounds).all():
        return features  # a repair would drop the corners that have no place, and hide it
    return features.set_geometry(_valid(features.geometry.to_numpy()), crs=features.crs)


def _valid(geometries: np.ndarray) -> np.ndarray:
    broken = ~shapely.is_valid(geometries)
    geometries = geometries.copy()
    geometries[broken] = shapely.make_valid(geometries[broken], method="structure")
    return geometries


def _joined_at_seam(geometries: np.ndarray, notes: Notes) -> np.ndarray:
    """A shape from 359° to 1°, or from 179° to −179°, doesn't go round the globe."""
    west, _, east, _ = shapely.bounds(geometries).T
    for position in np.flatnonzero((east - west > 300) & (east - west < 360)):
        points = shapely.get_coordinates(geometries[position])
        points[:, 0] = (points[:, 0] + 90) % 360 - 90
        if np.ptp(points[:, 0]) < 60:
            geometries[position] = shapely.set_coordinates(geometries[position], points)
            notes.remark("Shapes across the seam of the longitudes are joined.")
    return geometries
