"""A user's table of electricity prices. Unlike wind or power, they may be zero or negative."""

import re

import pandas as pd

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.gis.attributes import check_filters, filtered
from northsea_p2h.data.tables import Table, labels, plain_name, read_table
from northsea_p2h.data.tables.timestamps import (
    TIME_NAMES,
    one_for_each_time,
    read_timestamps,
    time_columns,
)
from northsea_p2h.scenario.layers import Layer
from northsea_p2h.scenario.maintenance import PowerPrices

_EURO = r"€|eur(?![a-z])|euros?(?![a-z])"
_OTHER_MONEY = (
    r"[£$]|(?<![a-z])(?:gbp|usd|dkk|nok|sek|chf|pln|czk|kr|kroner|kronor|pounds?)(?![a-z])"
)
_SMALL_UNITS = r"(?<![a-z])(?:k ?wh|cts?|cents?|øre|öre|pence)(?![a-z])"
_NUMBER = r"\W{0,2}\d(?!\d*[-/:]\d|\d?\.\d+\.\d{4})"
"""The start of a cell that is neither a word nor a time."""
_USUAL_MEDIAN_EUR_PER_MWH = (2, 400)
"""By judgement: wide of the yearly medians of European markets, also in 2022."""


def read_prices(prices: PowerPrices, notes: Notes) -> pd.Series:
    """Hourly means in €/MWh by UTC, without the hours that have none."""
    table = read_table(prices.path, TIME_NAMES, prices.layer, notes)
    rows = Layer(path=prices.path, where=prices.where, where_not=prices.where_not)
    cells = table.cells.loc[:, ~table.cells.columns.duplicated()]
    check_filters(cells, rows, notes)
    table = table.rows(cells.index.isin(filtered(cells, rows).index))
    column = _price_column(table, prices.column)
    _require_euros_per_mwh(table, column)
    if not table.filled(column).any():
        raise InputError(f"{prices.path}: '{column}' is empty. Name another `column`.")
    # An export may list the hour that the clocks skip, without a price.
    table = table.rows(table.filled(column))
    times = read_timestamps(table, prices.timezone, notes)[0]
    values = pd.Series(table.numbers(column, -2000, 9000), times)
    values = one_for_each_time(values[times.notna()], prices.path, notes, _one_zone(table))
    hourly = values.sort_index().resample("h").mean().dropna()
    low, high = _USUAL_MEDIAN_EUR_PER_MWH
    if hourly.size > 90 * 24 and not low <= abs(hourly.median()) <= high:
        notes.warn(
            f"A median of {hourly.median():.3g} EUR/MWh is unusual. Check that '{column}' is in "
            "euros, and for each MWh."
        )
    notes.facts["variables"] = column
    notes.facts["range"] = f"{hourly.min():.2f} to {hourly.max():.2f} EUR/MWh"
    return hourly


def _price_column(table: Table, wanted: str | None) -> str:
    if wanted:
        return table.require(wanted, *labels.lengthened(wanted, table.columns))
    clock = time_columns(table)
    others = [name for name in table.columns if name not in clock]
    # `PriceArea` and a second column of times hold no numbers.
    numeric = [name for name in others if table.column(name).str.match(_NUMBER).any()]
    named = [c for c in numeric if re.search("price|pris|preis|prijs", plain_name(c))]
    named = named or numeric or others
    named = [name for name in named if re.search(_EURO, name.lower())] or named
    if len(named) != 1:
        raise InputError(
            f"{table.path}: it is unclear which column holds the price. Give `column` under "
            f"[maintenance.power_prices], one of: {listing(named)}."
        )
    return named[0]


def _require_euros_per_mwh(table: Table, column: str) -> None:
    """By the column's name, else by a column of currencies or units, else by the title lines."""
    beside = filter(None, map(table.find, ("currency", "unit", "units")))
    statements = (
        re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", column),
        " ".join(word for name in beside for word in sorted(set(table.text(name)))),
        " ".join(table.preamble),
    )
    for wrong, right in ((_OTHER_MONEY, _EURO), (_SMALL_UNITS, "mwh")):
        for text in statements:
            found, is_right = (re.search(p, text, re.IGNORECASE) for p in (wrong, right))
            if found and (not is_right or text is statements[1]):
                raise InputError(
                    f"{table.path}: '{column}' is not in EUR/MWh: the file says '{found[0]}'. "
                    "Convert the prices and put EUR/MWh in the header, or name another `column`."
                )
            if is_right:
                break


def _one_zone(table: Table) -> str:
    """The remedy for several prices an hour."""
    for position, name in enumerate(table.columns):
        values = sorted(set(table.cells.iloc[:, position]))
        if 1 < len(values) <= 60 and any(re.search("[a-zA-Z]{2}", value) for value in values):
            return (
                f"Choose one of {listing(values, 8)} under [maintenance.power_prices]: "
                f'where = {{ "{name}" = "{values[0]}" }}'
            )
    return "Keep one zone, or choose it with `where` under [maintenance.power_prices]"
