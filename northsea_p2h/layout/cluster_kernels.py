"""The compiled steps of the search for farms and clusters. Cells are given by row and column."""

import numpy as np

from northsea_p2h.common.jit import jit
from northsea_p2h.common.units import Ints
from northsea_p2h.sea.area import EAST, SOUTH


@jit
def slide(columns: Ints, capacity: int, max_width: int) -> Ints:
    """Number the windows along one band, whose cells are sorted by column.

    A window starts at the first free cell and widens until it is full or at its widest.
    """
    window = np.empty(columns.size, np.int64)
    number, first = 0, 0
    for i in range(columns.size):
        if i - first == capacity or columns[i] - columns[first] >= max_width:
            number, first = number + 1, i
        window[i] = number
    return window


@jit
def waters(rows: Ints, columns: Ints, links: Ints) -> Ints:
    """Number the cells so that two share a number if the sea joins them inside their box."""
    top, left = rows.min(), columns.min()
    height, width = rows.max() - top + 1, columns.max() - left + 1
    parent = np.arange(height * width)
    for row in range(height):
        for column in range(width):
            here, link = row * width + column, links[top + row, left + column]
            if link & EAST and column + 1 < width:
                parent[_root(parent, here + 1)] = _root(parent, here)
            if link & SOUTH and row + 1 < height:
                parent[_root(parent, here + width)] = _root(parent, here)
    water = np.empty(rows.size, np.int64)
    for i in range(rows.size):
        water[i] = _root(parent, (rows[i] - top) * width + columns[i] - left)
    return water


@jit
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@jit
def platform(rows: Ints, columns: Ints, reach_cells: float) -> int:
    """The cell nearest to the centre that has all the others within reach, or −1."""
    middle_row, middle_column = rows.sum() / rows.size, columns.sum() / rows.size
    best, least, limit = -1, np.inf, reach_cells**2
    far = 0
    for i in range(rows.size):
        offset = (rows[i] - middle_row) ** 2 + (columns[i] - middle_column) ** 2
        # The cell that was out of reach of the last candidate mostly rules this one out too.
        if offset >= least or (rows[far] - rows[i]) ** 2 + (columns[far] - columns[i]) ** 2 > limit:
            continue
        for j in range(rows.size):
            if (rows[j] - rows[i]) ** 2 + (columns[j] - columns[i]) ** 2 > limit:
                far = j
                break
        else:
            best, least = i, offset
    return best
