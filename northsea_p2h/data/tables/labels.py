"""The height and the unit that the name of a column or variable states.

Names hold other numbers too: `era5_speed`, `WTG12_speed`, `speed (10-min mean)`.
"""

import re

from northsea_p2h.common.units import M_PER_FOOT
from northsea_p2h.data.tables import plain_name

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
SPEED_UNITS = r"m_?s(?:_?1)?|mps|m_per_s|km_?h|km_per_h|kph|knots?|kts?|kn|mph|cm_s"
LENGTH_UNITS = r"cm|ft|m"
POWER_UNITS = r"[kmg]wh?|w"


def height_in_metres(text: str) -> float | None:
    """The one number that is followed by a metre."""
    heights = {float(number) for number in _IN_METRES.findall(text.lower())}
    return heights.pop() if len(heights) == 1 else None


def height_in(name: str) -> float | None:
    """As in `speed_100m`, or else as in `u100` and `ws_80`."""
    text = name.lower()
    unitless = re.sub(rf"(?<![a-z\d])(?:m/s|km/h|{SPEED_UNITS})(?![a-z\d])", " ", text)
    heights = {float(n) for n in (*_IN_METRES.findall(text), *_AFTER_A_WIND_WORD.findall(unitless))}
    heights |= {round(float(number) * M_PER_FOOT, 1) for number in _IN_FEET.findall(text)}
    return heights.pop() if len(heights) == 1 else None


def unit_in(name: str, units: str) -> str | None:
    """One of `units` in brackets, or else the last among the words, or else any other rate."""
    brackets = re.findall(r"[\[(]([^\])]*)[\])]", name)
    words = _IN_FEET.sub(" ", _IN_METRES.sub(" ", re.sub(r"\bw/", " ", name.lower())))
    for text in (*(text for text in brackets if re.fullmatch(units, plain_name(text))), words):
        if found := re.findall(rf"(?:^|_)({units})(?=_|$)", plain_name(text)):
            return str(found[-1])
    return next((text for text in brackets if re.fullmatch(r"[a-zA-Z]+/[a-zA-Z]+", text)), None)


def bare(name: str) -> str:
    """The letters of a name, without its height, its unit, its time step and its brackets."""
    text = re.sub(r"[\[(].*?[\])]|\d+[ _-]?min(ute)?s?", " ", name.lower())
    plain = plain_name(re.sub(r"\d+", " ", _IN_METRES.sub(" ", text)))
    units = rf"(?:^|_)(?:{SPEED_UNITS}|{LENGTH_UNITS}|{POWER_UNITS})(?=_|$)"
    return re.sub("[^a-z]", "", re.sub(units, "", plain))
