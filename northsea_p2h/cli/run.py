"""The command `run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import northsea_p2h
from northsea_p2h.cli import options

if TYPE_CHECKING:
    from northsea_p2h.study.run_data import RunData


def run(
    scenario: Annotated[
        Path | None, typer.Argument(help="A TOML file. Without one, the built-in data.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where results go.")] = Path("outputs"),
    year: Annotated[list[int] | None, typer.Option(help="Only this year. May be repeated.")] = None,
    config: Annotated[
        list[str] | None, typer.Option(help="Only this configuration. May be repeated.")
    ] = None,
    assumptions: options.AssumptionsOption = None,
    changes: options.SetOption = None,
    price_year: options.PriceYearOption = None,
    currency: options.CurrencyOption = None,
    exclusions: Annotated[
        str | None, typer.Option(metavar="none|all|a,b", help="Which exclusions apply.")
    ] = None,
    country: Annotated[
        list[str] | None,
        typer.Option(metavar="CODE", help="Only this country's sea, such as NL. May be repeated."),
    ] = None,
    land_at_home: Annotated[
        bool, typer.Option("--land-at-home", help="Export only to each cluster's own country.")
    ] = False,
    projects: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Polygons to price and rank as projects.")
    ] = None,
    wakes: Annotated[
        str | None, typer.Option(metavar="flat|regional", help="The wake model.")
    ] = None,
    built_gw: Annotated[
        str | None,
        typer.Option(metavar="GW|all", help="What stands in the sea. 0: each cluster alone."),
    ] = None,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Skip the figures and report.html.")
    ] = False,
    scheduler: options.SchedulerOption = None,
) -> None:
    """Map costs and supply curves for a whole sea."""
    results = northsea_p2h.run(
        scenario,
        out,
        years=year or None,
        configurations=config or None,
        assumptions=assumptions,
        overrides=options.parse_overrides(changes, price_year, currency),
        exclusions=exclusions,
        countries=country or None,
        land_at_home=land_at_home or None,
        projects=projects,
        wakes=wakes,
        built_gw=built_gw,
        report=not no_report,
        scheduler=scheduler,
        progress=True,
    )
    _print_summary(results.data)
    typer.echo(f"\nResults are in {out}" + ("" if no_report else f". Open {out / 'report.html'}"))


def _print_summary(run: "RunData") -> None:
    from northsea_p2h.output import terminal  # the libraries of a run are slow to import

    typer.echo(terminal.summary(run))
