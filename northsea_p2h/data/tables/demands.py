"""Tables of yearly demands."""

from pathlib import Path

import pandas as pd

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import HHV_KWH_PER_KG, MJ_PER_KWH
from northsea_p2h.data.countries import country_codes
from northsea_p2h.data.tables import Table, read_table, squeezed

DEFAULT_DEMANDS = Path(__file__).with_name("demands.csv")

_TWH_PER_UNIT = {
    "twh": 1.0,
    "gwh": 1e-3,
    "pj": 1 / MJ_PER_KWH,
    "mt": HHV_KWH_PER_KG,
    "kt": HHV_KWH_PER_KG / 1000,
}
_AMOUNTS = {
    f"{word}{unit}{period}": twh
    for unit, twh in _TWH_PER_UNIT.items()
    for word in ("demand_", "")
    for period in ("", "_year", "_yr", "_a", "_per_year")
}
"""The names of the column, each with the TWh in its unit."""


def read_demands(path: Path, notes: Notes | None = None) -> pd.DataFrame:
    notes = notes or Notes(str(path))
    return demands_in(read_table(path, list(_AMOUNTS), notes=notes), notes)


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
    return demands_in(Table(Path("demands"), cells), Notes("demands"))


def demands_in(table: Table, notes: Notes) -> pd.DataFrame:
    """`name`, `country` (empty for the whole sea), `demand_twh` and `source`."""
    amount = table.require(
        *_AMOUNTS, remedy="Call it demand_twh, demand_gwh, demand_pj or demand_mt"
    )
    size = next(twh for name, twh in _AMOUNTS.items() if squeezed(name) == squeezed(amount))
    twh = table.numbers(amount, low=0) * size
    table.refuse(amount, twh == 0, "is no demand. Give more than 0 TWh, or remove the row")
    named = table.find("name", "label") or table.find("country") or table.require("name")

    def optional(name: str) -> list[str]:
        return table.text(column) if (column := table.find(name)) else [""] * twh.size

    countries = optional("country")
    codes = country_codes(countries, notes.warn)
    names = pd.Series([a or b for a, b in zip(table.text(named), countries, strict=True)])
    table.refuse(named, (names == "").to_numpy(), "is empty. Give the demand a name or a country")
    if names.size > 1 and (totals := names[names.str.fullmatch("(?i)(grand )?total|sum")]).size:
        notes.warn(f"'{totals.iloc[0]}' counts as a demand. If it sums up the others, remove it.")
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
