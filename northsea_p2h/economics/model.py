"""An assumption set in one year: validated, at one price level, with its chains spelt out."""

import math
from functools import cached_property
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.settings import Efficiency, NonNegative, Positive, Settings
from northsea_p2h.common.units import HOURS_PER_YEAR, Values
from northsea_p2h.economics.bill import Product
from northsea_p2h.economics.finance import Finance
from northsea_p2h.economics.gas import Gas
from northsea_p2h.economics.parts.base import Part
from northsea_p2h.economics.trends import Trends
from northsea_p2h.scenario.wakes import LandingAssumptions, WakeAssumptions
from northsea_p2h.wind.shear import Shear


class WindAssumptions(Settings):
    source: str = ""
    turbine: str
    hub_height_m: Positive | None = None
    weibull_k: Annotated[float, Field(ge=1, le=5)]
    """The shape where a wind layer gives none, and at a hypothetical site."""
    yield_factor: Annotated[float, Field(gt=0, le=2)] = 1
    shear: Shear = Shear()


class Layout(Settings):
    source: str = ""
    power_density_mw_km2: Positive
    farm_mw: Positive
    cluster_mw: Positive
    max_platform_distance_km: Positive
    max_fixed_depth_m: NonNegative
    array_voltage_kv: Positive
    array_current_ka: Positive
    power_factor: Efficiency

    @model_validator(mode="after")
    def _nested(self) -> "Layout":
        if self.farm_mw > self.cluster_mw:
            raise ValueError("farm_mw is above cluster_mw. Lower it.")
        return self

    def spacing_km(self, rating_mw: float) -> float:
        return math.sqrt(rating_mw / self.power_density_mw_km2)

    def turbines_per_string(self, rating_mw: float) -> int:
        """What a three-phase cable carries, less one turbine in reserve."""
        cable_mw = math.sqrt(3) * self.array_current_ka * self.array_voltage_kv * self.power_factor
        return max(1, math.floor(cable_mw / rating_mw) - 1)


class Configuration(Settings):
    title: str = ""
    chain: tuple[str, ...] = Field(min_length=1)
    """Parts and groups of parts, in the order that the energy passes them."""
    default: bool = True
    coproduction_with: str = "hvdc"
    """The chain that takes the wind which makes no hydrogen."""


class YearAssumptions(Settings):
    year: int
    finance: Finance
    wind: WindAssumptions
    layout: Layout
    gas: Gas = Gas()
    wakes: WakeAssumptions | None = None
    """None in results from before the regional model."""
    landing_limits: LandingAssumptions = LandingAssumptions()
    trends: Trends = Trends()
    parts: dict[str, Part]
    groups: dict[str, tuple[str, ...]] = {}
    configurations: dict[str, Configuration] = Field(min_length=1)

    @model_validator(mode="after")
    def _linked(self) -> "YearAssumptions":
        for part in self.parts.values():
            for key in part.model_fields_set:
                name = getattr(part, key) if key.endswith("trend") else None
                if name and name not in self.trends.shares:
                    hint = suggest(name, self.trends.shares)
                    raise ValueError(f"parts.{part.name}.{key}: no trend '{name}'. {hint}")
        for name in self.configurations:
            if not name.isidentifier():
                raise ValueError(
                    f"configurations.{name}: use letters, digits and _, a letter first."
                )
            self.product(name)
        # Both name columns and files, where case may make no difference.
        for names in (self.configurations, {part.heading for part in self.parts.values()}):
            for a, b in pairwise(sorted(names, key=str.lower)):
                if a.lower() == b.lower():
                    raise ValueError(f"'{a}' and '{b}' differ only in case. Write them alike.")
        return self

    def chain(self, configuration: str) -> tuple[Part, ...]:
        """Its parts in order, with enabled options added or put in place of what they replace."""
        listed = [
            name
            for entry in self.configurations[configuration].chain
            for name in self.groups.get(entry, (entry,))
        ]
        for name in listed:
            if name not in self.parts:
                hint = suggest(name, [*self.parts, *self.groups])
                raise InputError(f"configurations.{configuration}: no part '{name}'. {hint}")
        chain = [self.parts[name] for name in listed if self.parts[name].enabled]
        for option in self.parts.values():
            if option.enabled and option.name not in listed:
                gone = [i for i, part in enumerate(chain) if part.heading in option.replaces]
                if gone or option.in_every_chain:
                    chain = [part for i, part in enumerate(chain) if i not in gone]
                    chain.insert(gone[0] if gone else 0, option)
        return tuple(chain)

    def product(self, configuration: str) -> Product:
        product: Product = "electricity"
        for part in self.chain(configuration):
            needs = part.needs or ("electricity" if part.eur_per_mwh else product)
            if needs != product or (part.sized_on == "electrolyser" and product != "hydrogen"):
                raise InputError(
                    f"configurations.{configuration}: '{part.name}' stands on the wrong side of "
                    "the electrolyser. Reorder the chain."
                )
            if part.model == "electrolyser":
                product = "hydrogen"
        return product

    @property
    def regional_wakes(self) -> WakeAssumptions | None:
        """None where the wake loss is flat."""
        return self.wakes if self.wakes and self.wakes.model == "regional" else None

    @property
    def siting(self) -> tuple[object, ...]:
        """All that the grid, the wind on it and the layouts depend on."""
        wind = self.wind.model_dump(exclude={"source", "yield_factor", "shear"})
        layout = self.layout.model_dump(exclude={"source", "max_fixed_depth_m"})
        return *wind.values(), self.wind.shear, *layout.values()

    def trend(self, name: str | None) -> float:
        return self._trends.get(name or "", 1.0)

    def gross_factor(self, capacity_factor: Values) -> Values:
        """This year's gross capacity factor."""
        return np.minimum(1, capacity_factor * (self.wind.yield_factor * self.trend("yield")))

    def gross_mwh(self, capacity_factor: Values, capacity_mw: Values) -> Values:
        return self.gross_factor(capacity_factor) * (capacity_mw * HOURS_PER_YEAR)

    @cached_property
    def _trends(self) -> dict[str, float]:
        return {name: self.trends.share(name, self.year) for name in self.trends.shares}


def partner(model: YearAssumptions, configuration: str) -> str:
    """The electricity chain beside a hydrogen one."""
    if model.product(configuration) != "hydrogen":
        raise InputError(
            f"'{configuration}' makes no hydrogen. Name a hydrogen configuration; a share of 0 "
            "gives its electricity chain alone."
        )
    name = model.configurations[configuration].coproduction_with
    if name not in model.configurations or model.product(name) != "electricity":
        raise InputError(
            f"configurations.{configuration}.coproduction_with = '{name}' is no electricity chain "
            "of this set. Choose a set that has one, or a hydrogen share of 1."
        )
    return name
