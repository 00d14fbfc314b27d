"""What a schedule costs, burns and emits with each of the four fleets."""

from dataclasses import dataclass

import numpy as np

from northsea_p2h.common.units import HOURS_PER_YEAR, LHV_KWH_PER_KG, MJ_PER_KWH, Values
from northsea_p2h.economics.finance import annuity
from northsea_p2h.economics.maintenance.inputs import (
    MOTHER_SHIP,
    Conversion,
    Hydrogen,
    MaintenanceSettings,
    Refuelling,
    Vessel,
)
from northsea_p2h.economics.maintenance.logistics import Schedule, Voyages, voyages
from northsea_p2h.scenario.maintenance import Fleet

REFUELLING: dict[Fleet, Refuelling] = {"hydrogen_offshore": "offshore", "hydrogen_port": "port"}
_MJ_PER_KG = LHV_KWH_PER_KG * MJ_PER_KWH


@dataclass(frozen=True)
class FleetYear:
    """One farm's year."""

    items_eur: dict[str, Values]
    availability: Values
    """NaN where the farm would never run, or its mother ship would never be there."""
    fuel_gj: Values
    hydrogen_kg: Values
    co2_t: Values

    @property
    def eur(self) -> Values:
        return sum(self.items_eur.values())


def operate(
    upkeep: MaintenanceSettings, plan: Schedule, fleet: Fleet, hydrogen_eur_per_kg: Values = 0
) -> FleetYear:
    """`hydrogen_eur_per_kg` is the price on board."""
    refuelling, work, oil = REFUELLING.get(fleet), upkeep.work, upkeep.oil
    ship = voyages(upkeep, plan.port_km, refuelling)
    charters = {
        name: hydrogen_charter_eur(vessel, upkeep.hydrogen) if refuelling else vessel.charter_eur
        for name, vessel in upkeep.types.items()
    }
    hires: Values = 0.0
    for job in plan.repairs:
        if (vessel := upkeep.types[job.vessel]).hired:
            days = (job.window_h + job.wait_h if work.pay_waiting else job.window_h) / 24
            each = vessel.mobilisation_eur + work.quay_eur_per_call + charters[job.vessel] * days
            hires = hires + upkeep.farm.turbines * job.per_turbine_year * each
    litres, oil_eur, kg = _burnt(upkeep, plan, ship)
    if refuelling and upkeep.hydrogen.use == "equal_energy":
        kg = litres * oil.mj_per_l / _MJ_PER_KG
    fuel_gj = (kg * _MJ_PER_KG if refuelling else litres * oil.mj_per_l) / 1000
    co2_t = 0.0 if refuelling else litres * oil.co2_kg_per_l / 1000
    taxed = fleet == "carbon_price"
    items_eur = {
        "repairs": sum(job.work_eur for job in plan.repairs),
        "service": plan.service.work_eur,
        "hires": hires,
        "leases": sum(eur for name, eur in charters.items() if not upkeep.types[name].hired),
        "quay": ship.port_calls * work.quay_eur_per_call,
        "fuel": kg * hydrogen_eur_per_kg if refuelling else oil_eur,
        "taxes": co2_t * oil.carbon_eur_per_t + fuel_gj * oil.tax_eur_per_gj if taxed else 0.0,
    }
    return FleetYear(
        items_eur, _availability(upkeep, plan, ship), fuel_gj, kg if refuelling else 0.0, co2_t
    )


def break_even_eur_per_t(fossil: FleetYear, hydrogen_eur: Values) -> Values:
    """The carbon price at which the fossil fleet costs as much as a hydrogen one."""
    return (hydrogen_eur - fossil.eur) / np.where(fossil.co2_t > 0, fossil.co2_t, np.nan)


def hydrogen_charter_eur(vessel: Vessel, hydrogen: Hydrogen) -> float:
    """By the day or by the year, like the vessel's fossil rate."""

    def by_formula(factor: float) -> float:
        outlay_eur = conversion_eur(vessel.conversion, hydrogen, factor)
        yearly_eur = premium_eur_per_year(outlay_eur, vessel.conversion, hydrogen, factor)
        return vessel.charter_eur * yearly_eur / vessel.lease_eur_per_year

    premium_eur = by_formula(hydrogen.fuel_cell_cost_factor)
    if hydrogen.premium == "published":
        premium_eur += vessel.hydrogen_charter_eur - vessel.charter_eur - by_formula(1)
    return vessel.charter_eur + hydrogen.premium_share * premium_eur


def conversion_eur(ship: Conversion, hydrogen: Hydrogen, fuel_cell_factor: float = 1) -> float:
    """The investment over that in a diesel vessel (Bastos 2021, equation 22)."""
    eur_per_kw = fuel_cell_factor * hydrogen.fuel_cell_eur_per_kw + hydrogen.drive_eur_per_kw
    return (
        eur_per_kw * ship.fuel_cell_kw
        + hydrogen.tank_eur_per_kg * ship.tank_mj / _MJ_PER_KG
        + hydrogen.tank_fitting_eur_per_kw * ship.loads_kw
        - ship.diesel_credit_eur
    )


def premium_eur_per_year(
    outlay_eur: float, ship: Conversion, hydrogen: Hydrogen, fuel_cell_factor: float = 1
) -> float:
    """What repays the owner for the conversion, its new stacks and its upkeep."""
    life, discount = hydrogen.life_years, 1 / (1 + hydrogen.rate)
    renewals = np.arange(ship.stack_life_years, life, ship.stack_life_years)
    stacks = fuel_cell_factor * hydrogen.stack_eur_per_kw * np.sum(discount**renewals)
    growth = ((1 + hydrogen.upkeep_growth) * discount) ** np.arange(life)
    upkeep = hydrogen.upkeep_eur_per_kw_year * discount * growth.sum()
    return float(outlay_eur + (stacks + upkeep) * ship.fuel_cell_kw) * annuity(hydrogen.rate, life)


def _burnt(
    upkeep: MaintenanceSettings, plan: Schedule, ship: Voyages
) -> tuple[Values, Values, Values]:
    """Litres of oil and their cost, or kg of hydrogen at the published rates."""
    hours = {MOTHER_SHIP: (ship.transit_h, ship.field_h)}
    for job in plan.jobs:
        visits = upkeep.farm.turbines * job.per_turbine_year
        transit_h, field_h = hours.get(job.vessel, (0.0, 0.0))
        hours[job.vessel] = transit_h + visits * job.transit_h, field_h + visits * job.field_h
    litres = eur = kg = 0.0
    for name, (transit_h, field_h) in hours.items():
        vessel, price = upkeep.types[name], upkeep.oil.eur_per_l
        transit_l, field_l = vessel.transit_l_h * transit_h, vessel.field_l_h * field_h
        litres = litres + transit_l + field_l
        eur = eur + transit_l * price[vessel.transit_fuel] + field_l * price[vessel.field_fuel]
        kg = kg + vessel.transit_kg_h * transit_h + vessel.field_kg_h * field_h
    return litres, eur, kg


def _availability(upkeep: MaintenanceSettings, plan: Schedule, ship: Voyages) -> Values:
    from_ship = sum(j.per_turbine_year for j in plan.repairs if not upkeep.types[j.vessel].hired)
    down_h = from_ship * ship.delay_h + sum(
        job.per_turbine_year * (job.mobilisation_h + job.wait_h + job.window_h) for job in plan.jobs
    )
    possible = (down_h < HOURS_PER_YEAR) & (ship.field_h > 0)
    return np.where(possible, 1 - down_h / HOURS_PER_YEAR, np.nan)
