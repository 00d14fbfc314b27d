"""An open raster of any format, read one window at a time."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import scipy  # it loads each of its slow modules on first use
from pyproj import CRS
from rasterio.transform import Affine

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.data.gis.placement import Bounds
from northsea_p2h.data.metadata import Quantity
from northsea_p2h.scenario.layers import Layer

_SENTINELS = (
    *(-999, -999.9, -9999, -9999.9, 9999, -99999, 99999, -999999),
    *(-32767, -32768, 32767, 65535, -2147483648),
)
_Window = tuple[range, range, Affine]


@dataclass(frozen=True)
class Packing:
    """How a file stores its values: a value is `scale` times the stored number plus `offset`."""

    scale: float = 1.0
    offset: float = 0.0
    declares_nodata: bool = False

    def marks(self, nodata: float | None) -> list[float]:
        """The values that stand for none, beside the one that the file declares."""
        # Users may know the stored number or the unpacked one.
        given = [] if nodata is None or not abs(nodata) < 1e30 else [nodata]
        stored = given if self.declares_nodata else [*given, *_SENTINELS]
        return sorted({*given, *_SENTINELS, *(n * self.scale + self.offset for n in stored)})


@dataclass
class Raster:
    """One band. Missing values read as NaN."""

    path: Path
    crs: CRS
    transform: Affine
    shape: tuple[int, int]
    unit: str | None
    height_m: float | None
    """The height of the level that was read, if the file gives it."""
    marks: list[float]
    fetch: Callable[[slice, slice], Floats]
    quantity: Quantity | None = None
    """What the band holds if it is wind, and the file says so."""
    title: str = ""
    """The file's own words for the band."""
    nodata: float | None = None
    """The stored number that the file declares to stand for none."""
    marks_met: set[float] = field(default_factory=set)

    @property
    def extent(self) -> Bounds:
        rows, columns = self.shape
        x, y = apply(self.transform, [0, columns, 0, columns], [0, 0, rows, rows])
        return x.min(), y.min(), x.max(), y.max()

    def pixels_in(self, bounds: Bounds) -> int:
        """How many pixels `windows` would read."""
        return sum(len(rows) * len(columns) for rows, columns, _ in self._places(bounds))

    def windows(self, bounds: Bounds) -> Iterator[tuple[Floats, Affine]]:
        """The pixels in and just around a box, in one piece or in one for each side of a seam."""
        period = self._period or self.shape[1]
        for rows, columns, transform in self._places(bounds):
            left, right = columns.start, columns.stop
            pieces = [
                self.fetch(
                    slice(rows.start, rows.stop), slice(max(left - at, 0), min(right - at, period))
                )
                for at in range(left // period * period, right, period)
            ]
            x, y = apply(transform, left, rows.start)
            a, b, _, d, e, _ = transform[:6]
            yield self.masked(np.hstack(pieces)), Affine(a, b, float(x), d, e, float(y))

    @property
    def _period(self) -> int | None:
        """The columns in one turn, if the raster goes round the globe."""
        turn = 360 / abs(self.transform.a or 1e-9)
        return round(turn) if self.crs.is_geographic and self.shape[1] > turn - 0.01 else None

    def _places(self, bounds: Bounds) -> Iterator[_Window]:
        west, south, east, north = bounds
        if east < west:  # across the date line
            east += 360
        a, b, c, d, e, f = self.transform[:6]
        for turn in (0, -360, 360) if self.crs.is_geographic and not self._period else (0,):
            transform = Affine(a, b, c + turn, d, e, f)
            across, down = apply(~transform, [west, east, west, east], [south, south, north, north])
            top, bottom = math.floor(down.min()) - 2, math.ceil(down.max()) + 2
            left, right = math.floor(across.min()) - 2, math.ceil(across.max()) + 2
            if not self._period:
                left, right = max(left, 0), min(right, self.shape[1])
            rows, columns = range(max(top, 0), min(bottom, self.shape[0])), range(left, right)
            if rows and columns:
                yield rows, columns, transform

    def masked(self, values: Floats) -> Floats:
        """With NaN for the marks."""
        values = np.where(np.abs(values) < 1e30, values, np.nan).astype(np.float32)
        low, high = np.fmin.reduce(values, None), np.fmax.reduce(values, None)
        for mark in self.marks:
            slack = abs(mark) * 3e-7  # the rounding of float32
            if low - slack <= mark <= high + slack:
                marked: Mask = np.abs(values - mark) <= slack
                values[marked] = np.nan
                self.marks_met |= {mark} if marked.any() else set()
        return values


def apply(transform: Affine, x: Any, y: Any) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = transform[:6]
    x, y = np.asarray(x, float), np.asarray(y, float)
    return a * x + b * y + c, d * x + e * y + f


def interpolated(values: Floats, at: Floats, smooth: bool) -> Floats:
    """The values at fractional rows and columns: bilinear, or else those of the nearest pixel."""
    own = scipy.ndimage.map_coordinates(values, at, order=0, mode="grid-constant", cval=np.nan)
    if not smooth:
        return own
    # Neighbours without data drop out of the weights. A place in a pixel without data has none.
    known = np.isfinite(values)
    total, weight = (
        scipy.ndimage.map_coordinates(layer.astype(float), at, order=1, mode="nearest")
        for layer in (np.where(known, values, 0), known)
    )
    return np.divide(total, weight, out=np.full(own.shape, np.nan), where=np.isfinite(own))


def chosen_variable(names: list[str], layer: Layer, usual: str | None, notes: Notes) -> str:
    """The layer's `variable`, else the only one, else the only one that matches `usual`."""
    if layer.variable in names:
        return str(layer.variable)
    if layer.variable is not None:
        raise InputError(
            f"{layer.path}: has no variable '{layer.variable}'. {suggest(layer.variable, names)}"
        )
    if len(names) == 1:
        return names[0]
    likely = [name for name in names if usual and re.fullmatch(usual, name, re.IGNORECASE)]
    if len(likely) != 1:
        raise InputError(f"{layer.path}: holds {listing(names)}. Choose one with `variable`.")
    notes.remark(f"Of its {len(names)} variables, '{likely[0]}' is read.")
    return likely[0]
