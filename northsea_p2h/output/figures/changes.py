"""Maps of the change in cost from one run to another."""

from collections.abc import Mapping

from northsea_p2h.common.units import Floats
from northsea_p2h.output.figures.chart import MapScale, Panel, draw_maps, map_note
from northsea_p2h.output.figures.style import Figure, Target, finish
from northsea_p2h.output.figures.words import title_of
from northsea_p2h.study.dataset import grid_of
from northsea_p2h.study.run_data import RunData

_OTHER_GRID = "The runs have other grids and clusters, whose edges show as seams."


def cost_changes(
    a: RunData, b: RunData, percent: Mapping[str, Floats], year: int, ax: Target = None
) -> Figure:
    """`percent` has a map on the grid of `a` for each configuration."""
    scale = MapScale.over(percent.values(), "Change in cost", "%", centred=True)
    panels = [Panel(title_of(a, name), values, scale) for name, values in percent.items()]
    runs = (
        f"{side}: {run.summary['name']}, {run.assumptions.label}."
        for side, run in (("a", a), ("b", b))
    )
    seams = "" if grid_of(a.dataset) == grid_of(b.dataset) else _OTHER_GRID
    caption = " ".join(filter(None, [*runs, seams, map_note(a)]))
    return finish(draw_maps(a, panels, ax=ax)[0], f"Change in cost from a to b, {year}", caption)
