"""A NetCDF variable as a raster, on whatever grid it lies."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import xarray as xr
from pyproj import CRS
from rasterio.transform import Affine

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.netcdf import accessing, open_raw
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.data import metadata
from northsea_p2h.data.gis.pixels import Packing, Raster, apply, chosen_variable, interpolated
from northsea_p2h.data.gis.placement import crs_name
from northsea_p2h.data.netcdf.axes import GridReader, Placement, is_map, seamless
from northsea_p2h.data.netcdf.grid import WGS84, SourceGrid
from northsea_p2h.data.netcdf.times import LEAST_COVER, averaging_weights, time_variable
from northsea_p2h.data.netcdf.values import read_encoding, read_values
from northsea_p2h.data.netcdf.variables import Levels, read_levels
from northsea_p2h.scenario.layers import Atlas, Bathymetry, Exclusion, Layer

Fetch = Callable[[slice, slice], Floats]

_PERIODS = re.compile("(time|month|season|year)s?")
_VALUES_PER_READ = 4_000_000
_M_PER_DEGREE = 111_200


@contextmanager
def open_map(path: Path, layer: Layer, usual: str | None, notes: Notes) -> Iterator[Raster]:
    """Wind and waves over months or years are read as their mean."""
    with accessing(path):
        dataset = open_raw(path)
    try:
        with accessing(path):
            raster = _raster(dataset, path, layer, usual, notes)
        yield raster
    finally:
        with accessing(path):
            dataset.close()


def _raster(
    dataset: xr.Dataset, path: Path, layer: Layer, usual: str | None, notes: Notes
) -> Raster:
    name = _chosen(dataset, layer, usual, notes)
    variable, levels = dataset.variables[name], read_levels(dataset, name)
    clock = time_variable(dataset, name)
    dated = dataset.variables[clock].dims if clock else ()
    timed = [str(d) for d in variable.dims if d in dated or _PERIODS.fullmatch(str(d).lower())]
    time_dim = max(timed, key=variable.sizes.__getitem__, default=None)
    grid, place = GridReader(layer.crs, notes).read(dataset, name, time_dim, layer.path)
    if min(grid.shape) < 2:
        raise InputError(f"{layer.path}: '{name}' is a point or a line, not a map. Grid it first.")
    level = _level(levels, layer, notes)
    averaged = None if isinstance(layer, Bathymetry | Exclusion) else time_dim
    known = (place.y_dim, place.x_dim, levels.dim, averaged)
    if extra := [dim for dim, size in variable.sizes.items() if dim not in known and size > 1]:
        raise InputError(
            f"{layer.path}: '{name}' also varies with {listing(extra)}, so it is not one map. "
            "Select one value of it, or average it first."
        )
    weights = np.ones(1)
    if averaged and variable.sizes[averaged] > 1:
        weights = averaging_weights(dataset, clock, averaged, layer.path, notes)
    fixed = {levels.dim: level} if levels.dim else {}

    def read(rows: slice, columns: slice) -> Floats:
        def steps(index: Ints) -> Floats:
            with accessing(path):
                return _across_seam(variable, (averaged, index), place, rows, columns, fixed)

        if len(weights) == 1:
            return steps(np.zeros(1, int))[0]
        size = place.rows[rows].size * place.columns[columns].size
        return _mean(lambda index: raster.masked(steps(index)), weights, size)

    crs, encoding = CRS(grid.crs or WGS84), read_encoding(variable)
    notes.facts["crs"] = crs_name(crs) if grid.crs else grid.facts()["crs"]
    transform, shape = _even_pixels(grid), grid.shape
    fetch: Fetch = read
    if transform is None:
        notes.facts["resolution"] = grid.facts()["resolution"]
        notes.remark("Its points don't lie on even axes, and were interpolated.")
        transform, shape = _finer_pixels(grid)
        smooth = not isinstance(layer, Exclusion)
        fetch = _resampled(grid, transform, lambda *box: raster.masked(read(*box)), smooth)
    declared = variable.attrs.get("_FillValue", variable.attrs.get("missing_value"))
    packing = Packing(encoding.scale, encoding.offset, declared is not None)
    quantity = metadata.stated_quantity(name, variable.attrs)
    raster = Raster(
        layer.path,
        crs,
        transform,
        shape,
        unit=variable.attrs.get("units"),
        height_m=levels.heights_m[level] if levels.heights_m else None,
        marks=packing.marks(layer.nodata),
        fetch=fetch,
        quantity="pressure_level" if levels.is_pressure else quantity,
        title=metadata.title(name, variable.attrs),
        nodata=encoding.missing[0] if declared is not None and encoding.missing else None,
    )
    return raster


def _chosen(dataset: xr.Dataset, layer: Layer, usual: str | None, notes: Notes) -> str:
    names = [str(name) for name in dataset.data_vars if is_map(dataset, str(name))]
    if not names:
        raise InputError(
            f"{layer.path}: holds no map. That takes a variable on longitudes and latitudes, or on "
            "x and y, which are known by their `standard_name`, `units`, `axis` or name."
        )
    if isinstance(layer, Atlas):
        said = {n: metadata.stated_quantity(n, dataset.variables[n].attrs) for n in names}
        likely = [n for n in names if re.fullmatch(usual or "speed", said[n] or "")]
        if len(likely) > 1 and layer.height_m:
            likely = [n for n in likely if layer.height_m in read_levels(dataset, n).heights_m]
        usual = "|".join(map(re.escape, likely)) or usual
    return chosen_variable(names, layer, usual, notes)


def _level(levels: Levels, layer: Layer, notes: Notes) -> int:
    """The index of the layer's height."""
    wanted_m = layer.height_m if isinstance(layer, Atlas) else None
    if isinstance(layer, Atlas) and wanted_m is None:
        if levels.assumption:
            notes.remark(levels.assumption)
        if levels.conflict:
            notes.warn(levels.conflict)
    if levels.dim is None:
        return 0
    if wanted_m not in levels.heights_m:
        raise InputError(
            f"{layer.path}: has the heights {listing(f'{h:g}' for h in levels.heights_m)}. "
            "Choose one with `height_m`."
        )
    return levels.heights_m.index(wanted_m)


