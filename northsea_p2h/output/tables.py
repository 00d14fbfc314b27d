"""CSV files and workbooks, in which users' names stay text."""

import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from northsea_p2h.common.cache import replacing
from northsea_p2h.common.errors import InputError
from northsea_p2h.output.xlsx import write_xlsx

_TEXT = "str"
_FORMULA = re.compile(r"^(?='*[=+\-@\t\r])")
_ESCAPED = re.compile(r"^'(?='*[=+\-@\t\r])")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    path.parent.mkdir(parents=True, exist_ok=True)
    _substitute(table, _FORMULA, "'").to_csv(path, index=False, lineterminator="\n")


def column_types(table: pd.DataFrame) -> dict[str, str]:
    """Of the columns that a CSV file would give back otherwise: a name like "007", or none."""
    types = {name: str(kind) for name, kind in table.dtypes.items() if kind in ("Int64", "boolean")}
    for name in table.select_dtypes(exclude=["number", "bool", "boolean"]):
        if pd.api.types.infer_dtype(table[name]) == "string" and table[name].notna().all():
            types[name] = _TEXT
    return types


def read_csv(path: Path, types: Mapping[str, str] | None = None) -> pd.DataFrame:
    """A file that `write_csv` wrote, with the `column_types` of its table."""
    types = types or {}
    texts = [name for name, kind in types.items() if kind == _TEXT]
    table = pd.read_csv(path, dtype=dict(types), keep_default_na=False, na_values=[""])
    return _substitute(table.fillna(dict.fromkeys(texts, "")), _ESCAPED, "")


def write_workbook(sheets: Mapping[str, pd.DataFrame], path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: a workbook's name ends in .xlsx. Rename it.")
    with replacing(path) as temporary:
        write_xlsx(sheets, temporary)


def _substitute(table: pd.DataFrame, pattern: re.Pattern[str], by: str) -> pd.DataFrame:
    def text(value: object) -> object:
        return pattern.sub(by, value) if isinstance(value, str) else value

    table = table.rename(columns=text)
    for name in table.select_dtypes(exclude=["number", "bool", "datetime", "datetimetz"]):
        distinct = table[name].astype(str).unique().tolist()
        if any(isinstance(value, str) and pattern.search(value) for value in distinct):
            table[name] = table[name].map(text)
    return table
