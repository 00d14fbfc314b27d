"""A sea, its clusters and routes, and a set of assumptions: all that pricing needs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import call
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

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
from northsea_p2h.scenario import OTHER_FARMS, Scenario
from northsea_p2h.sea.sea import Sea
from northsea_p2h.study.build_out.build_out import BuildOut
from northsea_p2h.study.build_out.wake_field import WakeField
from northsea_p2h.study.cases import CaseResult, CaseTotals
from northsea_p2h.study.siting import Maps, sites_of, sizes_of
from northsea_p2h.wind.turbine import Turbine
from northsea_p2h.wind.wakes import WakeModel

_KEPT_CASES = 6


@dataclass(frozen=True)
class Study:
    """It reads no files, so it can be priced again and again, also from stored results."""

    scenario: Scenario
    assumptions: Assumptions
    turbine: Turbine
    sea: Sea
    plan: ClusterPlan
    exports: ExportRoutes
    """To the nearest landing points."""
    other_farms: gpd.GeoDataFrame | None = None
    """Those whose wakes count, with `capacity_mw` and any `exclusion` that they go with."""
    variants: dict[frozenset[str], "Study"] = field(default_factory=dict, init=False, repr=False)
    """By their exclusions. Planning takes about a second, and analyses ask for the same plans."""
    _totals: dict[tuple[str, int], CaseTotals] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def planned(
        cls, scenario: Scenario, assumptions: Assumptions, turbine: Turbine, sea: Sea
    ) -> "Study":
        """Find the clusters and their routes."""
        sea.require_room()
        area, routes = sea.area, scenario.routes
        # Not in a thread: rasterio's warning filters slip when two draw shapes at once.
        links = area.links_within_countries if routes.land_at_home else area.links
        sizes, router = sizes_of(assumptions.model().layout, turbine), Router.of(sea, routes)
        # The search for clusters keeps only one core busy.
        steps: list[Callable[[], Any]] = [
            lambda: find_plan(sea.eligible, links, sizes),
            router.prepare,
        ]
        plan, _ = parallel_map(call, steps)
        return cls(scenario, assumptions, turbine, sea, plan, router.exports(plan.platforms))

    def replanned(self, excluded: Mapping[str, Mask]) -> "Study":
        """The same sea with other exclusions."""
        sea, farms = replace(self.sea, excluded=excluded), self.other_farms
        if farms is not None:
            farms = farms[farms["exclusion"].fillna("").isin(["", *excluded])]
        study = self.planned(self.scenario, self.assumptions, self.turbine, sea)
        return replace(study, other_farms=farms)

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
        """With flat wakes, and each at its nearest landing point. Price `sites_in` a year."""
        sea, layout = self.sea, self.assumptions.model().layout
        extra = {name: more.values for name, more in sea.fields.items()}
        maps = Maps(sea.depth_m, sea.wind.capacity_factor, sea.wind.weibull_k, extra)
        return sites_of(self.plan, maps, self.exports.km, layout, self.turbine)

    @cached_property
    def build_out(self) -> BuildOut | None:
        """None with flat wakes and no landing limits, where no cluster affects another."""
        return self.build_out_under(self.assumptions)

    def build_out_under(self, assumptions: Assumptions) -> BuildOut | None:
        """The same clusters at other prices, or with other wakes or limits."""
        model, wakes = assumptions.model(), None
        if model.regional_wakes:
            physics = WakeModel(self.turbine, model.regional_wakes)
            wakes = WakeField(physics, self.sea, self.plan, self.other_farms)
        elif not model.landing_limits.applies:
            return None
        place = self.sea, self.plan, self.exports, self.sites
        return BuildOut(self.scenario, assumptions, *place, wakes)

    def sites_in(self, year: int) -> Sites:
        """In that year's state of the sea."""
        return self.build_out.state(year).sites if self.build_out else self.sites

    def exports_in(self, year: int) -> ExportRoutes:
        return self.build_out.state(year).exports if self.build_out else self.exports

    def price(self, configuration: str, year: int) -> Costs:
        return self.assumptions.model(year).price(configuration, self.sites_in(year))

    def totals(self, configuration: str, year: int) -> CaseTotals:
        """The last few are kept, since the figures and tables of a run ask for the same cases."""
        case = configuration, year
        if (found := self._totals.get(case)) is None:
            if len(self._totals) >= _KEPT_CASES:
                self._totals.clear()
            found = self._totals[case] = CaseTotals.of(*case, self.price(*case))
        return found

    def supply(self, configuration: str, year: int) -> pd.DataFrame:
        """The `cost` and `energy_twh` of what can be had, in rows that add up to the potential."""
        if self.build_out is None:
            return self.results[configuration, year].clusters
        return self.build_out.curve(self.build_out.order(configuration, year), configuration, year)

    @cached_property
    def results(self) -> dict[tuple[str, int], CaseResult]:
        """Every case, priced once for all who ask."""
        cases, build_out = list(self.cases()), self.build_out
        for year in self.years:  # once, before the threads need them
            self.sites_in(year)
        found = parallel_map(lambda case: CaseResult.of(*case, self.price(*case), build_out), cases)
        return dict(zip(cases, track(found, "Pricing", len(cases)), strict=True))

    def cases(self) -> Iterator[tuple[str, int]]:
        """Each configuration in each year."""
        return ((name, year) for name in self.configurations for year in self.years)

    def with_exclusions(self, names: Iterable[str]) -> "Study":
        """Planned again, with only these of the sea's exclusions."""
        names = (*names, *({OTHER_FARMS} & self.sea.excluded.keys()))
        kept = frozenset(names)
        if kept == self.sea.excluded.keys():
            return self
        if kept not in self.variants:
            self.variants[kept] = self.replanned({n: self.sea.excluded[n] for n in names})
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
    year = study.assumptions.years[-1]
    if study.build_out:
        order = study.build_out.order(name, year, limited=False).cluster
    else:
        order = np.argsort(study.totals(name, year).cluster_cost, kind="stable")
    size_gw = study.sites.wind_mw[order] / 1000
    taken = np.zeros(study.sites.wind_mw.size, bool)
    taken[order] = np.cumsum(size_gw) - size_gw < capacity_gw
    return taken
