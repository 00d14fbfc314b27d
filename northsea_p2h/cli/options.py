"""Options and printing that several commands share. Imports here must stay light."""

import tomllib
from collections.abc import Iterable, Sequence
from typing import Annotated, Any

import typer

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.text import to_json
from northsea_p2h.common.text_table import text_table

AssumptionsOption = Annotated[
    str | None,
    typer.Option("--assumptions", metavar="NAME_OR_FILE", help="An assumption set, or its file."),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change an assumption: finance.wacc=0.071."),
]
PriceYearOption = Annotated[
    int | None, typer.Option("--price-year", metavar="YEAR", help="Give costs in its prices.")
]
CurrencyOption = Annotated[
    str | None,
    typer.Option("--currency", metavar="CODE=RATE", help="Give costs in it: GBP=0.85 per euro."),
]
YearOption = Annotated[int | None, typer.Option("--year", help="Any year in the set's range.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="A dask.distributed cluster.")
]


def parse_value(text: str) -> Any:
    """As TOML reads it; else as a number, a truth value or plain text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        try:
            return float(text)
        except ValueError:
            return {"true": True, "false": False}.get(text.strip().lower(), text.strip())


def parse_overrides(
    pairs: Sequence[str] | None, price_year: int | None = None, currency: str | None = None
) -> dict[str, Any]:
    overrides = given(price_year=price_year, currency=currency)
    for pair in pairs or ():
        key, sign, text = pair.partition("=")
        if not (key.strip() and sign and text.strip()):
            raise InputError(f"--set {pair}: write KEY=VALUE, such as finance.wacc=0.071.")
        overrides[key.strip()] = parse_value(text)
    return overrides


def given(**arguments: Any) -> dict[str, Any]:
    """The arguments that aren't None, so that a function's own defaults hold for the rest."""
    return {name: value for name, value in arguments.items() if value is not None}


def print_json(document: Any) -> None:
    typer.echo(to_json(document))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[Any]], wrap_at: int | None = None
) -> None:
    typer.echo(text_table(header, rows, wrap_at))


def print_frame(table: Any) -> None:
    """A pandas table, without its index."""
    print_table(list(table.columns), table.itertuples(index=False))
