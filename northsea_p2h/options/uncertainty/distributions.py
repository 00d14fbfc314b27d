"""Distributions of assumptions, and seeded quasi-random draws from them."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import scipy  # it loads each of its slow modules on first use
from pydantic import model_validator

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.settings import Positive, Settings
from northsea_p2h.common.trees import Tree
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.parts.keys import WAKES
from northsea_p2h.scenario.layers import OneOrMany


class Distribution(Settings):
    source: str = ""
    keys: Annotated[tuple[str, ...], OneOrMany] = ()
    """The assumptions that move together. By default, the input's own name."""
    distribution: Literal["triangular", "uniform", "normal", "lognormal"] = "triangular"
    relative: bool = False
    """The numbers are factors on the set's values."""
    low: float | None = None
    high: float | None = None
    centre: float | None = None
    """The peak, mean or median. By default the set's value."""
    around: Positive | None = None
    """The value that the range was made for. A key with another value scales the range with it."""
    sd: Positive | None = None
    """The standard deviation; for `lognormal`, that of the logarithm."""

    @model_validator(mode="after")
    def _complete(self) -> "Distribution":
        bell = self.distribution in ("normal", "lognormal")
        if bell != (self.sd is not None):
            raise ValueError(
                "`sd` goes with the normal and lognormal distributions, and only them."
            )
        if not bell and (self.low is None or self.high is None):
            raise ValueError(f"a {self.distribution} distribution needs `low` and `high`.")
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise ValueError("`low` must be below `high`.")
        if self.around is not None and (self.relative or self.centre is not None):
            raise ValueError("`around` takes the place of `relative` and `centre`. Keep one.")
        return self

    def scale(self, value: float) -> float:
        """What a draw is multiplied by, for a key that the set gives this value."""
        if self.around is not None:
            return value / self.around
        return value if self.relative else 1

    def quantiles(self, shares: Floats, centre: float, name: str) -> Floats:
        low = -np.inf if self.low is None else self.low
        high = np.inf if self.high is None else self.high
        if self.distribution == "uniform":
            return low + shares * (high - low)
        if not low <= centre <= high or (self.distribution == "lognormal" and centre <= 0):
            raise InputError(
                f"uncertainty of {name}: a {self.distribution} distribution from {low:g} to "
                f"{high:g} can't have its centre at {centre:g}. Give its `centre`, `low` or "
                f"`high`: for a range of the set, as in --set uncertainty.{name}.high=VALUE."
            )
        if self.distribution == "triangular":
            return scipy.stats.triang.ppf(shares, (centre - low) / (high - low), low, high - low)
        normal = self.distribution == "normal"
        bell = (
            scipy.stats.norm(centre, self.sd)
            if normal
            else scipy.stats.lognorm(self.sd, scale=centre)
        )
        return bell.ppf(bell.cdf(low) + shares * (bell.cdf(high) - bell.cdf(low)))


@dataclass(frozen=True)
class Sample:
    inputs: dict[str, Floats]
    """Each uncertain input's value or factor in each draw."""
    overrides: list[Tree]
    """For each draw, the dotted keys that it changes."""


def draw(assumptions: Assumptions, inputs: Tree, year: int, draws: int, seed: int) -> Sample:
    """A scrambled Sobol sample of independent inputs. With no inputs, the set's own ranges."""
    tables = _named(assumptions.in_year(inputs or assumptions.document.uncertainty, year))
    if not inputs:
        tables = {n: t for n, t in tables.items() if _matters(n, t, assumptions.model(year))}
    if not tables:
        raise InputError(
            f"{assumptions.name} has no ranges of its own. Give some under [uncertainty.inputs], "
            'such as "finance.wacc" = { low = 0.02, high = 0.08 }, or choose north-sea-2026.'
        )
    with warnings.catch_warnings():  # Sobol points are best, but not only good, in powers of two
        warnings.simplefilter("ignore", UserWarning)
        shares = scipy.stats.qmc.Sobol(len(tables), rng=seed).random(draws).clip(1e-9, 1 - 1e-9)
    sample = Sample({}, [{} for _ in range(draws)])
    for name, column in zip(sorted(tables), shares.T, strict=True):
        chosen = Distribution.parse(tables[name], f"uncertainty of {name}")
        keys = chosen.keys or (name,)
        centre = chosen.around or chosen.centre
        if centre is None:
            centre = 1.0 if chosen.relative else assumptions.number(keys[0], year)
        values = chosen.quantiles(column, centre, name)
        for key in keys:
            if key in sample.overrides[0]:
                raise InputError(f"uncertainty: {key} has two distributions. Remove one.")
            base = chosen.scale(assumptions.number(key, year))
            if base or chosen.relative:  # a range around zero has no width
                sample.inputs.setdefault(name, values if chosen.relative else values * base)
            whole = type(assumptions.value(key, year)) is int and key.endswith("horizon_years")
            for overrides, value in zip(sample.overrides, (values * base).tolist(), strict=True):
                overrides[key] = round(value) if whole else value
    return sample


def _matters(name: str, table: Any, model: YearAssumptions) -> bool:
    """A set has ranges for both wake models, and one of learning has no width in its first year."""
    if not isinstance(table, Mapping):
        return True
    key, regional = str(table.get("keys", name)), model.regional_wakes is not None
    if key.startswith("wakes.") and not regional:
        return False
    if key == f"parts.{WAKES}.energy_loss" and regional:
        return False
    return "low" not in table or table["low"] != table.get("high")


def _named(tree: Mapping[str, Any], prefix: str = "") -> Tree:
    """Distributions by dotted name, whether or not the name was written in quotes."""
    found: Tree = {}
    for key, value in tree.items():
        if isinstance(value, Mapping) and all(isinstance(v, Mapping) for v in value.values()):
            found |= _named(value, f"{prefix}{key}.")
        else:
            found[prefix + key] = value
    return found
