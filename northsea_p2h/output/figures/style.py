"""What all figures share. Only `Figure.show` touches pyplot; nothing touches rcParams."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure as Figure
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter
from PIL import Image

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats
from northsea_p2h.output.colours import PALETTE as PALETTE
from northsea_p2h.output.colours import configuration_colours as configuration_colours
from northsea_p2h.output.figures.png import write_png

DPI = 150
INK, GREY, FAINT = "#222222", "#666666", "#e4e4e4"
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"
ASIDE = "aside"
"""The `gid` of what a legend lists after the data."""
_BORROWED = "borrowed"
"""The `gid` of a caller's own axes, from `borrow` until `finish`."""
_PREVIEW_QUALITY, _WIDEST_PREVIEW = 60, 1800

Target: TypeAlias = Axes | Sequence[Axes] | np.ndarray | None
"""Where to draw: on a new figure, on one Axes (divided if need be), or on one for each panel."""


class OwnFigure(Figure):
    """Unknown to pyplot, so it is freed when it is dropped. It still shows itself."""

    def show(self, warn: bool = True) -> None:
        from matplotlib import pyplot  # chooses a backend, which writing files must not do

        if not pyplot.fignum_exists(getattr(self.canvas.manager, "num", -1)):
            pyplot.figure(FigureClass=lambda *_, **__: self)  # type: ignore[arg-type]
        pyplot.show()

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=100)
        return picture.getvalue()


def blank_figure(size_in: tuple[float, float]) -> Figure:
    figure = OwnFigure(figsize=size_in, facecolor="white")
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    return figure


