"""A whole set: its values by key and by year, and copies of it with overrides."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from northsea_p2h.assumptions.models import MODELS
from northsea_p2h.assumptions.set_file import SetFile, lay_over, reprice
from northsea_p2h.assumptions.unused import require_used
from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.settings import Settings
from northsea_p2h.common.trees import Tree, dotted, flattened, is_by_year, merge, nested
from northsea_p2h.economics.bill import Currency
from northsea_p2h.economics.parts.base import Part


class Assumptions:
    """A whole set. `tree` holds all of it, and is what a result stores."""

    def __init__(self, tree: Tree, origin: str | None = None) -> None:
        self.tree = tree
        self.origin = origin or str(tree.get("name"))
        self.document = SetFile.parse(tree, self.origin)
        self.name, self.price_year = self.document.name, self.document.price_year
        self.years = tuple(sorted(set(self.document.years)))
        self.currency = Currency.of(self.document.currency)
        self.base = self
        """The set before any override."""
        self._models: dict[int, YearAssumptions] = {}

    def model(self, year: int | None = None) -> YearAssumptions:
        """The set in any year of its range; by default the first."""
        year = self.chosen_years(None if year is None else [year])[0]
        if year not in self._models:
            tables = {k: v for k, v in self.tree.items() if k in YearAssumptions.model_fields}
            parts = {name: self._part(name, year) for name in tables.pop("parts")}
            faults = {n: self._index_fault(self.price_year_of(n), f"parts.{n}") for n in parts}
            given = {
                "year": year,
                "currency": self.currency,
                "trends": tables.pop("trends", {}),
                "parts": parts,
                "electricity_reference": self.document.reference_electricity,
                "unconverted": {name: fault for name, fault in faults.items() if fault},
            }
            data = {**self._in_year(tables, year, ""), **given}
            self._models[year] = YearAssumptions.parse(data, self.origin)
        return self._models[year]

    def chosen_years(self, wanted: Sequence[int] | None) -> tuple[int, ...]:
        """By default the set's own. Values are linear between those, so any other will do."""
        first, last = self.years[0], self.years[-1]
        for year in wanted or ():
            if year not in range(first, last + 1):
                choice = f"a year from {first} to {last}" if first < last else first
                raise InputError(
                    f"{self.name} has no costs for the year {year}. Choose {choice}, with --year "
                    "or the scenario's `years`; or choose another set with --assumptions."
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
    def money(self) -> str:
        code, per_eur = self.currency.code, self.currency.per_eur
        rate = "" if code == "EUR" else f" at {per_eur:g} per EUR"
        if self.model().finance.prices == "nominal":
            return f"nominal {code}{rate} from {self.price_year} prices"
        return f"real {self.price_year} {code}{rate}"

    @property
    def label(self) -> str:
        """The set and its money, as every output names them."""
        return f"{self.name}, {self.money}"

    def price_year_of(self, part: str) -> int:
        """The year of the money that a part's own keys are written in."""
        year = self.part_table(part).get("price_year", self.price_year)
        if not isinstance(year, int):
            raise InputError(
                f"{self.origin}: parts.{part}.price_year = {year!r} is no year. Write a whole "
                "number, without quotes."
            )
        return year

    def overridden(self, overrides: Mapping[str, Any], origin: str = "--set") -> "Assumptions":
        """A copy with the values of these dotted keys changed."""
        if not overrides:
            return self
        self._require_top_keys(nested(overrides), origin)
        require_used(self.tree, nested(overrides), origin)
        # Each key that ends in a year moves that one point, and leaves those between.
        flat = dotted(overrides)
        points = {key: flat.pop(key) for key in list(flat) if is_by_year({key.split(".")[-1]: 0})}
        # The price year changes last, so that other amounts are in the prices of their parts.
        points |= {key: flat.pop(key) for key in ("price_year",) if key in flat}
        tree = lay_over(self.tree, nested(flat))
        for key, value in points.items():
            tree = lay_over(tree, nested({key: value}))
        changed = Assumptions(tree, f"{self.origin} with {origin}")
        changed.base = self.base
        if missing := changed._index_fault(self.price_year, f"the set {self.name}"):
            raise InputError(missing)
        return changed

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
        if steps[:2] == ["trends", "shares"] and len(steps) == 3:
            return model.conditions.trend(steps[2])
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

    def part_table(self, name: str, heirs: tuple[str, ...] = ()) -> Tree:
        """A part's keys, with those of the parts that it is `like`."""
        table = dict(self.tree["parts"][name])
        parent = table.pop("like", None)
        if parent is None:
            return table
        if not isinstance(parent, str) or parent not in self.tree["parts"] or parent in heirs:
            raise InputError(
                f"{self.origin}: parts.{name}.like = '{parent}' names no other part, or goes round "
                f"in a circle. {suggest(str(parent), set(self.tree['parts']) - {name, *heirs})}"
            )
        inherited = self.part_table(parent, (*heirs, name))
        own, theirs = (t.get("price_year", self.price_year) for t in (table, inherited))
        if "price_year" in table and own != theirs:
            raise InputError(
                f"{self.origin}: parts.{name} would mix its {own} prices with the {theirs} prices "
                f"of parts.{parent}. Write it out without `like`."
            )
        return merge(inherited, table)

    def _part(self, name: str, year: int, convert: bool = True) -> Part:
        table = self._in_year(self.part_table(name), year, f"parts.{name}.")
        table.pop("price_year", None)
        index, own = self.document.price_index, self.price_year_of(name)
        if convert and own != self.price_year and not self._index_fault(own, name):
            table = reprice(table, index[self.price_year] / index[own])
        kind = table.get("model", "linear")
        if not isinstance(kind, str) or kind not in MODELS:
            raise InputError(
                f"{self.origin}: parts.{name}.model: no model '{kind}'. "
                + suggest(str(kind), MODELS)
            )
        return MODELS[kind].parse({**table, "name": name}, self.origin, f"parts.{name}")

    def _index_fault(self, price_year: int, what: str) -> str | None:
        """Why prices of this year can't be converted to the set's, if they can't."""
        index = self.document.price_index
        missing = sorted({price_year, self.price_year} - index.keys())
        if price_year == self.price_year or not missing:
            return None
        known = f" On its scale, {max(index)} is {index[max(index)]:g}." if index else ""
        return (
            f"{self.origin}: {what} is in {price_year} prices, and can't be converted to "
            f"{self.price_year} prices, since the price index lacks {listing(missing)}. Add it "
            f"under [price_index], or with --set price_index.{missing[0]}=VALUE.{known}"
        )

    def _require_top_keys(self, changes: Tree, origin: str) -> None:
        """A key that lacks its table, such as `wacc`, is answered with the whole key."""
        for key in flattened({k: v for k, v in changes.items() if k not in SetFile.model_fields}):
            steps, by_ending = key.count(".") + 1, defaultdict(list)
            for name in dotted(self.tree):
                if not name.startswith(("cases.", "uncertainty.")):
                    by_ending[".".join(name.split(".")[-steps:])].append(name)
            if near := get_close_matches(key, by_ending, n=1, cutoff=0.85):
                whole = by_ending[near[0]]
                choices = listing((f"'{name}'" for name in sorted(whole, key=len)), 4)
                raise InputError(f"{origin}: unknown key '{key}'. Did you mean {choices}?")

    def _in_year(self, value: Any, year: int, key: str) -> Any:
        """With each table of years replaced by its value in `year`, linear between its points."""
        if not isinstance(value, dict):
            return value
        if not is_by_year(value, key[:-1].rpartition(".")[2]):
            return {k: self._in_year(v, year, f"{key}{k}.") for k, v in value.items()}
        points = sorted((int(k), v) for k, v in value.items())
        numeric = all(isinstance(v, int | float) and not isinstance(v, bool) for _, v in points)
        if not numeric or not points[0][0] <= year <= points[-1][0]:
            raise InputError(
                f"{self.origin}: {key[:-1]} has no number for {year}. Give one number for all "
                f"years, or numbers for years that span {self.years[0]} to {self.years[-1]}."
            )
        return float(np.interp(year, [y for y, _ in points], [v for _, v in points]))


def _is_table(value: object) -> bool:
    return isinstance(value, dict | Settings)
