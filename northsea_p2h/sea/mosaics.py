"""Maps on the grid, and mosaics in which later layers fill the gaps of earlier ones."""

from collections.abc import Callable, Sequence

import numpy as np

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.data.gis.placement import Misplaced
from northsea_p2h.data.gis.rasters import Raster
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.faults import REGION_DEG, OnError, reading
from northsea_p2h.sea.files import GAPS, L
from northsea_p2h.sea.regrid import Prepare, fill_gaps, nearest_known, on_grid

COAST_FILL_CELLS = 4


def read_field(
    raster: Raster,
    area: Area,
    notes: Notes,
    prepare: Prepare | None = None,
    smooth: bool = True,
    unit: str = "",
) -> Floats:
    """A raster over the study area. One that covers none of it is an error."""
    values = on_grid(raster, area.grid, area.inside, prepare, smooth)
    if np.isnan(values).all():
        raw = on_grid(raster, area.grid, area.inside, smooth=False)
        if not np.nan_to_num(raw).any():
            raise Misplaced(raster.path, raster.crs, raster.extent)
        raise InputError(
            f"{raster.path}: holds {np.nanmin(raw):.4g} to {np.nanmax(raw):.4g} in the study area, "
            f"which is impossible for {notes.name}. Check its `variable`, its unit and `nodata`."
        )
    describe(values, area, notes, unit)
    return values


def describe(values: Floats, area: Area, notes: Notes, unit: str) -> None:
    known = np.isfinite(values)
    notes.facts["range"] = f"{values[known].min():.4g} to {values[known].max():.4g} {unit}".strip()
    notes.facts["cover"] = f"{area.share(known) * 100:.1f} %"
    if gaps := np.count_nonzero(area.inside & ~known):
        notes.remark(f"{gaps:,} {GAPS}")


def within(most: float, scale: float = 1.0) -> Prepare:
    """Scales pixels, and masks impossible ones before they can spoil a cell's mean."""
    return lambda v: np.where((v * scale > 0) & (v * scale < most), v * scale, np.nan)


def read_mosaic(
    name: str,
    layers: Sequence[L],
    read: Callable[[L, Floats, Notes], Floats],
    mosaic: Floats,
    area: Area,
    notes: Notes,
    on_error: OnError,
) -> Floats:
    """Fill `mosaic` layer by layer. `read` is handed what the earlier layers gave."""
    for number, layer in enumerate(layers, 1):
        # One part of a mosaic may miss the study area, but not all of them.
        is_needed = number == len(layers) and np.isnan(mosaic).all()
        spare_deg = None if is_needed else area.grid.window_deg(REGION_DEG)
        with reading(f"{name}[{number}]", layer, notes, spare_deg, on_error) as about:
            mosaic = fill_gaps([mosaic, read(layer, mosaic, about)])
    return mosaic


def are_tiles(maps: Sequence[Floats]) -> bool:
    """Whether the maps lie side by side, or agree where they overlap."""
    low, high = np.fmin.reduce(maps), np.fmax.reduce(maps)
    return bool(np.count_nonzero(high > 1.01 * low) <= 0.2 * np.count_nonzero(np.isfinite(low)))


def filled_along_coast(values: Floats, area: Area, notes: Notes, what: str) -> Floats:
    """Layers draw the coast differently, so small gaps beside it take the nearest value."""
    gaps: Mask = area.inside & np.isnan(values)
    if not gaps.any() or np.isnan(values).all():
        return values
    nearest, distance = nearest_known(values)
    coastal = area.shore_km <= COAST_FILL_CELLS * area.grid.cell_m / 1000
    filled = gaps & coastal & (distance <= COAST_FILL_CELLS)
    if filled.any():
        notes.remark(f"{filled.sum():,} coastal cells took the nearest {what}.")
    return np.where(filled, nearest, values)
