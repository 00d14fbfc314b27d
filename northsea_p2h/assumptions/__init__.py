"""Assumption sets: TOML files, merged, overridden, and resolved for a year."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import Field, model_validator

from northsea_p2h.assumptions.unused import joins_a_chain, require_used
from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.settings import Positive, Settings
from northsea_p2h.common.text import read_toml
from northsea_p2h.common.trees import Tree, dotted, flattened, is_by_year, merge, nested
from northsea_p2h.economics.model import YearAssumptions
from northsea_p2h.economics.parts.base import MODELS, Part
from northsea_p2h.scenario import FORMAT_VERSION, check_format

DEFAULT_SET = "fernandes-2020"

_FOLDER = Path(__file__).parent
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
    """The top level of a set. Model validates the tables, once for each year."""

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


class Assumptions:
    """A whole set. `tree` holds all of it, and is what a result stores."""

    def __init__(self, tree: Tree, origin: str | None = None) -> None:
        self.tree = tree
        self.origin = origin or str(tree.get("name"))
        self.document = SetFile.parse(tree, self.origin)
        self.name, self.price_year = self.document.name, self.document.price_year
        self.years = tuple(sorted(set(self.document.years)))
        self._models: dict[int, YearAssumptions] = {}

    def model(self, year: int | None = None) -> YearAssumptions:
        """The set in one of its years; by default the first."""
        year = self.chosen_years(None if year is None else [year])[0]
        if year not in self._models:
            tables = {
                key: self.tree[key] for key in YearAssumptions.model_fields if key in self.tree
            }
            parts = {name: self._part(name, year) for name in tables.pop("parts")}
            trends = tables.pop("trends", {})
            data = {**self._in_year(tables, year, ""), "trends": trends, "parts": parts}
            self._models[year] = YearAssumptions.parse({**data, "year": year}, self.origin)
        return self._models[year]

    def chosen_years(self, wanted: Sequence[int] | None) -> tuple[int, ...]:
        for year in wanted or ():
            if year not in self.years:
                raise InputError(
                    f"{self.name} has no costs for the year {year}. Choose from: "
                    f"{listing(self.years)}, with --year or the scenario's `years`; or choose "
                    "another set with --assumptions."
                )
        return tuple(sorted({int(year) for year in wanted or self.years}))

    def chosen_configurations(self, wanted: Sequence[str] | None) -> tuple[str, ...]:
        known = self.model().configurations
        for name in wanted or ():
            if name not in known:
                near = suggest(name, known)
                raise InputError(
                    f"{self.name} has no configuration '{name}'. "
                    f"{near + ' ' if near.startswith('Did') else ''}It covers: {listing(known)}."
                )
        return tuple(n for n, c in known.items() if (n in wanted if wanted else c.default))

    @property
    def label(self) -> str:
        """The set and its money, as every output names them."""
        if self.model().finance.prices == "nominal":
            return f"{self.name}, nominal EUR from {self.price_year} prices"
        return f"{self.name}, real {self.price_year} EUR"

    def overridden(self, overrides: Mapping[str, Any], origin: str = "--set") -> "Assumptions":
        """A copy with the values of these dotted keys changed."""
        if not overrides:
            return self
        require_used(self.tree, nested(overrides), origin)
        # Each key that ends in a year moves that one point, and leaves those between.
        flat = dotted(overrides)
        points = {key: flat.pop(key) for key in list(flat) if is_by_year({key.split(".")[-1]: 0})}
        tree = _laid_over(self.tree, nested(flat))
        for key, value in points.items():
            tree = _laid_over(tree, nested({key: value}))
        return Assumptions(tree, f"{self.origin} with {origin}")

    def value(self, key: str, year: int | None = None) -> Any:
        """What a dotted key holds in a year, in the money that the file gives it in."""
        model, steps = self.model(year), key.split(".")
        found: Any = model
        if steps[0] == "parts" and len(steps) > 2 and steps[1] in model.parts:
            found, steps = self._part(steps[1], model.year, convert=False), steps[2:]
        for step in steps:
            known = {str(k): v for k, v in dict(found).items()} if _is_table(found) else {}
            if step not in known:
                raise InputError(f"{self.name} has no key '{key}'. {suggest(step, known)}")
            found = known[step]
        if key == "finance.wacc" and found is None:
            real = model.finance.wacc_basis == "real"
            return model.finance.real_wacc if real else model.finance.nominal_wacc
        return found

    def number(self, key: str, year: int | None = None) -> float:
        """The value of a key that can be varied. Several losses count as the one they add up to."""
        value = self.value(key, year)
        if key.endswith("loss") and isinstance(value, tuple):
            return 1 - math.prod(1 - loss for loss in value)
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise InputError(f"{key} holds no number in {self.name}. Choose a key that does.")
        return float(value)

    def in_year(self, tree: Tree, year: int) -> Tree:
        """Any tables, with their numbers for one year."""
        return dict(self._in_year(tree, year, ""))

    def values(self) -> dict[str, Any]:
        """Every value by its dotted key."""
        return flattened(self.tree)

    def _part(self, name: str, year: int, convert: bool = True) -> Part:
        table = self._in_year(self._inherited(name, ()), year, f"parts.{name}.")
        price_year = table.pop("price_year", self.price_year)
        if not isinstance(price_year, int):
            raise InputError(
                f"{self.origin}: parts.{name}.price_year = {price_year!r} is no year. Write a "
                "whole number, without quotes."
            )
        if convert and price_year != self.price_year:
            index = self.document.price_index
            if price_year not in index or self.price_year not in index:
                if not table.get("enabled", True) or not self._is_listed(name, table):
                    return self._part(name, year, convert=False)
                raise InputError(
                    f"{self.origin}: parts.{name} is in {price_year} prices and the set in "
                    f"{self.price_year} prices. Give both years under [price_index]."
                )
            table = _repriced(table, index[self.price_year] / index[price_year])
        kind = table.get("model", "linear")
        if not isinstance(kind, str) or kind not in MODELS:
            raise InputError(
                f"{self.origin}: parts.{name}.model: no model '{kind}'. "
                + suggest(str(kind), MODELS)
            )
        return MODELS[kind].parse({**table, "name": name}, self.origin, f"parts.{name}")

    def _is_listed(self, name: str, table: Tree) -> bool:
        return joins_a_chain(name, {**self.tree, "parts": {name: table}})

    def _inherited(self, name: str, heirs: tuple[str, ...]) -> Tree:
        table = dict(self.tree["parts"][name])
        parent = table.pop("like", None)
        if parent is None:
            return table
        if not isinstance(parent, str) or parent not in self.tree["parts"] or parent in heirs:
            raise InputError(
                f"{self.origin}: parts.{name}.like = '{parent}' names no other part, or goes round "
                f"in a circle. {suggest(str(parent), set(self.tree['parts']) - {name, *heirs})}"
            )
        inherited = self._inherited(parent, (*heirs, name))
        own, theirs = (t.get("price_year", self.price_year) for t in (table, inherited))
        if "price_year" in table and own != theirs:
            raise InputError(
                f"{self.origin}: parts.{name} would mix its {own} prices with the {theirs} prices "
                f"of parts.{parent}. Write it out without `like`."
            )
        return merge(inherited, table)

    def _in_year(self, value: Any, year: int, key: str) -> Any:
        """With each table of years replaced by its value in `year`, linear between its points."""
        if not isinstance(value, dict):
            return value
        if not is_by_year(value):
            return {k: self._in_year(v, year, f"{key}{k}.") for k, v in value.items()}
        points = sorted((int(k), v) for k, v in value.items())
        numeric = all(isinstance(v, int | float) and not isinstance(v, bool) for _, v in points)
        if not numeric or not points[0][0] <= year <= points[-1][0]:
            raise InputError(
                f"{self.origin}: {key[:-1]} has no number for {year}. Give one number for all "
                f"years, or numbers for years that span {self.years[0]} to {self.years[-1]}."
            )
        return float(np.interp(year, [y for y, _ in points], [v for _, v in points]))


def set_files() -> dict[str, Path]:
    """The sets that ship in the package."""
    return {path.stem: path for path in sorted((_FOLDER / "sets").glob("*.toml"))}


def load_assumptions(
    name_or_file: str | Path = DEFAULT_SET,
    overrides: Mapping[str, Any] | None = None,
    origin: str = "--set",
) -> Assumptions:
    """A set by name or from a file, with overrides, checked for each of its years."""
    tree = _laid_over(_extensions(), _read(str(name_or_file), Path(), ()))
    assumptions = Assumptions(tree, str(name_or_file)).overridden(overrides or {}, origin)
    if len({assumptions.model(year).siting for year in assumptions.years}) > 1:
        raise InputError(
            f"{assumptions.origin}: the turbine, its wind and the layout make one grid for all "
            "years. Give one value for each key of [wind] and [layout] but yield_factor and "
            "max_fixed_depth_m, and make a run for each variant."
        )
    return assumptions


def _read(name_or_file: str, folder: Path, heirs: tuple[Path, ...]) -> Tree:
    path = set_files().get(name_or_file, folder / name_or_file).resolve()
    if not path.suffix and not path.is_file():
        raise InputError(
            f"There is no assumption set '{name_or_file}'. {suggest(name_or_file, set_files())}"
        )
    if path in heirs:
        raise InputError(f"{path}: based_on goes round in a circle. Base it on another set.")
    tree = {"name": path.stem, **read_toml(path)}
    check_format(tree, path)
    if (turbine := flattened(tree).get("wind.turbine")) and Path(str(turbine)).suffix:
        tree["wind"]["turbine"] = str(path.parent / turbine)
    for key, like in flattened(tree).items():
        if re.fullmatch(r"parts\.[^.]+\.like", key) and "/" in str(like):
            name = key.split(".")[1]
            tree["parts"][name] = _borrowed(tree["parts"][name], path, heirs)
    if "based_on" not in tree:
        return tree
    base = _read(str(tree.pop("based_on")), path.parent, (*heirs, path))
    require_used(merge(_extensions(), base), tree, path)
    return _laid_over(base, {"title": f"Based on {base['name']}", **tree})


def _borrowed(part: Tree, path: Path, heirs: tuple[Path, ...]) -> Tree:
    """A part that is `like = "<set>/<part>"`, in that set's prices and without its trends."""
    other, _, name = part.pop("like").rpartition("/")
    lender = Assumptions(_laid_over(_extensions(), _read(other, path.parent, (*heirs, path))))
    if name not in lender.tree["parts"]:
        raise InputError(
            f"{path}: {other} has no part '{name}'. {suggest(name, lender.tree['parts'])}"
        )
    lent = {k: v for k, v in lender._inherited(name, ()).items() if not k.endswith("trend")}
    return merge({"price_year": lender.price_year, **lent}, part)


def _laid_over(base: Tree, changes: Tree) -> Tree:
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


@cache
def _extensions() -> Tree:
    """What every set may draw on: the price index, and options such as the island."""
    tree: Tree = {}
    for path in sorted((_FOLDER / "extensions").glob("*.toml")):
        tree = merge(tree, read_toml(path))
    return tree


def _is_table(value: object) -> bool:
    return isinstance(value, dict | Settings)


def _repriced(value: Any, factor: float, money: bool = False) -> Any:
    """With every amount under a key that has `eur` in its name multiplied."""
    if isinstance(value, dict):
        return {k: _repriced(v, factor, money or bool(MONEY.search(k))) for k, v in value.items()}
    if isinstance(value, list):
        return [_repriced(entry, factor, money) for entry in value]
    return value * factor if money and type(value) in (int, float) else value
