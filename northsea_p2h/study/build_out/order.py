"""The greedy order: always build the cluster whose net gain in output is cheapest."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from northsea_p2h.common.jit import jit
from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.wind.wakes import ROOT_STEP

_SLACK = 0.002
"""A marginal cost hardly ever falls as the sea fills. So each step looks again only at the
clusters whose last known cost, less this share, could still be the lowest."""
_LEFTOVER_FACTOR = 1.25
"""Once no point has room for a full cluster, the order ends at this many times the marginal cost
so far. Else scraps from the far end of the sea would fill the last MW at any price."""


class Winds(NamedTuple):
    """An entry for each cluster, and then for each other farm."""

    matrix: Floats
    """The influence on (source, receiver)."""
    weight: Floats
    """A factor on each source, such as the strength."""
    losses: Floats
    """On (entry, the root of its felt density in steps of `ROOT_STEP`)."""
    gross_twh: Floats
    standing: Mask
    """What stands from the start. It has no cost, and its loss counts in the newcomer's product."""

    @classmethod
    def flat(cls, clusters: int) -> "Winds":
        """No cluster feels another."""
        matrix, one = np.zeros((clusters, clusters), np.float32), np.ones(clusters)
        return cls(matrix, 0 * one, np.zeros((clusters, 2)), one, np.zeros(clusters, bool))


class Offers(NamedTuple):
    """A row for each cluster. Money is a levelized cost times TWh."""

    twh: Floats
    """A polynomial in the wake loss, highest power first. NaN where nothing can be built."""
    money: Floats
    """Likewise."""
    capacity_gw: Floats
    points: Ints
    """The landing points that it would take, in order."""
    twh_factor: Floats
    """For each of `points`; NaN where it is out of reach."""
    extra_money: Floats
    """For each of `points`."""

    def at(self, loss: Floats) -> Floats:
        """Each cluster's TWh, and its money, at its own landing point."""
        return np.array([np.polyval(terms.T, loss) for terms in (self.twh, self.money)])

    def scaled(self, twh: Floats, money: Floats, capacity: Floats | float = 1) -> "Offers":
        """With a factor for each cluster."""
        return self._replace(
            twh=self.twh * twh[:, None],
            money=self.money * money[:, None],
            extra_money=self.extra_money * money[:, None],
            capacity_gw=self.capacity_gw * capacity,
        )


class Room(NamedTuple):
    """What may land, in GW of wind."""

    point_gw: Floats
    country_gw: Floats
    country: Ints
    """Of each point."""


@dataclass(frozen=True)
class Order:
    """An entry for each step."""

    cluster: Ints
    landing: Ints
    capacity_gw: Floats
    own_twh: Floats
    taken_twh: Floats
    own_money: Floats
    added_money: Floats
    """Its own, and the change in that of the others."""

    @property
    def net_twh(self) -> Floats:
        return self.own_twh - self.taken_twh

    @property
    def marginal_cost(self) -> Floats:
        return self.added_money / self.net_twh

    def steps_to(self, capacity_gw: float) -> int:
        """Up to the first cluster that reaches so much."""
        return int((np.cumsum(self.capacity_gw) - self.capacity_gw < capacity_gw - 1e-9).sum())


def build_order(winds: Winds, offers: Offers, room: Room, slack: float = _SLACK) -> Order:
    """A cluster that finds no room, or takes more than it gives, is never built."""
    point_gw, country_gw = room.point_gw.astype(float), room.country_gw.astype(float)
    cluster, landing, steps = _build(*winds, *offers, point_gw, country_gw, room.country, slack)
    return Order(cluster, landing, offers.capacity_gw[cluster], *steps.T)


