"""Supply curves."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from northsea_p2h.analysis import curves
from northsea_p2h.analysis.curves import By, Supply
from northsea_p2h.analysis.demand import fitting_demands
from northsea_p2h.economics.bill import product_of
from northsea_p2h.output.figures import style
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.output.figures.words import (
    AT_HHV,
    ENERGY,
    add_titles,
    by_unit,
    cost_label,
    title_of,
)
from northsea_p2h.output.headline import import_band
from northsea_p2h.output.wording import amount, unit_label
from northsea_p2h.study.run_data import RunData

_SHOWN_SHARE = 0.98
_MOST_DEMANDS = 8
_CLIPPED = "The dearest 2 % of a curve's energy may lie above the axis."
_BAND = "Shaded: P10 to P90."


def supply_curves(run: RunData, year: int | None = None, *, ax: Target = None) -> Figure:
    """Every configuration's supply curve in one year, with the demands."""
    year, groups = run.year(year), by_unit(run)
    colours, banded = style.configuration_colours(run.configurations), False
    ratios = [3, 2][: len(groups)]
    figure, axes = style.new_figure(
        1, len(groups), (4 + 3.5 * len(groups), 5), width_ratios=ratios, ax=ax
    )
    plots = []
    for panel, (unit, names) in zip(axes, groups.items(), strict=True):
        plot = _Curves(panel, unit)
        for name in names:
            curve = Supply(run).of_sea(name, year)
            plot.add(curve, color=colours[name], label=title_of(run, name))
            banded |= plot.add_band(run, (name, year), colours[name])
        plots.append(plot)
    for plot in plots:
        plot.close(run)
    plots[0].mark(fitting_demands(run).query("country == ''"))
    style.legend_beside(figure, axes)
    title = f"Supply curves, {year}"
    return add_titles(figure, run, title, AT_HHV, _CLIPPED, _BAND if banded else "", year=year)


def supply_curves_by_year(run: RunData, *, ax: Target = None) -> Figure:
    """Each configuration's supply curve in every year."""
    groups, banded = by_unit(run), False
    figure, axes = style.panel_grid(len(run.configurations), 4, (2.9, 3.2), ax=ax)
    shades = colormaps[style.SEQUENTIAL](np.linspace(0, 0.88, len(run.years)))
    panels = iter(axes)
    for unit, names in groups.items():
        plots = [_Curves(next(panels), unit) for _ in names]
        for name, plot in zip(names, plots, strict=True):
            plot.ax.set_title(title_of(run, name))
            for year, shade in zip(run.years, shades, strict=True):
                plot.add(Supply(run).of_sea(name, year), color=shade, label=str(year))
                banded |= plot.add_band(run, (name, year), shade)
        for plot in plots:
            plot.close(run, beside=plots)
    style.legend_beside(figure, axes)
    title = "Supply curves by year"
    return add_titles(figure, run, title, AT_HHV, _CLIPPED, _BAND if banded else "")


def country_supply_curves(
    run: RunData,
    configuration: str | None = None,
    year: int | None = None,
    *,
    by: By | None = None,
    ax: Target = None,
) -> Figure:
    """Each country's supply curve by "location", by "delivery", or by default both."""
    name, year = curves.chosen_case(run, configuration, year)
    ways: list[By] = ["location", "delivery"] if by is None else [by]
    found = {way: Supply(run).of_countries(name, year, way) for way in ways}
    countries = sorted({country for each in found.values() for country in each})
    colours = dict(zip(countries, style.distinct_colours(len(countries)), strict=True))
    titles = {"location": "From its own waters", "delivery": "Delivered to it from the whole sea"}
    figure, axes = style.panel_grid(len(ways), 2, (4.8, 3.6), ax=ax)
    plots = [_Curves(panel, curves.units_of(run)[name]) for panel in axes]
    for way, plot in zip(ways, plots, strict=True):
        plot.ax.set_title(titles[way])
        for country, curve in found[way].items():
            plot.add(curve, color=colours[country], label=country)
    for plot in plots:
        plot.close(run, beside=plots)
    style.legend_beside(figure, axes)
    title = f"Supply by country: {title_of(run, name, 80)}, {year}"
    note = "Each country is taken alone: all draw on the same sea." if "delivery" in ways else ""
    return add_titles(figure, run, title, note, AT_HHV, _CLIPPED, year=year)


