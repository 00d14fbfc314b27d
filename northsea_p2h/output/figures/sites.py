"""Hypothetical sites, and the turbine."""

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from northsea_p2h.analysis import hypothetical
from northsea_p2h.analysis.hypothetical import FAR_OUT, NEAR_SHORE, hypothetical_sites
from northsea_p2h.output.figures import style
from northsea_p2h.output.figures.costs import stacked_by_year
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.output.figures.words import AT_HHV, add_site_titles, by_unit, cost_label, title_of
from northsea_p2h.study.run_data import RunData

_DEPTHS_M = (5, 10, 15, 20, 25, 30, 35, 40, 50, 60, 80, 100)
_DISTANCES_KM = (10, 50, 100, 150, 200, 250, 300, 350, 400)


def site_contours(
    run: RunData,
    year: int | None = None,
    *,
    capacity_factor: float = NEAR_SHORE[2],
    ax: Target = None,
) -> Figure:
    """A full cluster's cost by depth and distance."""
    year = run.year(year)
    model = run.assumptions.model(year)
    # Costs jump at these depths, so the grid has a line on either side of each.
    limits = [part.max_depth_m for name in run.configurations for part in model.chain(name)]
    jumps = [m for m in (model.layout.max_fixed_depth_m, *limits) if m and 5 < m < _DEPTHS_M[-1]]
    depths_m = np.unique([*_DEPTHS_M, *jumps, *np.add(jumps, 0.01)])
    table = hypothetical_sites(run, depths_m, _DISTANCES_KM, capacity_factor, year=year)
    count = len(run.configurations)
    # Each product's colour bar runs under its panels, so they must lie in one row.
    sizes = {len(names) for names in by_unit(run).values()}
    columns = min(sizes) if len(sizes) == 1 and count > 4 else count
    figure, axes = style.panel_grid(count, columns, (2.8, 3.5), sharex=True, sharey=True, ax=ax)
    panels, steps = iter(axes), MaxNLocator(24, steps=[1, 2, 5, 10])
    for unit, names in by_unit(run).items():
        costs, own = table.loc[table["unit"] == unit, "cost"], [next(panels) for _ in names]
        levels, filled = steps.tick_values(costs.min(), costs.max()), None
        for name, panel in zip(names, own, strict=True):
            panel.set(title=title_of(run, name), xlabel="Distance, km")
            panel.tick_params(labelbottom=True)
            cost = table.loc[table["configuration"] == name, "cost"].to_numpy()
            if np.isfinite(cost).any():
                surface = _DISTANCES_KM, depths_m, cost.reshape(depths_m.size, -1)
                filled = panel.contourf(*surface, levels, cmap=style.SEQUENTIAL)
                panel.contour(*surface, levels, colors="white", linewidths=0.3)
        if filled is not None:
            ticks = MaxNLocator(3 * len(own) + 1, steps=[1, 2, 5, 10])
            bar = figure.colorbar(filled, ax=own, location="bottom", aspect=16 * len(own), pad=0.03)
            bar.set_label(cost_label(unit))
            bar.locator = ticks
            bar.ax.tick_params(labelsize=8.5)
    for panel in axes[::columns]:
        panel.set_ylabel("Depth, m")
    note = f"Gross capacity factor {capacity_factor:g}."
    blank = "Nothing can be built where it is blank." if table["cost"].isna().any() else ""
    title = f"A full cluster by depth and distance, {year}"
    return add_site_titles(figure, run, title, note, blank)


def site_breakdown(
    run: RunData,
    depth_m: float = NEAR_SHORE[0],
    distance_km: float = NEAR_SHORE[1],
    capacity_factor: float = NEAR_SHORE[2],
    *,
    ax: Target = None,
) -> Figure:
    """A full cluster's cost by component, for each configuration and year."""
    site = depth_m, distance_km, capacity_factor
    figure = stacked_by_year(run, hypothetical_sites(run, *site), ax=ax)
    return add_site_titles(figure, run, f"Cost by component at {_described(site)}")