@jit
def _build(
    matrix: Floats,
    weight: Floats,
    losses: Floats,
    gross_twh: Floats,
    standing: Mask,
    twh: Floats,
    money: Floats,
    capacity_gw: Floats,
    points: Ints,
    twh_factor: Floats,
    extra_money: Floats,
    point_gw: Floats,
    country_gw: Floats,
    country: Ints,
    slack: float,
) -> tuple[Ints, Ints, Floats]:
    count, entries = len(twh), len(matrix)
    density, loss = np.zeros(entries), np.zeros(entries)
    members, stand = np.empty(entries, np.int64), 0
    known_cost, seen_at = np.zeros(count), np.full(count, -1)
    choice, found = np.zeros(count, np.int64), np.zeros((count, 4))
    for i in range(entries):
        if standing[i]:
            members[stand] = i
            stand += 1
            for k in range(entries):
                density[k] += weight[i] * matrix[i, k]
            if i < count:
                known_cost[i] = np.inf
    first, full_gw, dearest, ceiling = stand, 0.0, 0.0, np.inf
    for j in range(count):
        full_gw = max(full_gw, capacity_gw[j])
    takes_full = _takes(full_gw, point_gw, country_gw, country)
    for step in range(count):
        for place in range(stand):
            loss[members[place]] = _loss(losses, members[place], density[members[place]])
        best, least = -1, np.inf
        while True:
            j, lowest = -1, np.inf
            for k in range(count):
                if known_cost[k] < lowest and seen_at[k] != step:
                    j, lowest = k, known_cost[k]
            if j < 0 or lowest * (1 - slack) > least:
                break
            seen_at[j], known_cost[j] = step, np.inf
            while choice[j] < points.shape[1]:
                point = points[j, choice[j]]
                fits = min(point_gw[point], country_gw[country[point]]) + 1e-9 >= capacity_gw[j]
                if fits and twh_factor[j, choice[j]] > 0:
                    break
                choice[j] += 1
            if choice[j] == points.shape[1]:
                continue
            own_loss = _loss(losses, j, density[j] + weight[j] * matrix[j, j])
            own = _polynomial(twh, j, own_loss) * twh_factor[j, choice[j]]
            if not own > 0:
                continue
            own_money = _polynomial(money, j, own_loss) + extra_money[j, choice[j]]
            taken, taken_gross, added = 0.0, 0.0, own_money
            for place in range(stand):
                i = members[place]
                if matrix[j, i] == 0:
                    continue
                after = _loss(losses, i, density[i] + weight[j] * matrix[j, i])
                if place < first:
                    taken_gross += gross_twh[i] * (after - loss[i])
                else:
                    fall = _polynomial(twh, i, loss[i]) - _polynomial(twh, i, after)
                    taken += fall * twh_factor[i, choice[i]]
                    added += _polynomial(money, i, after) - _polynomial(money, i, loss[i])
            taken += taken_gross * own / (gross_twh[j] * max(1 - own_loss, 1e-9))
            if own > taken:
                known_cost[j] = added / (own - taken)
                found[j, 0], found[j, 1], found[j, 2], found[j, 3] = own, taken, own_money, added
                if known_cost[j] < least or (known_cost[j] == least and j < best):
                    best, least = j, known_cost[j]
        if best < 0 or least > ceiling:
            break
        members[stand], known_cost[best] = best, np.inf
        stand += 1
        point_gw[points[best, choice[best]]] -= capacity_gw[best]
        country_gw[country[points[best, choice[best]]]] -= capacity_gw[best]
        for k in range(entries):
            density[k] += weight[best] * matrix[best, k]
        dearest = max(dearest, least)
        if takes_full and not _takes(full_gw, point_gw, country_gw, country):
            takes_full, ceiling = False, _LEFTOVER_FACTOR * dearest
    landing, steps = np.empty(stand - first, np.int64), np.empty((stand - first, 4))
    for step in range(stand - first):
        j = members[first + step]
        landing[step] = points[j, choice[j]]
        for k in range(4):
            steps[step, k] = found[j, k]
    return members[first:stand], landing, steps


@jit
def _takes(capacity_gw: float, point_gw: Floats, country_gw: Floats, country: Ints) -> bool:
    """Whether any point has room for so much."""
    most_gw = 0.0
    for point in range(point_gw.size):
        most_gw = max(most_gw, min(point_gw[point], country_gw[country[point]]))
    return most_gw + 1e-9 >= capacity_gw


@jit
def _loss(losses: Floats, entry: int, density: float) -> float:
    at = np.sqrt(density) / ROOT_STEP
    node = min(int(at), losses.shape[1] - 2)
    return losses[entry, node] + (at - node) * (losses[entry, node + 1] - losses[entry, node])


@jit
def _polynomial(coefficients: Floats, row: int, x: float) -> float:
    value = 0.0
    for k in range(coefficients.shape[1]):
        value = value * x + coefficients[row, k]
    return value
