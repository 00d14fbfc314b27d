"""What the exclusions take away."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from northsea_p2h.analysis.curves import (
    Exclusions,
    Supply,
    chosen_case,
    mean_cost,
    ranked,
    split_by_country,
    split_in_order,
    units_of,
)
from northsea_p2h.common.units import Mask
from northsea_p2h.scenario import OTHER_FARMS
from northsea_p2h.study.run_data import RunData
from northsea_p2h.study.study import Study

WHOLE_SEA = "all"


def exclusion_losses(
    run: RunData,
    configuration: str | None = None,
    year: int | None = None,
    *,
    replan: bool = True,
) -> pd.DataFrame:
    """Capacity, yield and cost under no exclusion, each of the run's alone, and all of them.

    The `country` "all" is the whole sea. Exclusions overlap, so their losses don't add up.
    `cost_rise` is how much dearer the energy that is left is than the cheapest such amount with no
    exclusions. Clusters are searched anew for each exclusion. `replan=False` is quicker: a single
    exclusion then takes its cells out of the open sea's clusters, and the rest keep their costs.
    Landing limits are lifted, since the same capacity would land whatever is excluded.
    """
    configuration, year = chosen_case(run, configuration, year)
    masks = {name: mask for name, mask in run.study.sea.excluded.items() if name != OTHER_FARMS}

    def planned(exclusions: Exclusions) -> dict[str, pd.DataFrame]:
        return _curves(Supply(run, exclusions, keeps_limits=False).study, (configuration, year))[0]

    if replan or len(masks) < 2:
        parts = [planned("none"), *(planned([name]) for name in masks)]
    else:
        free = Supply(run, "none", keeps_limits=False).study
        kept = [~mask.ravel()[free.plan.cells] for mask in masks.values()]
        parts = _curves(free, (configuration, year), [True, *kept])
    curves = dict(zip(["none", *masks, "all"], [*parts, planned("all")], strict=True))
    case = {"configuration": configuration, "year": year, "unit": units_of(run)[configuration]}
    return pd.DataFrame(
        {"exclusion": name, "country": country, **case, **_lost(curve, curves["none"][country])}
        for name, by_country in curves.items()
        for country, curve in by_country.items()
    )


def _curves(
    study: Study, case: tuple[str, int], kept: Sequence[Mask | bool] = (True,)
) -> list[dict[str, pd.DataFrame]]:
    """For each choice of cells, the supply curves of the sea and of each country."""
    if (build_out := study.build_out) is None:
        return [
            {WHOLE_SEA: _whole(countries), **{c: ranked(rows) for c, rows in countries.items()}}
            for countries in split_by_country(study, case, kept)
        ]
    found = []
    for cells in kept:
        share = study.sites.total(cells * 1.0) / study.sites.clusters.turbines
        curve = build_out.curve(build_out.other_order(*case, False, share=share), *case)
        found.append({WHOLE_SEA: curve, **split_in_order(study, curve, cells)})
    return found


def _whole(countries: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The sea's curve from its countries', which saves pricing it again."""
    parts = pd.concat(countries.values())
    parts["cost"] *= parts["energy_twh"]
    sums = parts.groupby("cluster_id", as_index=False)[["cost", "capacity_gw", "energy_twh"]].sum()
    return ranked(sums.assign(cost=sums["cost"] / sums["energy_twh"]))


def _lost(curve: pd.DataFrame, free: pd.DataFrame) -> dict[str, float]:
    row = {}
    for what, unit in (("capacity", "gw"), ("energy", "twh")):
        left, whole = (rows[f"{what}_{unit}"].sum() for rows in (curve, free))
        row[f"{what}_{unit}"], row[f"{what}_lost_{unit}"] = left, whole - left
        row[f"{what}_lost_share"] = 1 - left / whole if whole else np.nan
    mean = mean_cost(curve, row["energy_twh"])
    # Smaller clusters lose less in their cables, so a little more energy may be left than before.
    before = mean_cost(free, min(row["energy_twh"], free["energy_twh"].sum()))
    return {**row, "min_cost": curve["cost"].min(), "mean_cost": mean, "cost_rise": mean - before}
