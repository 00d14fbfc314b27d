"""Tables as an Excel workbook.

Every run writes one, so it must be quick, and the libraries work cell by cell. For the whole North
Sea in one year (106,000 cells) XlsxWriter 3.3 took 0.6 s of CPU time, in a run that should take
2 s, and 3.7 s for seven years. This module took a tenth of that. Text is never a formula.
"""

import math
import re
import zipfile
from collections.abc import Iterable, Mapping
from html import escape
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
MOST_ROWS = 1_048_575
"""What Excel holds below a header."""

_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\']")
_LONGEST_NAME, _LONGEST_TEXT, _WIDEST = 31, 32_767, 70
_SHOWN_DIGITS, _MOST_DECIMALS = 3, 5
_EMPTY = "<c/>"
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml"

# Positions in the list of cell styles. Those from _DECIMALS on show 0, 1, 2, ... decimals.
_PLAIN, _HEADER, _WRAPPED, _DECIMALS = range(4)
_FORMATS = [f"#,##0.{'0' * decimals}".rstrip(".") for decimals in range(_MOST_DECIMALS + 1)]
_FORMATS.append("0.0%")
_PERCENT = _DECIMALS + len(_FORMATS) - 1
_SHARE = re.compile(r"(_share|^share_of_\w+|^wake_loss)$")
_COST = re.compile(r"cost|^lco[he]_|^site_(low|high)$|^p\d\d$")
_STYLES = (
    f'<styleSheet {_MAIN}><numFmts count="{len(_FORMATS)}">'
    + "".join(f'<numFmt numFmtId="{164 + i}" formatCode="{f}"/>' for i, f in enumerate(_FORMATS))
    + '</numFmts><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    f'<cellXfs count="{_DECIMALS + len(_FORMATS)}"><xf/><xf fontId="1" applyFont="1"/>'
    '<xf applyAlignment="1"><alignment horizontal="left" vertical="top" wrapText="1"/></xf>'
    + "".join(f'<xf numFmtId="{164 + i}" applyNumberFormat="1"/>' for i in range(len(_FORMATS)))
    + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>"
)


