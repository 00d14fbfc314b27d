"""A sea's clusters and other farms, and the wind that they take from each other."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import scipy  # it loads each of its slow modules on first use

from northsea_p2h.common.units import HOURS_PER_YEAR, Floats, Ints, Mask, Values
from northsea_p2h.layout.plan import ClusterPlan
from northsea_p2h.scenario import RESERVE
from northsea_p2h.sea.sea import Sea
from northsea_p2h.study.build_out.farms import farm_cells
from northsea_p2h.study.build_out.influence import Groups, Influence, influence_of, unit_kernel
from northsea_p2h.study.build_out.order import Winds
from northsea_p2h.wind.wakes import ROOT_STEP, WakeModel
from northsea_p2h.wind.weibull import Resource

_RESERVE_TILE_KM = 30
_ENDLESS = 10**9


@dataclass(frozen=True)
class WakeField:
    """Its groups are the clusters, then what stands anyway. Densities are at a strength of 1."""

    model: WakeModel
    sea: Sea
    plan: ClusterPlan
    farms: gpd.GeoDataFrame | None

    @property
    def clusters(self) -> int:
        return self.plan.platforms.size

    @property
    def cell_km(self) -> float:
        return self.sea.grid.cell_m / 1000

    @property
    def strength(self) -> float:
        return self.model.assumptions.strength

    @cached_property
    def groups(self) -> Groups:
        """The plan's cells come first."""
        grid, rating_mw = self.sea.grid, float(self.model.turbine.rating_mw)
        rows, columns = np.divmod(self.plan.cells, grid.columns)
        parts: list[tuple[Values, ...]] = [(rows, columns, rating_mw, self.plan.cluster)]
        if self.farms is not None:
            cells = farm_cells(self.farms, grid)
            parts.append(tuple(cells[name].to_numpy() for name in ("row", "column", "mw", "farm")))
        if RESERVE in self.sea.excluded:  # kept for electricity, so it will be built too
            rows, columns = np.nonzero(self.sea.excluded[RESERVE])
            side = max(1, round(_RESERVE_TILE_KM / self.cell_km))
            parts.append((rows, columns, rating_mw, rows // side * grid.columns + columns // side))
        numbered, count = [], 0
        for *entries, labels in parts:
            distinct, group = np.unique(labels, return_inverse=True)
            numbered.append(np.broadcast_arrays(*entries, group + count))
            count += distinct.size
        return Groups(*map(np.concatenate, zip(*numbered, strict=True)))

    @cached_property
    def kernel(self) -> Floats:
        return unit_kernel(self.model, self.cell_km, self.groups)

    @cached_property
    def influence(self) -> Influence:
        return influence_of(self.groups, self.kernel, self.model.assumptions.far_km / self.cell_km)

    @cached_property
    def cell_wind(self) -> Resource:
        """In each cell of the plan."""
        return Resource(*(v.ravel()[self.plan.cells].astype(float) for v in self._wind_maps))

    @cached_property
    def wind(self) -> Resource:
        """Each group's mean. A farm takes that of the nearest cell with any."""
        groups, turbines = self.groups, np.bincount(self.plan.cluster)
        centres = np.column_stack([groups.mean(groups.rows), groups.mean(groups.columns)])
        nearest = np.empty((0, 2), np.int64)
        if len(centres) > self.clusters:
            known = np.argwhere(np.isfinite(sum(self._wind_maps)))
            tree = scipy.spatial.KDTree(known, balanced_tree=False, compact_nodes=False)
            nearest = known[tree.query(centres[self.clusters :])[1]]
        means = (
            np.bincount(self.plan.cluster, values.ravel()[self.plan.cells]) / turbines
            for values in self._wind_maps
        )
        others = (values[tuple(nearest.T)] for values in self._wind_maps)
        return Resource(*map(np.append, means, others))

    @cached_property
    def gross_twh(self) -> Floats:
        return self.wind.capacity_factor * self.groups.total_mw * HOURS_PER_YEAR / 1e6

    def felt_share(self, cell_km: float) -> float:
        """How much of an endless farm's density a turbine feels: all but that of its own cell."""
        whole = self.model.kernel(cell_km, (_ENDLESS, _ENDLESS)).sum() * cell_km**2
        return float(whole / self.strength) if self.strength else 0.0

    def standing(self, built: Mask | bool) -> Mask:
        """The groups that stand, given the clusters that do."""
        stands = np.ones(self.groups.total_mw.size, bool)
        stands[: self.clusters] = built
        return stands

    def loss(self, density: Floats) -> Floats:
        """Of each group, at its mean felt density."""
        return self.model.loss(
            self.strength * density, self.wind.mean_speed_m_s, self.wind.weibull_k
        )

    def cell_density(self, built: Mask) -> Floats:
        """What each cell feels where these clusters stand, and its own comes next.

        A cell's place in its cluster is an accident of the search. So it feels its cluster's mean
        own density, and the rest cell by cell. Among built neighbours that alone would draw every
        border as a seam, so there its own density counts cell by cell too, as far as they stand.
        """
        cluster, stands = self.plan.cluster, self.standing(built)
        matrix = self.influence.matrix[: self.clusters, : self.clusters]
        mean, own = matrix.diagonal()[cluster].astype(float), self.influence.own[: cluster.size]
        if not stands.any():
            return mean
        felt = self.groups.felt(self.kernel, stands[self.groups.group])[: cluster.size]
        neighbours = matrix - np.diag(matrix.diagonal())
        enclosed = built * (built @ neighbours) / np.maximum(neighbours.sum(0), 1e-12)
        from_rest = np.maximum(felt - built[cluster] * own, 0)
        return mean + enclosed[cluster] * (own - mean) + from_rest

    def cell_loss(self, density: Floats, strength: float | None = None) -> Floats:
        wind, strength = self.cell_wind, self.strength if strength is None else strength
        return self.model.loss(strength * density, wind.mean_speed_m_s, wind.weibull_k)

    def winds(self, strength: float | None = None) -> Winds:
        """For the build-out, before any cluster stands."""
        strength = self.strength if strength is None else strength
        losses = self._losses
        if strength > self.strength:
            losses = self._tabulated(strength)
        weight = np.full(self.gross_twh.size, strength)
        return Winds(self.influence.matrix, weight, losses, self.gross_twh, self.standing(False))

    def country_shares(self) -> Floats:
        """Each group's share in each of the area's countries, and last outside the study area."""
        groups, area = self.groups, self.sea.area
        rows, columns = area.grid.shape
        at = groups.rows.clip(0, rows - 1), groups.columns.clip(0, columns - 1)
        on_grid = (at[0] == groups.rows) & (at[1] == groups.columns)
        width = len(area.countries) + 1
        country: Ints = np.where(on_grid, area.country[at].astype(np.int64), -1) % width
        mw = np.bincount(groups.group * width + country, groups.mw, groups.total_mw.size * width)
        return mw.reshape(-1, width) / groups.total_mw[:, None]

    @cached_property
    def _losses(self) -> Floats:
        return self._tabulated(self.strength)

    def _tabulated(self, strength: float) -> Floats:
        """Each group's loss, up to the highest density that any can feel."""
        most = strength * self.influence.matrix.sum(0, dtype=float).max()
        densities = (np.arange(int(np.sqrt(most) / ROOT_STEP) + 2) * ROOT_STEP) ** 2
        wind = self.wind
        return self.model.loss(densities, wind.mean_speed_m_s[:, None], wind.weibull_k[:, None])

    @cached_property
    def _wind_maps(self) -> tuple[Floats, ...]:
        """In the precision in which results store them, so that those reprice alike."""
        wind = self.sea.wind
        maps = wind.capacity_factor, wind.mean_speed_m_s, wind.weibull_k
        return tuple(values.astype(np.float32, copy=False) for values in maps)
