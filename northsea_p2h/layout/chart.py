"""Ways by sea around land, found on a raster of their own."""

import math
from dataclasses import replace
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from northsea_p2h.common.cache import Arrays, cached, code_key, content_key
from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.layout.path_kernels import FINE, REACH, Terrain, flood, line_cost, taut_path
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.grid import Grid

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


class SeaChart:
    """A raster that reaches the places at `points_m`, and has a bounded size.

    `weight` makes cells of the study area dearer to cross. `coarseness` widens the chart's cells.
    """

    def __init__(
        self, area: Area, points_m: Floats, weight: Floats | None, coarseness: int = 1
    ) -> None:
        corners = np.reshape(area.grid.bounds_m, (2, 2))
        near = np.clip(points_m, corners[0] - _FARTHEST_PLACE_M, corners[1] + _FARTHEST_PLACE_M)
        held = np.vstack([corners, near])
        (west, south), (east, north) = held.min(0) - _MARGIN_M, held.max(0) + _MARGIN_M
        cell_m = max(_FINEST_CELL_M, math.sqrt((east - west) * (north - south) / _CELLS))
        self.grid = Grid.covering((west, south, east, north), area.grid.crs, cell_m * coarseness)
        self.area, self.points_m = area, points_m
        self._key = content_key(code_key("layout"), area.key, points_m, weight, coarseness)

        rows, columns = self.grid.shape
        fine = replace(
            self.grid, cell_m=self.grid.cell_m / FINE, rows=rows * FINE, columns=columns * FINE
        )
        self._penalties = None if weight is None else _penalties(weight, area.grid, fine)
        self._drawn = drawn = cached("routes", self._key, lambda: self._draw(fine))
        self._weights = drawn["land_weights"].astype(np.float32)
        if self._penalties is not None:
            self._weights *= self._penalties
        _mark_open_water(self._weights)
        self._terrain = Terrain.of(self._weights, drawn["even"], drawn["closed"])
        self._floods: dict[bytes, Arrays] = {}

    def keep_floods(self, groups: list[Ints]) -> None:
        """Search from each group of places now, for `ways` to use later."""
        floods = parallel_map(self._flood, groups)
        self._floods = {p.tobytes(): found for p, found in zip(groups, floods, strict=True)}

    def sailed_m(self, starts_m: Floats, places: Ints) -> Floats:
        """To the nearest of these places, up to 1.3 % too long. NaN where there is no way."""
        length = self._flood(places)["length"].reshape(self.grid.shape)
        length = np.where(np.isinf(length), np.nan, length)
        at = np.array(self.grid.position(*starts_m.T))
        return ndimage.map_coordinates(length, at, order=1) * self.grid.cell_m

    def ways(
        self, starts_m: Floats, places: Ints, nearest: Ints, straight: np.ndarray
    ) -> tuple[Ints, np.ndarray]:
        """From each start, the nearest of these places by sea and the line to it.

        `nearest` and `straight` are the same as the crow flies.
        """
        nearest, lines, toward = nearest.copy(), straight.copy(), self._flood(places)["toward"]
        owners, cells, head_starts = self._seeds(places)
        order = np.argsort(-head_starts, kind="stable")
        place_of = dict(zip(cells[order], owners[order], strict=True))
        starts = self.grid.cell_at(*starts_m.T)
        reached = np.flatnonzero(toward[starts] >= 0)  # a lake far inland keeps its straight line
        if not reached.size:
            return nearest, lines
        paths = [taut_path(self._weights, toward, start) for start in starts[reached]]
        ends = np.array([place_of[corners[-1]] for corners in paths])
        routed = self._lines(starts_m[reached], paths, self.points_m[ends])
        wins = ~self._are_as_good(lines[reached], routed)
        nearest[reached[wins]], lines[reached[wins]] = ends[wins], routed[wins]
        return nearest, lines

    def mean_weight(self, line: shapely.LineString) -> float:
        if self._penalties is None:
            return 1.0
        corners = np.column_stack(self.grid.position(*shapely.get_coordinates(line).T))
        cost = sum(_leg_cost(self._penalties, a, b) for a, b in pairwise(corners))
        return cost / max(line.length / self.grid.cell_m, 1e-9)

    def _lines(self, starts_m: Floats, paths: list[Ints], ends_m: Floats) -> np.ndarray:
        """From each start by the later corners of its path to its end."""
        sizes = np.array([corners.size + 1 for corners in paths])
        cells = np.concatenate([np.append(corners, 0) for corners in paths])
        points_m, last = np.column_stack(self.grid.centres_m(cells)), np.cumsum(sizes) - 1
        points_m[last - sizes + 1], points_m[last] = starts_m, ends_m
        # The last corner is only where the raster met the place; drop it if that is no dearer.
        at, kept = np.column_stack(self.grid.position(*points_m.T)), np.ones(cells.size, bool)
        cost = partial(_leg_cost, self._weights)
        for i in last[sizes > 2]:
            before, corner, end = at[i - 2 : i + 1].tolist()
            kept[i - 1] = cost(before, end) > cost(before, corner) + cost(corner, end) + 1e-6
        owner = np.repeat(np.arange(sizes.size), sizes)
        return np.asarray(shapely.linestrings(points_m[kept], indices=owner[kept]))

    def _are_as_good(self, straight: np.ndarray, routed: np.ndarray) -> Mask:
        """The raster's coast is coarse, so a short route gets a second look at the true one."""
        straight_m, routed_m = shapely.length([straight, routed])
        short_m = np.minimum(_SHORT_ROUTE_CELLS * self.grid.cell_m, 1.5 * straight_m)
        good: Mask = (1.005 * straight_m < routed_m) & (routed_m < short_m)
        good[good] = list(map(self._is_as_good, straight[good], routed[good]))
        return good

    def _is_as_good(self, straight: shapely.LineString, routed: shapely.LineString) -> bool:
        if self.mean_weight(routed) * routed.length < self.mean_weight(straight) * straight.length:
            return False
        both = np.array([straight, routed])
        near = shapely.clip_by_rect(
            self.area.all_land, *(shapely.total_bounds(both) + np.repeat([-1, 1], 2))
        )
        over_land_m = shapely.length(shapely.intersection(both, shapely.make_valid(near)))
        return bool(over_land_m[0] <= over_land_m[1] + 1)

    def _flood(self, places: Ints) -> Arrays:
        def search() -> Arrays:
            toward, length = flood(self._terrain, *self._seeds(places)[1:])
            return {"toward": toward, "length": length}

        kept = self._floods.get(places.tobytes())
        return kept or cached("routes", content_key(self._key, places), search)

    def _seeds(self, places: Ints) -> tuple[Ints, Ints, Floats]:
        """Where these places meet open water: the place, the cell and the distance in cells."""
        place, cell, head_start = (self._drawn[name] for name in ("place", "cell", "head_start"))
        chosen = np.isin(place, places)
        return place[chosen], cell[chosen], head_start[chosen]

    def _draw(self, fine: Grid) -> Arrays:
        land = self.area.land.geometry.to_numpy()
        land = land[shapely.intersects(shapely.envelope(land), shapely.box(*self.grid.bounds_m))]
        small = shapely.length(land) < _ISLET_OUTLINE_CELLS * self.grid.cell_m
        islets = fine.covered(land[small], touched=True)
        touched, dry = islets | fine.covered(land[~small], touched=True), fine.covered(land)
        broad = ndimage.maximum_filter(ndimage.minimum_filter(dry, 2), 4, origin=-1)
        land_weights = np.ones(fine.shape, np.uint16)
        land_weights[touched] = _LAND_WEIGHT
        land_weights[touched & (broad | islets) & ~dry] = _SHORE_WEIGHT

        weights = land_weights if self._penalties is None else land_weights * self._penalties
        around = 2 * REACH + 1
        lowest = ndimage.minimum_filter(_by_cell(np.minimum, weights), around)
        even = lowest == ndimage.maximum_filter(_by_cell(np.maximum, weights), around)
        closed: Mask = np.ones(self.grid.shape, bool)
        all_land = _by_cell(np.logical_and, touched)
        inland = ndimage.minimum_filter(all_land, 2 * _DEEPEST_LAND_CELLS + 1)
        closed[REACH:-REACH, REACH:-REACH] = inland[REACH:-REACH, REACH:-REACH]
        seeds = self._nearest_water(~_by_cell(np.logical_or, touched) & ~closed, closed)
        return {"land_weights": land_weights, "even": even, "closed": closed, **seeds}

    def _nearest_water(self, open_water: Mask, closed: Mask) -> Arrays:
        water, area = ndimage.label(open_water)[0], self.area
        studied = water.flat[self.grid.cell_at(*area.grid.centres_m(np.flatnonzero(area.inside)))]
        counts = np.bincount(studied[studied > 0], minlength=1)
        # A pool behind a harbour mouth is no way to the sea, unless it holds much of the area.
        seas = np.flatnonzero(counts >= max(1, 0.02 * counts.sum()))
        cells = np.flatnonzero(np.isin(water, seas) if seas.size else ~closed)
        centres_m = np.column_stack(self.grid.centres_m(cells))
        tree = KDTree(centres_m, balanced_tree=False, compact_nodes=False)
        reach_m = tree.query(self.points_m)[0] + 2 * self.grid.cell_m
        found = tree.query_ball_point(self.points_m, reach_m)
        place = np.repeat(np.arange(len(found)), [len(hits) for hits in found])
        hits = np.concatenate(found)
        head_start = np.hypot(*(centres_m[hits] - self.points_m[place]).T) / self.grid.cell_m
        return {"place": place, "cell": cells[hits], "head_start": head_start}


