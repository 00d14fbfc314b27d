"""Sharing out the capacity of existing lines among clusters, the greatest saving first."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.economics.gas import pipe_arrival_bar, pipe_outlet_bar
from northsea_p2h.options.reuse.network import GAP, Network

_TRIES = 6
"""How many ways a cluster tries, each without the fullest line of the one before."""


@dataclass(frozen=True)
class Lines:
    """The network's lines, and the limits that hold in all of them."""

    network: Network
    bore_m: Floats
    capacity_kg_h: Floats
    relative_price: Floats
    inlet_bar: float
    delivery_bar: float
    max_velocity_m_s: float
    whole_upkeep: bool


@dataclass(frozen=True)
class Shipper:
    """A cluster. Its costs are for each kg, and its rates for each kg and km."""

    flow_kg_h: float
    entries: Ints
    tie_in_km: Floats
    tie_in_bore_m: float
    tie_in_lines: int
    new_rate: float
    upkeep_rate: float
    """For a line with a relative price of one."""
    cost_without_pipe: float
    """Before any leak."""
    leak_per_km: float
    cost_with_new_pipe: float


@dataclass(frozen=True)
class Route:
    applicant: Shipper
    nodes: list[int]
    edges: Ints
    tie_in_km: float
    new_km: float
    """The tie-in, and the gaps between lines."""
    reused_km: float
    cost: float

    @property
    def saving(self) -> float:
        return self.applicant.cost_with_new_pipe - self.cost


class Allocation:
    """What flows in the network. No line carries more than its capacity, and all gas arrives."""

    def __init__(self, lines: Lines) -> None:
        self.lines, self.network = lines, lines.network
        self.booked_kg_h = np.zeros(lines.bore_m.size)
        self.ways: dict[int, Route] = {}
        self.flows_kg_h: dict[tuple[int, int], float] = {}
        self._barred = np.zeros((2, self.network.km.size), bool)
        self._arrival_bar = lru_cache(maxsize=None)(pipe_arrival_bar)

    def share_out(self, applicants: dict[int, Shipper]) -> dict[int, Route]:
        """Fill `ways`. Returns the way of each cluster if it had the network to itself."""
        alone = {c: way for c, one in applicants.items() if (way := self.best_way(one))}
        queue = [(-way.saving, cluster) for cluster, way in alone.items() if way.saving > 0]
        heapq.heapify(queue)
        while queue:
            promised, cluster = heapq.heappop(queue)
            way = self.best_way(applicants[cluster])
            if way is None or way.saving <= 0:
                continue
            if way.saving < -promised - 1e-12:  # its first choice is gone, so it queues again
                heapq.heappush(queue, (-way.saving, cluster))
            else:
                self._book(cluster, way)
        return alone

    def best_way(self, applicant: Shipper) -> Route | None:
        """The cheapest way to shore that the earlier bookings leave."""
        capacity = self.lines.capacity_kg_h
        filled = (self.booked_kg_h + applicant.flow_kg_h) / np.maximum(capacity, 1e-9)
        for _ in range(_TRIES):
            way = self._cheapest(applicant, filled <= 1)
            if way is None or self.pressures_bar(way) is not None:
                return way
            used = self.lines_of(way)
            filled[used[filled[used].argmax()]] = np.inf
        return None

    def lines_of(self, way: Route) -> Ints:
        lines = self.network.line[way.edges]
        return np.unique(lines[lines != GAP])

    def pressures_bar(self, added: Route | None = None) -> dict[int, float] | None:
        """At each node at full flow, or None if a limit is broken.

        Where streams meet, the stronger is throttled to the weaker.
        """
        lines, network = self.lines, self.network
        flows = self._flows_with(added) if added else self.flows_kg_h
        pressures: dict[int, float] = defaultdict(lambda: lines.inlet_bar)
        for way in (*self.ways.values(), *([added] if added else [])):
            one, entry = way.applicant, way.nodes[0]
            tie_in = one.flow_kg_h / one.tie_in_lines, way.tie_in_km, one.tie_in_bore_m
            pressures[entry] = min(pressures[entry], pipe_outlet_bar(lines.inlet_bar, *tie_in))
        feeders = defaultdict(list)
        for start, stop in flows:
            feeders[stop].append(start)
        try:
            order = list(TopologicalSorter(feeders).static_order())
        except CycleError:
            return None
        for stop in order:
            for start in feeders.get(stop, ()):
                edge, arrival = network.edge_between[start, stop], pressures[start]
                if (line := network.line[edge]) != GAP:
                    pipe = flows[start, stop], float(network.km[edge]), float(lines.bore_m[line])
                    arrival = self._arrival_bar(arrival, *pipe, lines.max_velocity_m_s) or 0.0
                if arrival < lines.delivery_bar:
                    return None
                pressures[stop] = min(pressures[stop], arrival)
        return pressures

    def _cheapest(self, applicant: Shipper, has_room: np.ndarray) -> Route | None:
        network, lines = self.network, self.lines
        share = 1 if lines.whole_upkeep else applicant.flow_kg_h / lines.capacity_kg_h.clip(1e-9)
        upkeep = np.where(has_room, applicant.upkeep_rate * lines.relative_price * share, np.inf)
        rates = np.append(upkeep, applicant.new_rate)[network.line]  # GAP takes the last
        leak_rate = applicant.cost_without_pipe * applicant.leak_per_km
        weights = np.where(np.isinf(rates), np.inf, (rates + leak_rate) * network.km.clip(1e-9))
        onward, following = network.ways_to_shore(*np.where(self._barred, np.inf, weights))
        totals = onward[applicant.entries] + (applicant.new_rate + leak_rate) * applicant.tie_in_km
        if not np.isfinite(totals.min()):
            return None
        nodes = [int(applicant.entries[totals.argmin()])]
        while following[nodes[-1]] >= 0:
            nodes.append(int(following[nodes[-1]]))
        edges = np.array([network.edge_between[step] for step in pairwise(nodes)])
        tie_in_km, km = float(applicant.tie_in_km[totals.argmin()]), network.km[edges]
        reused_km = float(km[network.line[edges] != GAP].sum())
        new_km = tie_in_km + float(km.sum()) - reused_km
        kept = 1 - applicant.leak_per_km * (new_km + reused_km)
        cost = applicant.cost_without_pipe + applicant.new_rate * tie_in_km + rates[edges] @ km
        if kept <= 0:
            return None
        return Route(applicant, nodes, edges, tie_in_km, new_km, reused_km, float(cost / kept))

    def _flows_with(self, way: Route) -> dict[tuple[int, int], float]:
        flows, added_kg_h = self.flows_kg_h, way.applicant.flow_kg_h
        return flows | {step: flows.get(step, 0) + added_kg_h for step in pairwise(way.nodes)}

    def _book(self, cluster: int, way: Route) -> None:
        self.flows_kg_h = self._flows_with(way)
        self.booked_kg_h[self.lines_of(way)] += way.applicant.flow_kg_h
        forward = self.network.ends[way.edges, 0] == way.nodes[:-1]
        self._barred[forward.astype(int), way.edges] = True  # nothing flows against it
        self.ways[cluster] = way
