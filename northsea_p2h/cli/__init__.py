"""Thin commands. Each imports the library only when it runs, so that --help answers at once."""

import logging
import sys
from typing import Annotated

import typer

from northsea_p2h._version import __version__
from northsea_p2h.cli import (
    cache,
    compare,
    data_check,
    data_fetch,
    hub,
    pipeline,
    rank,
    run,
    sensitivity,
    sets,
    simulate,
    site,
    validate,
    wind,
)
from northsea_p2h.common.errors import InputError

app = typer.Typer(
    help="Cost maps and supply curves for hydrogen and electricity from offshore wind.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
data = typer.Typer(help="List, fetch and check input data.", no_args_is_help=True)

for _command in (
    *(run.run, site.site, sets.init, sets.assumptions, wind.wind, sensitivity.sensitivity),
    *(compare.compare, simulate.simulate, pipeline.pipeline, hub.hub, rank.rank, validate.validate),
    cache.cache,
):
    app.command()(_command)
app.add_typer(data, name="data")
data.command("list")(data_fetch.list_sources)
data.command()(data_fetch.fetch)
data.command()(data_check.check)


@app.callback(invoke_without_command=True)
def _options(
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    if version:
        typer.echo(f"northsea-p2h {__version__}")
        raise typer.Exit


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, since the progress bars stand in for sys.stderr.
        print(f"Warning: {record.getMessage()}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe may have no € or ø
            stream.reconfigure(errors="replace")
    log, handler = logging.getLogger("northsea_p2h"), _Warnings()
    log.addHandler(handler)
    try:
        app(arguments, prog_name="northsea-p2h")
    except InputError as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error}. Check the path, its permissions and the free disk space.")
    except MemoryError:
        _fail("Out of memory. Narrow grid.bounds, or ask for fewer years and configurations.")
    finally:
        log.removeHandler(handler)


def _fail(message: str) -> None:
    typer.echo(f"Error: {message}", err=True)
    raise SystemExit(2)
