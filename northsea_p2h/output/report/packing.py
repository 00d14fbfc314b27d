"""Arrays and shapes made small enough to go in a page. assets/common.js reads them back."""

import base64
import json
import math
from itertools import pairwise
from typing import Any

import deflate
import numpy as np
import shapely

from northsea_p2h.common.units import Floats
from northsea_p2h.sea.grid import Grid

_MOST_PIXELS = 1_500_000
_BODY_LEVELS, _TAIL_LEVELS = 160, 40


def pack_json(document: Any) -> str:
    return _deflated(json.dumps(document, separators=(",", ":"), allow_nan=False).encode())


def pack_floats(values: Floats, *, coarse: bool = False) -> str:
    """float32, byte plane by byte plane, which deflates well. `coarse` keeps five digits."""
    bits = np.ascontiguousarray(values, "<f4").ravel().view("<u4")
    if coarse:
        bits = ((bits + 0x80) & 0xFFFFFF00).astype("<u4")
    return _deflated(bits.view(np.uint8).reshape(-1, 4).T.tobytes())


def pack_map(values: Floats, most_bytes: int, first_step: int = 1) -> dict[str, Any]:
    """Every `step`th cell as a byte: 0 for no value, else one more than its place in `levels`."""
    step = max(first_step, math.ceil(math.sqrt(values.size / _MOST_PIXELS)))
    while True:
        thinned = values[::step, ::step]
        known = np.isfinite(thinned)
        levels = _levels(thinned[known])
        codes = np.zeros(thinned.shape, np.uint8)
        if levels.size:  # interp starts each search at its last find, and searchsorted doesn't
            codes[known] = np.interp(thinned[known], levels, np.arange(levels.size) + 1.5)
        # Neighbours are alike, so their differences deflate better than they do.
        text = _deflated(np.diff(codes.ravel(), prepend=np.uint8(0)).tobytes())
        if len(text) <= most_bytes or codes.size == 1:
            shape = {"step": step, "rows": thinned.shape[0], "columns": thinned.shape[1]}
            return {**shape, "levels": pack_floats(levels), "codes": text}
        step = max(step + 1, int(step * math.sqrt(len(text) / max(most_bytes, 1))))


def in_cells(shapes: Any, grid: Grid, decimals: int) -> list[Any]:
    """For each shape, its lines as Leaflet takes them: [-row, column] from the grid's corner."""
    parts, owners = shapely.get_parts(np.asarray(shapes), return_index=True)
    is_area = shapely.get_dimensions(parts) == 2
    rings, of_part = shapely.get_rings(parts[is_area], return_index=True)
    lines = np.concatenate([rings, parts[~is_area]])
    owners = np.concatenate([owners[is_area][of_part], owners[~is_area]])
    cells = (shapely.get_coordinates(lines) - (grid.west_m, grid.north_m)) / grid.cell_m
    rounded = cells[:, ::-1].round(decimals)
    points = (rounded if decimals else rounded.astype(int)).tolist()
    ends = np.cumsum(shapely.get_num_coordinates(lines)).tolist()
    paths: list[Any] = [[] for _ in shapes]
    for owner, (start, end) in zip(owners, pairwise([0, *ends]), strict=True):
        paths[owner].append(points[start:end])
    return paths


def simplified(shapes: Any, tolerance_m: float, most_points: int) -> np.ndarray:
    """Polygons with no more than so many points in all; the smallest may vanish."""
    while True:
        simple = shapely.simplify(np.asarray(shapes), tolerance_m, preserve_topology=False)
        if shapely.get_num_coordinates(simple).sum() <= most_points:
            return np.asarray(simple[shapely.area(simple) > 0])
        tolerance_m *= 2


def _levels(known: Floats) -> Floats:
    """Even steps through the bulk of the values, and quantiles in the tails."""
    ordered = np.sort(known).astype(float)
    distinct = ordered[np.diff(ordered, prepend=-np.inf) > 0]
    if distinct.size <= 255:
        return distinct
    low, high = (int(share * (ordered.size - 1)) for share in (0.005, 0.98))
    tails = (
        np.linspace(*ends, _TAIL_LEVELS).astype(int) for ends in ((0, low), (high, known.size - 1))
    )
    body = np.linspace(ordered[low], ordered[high], _BODY_LEVELS)
    return np.unique(np.concatenate([body, *(ordered[tail] for tail in tails)]))


def _deflated(raw: bytes) -> str:
    return base64.b64encode(deflate.zlib_compress(raw, 5)).decode("ascii")
