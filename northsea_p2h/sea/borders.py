"""Reading the study area and its land."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pyogrio
import shapely
from pyproj import CRS, Proj

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Ints
from northsea_p2h.data.builtin_layers import FOLDER, is_builtin
from northsea_p2h.data.countries import UNKNOWN, country_code, country_codes
from northsea_p2h.data.gis import geometries
from northsea_p2h.data.gis.placement import DEGREES, Misplaced, crs_name
from northsea_p2h.data.gis.places import COUNTRY_FIELDS
from northsea_p2h.data.gis.vectors import field, optional_field, read_vector
from northsea_p2h.scenario import GridSettings
from northsea_p2h.scenario.layers import Layer, StudyArea
from northsea_p2h.sea.area import SHORE_MARGIN_KM, Area
from northsea_p2h.sea.faults import OTHER_SEA, OnError, reading
from northsea_p2h.sea.grid import Grid
from northsea_p2h.sea.regrid import sample_of
from northsea_p2h.sea.size import require_memory

_LAND_MARGIN_DEG = 6


def read_area(
    layer: StudyArea,
    land: Layer,
    settings: GridSettings,
    cell_m: float,
    notes: Notes,
    countries: Sequence[str] = (),
    cases: int = 1,
    on_error: OnError = "raise",
) -> Area:
    """The sea of `countries`, or of all. It must fit in memory with so many `cases` priced."""
    crs = CRS(settings.crs)
    if not crs.is_projected or crs.axis_info[0].unit_name != "metre":
        raise InputError(
            f"grid.crs = '{settings.crs}' is not a projected CRS in metres. Choose one that fits "
            "the sea, such as 'EPSG:3035'."
        )
    about = notes.about("study_area", layer)
    every = _by_country(_polygons(layer, settings, about), layer, about)
    borders = _chosen(every, countries, settings)
    grid = Grid.covering(tuple(borders.total_bounds), settings.crs, cell_m)
    require_memory(grid, borders.area.sum(), cases)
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
    # The sea of the countries that are left out is no land.
    sea, coast = every.union_all(), shapely.Polygon()
    with reading("land", land, notes, on_error=on_error) as about_land:
        coast = _coast(land, sea, grid, about_land)
    pieces = geometries.single_parts(np.array([shapely.difference(coast, sea)]))
    outside = gpd.GeoDataFrame(geometry=pieces[shapely.area(pieces) > 0], crs=grid.crs)
    # Coastlines differ by a per cent or two. A box drawn around a sea takes in much more.
    if (dry := (coast.area - outside.area.sum()) / sea.area) > 0.1:
        about.warn(f"{dry * 100:.0f} % of it is land, but counts as sea. Cut the land out of it.")
    is_cut = bool(settings.bounds or countries or (is_builtin(layer) and layer.where))
    return Area(grid, borders, outside, country, coast, is_cut)


def share_outside_north_sea(area: Area) -> float:
    """Of the study area's sea. The built-in places and wind farms serve only the North Sea."""
    cells = np.flatnonzero(sample_of(area.inside, 2000))
    x_m, y_m = area.grid.centres_m(cells)
    if area.coast is not None:  # a roughly drawn study area takes in land
        wet = ~shapely.contains_xy(area.coast, x_m, y_m)
        x_m, y_m = x_m[wet], y_m[wet]
    north_sea = gpd.read_file(FOLDER / "study_area.gpkg")
    x, y = area.grid.to_crs(x_m, y_m, north_sea.crs)
    within = np.any([shapely.contains_xy(part, x, y) for part in north_sea.geometry], axis=0)
    return 1 - float(within.mean()) if within.size else 0.0


def _chosen(
    borders: gpd.GeoDataFrame, countries: Sequence[str], settings: GridSettings
) -> gpd.GeoDataFrame:
    if not countries:
        return borders
    known = {code.lower(): code for code in borders["country"]}
    codes = [country_code(name).lower() for name in countries]
    for name, code in zip(countries, codes, strict=True):
        if code not in known:
            remedy = f"Choose from: {listing(known.values(), 40)}."
            if list(known.values()) == [UNKNOWN]:
                remedy = "Name the attribute that holds the country: study_area.country_field."
            within = " within grid.bounds" if settings.bounds else ""
            raise InputError(f"countries: the study area has no sea of '{name}'{within}. {remedy}")
    return borders[borders["country"].str.lower().isin(codes)].reset_index(drop=True)


def _polygons(layer: StudyArea, settings: GridSettings, notes: Notes) -> gpd.GeoDataFrame:
    if settings.bounds is None:
        features = read_vector(layer, settings.crs, notes, closed_lines="areas")
    else:
        no_sea = f"grid.bounds = {list(settings.bounds)} holds no sea."
        try:
            features = read_vector(layer, DEGREES, notes, settings.bounds, closed_lines="areas")
        except Misplaced as error:
            cause = (
                f"The built-in data covers only the North Sea. {OTHER_SEA}. Otherwise check the "
                "order: west, south, east and north, with longitudes first."
            )
            raise InputError(f"{no_sea} {cause if is_builtin(layer) else error}") from None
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
        features = read_vector(
            layer, grid.crs, notes, grid.window_deg(_LAND_MARGIN_DEG), closed_lines="areas"
        )
        pieces = geometries.single_parts(features.geometry.to_numpy())
        pieces = pieces[shapely.get_dimensions(pieces) == 2]
    except Misplaced:
        if not is_builtin(layer):
            raise
        pieces = np.array([], object)
    if not is_builtin(layer):
        if not pieces.size:
            raise InputError(f"{layer.path}: holds no polygon. Give the land as polygons.")
        return shapely.disjoint_subset_union_all(pieces)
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
        around = sea.envelope.buffer(SHORE_MARGIN_KM * 1000, join_style="mitre")
        pieces = np.append(pieces, around - mapped - sea)
    return shapely.disjoint_subset_union_all(pieces)


def _warn_of_distortion(grid: Grid, cells: Ints, notes: Notes) -> None:
    lon, lat = grid.to_crs(*grid.centres_m(cells[:: max(1, cells.size // 200)]))
    factors = Proj(grid.crs).get_factors(lon, lat)
    area, shape = np.mean(factors.areal_scale) - 1, np.max(factors.tissot_semimajor) - 1
    if not (abs(area) <= 0.02 and shape <= 0.05):
        notes.warn(
            f"grid.crs changes areas here by {abs(area):.0%} and lengths by up to {shape:.0%}, and "
            "so capacities and layouts. Choose an equal-area CRS centred on this sea."
        )
