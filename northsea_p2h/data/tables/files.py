"""Tables as people, loggers and spreadsheets save them: text in any dialect, or xlsx."""

import csv
import io
import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import read_text, require_file
from northsea_p2h.common.units import Mask
from northsea_p2h.data import archives
from northsea_p2h.data.tables.labels import unit_in
from northsea_p2h.data.tables.table import Table, squeezed
from northsea_p2h.data.units import ENERGY, LENGTH, POWER, SPEED, is_unit

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")

_UNREAD = {
    ".xls": "a workbook in Excel's old format",
    ".xlsb": "a binary Excel workbook",
    ".ods": "an OpenDocument spreadsheet",
    ".pdf": "a PDF",
}
_LONGEST_PREAMBLE = 200
_UNIT = re.compile(
    r"[(\[][^\d]*[)\]]|deg|degrees|°[ne]?|%|-"
    r"|(€|£|\$|eur|gbp|usd|[dns][eko]k|ct|cent|øre|p)( ?/ ?[km]wh)?",
    re.IGNORECASE,
)
"""Beside those that can be converted."""
_HEIGHTS = re.compile(
    r"((measurement|hub)[ _])?(height|level|höhe|hoogte|z)\W*m?\W*", re.IGNORECASE
)
_STATISTIC = re.compile("avg|smp|min|max|std|tot|wvc", re.IGNORECASE)
"""The third header row of Campbell's loggers."""
_SUMMARY = re.compile(
    r"((grand|sub)[ -]?)?(totals?|totaal|totalt|sum|summe|gesamt|insgesamt|i alt|all|overall"
    r"|mean|average|min(imum)?|max(imum)?)\b.*|.*\btotals?\W*",
    re.IGNORECASE,
)
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]|\d+\b(?![.,]))")
_NUMERIC = re.compile(r"[-+−']?[.,]?\d")
"""The start of a number or a date."""
_Row = tuple[int, list[str]]


def read_table(
    path: Path, expect: Sequence[str] = (), sheet: str | None = None, notes: Notes | None = None
) -> Table:
    """Read a table, without its rows of totals. `expect` names columns that mark its header."""
    if require_file(path).suffix.lower() == ".zip":
        path, sheet = archives.member(path, (*SUFFIXES, ".dat"), sheet), None
    suffix, expected = path.suffix.lower(), {squeezed(name) for name in expect}
    if suffix in _UNREAD:
        raise InputError(
            f"{path}: is {_UNREAD[suffix]}, which is not read. Save it as xlsx or CSV."
        )
    if suffix in (".xlsx", ".xlsm"):
        rows, delimiter = _sheet_rows(path, sheet, expected), ","
    else:
        rows, delimiter = _text_rows(path)
    start = _header_position(rows, expected)
    named = rows[start][1] if rows else []
    notes = notes or Notes(str(path))
    below = [row for row in rows[start + 1 :] if row[1] != named]
    header, body = _whole_header(named, below, notes)
    body = [(line, row) for line, row in body if not _COMMENT.match(row[0])]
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
    preamble = tuple(delimiter.join(row).rstrip(delimiter) for _, row in rows[:start])
    return _without_totals(Table(path, cells, preamble, delimiter), notes)


