"""Ways from platforms to landing points and ports: straight, or by sea around land."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from northsea_p2h.common.cache import Arrays, cached, content_key
from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.layout.paths import FINE, REACH, flood, line_cost, taut_path
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.grid import GEOD, Grid

_METHOD = 2
"""Part of the cache key: raise it when the search changes."""
_CELLS = 600_000
_FINEST_CELL_M = 500
_MARGIN_M = 60_000
_FARTHEST_PLACE_M = 500_000
_LAND_WEIGHT = 300
"""Land is dear rather than closed, so that waters behind a dam or in a fjord find a way out."""
_SHORE_WEIGHT = 3
"""For water that only touches an islet or broad land, but no dam. As land it would shut sounds."""
_ISLET_OUTLINE_CELLS = 8
_DEEPEST_LAND_CELLS = 8
_SHORT_ROUTE_CELLS = 60
"""On a longer route the raster's kinks add well under 2 %."""


@dataclass(frozen=True)
class ExportRoutes:
    """For each cluster: its km to each country, and its route to the nearest landing point."""

    km_by_country: pd.DataFrame
    km: Floats
    landing: Ints
    lines: np.ndarray


class Router:
    """Finds ways to one set of places. `weight` makes cells of the study area dearer to cross."""

    def __init__(
        self, area: Area, places: gpd.GeoDataFrame, by_sea: bool, weight: Floats | None = None
    ) -> None:
        self.area, self.by_sea, self.weight = area, by_sea, weight
        self.points_m = shapely.get_coordinates(places.geometry.to_numpy())
        self.by_country: dict[str, Ints] = places.groupby("country").indices
        self._floods: dict[bytes, Arrays] = {}

    def exports(self, platforms: Ints) -> ExportRoutes:
        starts_m = np.column_stack(self.area.grid.centres_m(platforms))
        if self.by_sea:
            self._chart.seeds  # noqa: B018  (drawn once, before the threads need it)
            with ThreadPoolExecutor() as pool:
                list(pool.map(self._flood, self.by_country.values()))
        ways = [self.ways(starts_m, places) for places in self.by_country.values()]
        landing, lines = (np.array(column) for column in zip(*ways, strict=True))
        km = self.length_km(lines.ravel()).reshape(lines.shape)
        weighted = km if self.weight is None else km * np.vectorize(self._mean_weight)(lines)
        best = weighted.argmin(0), np.arange(platforms.size)
        table = pd.DataFrame(dict(zip(self.by_country, km, strict=True)))
        return ExportRoutes(table, km[best], landing[best], lines[best])

    def distance_km(self) -> Floats:
        """A map of the way to the nearest place. By sea it is up to 1.3 % too long."""
        grid, cells = self.area.grid, np.flatnonzero(self.area.inside)
        centres_m = np.column_stack(grid.centres_m(cells))
        distance_m = KDTree(self.points_m).query(centres_m)[0]
        if self.by_sea:
            chart = self._chart.grid
            length = self._flood(np.arange(len(self.points_m)))["length"].reshape(chart.shape)
            at = np.array(chart.position(*centres_m.T))
            sailed = ndimage.map_coordinates(
                np.where(np.isinf(length), np.nan, length), at, order=1
            )
            distance_m = np.fmax(distance_m, sailed * chart.cell_m)
        return grid.to_map(cells, distance_m / 1000)

    def ways(self, starts_m: Floats, places: Ints) -> tuple[Ints, np.ndarray]:
        """From each start, the nearest of these places and the line to it."""
        nearest = places[KDTree(self.points_m[places]).query(starts_m)[1]]
        lines = shapely.linestrings(np.stack([starts_m, self.points_m[nearest]], axis=1))
        if not self.by_sea:
            return nearest, lines
        chart, toward = self._chart, self._flood(places)["toward"]
        seeds = chart.seeds[chart.seeds["place"].isin(places)]
        place_of = dict(
            seeds.sort_values("head_start", ascending=False)[["cell", "place"]].to_numpy()
        )
        for i, start in enumerate(chart.grid.cell_at(*starts_m.T)):
            if toward[start] < 0:  # a lake far inland keeps its straight line
                continue
            corners = taut_path(chart.weights, toward, start)
            place = place_of[corners[-1]]
            between = np.column_stack(chart.grid.centres_m(corners[1:]))
            line = self._without_last_kink([starts_m[i], *between, self.points_m[place]])
            if self._is_as_good(lines[i], line):
                continue
            nearest[i], lines[i] = place, line
        return nearest, lines

    def length_km(self, lines: np.ndarray) -> Floats:
        """Along geodesics between the corners."""
        points_m, owner = shapely.get_coordinates(lines, return_index=True)
        lon, lat = self.area.grid.to_crs(*points_m.T)
        legs_m = np.asarray(GEOD.line_lengths(lon, lat)) * (np.diff(owner) == 0)
        return np.bincount(owner[1:], legs_m, len(lines)) / 1000

    def _without_last_kink(self, points_m: list[Floats]) -> shapely.LineString:
        """The last corner is only where the raster met the place; drop it if that is no dearer."""
        if len(points_m) > 2:
            before, corner, place = (self._chart.grid.position(*point) for point in points_m[-3:])
            weights = self._chart.weights
            kinked = line_cost(weights, *before, *corner) + line_cost(weights, *corner, *place)
            if line_cost(weights, *before, *place) <= kinked + 1e-6:
                del points_m[-2]
        return shapely.linestrings(points_m)

    def _is_as_good(self, straight: shapely.LineString, routed: shapely.LineString) -> bool:
        """The raster's coast is coarse, so a short route gets a second look at the true one."""
        short_m = _SHORT_ROUTE_CELLS * self._chart.grid.cell_m
        if not 1.005 * straight.length < routed.length < min(short_m, 1.5 * straight.length):
            return False
        both = np.array([straight, routed])
        if self.weight is not None and np.diff([self._mean_weight(x) * x.length for x in both]) < 0:
            return False
        near = shapely.clip_by_rect(
            self._land, *(shapely.total_bounds(both) + np.repeat([-1, 1], 2))
        )
        over_land_m = shapely.length(shapely.intersection(both, shapely.make_valid(near)))
        return bool(over_land_m[0] <= over_land_m[1] + 1)

    @cached_property
    def _land(self) -> shapely.Geometry:
        return shapely.multipolygons(self.area.land.geometry.to_numpy())

    def _mean_weight(self, line: shapely.LineString) -> float:
        corners = np.column_stack(self._chart.grid.position(*shapely.get_coordinates(line).T))
        legs = pairwise(corners)
        cost = sum(line_cost(self._chart.penalties, *start, *end) for start, end in legs)
        return cost / max(line.length / self._chart.grid.cell_m, 1e-9)

    def _flood(self, places: Ints) -> Arrays:
        def search() -> Arrays:
            toward, length = flood(chart.weights, chart.even, chart.closed, cells, head_starts)
            return {"toward": toward, "length": length}

        if places.tobytes() not in self._floods:
            chart = self._chart
            seeds = chart.seeds[chart.seeds["place"].isin(places)]
            cells, head_starts = np.array(seeds["cell"]), np.array(seeds["head_start"])
            key = content_key(_METHOD, chart.weights, cells, head_starts)
            self._floods[places.tobytes()] = cached("routes", key, search)
        return self._floods[places.tobytes()]

    @cached_property
    def _chart(self) -> "_Chart":
        return _Chart(self.area, self.points_m, self.weight)


