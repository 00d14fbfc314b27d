"""Which cells the sea joins: the compiled step of the search for clusters."""

import numpy as np

from northsea_p2h.common.jit import jit
from northsea_p2h.common.units import Ints
from northsea_p2h.sea.area import EAST, SOUTH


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
