"""The command `run`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import northsea_p2h
from northsea_p2h.cli import options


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
    exclusions: Annotated[
        str | None, typer.Option(metavar="none|all|a,b", help="Which exclusions apply.")
    ] = None,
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
        overrides=options.parse_overrides(changes),
        exclusions=exclusions,
        projects=projects,
        wakes=wakes,
        built_gw=built_gw,
        report=not no_report,
        scheduler=scheduler,
        progress=True,
    )
    _print_summary(results.summary, results.data.assumptions.label)
    typer.echo(f"\nResults are in {out}" + ("" if no_report else f". Open {out / 'report.html'}"))


def _print_summary(summary: dict[str, Any], label: str) -> None:
    form, clusters = (
        ",.0f" if summary["eligible_capacity_gw"] >= 100 else ".4g",
        summary["clusters"],
    )
    typer.echo(
        f"{summary['name']}: {summary['eligible_capacity_gw']:{form}} of "
        f"{summary['capacity_gw']:{form}} GW in {clusters:,} cluster{'s' * (clusters != 1)}. "
        f"Costs: {label}.\n"
    )
    years = sorted({case["year"] for case in summary["results"]})
    shown = years if len(years) <= 3 else (years[0], years[len(years) // 2], years[-1])
    keys = ("configuration", "year", "unit", "min_cost", "median_cost", "energy_twh")
    options.print_table(
        ("configuration", "year", "unit", "lowest", "median", "TWh a year"),
        ([case[key] for key in keys] for case in summary["results"] if case["year"] in shown),
    )
    if summary["findings"]:
        typer.echo("\n" + "\n".join(summary["findings"]))
