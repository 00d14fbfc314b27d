"""Tables as people and spreadsheets save them: CSV in any dialect and encoding, or xlsx."""

import csv
import io
import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.text import read_text, require_file
from northsea_p2h.common.units import Floats

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--"}
_NUMBER = r"[-+]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?"
_UNIT = r"[(\[][^\d]*[)\]]|m/s|km/h|knots|mph|[km]?w|kn|deg|degrees|°[ne]?|%|-"
"""A cell of a row of units under the header."""
_Row = tuple[int, list[str]]


def plain_name(header: str) -> str:
    """`Wind speed [m/s]` as `wind_speed_m_s`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", "_", header.strip())
    return re.sub(r"[\W_]+", "_", spaced.lower()).strip("_")


@dataclass(frozen=True)
class Table:
    """Cells as text, indexed by their line in the file."""

    path: Path
    cells: pd.DataFrame
    preamble: tuple[str, ...]
    """The title and comment lines above the header."""
    delimiter: str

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

    def text(self, column: str) -> list[str]:
        return list(self.cells[column])

    def numbers(
        self, column: str, low: float = -np.inf, high: float = np.inf, *, gaps: bool = False
    ) -> Floats:
        """A column's numbers, within bounds. With `gaps`, empty cells are NaN, not errors."""
        text = _bare(self.cells[column])
        missing = text.str.lower().isin(_MISSING)
        decimal = self._decimal_mark(column, text, max(-low, high) >= 1000)
        grouping = "," if decimal == "." else "."
        grouped = text.str.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(\{decimal}\d*)?")
        # A grouping mark anywhere else spoils the number, so that mixed styles are refused.
        text = text.str.replace(grouping, "x").mask(grouped, text.str.replace(grouping, ""))
        values = pd.to_numeric(text.str.replace(decimal, "."), errors="coerce").to_numpy(float)
        bad = ~np.isfinite(values) & ~(missing.to_numpy() & gaps)
        self.refuse(column, bad, f"is not a number. Write it like 1234{decimal}5")
        outside = (values < low) | (values > high)
        self.refuse(column, outside, f"is outside {low:g} to {high:g}. Correct it")
        return values

    def refuse(self, column: str, bad: Sequence[bool] | np.ndarray, reason: str) -> None:
        """Raise an error that names the first bad cell, if there is one."""
        if np.any(bad):
            line = self.cells.index[np.argmax(bad)]
            value = self.cells.loc[line, column]
            raise InputError(f"{self.path}, line {line}: '{value}' in column '{column}' {reason}.")

    def _decimal_mark(self, column: str, text: pd.Series, may_be_thousands: bool) -> str:
        mark = _evident_mark(text)
        doubtful = text.str.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
        if mark or not doubtful.any():
            return mark or "."
        if self._table_mark:
            return self._table_mark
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
    def _table_mark(self) -> str | None:
        cells = _bare(pd.Series(self.cells.head(500).to_numpy().ravel(), dtype=str))
        marks = [mark for mark, count in _votes(cells).items() if count]
        return marks[0] if len(marks) == 1 else None


def read_table(path: Path, expect: Sequence[str] = (), sheet: str | None = None) -> Table:
    """Read a table. The header is the first row with a name in `expect`, or the first full row."""
    if require_file(path).suffix.lower() in (".xlsx", ".xlsm"):
        rows, delimiter = _sheet_rows(path, sheet), ","
    else:
        rows, delimiter = _text_rows(path)
    rows = [(line, [_tidy(cell) for cell in row]) for line, row in rows]
    rows = [(line, row) for line, row in rows if any(row)]
    start = _header_position(rows, {squeezed(name) for name in expect})
    body = [
        (line, row)
        for line, row in rows[start + 1 :]
        if row != rows[start][1] and not re.match(r"#(?!N/A|[A-Z/0]+[!?]|\d+\b(?![.,]))", row[0])
    ]
    header = rows[start][1] if rows else []
    if body and all(re.fullmatch(_UNIT, cell, re.IGNORECASE) for cell in body[0][1] if cell):
        units = body.pop(0)[1] + [""] * len(header)
        header = [f"{name} {unit}".strip() for name, unit in zip(header, units, strict=False)]
    if not body:
        raise InputError(f"{path}: holds no rows under a header. Give a table with column names.")
    for line, row in body:
        if any(row[len(header) :]):
            raise InputError(
                f"{path}, line {line}: has {len(row)} cells under {len(header)} column names. "
                f"Put quotes around cells that contain '{delimiter}'."
            )
    cells = pd.DataFrame(
        [(row + [""] * len(header))[: len(header)] for _, row in body],
        index=[line for line, _ in body],
        columns=[name.lstrip("# ") or f"column_{i + 1}" for i, name in enumerate(header)],
        dtype=str,
    )
    cells = cells.loc[:, [bool(n) or cells.iloc[:, i].ne("").any() for i, n in enumerate(header)]]
    preamble = tuple(delimiter.join(row) for _, row in rows[:start])
    return Table(path, cells, preamble, delimiter)


