"""From a file's coordinates to a grid with ascending axes and no seam."""

from dataclasses import dataclass, replace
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
from northsea_p2h.data.hourly.grid import WGS84, SourceGrid, wrapped

# For each kind of coordinate: its names, its standard names, and its units.
_SIGNS = {
    "lon": ("lon longitude long xlon xlong nav_lon", "longitude", "degrees_east degree_east"),
    "lat": ("lat latitude xlat nav_lat", "latitude", "degrees_north degree_north"),
    "x": ("x west_east rlon easting xc", "projection_x_coordinate grid_longitude", ""),
    "y": ("y south_north rlat northing yc", "projection_y_coordinate grid_latitude", ""),
}
_CRS_TEXTS = ("crs_wkt", "spatial_ref", "epsg_code", "proj4", "proj4_params", "proj4_string", "crs")
_LONE_CELL_DEGREES = 0.25


@dataclass(frozen=True, eq=False)
class Placement:
    """The file's dimensions, and its index for each row and column of the grid."""

    y_dim: str | None
    x_dim: str | None
    rows: Ints
    columns: Ints


class GridReader:
    """Reads the grid of each variable. Thousands of files with one grid cost one analysis."""

    def __init__(self, crs: str | None, notes: Notes) -> None:
        self._crs, self._notes = crs, notes
        self._known: dict[str, tuple[SourceGrid, Placement]] = {}

    def read(
        self, dataset: xr.Dataset, name: str, time_dim: str | None, path: Path
    ) -> tuple[SourceGrid, Placement]:
        found = {kind: _find(dataset, name, kind, time_dim) for kind in _SIGNS}
        axes = {kind: variable for kind, variable in found.items() if variable is not None}
        mapping = _mapping(dataset, name)
        parts = [part for kind, v in axes.items() for part in (kind, v.dims, v.values, v.attrs)]
        key = content_key(mapping, *parts)
        if key not in self._known:
            grid, placement = self._analyse(axes, mapping, path)
            if not grid.in_degrees and isinstance(dataset.attrs.get("DX"), float | np.floating):
                grid = replace(grid, lone_cell=float(dataset.attrs["DX"]))
            self._known[key] = grid, placement
        return self._known[key]

    def _analyse(
        self, axes: dict[str, xr.Variable], mapping: dict[str, Any], path: Path
    ) -> tuple[SourceGrid, Placement]:
        lon, lat, x, y = (axes.get(kind) for kind in _SIGNS)
        given = CRS.from_user_input(self._crs) if self._crs else None
        by_points = None
        if lon is not None and lat is not None:
            if not (np.abs(lat.values) <= 90).all() or not (np.abs(lon.values) <= 720).all():
                if given and not given.is_geographic and _are_axes(lat, lon):
                    return _on_axes(lat, lon, given, path)
                raise InputError(
                    f"{path}: its longitudes or latitudes are missing or out of range. If they "
                    "are swapped, rename them; if they are projected, set crs (--crs)."
                )
            lone_projected = lon.size == lat.size == 1 and x is not None and _is_projected(x)
            if _are_axes(lat, lon) and not lone_projected:
                if given and not given.is_geographic:
                    self._notes.warn("The coordinates are degrees, so the given crs was not used.")
                return _on_axes(lat, lon, given if given and given.is_geographic else None, path)
            by_points = _by_points(lon, lat, x, y, path)
        if x is None or y is None or not _are_axes(y, x):
            lone = Placement(None, None, np.zeros(1, int), np.zeros(1, int))
            return by_points or (SourceGrid(("y", "x"), np.zeros(1), np.zeros(1)), lone)
        crs = given or _stated_crs(mapping)
        if crs is None and by_points is None:
            raise InputError(
                f"{path}: its x and y have no CRS, and it holds no longitudes and latitudes. "
                "Set crs (--crs), such as 'EPSG:4326' for degrees or 'EPSG:3035'."
            )
        if by_points is None:
            return _on_axes(y, x, crs, path)
        if crs is None or (crs.is_geographic and np.abs(y.values).max() > 90):
            return by_points
        on_axes = _on_axes(y, x, crs, path)
        if _agree(on_axes[0], by_points[0]):
            return on_axes
        self._notes.warn(
            "The CRS and the file's longitudes and latitudes disagree. "
            + ("The given crs was used." if given else "The latter were used.")
        )
        return on_axes if given else by_points


