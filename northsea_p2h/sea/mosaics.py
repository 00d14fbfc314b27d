"""Depth and wind on the grid, each a mosaic in which later layers fill the gaps of earlier ones."""

import re
from collections.abc import Sequence
from functools import reduce

import numpy as np

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import M_PER_FOOT, Floats, Mask
from northsea_p2h.data.gis.placement import Bounds, Misplaced
from northsea_p2h.data.gis.rasters import Raster, open_raster
from northsea_p2h.data.speeds import USUAL_MEANS_M_S, to_m_s_factor
from northsea_p2h.scenario.layers import Atlas, Bathymetry, Wind
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.faults import REGION_DEG, reading
from northsea_p2h.sea.regrid import Prepare, nearest_known, on_grid
from northsea_p2h.wind import hourly, weibull
from northsea_p2h.wind.shear import Shear
from northsea_p2h.wind.turbine import Turbine

COAST_FILL_CELLS = 4
_M_PER_UNIT = {
    r"|m|met(er|re)s?\b.*|m\W.*": 1.0,
    r"(us.*|international )?(ft|feet|foot)": M_PER_FOOT,
    r"fathoms?|fm": 1.8288,
    r"cm|centimet(er|re)s?": 0.01,
    r"dm|decimet(er|re)s?": 0.1,
    r"km|kilomet(er|re)s?": 1000.0,
}
_GAPS = "cells lie outside it, or are masked as no data."
_DEEPEST_M = 11_000
_FASTEST_MEAN_M_S = 40
_DEPTH_NAMES = r"elevation|depth|deptho|bathymetry|z"
_SHAPE_NAMES = r"k|shape|.*weib.*[-_ ](k|shape)([-_ ].*)?"
_SCALE_NAMES = r"a|scale|.*weib.*[-_ ](a|scale)([-_ ].*)?"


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
    _describe(values, area, notes, unit)
    return values


def _describe(values: Floats, area: Area, notes: Notes, unit: str) -> None:
    known = np.isfinite(values)
    notes.facts["range"] = f"{values[known].min():.4g} to {values[known].max():.4g} {unit}".strip()
    notes.facts["cover"] = f"{area.share(known) * 100:.1f} %"
    if gaps := np.count_nonzero(area.inside & ~known):
        notes.remark(f"{gaps:,} {_GAPS}")


def depth_m(layers: Sequence[Bathymetry], area: Area, notes: Notes) -> Floats:
    """Positive down."""
    mosaic = np.full(area.grid.shape, np.nan, np.float32)
    for number, layer in enumerate(layers, 1):
        spare = _spare_near(area, mosaic, is_last=number == len(layers))
        with reading(f"bathymetry[{number}]", layer, notes, spare) as about:
            mosaic = np.where(np.isnan(mosaic), _depth_layer(layer, area, about), mosaic)
    return _filled_along_coast(mosaic, area, notes, "depth")


def _spare_near(area: Area, mosaic: Floats, is_last: bool) -> Bounds | None:
    """One part of a mosaic may miss the study area, but not all of them."""
    return None if is_last and np.isnan(mosaic).all() else area.grid.window_deg(REGION_DEG)


def _depth_layer(layer: Bathymetry, area: Area, notes: Notes) -> Floats:
    with open_raster(layer, notes, _DEPTH_NAMES) as raster:
        raster.marks.append(999)  # a true depth of just that is one pixel among its like
        raster.unit = layer.unit or raster.unit
        scale = _depth_sign(raster, layer, area, notes) * _metres_per_unit(raster, notes)
        return read_field(raster, area, notes, _within(_DEEPEST_M, scale), unit="m")


def _within(most: float, scale: float = 1.0) -> Prepare:
    """Scales pixels, and masks impossible ones before they can spoil a cell's mean."""
    return lambda v: np.where((v * scale > 0) & (v * scale < most), v * scale, np.nan)


def _metres_per_unit(raster: Raster, notes: Notes) -> float:
    unit = str(raster.unit or "").strip().lower()
    for pattern, metres in _M_PER_UNIT.items():
        if re.fullmatch(pattern, unit):
            if metres != 1:
                notes.remark(f"Converted from {unit} to m.")
            return metres
    notes.warn(f"Its unit '{raster.unit}' is not known as a length, and is taken for metres.")
    return 1.0


