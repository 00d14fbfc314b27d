"""A project's turbines, on a square lattice of its own that holds its capacity in its outline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import shapely
import shapely.affinity

from northsea_p2h.common.errors import listing
from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.economics.conditions import Layout
from northsea_p2h.economics.sites import Sites
from northsea_p2h.layout.plan import ClusterPlan, ClusterSizes, plan_of_cells
from northsea_p2h.options.projects.polygons import ProjectPolygon
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.grid import Grid
from northsea_p2h.sea.sea import Sea
from northsea_p2h.study.places import cells_with_data
from northsea_p2h.study.siting import Maps, sites_of, sizes_of
from northsea_p2h.study.study import Study

_CLOSEST_ROTORS = 3
"""About the tightest spacing that has been built at sea, at Lillgrund."""
_SPARSEST_MW_KM2 = 1
"""A project with less than this would not spread over its whole outline."""
_LEAST_ON_MAP = 0.5
_SMALL_MW = 100
_OVERFULL = 1.02
"""A few turbines more than a cluster holds get no second platform."""


@dataclass(frozen=True)
class Project:
    """It has a lattice if it can cast a wake on the map, and a plan if it can be priced."""

    polygon: ProjectPolygon
    notes: tuple[str, ...] = ()
    """Why it has no cost, or what was assumed for it."""
    lattice: Grid | None = None
    outline: shapely.Geometry | None = None
    """The polygon, or the larger one that its turbines need."""
    plan: ClusterPlan | None = None
    """On the lattice."""
    sea_cells: Ints | None = None
    """For each turbine, the cell of the sea that gives its depth and wind."""
    is_elsewhere: bool = False
    """Whether all of it lies in waters that the run leaves out."""

    def excluded_shares(self, sea: Sea) -> dict[str, float]:
        """The share of its turbines in each exclusion that holds any."""
        assert self.sea_cells is not None
        shares = {name: mask.flat[self.sea_cells].mean() for name, mask in sea.excluded.items()}
        return {name: float(share) for name, share in shares.items() if share}

    @property
    def platforms_m(self) -> Floats:
        assert self.lattice and self.plan
        return np.column_stack(self.lattice.centres_m(self.plan.platforms))


def lay_out(polygon: ProjectPolygon, study: Study) -> Project:
    if not polygon.area_km2:
        return Project(polygon, ("It is no polygon.",))
    turbine, notes, assumed = study.turbine, [], []
    if not polygon.is_stated:
        given = f"the set's {polygon.capacity_mw / polygon.area_km2:.3g} MW/km²"
        if polygon.capacity_mw < turbine.rating_mw:
            polygon, given = replace(polygon, capacity_mw=turbine.rating_mw), "one turbine"
        assumed.append(f"Its capacity is assumed: {given}.")
    elsewhere = f"It lies {_off_the_map(study)}."
    if polygon.shape is None:
        return Project(polygon, (elsewhere, *assumed), is_elsewhere=True)
    turbines, outline = max(1, round(polygon.capacity_mw / turbine.rating_mw)), polygon.shape
    if polygon.capacity_mw < 0.9 * turbine.rating_mw:
        notes.append(f"It is priced as a share of one {turbine.rating_mw:g} MW turbine.")
    if polygon.capacity_mw < _SMALL_MW:
        notes.append("So small a project will cost more than these rates for large farms say.")
    spacing_m, closest_m = (
        math.sqrt(outline.area / turbines),
        _CLOSEST_ROTORS * turbine.rotor_diameter_m,
    )
    if spacing_m < closest_m and turbines > 1:
        notes.append(
            f"At {polygon.capacity_mw / polygon.area_km2:,.0f} MW/km² its turbines don't fit, so "
            f"they stand {_CLOSEST_ROTORS} rotor diameters apart, over a larger area."
        )
        outline = shapely.affinity.scale(outline, *[closest_m / spacing_m] * 2, origin="centroid")
    widest_m = 1000 * math.sqrt(turbine.rating_mw / _SPARSEST_MW_KM2)
    widest_m = max(widest_m, 1.5 * study.sea.grid.cell_m)
    lattice, cells = _positions(outline, turbines, min(max(spacing_m, closest_m), widest_m))
    x_m, y_m = lattice.centres_m(cells)
    sea_cells = cells_with_data(study.sea, x_m, y_m)
    off = sea_cells < 0
    share_off = (off | _in_other_waters(study.sea.area, x_m, y_m)).mean()
    if share_off > 1 - _LEAST_ON_MAP:
        why = _why_off(study, outline, share_off)
        return Project(polygon, (why, *assumed), lattice, outline, is_elsewhere=why == elsewhere)
    if off.any():
        notes.append(f"{_percent(share_off)} of it is off the map, and takes the nearest values.")
        points = shapely.points(x_m, y_m)
        nearest = shapely.STRtree(points[~off]).nearest(points[off])
        sea_cells[off] = sea_cells[~off][nearest]
    sizes = sizes_of(_layout_at(study, lattice), turbine)
    plan = _plan(cells, lattice.columns, sizes)
    return Project(polygon, (*notes, *assumed), lattice, outline, plan, sea_cells)


def sites_of_projects(projects: Sequence[Project], export_km: Floats, study: Study) -> Sites:
    """The clusters of all projects in a row, so that each case is priced in one pass."""
    sea, each, first = study.sea, [], 0
    for project in projects:
        lattice, plan, at = project.lattice, project.plan, project.sea_cells
        assert lattice and plan and at is not None
        inputs = sea.depth_m, sea.wind.capacity_factor, sea.wind.weibull_k
        depth_m, factor, k, *extra = (
            lattice.to_map(plan.cells, values.flat[at], dtype=float)
            for values in (*inputs, *(one.values for one in sea.fields.values()))
        )
        maps = Maps(depth_m, factor, k, dict(zip(sea.fields, extra, strict=True)))
        km = export_km[first : first + plan.platforms.size]
        sites = sites_of(plan, maps, km, _layout_at(study, lattice), study.turbine)
        cells = replace(sites.cells, cluster=sites.cells.cluster + first)
        pipes = replace(sites.pipes, cluster=sites.pipes.cluster + first)
        each.append((cells, sites.clusters, pipes))
        first += km.size
    return Sites(study.turbine, *map(_joined, zip(*each, strict=True)))


def _positions(outline: shapely.Geometry, turbines: int, spacing_m: float) -> tuple[Grid, Ints]:
    """The lattice, and those of its points that lie deepest inside the outline."""
    shapely.prepare(outline)
    trials = [_lattice(outline, spacing_m, *shift) for shift in np.ndindex(2, 2)]
    lattice, inside = min(trials, key=lambda trial: abs(trial[1].sum() - turbines))
    x_m, y_m = lattice.centres_m(np.arange(inside.size))
    if inside.sum() == turbines:
        return lattice, np.flatnonzero(inside)
    # The cells that an outline touches have at least its area, so they are always enough.
    is_crowded = inside.sum() < turbines
    touched = lattice.covered([outline], touched=True).ravel() if is_crowded else inside
    cells = np.flatnonzero(touched | inside)
    edge = shapely.simplify(outline, spacing_m / 20).boundary
    edge_m = shapely.distance(edge, shapely.points(x_m[cells], y_m[cells]))
    order = np.argsort(np.where(inside[cells], -edge_m, edge_m), kind="stable")
    return lattice, np.sort(cells[order[:turbines]])


def _lattice(
    outline: shapely.Geometry, spacing_m: float, half_east: int, half_north: int
) -> tuple[Grid, Mask]:
    """Centred on the outline or shifted by half a cell, and which of its points lie inside."""
    west, south, east, north = outline.bounds
    columns = round((east - west) / spacing_m) + 2 + half_east
    rows = round((north - south) / spacing_m) + 2 + half_north
    corner_m = (west + east - columns * spacing_m) / 2, (south + north + rows * spacing_m) / 2
    lattice = Grid("", *corner_m, spacing_m, rows, columns)
    return lattice, shapely.contains_xy(outline, lattice.x_m, lattice.y_m[:, None]).ravel()


def _plan(cells: Ints, width: int, sizes: ClusterSizes) -> ClusterPlan:
    """More than a cluster's turbines are cut into equal clusters, each with its own export."""
    farm, cluster, platforms = np.empty_like(cells), np.empty_like(cells), []
    pieces, farms = (
        _pieces(cells, width, math.ceil(cells.size / (_OVERFULL * sizes.cluster_cells))),
        0,
    )
    for number, piece in enumerate(pieces):
        plan, at = plan_of_cells(piece, width, sizes), cells.searchsorted(piece)
        farm[at], cluster[at] = farms + plan.farm, number
        farms += plan.farm.max() + 1
        platforms.append(plan.platforms[0])
    return ClusterPlan(cells, farm, cluster, np.array(platforms))


