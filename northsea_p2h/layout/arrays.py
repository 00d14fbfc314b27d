"""Array cables and pipes, from each cluster's own cells and depths (Fernandes 2020)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.layout.plan import ClusterPlan


@dataclass(frozen=True)
class ArrayLayout:
    """A plan on a grid of `width` columns, with the depth of each cell and platform."""

    plan: ClusterPlan
    width: int
    spacing_km: float
    depth_m: Floats
    platform_depth_m: Floats

    def cable_km(self, turbines_per_string: int) -> Floats:
        """For each cluster. A string runs along a farm's column, then straight to the platform."""
        cluster, rows, columns, depth_km, column_starts = self._by_column
        place = np.arange(rows.size) - np.repeat(column_starts, _counts(column_starts, rows.size))
        starts = np.flatnonzero(place % turbines_per_string == 0)
        ends = np.append(starts[1:], rows.size) - 1
        to_platform = self._to_platform(cluster, rows, columns)
        farthest = np.where(to_platform[starts] > to_platform[ends], starts, ends)
        flat = rows[ends] - rows[starts] + np.minimum.reduceat(to_platform, starts)
        # The cable rises and falls at each turbine, but only rises at its two ends.
        rising_km = 2 * np.add.reduceat(depth_km, starts) - depth_km[farthest]
        rising_km += self.platform_depth_m[cluster[starts]] / 1000
        return np.bincount(cluster[starts], flat * self.spacing_km + rising_km)

    def pipes(self) -> tuple[Ints, Ints, Floats]:
        """Cluster, turbines collected and total km, for each size of pipe in each cluster.

        A riser for each turbine, a pipe along each column, a spine across each farm, and a trunk
        from each farm's centre to the platform.
        """
        cluster, rows, columns, depth_km, column_starts = self._by_column
        in_column = _counts(column_starts, rows.size)
        column_km = (rows[column_starts + in_column - 1] - rows[column_starts]) * self.spacing_km
        in_farm = np.bincount(self.plan.farm)
        starts = np.cumsum(in_farm) - in_farm
        centres = (np.add.reduceat(values, starts) / in_farm for values in (rows, columns))
        spine = columns[starts + in_farm - 1] - columns[starts]
        farm_km = (spine + self._to_platform(cluster[starts], *centres)) * self.spacing_km
        owners = np.concatenate([cluster, cluster[column_starts], cluster[starts]])
        turbines = np.concatenate([np.ones_like(cluster), in_column, in_farm])
        base = in_farm.max() + 1
        length_km = np.bincount(
            owners * base + turbines, np.concatenate([depth_km, column_km, farm_km])
        )
        kinds = np.flatnonzero(length_km)
        return kinds // base, kinds % base, length_km[kinds]

    @cached_property
    def _by_column(self) -> tuple[Ints, Ints, Ints, Floats, Ints]:
        """The cells sorted by farm, column and row, and where each column of a farm starts."""
        rows, columns = np.divmod(self.plan.cells, self.width)
        farm_column = self.plan.farm.astype(np.int64) * self.width + columns
        order = np.argsort(farm_column, kind="stable")  # the cells already ascend by row
        starts = np.flatnonzero(np.diff(farm_column[order], prepend=-1))
        depth_km = self.depth_m[order] / 1000
        return self.plan.cluster[order], rows[order], columns[order], depth_km, starts

    def _to_platform(self, cluster: Ints, rows: Floats | Ints, columns: Floats | Ints) -> Floats:
        platform_rows, platform_columns = np.divmod(self.plan.platforms, self.width)
        return np.hypot(rows - platform_rows[cluster], columns - platform_columns[cluster])


def _counts(starts: Ints, total: int) -> Ints:
    return np.diff(starts, append=total)
