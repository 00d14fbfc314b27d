"""Each chain's build-out order, and the one state of the sea in which a year's maps are priced."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.common.units import Floats, Mask
from northsea_p2h.economics.parts.base import Chain
from northsea_p2h.economics.sites import Sites
from northsea_p2h.layout.plan import ClusterPlan
from northsea_p2h.layout.routes import ExportRoutes, Router
from northsea_p2h.scenario import Scenario
from northsea_p2h.scenario.wakes import LandingAssumptions, Wakes
from northsea_p2h.sea.sea import Sea
from northsea_p2h.study.build_out.offers import offers_of, with_landings
from northsea_p2h.study.build_out.order import Offers, Order, Room, Winds, build_order
from northsea_p2h.study.build_out.wake_field import WakeField
from northsea_p2h.study.merged_cells import merge_cells


@dataclass(frozen=True)
class SeaState:
    """What stands in one year. Any other cluster is priced as if it came next."""

    rank: Floats
    """Each cluster's place in the order, from 1; NaN if it is never built."""
    built: Mask
    exports: ExportRoutes
    """A built cluster lands where it found room, and any other at its nearest point."""
    sites: Sites

    @property
    def built_gw(self) -> float:
        return float(self.sites.wind_mw[self.built].sum() / 1000)

    @property
    def cluster_loss(self) -> Floats:
        """The share of each cluster's gross energy that regional wakes take; NaN if flat."""
        cells = self.sites.cells
        loss = np.nan if cells.wake_loss is None else cells.wake_loss
        gross = self.sites.total(cells.capacity_factor)
        return self.sites.total(cells.capacity_factor * loss) / np.where(gross > 0, gross, np.nan)

    @cached_property
    def columns(self) -> pd.DataFrame:
        """What tables of clusters say of it."""
        table = pd.DataFrame({"build_order": self.rank, "built": self.built})
        is_flat = self.sites.cells.wake_loss is None
        return table if is_flat else table.assign(wake_loss=self.cluster_loss)


