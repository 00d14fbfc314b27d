"""The command `validate`."""

from typing import Annotated

import typer

import northsea_p2h
from northsea_p2h.cli import options


def validate(
    study: Annotated[
        str | None, typer.Argument(help="Such as reality or fernandes-2020. Default: all.")
    ] = None,
    data: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="A folder of third-party data: see docs/validation.md."),
    ] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Compare published results with ours."""
    table = northsea_p2h.validate(study, data=data)
    if as_json:
        return options.print_json(table.to_dict("records"))
    for name, rows in table.groupby("study", sort=False):
        counts = ", ".join(f"{n} {status}" for status, n in rows["status"].value_counts().items())
        typer.echo(f"{name}: {counts}\n")
        notes = {note: n for n, note in enumerate(dict.fromkeys(filter(None, rows["note"])), 1)}
        marks = [f"[{notes[note]}]" if note else "" for note in rows["note"]]
        options.print_frame(rows.drop(columns="study").assign(note=marks))
        typer.echo("\n" + "".join(f"[{number}] {note}\n" for note, number in notes.items()))
