"""Supply against demand."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from northsea_p2h.analysis import curves
from northsea_p2h.analysis.curves import By, Exclusions, Supply
from northsea_p2h.common.errors import InputError
from northsea_p2h.data.tables.demands import DEFAULT_DEMANDS, demands_from_frame, read_demands
from northsea_p2h.sea.borders import share_outside_north_sea
from northsea_p2h.study.run_data import RunData

Demands: TypeAlias = float | Mapping[str, float] | pd.DataFrame | str | Path | None
"""TWh a year: one number, numbers by name, a table or its file. None stands for the run's own."""

_COSTS = ("min_cost", "p25_cost", "median_cost", "p75_cost", "marginal_cost", "mean_cost")


def demands_of(run: RunData, demands: Demands = None) -> pd.DataFrame:
    """`name`, `country` (empty for the whole sea), `demand_twh` and `source`."""
    if demands is None and (demands := run.tables.get("demands")) is None:
        return _default_demands().copy()
    if isinstance(demands, str | Path):
        return read_demands(Path(demands))
    if isinstance(demands, Real):
        demands = {f"{demands:g} TWh": float(demands)}
    if isinstance(demands, Mapping | pd.Series):
        demands = pd.DataFrame(list(demands.items()), columns=["name", "demand_twh"])
    if not isinstance(demands, pd.DataFrame):
        raise InputError("demands: give a number of TWh, numbers by name, a table or its file.")
    return demands_from_frame(demands)


@cache
def _default_demands() -> pd.DataFrame:
    return read_demands(DEFAULT_DEMANDS)


def fitting_demands(run: RunData) -> pd.DataFrame:
    """The demands worth showing unasked: the default ones are for hydrogen from the North Sea."""
    demands = demands_of(run)
    if "demands" in run.tables:
        return demands
    fits = (
        demands["country"].isin(list(run.summary["countries"])).any()
        and curves.configurations_for(run, "hydrogen")
        # Britain has other seas too. The coast, which is slow to draw, can't tip this.
        and share_outside_north_sea(replace(run.study.sea.area, coast=None)) < 0.9
    )
    return demands if fits else demands.iloc[:0]


def demand_costs(
    run: RunData,
    demands: Demands = None,
    year: int | None = None,
    *,
    configuration: str | None = None,
    reserve_gw: float = 0,
    exclusions: Exclusions = "all",
    by: By = "location",
) -> pd.DataFrame:
    """The range of costs at which the cheapest clusters meet each demand, taken alone.

    There is a row for each demand and hydrogen configuration. A demand beyond the potential has
    `met` false, a `shortfall_twh` and no costs. `reserve_gw` and `exclusions` are those of
    `supply_curve`. A national demand is met from that country's curve, `by` location or delivery.
    """
    table, supply = demands_of(run, demands), Supply(run, exclusions, reserve_gw)
    by, rows = curves.checked_way(by), []
    for name in curves.comparable(run) if configuration is None else [configuration]:
        case = checked_case(run, name, year, demands)
        sea = supply.of_sea(*case)
        national = supply.of_countries(*case, by) if table["country"].ne("").any() else {}
        about = {"configuration": name, "year": case[1], "unit": curves.units_of(run)[name]}
        for demand, country, twh in table[["name", "country", "demand_twh"]].to_numpy():
            curve = national.get(country, sea.iloc[:0]) if country else sea
            rows.append({"name": demand, "country": country, **about, **_meeting(curve, twh)})
    return pd.DataFrame(rows)


def national_potential(
    run: RunData,
    configuration: str | None = None,
    year: int | None = None,
    *,
    demands: Demands = None,
) -> pd.DataFrame:
    """What each country's waters yield, with the run's exclusions and without, against its demand.

    `coverage` is the potential over the demand. It and `met` are missing where there is no demand.
    """
    case = checked_case(run, configuration, year, demands)
    left, free = (Supply(run, e).of_countries(*case, "location") for e in ("all", "none"))
    potential = pd.DataFrame(
        {
            "country": list(left),
            "capacity_gw": [curve["capacity_gw"].sum() for curve in left.values()],
            "potential_twh": [curve["energy_twh"].sum() for curve in left.values()],
            "unrestricted_twh": [curve["energy_twh"].sum() for curve in free.values()],
        }
    )
    if run.summary.get("wakes", {}).get("landing_limits"):
        unlimited = Supply(run, landing_limits=False).of_countries(*case, "location")
        potential["unlimited_twh"] = [curve["energy_twh"].sum() for curve in unlimited.values()]
    wanted = demands_of(run, demands).query("country != ''")[["country", "name", "demand_twh"]]
    if demands is None and "demands" not in run.tables:
        wanted = wanted[wanted["country"].isin(list(left))]
    elif demands is not None and wanted.empty:
        raise InputError("demands: none is national. Give a table with a column `country`.")
    table = potential.merge(wanted, "outer", "country").fillna(dict.fromkeys(potential, 0))
    coverage = table["potential_twh"] / table["demand_twh"]
    table.insert(1, "configuration", case[0])
    table.insert(2, "year", case[1])
    return table.assign(
        coverage=coverage,
        met=(coverage >= 1).astype("boolean").mask(coverage.isna()),
        shortfall_twh=(table["demand_twh"] - table["potential_twh"]).clip(lower=0),
    )


def checked_case(
    run: RunData, configuration: str | None, year: int | None, demands: Demands
) -> tuple[str, int]:
    name, year = curves.chosen_case(run, configuration, year)
    default = demands is None and "demands" not in run.tables
    if default and name not in curves.configurations_for(run, "hydrogen"):
        raise InputError(
            f"The default demands are for hydrogen, and '{name}' makes electricity. Give `demands`."
        )
    return name, year


def _meeting(curve: pd.DataFrame, demand_twh: float) -> dict[str, Any]:
    potential_twh = curve["energy_twh"].sum()
    spread = curves.cost_at(curve, demand_twh * np.linspace(0, 1, 5))
    met = bool(np.isfinite(spread[-1]))
    figures = (
        curves.taken_shares(curve, demand_twh) @ curve["capacity_gw"],
        *spread,
        curves.mean_cost(curve, demand_twh),
    )
    return {
        "demand_twh": demand_twh,
        "potential_twh": potential_twh,
        "met": met,
        "shortfall_twh": 0.0 if met else demand_twh - potential_twh,
        **{k: v if met else np.nan for k, v in zip(("capacity_gw", *_COSTS), figures, strict=True)},
    }
