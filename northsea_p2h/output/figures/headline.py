"""The headline beside the market, and the ranking of projects."""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from northsea_p2h.assumptions.benchmarks import load_benchmarks
from northsea_p2h.common.errors import InputError
from northsea_p2h.economics.finance import nominal_over_real
from northsea_p2h.output import quotes, wording
from northsea_p2h.output.figures import style
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.output.figures.words import add_titles, cost_label, title_of
from northsea_p2h.output.headline import MeanCost, headline_of, ranking_configurations
from northsea_p2h.study.run_data import RunData

_KINDS = {
    "ours": ("This run", style.PALETTE[0]),
    "price": ("Auction price", style.PALETTE[1]),
    "estimate": ("Published estimate", style.GREY),
}
_MOST_PROJECTS, _LONGEST_NAME = 30, 60


class _Row(NamedTuple):
    year: int
    kind: str
    label: str
    low: float
    high: float
    middle: float | None = None


def benchmarks(run: RunData, *, ax: Target = None) -> Figure:
    """The run's mean costs beside auction prices and other people's estimates."""
    leaders, market = headline_of(run).leaders[::-1], load_benchmarks()
    if not leaders:
        raise InputError("Nothing can be built in this run, so there is no cost to compare.")
    factor, unconverted = _into_our_money(run, market.price_year)
    figure, axes = style.panel_grid(len(leaders), 2, (6.2, 4.6), ax=ax)
    for panel, leader in zip(axes, leaders, strict=True):
        theirs = [
            _Row(b.year, b.kind, b.name + " †" * bool(b.recalled), factor * b.low, factor * b.high)
            for b in market.costs
            if b.product == leader.product
        ]
        ours = _our_rows(run, leader, {row.year for row in theirs})
        rows = sorted([*ours, *theirs], key=lambda row: (row.year, list(_KINDS).index(row.kind)))
        _draw_rows(panel, rows, leader.unit)
        panel.set(title=title_of(run, leader.configuration, 50), xlabel=cost_label(leader.unit))
    for label, colour in _KINDS.values():
        axes[0].plot([], [], "o-", color=colour, label=label)
    style.legend_beside(figure, axes)
    notes = (
        "Our bars are the range across sites or, where it says so, the likely range. An auction's "
        "price also pays for leases and grid charges, and is for a farm with few neighbours. "
        "† Partly recalled and unchecked.",
        unconverted,
        "The set north-sea-2026 was made with some of these figures in view.",
    )
    return add_titles(figure, run, "Our costs beside the market, by year of decision", *notes)


def projects(
    run: RunData, configuration: str | None = None, year: int | None = None, *, ax: Target = None
) -> Figure:
    """The cheapest projects in order: by default for electricity, with hydrogen beside it."""
    if (table := run.tables.get("projects")) is None:
        raise InputError("This run priced no projects. Give it --projects FILE, or [projects].")
    names = [configuration] if configuration else ranking_configurations(run)
    year = run.case(names[0], year)[1]
    cases = [table[(table["configuration"] == n) & (table["year"] == year)] for n in names]
    priced = cases[0].dropna(subset="cost").sort_values("cost", kind="stable")
    rows = priced[:_MOST_PROJECTS]
    size_in = 6 + 3 * len(names), 2.2 + 0.2 * len(rows)
    figure, axes = style.new_figure(1, len(names), size_in, sharey=True, ax=ax)
    countries = rows["country"].to_numpy()
    shown = list(dict.fromkeys(countries))
    for panel, name, case in zip(axes, names, cases, strict=True):
        costs = case.set_index("project_id")["cost"][rows["project_id"]].to_numpy()
        for country, colour in zip(shown, style.distinct_colours(len(shown)), strict=True):
            at = np.flatnonzero(countries == country)
            panel.plot(costs[at], at, "o", color=colour, label=country)
        panel.set(title=title_of(run, name, 40), xlabel=cost_label(case["unit"].iloc[0]))
    labels = (
        f"{name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + '…'}, "
        f"{row['capacity_mw']:,.0f} MW" + (" assumed" if row.get("capacity_assumed") else "")
        for name, row in zip(rows["name"].astype(str), rows.to_dict("records"), strict=True)
    )
    axes[0].set_yticks(range(len(rows)), labels)
    axes[0].set_ylim(len(rows) or 1, -1)
    style.legend_beside(figure, axes)
    title = f"The {len(rows)} cheapest of {len(priced)} projects in {year}"
    if len(rows) == len(priced):
        title = f"Projects in {year}, cheapest first"
    blank = len(cases[0]) - len(priced)
    note = f"Left out: {blank} with no cost, for reasons that the table gives." if blank else ""
    return add_titles(figure, run, title, note, year=year)


def _into_our_money(run: RunData, price_year: int) -> tuple[float, str]:
    """The factor on a benchmark, and a note if the set can't change its price year."""
    own, index = run.assumptions, run.assumptions.document.price_index
    factor = own.currency.per_eur * nominal_over_real(own.model().finance)
    if {price_year, own.price_year} <= index.keys():
        return factor * index[own.price_year] / index[price_year], ""
    return factor, f"The benchmarks are in {price_year} prices." * (price_year != own.price_year)


def _our_rows(run: RunData, leader: MeanCost, their_years: set[int]) -> Iterator[_Row]:
    for year in sorted({run.years[0], run.years[-1]} | (their_years & set(run.years))):
        if mean := headline_of(run).of(leader.configuration, year):
            size = wording.amount(mean.capacity_gw, "GW")
            label = f"This run, {size}" + ("" if mean.p10 is None else ", likely range")
            yield _Row(year, "ours", label, *mean.range, mean.mean_cost)
            if mean.fixed_cost and mean.floating_cost and quotes.has_both_foundations(mean):
                for kind, cost in (("fixed", mean.fixed_cost), ("floating", mean.floating_cost)):
                    yield _Row(year, "ours", f"of that, {kind}", cost, cost)


def _draw_rows(panel: Axes, rows: list[_Row], unit: str) -> None:
    at, colours = np.arange(len(rows)), [_KINDS[row.kind][1] for row in rows]
    ends = [row.low for row in rows], [row.high for row in rows]
    panel.hlines(at, *ends, colors=colours, linewidth=5, alpha=0.45)
    panel.scatter([r.middle or (r.low + r.high) / 2 for r in rows], at, 22, colours, zorder=3)
    across = panel.get_yaxis_transform()
    for y, row in enumerate(rows):
        if y == 0 or row.year != rows[y - 1].year:
            panel.axhline(y - 0.5, color=style.INK, linewidth=0.5)
            panel.text(
                1, y, str(row.year), transform=across, ha="right", va="center", weight="bold"
            )
        if row.kind == "ours":
            value = wording.cost(row.middle or row.low, unit, False)
            panel.text(row.high, y, f"  {value}", va="center", fontsize=8, color=colours[y])
    panel.set_yticks(at, [textwrap.shorten(row.label, 46) for row in rows])
    panel.set(ylim=(len(rows) - 0.5, -0.5), xlim=(0, 1.4 * max(row.high for row in rows)))
    panel.grid(axis="y", visible=False)