def squeezed(name: str) -> str:
    """A name as it is compared: without case, spaces and punctuation."""
    return plain_name(name).replace("_", "")


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", re.sub("[\u200b\ufeff]", "", cell)).replace("\xa0", " ")
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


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


def _text_rows(path: Path) -> tuple[list[_Row], str]:
    text = read_text(path)[0]
    if "\0" in text:
        raise InputError(f"{path}: is not a text table. Save it as CSV or xlsx.")
    if stated := re.match(r'"?sep=(.)"?(?=\n)', text):
        text, delimiter = text[stated.end() :], stated[1]
    else:
        sample = [line for line in text[:200_000].split("\n") if line.strip()][:200]
        delimiter = max("\t;|,", key=lambda mark: _regularity(sample, mark))
        if not _regularity(sample, delimiter) and _regularity(sample, " "):
            delimiter = " "
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return [(reader.line_num, row) for row in reader], delimiter
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Check the quotes.") from error


def _regularity(lines: list[str], delimiter: str) -> float:
    """How many lines this delimiter cuts into the same number of cells."""
    rows = (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines)
    counts = Counter(len(row) for row in rows if len(row) > 1)
    most = max(counts.values(), default=0)
    # Commas are also decimal marks and punctuation, so they must win by a margin.
    return 0 if most * 3 < len(lines) else most * (0.7 if delimiter == "," else 1)


def _sheet_rows(path: Path, sheet: str | None) -> list[_Row]:
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError) as error:
        raise InputError(f"{path}: is not a workbook ({error}). Save it again as xlsx.") from error
    if sheet is not None and sheet not in book.sheetnames:
        raise InputError(f"{path}: has no sheet '{sheet}'. {suggest(sheet, book.sheetnames)}")
    filled = [s for s in book.worksheets if s.max_row > 1 and s.max_column > 1]
    if sheet is None and len(filled) > 1:
        raise InputError(
            f"{path}: has several sheets: {listing(s.title for s in filled)}. Keep one, or in a "
            "scenario choose it with `layer`."
        )
    chosen = book[sheet] if sheet else (filled or book.worksheets)[0]
    return [
        (line, ["" if cell is None else _cell_text(cell) for cell in row])
        for line, row in enumerate(chosen.iter_rows(values_only=True), 1)
    ]


def _cell_text(cell: object) -> str:
    text = str(cell)
    # A true number is not in doubt: a fourth decimal keeps 1.234 from reading as thousands.
    return text + "0" if isinstance(cell, float) and re.search(r"\.\d{3}$", text) else text


def _header_position(rows: list[_Row], expected: set[str]) -> int:
    top = [row for _, row in rows[:50]]
    filled = [sum(map(bool, row)) for row in top]
    for position, row in enumerate(top):
        if filled[position] > 1 and expected & {squeezed(cell) for cell in row}:
            return position
    usual = Counter(filled).most_common(1)[0][0] if filled else 0
    for position, row in enumerate(top):
        if filled[position] >= max(usual - 1, min(usual, 2)) and not row[0].startswith("#"):
            return position
    return 0
