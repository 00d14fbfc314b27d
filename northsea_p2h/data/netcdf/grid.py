"""The grid of a file, and where places lie on it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from pyproj import CRS, Transformer

from northsea_p2h.common.units import Floats, Ints

WGS84 = "EPSG:4326"
_EARTH_RADIUS_M = 6_371_000.0
_POINTS_AT_ONCE = 250_000


@dataclass(frozen=True)
class Window:
    """Rows `top` to `bottom` and columns `left` to `right`, without the last of each."""

    top: int
    bottom: int
    left: int
    right: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top, self.right - self.left

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def holds(self, other: "Window") -> bool:
        rows = self.top <= other.top and other.bottom <= self.bottom
        return rows and self.left <= other.left and other.right <= self.right

    def within(self, outer: "Window") -> tuple[slice, slice]:
        """This window's part of an array that covers `outer`."""
        top, left = self.top - outer.top, self.left - outer.left
        return slice(top, top + self.shape[0]), slice(left, left + self.shape[1])


@dataclass(frozen=True, eq=False)
class SourceGrid:
    """Ascending axes in `crs` or, where there is no CRS, the place of every point."""

    dims: tuple[str, str]
    y: Floats
    x: Floats
    crs: str = ""
    lon: Floats = field(default_factory=lambda: np.empty((0, 0)))
    lat: Floats = field(default_factory=lambda: np.empty((0, 0)))
    lone_cell: float = 3000.0
    """The cell size where a single point doesn't show it: in the axes' unit, or in metres."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.y), len(self.x)

    @property
    def whole(self) -> Window:
        return Window(0, len(self.y), 0, len(self.x))

    @property
    def is_placed(self) -> bool:
        return bool(self.crs or self.lon.size)

    @cached_property
    def in_degrees(self) -> bool:
        return bool(self.crs) and CRS(self.crs).is_geographic

    def same_as(self, other: "SourceGrid") -> bool:
        if self.shape != other.shape or self.is_placed != other.is_placed:
            return False
        if not self.is_placed:
            return True
        pairs = zip(self.lon_lat(), other.lon_lat(), strict=True)
        return all(np.abs(wrapped(a - b)).max() < 2e-4 for a, b in pairs)

    def lon_lat(self) -> tuple[Floats, Floats]:
        """The place of every point, on (row, column)."""
        return self.places(*np.indices(self.shape))

    def places(self, rows: Ints, columns: Ints) -> tuple[Floats, Floats]:
        if not self.crs:
            return self.lon[rows, columns], self.lat[rows, columns]
        if self.crs == WGS84:
            return self.x[columns], self.y[rows]
        to_degrees = Transformer.from_crs(self.crs, WGS84, always_xy=True)
        return to_degrees.transform(self.x[columns], self.y[rows])

    def locate(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Fractional rows and columns; NaN outside the cover.

        The cover ends half a cell beyond the outer points, and one cell from a lone row or column.
        """
        lon, lat = np.asarray(lon, float), np.asarray(lat, float)
        if self.crs not in ("", WGS84):
            lon, lat = Transformer.from_crs(WGS84, self.crs, always_xy=True).transform(lon, lat)
        return self.index_of(lon, lat)

    def index_of(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """As `locate`, for places in the grid's own CRS, or in degrees if it has none."""
        found = self._on_axes(x, y) if self.crs else self._among_points(x, y)
        inside = np.ones(x.shape, bool)
        for index, size in zip(found, self.shape, strict=True):
            inside &= np.abs(index - (size - 1) / 2) <= max(size / 2, 1) + 1e-6
        row, column = (
            np.where(inside, np.clip(index, 0, size - 1), np.nan)
            for index, size in zip(found, self.shape, strict=True)
        )
        return row, column

    def steps(self) -> tuple[float, float]:
        """The usual step between rows and between columns: in the axes' unit, or in metres."""
        if not self.crs:
            dy, dx = (float(np.median(np.linalg.norm(t, axis=-1))) for t in self._tangents[1:])
            return dy, dx
        dy, dx = (float(np.median(np.diff(a))) if len(a) > 1 else 0.0 for a in (self.y, self.x))
        return dy or dx or self.lone_cell, dx or dy or self.lone_cell

    def _on_axes(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if self.in_degrees:
            middle = (self.x[0] + self.x[-1]) / 2
            x = middle + wrapped(x - middle)
        dy, dx = self.steps()
        return _index(y, self.y, dy), _index(x, self.x, dx)

    @cached_property
    def _tangents(self) -> tuple[Floats, Floats, Floats]:
        """Each point in space, and the step in space to the next row and to the next column."""
        points = _in_space(self.lon, self.lat)
        up = points / _EARTH_RADIUS_M
        rows, columns = self.shape
        if columns > 1:
            across = np.gradient(points, axis=1)
        elif rows > 1:
            across = np.cross(np.gradient(points, axis=0), up)
        else:
            across = _in_space(self.lon + 90, 0 * self.lat) * self.lone_cell / _EARTH_RADIUS_M
        return points, np.gradient(points, axis=0) if rows > 1 else np.cross(up, across), across

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._tangents[0].reshape(-1, 3), balanced_tree=False)

    def _among_points(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """From the nearest point, go on along the grid's own directions there."""
        points, along, across = (array.reshape(-1, 3) for array in self._tangents)
        reach_m = 1.5 * max(np.linalg.norm(step, axis=1).max() for step in (along, across))
        row, column = np.full((2, len(lon)), np.nan)
        known = np.flatnonzero(np.isfinite(lon + lat))
        for part in np.array_split(known, len(known) // _POINTS_AT_ONCE + 1):
            places = _in_space(lon[part], lat[part])
            distance_m, nearest = self._tree.query(places, distance_upper_bound=reach_m)
            near = np.isfinite(distance_m)
            part, nearest = part[near], nearest[near]
            rest, up = places[near] - points[nearest], points[nearest] / _EARTH_RADIUS_M
            to_row, to_column = np.cross(across[nearest], up), np.cross(up, along[nearest])
            area = np.sum(along[nearest] * to_row, axis=1)
            row[part] = nearest // len(self.x) + np.sum(rest * to_row, axis=1) / area
            column[part] = nearest % len(self.x) + np.sum(rest * to_column, axis=1) / area
        return row, column

    def facts(self) -> dict[str, str]:
        """`crs`, `resolution` and `extent`, in words."""
        if not self.is_placed:
            return {"crs": "none", "resolution": "one point", "extent": "an unstated place"}
        if self.crs:
            crs = CRS(self.crs)
            method = crs.coordinate_operation.method_name if crs.coordinate_operation else "custom"
            name = self.crs if len(self.crs) < 20 else crs.name
            name = method if name in ("undefined", "unknown") else name
        else:
            name = "longitude and latitude of each point"
        dy, dx = self.steps()
        size = f"{dx:.4g}° × {dy:.4g}°" if self.in_degrees else f"{dx:,.0f} m × {dy:,.0f} m"
        spread = (np.linspace(0, n - 1, min(n, 500)).round().astype(int) for n in self.shape)
        lon, lat = self.places(*np.meshgrid(*spread, indexing="ij"))
        return {
            "crs": name,
            "resolution": "one point" if self.shape == (1, 1) else size,
            "extent": f"longitude {lon.min():.2f} to {lon.max():.2f}, "
            f"latitude {lat.min():.2f} to {lat.max():.2f}",
        }


def wrapped(degrees: Floats) -> Floats:
    """Within −180 to 180. Values that are so already keep every digit."""
    with np.errstate(invalid="ignore"):
        return degrees - 360 * np.floor((degrees + 180) / 360)


def _index(values: Floats, axis: Floats, step: float) -> Floats:
    first, last = np.diff(axis)[[0, -1]] if len(axis) > 1 else (step, step)
    extended = [axis[0] - 2 * first, *axis, axis[-1] + 2 * last]
    return np.interp(values, extended, [-2, *range(len(axis)), len(axis) + 1])


def _in_space(lon: Floats, lat: Floats) -> Floats:
    lon, lat = np.radians(lon), np.radians(lat)
    parts = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return _EARTH_RADIUS_M * np.stack(parts, axis=-1)
