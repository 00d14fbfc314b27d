"""Batteries before the electrolyser, and salt caverns after it."""

from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.settings import Efficiency, NonNegative, Positive, Share
from northsea_p2h.common.units import HOURS_PER_YEAR, Values
from northsea_p2h.economics.bill import MWH_PER_UNIT
from northsea_p2h.economics.dispatch import BatteryLimits, Plant
from northsea_p2h.economics.parts.base import Part, Stage

# Keys of `Clusters.extra`, where a scenario maps its caverns.
CAVERN_KM = "cavern_km"
SHORE_CAVERN_KM = "shore_cavern_km"


class Cavern(Part):
    """Storage that turns the output into a steady flow."""

    needs = "hydrogen"

    capacity_eur_per_mwh: NonNegative
    """At the higher heating value."""
    storage_share: Annotated[float, Field(ge=0, le=2)]
    """Its size over a year's output, where no simulation gives the size."""
    opening_stock_days: NonNegative | None = None
    """For a simulation. Without it, the cavern ends as full as it began."""

    def equipment_eur(self, stage: Stage) -> Values:
        size_kg = stage.sites.plant.storage_kg
        if size_kg is None:
            size_kg = self.storage_share * stage.yearly_output
        return self.capacity_eur_per_mwh * size_kg * MWH_PER_UNIT["hydrogen"]


class CavernCompressor(Part):
    """Injects what exceeds the baseload. Its rates are for each kW of its electrical input."""

    needs = "hydrogen"

    use_kwh_per_kg: NonNegative
    cycled_share: Share
    """The share of the output that it injects, where no simulation gives that."""

    def kwh_per_kg(self, stage: Stage) -> Values:
        simulated = stage.sites.plant.cycled_share
        return self.use_kwh_per_kg * (self.cycled_share if simulated is None else simulated)

    def size_kw(self, stage: Stage) -> Values:
        baseload_kg_h = stage.sites.plant.baseload_kg_h
        if baseload_kg_h is None:
            baseload_kg_h = stage.yearly_output / HOURS_PER_YEAR
        return self.use_kwh_per_kg * np.maximum(stage.flow.rated_kg_h - baseload_kg_h, 0)


class Battery(Part):
    """Only a simulation can tell what it yields. Its size and price are for the user to give."""

    needs = "electricity"

    power_mw: Positive | None = None
    duration_h: Positive | None = None
    efficiency: Efficiency | None = None
    """Of charging, and again of discharging."""
    eur_per_kwh: NonNegative | None = None
    lowest_charge: Share = 0
    highest_charge: Share = 1
    target_load: Share = 0
    """It discharges to hold the electrolyser at this load, or else at its minimum load."""

    @model_validator(mode="after")
    def _complete(self) -> "Battery":
        needed = ("power_mw", "duration_h", "efficiency", "eur_per_kwh", "life_years")
        missing = [key for key in needed if getattr(self, key) is None]
        if self.enabled and missing:
            raise ValueError(f"a battery has no usual size or price. Give {listing(missing)}.")
        if not self.enabled and self.power_mw:
            raise ValueError("it has a size, but is switched off. Set enabled = true as well.")
        if self.lowest_charge >= self.highest_charge:
            raise ValueError("lowest_charge must be below highest_charge.")
        return self

    @property
    def capacity_mwh(self) -> float:
        return (self.power_mw or 0) * (self.duration_h or 0)

    def limits(self, plant: Plant) -> BatteryLimits:
        loads = plant.electrolyser_mw / plant.electrolyser_mw[-1]
        return BatteryLimits(
            power_mw=self.power_mw or 0,
            lowest_mwh=self.lowest_charge * self.capacity_mwh,
            highest_mwh=self.highest_charge * self.capacity_mwh,
            efficiency=self.efficiency or 1,
            target_mw=float(np.interp(self.target_load, loads, plant.drawn_mw)),
        )

    def size_kw(self, stage: Stage) -> Values:
        return (self.power_mw or 0) * 1000

    def equipment_eur(self, stage: Stage) -> Values:
        if stage.sites.plant.simulated_yield is None:
            raise InputError(
                f"parts.{self.name}: what a battery yields depends on the order of the hours. Use "
                "`simulate`, or switch it off."
            )
        return (self.eur_per_kwh or 0) * self.capacity_mwh * 1000
