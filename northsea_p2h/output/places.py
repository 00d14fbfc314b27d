"""Where on Earth a run's grid lies: longitudes, latitudes and the names of places."""

from collections.abc import Iterator
from importlib.resources import files

import numpy as np
import pandas as pd

from northsea_p2h.common.units import Floats
from northsea_p2h.data.gis.placement import DEGREES, transformer
from northsea_p2h.sea.grid import Grid
from northsea_p2h.study.dataset import grid_of
from northsea_p2h.study.run_data import RunData

_STEPS_DEGREES = (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 45)
_MOST_LINES = 7


def cluster_places(run: RunData) -> pd.DataFrame:
    """The layer `clusters` by `cluster_id`, with its platform's `lon` and `lat` for a geometry."""
    points = run.layers["platforms"].set_index("cluster_id").geometry
    lon, lat = grid_of(run.dataset).to_crs(points.x.to_numpy(), points.y.to_numpy())
    table = pd.DataFrame(run.clusters.drop(columns="geometry")).set_index("cluster_id").sort_index()
    table.insert(1, "lon", pd.Series(lon, points.index))
    table.insert(2, "lat", pd.Series(lat, points.index))
    return table


def lattice(grid: Grid, corners_m: Floats, count: int) -> tuple[Floats, Floats]:
    """Longitudes and latitudes of count × count points, by rows from the south-west corner.

    Longitudes run on past 180°, so that they can be interpolated.
    """
    lon, lat = grid.to_crs(*np.meshgrid(*np.linspace(corners_m[0], corners_m[1], count).T))
    middle = lon[count // 2, count // 2]
    return middle + (lon - middle + 180) % 360 - 180, lat


def graticule(grid: Grid, corners_m: Floats) -> Iterator[tuple[str, int, Floats]]:
    """Each line's label, its kind (0 for a meridian, 1 for a parallel) and its points in metres."""
    ends = [
        (np.min(d[np.isfinite(d)]), np.max(d[np.isfinite(d)])) for d in lattice(grid, corners_m, 9)
    ]
    to_grid = transformer(DEGREES, grid.crs)
    for kind, (low, high) in enumerate(ends):
        step = next((s for s in _STEPS_DEGREES if (high - low) / s <= _MOST_LINES), 90)
        along = np.linspace(*ends[1 - kind], 40)
        for degrees in np.arange(np.ceil(low / step), high / step) * step:
            pair = np.full_like(along, degrees), along
            points = np.column_stack(to_grid.transform(pair[kind], pair[1 - kind]))
            signed = round((degrees + 180) % 360 - 180, 6)
            side = ("EW", "NS")[kind][int(signed < 0)] if signed else ""
            yield f"{abs(signed):g}°{side}", kind, points


def place_names(grid: Grid) -> pd.DataFrame:
    """Towns and sea areas near the grid, with `x_m` and `y_m`.

    Their positions are model-labelled from memory, and serve only to put a name on a map.
    """
    with (files(__package__) / "places.csv").open(encoding="utf-8") as file:
        places = pd.read_csv(file)
    to_grid = transformer(DEGREES, grid.crs)
    x_m, y_m = to_grid.transform(places["lon"].to_numpy(), places["lat"].to_numpy())
    west, south, east, north = grid.bounds_m
    reach_m = 0.75 * max(east - west, north - south)
    near = np.maximum(abs(x_m - (west + east) / 2), abs(y_m - (south + north) / 2)) < reach_m
    return places.assign(x_m=x_m, y_m=y_m)[near]