def _find(dataset: xr.Dataset, name: str, kind: str, time_dim: str | None) -> xr.Variable | None:
    names, standard_names, units = (signs.split() for signs in _SIGNS[kind])
    dims = set(dataset.variables[name].dims)
    matches = []
    for key, variable in dataset.variables.items():
        standard = str(variable.attrs.get("standard_name"))
        signed = str(key).lower() in names or standard in standard_names
        rotated = standard.startswith("grid_") or str(key) in ("rlon", "rlat")
        signed |= str(variable.attrs.get("units")) in units and variable.ndim > 0 and not rotated
        if signed and set(variable.dims) <= dims and variable.dtype.kind in "iuf":
            matches.append((-variable.ndim, str(key)))
    if not matches:
        return None
    key = min(matches)[1]
    variable = dataset.variables[key].isel({time_dim: 0}, missing_dims="ignore")
    values = variable.values
    if values.dtype == np.float32 and values.ndim <= 1:  # 55.1, and not 55.099998
        values = values.astype(str)
    attrs = variable.attrs
    values = values.astype(float) * attrs.get("scale_factor", 1) + attrs.get("add_offset", 0)
    kept = {word: str(attrs.get(word, "")) for word in ("units", "standard_name")}
    return xr.Variable(variable.dims, values, {"name": key, **kept})


def _mapping(dataset: xr.Dataset, name: str) -> dict[str, Any]:
    """The attributes that describe the CRS."""
    stated = str(dataset.variables[name].attrs.get("grid_mapping", "")).split(":")[0]
    if stated in dataset.variables:
        return dict(dataset.variables[stated].attrs)
    for variable in dataset.variables.values():
        if {"grid_mapping_name", "crs_wkt"} & set(variable.attrs):
            return dict(variable.attrs)
    if "prepared_features" in dataset.attrs:  # an atlite cutout
        return {"crs": WGS84}
    return {key: dataset.attrs[key] for key in _CRS_TEXTS if key in dataset.attrs}


def _stated_crs(mapping: dict[str, Any]) -> CRS | None:
    for text in (None, *(mapping[key] for key in _CRS_TEXTS if key in mapping)):
        try:
            return CRS.from_cf(mapping) if text is None else CRS.from_user_input(text)
        except (CRSError, KeyError, ValueError):
            continue
    return None


def _are_axes(y: xr.Variable, x: xr.Variable) -> bool:
    return y.ndim <= 1 and x.ndim <= 1 and (y.dims != x.dims or y.size == 1)


def _dim(axis: xr.Variable) -> str | None:
    return str(axis.dims[0]) if axis.ndim else None


def _ascending(values: Floats, path: Path) -> tuple[Floats, Ints]:
    """The distinct values in order, and the index of each."""
    if not np.isfinite(values).all():
        raise InputError(f"{path}: some of its coordinates are missing. Write the file again.")
    return np.unique(values, return_index=True)


def _seamless(lon: Floats) -> Floats:
    """Longitudes from −180 to 180, or beyond 180 for a region that lies across that meridian."""
    lon = np.round(wrapped(lon), 9)
    ordered = np.unique(lon)
    gaps = np.diff(ordered)
    if len(gaps) and gaps.max() > 1.5 * (ordered[0] + 360 - ordered[-1]):
        return np.where(lon <= ordered[gaps.argmax()], lon + 360, lon)
    return lon


