"""Numbers and names as they stand in a sentence."""

from collections.abc import Iterable

from northsea_p2h.economics.bill import COST_DECIMALS, product_of

_UNIT_LABELS = {"1": "", "m s-1": "m/s"}


def unit_label(units: str) -> str:
    """A unit as people write it."""
    return _UNIT_LABELS.get(units, units.replace("EUR", "€").replace("GBP", "£"))


def cost(value: float, unit: str, with_unit: bool = True) -> str:
    number = f"{value:,.{COST_DECIMALS[product_of(unit)]}f}"
    return f"{number}\xa0{unit_label(unit)}" if with_unit else number


def cost_range(low: float, high: float, unit: str, with_unit: bool = True) -> str:
    return f"{cost(low, unit, False)}–{cost(high, unit, with_unit)}"


def amount(value: float, unit: str = "") -> str:
    decimals = 0 if value >= 100 or value == 0 else 1 if value >= 1 else 2
    return f"{value:,.{decimals}f}\xa0{unit}".strip()


def share(fraction: float) -> str:
    """Never rounds a part to nothing or to the whole."""
    percent = f"{100 * fraction:.0f}"
    if 1e-9 < fraction < 1 - 1e-9:
        percent = {"0": "<1", "100": ">99"}.get(percent, percent)
    return f"{percent}\xa0%"


def in_sentence(title: str) -> str:
    """`Onshore electrolysis` loses its capital, and `HVDC electricity` keeps them."""
    first = title.partition(" ")[0]
    return title[0].lower() + title[1:] if first[1:].islower() else title


def named(title: str) -> str:
    """A configuration in a sentence. A title that is more than a few words is quoted."""
    return f"“{title}”" if "," in title or len(title.split()) > 5 else in_sentence(title)


def shown(value: object) -> str:
    """A value of an assumption set, as its file has it."""
    if isinstance(value, list | tuple):
        return ", ".join(map(shown, value))
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def series(items: Iterable[str]) -> str:
    *most, last = items
    return f"{', '.join(most)} and {last}" if most else last
