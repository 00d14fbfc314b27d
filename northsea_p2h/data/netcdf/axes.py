"""From a file's coordinates to a grid with ascending axes and no seam."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from pyproj import CRS
from pyproj.exceptions import CRSError

from northsea_p2h.common.cache import content_key
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.data.netcdf.grid import WGS84, SourceGrid, wrapped
from northsea_p2h.data.netcdf.values import read_encoding
from northsea_p2h.data.units import LENGTH

_KINDS = ("lon", "lat", "x", "y")
# Patterns for each of these kinds, by the attribute that they match. Earlier ones count first.
# `rotated`, `name` and `plane` match the variable's name.
_SIGNS = {
    "standard_name": (
        "longitude",
        "latitude",
        "projection_x_coordinate|grid_longitude",
        "projection_y_coordinate|grid_latitude",
    ),
    "rotated": ("", "", "rlon", "rlat"),
    "units": ("degrees?[ _]?e(ast)?", "degrees?[ _]?n(orth)?", "", ""),
    "_CoordinateAxisType": ("lon", "lat", "geox", "geoy"),
    "name": ("(x|nav_)?lon(g|gitude)?(_rho)?", "(x|nav_)?lat(itude)?(_rho)?", "", ""),
    "axis": ("", "", "x", "y"),
    "plane": ("", "", "x|xc|west_east|easting", "y|yc|south_north|northing"),
}
_CRS_TEXTS = ("crs_wkt", "spatial_ref", "epsg_code", "proj4", "proj4_params", "proj4_string", "crs")
_LONE_CELL_DEGREES = 0.25
_LARGEST_FALSE_ORIGIN_M = 65e6
"""That of UTM's last zone, with the zone's number in front."""


@dataclass(frozen=True, eq=False)
class Placement:
    """The file's dimensions, and its index for each row and column of the grid."""

    y_dim: str | None
    x_dim: str | None
    rows: Ints
    columns: Ints


