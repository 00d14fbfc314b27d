"""The height and the unit that a column states, in its name or elsewhere in its table.

Names hold other numbers too: `era5_speed`, `WTG12_speed`, `speed (10-min mean)`.
"""

import re
from collections.abc import Iterable

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import M_PER_FOOT
from northsea_p2h.data.tables.table import Table, plain_name, squeezed
from northsea_p2h.data.units import Units

_NUMBER = r"(?<![\d.])(\d+(?:\.\d+)?)"
_IN_METRES = re.compile(
    rf"{_NUMBER}[ _-]?(?:m|met(?:er|re)s?)(?![a-z/])(?![ ._]s(?![a-z]))(?![ _]per[ _])"
)
_IN_FEET = re.compile(rf"{_NUMBER}[ _-]?(?:ft|feet)(?![a-z/])")
_AFTER_A_WIND_WORD = re.compile(
    r"(?:^|wind|speed|spd|velocity|snelheid|geschwindigkeit|height|hub|wnd|grd"
    r"|(?<![a-z])(?:ws|si|ff|at|avg|mean|a[gs]l|[uv]a?|[zhl]))[ _()\[\]@=-]*"
    r"(0?[1-9]\d{1,2}(?:\.\d+)?)(?!\d)(?![ _-]?(?:min|sec|hour|day|year|yr|%|ft|feet))"
)
_SPEED_WORDS = r"m_?s(?:_?1)?|mps|m_per_s|km_?h|km_per_h|kph|knots?|kts?|kn|mph|cm_s"
_OTHER_WORDS = r"[cm]m|ft|feet|foot|m|met(?:er|re)s?|[kmg]?wh?(?:_h)?"
_NO_SIZE = r"bft|beaufort|%|p\.?u\.?|[a-z]+/[a-z]+"
"""Units that can't be converted, and must not pass for the usual one."""
_BEFORE_A_UNIT = r"(?:\bin|\bunits?|[:=(\[,;])\s*"


def height_in_metres(text: str) -> float | None:
    """The one number that is followed by a metre."""
    heights = {float(number) for number in _IN_METRES.findall(text.lower())}
    return heights.pop() if len(heights) == 1 else None


def height_in(name: str) -> float | None:
    """As in `speed_100m`, or else as in `u100` and `ws_80`."""
    text = name.lower()
    unitless = re.sub(rf"(?<![a-z\d])(?:m/s|km/h|{_SPEED_WORDS})(?![a-z\d])", " ", text)
    heights = {float(n) for n in (*_IN_METRES.findall(text), *_AFTER_A_WIND_WORD.findall(unitless))}
    heights |= {round(float(number) * M_PER_FOOT, 1) for number in _IN_FEET.findall(text)}
    return heights.pop() if len(heights) == 1 else None


def unit_in(name: str, *kinds: Units) -> str | None:
    """A unit in brackets, or else the last among the words, or else one that can't be converted."""
    brackets = [text.strip() for text in re.findall(r"[\[(]([^\])]*)[\])]", name)]
    text = _IN_FEET.sub(" ", _IN_METRES.sub(" ", re.sub(r"\bw/", " ", name.lower())))
    words = [word for word in plain_name(text).split("_") if word != "in"]
    phrases = [
        "_".join(words[start:end])
        for end in range(len(words), 0, -1)
        for start in range(max(end - 3, 0), end)
        if words[start].isalpha() or words[start] == "ms1"
    ]
    known = (text for text in (*brackets, *phrases) if any(kind.find(text) for kind in kinds))
    unknown = (
        text
        for text in (*brackets, *set(words) & {"bft", "beaufort"})
        if re.fullmatch(_NO_SIZE, text.lower())
    )
    return next(known, None) or next(unknown, None)


def stated_unit(table: Table, column: str, topic: str, notes: Notes, *kinds: Units) -> str | None:
    """By the column's name, else by a column of units, else by the lines above the header.

    Of those lines, a legend that starts with the name counts, or else any that matches `topic`.
    """
    if unit := unit_in(column, *kinds) or _in_unit_column(table, column, kinds):
        return unit
    lines = [line.lstrip("# ") for line in table.preamble]
    legend = [line for line in lines if re.match(rf"{re.escape(column)}\s*[-:=(\[]", line, re.I)]
    others = "|".join(re.escape(name) for name in table.columns if name != column)
    about = legend or [
        line
        for line in lines
        if re.search(rf"{topic}|\bunit|^(all )?values", line, re.I)
        and not re.match(rf"({others})\s*[:=]", line, re.I)
        and not re.match(r"(wind )?gust|current", line, re.I)
    ]
    found = {
        size: (unit, line) for line in about for size, unit in _units_in_line(line, kinds).items()
    }
    if len(found) > 1:
        units = listing(unit for unit, _ in found.values())
        notes.warn(
            f"The lines above the header name {units}. Put the unit of '{column}' in its name."
        )
        return None
    for size, (unit, line) in found.items():
        (notes.remark if legend or size == 1 else notes.warn)(
            f"'{column}' is read in {unit}, from the line '{line[:80]}'."
            + (
                ""
                if legend or size == 1
                else " Put the unit in its name to confirm or correct this."
            )
        )
        return unit
    return None


def _in_unit_column(table: Table, column: str, kinds: tuple[Units, ...]) -> str | None:
    own = [f"{name} {word}" for name in (column, bare(column)) for word in ("unit", "units")]
    if (name := table.find(*own, "unit", "units", "uom", "einheit", "eenheid")) is None:
        return None
    cells = sorted(set(table.text(name)) - {""})
    units = {size: cell for cell in cells for kind in kinds if (size := kind.find(cell))}
    if len(units) > 1:
        raise InputError(f"{table.path}: '{name}' holds {listing(cells)}. Give all rows one unit.")
    if not units and squeezed(name) in map(squeezed, own):
        return next(iter(cells), None)  # to be refused
    return next(iter(units.values()), None)


def _units_in_line(line: str, kinds: tuple[Units, ...]) -> dict[float, str]:
    """By their size. In `hub at 100 m` and `rating (MW): 8`, the unit is that of the number."""
    found: dict[float, str] = {}
    for start in re.finditer(rf"{_BEFORE_A_UNIT}|\b(?:to|from|are|is)\s+", line, re.I):
        phrase = re.match(
            r"((?:[^\s,;:=()\[\]]+ ?){1,5})([)\]]?\s*[:=,;]\s*\d)?", line[start.end() :]
        )
        words = phrase[1].split() if phrase and not phrase[2] else []
        for count in range(len(words), 0, -1):
            unit = " ".join(words[:count]).rstrip(".")
            if unit != "in" and (size := next(filter(None, (k.find(unit) for k in kinds)), None)):
                found[size] = unit
                break
    return found


def lengthened(wanted: str, names: Iterable[str]) -> list[str]:
    """The one name that is `wanted` and a unit or height, as a second header row makes it."""
    longer = [name for name in names if name.lower().startswith(f"{wanted.lower()} ")]
    return longer if len(longer) == 1 and len(longer[0][len(wanted) :].split()) <= 3 else []


def bare(name: str) -> str:
    """The letters of a name, without its height, its unit, its time step and its brackets."""
    text = re.sub(r"[\[(].*?[\])]|\d+[ _-]?min(ute)?s?", " ", name.lower())
    plain = plain_name(re.sub(r"\d+", " ", _IN_METRES.sub(" ", text)))
    units = rf"(?:^|_)(?:{_SPEED_WORDS}|{_OTHER_WORDS})(?=_|$)"
    return re.sub("[^a-z]", "", re.sub(units, "", plain))
