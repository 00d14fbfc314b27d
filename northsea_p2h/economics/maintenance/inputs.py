"""The assumptions under `[parts.vessels]`. docs/maintenance.md explains each key."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from northsea_p2h.common.errors import suggest
from northsea_p2h.common.settings import Efficiency, Loss, NonNegative, Positive, Settings, Share
from northsea_p2h.common.units import HOURS_PER_YEAR
from northsea_p2h.economics.finance import Rate
from northsea_p2h.scenario.layers import File
from northsea_p2h.scenario.maintenance import Failure, Fleet, Season, WeatherSeries

Shape = Annotated[float, Field(ge=1, le=10)]
Refuelling = Literal["offshore", "port"]
MOTHER_SHIP = "sov"
"""The vessel that lives at the farm, and from which every vessel that isn't hired works."""


class ServicedFarm(Settings):
    """The farm that is evaluated in every cell. Results are for each kW of it."""

    source: str = ""
    turbines: Positive
    turbine_mw: Positive
    port_km: NonNegative
    """The sailing distance at which a set's flat maintenance cost is taken to hold."""
    to_turbine_km: NonNegative
    spacing_km: NonNegative
    loss: Loss
    eur_per_kw_year: NonNegative | None = None
    availability: Efficiency | None = None
    """With the key above, what the flat model is taken to hold, in place of the computed values."""

    @property
    def kw(self) -> float:
        return self.turbines * self.turbine_mw * 1000


class Weather(Settings):
    source: str = ""
    method: Literal["count", "formula"]
    cutoff: bool
    max_wait_h: Annotated[float, Field(gt=0, le=HOURS_PER_YEAR)]
    wind_height_m: Positive
    """The height of the wind that the vessels' limits and the distributions refer to."""
    wind_k: tuple[Shape, Shape, Shape, Shape]
    wind_scale_m_s: tuple[Positive, Positive, Positive, Positive]
    wave_k: tuple[Shape, Shape, Shape, Shape]
    wave_scale_m: tuple[Positive, Positive, Positive, Positive]
    series: WeatherSeries | None = None
    series_sha256: str = ""


class Conversion(Settings):
    """What it takes to run one vessel on hydrogen."""

    fuel_cell_kw: Positive
    stack_life_years: Annotated[float, Field(ge=1)]
    tank_mj: Positive
    loads_kw: Positive
    diesel_credit_eur: NonNegative


class Vessel(Settings):
    source: str = ""
    hired: bool
    """For each failure, by the day. The others are leased by the year."""
    speed_kn: Positive
    max_wave_m: Positive
    max_wind_m_s: Positive
    mobilisation_h: NonNegative = 0
    mobilisation_eur: NonNegative = 0
    lease_eur_per_year: Positive
    hire_eur_per_day: NonNegative = 0
    hydrogen_charter_eur: Positive
    """By the day if it is hired, else by the year."""
    transit_fuel: str
    field_fuel: str
    transit_l_h: NonNegative
    field_l_h: NonNegative
    transit_kg_h: NonNegative
    field_kg_h: NonNegative
    conversion: Conversion

    @property
    def charter_eur(self) -> float:
        return self.hire_eur_per_day if self.hired else self.lease_eur_per_year


class Work(Settings):
    source: str = ""
    technician_eur_per_day: NonNegative
    shift_h: Annotated[float, Field(gt=0, le=24)]
    disconnect_h: NonNegative
    reconnect_h: NonNegative
    quay_eur_per_call: NonNegative
    pay_waiting: bool
    on_duty_h_per_year: Annotated[float, Field(gt=0, le=HOURS_PER_YEAR)]
    endurance_days: Positive
    hydrogen_endurance_days: Positive


class Service(Settings):
    """The yearly visit to each turbine, and its inspection by drone."""

    source: str = ""
    vessel: str
    season: Season
    hours: NonNegative
    technicians: NonNegative
    parts_eur: NonNegative
    turbines_per_trip: Annotated[float, Field(ge=1)]
    drones: Positive
    staff_per_drone: NonNegative
    drone_h_per_turbine: NonNegative
    drones_eur_per_day: NonNegative


class Oil(Settings):
    source: str = ""
    eur_per_l: dict[str, NonNegative]
    co2_kg_per_l: Positive
    mj_per_l: Positive
    carbon_eur_per_t: NonNegative
    tax_eur_per_gj: NonNegative


class Hydrogen(Settings):
    source: str = ""
    eur_per_kg: NonNegative | None = None
    """In place of the levelized cost at the site."""
    made_by: dict[Refuelling, str]
    bunkering_eur_per_kg: NonNegative
    use: Literal["published", "equal_energy"]
    premium: Literal["published", "formula"]
    premium_share: NonNegative
    fuel_cell_cost_factor: NonNegative
    fuel_cell_eur_per_kw: NonNegative
    stack_eur_per_kw: NonNegative
    drive_eur_per_kw: NonNegative
    tank_eur_per_kg: NonNegative
    tank_fitting_eur_per_kw: NonNegative
    upkeep_eur_per_kw_year: NonNegative
    upkeep_growth: Rate
    rate: Rate
    life_years: Annotated[int, Field(ge=1, le=100)]


class StationPlant(Settings):
    """By item, for each kW of electrolyser."""

    capex_eur_per_kw: dict[str, NonNegative]
    opex_eur_per_kw_year: dict[str, NonNegative]


class Station(Settings):
    source: str = ""
    size_ratio: Efficiency
    efficiency: Efficiency
    mwh_per_kg: Positive
    life_years: Annotated[int, Field(ge=1, le=100)]
    retail_eur_per_kg: dict[Refuelling, NonNegative]
    future_share: Share
    offshore: StationPlant
    port: StationPlant
    future: StationPlant


class MaintenanceSettings(Settings):
    """All that the maintenance of one farm depends on, but for where it stands."""

    fleet: Fleet
    farm: ServicedFarm
    weather: Weather
    work: Work
    service: Service
    failures: dict[str, Failure]
    failure_table: File | None = None
    """A file whose rows take the place of `failures`."""
    failure_table_sha256: str = ""
    failure_table_eur: Positive
    """What one unit of that file's money is worth, so that it is repriced like all else."""
    types: dict[str, Vessel]
    oil: Oil
    hydrogen: Hydrogen
    station: Station

    @model_validator(mode="after")
    def _linked(self) -> "MaintenanceSettings":
        jobs = {f"failures.{name}": row.vessel for name, row in self.failures.items()}
        for key, name in {**jobs, "service": self.service.vessel}.items():
            if name not in self.types:
                raise ValueError(f"{key}.vessel: no vessel '{name}'. {suggest(name, self.types)}")
        for name, vessel in self.types.items():
            for fuel in {vessel.transit_fuel, vessel.field_fuel} - set(self.oil.eur_per_l):
                hint = suggest(fuel, self.oil.eur_per_l)
                raise ValueError(f"types.{name}: oil.eur_per_l has no fuel '{fuel}'. {hint}")
            if vessel.hired and name in (MOTHER_SHIP, self.service.vessel):
                raise ValueError(f"types.{name} works all year, so it can't be hired. Lease it.")
            if vessel.hired and not vessel.hire_eur_per_day:
                raise ValueError(f"types.{name} is hired. Give its hire_eur_per_day.")
        return self
