"""Maps of the inputs, the costs and their differences."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch

from northsea_p2h.analysis import differences as gaps
from northsea_p2h.analysis.curves import chosen_case, units_of
from northsea_p2h.analysis.differences import Quantity
from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.economics.bill import product_of
from northsea_p2h.output.figures import style
from northsea_p2h.output.figures.chart import MapScale, Panel, draw_maps, lines_path, map_note
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.output.figures.words import AT_HHV, add_titles, by_unit, label_of, title_of
from northsea_p2h.output.legends import classes, family
from northsea_p2h.output.rasters import rasters
from northsea_p2h.study.dataset import EXCLUDED
from northsea_p2h.study.run_data import RunData

_INPUTS = ("depth_m", "wind_speed_m_s", "capacity_factor", "distance_km")


def cost_map(
    run: RunData, configuration: str | None = None, year: int | None = None, *, ax: Target = None
) -> Figure:
    """One configuration's cost in each cell."""
    name, year = chosen_case(run, configuration, year)
    panels = _cost_panels(run, [("", (name, year))])
    return _draw(run, panels, f"{title_of(run, name, 80)}, {year}", ax=ax)


def cost_maps(run: RunData, year: int | None = None, *, ax: Target = None) -> Figure:
    """Every configuration in one year, with one scale for each product."""
    year, panels = run.year(year), []
    for names in by_unit(run).values():
        panels += _cost_panels(run, [(title_of(run, n), (n, year)) for n in names])
    sizes = {len(names) for names in by_unit(run).values()}
    columns = min(sizes) if len(sizes) == 1 and len(panels) > 4 else len(panels)
    return _draw(run, panels, f"Levelized cost, {year}", columns=columns, ax=ax)


def cost_maps_by_year(
    run: RunData, configuration: str | None = None, *, ax: Target = None
) -> Figure:
    """One configuration in every year, on one scale."""
    name = chosen_case(run, configuration, None)[0]
    panels = _cost_panels(run, [(str(year), (name, year)) for year in run.years])
    # With even steps in viridis, the cheap late years would all be one dark colour.
    scale = replace(panels[0].scale, colours="turbo", logarithmic=panels[0].scale.low > 0)
    panels = [replace(panel, scale=scale) for panel in panels]
    note = "Equal steps in colour are equal ratios of cost." if scale.logarithmic else ""
    return _draw(run, panels, title_of(run, name, 80), note, ax=ax)


def difference_map(
    run: RunData,
    configuration: str,
    reference: str,
    year: int | None = None,
    *,
    quantity: Quantity = "cost",
    ax: Target = None,
) -> Figure:
    """By how many percent one configuration's "cost" or "yield" lies above another's."""
    panels = _difference_panels(run, [(configuration, reference)], year, quantity)
    title = f"Difference in {quantity}, {run.year(year)}"
    unlike = units_of(run)[configuration] != units_of(run)[reference]
    return _draw(run, panels, title, f"For each MWh. {AT_HHV}" if unlike else "", ax=ax)


def differences(run: RunData, year: int | None = None, *, ax: Target = None) -> Figure:
    """The difference in cost within each pair of configurations that make the same product."""
    if not (pairs := gaps.like_pairs(run)):
        raise InputError("No two configurations of this run make the same product. Run with more.")
    panels = _difference_panels(run, pairs, year, "cost")
    return _draw(run, panels, f"Differences in cost, {run.year(year)}", columns=3, ax=ax)


def hydrogen_against_electricity(
    run: RunData, year: int | None = None, *, ax: Target = None
) -> Figure:
    """Cost and yield of hydrogen against those of electricity (`hvdc` if run), for each MWh."""
    if not (pairs := gaps.unlike_pairs(run)):
        raise InputError("This run doesn't price both hydrogen and electricity. Run with both.")
    reference = "hvdc" if any("hvdc" in pair for pair in pairs) else pairs[0][1]
    pairs = [pair for pair in pairs if pair[1] == reference]
    panels = [p for q in gaps.QUANTITIES for p in _difference_panels(run, pairs, year, q)]
    title = f"Hydrogen against electricity for each MWh, {run.year(year)}"
    return _draw(run, panels, title, AT_HHV, max(len(pairs), 2), ax=ax)


def cheapest_map(
    run: RunData, year: int | None = None, *, among: Sequence[str] | None = None, ax: Target = None
) -> Figure:
    """The cheapest configuration in each cell, and its lead over the next."""
    year = run.year(year)
    found = gaps.cheapest_map(run, year, among=among)
    position, margin = found["cheapest"], found["margin_percent"].values
    colours = style.configuration_colours(run.configurations)
    classes = MapScale.of_classes(
        {title_of(run, n, 14): colours[n] for n in position.flag_meanings.split()}
    )
    panels = [
        Panel("Cheapest configuration", position.where(position >= 0).values, classes, year),
        Panel(
            "Its lead",
            margin,
            MapScale.over([margin], "Extra cost of the next cheapest", "%"),
            year,
        ),
    ]
    title = f"Cheapest {product_of(found['cost'].units)} in each cell, {year}"
    return _draw(run, panels if np.isfinite(margin).any() else panels[:1], title, ax=ax)


