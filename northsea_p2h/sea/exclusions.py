"""Where nothing may be built."""

from collections.abc import Sequence

import numpy as np
import shapely

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.data.gis.geometries import single_parts
from northsea_p2h.data.gis.rasters import Raster, open_raster
from northsea_p2h.data.gis.vectors import field, is_vector, numbers, read_vector
from northsea_p2h.scenario import Limits
from northsea_p2h.scenario.layers import Exclusion
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.faults import REGION_DEG, OnError, reading
from northsea_p2h.sea.files import read_each
from northsea_p2h.sea.grid import Grid
from northsea_p2h.sea.mosaics import read_field
from northsea_p2h.sea.regrid import Prepare, nearest_known, on_grid, pixels_per_cell

_ARM_CELLS = 2
"""How far a narrow part must reach out of its polygon to be a strip, and not a corner."""
_BUFFER_MEANT_AS_KM = 25
_WIDE_SEA_M2 = 5e9
_MOST_EXCLUDED = 0.8


def excluded(
    name: str, layers: Sequence[Exclusion], area: Area, notes: Notes, on_error: OnError = "raise"
) -> Mask:
    """The cells that any of an exclusion's files takes."""
    mask = np.zeros(area.grid.shape, bool)
    for layer in layers:
        may_miss = area.is_cut or len(layers) > 1 or is_builtin(layer)
        spare_deg = area.grid.window_deg(REGION_DEG if may_miss else 0)
        with reading(f"exclusions.{name}", layer, notes, spare_deg, on_error) as about:
            files = read_each(layer, about, lambda file, on_file: _read(file, area, on_file))
            taken, known = np.any(files, axis=0) & area.inside
            if len(files) > 1:
                about.facts.pop("range", None)
                about.facts["cover"] = f"{area.share(known) * 100:.1f} %"
            about.facts["excludes"] = f"{area.share(taken) * 100:.1f} %"
            _warn_if_odd(layer, taken, known, area, about)
            mask |= taken
    return mask


def depth_limit(limits: Limits, area: Area, depth_m: Floats) -> dict[str, Mask]:
    if not (limits.min_depth_m or limits.max_depth_m):
        return {}
    low_m, high_m = limits.min_depth_m or 0, limits.max_depth_m or np.inf
    return {"depth_limit": area.inside & ((depth_m < low_m) | (depth_m > high_m))}


def shore_limit(least_km: float | None, most_km: float | None, area: Area) -> dict[str, Mask]:
    if not (least_km or most_km):
        return {}
    allowed = area.near_shore(most_km) if most_km else area.inside
    if least_km:
        allowed = allowed & ~area.near_shore(least_km)
    return {"shore_limit": area.inside & ~allowed}


def _read(layer: Exclusion, area: Area, notes: Notes) -> tuple[Mask, Mask]:
    """The cells that one file takes, and those that it knows of."""
    if is_vector(layer):
        return _vector(layer, area, notes), area.inside
    return _raster(layer, area, notes)


def _warn_if_odd(layer: Exclusion, taken: Mask, known: Mask, area: Area, notes: Notes) -> None:
    if (share := area.share(~known)) >= 0.005:
        notes.warn(f"{share * 100:.0f} % of the study area has no value, and is not excluded.")
    if 0 < layer.buffer_m <= _BUFFER_MEANT_AS_KM:
        notes.warn(
            f"buffer_m = {layer.buffer_m:g} is in metres, and hardly shows on the grid. For "
            f"{layer.buffer_m:g} km, write {layer.buffer_m * 1000:g}."
        )
    # One zone may well hold a small study area, or miss it.
    is_wide = np.count_nonzero(area.inside) * area.grid.cell_m**2 > _WIDE_SEA_M2
    if not taken.any() and is_wide and layer.above is not None:
        notes.warn(f"Nothing is above {layer.above:g}, so it excludes no cell. Check `above`.")
    elif not taken.any():
        notes.remark("It excludes no cell.")
    elif is_wide and (share := area.share(taken)) > _MOST_EXCLUDED:
        check = "`above` and its unit" if layer.above is not None else "the file and its filters"
        notes.warn(
            f"It excludes {share * 100:.0f} % of the study area. Does it show where turbines may "
            f"stand, and not where they may not? Check {check}."
        )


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
    rough = _valid(shapely.simplify(polygons, cell_m / 50))
    cores = shapely.buffer(rough, -cell_m * 0.499, quad_segs=2)
    # Mitred corners may cross a hole's rim.
    bodies = _valid(shapely.buffer(cores, cell_m * 0.55, join_style="mitre"))
    rests, owner = shapely.get_parts(shapely.difference(rough, bodies), return_index=True)
    reach = shapely.buffer(cores, cell_m * (0.5 + _ARM_CELLS), quad_segs=2)
    return rests[~shapely.is_empty(rests) & ~shapely.covers(reach[owner], rests)]


