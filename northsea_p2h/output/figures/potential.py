"""What exclusions take away, and what is left against demand."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from northsea_p2h.analysis import curves, demand, losses
from northsea_p2h.analysis.demand import Demands
from northsea_p2h.common.errors import InputError
from northsea_p2h.output.figures import style
from northsea_p2h.output.figures.costs import boxes, offset
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.output.figures.words import AT_HHV, add_titles, cost_label, label_of, title_of
from northsea_p2h.output.wording import unit_label
from northsea_p2h.study.run_data import RunData

_SPREAD = ["min_cost", "p25_cost", "median_cost", "p75_cost", "marginal_cost"]
_WIDE = 7
"""With so many demands, panels stand above each other."""
_PALE = "#c9d3da"


def exclusion_losses(
    run: RunData,
    configuration: str | None = None,
    year: int | None = None,
    *,
    replan: bool = True,
    ax: Target = None,
) -> Figure:
    """The capacity, yield and cost lost to each exclusion and to all, by country."""
    if not (names := list(run.summary["excluded_share"])):
        raise InputError("This run applied no exclusions, so nothing is lost. Run it with some.")
    name, year = curves.chosen_case(run, configuration, year)
    table = losses.exclusion_losses(run, name, year, replan=replan)
    if len(run.summary["countries"]) == 1:
        table = table[table["country"] == losses.WHOLE_SEA]
    colours = dict(zip(names, style.distinct_colours(len(names)), strict=True))
    colours |= {"all": style.INK} if len(names) > 1 else {}
    measures = {
        "capacity_lost_gw": ("Capacity lost, GW", 1),
        "energy_lost_share": ("Yield lost, %", 100),
        "cost_rise": (f"Rise in mean cost, {unit_label(table['unit'].iloc[0])}", 1),
    }
    figure, axes = style.new_figure(3, 1, (9, 7.5), sharex=True, ax=ax)
    for panel, (column, (label, factor)) in zip(axes, measures.items(), strict=True):
        for i, (exclusion, colour) in enumerate(colours.items()):
            values = factor * table.loc[table["exclusion"] == exclusion, column].to_numpy()
            at, width = np.arange(values.size) + offset(i, len(colours)), 0.75 / len(colours)
            look = {"facecolor": colour, "label": label_of(exclusion)}
            style.bars(panel, at, (0 * values, values), width, **look)
        panel.set_ylabel(label)
        panel.axhline(0, color=style.INK, linewidth=0.6)
        panel.grid(axis="x", visible=False)
    countries = ["Whole sea", *table["country"].unique()[1:]]
    axes[-1].set_xticks(range(len(countries)), countries)
    style.legend_beside(figure, axes)
    notes: tuple[str, ...] = (
        "The rise is that of the energy left, against the cheapest such amount with no exclusions.",
        ""
        if replan or len(names) < 2
        else "Clusters are searched anew only for 'all': a single exclusion's rise leaves out the "
        "cost of broken-up clusters.",
    )
    title = f"Lost to exclusions: {title_of(run, name, 80)}, {year}"
    if run.summary.get("wakes", {}).get("landing_limits"):
        notes += ("Landing limits are lifted here, as they would let the same capacity land.",)
    return add_titles(figure, run, title, *notes, year=year)


def national_potential(
    run: RunData,
    configuration: str | None = None,
    year: int | None = None,
    *,
    demands: Demands = None,
    ax: Target = None,
) -> Figure:
    """What each country's waters yield, against its demand."""
    name, year = curves.chosen_case(run, configuration, year)
    table = demand.national_potential(run, name, year, demands=demands)
    table = table.sort_values(["unrestricted_twh", "country", "demand_twh"], ignore_index=True)
    at = np.arange(len(table))
    figure, (panel,) = style.new_figure(size_in=(9, 2 + 0.38 * len(table)), ax=ax)
    if run.summary["excluded_share"]:
        panel.barh(at, table["unrestricted_twh"], 0.7, color=_PALE, label="With no exclusions")
    panel.barh(at, table["potential_twh"], 0.7, color=style.PALETTE[1], label="Potential")
    if table["demand_twh"].notna().any():
        ends = at - 0.45, at + 0.45
        panel.vlines(table["demand_twh"], *ends, color=style.PALETTE[0], lw=2, label="Demand")
    reach = table[["unrestricted_twh", "potential_twh", "demand_twh"]].max(axis=1)
    for y, row in enumerate(table.itertuples()):
        words = f"{_amount(row.potential_twh)} TWh on {_amount(row.capacity_gw)} GW"
        if row.shortfall_twh > 0:
            words += f"; {_amount(row.shortfall_twh)} TWh short"
        if "unlimited_twh" in table:
            words += f"\n{_amount(row.unlimited_twh)} TWh with no landing limits"
        panel.text(reach[y] + 0.015 * reach.max(), y, words, va="center", fontsize=8)
    several = table["country"].duplicated(keep=False)
    panel.set_yticks(at, table["country"].mask(several, table["name"]))
    panel.set(xlabel="TWh a year", xlim=(0, reach.max() * 1.4 or 1))
    panel.grid(axis="y", visible=False)
    style.legend_beside(figure, [panel])
    default = demands is None and "demands" not in run.tables
    note = (
        "Demands are estimates for 2050: the EU's hydrogen demand, shared by final energy use in "
        "2019 (Eurostat)."
    ) * (default and bool(table["demand_twh"].notna().any()))
    if (table["unrestricted_twh"] < table["potential_twh"]).any():
        note += " With no exclusions the sea is built in another order, so a country may get less."
    title = f"National potential: {title_of(run, name, 80)}, {year}"
    return add_titles(figure, run, title, AT_HHV, note, year=year)


