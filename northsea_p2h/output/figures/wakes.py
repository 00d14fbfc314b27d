"""Who takes wind from whom, and what a denser sea gives and costs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm

from northsea_p2h.options.wakes import planning
from northsea_p2h.options.wakes.planning import NEW, OTHER, OUTSIDE
from northsea_p2h.output import wording
from northsea_p2h.output.figures import style
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.output.figures.words import AT_HHV, add_titles, cost_label, title_of
from northsea_p2h.study.run_data import RunData

_LEAST_SHOWN = 0.001
"""Of the largest figure in the table, or of the loser's gross energy."""


def wind_taken(
    run: RunData, year: int | None = None, *, built_gw: float | None = None, ax: Target = None
) -> Figure:
    """A row for each loser and a column for each taker. Other farms take as one."""
    year = run.year(year)
    table = planning.wind_taken(run.study, year, built_gw)
    takers = table["taker_country"].where(table["taker"] == NEW, OTHER.replace(" ", "\n"))
    sums = table.groupby(["loser", "loser_country", takers])[["taken_twh", "taken_share"]].sum()
    twh, share = (pd.Series(sums[column]).unstack(fill_value=0) for column in sums)
    size_in = max(6.5, 3.4 + 0.62 * twh.shape[1]), 2.6 + 0.32 * len(twh)
    figure, (panel,) = style.new_figure(size_in=size_in, ax=ax)
    panel.grid(False)
    if table.empty:
        style.say(panel, "No farm takes wind from another.")
        return add_titles(figure, run, f"Who takes wind from whom, {year}", year=year)
    image = panel.imshow(100 * share, cmap="Blues", norm=PowerNorm(0.5, vmin=0), aspect="auto")
    least_twh = _LEAST_SHOWN * twh.max(axis=None)
    for (row, column), value in np.ndenumerate(twh.to_numpy()):
        if value >= least_twh or share.iat[row, column] >= _LEAST_SHOWN:
            is_dark = share.iat[row, column] > 0.35 * share.max(axis=None)
            look = {"ha": "center", "va": "center", "color": "white" if is_dark else style.INK}
            panel.text(column, row, _twh(value), look, fontsize=8)
    rows = [
        f"{kind.capitalize()} {'outside' if country == OUTSIDE else f'in {country}'}"
        for kind, country in twh.index
    ]
    panel.set_yticks(range(len(rows)), rows)
    panel.set_xticks(range(twh.shape[1]), twh.columns)
    panel.set(xlabel="Taken by each country's new farms, or by other farms", ylabel="Lost by")
    panel.tick_params(length=0)
    if OTHER in twh.index:
        panel.axhline(len(twh) - len(twh.loc[OTHER]) - 0.5, color=style.INK, linewidth=0.6)
    bar = figure.colorbar(image, ax=panel, label="Share of the loser's gross energy, %", aspect=30)
    bar.ax.tick_params(labelsize=8.5)
    built = wording.amount(table["built_gw"].iloc[0], "GW")
    title = f"Who takes wind from whom, in TWh a year, with {built} built in {year}"
    note = (
        "Energy is at the turbines. A country's loss to itself includes the wakes within its "
        "farms. What other farms take from each other is left out."
    )
    return add_titles(figure, run, title, note, year=year)


def density_tradeoff(
    run: RunData,
    configuration: str | None = None,
    year: int | None = None,
    *,
    densities_mw_km2: Sequence[float] | None = None,
    built_gw: float | None = None,
    ax: Target = None,
) -> Figure:
    """The built area's yield and mean cost at other power densities."""
    name, year = run.case(configuration or planning.usual_configuration(run.study), year)
    table = planning.density_tradeoff(run.study, name, year, densities_mw_km2, built_gw)
    table = table.sort_values("power_density_mw_km2")
    density, first = table["power_density_mw_km2"], table.iloc[0]
    figure, axes = style.panel_grid(2, 2, (4.6, 3.6), ax=ax)
    own_mw_km2 = run.assumptions.model(year).layout.power_density_mw_km2
    for panel, column in zip(axes, ("energy_twh", "mean_cost"), strict=True):
        panel.plot(density, table[column], "o-", color=style.PALETTE[1], markersize=4)
        panel.axvline(own_mw_km2, color=style.GREY, linewidth=0.8, linestyle=":", label="This run")
        panel.set_xlabel("Power density, MW/km²")
        panel.set_xlim(0, 1.1 * max(density.max(), own_mw_km2))
    for at, twh, loss in table[["power_density_mw_km2", "energy_twh", "wake_loss"]].to_numpy():
        words = f"{100 * loss:.0f} %"
        axes[0].annotate(words, (at, twh), (4, -10), textcoords="offset points", fontsize=8)
    axes[0].set(title="Yield, and the share lost to wakes", ylabel="TWh a year")
    axes[0].set_ylim(bottom=0)
    axes[1].set(title="Mean cost", ylabel=cost_label(first["unit"]))
    axes[1].legend(frameon=False, fontsize=8.5, loc="lower right")
    area = f"{first['area_km2']:,.0f} km²"
    own_gw = wording.amount(first["area_km2"] * own_mw_km2 / 1000, "GW")
    title = f"The same {area} at other power densities: {title_of(run, name, 80)}, {year}"
    notes = (
        f"This figure builds {own_gw} at the run's density. Depths and routes stay as they are, "
        "whatever the landing limits.",
        AT_HHV if name in run.study.hydrogen_configurations else "",
    )
    return add_titles(figure, run, title, *notes, year=year)


def _twh(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
