"""A chain's export pipe as its set describes it, whatever model prices it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics.bill import Item
from northsea_p2h.economics.parts.base import Chain, Part, Stage
from northsea_p2h.economics.parts.hydrogen import Compressor
from northsea_p2h.economics.parts.pipes import (
    ArrayPipelines,
    ExportPipe,
    Pipe,
    StandardPipe,
    partly_paid,
)
from northsea_p2h.economics.parts.trunks import SharedPipeline, TrunkCompressor
from northsea_p2h.economics.pricing import Costs, costs_at, stages
from northsea_p2h.economics.sites import Sites

PIPELINE, COMPRESSORS = "export_pipeline", "compressors"
SIZED = "sized_pipeline"


@dataclass(frozen=True)
class Piping:
    """One chain, priced with its own pipe."""

    stages: list[Stage]
    position: int
    stand_in: ExportPipe
    """Says how size affects the price of a pipe that its set prices without a bore."""
    given_supply_bar: float | None
    """For a chain in which nothing states the pressure."""

    @classmethod
    def of(
        cls, chain: Chain, sites: Sites, stand_in: ExportPipe, supply_bar: float | None
    ) -> Piping:
        passed, parts = stages(chain, sites), chain.parts
        headed = [i for i, part in enumerate(parts) if part.heading == PIPELINE]
        pipes = [i for i in headed if _priced_by_length(parts[i])]
        if len(pipes) > 1:
            pipes = [i for i in pipes if parts[i].length_km is None]
        if len(pipes) != 1 or passed[pipes[0]].flow.product != "hydrogen":
            raise InputError(
                f"configurations.{chain.name}: needs one hydrogen pipe with a price by length "
                f"in the component '{PIPELINE}', and has: "
                f"{listing(parts[i].name for i in headed) or 'nothing'}. Give other parts another "
                "`component`, or choose another configuration."
            )
        if isinstance(pipe := parts[pipes[0]], SharedPipeline) and pipe.reused_km:
            raise InputError(
                f"parts.{pipe.name} exists in part, so it can't be resized. Set reused_km = 0."
            )
        return cls(passed, pipes[0], stand_in, supply_bar)

    @property
    def configuration(self) -> str:
        return self.stage.chain.name

    @property
    def stage(self) -> Stage:
        """What enters the pipe."""
        return self.stages[self.position]

    @property
    def pipe(self) -> Part:
        return self.stage.chain.parts[self.position]

    @property
    def flow_kg_h(self) -> Floats:
        pipe = self.pipe
        return (
            pipe.design_kg_h(self.stage) if isinstance(pipe, Pipe) else self.stage.flow.rated_kg_h
        )

    @cached_property
    def feeder(self) -> Part | None:
        """The last compressor, unless the gas loses its pressure in array pipes after it."""
        for part in reversed(self.stage.chain.parts[: self.position]):
            if isinstance(part, ArrayPipelines):
                return None
            if isinstance(part, Compressor) or part.heading == COMPRESSORS:
                return part
        return None

    @property
    def supply_bar(self) -> Values:
        """The pressure at which the set feeds its pipe."""
        if isinstance(self.feeder, TrunkCompressor):
            return self.feeder.outlet_bar(self.stage)
        if isinstance(self.feeder, Compressor):
            return self.feeder.outlet_bar
        if isinstance(self.pipe, Pipe) and (self.feeder or isinstance(self.pipe, StandardPipe)):
            return self.pipe.inlet_bar
        if self.feeder:
            return self.stand_in.inlet_bar
        if self.given_supply_bar is None:
            raise InputError(
                f"configurations.{self.configuration}: no compressor feeds '{self.pipe.name}', so "
                f"its pressure is unknown. Give parts.{SIZED}.supply_bar."
            )
        return self.given_supply_bar

    @cached_property
    def costs(self) -> Costs:
        return self._costs(self.stages[-1].items)

    def items(self, stage: Stage, bore_m: Values, length_km: Values) -> tuple[Item, ...]:
        """The bill for the set's kind of pipe in another size."""
        if isinstance(self.pipe, Pipe):
            return self.pipe.resized(stage, bore_m, length_km).items(stage)
        like_km = length_km * self.stand_in.price_ratio(stage, bore_m)
        return self.pipe.model_copy(update={"length_km": like_km}).items(stage)

    def relative_price(self, bore_m: Values) -> Values:
        """The price of a bore over that of a bore of one metre."""
        priced = self.pipe if isinstance(self.pipe, Pipe) else self.stand_in
        one_metre = priced.pipe_eur_per_km(self.stage, 1.0)
        return priced.pipe_eur_per_km(self.stage, bore_m) / (one_metre or 1)

    def cost_per_kg(self, items: tuple[Item, ...]) -> Floats:
        """What these items would add to each cluster's cost."""
        return self._costs(items).cluster_cost

    def cost_per_kg_km(self, paid_share: float = 1) -> Floats:
        """For a bore of one metre. `paid_share` is the share of its investment that is paid."""
        one, none = (partly_paid(self.items(self.stage, 1.0, km), paid_share) for km in (1.0, 0.0))
        return self.cost_per_kg(one) - self.cost_per_kg(none)

    def _costs(self, items: tuple[Item, ...]) -> Costs:
        end = self.stages[-1]
        # An island delays the first delivery, which weighs on every item, so it stays, at no cost.
        timing = tuple(
            Item(i.name, i.component, i.category, False, i.life_years, phase=i.phase)
            for i in end.items
            if i.phase == "island" and items is not end.items
        )
        return costs_at(replace(end, items=items + timing))


def _priced_by_length(part: Part) -> bool:
    return part.model != "linear" or bool(part.eur_per_km or part.eur_per_kw_km)
