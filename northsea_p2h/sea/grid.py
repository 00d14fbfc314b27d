"""The projected reference grid."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from typing import Any

import numpy as np
import rasterio.features
import shapely
from pyproj import Geod
from rasterio.transform import Affine

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats, Ints, Mask, Values
from northsea_p2h.data.gis.geometries import single_parts
from northsea_p2h.data.gis.placement import DEGREES, Bounds, bounds_in, transformer

MAX_CELLS = 50_000_000
_WIDEST_MARGIN_CELLS = 500
GEOD = Geod(ellps="WGS84")


@dataclass(frozen=True)
class Grid:
    """Square cells, north up. A cell's number counts along the rows from the north-west corner."""

    crs: str
    west_m: float
    north_m: float
    cell_m: float
    rows: int
    columns: int

    @classmethod
    def covering(cls, bounds_m: Bounds, crs: str, cell_m: float) -> "Grid":
        """Edges lie on multiples of the cell size, so that runs of one density line up."""
        west, south, east, north = (edge / cell_m for edge in bounds_m)
        columns, rows = math.ceil(east) - math.floor(west), math.ceil(north) - math.floor(south)
        if rows * columns > MAX_CELLS:
            raise InputError(
                f"The grid would have {rows * columns / 1e6:,.0f} million cells of {cell_m:.0f} m, "
                f"over the limit of {MAX_CELLS / 1e6:.0f} million. Lower power_density_mw_km2, or "
                "narrow the study area with `bounds` under [grid]."
            )
        west_m, north_m = math.floor(west) * cell_m, math.ceil(north) * cell_m
        return cls(crs, west_m, north_m, cell_m, max(rows, 2), max(columns, 2))

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def transform(self) -> Affine:
        return Affine(self.cell_m, 0, self.west_m, 0, -self.cell_m, self.north_m)

    @property
    def bounds_m(self) -> Bounds:
        south_m = self.north_m - self.rows * self.cell_m
        return self.west_m, south_m, self.west_m + self.columns * self.cell_m, self.north_m

    @cached_property
    def x_m(self) -> Floats:
        return self.west_m + (np.arange(self.columns) + 0.5) * self.cell_m

    @cached_property
    def y_m(self) -> Floats:
        return self.north_m - (np.arange(self.rows) + 0.5) * self.cell_m

    def window_deg(self, margin_deg: float = 0.5) -> Bounds:
        """Near the date line, its longitudes run on beyond ±180."""
        west, south, east, north = bounds_in(self.bounds_m, DEGREES, self.crs)
        west, east = west - margin_deg, east + margin_deg + 360 * (east < west)
        if east - west >= 360:
            west, east = -180, 180
        return west, max(south - margin_deg, -90), east, min(north + margin_deg, 90)

    def part(self, row: int, column: int, rows: int, columns: int) -> "Grid":
        """A block of cells, which may reach beyond this grid."""
        west_m, north_m = self.west_m + column * self.cell_m, self.north_m - row * self.cell_m
        return Grid(self.crs, west_m, north_m, self.cell_m, rows, columns)

    def widened(self, margin_m: float) -> tuple["Grid", tuple[slice, slice]]:
        """A grid with a margin all round, and where this one lies in it."""
        margin = min(math.ceil(margin_m / self.cell_m), _WIDEST_MARGIN_CELLS) + 1
        wider = self.part(-margin, -margin, self.rows + 2 * margin, self.columns + 2 * margin)
        return wider, (slice(margin, -margin), slice(margin, -margin))

    def centres_m(self, cells: Ints) -> tuple[Floats, Floats]:
        rows, columns = np.divmod(cells, self.columns)
        return self.x_m[columns], self.y_m[rows]

    def position(self, x_m: Values, y_m: Values) -> tuple[Values, Values]:
        """The fractional row and column, whole at a cell's centre."""
        return (self.north_m - y_m) / self.cell_m - 0.5, (x_m - self.west_m) / self.cell_m - 0.5

    def cell_at(self, x_m: Values, y_m: Values) -> Ints:
        """The number of the nearest cell."""
        rows, columns = (np.rint(at).astype(np.int64) for at in self.position(x_m, y_m))
        return np.ravel_multi_index((rows, columns), self.shape, mode="clip")  # type: ignore[return-value]

    def to_crs(self, x_m: Values, y_m: Values, crs: Any = DEGREES) -> tuple[Floats, Floats]:
        return transformer(self.crs, crs).transform(x_m, y_m)

    def to_map(
        self, cells: Ints, values: Values, fill: Any = np.nan, dtype: Any = np.float32
    ) -> Any:
        """A map with `values` in `cells`."""
        result = np.full(self.rows * self.columns, fill, dtype)
        result[cells] = values
        return result.reshape(self.shape)

    def covered(self, geometries: Any, touched: bool = False) -> Mask:
        """The cells whose centre lies in a geometry, or all that one touches."""
        parts = np.array(list(geometries), object)
        shapes = _as_geojson(single_parts(parts[~shapely.is_missing(parts)]))
        if not shapes:
            return np.zeros(self.shape, bool)
        return rasterio.features.geometry_mask(
            shapes, self.shape, self.transform, all_touched=touched, invert=True
        )


def _as_geojson(parts: np.ndarray) -> list[dict[str, Any]]:
    """Shapely's own conversion goes point by point, and takes longer than the drawing."""

    def points(lines: np.ndarray) -> list[list[Any]]:
        every = shapely.get_coordinates(lines).tolist()
        ends = np.cumsum(shapely.get_num_coordinates(lines)).tolist()
        return [every[start:end] for start, end in pairwise([0, *ends])]

    dots, lines, polygons = (parts[shapely.get_dimensions(parts) == n] for n in range(3))
    rings = iter(points(shapely.get_rings(polygons)))
    return [
        *({"type": "Point", "coordinates": dot[0]} for dot in points(dots)),
        *({"type": "LineString", "coordinates": line} for line in points(lines)),
        *(
            {"type": "Polygon", "coordinates": list(islice(rings, holes + 1))}
            for holes in shapely.get_num_interior_rings(polygons)
        ),
    ]
