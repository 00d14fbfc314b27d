"""Full clusters at made-up places, priced with a run's assumptions."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.pricing import price
from northsea_p2h.study.cases import COMPONENT, cost_table
from northsea_p2h.study.run_data import RunData
from northsea_p2h.study.uniform_sites import uniform_sites

Numbers = float | Sequence[float] | Floats

NEAR_SHORE, FAR_OUT = (20.0, 40.0, 0.55), (70.0, 300.0, 0.62)
"""Depth in m, distance in km and gross capacity factor of the sites of Fernandes (2020)."""
_PLACE = ["depth_m", "distance_km", "capacity_factor"]
_DEPTHS_M = np.arange(5.0, 101, 2.5)
_FOUNDATIONS = {"fixed": _DEPTHS_M[-1], "floating": 0.0}
"""The depth limits that force each kind on every site."""


def hypothetical_sites(
    run: RunData,
    depth_m: Numbers = NEAR_SHORE[0],
    distance_km: Numbers = NEAR_SHORE[1],
    capacity_factor: Numbers = NEAR_SHORE[2],
    *,
    year: int | None = None,
) -> pd.DataFrame:
    """Full clusters at every combination of these values, with the columns of `costs`.

    There is a row for each site, configuration and year, unless `year` picks one. The capacity
    factor is gross. A site where a configuration can't be built has no cost.
    """
    study = run.study
    axes = [np.ravel(values).astype(float) for values in (depth_m, distance_km, capacity_factor)]
    places = pd.MultiIndex.from_product(axes, names=_PLACE).to_frame(index=False)
    if places.empty:
        raise InputError("Give at least one depth, one distance and one capacity factor.")
    depths, distances, factors = places.to_numpy().T
    sites = uniform_sites(study.assumptions.model(), depths, distances, factors, study.turbine)
    years = run.years if year is None else [run.year(year)]
    priced = {
        (name, each): study.assumptions.model(each).price(name, sites)
        for name, each in product(run.configurations, years)
    }
    found = pd.concat(cost_table(*case, costs) for case, costs in priced.items())
    keys = ["configuration", "year", "cluster_id", "unit"]
    wanted = [(*case, i, costs.unit) for case, costs in priced.items() for i in places.index]
    table = pd.DataFrame(wanted, columns=keys).merge(found, "left", keys)
    table = table.join(places, "cluster_id")[[*_PLACE, *found.columns.drop("cluster_id")]]
    parts, built = [c for c in table if c.startswith(COMPONENT)], table["cost"].notna()
    table.loc[built, parts] = table.loc[built, parts].fillna(0)
    return table


def foundation_costs(
    run: RunData, year: int | None = None, *, distance_km: float = NEAR_SHORE[1]
) -> pd.DataFrame:
    """By depth, the yearly cost of all at a turbine that differs between fixed and floating.

    A kind that the assumptions don't price is NaN.
    """
    study, year = run.study, run.year(year)
    model, name = study.assumptions.model(year), run.configurations[0]
    sites = uniform_sites(model, _DEPTHS_M, distance_km, NEAR_SHORE[2], study.turbine)
    chain, table = model.chain(name), pd.DataFrame({"year": year, "depth_m": _DEPTHS_M})
    for kind, limit_m in _FOUNDATIONS.items():
        limits = {"max_fixed_depth_m": limit_m, "min_floating_depth_m": None}
        conditions = replace(chain.conditions, layout=model.layout.model_copy(update=limits))
        costs = price(replace(chain, conditions=conditions), sites)
        differing = [part for part in chain if part.differs_afloat and part.at == "turbine"]
        own = {part.name for part in differing if part.foundation in (kind, None)}
        lines = [costs.per_cluster(*line) for line in costs.lines if line[0].name in own]
        table[f"{kind}_eur_per_kw_year"] = sum(lines) / sites.wind_mw / 1000 if lines else np.nan
    return table


def floating_depth_m(
    run: RunData, year: int | None = None, *, distance_km: float = NEAR_SHORE[1]
) -> float:
    """The depth beyond which a floating turbine is cheaper than a fixed one.

    NaN if the two don't cross between 5 and 100 m. Maps switch at `layout.max_fixed_depth_m`.
    """
    return crossing_m(foundation_costs(run, year, distance_km=distance_km))


def crossing_m(foundations: pd.DataFrame) -> float:
    gap = (foundations["fixed_eur_per_kw_year"] - foundations["floating_eur_per_kw_year"]).values
    crossings = np.flatnonzero((gap[:-1] <= 0) & (gap[1:] > 0))
    if not crossings.size:
        return np.nan
    pair = slice(crossings[-1], crossings[-1] + 2)
    return float(np.interp(0, gap[pair], foundations["depth_m"].values[pair]))