def new_figure(
    rows: int = 1,
    columns: int = 1,
    size_in: tuple[float, float] = (7, 4.2),
    *,
    ax: Target = None,
    count: int | None = None,
    **shared: Any,
) -> tuple[Figure, list[Axes]]:
    """A figure and its first `count` axes, row by row.

    `shared` takes `sharex`, `sharey` and `width_ratios`.
    """
    count = count or rows * columns
    if ax is None:
        figure = blank_figure(size_in)
        figure.set_layout_engine("constrained", h_pad=0.06, w_pad=0.06)
        cells = figure.add_gridspec(rows, columns, width_ratios=shared.get("width_ratios"))
        panels = [figure.add_subplot(cells[i]) for i in range(count)]
    else:
        figure, panels = borrow(ax, count, columns)
    for i, panel in enumerate(panels):
        if i and shared.get("sharex"):
            panel.sharex(panels[0])
        if i and shared.get("sharey"):
            panel.sharey(panels[0])
        panel.spines[["top", "right"]].set_visible(False)
        panel.tick_params(
            labelsize=8.5,
            labelleft=not (shared.get("sharey") and i % columns),
            labelbottom=not (shared.get("sharex") and i + columns < count),
        )
        panel.grid(color=FAINT, linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, panels


def borrow(ax: Target, count: int, columns: int) -> tuple[Figure, list[Axes]]:
    """So many panels on a caller's own figure."""
    panels = np.ravel(np.asarray(ax, object)).tolist()
    all_axes = all(isinstance(panel, Axes) for panel in panels)
    if all_axes and len(panels) == 1 < count and (place := panels[0].get_subplotspec()):
        cells = place.subgridspec(-(-count // columns), columns)
        panels[0].set_subplotspec(cells[0])
        panels += [panels[0].figure.add_subplot(cells[i]) for i in range(1, count)]
    if not all_axes or len(panels) != count:
        raise InputError(
            f"ax: this figure has {count} panel{'s' * (count > 1)}. Give one matplotlib Axes from "
            "plt.subplots, or one for each panel."
        )
    for panel in panels:
        panel.set_gid(_BORROWED)
    return panels[0].figure.figure, panels


def grid_shape(count: int, most_columns: int) -> tuple[int, int]:
    """Rows that are about equally full, and their columns."""
    rows = -(-count // most_columns)
    return rows, -(-count // rows)


def panel_grid(
    count: int, most_columns: int, panel_in: tuple[float, float], **options: Any
) -> tuple[Figure, list[Axes]]:
    """So many panels of one size. `options` are those of `new_figure`."""
    rows, columns = grid_shape(count, most_columns)
    size_in = max(columns * panel_in[0] + 0.8, 6), rows * panel_in[1] + 1.1
    return new_figure(rows, columns, size_in, count=count, **options)


def distinct_colours(count: int) -> list[Any]:
    """For countries, exclusions and components."""
    many = colormaps["tab20"](range(20)).tolist()
    colours = list(PALETTE[:-1]) if count < len(PALETTE) else many[::2] + many[1::2]
    return [colours[i % len(colours)] for i in range(count)]


def bars(axes: Axes, at: Floats, ends: tuple[Floats, Floats], width: float, **look: Any) -> None:
    """Upright bars as one artist, which draws far faster than those of `Axes.bar`."""
    x = np.add.outer(at, np.array([-1, 1, 1, -1]) * width / 2)
    y = np.repeat(np.column_stack(ends), 2, axis=1)
    corners = np.stack([x, y], axis=-1)[np.isfinite(y).all(1)]
    axes.add_collection(PolyCollection(list(corners), zorder=2.5, **{"linewidth": 0, **look}))
    axes.autoscale_view()


def legend_beside(figure: Figure, panels: Iterable[Axes], reverse: bool = False) -> None:
    """One legend for several axes, where it hides nothing."""
    entries = {
        label: handle
        for axes in panels
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    for label, handle in list(entries.items()):
        if isinstance(handle, Artist) and handle.get_gid() == ASIDE:
            entries[label] = entries.pop(label)
    look: dict[str, Any] = {"reverse": reverse, "handlelength": 3, "frameon": False}
    look |= {"handles": list(entries.values()), "labels": list(entries), "fontsize": 8.5}
    if entries and (borrowed := _borrowed(figure)):
        borrowed[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5), **look)
    elif entries:
        figure.legend(loc="outside right center", **look)


def say(axes: Axes, text: str) -> None:
    """Explain an empty panel."""
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", fontsize=9, color=GREY)
    axes.set(xticks=[], yticks=[])


def finish(figure: Figure, title: str, caption: str) -> Figure:
    """Add the title, and a caption that should name the assumption set and its price year.

    Call it last: it makes all text plain, so that a `$` in a user's name is no formula.
    """
    if panels := _borrowed(figure):
        texts = []
        _title_borrowed(panels, title, caption)
    else:
        panels, width_in = figure.axes, figure.get_figwidth()
        figure.suptitle(textwrap.fill(title, int(width_in * 10.5)), fontsize=12, color=INK)
        # As the figure's x label, the caption gets its own room from the layout engine.
        caption = textwrap.fill(caption, int(width_in * 17))
        figure.supxlabel(caption, x=0.01, ha="left", fontsize=7.5, color=GREY)
        texts = [*figure.texts, *(text for legend in figure.legends for text in legend.get_texts())]
    for axes in panels:
        axes.set_gid(None)
        axes.set_title(axes.get_title(), fontsize=10, y=1)  # a given height spares a slow search
        texts += [text for child in axes.get_children() for text in _texts(child)]
    for text in texts:
        text.set_usetex(False)
        text.set_parse_math(text.get_text().startswith(r"$\mathdefault"))
    return figure


def _borrowed(figure: Figure) -> list[Axes]:
    return [axes for axes in figure.axes if axes.get_gid() == _BORROWED]


def _title_borrowed(panels: Sequence[Axes], title: str, caption: str) -> None:
    """The figure's own title is the caller's, so ours goes on the first panel."""
    panels[0].set_title("\n".join(filter(None, (title, panels[0].get_title()))))
    lowest = min(panels, key=lambda panel: panel.get_position(original=True).y0)
    width_in = sum(panel.bbox.width for panel in panels) / lowest.figure.dpi / len(panels)
    lowest.annotate(
        textwrap.fill(caption, max(40, int(width_in * 20))),
        (0, 0),
        (0, -36 if lowest.xaxis.get_visible() else -6),
        xycoords="axes fraction",
        textcoords="offset points",
        va="top",
        fontsize=6.5,
        color=GREY,
    )


def _texts(artist: Artist) -> list[Text]:
    if not isinstance(artist, Axis):
        return artist.findobj(Text)
    artist.label.set_fontsize(9)
    # A search would build every tick, which is slow, and only an axis of names can hold a `$`.
    numbers = isinstance(artist.get_major_formatter(), ScalarFormatter)
    return [artist.label, *([] if numbers else artist.get_ticklabels())]


def save(figure: Figure, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix.lower() == ".png":
        _write_png(figure, path)
    else:
        figure.savefig(path, dpi=DPI)


def save_with_preview(figure: Figure, path: Path) -> bytes:
    """Write a PNG, and return the same picture as a small WebP for the report."""
    path.parent.mkdir(exist_ok=True)
    preview = io.BytesIO()
    picture = _write_png(figure, path)
    picture = picture.reduce(2) if picture.width > _WIDEST_PREVIEW else picture
    picture.save(preview, "WEBP", quality=_PREVIEW_QUALITY, method=0)
    return preview.getvalue()


def _write_png(figure: Figure, path: Path) -> Image.Image:
    # savefig would lay the figure out twice, and spend as long again on packing it.
    figure.set_dpi(DPI)
    canvas = FigureCanvasAgg(figure)
    with rc_context({"text.hinting": "no_hinting"}):  # slow, and of no use at this resolution
        canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    picture = Image.frombuffer("RGBX", pixels.shape[1::-1], pixels, "raw", "RGBX", 0, 1)
    write_png(picture, path, DPI)
    return picture
