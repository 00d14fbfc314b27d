"""Percentiles, probabilities and drivers of cost, from draws that each apply to the whole sea."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from northsea_p2h.common.progress import task
from northsea_p2h.common.units import Floats
from northsea_p2h.options.uncertainty.built_sea import BuiltSea
from northsea_p2h.options.uncertainty.distributions import Sample, draw
from northsea_p2h.options.uncertainty.draws import Pricer
from northsea_p2h.scenario.uncertainty import Uncertainty
from northsea_p2h.study.merged_cells import MergedCells, merge_cells
from northsea_p2h.study.study import Study

PERCENTILES = (10, 50, 90)
_VALUES_PER_BLOCK = 50_000_000
_CURVE_POINTS = 200


@dataclass(frozen=True)
class Percentiles:
    """One year."""

    cells: dict[str, dict[str, Floats]]
    """By statistic (`p10`, `p50`, `p90`, `p_cheapest`, `p_target`) and then by configuration."""
    curves: pd.DataFrame
    drivers: pd.DataFrame
    draws: pd.DataFrame
    """Each draw's inputs, and each configuration's mean cost: of what is built, if any is."""


def percentiles_of(study: Study, settings: Uncertainty, year: int) -> Percentiles:
    sample = draw(study.assumptions, settings.inputs, year, settings.draws, settings.seed)
    names, cell_count = study.configurations, study.plan.cells.size
    fixed_m = study.assumptions.model(year).layout.max_fixed_depth_m
    most_entries = _VALUES_PER_BLOCK // (settings.draws * len(names))
    parts = merge_cells(study.sites_in(year), fixed_m, most_entries)
    sea = BuiltSea(study.build_out, year, sample) if study.build_out else None
    cells: dict[str, dict[str, Floats]] = defaultdict(dict)
    by_block = []
    with task(f"Drawing {year}", len(parts) * settings.draws) as advance:
        for block in parts:
            losses = sea.losses_of(block) if sea else None
            pricer = Pricer(study.assumptions.tree, year, names, block.sites, losses)
            cost, *clusters = pricer.all(sample.overrides, advance)
            by_block.append(clusters)
            for (statistic, name), values in _statistics(
                study, settings, pricer, block, cost
            ).items():
                whole = cells[statistic].setdefault(name, np.full(cell_count, np.nan, np.float32))
                whole[block.cells] = values
    cost, twh = (np.concatenate(values, axis=1) for values in zip(*by_block, strict=True))
    twh = np.where(np.isfinite(cost), twh, 0).astype(float)
    built = sea.build_out.state(year).built if sea else np.zeros(1, bool)
    counted = twh * built[:, None] if built.any() else twh
    means = dict(zip(names, _mean_costs(cost, counted), strict=True))

    def band(i: int, name: str) -> pd.DataFrame:
        return _curve_band(sea.curves(name, cost[i], twh[i]) if sea else _ranked(cost[i], twh[i]))

    def table(rows: Callable[[int, str], pd.DataFrame]) -> pd.DataFrame:
        tables = {(name, year): rows(i, name) for i, name in enumerate(names)}
        return pd.concat(tables, names=["configuration", "year"]).reset_index(level=[0, 1])

    return Percentiles(
        dict(cells),
        table(band),
        table(lambda _, name: _drivers(sample, means[name])),
        pd.DataFrame({"year": year, **sample.inputs, **{f"cost_{n}": m for n, m in means.items()}}),
    )


def built_mean_costs(
    study: Study, settings: Uncertainty, year: int, configurations: Sequence[str]
) -> dict[str, Floats]:
    """In each draw, the mean cost of the year's built clusters. It is quick: it makes no maps."""
    assert study.build_out is not None
    sample = draw(study.assumptions, settings.inputs, year, settings.draws, settings.seed)
    state, names = study.build_out.state(year), tuple(configurations)
    fixed_m = study.assumptions.model(year).layout.max_fixed_depth_m
    (block,) = merge_cells(state.sites, fixed_m, study.plan.cells.size, state.built)
    losses = BuiltSea(study.build_out, year, sample).losses_of(block)
    pricer = Pricer(study.assumptions.tree, year, names, block.sites, losses)
    _, cost, twh = pricer.all(sample.overrides, lambda _: None)
    return dict(zip(names, _mean_costs(cost, twh), strict=True))


def _mean_costs(cost: Floats, twh: Floats) -> Floats:
    """Over the clusters, of arrays on (configuration, cluster, draw)."""
    twh = np.where(np.isfinite(cost), twh, 0).astype(float)
    with np.errstate(invalid="ignore"):
        return np.nansum(cost * twh, axis=1) / twh.sum(1)