def demand_costs(
    run: RunData,
    demands: Demands = None,
    year: int | None = None,
    *,
    reserve_gw: float = 0,
    ax: Target = None,
) -> Figure:
    """The range of costs to meet each demand: with no exclusions, the run's, and a reserve too.

    National demands are drawn only if there is none for the whole sea.
    """
    excludes = bool(run.summary["excluded_share"])
    variants = {"With no exclusions": ("none", 0.0)}
    variants |= {"With the exclusions": ("all", 0.0)} if excludes else {}
    if reserve_gw:
        start = "Also with" if excludes else "With"
        variants[f"{start} {reserve_gw:g} GW for electricity"] = "all", reserve_gw
    wanted = demand.demands_of(run, demands)
    demand.checked_case(run, None, year, demands)
    if (on_sea := wanted["country"] == "").any():
        wanted = wanted[on_sea]
    tables = [
        demand.demand_costs(run, wanted, year, exclusions=exclusions, reserve_gw=gw)
        for exclusions, gw in variants.values()
    ]
    met = pd.concat(tables).query("met")
    # A demand that takes the last slivers has a marginal cost that would flatten every box.
    low, bulk = met["min_cost"].min(), met["p75_cost"].max()
    top = min(met["marginal_cost"].max(), bulk + max(bulk - low, 0.1 * bulk))
    count = len(wanted)
    size_in = max(3.9, 0.95 * count), 3.9
    figure, axes = style.panel_grid(
        len(variants), 3 if count < _WIDE else 1, size_in, sharey=True, ax=ax
    )
    for panel, title, table in zip(axes, variants, tables, strict=True):
        _demand_boxes(panel, run, table, top)
        panel.set_title(title)
        if panel is axes[0] or count >= _WIDE:
            panel.set_ylabel(cost_label(table["unit"].iloc[0]))
    if met.empty:
        axes[0].set_yticks([])
    else:
        margin = 0.05 * max(top - low, 0.01 * top)
        axes[0].set_ylim(low - 3 * margin, top + margin)
    style.legend_beside(figure, axes)
    note = (
        "Lines run from the cheapest cluster to the marginal one, and boxes hold the middle half "
        "of the energy. Each demand is taken alone."
    )
    return add_titles(figure, run, f"Costs to meet a demand, {run.year(year)}", note, AT_HHV)


def _demand_boxes(ax: Axes, run: RunData, table: pd.DataFrame, top: float) -> None:
    colours = style.configuration_colours(run.configurations)
    groups = list(table.groupby("configuration", sort=False))
    for i, (name, rows) in enumerate(groups):
        at, colour = np.arange(len(rows)) + offset(i, len(groups)), colours[str(name)]
        key = title_of(run, str(name)), colour
        boxes(ax, at, rows[_SPREAD].to_numpy(), 0.7 / len(groups), key)
        upright: dict[str, Any] = {"rotation": 90, "fontsize": 7.5, "color": colour}
        upright["transform"] = ax.get_xaxis_transform()
        for x, row in zip(at, rows.itertuples(), strict=True):
            if not row.met:
                words = f"beyond the potential by {_amount(row.shortfall_twh)} TWh"
                ax.text(x, 0.5, words, ha="center", va="center", **upright)
            elif row.marginal_cost > top:
                ax.text(x, 0.99, f"to {row.marginal_cost:.3g}", ha="right", va="top", **upright)
    labels = [
        f"{textwrap.fill(name, 12)}\n{_amount(twh)} TWh"
        for name, twh in rows[["name", "demand_twh"]].to_numpy()
    ]
    ax.set_xticks(range(len(rows)), labels, fontsize=7.5)
    ax.set_xlim(-0.6, len(rows) - 0.4)
    ax.grid(axis="x", visible=False)


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
