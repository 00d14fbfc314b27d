"""Which figures a run writes."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from northsea_p2h.analysis import curves, differences
from northsea_p2h.analysis.demand import fitting_demands
from northsea_p2h.output.figures import costs, headline, maps, potential, sites, supply, wakes
from northsea_p2h.output.figures.style import Figure, save_with_preview
from northsea_p2h.output.headline import headline_of, opening_configuration
from northsea_p2h.output.legends import CORE_GROUPS
from northsea_p2h.scenario import RESERVE
from northsea_p2h.study.run_data import RunData

STUDY_RESERVE_GW = 212
"""What Fernandes (2020) keeps for electricity in the North Sea."""

REPLANNING = ("exclusion_curves", "exclusion_losses", "national_potential", "demand_costs")
"""The figures that need clusters for the sea with no exclusions."""

Draw = Callable[[RunData], Figure]


class Preview(NamedTuple):
    """A figure for the report."""

    name: str
    title: str
    webp: bytes


def write(figure: Figure, path: Path) -> Preview:
    title = " ".join(figure.get_suptitle().split())
    return Preview(path.stem, title, save_with_preview(figure, path))


def wanted(run: RunData) -> Iterator[tuple[str, Draw]]:
    """Every figure that says something about this run, with the stem of its file."""
    excludes, over_time = any(run.summary["excluded_share"].values()), len(run.years) > 1
    demands = fitting_demands(run)
    drivers = run.tables.get("uncertainty_drivers")
    chain = run.assumptions.model().chain(run.configurations[0])
    most_twh = max(case["energy_twh"] for case in run.summary["results"])
    can_meet = (
        "demands" in run.tables or demands.query("country == ''")["demand_twh"].min() < most_twh
    )
    national = demands["country"].ne("").any()
    kinds, lead = {part.foundation for part in chain.parts}, opening_configuration(run)
    figures: list[tuple[str, Draw, object]] = [
        ("benchmarks", headline.benchmarks, headline_of(run).leading),
        ("projects", headline.projects, "projects" in run.tables),
        ("cost_maps", maps.cost_maps, True),
        ("supply_curves", supply.supply_curves, True),
        ("cost_breakdown", costs.cost_breakdown, True),
        ("cost_distribution", costs.cost_distribution, True),
        ("uncertainty_drivers", costs.uncertainty_drivers, drivers is not None and len(drivers)),
        ("inputs", maps.inputs, True),
        ("exclusions", maps.exclusions, excludes),
        ("differences", maps.differences, differences.like_pairs(run)),
        (
            "hydrogen_against_electricity",
            maps.hydrogen_against_electricity,
            differences.unlike_pairs(run),
        ),
        ("cheapest_map", maps.cheapest_map, len(curves.comparable(run)) > 1),
        ("supply_curves_by_year", supply.supply_curves_by_year, over_time),
        ("country_supply_curves", partial(supply.country_supply_curves, configuration=lead), True),
        ("exclusion_curves", supply.exclusion_curves, excludes),
        # A new search for each exclusion would double the time that figures take.
        (
            "exclusion_losses",
            partial(potential.exclusion_losses, configuration=lead, replan=False),
            excludes,
        ),
        ("national_potential", partial(potential.national_potential, configuration=lead), national),
        ("demand_costs", partial(potential.demand_costs, reserve_gw=_reserve_gw(run)), can_meet),
        ("wind_taken", wakes.wind_taken, len(run.tables.get("wind_taken", ()))),
        ("density_tradeoff", wakes.density_tradeoff, "density_tradeoff" in run.tables),
        ("site_contours", sites.site_contours, True),
        ("site_breakdown", sites.site_breakdown, True),
        ("site_trends", sites.site_trends, over_time),
        ("foundation_costs", sites.foundation_costs, {"fixed", "floating"} <= kinds),
        ("power_curve", sites.power_curve, True),
    ]
    yield from ((name, draw) for name, draw, applies in figures if applies)
    for variable, data in run.dataset.data_vars.items():
        if data.attrs["group"] not in CORE_GROUPS and data.notnull().any():
            yield f"map_{variable}", partial(maps.variable_map, variable=str(variable))
    for name in run.configurations if over_time else ():
        yield f"cost_maps_by_year_{name}", partial(maps.cost_maps_by_year, configuration=name)


def _reserve_gw(run: RunData) -> float:
    """The study's reserve goes with its demands, where the run has none and there is room."""
    summary = run.summary
    fits = (
        "demands" not in run.tables
        and curves.configurations_for(run, "electricity")
        and not headline_of(run).planned
        and RESERVE not in summary["excluded_share"]
        and summary["eligible_capacity_gw"] > 2 * STUDY_RESERVE_GW
    )
    return STUDY_RESERVE_GW if fits else 0
