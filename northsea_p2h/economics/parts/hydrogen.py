"""Compressors and desalination, sized on the rated flow of hydrogen."""

from typing import Self

import numpy as np
from pydantic import model_validator

from northsea_p2h.common.settings import Efficiency, NonNegative, Positive
from northsea_p2h.common.units import Values
from northsea_p2h.economics.parts.base import Part, Stage


class Compressor(Part):
    """Its rates are for each kW of its electrical input, unless `sized_on` says otherwise."""

    needs = "hydrogen"

    inlet_bar: Positive
    outlet_bar: Positive
    isentropic_efficiency: Efficiency = 1
    motor_efficiency: Efficiency = 1
    use_kwh_per_kg: NonNegative | None = None
    """A stated use, in place of the adiabatic formula."""
    _discharge_bar: Values | None = None

    @model_validator(mode="after")
    def _raises_pressure(self) -> "Compressor":
        if self.outlet_bar < self.inlet_bar:
            raise ValueError("outlet_bar is below inlet_bar. Raise it.")
        return self

    def delivering(self, pressure_bar: Values) -> Self:
        """A copy that compresses to this pressure. Its rates still refer to `outlet_bar`."""
        part = self.model_copy()
        part._discharge_bar = pressure_bar
        return part

    @property
    def discharge_bar(self) -> Values:
        return self.outlet_bar if self._discharge_bar is None else self._discharge_bar

    def kwh_per_kg(self, stage: Stage) -> Values:
        return self.kwh_per_kg_to(stage, self.discharge_bar)

    def kwh_per_kg_to(self, stage: Stage, pressure_bar: Values) -> Values:
        if self.use_kwh_per_kg is not None:
            return self.use_kwh_per_kg * self.duty(stage, pressure_bar)
        efficiency = self.isentropic_efficiency * self.motor_efficiency
        return stage.conditions.gas.compression_kwh_per_kg(self.inlet_bar, pressure_bar, efficiency)

    def duty(self, stage: Stage, pressure_bar: Values) -> Values:
        """The work to reach a pressure, over that to reach its own `outlet_bar`."""
        if np.all(self.outlet_bar == self.inlet_bar):
            return 1.0
        work = stage.conditions.gas.compression_kwh_per_kg
        return work(self.inlet_bar, pressure_bar, 1) / work(self.inlet_bar, self.outlet_bar, 1)

    def size_kw(self, stage: Stage) -> Values:
        if "sized_on" in self.model_fields_set:
            return super().size_kw(stage) * self.duty(stage, self.discharge_bar)
        return stage.flow.rated_kg_h * self.kwh_per_kg(stage)


class Desalination(Part):
    needs = "hydrogen"

    water_kg_per_kg: Positive
    use_kwh_per_m3: NonNegative = 0
    eur_per_m3_day: NonNegative = 0
    water_eur_per_m3: NonNegative = 0

    def kwh_per_kg(self, stage: Stage) -> Values:
        return self.use_kwh_per_m3 * self.water_kg_per_kg / 1000

    def equipment_eur(self, stage: Stage) -> Values:
        return self.eur_per_m3_day * stage.flow.rated_kg_h * 24 * self.water_kg_per_kg / 1000

    def running_eur_per_year(self, stage: Stage) -> Values:
        if not self.water_eur_per_m3:
            return 0.0
        return self.water_eur_per_m3 * stage.yearly_output * self.water_kg_per_kg / 1000