def _text_rows(path: Path) -> tuple[list[_Row], str]:
    text = read_text(path)[0]
    if "\0" in text:
        raise InputError(f"{path}: is not a text table. Save it as CSV or xlsx.")
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # one cell may hold a long outline
    if stated := re.match(r'"?sep=(.)"?(?=\n)', text):
        text, delimiter = text[stated.end() :], stated[1]
    else:
        lines = [line for line in text.split("\n", 1000)[:1000] if line.strip()]
        sample = [line for line in lines if not _COMMENT.match(line)][:200]
        delimiter = max("\t;|,", key=lambda mark: _regularity(sample, mark))
        if not _regularity(sample, delimiter) and _regularity(sample, " "):
            delimiter = " "
    if delimiter == " ":  # or the mark of a comment would be a column
        text = re.sub(r"(?m)^# +", "#", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return _tidied([(reader.line_num, row) for row in reader]), delimiter
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Check the quotes.") from error


def _regularity(lines: list[str], delimiter: str) -> float:
    """How many lines this delimiter cuts into the same number of cells."""
    rows = (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines)
    counts = Counter(len(row) for row in rows if len(row) > 1)
    most = max(counts.values(), default=0)
    # Commas are also decimal marks and punctuation, so they must win by a margin.
    return 0 if most * 3 < len(lines) else most * (0.7 if delimiter == "," else 1)


def _sheet_rows(path: Path, sheet: str | None, expected: set[str]) -> list[_Row]:
    """Of the named sheet, else of the only one that is filled or has an expected column."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True)
    except (zipfile.BadZipFile, KeyError) as error:
        raise InputError(f"{path}: is not a workbook ({error}). Save it again as xlsx.") from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give a file that you can read.") from error
    if sheet is not None and sheet not in book.sheetnames:
        raise InputError(f"{path}: has no sheet '{sheet}'. {suggest(sheet, book.sheetnames)}")

    def rows_of(title: str, most: int | None = None) -> list[_Row]:
        cells = book[title].iter_rows(max_row=most, values_only=True)
        return _tidied([(line, list(map(_cell_text, row))) for line, row in enumerate(cells, 1)])

    filled = [s.title for s in book.worksheets if s.max_row > 1 and s.max_column > 1]
    if sheet is None and len(filled) > 1:
        tops = {title: rows_of(title, min(book[title].max_row, 50)) for title in filled}
        fitting = [t for t in filled if any(_is_header(row, expected) for _, row in tops[t])]
        if len(fitting) != 1:
            raise InputError(
                f"{path}: has several sheets: {listing(fitting or filled)}. Keep one. A layer, "
                "[turbine] and [maintenance.power_prices] can also choose one with `layer`."
            )
        filled = fitting
    return rows_of(sheet or (filled or book.sheetnames)[0])


def _cell_text(cell: object) -> str:
    text = "" if cell is None else str(cell)
    # A true number is not in doubt: a fourth decimal keeps 1.234 from reading as thousands.
    return text + "0" if isinstance(cell, float) and re.search(r"\.\d{3}$", text) else text


def _tidied(rows: list[_Row]) -> list[_Row]:
    tidy = ((line, [_tidy(cell) for cell in row]) for line, row in rows)
    return [(line, row) for line, row in tidy if any(row)]


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", re.sub("[\u200b\ufeff]", "", cell)).replace("\xa0", " ")
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _is_header(row: list[str], expected: set[str]) -> bool:
    """`Power,8` in a list of properties is none."""
    named = any(squeezed(cell) in expected for cell in row if len(cell) < 100)
    filled = [cell for cell in row if cell]
    return named and len(filled) > 1 and not (len(filled) == 2 and _is_number(filled[1]))


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.,]*\d(?:[-/:T ][\d:]+)*", cell))


def _header_position(rows: list[_Row], expected: set[str]) -> int:
    """The first row with an expected name, else the first full one, or a comment just above it."""
    top = [row for _, row in rows[:_LONGEST_PREAMBLE]]
    for position, row in enumerate(top):
        if _is_header(row, expected):
            return position
    filled = {i: sum(map(bool, row)) for i, row in enumerate(top) if not row[0].startswith("#")}
    usual = Counter(filled.values()).most_common(1)[0][0] if filled else 0
    first = next((i for i, count in filled.items() if count >= max(usual - 1, min(usual, 2))), 0)
    start = first
    if top and all(_is_number(cell) for cell in top[first][:2]):
        for above in reversed(range(first)):
            if not top[above][0].startswith("#") or (start < first and not _has_unit(top[start])):
                break
            if sum(map(bool, top[above])) >= filled[first]:
                start = above
    return start


def _is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell)) or is_unit(cell)


def _has_unit(row: list[str]) -> bool:
    return any(_is_unit(cell.lstrip("# ")) for cell in row[1:])


def _whole_header(
    header: list[str], body: list[_Row], notes: Notes
) -> tuple[list[str], list[_Row]]:
    """Rows of units and of heights under the names become part of the names."""
    data = [row for _, row in body[:30] if not _COMMENT.match(row[0])][-3:]
    numeric = {i for row in data for i, cell in enumerate(row) if _NUMERIC.match(cell)}
    while len(body) > 1:
        row = [cell.lstrip("# ") for cell in body[0][1]]
        first, *others = row
        rest = [cell for cell in others if cell]
        metres = [re.fullmatch(r"(\d+(?:[.,]\d+)?) ?m?", cell) for cell in others]
        repeats = not first and len(set(header)) < len(header) and 0 in numeric
        if all(_is_unit(cell) for cell in row if cell):
            words = row
        elif (
            len(row) >= len(header) > 1
            and not any(_is_number(cell) for cell in row)
            and any(_is_unit(row[i]) and row[i] != "-" for i in numeric if i < len(row))
        ):
            words = ["", *(cell if _is_unit(cell) else "" for cell in others)]
        elif rest and sum(map(bool, metres)) == len(rest) and 0 in numeric:
            if not (_HEIGHTS.fullmatch(first) or repeats):
                break
            words = ["", *(f"{m[1].replace(',', '.')} m" if m else "" for m in metres)]
        elif not first and rest and all(map(_STATISTIC.fullmatch, rest)):
            words = []
        elif not rest and 0 in numeric and not _NUMERIC.match(first):
            words = []  # pandas writes the name of the index on a row of its own
        else:
            break
        words = words + [""] * len(header)
        header = [_with_unit(name, word, notes) for name, word in zip(header, words, strict=False)]
        body = body[1:]
    return header, body


def _with_unit(name: str, word: str, notes: Notes) -> str:
    """A name keeps one unit: `diameter_mm` over `mm` stays as it is."""
    for units in (SPEED, LENGTH, POWER, ENERGY):
        if (size := units.find(word)) and (own := unit_in(name, units)) and units.find(own):
            if units.find(own) == size:
                return name
            notes.warn(f"'{name}' has '{word}' in the row of units. Make the two agree.")
    return f"{name} {word}".strip()


def _without_totals(table: Table, notes: Notes) -> Table:
    """A row is known by its label, where that stands among numbers or its numbers add up.

    The label alone won't do: Total also owns platforms and refineries.
    """
    cells = table.cells
    labels = cells.iloc[:, 0]
    if cells.shape[1] > 1:
        labels = labels.mask(labels == "", cells.iloc[:, 1])
    labelled = np.array([len(text) < 60 and bool(_SUMMARY.fullmatch(text)) for text in labels])
    if not labelled.any() or labelled.all():
        return table
    totals = labelled.copy()
    if not cells.iloc[~labelled, 0].str.match(_NUMERIC.pattern).all():
        totals[labelled] = _add_up(table, labelled)
    if totals.any():
        named = listing((f"'{text}' in line {line}" for line, text in labels[totals].items()), 5)
        notes.warn(f"Left out as a summary of other rows: {named}.")
    return table.rows(~totals)


def _add_up(table: Table, labelled: Mask) -> list[bool]:
    """For each labelled row: whether it holds the sums of all others, or of the group beside it."""
    columns = []
    for name in table.columns:
        with suppress(InputError):
            columns.append(table.numbers(name, gaps=True))
    values = np.reshape(columns, (-1, labelled.size)).T
    group, verdicts = np.cumsum(labelled), []
    for row in np.flatnonzero(labelled):
        parts = (~labelled & rows for rows in (group == group[row] - 1, group == group[row], True))
        sums = [np.nansum(values[rows], axis=0) for rows in parts if rows.sum() > 1]
        given = np.abs(values[row]) > 0
        fits = [np.isclose(total, values[row], rtol=0.01)[given].sum() for total in sums]
        verdicts.append(max(fits, default=0) >= max(given.sum() / 2, 1))
    return verdicts
