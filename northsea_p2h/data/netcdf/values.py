"""From stored numbers to values: picking them out, unpacking them, and masking the invalid."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.data.metadata import Attributes

Box = tuple[slice, ...]
Pick = tuple[str | None, Ints]
"""A dimension and the indexes along it. None stands for one that the variable lacks."""


def take(
    read: Callable[[Box], np.ndarray],
    dims: Sequence[Hashable],
    picks: Sequence[Pick],
    fixed: Mapping[str, int],
) -> np.ndarray:
    """The stored numbers with one axis for each pick, from one `read` of the box around them."""
    spans = {dim: slice(int(index.min()), int(index.max()) + 1) for dim, index in picks if dim}
    others = {str(d): slice(at := fixed.get(str(d), 0), at + 1) for d in dims if d not in spans}
    stored = read(tuple((spans | others)[str(dim)] for dim in dims))
    stored = stored.transpose([dims.index(dim) for dim in (*spans, *others)])
    stored = stored.reshape([np.ptp(index) + 1 if dim else 1 for dim, index in picks])
    for axis, (_, index) in enumerate(picks):
        moves = np.diff(index)
        if not (moves == 1).all():
            flipped = (moves == -1).all()
            stored = np.flip(stored, axis) if flipped else stored.take(index - index.min(), axis)
    return stored


@dataclass(frozen=True)
class Encoding:
    """A value is `scale` times the stored number plus `offset`, unless that number is invalid."""

    scale: float
    offset: float
    missing: tuple[float, ...]
    valid: tuple[float, float]
    unsigned: bool

    def decode(self, stored: np.ndarray, dtype: type = np.float64) -> Floats:
        """Contiguous floats, with NaN for the invalid numbers. May reuse `stored`."""
        with np.errstate(over="ignore", invalid="ignore"):
            marks = np.array(self.missing, stored.dtype if stored.dtype.kind == "f" else float)
            if stored.dtype.kind != "f":
                marks = marks[marks == marks.astype(stored.dtype)].astype(stored.dtype)
            stored = np.ascontiguousarray(stored)
            gaps = [stored == mark for mark in marks]
            if self.unsigned:
                stored = stored.view(stored.dtype.str.replace("i", "u"))
            if np.isfinite(self.valid).any():
                gaps.append((stored < self.valid[0]) | (stored > self.valid[1]))
            values = np.require(stored, dtype, ["C", "W"])
            if (self.scale, self.offset) != (1, 0):
                values *= dtype(self.scale)
                values += dtype(self.offset)
        for gap in gaps:
            np.copyto(values, np.nan, where=gap)
        return values


def read_encoding(variable: xr.Variable) -> Encoding:
    attrs, dtype = variable.attrs, variable.dtype
    scale, offset = _number(attrs, "scale_factor", 1), _number(attrs, "add_offset", 0)
    keys = ("_FillValue", "missing_value", "fill_value", "fmissing_value")
    missing = [value for key in keys for value in _numbers(attrs, key)]
    unsigned = dtype.kind == "i" and str(attrs.get("_Unsigned")).lower() == "true"
    if dtype.kind in "iu" and dtype.itemsize in (2, 4) and not missing and not unsigned:
        # What is left where nothing was written.
        missing = [-32767, -32768, 65535] if dtype.itemsize == 2 else [1 - 2**31, 2**32 - 1]
    limits = _numbers(attrs, "valid_range")
    if len(limits) != 2:
        limits = [_number(attrs, "valid_min", -np.inf), _number(attrs, "valid_max", np.inf)]
    stated = (np.asarray(attrs.get(f"valid_{key}", 0)) for key in ("range", "min", "max"))
    if dtype.kind in "iu" and any(limit.dtype.kind == "f" for limit in stated):
        # Against the convention, some packed files give their limits in unpacked units.
        limits = sorted((limit - offset) / scale for limit in limits)
        limits = [limits[0] - 0.5 * (scale != 1), limits[1] + 0.5 * (scale != 1)]
    elif unsigned:
        limits = [n % 256**dtype.itemsize if np.isfinite(n) else n for n in limits]
    if limits[0] >= limits[1]:  # placeholders, such as 0 and 0
        limits = [-np.inf, np.inf]
    return Encoding(scale, offset, tuple(missing), (limits[0], limits[1]), unsigned)


def read_values(variable: xr.Variable, picks: Sequence[Pick], fixed: Mapping[str, int]) -> Floats:
    """Decoded values with one axis for each pick."""
    stored = take(lambda box: variable[box].values, variable.dims, picks, fixed)
    return read_encoding(variable).decode(stored)


def _numbers(attrs: Attributes, key: str) -> list[float]:
    try:
        values = np.ravel(np.asarray(attrs.get(key, []), float))
    except ValueError:
        return []
    return values[np.isfinite(values)].tolist()


def _number(attrs: Attributes, key: str, default: float) -> float:
    return next(iter(_numbers(attrs, key)), default)
