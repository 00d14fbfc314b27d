"""The command `rank`."""

from pathlib import Path
from typing import Annotated

import typer

import northsea_p2h
from northsea_p2h.cli import options


def rank(
    table: Annotated[str, typer.Argument(help="A row for each criterion, as CSV or xlsx.")],
    results: Annotated[
        str | None, typer.Option(metavar="DIR", help="Rank the clusters of this run.")
    ] = None,
    config: Annotated[str | None, typer.Option(help="A configuration of the run.")] = None,
    year: Annotated[int | None, typer.Option(help="By default the run's last.")] = None,
    top: Annotated[int, typer.Option(min=1, help="How many to print.")] = 20,
    out: Annotated[
        str | None, typer.Option(metavar="FILE.csv", help="Write the whole ranking here.")
    ] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Rank design options or clusters by several criteria, with best-worst weights."""
    from northsea_p2h.common.errors import InputError
    from northsea_p2h.output.tables import write_csv

    if out is not None and Path(out).resolve() == Path(table).resolve():
        raise InputError(f"--out {out} would overwrite the criteria. Choose another file.")
    run = None if results is None else northsea_p2h.open_results(results)
    found = northsea_p2h.rank(table, run, configuration=config, year=year)
    if out is not None:
        write_csv(found.table, Path(out))
    if as_json:
        return options.print_json(
            {
                "ranking": found.table.to_dict("records"),
                "weights": found.weights.to_dict("records"),
                "consistency_ratio": found.consistency_ratio,
            }
        )
    shown = found.table.head(top)
    if run is not None:  # a cluster's own values say more than its scores
        case = "{configuration}, {year}".format(**shown.iloc[0])
        typer.echo(f"{case} ({run.data.assumptions.label})\n")
        shown = shown.drop(columns=["configuration", "year", *run.data.stamps])
        shown = shown.loc[:, ~shown.columns.str.startswith("score_")]
    options.print_frame(shown.rename(columns=lambda name: name.removeprefix("score_")))
    if len(shown) < len(found.table):
        typer.echo(f"... and {len(found.table) - len(shown)} more")
    typer.echo()
    options.print_frame(found.weights)
