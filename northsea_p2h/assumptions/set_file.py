"""The top level of a set's file, and how one set's tables are laid over another's."""

import re
from typing import Any, Literal

from pydantic import Field, model_validator

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.settings import Positive, Settings
from northsea_p2h.common.trees import Tree, flattened, merge
from northsea_p2h.scenario import FORMAT_VERSION

MONEY = re.compile(r"(^|_)eur(_|$)")


class Imports(Settings):
    """The range of landed costs that hydrogen from the sea competes with."""

    source: str = ""
    low_eur_per_kg: Positive
    high_eur_per_kg: Positive

    @model_validator(mode="after")
    def _ordered(self) -> "Imports":
        if self.low_eur_per_kg > self.high_eur_per_kg:
            raise ValueError("low_eur_per_kg is above high_eur_per_kg. Lower it.")
        return self


class SetFile(Settings):
    """The top level of a set. YearAssumptions validates the tables, once for each year."""

    format_version: Literal[1] = FORMAT_VERSION
    name: str
    title: str = ""
    source: str = ""
    note: str = ""
    price_year: int
    years: tuple[int, ...] = Field(min_length=1)
    price_index: dict[int, Positive] = {}
    uncertainty: Tree = {}
    sensitivity: tuple[str, ...] = ()
    """The keys of its tornado chart."""
    cases: dict[str, Tree] = {}
    """Named overrides, for `sensitivity --cases`."""
    reference_electricity: str | None = None
    currency: str = "EUR"
    imports: Imports
    finance: Tree
    wind: Tree
    layout: Tree
    gas: Tree = {}
    wakes: Tree = {}
    landing_limits: Tree = {}
    trends: Tree = {}
    parts: dict[str, Tree]
    groups: Tree = {}
    configurations: Tree


def lay_over(base: Tree, changes: Tree) -> Tree:
    tree = merge(base, changes)
    if isinstance(index := changes.get("price_index"), dict):  # no line runs between its years
        tree["price_index"] = {**base.get("price_index", {}), **index}
    if "price_year" in base and tree["price_year"] != base["price_year"]:
        # The values that stay keep their own price year, so that they are converted.
        tree["parts"] = {
            name: {"price_year": base["price_year"], **part}
            if name in base["parts"] and isinstance(part, dict) and "like" not in part
            else part
            for name, part in tree["parts"].items()
        }
        kept = flattened({"parts": {n: changes.get("parts", {}).get(n, {}) for n in base["parts"]}})
        if mixed := [key for key in kept if any(map(MONEY.search, key.split(".")))]:
            raise InputError(
                f"{tree['name']}: it is unclear whether {mixed[0]} is in {base['price_year']} or "
                f"{tree['price_year']} prices. Change the price year in a second file that is "
                "based_on this one."
            )
    finance = changes.get("finance")
    if isinstance(finance, dict) and "capital" in finance and "wacc" not in finance:
        tree["finance"] = {k: v for k, v in tree["finance"].items() if k != "wacc"}
    return tree


def reprice(value: Any, factor: float, money: bool = False) -> Any:
    """With every amount under a key that has `eur` in its name multiplied."""
    if isinstance(value, dict):
        return {k: reprice(v, factor, money or bool(MONEY.search(k))) for k, v in value.items()}
    if isinstance(value, list):
        return [reprice(entry, factor, money) for entry in value]
    return value * factor if money and type(value) in (int, float) else value
