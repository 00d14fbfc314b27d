"""The command `simulate`."""

from typing import Annotated, Any

import typer

import northsea_p2h
from northsea_p2h.cli import options
from northsea_p2h.common.errors import InputError


def _number(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def simulate(
    scenario: Annotated[
        str | None, typer.Argument(help="Gives the maps, hourly wind and assumptions.")
    ] = None,
    config: Annotated[str | None, typer.Option(help="One that makes hydrogen.")] = None,
    lon: Annotated[float | None, _number("DEG", "With --lat: read the site from the maps.")] = None,
    lat: Annotated[float | None, _number("DEG", "North.")] = None,
    depth: Annotated[float | None, _number("M", "Water depth.")] = None,
    distance: Annotated[float | None, _number("KM", "To the landing point.")] = None,
    capacity_factor: Annotated[float | None, _number("GROSS", "Scale the wind to this.")] = None,
    mean_speed: Annotated[float | None, _number("M/S", "Or to this mean at the hub.")] = None,
    series: Annotated[
        str | None, typer.Option(metavar="FILE", help="Your wind, as CSV, xlsx or NetCDF.")
    ] = None,
    column: Annotated[str | None, typer.Option(help="Its column or variable.")] = None,
    height: Annotated[float | None, _number("M", "The height of its wind.")] = None,
    unit: Annotated[str | None, typer.Option(help="Its unit, such as knots.")] = None,
    timezone: Annotated[str | None, typer.Option(help="Such as Europe/Amsterdam.")] = None,
    keep_zeros: Annotated[
        bool, typer.Option("--keep-zeros", help="All its zeros are true calms.")
    ] = False,
    rated_mw: Annotated[float | None, _number("MW", "It is the power of such a farm.")] = None,
    year: options.YearOption = None,
    assumptions: options.AssumptionsOption = None,
    changes: options.SetOption = None,
    price_year: options.PriceYearOption = None,
    currency: options.CurrencyOption = None,
    out: Annotated[
        str | None, typer.Option(metavar="DIR", help="Write the hours and the plots here.")
    ] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Run a site hour by hour: baseload, cavern size and the cost of firm supply."""
    file = options.given(
        path=series,
        column=column,
        height_m=height,
        unit=unit,
        timezone=timezone,
        keep_zeros=keep_zeros or None,
        rated_mw=rated_mw,
    )
    if file and series is None:
        raise InputError("The options from --column to --rated-mw describe a file. Give --series.")
    found = northsea_p2h.simulate(
        config,
        series=file or None,
        scenario=scenario,
        lon=lon,
        lat=lat,
        depth_m=depth,
        distance_km=distance,
        capacity_factor=capacity_factor,
        mean_speed_m_s=mean_speed,
        year=year,
        assumptions=assumptions,
        overrides=options.parse_overrides(changes, price_year, currency),
    )
    if out is not None:
        found.save(out)
    if as_json:
        return options.print_json(found.summary)
    typer.echo(_TEXT.format_map(found.summary))
    options.print_frame(found.breakdown.reset_index())
    typer.echo("".join(f"\n{note}" for note in found.summary["notes"]))
    if out is not None:
        typer.echo(f"The hours and the plots are in {out}")


_TEXT = """\
{configuration}, {year}: {cost:.2f} {unit} as produced, {firm_cost:.2f} firm ({assumptions})
{source}. The weather of {weather} is repeated for {years} years.

site            {depth_m:.0f} m deep, {distance_km:.0f} km out, \
gross capacity factor {capacity_factor:.3f}
wakes           {wake_loss:.1%} of the energy ({wakes}, the cluster alone)
plant           {electrolyser_mw:,.0f} MW on {wind_mw:,.0f} MW of wind, size ratio {size_ratio:.2f}
a year          {full_load_hours:,.0f} full-load hours, {idle_hours:,.0f} h idle, \
{curtailed_share:.1%} of the energy curtailed
stack renewals  {stack_replacements}
as produced     {hydrogen_t:,.0f} t a year ({distribution_hydrogen_t:,.0f} t from the wind's \
distribution)
firm            {firm_hydrogen_t:,.0f} t a year, a baseload of {baseload_kg_h:,.0f} kg/h
cavern          {cavern_t:,.0f} t or {cavern_twh:.2f} TWh: {storage_days:.0f} days, \
{storage_share:.3f} of a year's output
"""
