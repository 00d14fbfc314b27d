"""Multi-criteria ranking of design options, or of the clusters of a run."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.html import summary_html
from northsea_p2h.common.notes import log
from northsea_p2h.common.units import Floats
from northsea_p2h.data.tables import Table, plain_name, read_table
from northsea_p2h.tasks.rank import best_worst

if TYPE_CHECKING:
    from northsea_p2h.results import Results

_JUDGEMENTS = ("best_to_others", "others_to_worst")
_KEYS = ("criterion", "parent", "better", "scale", "weight", *_JUDGEMENTS, "unit", "note", "source")
_QUALITIES = {"very_poor": 0, "poor": 0.25, "fair": 0.5, "good": 0.75, "very_good": 1}
_AMOUNTS = {"very_low": 0, "low": 0.25, "medium": 0.5, "high": 0.75, "very_high": 1}
_DOUBTFUL_RATIO = 0.3


@dataclass(frozen=True, eq=False)
class Ranking:
    """What `rank` returns."""

    table: pd.DataFrame
    """Best first: `rank`, `option` or `cluster_id`, `score` (0 to 1) and `score_<criterion>`."""
    weights: pd.DataFrame
    """For each `criterion`: its `parent`, `weight`, `overall_weight` and `consistency_ratio`."""

    @property
    def consistency_ratio(self) -> float:
        """The highest of any group of judgements. NaN where all weights were given."""
        return float(self.weights["consistency_ratio"].max())

    def _repr_html_(self) -> str:
        return summary_html("Ranking", "Best first.", {"": self.table, "Weights": self.weights})


def rank(
    table: str | Path,
    results: "Results | None" = None,
    *,
    configuration: str | None = None,
    year: int | None = None,
) -> Ranking:
    """Rank options, or the clusters of a run, by weighted criteria.

    Parameters
    ----------
    table : str or pathlib.Path
        A CSV or xlsx file with a row for each criterion. Without `results`, its further columns
        are the options.
    results : Results, optional
        Rank this run's clusters. Each criterion then names a result, such as `cost` or `depth_m`.
    configuration : str, optional
        Needed if the run has several.
    year : int, optional
        By default the run's last.

    Returns
    -------
    Ranking

    Examples
    --------
    >>> rows = ["criterion,better,weight,near,far", "cost,lower,3,5,4", "depth,lower,1,20,60"]
    >>> _ = Path("criteria.csv").write_text("\\n".join(rows))
    >>> p2h.rank("criteria.csv").table["option"].tolist()
    ['near', 'far']
    """
    criteria = read_table(Path(table), ("criterion",))
    weights = _weights(criteria)
    names = list(weights["criterion"])
    leaves = [i for i, name in enumerate(names) if name not in set(weights["parent"])]
    options = [c for c in criteria.columns if c not in set(map(criteria.find, _KEYS))]
    labels: dict[str, object] = {}
    if results is None:
        if configuration or year:
            raise InputError("A configuration or year chooses among results. Give --results.")
        if len(options) < 2:
            raise InputError(
                f"{table}: has fewer than two options. Add a column for each, or rank the clusters "
                "of a run with --results."
            )
        for name in options:
            filled = (
                criteria.cells[name].ne("") & weights["criterion"].isin(weights["parent"]).values
            )
            criteria.refuse(name, filled, "is given by its sub-criteria. Leave it empty")
        ranked = pd.DataFrame({"option": options})
        scores = {names[i]: _option_scores(_row(criteria, i), options) for i in leaves}
    else:
        if options:
            raise InputError(
                f"{table}: the options are the clusters, so there can be no column "
                f"'{options[0]}'. {suggest(options[0], _KEYS)}"
            )
        if configuration is None and len(results.configurations) > 1:
            choices = listing(results.configurations)
            raise InputError(f"Choose a configuration (--config): {choices}.")
        configuration, year = results.data.case(configuration or results.configurations[0], year)
        labels = {"configuration": configuration, "year": year, **results.data.stamps}
        ranked = _cluster_values(results, [names[i] for i in leaves], configuration, year)
        scores = {names[i]: _scored(_row(criteria, i), ranked[names[i]].to_numpy()) for i in leaves}

    def score(parent: str) -> Floats:
        if parent in scores:
            return scores[parent]
        children = weights[weights["parent"] == parent]
        return np.sum([c.weight * score(c.criterion) for c in children.itertuples()], axis=0)

    ranked.insert(1, "score", score(""))
    ranked.insert(0, "rank", ranked["score"].round(12).rank(method="min", ascending=False))
    ranked = ranked.assign(**{f"score_{name}": score(name) for name in names}).astype({"rank": int})
    ranked = ranked.assign(**labels)
    return Ranking(ranked.sort_values("rank", kind="stable", ignore_index=True), weights)


def _row(table: Table, position: int) -> Table:
    return table.rows(np.arange(len(table.cells)) == position)


def _words(table: Table, key: str) -> list[str]:
    column = table.find(key)
    return table.text(column) if column else [""] * len(table.cells)


def _weights(table: Table) -> pd.DataFrame:
    column = table.require("criterion")
    names = pd.Series(table.text(column))
    plain = names.map(plain_name)
    table.refuse(column, plain.duplicated() | (plain == ""), "is empty or used twice. Rename it")
    known = {"": "", **dict(zip(plain, names, strict=True))}
    parents = pd.Series([known.get(plain_name(word)) for word in _words(table, "parent")])
    found = pd.DataFrame({"criterion": names, "parent": parents})
    found[["weight", "overall_weight", "consistency_ratio"]] = np.nan
    waiting = [("", 1.0)]
    for parent, share in waiting:
        if (group := (parents == parent).to_numpy()).any():
            weights, ratio = _group_weights(table.rows(group), parent)
            found.loc[group, "weight"], found.loc[group, "consistency_ratio"] = weights, ratio
            found.loc[group, "overall_weight"] = share * weights
            waiting.extend(zip(names[group], share * weights, strict=True))
    if (adrift := found["weight"].isna()).any():
        reason = "names no other criterion, or goes round in a circle. Correct it"
        table.refuse(table.require("parent"), adrift, reason)
    return found


def _group_weights(group: Table, parent: str) -> tuple[Floats, float]:
    """The weights of criteria with one parent, and the consistency ratio of their judgements."""
    where = f"{group.path}: the criteria" + (f" under '{parent}'" if parent else "")
    given, judged = (
        any(word for key in keys for word in _words(group, key))
        for keys in (["weight"], _JUDGEMENTS)
    )
    if len(group.cells) == 1:
        return np.ones(1), np.nan
    if given == judged:
        raise InputError(
            f"{where} need either a 'weight' each, or both {listing(_JUDGEMENTS)} from 1 to 9."
        )
    if given:
        weights = group.numbers(group.require("weight"), 0)
        if not weights.any():
            raise InputError(f"{where} all weigh nothing. Raise a weight.")
        if min(abs(weights.sum() - 1), abs(weights.sum() / 100 - 1)) > 1e-6:
            log.warning(f"{where} weigh {weights.sum():g} in all, and were scaled to add up to 1.")
        return weights / weights.sum(), np.nan
    best_over, over_worst = (group.numbers(group.require(key), 1, 9) for key in _JUDGEMENTS)
    best, worst = best_worst.ends(best_over, over_worst)
    if best_over[best] != 1 or over_worst[worst] != 1:
        raise InputError(
            f"{where} lack a best or a worst. Give the most important a 1 in {_JUDGEMENTS[0]}, "
            f"and the least important a 1 in {_JUDGEMENTS[1]}."
        )
    span = best_over[worst]
    if span != over_worst[best] or (span == 1 and max(*best_over, *over_worst) > 1):
        log.warning(f"{where} have judgements that disagree on the best over the worst.")
    ratio = best_worst.consistency_ratio(best_over, over_worst)
    if ratio > _DOUBTFUL_RATIO:
        log.warning(f"{where} have a consistency ratio of {ratio:.2f}. Review the judgements.")
    return best_worst.weights(best_over, over_worst), ratio


def _option_scores(row: Table, options: list[str]) -> Floats:
    words = [plain_name(row.text(name)[0]) for name in options]
    grades = next((g for g in (_QUALITIES, _AMOUNTS) if set(words) & set(g)), None)
    if grades is None:
        for name, word in zip(options, words, strict=True):
            hint = f"Write a number, or a grade: {listing(_QUALITIES).replace('_', ' ')}"
            row.refuse(name, [not any(map(str.isdigit, word))], f"is no value. {hint}")
        return _scored(row, np.concatenate([row.numbers(name) for name in options]))
    for name, word in zip(options, words, strict=True):
        hint = listing(grades).replace("_", " ")
        row.refuse(name, [word not in grades], f"is no grade like the others. Write one of: {hint}")
    scores = np.array([grades[word] for word in words], float)
    return 1 - scores if grades is _AMOUNTS and _choice(row, "better") == "lower" else scores


def _choice(row: Table, key: str) -> str:
    choices = {"better": ("lower", "higher"), "scale": ("ratio", "range", "score")}[key]
    word = plain_name(_words(row, key)[0]) or ("ratio" if key == "scale" else "")
    if word not in choices:
        row.refuse(row.require(key), [True], f"should be one of: {listing(choices)}")
    return word


def _scored(row: Table, values: Floats) -> Floats:
    """From 0 to 1. By ratio to the best value, unless the row's `scale` says otherwise."""
    scale, name = _choice(row, "scale"), row.require("criterion")
    low, high = values.min(), values.max()
    if scale == "score":
        row.refuse(name, [low < 0 or high > 1], "has scores outside 0 to 1. Correct them")
        return 1 - values if plain_name(_words(row, "better")[0]) == "lower" else values
    lower = _choice(row, "better") == "lower"
    if low == high:
        return np.ones(values.size)
    if scale == "range":
        return (high - values if lower else values - low) / (high - low)
    reason = f"has the value {low:g}, which gives no ratio. Write 'range' in a column 'scale'"
    row.refuse(name, [low < 0 or (lower and low == 0)], reason)
    return low / values if lower else values / high


