"""The compiled search against scipy's, on the same graph."""

import numpy as np
import pytest
from scipy.sparse import csgraph, lil_array

from northsea_p2h.layout.path_kernels import FINE, REACH, STEPS, Terrain, flood, line_cost

SIDE = 22


def step_cost(weights, cell, other):
    ends = (*divmod(cell, SIDE), *divmod(other, SIDE))
    return line_cost(weights, *map(float, ends), np.inf)


@pytest.mark.parametrize("seed", range(4))
def test_every_way_is_the_cheapest(seed):
    random = np.random.default_rng(seed)
    weights = random.choice([1, 3, 300], (SIDE * FINE,) * 2, p=[0.8, 0.1, 0.1]).astype(np.float32)
    closed = np.pad(random.random((SIDE - 2 * REACH,) * 2) < 0.2, REACH, constant_values=True)
    cells = np.flatnonzero(~closed)
    graph = lil_array((closed.size,) * 2)
    for cell in cells:
        for other in np.intersect1d(cell + STEPS @ (SIDE, 1), cells):
            graph[cell, other] = step_cost(weights, cell, other)
    terrain = Terrain.of(weights, np.zeros_like(closed), closed)
    for _ in range(2):  # the second search uses the steps that the first has priced
        seeds, head_starts = random.choice(cells, 3, replace=False), random.uniform(0, 30, 3)
        least = (csgraph.dijkstra(graph, indices=seeds) + head_starts[:, None]).min(0)
        toward, _ = flood(terrain, seeds, head_starts)
        assert (toward[closed.ravel()] == -1).all()
        for cell, last in zip(cells, toward[cells], strict=True):
            found = (
                head_starts[seeds == cell][0] if last == cell else least[last] + graph[last, cell]
            )
            assert found == pytest.approx(least[cell], rel=1e-12)
