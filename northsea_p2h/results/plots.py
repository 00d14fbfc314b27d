"""`results.plot`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Concatenate, ParamSpec

from northsea_p2h.output.figures import costs, maps, potential, sites, supply
from northsea_p2h.output.figures.style import Figure
from northsea_p2h.study.run_data import RunData

P = ParamSpec("P")


def _method(
    draw: Callable[Concatenate[RunData, P], Figure],
) -> Callable[Concatenate["Plots", P], Figure]:
    @wraps(draw)
    def method(self: "Plots", /, *args: P.args, **kwargs: P.kwargs) -> Figure:
        return draw(self._run, *args, **kwargs)

    return method


@dataclass(frozen=True, repr=False)
class Plots:
    """Each method returns a matplotlib figure, which shows in Jupyter and has `savefig`."""

    _run: RunData

    inputs = _method(maps.inputs)
    exclusions = _method(maps.exclusions)
    variable_map = _method(maps.variable_map)
    cost_map = _method(maps.cost_map)
    cost_maps = _method(maps.cost_maps)
    cost_maps_by_year = _method(maps.cost_maps_by_year)
    difference_map = _method(maps.difference_map)
    differences = _method(maps.differences)
    hydrogen_against_electricity = _method(maps.hydrogen_against_electricity)
    cheapest_map = _method(maps.cheapest_map)

    cost_breakdown = _method(costs.cost_breakdown)
    cost_distribution = _method(costs.cost_distribution)
    uncertainty_drivers = _method(costs.uncertainty_drivers)

    supply_curves = _method(supply.supply_curves)
    supply_curves_by_year = _method(supply.supply_curves_by_year)
    country_supply_curves = _method(supply.country_supply_curves)
    exclusion_curves = _method(supply.exclusion_curves)

    exclusion_losses = _method(potential.exclusion_losses)
    national_potential = _method(potential.national_potential)
    demand_costs = _method(potential.demand_costs)

    site_contours = _method(sites.site_contours)
    site_breakdown = _method(sites.site_breakdown)
    site_trends = _method(sites.site_trends)
    foundation_costs = _method(sites.foundation_costs)
    power_curve = _method(sites.power_curve)

    def __repr__(self) -> str:
        return f"<Figures: {', '.join(name for name in vars(Plots) if name[0] != '_')}>"