def _mark_open_water(weights: Floats) -> None:
    """Where every weight is one for some way around, say how far, as `line_cost` takes it."""
    cells = ndimage.distance_transform_cdt(_by_cell(np.maximum, weights) == 1)
    steps = (FINE * (cells - 1)).astype(np.float32)[:, None, :, None]
    rows, columns = cells.shape
    np.copyto(weights.reshape(rows, FINE, columns, FINE), 1 - steps, where=steps > 0)


def _leg_cost(weights: Floats, start: Any, end: Any) -> float:
    """Between two positions, each a row and a column."""
    return line_cost(weights, start[0], start[1], end[0], end[1], math.inf)


def _penalties(weight: Floats, grid: Grid, fine: Grid) -> Floats:
    """The weights of `grid` on the cells of `fine`, and one beyond it."""
    at = grid.position(fine.x_m, fine.y_m)
    rimmed = (np.clip(np.rint(i) + 1, 0, n + 1) for i, n in zip(at, weight.shape, strict=True))
    inside = np.ix_(*(i.astype(int) for i in rimmed))
    return np.pad(weight.astype(np.float32), 1, constant_values=1)[inside]


def _by_cell(combine: np.ufunc, fine: np.ndarray) -> np.ndarray:
    return reduce(combine, (fine[i::FINE, j::FINE] for i, j in np.ndindex(FINE, FINE)))
