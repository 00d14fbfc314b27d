"""One year's maintenance in every cell, and its effect against the flat model.

The main results take a cluster's distance and weather at its platform. Here each cell has its own,
so that the maps have no steps between clusters.
"""

from dataclasses import dataclass
from functools import cached_property

from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics.maintenance.climate import SERVICE_KM
from northsea_p2h.economics.maintenance.fleets import REFUELLING, FleetYear, operate
from northsea_p2h.economics.maintenance.logistics import Schedule
from northsea_p2h.economics.maintenance.vessels import FuelPrices, Vessels, running_charge
from northsea_p2h.economics.pricing import Costs, price
from northsea_p2h.economics.sites import Sites
from northsea_p2h.scenario.maintenance import FLEETS, Fleet
from northsea_p2h.study.study import Study

_SCHEDULED = {"farm", "weather", "work", "service", "failures", "types"}


@dataclass(frozen=True)
class MaintenanceMaps:
    study: Study
    year: int
    earlier: "MaintenanceMaps | None" = None
    """Another year of the same study, whose waits hold here too unless their inputs differ."""

    @property
    def model(self) -> YearAssumptions:
        return self.study.assumptions.model(self.year)

    @property
    def sites(self) -> Sites:
        return self.study.sites_in(self.year)

    @cached_property
    def part(self) -> Vessels:
        part = self.model.vessels()
        assert part is not None
        return part

    @cached_property
    def fuel(self) -> FuelPrices:
        return FuelPrices(self.part, self.sites)

    def flat(self, configuration: str) -> Costs:
        """The costs with the option off."""
        return price(self.model.chain(configuration).without(Vessels), self.sites)

    @cached_property
    def cell_schedule(self) -> Schedule:
        if self.earlier and all(
            getattr(self.part, key) == getattr(self.earlier.part, key) for key in _SCHEDULED
        ):
            return self.earlier.cell_schedule
        cells, fields = self.study.plan.cells, self.study.sea.fields
        place = {name: field.values.ravel()[cells].astype(float) for name, field in fields.items()}
        port_km = self.sites.to_cells(self.sites.clusters.port_km)
        return self.part.schedule_at({SERVICE_KM: port_km, **place})

    @cached_property
    def cluster_schedule(self) -> Schedule:
        return self.part.cluster_schedule(self.sites)

    @cached_property
    def fleets(self) -> dict[Fleet, FleetYear]:
        """By cell. Without those on hydrogen where the set has no price for it."""
        return {
            fleet: operate(self.part, self.cell_schedule, fleet, self._fuel(fleet, by_cell=True))
            for fleet in FLEETS
            if fleet not in REFUELLING or fleet == self.part.fleet or self.fuel.known
        }

    @property
    def cells(self) -> FleetYear:
        return self.fleets[self.part.fleet]

    @cached_property
    def clusters(self) -> FleetYear:
        """As the main results have it."""
        fleet = self.part.fleet
        return operate(self.part, self.cluster_schedule, fleet, self._fuel(fleet, by_cell=False))

    def cost_change(self, flat: Costs, costs: Costs) -> Floats:
        """Each cell's levelized cost with its own maintenance, less that in the flat model."""
        part, sites = self.part, self.sites
        more_eur_per_kw = (self.cells.eur - sites.to_cells(self.clusters.eur)) / part.farm.kw
        weight = (
            sites.turbine.rating_mw
            * 1000
            * running_charge(costs)
            * costs.conditions.trend(part.trend)
        )
        output = (
            costs.cell_output * self.cells.availability / sites.to_cells(self.clusters.availability)
        )
        eur = costs.cell_eur_per_year + more_eur_per_kw * weight
        return costs.levelize(eur, output) - flat.cell_cost

    def _fuel(self, fleet: Fleet, by_cell: bool) -> Values:
        return self.fuel.eur_per_kg(REFUELLING[fleet], by_cell) if fleet in REFUELLING else 0.0
