"""The titles, labels and captions that several figures of a run share."""

import textwrap

from northsea_p2h.analysis.curves import units_of
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.economics.bill import product_of
from northsea_p2h.output import quotes
from northsea_p2h.output.figures.style import Figure, finish
from northsea_p2h.output.wording import unit_label
from northsea_p2h.study.run_data import RunData

AT_HHV = "Hydrogen is at its higher heating value."
ENERGY = "Cumulative yield, TWh a year"


def add_site_titles(figure: Figure, run: RunData, title: str, *notes: str) -> Figure:
    """For a figure of made-up sites, which owes nothing to the run's sea."""
    is_flat = quotes.wake_model(run) == "flat"
    wakes = "flat wake loss" if is_flat else "regional wakes, the cluster alone"
    source = f"Assumptions: {quotes.assumptions_label(run)}; {wakes}."
    return finish(figure, title, " ".join(filter(None, [source, *notes])))


def add_titles(
    figure: Figure, run: RunData, title: str, *notes: str, year: int | None = None
) -> Figure:
    """`year` is that of the state of the sea, if the figure is of one year."""
    source = f"Assumptions: {quotes.basis(run, year)}."
    if (name := quotes.title(run)) != run.assumptions.name:
        source = f"Scenario: {name}. {source}"
    if any(map(is_builtin, (*run.scenario.wind, *run.scenario.bathymetry))):
        source += " Drawn from coarse built-in data."
    return finish(figure, title, " ".join(filter(None, [source, *notes])))


def title_of(run: RunData, configuration: str, width: int = 30) -> str:
    title = run.assumptions.model().configurations[configuration].title
    return textwrap.fill(title or configuration, width)


def cost_label(unit: str) -> str:
    return f"Cost of {product_of(unit)}, {unit_label(unit)}"


def by_unit(run: RunData) -> dict[str, list[str]]:
    """The configurations that can share a cost axis, hydrogen first."""
    units = units_of(run)
    ordered = sorted(set(units.values()), key=product_of, reverse=True)
    return {unit: [name for name in units if units[name] == unit] for unit in ordered}


def label_of(name: str) -> str:
    return name.replace("_", " ")
