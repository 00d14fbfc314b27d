"""The commands `data list` and `data fetch`."""

from pathlib import Path
from typing import Annotated

import typer

from northsea_p2h.cli.options import print_table
from northsea_p2h.common.errors import InputError, suggest


def list_sources(
    name: Annotated[str | None, typer.Argument(help="Show all about this source.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """List the public sources of data, with their licences."""
    import json

    from northsea_p2h.data import catalog

    rows = {
        source.name: source.model_dump(exclude={"download"}) for source in catalog.list_sources()
    }
    if name is not None and name not in rows:
        raise InputError(f"unknown source '{name}'. {suggest(name, rows)}")
    if as_json:
        typer.echo(json.dumps(rows[name] if name else list(rows.values()), indent=2))
    elif name:
        typer.echo("\n".join(f"{key + ':':12}{value}" for key, value in rows[name].items()))
    else:
        columns = ("name", "access", "title", "licence")
        print_table(columns, ([row[key] for key in columns] for row in rows.values()), wrap_at=34)


def fetch(
    sources: Annotated[
        list[str] | None,
        typer.Argument(help="Names from `data list`. 'default' is the set that needs no key."),
    ] = None,
    out: Annotated[Path, typer.Option(help="The scenario to write.")] = Path("fetched.toml"),
    bounds: Annotated[
        tuple[float, float, float, float] | None,
        typer.Option(metavar="W S E N", help="In degrees. The whole North Sea if left out."),
    ] = None,
    year: Annotated[
        list[int] | None, typer.Option(help="A year of era5 or dowa. Repeat it for more.")
    ] = None,
    dowa_dataset: Annotated[
        str | None,
        typer.Option(metavar="NAME/VERSION", help="A gridded DOWA data set, as KNMI names it."),
    ] = None,
    mirror: Annotated[
        list[str] | None,
        typer.Option(metavar="FROM=TO", help="Replace the start of addresses. May be repeated."),
    ] = None,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Download again what the cache holds.")
    ] = False,
) -> None:
    """Download public data into the cache, and write a scenario that runs on it."""
    from northsea_p2h.common.progress import showing_progress
    from northsea_p2h.data.fetch import fetch_data

    with showing_progress():
        fetched = fetch_data(
            sources or "default",
            out=out,
            bounds=bounds,
            years=year or (),
            dowa_dataset=dowa_dataset,
            mirrors=dict(pair.partition("=")[::2] for pair in mirror or ()),
            refresh=refresh,
        )
    for name, files in {**fetched.files, "scenario": (fetched.scenario,)}.items():
        for file in files:
            typer.echo(f"{name:16}{file}")
    if fetched.failures:
        typer.echo(
            f"Failed: {', '.join(fetched.failures)}. The scenario uses what arrived.", err=True
        )
        raise typer.Exit(1)
