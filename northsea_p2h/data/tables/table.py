"""A table's cells: finding its columns, and reading numbers in any notation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.units import Floats, Mask

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "mm", "n/e"}
"""NOAA's buoys write MM, and ENTSO-E n/e."""
_NUMBER = r"[-+]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?"


def plain_name(header: str) -> str:
    """`Wind speed [m/s]` as `wind_speed_m_s`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", "_", header.strip())
    return re.sub(r"[\W_]+", "_", spaced.lower()).strip("_")


def squeezed(name: str) -> str:
    """A name as it is compared: without case, spaces and punctuation."""
    return plain_name(name).replace("_", "")


@dataclass(frozen=True)
class Table:
    """Cells as text, indexed by their line in the file, or by 0 where that is not known."""

    path: Path
    cells: pd.DataFrame
    preamble: tuple[str, ...] = ()
    """The title and comment lines above the header."""
    delimiter: str = ","
    known_mark: str | None = None
    """The decimal mark of a larger table that these cells are part of."""

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def find(self, *names: str) -> str | None:
        """The column with the first of these names, whatever its case and punctuation."""
        for name in names:
            hits = [c for c in self.columns if squeezed(c) == squeezed(name)]
            if len(hits) > 1:
                raise InputError(f"{self.path}: has several columns '{name}'. Keep one.")
            if hits:
                return hits[0]
        return None

    def require(self, *names: str, remedy: str = "Rename the right one") -> str:
        column = self.find(*names)
        if column is None:
            raise InputError(
                f"{self.path}: has no column '{names[0]}'. Its columns are: "
                f"{listing(self.columns)}. {remedy}."
            )
        return column

    def column(self, name: str) -> pd.Series:
        """A column's cells. A name that stands twice is refused only here, where it is needed."""
        if self.columns.count(name) > 1:
            raise InputError(
                f"{self.path}: the column '{name}' is repeated. Give each column its own name."
            )
        return self.cells[name]

    def text(self, column: str) -> list[str]:
        return list(self.column(column))

    def filled(self, column: str) -> Mask:
        return ~_bare(self.column(column)).str.lower().isin(_MISSING).to_numpy()

    def rows(self, keep: Mask) -> "Table":
        return replace(self, cells=self.cells[keep], known_mark=self.decimal_mark)

    def numbers(
        self, column: str, low: float = -np.inf, high: float = np.inf, *, gaps: bool = False
    ) -> Floats:
        """A column's numbers, within bounds. With `gaps`, empty cells are NaN, not errors."""
        text = _bare(self.column(column))
        decimal = self._column_mark(column, text, max(-low, high) >= 1000)
        grouping = "," if decimal == "." else "."
        grouped = text.str.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(\{decimal}\d*)?")
        # A grouping mark anywhere else spoils the number, so that mixed styles are refused.
        text = text.str.replace(grouping, "x").mask(grouped, text.str.replace(grouping, ""))
        values = pd.to_numeric(text.str.replace(decimal, "."), errors="coerce").to_numpy(float)
        bad = ~np.isfinite(values) & (self.filled(column) | (not gaps))
        self.refuse(column, bad, f"is not a number. Write it like 1234{decimal}5")
        outside = (values < low) | (values > high)
        self.refuse(column, outside, f"is outside {low:g} to {high:g}. Correct it")
        return values

    def refuse(self, column: str, bad: Sequence[bool] | np.ndarray, reason: str) -> None:
        """Raise an error that names the first bad cell, if there is one."""
        if np.any(bad):
            row = int(np.argmax(bad))
            line, value = self.cells.index[row], self.column(column).iloc[row]
            place = f"{self.path}, line {line}" if line else self.path
            raise InputError(f"{place}: '{value}' in column '{column}' {reason}.")

    def _column_mark(self, column: str, text: pd.Series, may_be_thousands: bool) -> str:
        mark = _evident_mark(text)
        doubtful = text.str.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
        if mark or not doubtful.any():
            return mark or "."
        if self.decimal_mark:
            return self.decimal_mark
        used = {cell[-4] for cell in text[doubtful]}
        # A long column with three places in every cell is no column of thousands.
        long = used == {"."} and doubtful.all() and len(text) > 50
        if len(used) == 1 and (long or not may_be_thousands):
            return str(used.pop())
        if used == {"."} and self.delimiter != ";":
            return "."
        if used == {","} and self.delimiter == ";":
            return ","
        self.refuse(
            column, doubtful, "may hold a decimal mark or group thousands. Save it like 1234.5"
        )
        return "."

    @cached_property
    def decimal_mark(self) -> str | None:
        """The one that all evident numbers have, in any column."""
        if self.known_mark:
            return self.known_mark
        cells = _bare(pd.Series(self.cells.head(500).to_numpy().ravel(), dtype=str))
        marks = [mark for mark, count in _votes(cells).items() if count]
        return marks[0] if len(marks) == 1 else None


def _bare(text: pd.Series) -> pd.Series:
    """Without typographic minus signs, and spaces or apostrophes that group thousands."""
    text = text.str.replace("[−–]", "-", regex=True).str.lstrip("'")
    return text.str.replace("(?<=\\d)[ '’\u202f\u2009](?=\\d{3})", "", regex=True)


def _evident_mark(text: pd.Series) -> str | None:
    """The decimal mark, if some number can be read in only one way."""
    votes = _votes(text)
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None


def _votes(text: pd.Series) -> dict[str, int]:
    text = text[text.str.fullmatch(_NUMBER)]
    return {
        mark: (
            (text.str.count(rf"\{mark}") == 1)
            & text.str.contains(rf"\{mark}\d*(?:[eE].*)?$")
            & ~text.str.fullmatch(rf"[-+]?[1-9]\d{{0,2}}\{mark}\d{{3}}")
        ).sum()
        for mark in ".,"
    }
