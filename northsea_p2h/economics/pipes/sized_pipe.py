"""The option that sizes a chain's export pipe and its compressor together, for least cost."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.settings import NonNegative, Positive
from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics.bill import Flow, Item
from northsea_p2h.economics.gas import erosion_floor_bar, pipe_inlet_bar
from northsea_p2h.economics.parts.base import Chain, Part, Stage
from northsea_p2h.economics.parts.hydrogen import Compressor, Desalination
from northsea_p2h.economics.parts.pipes import ExportPipe, Pipe, PipeSize
from northsea_p2h.economics.pipes.piping import PIPELINE, Piping
from northsea_p2h.economics.sites import Sites


@dataclass(frozen=True)
class PipeDesign:
    """An entry for each cluster."""

    piping: Piping
    compressor: Compressor
    """The chain's own or the booster, at the chosen pressure."""
    boosted: bool
    bore_m: Floats
    lines: Floats


class SizedPipe(ExportPipe):
    """Takes the place of a set's pipe, and keeps its price level, life, upkeep and leak.

    The keys of `export_pipe` describe the pipe that a rate without a bore is taken to buy.
    """

    has_own_rates = False

    markup: Positive = 1
    base_eur_per_m: NonNegative = 1
    max_inlet_bar: Annotated[float, Field(ge=1, le=350)]
    supply_bar: Positive | None = None
    booster: Compressor
    _replaced: tuple[Part, ...] = ()
    _design: PipeDesign

    def in_place_of(self, parts: Iterable[Part]) -> Self:
        """A copy that holds the parts of the pipeline that it replaces."""
        part = self.model_copy()
        part._replaced = tuple(parts)
        return part

    def priced_parts(self) -> dict[str, Part]:
        own = {f"parts.{part.name}": part for part in self._replaced}
        return {f"parts.{self.name}.booster": self.booster, **own}

    def piping(self, chain: Chain, sites: Sites) -> Piping:
        """The chain with the pipe that this part replaced."""
        if not self._replaced:
            raise InputError(
                f"parts.{self.name} resizes another pipe. In configurations.{chain.name}, list "
                "that pipe in its place."
            )
        return Piping.of(chain.replacing(self, *self._replaced), sites, self, self.supply_bar)

    def design(self, chain: Chain, sites: Sites) -> Chain:
        designed = self.model_copy()
        designed._design = design = self._cheapest(self.piping(chain, sites))
        if design.piping.feeder and not design.boosted:
            chain = chain.replacing(design.piping.feeder, design.compressor)
        return chain.replacing(self, designed)

    def size(self, stage: Stage) -> PipeSize:
        design, own = self._design, self._design.piping.pipe
        flow_kg_h = (own if isinstance(own, Pipe) else self).design_kg_h(stage)
        inlet_bar = design.compressor.discharge_bar
        return PipeSize(design.bore_m, design.lines, own.line_km(stage), inlet_bar, flow_kg_h)

    def kwh_per_kg(self, stage: Stage) -> Values:
        return sum(part.kwh_per_kg(stage) for part in self._built)

    def items(self, stage: Stage) -> tuple[Item, ...]:
        design, piping = self._design, self._design.piping
        others = (part for part in self._built if part is not piping.pipe)
        pipe = piping.items(stage, design.bore_m, design.lines * piping.pipe.line_km(stage))
        return (*(item for part in others for item in part.items(stage)), *pipe)

    def after_losses(self, stage: Stage) -> Flow:
        for part in self._replaced:
            stage = replace(stage, flow=part.after_losses(stage))
        return stage.flow

    @property
    def _built(self) -> tuple[Part, ...]:
        booster = (self._design.compressor,) if self._design.boosted else ()
        return *booster, *self._replaced

    def _cheapest(self, piping: Piping) -> PipeDesign:
        stage, gas = piping.stage, piping.stage.conditions.gas
        compressor, own = self._compressor(piping)
        diameters_in, lines = gas.standard_pipes()
        bores_m, length_km = gas.bore_m(diameters_in), piping.pipe.line_km(stage)
        own_kwh = compressor.kwh_per_kg(stage)
        all_kwh = sum(part.kwh_per_kg(stage) for part in stage.chain)
        # Less compression leaves more power for hydrogen, which needs more pressure in turn.
        energy: Values = 1.0
        for _ in range(4):
            each_kg_h = piping.flow_kg_h / np.minimum(1, energy) / lines
            floor_bar = erosion_floor_bar(each_kg_h, bores_m, gas.erosional_share)
            end_bar = np.clip(floor_bar, gas.delivery_bar, 1000)
            needed_bar = pipe_inlet_bar(end_bar, each_kg_h, length_km, bores_m) * (1 + 1e-6)
            inlet_bar = np.maximum(needed_bar, compressor.inlet_bar)
            kwh = compressor.kwh_per_kg_to(stage, np.minimum(inlet_bar, 1000))
            energy = 1 + (kwh - own * own_kwh) / all_kwh
        fits = needed_bar <= np.maximum(self.max_inlet_bar, 0 if own else compressor.inlet_bar)
        if np.any(~fits.any(0) & np.isfinite(piping.flow_kg_h)):
            raise InputError(
                f"parts.{self.name}: no standard pipe of '{piping.configuration}' delivers "
                f"{gas.delivery_bar:g} bar from {self.max_inlet_bar:g} bar or less. Lower "
                f"gas.delivery_bar, or raise gas.max_parallel_pipes or parts.{self.name}."
                "max_inlet_bar."
            )
        pipe = piping.cost_per_kg_km() * length_km * lines * piping.relative_price(bores_m)
        compression = piping.cost_per_kg(compressor.items(stage)) * kwh / own_kwh
        cost = (_fixed_cost_per_kg(piping) + pipe) * energy + compression
        best = np.where(fits, np.nan_to_num(cost), np.inf).argmin(0)
        chosen_bar = np.take_along_axis(inlet_bar, best[None], 0)[0]
        return PipeDesign(
            piping, compressor.delivering(chosen_bar), not own, bores_m[best, 0], lines[best, 0]
        )

    def _compressor(self, piping: Piping) -> tuple[Compressor, bool]:
        """The compressor whose pressure is to be chosen, and whether it is the chain's own."""
        feeder = piping.feeder
        if type(feeder) is Compressor and feeder.outlet_bar > feeder.inlet_bar:
            return feeder, True
        pressures = {"inlet_bar": piping.supply_bar, "outlet_bar": 2 * piping.supply_bar}
        return self.booster.model_copy(update=pressures), False


def _fixed_cost_per_kg(piping: Piping) -> Floats:
    """The costs that stay when compression takes power from the electrolyser."""
    chain = piping.stage.chain
    plant = chain.parts[chain.electrolyser_position :]
    follows_flow = {
        name
        for part in plant
        if isinstance(part, Compressor | Desalination)
        or part.heading == PIPELINE
        or (part.sized_on != "wind" and plant[0].sized_on == "flow")
        for name in (part.name, f"{part.name}_stack")
    }
    return piping.cost_per_kg(
        tuple(i for i in piping.stages[-1].items if i.name not in follows_flow)
    )