def _depth_sign(raster: Raster, layer: Bathymetry, area: Area, notes: Notes) -> int:
    sample = np.zeros_like(area.inside)
    cells = np.flatnonzero(area.inside)
    sample.flat[cells[:: max(1, cells.size // 5000)]] = True
    values = on_grid(raster, area.grid, sample, smooth=False)
    if np.isfinite(values).sum() < 100:  # a small survey in a large sea
        values = on_grid(raster, area.grid, area.inside, smooth=False)
    if np.isnan(values).all():
        raise Misplaced(raster.path, raster.crs, raster.extent)
    above, below = np.count_nonzero(values > 0), np.count_nonzero(values < 0)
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


class WindMapper:
    """Puts wind layers on the grid, at one turbine's hub height."""

    def __init__(self, area: Area, turbine: Turbine, shear: Shear, scheduler: str | None) -> None:
        self.area, self.turbine, self.shear, self.scheduler = area, turbine, shear, scheduler

    def mosaic(self, layers: Sequence[Wind], default_k: float, notes: Notes) -> weibull.Resource:
        stack = np.full((3, *self.area.grid.shape), np.nan, np.float32)
        for number, layer in enumerate(layers, 1):
            spare = _spare_near(self.area, stack[0], is_last=number == len(layers))
            with reading(f"wind[{number}]", layer, notes, spare) as about:
                if hourly.is_hourly(layer):
                    found = self._hourly(layer, about)
                else:
                    found = self._atlas(layer, stack[2], default_k, about)
                stack = np.where(np.isnan(stack[0]) & np.isfinite(found[0]), found, stack)
        factor = _filled_along_coast(stack[0], self.area, notes, "wind")
        speed, k = (np.where(np.isnan(factor), np.nan, nearest_known(v)[0]) for v in stack[1:])
        return weibull.Resource(factor, speed, k)

    def _atlas(self, layer: Wind, earlier_k: Floats, default_k: float, notes: Notes) -> Floats:
        def is_named(pattern: str) -> bool:
            names = (layer.path.stem.lower(), (layer.variable or "").lower())
            return any(re.fullmatch(pattern, name) and "weib" in name for name in names)

        if is_named(_SHAPE_NAMES) and not is_named(_SCALE_NAMES) and not layer.variable:
            raise InputError(
                f"{layer.path}: by its name it holds Weibull k. Give it as weibull_k_path, and the "
                "mean speed or Weibull A as path."
            )
        if is_named(_SCALE_NAMES) and layer.kind is None:
            raise InputError(
                f"{layer.path}: by its name it holds Weibull A, which is about 13 % above the mean "
                "speed. Say which it is: kind = 'weibull_a' or 'mean_speed'."
            )
        usual = _SCALE_NAMES if layer.kind == "weibull_a" else None
        speed_m_s = self._tiled_hub_speed(layer, usual, notes)
        k = np.full(speed_m_s.shape, layer.weibull_k or default_k)
        if layer.weibull_k_path:
            k = self._shapes(layer, np.isfinite(speed_m_s), notes)
        elif layer.weibull_k is None and np.isfinite(earlier_k).any():
            k = nearest_known(earlier_k)[0]
            notes.remark("No weibull_k: the nearest of the earlier layers is used.")
        elif layer.weibull_k is None:
            notes.remark(f"No weibull_k: {default_k:g} is assumed.")
        if layer.kind == "weibull_a":
            speed_m_s = weibull.mean_speed_m_s(speed_m_s, k)
        if layer.scale_to:
            about = notes.about(f"{notes.name}.scale_to", layer.scale_to)
            target_m_s = self._hub_speed(layer.scale_to, about)
            speed_m_s = np.where(np.isnan(target_m_s + speed_m_s), speed_m_s, target_m_s)
        return np.array([weibull.capacity_factor(self.turbine, speed_m_s, k), speed_m_s, k])

    def _shapes(self, layer: Wind, needed: Mask, notes: Notes) -> Floats:
        shapes = Atlas(
            path=layer.weibull_k_path,
            **layer.model_dump(include={"crs", "nodata", "height_m", "licence", "credit"}),
        )
        about = notes.about(f"{notes.name} Weibull k", shapes)
        with open_raster(shapes, about, _SHAPE_NAMES) as raster:
            k = read_field(raster, self.area, about, _within(20))
        if not 1 <= np.nanmedian(k) <= 5:
            raise InputError(f"{shapes.path}: holds no Weibull k of 1 to 5. Check the file.")
        if (share := self.area.share(needed & np.isnan(k))) >= 0.05:
            about.warn(f"{share * 100:.0f} % of the study area has no k, and takes the nearest.")
        return nearest_known(k)[0]

    def _tiled_hub_speed(self, layer: Wind, usual: str | None, notes: Notes) -> Floats:
        """From one raster, or from the tiles that a glob names."""
        if layer.path.exists():
            return self._hub_speed(layer, notes, usual)
        tiles, misses = [], []
        for path in hourly.layer_files(layer):
            about = Notes(notes.name, warnings=notes.warnings)
            try:
                tiles.append(self._hub_speed(layer.model_copy(update={"path": path}), about, usual))
            except Misplaced as error:
                misses.append(error)
            notes.facts |= about.facts
            for remark in (r for r in about.remarks if not r.endswith(_GAPS)):
                notes.remark(remark)
        if not tiles:
            raise misses[0]
        speed_m_s = reduce(lambda first, tile: np.where(np.isnan(first), tile, first), tiles)
        notes.remark(f"{len(tiles)} of {len(tiles) + len(misses)} files lie in the study area.")
        _describe(speed_m_s, self.area, notes, "m/s at the hub")
        return speed_m_s

    def _hub_speed(self, layer: Atlas, notes: Notes, usual: str | None = None) -> Floats:
        with open_raster(layer, notes, usual) as raster:
            to_m_s = to_m_s_factor(layer.unit or raster.unit, layer.path)
            height_m = layer.height_m or raster.height_m or _height_in_name(layer, notes)
            plausible = _within(_FASTEST_MEAN_M_S, to_m_s)
            speed_m_s = read_field(raster, self.area, notes, plausible, unit="m/s")
        if not USUAL_MEANS_M_S[0] <= np.nanmedian(speed_m_s) <= USUAL_MEANS_M_S[1]:
            raise InputError(
                f"{layer.path}: holds {notes.facts['range']}, which is no long-term mean wind "
                "speed. Check its `variable`, `unit` and `nodata`."
            )
        if to_m_s != 1:
            notes.remark(f"Converted from {layer.unit or raster.unit} to m/s.")
        if raster.height_m not in (None, height_m):
            notes.warn(f"height_m = {height_m:g} replaces the file's own {raster.height_m:g} m.")
        notes.facts["range"] += f" at {height_m:g} m"
        return speed_m_s * self.shear.factor(height_m, self.turbine.hub_height_m)

    def _hourly(self, layer: Wind, notes: Notes) -> Floats:
        grid, cells = self.area.grid, np.flatnonzero(self.area.inside)
        target_m_s = None
        if layer.scale_to:
            about = notes.about(f"{notes.name}.scale_to", layer.scale_to)
            target_m_s = self._hub_speed(layer.scale_to, about).flat[cells]
        found = hourly.resource_at(
            layer,
            *grid.to_crs(*grid.centres_m(cells)),
            self.turbine,
            self.shear,
            notes,
            scheduler=self.scheduler,
            target_mean_m_s=target_m_s,
        )
        known = np.isfinite(found.capacity_factor)
        if not known.any():
            raise InputError(
                f"{layer.path}: has wind for none of the study area. Check its `crs`, its axis "
                "order and its missing hours."
            )
        notes.facts["cover"] = f"{known.mean() * 100:.1f} %"
        values = found.capacity_factor, found.mean_speed_m_s, found.weibull_k
        return np.array([grid.to_map(cells, value) for value in values])


def _height_in_name(layer: Atlas, notes: Notes) -> float:
    name = f"{layer.variable or ''} {layer.path.stem}"
    heights = {int(h) for h in re.findall(r"(?<![\d.])(\d{2,3})_?m(?![a-z])", name.lower())}
    if len(heights) != 1 or max(heights) > 200:  # more is likelier the size of a pixel
        raise InputError(f"{layer.path}: the height of this wind is unknown. Give `height_m`.")
    notes.remark(f"Height of {max(heights)} m taken from the name.")
    return max(heights)


def _filled_along_coast(values: Floats, area: Area, notes: Notes, what: str) -> Floats:
    """Layers draw the coast differently, so small gaps beside it take the nearest value."""
    gaps: Mask = area.inside & np.isnan(values)
    if not gaps.any() or np.isnan(values).all():
        return values
    nearest, distance = nearest_known(values)
    coastal = area.shore_km <= COAST_FILL_CELLS * area.grid.cell_m / 1000
    filled = gaps & coastal & (distance <= COAST_FILL_CELLS)
    if filled.any():
        notes.remark(f"{filled.sum():,} coastal cells took the nearest {what}.")
    if (share := area.share(gaps & ~filled)) > 0:
        tell = notes.warn if share >= 0.005 else notes.remark
        tell(f"{share * 100:.2f} % of the study area has no {what}, and nothing is built there.")
    return np.where(filled, nearest, values)