def _statistics(
    study: Study, settings: Uncertainty, pricer: Pricer, block: MergedCells, cost: Floats
) -> dict[tuple[str, str], Floats]:
    """For each cell, which keeps its base-case ratio to its entry in every draw."""
    names, hydrogen, found = study.configurations, study.hydrogen_configurations, {}
    cost[np.isnan(cost)] = np.inf
    if len(hydrogen) > 1:
        rivals = {name: cost[names.index(name)] for name in hydrogen}
        least = np.full(cost.shape[1:], np.inf, np.float32)
        for rival in rivals.values():
            np.minimum(least, rival, out=least)
        for name, rival in rivals.items():
            found["p_cheapest", name] = ((rival == least) & (least < np.inf)).mean(1)[block.entry]
    cost.sort(axis=2)
    base = pricer.all([{}], lambda _: None)[0][..., 0]
    for i, name in enumerate(names):
        own = study.results[name, pricer.year].cell_cost[block.cells] / base[i, block.entry]
        own = np.nan_to_num(own, nan=1)
        for percent, values in zip(PERCENTILES, _percentiles(cost[i]), strict=True):
            found[f"p{percent}", name] = values[block.entry] * own
        target = settings.target_eur_per_kg if name in hydrogen else settings.target_eur_per_mwh
        if target is not None:
            limits = target * study.assumptions.currency.per_eur / own
            found["p_target", name] = _share_below(cost[i], block.entry, limits)
    return found


def _percentiles(ordered: Floats) -> Floats:
    """Of rows that are sorted, with infinity for draws that deliver nothing. NaN among those."""
    at = np.array(PERCENTILES) / 100 * (ordered.shape[1] - 1)
    below, above = ordered[:, np.floor(at).astype(int)], ordered[:, np.ceil(at).astype(int)]
    with np.errstate(invalid="ignore"):
        values = below + (above - below) * (at % 1)
    return np.where(np.isfinite(values), values, np.nan).T


def _share_below(ordered: Floats, rows: np.ndarray, limits: Floats) -> Floats:
    """A binary search in a sorted row for each limit."""
    count = ordered.shape[1]
    below = np.zeros(rows.size, np.int64)
    for step in 2 ** np.arange(count.bit_length())[::-1]:
        tried = np.minimum(below + step, count)
        below = np.where(ordered[rows, tried - 1] <= limits, tried, below)
    return below / count


def _ranked(cost: Floats, twh: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Each draw's supply curve, with the clusters ranked anew."""
    for costs, amounts in zip(cost.T, twh.T, strict=True):
        order = np.argsort(costs)[: np.isfinite(costs).sum()]
        yield np.cumsum(amounts[order]), costs[order]


def _curve_band(curves: Iterable[tuple[Floats, Floats]]) -> pd.DataFrame:
    """The marginal cost of each amount, from each draw's cumulative TWh and costs."""
    curves = [curve if curve[0].size else (np.zeros(1), np.full(1, np.inf)) for curve in curves]
    amounts = np.linspace(0, min(twh[-1] for twh, _ in curves), _CURVE_POINTS + 1)
    marginal = np.column_stack(
        [cost[np.searchsorted(twh, amounts).clip(max=twh.size - 1)] for twh, cost in curves]
    ).astype(float)
    bands = zip(PERCENTILES, _percentiles(np.sort(marginal)), strict=True)
    return pd.DataFrame({"cumulative_twh": amounts, **{f"p{p}": v for p, v in bands}}).dropna()


def _drivers(sample: Sample, cost: Floats) -> pd.DataFrame:
    """First-order shares of the variance, from one fit that is cubic in each input's rank."""
    from scipy import stats  # slow to import

    known, rows = np.isfinite(cost), []
    if known.sum() > 1 and np.ptp(cost[known]) > 1e-6 * np.abs(cost[known]).mean():
        cost = cost[known]
        ranks = [stats.rankdata(v[known]) / (cost.size + 1) * 2 - 1 for v in sample.inputs.values()]
        degree = int(np.clip(cost.size // (4 * len(ranks)), 1, 3))
        terms = np.array([np.polynomial.legendre.legvander(r, degree)[:, 1:] for r in ranks])
        terms -= terms.mean(1, keepdims=True)
        fit = np.linalg.lstsq(np.hstack(list(terms)), cost - cost.mean())[0].reshape(-1, degree, 1)
        shares = (terms @ fit)[..., 0].var(1) / cost.var()
        signs = [stats.spearmanr(rank, cost).statistic for rank in ranks]
        rows = sorted(zip(sample.inputs, shares, signs, strict=True), key=lambda row: -row[1])
    types = {"input": str, "share_of_variance": float, "rank_correlation": float}
    return pd.DataFrame(rows, columns=list(types)).astype(types)  # also with no rows
