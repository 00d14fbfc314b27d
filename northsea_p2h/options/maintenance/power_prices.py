"""A user's table of electricity prices. Unlike wind or power, they may be zero or negative."""

import pandas as pd

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.tables import plain_name, read_table
from northsea_p2h.data.tables.timestamps import TIME_NAMES, read_timestamps
from northsea_p2h.scenario.maintenance import PowerPrices


def read_prices(prices: PowerPrices, notes: Notes) -> pd.Series:
    """Hourly means in €/MWh by UTC, without the hours that have none."""
    table = read_table(prices.path, TIME_NAMES)
    times, clock = read_timestamps(table, prices.timezone, notes)
    others = [name for name in table.columns if name not in clock]
    named = [name for name in others if "price" in plain_name(name)] or others
    if prices.column is None and len(named) != 1:
        raise InputError(
            f"{prices.path}: it is unclear which column holds the price. Give `column` under "
            f"[maintenance.power_prices], one of: {listing(named)}."
        )
    column = table.require(prices.column) if prices.column else named[0]
    if "kwh" in plain_name(column).replace("_", ""):
        raise InputError(f"{prices.path}: '{column}' is for each kWh. Give prices in EUR/MWh.")
    values = pd.Series(table.numbers(column, -2000, 9000, gaps=True), times)
    hourly = values[values.index.notna()].sort_index().resample("h").mean().dropna()
    notes.facts["variables"] = column
    notes.facts["range"] = f"{hourly.min():.2f} to {hourly.max():.2f} EUR/MWh"
    return hourly
