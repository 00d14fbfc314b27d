"""How far each cell lies from a service port, and how high its waves are."""

import numpy as np
import shapely

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.data.builtin_layers import builtin_layer
from northsea_p2h.data.gis.rasters import open_raster
from northsea_p2h.data.gis.vectors import read_vector
from northsea_p2h.data.units import LENGTH
from northsea_p2h.layout.routes import Router
from northsea_p2h.scenario.layers import Layer, Places
from northsea_p2h.scenario.maintenance import Waves
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.mosaics import read_field
from northsea_p2h.sea.regrid import nearest_known
from northsea_p2h.sea.sea import places_near

_HIGHEST_MEAN_M = 7


def sailing_km(ports: Places | None, area: Area, notes: Notes) -> Floats:
    """By sea to the nearest port. With none given, to the built-in ones."""
    if ports is None:
        _require_north_sea(area, notes)
        ports = builtin_layer(Places, "service_ports.csv")
    places = places_near(ports, "maintenance.ports", area, notes)
    return Router(area, places, by_sea=True).distance_km()


def wave_height_m(layer: Waves, area: Area, notes: Notes) -> Floats:
    with open_raster(layer, notes) as raster:
        to_m = LENGTH.factor(LENGTH.chosen(layer.unit, raster.unit, notes), layer.path)
        heights_m = read_field(raster, area, notes, lambda v: np.where(v > 0, v * to_m, np.nan))
    if np.nanmax(heights_m) > _HIGHEST_MEAN_M:
        raise InputError(
            f"{layer.path}: holds {notes.facts['range']} m, which is no long-term mean of "
            "significant wave height. Check its `variable`, its `nodata` and its `unit`."
        )
    return heights_m


def wave_mosaic(layers_m: list[Floats], area: Area, notes: Notes) -> Floats:
    """Later layers fill the gaps of earlier ones, and the nearest value fills the rest."""
    mosaic = layers_m[0]
    for layer_m in layers_m[1:]:
        mosaic = np.where(np.isnan(mosaic), layer_m, mosaic)
    if (share := area.share(np.isnan(mosaic))) > 0:
        tell = notes.warn if share >= 0.02 else notes.remark
        tell(f"{share * 100:.1f} % of the study area has no wave height, and takes the nearest.")
    return np.where(area.inside, nearest_known(mosaic)[0], np.nan).astype(np.float32)


def _require_north_sea(area: Area, notes: Notes) -> None:
    """In a neighbouring sea the built-in ports would be found, and give far too long a way."""
    north_sea = read_vector(builtin_layer(Layer, "study_area.gpkg"), area.grid.crs, Notes())
    cells = np.flatnonzero(area.inside)
    x_m, y_m = area.grid.centres_m(cells[:: 1 + cells.size // 2000])
    within = [shapely.contains_xy(part, x_m, y_m) for part in north_sea.geometry]
    outside = 1 - np.any(within, axis=0).mean()
    advice = (
        f"The built-in service ports lie around the North Sea, and {outside * 100:.0f} % of the "
        "study area is outside it. Give your own under [maintenance.ports]."
    )
    if outside > 0.5:
        raise InputError(advice)
    if outside > 0.1:
        notes.warn(advice)