def _pieces(cells: Ints, width: int, count: int) -> list[Ints]:
    """Cut across the longer side, again and again."""
    if count == 1:
        return [np.sort(cells)]
    cells = cells[np.lexsort(sorted(np.divmod(cells, width), key=np.ptp))]
    half = count // 2
    cut = cells.size * half // count
    return _pieces(cells[:cut], width, half) + _pieces(cells[cut:], width, count - half)


def _layout_at(study: Study, lattice: Grid) -> Layout:
    density = study.turbine.rating_mw / (lattice.cell_m / 1000) ** 2
    return study.assumptions.model().layout.model_copy(update={"power_density_mw_km2": density})


def _joined(tables: Sequence[Any]) -> Any:
    """Dataclasses of arrays, end to end."""

    def join(columns: list[Any]) -> Any:
        if isinstance(columns[0], dict):
            return {name: join([column[name] for column in columns]) for name in columns[0]}
        return None if columns[0] is None else np.concatenate(columns)

    names = [field.name for field in fields(tables[0])]
    return type(tables[0])(**{n: join([getattr(table, n) for table in tables]) for n in names})


def _in_other_waters(area: Area, x_m: Floats, y_m: Floats) -> Mask:
    """A narrow project just across a border has cells of the map beside it, but isn't on it."""
    shapely.prepare([area.outline, area.all_land])
    outside = ~shapely.contains_xy(area.outline, x_m, y_m)
    outside[outside] = ~shapely.contains_xy(area.all_land, x_m[outside], y_m[outside])
    return outside


def _off_the_map(study: Study) -> str:
    countries = study.scenario.countries and study.sea.area.countries
    return f"off the map of {listing(countries)}" if countries else "off the map"


def _why_off(study: Study, outline: shapely.Geometry, share: float) -> str:
    area, point = study.sea.area, outline.representative_point()
    subject = "It" if share == 1 else f"{_percent(share)} of it"
    if area.borders.intersects(point).any() and shapely.covers(area.outline, outline):
        return f"{subject} has no depth or wind in the scenario's layers."
    if share == 1 and area.land.intersects(point).any():
        return "It lies on land."
    return f"{subject} lies {_off_the_map(study)}."


def _percent(share: float) -> str:
    return f"{min(max(round(100 * share), 1), 99)} %"
