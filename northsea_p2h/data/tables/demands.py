"""Tables of yearly demands."""

from pathlib import Path

import pandas as pd

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import log
from northsea_p2h.data.countries import country_codes
from northsea_p2h.data.tables import Table, read_table

DEFAULT_DEMANDS = Path(__file__).with_name("demands.csv")

_AMOUNT = ("demand_twh", "twh", "demand_twh_year", "demand_twh_yr", "demand_twh_a")


def read_demands(path: Path) -> pd.DataFrame:
    return demands_in(read_table(path, _AMOUNT))


def demands_from_frame(frame: pd.DataFrame) -> pd.DataFrame:
    """A table made in Python, checked like a file."""
    # Exponents leave no doubt about the decimal mark.
    cells = frame.astype(object).map(
        lambda v: (
            "" if pd.isna(v) else f"{v:.17e}" if isinstance(v, float) and v else str(v).strip()
        )
    )
    cells = cells.astype(str).rename(columns=str).set_axis(range(1, len(frame) + 1))
    if cells.empty:
        raise InputError("demands: the table is empty. Give at least one demand in TWh.")
    return demands_in(Table(Path("demands"), cells, (), ","))


def demands_in(table: Table) -> pd.DataFrame:
    """`name`, `country` (empty for the whole sea), `demand_twh` and `source`."""
    amount = table.require(*_AMOUNT)
    twh = table.numbers(amount, low=0)
    table.refuse(amount, twh == 0, "is no demand. Give more than 0 TWh, or remove the row")
    named = table.find("name", "label") or table.find("country") or table.require("name")

    def optional(name: str) -> list[str]:
        return table.text(column) if (column := table.find(name)) else [""] * twh.size

    countries = optional("country")
    codes = country_codes(countries, lambda text: log.warning(f"{table.path}: {text}"))
    names = pd.Series([a or b for a, b in zip(table.text(named), countries, strict=True)])
    table.refuse(named, (names == "").to_numpy(), "is empty. Give the demand a name or a country")
    if column := table.find("year"):
        years = pd.Series(table.numbers(column, 1900, 2200, gaps=True))
        names += years.map(lambda year: "" if pd.isna(year) else f", {year:.0f}")
    demands = pd.DataFrame(
        {
            "name": names,
            "country": [country and code for country, code in zip(countries, codes, strict=True)],
            "demand_twh": twh,
            "source": optional("source"),
        }
    )
    twice = demands.duplicated(["name", "country"]).to_numpy()
    table.refuse(named, twice, "stands twice. Give each demand its own name")
    return demands
