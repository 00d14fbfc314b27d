"""What the cost model needs to know of places: one site, or every cell of a sea."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import prod
from typing import NamedTuple

import numpy as np

from northsea_p2h.common.units import Floats, Ints, Mask, Values
from northsea_p2h.wind.turbine import Turbine


@dataclass(frozen=True)
class Cells:
    """One entry for each turbine."""

    cluster: Ints
    depth_m: Floats
    capacity_factor: Floats
    """Gross, before the yield trend and any loss."""
    count: Ints | None = None
    """How many turbines an entry stands for, where like ones are merged."""
    wake_loss: Floats | None = None
    """The share of its energy that regional wakes take. It replaces the set's flat wake loss."""


@dataclass(frozen=True)
class Clusters:
    """One entry for each cluster."""

    turbines: Ints
    platform_depth_m: Floats
    export_km: Floats
    port_km: Floats
    array_cable_km: Floats
    capacity_factor: Floats
    """The mean of its cells."""
    weibull_k: Floats
    extra: Mapping[str, Floats] = field(default_factory=dict)
    """Further input maps at the platform, such as `service_km`. Parts fall back on a default."""


@dataclass(frozen=True)
class ArrayPipes:
    """One entry for all the pipes of a cluster that collect from the same number of turbines."""

    cluster: Ints
    turbines: Ints
    length_km: Floats


@dataclass(frozen=True)
class PlantResults:
    """What the sizing or a simulation has found for each cluster, in place of the set's values."""

    size_ratio: Values | None = None
    simulated_yield: Values | None = None
    """The output of a simulation over that which the wind's distribution gives."""
    storage_kg: Values | None = None
    baseload_kg_h: Values | None = None
    cycled_share: Values | None = None


class Floating(NamedTuple):
    """Where foundations float."""

    cells: Mask
    platforms: Mask


@dataclass(frozen=True)
class Sites:
    turbine: Turbine
    cells: Cells
    clusters: Clusters
    pipes: ArrayPipes
    plant: PlantResults = PlantResults()
    floating: Floating | None = None
    """Pricing chooses the foundations where this is None."""

    def with_plant(self, **found: Values) -> "Sites":
        """With these fields of `PlantResults`."""
        return replace(self, plant=replace(self.plant, **found))

    def with_wake_loss(self, wake_loss: Values | None) -> "Sites":
        """With a regional wake loss for each cell or one for all; None for the set's flat loss."""
        if wake_loss is not None:
            wake_loss = np.broadcast_to(np.asarray(wake_loss, float), self.cells.cluster.shape)
        return replace(self, cells=replace(self.cells, wake_loss=wake_loss))

    def deeper_than(self, depth_m: float) -> Floating:
        return Floating(self.cells.depth_m > depth_m, self.clusters.platform_depth_m > depth_m)

    @cached_property
    def wind_mw(self) -> Floats:
        """The installed capacity of each cluster."""
        return self.clusters.turbines * float(self.turbine.rating_mw)

    def total(self, per_cell: Values) -> Floats:
        """The sum over the cells of each cluster."""
        if np.ndim(per_cell) == 0:
            return self.clusters.turbines * per_cell
        if self.cells.count is not None:
            per_cell = per_cell * self.cells.count
        return np.bincount(self.cells.cluster, per_cell, self.clusters.turbines.size)

    def to_cells(self, per_cluster: Values) -> Values:
        """Each cell's copy of its cluster's value."""
        return per_cluster if np.ndim(per_cluster) == 0 else per_cluster[self.cells.cluster]


def scaled(*factors: Values) -> Values:
    """The product, without a pass over every cell where a factor is a plain 0 or 1."""
    scalar, arrays = 1.0, []
    for factor in factors:
        if getattr(factor, "ndim", 0):
            arrays.append(factor)
        else:
            scalar *= float(factor)
    if scalar == 0 or not arrays:
        return scalar
    return prod(arrays[1:], start=arrays[0] if scalar == 1 else arrays[0] * scalar)