def inputs(run: RunData, *, ax: Target = None) -> Figure:
    """Depth, wind, capacity factor, and export routes with their landing points."""
    panels = [
        Panel(data.long_name, data.values, MapScale.over([data.values], "", data.units))
        for data in (run.dataset[name] for name in _INPUTS)
    ]
    figure, axes = draw_maps(run, panels, ax=ax)
    _draw_lines(axes[-1], run.layers["export_routes"].geometry, "#ffffff99", 0.25)
    points = run.layers["landing_points"].geometry
    axes[-1].scatter(points.x, points.y, 12, style.PALETTE[0], edgecolors="white", lw=0.4, zorder=3)
    note = "Dots are landing points, and white lines export routes."
    return add_titles(figure, run, "The sea", note, map_note(run))


def exclusions(run: RunData, *, ax: Target = None) -> Figure:
    """Where each exclusion lies."""
    names = list(run.summary["excluded_share"])
    count, which = np.zeros((2, *run.dataset["eligible"].shape))
    for position, name in enumerate(names, 1):
        mask = run.dataset[EXCLUDED + name].values > 0
        count, which[mask] = count + mask, position
    which[count > 1] = len(names) + 1
    which[(run.dataset["country"].values < 0) | _without_data(run, count)] = np.nan
    shares, palette = run.summary["excluded_share"], style.distinct_colours(len(names))
    colours = {"open": "#e3f0f7"} | {
        f"{label_of(name)} ({shares[name] * 100:.1f} %)": colour
        for name, colour in zip(names, palette, strict=True)
    }
    colours |= {"several": style.INK} if count.max() > 1 else {}
    note = "Percentages are of the study area, overlaps included."
    return _draw(run, [Panel("", which, MapScale.of_classes(colours))], "Exclusions", note, ax=ax)


def variable_map(
    run: RunData, variable: str, year: int | None = None, *, ax: Target = None
) -> Figure:
    """Any variable of `dataset`, with a panel for each configuration that it has."""
    if variable not in run.dataset.data_vars:
        hint = suggest(variable, run.dataset.data_vars)
        raise InputError(f"These results have no map '{variable}'. {hint}")
    data, found = run.dataset[variable], list(rasters(run.dataset[[variable]]))
    wanted = max((r.year or 0 for r in found), default=0) if year is None else run.year(year)
    if not (found := [raster for raster in found if raster.year in (None, wanted)]):
        raise InputError(f"'{variable}' has no values to draw. Choose another map or year.")
    centred = data.attrs.get("scale") == "diverging"
    kin = [name for name in run.dataset.data_vars if family(str(name)) == family(variable)]
    compared = [r.data.values for r in rasters(run.dataset[kin]) if r.year in (None, wanted)]
    scale = MapScale.over(compared, "", data.units, centred)
    values = [raster.data.values for raster in found]
    if kinds := classes(found[0]):
        scale = MapScale.of_classes({name: colour for _, name, colour in kinds})
        values = [np.where(v >= 0, v - kinds[0][0], np.nan) for v in values]
    panels = [
        Panel(title_of(run, r.configuration) if r.configuration else "", v, scale, r.year)
        for r, v in zip(found, values, strict=True)
    ]
    title = data.long_name + (f", {wanted}" if found[0].year else "")
    if data.attrs.get("group") != "reuse":
        return _draw(run, panels, title, ax=ax)
    figure, axes = draw_maps(run, panels, ax=ax)
    lines = run.layers["reuse_pipelines"]
    _draw_lines(axes[0], lines.geometry[lines["screening"] == "passed"], style.PALETTE[3], 0.7)
    if "reuse_routes" in run.layers:
        _draw_lines(axes[0], run.layers["reuse_routes"].geometry, "#b3262e", 0.9)
    note = "Orange lines are pipelines that pass, and red ones the routes in use."
    return add_titles(figure, run, title, note, map_note(run))


def _draw_lines(axes: Axes, lines: Iterable[Any], colour: str, width: float) -> None:
    path = lines_path(shapely.get_parts(list(lines)))
    axes.add_artist(PathPatch(path, fill=False, edgecolor=colour, linewidth=width))


def _without_data(run: RunData, exclusions: np.ndarray) -> np.ndarray:
    return (exclusions == 0) & (run.dataset["eligible"].values == 0)


def _cost_panels(run: RunData, cases: Sequence[tuple[str, tuple[str, int]]]) -> list[Panel]:
    maps = [run.cost_map(*case) for _, case in cases]
    unit = maps[0].attrs["units"]
    scale = MapScale.over([data.values for data in maps], f"Cost of {product_of(unit)}", unit)
    return [
        Panel(title, data.values, scale, year)
        for (title, (_, year)), data in zip(cases, maps, strict=True)
    ]


def _difference_panels(
    run: RunData, pairs: list[tuple[str, str]], year: int | None, quantity: Quantity
) -> list[Panel]:
    maps = [gaps.difference_map(run, *pair, year, quantity=quantity).values for pair in pairs]
    scale = MapScale.over(maps, f"Difference in {quantity}", "%", centred=True)
    titles = [f"{title_of(run, a)}\nagainst {title_of(run, b)}" for a, b in pairs]
    return [
        Panel(title, values, scale, run.year(year))
        for title, values in zip(titles, maps, strict=True)
    ]


def _draw(
    run: RunData, panels: list[Panel], title: str, note: str = "", columns: int = 4, *, ax: Target
) -> Figure:
    figure, years = draw_maps(run, panels, columns, ax)[0], {panel.year for panel in panels}
    year = years.pop() if len(years) == 1 else None
    return add_titles(figure, run, title, note, map_note(run, panels), year=year)
