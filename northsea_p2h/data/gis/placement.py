"""Where on Earth a layer lies."""

import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import CRSError

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.scenario.layers import Layer

Bounds = tuple[float, float, float, float]
"""West, south, east, north."""

DEGREES = "EPSG:4326"
_HARMLESS_SHIFT_KM = 1
"""Another datum moves a layer by less."""


def layer_crs(layer: Layer, in_file: Any, notes: Notes, extent: Any = None) -> CRS:
    """The layer's `crs` key, else the file's own CRS. `extent` is in the file's numbers."""
    try:
        own = CRS.from_user_input(in_file) if in_file else None
    except CRSError:
        own = None
    if own is not None and (own.is_engineering or own.name.startswith("Undefined")):
        own = None
    crs = CRS.from_user_input(layer.crs) if layer.crs else own
    if crs is None:
        raise InputError(
            f"{layer.path}: has no coordinate reference system. Give it with the layer's `crs` "
            'key, such as crs = "EPSG:4326" for degrees.'
        )
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(
            f"{layer.path}: {crs_name(crs)} gives no place on a map. Set `crs` to a geographic or "
            "projected CRS."
        )
    if own is not None and not own.equals(crs, ignore_axis_order=True):
        text = f"The `crs` key replaces the file's own CRS, {crs_name(own)}"
        if extent is not None and (km := _shift_km(own, crs, extent)) > _HARMLESS_SHIFT_KM:
            notes.warn(
                f"{text}, and moves it by {km:,.0f} km. Remove the key if the file is right."
            )
        else:
            notes.remark(f"{text}.")
    notes.facts["crs"] = crs_name(crs)
    return crs


def _shift_km(own: CRS, given: CRS, extent: Sequence[float]) -> float:
    """NaN where the file's own CRS is impossible, as are GeoJSON's degrees for metres."""
    if not (own.is_geographic or own.is_projected):
        return math.nan
    x, y = (extent[0] + extent[2]) / 2, (extent[1] + extent[3]) / 2
    here, there = (transformer(crs, DEGREES).transform(x, y) for crs in (own, given))
    return float(Geod(ellps="WGS84").inv(*here, *there)[2]) / 1000


def crs_name(crs: CRS) -> str:
    authority = crs.to_authority()
    return ":".join(authority) if authority else crs.name


def bounds_in(bounds: Bounds, target: CRS | str, source: CRS | str = DEGREES) -> Bounds:
    """The box in `target` that holds a box in `source`."""
    return transformer(source, target).transform_bounds(*bounds, densify_pts=51)


@lru_cache(maxsize=32)
def transformer(source: Any, target: Any) -> Transformer:
    """Longitude or easting first, whatever the order of a CRS's own axes."""
    return Transformer.from_crs(source, target, always_xy=True)


class Misplaced(InputError):
    """A layer has nothing in the study area. The message gives the likeliest cause."""

    def __init__(self, path: Path, crs: CRS, extent: Sequence[float]) -> None:
        self.path, self.crs = path, crs
        west, south, east, north = self.extent = (extent[0], extent[1], extent[2], extent[3])
        small = max(map(abs, extent)) <= 361
        if crs.is_geographic and not small:
            cause = "Those are not degrees: set `crs` to its projected CRS, such as EPSG:3035"
        elif small and not crs.is_geographic:
            cause = 'Those look like degrees: set crs = "EPSG:4326"'
        else:
            cause = (
                "Check its `crs`, its axis order (longitude or easting first), its `nodata` and "
                "its filters"
            )
        super().__init__(
            f"{path}: covers none of the study area. It spans x {west:.7g} to {east:.7g} and y "
            f"{south:.7g} to {north:.7g} in {crs_name(crs)}. {cause}."
        )

    def reaches(self, window_deg: Bounds) -> bool:
        """Whether the layer's extent meets a window, so that its CRS is probably right."""
        if self.crs.is_geographic != (max(map(abs, self.extent)) <= 361):
            return False
        west, south, east, north = bounds_in(self.extent, DEGREES, self.crs)
        east += 360 * (east < west)
        apart_x = min(
            max(west + turn - window_deg[2], window_deg[0] - east - turn) for turn in (-360, 0, 360)
        )
        return max(apart_x, south - window_deg[3], window_deg[1] - north) < 0
