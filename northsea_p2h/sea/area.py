"""The study area on the grid: its countries, its coast, and which cells the sea joins."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import pyogrio
import shapely
from pyproj import CRS, Proj
from scipy import ndimage
from scipy.spatial import KDTree

from northsea_p2h.common.cache import code_key, content_key
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.data.countries import UNKNOWN, country_codes
from northsea_p2h.data.gis import geometries
from northsea_p2h.data.gis.placement import DEGREES, Misplaced, crs_name
from northsea_p2h.data.gis.places import COUNTRY_FIELDS
from northsea_p2h.data.gis.vectors import field, optional_field, read_vector
from northsea_p2h.scenario import GridSettings
from northsea_p2h.scenario.layers import Layer, StudyArea
from northsea_p2h.sea.faults import reading
from northsea_p2h.sea.grid import Grid

EAST, SOUTH = 1, 2
_LAND_MARGIN_DEG = 6
_SHORE_MARGIN_KM = 150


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
    """By `grid.bounds`, so that a layer made for the whole sea may miss it."""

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
        return links

    @cached_property
    def shore_km(self) -> Floats:
        """Each cell's distance from land, to within a cell."""
        grid = self.grid
        wider, middle = grid.widened(_SHORE_MARGIN_KM * 1000)
        land = wider.covered(self.land.geometry, touched=True)
        if not land.any():
            return np.full(grid.shape, np.inf, np.float32)
        cells = ndimage.distance_transform_edt(~land)[middle]
        return (cells * grid.cell_m / 1000).astype(np.float32)

    def near_shore(self, distance_km: float) -> Mask:
        """The study area's cells whose centre is at most so far from land, to within 50 m."""
        land = self.land.union_all() if self.coast is None else self.coast
        near = self.grid.covered([land]) & self.inside
        shore = shapely.get_coordinates(shapely.segmentize(land, 100))
        if shore.size:
            cells = np.flatnonzero(self.inside & ~near)
            tree = KDTree(shore, balanced_tree=False, compact_nodes=False)
            centres, reach_m = np.column_stack(self.grid.centres_m(cells)), distance_km * 1000
            near.flat[cells] = np.isfinite(tree.query(centres, distance_upper_bound=reach_m)[0])
        return near

    def share(self, mask: Mask) -> float:
        """The share of the study area that a mask covers."""
        return float(np.count_nonzero(mask & self.inside) / np.count_nonzero(self.inside))


def read_area(
    layer: StudyArea, land: Layer, settings: GridSettings, cell_m: float, notes: Notes
) -> Area:
    crs = CRS(settings.crs)
    if not crs.is_projected or crs.axis_info[0].unit_name != "metre":
        raise InputError(
            f"grid.crs = '{settings.crs}' is not a projected CRS in metres. Choose one that fits "
            "the sea, such as 'EPSG:3035'."
        )
    about = notes.about("study_area", layer)
    borders = _by_country(_polygons(layer, settings, about), layer, about)
    grid = Grid.covering(tuple(borders.total_bounds), settings.crs, cell_m)
    country, shared = np.full(grid.shape, -1, np.int16), 0
    for number, shape in enumerate(borders.geometry):
        cells = grid.covered([shape])
        shared += int(np.count_nonzero(country[cells] >= 0))
        country[cells] = number
    if country.max() < 0:
        raise InputError(f"{layer.path}: the study area holds no cell of {cell_m:.0f} m. Widen it.")
    if shared:
        about.remark(f"{shared:,} cells lie in two countries, and count for the later code.")
    about.facts.update(range=", ".join(borders["country"]), cover="100 %")
    _warn_of_distortion(grid, np.flatnonzero(country >= 0), notes)
    sea, coast = borders.union_all(), shapely.Polygon()
    with reading("land", land, notes) as about_land:
        coast = _coast(land, sea, grid, about_land)
    pieces = geometries.single_parts(np.array([shapely.difference(coast, sea)]))
    outside = gpd.GeoDataFrame(geometry=pieces[shapely.area(pieces) > 0], crs=grid.crs)
    # Coastlines differ by a per cent or two. A box drawn around a sea takes in much more.
    if (dry := (coast.area - outside.area.sum()) / sea.area) > 0.1:
        about.warn(f"{dry * 100:.0f} % of it is land, but counts as sea. Cut the land out of it.")
    return Area(grid, borders, outside, country, coast, settings.bounds is not None)


