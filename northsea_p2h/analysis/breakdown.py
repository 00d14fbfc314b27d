"""What the sea's costs are made of, and how they spread."""

import numpy as np
import pandas as pd

from northsea_p2h.analysis.curves import cost_at, mean_cost
from northsea_p2h.study.cases import COMPONENT
from northsea_p2h.study.run_data import RunData

_CASE = ["configuration", "year", "unit"]


def cost_breakdown(run: RunData) -> pd.DataFrame:
    """For each configuration and year, the sea's mean `cost` and its `cost_<component>` parts.

    Clusters weigh by their output. In a year with a build-out only the built ones count, as in
    the headline. `costs` has the same columns for each cluster.
    """
    rows = run.costs
    if "built" in rows:
        unplanned = [year for year in run.years if run.built_clusters(year) is None]
        rows = rows[(rows["built"] > 0) | rows["year"].isin(unplanned)]
    parts = ["cost", *(name for name in rows if name.startswith(COMPONENT))]
    cases = [rows[key] for key in _CASE]
    weighted = rows[parts].mul(rows["energy_twh"], axis=0).groupby(cases, sort=False).sum()
    return weighted.div(rows["energy_twh"].groupby(cases, sort=False).sum(), axis=0).reset_index()


def cost_distribution(run: RunData) -> pd.DataFrame:
    """For each configuration and year, the spread of the clusters' costs.

    `p25` is the cost up to which a quarter of the energy is to be had, and so on.
    """
    percents, rows = np.array([5, 25, 50, 75, 95]), []
    for case, curve in run.supply_curves.groupby(_CASE, sort=False):
        total_twh, costs = curve["cumulative_twh"].iloc[-1], curve["cost"]
        spread = cost_at(curve, total_twh * percents / 100)
        rows.append((*case, costs.min(), *spread, costs.max(), mean_cost(curve, total_twh)))
    return pd.DataFrame(rows, columns=[*_CASE, "min", *(f"p{p}" for p in percents), "max", "mean"])
