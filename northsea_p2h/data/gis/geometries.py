"""Repairs to geometries, and cuts to a window."""

from functools import reduce

import geopandas as gpd
import numpy as np
import shapely

from northsea_p2h.common.notes import Notes
from northsea_p2h.data.gis.placement import Bounds, bounds_in

_KINDS = ("points", "lines", "polygons")
_SMALLEST_ZONE_KM2 = 2
_DRAWN = 30
"""So few lines were drawn for this study."""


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


def enclosed(features: gpd.GeoDataFrame, meaning: str | None, notes: Notes) -> gpd.GeoDataFrame:
    """Closed lines as the areas that they bound, if `meaning` says so or all lines are closed."""
    shapes = features.geometry.to_numpy().copy()
    lines = np.flatnonzero(shapely.get_dimensions(shapes) == 1)
    if meaning == "lines" or not lines.size:
        return features
    # One degree is about 100 km.
    least_area = _SMALLEST_ZONE_KM2 * (1e-4 if features.crs.is_geographic else 1e6)
    areas = np.array([_within(line) for line in shapes[lines]])
    closed = ~shapely.is_missing(areas)
    if meaning == "areas" or closed.all():
        shapes[lines[closed]] = areas[closed]
        pieces = lines[~closed]
        # CAD draws one boundary as many segments. The first of them takes the area.
        for area in shapely.get_parts(shapely.polygonize(shapes[pieces])):
            first = pieces[shapely.covers(area, shapes[pieces]).argmax()]
            shapes[first] = shapely.union(shapes[first], area)
        if meaning is None:
            notes.warn(
                f"Closed lines ({closed.sum():,}) are taken as the areas that they enclose. "
                'Confirm it with closed_lines = "areas", or keep them as "lines".'
            )
        return features.set_geometry(shapes, crs=features.crs)
    rings = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(_lines(shapes[lines]))))
    if shapely.is_closed(rings).all():  # one boundary in many segments
        areas = np.array([_within(ring) for ring in rings])
    large = shapely.area(areas) > least_area
    # A network of cables or pipes has a loop here and there.
    if large.any() and (areas.size <= _DRAWN or large.mean() > 0.2):
        notes.warn(
            f"Closed lines ({large.sum():,}) count as lines, not as the areas that they enclose. "
            'Say which they are: closed_lines = "areas" or "lines".'
        )
    return features


def _lines(shapes: np.ndarray) -> np.ndarray:
    parts = single_parts(shapes)
    return parts[shapely.get_dimensions(parts) == 1]


def _within(line: shapely.Geometry) -> shapely.Geometry | None:
    """The area inside a line whose every part ends where it starts, or very nearly."""
    parts = shapely.get_parts(shapely.line_merge(line))
    gaps = shapely.distance(shapely.get_point(parts, 0), shapely.get_point(parts, -1))
    is_ring = (gaps <= 0.01 * shapely.length(parts)) & (shapely.get_num_points(parts) > 3)
    if not parts.size or not is_ring.all():
        return None
    areas = _valid(np.array([shapely.Polygon(part.coords) for part in parts]))
    area = reduce(shapely.symmetric_difference, areas)  # a ring in a ring is a hole
    # A cable that runs out and back encloses next to nothing.
    return area if area.area > 0.002 * line.length**2 / parts.size else None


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
