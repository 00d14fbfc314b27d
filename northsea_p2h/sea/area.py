"""The study area on the grid: its countries, its coast, and which cells the sea joins."""

import json
from dataclasses import astuple, dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import scipy  # it loads each of its slow modules on first use
import shapely

from northsea_p2h.common.cache import Arrays, cached, code_key, content_key
from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.data.gis import geometries
from northsea_p2h.sea.grid import Grid

EAST, SOUTH = 1, 2
SHORE_MARGIN_KM = 150


@dataclass(frozen=True)
class Area:
    grid: Grid
    borders: gpd.GeoDataFrame
    """One row for each `country`."""
    land: gpd.GeoDataFrame
    country: Ints
    """Each cell's row in `borders`, or −1 outside the study area."""
    coast: shapely.Geometry | None = None
    """`land`, and the land that a roughly drawn study area takes in."""
    is_cut: bool = False
    """By `grid.bounds` or to some countries, so that a layer made for the whole sea may miss it."""

    def to_arrays(self) -> Arrays:
        shapes = [shapely.GeometryCollection(list(f.geometry)) for f in (self.borders, self.land)]
        whole = shapely.GeometryCollection([*shapes, self.coast])
        about = json.dumps([astuple(self.grid), self.countries, self.is_cut])
        wkb = np.frombuffer(shapely.to_wkb(whole), np.uint8)
        return {"about": about, "country": self.country, "wkb": wkb}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Area":
        numbers, countries, is_cut = json.loads(str(arrays["about"]))
        grid = Grid(*numbers)
        seas, lands, coast = shapely.get_parts(shapely.from_wkb(arrays["wkb"].tobytes()))
        borders = gpd.GeoDataFrame(
            {"country": countries}, geometry=shapely.get_parts(seas), crs=grid.crs
        )
        land = gpd.GeoDataFrame(geometry=shapely.get_parts(lands), crs=grid.crs)
        return cls(grid, borders, land, arrays["country"], coast, is_cut)

    @property
    def countries(self) -> list[str]:
        return list(self.borders["country"])

    @cached_property
    def inside(self) -> Mask:
        return self.country >= 0

    @cached_property
    def outline(self) -> shapely.Geometry:
        return self.borders.union_all()

    @cached_property
    def all_land(self) -> shapely.Geometry:
        return shapely.multipolygons(geometries.single_parts(self.land.geometry.to_numpy()))

    @cached_property
    def key(self) -> str:
        """A hash of the whole area, for what is cached on it."""
        shapes = shapely.to_wkb([*self.borders.geometry, *self.land.geometry, self.coast])
        cells = self.grid, self.country, self.countries, self.is_cut
        return content_key(code_key("sea"), *cells, *shapes)

    def country_at(self, x_m: Floats, y_m: Floats) -> np.ndarray:
        """The country of each point's cell, or else the nearest country."""
        found = self.country.flat[self.grid.cell_at(x_m, y_m)]
        outside = shapely.points(x_m[found < 0], y_m[found < 0])
        found[found < 0] = shapely.distance(
            outside[:, None], self.borders.geometry.to_numpy()
        ).argmin(1)
        return np.array(self.countries)[found]

    @cached_property
    def links_within_countries(self) -> Ints:
        """`links`, but for those across a border."""
        links, country = self.links.copy(), self.country
        links[:, :-1][country[:, :-1] != country[:, 1:]] &= ~np.uint8(EAST)
        links[:-1][country[:-1] != country[1:]] &= ~np.uint8(SOUTH)
        return links

    @cached_property
    def links(self) -> Ints:
        """EAST and SOUTH bits: the sea joins a cell to that neighbour, past no dam or spit."""
        return cached("layers", content_key("links", self.key), self._find_links)["links"]

    def _find_links(self) -> Arrays:
        grid, inside = self.grid, self.inside
        links = np.zeros(grid.shape, np.uint8)
        links[:, :-1] |= (inside[:, :-1] & inside[:, 1:]) * np.uint8(EAST)
        links[:-1] |= (inside[:-1] & inside[1:]) * np.uint8(SOUTH)
        # Neighbouring countries' polygons often miss each other by a few metres.
        water = self.outline.buffer(10, quad_segs=1)
        shapely.prepare(water)
        coastal = grid.covered([water.boundary], touched=True)
        for bit, axis, (dx_m, dy_m) in ((EAST, 1, (grid.cell_m, 0)), (SOUTH, 0, (0, -grid.cell_m))):
            cells = np.flatnonzero((links & bit > 0) & (coastal | np.roll(coastal, -1, axis)))
            start = np.column_stack(grid.centres_m(cells))
            lines = shapely.linestrings(np.stack([start, start + np.array([dx_m, dy_m])], axis=1))
            links.flat[cells[~shapely.covers(water, lines)]] -= np.uint8(bit)
        return {"links": links}

    @cached_property
    def shore_km(self) -> Floats:
        """Each cell's distance from land, to within a cell."""
        grid = self.grid
        wider, middle = grid.widened(SHORE_MARGIN_KM * 1000)
        land = wider.covered(self.land.geometry, touched=True)
        if not land.any():
            return np.full(grid.shape, np.inf, np.float32)
        cells = scipy.ndimage.distance_transform_edt(~land)[middle]
        return (cells * grid.cell_m / 1000).astype(np.float32)

    def near_shore(self, distance_km: float) -> Mask:
        """The study area's cells whose centre is at most so far from land, to within 50 m."""
        land = self.all_land if self.coast is None else self.coast
        near = self.grid.covered([land]) & self.inside
        shore = shapely.get_coordinates(shapely.segmentize(land, 100))
        if shore.size:
            cells = np.flatnonzero(self.inside & ~near)
            tree = scipy.spatial.KDTree(shore, balanced_tree=False, compact_nodes=False)
            centres, reach_m = np.column_stack(self.grid.centres_m(cells)), distance_km * 1000
            near.flat[cells] = np.isfinite(tree.query(centres, distance_upper_bound=reach_m)[0])
        return near

    def share(self, mask: Mask) -> float:
        """The share of the study area that a mask covers."""
        return float(np.count_nonzero(mask & self.inside) / np.count_nonzero(self.inside))
