"""How the projects' costs and ranks differ between two runs."""

import pandas as pd

_CASE = ["configuration", "year", "unit"]
_COLUMNS = [
    *("name", *_CASE, "cost_a", "cost_b", "cost_change_percent"),
    *("rank_a", "rank_b", "rank_change"),
]


def project_changes(a: pd.DataFrame | None, b: pd.DataFrame | None) -> pd.DataFrame:
    """From two tables of projects: each that either prices, in the cases that both have.

    `project_id` shifts with the layer's filters, so projects are paired by name, and also by place
    where the name repeats or is only a number that they were given.
    """
    if a is None or b is None:
        return pd.DataFrame(columns=_COLUMNS)
    sides = [table.astype({"name": str}).sort_values("project_id") for table in (a, b)]
    repeated = pd.concat(one["name"][one.duplicated(["name", *_CASE])] for one in sides)
    first, second = (_keyed(one, repeated) for one in sides)
    keys = ["name", "place", "copy", *_CASE]
    table = first.merge(second, "outer", on=keys, suffixes=("_a", "_b"))
    cases = a[_CASE].drop_duplicates().merge(b[_CASE].drop_duplicates())
    table = table.merge(cases.reset_index(names="case")).dropna(
        subset=["cost_a", "cost_b"], how="all"
    )
    table["cost_change_percent"] = 100 * (table["cost_b"] / table["cost_a"] - 1)
    table["rank_change"] = table["rank_b"] - table["rank_a"]
    return table.sort_values(["case", "rank_b", "rank_a"], ignore_index=True)[_COLUMNS]


def _keyed(table: pd.DataFrame, repeated: pd.Series) -> pd.DataFrame:
    is_vague = table["name"].isin(repeated) | table["name"].str.fullmatch(r"Project \d+")
    place = table["lon"].map("{:.3f} ".format) + table["lat"].map("{:.3f}".format)
    table = table.assign(place=place.where(is_vague, "")).astype({"cost": float, "rank": float})
    return table.assign(copy=table.groupby(["name", "place", *_CASE]).cumcount())


def leading_case(table: pd.DataFrame) -> pd.DataFrame:
    """The last year's rows of one configuration: electricity if any, by the cheapest wide link."""
    table = table[table["year"] == table["year"].max()]
    electric = table[table["unit"].str.endswith("/MWh")]
    table = table if electric.empty else electric
    # A link that reaches few of the projects would hide the rest.
    cases = table.groupby("configuration", sort=False)["cost_b"].agg(["count", "mean"])
    name = cases.sort_values(["count", "mean"], ascending=[False, True], kind="stable").index[0]
    return table[table["configuration"] == name]
