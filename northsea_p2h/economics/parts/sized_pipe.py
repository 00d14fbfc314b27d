"""The option that sizes a chain's export pipe and its compressor together, for least cost."""

import weakref
from dataclasses import dataclass, replace
from operator import is_not
from typing import Annotated

import numpy as np
from pydantic import Field

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.settings import NonNegative, Positive
from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics import weymouth
from northsea_p2h.economics.bill import Flow, Item
from northsea_p2h.economics.parts.base import Part, Stage
from northsea_p2h.economics.parts.hydrogen import Compressor, ExportPipe
from northsea_p2h.economics.parts.piping import PIPELINE, Piping, own_chain


@dataclass(frozen=True)
class PipeDesign:
    """An entry for each cluster."""

    piping: Piping
    compressor: Compressor
    """The chain's own, or the booster."""
    diameter_in: Floats
    lines: Floats
    inlet_bar: Floats


_DESIGNS: dict[int, tuple[PipeDesign, tuple[object, ...]]] = {}
"""Several parts ask for the design in one pass through a chain. It is kept as long as the pass."""


class SizedPipe(ExportPipe):
    """Takes the place of a set's pipe, and keeps its price level, life, upkeep and leak.

    The keys of `export_pipe` describe the pipe that a rate without a bore is taken to buy.
    """

    model_name = "sized_pipe"

    markup: Positive = 1
    base_eur_per_m: NonNegative = 1
    max_inlet_bar: Annotated[float, Field(ge=1, le=350)]
    supply_bar: Positive | None = None
    booster: Compressor

    def asks_bar(self, stage: Stage, compressor: Compressor) -> Values | None:
        design = self.design(stage)
        return design.inlet_bar if compressor.name == design.compressor.name else None

    def kwh_per_kg(self, stage: Stage) -> Values:
        parts = (*self._booster(stage), *self._replaced(stage))
        return sum(part.kwh_per_kg(stage) for part in parts)

    def items(self, stage: Stage) -> tuple[Item, ...]:
        design = self.design(stage)
        piping, bore_m = design.piping, stage.model.gas.bore_m(design.diameter_in)
        others = (
            p for p in (*self._booster(stage), *self._replaced(stage)) if p is not piping.pipe
        )
        pipe = piping.items(stage, bore_m, design.lines * piping.pipe.line_km(stage))
        return (*(item for part in others for item in part.items(stage)), *pipe)

    def after_losses(self, stage: Stage) -> Flow:
        for part in self._replaced(stage):
            stage = replace(stage, flow=part.after_losses(stage))
        return stage.flow

    def design(self, stage: Stage) -> PipeDesign:
        key, given = id(stage.gross_mwh), (stage.sites, stage.model, stage.chain)
        if key not in _DESIGNS or any(map(is_not, given, _DESIGNS[key][1])):
            _DESIGNS[key] = self._cheapest(self._piping(stage)), given
            weakref.finalize(stage.gross_mwh, _DESIGNS.pop, key, None)
        return _DESIGNS[key][0]

    def _cheapest(self, piping: Piping) -> PipeDesign:
        stage, gas = piping.stage, piping.stage.model.gas
        compressor, own = self._compressor(piping)
        diameters_in, lines = gas.standard_pipes()
        bores_m, length_km = gas.bore_m(diameters_in), piping.pipe.line_km(stage)
        own_kwh = compressor.kwh_per_kg(stage)
        all_kwh = sum(part.kwh_per_kg(stage) for part in stage.chain)
        # Less compression leaves more power for hydrogen, which needs more pressure in turn.
        energy: Values = 1.0
        for _ in range(4):
            each_kg_h = piping.flow_kg_h / np.minimum(1, energy) / lines
            floor_bar = weymouth.erosion_floor_bar(each_kg_h, bores_m, gas.erosional_share)
            end_bar = np.clip(floor_bar, gas.delivery_bar, 1000)
            needed_bar = weymouth.inlet_bar(end_bar, each_kg_h, length_km, bores_m) * (1 + 1e-6)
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
        pipe = piping.eur_per_kg_km() * length_km * lines * piping.relative_price(bores_m)
        compression = piping.eur_per_kg(compressor.items(stage)) * kwh / own_kwh
        cost = (_fixed_eur_per_kg(piping) + pipe) * energy + compression
        best = np.where(fits, np.nan_to_num(cost), np.inf).argmin(0)
        chosen_bar = np.take_along_axis(inlet_bar, best[None], 0)[0]
        return PipeDesign(piping, compressor, diameters_in[best, 0], lines[best, 0], chosen_bar)

    def _compressor(self, piping: Piping) -> tuple[Compressor, bool]:
        """The compressor whose pressure is to be chosen, and whether it is the chain's own."""
        feeder = piping.feeder
        if type(feeder) is Compressor and feeder.outlet_bar > feeder.inlet_bar:
            return feeder, True
        pressures = {"inlet_bar": piping.supply_bar, "outlet_bar": 2 * piping.supply_bar}
        return self.booster.model_copy(update=pressures), False

    def _booster(self, stage: Stage) -> tuple[Part, ...]:
        design = self.design(stage)
        return () if design.compressor is design.piping.feeder else (design.compressor,)

    def _replaced(self, stage: Stage) -> tuple[Part, ...]:
        return _pipe_parts(self.design(stage).piping.stage.chain)

    def _piping(self, stage: Stage) -> Piping:
        """The chain with the pipe that this part replaced, found in the likest configuration."""
        model, names = stage.model, {part.name for part in stage.chain}
        unlike = {c: len(names ^ {p.name for p in model.chain(c)}) for c in model.configurations}
        found = [name for name, count in unlike.items() if count == min(unlike.values())]
        pipes = [_pipe_parts(own_chain(model, name)) for name in found]
        if not pipes[0] or any(other != pipes[0] for other in pipes):
            raise InputError(
                f"parts.{self.name} can't tell which pipe it replaces in: {listing(found)}. Keep "
                "one of the configurations that differ in their pipe alone."
            )
        chain = (own for part in stage.chain for own in (pipes[0] if part is self else (part,)))
        return Piping.of(model, found[0], stage.sites, tuple(chain))


def _pipe_parts(chain: tuple[Part, ...]) -> tuple[Part, ...]:
    return tuple(part for part in chain if part.heading == PIPELINE)


def _fixed_eur_per_kg(piping: Piping) -> Floats:
    """The costs that stay when compression takes power from the electrolyser."""
    chain = piping.stage.chain
    at = next(i for i, part in enumerate(chain) if part.model == "electrolyser")
    follows_flow = {
        name
        for part in chain[at:]
        if isinstance(part, Compressor)
        or part.heading == PIPELINE
        or part.model == "desalination"
        or (part.sized_on != "wind" and chain[at].sized_on == "flow")
        for name in (part.name, f"{part.name}_stack")
    }
    return piping.eur_per_kg(
        tuple(i for i in piping.stages[-1].items if i.name not in follows_flow)
    )
