"""Units as files spell them. One that is not known is refused, never taken for the usual one."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import M_PER_FOOT

FASTEST_M_S = 75.0
"""No hourly wind is faster. Larger values are marks for missing data, such as 99 or 9999."""
_METRE = "(m|met(er|re)s?)"
_KILOMETRE = "(km|kilomet(er|re)s?)"
_CENTIMETRE = "(cm|centimet(er|re)s?)"
_FOOT = "(us(survey)?|international)?(ft|feet|foot)(us)?"
_EACH_SECOND = "(/|per)?(s|sec|second)(-?1)?"
_EACH_HOUR = "(/|per)?(h|hr|hour)(-?1)?"
_PREFIXES = {"": 1e-6, "(k|kilo)": 1e-3, "(m|mega)": 1.0, "(g|giga)": 1e3, "(t|tera)": 1e6}
_MULTIPLE = re.compile(r"(?:(?P<number>0?\.0*1|1e-\d)|tenths(?: of(?: an?)?)?|1/10)\s*(?=[a-z])")
_DATUM = re.compile(
    r"[\s,_]*(\(.*\)|\[.*\])$|[\s,_]+(above|below|rel|to|from|wrt|positive|[+-]?[a-z]{3,4}\d*$).*"
)
"""What may follow a length, as in `m below LAT` or `metres (MSL)`."""


@dataclass(frozen=True)
class Units:
    """The units of one quantity."""

    quantity: str
    examples: str
    sizes: Mapping[str, float]
    """For each pattern of spellings, its size in the program's own unit."""

    def find(self, unit: str) -> float | None:
        """The size of a unit, also of a multiple such as `0.1 m/s`. None if it is not one."""
        text, multiple = unit.strip().lower().replace("⁻¹", "-1"), 1.0
        if found := _MULTIPLE.match(text):
            text, multiple = text[found.end() :], float(found["number"] or 0.1)
        for spelling in (text, _DATUM.sub("", text)) if self is LENGTH else (text,):
            bare = re.sub(r"[\s*^._·{}()\[\]]|(?<=[a-z])-(?=[a-z])", "", spelling)
            for pattern, size in self.sizes.items():
                if re.fullmatch(pattern, bare):
                    return multiple * size
        return None

    def chosen(self, given: str | None, in_file: str | None, notes: Notes) -> str | None:
        """The user's unit, else the file's. A contradiction is warned of."""
        sizes = {self.find(str(unit or "")) for unit in (given, in_file)}
        if len(sizes) == 2 and None not in sizes:
            notes.warn(
                f"The given unit, {given}, replaces the file's own {in_file}. Leave it out, unless "
                "the file is wrong."
            )
        return given or in_file

    def factor(self, unit: object, origin: object, key: str = "`unit`") -> float:
        """What turns values in `unit` into the program's own unit, which is meant if none is given.

        `origin` is the file, and `key` the way in which its user can state the unit.
        """
        if unit is None or not str(unit).strip():
            return 1.0
        size = self.find(str(unit))
        if size is None:
            raise InputError(
                f"{origin}: '{unit}' is not a unit of {self.quantity}. Check that it is the right "
                f"variable or column, or set {key} to {self.examples}."
            )
        return size


LENGTH = Units(
    "length",
    "m, cm, ft or fathoms",
    {
        _METRE: 1.0,
        _KILOMETRE: 1000.0,
        "dm|decimet(er|re)s?": 0.1,
        _CENTIMETRE: 0.01,
        "mm|millimet(er|re)s?": 0.001,
        _FOOT: M_PER_FOOT,
        'in|inch(es)?|"': M_PER_FOOT / 12,
        "fathoms?|fm": 6 * M_PER_FOOT,
    },
)
"""In m."""

SPEED = Units(
    "speed",
    "m/s, knots, km/h or mph",
    {
        f"{_METRE}{_EACH_SECOND}|mps": 1.0,
        "kn|kts?|knots?|knoten|knopen|knop|knob": 1852 / 3600,
        f"{_KILOMETRE}{_EACH_HOUR}|km/[ut]|kph|kmph": 1 / 3.6,
        f"mph|mi(les?)?{_EACH_HOUR}": 0.44704,
        _CENTIMETRE + _EACH_SECOND: 0.01,
        _FOOT + _EACH_SECOND: M_PER_FOOT,
    },
)
"""In m/s."""
USUAL_MEANS_M_S = (2.0, 15.0)

POWER = Units(
    "power", "W, kW, MW or GW", {f"{p}(w|watts?|wh(/|per)?h)": mw for p, mw in _PREFIXES.items()}
)
"""In MW."""

ENERGY = Units(
    "energy", "kWh, MWh, GWh or TWh", {f"{p}(wh|watthours?)": mwh for p, mwh in _PREFIXES.items()}
)
"""In MWh."""


def is_unit(text: str) -> bool:
    return any(units.find(text) for units in (LENGTH, SPEED, POWER, ENERGY))


def warn_if_unusual(mean_m_s: float, notes: Notes) -> None:
    if not USUAL_MEANS_M_S[0] <= mean_m_s <= USUAL_MEANS_M_S[1]:
        notes.warn(
            f"A mean speed of {mean_m_s:.1f} m/s is unusual for a climate. "
            "Check the unit, the height and the variable."
        )
