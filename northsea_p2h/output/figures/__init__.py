"""Figures of a run."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from northsea_p2h.analysis import curves, differences
from northsea_p2h.analysis.demand import fitting_demands
from northsea_p2h.common.progress import track
from northsea_p2h.output.figures import costs, maps, potential, sites, supply
from northsea_p2h.output.figures.style import Figure, save
from northsea_p2h.output.legends import CORE_GROUPS
from northsea_p2h.scenario import RESERVE
from northsea_p2h.study.run_data import RunData

STUDY_RESERVE_GW = 212
"""What Fernandes (2020) keeps for electricity in the North Sea."""

Draw = Callable[[RunData], Figure]


def write_figures(run: RunData, folder: Path) -> None:
    """Every figure that says something about this run, as PNG."""
    for name, draw in track(list(_figures(run)), "Drawing figures"):
        save(draw(run), folder / f"{name}.png")


def _figures(run: RunData) -> Iterator[tuple[str, Draw]]:
    excludes, over_time = any(run.summary["excluded_share"].values()), len(run.years) > 1
    demands = fitting_demands(run)
    drivers = run.tables.get("uncertainty_drivers")
    chain = run.assumptions.model().chain(run.configurations[0])
    wanted: dict[Draw, object] = {
        maps.inputs: True,
        maps.exclusions: excludes,
        maps.cost_maps: True,
        maps.differences: differences.like_pairs(run),
        maps.hydrogen_against_electricity: differences.unlike_pairs(run),
        maps.cheapest_map: len(curves.comparable(run)) > 1,
        costs.cost_breakdown: True,
        costs.cost_distribution: True,
        costs.uncertainty_drivers: drivers is not None and not drivers.empty,
        supply.supply_curves: True,
        supply.supply_curves_by_year: over_time,
        supply.country_supply_curves: True,
        supply.exclusion_curves: excludes,
        potential.national_potential: demands["country"].ne("").any(),
        sites.site_contours: True,
        sites.site_breakdown: True,
        sites.site_trends: over_time,
        sites.foundation_costs: {"fixed", "floating"} <= {part.foundation for part in chain},
        sites.power_curve: True,
    }
    yield from ((draw.__name__, draw) for draw, applies in wanted.items() if applies)
    if excludes:  # a new search for each exclusion would double the time that figures take
        yield "exclusion_losses", partial(potential.exclusion_losses, replan=False)
    most_twh = max(case["energy_twh"] for case in run.summary["results"])
    if "demands" in run.tables or demands.query("country == ''")["demand_twh"].min() < most_twh:
        yield "demand_costs", partial(potential.demand_costs, reserve_gw=_reserve_gw(run))
    for name in run.configurations if over_time else ():
        yield f"cost_maps_by_year_{name}", partial(maps.cost_maps_by_year, configuration=name)
    for variable, data in run.dataset.data_vars.items():
        if data.attrs["group"] not in CORE_GROUPS and data.notnull().any():
            yield f"map_{variable}", partial(maps.variable_map, variable=str(variable))


def _reserve_gw(run: RunData) -> float:
    """The study's reserve goes with its demands, where the run has none and there is room."""
    summary = run.summary
    fits = (
        "demands" not in run.tables
        and curves.configurations_for(run, "electricity")
        and RESERVE not in summary["excluded_share"]
        and summary["eligible_capacity_gw"] > 2 * STUDY_RESERVE_GW
    )
    return STUDY_RESERVE_GW if fits else 0
