"""A run's headline figures. The terminal, report, tables and QGIS project all quote these."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.bill import product_of
from northsea_p2h.options.imports import is_dated
from northsea_p2h.options.uncertainty.percentiles import built_mean_costs
from northsea_p2h.scenario.uncertainty import Uncertainty
from northsea_p2h.study.run_data import RunData

_DRAWS = 128


@dataclass(frozen=True)
class MeanCost:
    """One configuration in one year, over the clusters that are built. Means weigh by output."""

    configuration: str
    year: int
    unit: str
    mean_cost: float
    site_low: float
    site_high: float
    """Clusters between these two costs give eight tenths of the energy."""
    fixed_cost: float | None
    floating_cost: float | None
    fixed_gw: float
    floating_gw: float
    capacity_gw: float
    energy_twh: float
    p10: float | None = None
    p90: float | None = None
    """Of `mean_cost` over draws of the uncertain assumptions, if any were made."""

    @property
    def product(self) -> str:
        return product_of(self.unit)

    @property
    def range(self) -> tuple[float, float]:
        if self.p10 is None or self.p90 is None:
            return self.site_low, self.site_high
        return self.p10, self.p90

    def is_level_with(self, dearer: "MeanCost") -> bool:
        """Ranges across sites always overlap, so for those it is the mean that counts."""
        return (dearer.mean_cost if dearer.p10 is None else dearer.p10) <= self.range[1]


@dataclass(frozen=True)
class Headline:
    year: int
    """The run's last."""
    planned: bool
    """The costs are of a build-out. Otherwise they are of every open cell."""
    capacity_gw: float
    dated: bool
    """The prices are those of the study of 2020."""
    leading: tuple[str, ...]
    """For each product that can be made, the configuration that is quoted. Hydrogen is first."""
    level: tuple[str, ...]
    """The others whose range meets that of their product's leader, which is then no winner."""
    costs: tuple[MeanCost, ...]

    def of(self, configuration: str, year: int | None = None) -> MeanCost | None:
        wanted = configuration, year or self.year
        return next((c for c in self.costs if (c.configuration, c.year) == wanted), None)

    @property
    def leaders(self) -> list[MeanCost]:
        return [cost for name in self.leading if (cost := self.of(name))]

    def level_with(self, leader: MeanCost) -> list[MeanCost]:
        found = (self.of(name) for name in self.level)
        return [cost for cost in found if cost and cost.unit == leader.unit]

    def table(self) -> pd.DataFrame:
        columns = list(MeanCost.__dataclass_fields__)
        table = pd.DataFrame(map(asdict, self.costs), columns=columns)
        table = table.astype(dict.fromkeys(columns[3:], float))
        quoted = table["configuration"].isin(self.leading) & (table["year"] == self.year)
        return table.assign(headline=quoted)


def with_headline(run: RunData) -> RunData:
    """The results with their headline in the summary, where `headline_of` finds it."""
    if "headline" in run.summary:
        return run
    found = asdict(_compute(run))
    stored = {
        key: list(value) if isinstance(value, tuple) else value for key, value in found.items()
    }
    return replace(run, summary={**run.summary, "headline": stored})


def headline_of(run: RunData) -> Headline:
    stored: dict[str, Any] = with_headline(run).summary["headline"]
    tuples: dict[str, Any] = {key: tuple(stored[key]) for key in ("leading", "level")}
    tuples["costs"] = tuple(MeanCost(**cost) for cost in stored["costs"])
    return Headline(**(stored | tuples))


def opening_configuration(run: RunData) -> str:
    """The one that the report, the QGIS project and the figures show first."""
    return [*headline_of(run).leading, *run.configurations][0]


def ranking_configurations(run: RunData) -> list[str]:
    """Those whose costs are shown for projects. The first ranks them: electricity, if it is run."""
    return list(reversed(headline_of(run).leading)) or [run.configurations[0]]


def import_band(run: RunData) -> tuple[float, float] | None:
    """The price of imported hydrogen in the run's money, if its costs can be set against that."""
    if not (imports := run.summary.get("imports")) or is_dated(run.assumptions):
        return None
    per_eur = run.assumptions.currency.per_eur
    return per_eur * imports["low_eur_per_kg"], per_eur * imports["high_eur_per_kg"]


def landings(run: RunData) -> pd.DataFrame:
    """By the country whose waters it stands in, the headline's GW and how much lands abroad."""
    cluster, country = (run.dataset[name].values for name in ("cluster_id", "country"))
    cells, built = cluster >= 0, run.built_clusters(run.years[-1])
    if built is not None:
        cells &= built[cluster]
    names, gw = pd.Index(list(run.summary["countries"])), run.dataset.attrs["turbine_mw"] / 1000
    lands_in = names.get_indexer(run.clusters.sort_values("cluster_id")["landing_country"])
    own, abroad = country[cells], lands_in[cluster[cells]] != country[cells]
    return pd.DataFrame(
        {
            "built_gw": gw * np.bincount(own, minlength=names.size),
            "lands_abroad_gw": gw * np.bincount(own, abroad, names.size),
        },
        names.rename("country"),
    )


