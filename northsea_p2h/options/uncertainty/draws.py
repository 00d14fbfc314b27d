"""Pricing a block of the sea for many draws of the assumptions, here or on a dask cluster."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.common.trees import Tree
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.sites import Sites
from northsea_p2h.options.uncertainty.built_sea import STRENGTH, LossByStrength

_DRAWS_PER_JOB = 25


@dataclass(frozen=True)
class Pricer:
    tree: Tree
    year: int
    configurations: tuple[str, ...]
    sites: Sites
    losses: LossByStrength | None = None
    """Where the strength of regional wakes is drawn."""

    def all(self, draws: Sequence[Tree], advance: Callable[[float], None]) -> list[Floats]:
        """Each entry's cost, and each cluster's cost and TWh, on (configuration, place, draw)."""
        whole = self._empty(len(draws))
        jobs = [
            (at, draws[at : at + _DRAWS_PER_JOB]) for at in range(0, len(draws), _DRAWS_PER_JOB)
        ]
        priced = parallel_map(self._some, jobs, on="processes", remote=len(draws) > 1)
        for (at, some), found in zip(jobs, priced, strict=True):
            for array, values in zip(whole, found, strict=True):
                array[..., at : at + len(some)] = values
            advance(len(some))
        return whole

    def _empty(self, draws: int) -> list[Floats]:
        places = self.sites.cells.cluster.size, *[self.sites.wind_mw.size] * 2
        return [np.empty((len(self.configurations), n, draws), np.float32) for n in places]

    def _some(self, job: tuple[int, Sequence[Tree]]) -> list[Floats]:
        base, draws = Assumptions(self.tree), job[1]
        siting, found = base.model(self.year).siting, self._empty(len(draws))
        for draw, overrides in enumerate(draws):
            model = base.overridden(overrides, "a draw of [uncertainty]").model(self.year)
            if model.siting != siting:
                raise InputError(
                    "uncertainty: the turbine, the shear and the layout decide the grid, which all "
                    "draws share. Vary wind.yield_factor instead, or sweep them with `sensitivity`."
                )
            sites = self.sites
            if self.losses is not None and STRENGTH in overrides:
                sites = sites.with_wake_loss(self.losses.at(overrides[STRENGTH]))
            for i, name in enumerate(self.configurations):
                costs = model.price(name, sites)
                results = costs.cell_cost, costs.cluster_cost, costs.cluster_energy_twh
                for array, values in zip(found, results, strict=True):
                    array[i, :, draw] = values
        return found
