"""The command `site`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import northsea_p2h
from northsea_p2h.cli import options

if TYPE_CHECKING:
    from northsea_p2h import SiteCost


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def site(
    config: Annotated[
        str | None, _option("NAME", "Such as hvdc. Default: the cheapest hydrogen.")
    ] = None,
    lon: Annotated[float | None, _option("DEG", "With --lat: read the site from the maps.")] = None,
    lat: Annotated[float | None, _option("DEG", "North.")] = None,
    scenario: Annotated[Path | None, _option("FILE", "Gives the maps and assumptions.")] = None,
    depth: Annotated[float | None, _option("M", "Water depth.")] = None,
    distance: Annotated[float | None, _option("KM", "To the landing point.")] = None,
    capacity_factor: Annotated[float | None, _option("GROSS", "Before all losses.")] = None,
    capacity_mw: Annotated[float | None, _option("MW", "Default: a full cluster.")] = None,
    turbine: Annotated[str | None, _option("NAME_OR_FILE", "Such as iea-15mw.")] = None,
    hub_height: Annotated[float | None, _option("M", "Default: the turbine's.")] = None,
    wakes: Annotated[str | None, _option("flat|regional", "Default: the set's model.")] = None,
    year: options.YearOption = None,
    assumptions: options.AssumptionsOption = None,
    changes: options.SetOption = None,
    price_year: options.PriceYearOption = None,
    currency: options.CurrencyOption = None,
    out: Annotated[Path | None, _option("FILE.xlsx", "Write the bill, coded to ISO 19008.")] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Price one wind farm: at a place, or at a given depth, distance and wind."""
    found = northsea_p2h.site(
        config,
        depth_m=depth,
        distance_km=distance,
        capacity_factor=capacity_factor,
        lon=lon,
        lat=lat,
        scenario=scenario,
        year=year,
        assumptions=assumptions,
        overrides=options.parse_overrides(changes, price_year, currency),
        capacity_mw=capacity_mw,
        turbine=turbine,
        hub_height_m=hub_height,
        **options.given(wakes=wakes),
    )
    if out:
        from northsea_p2h.tasks.workbooks import write_site

        write_site(found, out)
    if as_json:
        return options.print_json(asdict(found))
    currency, capex = found.unit.split("/")[0], found.capex_eur_per_kw * found.currency_per_eur
    typer.echo(
        f"{found.configuration}, {found.year}: {found.cost:.2f} {found.unit} ({found.assumptions}, "
        f"{found.prices} {found.price_year} {currency})\n{_place(found)}"
        f"{found.capacity_gw:g} GW deliver {found.energy_twh:#.3g} TWh a year, for "
        f"{capex:,.0f} {currency}/kW.\nWakes ({found.wakes}) take {found.wake_loss:.1%}, "
        f"and the farm's net capacity factor is {found.farm_capacity_factor:.3f}.\n"
    )
    rows = ((name, part, f"{part / found.cost:4.0%}") for name, part in found.breakdown.items())
    options.print_table(("component", found.unit, "share"), rows)


def _place(found: "SiteCost") -> str:
    if found.country is None:
        return ""
    return (
        f"In {found.country} waters, {found.depth_m:.0f} m deep and {found.distance_km:.0f} km "
        f"from {found.landing_point or 'the landing point'}, at a gross capacity factor of "
        f"{found.capacity_factor:.3f}.\n"
    )
