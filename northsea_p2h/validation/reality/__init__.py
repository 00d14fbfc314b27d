"""The set `north-sea-2026` against metered farms and the market."""

from collections.abc import Iterator
from pathlib import Path

from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.validation.reality import market, metered
from northsea_p2h.validation.rows import Row


def rows(data: Path | None) -> Iterator[Row]:
    assumptions = load_assumptions("north-sea-2026")
    yield from metered.rows(assumptions.model())
    yield from market.rows(assumptions)