@dataclass(frozen=True, eq=False)
class _Coordinate:
    """Read only when its values are needed, as longitudes in two dimensions can be large."""

    name: str
    variable: xr.Variable

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(map(str, self.variable.dims))

    @property
    def unit_m(self) -> float | None:
        return LENGTH.find(str(self.variable.attrs.get("units", "")))

    def at(self, indexes: dict[Any, Any]) -> Floats:
        values = self.variable.isel(indexes, missing_dims="ignore").values
        if values.dtype == np.float32 and len(self.dims) <= 1:  # 55.1, and not 55.099998
            values = values.astype(str)
        encoding = read_encoding(self.variable)
        return np.atleast_1d(values.astype(float) * encoding.scale + encoding.offset)

    @cached_property
    def values(self) -> Floats:
        return self.at({})

    @cached_property
    def sample(self) -> Floats:
        if len(self.dims) <= 1:
            return self.values
        return self.at({d: slice(None, None, n // 8 + 1) for d, n in self.variable.sizes.items()})


def coordinate_kind(name: str, variable: xr.Variable) -> str | None:
    """`lon`, `lat`, `x`, `y` or None."""
    said = {**variable.attrs, "rotated": name, "name": name, "plane": name}
    if not variable.ndim:  # some files give their grid mapping a unit
        said.pop("units", None)
    for sign, patterns in _SIGNS.items():
        for kind, pattern in zip(_KINDS, patterns, strict=True):
            if pattern and re.fullmatch(pattern, str(said.get(sign)).strip().lower()):
                return kind
    return None


def _coordinates(dataset: xr.Dataset, name: str, time_dim: str | None) -> dict[str, _Coordinate]:
    data = dataset.variables[name]
    listed = (*data.dims, *str(data.attrs.get("coordinates", "")).split())
    ranked = []
    for key, variable in dataset.variables.items():
        fits = key != name and set(variable.dims) <= set(data.dims) and variable.dtype.kind in "iuf"
        if fits and (kind := coordinate_kind(str(key), variable)):
            # A wind direction may be in degrees_north too.
            sure = key in listed or re.search("lon|lat", str(key).lower()) or variable.ndim < 2
            ranked.append((bool(sure), variable.ndim, str(key), kind))
    return {
        kind: _Coordinate(key, dataset.variables[key].isel({time_dim: 0}, missing_dims="ignore"))
        for *_, key, kind in sorted(ranked)
    }


def is_map(dataset: xr.Dataset, name: str) -> bool:
    """Whether the variable holds numbers on two dimensions of place."""
    variable = dataset.variables[name]
    if variable.ndim < 2 or variable.dtype.kind not in "iuf" or coordinate_kind(name, variable):
        return False
    dims = {dim for axis in _coordinates(dataset, name, None).values() for dim in axis.dims}
    return len(dims) >= 2 and not re.search("bnds|bounds|vertices", name)


class GridReader:
    """Reads the grid of each variable. Thousands of files with one grid cost one analysis."""

    def __init__(self, crs: str | None, notes: Notes) -> None:
        self._given, self._notes = CRS.from_user_input(crs) if crs else None, notes
        self._known: dict[str, tuple[SourceGrid, Placement]] = {}

    def read(
        self, dataset: xr.Dataset, name: str, time_dim: str | None, path: Path
    ) -> tuple[SourceGrid, Placement]:
        axes, mapping = _coordinates(dataset, name, time_dim), _mapping(dataset, name)
        parts = [(k, a.variable.sizes, a.unit_m, a.sample.tobytes()) for k, a in axes.items()]
        key = content_key(mapping, *(part for axis in parts for part in axis))
        if key not in self._known:
            grid, placement = self._analyse(axes, mapping, path)
            if isinstance(dataset.attrs.get("DX"), float | np.floating) and not grid.in_degrees:
                grid = replace(grid, lone_cell=float(dataset.attrs["DX"]))
            self._known[key] = grid, placement
        return self._known[key]

    def _analyse(
        self, axes: dict[str, _Coordinate], mapping: dict[str, Any], path: Path
    ) -> tuple[SourceGrid, Placement]:
        lon, lat, x, y = (axes.get(kind) for kind in _KINDS)
        given, places = self._given, None
        if lon and lat:
            lone_projected = lon.variable.size == lat.variable.size == 1 and x and x.unit_m
            if not _are_axes(lat, lon) or lone_projected:
                places = lon, lat
            elif _are_degrees(lon.values, lat.values) and not lon.unit_m:
                return _on_axes(lat, lon, self._datum(mapping), path)
            else:  # projected, whatever they are called
                x, y = lon, lat
        if not (x and y and _are_axes(y, x)):
            lone = Placement(None, None, np.zeros(1, int), np.zeros(1, int))
            unplaced = SourceGrid(("y", "x"), np.zeros(1), np.zeros(1)), lone
            return _by_points(*places, x, y, path) if places else unplaced
        stated = _stated_crs(mapping, x.unit_m)
        crs = given or stated
        if places and (crs is None or (crs.is_geographic and np.abs(y.values).max() > 90)):
            return _by_points(*places, x, y, path)
        in_degrees = str(x.variable.attrs.get("units")).startswith("degree")
        if crs is None and (
            not in_degrees or "grid_l" in str(x.variable.attrs) or x.name == "rlon"
        ):
            raise InputError(
                f"{path}: its '{x.name}' and '{y.name}' have no CRS, and it holds no longitudes "
                "and latitudes within their range. Set `crs` (--crs), such as 'EPSG:4326' for "
                "degrees or 'EPSG:3035'. If the two are swapped, rename them."
            )
        grid, placement = _on_axes(y, x, crs, path)
        if places and not _agree(grid, placement, *places):
            self._notes.warn(
                "The CRS and the file's longitudes and latitudes disagree. "
                + ("The given crs was used." if given else "The latter were used.")
            )
            return (grid, placement) if given else _by_points(*places, x, y, path)
        if given and stated and not places and not _same_place(grid, y, x, stated, path):
            self._notes.warn("The given crs was used, but the file's own puts it elsewhere.")
        return grid, placement

    def _datum(self, mapping: dict[str, Any]) -> CRS | None:
        """The CRS of longitudes and latitudes, or None for WGS 84."""
        if self._given and self._given.is_geographic:
            return self._given
        if self._given:
            self._notes.warn("The coordinates are degrees, so the given crs was not used.")
        named = {*_CRS_TEXTS, "horizontal_datum_name", "towgs84"} & set(mapping)
        crs = _stated_crs(mapping, None) if named else None
        other = crs and crs.is_geographic and not crs.is_derived and "WGS 84" not in crs.name
        return crs if other else None


def _mapping(dataset: xr.Dataset, name: str) -> dict[str, Any]:
    """The attributes that describe the CRS."""
    stated = str(dataset.variables[name].attrs.get("grid_mapping", "")).split(":")[0]
    if stated in dataset.variables:
        return dict(dataset.variables[stated].attrs)
    for variable in dataset.variables.values():
        if {"grid_mapping_name", "crs_wkt", "spatial_ref"} & set(variable.attrs):
            return dict(variable.attrs)
    if "prepared_features" in dataset.attrs:  # an atlite cutout
        return {"crs": WGS84}
    return {key: dataset.attrs[key] for key in _CRS_TEXTS if key in dataset.attrs}


def _stated_crs(mapping: dict[str, Any], unit_m: float | None) -> CRS | None:
    # CF gives a false origin in the unit of the axes, and pyproj takes metres. So do some writers.
    origin = {key: mapping[key] for key in ("false_easting", "false_northing") if key in mapping}
    in_metres = {key: float(np.ravel(value)[0]) * (unit_m or 1) for key, value in origin.items()}
    if all(abs(metres) < _LARGEST_FALSE_ORIGIN_M for metres in in_metres.values()):
        mapping = mapping | in_metres
    sources = [mapping[key] for key in _CRS_TEXTS if key in mapping]
    # For plain degrees a code says more than CF's attributes, and is much quicker to look up.
    is_projection = mapping.get("grid_mapping_name", "latitude_longitude") != "latitude_longitude"
    for source in (mapping, *sources) if is_projection else (*sources, mapping):
        try:
            crs = CRS.from_cf(mapping) if source is mapping else CRS.from_user_input(source)
        except (CRSError, KeyError, ValueError):
            continue
        if crs.is_geographic or crs.is_projected:
            return crs
    return None


def _are_axes(y: _Coordinate, x: _Coordinate) -> bool:
    return len(y.dims) <= 1 and len(x.dims) <= 1 and (y.dims != x.dims or y.variable.size == 1)


def _are_degrees(lon: Floats, lat: Floats) -> bool:
    return bool((np.abs(lat) <= 90).all() and (np.abs(lon) <= 720).all())


def _ascending(values: Floats, path: Path) -> tuple[Floats, Ints]:
    """The distinct values in order, and the index of each."""
    if not np.isfinite(values).all():
        raise InputError(f"{path}: some of its coordinates are missing. Write the file again.")
    return np.unique(values, return_index=True)


def seamless(lon: Floats) -> Floats:
    """Longitudes from −180 to 180, or beyond 180 for a region that lies across that meridian."""
    if lon.min() >= -180 and lon.max() < 180 and np.ptp(lon) < 180:
        return lon
    lon = np.round(wrapped(lon), 9)
    ordered = np.unique(lon)
    gaps = np.diff(ordered)
    if len(gaps) and gaps.max() > 1.5 * (ordered[0] + 360 - ordered[-1]):
        return np.where(lon <= ordered[gaps.argmax()], lon + 360, lon)
    return lon


def _on_axes(
    y: _Coordinate, x: _Coordinate, crs: CRS | None, path: Path
) -> tuple[SourceGrid, Placement]:
    ys, xs = y.values, x.values
    in_degrees = crs is None or crs.is_geographic
    if in_degrees:
        if np.abs(ys).max() > 90:
            raise InputError(
                f"{path}: its '{y.name}' reaches {np.abs(ys).max():g}, which is no latitude. "
                "Set `crs` (--crs) to the projection of its coordinates."
            )
        xs = seamless(xs)
    elif crs and x.unit_m:
        factor = x.unit_m / crs.axis_info[0].unit_conversion_factor
        if not math.isclose(factor, 1, rel_tol=1e-5):  # both kinds of foot are spelt alike
            ys, xs = ys * factor, xs * factor
    (ys, rows), (xs, columns) = _ascending(ys, path), _ascending(xs, path)
    y_dim, x_dim = (next(iter(a.dims), None) if y.dims != x.dims else None for a in (y, x))
    text = WGS84 if crs is None else crs.srs if crs.srs[:5] == "EPSG:" else crs.to_wkt()
    grid = SourceGrid((y_dim or y.name, x_dim or x.name), ys, xs, text)
    if in_degrees:
        grid = replace(grid, lone_cell=_LONE_CELL_DEGREES)
    return grid, Placement(y_dim, x_dim, rows, columns)


def _by_points(
    lon: _Coordinate, lat: _Coordinate, x: _Coordinate | None, y: _Coordinate | None, path: Path
) -> tuple[SourceGrid, Placement]:
    if not _are_degrees(lon.values, lat.values):
        raise InputError(
            f"{path}: its longitudes or latitudes are missing or out of range. If they are "
            "swapped, rename them."
        )
    if lon.values.size == lat.values.size == 1:
        first, place = np.zeros(1, int), (wrapped(lon.values), lat.values)
        grid = SourceGrid(("y", "x"), first * 1.0, first * 1.0, "", *np.reshape(place, (2, 1, 1)))
        return grid, Placement(None, None, first, first)
    if len(lon.dims) != 2 or set(lon.dims) != set(lat.dims):
        raise InputError(
            f"{path}: holds a list of {lon.values.size} places, not a grid. Save one place a "
            "file, or put the values on a grid."
        )
    y_dim, x_dim = lon.dims
    if re.fullmatch(_SIGNS["plane"][2], y_dim.lower()) or (x and x.dims == (y_dim,)):
        y_dim, x_dim = x_dim, y_dim
    counters = [np.arange(0.0, lon.variable.sizes[dim]) for dim in (y_dim, x_dim)]
    ys, xs = (
        axis.values
        if axis and axis.dims == (dim,) and len(np.unique(axis.values)) == len(counter)
        else counter
        for axis, dim, counter in zip((y, x), (y_dim, x_dim), counters, strict=True)
    )
    (ys, rows), (xs, columns) = _ascending(ys, path), _ascending(xs, path)
    lons, lats = (
        (a.values if a.dims[0] == y_dim else a.values.T)[np.ix_(rows, columns)] for a in (lon, lat)
    )
    grid = SourceGrid((y_dim, x_dim), ys, xs, "", wrapped(lons), lats)
    return grid, Placement(y_dim, x_dim, rows, columns)


def _probes(grid: SourceGrid) -> tuple[Ints, Ints]:
    """The rows and columns of the corners, the middles of the sides and the centre."""
    rows, columns = np.meshgrid(*([0, size // 2, size - 1] for size in grid.shape))
    return rows.ravel(), columns.ravel()


def _hits(grid: SourceGrid, lon: Floats, lat: Floats) -> bool:
    """Whether these places lie within a tenth of a cell of the grid's probes."""
    # A lone row or column has no index to compare, so `locate` only tells if it is within a cell.
    found = grid.locate(*np.broadcast_arrays(lon, lat, np.zeros(9))[:2])
    return bool((np.abs(np.subtract(found, _probes(grid))) < 0.1).all())


def _agree(grid: SourceGrid, place: Placement, lon: _Coordinate, lat: _Coordinate) -> bool:
    if not lon.variable.size == lat.variable.size == math.prod(grid.shape):
        return False
    rows, columns = _probes(grid)
    indexes = {place.y_dim: place.rows[rows], place.x_dim: place.columns[columns]}
    probes = {dim: xr.Variable("probe", index) for dim, index in indexes.items()}
    return _hits(grid, lon.at(probes), lat.at(probes))


def _same_place(grid: SourceGrid, y: _Coordinate, x: _Coordinate, crs: CRS, path: Path) -> bool:
    if crs.is_geographic and np.abs(y.values).max() > 90:
        return False
    other = _on_axes(y, x, crs, path)[0]
    return other.shape == grid.shape and _hits(grid, *other.places(*_probes(other)))
