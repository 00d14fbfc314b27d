"""Draws in a sea that is built in order. Each has one strength of the wakes for the whole sea."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats
from northsea_p2h.options.uncertainty.distributions import Sample
from northsea_p2h.study.build_out.build_out import BuildOut
from northsea_p2h.study.build_out.order import build_order
from northsea_p2h.study.merged_cells import MergedCells

STRENGTH = "wakes.strength"
_STRENGTH_STEP = 0.1
_MOST_ORDERS = 256
"""The band of the supply curve is from the first so many draws, each in its own order."""


class LossByStrength(NamedTuple):
    strengths: Floats
    losses: Floats
    """On (strength, place)."""

    def at(self, strength: float) -> Floats:
        weights = [np.interp(strength, self.strengths, one) for one in np.eye(self.strengths.size)]
        return np.array(weights) @ self.losses


@dataclass(frozen=True)
class BuiltSea:
    """The maps keep the year's state of the sea in every draw. The supply curves don't."""

    build_out: BuildOut
    year: int
    sample: Sample

    def __post_init__(self) -> None:
        for key in self.sample.overrides[0]:
            if key.startswith(("wakes.", "landing_limits.")) and key != STRENGTH:
                raise InputError(
                    f"uncertainty: {key} decides the state of the sea, which all draws share. Vary "
                    f"{STRENGTH} instead, or sweep it with `sensitivity`."
                )

    @cached_property
    def strengths(self) -> Floats | None:
        """Of each draw. None if they are all the same."""
        if self.build_out.wakes is None or STRENGTH not in self.sample.overrides[0]:
            return None
        return np.array([overrides[STRENGTH] for overrides in self.sample.overrides])

    def losses_of(self, block: MergedCells) -> LossByStrength | None:
        if self.strengths is None:
            return None
        nodes, cells = self._cell_losses
        energy = self.build_out.sites.cells.capacity_factor[block.cells]
        lost = [np.bincount(block.entry, losses[block.cells] * energy) for losses in cells]
        return LossByStrength(nodes, lost / np.maximum(np.bincount(block.entry, energy), 1e-12))

    def curves(self, name: str, cost: Floats, twh: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Cumulative TWh and marginal cost, from each cluster's cost and TWh in each draw."""
        build_out, state = self.build_out, self.build_out.state(self.year)
        offers, room = build_out.offers(name, self.year), build_out.room(self.year)
        costs = build_out.assumptions.model(self.year).price(name, state.sites)
        usual = np.array([costs.cluster_energy_twh, costs.cluster_energy_twh * costs.cluster_cost])
        winds = build_out.winds(None if self.strengths is None else self.strengths.max())
        for i in range(min(cost.shape[1], _MOST_ORDERS)):
            drawn, expected = np.array([twh[:, i], twh[:, i] * cost[:, i]]), usual
            if self.strengths is not None:  # the order counts the strength, so take it out here
                loss = self._cluster_losses.at(self.strengths[i])
                expected = usual * offers.at(loss) / offers.at(state.cluster_loss)
                winds = winds._replace(weight=np.full(winds.weight.size, self.strengths[i]))
            order = build_order(winds, offers.scaled(*(drawn / expected)), room)
            yield np.cumsum(order.net_twh), np.maximum.accumulate(order.marginal_cost)

    @cached_property
    def _cell_losses(self) -> LossByStrength:
        wakes = self.build_out.wakes
        assert wakes is not None and self.strengths is not None
        span = np.array([min(self.strengths), max(self.strengths)]) / _STRENGTH_STEP
        steps = np.arange(np.floor(span[0]), np.ceil(span[1]) + 1) * _STRENGTH_STEP
        nodes = np.unique([*steps.round(6), wakes.strength])
        density = wakes.cell_density(self.build_out.state(self.year).built)
        return LossByStrength(nodes, np.array([wakes.cell_loss(density, s) for s in nodes]))

    @cached_property
    def _cluster_losses(self) -> LossByStrength:
        (nodes, cells), state = self._cell_losses, self.build_out.state(self.year)
        states = (replace(state, sites=state.sites.with_wake_loss(losses)) for losses in cells)
        return LossByStrength(nodes, np.array([each.cluster_loss for each in states]))
