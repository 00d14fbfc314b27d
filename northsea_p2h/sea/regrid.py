"""Rasters onto the grid: averaged where they are finer, interpolated where they are coarser."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce

import numpy as np
import scipy  # it loads each of its slow modules on first use
from pyproj import CRS
from rasterio.enums import Resampling
from rasterio.transform import Affine
from rasterio.warp import reproject

from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.data.gis.pixels import Raster, apply, interpolated
from northsea_p2h.data.gis.placement import Bounds, bounds_in
from northsea_p2h.sea.grid import Grid

_PIXELS_PER_READ = 2e6
_CELLS_PER_READ = 100_000

Prepare = Callable[[Floats], Floats]


def on_grid(
    raster: Raster, grid: Grid, wanted: Mask, prepare: Prepare | None = None, smooth: bool = True
) -> Floats:
    """The raster in the `wanted` cells, and NaN elsewhere. Reads only blocks that hold some.

    `prepare` changes the pixels before they are combined. Without `smooth`, a cell takes the value
    of the coarser pixel that it lies in.
    """
    return _read(raster, grid, wanted, prepare, smooth, pixels_per_cell(raster, grid))


def at_centres(raster: Raster, grid: Grid, wanted: Mask) -> Floats:
    """The one pixel at the centre of each `wanted` cell, however fine the raster."""
    return _read(raster, grid, wanted, None, False, 1)


def sample_of(mask: Mask, count: int) -> Mask:
    """About so many of its cells, evenly spread."""
    sample, cells = np.zeros_like(mask), np.flatnonzero(mask)
    sample.flat[cells[:: max(1, cells.size // count)]] = True
    return sample


def fill_gaps(maps: Sequence[Floats]) -> Floats:
    """The first map, with its gaps filled from the later ones in turn."""
    return reduce(lambda first, later: np.where(np.isnan(first), later, first), maps)


def _read(
    raster: Raster, grid: Grid, wanted: Mask, prepare: Prepare | None, smooth: bool, pixels: float
) -> Floats:
    result = np.full(grid.shape, np.nan, np.float32)
    for block, part, bounds in _blocks(raster, grid, wanted, range(grid.rows), range(grid.columns)):
        for values, transform in raster.windows(bounds):
            values = prepare(values) if prepare else values
            if pixels > 1.05:
                found = _averaged(values, transform, raster.crs, part, pixels)
            else:
                cells = np.flatnonzero(wanted[block])
                found = part.to_map(
                    cells, _sampled(values, transform, raster.crs, part, cells, smooth)
                )
            result[block] = fill_gaps([result[block], np.where(wanted[block], found, np.nan)])
    return result


def _blocks(
    raster: Raster, grid: Grid, wanted: Mask, rows: range, columns: range
) -> Iterator[tuple[tuple[slice, slice], Grid, Bounds]]:
    """The blocks that need reading, halved until each fits in memory however fine the raster."""
    block = slice(rows.start, rows.stop), slice(columns.start, columns.stop)
    if not wanted[block].any():
        return
    part = grid.part(rows.start, columns.start, len(rows), len(columns))
    bounds, cells = bounds_in(part.bounds_m, raster.crs, grid.crs), len(rows) * len(columns)
    pixels = raster.pixels_in(bounds) if np.isfinite(bounds).all() else 0
    if not pixels:
        return
    if cells == 1 or (pixels <= _PIXELS_PER_READ and cells <= _CELLS_PER_READ):
        yield block, part, bounds
    elif len(rows) >= len(columns):
        for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :]):
            yield from _blocks(raster, grid, wanted, half, columns)
    else:
        for half in (columns[: len(columns) // 2], columns[len(columns) // 2 :]):
            yield from _blocks(raster, grid, wanted, rows, half)


def nearest_known(values: Floats) -> tuple[Floats, Floats]:
    """For each cell, the nearest value that is not NaN, and its distance in cells."""
    distance, nearest = scipy.ndimage.distance_transform_edt(np.isnan(values), return_indices=True)
    return values[tuple(nearest)], distance


def pixels_per_cell(raster: Raster, grid: Grid) -> float:
    x_m, y_m = grid.x_m[grid.columns // 2], grid.y_m[grid.rows // 2]
    steps = np.array([0, grid.cell_m, 0])
    x, y = grid.to_crs(x_m + steps, y_m + np.roll(steps, 1), raster.crs)
    area = abs((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]))
    return max(area / abs(raster.transform.determinant), 1e-9) if np.isfinite(area) else 1.0


def _averaged(values: Floats, transform: Affine, crs: CRS, grid: Grid, pixels: float) -> Floats:
    # GDAL averages the box between two opposite corners of a cell. Where the grids are turned
    # against each other that is a mere strip of it, so each cell is averaged in parts.
    split = int(np.clip(np.ceil(np.sqrt(pixels)), 2, 8))
    step_m = grid.cell_m / split
    parts = np.full((grid.rows * split, grid.columns * split), np.nan, np.float32)
    reproject(
        values,
        parts,
        src_transform=transform,
        src_crs=crs.to_wkt(),
        dst_transform=Affine(step_m, 0, grid.west_m, 0, -step_m, grid.north_m),
        dst_crs=grid.crs,
        src_nodata=np.nan,
        dst_nodata=np.nan,
        resampling=Resampling.average,
    )
    total, count = (
        layer.reshape(grid.rows, split, -1).sum(1, float).reshape(*grid.shape, split).sum(2)
        for layer in (np.nan_to_num(parts), np.isfinite(parts))
    )
    return np.divide(total, count, out=np.full(grid.shape, np.nan), where=count > 0)


def _sampled(
    values: Floats, transform: Affine, crs: CRS, grid: Grid, cells: Ints, smooth: bool
) -> Floats:
    x, y = grid.to_crs(*grid.centres_m(cells), crs)
    if crs.is_geographic:  # in the same turn of the globe as the window
        middle = transform.c + transform.a * values.shape[1] / 2
        x = (x - middle + 180) % 360 + middle - 180
    at = np.array(apply(~transform, x, y)[::-1]) - 0.5
    return interpolated(values, at, smooth)
