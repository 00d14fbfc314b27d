"""The colours of figures, the report and the QGIS project. It needs no plotting library."""

from collections.abc import Iterable
from itertools import cycle

import numpy as np

LAND, COAST, SEA = "#e6e1d6", "#a39c8c", "#f3f6f8"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
PALETTE = ("#D55E00", "#0072B2", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#8C6D31", "#444444")
FOUNDATIONS = {"fixed": "#e9b44c", "floating": "#2a6f97"}

_USUAL = ("onshore", "offshore", "in_turbine", "hvdc", "island", "hvac")
# None of these lies on the viridis ramp, over which they are drawn.
_CLASSES = (
    *("#e07b39", "#c85a9b", "#6b6b6b", "#b3262e", "#9c7a4f"),
    *("#f2a9b8", "#8f9bea", "#1f1f1f", "#f5c98a", "#a8c7d8"),
)
# Even steps along viridis (Smith and van der Walt), and along Brewer's blue to red.
_RAMPS = {
    "sequential": "440154 471365 482475 463480 414487 3b528b 355f8d 2f6c8e 2a788e 25848e 21918c "
    "1e9c89 22a884 2fb47c 44bf70 5ec962 7ad151 9bd93c bddf26 dfe318 fde725",
    "diverging": "053061 2065ab 4393c3 90c4dd d1e5f0 f7f6f6 fddbc7 f3a481 d6604d b1182b 67001f",
}


def ramp(kind: str, count: int) -> list[str]:
    """So many colours of the `sequential` or the `diverging` scale."""
    stops = np.frombuffer(bytes.fromhex(_RAMPS[kind]), np.uint8).reshape(-1, 3)
    at = np.linspace(0, len(stops) - 1, count)
    mixed = np.column_stack([np.interp(at, range(len(stops)), channel) for channel in stops.T])
    return ["#" + colour.tobytes().hex() for colour in mixed.round().astype(np.uint8)]


def class_colours(names: Iterable[str]) -> dict[str, str]:
    return dict(zip(names, cycle(_CLASSES), strict=False))


def configuration_colours(names: Iterable[str]) -> dict[str, str]:
    """The usual configurations keep their colour in every figure."""
    names = list(dict.fromkeys(names))
    kept = {name: PALETTE[_USUAL.index(name)] for name in names if name in _USUAL}
    free = [colour for colour in reversed(PALETTE) if colour not in kept.values()]
    others = dict(zip((name for name in names if name not in kept), cycle(free), strict=False))
    return {name: (kept | others)[name] for name in names}
