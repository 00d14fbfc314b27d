"""Other wind farms, from polygons to the cells of a grid."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from northsea_p2h.sea.grid import Grid


def farm_cells(farms: gpd.GeoDataFrame, grid: Grid) -> pd.DataFrame:
    """`farm` (its position), `row`, `column` and `mw`. Cells may lie beyond the grid.

    A farm's `capacity_mw` is spread evenly over the cells whose centres it holds, or else put in
    the nearest one. Where farms overlap, the densest counts.
    """
    shapes, capacity_mw = farms.geometry.to_numpy(), farms["capacity_mw"].to_numpy(float)
    densest_first = np.argsort(-capacity_mw / np.maximum(shapely.area(shapes), 1), kind="stable")
    held, small = [np.empty((0, 4))], []
    for rank, farm in enumerate(densest_first):
        west, south, east, north = shapely.bounds(shapes[farm])
        (top, left), (bottom, right) = grid.position(west, north), grid.position(east, south)
        rows, columns = np.mgrid[np.ceil(top) : bottom + 1e-9, np.ceil(left) : right + 1e-9]
        x_m = grid.west_m + (columns + 0.5) * grid.cell_m
        y_m = grid.north_m - (rows + 0.5) * grid.cell_m
        if (inside := shapely.contains_xy(shapes[farm], x_m, y_m)).any():
            figures = farm, rows[inside], columns[inside], capacity_mw[farm] / inside.sum()
            held.append(np.column_stack(np.broadcast_arrays(*figures)))
            continue
        # Small farms can share a cell without overlapping, so they don't compete for it.
        middle = shapely.point_on_surface(shapes[farm])
        if not shapely.intersects(shapes[densest_first[:rank]], middle).any():
            small.append([[farm, *np.rint(grid.position(middle.x, middle.y)), capacity_mw[farm]]])
    large = np.concatenate(held)
    winners = np.unique(large[:, 1:3], axis=0, return_index=True)[1]
    cells = pd.DataFrame(
        np.vstack([large[winners], *small]), columns=["farm", "row", "column", "mw"]
    )
    return cells.astype(dict.fromkeys(["farm", "row", "column"], np.int64))