def site_trends(run: RunData, *sites: tuple[float, float, float], ax: Target = None) -> Figure:
    """Cost, investment and yield over the years, at up to four sites.

    A site is a depth in m, a distance in km and a gross capacity factor. By default there is one
    near the shore and one far out.
    """
    sites, groups = sites or (NEAR_SHORE, FAR_OUT), by_unit(run)
    colours, everyone = style.configuration_colours(run.configurations), run.configurations
    measures = [
        *(("cost", cost_label(unit), names) for unit, names in groups.items()),
        ("capex_eur_per_kw", "Investment, €/kW of wind", everyone),
        ("mwh_per_kw", "Yield, MWh a year for each kW", everyone),
    ]
    figure, axes = style.panel_grid(len(measures), 2, (4.6, 2.7), ax=ax)
    looks = [("-", "o"), ("--", "s"), (":", "^"), ("-.", "D")]
    for i, site in enumerate(sites):
        table = hypothetical_sites(run, *site)
        table["mwh_per_kw"] = table["energy_twh"] / table["capacity_gw"]
        line, marker = looks[i % len(looks)]
        look: dict[str, Any] = {"ls": line, "marker": marker, "markersize": 3.5, "lw": 1.3}
        for panel, (column, _, names) in zip(axes, measures, strict=True):
            for name in names:
                rows, label = table[table["configuration"] == name], title_of(run, name)
                label = "" if i else label
                panel.plot(rows["year"], rows[column], color=colours[name], label=label, **look)
        axes[-1].plot([], [], color=style.GREY, label=_described(site, "\n"), **look)
    for panel, (_, label, _) in zip(axes, measures, strict=True):
        panel.set(ylabel=label, xticks=run.years[:: 1 + len(run.years) // 9])
        panel.ticklabel_format(useOffset=False)
    style.legend_beside(figure, axes)
    return add_site_titles(figure, run, "Full clusters over the years", AT_HHV)


def foundation_costs(
    run: RunData, year: int | None = None, *, distance_km: float = NEAR_SHORE[1], ax: Target = None
) -> Figure:
    """Fixed against floating turbines by depth: in one year, or by default the first and last."""
    years = sorted({run.years[0], run.years[-1]}) if year is None else [year]
    figure, axes = style.panel_grid(len(years), 2, (4.4, 3.3), sharey=True, ax=ax)
    highest = 0.0
    for panel, each in zip(axes, years, strict=True):
        table = hypothetical.foundation_costs(run, each, distance_km=distance_km)
        costs = table.filter(like="_eur_").dropna(axis=1)
        for column, colour in zip(costs, style.PALETTE, strict=False):
            label = str(column).split("_")[0].capitalize()
            panel.plot(table["depth_m"], costs[column], color=colour, label=label)
        panel.set(title=str(each), xlabel="Depth, m", xlim=(0, table["depth_m"].max()))
        if costs.columns.empty:
            style.say(panel, "These assumptions have one kind of foundation")
            continue
        highest = max(highest, 1.6 * costs.max().min(), 1.15 * costs.min().max())
        switch_m = run.assumptions.model(each).layout.max_fixed_depth_m
        panel.axvline(switch_m, color=style.GREY, linestyle=":", label="Where the maps switch")
        if np.isfinite(crossing_m := hypothetical.crossing_m(table)):
            panel.set_title(f"{each}: floating is cheaper beyond {crossing_m:.0f} m")
    axes[0].set(ylabel="Yearly cost, €/kW", ylim=(0, highest or 1))
    style.legend_beside(figure, axes)
    note = (
        "Only what differs between the two kinds is counted, such as the foundation and its "
        f"installation. The site is {distance_km:g} km from port."
    )
    return add_site_titles(figure, run, "Fixed against floating turbines", note)


def power_curve(run: RunData, *, ax: Target = None) -> Figure:
    """The turbine's power by wind speed."""
    turbine = run.study.turbine
    speeds = np.linspace(0, turbine.speeds_m_s[-1] + 2, 1000)
    figure, (panel,) = style.new_figure(size_in=(6, 3.8), ax=ax)
    panel.plot(speeds, turbine.power_share(speeds) * turbine.rating_mw, color=style.PALETTE[1])
    panel.set(xlabel=f"Wind speed at {turbine.hub_height_m:g} m, m/s", ylabel="Power, MW", xlim=0)
    return add_site_titles(figure, run, f"Power curve of {turbine.name}")


def _described(site: tuple[float, float, float], gap: str = " ") -> str:
    return f"{site[0]:g} m, {site[1]:g} km,{gap}gross capacity factor {site[2]:g}"
