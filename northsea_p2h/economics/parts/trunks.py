"""Pipelines priced by the capacity booked in them, and their compressors (Breedijk 2023)."""

from typing import Self

import numpy as np

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.settings import Efficiency, NonNegative, Positive, Settings
from northsea_p2h.common.units import Values
from northsea_p2h.economics.parts.base import Part, Stage
from northsea_p2h.economics.parts.storage import CAVERN_KM, SHORE_CAVERN_KM


class SharedPipeline(Part):
    """A cluster's share, by capacity, of a pipeline that is partly new and partly reused."""

    needs = "hydrogen"

    new_eur_per_km_gw: NonNegative
    reused_eur_per_km_gw: NonNegative = 0
    reused_km: NonNegative = 0
    """Of its length, at most so much exists already."""
    capacity_share: Positive
    """Its capacity over the electrolyser's rating."""
    to_cavern: bool = False
    """Where a scenario gives caverns, it is as long as the way to the nearest."""

    def line_km(self, stage: Stage) -> Values:
        usual_km = super().line_km(stage)
        if not self.to_cavern:
            return usual_km
        key = SHORE_CAVERN_KM if _is_onshore(stage) else CAVERN_KM
        return stage.sites.clusters.extra.get(key, usual_km)

    def equipment_eur(self, stage: Stage) -> Values:
        length_km = self.line_km(stage)
        reused_km = np.minimum(self.reused_km, length_km)
        new_eur_per_gw = self.new_eur_per_km_gw * (length_km - reused_km)
        capacity_gw = self.capacity_share * stage.flow.electrolyser_mw / 1000
        return capacity_gw * (new_eur_per_gw + self.reused_eur_per_km_gw * reused_km)


def _is_onshore(stage: Stage) -> bool:
    """Whether the energy is exported before it is converted."""
    supply = stage.chain.parts[: stage.chain.electrolyser_position]
    return any(part.category == "export" for part in supply)


class PressureDrop(Settings):
    """A loss of pressure that is linear in the pressure, whatever the flow; marched km by km."""

    bar_per_100_km: Positive
    reference_bar: NonNegative
    growth_per_100_km: Positive
    """The further drop in bar for each bar above the reference."""

    def pressure_bar(self, start_bar: Values, downstream_km: Values) -> Values:
        """The pressure so far along the line. A negative distance lies upstream."""
        level_bar = self.reference_bar - self.bar_per_100_km / self.growth_per_100_km
        kept = (1 - self.growth_per_100_km / 100) ** downstream_km
        return level_bar + (start_bar - level_bar) * kept


class TrunkCompressor(Part):
    """Raises the pressure so far that `delivery_bar` is left at the end of a line.

    Its rates are for each kW of its electrical input at peak flow.
    """

    needs = "hydrogen"

    line: str
    """The part whose length it overcomes."""
    supply_bar: Positive
    delivery_bar: Positive
    efficiency: Efficiency
    drop: PressureDrop
    gathering_km: NonNegative = 0
    gathering_drop: PressureDrop | None = None
    _line: Part

    def feeding(self, line: Part) -> Self:
        """A copy that holds the part which `line` names."""
        part = self.model_copy()
        part._line = line
        return part

    def inlet_bar(self) -> float:
        if self.gathering_drop is None:
            return self.supply_bar
        left_bar = self.gathering_drop.pressure_bar(self.supply_bar, self.gathering_km)
        if left_bar < 1:
            raise InputError(f"parts.{self.name}: no pressure is left. Shorten gathering_km.")
        return left_bar

    def outlet_bar(self, stage: Stage) -> Values:
        length_km = self._line.line_km(stage)
        return np.maximum(self.drop.pressure_bar(self.delivery_bar, -length_km), self.inlet_bar())

    def kwh_per_kg(self, stage: Stage) -> Values:
        pressures_bar = self.inlet_bar(), self.outlet_bar(stage)
        return stage.conditions.gas.compression_kwh_per_kg(*pressures_bar, self.efficiency)

    def size_kw(self, stage: Stage) -> Values:
        return stage.flow.rated_kg_h * self.kwh_per_kg(stage)
