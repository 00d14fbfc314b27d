"""From cells on a grid to what the cost model needs to know of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.conditions import Layout
from northsea_p2h.economics.sites import ArrayPipes, Cells, Clusters, Sites
from northsea_p2h.layout.arrays import ArrayLayout
from northsea_p2h.layout.plan import ClusterPlan, ClusterSizes
from northsea_p2h.wind.library import load_turbine
from northsea_p2h.wind.turbine import Turbine


@dataclass(frozen=True)
class Maps:
    """Rasters of one shape. `extra` ones are read at each platform."""

    depth_m: Floats
    capacity_factor: Floats
    weibull_k: Floats
    extra: Mapping[str, Floats] = field(default_factory=dict)


def turbine_of(model: YearAssumptions) -> Turbine:
    return load_turbine(model.wind.turbine, model.wind.hub_height_m, model.wind.turbine_sheet)


def sizes_of(layout: Layout, turbine: Turbine) -> ClusterSizes:
    farm, cluster = (
        int(mw / turbine.rating_mw + 1e-9) for mw in (layout.farm_mw, layout.cluster_mw)
    )
    if farm < 1:
        raise InputError(
            f"layout.farm_mw = {layout.farm_mw:g} holds no turbine of {turbine.rating_mw:g} MW. "
            "Raise it."
        )
    reach_cells = layout.max_platform_distance_km / layout.spacing_km(turbine.rating_mw)
    return ClusterSizes(farm, cluster, reach_cells)


def sites_of(
    plan: ClusterPlan, maps: Maps, export_km: Floats, layout: Layout, turbine: Turbine
) -> Sites:
    """Lay out each cluster's arrays. Its export distance is its port distance too."""
    depth_m, factor, k = (
        values.ravel()[plan.cells].astype(float)
        for values in (maps.depth_m, maps.capacity_factor, maps.weibull_k)
    )
    platform_depth_m = maps.depth_m.ravel()[plan.platforms].astype(float)
    spacing_km = layout.spacing_km(turbine.rating_mw)
    arrays = ArrayLayout(plan, maps.depth_m.shape[1], spacing_km, depth_m, platform_depth_m)
    turbines = np.bincount(plan.cluster)
    clusters = Clusters(
        turbines=turbines,
        platform_depth_m=platform_depth_m,
        export_km=export_km,
        port_km=export_km,
        array_cable_km=arrays.cable_km(layout.turbines_per_string(turbine.rating_mw)),
        capacity_factor=np.bincount(plan.cluster, factor) / turbines,
        weibull_k=np.bincount(plan.cluster, k) / turbines,
        extra={n: values.ravel()[plan.platforms].astype(float) for n, values in maps.extra.items()},
    )
    return Sites(
        turbine, Cells(plan.cluster, depth_m, factor), clusters, ArrayPipes(*arrays.pipes())
    )
