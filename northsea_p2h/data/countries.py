"""Countries by ISO 3166 alpha-2 code."""

import csv
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import cache
from pathlib import Path

import pandas as pd

UNKNOWN = "XX"

_ALIASES = {
    "uk": "GB",
    "great britain": "GB",
    "england": "GB",
    "scotland": "GB",
    "the netherlands": "NL",
    "holland": "NL",
    "nederland": "NL",
    "deutschland": "DE",
    "danmark": "DK",
    "norge": "NO",
    "sverige": "SE",
    "belgië": "BE",
    "belgique": "BE",
    "faeroe": "FO",
    "russia": "RU",
    "turkey": "TR",
}


@cache
def _countries() -> dict[str, dict[str, str]]:
    """Each country's codes and names, by its code."""
    path = Path(__file__).with_name("builtin") / "countries.csv"
    with path.open(encoding="utf-8", newline="") as file:
        return {row["alpha_2"]: row for row in csv.DictReader(file)}


@cache
def _spellings() -> dict[str, str]:
    rows = _countries().items()
    return {text.lower(): code for code, row in rows for text in row.values() if text} | _ALIASES


def country_name(code: str) -> str:
    """The everyday English name. What is no ISO code stays as the user wrote it."""
    country = _countries().get(code.upper())
    if country is None:
        return "Unnamed waters" if code == UNKNOWN else code
    return country["common_name"] or country["name"]


def country_code(name: object) -> str:
    """The code for an English name or another code. Anything else is kept as it is."""
    text = "" if pd.isna(name) else str(name).strip()
    return _spellings().get(text.lower(), text) if text else UNKNOWN


def country_codes(names: Iterable[object], warn: Callable[[str], None]) -> list[str]:
    """A code for each name, with a warning of any that looks like a misspelt country."""
    codes = [country_code(name) for name in names]
    known = {row["name"].lower(): row["name"] for row in _countries().values()}
    for text in dict.fromkeys(code for code in codes if len(code) > 3):
        for near in get_close_matches(text.lower(), known, n=1, cutoff=0.85):
            warn(f"'{text}' counts as a country of its own. Did you mean '{known[near]}'?")
    return codes