def _valid(polygons: np.ndarray) -> np.ndarray:
    broken = ~shapely.is_valid(polygons)
    polygons[broken] = shapely.make_valid(
        polygons[broken], method="structure", keep_collapsed=False
    )
    return polygons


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
    window_deg = area.grid.window_deg(margin_deg)
    features = read_vector(layer, area.grid.crs, notes, window_deg, closed_lines=layer.closed_lines)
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


def _raster(layer: Exclusion, area: Area, notes: Notes) -> tuple[Mask, Mask]:
    if layer.field:
        raise InputError(f"{layer.path}: a raster has no `field`. Choose a band with `variable`.")

    def as_mask(values: Floats) -> Floats:
        if np.unique(values[np.isfinite(values) & (values != 0)]).size > 1:
            raise InputError(f"{layer.path}: is not a mask of 0 and 1. Give a threshold: `above`.")
        return (np.nan_to_num(values) != 0).astype(np.float32)

    prepare: Prepare | None = np.nan_to_num if layer.nodata_is_zero else None
    prepare, above = (as_mask, 0.5) if layer.above is None else (prepare, layer.above)
    grid = area.grid
    with open_raster(layer, notes) as raster:
        values = read_field(raster, area, notes, prepare, False, raster.unit or "")
        if prepare is None and layer.nodata_is_zero is None:
            _warn_of_empty_pixels(raster, values, above, area, notes)
        if not layer.buffer_m:
            return values > above, np.isfinite(values)
        # What lies outside the study area reaches into it with its buffer.
        wider, middle = grid.widened(layer.buffer_m)
        taken = on_grid(raster, wider, np.ones(wider.shape, bool), prepare, False) > above
    if not taken.any():
        return taken[middle], np.isfinite(values)
    distance = nearest_known(np.where(taken, 1.0, np.nan))[1][middle]
    return (distance - 0.5) * grid.cell_m <= layer.buffer_m, np.isfinite(values)


def _warn_of_empty_pixels(
    raster: Raster, means: Floats, above: float, area: Area, notes: Notes
) -> None:
    """A density is often stored with nodata for zero, and a mean then skips the zeros."""
    is_mask = np.isclose(np.nanmin(means), np.nanmax(means)) and np.nanmax(means) == 1
    if is_mask or pixels_per_cell(raster, area.grid) <= 1:
        return
    # On the coast, pixels are empty because they are land.
    taken = (means > above) & (area.shore_km > 3 * area.grid.cell_m / 1000)
    freed = taken & (on_grid(raster, area.grid, taken, np.nan_to_num, False) <= above)
    if area.share(freed) >= 0.01 and freed.sum() > 0.15 * taken.sum():
        nodata = raster.nodata if notes.layer.nodata is None else notes.layer.nodata
        notes.warn(
            f"Pixels of nodata{'' if nodata is None else f' = {nodata:g}'} are left out of each "
            f"cell's mean, so it excludes {area.share(means > above) * 100:.0f} % of the study "
            f"area. If they stand for zero it is {area.share((means > above) & ~freed) * 100:.0f} "
            "%: set nodata_is_zero = true, or false to keep them out."
        )
