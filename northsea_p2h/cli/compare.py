"""The command `compare`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import northsea_p2h
from northsea_p2h.cli import options

_MOST_SETTINGS = 30
_MOST_PROJECTS = 20


def compare(
    a: Annotated[Path, typer.Argument(help="The output folder of a run.")],
    b: Annotated[Path, typer.Argument(help="That of another.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a workbook and maps of the change.")
    ] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Show what differs between two runs."""
    found = northsea_p2h.compare(a, b)
    for warning in found.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    if out is not None:
        found.save(out)
        typer.echo(f"The workbook and the maps are in {out}", err=True)
    if as_json:
        names = "settings", "results", "components", "capacity", "projects"
        tables = {name: getattr(found, name).to_dict("records") for name in names}
        return options.print_json({**tables, "warnings": found.warnings})
    typer.echo(f"a: {a}\nb: {b}\n")
    if found.settings.empty:
        typer.echo("The settings and the input files are the same.")
    else:
        rows = found.settings[:_MOST_SETTINGS].itertuples(index=False)
        options.print_table(("setting", "a", "b"), ((k, _cut(x), _cut(y)) for k, x, y in rows))
    if (more := len(found.settings) - _MOST_SETTINGS) > 0:
        typer.echo(f"... and {more} more, which --json lists.")
    short = {
        "mean_cost": "mean",
        "min_cost": "lowest",
        "median_cost": "median",
        "energy_twh": "TWh",
        "eligible_gw": "GW",
    }

    def heading(column: str) -> str:
        stem, _, side = column.rpartition("_")
        return "%" if side == "percent" else f"{short[stem]} {side}" if stem in short else column

    for table in (found.results, found.capacity):
        typer.echo()
        options.print_table(list(map(heading, table)), table.round(3).itertuples(index=False))
    moved = found.components.query("year == year.max() and abs(change) > 0.01 * abs(cost_a)")
    if not moved.empty:
        typer.echo("\nThe sea's mean cost, by the components that change:")
        options.print_frame(moved)
    if not (projects := found.projects).empty:
        _print_projects(projects)


def _print_projects(table: Any) -> None:
    from northsea_p2h.tasks.project_changes import leading_case

    table = leading_case(table)
    typer.echo("\nProjects in {year}, in {unit} ({configuration}):".format_map(table.iloc[0]))
    digits = {"cost_a": 2, "cost_b": 2, "cost_change_percent": 1, "rank_a": 0, "rank_b": 0}
    rows = (
        (row["name"], *(f"{row[key]:.{n}f}".replace("nan", "-") for key, n in digits.items()))
        for row in table[:_MOST_PROJECTS].to_dict("records")
    )
    options.print_table(("project", "cost a", "cost b", "%", "rank a", "rank b"), rows)
    if (more := len(table) - _MOST_PROJECTS) > 0:
        typer.echo(f"... and {more} more, which --json and --out list.")


def _cut(value: Any) -> str:
    text = "-" if value is None else str(value)
    return text if len(text) <= 40 else text[:37] + "..."
