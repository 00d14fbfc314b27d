"""Configurations against each other, cell by cell."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
import xarray as xr

from northsea_p2h.analysis.curves import comparable, configurations_for, units_of
from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.bill import MWH_PER_UNIT, Product, product_of
from northsea_p2h.study.run_data import RunData

Quantity = Literal["cost", "yield"]
QUANTITIES: tuple[Quantity, ...] = ("cost", "yield")


def difference_map(
    run: RunData,
    configuration: str,
    reference: str,
    year: int | None = None,
    *,
    quantity: Quantity = "cost",
) -> xr.DataArray:
    """By how many percent each cell's "cost" or "yield" lies above that of the reference.

    Hydrogen and electricity are compared for each MWh, with hydrogen at its HHV.
    """
    if quantity not in QUANTITIES:
        raise InputError(f"quantity = '{quantity}' is unknown. {suggest(quantity, QUANTITIES)}")
    ours, theirs = (_in_mwh(run, name, year, quantity) for name in (configuration, reference))
    with np.errstate(divide="ignore", invalid="ignore"):
        percent = 100 * (ours / theirs - 1)
    long_name = f"{quantity.capitalize()} of {configuration} against {reference}"
    found = _on_grid(run, percent, year, long_name=long_name, units="%", scale="diverging")
    return found.rename(f"{quantity}_difference")


def differences(run: RunData, year: int | None = None) -> pd.DataFrame:
    """The range of every `difference_map`, over the cells where both can be built."""
    rows = []
    for pair, quantity in product([*like_pairs(run), *unlike_pairs(run)], QUANTITIES):
        percent = difference_map(run, *pair, year, quantity=quantity).values
        if (percent := percent[np.isfinite(percent)]).size:
            spread = np.percentile(percent, [0, 50, 100]).tolist()
            rows.append((*pair, run.year(year), quantity, *spread, np.mean(percent < 0)))
    columns = "configuration", "reference", "year", "quantity"
    figures = "min_percent", "median_percent", "max_percent", "share_lower"
    return pd.DataFrame(rows, columns=[*columns, *figures])


def cheapest_map(
    run: RunData, year: int | None = None, *, among: Sequence[str] | None = None
) -> xr.Dataset:
    """The cheapest configuration in each cell, by default among the hydrogen ones.

    `cheapest` counts along its attribute `flag_meanings`, and is −1 where nothing is built. `cost`
    is its cost, and `margin_percent` is how much dearer the next one is.
    """
    names = list(dict.fromkeys([among] if isinstance(among, str) else among or comparable(run)))
    costs = np.stack([run.cost_map(name, year).values for name in names])
    if len(units := {units_of(run)[name] for name in names}) > 1:
        raise InputError(
            f"{listing(names)} don't make the same product. Choose among hydrogen or among "
            "electricity, or compare the two with `difference_map`."
        )
    lowest, second = np.full((2, *costs[0].shape), np.inf, costs.dtype)
    position = np.full(lowest.shape, -1, np.int16)
    for i, cost in enumerate(np.where(np.isnan(costs), np.inf, costs)):
        position[cost < lowest] = i
        lowest, second = np.minimum(lowest, cost), np.clip(cost, lowest, second)
    lowest[np.isinf(lowest)], second[np.isinf(second)] = np.nan, np.nan
    flags = {
        "flag_values": np.arange(len(names), dtype=np.int16),
        "flag_meanings": " ".join(names),
    }
    margin = 100 * (second / lowest - 1)
    return xr.Dataset(
        {
            "cheapest": _on_grid(run, position, year, long_name="Cheapest", **flags),
            "cost": _on_grid(run, lowest, year, long_name="Lowest cost", units=units.pop()),
            "margin_percent": _on_grid(
                run, margin, year, long_name="Extra cost of the next cheapest", units="%"
            ),
        }
    )


def like_pairs(run: RunData) -> list[tuple[str, str]]:
    """Each configuration with each earlier one of its product."""
    groups = (configurations_for(run, name) for name in get_args(Product))
    return [(later, earlier) for names in groups for earlier, later in combinations(names, 2)]


def unlike_pairs(run: RunData) -> list[tuple[str, str]]:
    """Each hydrogen configuration with each electricity one."""
    return list(
        product(configurations_for(run, "hydrogen"), configurations_for(run, "electricity"))
    )


def _in_mwh(run: RunData, configuration: str, year: int | None, quantity: Quantity) -> Floats:
    cost = run.cost_map(configuration, year)
    made = product_of(cost.attrs["units"])
    if quantity == "cost":
        return cost.values / MWH_PER_UNIT[made]
    per_mapped_unit = MWH_PER_UNIT[made] * (1000 if made == "hydrogen" else 1)  # t, not kg
    return run.output_map(configuration, year).values * per_mapped_unit


def _on_grid(run: RunData, values: Floats, year: int | None, **attrs: Any) -> xr.DataArray:
    found = run.dataset["depth_m"].copy(data=values).assign_coords(year=run.year(year))
    found.attrs, found.encoding = attrs, {"grid_mapping": "crs"}
    return found
