"""Hydrogen pipes whose price depends on their bore, each with its own rule for that bore."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.settings import NonNegative, Positive, Share
from northsea_p2h.common.units import Values
from northsea_p2h.economics.bill import Item
from northsea_p2h.economics.gas import (
    M_PER_INCH,
    erosion_floor_bar,
    least_bore_m,
    pipe_outlet_bar,
)
from northsea_p2h.economics.parts.base import Part, Stage


class PipeSize(NamedTuple):
    """For each cluster. `flow_kg_h` is that of all its parallel lines together."""

    bore_m: Values
    lines: Values
    length_km: Values
    inlet_bar: Values
    flow_kg_h: Values


class Pipe(Part):
    needs = "hydrogen"

    inlet_bar: Positive

    def bore_and_lines(self, stage: Stage) -> tuple[Values, Values]:
        raise NotImplementedError

    def pipe_eur_per_km(self, stage: Stage, bore_m: Values) -> Values:
        raise NotImplementedError

    def design_kg_h(self, stage: Stage) -> Values:
        """The flow that it is built for."""
        return stage.flow.rated_kg_h

    def size(self, stage: Stage) -> PipeSize:
        bore_m, lines = self.bore_and_lines(stage)
        return PipeSize(bore_m, lines, self.line_km(stage), self.inlet_bar, self.design_kg_h(stage))

    def equipment_eur(self, stage: Stage) -> Values:
        bore_m, lines = self.bore_and_lines(stage)
        return lines * self.pipe_eur_per_km(stage, bore_m) * self.line_km(stage)

    def resized(self, stage: Stage, bore_m: Values, length_km: Values) -> Part:
        """A copy that costs what a line of this bore and length would."""
        raise NotImplementedError


class ExportPipe(Pipe):
    """A pipe sized for a fixed velocity at its inlet, at a price exponential in its bore."""

    velocity_m_s: Positive
    markup: Positive
    base_eur_per_m: NonNegative
    growth_per_m_bore: NonNegative

    def bore_m(self, stage: Stage, flow_kg_h: Values) -> Values:
        volume_m3_s = flow_kg_h / 3600 / stage.conditions.gas.density_kg_m3(self.inlet_bar)
        return 2 * np.sqrt(volume_m3_s / (np.pi * self.velocity_m_s))

    def bore_and_lines(self, stage: Stage) -> tuple[Values, Values]:
        return self.bore_m(stage, stage.flow.rated_kg_h), 1

    def pipe_eur_per_km(self, stage: Stage, bore_m: Values) -> Values:
        return 1000 * self.markup * self.base_eur_per_m * np.exp(self.growth_per_m_bore * bore_m)

    def price_ratio(self, stage: Stage, bore_m: Values) -> Values:
        """The price of a bore over that of its own."""
        own_m = self.bore_m(stage, stage.flow.rated_kg_h)
        return np.exp(self.growth_per_m_bore * (bore_m - own_m))

    def resized(self, stage: Stage, bore_m: Values, length_km: Values) -> Part:
        return self.model_copy(update={"length_km": length_km * self.price_ratio(stage, bore_m)})


class ArrayPipelines(ExportPipe):
    """Risers, columns, spines and trunks, each sized for all that it collects."""

    def equipment_eur(self, stage: Stage) -> Values:
        pipes, turbines = stage.sites.pipes, stage.sites.clusters.turbines
        flow_kg_h = (stage.flow.rated_kg_h / turbines)[pipes.cluster] * pipes.turbines
        each_eur = self.pipe_eur_per_km(stage, self.bore_m(stage, flow_kg_h)) * pipes.length_km
        return np.bincount(pipes.cluster, each_eur, turbines.size)


class PressureDropPipe(Pipe):
    """The narrowest pipe that delivers `gas.delivery_bar`, priced in proportion to its bore."""

    eur_per_km_per_m_bore: NonNegative
    min_bore_m: NonNegative = 0
    """No pipe is narrower, or priced as narrower."""
    bore_m: Positive | None = None
    """One line of this bore, whether or not it can deliver."""

    def bore_and_lines(self, stage: Stage) -> tuple[Values, Values]:
        if self.bore_m is not None:
            return self.bore_m, 1
        gas = stage.conditions.gas
        if gas.delivery_bar >= self.inlet_bar:
            raise InputError(
                f"parts.{self.name}: no pipe delivers {gas.delivery_bar:g} bar from "
                f"{self.inlet_bar:g} bar. Lower gas.delivery_bar, or raise the pipe's inlet_bar "
                "and its compressor's outlet_bar."
            )
        flow_kg_h, length_km = self.design_kg_h(stage), self.line_km(stage)
        pressures_bar = self.inlet_bar, gas.delivery_bar
        bore_m = least_bore_m(*pressures_bar, flow_kg_h, length_km, gas.erosional_share)
        return np.maximum(bore_m, self.min_bore_m), 1

    def pipe_eur_per_km(self, stage: Stage, bore_m: Values) -> Values:
        return self.eur_per_km_per_m_bore * np.maximum(bore_m, self.min_bore_m)

    def resized(self, stage: Stage, bore_m: Values, length_km: Values) -> Part:
        return self.model_copy(update={"bore_m": bore_m, "length_km": length_km})


class StandardPipe(Pipe):
    """The smallest standard pipe that delivers `gas.delivery_bar` (Jeleňová 2022).

    It runs on the electrolyser's own pressure, and is priced from a reference line.
    """

    reference_eur: NonNegative
    reference_km: Positive
    reference_diameter_in: Positive
    price_shape: tuple[NonNegative, NonNegative, Positive]
    """The price of a km is in proportion to a·D² + b·D + c, with the outer diameter D in m."""
    diameter_in: Positive | None = None
    """One line of this diameter, whether or not it can deliver."""
    paid_share: Share = 1
    """How much of the investment is paid. Upkeep and removal are those of a new line."""

    def pipe_eur_per_km(self, stage: Stage, bore_m: Values) -> Values:
        reference = np.polyval(self.price_shape, self.reference_diameter_in * M_PER_INCH)
        shape = np.polyval(self.price_shape, stage.conditions.gas.outer_m(bore_m))
        return self.reference_eur / self.reference_km * shape / reference

    def resized(self, stage: Stage, bore_m: Values, length_km: Values) -> Part:
        diameter_in = stage.conditions.gas.outer_m(bore_m) / M_PER_INCH
        return self.model_copy(update={"diameter_in": diameter_in, "length_km": length_km})

    def design_kg_h(self, stage: Stage) -> Values:
        if self.sized_on != "electrolyser":
            return super().design_kg_h(stage)
        electrolyser = stage.chain.parts[stage.chain.electrolyser_position]
        return stage.flow.electrolyser_mw * 1000 / electrolyser.kwh_per_kg(stage)

    def bore_and_lines(self, stage: Stage) -> tuple[Values, Values]:
        gas = stage.conditions.gas
        if self.diameter_in is not None:
            return gas.bore_m(self.diameter_in), 1
        flow_kg_h, (diameters_in, lines) = self.design_kg_h(stage), gas.standard_pipes()
        each_kg_h, bores_m = flow_kg_h / lines, gas.bore_m(diameters_in)
        outlet_bar = pipe_outlet_bar(self.inlet_bar, each_kg_h, self.line_km(stage), bores_m)
        floor_bar = erosion_floor_bar(each_kg_h, bores_m, gas.erosional_share)
        fits = outlet_bar >= np.maximum(gas.delivery_bar, floor_bar)
        if np.any(~fits.any(0) & np.isfinite(flow_kg_h)):
            raise InputError(
                f"parts.{self.name}: no standard pipe delivers {gas.delivery_bar:g} bar from "
                f"{self.inlet_bar:g} bar. Lower gas.delivery_bar, raise gas.max_parallel_pipes, or "
                "add a compressor with parts.sized_pipeline.enabled=true."
            )
        first = fits.argmax(0)
        return bores_m[first, 0], lines[first, 0]

    def items(self, stage: Stage) -> tuple[Item, ...]:
        return partly_paid(super().items(stage), self.paid_share)


def partly_paid(items: tuple[Item, ...], share: float) -> tuple[Item, ...]:
    """What stands already: a share of the investment, and all of the upkeep and removal."""
    return tuple(
        replace(
            item,
            equipment_eur=item.equipment_eur * share,
            installation_eur=item.installation_eur * share,
        )
        for item in items
    )
