"""CSV files and workbooks, in which users' names stay text."""

import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from northsea_p2h.common.cache import replacing
from northsea_p2h.common.errors import InputError
from northsea_p2h.output.xlsx import write_xlsx

_FORMULA = re.compile(r"^(?='*[=+\-@\t\r])")
_ESCAPED = re.compile(r"^'(?='*[=+\-@\t\r])")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    path.parent.mkdir(parents=True, exist_ok=True)
    _substitute(table, _FORMULA, "'").to_csv(path, index=False, lineterminator="\n")


def read_csv(path: Path) -> pd.DataFrame:
    """A file that `write_csv` wrote."""
    table = pd.read_csv(path, keep_default_na=False, na_values=[""])
    return _substitute(table, _ESCAPED, "")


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
