"""Maps side by side, with coasts, borders and a colour bar for each scale."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import geopandas as gpd
import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.image import PcolorImage
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from matplotlib.transforms import Bbox

from northsea_p2h.common.units import Floats
from northsea_p2h.output.figures import style
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.output.places import graticule
from northsea_p2h.output.quotes import wake_model
from northsea_p2h.output.rasters import colour_limits
from northsea_p2h.output.wording import unit_label
from northsea_p2h.study.dataset import grid_of
from northsea_p2h.study.run_data import RunData

_LAND, _COAST, _UNBUILT_RGBA = "#ece7dc", "#8a8578", (196, 200, 204, 255)
_MARGIN, _GAP_IN = 0.04, 0.12
_LARGE_PIXELS, _SMALL_PIXELS = 1400, 560
"""The most cells that are drawn along a panel: one or two to a figure, and more."""
_OUTWARD = np.array([[-1], [1]])
_base_maps: WeakKeyDictionary[RunData, "_BaseMap"] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class MapScale:
    """Panels that hold the same Scale share a colour bar."""

    label: str
    low: float
    high: float
    colours: str | Sequence[str] = style.SEQUENTIAL
    classes: Sequence[str] = ()
    logarithmic: bool = False

    @classmethod
    def over(
        cls, maps: Iterable[Floats], name: str, units: str, centred: bool = False
    ) -> "MapScale":
        label = ", ".join(filter(None, [name, unit_label(units)]))
        colours = style.DIVERGING if centred else style.SEQUENTIAL
        # Limits over all the cells at once would flatten the whole of the dearest map.
        limits = [colour_limits([m], centred) for m in maps if np.isfinite(m).any()] or [(0, 1)]
        return cls(label, np.min(limits), np.max(limits), colours)

    @classmethod
    def of_classes(cls, colours: dict[str, str]) -> "MapScale":
        return cls("", -0.5, len(colours) - 0.5, list(colours.values()), list(colours))

    def mappable(self) -> ScalarMappable:
        named = self.colours
        colours = colormaps[named] if isinstance(named, str) else ListedColormap(named)
        return ScalarMappable(
            (LogNorm if self.logarithmic else Normalize)(self.low, self.high), colours
        )


@dataclass(frozen=True)
class Panel:
    title: str
    values: Floats
    scale: MapScale
    year: int | None = None
    """What is built in this year is outlined."""


def draw_maps(
    run: RunData, panels: Sequence[Panel], most_columns: int = 4, ax: Target = None
) -> tuple[Figure, list[Axes]]:
    """The figure still needs `style.finish`.

    Panels are placed by hand, in inches: layout engines are slow, and misjudge axes of fixed shape.
    """
    if run not in _base_maps:
        _base_maps[run] = _BaseMap(run)
    base, (rows, columns) = _base_maps[run], style.grid_shape(len(panels), most_columns)
    by_scale: dict[MapScale, list[int]] = {}
    for i, panel in enumerate(panels):
        by_scale.setdefault(panel.scale, []).append(i)
    if ax is not None:
        figure, axes = style.borrow(ax, len(panels), columns)
        base.draw(axes, panels)
        for own in by_scale.values():
            _colour_bar(axes[own[-1]].inset_axes((1.03, 0.1, 0.04, 0.8)), [panels[i] for i in own])
        return figure, axes
    longest_in = {1: 6.4, 2: 4.8}.get(len(panels), 3.6)
    width, height = np.maximum(base.span_m / base.span_m.max() * longest_in, (2.5, 1.4))
    below = rows == 1 and len(panels) > 1
    title = 0.1 + 0.18 * max(len(panel.title.splitlines()) for panel in panels)
    longest_class = max((len(name) for p in panels for name in p.scale.classes), default=0)
    right, bottom = (0, 1.15) if below else (max(1.0, 0.55 + 0.075 * longest_class), 0.65)
    needed = columns * (width + _GAP_IN) + _GAP_IN + right
    size = max(needed, 6), rows * (height + title) + bottom + 0.4
    figure, boxes = style.blank_figure(size), []

    def axes_at(box: Bbox) -> Axes:
        return figure.add_axes(tuple(np.divide(box.bounds, size * 2)))

    for row, column in (divmod(i, columns) for i in range(len(panels))):
        x = (size[0] - needed) / 2 + _GAP_IN + column * (width + _GAP_IN)
        y = bottom + (rows - 1 - row) * (height + title)
        boxes.append(Bbox.from_bounds(x, y, width, height))
    axes = [axes_at(box) for box in boxes]
    base.draw(axes, panels)
    for own in by_scale.values():
        x, y, across, up = Bbox.union([boxes[i] for i in own]).bounds
        if below:
            place = x + 0.06 * across, y - 0.24, 0.88 * across, 0.14
        else:
            place = x + across + _GAP_IN, y + 0.12 * up, 0.16, 0.76 * up
        _colour_bar(axes_at(Bbox.from_bounds(*place)), [panels[i] for i in own], below)
    return figure, axes


def map_note(run: RunData, panels: Sequence[Panel] = ()) -> str:
    crs, years = run.dataset.attrs["crs"], {panel.year for panel in panels if panel.year}
    built = ""
    if any(_built_outlines(run, year).size for year in years):
        built = "Outlined clusters are built. "
        if wake_model(run) != "flat" and not all(panel.scale.classes for panel in panels):
            built += (
                "Any other is shown as if it alone were added, so the rims around them are their "
                "wakes. "
            )
    return f"{built}Grey sea has no value." + (f" Grid: {crs}." if len(crs) < 20 else "")


def _built_outlines(run: RunData, year: int) -> np.ndarray:
    """Nothing if all is built, as there is then nothing to tell apart."""
    built, shapes = run.built_clusters(year), run.clusters.geometry.to_numpy()
    return shapes[:0] if built is None or built.all() else shapes[built[run.clusters["cluster_id"]]]


def lines_path(geometries: Iterable[shapely.Geometry]) -> Path:
    """Many lines or rings as one path, which draws far faster than a patch for each."""
    points, owner = shapely.get_coordinates(list(geometries), return_index=True)
    starts = np.diff(owner, prepend=-1) != 0
    return Path(points, np.where(starts, Path.MOVETO, Path.LINETO))


def _spread(size: int, count: int) -> np.ndarray:
    """So many evenly spread positions among `size`."""
    return ((np.arange(count) + 0.5) * size / count).astype(int)


def _colour_bar(ax: Axes, panels: list[Panel], below: bool = False) -> None:
    scale = panels[0].scale
    under = any((panel.values < scale.low).any() for panel in panels)
    over = any((panel.values > scale.high).any() for panel in panels)
    bar = Colorbar(
        ax,
        scale.mappable(),
        orientation="horizontal" if below else "vertical",
        extend=("neither", "min", "max", "both")[under + 2 * over],
        extendfrac=0.05 / len(panels) ** 0.5,
        label=scale.label,
    )
    ax.tick_params(labelsize=8.5)
    if scale.classes:
        bar.set_ticks(range(len(scale.classes)), labels=list(scale.classes))
    else:
        bar.locator = MaxNLocator(5 if below and len(panels) == 1 else 8, steps=[1, 2, 5, 10])
        bar.formatter = ScalarFormatter(useOffset=False)
        bar.minorticks_off()


class _BaseMap:
    """What lies under and over every map of a run."""

    def __init__(self, run: RunData) -> None:
        grid = grid_of(run.dataset)
        west, south, east, north = grid.bounds_m
        self.extent = west, east, south, north
        margin_m = _MARGIN * max(east - west, north - south)
        self.corners_m = np.array([[west, south], [east, north]]) + margin_m * _OUTWARD
        self.span_m = np.ptp(self.corners_m, axis=0)
        self.graticule = list(graticule(grid, self.corners_m))
        self.degree_lines = lines_path(shapely.LineString(points) for *_, points in self.graticule)
        inside = run.dataset["country"].values >= 0
        self.sea = np.where(inside[..., None], _UNBUILT_RGBA, 255).astype(np.uint8)
        borders = run.layers["borders"]
        self.land, self.borders = run.layers["land"], borders
        self._outlines: dict[int, list[Path]] = {}
        self.built = {
            year: lines_path(shapely.get_rings(shapely.get_parts(_built_outlines(run, year))))
            for year in run.years
        }
        self.labels = [
            (name, waters.representative_point())
            for name, waters in zip(borders["country"], borders.geometry, strict=True)
            if waters.area > 0.002 * self.span_m.prod()
        ]

    def draw(self, axes: Sequence[Axes], panels: Sequence[Panel]) -> None:
        pixels = _LARGE_PIXELS if len(panels) <= 2 else _SMALL_PIXELS
        if pixels not in self._outlines:
            self._outlines[pixels] = [self._rings(f, pixels) for f in (self.land, self.borders)]
        for ax, panel in zip(axes, panels, strict=True):
            self._draw_panel(ax, panel, pixels)
        self._annotate(axes[0])

    def _draw_panel(self, ax: Axes, panel: Panel, most_pixels: int) -> None:
        step = max(1, max(panel.values.shape) / most_pixels)
        down, across = (_spread(size, round(size / step) or 1) for size in panel.values.shape)
        values, picture = (cells[down].take(across, 1) for cells in (panel.values, self.sea))
        known = np.isfinite(values)
        colours = panel.scale.mappable().to_rgba(values[known], bytes=True)
        picture.view(np.uint32)[..., 0][known] = np.asarray(colours).view(np.uint32)[:, 0]
        # imshow would resample in floating point, which takes several times as long.
        (west, east, south, north), (rows, columns) = self.extent, values.shape
        edges_m = np.linspace(west, east, columns + 1), np.linspace(south, north, rows + 1)
        ax.add_image(PcolorImage(ax, *edges_m, picture[::-1], extent=self.extent))
        if panel.year:
            outlines = self.built[panel.year]
            ax.add_artist(PathPatch(outlines, fill=False, edgecolor="black", linewidth=0.55))
        land, borders = self._outlines[most_pixels]
        # add_artist spares the walk along every vertex that add_patch makes for the data limits.
        for patch in (
            PathPatch(borders, fill=False, edgecolor=style.INK, linewidth=0.35),
            PathPatch(land, facecolor=_LAND, edgecolor=_COAST, linewidth=0.3),
            PathPatch(
                self.degree_lines, fill=False, edgecolor=style.INK, alpha=0.22, linewidth=0.35
            ),
        ):
            ax.add_artist(patch)
        ax.set(xlim=self.corners_m[:, 0], ylim=self.corners_m[:, 1], aspect="equal")
        ax.set_title(panel.title, y=1)
        ax.xaxis.set_visible(False)
        ax.yaxis.set_visible(False)
        ax.spines[:].set(visible=True, color=_COAST, linewidth=0.6)

    def _annotate(self, ax: Axes) -> None:
        """Country codes, degrees and a scale bar."""
        backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1}
        words: dict[str, Any] = {"fontsize": 7, "color": style.INK, "ha": "center", "bbox": backing}
        for name, point in self.labels:
            ax.text(point.x, point.y, name, va="center", clip_on=True, **words)
        length_m = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, self.span_m[0] * 0.8)[1]
        x, y = self.corners_m[0] + (0.1, 0.06) * self.span_m
        ax.plot([x, x + length_m], [y, y], color=style.INK, linewidth=1.5, solid_capstyle="butt")
        label, middle = f"{length_m / 1000:g} km", (x + length_m / 2, y)
        ax.annotate(label, middle, (0, 4), textcoords="offset points", **words)
        for label, axis, points in self.graticule:
            # A meridian is named where it crosses the bottom edge, and a parallel the left one.
            ordered = points[points[:, 1 - axis].argsort()]
            at = self.corners_m[0].copy()
            at[axis] = np.interp(at[1 - axis], ordered[:, 1 - axis], ordered[:, axis])
            if 0.07 < (at[axis] - self.corners_m[0, axis]) / self.span_m[axis] < 0.94:
                side = {"ha": ("center", "left")[axis], "va": ("bottom", "center")[axis]}
                x, y = at + 0.006 * self.span_m
                ax.text(x, y, label, side, fontsize=6, color=style.GREY)

    def _rings(self, layer: gpd.GeoDataFrame, pixels: int) -> Path:
        pixel_m = self.span_m.max() / pixels / 1.5
        box = self.corners_m + 10 * pixel_m * _OUTWARD
        shapes = shapely.get_parts(shapely.clip_by_rect(layer.geometry.values, *box.ravel()))
        shapes = shapely.simplify(shapes[shapely.area(shapes) > 2 * pixel_m**2], pixel_m)
        return lines_path(shapely.get_rings(shapely.orient_polygons(shapes)))
