"""The command `site`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import northsea_p2h
from northsea_p2h.cli import options


def site(
    config: Annotated[str, typer.Option(help="A configuration, such as in_turbine.")],
    depth: Annotated[float, typer.Option(metavar="M", help="Water depth.")],
    distance: Annotated[float, typer.Option(metavar="KM", help="To the landing point.")],
    capacity_factor: Annotated[float, typer.Option(metavar="GROSS", help="Before all losses.")],
    year: options.YearOption = None,
    assumptions: options.AssumptionsOption = None,
    changes: options.SetOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.xlsx", help="Write the bill, coded to ISO 19008.")
    ] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Price one full cluster at uniform depth."""
    found = northsea_p2h.site(
        config,
        depth_m=depth,
        distance_km=distance,
        capacity_factor=capacity_factor,
        overrides=options.parse_overrides(changes),
        **options.given(year=year, assumptions=assumptions),
    )
    if out:
        from northsea_p2h.tasks.workbooks import write_site

        write_site(found, out)
    if as_json:
        return options.print_json(asdict(found))
    typer.echo(
        f"{config}, {found.year}: {found.cost:.2f} {found.unit} ({found.assumptions}, "
        f"{found.prices} {found.price_year} EUR)\n{found.capacity_gw:g} GW deliver "
        f"{found.energy_twh:.1f} TWh a year, for {found.capex_eur_per_kw:,.0f} EUR/kW.\n"
    )
    rows = ((name, part, f"{part / found.cost:4.0%}") for name, part in found.breakdown.items())
    options.print_table(("component", found.unit, "share"), rows)
