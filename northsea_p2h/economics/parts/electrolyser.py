"""The electrolyser, where the chain turns from electricity to hydrogen."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, model_validator

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.settings import Efficiency, Loss, Positive, Share
from northsea_p2h.common.units import HHV_KWH_PER_KG, HOURS_PER_YEAR, LHV_KWH_PER_KG, Floats, Values
from northsea_p2h.economics.bill import MWH_PER_UNIT, Ageing, Flow, Item
from northsea_p2h.economics.dispatch import Plant
from northsea_p2h.economics.finance import mean_output_share
from northsea_p2h.economics.parts.base import Part, Stage
from northsea_p2h.wind.weibull import capped_share

_STEP = 0.01
"""Of rated power: the step of the table behind `capped_share`."""


class Electrolyser(Part):
    """Shares the power that arrives with every part that uses some, such as compressors.

    Its rates are for each kW of its own electrical input.
    """

    needs = "electricity"
    makes = "hydrogen"

    sized_on: Literal["flow", "wind"] = "flow"
    size_ratio: Annotated[float, Field(gt=0, le=1)] = 1
    efficiency: Efficiency | None = None
    heating_value: Literal["higher", "lower"] = "higher"
    use_kwh_per_kg: Annotated[float, Field(ge=HHV_KWH_PER_KG)] | None = None
    efficiency_trend: str | None = None
    ageing_per_year: Annotated[float, Field(ge=0, le=0.1)] = 0
    stack_share: Share = 0
    stack_life_h: Positive | None = None
    stack_hours_per_year: Annotated[float, Field(gt=0, le=HOURS_PER_YEAR)] = HOURS_PER_YEAR
    efficiency_loss_per_1000_h: Annotated[float, Field(ge=0, le=0.01)] = 0
    """Of the higher heating value. The maps use the efficiency at half the stack's life."""
    stack_renewal: Literal["together", "in_rotation"] = "together"
    """Stacks that are renewed in rotation are, on average, always half worn."""
    minimum_load: Loss = 0
    auxiliary_share: Loss = 0
    """Power for pumps and cooling at any load, as a share of the rating."""
    part_load: tuple[tuple[Efficiency, Positive], ...] = ()
    """Pairs of a load and the efficiency there over the stated one. Level beyond the ends."""

    @model_validator(mode="after")
    def _complete(self) -> "Electrolyser":
        if (self.efficiency is None) == (self.use_kwh_per_kg is None):
            raise ValueError(
                "give either `efficiency` or `use_kwh_per_kg`, whichever the set uses."
            )
        if bool(self.stack_share) != bool(self.stack_life_h):
            raise ValueError("stack_share and stack_life_h go together. Give both.")
        if self.ageing_per_year * self.stack_life_years >= 1:
            raise ValueError("ageing_per_year leaves no output before the stack is replaced.")
        if self.efficiency_loss_per_1000_h and (self.ageing_per_year or not self.stack_life_h):
            raise ValueError(
                "efficiency_loss_per_1000_h needs stack_life_h, and takes the place of "
                "ageing_per_year. Set that to 0."
            )
        loads, efficiencies = self._curve()
        unordered = np.any(np.diff([load for load, _ in self.part_load]) <= 0)
        if unordered or np.any(np.diff(loads * efficiencies) < 0):
            raise ValueError(
                "part_load needs rising loads with rising output. Write it like "
                "[[0.1, 0.9], [0.4, 1.06], [1, 1]]."
            )
        return self

    @property
    def stack_life_years(self) -> float:
        if self.stack_life_h is None:
            return self.life_years or 1
        return self.stack_life_h / self.stack_hours_per_year

    def kwh_per_kg(self, stage: Stage) -> Values:
        heat = HHV_KWH_PER_KG if self.heating_value == "higher" else LHV_KWH_PER_KG
        base = heat / self.efficiency if self.efficiency else self.use_kwh_per_kg
        assert base is not None
        use = base / stage.trend(self.efficiency_trend)
        if (least := use / max((share for _, share in self.part_load), default=1)) < HHV_KWH_PER_KG:
            raise InputError(
                f"parts.{self.name} would need {least:.1f} kWh/kg in {stage.conditions.year}, less "
                "than hydrogen holds. Lower its efficiency, which is that of the trend's base year."
            )
        if self._lifetime_loss >= HHV_KWH_PER_KG / use:
            raise InputError(
                f"parts.{self.name}.efficiency_loss_per_1000_h leaves no output before the stack "
                "is replaced. It is a fraction: for 0.1 points, write 0.001."
            )
        return use / (1 - self._lifetime_loss / 2 * use / HHV_KWH_PER_KG)

    def size_ratio_at(self, stage: Stage) -> Values:
        found = stage.sites.plant.size_ratio
        return self.size_ratio if found is None else found

    def plant(self, stage: Stage) -> Plant:
        """Each cluster's output at any power. The maps and the hourly dispatch both use it."""
        own_kwh_per_kg = self.kwh_per_kg(stage)
        others = sum(part.kwh_per_kg(stage) for part in stage.chain) - own_kwh_per_kg
        loads, efficiencies = (values[:, None] for values in self._curve())
        kg_h_per_mw = loads * efficiencies * 1000 / own_kwh_per_kg
        drawn_per_mw = loads + kg_h_per_mw * others / 1000
        full_mw = stage.flow.rated_mw / (drawn_per_mw[-1] + self.auxiliary_share)
        rating_mw = self.size_ratio_at(stage) * (
            stage.sites.wind_mw if self.sized_on == "wind" else full_mw
        )
        return Plant(
            electrolyser_mw=loads * rating_mw,
            drawn_mw=drawn_per_mw * rating_mw,
            hydrogen_kg_h=kg_h_per_mw * rating_mw,
            auxiliary_mw=self.auxiliary_share * rating_mw,
        )

    def convert(self, stage: Stage) -> Flow:
        flow, sites, plant = stage.flow, stage.sites, self.plant(stage)
        caps = (plant.auxiliary_mw + plant.drawn_mw) / flow.rated_mw
        kg_per_mwh = np.diff(plant.hydrogen_kg_h, axis=0) / np.diff(plant.drawn_mw, axis=0)
        factor = net_factor(stage)

        def below(cap: Floats) -> Floats:
            return capped_share(sites.turbine, factor, sites.clusters.weibull_k, cap)

        # Each stretch of the plant's curve converts the energy between its two ends.
        mean_kg_per_mwh = (kg_per_mwh * np.diff(below(caps), axis=0)).sum(0)
        at_start_kg_h = np.where(caps[0] <= 1, plant.hydrogen_kg_h[0], 0)
        if self.minimum_load:  # the slope of the energy below a power gives the time above it
            start = np.clip(caps[0], _STEP / 2, 1 - _STEP / 2)
            slope = (below(start + _STEP / 2) - below(start - _STEP / 2)) / _STEP
            mean_kg_per_mwh = mean_kg_per_mwh + at_start_kg_h * slope / flow.rated_mw
        reached_mw = np.diff(np.minimum(caps, 1), axis=0) * flow.rated_mw
        rated_kg_h = at_start_kg_h + (kg_per_mwh * reached_mw).sum(0)
        simulated = 1 if sites.plant.simulated_yield is None else sites.plant.simulated_yield
        return Flow(
            rated_mw=rated_kg_h * MWH_PER_UNIT["hydrogen"],
            per_gross_mwh=flow.per_gross_mwh * mean_kg_per_mwh * simulated,
            product="hydrogen",
            electrolyser_mw=plant.electrolyser_mw[-1],
            size_ratio=self.size_ratio_at(stage),
            ageing=Ageing(self.ageing_per_year, self.stack_life_years),
        )

    def wear(self, stage: Stage, hours: int) -> Floats:
        """Each hour's output over that at `kwh_per_kg`. It recovers when stacks are renewed."""
        ageing = Ageing(self.ageing_per_year, self.stack_life_years)
        if self.stack_renewal == "in_rotation":
            return np.full(hours, mean_output_share(ageing))
        years = np.arange(hours) / HOURS_PER_YEAR
        if self.ageing_per_year:  # in whole years, as finance counts them
            return 1 - self.ageing_per_year * (years // 1 % max(1, round(ageing.life_years)))
        newer = 0.5 - years / ageing.life_years % 1
        return 1 + newer * self._lifetime_loss * self.kwh_per_kg(stage) / HHV_KWH_PER_KG

    def size_kw(self, stage: Stage) -> Values:
        return stage.flow.electrolyser_mw * 1000

    def items(self, stage: Stage) -> tuple[Item, ...]:
        items = super().items(stage)
        if not (self.stack_share and items):
            return items
        whole = items[0]
        stack_eur = whole.equipment_eur * self.stack_share
        stack = Item(
            name=f"{self.name}_stack",
            component=whole.component,
            category=whole.category,
            per_turbine=False,
            life_years=self.stack_life_years,
            equipment_eur=stack_eur,
            phase=whole.phase,
            iso_code=whole.iso_code,
        )
        return replace(whole, equipment_eur=whole.equipment_eur - stack_eur), stack

    @property
    def _lifetime_loss(self) -> float:
        return self.efficiency_loss_per_1000_h * (self.stack_life_h or 0) / 1000

    def _curve(self) -> tuple[Floats, Floats]:
        """Loads from the least to the full one, and the efficiency at each over the stated one."""
        if not self.part_load:
            return np.array([self.minimum_load, 1]), np.ones(2)
        given, efficiencies = np.array(self.part_load).T
        loads = np.unique(np.round([*given, *np.linspace(0, 1, 11)], 6))
        loads = np.array([self.minimum_load, *loads[loads > self.minimum_load]])
        return loads, np.interp(loads, given, efficiencies)


class SizingPart(Part):
    """It costs nothing. In a chain, it makes `pricing` choose each cluster's size ratio."""

    ratio: Annotated[float, Field(gt=0, le=1)] | None = None
    """One ratio everywhere, in place of the cheapest."""
    lowest_ratio: Annotated[float, Field(ge=0.05, lt=1)]

    @model_validator(mode="after")
    def _in_use(self) -> "SizingPart":
        if self.ratio is not None and not self.enabled:
            raise ValueError("it has a ratio, but is switched off. Set enabled = true as well.")
        return self


def net_factor(stage: Stage) -> Floats:
    """The mean over the peak of the power that enters a part."""
    return stage.yearly_output / HOURS_PER_YEAR / stage.flow.rated_mw