def write_xlsx(sheets: Mapping[str, pd.DataFrame], path: Path, digits: int = 15) -> None:
    """A sheet for each table, with a frozen header and filters. Numbers keep so many digits."""
    names = list(enumerate(_sheet_names(sheets), 1))
    parts = {"workbook.xml": "sheet.main", "styles.xml": "styles"}
    parts |= {f"worksheets/sheet{i}.xml": "worksheet" for i, _ in names}
    types = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_SPREADSHEET}.{kind}+xml"/>'
        for part, kind in parts.items()
    )
    tabs = "".join(
        f'<sheet name="{escape(name)}" sheetId="{i}" r:id="rId{i + 1}"/>' for i, name in names
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:

        def add(name: str, xml: str) -> None:
            file.writestr(name, '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + xml)

        add(
            "[Content_Types].xml",
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        )
        add("_rels/.rels", _relations([("xl/workbook.xml", "officeDocument")]))
        add("xl/_rels/workbook.xml.rels", _relations(list(parts.items())[1:]))
        add(
            "xl/workbook.xml",
            f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
            f"<sheets>{tabs}</sheets></workbook>",
        )
        add("xl/styles.xml", _STYLES)
        for (i, _), table in zip(names, sheets.values(), strict=True):
            add(f"xl/worksheets/sheet{i}.xml", _sheet(table, digits))


def _sheet_names(wanted: Iterable[str]) -> list[str]:
    """Excel wants them short, distinct whatever their case, and free of some signs."""
    names: list[str] = []
    for position, name in enumerate(wanted, 1):
        name = _NOT_IN_NAMES.sub("_", NOT_XML.sub(" ", name))[:_LONGEST_NAME]
        taken = not name or name.lower() in map(str.lower, names)
        names.append(f"{name[: _LONGEST_NAME - 4]}_{position}" if taken else name)
    return names


def _relations(targets: Iterable[tuple[str, str]]) -> str:
    entries = "".join(
        f'<Relationship Id="rId{i}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for i, (target, kind) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{entries}</Relationships>'


def _sheet(table: pd.DataFrame, digits: int) -> str:
    """Cells carry no addresses, which are optional, so one format string writes a whole row."""
    forms, columns, widths = [], [], []
    for i, (name, values) in enumerate(table.items(), 1):
        form, entries, width = _column(values, digits)
        forms.append(form)
        columns.append(entries)
        width = min(max(width + 2, len(str(name)) + 4), _WIDEST)
        widths.append(f'<col min="{i}" max="{i}" width="{width}" customWidth="1"/>')
    header = "".join(_cell(str(name), _HEADER, digits) for name in table)
    row = f'<row r="%d">{"".join(forms)}</row>'
    body = "".join(row % cells for cells in zip(range(2, len(table) + 2), *columns, strict=True))
    rows = f'<row r="1">{header}</row>{body.replace("<v>nan</v>", "")}'
    area = f'ref="A1:{_letter(max(len(forms) - 1, 0))}{len(table) + 1}"'
    return (
        f'<worksheet {_MAIN}><dimension {area}/><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        "</sheetView></sheetViews>"
        + (f"<cols>{''.join(widths)}</cols>" if widths else "")
        + f"<sheetData>{rows}</sheetData>"
        + (f"<autoFilter {area}/>" if widths else "")
        + "</worksheet>"
    )


def _column(column: pd.Series, digits: int) -> tuple[str, list[Any], int]:
    """The format of its cells, what goes into each, and its width."""
    if pd.api.types.is_float_dtype(column):
        values = column.to_numpy(float, na_value=np.nan)
        known = np.isfinite(values)
        kept = min(digits, 7) if column.dtype == np.float32 else digits
        style = _number_style(str(column.name), values[known])
        return f'<c s="{style}"><v>%.{kept}g</v></c>', np.where(known, values, np.nan).tolist(), 10
    if column.dtype == object and pd.api.types.infer_dtype(column) != "string":
        codes, distinct = list(range(len(column))), column.tolist()  # lists, or True beside 1
    else:
        found = column.factorize()
        codes, distinct = found[0].tolist(), found[1].tolist()
    width = max((len(str(entry)) for entry in distinct), default=0)
    cells = [_cell(entry, _WRAPPED if width > _WIDEST else _PLAIN, digits) for entry in distinct]
    cells.append(_EMPTY)  # the code of a missing value is -1
    return "%s", [cells[code] for code in codes], width


def _cell(value: object, style: int, digits: int) -> str:
    start = f'<c s="{style}"' if style else "<c"
    if isinstance(value, bool | np.bool_):
        return f'{start} t="b"><v>{int(value)}</v></c>'
    if isinstance(value, Real):
        number = value if isinstance(value, int | np.integer) else f"{value:.{digits}g}"
        return f"{start}><v>{number}</v></c>" if math.isfinite(value) else _EMPTY
    if value is None or value is pd.NA or value is pd.NaT:
        return _EMPTY
    text = escape(NOT_XML.sub(" ", str(value))[:_LONGEST_TEXT], quote=False)
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f'{start} t="inlineStr"><is><t{space}>{text}</t></is></c>' if text else _EMPTY


def _number_style(name: str, values: np.ndarray) -> int:
    """Shows three digits of the column's smaller values, a cost's cents and a position to 100 m."""
    if _SHARE.search(name):
        return _PERCENT
    decimals, sizes = 0, np.abs(values[values != 0])
    if name in ("lon", "lat"):
        decimals = 3
    elif (sizes != sizes.round()).any():
        leading = np.floor(np.log10(np.quantile(sizes, 0.2)))
        least = 2 if _COST.search(name) else 0
        decimals = int(np.clip(_SHOWN_DIGITS - 1 - leading, least, _MOST_DECIMALS))
    return _DECIMALS + decimals


def _letter(position: int) -> str:
    return (_letter(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)
