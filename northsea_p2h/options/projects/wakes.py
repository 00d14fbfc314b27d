"""The wind that projects lose to themselves, to each other and to the built sea."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np

from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.options.projects.layout import Project
from northsea_p2h.study.build_out.farms import farm_cells
from northsea_p2h.study.build_out.wake_field import WakeField


@dataclass(frozen=True)
class ProjectWakes:
    """All projects stand, and where anything overlaps only the densest counts.

    A project takes the place of whatever else lies in its outline. So a zone feels nothing from
    its own lots, and a lot feels the rest of its zone once.
    """

    field: WakeField
    projects: Sequence[Project]

    def loss(self, built: Mask) -> Floats:
        """For each turbine of the projects that have a plan, where these clusters stand."""
        model, cell_km, groups = self.field.model, self.field.cell_km, self.field.groups
        standing_mw = groups.mw * self.field.standing(built)[groups.group]
        mw = np.maximum(self._project_mw, self._mapped(groups.rows, groups.columns, standing_mw))
        felt, densities = model.felt_density(mw, cell_km), []
        for own, (window, replaced, at) in zip(self._own, self._windows, strict=True):
            within = model.felt_density(mw[window] * replaced, cell_km)
            densities.append(own + np.maximum(felt[window] - within, 0)[at])
        cells = np.concatenate([project.sea_cells for project in self._priced])
        wind = self.field.sea.wind
        mean_m_s, k = wind.mean_speed_m_s.flat[cells], wind.weibull_k.flat[cells]
        return model.loss(np.concatenate(densities), mean_m_s, k)

    @cached_property
    def _priced(self) -> list[Project]:
        return [project for project in self.projects if project.plan]

    @cached_property
    def _own(self) -> list[float]:
        """The mean density that each feels from itself, as a cluster does on the maps."""
        found = []
        for project in self._priced:
            lattice, plan = project.lattice, project.plan
            assert lattice and plan
            mw = lattice.to_map(plan.cells, self.field.model.turbine.rating_mw, 0, float)
            felt = self.field.model.felt_density(mw, lattice.cell_m / 1000)
            found.append(float(felt.flat[plan.cells].mean()))
        return found

    @cached_property
    def _margin(self) -> int:
        """The maps here have so many cells more all round, for what stands beyond the sea."""
        return int(np.ceil(self.field.model.reach_km / self.field.cell_km))

    @cached_property
    def _project_mw(self) -> Floats:
        cells = self._cells([project for project in self.projects if project.outline is not None])
        return self._mapped(*cells)

    @cached_property
    def _windows(self) -> list[tuple[tuple[slice, slice], Mask, tuple[Ints, Ints]]]:
        """For each project: a box around it, its own cells in the box, and its turbines' cells."""
        found, grid = [], self.field.sea.grid
        for project in self._priced:
            assert project.sea_cells is not None
            own = np.array(self._cells([project])[:2]) + self._margin
            own = own[:, self._is_held(*own)]
            at = np.array(np.divmod(project.sea_cells, grid.columns)) + self._margin
            first, last = np.hstack([own, at]).min(1), np.hstack([own, at]).max(1)
            replaced = np.zeros(last - first + 1, bool)
            replaced[tuple(own - first[:, None])] = True
            rows, columns = at - first[:, None]
            window = slice(first[0], last[0] + 1), slice(first[1], last[1] + 1)
            found.append((window, replaced, (rows, columns)))
        return found

    def _cells(self, projects: Sequence[Project]) -> tuple[Ints, Ints, Floats]:
        capacity = {"capacity_mw": [project.polygon.capacity_mw for project in projects]}
        farms = gpd.GeoDataFrame(capacity, geometry=[project.outline for project in projects])
        cells = farm_cells(farms, self.field.sea.grid)
        return cells["row"].to_numpy(), cells["column"].to_numpy(), cells["mw"].to_numpy()

    @property
    def _shape(self) -> tuple[int, int]:
        rows, columns = self.field.sea.grid.shape
        return rows + 2 * self._margin, columns + 2 * self._margin

    def _is_held(self, rows: Ints, columns: Ints) -> Mask:
        return (rows >= 0) & (rows < self._shape[0]) & (columns >= 0) & (columns < self._shape[1])

    def _mapped(self, rows: Ints, columns: Ints, mw: Floats) -> Floats:
        rows, columns, result = rows + self._margin, columns + self._margin, np.zeros(self._shape)
        held = self._is_held(rows, columns)
        np.add.at(result, (rows[held], columns[held]), mw[held])
        return result
