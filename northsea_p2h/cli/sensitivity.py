"""The command `sensitivity`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import northsea_p2h
from northsea_p2h.cli import options
from northsea_p2h.common.errors import InputError

Number = float | None


def sensitivity(
    scenario: Annotated[
        Path | None, typer.Argument(help="The sea to map. Without one, the built-in data.")
    ] = None,
    scenario_option: Annotated[
        Path | None, typer.Option("--scenario", metavar="FILE", help="The same, as in `site`.")
    ] = None,
    config: Annotated[
        list[str] | None, typer.Option(help="A configuration. May be repeated.")
    ] = None,
    depth: Annotated[Number, typer.Option(metavar="M", help="For one site, not the map.")] = None,
    distance: Annotated[Number, typer.Option(metavar="KM", help="Of that site.")] = None,
    capacity_factor: Annotated[Number, typer.Option(metavar="GROSS", help="Of that site.")] = None,
    sweep: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="a,b,c or FROM:TO:COUNT. Give one key or two."),
    ] = None,
    max_points: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Allow a sweep of over 10,000 points.")
    ] = None,
    tornado: Annotated[
        list[str] | None, typer.Option(metavar="KEY", help="A bar of the tornado. May be repeated.")
    ] = None,
    change: Annotated[float, typer.Option(help="How far the tornado moves each input.")] = 0.1,
    break_even: Annotated[
        str | None, typer.Option(metavar="KEY", help="Solve for this key, to meet --target.")
    ] = None,
    target: Annotated[
        str | None, typer.Option(metavar="COST_OR_CONFIG", help="What --break-even must match.")
    ] = None,
    cases: Annotated[bool, typer.Option("--cases", help="Price the set's named cases.")] = False,
    year: options.YearOption = None,
    assumptions: options.AssumptionsOption = None,
    changes: options.SetOption = None,
    price_year: options.PriceYearOption = None,
    currency: options.CurrencyOption = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where the chart and the table go.")
    ] = Path("outputs/sensitivity"),
    as_json: options.JsonOption = False,
) -> None:
    """Sweep assumptions, draw a tornado, or find a break-even value."""
    from northsea_p2h.common.progress import showing_progress

    if (break_even is None) != (target is None):
        raise InputError("--break-even and --target go together. Give both.")
    if scenario and scenario_option and scenario != scenario_option:
        raise InputError(f"Two scenarios are given: {scenario} and {scenario_option}. Give one.")
    site = options.given(depth_m=depth, distance_km=distance, capacity_factor=capacity_factor)
    with showing_progress(not site):
        found = northsea_p2h.sensitivity(
            scenario or scenario_option,
            site=site or None,
            configurations=config or None,
            year=year,
            assumptions=assumptions,
            overrides=options.parse_overrides(changes, price_year, currency),
            sweep=dict(_swept(text, max_points) for text in sweep or ()),
            max_points=max_points,
            tornado=tornado,
            change=change,
            break_even=(break_even, options.parse_value(target)) if break_even and target else None,
            cases=cases,
        )
    found.save(out)
    typer.echo(f"Wrote {out / found.kind}.png and .csv", err=True)
    if as_json:
        return options.print_json(
            {**found.about, "kind": found.kind, "rows": found.table.to_dict("records")}
        )
    typer.echo(found.caption + (" `cost` is the median cell's.\n" if not site else "\n"))
    options.print_frame(found.table)


def _swept(text: str, max_points: int | None) -> tuple[str, list[Any]]:
    from northsea_p2h.tasks.sensitivity.methods import check_size

    key, _, values = text.partition("=")
    span = [options.parse_value(part) for part in values.split(":")]
    numbers = all(isinstance(part, int | float) for part in span)
    if len(span) == 3 and numbers and isinstance(span[2], int) and span[2] > 1:
        first, last, count = span
        check_size({key.strip(): count}, max_points)
        return key.strip(), [
            float(f"{first + (last - first) * i / (count - 1):.12g}") for i in range(count)
        ]
    if not values.strip() or (len(span) > 1 and numbers):
        raise InputError(
            f"--sweep {text}: write KEY=a,b,c or KEY=FROM:TO:COUNT, as in finance.wacc=0.02:0.08:7."
        )
    return key.strip(), [options.parse_value(part) for part in values.split(",")]
