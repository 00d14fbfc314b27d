"""Plots of a simulation: output, duration and storage level."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from northsea_p2h.common.units import HOURS_PER_YEAR
from northsea_p2h.output.figures.style import GREY, INK, PALETTE, Figure, Target, finish, new_figure

_RED, _BLUE, _GREEN, _ORANGE, _PINK, _SKY = PALETTE[:6]


def output(hours: pd.DataFrame, summary: Mapping[str, Any], ax: Target) -> Figure:
    figure, (power, gas) = new_figure(2, 1, (8, 5.6), ax=ax, sharex=True)
    days = hours.index.to_numpy() / 24
    uses = {
        "Auxiliaries and compression": (hours["auxiliary_mw"] + hours["processing_mw"], GREY),
        "Electrolyser": (hours["electrolyser_mw"], _BLUE),
        "Into the battery": (hours["battery_charge_mw"], _PINK),
        "Curtailed": (hours["curtailed_mw"], _ORANGE),
    }
    shown = {name: use for name, use in uses.items() if use[0].max() > 1e-6}
    layers_gw = [use_mw / 1000 for use_mw, _ in shown.values()]
    if shown:
        power.stackplot(days, layers_gw, labels=list(shown), colors=[c for _, c in shown.values()])
    power.plot(days, hours["power_mw"] / 1000, color=INK, linewidth=0.6, label="Wind power")
    made, steady = hours["hydrogen_kg"] / 1000, hours["delivered_kg"] / 1000
    gas.fill_between(
        days, steady, np.maximum(made, steady), lw=0, fc=_GREEN, label="Into the cavern"
    )
    gas.fill_between(days, steady, np.minimum(made, steady), lw=0, fc=_RED, label="From the cavern")
    gas.plot(days, steady, color=INK, linewidth=1.2, label="Baseload")
    power.set(ylabel="Power (GW)")
    gas.set(xlabel="Days since the start", ylabel="Hydrogen (t/h)", xlim=(days[0], days[-1]))
    for axes in (power, gas):
        _legend_above(axes)
    return _finished(figure, "Power and hydrogen", summary)


def duration(hours: pd.DataFrame, summary: Mapping[str, Any], ax: Target) -> Figure:
    figure, (axes,) = new_figure(ax=ax)
    shares = np.linspace(0, 1, 877)
    curves = {
        "power_mw": ("Wind power at the plant", INK),
        "electrolyser_mw": ("Electrolyser", _BLUE),
        "curtailed_mw": ("Curtailed", _ORANGE),
    }
    for column, (label, colour) in curves.items():
        sorted_gw = np.quantile(hours[column], 1 - shares) / 1000
        axes.plot(shares * HOURS_PER_YEAR, sorted_gw, color=colour, label=label, clip_on=False)
    axes.set(xlabel="Hours a year at or above", ylabel="Power (GW)", xlim=(0, HOURS_PER_YEAR))
    _legend_above(axes)
    title = f"The electrolyser runs {summary['full_load_hours']:,.0f} full-load hours a year"
    return _finished(figure, title, summary)


def storage(hours: pd.DataFrame, summary: Mapping[str, Any], ax: Target) -> Figure:
    figure, (axes,) = new_figure(size_in=(8, 4.2), ax=ax)
    daily = hours["storage_kg"].iloc[::24] / 1e6
    years = daily.index.to_numpy() / HOURS_PER_YEAR
    axes.fill_between(years, daily, color=_SKY, linewidth=0, label="In store")
    axes.axhline(summary["cavern_t"] / 1000, color=INK, linestyle="--", lw=1, label="Cavern size")
    axes.set(xlabel="Years since the start", ylabel="Hydrogen (kt)", xlim=(0, summary["years"]))
    _legend_above(axes)
    title = f"A steady flow needs storage for {summary['storage_days']:.0f} days"
    return _finished(figure, title, summary)


def _legend_above(axes: Axes) -> None:
    axes.set_ylim(bottom=0)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, frameon=False, fontsize=8)


def _finished(figure: Figure, title: str, summary: Mapping[str, Any]) -> Figure:
    caption = (
        "{configuration}, {year}; {assumptions}. {source}; the weather of {weather}, repeated."
    )
    return finish(figure, title, caption.format_map(summary))