@dataclass(frozen=True)
class BuildOut:
    """`exports` and `sites` are those of the nearest landing points, and hold no wakes."""

    scenario: Scenario
    assumptions: Assumptions
    sea: Sea
    plan: ClusterPlan
    exports: ExportRoutes
    sites: Sites
    wakes: WakeField | None
    """None where the wake loss is flat."""
    _offers: dict[tuple[str, int, bool], Offers] = field(default_factory=dict, init=False)
    _orders: dict[tuple[str, int, bool], Order] = field(default_factory=dict, init=False)
    _states: dict[tuple[int, float], SeaState] = field(default_factory=dict, init=False)
    _merged: dict[float, Sites] = field(default_factory=dict, init=False)
    _losses: dict[bytes, Floats] = field(default_factory=dict, init=False)

    @property
    def reference(self) -> str:
        """The chain whose order decides what stands: the set's electricity, if it prices any."""
        model = self.assumptions.model()
        return model.reference_electricity or next(iter(model.configurations))

    @property
    def is_limited(self) -> bool:
        return self.assumptions.model().landing_limits.applies

    def built_gw(self, year: int) -> float:
        """What the scenario asks for; infinite for all that can be built."""
        given = (self.scenario.wakes or Wakes()).built_gw_in(year)
        if given is not None or not self.is_limited:
            return given or 0
        if np.isinf(own_gw := self.own_limit_gw(year)):
            return np.inf
        so_far_gw = np.cumsum(self.order(self.reference, year).capacity_gw)
        return float(so_far_gw[so_far_gw <= own_gw + 1e-9].max(initial=0))

    def own_limit_gw(self, year: int) -> float:
        """Of the scenario's `countries` together. The others need their room for their own seas."""
        limits = self.assumptions.model(year).landing_limits
        is_chosen = self.scenario.countries and limits.applies
        return sum(map(limits.of_country, self.sea.area.countries)) if is_chosen else np.inf

    def label(self, year: int) -> str:
        """The wake model and the state of the sea, for captions."""
        built_gw = self.state(year).built_gw
        sea = f"{gigawatts(built_gw)} built" if built_gw else "each cluster alone"
        limits = " within landing limits" if self.is_limited and built_gw else ""
        return f"{'regional' if self.wakes else 'flat'} wakes, {sea}{limits}"

    def state(self, year: int, built_gw: float | None = None) -> SeaState:
        key = year, self.built_gw(year) if built_gw is None else built_gw
        if key not in self._states:
            self._states[key] = self._state(*key)
        return self._states[key]

    def order(self, configuration: str, year: int, limited: bool = True) -> Order:
        key = configuration, year, limited and self.is_limited
        if key not in self._orders:
            self._orders[key] = self.other_order(*key)
        return self._orders[key]

    def other_order(
        self,
        configuration: str,
        year: int,
        limited: bool = True,
        *,
        to_country: str | None = None,
        reserved: Mask | None = None,
        share: Floats | None = None,
    ) -> Order:
        """With every export to one country, some clusters standing from the start for another
        purpose, or only a share of each cluster's turbines."""
        winds = self.winds()
        offers = self.offers(configuration, year, limited and to_country is None)
        if to_country is not None:
            chain = self.assumptions.model(year).chain(configuration)
            offers = self._with_landings(offers, chain, to_country, limited)
        if reserved is not None and self.wakes:
            winds = winds._replace(standing=self.wakes.standing(reserved))
        elif reserved is not None:
            winds = winds._replace(standing=reserved)
        if share is not None:
            weight = winds.weight * np.append(share, np.ones(winds.weight.size - share.size))
            winds, offers = winds._replace(weight=weight), offers.scaled(share, share, share)
        return build_order(winds, offers, self.room(year, limited))

    def offers(self, configuration: str, year: int, limited: bool = True) -> Offers:
        key = configuration, year, limited and self.is_limited
        if key not in self._offers:
            chain = self.assumptions.model(year).chain(configuration)
            self._offers[key] = (
                self._with_landings(self.offers(configuration, year, False), chain)
                if key[2]
                else self._at_nearest(chain)
            )
        return self._offers[key]

    def order_of(self, chain: Chain) -> Order:
        """Of a chain that the set doesn't list, within any limits."""
        offers = self._at_nearest(chain)
        offers = self._with_landings(offers, chain) if self.is_limited else offers
        return build_order(self.winds(), offers, self.room(chain.conditions.year))

    def winds(self, strength: float | None = None) -> Winds:
        return self.wakes.winds(strength) if self.wakes else Winds.flat(self.sites.wind_mw.size)

    def room(self, year: int, limited: bool = True) -> Room:
        """What may land at each of the sea's landing points, and in their countries."""
        points = self.sea.landing_points
        limits = self.assumptions.model(year).landing_limits
        limits = limits if limited and limits.applies else LandingAssumptions()
        country, codes = pd.factorize(points["country"])
        point_gw = np.array([limits.of_point(name) for name in points["name"]], float)
        country_gw = np.array([limits.of_country(code) for code in codes], float)
        return Room(point_gw, country_gw, country.astype(np.int64))

    def curve(self, order: Order, configuration: str, year: int) -> pd.DataFrame:
        """A row for each step. The area under `cost` is the total cost."""
        landings = self.sea.landing_points.iloc[order.landing]
        cumulative_twh, km = np.cumsum(order.net_twh), self.exports.km[order.cluster]
        if (moved := order.landing != self.exports.landing[order.cluster]).any():
            km[moved] = self._km_to_points[order.cluster[moved], order.landing[moved]]
        return pd.DataFrame(
            {
                "configuration": configuration,
                "year": year,
                "cluster_id": order.cluster,
                "cost": order.marginal_cost,
                "unit": self.assumptions.currency.unit(
                    self.assumptions.model(year).product(configuration)
                ),
                "capacity_gw": order.capacity_gw,
                "energy_twh": order.net_twh,
                "cumulative_twh": cumulative_twh,
                "build_order": np.arange(order.cluster.size) + 1,
                "own_twh": order.own_twh,
                "taken_twh": order.taken_twh,
                "owner_cost": order.own_money / order.own_twh,
                "mean_cost": np.cumsum(order.added_money) / cumulative_twh,
                "distance_km": km,
                "landing_point": landings["name"].to_numpy(),
                "landing_country": landings["country"].to_numpy(),
            }
        )

    def _state(self, year: int, built_gw: float) -> SeaState:
        order = self.order(self.reference, year)
        rank = np.full(self.sites.wind_mw.size, np.nan)
        rank[order.cluster] = np.arange(order.cluster.size) + 1
        steps = order.steps_to(built_gw)
        built, exports, sites = rank <= steps, self.exports, self.sites
        landing = exports.landing.copy()
        landing[order.cluster[:steps]] = order.landing[:steps]
        if (landing != exports.landing).any():
            exports = self._router.exports(self.plan.platforms, landing)
            sites = replace(sites, clusters=replace(sites.clusters, export_km=exports.km))
        if self.wakes:
            if (key := built.tobytes()) not in self._losses:
                self._losses[key] = self.wakes.cell_loss(self.wakes.cell_density(built))
            sites = sites.with_wake_loss(self._losses[key])
        return SeaState(rank, built, exports, sites)

    def merged_sites(self, year: int) -> Sites:
        """`sites`, with cells of about one depth as one entry. Clusters cost the same, sooner."""
        fixed_m = self.assumptions.model(year).layout.max_fixed_depth_m
        if fixed_m not in self._merged:
            self._merged[fixed_m] = merge_cells(self.sites, fixed_m, self.plan.cells.size)[0].sites
        return self._merged[fixed_m]

    def _at_nearest(self, chain: Chain) -> Offers:
        sites = self.merged_sites(chain.conditions.year) if self.wakes else self.sites
        return offers_of(chain, sites, self.exports.landing, bool(self.wakes))

    def _with_landings(
        self, offers: Offers, chain: Chain, country: str | None = None, limited: bool = True
    ) -> Offers:
        """With each point that a cluster could ever fit: its own first, and then by distance."""
        room = self.room(chain.conditions.year, limited)
        fits_gw = np.minimum(room.point_gw, room.country_gw[room.country])
        may_land = self.sites.wind_mw[:, None] / 1000 <= fits_gw + 1e-9
        if country is not None:
            may_land &= (self.sea.landing_points["country"] == country).to_numpy()
        km = np.where(may_land, self._km_to_points, np.inf)
        is_own = np.arange(km.shape[1]) == self.exports.landing[:, None]
        points = np.argsort(np.where(is_own, -1, km), axis=1, kind="stable")
        km = np.take_along_axis(km, points, 1)
        sites = self.merged_sites(chain.conditions.year)
        return with_landings(offers, chain, sites, points, km, bool(self.wakes))

    @cached_property
    def _router(self) -> Router:
        return Router.of(self.sea, self.scenario.routes)

    @cached_property
    def _km_to_points(self) -> Floats:
        return self._router.km_to_each(self.plan.platforms)


def gigawatts(capacity_gw: float) -> str:
    return f"{capacity_gw:,.0f} GW" if capacity_gw >= 100 else f"{capacity_gw:.3g} GW"
