"""The titles, labels and captions that several figures of a run share."""

import textwrap

from northsea_p2h.analysis.curves import units_of
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.economics.bill import PRODUCTS
from northsea_p2h.output.figures.style import Figure, finish
from northsea_p2h.output.rasters import unit_label
from northsea_p2h.study.run_data import RunData

AT_HHV = "Hydrogen is at its higher heating value."
ENERGY = "Cumulative yield, TWh a year"


def add_titles(figure: Figure, run: RunData, title: str, *notes: str) -> Figure:
    source = f"{run.summary['name']}. Assumptions: {run.assumptions.label}."
    if any(map(is_builtin, (*run.scenario.wind, *run.scenario.bathymetry))):
        source += " Drawn from coarse built-in data."
    return finish(figure, title, " ".join(filter(None, [source, *notes])))


def title_of(run: RunData, configuration: str, width: int = 30) -> str:
    title = run.assumptions.model().configurations[configuration].title
    return textwrap.fill(title or configuration, width)


def cost_label(unit: str) -> str:
    return f"Cost of {PRODUCTS[unit]}, {unit_label(unit)}"


def by_unit(run: RunData) -> dict[str, list[str]]:
    """The configurations that can share a cost axis, hydrogen first."""
    units = units_of(run)
    groups = {unit: [name for name in units if units[name] == unit] for unit in PRODUCTS}
    return {unit: names for unit, names in groups.items() if names}


def label_of(name: str) -> str:
    return name.replace("_", " ")
