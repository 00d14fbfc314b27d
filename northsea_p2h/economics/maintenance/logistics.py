"""The year's jobs at one farm, and the hours that they take (Bastos 2021, equations 16 to 31)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from northsea_p2h.common.units import Values
from northsea_p2h.economics.maintenance.climate import SERVICE_KM, WeatherClimate
from northsea_p2h.economics.maintenance.inputs import (
    MOTHER_SHIP,
    MaintenanceSettings,
    Refuelling,
    Vessel,
)
from northsea_p2h.scenario.maintenance import SEASONS, Failure

KM_PER_NAUTICAL_MILE = 1.852


@dataclass(frozen=True)
class VesselJob:
    """One kind of visit. Hours are for each visit to a turbine, and money for the farm's year."""

    vessel: str
    per_turbine_year: float
    window_h: Values
    wait_h: Values
    mobilisation_h: float
    transit_h: Values
    field_h: Values
    """With `transit_h`, the vessel's own time, which several turbines may share."""
    work_eur: float


@dataclass(frozen=True)
class Voyages:
    """The mother ship's year."""

    port_calls: float
    transit_h: Values
    field_h: Values
    delay_h: Values
    """What its absence adds, on average, to each repair that starts from it."""


@dataclass(frozen=True)
class Schedule:
    """The same for every fleet."""

    port_km: Values
    repairs: tuple[VesselJob, ...]
    service: VesselJob

    @property
    def jobs(self) -> tuple[VesselJob, ...]:
        return *self.repairs, self.service

    @property
    def waiting_h(self) -> Values:
        """For the weather, by each turbine in a year."""
        return sum(job.per_turbine_year * job.wait_h for job in self.jobs)


def schedule(
    upkeep: MaintenanceSettings, climate: WeatherClimate, place: Mapping[str, Values]
) -> Schedule:
    """`place` holds the sailing distance, and whichever means of the weather are known."""
    repairs = (_repair(upkeep, row, climate, place) for row in upkeep.failures.values())
    return Schedule(place[SERVICE_KM], tuple(repairs), _service(upkeep, climate, place))


def voyages(upkeep: MaintenanceSettings, port_km: Values, refuelling: Refuelling | None) -> Voyages:
    work, ship = upkeep.work, upkeep.types[MOTHER_SHIP]
    duty_h = work.on_duty_h_per_year
    refills = duty_h / 24 / work.hydrogen_endurance_days
    calls = duty_h / 24 / work.endurance_days
    calls = max(calls, refills) if refuelling == "port" else calls
    trip_h = _round_trip_h(ship, port_km)
    transit_h = calls * trip_h
    if refuelling == "offshore":
        transit_h = transit_h + refills * _round_trip_h(ship, upkeep.farm.to_turbine_km)
    return Voyages(calls, transit_h, duty_h - transit_h, calls * trip_h**2 / (2 * duty_h))


def _repair(
    upkeep: MaintenanceSettings, row: Failure, climate: WeatherClimate, place: Mapping[str, Values]
) -> VesselJob:
    vessel, work = upkeep.types[row.vessel], upkeep.work
    way_km = place[SERVICE_KM] if vessel.hired else upkeep.farm.to_turbine_km
    transit_h = _round_trip_h(vessel, way_km)
    on_site_h = work.disconnect_h + row.repair_h + work.reconnect_h
    window_h, seasons = transit_h + on_site_h, range(len(SEASONS))
    wait_h = sum(climate.wait_h(vessel, window_h, i, place) for i in seasons) / len(seasons)
    each_eur = row.parts_eur + _wages_eur(upkeep, row.technicians, row.repair_h)
    return VesselJob(
        vessel=row.vessel,
        per_turbine_year=row.per_turbine_year,
        window_h=window_h,
        wait_h=wait_h,
        mobilisation_h=vessel.mobilisation_h,
        transit_h=transit_h,
        field_h=on_site_h + wait_h,
        work_eur=upkeep.farm.turbines * row.per_turbine_year * each_eur,
    )


def _service(
    upkeep: MaintenanceSettings, climate: WeatherClimate, place: Mapping[str, Values]
) -> VesselJob:
    service, farm, work = upkeep.service, upkeep.farm, upkeep.work
    vessel, sharing = upkeep.types[service.vessel], service.turbines_per_trip
    transit_h = _round_trip_h(vessel, farm.to_turbine_km + (sharing - 1) * farm.spacing_km)
    on_site_h = work.disconnect_h + service.hours + work.reconnect_h
    wait_h = climate.wait_h(vessel, transit_h + on_site_h, SEASONS.index(service.season), place)
    each_eur = service.parts_eur + _wages_eur(upkeep, service.technicians, service.hours)
    flying_h = farm.turbines * service.drone_h_per_turbine / service.drones
    pilots_eur = _wages_eur(upkeep, service.drones * service.staff_per_drone, work.shift_h)
    drones_eur = math.ceil(flying_h / work.shift_h) * (service.drones_eur_per_day + pilots_eur)
    return VesselJob(
        vessel=service.vessel,
        per_turbine_year=1,
        window_h=transit_h + on_site_h,
        wait_h=wait_h,
        mobilisation_h=0,
        transit_h=transit_h * service.hours / work.shift_h / sharing,  # out and back each shift
        field_h=(on_site_h + wait_h) / sharing,
        work_eur=farm.turbines * each_eur + drones_eur,
    )


def _round_trip_h(vessel: Vessel, way_km: Values) -> Values:
    return 2 * way_km / (KM_PER_NAUTICAL_MILE * vessel.speed_kn)


def _wages_eur(upkeep: MaintenanceSettings, technicians: float, hours: float) -> float:
    return technicians * upkeep.work.technician_eur_per_day * hours / upkeep.work.shift_h
