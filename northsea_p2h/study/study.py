"""A sea, its clusters and routes, and a set of assumptions: all that pricing needs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.common.progress import track
from northsea_p2h.common.units import Mask, Values
from northsea_p2h.economics.pricing import Costs
from northsea_p2h.economics.sites import Sites
from northsea_p2h.layout.clusters import find_plan
from northsea_p2h.layout.plan import ClusterPlan
from northsea_p2h.layout.routes import ExportRoutes, Router
from northsea_p2h.scenario import Scenario
from northsea_p2h.sea.sea import Sea
from northsea_p2h.study.cases import CaseResult
from northsea_p2h.study.siting import Maps, sites_of, sizes_of
from northsea_p2h.wind.turbine import Turbine


@dataclass(frozen=True)
class Study:
    """It reads no files, so it can be priced again and again, also from stored results."""

    scenario: Scenario
    assumptions: Assumptions
    turbine: Turbine
    sea: Sea
    plan: ClusterPlan
    exports: ExportRoutes
    variants: dict[frozenset[str], "Study"] = field(default_factory=dict, init=False, repr=False)
    """By their exclusions. Planning takes about a second, and analyses ask for the same plans."""

    @classmethod
    def planned(
        cls, scenario: Scenario, assumptions: Assumptions, turbine: Turbine, sea: Sea
    ) -> "Study":
        """Find the clusters and their routes."""
        sea.require_room()
        area, routes = sea.area, scenario.routes
        links = area.links_within_countries if routes.land_at_home else area.links
        plan = find_plan(sea.eligible, links, sizes_of(assumptions.model().layout, turbine))
        exports = Router.of(sea, routes).exports(plan.platforms)
        return cls(scenario, assumptions, turbine, sea, plan, exports)

    @property
    def years(self) -> tuple[int, ...]:
        return self.assumptions.chosen_years(self.scenario.years)

    @property
    def configurations(self) -> tuple[str, ...]:
        return self.assumptions.chosen_configurations(self.scenario.configurations)

    @property
    def hydrogen_configurations(self) -> tuple[str, ...]:
        return self.assumptions.model().configurations_for("hydrogen", self.configurations)

    @cached_property
    def sites(self) -> Sites:
        sea, layout = self.sea, self.assumptions.model().layout
        extra = {name: more.values for name, more in sea.fields.items()}
        maps = Maps(sea.depth_m, sea.wind.capacity_factor, sea.wind.weibull_k, extra)
        return sites_of(self.plan, maps, self.exports.km, layout, self.turbine)

    def price(self, configuration: str, year: int) -> Costs:
        return self.assumptions.model(year).price(configuration, self.sites)

    @cached_property
    def results(self) -> dict[tuple[str, int], CaseResult]:
        """Every case, priced once for all who ask."""
        cases = list(self.cases())
        found = parallel_map(lambda case: CaseResult.of(*case, self.price(*case)), cases)
        return dict(zip(cases, track(found, "Pricing", len(cases)), strict=True))

    def cases(self) -> Iterator[tuple[str, int]]:
        """Each configuration in each year."""
        return ((name, year) for name in self.configurations for year in self.years)

    def with_exclusions(self, names: Iterable[str]) -> "Study":
        """Planned again, with only these of the sea's exclusions."""
        sea = replace(self.sea, excluded={name: self.sea.excluded[name] for name in names})
        kept = frozenset(sea.excluded)
        if kept == self.sea.excluded.keys():
            return self
        if kept not in self.variants:
            self.variants[kept] = self.planned(self.scenario, self.assumptions, self.turbine, sea)
        return self.variants[kept]

    def cell_map(self, per_cell: Values, fill: Any = np.nan, dtype: Any = np.float32) -> Any:
        return self.sea.grid.to_map(self.plan.cells, per_cell, fill, dtype)

    def cluster_map(self, per_cluster: Values, fill: Any = np.nan, dtype: Any = np.float32) -> Any:
        return self.cell_map(self.sites.to_cells(per_cluster), fill, dtype)


def cheapest_for_electricity(study: Study, capacity_gw: float) -> Mask:
    """The clusters with the cheapest electricity in the last year, until they hold so much."""
    if (name := study.assumptions.model().reference_electricity) is None:
        raise InputError(
            f"{study.assumptions.name} prices no electricity, so none can be reserved. Choose "
            "another set, or reserve nothing."
        )
    costs = study.price(name, study.assumptions.years[-1])
    order = np.argsort(costs.cluster_cost, kind="stable")
    size_gw = study.sites.wind_mw[order] / 1000
    taken = np.zeros(order.size, bool)
    taken[order] = np.cumsum(size_gw) - size_gw < capacity_gw
    return taken
