"""Maintenance by distance and weather, as a change to a set's flat maintenance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics.bill import Flow, Item
from northsea_p2h.economics.finance import yearly_charges
from northsea_p2h.economics.maintenance.climate import SERVICE_KM, climate_of, default_climate
from northsea_p2h.economics.maintenance.fleets import REFUELLING, FleetYear, operate
from northsea_p2h.economics.maintenance.inputs import MaintenanceSettings, Refuelling
from northsea_p2h.economics.maintenance.logistics import Schedule, schedule
from northsea_p2h.economics.parts.base import Part, Stage
from northsea_p2h.economics.sites import Sites

if TYPE_CHECKING:
    from northsea_p2h.economics.model import YearAssumptions
    from northsea_p2h.economics.pricing import Costs

_USUAL_MAKERS = ("offshore", "onshore")
"""The defaults of `hydrogen.made_by`, which a set need not have."""


class Vessels(Part, MaintenanceSettings):
    """Charges what a farm's maintenance costs here, less what it costs at the reference farm.

    The yield changes with the ratio of the two availabilities.
    """

    model_name = "vessels"
    needs = "electricity"

    at: Literal["platform"] = "platform"
    coupling: Literal["difference", "replace"]

    def convert(self, stage: Stage) -> Flow:
        ratio = self.yield_ratio(self._year(stage, priced=False))
        return replace(stage.flow, per_gross_mwh=stage.flow.per_gross_mwh * ratio)

    def running_eur_per_year(self, stage: Stage) -> Values:
        return self.charge_eur_per_kw(self._year(stage, priced=True)) * stage.sites.wind_mw * 1000

    def items(self, stage: Stage) -> tuple[Item, ...]:
        if self.coupling == "difference":
            return super().items(stage)
        from northsea_p2h.economics.pricing import bill  # which imports the parts

        # Each flat cost is cancelled on its own terms, since finance weighs each by its life.
        start = self.changed(stage.model, coupling="difference", fleet="fossil")
        cancelled = (
            replace(
                item,
                equipment_eur=0.0,
                installation_eur=0.0,
                decommissioning_eur=0.0,
                maintenance_eur_per_year=-item.maintenance_eur_per_year,
                running_eur_per_year=-item.running_eur_per_year,
            )
            for item in bill(start, self._configuration(stage), stage.sites).items
            if item.category == "wind" and item.name != self.name
        )
        return *super().items(stage), *cancelled

    def schedule_at(self, model: "YearAssumptions", place: Mapping[str, Values]) -> Schedule:
        return schedule(self, climate_of(self.weather, model.wind.shear), place)

    def cluster_schedule(self, model: "YearAssumptions", sites: Sites) -> Schedule:
        """Where no service port is mapped, vessels sail from the port of installation."""
        return self.schedule_at(model, {SERVICE_KM: sites.clusters.port_km, **sites.clusters.extra})

    def charge_eur_per_kw(self, year: FleetYear) -> Values:
        """What it adds to the bill each year."""
        flat_eur = self.reference().eur if self.coupling == "difference" else 0
        return (year.eur - flat_eur) / self.farm.kw

    def yield_ratio(self, year: FleetYear) -> Values:
        return year.availability / self.reference().availability

    def reference(self) -> FleetYear:
        """The fossil fleet at the reference farm, in the default weather."""
        place = {SERVICE_KM: self.farm.port_km}
        year = operate(self, schedule(self, default_climate(self.weather), place), "fossil")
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

    def changed(self, model: "YearAssumptions", **keys: object) -> "YearAssumptions":
        """The model with other values for this part's keys."""
        parts = {**model.parts, self.name: self.model_copy(update=keys)}
        return model.model_copy(update={"parts": parts})

    def _year(self, stage: Stage, priced: bool) -> FleetYear:
        plan, price = self.cluster_schedule(stage.model, stage.sites), 0.0
        if priced and self.fleet in REFUELLING:
            price = FlatCosts(self, stage.model, stage.sites).fuel_eur_per_kg(
                REFUELLING[self.fleet]
            )
        return operate(self, plan, self.fleet, price)

    def _configuration(self, stage: Stage) -> str:
        names = [part.name for part in stage.chain]
        model = stage.model
        return next(c for c in model.configurations if [p.name for p in model.chain(c)] == names)


@dataclass(frozen=True)
class FlatCosts:
    """Prices with the option off. Vessels buy hydrogen at these, so that no cost needs itself."""

    part: Vessels
    model: "YearAssumptions"
    sites: Sites

    def of(self, configuration: str) -> "Costs":
        from northsea_p2h.economics.pricing import price  # which imports the parts

        if configuration not in self._priced:
            flat = self.part.changed(self.model, enabled=False)
            self._priced[configuration] = price(flat, configuration, self.sites)
        return self._priced[configuration]

    def can_price_fuel(self) -> bool:
        return self.part.hydrogen.eur_per_kg is not None or bool(self._makers("port"))

    def fuel_eur_per_kg(self, site: Refuelling, by_cell: bool = False) -> Values:
        """Hydrogen on board, in real money, for each cluster or cell."""
        hydrogen = self.part.hydrogen
        if hydrogen.eur_per_kg is not None:
            return hydrogen.eur_per_kg + hydrogen.bunkering_eur_per_kg
        found: Floats = np.array(np.nan)
        for name in self._makers(site):
            costs = self.of(name)
            real = (costs.cell_cost if by_cell else costs.cluster_cost) / running_charge(costs)
            found = np.where(np.isnan(found), real, found)
            if np.isfinite(found).all():
                break
        if np.isnan(found).all():
            raise InputError(
                "No configuration makes hydrogen for the vessels here. Give its price as "
                f"parts.{self.part.name}.hydrogen.eur_per_kg."
            )
        return np.where(np.isnan(found), np.nanmax(found), found) + hydrogen.bunkering_eur_per_kg

    def _makers(self, site: Refuelling) -> list[str]:
        """The chosen configuration first; the others stand in where it can't be built."""
        names = [c for c in self.model.configurations if self.model.product(c) == "hydrogen"]
        chosen = self.part.hydrogen.made_by[site]
        if chosen not in (*names, *_USUAL_MAKERS):
            raise InputError(
                f"parts.{self.part.name}.hydrogen.made_by.{site}: no configuration '{chosen}' "
                f"makes hydrogen. {suggest(chosen, names)}"
            )
        return sorted(names, key=lambda name: name != chosen)

    @cached_property
    def _priced(self) -> dict[str, "Costs"]:
        return {}


def vessels_of(model: "YearAssumptions") -> Vessels | None:
    """The option's part, if it is switched on."""
    return next((p for p in model.parts.values() if isinstance(p, Vessels) and p.enabled), None)


def running_charge(costs: "Costs") -> float:
    """What one real euro of running cost a year weighs in these costs: 1, unless by cash flow."""
    bill = costs.bill
    return yearly_charges(costs.finance, 1, "farm", bill.delivered.ageing, bill.on_island).running
