"""From a longitude and latitude to a cell of the sea."""

from collections.abc import Sequence

import numpy as np
import shapely

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.data.gis.placement import DEGREES, transformer
from northsea_p2h.sea.sea import Sea

_AROUND = np.array([(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)])


def cells_at(sea: Sea, lon: Floats, lat: Floats, names: Sequence[object] = ()) -> Ints:
    """The cell of each point. One without depth and wind is an error that says why.

    `names` tell the points of a table apart in that error.
    """
    cells = _cells(sea, lon, lat)
    if (lost := np.flatnonzero(cells < 0)).size == 0:
        return cells
    first, others = lost[0], [names[i] for i in lost[1:]] if len(names) else []
    named = f" (point {names[first]})" if len(names) else ""
    raise InputError(
        f"Longitude {lon[first]:g}, latitude {lat[first]:g}{named} "
        + _fault(sea, lon[[first]], lat[[first]])
        + (f" Also check: {listing(others, 10)}." if others else "")
    )


def cells_with_data(sea: Sea, x_m: Floats, y_m: Floats) -> Ints:
    """Each point's cell, or else the nearest one around it with depth and wind, or else −1.

    At the edge of the map, a point can lie at sea in a cell whose centre doesn't.
    """
    at = np.nan_to_num(np.column_stack(sea.grid.position(x_m, y_m)), nan=-9).clip(-9, 1e9)
    around = np.rint(at).astype(np.int64)[:, None] + _AROUND
    on_grid = ((around >= 0) & (around < sea.grid.shape)).all(-1)
    cells = np.where(on_grid, around[..., 0] * sea.grid.columns + around[..., 1], 0)
    apart = np.where(on_grid & sea.has_data.flat[cells], ((around - at[:, None]) ** 2).sum(-1), 9)
    return np.where(apart.min(1) < 9, cells[np.arange(len(cells)), apart.argmin(1)], -1)


def exclusions_at(sea: Sea, cell: int) -> list[str]:
    return [name for name, mask in sea.excluded.items() if mask.flat[cell]]


def _cells(sea: Sea, lon: Floats, lat: Floats) -> Ints:
    x_m, y_m = transformer(DEGREES, sea.grid.crs).transform(lon, lat)
    cells = cells_with_data(sea, np.atleast_1d(x_m), np.atleast_1d(y_m))
    return np.where(_within(sea, sea.area.borders.geometry.to_numpy(), lon, lat), cells, -1)


def _within(sea: Sea, shapes: np.ndarray, lon: Floats, lat: Floats) -> Mask:
    points = shapely.points(*transformer(DEGREES, sea.grid.crs).transform(lon, lat)).reshape(-1)
    # Neighbouring countries' polygons often miss each other by a few metres.
    hits = shapely.STRtree(points).query(shapes, "dwithin", distance=10)[1]
    return np.isin(np.arange(points.size), hits)


def _fault(sea: Sea, lon: Floats, lat: Floats) -> str:
    area = sea.area
    if not np.isfinite(lon + lat).all():
        return "is no position. Give both as numbers."
    if abs(lon[0]) <= 90 and _cells(sea, lat, lon)[0] >= 0:
        return (
            f"is off the map. The two look swapped: try longitude {lat[0]:g}, latitude {lon[0]:g}."
        )
    if abs(lon[0]) > 360 or abs(lat[0]) > 90:
        return "is no position. Give degrees, as in WGS 84."
    if _within(sea, area.borders.geometry.to_numpy(), lon, lat)[0]:
        return "has no depth or wind in the scenario's layers. Add a layer that covers it."
    if _within(sea, area.land.geometry.to_numpy(), lon, lat)[0]:
        return "is on land. Give a point at sea, with west and south negative."
    west, south, east, north = area.borders.to_crs(DEGREES).total_bounds
    return (
        f"is off the map: outside the study area, which lies within longitudes {west:.1f} to "
        f"{east:.1f} and latitudes {south:.1f} to {north:.1f}. Give a scenario that covers it."
    )