def _on_axes(
    y: xr.Variable, x: xr.Variable, crs: CRS | None, path: Path
) -> tuple[SourceGrid, Placement]:
    ys, xs = np.atleast_1d(y.values), np.atleast_1d(x.values)
    in_degrees = crs is None or crs.is_geographic
    if in_degrees:
        if np.abs(ys).max() > 90:
            raise InputError(
                f"{path}: its y reaches {np.abs(ys).max():g}, which is no latitude. "
                "Set crs (--crs) to the projection of its coordinates."
            )
        xs = _seamless(xs)
    elif crs and x.attrs["units"].lower().startswith(("km", "kilomet")):
        per_km = 1000 / crs.axis_info[0].unit_conversion_factor
        ys, xs = ys * per_km, xs * per_km
    (ys, rows), (xs, columns) = _ascending(ys, path), _ascending(xs, path)
    names = (_dim(y), _dim(x)) if y.dims != x.dims else (None, None)
    dims = names[0] or y.attrs["name"], names[1] or x.attrs["name"]
    grid = SourceGrid(
        dims, ys, xs, crs.to_string() if crs and crs.srs[:5] == "EPSG:" else _wkt(crs)
    )
    if in_degrees:
        grid = replace(grid, lone_cell=_LONE_CELL_DEGREES)
    return grid, Placement(*names, rows, columns)


def _wkt(crs: CRS | None) -> str:
    return crs.to_wkt() if crs else WGS84


def _by_points(
    lon: xr.Variable, lat: xr.Variable, x: xr.Variable | None, y: xr.Variable | None, path: Path
) -> tuple[SourceGrid, Placement]:
    if lon.size == lat.size == 1:
        place = (np.reshape(axis.values, (1, 1)) for axis in (lon, lat))
        first = np.zeros(1, int)
        grid = SourceGrid(
            ("y", "x"), np.zeros(1), np.zeros(1), "", wrapped(next(place)), next(place)
        )
        return grid, Placement(None, None, first, first)
    if lon.ndim != 2 or set(lon.dims) != set(lat.dims):
        raise InputError(
            f"{path}: holds a list of {lon.size} places, not a grid. Save one place a file, "
            "or put the values on a grid."
        )
    y_dim, x_dim = map(str, lon.dims)
    if y_dim.lower() in _SIGNS["x"][0].split() or (x is not None and x.dims == (y_dim,)):
        y_dim, x_dim = x_dim, y_dim
    (ys, rows), (xs, columns) = (
        _ascending(
            axis.values if axis is not None and axis.dims == (dim,) else np.arange(0.0, size), path
        )
        for axis, dim, size in ((y, y_dim, lon.sizes[y_dim]), (x, x_dim, lon.sizes[x_dim]))
    )
    if len(ys) * len(xs) != lon.size:  # the axes were never filled
        rows, columns = np.arange(lon.sizes[y_dim]), np.arange(lon.sizes[x_dim])
        ys, xs = rows.astype(float), columns.astype(float)
    lons, lats = (a.transpose(y_dim, x_dim).values[np.ix_(rows, columns)] for a in (lon, lat))
    grid = SourceGrid((y_dim, x_dim), ys, xs, "", wrapped(lons), lats)
    return grid, Placement(y_dim, x_dim, rows, columns)


def _agree(on_axes: SourceGrid, by_points: SourceGrid) -> bool:
    """Whether the CRS puts the corners and the middle within a tenth of a cell of their places."""
    if on_axes.shape != by_points.shape:
        return False
    rows, columns = np.meshgrid(*([0, size // 2, size - 1] for size in on_axes.shape))
    rows, columns = rows.ravel(), columns.ravel()
    # A lone row or column has no index to compare, so `locate` only tells if it is within a cell.
    found = on_axes.locate(by_points.lon[rows, columns], by_points.lat[rows, columns])
    return bool((np.abs(np.subtract(found, (rows, columns))) < 0.1).all())


def _is_projected(x: xr.Variable) -> bool:
    return x.attrs["standard_name"].startswith("projection") or x.attrs["units"] in ("m", "km")