def _across_seam(
    variable: xr.Variable,
    steps: tuple[str | None, Ints],
    place: Placement,
    rows: slice,
    columns: slice,
    fixed: dict[str, int],
) -> Floats:
    """Values on (step, row, column), without reading all that lies between a globe's two ends."""
    index = place.columns[columns]
    parts = np.split(index, np.flatnonzero(np.abs(np.diff(index)) > len(index))[:1] + 1)
    first = (steps, (place.y_dim, place.rows[rows]))
    return np.dstack([read_values(variable, (*first, (place.x_dim, p)), fixed) for p in parts])


def _mean(read: Callable[[Ints], Floats], weights: Floats, size: int) -> Floats:
    """The weighted mean over the steps, of pixels that have most of them."""
    total = known = np.zeros(())
    count = len(weights)
    for steps in np.array_split(np.arange(count), min(count * size // _VALUES_PER_READ + 1, count)):
        values = read(steps)
        total = total + np.tensordot(weights[steps], np.nan_to_num(values), 1)
        known = known + np.tensordot(weights[steps], np.isfinite(values), 1)
    return total / np.where(known >= LEAST_COVER * weights.sum(), known, np.nan)


def _even_pixels(grid: SourceGrid) -> Affine | None:
    """The transform of a grid whose points all lie within a fifth of a step of even axes."""
    dx, dy = (np.ptp(axis) / (len(axis) - 1) for axis in (grid.x, grid.y))
    for axis, step in ((grid.x, dx), (grid.y, dy)):
        if not grid.crs or np.abs(axis - axis[0] - step * np.arange(len(axis))).max() > 0.2 * step:
            return None
    return Affine(dx, 0, grid.x[0] - dx / 2, 0, dy, grid.y[0] - dy / 2)


def _finer_pixels(grid: SourceGrid) -> tuple[Affine, tuple[int, int]]:
    """Even pixels, half as wide as the grid's steps, that cover it."""
    if grid.crs:
        x, y = grid.x, grid.y
        dx, dy = (max(np.diff(a).min(), np.median(np.diff(a)) / 4) / 2 for a in (x, y))
        margins = [np.diff(a)[[0, -1]].max() for a in (x, y)]
    else:
        x, y = seamless(grid.lon), grid.lat
        dy = min(grid.steps()) / _M_PER_DEGREE / 2
        dx = dy / np.cos(np.radians(np.median(y)))
        margins = [4 * dx, 4 * dy]
    shape = int((np.ptp(y) + 2 * margins[1]) / dy), int((np.ptp(x) + 2 * margins[0]) / dx)
    return Affine(dx, 0, x.min() - margins[0], 0, dy, y.min() - margins[1]), shape


def _resampled(grid: SourceGrid, transform: Affine, read: Fetch, smooth: bool) -> Fetch:
    """A pixel has data where the nearest point has. Without `smooth` it takes its value."""

    def fetch(rows: slice, columns: slice) -> Floats:
        down, across = np.mgrid[rows, columns] + 0.5
        at = np.array(grid.index_of(*apply(transform, across.ravel(), down.ravel())))
        inside, result = np.isfinite(at[0]), np.full(down.size, np.nan)
        if inside.any():
            at = at[:, inside]
            low, high = np.floor(at.min(axis=1)).astype(int), np.ceil(at.max(axis=1)).astype(int)
            values = read(*map(slice, low, high + 1))
            result[inside] = interpolated(values, at - low[:, None], smooth)
        return result.reshape(down.shape)

    return fetch
