"""Existing pipelines as a graph: where they meet, where they land, and where gas can enter."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy  # it loads each of its slow modules on first use
import shapely
from shapely.ops import substring

from northsea_p2h.common.units import Floats, Ints, Mask

GAP = -1
"""The `line` of an edge that bridges the gap between two lines."""
_NODE_SPACING_M = 5000
_JOINT_M = 100


@dataclass(frozen=True)
class Network:
    """Nodes lie along the lines. Edges join them, and have no direction."""

    pieces: np.ndarray
    piece: Ints
    along_m: Floats
    node_line: Ints
    landfall: Mask
    ends: Ints
    """The two nodes of each edge."""
    line: Ints
    km: Floats

    @cached_property
    def points(self) -> np.ndarray:
        return shapely.line_interpolate_point(self.pieces[self.piece], self.along_m)

    @cached_property
    def reaches_shore(self) -> Mask:
        """For each node."""
        links = scipy.sparse.coo_array((np.ones(self.km.size), self.ends.T), (self.piece.size,) * 2)
        group = scipy.sparse.csgraph.connected_components(links, directed=False)[1]
        return np.isin(group, group[self.landfall])

    def ways_to_shore(self, forward: Floats, backward: Floats) -> tuple[Floats, Ints]:
        """Each node's least weight to a landfall, and its next node (negative at the end).

        The weights are for passing each edge from its first node and from its second; infinite
        where that is barred.
        """
        starts, stops = np.concatenate([self.ends, self.ends[:, ::-1]]).T
        weights = np.concatenate([forward, backward]) + 1e-15  # zero would mean no edge
        keep = np.isfinite(weights)
        towards = stops[keep].astype(np.int32), starts[keep].astype(np.int32)
        graph = scipy.sparse.csr_array((weights[keep], towards), (self.piece.size,) * 2)
        shore = np.flatnonzero(self.landfall)
        found = scipy.sparse.csgraph.dijkstra(graph, True, shore, True, min_only=True)
        return found[0], found[1]

    @cached_property
    def edge_between(self) -> dict[tuple[int, int], int]:
        pairs = enumerate(self.ends.tolist())
        return {pair: edge for edge, (a, b) in pairs for pair in ((a, b), (b, a))}

    def course(self, start_m: Floats, nodes: list[int]) -> shapely.LineString:
        """From a point to the first node, and on along the lines."""
        points = [start_m[None], shapely.get_coordinates(self.points[nodes[0]])]
        for a, b in pairwise(nodes):
            if self.line[self.edge_between[a, b]] == GAP:
                points.append(shapely.get_coordinates(self.points[b]))
            else:
                part = substring(self.pieces[self.piece[a]], self.along_m[a], self.along_m[b])
                points.append(shapely.get_coordinates(part)[1:])
        return shapely.linestrings(np.vstack(points))


def build_network(
    lines: np.ndarray, shore: np.ndarray, stops: np.ndarray, join_km: float, landfall_km: float
) -> Network:
    """The end of a line lands if it is near `shore`, and else joins every line that is near it.

    Lines that merely cross don't join. Each of the points `stops` gets a node on the lines near it.
    """
    pieces, owner = shapely.get_parts(shapely.line_merge(lines), return_index=True)
    length_m, tree = shapely.length(pieces), shapely.STRtree(pieces)
    tip_piece = np.tile(np.arange(pieces.size), 2)
    tip_m = np.concatenate([np.zeros(pieces.size), length_m])
    tips = shapely.line_interpolate_point(pieces[tip_piece], tip_m)
    lands = np.zeros(tips.size, bool)
    lands[shapely.STRtree(shore).query(tips, "dwithin", landfall_km * 1000)[0]] = True
    lands &= ~_run_on(pieces, tips, shore)

    tip, met = tree.query(tips, "dwithin", join_km * 1000)
    joins = ~lands[tip] & (tip_piece[tip] != met)
    tip, met = tip[joins], met[joins]
    stop, passing = tree.query(stops, "dwithin", join_km * 1000)
    counts = np.ceil(length_m / _NODE_SPACING_M).astype(int)
    steps = [np.linspace(0, m, n + 1)[1:-1] for m, n in zip(length_m, counts, strict=True)]
    marks = (
        (tip_piece, tip_m),
        (met, shapely.line_locate_point(pieces[met], tips[tip])),
        (passing, shapely.line_locate_point(pieces[passing], stops[stop])),
        (np.repeat(np.arange(pieces.size), [s.size for s in steps]), np.concatenate([[], *steps])),
    )
    places = np.vstack([np.column_stack([piece, np.round(at_m)]) for piece, at_m in marks])
    nodes, node_of = np.unique(places, axis=0, return_inverse=True)
    piece, along_m, node_of = nodes[:, 0].astype(int), nodes[:, 1], node_of.ravel()
    landfall = np.zeros(piece.size, bool)
    landfall[node_of[: tips.size][lands]] = True

    first = np.flatnonzero(piece[1:] == piece[:-1])
    gaps = np.sort(np.column_stack([node_of[tip], node_of[tips.size :][: tip.size]]))
    gaps = np.unique(gaps[~landfall[gaps].any(1)], axis=0)
    sides = shapely.line_interpolate_point(pieces[piece[gaps]], along_m[gaps])
    return Network(
        pieces,
        piece,
        along_m,
        owner[piece],
        landfall,
        ends=np.vstack([np.column_stack([first, first + 1]), gaps]),
        line=np.concatenate([owner[piece[first]], np.full(len(gaps), GAP)]),
        km=np.concatenate([np.diff(along_m)[first], shapely.distance(*sides.T)]) / 1000,
    )


def _run_on(pieces: np.ndarray, tips: np.ndarray, shore: np.ndarray) -> Mask:
    """Ends at sea from which another piece leads straight on: joints, however near a coast."""
    inward_m = np.repeat([_JOINT_M, -_JOINT_M], pieces.size)
    behind = shapely.line_interpolate_point(np.tile(pieces, 2), inward_m)
    heading = shapely.get_coordinates(tips) - shapely.get_coordinates(behind)
    a, b = shapely.STRtree(tips).query(tips, "dwithin", _JOINT_M)
    size = np.linalg.norm(heading, axis=1)
    joint = np.zeros(tips.size, bool)
    joint[a[(heading[a] * heading[b]).sum(1) < -0.5 * size[a] * size[b]]] = True
    joint[shapely.STRtree(shore).query(tips, "dwithin", _JOINT_M)[0]] = False
    return joint
