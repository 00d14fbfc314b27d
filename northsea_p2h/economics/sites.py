"""What the cost model needs to know of places: one site, or every cell of a sea."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from northsea_p2h.common.units import Floats, Ints, Values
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
    """What only some parts ask for, such as `service_km`. They fall back on a default."""


@dataclass(frozen=True)
class ArrayPipes:
    """One entry for all the pipes of a cluster that collect from the same number of turbines."""

    cluster: Ints
    turbines: Ints
    length_km: Floats


@dataclass(frozen=True)
class Sites:
    turbine: Turbine
    cells: Cells
    clusters: Clusters
    pipes: ArrayPipes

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
