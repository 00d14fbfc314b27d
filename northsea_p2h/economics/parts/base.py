"""How the energy passes a chain: each part takes a stage, and adds its costs and losses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import prod
from typing import ClassVar, Self, TypeVar

import numpy as np
from pydantic import model_validator

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics.bill import Category, Flow, Item, Phase, Product
from northsea_p2h.economics.conditions import Conditions
from northsea_p2h.economics.finance import mean_output_share
from northsea_p2h.economics.parts.keys import PartKeys
from northsea_p2h.economics.sites import Sites, scaled

P = TypeVar("P", bound="Part")


@dataclass(frozen=True)
class Chain:
    """A configuration's parts in the order that the energy passes them, and what holds for all."""

    name: str
    parts: tuple[Part, ...]
    conditions: Conditions

    def __iter__(self) -> Iterator[Part]:
        return iter(self.parts)

    @property
    def electrolyser_position(self) -> int:
        """The length of the chain if it has none."""
        return next((i for i, part in enumerate(self.parts) if part.makes), len(self.parts))

    @property
    def product(self) -> Product:
        return next((part.makes for part in self.parts if part.makes), "electricity")

    @property
    def priced_parts(self) -> dict[str, Part]:
        """The parts whose rates count, by their dotted keys in the set."""
        return {key: each for part in self.parts for key, each in part.priced_parts().items()}

    @property
    def prices_foundations(self) -> bool:
        return any(part.at == "turbine" and part.differs_afloat for part in self.parts)

    def find(self, kind: type[P]) -> P | None:
        return next((part for part in self.parts if isinstance(part, kind)), None)

    def with_parts(self, parts: Iterable[Part]) -> Chain:
        return replace(self, parts=tuple(parts))

    def without(self, *kinds: type[Part]) -> Chain:
        return self.with_parts(part for part in self.parts if not isinstance(part, kinds))

    def replacing(self, old: Part, *new: Part) -> Chain:
        return self.with_parts(each for p in self.parts for each in (new if p is old else (p,)))


@dataclass(frozen=True)
class Stage:
    """What a part sees: the sites, its chain, and the flow and the bill up to itself."""

    sites: Sites
    chain: Chain
    gross_mwh: Floats
    flow: Flow
    """What enters the part."""
    items: tuple[Item, ...] = ()
    relative_yield: Values = 1.0
    """As in `Bill`."""

    @property
    def conditions(self) -> Conditions:
        return self.chain.conditions

    def trend(self, name: str | None) -> float:
        return self.conditions.trend(name)

    @property
    def yearly_output(self) -> Values:
        """The MWh or kg that enter the part in a mean year, for each cluster."""
        sites = self.sites
        gross_mwh = self.conditions.gross_mwh(sites.clusters.capacity_factor, sites.wind_mw)
        return gross_mwh * self.flow.per_gross_mwh * mean_output_share(self.flow.ageing)


