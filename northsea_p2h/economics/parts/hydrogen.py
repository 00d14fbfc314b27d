"""Compressors, desalination and pipes, sized on the rated flow of hydrogen."""

import numpy as np
from pydantic import model_validator

from northsea_p2h.common.settings import Efficiency, NonNegative, Positive
from northsea_p2h.common.units import Values
from northsea_p2h.economics.parts.base import Part, Stage


class Compressor(Part):
    """Its rates are for each kW of its electrical input, unless `sized_on` says otherwise."""

    model_name = "compressor"
    needs = "hydrogen"

    inlet_bar: Positive
    outlet_bar: Positive
    isentropic_efficiency: Efficiency = 1
    motor_efficiency: Efficiency = 1
    use_kwh_per_kg: NonNegative | None = None
    """A stated use, in place of the adiabatic formula."""

    @model_validator(mode="after")
    def _raises_pressure(self) -> "Compressor":
        if self.outlet_bar < self.inlet_bar:
            raise ValueError("outlet_bar is below inlet_bar. Raise it.")
        return self

    def discharge_bar(self, stage: Stage) -> Values:
        """Its own `outlet_bar`, unless a pipe of the chain asks it for another pressure."""
        asked = (part.asks_bar(stage, self) for part in stage.chain if isinstance(part, Pipe))
        return next((bar for bar in asked if bar is not None), self.outlet_bar)

    def kwh_per_kg(self, stage: Stage) -> Values:
        return self.kwh_per_kg_to(stage, self.discharge_bar(stage))

    def kwh_per_kg_to(self, stage: Stage, pressure_bar: Values) -> Values:
        if self.use_kwh_per_kg is not None:
            return self.use_kwh_per_kg * self.duty(stage, pressure_bar)
        efficiency = self.isentropic_efficiency * self.motor_efficiency
        return stage.model.gas.compression_kwh_per_kg(self.inlet_bar, pressure_bar, efficiency)

    def duty(self, stage: Stage, pressure_bar: Values) -> Values:
        """The work to reach a pressure, over that to reach its own `outlet_bar`."""
        if np.all(self.outlet_bar == self.inlet_bar):
            return 1.0
        work = stage.model.gas.compression_kwh_per_kg
        return work(self.inlet_bar, pressure_bar, 1) / work(self.inlet_bar, self.outlet_bar, 1)

    def size_kw(self, stage: Stage) -> Values:
        if "sized_on" in self.model_fields_set:
            return super().size_kw(stage) * self.duty(stage, self.discharge_bar(stage))
        return stage.flow.rated_kg_h * self.kwh_per_kg(stage)


class Desalination(Part):
    model_name = "desalination"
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


class Pipe(Part):
    """A pipe whose price depends on its bore."""

    needs = "hydrogen"

    inlet_bar: Positive

    def pipe_eur_per_km(self, stage: Stage, bore_m: Values) -> Values:
        raise NotImplementedError

    def resized(self, stage: Stage, bore_m: Values, length_km: Values) -> Part:
        """A copy that costs what a line of this bore and length would."""
        raise NotImplementedError

    def design_kg_h(self, stage: Stage) -> Values:
        """The flow that it is built for."""
        return stage.flow.rated_kg_h

    def asks_bar(self, stage: Stage, compressor: Compressor) -> Values | None:
        """The pressure that it needs from a compressor, if it decides that."""
        return None


class ExportPipe(Pipe):
    """A pipe sized for a fixed velocity at its inlet, at a price exponential in its bore."""

    model_name = "export_pipe"

    velocity_m_s: Positive
    markup: Positive
    base_eur_per_m: NonNegative
    growth_per_m_bore: NonNegative

    def bore_m(self, stage: Stage, flow_kg_h: Values) -> Values:
        volume_m3_s = flow_kg_h / 3600 / stage.model.gas.density_kg_m3(self.inlet_bar)
        return 2 * np.sqrt(volume_m3_s / (np.pi * self.velocity_m_s))

    def pipe_eur_per_km(self, stage: Stage, bore_m: Values) -> Values:
        return 1000 * self.markup * self.base_eur_per_m * np.exp(self.growth_per_m_bore * bore_m)

    def price_ratio(self, stage: Stage, bore_m: Values) -> Values:
        """The price of a bore over that of its own."""
        own_m = self.bore_m(stage, stage.flow.rated_kg_h)
        return np.exp(self.growth_per_m_bore * (bore_m - own_m))

    def resized(self, stage: Stage, bore_m: Values, length_km: Values) -> Part:
        return self.model_copy(update={"length_km": length_km * self.price_ratio(stage, bore_m)})

    def equipment_eur(self, stage: Stage) -> Values:
        bore_m = self.bore_m(stage, stage.flow.rated_kg_h)
        return self.pipe_eur_per_km(stage, bore_m) * self.line_km(stage)


class ArrayPipelines(ExportPipe):
    """Risers, columns, spines and trunks, each sized for all that it collects."""

    model_name = "array_pipes"

    def equipment_eur(self, stage: Stage) -> Values:
        pipes, turbines = stage.sites.pipes, stage.sites.clusters.turbines
        flow_kg_h = (stage.flow.rated_kg_h / turbines)[pipes.cluster] * pipes.turbines
        each_eur = self.pipe_eur_per_km(stage, self.bore_m(stage, flow_kg_h)) * pipes.length_km
        return np.bincount(pipes.cluster, each_eur, turbines.size)