def _cluster_values(
    results: "Results", names: list[str], configuration: str, year: int
) -> pd.DataFrame:
    """A column for each name, from the costs, the clusters or the mean of a map."""
    case = {"configuration": configuration, "year": year}
    costs = results.costs.query("configuration == @configuration and year == @year")
    columns = {
        name: column
        for frame in (results.clusters, costs.drop(columns="year"))
        for name, column in frame.set_index("cluster_id").select_dtypes("number").items()
    }
    maps = {
        str(name): values
        for name, values in results.dataset.data_vars.items()
        if name not in ("cluster_id", "farm_id", "country")
        and ("configuration" not in values.dims or configuration in values["configuration"].values)
    }
    known = {plain_name(name): name for name in [*maps, *columns]}
    table = pd.DataFrame(index=pd.Index(costs["cluster_id"]))
    for wanted in names:
        name = known.get(plain_name(wanted))
        if name is None:
            raise InputError(f"These results have no '{wanted}'. {suggest(wanted, known.values())}")
        if name not in columns:
            cells = maps[name].sel({key: case[key] for key in case if key in maps[name].dims})
            ids = results.dataset["cluster_id"].values.ravel()
            columns[name] = pd.Series(cells.values.ravel(), dtype=float).groupby(ids).mean()
        table[wanted] = columns[name]
    complete = table.dropna()
    if complete.empty:
        raise InputError(f"No cluster has all of {listing(names)} for {configuration} in {year}.")
    if len(complete) < len(table):
        log.warning(f"{len(table) - len(complete)} clusters lack a criterion, and are not ranked.")
    return complete.reset_index()