def _compute(run: RunData) -> Headline:
    year, built = run.years[-1], run.built_clusters(run.years[-1])
    drawn = _percentiles(run, year, planned=built is not None)
    costs = [_with_percentiles(c, drawn) if c.year == year else c for c in _mean_costs(run)]
    reference = run.assumptions.model(year).reference_electricity
    leading, level = [], []
    for product in ("hydrogen", "electricity"):
        own = [cost for cost in costs if (cost.year, cost.product) == (year, product)]
        # A chain that fits only the shallows or the coast has a mean of other sites than the rest.
        widest_gw = max((cost.capacity_gw for cost in own), default=0)
        own = [cost for cost in own if cost.capacity_gw >= 0.999 * widest_gw]
        own.sort(key=lambda cost: (cost.configuration != reference, cost.mean_cost))
        leading += [cost.configuration for cost in own[:1]]
        if own and own[0].configuration != reference:
            level += [cost.configuration for cost in own[1:] if own[0].is_level_with(cost)]
    gw = run.clusters.sort_values("cluster_id")["capacity_gw"].to_numpy()
    return Headline(
        year=year,
        planned=built is not None,
        capacity_gw=float(gw.sum() if built is None else gw[built].sum()),
        dated=is_dated(run.assumptions),
        leading=tuple(leading),
        level=tuple(level),
        costs=tuple(costs),
    )


def _mean_costs(run: RunData) -> Iterator[MeanCost]:
    cluster = run.dataset["cluster_id"].values.ravel()
    cells = np.flatnonzero(cluster >= 0)
    built = {year: run.built_clusters(year) for year in run.years}
    columns = ["configuration", "year", "unit", "cluster_id", "cost", "capacity_gw", "energy_twh"]
    for (name, year, unit), rows in run.costs[columns].groupby(columns[:3], sort=False):
        standing = built[year]
        rows = rows if standing is None else rows[standing[rows["cluster_id"]]]
        if rows.empty:
            continue
        cost, twh = rows["cost"].to_numpy(), rows["energy_twh"].to_numpy()
        low, high = np.quantile(cost, [0.1, 0.9], weights=twh, method="inverted_cdf").tolist()
        own = cells if standing is None else cells[standing[cluster[cells]]]
        yield MeanCost(
            *(str(name), int(year), str(unit), float(cost @ twh / twh.sum()), low, high),
            *_by_foundation(run, str(name), int(year), own),
            *(float(rows["capacity_gw"].sum()), float(twh.sum())),
        )


def _by_foundation(
    run: RunData, name: str, year: int, cells: Floats
) -> tuple[float | None, float | None, float, float]:
    if "foundation" not in run.dataset:
        return None, None, 0.0, 0.0
    maps = (
        run.cost_map(name, year),
        run.output_map(name, year),
        run.dataset["foundation"].sel(year=year),
    )
    cost, output, kind = (data.values.take(cells) for data in maps)
    money, known = cost * output, np.isfinite(cost)

    def of_kind(number: int) -> tuple[float | None, float]:
        own = known & (kind == number)
        paid, made = (float(values[own].sum(dtype=float)) for values in (money, output))
        cell_gw = float(run.dataset.attrs["turbine_mw"]) / 1000
        return paid / made if made > 0 else None, int(np.count_nonzero(own)) * cell_gw

    (fixed, fixed_gw), (floating, floating_gw) = map(of_kind, (0, 1))
    return fixed, floating, fixed_gw, floating_gw


def _percentiles(run: RunData, year: int, planned: bool) -> dict[str, tuple[float, float]]:
    """P10 and P90 of each mean cost: from `[uncertainty]`, or else from the set's own ranges."""
    rows = [r for r in run.summary.get("uncertainty", {}).get("results", []) if r["year"] == year]
    found = {row["configuration"]: np.array([row["p10"], row["p90"]], float) for row in rows}
    if planned and not rows and run.assumptions.document.uncertainty:
        # A set whose ranges can't be drawn from is no reason to fail a run that asked for none.
        with suppress(InputError):
            draws = built_mean_costs(run.study, Uncertainty(draws=_DRAWS), year, run.configurations)
            found = {name: np.quantile(costs, [0.1, 0.9]) for name, costs in draws.items()}
    return {name: (float(p[0]), float(p[1])) for name, p in found.items() if np.isfinite(p).all()}


def _with_percentiles(cost: MeanCost, drawn: Mapping[str, tuple[float, float]]) -> MeanCost:
    p10, p90 = drawn.get(cost.configuration, (None, None))
    return replace(cost, p10=p10, p90=p90)
