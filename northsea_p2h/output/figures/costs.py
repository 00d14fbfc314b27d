"""What costs are made of, how they spread, and what drives their uncertainty."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb, to_rgba

from northsea_p2h.analysis import breakdown
from northsea_p2h.common.errors import InputError
from northsea_p2h.output.figures import style
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.output.figures.words import add_titles, by_unit, cost_label, label_of, title_of
from northsea_p2h.output.headline import headline_of
from northsea_p2h.study.cases import COMPONENT
from northsea_p2h.study.run_data import RunData

_MOST_DRIVERS, _LEAST_SHARE = 8, 0.001


def cost_breakdown(run: RunData, *, ax: Target = None) -> Figure:
    """The sea's mean cost by component, for each configuration and year."""
    figure = stacked_by_year(run, breakdown.cost_breakdown(run), ax=ax)
    which = "The built clusters" if headline_of(run).planned else "Clusters"
    return add_titles(figure, run, "Mean cost by component", f"{which} weigh by their output.")


def stacked_by_year(run: RunData, table: pd.DataFrame, ax: Target) -> Figure:
    """A panel for each configuration of a table with `cost_<component>` columns."""
    parts = [c for c in table if c.startswith(COMPONENT) and table[c].fillna(0).any()]
    colours = dict(zip(parts, style.distinct_colours(len(parts)), strict=True))
    figure, axes = style.panel_grid(len(run.configurations), 4, (2.9, 3.4), ax=ax)
    panels = iter(axes)
    for unit, names in by_unit(run).items():
        highest = table.loc[table["unit"] == unit, "cost"].max()
        for name, panel in zip(names, panels, strict=False):
            panel.set(title=title_of(run, name), ylabel=cost_label(unit))
            rows = table[(table["configuration"] == name) & table["cost"].notna()]
            if rows.empty:
                style.say(panel, "Can't be built")
                continue
            _stack(panel, rows, colours)
            panel.set_ylim(top=highest * 1.08)
    for part, colour in colours.items():
        axes[0].fill([], [], color=colour, label=label_of(part.removeprefix(COMPONENT)))
    style.legend_beside(figure, axes[:1], reverse=True)
    return figure


def cost_distribution(run: RunData, *, ax: Target = None) -> Figure:
    """The spread of the clusters' costs, for each configuration and year."""
    table, groups = breakdown.cost_distribution(run), by_unit(run)
    colours = style.configuration_colours(run.configurations)
    ratios = [len(names) + 1 for names in groups.values()]
    figure, axes = style.new_figure(
        1, len(groups), (4 + 3.5 * len(groups), 4.6), width_ratios=ratios, ax=ax
    )
    for panel, (unit, names) in zip(axes, groups.items(), strict=True):
        for i, name in enumerate(names):
            rows = table[table["configuration"] == name]
            at = np.searchsorted(run.years, rows["year"]) + offset(i, len(names))
            spread = rows[["p5", "p25", "p50", "p75", "p95"]].to_numpy(float)
            boxes(panel, at, spread, 0.7 / len(names), (title_of(run, name), colours[name]))
        panel.set_xticks(range(len(run.years)), map(str, run.years))
        panel.set(ylabel=cost_label(unit), xlim=(-0.6, len(run.years) - 0.4))
        panel.grid(axis="x", visible=False)
    style.legend_beside(figure, axes)
    note = "Boxes hold the middle half of the energy, and lines 5 to 95 % of it."
    kind = "marginal costs along the build-out" if "build_out" in run.tables else "clusters' costs"
    return add_titles(figure, run, f"Spread of the {kind}", note)


def uncertainty_drivers(run: RunData, year: int | None = None, *, ax: Target = None) -> Figure:
    """The inputs that explain most of each configuration's variance in cost."""
    if (table := run.tables.get("uncertainty_drivers")) is None or table.empty:
        raise InputError("This run drew no samples. Add an [uncertainty] table to the scenario.")
    year = int(table["year"].max()) if year is None else run.year(year)
    if not (groups := list(table[table["year"] == year].groupby("configuration", sort=False))):
        raise InputError(f"This run drew no samples for {year}. Choose another year.")
    figure, axes = style.panel_grid(len(groups), 2, (5.2, 2.6), sharex=True, ax=ax)
    for panel, (name, rows) in zip(axes, groups, strict=True):
        rows = rows[rows["share_of_variance"] > _LEAST_SHARE]
        rows = rows.nlargest(_MOST_DRIVERS, "share_of_variance").iloc[::-1]
        raises = rows["rank_correlation"].to_numpy() > 0
        for chosen, label, colour in zip(
            (raises, ~raises), ("More is dearer", "More is cheaper"), style.PALETTE, strict=False
        ):
            if chosen.any():
                percent = 100 * rows["share_of_variance"][chosen]
                panel.barh(np.flatnonzero(chosen), percent, color=colour, label=label)
        panel.set_yticks(
            range(len(rows)), [textwrap.fill(label_of(str(key)), 45) for key in rows["input"]]
        )
        panel.set(title=title_of(run, str(name)), xlabel="Share of the variance in cost, %")
        panel.tick_params(labelbottom=True)
        panel.grid(axis="y", visible=False)
    style.legend_beside(figure, axes)
    return add_titles(figure, run, f"What drives the uncertainty, {year}")


def offset(position: int, count: int) -> float:
    """Where one of several bars stands, beside the tick that they share."""
    return 0.8 * (position - (count - 1) / 2) / count


def boxes(ax: Axes, at: np.ndarray, spread: np.ndarray, width: float, key: tuple[str, str]) -> None:
    """Upright boxes from rows of five rising values. `key` is their label and colour."""
    low, first, middle, third, high = spread.T
    ax.vlines(at, low, high, color=key[1], linewidth=1.2)
    # Caps and a pale fill keep a box with short whiskers from passing for a bar.
    ends = np.tile(at, 2)
    ax.hlines(np.append(low, high), ends - width / 4, ends + width / 4, color=key[1], linewidth=1.2)
    pale = 0.6 + 0.4 * np.array(to_rgb(key[1]))
    look = {"facecolor": pale, "edgecolor": key[1], "linewidth": 1, "label": key[0]}
    style.bars(ax, at, (first, third), width, **look)
    ax.hlines(middle, at - width / 2, at + width / 2, color=style.INK, linewidth=1, zorder=3)


def _stack(ax: Axes, rows: pd.DataFrame, colours: dict[str, str]) -> None:
    at = np.arange(len(rows))
    values = rows[list(colours)].fillna(0).to_numpy().T
    above, below = values.clip(min=0).cumsum(0), values.clip(max=0).cumsum(0)
    ends = np.where(values < 0, below, above).ravel()  # a credit hangs below zero
    faces = np.repeat(list(map(to_rgba, colours.values())), len(rows), axis=0)
    style.bars(ax, np.tile(at, len(colours)), (ends - values.ravel(), ends), 0.75, facecolor=faces)
    for x, (top, cost) in enumerate(zip(above[-1], rows["cost"], strict=True)):
        ax.text(x, top, f"{cost:#.3g}".rstrip("."), ha="center", va="bottom", fontsize=7)
    ax.set_xticks(at, map(str, rows["year"]), rotation=90 if len(rows) > 4 else 0)
    ax.set(xlim=(-0.7, len(rows) - 0.3), ylim=(below.min(), None))
    ax.grid(axis="x", visible=False)
