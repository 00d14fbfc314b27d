"""Sweeps, tornadoes, named cases and break-even values."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.progress import track
from northsea_p2h.common.trees import dotted
from northsea_p2h.study.uniform_sites import uniform_sites
from northsea_p2h.tasks.sensitivity.evaluators import SITE_KEYS, CostEvaluator

MAX_POINTS = 10_000
"""Of a sweep. They take minutes at a site."""

Change = Callable[[float], dict[str, float]]
"""The overrides that multiply something by a factor."""


def check_size(counts: Mapping[str, int], max_points: int | None) -> None:
    """Refuse a sweep with so many values of each key, if it would run for hours."""
    points, most = prod(counts.values()), max_points or MAX_POINTS
    if points > most:
        raise InputError(
            f"The sweep of {' and '.join(counts)} has {points:,} points, and the limit is "
            f"{most:,}. Give fewer values, or raise the limit with --max-points."
        )


def sweep(
    evaluator: CostEvaluator, names: Sequence[str], values: Mapping[str, Sequence[Any]]
) -> pd.DataFrame:
    """A row for each combination of the values of one key or two."""
    if not 1 <= len(values) <= 2 or not all(map(len, values.values())):
        raise InputError("A sweep takes one key or two, each with at least one value.")
    grid = [dict(zip(values, point, strict=True)) for point in product(*values.values())]
    return pd.DataFrame(
        {"configuration": name, **point, **evaluator.evaluate(name, point)}
        for point in track(grid, "Sweeping")
        for name in names
    )


def cases(evaluator: CostEvaluator, names: Sequence[str]) -> pd.DataFrame:
    """The set's named cases, after the base."""
    named = evaluator.assumptions.document.cases
    if not named:
        raise InputError(
            f"{evaluator.assumptions.name} names no cases. Add [cases.<name>] tables to it."
        )
    changes = {case: dotted(keys) for case, keys in {"base": {}, **named}.items()}
    if evaluator.site is None:
        for case in [c for c, keys in changes.items() if set(keys) & set(SITE_KEYS)]:
            evaluator.notes.warn(f"The case '{case}' changes one site, and is left out of the map.")
            del changes[case]
    return pd.DataFrame(
        {"configuration": name, "case": case, **evaluator.evaluate(name, keys)}
        for case, keys in track(changes.items(), "Pricing cases")
        for name in names
    )


def tornado(
    evaluator: CostEvaluator, names: Sequence[str], keys: Sequence[str], change: float
) -> pd.DataFrame:
    """The cost with each input lower and higher by a share, the widest swing first."""
    if not 0 < change < 1:
        raise InputError(f"A change of {change:g} is impossible. It is a fraction: 10 % is 0.1.")
    tables = []
    for name in names:
        base = evaluator.evaluate(name, {})
        inputs = dict(_scalers(evaluator, keys) if keys else _usual_inputs(evaluator, name))
        table = pd.DataFrame(
            {
                "configuration": name,
                "input": label,
                "change": change,
                "cost_at_low": _side(evaluator, name, scale(1 - change)),
                "cost": base["cost"],
                "cost_at_high": _side(evaluator, name, scale(1 + change)),
                "unit": base["unit"],
            }
            for label, scale in track(inputs.items(), f"Varying {name}")
        )
        swing = table.filter(like="cost").agg(lambda costs: costs.max() - costs.min(), axis=1)
        tables.append(table.loc[swing[(swing > 0) | bool(keys)].sort_values(ascending=False).index])
    return pd.concat(tables, ignore_index=True)


def _side(evaluator: CostEvaluator, name: str, changes: dict[str, float]) -> float:
    """One end of a bar, which may lie beyond what the key allows."""
    changes = {k: round(v) if k.endswith("horizon_years") else v for k, v in changes.items()}
    try:
        return float(evaluator.evaluate(name, changes)["cost"])
    except InputError as error:
        evaluator.notes.warn(f"One end of a bar is left out: {error}")
        return np.nan


