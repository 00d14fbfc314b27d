"""A table as aligned text: the one way in which commands and reprs show one."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

_GAP = "  "


class Number(str):
    """A number that is already text, and is aligned as numbers are."""


def text_table(
    header: Sequence[str], rows: Iterable[Sequence[Any]], wrap_at: int | None = None
) -> str:
    """Text stands left and numbers right, with about four digits. Nothing is ever cut.

    `wrap_at` is the width beyond which a cell of text runs on in the next line.
    """
    rows = list(rows)
    is_text = [any(_is_text(row[i]) for row in rows) for i in range(len(header))]
    lines = [list(map(str, header))]
    for row in rows:
        cells = (_wrapped(_shown(value), wrap_at) for value in row)
        lines += map(list, zip_longest(*cells, fillvalue=""))
    widths = [max(len(line[i]) for line in lines) for i in range(len(header))]
    return "\n".join(
        _GAP.join(
            cell.ljust(width) if left else cell.rjust(width)
            for cell, width, left in zip(line, widths, is_text, strict=True)
        ).rstrip()
        for line in lines
    )


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and not isinstance(value, Number)


def _wrapped(text: str, width: int | None) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False) if width else [text]


def _shown(value: Any) -> str:
    if value is None or value != value:
        return "-"
    if not isinstance(value, float) or math.isinf(value):
        return str(value)
    digits = 3 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:,.{min(max(digits, 0), 7)}f}"