def _polygons(layer: StudyArea, settings: GridSettings, notes: Notes) -> gpd.GeoDataFrame:
    if settings.bounds is None:
        features = read_vector(layer, settings.crs, notes)
    else:
        no_sea = f"grid.bounds = {list(settings.bounds)} holds no sea."
        try:
            features = read_vector(layer, DEGREES, notes, settings.bounds)
        except Misplaced as error:
            order = "Give west, south, east and north, with longitudes first."
            raise InputError(f"{no_sea} {order if is_builtin(layer) else error}") from None
        # A projected file was cut to a box in its own CRS, which is larger than the bounds.
        features = geometries.inside(features, settings.bounds)
        if features.empty:
            raise InputError(f"{no_sea} Move them into {layer.path.name}.")
        features = geometries.projected(features, settings.crs)
    if not np.isfinite(features.total_bounds).all():
        raise InputError(
            f"{layer.path}: reaches beyond {crs_name(features.crs)}. Choose one sea with `where` "
            "or grid.bounds, or choose another grid.crs."
        )
    return features


def _by_country(features: gpd.GeoDataFrame, layer: StudyArea, notes: Notes) -> gpd.GeoDataFrame:
    if layer.country_field:
        column: str | None = field(features, layer.country_field, layer.path)
    else:
        column = optional_field(features, *COUNTRY_FIELDS)
        notes.remark(
            f"Countries taken from '{column}'."
            if column
            else f"No country_field: all cells count for the country {UNKNOWN}."
        )
    codes = country_codes(features[column], notes.warn) if column else UNKNOWN
    parts = gpd.GeoDataFrame({"country": codes}, features.index, geometry=features.geometry)
    parts = parts.explode().explode()
    parts = parts[parts.geom_type == "Polygon"]
    if parts.empty:
        raise InputError(f"{layer.path}: holds no polygon. Give the study area as polygons.")
    return parts.dissolve("country").reset_index()


def _coast(layer: Layer, sea: shapely.Geometry, grid: Grid, notes: Notes) -> shapely.Geometry:
    """The land. With the built-in coast, holes in the study area are land too."""
    try:
        features = read_vector(layer, grid.crs, notes, grid.window_deg(_LAND_MARGIN_DEG))
        pieces = geometries.single_parts(features.geometry.to_numpy())
        pieces = pieces[shapely.get_dimensions(pieces) == 2]
    except Misplaced:
        if not is_builtin(layer):
            raise
        pieces = np.array([], object)
    if not is_builtin(layer):
        if not pieces.size:
            raise InputError(f"{layer.path}: holds no polygon. Give the land as polygons.")
        return shapely.union_all(pieces)
    rings = [ring for part in shapely.get_parts(sea) for ring in part.interiors]
    holes = shapely.polygons(rings) if rings else np.array([], object)
    pieces = np.append(pieces, holes[~shapely.is_empty(shapely.buffer(holes, -100))])
    mapped = shapely.Polygon()
    if "resolution" in notes.facts:
        box = shapely.box(*pyogrio.read_info(layer.path)["total_bounds"])
        mapped = geometries.projected(gpd.GeoDataFrame(geometry=[box], crs=DEGREES), grid.crs)
        mapped = mapped.geometry[0]
    if not mapped.covers(sea):
        notes.warn(
            "The built-in coast doesn't cover this sea. Beyond it, all outside the study area "
            "counts as land. Give a [land] layer."
        )
        around = sea.envelope.buffer(_SHORE_MARGIN_KM * 1000, join_style="mitre")
        pieces = np.append(pieces, around - mapped - sea)
    return shapely.union_all(pieces)


def _warn_of_distortion(grid: Grid, cells: Ints, notes: Notes) -> None:
    lon, lat = grid.to_crs(*grid.centres_m(cells[:: max(1, cells.size // 200)]))
    factors = Proj(grid.crs).get_factors(lon, lat)
    area, shape = np.mean(factors.areal_scale) - 1, np.max(factors.tissot_semimajor) - 1
    if not (abs(area) <= 0.02 and shape <= 0.05):
        notes.warn(
            f"grid.crs changes areas here by {abs(area):.0%} and lengths by up to {shape:.0%}, and "
            "so capacities and layouts. Choose an equal-area CRS centred on this sea."
        )