def break_even(
    evaluator: CostEvaluator, names: Sequence[str], key: str, target: float | str
) -> pd.DataFrame:
    """The value of a key, nearest its own, at which the cost meets a price or another chain's."""
    if isinstance(target, str):
        evaluator.assumptions.chosen_configurations([target])
    rows = []
    for name in (name for name in names if name != target):
        value = _crossing(evaluator, name, key, target)
        at = {} if np.isnan(value) else {key: value}
        found = evaluator.evaluate(name, at)
        rows.append(
            {
                "configuration": name,
                "key": key,
                "base_value": evaluator.number(key),
                "break_even": value,
                "target": target,
                "cost": found["cost"] if at else np.nan,
                "unit": found["unit"],
            }
        )
    if not rows:
        raise InputError(f"'{target}' is its own target. Choose another configuration.")
    return pd.DataFrame(rows)


def _crossing(evaluator: CostEvaluator, name: str, key: str, target: float | str) -> float:
    def gap(value: float) -> float:
        own = evaluator.evaluate(name, {key: value})
        if not isinstance(target, str):
            return own["cost"] - target
        other = evaluator.evaluate(target, {key: value})
        if own["unit"] != other["unit"]:
            raise InputError(
                f"'{name}' and '{target}' make different things. Give a price as target."
            )
        return own["cost"] - other["cost"]

    base = evaluator.number(key)
    base_gap = gap(base)
    if base_gap == 0:
        return base
    # Step outward on both sides. A side that meets the edge of the valid range closes in on it.
    step = abs(base) / 10 or 0.01
    sides = [[base, step], [base, -step]]
    for _ in range(24):
        for side in sides:
            inner, outer = side[0], side[0] + side[1]
            try:
                outer_gap = gap(outer)
            except InputError:
                outer_gap = np.nan
            if np.isnan(outer_gap):
                side[1] /= 3
            elif outer_gap * base_gap <= 0:
                value = brentq(gap, inner, outer, rtol=1e-9)
                if abs(gap(value)) > 1e-3 * abs(base_gap):
                    evaluator.notes.warn(
                        f"The cost of {name} jumps past the target at {value:.4g}."
                    )
                return float(value)
            else:
                side[:] = outer, side[1] * 2
    evaluator.notes.warn(
        f"{name} meets the target at no {key} from {sides[1][0]:.3g} to {sides[0][0]:.3g}."
    )
    return np.nan


def _scalers(evaluator: CostEvaluator, keys: Sequence[str]) -> Iterator[tuple[str, Change]]:
    for key in keys:
        yield key, _scaler({key: evaluator.number(key)}, {})


def _scaler(scaled: Mapping[str, float], held: Mapping[str, float]) -> Change:
    return lambda factor: {**held, **{key: value * factor for key, value in scaled.items()}}


def _usual_inputs(evaluator: CostEvaluator, name: str) -> Iterator[tuple[str, Change]]:
    """The set's own list; or else the WACC, the wind, the site and the price of each component."""
    listed = evaluator.assumptions.document.sensitivity
    usual = ("finance.wacc", *(SITE_KEYS if evaluator.site else ["wind.yield_factor"]))
    yield from _scalers(
        evaluator, [k for k in listed or usual if evaluator.site or k not in SITE_KEYS]
    )
    if listed:
        return
    model = evaluator.assumptions.model(evaluator.year)
    bill = model.price(name, uniform_sites(model, 30, 50, 0.5)).bill
    priced = {item.component for item in bill.items}
    # Parts that are `like` a changed one must not follow it into another component.
    factors = {f"{key}.cost_factor": part for key, part in model.chain(name).priced_parts.items()}
    held = {key: part.cost_factor for key, part in factors.items()}
    for heading in dict.fromkeys(part.heading for part in factors.values()):
        if heading in priced:
            own = {key: held[key] for key, part in factors.items() if part.heading == heading}
            yield f"price of {heading}", _scaler(own, held)
