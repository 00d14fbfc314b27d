"""Figures of sensitivity analyses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from northsea_p2h.output.figures import style
from northsea_p2h.output.wording import unit_label

_MOST_BARS = 14
_INPUTS = {
    "finance.wacc": "WACC",
    "wind.yield_factor": "yield of the wind",
    "site.capacity_factor": "capacity factor",
    "site.depth_m": "depth",
    "site.distance_km": "distance",
}


def plot(
    kind: str,
    table: pd.DataFrame,
    titles: Mapping[str, str],
    what: str,
    caption: str,
    ax: style.Target,
) -> style.Figure:
    """`titles` are those of the configurations, and `what` names the cost."""
    keys = [name for name in table if "." in name]
    if kind == "sweep" and len(keys) == 1:
        figure = _lines(table, keys[0], titles, what, ax)
        return style.finish(figure, f"Sensitivity to {keys[0]}", caption)
    groups = table.groupby("configuration", sort=False)
    bars = min(int(groups.size().max()), _MOST_BARS if kind == "tornado" else 99)
    height_in = 3.6 if kind == "sweep" else 0.27 * bars + 0.9
    figure, panels = style.panel_grid(len(groups), 2, (5.2, height_in), ax=ax)
    for axes, (name, rows) in zip(panels, groups, strict=True):
        label = f"{what}, {unit_label(rows['unit'].iloc[0])}"
        axes.set_title(titles.get(str(name), str(name)))
        if kind == "sweep":
            _grid(axes, rows, keys, label)
        elif kind == "tornado":
            _tornado(axes, rows[:_MOST_BARS][::-1], label)
        elif kind == "cases":
            _bars(axes, rows["case"], rows["cost"], label)
        else:
            values = rows[["base_value", "break_even"]].iloc[0]
            _bars(axes, pd.Series(["as assumed", "break-even"]), values, rows["key"].iloc[0])
    style.legend_beside(figure, panels)
    headings = {
        "sweep": "Sensitivity to two inputs",
        "tornado": "What moves the cost",
        "cases": "Cases",
    }
    return style.finish(figure, headings.get(kind, "Break-even value"), caption)


def _lines(
    table: pd.DataFrame, key: str, titles: Mapping[str, str], what: str, ax: style.Target
) -> style.Figure:
    colours = style.configuration_colours(table["configuration"])
    units = table.groupby("unit", sort=False)
    figure, panels = style.panel_grid(len(units), 2, (4.8, 3.2), ax=ax)
    for axes, (unit, some) in zip(panels, units, strict=True):
        for name, rows in some.groupby("configuration", sort=False):
            numeric = pd.api.types.is_numeric_dtype(rows[key])
            rows = rows.sort_values(key) if numeric else rows.astype({key: str})
            colour, title = colours[str(name)], titles.get(str(name), name)
            axes.plot(rows[key], rows["cost"], "o-", ms=4, color=colour, label=title)
        axes.set(xlabel=key, ylabel=f"{what}, {unit_label(str(unit))}")
        axes.legend(frameon=False, fontsize=8.5)
    return figure


def _grid(axes: Axes, rows: pd.DataFrame, keys: list[str], label: str) -> None:
    cost = rows.groupby(keys[::-1])["cost"].first().unstack()
    image = axes.imshow(cost, origin="lower", aspect="auto", cmap=style.SEQUENTIAL)
    for axis, values, key in (
        (axes.xaxis, cost.columns, keys[0]),
        (axes.yaxis, cost.index, keys[1]),
    ):
        shown = np.arange(0, len(values), -(-len(values) // 7))
        axis.set_ticks(
            shown, [f"{v:.4g}" if isinstance(v, float) else str(v) for v in values[shown]]
        )
        axis.set_label_text(key)
    if max(cost.shape) <= 9:
        for (row, column), value in np.ndenumerate(cost.to_numpy()):
            colour = "black" if not np.asarray(image.norm(value)) < 0.6 else "white"
            text = "-" if np.isnan(value) else f"{value:#.3g}".rstrip(".")
            axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=8)
    axes.grid(False)
    axes.figure.colorbar(image, ax=axes, label=label)


def _tornado(axes: Axes, rows: pd.DataFrame, label: str) -> None:
    base, change = rows["cost"].iloc[0], rows["change"].iloc[0] * 100
    sides = (
        ("low", f"input −{change:g} %", style.PALETTE[1]),
        ("high", f"input +{change:g} %", style.PALETTE[0]),
    )
    names = [_in_words(key) for key in rows["input"]]
    for side, legend, colour in sides:
        axes.barh(names, rows[f"cost_at_{side}"] - base, 0.65, base, color=colour, label=legend)
    axes.use_sticky_edges = False
    axes.axvline(base, color=style.INK, linewidth=0.8)
    axes.set_xlabel(label)


def _in_words(key: str) -> str:
    return _INPUTS.get(key) or key.removeprefix("parts.").replace(".", ": ").replace("_", " ")


def _bars(axes: Axes, names: pd.Series, values: pd.Series, label: str) -> None:
    bars = axes.barh(list(names), list(values), 0.65, color=style.PALETTE[1])
    axes.bar_label(bars, fmt="%.4g", padding=3, fontsize=8)
    axes.margins(x=0.12)
    axes.invert_yaxis()
    axes.set_xlabel(label)
