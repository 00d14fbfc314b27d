"""The command `hub`."""

from pathlib import Path
from typing import Annotated

import typer

import northsea_p2h
from northsea_p2h.cli import options


def hub(
    scenario: Annotated[Path, typer.Argument(help="A scenario with a [hub] table.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.xlsx", help="Write all tables to a workbook.")
    ] = None,
    assumptions: options.AssumptionsOption = None,
    changes: options.SetOption = None,
    price_year: options.PriceYearOption = None,
    currency: options.CurrencyOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Price several farms and an island by cash flows."""
    overrides = options.parse_overrides(changes, price_year, currency)
    found = northsea_p2h.hub(scenario, assumptions=assumptions, overrides=overrides)
    if out:
        found.save(out)
    if as_json:
        tables = {n: t.to_dict("records") for n, t in vars(found).items() if n != "about"}
        return options.print_json({**found.about, **tables})
    code, per_eur = found.about.get("currency", "EUR"), found.about.get("currency_per_eur", 1)
    typer.echo(
        "{name}: weighted over {combinations:,} combinations of start years from {first_year} "
        "({assumptions}, {prices} {price_year} {code}).\n".format(**found.about, code=code)
    )
    headings = {
        "configuration": "configuration",
        "hydrogen_share": "hydrogen",
        "lcoh_eur_per_kg": f"{code}/kg",
        "lcoh_eur_per_kg_min": "from",
        "lcoh_eur_per_kg_max": "to",
        "lcoe_eur_per_mwh": f"{code}/MWh",
        "lcote_eur_per_gj": f"{code}/GJ",
        "efficiency": "efficiency",
        "npv_cost_eur": f"cost, bn {code}",
        "npv_eur": f"NPV, bn {code}",
        "island_cost_factor": "island cost",
    }
    for table in (found.chains, found.island_sensitivity):
        shown = table.filter(list(headings))
        shown = shown.assign(**shown.filter(like="_eur") * per_eur)
        money = shown.filter(like="npv_") / 1e9
        shares = shown.filter(["hydrogen_share", "island_cost_factor"]).map("{:4.0%}".format)
        if len(shown):
            options.print_frame(shown.assign(**money, **shares).rename(columns=headings))
            typer.echo()
