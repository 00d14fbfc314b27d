"""Maintenance by distance and weather, as a change to a set's flat maintenance."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics.bill import Flow, Item
from northsea_p2h.economics.finance import yearly_charges
from northsea_p2h.economics.maintenance.climate import SERVICE_KM, WeatherClimate
from northsea_p2h.economics.maintenance.fleets import REFUELLING, FleetYear, operate
from northsea_p2h.economics.maintenance.inputs import MaintenanceSettings, Refuelling
from northsea_p2h.economics.maintenance.logistics import Schedule, schedule
from northsea_p2h.economics.parts.base import Chain, Part, Stage
from northsea_p2h.economics.pricing import Costs, price
from northsea_p2h.economics.sites import Sites

_USUAL_MAKERS = ("offshore", "onshore")
"""The defaults of `hydrogen.made_by`, which a set need not have."""


class Vessels(Part, MaintenanceSettings):
    """Charges what a farm's maintenance costs here, less what it costs at the reference farm.

    The yield changes with the ratio of the two availabilities.
    """

    needs = "electricity"

    coupling: Literal["difference", "replace"]
    _climate: WeatherClimate
    _reference_climate: WeatherClimate
    _fuel_chains: tuple[Chain, ...] = ()

    def working_in(
        self, climate: WeatherClimate, reference: WeatherClimate, fuel_chains: tuple[Chain, ...]
    ) -> Self:
        """A copy that knows its weather, the reference farm's, and the chains that make hydrogen.

        Those chains have flat maintenance, so that no cost needs itself.
        """
        part = self.model_copy()
        part._climate, part._reference_climate, part._fuel_chains = climate, reference, fuel_chains
        return part

    @property
    def fuel_chains(self) -> tuple[Chain, ...]:
        return self._fuel_chains

    def convert(self, stage: Stage) -> Flow:
        ratio = self.yield_ratio(self._year(stage, priced=False))
        return replace(stage.flow, per_gross_mwh=stage.flow.per_gross_mwh * ratio)

    def running_eur_per_year(self, stage: Stage) -> Values:
        return self.charge_eur_per_kw(self._year(stage, priced=True)) * stage.sites.wind_mw * 1000

    def items(self, stage: Stage) -> tuple[Item, ...]:
        if self.coupling == "difference":
            return super().items(stage)
        # Each flat cost is cancelled on its own terms, since finance weighs each by its life.
        plain = self.model_copy(update={"coupling": "difference", "fleet": "fossil"})
        cancelled = (
            replace(
                item,
                equipment_eur=0.0,
                installation_eur=0.0,
                decommissioning_eur=0.0,
                maintenance_eur_per_year=-item.maintenance_eur_per_year,
                running_eur_per_year=-item.running_eur_per_year,
            )
            for item in price(stage.chain.replacing(self, plain), stage.sites).bill.items
            if item.category == "wind" and item.name != self.name
        )
        return *super().items(stage), *cancelled

    def schedule_at(self, place: Mapping[str, Values]) -> Schedule:
        return schedule(self, self._climate, place)

    def cluster_schedule(self, sites: Sites) -> Schedule:
        """Where no service port is mapped, vessels sail from the port of installation."""
        return self.schedule_at({SERVICE_KM: sites.clusters.port_km, **sites.clusters.extra})

    def charge_eur_per_kw(self, year: FleetYear) -> Values:
        """What it adds to the bill each year."""
        flat_eur = self.reference().eur if self.coupling == "difference" else 0
        return (year.eur - flat_eur) / self.farm.kw

    def yield_ratio(self, year: FleetYear) -> Values:
        return year.availability / self.reference().availability

    def reference(self) -> FleetYear:
        """The fossil fleet at the reference farm, in the default weather."""
        place = {SERVICE_KM: self.farm.port_km}
        year = operate(self, schedule(self, self._reference_climate, place), "fossil")
        if self.farm.eur_per_kw_year is not None:
            year = replace(year, items_eur={"given": self.farm.eur_per_kw_year * self.farm.kw})
        if self.farm.availability is not None:
            year = replace(year, availability=self.farm.availability)
        if np.isnan(year.availability):
            raise InputError(
                f"parts.{self.name}: with these failures and limits, the reference farm would "
                "never run. Check that failure rates are for one turbine in one year."
            )
        return year

    def _year(self, stage: Stage, priced: bool) -> FleetYear:
        eur_per_kg = 0.0
        if priced and self.fleet in REFUELLING:
            eur_per_kg = FuelPrices(self, stage.sites).eur_per_kg(REFUELLING[self.fleet])
        return operate(self, self.cluster_schedule(stage.sites), self.fleet, eur_per_kg)


@dataclass(frozen=True)
class FuelPrices:
    """What vessels pay for hydrogen at some sites."""

    part: Vessels
    sites: Sites
    _costs: dict[str, Costs] = field(default_factory=dict, init=False)

    @property
    def known(self) -> bool:
        return self.part.hydrogen.eur_per_kg is not None or bool(self._makers("port"))

    def eur_per_kg(self, site: Refuelling, by_cell: bool = False) -> Values:
        """Hydrogen on board, in real money, for each cluster or cell."""
        hydrogen = self.part.hydrogen
        if hydrogen.eur_per_kg is not None:
            return hydrogen.eur_per_kg + hydrogen.bunkering_eur_per_kg
        found: Floats = np.array(np.nan)
        for chain in self._makers(site):
            if chain.name not in self._costs:
                self._costs[chain.name] = price(chain, self.sites)
            costs = self._costs[chain.name]
            weight = running_charge(costs) * chain.conditions.currency.per_eur
            real = (costs.cell_cost if by_cell else costs.cluster_cost) / weight
            found = np.where(np.isnan(found), real, found)
            if np.isfinite(found).all():
                break
        if np.isnan(found).all():
            raise InputError(
                "No configuration makes hydrogen for the vessels here. Give its price as "
                f"parts.{self.part.name}.hydrogen.eur_per_kg."
            )
        return np.where(np.isnan(found), np.nanmax(found), found) + hydrogen.bunkering_eur_per_kg

    def _makers(self, site: Refuelling) -> list[Chain]:
        """The chosen configuration first; the others stand in where it can't be built."""
        chains, chosen = self.part.fuel_chains, self.part.hydrogen.made_by[site]
        names = [chain.name for chain in chains]
        if chosen not in (*names, *_USUAL_MAKERS):
            raise InputError(
                f"parts.{self.part.name}.hydrogen.made_by.{site}: no configuration '{chosen}' "
                f"makes hydrogen. {suggest(chosen, names)}"
            )
        return sorted(chains, key=lambda chain: chain.name != chosen)


def running_charge(costs: Costs) -> float:
    """What one real euro of running cost a year weighs in these costs: 1, unless by cash flow."""
    finance, bill = costs.conditions.finance, costs.bill
    return yearly_charges(finance, 1, "farm", bill.delivered.ageing, bill.on_island).running