def exclusion_curves(run: RunData, year: int | None = None, *, ax: Target = None) -> Figure:
    """Supply curves with the run's exclusions and with none."""
    year, names = run.year(year), curves.comparable(run)
    colours = style.configuration_colours(run.configurations)
    figure, (panel,) = style.new_figure(size_in=(8.5, 5), ax=ax)
    plot = _Curves(panel, curves.units_of(run)[names[0]])
    for name in names:
        label = title_of(run, name)
        plot.add(Supply(run).of_sea(name, year), color=colours[name], label=label)
        free = Supply(run, "none").of_sea(name, year)
        plot.add(free, color=colours[name], linestyle=(0, (3, 1.5)), linewidth=1.1)
    panel.plot([], [], color=style.GREY, linestyle=(0, (3, 1.5)), label="With no exclusions")
    plot.close(run)
    plot.mark(fitting_demands(run).query("country == ''"))
    style.legend_beside(figure, [panel])
    title = f"Supply with and without exclusions, {year}"
    return add_titles(figure, run, title, AT_HHV, _CLIPPED, year=year)


class _Curves:
    """Curves on one pair of axes, whose limits a few dear clusters can't stretch."""

    def __init__(self, ax: Axes, unit: str) -> None:
        self.ax, self.unit = ax, unit
        self.costs: list[float] = []
        """Those that the axis must hold."""
        self.end_twh = 0.0

    def add(self, curve: pd.DataFrame, **look: Any) -> None:
        if curve.empty:
            return
        energy, cost = curve["cumulative_twh"].to_numpy(), curve["cost"].to_numpy()
        look = {"linewidth": 1.6, "drawstyle": "steps-pre", **look}
        self.ax.plot(np.append(0, energy), np.append(cost[0], cost), **look)
        self.costs += [cost[0], float(curves.cost_at(curve, _SHOWN_SHARE * energy[-1]))]
        self.end_twh = max(self.end_twh, energy[-1])

    def add_band(self, run: RunData, case: tuple[str, int], colour: Any) -> bool:
        if (table := run.tables.get("uncertainty_supply_curves")) is None:
            return False
        rows = table[(table["configuration"] == case[0]) & (table["year"] == case[1])]
        if (rows := rows.dropna(subset=["p10", "p90"])).empty:
            return False
        energy = rows["cumulative_twh"]
        self.ax.fill_between(energy, rows["p10"], rows["p90"], color=colour, alpha=0.16, lw=0)
        shown = rows["p90"][energy <= max(_SHOWN_SHARE * energy.max(), energy.min())]
        self.costs += [rows["p10"].min(), shown.max()]
        return True

    def close(self, run: RunData, beside: Sequence["_Curves"] = ()) -> None:
        """Set the axes, with the same costs as the plots beside it."""
        ax, costs = self.ax, [cost for plot in beside or [self] for cost in plot.costs]
        ax.set(xlabel=ENERGY, ylabel=cost_label(self.unit), xlim=(0, self.end_twh * 1.03 or 1))
        ax.locator_params(axis="x", nbins=5)
        if not self.costs:
            style.say(ax, f"No {product_of(self.unit)} can be made")
            return
        low, high = min(costs), max(costs)
        span = max(high - low, 0.02 * high)
        low, high = low - 0.06 * span, high + 0.15 * span
        if product_of(self.unit) == "hydrogen" and (imports := import_band(run)):
            cheapest, dearest = imports
            # The axis gives way to the band only while the curves keep over half of it.
            if cheapest < high + 0.4 * span:
                high = max(high, cheapest + 0.1 * span)
            if dearest > low - 0.4 * span:
                low = min(low, dearest - 0.1 * span)
            side = "above" if cheapest > high else "below" if dearest < low else ""
            off = side and f"\n({side} the axis)"
            label = f"Imports, {cheapest:.1f} to {dearest:.1f} {unit_label(self.unit)}{off}"
            ax.axhspan(
                cheapest, dearest, color=style.GREY, alpha=0.13, lw=0, label=label, gid=style.ASIDE
            )
        ax.set_ylim(low, high)

    def mark(self, demands: pd.DataFrame) -> None:
        """Numbered lines, which the legend names."""
        marked = demands.sort_values("demand_twh")[["name", "demand_twh"]].to_numpy()
        within = [(name, twh) for name, twh in marked if twh <= self.end_twh]
        for number, (name, twh) in enumerate(within[:_MOST_DEMANDS], 1):
            label = _wrapped(f"{number}: {name}")
            self.ax.axvline(twh, color=style.GREY, lw=0.8, ls=":", label=label, gid=style.ASIDE)
            above = self.ax.get_xaxis_transform()
            self.ax.text(twh, 0.99, f" {number}", transform=above, va="top", fontsize=8)
        if len(beyond := marked[len(within) :]):
            more = ", and all larger demands" if len(beyond) > 1 else ""
            label = f"Beyond the potential: {beyond[0][0]} ({amount(beyond[0][1], 'TWh')}){more}"
            self.ax.plot([], [], " ", label=_wrapped(label), gid=style.ASIDE)


def _wrapped(label: str) -> str:
    return textwrap.fill(label, 30)