class _Chart:
    """A raster of its own for routing, which reaches the places and has a bounded size."""

    def __init__(self, area: Area, points_m: Floats, weight: Floats | None) -> None:
        corners = np.reshape(area.grid.bounds_m, (2, 2))
        near = np.clip(points_m, corners[0] - _FARTHEST_PLACE_M, corners[1] + _FARTHEST_PLACE_M)
        held = np.vstack([corners, near])
        (west, south), (east, north) = held.min(0) - _MARGIN_M, held.max(0) + _MARGIN_M
        cell_m = max(_FINEST_CELL_M, math.sqrt((east - west) * (north - south) / _CELLS))
        self.grid = grid = Grid.covering((west, south, east, north), area.grid.crs, cell_m)
        self.area, self.points_m = area, points_m

        rows, columns = grid.shape
        fine = replace(grid, cell_m=cell_m / FINE, rows=rows * FINE, columns=columns * FINE)
        land = area.land.geometry.to_numpy()
        land = land[shapely.intersects(shapely.envelope(land), shapely.box(*grid.bounds_m))]
        small = shapely.length(land) < _ISLET_OUTLINE_CELLS * cell_m
        islets = fine.covered(land[small], touched=True)
        touched, dry = islets | fine.covered(land[~small], touched=True), fine.covered(land)
        self.land = _by_cell(np.add, touched.astype(np.uint8)) / FINE**2
        self.penalties = np.ones(fine.shape, np.float32)
        if weight is not None:
            at = area.grid.position(fine.x_m, fine.y_m)
            rimmed = (
                np.clip(np.rint(i) + 1, 0, n + 1) for i, n in zip(at, weight.shape, strict=True)
            )
            inside = np.ix_(*(i.astype(int) for i in rimmed))
            self.penalties = np.pad(weight.astype(np.float32), 1, constant_values=1)[inside]
        broad = ndimage.maximum_filter(ndimage.minimum_filter(dry, 2), 4, origin=-1)
        on_land = np.where(
            (broad | islets) & ~dry, np.float32(_SHORE_WEIGHT), np.float32(_LAND_WEIGHT)
        )
        self.weights = np.where(touched, self.penalties * on_land, self.penalties)
        around = 2 * REACH + 1
        lowest = ndimage.minimum_filter(_by_cell(np.minimum, self.weights), around)
        self.even = lowest == ndimage.maximum_filter(_by_cell(np.maximum, self.weights), around)
        self.closed: Mask = np.ones(grid.shape, bool)
        inland = ndimage.minimum_filter(self.land, 2 * _DEEPEST_LAND_CELLS + 1) == 1
        self.closed[REACH:-REACH, REACH:-REACH] = inland[REACH:-REACH, REACH:-REACH]

    @cached_property
    def seeds(self) -> pd.DataFrame:
        """Where each place meets open water: the cells nearest to it, with their distance."""
        water, _ = ndimage.label((self.land == 0) & ~self.closed)
        area = self.area
        studied = water.flat[self.grid.cell_at(*area.grid.centres_m(np.flatnonzero(area.inside)))]
        counts = np.bincount(studied[studied > 0], minlength=1)
        # A pool behind a harbour mouth is no way to the sea, unless it holds much of the area.
        seas = np.flatnonzero(counts >= max(1, 0.02 * counts.sum()))
        cells = np.flatnonzero(np.isin(water, seas) if seas.size else ~self.closed)
        tree = KDTree(np.column_stack(self.grid.centres_m(cells)), balanced_tree=False)
        reach_m = tree.query(self.points_m)[0] + 2 * self.grid.cell_m
        found = tree.query_ball_point(self.points_m, reach_m)
        place = np.repeat(np.arange(len(found)), [len(hits) for hits in found])
        hits = np.concatenate(found)
        head_start = np.hypot(*(tree.data[hits] - self.points_m[place]).T) / self.grid.cell_m
        return pd.DataFrame({"place": place, "cell": cells[hits], "head_start": head_start})


def _by_cell(combine: np.ufunc, fine: Floats) -> Floats:
    return reduce(combine, (fine[i::FINE, j::FINE] for i, j in np.ndindex(FINE, FINE)))
