"""Where nothing may be built."""

from collections.abc import Sequence

import numpy as np
import shapely

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.data.gis.geometries import single_parts
from northsea_p2h.data.gis.rasters import open_raster
from northsea_p2h.data.gis.vectors import field, is_vector, numbers, read_vector
from northsea_p2h.scenario import Limits
from northsea_p2h.scenario.layers import Exclusion
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.faults import REGION_DEG, reading
from northsea_p2h.sea.grid import Grid
from northsea_p2h.sea.mosaics import read_field
from northsea_p2h.sea.regrid import nearest_known, on_grid

_ARM_CELLS = 2
"""How far a narrow part must reach out of its polygon to be a strip, and not a corner."""


def excluded(name: str, layers: Sequence[Exclusion], area: Area, notes: Notes) -> Mask:
    """The cells that any of an exclusion's files takes."""
    mask = np.zeros(area.grid.shape, bool)
    for layer in layers:
        may_miss = area.is_cut or len(layers) > 1 or is_builtin(layer)
        spare_deg = area.grid.window_deg(REGION_DEG if may_miss else 0)
        with reading(f"exclusions.{name}", layer, notes, spare_deg) as about:
            taken = (_vector if is_vector(layer) else _raster)(layer, area, about) & area.inside
            about.facts["excludes"] = f"{area.share(taken) * 100:.1f} %"
            if not taken.any():
                about.remark("It excludes no cell.")
            mask |= taken
    return mask


def beyond_limits(limits: Limits, area: Area, depth_m: Floats) -> dict[str, Mask]:
    masks = {}
    if limits.min_depth_m or limits.max_depth_m:
        low_m, high_m = limits.min_depth_m or 0, limits.max_depth_m or np.inf
        masks["depth_limit"] = area.inside & ((depth_m < low_m) | (depth_m > high_m))
    if limits.min_shore_km or limits.max_shore_km:
        allowed = area.near_shore(limits.max_shore_km) if limits.max_shore_km else area.inside
        if limits.min_shore_km:
            allowed = allowed & ~area.near_shore(limits.min_shore_km)
        masks["shore_limit"] = area.inside & ~allowed
    return masks


def footprint(geometries: np.ndarray, grid: Grid, buffer_m: float = 0) -> Mask:
    """Points, lines and strips narrower than a cell take all that they touch; wider polygons and
    buffers take the cells whose centre they hold."""
    parts = single_parts(geometries)
    is_polygon = shapely.get_dimensions(parts) == 2
    polygons, thin = parts[is_polygon], parts[~is_polygon]
    is_narrow = _is_narrow(polygons, grid.cell_m)
    # Small tiles of one large area are not narrow.
    joined = shapely.get_parts(shapely.disjoint_subset_union_all(polygons[is_narrow]))
    still_narrow = _is_narrow(joined, grid.cell_m)
    arms = _arms(np.append(polygons[~is_narrow], joined[~still_narrow]), grid.cell_m)
    wide = shapely.buffer(parts, buffer_m, quad_segs=32) if buffer_m else polygons
    return grid.covered(wide) | grid.covered([*thin, *joined[still_narrow], *arms], touched=True)


def _arms(polygons: np.ndarray, cell_m: float) -> np.ndarray:
    """The strips that stick out of wide polygons or join them, such as a farm's cable corridor."""
    rough = shapely.simplify(polygons, cell_m / 50)
    cores = shapely.buffer(rough, -cell_m * 0.499, quad_segs=2)
    bodies = shapely.buffer(cores, cell_m * 0.55, join_style="mitre")
    rests, owner = shapely.get_parts(shapely.difference(rough, bodies), return_index=True)
    reach = shapely.buffer(cores, cell_m * (0.5 + _ARM_CELLS), quad_segs=2)
    return rests[~shapely.is_empty(rests) & ~shapely.covers(reach[owner], rests)]


def _is_narrow(polygons: np.ndarray, cell_m: float) -> Mask:
    # A shape that holds no circle of one cell across has at most this area for its outline.
    narrow = shapely.area(polygons) <= shapely.length(polygons) * cell_m / 2
    rough = shapely.simplify(polygons[narrow], cell_m / 50)
    narrow[narrow] = shapely.is_empty(shapely.buffer(rough, -cell_m * 0.499, quad_segs=2))
    return narrow


def _vector(layer: Exclusion, area: Area, notes: Notes) -> Mask:
    if (layer.above is None) != (layer.field is None):
        raise InputError(f"{layer.path}: for a vector layer, `above` and `field` go together.")
    margin_deg = 0.5 + layer.buffer_m / 30_000
    features = read_vector(layer, area.grid.crs, notes, area.grid.window_deg(margin_deg))
    if layer.field is not None:
        values = numbers(features, field(features, layer.field, layer.path), layer.path)
        values = np.where(values == layer.nodata, np.nan, values)
        if np.isnan(values).all():
            raise InputError(f"{layer.path}: the field '{layer.field}' is empty. Name another.")
        notes.facts["range"] = f"{np.nanmin(values):.4g} to {np.nanmax(values):.4g}"
        if empty := np.isnan(values).sum():
            notes.remark(f"{empty:,} features have no {layer.field}, and exclude nothing.")
        features = features[values > layer.above]
    return footprint(features.geometry.to_numpy(), area.grid, layer.buffer_m)


def _raster(layer: Exclusion, area: Area, notes: Notes) -> Mask:
    if layer.field:
        raise InputError(f"{layer.path}: a raster has no `field`. Choose a band with `variable`.")

    def as_mask(values: Floats) -> Floats:
        if np.unique(values[np.isfinite(values) & (values != 0)]).size > 1:
            raise InputError(f"{layer.path}: is not a mask of 0 and 1. Give a threshold: `above`.")
        return (np.nan_to_num(values) != 0).astype(np.float32)

    prepare, above = (as_mask, 0.5) if layer.above is None else (None, layer.above)
    grid = area.grid
    with open_raster(layer, notes) as raster:
        values = read_field(raster, area, notes, prepare, False, raster.unit or "")
        if (share := area.share(np.isnan(values))) >= 0.005:
            notes.warn(f"{share * 100:.0f} % of the study area has no value, and is not excluded.")
        if not layer.buffer_m:
            return values > above
        # What lies outside the study area reaches into it with its buffer.
        wider, middle = grid.widened(layer.buffer_m)
        taken = on_grid(raster, wider, np.ones(wider.shape, bool), prepare, False) > above
    if not taken.any():
        return taken[middle]
    distance = nearest_known(np.where(taken, 1.0, np.nan))[1][middle]
    return (distance - 0.5) * grid.cell_m <= layer.buffer_m
