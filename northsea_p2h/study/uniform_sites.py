"""Hypothetical sites: full clusters at uniform depth, priced by the same code as the map."""

import math
from dataclasses import replace

import numpy as np

from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Values
from northsea_p2h.economics.pricing import Costs
from northsea_p2h.economics.sites import Sites
from northsea_p2h.layout.plan import ClusterPlan, full_cluster
from northsea_p2h.study.siting import Maps, sites_of, sizes_of, turbine_of
from northsea_p2h.wind.turbine import Turbine
from northsea_p2h.wind.wakes import WakeModel
from northsea_p2h.wind.weibull import mean_speed_for

_RANGES = {
    "depth": (0, 11_000, " m"),
    "distance": (0, 5000, " km"),
    "capacity factor": (0.01, 1, ""),
}


def site_costs(
    model: YearAssumptions,
    configuration: str,
    depth_m: float,
    distance_km: float,
    capacity_factor: float,
) -> Costs:
    sites = uniform_sites(model, depth_m, distance_km, capacity_factor)
    return buildable_costs(model, configuration, sites)


def buildable_costs(model: YearAssumptions, configuration: str, sites: Sites) -> Costs:
    """One site's costs. A site where the chain can't be built is an error."""
    costs = model.price(configuration, sites)
    if np.isfinite(costs.cluster_cost).all():
        return costs
    depth_m, distance_km = sites.clusters.platform_depth_m.item(), sites.clusters.export_km.item()
    model.require_buildable(configuration, depth_m, distance_km)
    raise InputError(
        f"'{configuration}' delivers nothing over {distance_km:g} km with these assumptions. Give "
        "a shorter distance, or lower the losses."
    )


def uniform_sites(
    model: YearAssumptions,
    depth_m: Values,
    distance_km: Values,
    capacity_factor: Values,
    turbine: Turbine | None = None,
    *,
    turbines: int | None = None,
    weibull_k: float | None = None,
) -> Sites:
    """One square cluster for each entry of the three arrays, broadcast and flattened.

    It is a full one unless `turbines` is given. Regional wakes are those of the cluster alone.
    """
    given = [
        np.ravel(v).astype(float)
        for v in np.broadcast_arrays(depth_m, distance_km, capacity_factor)
    ]
    for values, (name, (low, high, unit)) in zip(given, _RANGES.items(), strict=True):
        for value in values[~((values >= low) & (values <= high))]:
            hint = f" For {value:g} %, write {value / 100:g}." if high == 1 < value <= 100 else ""
            raise InputError(
                f"A {name} of {value:g}{unit} is impossible. Give {low:g} to {high:g}{unit}.{hint}"
            )
    turbine, k = turbine or turbine_of(model), weibull_k or model.wind.weibull_k
    sizes = sizes_of(model.layout, turbine)
    if turbines is not None:
        sizes = replace(sizes, cluster_cells=turbines, reach_cells=math.inf)
    one, side = full_cluster(sizes)
    copy = np.arange(given[0].size)[:, None]
    plan = ClusterPlan(
        cells=(one.cells + copy * side**2).ravel(),
        farm=(one.farm + copy * (one.farm.max() + 1)).ravel(),
        cluster=(one.cluster + copy).ravel(),
        platforms=(one.platforms + copy * side**2).ravel(),
    )
    depths_m, factors = (np.repeat(given[i], side**2).reshape(-1, side) for i in (0, 2))
    maps = Maps(depths_m, factors, np.full(factors.shape, k))
    sites = sites_of(plan, maps, given[1], model.layout, turbine)
    if model.regional_wakes is None:
        return sites
    wakes, cell_km = (
        WakeModel(turbine, model.regional_wakes),
        model.layout.spacing_km(turbine.rating_mw),
    )
    distinct, which = np.unique(given[2], return_inverse=True)
    losses = [
        wakes.square_farm_loss(one.cells.size, cell_km, mean_m_s, k)
        for mean_m_s in mean_speed_for(turbine, distinct, k)
    ]
    return sites.with_wake_loss(sites.to_cells(np.array(losses)[which]))
