"""Which columns of a table hold wind, waves or power, at what height and in what unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.units import Floats
from northsea_p2h.data.metadata import role_by_name, twin
from northsea_p2h.data.tables import Table, labels, plain_name
from northsea_p2h.data.units import ENERGY, FASTEST_M_S, LENGTH, POWER, SPEED, Units

Kind = Literal["wind", "wave", "power"]


@dataclass(frozen=True)
class _Quantity:
    title: str
    names: str
    """Matched against a name in lower case, without its height, unit and separators."""
    topic: str
    """Found in a comment that speaks of it."""
    units: tuple[Units, ...]
    unit: str
    highest: float
    highest_mean: float
    sudden: float | None
    """A fall from above this to exactly zero is an instrument that stopped."""


QUANTITIES = {
    "wind": _Quantity(
        "wind speed",
        "(mean|avg|hub)?(wind(speed|spd|velocity|snelheid|geschwindigkeit)?|speed|ws(pd|peed)?|ff)"
        "(at|mean|avg|hub|hubheight)*",
        "wind|speed",
        (SPEED,),
        "m/s",
        FASTEST_M_S,
        20,
        3,
    ),
    "wave": _Quantity(
        "significant wave height",
        "hs|hsig|swh|wvht|v?hm|(seasurfacewave)?(sig|significant)?(wave)?(significant)?height(hs)?",
        r"wave|\bhs\b|\bhm0\b",
        (LENGTH,),
        "m",
        25,
        6,
        0.3,
    ),
    "power": _Quantity(
        "power",
        "(active|net|wind|metered)?(power|generation|output|production|energy)",
        "power|generation|output|production|energy",
        (POWER, ENERGY),
        "MW",
        1e6,
        1e6,
        None,
    ),
}


@dataclass(frozen=True)
class Column:
    name: str
    """For components, both names with a comma between."""
    header: str
    """The column that states the unit."""
    values: Floats
    height_m: float | None
    levels: dict[float, str]
    """The name of the wind at each height that the table has."""


def read_column(
    table: Table, clock: Iterable[str], wanted: str | None, kind: Kind, near_m: float
) -> Column:
    heights = {name: labels.height_in(name) for name in table.columns if name not in clock}
    pairs = _pairs(heights, wanted) if kind == "wind" else {}
    asked = {plain_name(name) for name in (wanted or "").split(",")}
    named = _named(heights, kind)
    fitting = [both for both, pair in pairs.items() if asked <= set(map(plain_name, pair))]
    stated = {heights[name] for name in named}
    if wanted is None and None not in stated:  # components serve at heights that have no speed
        more = {both: heights[u] for both, (u, _) in pairs.items() if heights[u] not in stated}
        options = {name: heights[name] for name in named} | more
        named = list(options)
        nearest = sorted(options, key=lambda name: remoteness(options[name], near_m))
        fitting = [name for name in nearest[:1] if name in more]
    name = fitting[0] if fitting else chosen(table.path, heights, wanted, kind, near_m)
    first, *second = pairs.get(name, [name])
    values = table.numbers(first, gaps=True)
    if second:
        values = np.hypot(values, table.numbers(second[0], gaps=True))
    levels = {height: n for n in named if (height := heights[pairs.get(n, [n])[0]])}
    return Column(name, first, values, heights[first] or _height_column(table), levels)


def remoteness(height_m: float | None, near_m: float) -> float:
    """How far apart two heights are in a logarithmic profile."""
    return float(abs(np.log((height_m or 1) / near_m)))


def _pairs(names: Iterable[str], wanted: str | None) -> dict[str, list[str]]:
    """The eastward and northward components that belong together."""
    names = list(names)
    roles = {name: role_by_name(labels.bare(name)) for name in names}
    pairs = [
        [u, v]
        for u in names
        for v in names
        if (roles[u], roles[v]) == ("u", "v") and twin(u) == twin(v)
    ]
    given = [name.strip() for name in (wanted or "").split(",")]
    if len(given) == 2 and len(set(given) & set(names)) == 2:
        pairs.append(given)
    return {",".join(pair): pair for pair in pairs}


def _named(names: Iterable[str], kind: Kind) -> list[str]:
    pattern = QUANTITIES[kind].names
    return [n for n in names if re.fullmatch(pattern, bare := labels.bare(n)) and bare != "height"]


def _height_column(table: Table) -> float | None:
    for name in table.columns:
        if re.fullmatch(r"(measurement_|hub_)?height(_a[sg]l)?(_m)?", plain_name(name)):
            heights = pd.Series(table.numbers(name, gaps=True))
            return next(iter(heights[heights >= 2].mode()), None)
    return None


def chosen(
    path: Path, heights: dict[str, float | None], wanted: str | None, kind: Kind, near_m: float
) -> str:
    """The column or variable that was asked for, or else the one whose name says what it is."""
    quantity = QUANTITIES[kind]
    if wanted is not None:
        for name in sorted(heights, key=lambda name: name != wanted):
            if plain_name(name) == plain_name(wanted):
                return name
        for name in labels.lengthened(wanted, heights):
            if labels.bare(name) == labels.bare(wanted):
                return name
        raise InputError(f"{path}: has no column '{wanted}'. {suggest(wanted, heights)}")

    named = _named(heights, kind)
    named = [name for name in named if "energy" not in name.lower()] or named
    known = [heights[name] for name in named]
    if kind == "wind" and named and None not in known and len(set(known)) == len(known):
        return min(named, key=lambda name: remoteness(heights[name], near_m))
    if len(named) != 1:
        raise InputError(
            f"{path}: {'several columns' if named else 'no column'} seem{'' if named else 's'} to "
            f"hold the {quantity.title}. Name one (--column) of: {listing(named or heights)}."
            + (" For metered power, give --rated-mw." if kind == "wind" and not named else "")
        )
    return named[0]
