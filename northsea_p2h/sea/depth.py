"""Water depth on the grid."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.data.gis.placement import Misplaced
from northsea_p2h.data.gis.rasters import Raster, open_raster
from northsea_p2h.data.units import LENGTH
from northsea_p2h.scenario.layers import Bathymetry
from northsea_p2h.sea import mosaics, plausibility
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.faults import OnError
from northsea_p2h.sea.files import read_each
from northsea_p2h.sea.regrid import at_centres, fill_gaps, on_grid, sample_of

_DEEPEST_M = 11_000
_NAMES = r"elevation|depth|deptho|bathymetry|z"
_GEBCO_SOURCE_CODES = (0, *range(10, 18), *range(40, 49), 70, 71, 72)
_NO_DEPTH = r"(?<![a-z])(tid|sid|source_?id|uncertainty|std_?dev|slope|hillshade)(?![a-z])"


def depth_m(
    layers: Sequence[Bathymetry], area: Area, notes: Notes, on_error: OnError = "raise"
) -> Floats:
    """Positive down."""

    def read(layer: Bathymetry, _: Floats, about: Notes) -> Floats:
        return _read_layer(layer, area, about)

    empty = np.full(area.grid.shape, np.nan, np.float32)
    mosaic = mosaics.read_mosaic("bathymetry", layers, read, empty, area, notes, on_error)
    return mosaics.filled_along_coast(mosaic, area, notes, "depth")


def _read_layer(layer: Bathymetry, area: Area, notes: Notes) -> Floats:
    def sample(tile: Bathymetry, about: Notes) -> Floats:
        with _opened(tile, about) as raster:
            return _sample(raster, area)

    def read(tile: Bathymetry, about: Notes) -> Floats:
        with _opened(tile, about) as raster:
            scale = sign * _metres_per_unit(LENGTH.chosen(tile.unit, raster.unit, about), about)
            prepare = mosaics.within(_DEEPEST_M, scale)
            return mosaics.read_field(raster, area, about, prepare, unit="m")

    # The tiles decide together, since one on the coast may hold more land than sea.
    pixels = np.concatenate(read_each(layer, Notes(), sample))
    sign = _sign(pixels, layer, notes)
    tiles = read_each(layer, notes, read)
    found_m = fill_gaps(tiles)
    if len(tiles) > 1:
        mosaics.describe(found_m, area, notes, "m")
        if not mosaics.are_tiles(tiles):
            notes.warn(
                "Its files cover the same area and differ, and the first by name counts. Narrow "
                "the pattern, or give each its own [[bathymetry]], the best first."
            )
    if not is_builtin(layer):
        doubt = _no_depth(pixels, layer) or plausibility.doubt_of_depth(found_m, area)
        if doubt:
            notes.warn(doubt)
    return found_m


@contextmanager
def _opened(layer: Bathymetry, notes: Notes) -> Iterator[Raster]:
    with open_raster(layer, notes, _NAMES) as raster:
        raster.marks.append(999)  # a true depth of just that is one pixel among its like
        yield raster


def _sample(raster: Raster, area: Area) -> Floats:
    """Values of pixels all over the study area, each standing for as many cells."""
    values = at_centres(raster, area.grid, sample_of(area.inside, 5000))
    if np.isfinite(values).sum() < 100:  # a small survey in a large sea
        values = on_grid(raster, area.grid, area.inside, smooth=False)
        if np.isnan(values).all():
            raise Misplaced(raster.path, raster.crs, raster.extent)
        values = values[np.isfinite(values)]
        return values[:: 1 + values.size // 100]
    return values[np.isfinite(values)]


def _sign(pixels: Floats, layer: Bathymetry, notes: Notes) -> int:
    above, below = np.count_nonzero(pixels > 0), np.count_nonzero(pixels < 0)
    if layer.positive is None:
        if 0 < max(above, below) < 3 * min(above, below):
            raise InputError(
                f"{layer.path}: is above zero in about as much of the study area as below. Set "
                "positive = 'up' for elevation or 'down' for depth, and check its `crs`."
            )
        notes.remark(f"Read as {'depth (positive down)' if above > below else 'elevation'}.")
        return 1 if above > below else -1
    sea, land = (above, below) if layer.positive == "down" else (below, above)
    if land > 3 * sea:
        raise InputError(
            f"{layer.path}: with positive = '{layer.positive}', most of the study area is dry. "
            "Remove the key, and the sign is detected."
        )
    notes.remark(f"Read as positive {layer.positive}, as the scenario says.")
    return 1 if layer.positive == "down" else -1


def _metres_per_unit(unit: str | None, notes: Notes) -> float:
    metres = LENGTH.find(str(unit)) if str(unit or "").strip() else 1.0
    if metres is None:
        notes.warn(f"Its unit '{unit}' is not known as a length, and is taken for metres.")
    elif metres != 1:
        notes.remark(f"Converted from {str(unit).strip().lower()} to m.")
    return metres or 1.0


def _no_depth(pixels: Floats, layer: Bathymetry) -> str | None:
    """Downloads of depth come with other grids of the same shape. This works in any sea."""
    values = np.unique(pixels)
    # A sea bed can't go from under 18 m to over 40 m with nothing between.
    jumps = ((values > 0) & (values < 40)).any() and values.max() >= 40
    if jumps and np.isin(values, _GEBCO_SOURCE_CODES).all():
        return (
            f"It holds only {listing(f'{value:g}' for value in values)}, which look like GEBCO's "
            "source codes (TID), not depths. Give the elevation grid of the same download."
        )
    name = (layer.variable or layer.path.stem).lower()
    if (word := re.search(_NO_DEPTH, name)) and values.min() >= 0 and layer.positive is None:
        return (
            f"By its name ('{word[0]}') it holds codes or another quantity, not depths. Give the "
            "elevation grid, or confirm it with positive = 'down'."
        )
    return None
