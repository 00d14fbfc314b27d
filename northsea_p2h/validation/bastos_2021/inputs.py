"""The thesis's own inputs and results."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.common.text import read_toml
from northsea_p2h.economics.finance import annuity
from northsea_p2h.economics.maintenance.vessels import Vessels
from northsea_p2h.scenario.maintenance import PART

PUBLISHED = read_toml(Path(__file__).with_name("published.toml"))
PRESENT, FUTURE = 2020, 2050
_default_set = cache(load_assumptions)


def thesis_part(year: int = PRESENT, changes: Mapping[str, Any] | None = None) -> Vessels:
    """With the thesis's formula for waits, and its money left in 2021 prices."""
    chosen = _default_set()
    keys = {
        "price_year": chosen.price_year,
        "weather.method": "formula",
        "weather.cutoff": True,
        **(changes or {}),
    }
    part = (
        chosen.overridden({f"parts.{PART}.{k}": v for k, v in keys.items()}).model(year).parts[PART]
    )
    assert isinstance(part, Vessels)
    return part


def present_worth(rate: float) -> float:
    """Of one euro at the end of each year of the farm's life."""
    return 1 / annuity(rate, PUBLISHED["life_years"])
