"""What a supply chain costs and yields, before any finance."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import (
    HHV_KWH_PER_KG,
    LHV_KWH_PER_KG,
    MJ_PER_KWH,
    Floats,
    Mask,
    Values,
)

Product = Literal["hydrogen", "electricity"]
Category = Literal["wind", "collection", "platform", "electrolysis", "export", "storage"]
Phase = Literal["farm", "plant", "link", "island"]

MWH_PER_UNIT: dict[str, float] = {"hydrogen": HHV_KWH_PER_KG / 1000, "electricity": 1.0}
COST_DECIMALS = {"hydrogen": 2, "electricity": 1}
"""How many a levelized cost is shown with."""
_PER: dict[Product, str] = {"hydrogen": "kg", "electricity": "MWh"}
_SYMBOLS = {"EUR": "€", "GBP": "£"}


@dataclass(frozen=True)
class Currency:
    """The money of levelized costs. Bills and assumptions are always in euros."""

    code: str = "EUR"
    per_eur: float = 1

    @classmethod
    def of(cls, text: str) -> "Currency":
        """From a code and what one euro buys of it, as in "GBP=0.85"."""
        found = re.fullmatch(r"\s*([A-Z]{3})\s*(?:=\s*(\d*\.?\d+)\s*)?", text.upper())
        if found and found[1] == "EUR" and float(found[2] or 1) == 1:
            return cls()
        if not found or found[1] == "EUR" or not float(found[2] or 0):
            raise InputError(
                f"currency = {text!r}: give a code of three letters and what one euro buys of it, "
                'as in "GBP=0.85".'
            )
        return cls(found[1], float(found[2]))

    @property
    def stamps(self) -> dict[str, str | float]:
        """What a table or map says of its money besides its price year. Euros need no word."""
        return (
            {} if self.code == "EUR" else {"currency": self.code, "currency_per_eur": self.per_eur}
        )

    @property
    def symbol(self) -> str:
        return _SYMBOLS.get(self.code, self.code)

    def unit(self, product: Product) -> str:
        return f"{self.code}/{_PER[product]}"


def product_of(unit: str) -> Product:
    """What a levelized cost in this unit, such as GBP/kg, is the cost of."""
    return {per: product for product, per in _PER.items()}[unit.partition("/")[2]]


@dataclass(frozen=True)
class Item:
    """One line of a bill. Amounts are for each turbine if `per_turbine`, else for each cluster."""

    name: str
    """The part of the assumption set that it comes from."""
    component: str
    """Its heading in a breakdown."""
    category: Category
    per_turbine: bool
    life_years: float
    equipment_eur: Values = 0.0
    installation_eur: Values = 0.0
    decommissioning_eur: Values = 0.0
    maintenance_eur_per_year: Values = 0.0
    """Paid while the equipment stands."""
    running_eur_per_year: Values = 0.0
    """Paid while the chain delivers."""
    phase: Phase = "farm"
    iso_code: str = ""

    @property
    def investment_eur(self) -> Values:
        return self.equipment_eur + self.installation_eur

    @property
    def amounts(self) -> tuple[Values, Values, Values, Values]:
        """Investment, decommissioning, maintenance and running cost, as finance weighs them."""
        yearly = self.maintenance_eur_per_year, self.running_eur_per_year
        return self.investment_eur, self.decommissioning_eur, *yearly

    def with_amounts(self, change: Callable[[Values], Values]) -> "Item":
        return replace(
            self,
            equipment_eur=change(self.equipment_eur),
            installation_eur=change(self.installation_eur),
            decommissioning_eur=change(self.decommissioning_eur),
            maintenance_eur_per_year=change(self.maintenance_eur_per_year),
            running_eur_per_year=change(self.running_eur_per_year),
        )


@dataclass(frozen=True)
class Ageing:
    """Output falls by `per_year` of the new value, and recovers at each replacement."""

    per_year: float = 0.0
    life_years: float = 1.0


@dataclass(frozen=True)
class Flow:
    """What passes a point of the chain, for each cluster."""

    rated_mw: Values
    """The electrical power at full wind; after the electrolyser, the hydrogen at its HHV."""
    per_gross_mwh: Values = 1.0
    """MWh, or after the electrolyser kg, for each MWh of gross wind energy."""
    product: Product = "electricity"
    electrolyser_mw: Values = 0.0
    size_ratio: Values = 1.0
    ageing: Ageing = Ageing()

    @property
    def rated_kg_h(self) -> Values:
        return self.rated_mw / MWH_PER_UNIT["hydrogen"]


@dataclass(frozen=True)
class Bill:
    items: tuple[Item, ...]
    gross_mwh: Floats
    """The wind energy of each cell in a year."""
    delivered: Flow
    relative_yield: Values = 1.0
    """What regional wakes leave of each cell's energy, over what they leave of its cluster's."""
    floating: Mask | None = None
    """Which turbines float. None if the chain's prices make no difference."""

    @property
    def on_island(self) -> bool:
        return any(item.phase == "island" for item in self.items)


def total_energy_gj(hydrogen_kg: Values, electricity_mwh: Values) -> Values:
    """Hydrogen counts at its LHV, as in Bakker (2024), equation 4.2."""
    return (hydrogen_kg * LHV_KWH_PER_KG / 1000 + electricity_mwh) * MJ_PER_KWH
