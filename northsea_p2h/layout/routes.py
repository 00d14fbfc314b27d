"""Routes from platforms to landing points and ports: straight, or by sea around land."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from northsea_p2h.common.cache import Arrays, cached, code_key, content_key
from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.scenario import Routes
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.grid import GEOD
from northsea_p2h.sea.sea import ROUTE_WEIGHT, Sea

if TYPE_CHECKING:
    from northsea_p2h.layout.chart import SeaChart


@dataclass(frozen=True)
class ExportRoutes:
    """For each cluster: its km to each country, and its route to its own landing point."""

    km_by_country: pd.DataFrame
    km: Floats
    landing: Ints
    lines: np.ndarray


class Router:
    """Finds ways to one set of places. Every answer is cached on disk.

    `weight` makes cells of the study area dearer to cross. With `at_home`, an export lands in the
    country that it starts in.
    """

    def __init__(
        self,
        area: Area,
        places: gpd.GeoDataFrame,
        by_sea: bool,
        weight: Floats | None = None,
        at_home: bool = False,
    ) -> None:
        self.area, self.by_sea, self.weight, self.at_home = area, by_sea, weight, at_home
        self.points_m = shapely.get_coordinates(places.geometry.to_numpy())
        self.countries = places["country"].to_numpy(str)
        self.by_country: dict[str, Ints] = places.groupby("country").indices

    @classmethod
    def of(cls, sea: Sea, routes: Routes) -> "Router":
        """To a sea's landing points, as a scenario's `[routes]` says."""
        weight = sea.fields[ROUTE_WEIGHT].values if ROUTE_WEIGHT in sea.fields else None
        by_sea = routes.method == "sea"
        return cls(sea.area, sea.landing_points, by_sea, weight, routes.land_at_home)

    def prepare(self) -> None:
        """Search the sea from each country's places, which `exports` needs for any platforms."""

        def search() -> Arrays:
            if self._chart:
                self._chart.keep_floods(list(self.by_country.values()))
            return {}

        self._cached(search, "prepared")  # the floods are on disk from then on

    def exports(self, platforms: Ints, landing: Ints | None = None) -> ExportRoutes:
        """From cells to the nearest place, or to the places numbered in `landing`."""
        return self.exports_from(self._centres_m(platforms), landing)

    def exports_from(self, starts_m: Floats, landing: Ints | None = None) -> ExportRoutes:
        """As `exports`, from any points. They are rows of x and y in the grid's CRS."""
        starts_m = np.asarray(starts_m, float).reshape(-1, 2)
        if landing is None:
            found = self._cached(lambda: self._to_nearest(starts_m), "nearest", starts_m)
        else:
            chosen = np.asarray(landing, np.int64)
            found = self._cached(lambda: self._to_chosen(starts_m, chosen), starts_m, chosen)
        table = pd.DataFrame(found["km_by_country"], columns=list(self.by_country))
        lines = shapely.linestrings(found["corners_m"], indices=found["owner"])
        return ExportRoutes(table, found["km"], found["landing"], lines)

    def km_to_each(self, platforms: Ints) -> Floats:
        """From each cell (rows) to each place, for choosing between them. Infinite if barred.

        The km to the nearest place are those of `exports`. The others are estimates on a coarser
        chart, since each place takes a search of its own.
        """
        starts_m, each = self._centres_m(platforms), np.arange(len(self.points_m))[:, None]

        def search() -> Arrays:
            chart = self._new_chart(coarseness=2) if self.by_sea else None
            found = parallel_map(lambda place: self._estimated_km(chart, starts_m, place), each)
            km, nearest = np.column_stack(list(found)), self.exports_from(starts_m)
            if self.weight is None:  # none is nearer than the nearest of its country
                km = np.maximum(km, nearest.km_by_country[self.countries].to_numpy())
            km[np.arange(len(km)), nearest.landing] = nearest.km
            return {"km": km}

        km = self._cached(search, "each", starts_m)["km"]
        return np.where(self._may_land(starts_m, self.countries), km, np.inf)

    def distance_km(self) -> Floats:
        """A map of the way to the nearest place. By sea it is up to 1.3 % too long."""

        def search() -> Arrays:
            cells, places = np.flatnonzero(self.area.inside), np.arange(len(self.points_m))
            km = self._estimated_km(self._chart, self._centres_m(cells), places)
            return {"km": self.area.grid.to_map(cells, km)}

        return self._cached(search, "map")["km"]

    def length_km(self, lines: np.ndarray) -> Floats:
        """Along geodesics between the corners."""
        points_m, owner = shapely.get_coordinates(lines, return_index=True)
        lon, lat = self.area.grid.to_crs(*points_m.T)
        legs_m = np.asarray(GEOD.line_lengths(lon, lat)) * (np.diff(owner) == 0)
        return np.bincount(owner[1:], legs_m, len(lines)) / 1000

    def _to_nearest(self, starts_m: Floats) -> Arrays:
        ways = self._ways([(starts_m, places) for places in self.by_country.values()])
        landing, lines = (np.array(column) for column in zip(*ways, strict=True))
        km = weighted = self.length_km(lines.ravel()).reshape(lines.shape)
        if self.weight is not None and self._chart:
            weighted = km * np.vectorize(self._chart.mean_weight)(lines)
        allowed = self._may_land(starts_m, np.array(list(self.by_country))).T
        best = np.where(allowed, weighted, np.inf).argmin(0), np.arange(len(starts_m))
        return _as_arrays(ExportRoutes(pd.DataFrame(km.T), km[best], landing[best], lines[best]))

    def _to_chosen(self, starts_m: Floats, landing: Ints) -> Arrays:
        nearest = self.exports_from(starts_m)
        km, lines, moved = nearest.km.copy(), nearest.lines.copy(), landing != nearest.landing
        groups = {place: moved & (landing == place) for place in np.unique(landing[moved])}
        if groups:
            ways = self._ways([(starts_m[rows], np.array([to])) for to, rows in groups.items()])
            for rows, (_, found) in zip(groups.values(), ways, strict=True):
                lines[rows], km[rows] = found, self.length_km(found)
        return _as_arrays(ExportRoutes(nearest.km_by_country, km, landing, lines))

    def _ways(self, jobs: Sequence[tuple[Floats, Ints]]) -> list[tuple[Ints, np.ndarray]]:
        """For each job's starts, the nearest of its places and the lines to them."""
        chart = self._chart  # drawn once, before the threads need it

        def find(job: tuple[Floats, Ints]) -> tuple[Ints, np.ndarray]:
            nearest = self._as_the_crow_flies(*job)
            lines = shapely.linestrings(np.stack([job[0], self.points_m[nearest]], axis=1))
            return chart.ways(*job, nearest, lines) if chart else (nearest, lines)

        return list(parallel_map(find, jobs))

    def _estimated_km(self, chart: "SeaChart | None", starts_m: Floats, places: Ints) -> Floats:
        ends_m = self.points_m[self._as_the_crow_flies(starts_m, places)]
        straight_m = np.linalg.norm(ends_m - starts_m, axis=1)
        return np.fmax(straight_m, chart.sailed_m(starts_m, places) if chart else 0) / 1000

    def _as_the_crow_flies(self, starts_m: Floats, places: Ints) -> Ints:
        from scipy.spatial import KDTree  # slow to import, and not needed for cached routes

        return places[KDTree(self.points_m[places]).query(starts_m)[1]]

    def _may_land(self, starts_m: Floats, countries: np.ndarray) -> Mask:
        """For each start (rows), whether its export may land in each of these countries."""
        if not self.at_home:
            return np.ones((len(starts_m), len(countries)), bool)
        return self.area.country_at(*starts_m.T)[:, None] == countries

    def _centres_m(self, cells: Ints) -> Floats:
        return np.column_stack(self.area.grid.centres_m(cells))

    def _cached(self, search: Callable[[], Arrays], *question: object) -> Arrays:
        settings = self.points_m, self.countries, self.by_sea, self.weight, self.at_home
        key = content_key(code_key("layout"), self.area.key, *settings, *question)
        return cached("routes", key, search)

    @cached_property
    def _chart(self) -> "SeaChart | None":
        return self._new_chart() if self.by_sea else None

    def _new_chart(self, coarseness: int = 1) -> "SeaChart":
        from northsea_p2h.layout.chart import SeaChart  # cached routes need no numba

        return SeaChart(self.area, self.points_m, self.weight, coarseness)


def _as_arrays(routes: ExportRoutes) -> Arrays:
    corners_m, owner = shapely.get_coordinates(routes.lines, return_index=True)
    return {
        "km_by_country": routes.km_by_country.to_numpy(),
        "km": routes.km,
        "landing": routes.landing,
        "corners_m": corners_m,
        "owner": owner,
    }