class Part(PartKeys):
    """A link whose costs are linear in its size, depth and length. Subclasses add formulas."""

    needs: ClassVar[str | None] = None
    """The product that must enter it, if that matters."""
    makes: ClassVar[Product | None] = None
    """The product that leaves it, if that is another."""
    prices_turbines: ClassVar[bool] = False
    """Whether the formulas of a subclass hold for one turbine too, and not only for a cluster."""
    has_own_rates: ClassVar[bool] = True
    """False if it stands for other parts, which hold the prices and losses."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.at == "turbine" and not (type(self) is Part or self.prices_turbines):
            raise ValueError(
                f"the model '{self.model}' prices whole clusters, wherever its equipment stands. "
                "Remove at = 'turbine'."
            )
        if self.at == "turbine" and (self.sized_on != "wind" or self.max_depth_m):
            raise ValueError("a part at the turbine is sized on 'wind', with no max_depth_m.")
        return self

    # What subclasses override.

    def design(self, chain: Chain, sites: Sites) -> Chain:
        """The chain, with whatever this part must settle before the electrolyser is sized."""
        return chain

    def priced_parts(self) -> dict[str, Part]:
        """Itself or the parts that it stands for, by their dotted keys in the set."""
        return {f"parts.{self.name}": self}

    def apply(self, stage: Stage) -> Stage:
        """What leaves it, with its lines added to the bill."""
        flow = self.convert(stage)
        stage = stage if flow is stage.flow else replace(stage, flow=flow)
        items = stage.items + self.items(stage)
        return replace(stage, flow=self.after_losses(stage), items=items)

    def kwh_per_kg(self, stage: Stage) -> Values:
        """The electricity that it takes from the electrolyser's supply, for each kg."""
        return 0.0

    def power_loss(self, stage: Stage) -> Values:
        """A share of rated power and of energy that it loses, besides the `loss` keys."""
        return 0.0

    def convert(self, stage: Stage) -> Flow:
        """What it makes of the flow, before its losses."""
        return stage.flow

    def size_kw(self, stage: Stage) -> Values:
        """What the rates per kW apply to."""
        if self.at == "turbine":
            return stage.sites.turbine.rating_mw * 1000
        sizes_mw = {
            "wind": stage.sites.wind_mw,
            "flow": stage.flow.rated_mw,
            "electrolyser": stage.flow.electrolyser_mw,
        }
        return sizes_mw[self.sized_on] * 1000

    def equipment_eur(self, stage: Stage) -> Values:
        """Equipment besides the linear rates, before the trend."""
        return 0.0

    def installation_eur(self, stage: Stage) -> Values:
        if self.installation is None:
            return 0.0
        port_km = self.placed(stage, stage.sites.clusters.port_km)
        rate = self.installation.scaled_eur_per_kw(self.depth_m(stage), port_km)
        return rate * self.size_kw(stage)

    def running_eur_per_year(self, stage: Stage) -> Values:
        """Yearly costs besides maintenance and the linear rates, before the trend."""
        return 0.0

    def items(self, stage: Stage) -> tuple[Item, ...]:
        """Its lines in the bill. `stage.flow` is here the converted flow."""
        size_kw, trend = self.size_kw(stage), stage.trend(self.trend)
        equipment = self.equipment_eur(stage) + self.eur_per_kw * size_kw
        if self.eur_per_kw_per_m_depth:
            equipment = equipment + self.eur_per_kw_per_m_depth * size_kw * self.depth_m(stage)
        if self.eur_per_kw_km or self.eur_per_km:
            per_km = self.eur_per_kw_km * size_kw + self.eur_per_km
            equipment = equipment + per_km * self.placed(stage, self.line_km(stage))
        running = self.running_eur_per_year(stage) + self.eur_per_kw_year * size_kw
        if self.eur_per_mwh:
            energy_mwh = scaled(
                stage.gross_mwh,
                stage.relative_yield,
                stage.sites.to_cells(stage.flow.per_gross_mwh),
            )
            running = running + self.eur_per_mwh * energy_mwh
        present = scaled(self.cost_factor, self._foundation_factor(stage))
        equipment = scaled(equipment, trend, present)
        installation = scaled(
            self.installation_eur(stage), stage.trend(self.installation_trend), present
        )
        invests = _any(equipment) or _any(installation)
        if not (invests or _any(running) or self.life_years):
            return ()
        if invests and self.life_years is None:
            raise InputError(f"parts.{self.name} has an investment but no life_years. Add it.")
        maintenance = self.maintenance_share * stage.trend("maintenance")
        return (
            Item(
                name=self.name,
                component=self.heading,
                category=self.category,
                per_turbine=self.at == "turbine",
                life_years=self.life_years or 1,
                equipment_eur=equipment,
                installation_eur=installation,
                decommissioning_eur=scaled(self.decommissioning_of_installation, installation)
                + scaled(self.decommissioning_of_equipment, equipment)
                + scaled(self.decommissioning_eur_per_kw, size_kw, trend, present),
                maintenance_eur_per_year=scaled(maintenance, equipment),
                running_eur_per_year=scaled(running, trend, present),
                phase=self.phase or _PHASES[self.category],
                iso_code=self.iso_code,
            ),
        )

    # What they build on.

    def depth_m(self, stage: Stage) -> Floats:
        sites = stage.sites
        return sites.cells.depth_m if self.at == "turbine" else sites.clusters.platform_depth_m

    def line_km(self, stage: Stage) -> Values:
        """Its own `length_km`, or else each cluster's export distance."""
        return stage.sites.clusters.export_km if self.length_km is None else self.length_km

    def placed(self, stage: Stage, per_cluster: Values) -> Values:
        """A cluster's value, repeated for its cells if the part stands at the turbine."""
        return stage.sites.to_cells(per_cluster) if self.at == "turbine" else per_cluster

    def after_losses(self, stage: Stage) -> Flow:
        """What leaves it. NaN marks clusters where the chain can't be built or delivers nothing."""
        flow = stage.flow
        kept: Values = prod(1 - loss for loss in self.loss) * (1 - self.power_loss(stage))
        energy_kept: Values = self._energy_kept(stage)
        if self.loss_per_km:
            line_kept = 1 - self.loss_per_km * self.line_km(stage)
            if flow.product == "hydrogen":  # leaks lower the output, not the size of what follows
                energy_kept = energy_kept * np.where(line_kept > 0, line_kept, np.nan)
            else:
                kept = kept * line_kept
        if self.max_depth_m is not None:
            energy_kept = np.where(self.depth_m(stage) <= self.max_depth_m, energy_kept, np.nan)
        if self.max_length_km is not None:
            energy_kept = np.where(self.line_km(stage) <= self.max_length_km, energy_kept, np.nan)
        if np.ndim(kept) or kept <= 0:
            kept = np.where(kept > 0, kept, np.nan)
        return replace(
            flow,
            rated_mw=flow.rated_mw * kept,
            per_gross_mwh=flow.per_gross_mwh * kept * energy_kept,
        )

    def _energy_kept(self, stage: Stage) -> float:
        """Regional wakes are in the flow from the start, so they leave no flat wake loss here."""
        kept = prod(1 - loss for loss in self.energy_loss)
        if stage.sites.cells.wake_loss is None:
            return kept
        return kept / (1 - self.flat_wake_loss) * (1 - self.energy_loss_with_regional_wakes)

    def _foundation_factor(self, stage: Stage) -> Values:
        if not self.differs_afloat:
            return 1.0
        assert stage.sites.floating is not None
        cells, platforms = stage.sites.floating
        floats = cells if self.at == "turbine" else platforms
        if self.foundation == "fixed":
            return ~floats
        if self.foundation == "floating":
            return scaled(floats, self.floating_factor)
        return np.where(floats, self.floating_factor, 1)


_PHASES: dict[Category, Phase] = {
    "wind": "farm",
    "collection": "farm",
    "platform": "plant",
    "electrolysis": "plant",
    "storage": "plant",
    "export": "link",
}


def _any(values: Values) -> bool:
    return bool(values.any() if isinstance(values, np.ndarray) else values)
