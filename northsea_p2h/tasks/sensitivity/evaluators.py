"""What a sensitivity analysis prices again and again: one site, or a whole sea."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.overrides import assumptions_of
from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.notes import Notes
from northsea_p2h.economics.maintenance.vessels import Vessels
from northsea_p2h.economics.pricing import Costs
from northsea_p2h.scenario import Scenario
from northsea_p2h.study.uniform_sites import uniform_sites

if TYPE_CHECKING:
    from northsea_p2h.study.build_out.build_out import BuildOut
    from northsea_p2h.study.study import Study

SITE_KEYS = ("site.depth_m", "site.distance_km", "site.capacity_factor")


@dataclass
class CostEvaluator:
    scenario: Scenario
    year: int
    site: Mapping[str, float] | None
    """By the keys of SITE_KEYS. None for the scenario's whole sea."""
    notes: Notes = field(default_factory=Notes)

    def __post_init__(self) -> None:
        self.assumptions: Assumptions = assumptions_of(self.scenario)
        self._surveyed: Study | None = None

    def number(self, key: str) -> float:
        if self._is_site_key(key):
            return (self.site or {})[key]
        return self.assumptions.number(key, self.year)

    def evaluate(self, configuration: str, changes: Mapping[str, Any]) -> dict[str, Any]:
        """`cost` is the site's, or the median of the cells. NaN where nothing can be built."""
        costs, build_out = self._costs(configuration, changes)
        built = np.isfinite(costs.cell_cost)
        cost = costs.cluster_cost if self.site else costs.cell_cost[built]
        cost = cost if cost.size else np.array([np.nan])
        potential = built.sum() * costs.sites.turbine.rating_mw / 1000, costs.cluster_energy_twh
        planned = {}
        if build_out:
            from northsea_p2h.study.cases import built_figures  # one site needs no GIS library

            order = build_out.order(configuration, self.year)
            potential = order.capacity_gw.sum(), order.net_twh
            if (stands := build_out.state(self.year).built).any():
                figures = built_figures(costs, stands)
                planned = {key: figures[key] for key in ("built_gw", "built_mean_cost")}
        return {
            "cost": float(np.median(cost)),
            **({} if self.site else {"min_cost": float(cost.min())}),
            "unit": costs.unit,
            "capacity_gw": potential[0],
            "energy_twh": float(np.nansum(potential[1])),
            **planned,
        }

    def _costs(
        self, configuration: str, changes: Mapping[str, Any]
    ) -> "tuple[Costs, BuildOut | None]":
        """With the build-out, where the order matters."""
        own = {key: value for key, value in changes.items() if not self._is_site_key(key)}
        assumptions = self.assumptions.overridden(own, "the sweep")
        model = assumptions.model(self.year)
        if self.site:
            place = (changes.get(key, self.site[key]) for key in SITE_KEYS)
            return model.price(configuration, uniform_sites(model, *place)), None
        last = self._surveyed
        # The reserve is chosen by price, so that any change may move it.
        if (
            last is None
            or _mapped(last.assumptions.model(self.year)) != _mapped(model)
            or (
                self.scenario.limits.electricity_reserve_gw
                and last.assumptions.tree != assumptions.tree
            )
        ):
            from northsea_p2h.pipeline import build_study  # one site needs no GIS library

            self._surveyed = last = build_study(self.scenario, assumptions, self.notes)
        if (build_out := last.build_out_under(assumptions)) is None:
            return model.price(configuration, last.sites), None
        return model.price(configuration, build_out.state(self.year).sites), build_out

    def _is_site_key(self, key: str) -> bool:
        if not key.startswith("site."):
            return False
        if self.site is None:
            raise InputError(
                f"{key} belongs to one site: give its depth, distance and capacity factor. On the "
                "whole map, wind.yield_factor scales every capacity factor."
            )
        if key not in SITE_KEYS:
            raise InputError(f"A site has no key '{key}'. {suggest(key, SITE_KEYS)}")
        return True


def _mapped(model: YearAssumptions) -> tuple[object, ...]:
    """All that a survey's maps depend on."""
    vessels = model.enabled(Vessels)
    reach_km = model.regional_wakes and model.regional_wakes.far_km  # of other farms
    return model.siting, vessels and vessels.weather, reach_km
