"""Wind on the grid, at one turbine's hub height."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.parallel import cluster_address
from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.data.gis.rasters import Raster, open_raster
from northsea_p2h.data.units import SPEED, USUAL_MEANS_M_S
from northsea_p2h.scenario.layers import Atlas, Wind
from northsea_p2h.sea import mosaics, plausibility
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.faults import OnError
from northsea_p2h.sea.files import read_each
from northsea_p2h.sea.regrid import fill_gaps, nearest_known
from northsea_p2h.wind import hourly, weibull
from northsea_p2h.wind.shear import Shear
from northsea_p2h.wind.turbine import Turbine

_FASTEST_MEAN_M_S = 40
_SHAPE_NAMES = r"k|shape|.*weib.*[-_ ](k|shape)([-_ ].*)?"
_SCALE_NAMES = r"a|scale|.*weib.*[-_ ](a|scale)([-_ ].*)?"
_SEASONS_DIFFER_BY = 1.8
"""The windiest month over the calmest, at most. Files that differ more hold different things."""


@dataclass(frozen=True)
class WindMapper:
    area: Area
    turbine: Turbine
    shear: Shear
    default_k: float

    def mosaic(
        self, layers: Sequence[Wind], notes: Notes, on_error: OnError = "raise"
    ) -> weibull.Resource:
        empty = np.full((3, *self.area.grid.shape), np.nan, np.float32)
        stack = mosaics.read_mosaic("wind", layers, self._read, empty, self.area, notes, on_error)
        factor = mosaics.filled_along_coast(stack[0], self.area, notes, "wind")
        speed, k = (np.where(np.isnan(factor), np.nan, nearest_known(v)[0]) for v in stack[1:])
        return weibull.Resource(factor, speed, k)

    def _read(self, layer: Wind, earlier: Floats, notes: Notes) -> Floats:
        """The capacity factor, the mean speed and Weibull k."""
        warned = len(notes.warnings)
        if hourly.is_hourly(layer):
            found = self._hourly(layer, notes)
        else:
            found = self._atlas(layer, earlier[2], notes)
        if not is_builtin(layer) and len(notes.warnings) == warned:  # else the cause is known
            hub_m = self.turbine.hub_height_m
            if doubt := plausibility.doubt_of_wind(found[1], hub_m, self.shear, self.area):
                notes.warn(doubt)
        return np.where(np.isfinite(found[0]), found, np.nan)

    def _atlas(self, layer: Wind, earlier_k: Floats, notes: Notes) -> Floats:
        speed_m_s, is_scale = self._hub_speed(layer, notes, layer.kind)
        k = np.full(speed_m_s.shape, layer.weibull_k or self.default_k)
        if layer.weibull_k_path:
            k = self._shapes(layer, np.isfinite(speed_m_s), notes)
        elif layer.weibull_k is None and np.isfinite(earlier_k).any():
            k = nearest_known(earlier_k)[0]
            notes.remark("No weibull_k: the nearest of the earlier layers is used.")
        elif layer.weibull_k is None:
            notes.remark(f"No weibull_k: {self.default_k:g} is assumed.")
        if is_scale:
            speed_m_s = weibull.mean_speed_m_s(speed_m_s, k)
        if (target_m_s := self._target_m_s(layer, notes)) is not None:
            speed_m_s = np.where(np.isnan(target_m_s + speed_m_s), speed_m_s, target_m_s)
        return np.array([weibull.capacity_factor(self.turbine, speed_m_s, k), speed_m_s, k])

    def _target_m_s(self, layer: Wind, notes: Notes) -> Floats | None:
        if layer.scale_to is None:
            return None
        about = notes.about(f"{notes.name}.scale_to", layer.scale_to)
        speed_m_s, is_scale = self._hub_speed(layer.scale_to, about, None)
        if is_scale:
            raise InputError(f"{layer.scale_to.path}: holds Weibull A. Give scale_to a mean speed.")
        return speed_m_s

    def _shapes(self, layer: Wind, needed: Mask, notes: Notes) -> Floats:
        def read(tile: Atlas, about: Notes) -> Floats:
            with open_raster(tile, about, _SHAPE_NAMES) as raster:
                return mosaics.read_field(raster, self.area, about, mosaics.within(20))

        shapes = Atlas(
            path=layer.weibull_k_path,
            **layer.model_dump(include={"crs", "nodata", "height_m", "licence", "credit"}),
        )
        about = notes.about(f"{notes.name} Weibull k", shapes)
        k = self._joined(read_each(shapes, about, read), about, "")
        if not 1 <= np.nanmedian(k) <= 5:
            raise InputError(f"{shapes.path}: holds no Weibull k of 1 to 5. Check the file.")
        if (share := self.area.share(needed & np.isnan(k))) >= 0.05:
            about.warn(f"{share * 100:.0f} % of the study area has no k, and takes the nearest.")
        return nearest_known(k)[0]

    def _hub_speed(self, layer: Atlas, notes: Notes, kind: str | None) -> tuple[Floats, bool]:
        """From one raster or the files of a glob, and whether it is Weibull A."""
        files = read_each(layer, notes, lambda tile, about: self._read_speed(tile, about, kind))
        speeds_m_s, are_scales = zip(*files, strict=True)
        if len(set(are_scales)) > 1:
            raise InputError(
                f"{layer.path}: matches Weibull A and mean speeds. Narrow the pattern."
            )
        return self._joined(speeds_m_s, notes, "m/s at the hub"), are_scales[0]

    def _joined(self, maps: Sequence[Floats], notes: Notes, unit: str) -> Floats:
        """Tiles side by side, or the mean of maps of one area, such as one for each year."""
        if len(maps) == 1:
            return maps[0]
        joined = fill_gaps(maps)
        if not mosaics.are_tiles(maps):
            count = np.isfinite(maps).sum(0)
            joined = np.nansum(maps, 0) / np.where(count, count, np.nan)
            notes.remark("Its files cover the same area, and their mean is used.")
            low, high = (pick(np.nanmedian(m) for m in maps) for pick in (min, max))
            if high > _SEASONS_DIFFER_BY * low:
                notes.warn(
                    f"Its files overlap, and their mean is used. But they hold {low:.3g} to "
                    f"{high:.3g}, which is more than seasons differ. Narrow the pattern."
                )
        mosaics.describe(joined, self.area, notes, unit)
        return joined

    def _read_speed(self, layer: Atlas, notes: Notes, kind: str | None) -> tuple[Floats, bool]:
        with open_raster(layer, notes, _SCALE_NAMES if kind == "weibull_a" else None) as raster:
            is_scale = _holds_weibull_a(raster, layer, kind, notes)
            to_m_s = SPEED.factor(SPEED.chosen(layer.unit, raster.unit, notes), layer.path)
            height_m = layer.height_m or raster.height_m or _height_in_name(layer, notes)
            plausible = mosaics.within(_FASTEST_MEAN_M_S, to_m_s)
            speed_m_s = mosaics.read_field(raster, self.area, notes, plausible, unit="m/s")
        if not USUAL_MEANS_M_S[0] <= np.nanmedian(speed_m_s) <= USUAL_MEANS_M_S[1]:
            raise InputError(
                f"{layer.path}: holds {notes.facts['range']}, which is no long-term mean wind "
                "speed. Check its `variable`, `unit` and `nodata`."
            )
        if to_m_s != 1:
            notes.remark(f"Converted from {layer.unit or raster.unit} to m/s.")
        if raster.height_m not in (None, height_m):
            notes.warn(
                f"height_m = {height_m:g} replaces the file's own {raster.height_m:g} m. Remove "
                "the key, unless the file is wrong."
            )
        elif not layer.height_m and (named := _heights_in_name(layer)) and height_m not in named:
            notes.warn(
                f"Its name says {max(named)} m, but its metadata {height_m:g} m, which is used. "
                "Say which is right with `height_m`."
            )
        notes.facts["range"] += f" at {height_m:g} m"
        return speed_m_s * self.shear.factor(height_m, self.turbine.hub_height_m), is_scale

    def _hourly(self, layer: Wind, notes: Notes) -> Floats:
        grid, cells = self.area.grid, np.flatnonzero(self.area.inside)
        target_m_s = self._target_m_s(layer, notes)
        found = hourly.resource_at(
            layer,
            *grid.to_crs(*grid.centres_m(cells)),
            self.turbine,
            self.shear,
            notes,
            scheduler=cluster_address(),
            target_mean_m_s=None if target_m_s is None else target_m_s.flat[cells],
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


def _holds_weibull_a(raster: Raster, layer: Atlas, kind: str | None, notes: Notes) -> bool:
    """By the scenario's `kind`, else by the file's metadata. A mere name only raises the doubt."""
    quantity, title = raster.quantity, raster.title
    if quantity is None:
        _refuse_doubtful_names(layer, kind)
    elif quantity not in ("speed", "weibull_a"):
        fault = f"says that it holds '{title}', which is no mean wind speed at a height."
        if not (layer.variable and kind):
            remedy = (
                "Give it as weibull_k_path, and the mean speed or Weibull A as path."
                if quantity == "weibull_k"
                else "Give a map of the mean speed, or choose one with `variable`."
            )
            raise InputError(f"{layer.path}: {fault} {remedy}")
        notes.warn(f"The file {fault} It is used as the scenario says.")
    elif kind is None and quantity == "weibull_a":
        notes.remark("Read as Weibull A, as the file says.")
        return True
    elif kind is not None and (kind == "weibull_a") != (quantity == "weibull_a"):
        notes.warn(
            f"kind = '{kind}', but the file says that it holds '{title}'. Weibull A is about 13 % "
            "above the mean speed. Check `kind`."
        )
    return kind == "weibull_a"


def _refuse_doubtful_names(layer: Atlas, kind: str | None) -> None:
    def is_named(pattern: str) -> bool:
        names = (layer.path.stem.lower(), (layer.variable or "").lower())
        return any(re.fullmatch(pattern, name) and "weib" in name for name in names)

    if is_named(_SHAPE_NAMES) and not is_named(_SCALE_NAMES) and not layer.variable:
        raise InputError(
            f"{layer.path}: by its name it holds Weibull k. Give it as weibull_k_path, and the "
            "mean speed or Weibull A as path."
        )
    if is_named(_SCALE_NAMES) and kind is None:
        remedy = "Say which it is: kind = 'weibull_a' or 'mean_speed'."
        raise InputError(
            f"{layer.path}: by its name it holds Weibull A, which is about 13 % above the mean "
            f"speed. {remedy if isinstance(layer, Wind) else 'Give scale_to a mean speed.'}"
        )


def _heights_in_name(layer: Atlas) -> set[int]:
    """Up to 200 m. More is likelier the size of a pixel."""
    name = f"{layer.variable or ''} {layer.path.stem}"
    heights = {int(h) for h in re.findall(r"(?<![\d.])(\d{2,3})_?m(?![a-z])", name.lower())}
    return heights if max(heights, default=0) <= 200 else set()


def _height_in_name(layer: Atlas, notes: Notes) -> float:
    if len(heights := _heights_in_name(layer)) != 1:
        raise InputError(f"{layer.path}: the height of this wind is unknown. Give `height_m`.")
    notes.remark(f"Height of {max(heights)} m taken from the name.")
    return max(heights)
