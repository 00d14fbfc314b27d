"""The wind that projects lose to themselves, to each other and to the built sea."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely

from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.options.projects.layout import Project
from northsea_p2h.sea.grid import Grid
from northsea_p2h.study.build_out.farms import farm_cells
from northsea_p2h.study.build_out.wake_field import WakeField
from northsea_p2h.wind.wakes import convolve, middle_of


@dataclass(frozen=True)
class _Footprint:
    """A project on the map of what stands."""

    window: tuple[slice, slice]
    covered: Mask
    """The window's cells that it takes over."""
    turbines: tuple[Ints, Ints]
    """Their rows and columns in the window."""
    own_density: float
    """What it feels from itself. It is one mean, as for a cluster on the maps."""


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
        groups, wind = self.field.groups, self.field.sea.wind
        standing_mw = groups.mw * self.field.standing(built)[groups.group]
        mw = np.maximum(self._project_mw, self._mapped(groups.rows, groups.columns, standing_mw))
        felt, densities = self._felt(mw), []
        for one in self._footprints:
            others = felt[one.window] - self._felt(mw[one.window] * one.covered)
            densities.append(one.own_density + np.maximum(others[one.turbines], 0))
        cells = np.concatenate([p.sea_cells for p in self.projects if p.sea_cells is not None])
        mean_m_s, k = wind.mean_speed_m_s.flat[cells], wind.weibull_k.flat[cells]
        return self.field.model.loss(np.concatenate(densities), mean_m_s, k)

    @cached_property
    def _margin(self) -> int:
        return math.ceil(self.field.model.reach_km / self.field.cell_km)

    @cached_property
    def _grid(self) -> Grid:
        """The sea's, with a margin for what stands beyond it."""
        grid, margin = self.field.sea.grid, self._margin
        return grid.part(-margin, -margin, grid.rows + 2 * margin, grid.columns + 2 * margin)

    @cached_property
    def _kernel(self) -> Floats:
        return self.field.model.kernel(self.field.cell_km, self._grid.shape).astype(np.float32)

    @cached_property
    def _project_mw(self) -> Floats:
        near = [project for project in self.projects if project.outline is not None]
        capacity = {"capacity_mw": [project.polygon.capacity_mw for project in near]}
        farms = gpd.GeoDataFrame(capacity, geometry=[project.outline for project in near])
        cells = farm_cells(farms, self.field.sea.grid)
        return self._mapped(*(cells[name].to_numpy() for name in ("row", "column", "mw")))

    @cached_property
    def _footprints(self) -> list[_Footprint]:
        return [self._footprint(project) for project in self.projects if project.plan]

    def _footprint(self, project: Project) -> _Footprint:
        lattice, plan, outline, grid = project.lattice, project.plan, project.outline, self._grid
        assert lattice and plan and outline and project.sea_cells is not None
        west, south, east, north = outline.bounds
        corners = grid.cell_at(np.array([west, east]), np.array([north, south]))
        turbines = (
            np.array(np.divmod(project.sea_cells, self.field.sea.grid.columns)) + self._margin
        )
        held = np.hstack([np.divmod(corners, grid.columns), turbines])
        (top, left), (bottom, right) = held.min(1), held.max(1) + 1
        covered = shapely.contains_xy(outline, grid.x_m[left:right], grid.y_m[top:bottom, None])
        if not covered.any():  # then its capacity was put in the nearest cell
            middle = outline.point_on_surface()
            row, column = np.divmod(grid.cell_at(middle.x, middle.y), grid.columns)
            covered[row - top, column - left] = True
        model = self.field.model
        own_mw = lattice.to_map(plan.cells, model.turbine.rating_mw, 0, float)
        own = model.felt_density(own_mw, lattice.cell_m / 1000).flat[plan.cells].mean()
        window = slice(top, bottom), slice(left, right)
        return _Footprint(window, covered, (turbines[0] - top, turbines[1] - left), float(own))

    def _felt(self, mw: Floats) -> Floats:
        return convolve(mw, middle_of(self._kernel, mw.shape))

    def _mapped(self, rows: Ints, columns: Ints, mw: Floats) -> Floats:
        """From rows and columns of the sea's grid."""
        (height, width), rows, columns = (
            self._grid.shape,
            rows + self._margin,
            columns + self._margin,
        )
        held = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        total = np.bincount((rows * width + columns)[held], mw[held], height * width)
        return total.reshape(height, width).astype(np.float32)
