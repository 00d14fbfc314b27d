"""The commands `init` and `assumptions`."""

from pathlib import Path
from typing import Annotated

import typer

from northsea_p2h.cli import options
from northsea_p2h.common.errors import InputError, suggest


def init(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("scenario.toml"),
    example: Annotated[
        str,
        typer.Option(metavar="NAME", help="Such as hub, sizing, reuse, maintenance, uncertainty."),
    ] = "template",
) -> None:
    """Write a commented scenario to start from."""
    from northsea_p2h.data.catalog import catalog_dir

    examples = {path.stem: path for path in sorted((catalog_dir() / "scenarios").glob("*.toml"))}
    if example not in examples:
        raise InputError(f"There is no example '{example}'. {suggest(example, examples)}")
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.open("xb") as stream:
            stream.write(examples[example].read_bytes())
    except FileExistsError:
        raise InputError(f"{file}: exists already. Give another name, or remove it.") from None
    typer.echo(f"Wrote {file}. Edit it, then: northsea-p2h run {file}")


def assumptions(
    name: Annotated[str | None, typer.Argument(help="A set or a file to print as TOML.")] = None,
    keys: Annotated[
        bool, typer.Option("--keys", help="Print every dotted key for --set, options included.")
    ] = False,
) -> None:
    """List the assumption sets, or print one."""
    from northsea_p2h.assumptions import DEFAULT_SET, load_assumptions, set_files
    from northsea_p2h.common.text import read_text

    if keys:
        for key, value in load_assumptions(name or DEFAULT_SET).values().items():
            if not key.endswith("source"):
                typer.echo(f"{key} = {value}")
    elif name:
        load_assumptions(name)
        typer.echo(read_text(set_files().get(name, Path(name)))[0].encode(), nl=False)
    else:
        sets = map(load_assumptions, set_files())
        options.print_table(
            ("name", "prices", "years", "title"),
            ((s.name, s.price_year, _span(s.years), s.document.title) for s in sets),
        )


def _span(years: tuple[int, ...]) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]}-{years[-1]}"
