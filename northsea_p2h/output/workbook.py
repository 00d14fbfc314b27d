"""results.xlsx: a sheet for each table of a run, with places, units and the assumptions."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from northsea_p2h.analysis import breakdown, curves, demand, losses
from northsea_p2h.common.units import HHV_KWH_PER_KG
from northsea_p2h.data.countries import country_name
from northsea_p2h.economics.bill import MWH_PER_UNIT
from northsea_p2h.output import quotes
from northsea_p2h.output.columns import describe
from northsea_p2h.output.headline import headline_of, landings, opening_configuration
from northsea_p2h.output.legends import titles_and_units
from northsea_p2h.output.places import cluster_places
from northsea_p2h.output.wording import shown
from northsea_p2h.output.xlsx import MOST_ROWS, write_xlsx
from northsea_p2h.study.cases import COMPONENT
from northsea_p2h.study.dataset import EXCLUDED
from northsea_p2h.study.run_data import RunData

_DIGITS = 6
_PLACE = ["country", "lon", "lat", "depth_m", "distance_km", "landing_point", "landing_country"]


def write_results(run: RunData, path: Path, *, replan: bool) -> None:
    """`replan` adds what takes a second search for clusters, in the sea with no exclusions."""
    tables = {name: _with_hydrogen_units(table) for name, table in _tables(run, replan)}
    cut = [name for name, table in tables.items() if len(table) > MOST_ROWS]
    settings = [(key, shown(value)) for key, value in run.assumptions.values().items()]
    sheets = {
        "about": pd.DataFrame(_about(run, replan, cut), columns=["key", "value"]),
        **{name: table[:MOST_ROWS] for name, table in tables.items()},
        "assumptions": pd.DataFrame(settings, columns=["key", "value"], dtype=object),
    }
    cases = titles_and_units(run)
    columns = [(name, c, *describe(c, cases)) for name, table in tables.items() for c in table]
    sheets["units"] = pd.DataFrame(columns, columns=["sheet", "column", "meaning", "unit"])
    write_xlsx(sheets, path, _DIGITS)


def _about(run: RunData, replan: bool, cut: list[str]) -> Iterator[tuple[str, object]]:
    headline = headline_of(run)
    yield "name", quotes.title(run)
    yield "headline", f"{quotes.sentence(run)} {quotes.range_note(headline)}"
    if headline.dated:
        yield "notice", quotes.NOTICE
    yield from quotes.stamps(run).items()
    yield "basis", quotes.assumptions_label(run)
    yield "hydrogen", f"Its TWh and MWh are at the higher heating value, {HHV_KWH_PER_KG} kWh/kg."
    for name, (title, unit) in titles_and_units(run).items():
        yield f"configuration {name}", f"{title}, in {unit}"
    yield "columns", "The sheet `units` gives the meaning and unit of each."
    if run.summary["excluded_share"] and not replan:
        yield "left out", "The energy and cost lost to exclusions need a run with a report."
    yield from (("left out", f"`{name}` has more rows than Excel holds.") for name in cut)
    yield from (("warning", warning) for warning in run.summary["warnings"])
    yield "program", f"northsea-p2h {run.provenance['program_version']}"
    yield "created", run.provenance["created"]


def _tables(run: RunData, replan: bool) -> Iterator[tuple[str, pd.DataFrame]]:
    places, name = cluster_places(run), opening_configuration(run)

    def placed(table: pd.DataFrame) -> pd.DataFrame:
        added = [column for column in _PLACE if column not in table]
        first = ["configuration", "year", "cluster_id", *_PLACE[:3]]
        table = table.join(places[added], on="cluster_id")
        parts = [column for column in table if column.startswith(COMPONENT)]
        return table[[*first, *table.columns.drop([*first, *parts]), *parts]]

    yield "headline", headline_of(run).table()
    if "projects" in run.tables:
        first = ["rank", "name", "configuration", "year", "cost", "unit"]
        projects = run.tables["projects"]
        yield "projects", projects[[*first, *projects.columns.drop(first)]]
    yield "potential", pd.DataFrame(run.summary["results"])
    yield "countries", _countries(run)
    demands = demand.fitting_demands(run)
    whole = replan and not demands.empty
    yield "national_potential", (demand.national_potential if whole else _potential)(run, name)
    if not demands.empty:
        on_sea = demands if "demands" in run.tables else demands[demands["country"] == ""]
        yield "demand_costs", demand.demand_costs(run, on_sea)
    if run.summary["excluded_share"]:
        lost = losses.exclusion_losses(run, name, replan=False) if replan else _capacity_lost(run)
        yield "exclusion_losses", lost
    yield "clusters", places.reset_index()
    yield "supply_curves", placed(run.supply_curves)
    yield "cost_breakdown", breakdown.cost_breakdown(run)
    yield "cluster_costs", placed(pd.DataFrame(run.costs))
    if run.summary.get("wakes", {}).get("landing_limits"):
        unlimited = run.build_out_curves(limited=False)
        yield "supply_curves_unlimited", placed(unlimited[unlimited["year"] == run.years[-1]])
    yield from (item for item in run.tables.items() if item[0] not in ("projects", "build_out"))


def _countries(run: RunData) -> pd.DataFrame:
    rows = [
        {"country": code, "name": country_name(code)}
        | {key: value for key, value in row.items() if key != "excluded_share"}
        | {f"excluded_{name}_share": share for name, share in row["excluded_share"].items()}
        for code, row in run.summary["countries"].items()
    ]
    return pd.DataFrame(rows).join(landings(run), on="country")


def _potential(run: RunData, name: str) -> pd.DataFrame:
    """The columns of `national_potential` that need no demands and no second search."""
    year = run.years[-1]
    rows = [
        (country, name, year, curve["capacity_gw"].sum(), curve["energy_twh"].sum())
        for country, curve in curves.Supply(run).of_countries(name, year, "location").items()
    ]
    columns = ["country", "configuration", "year", "capacity_gw", "potential_twh"]
    return pd.DataFrame(rows, columns=columns)


def _capacity_lost(run: RunData) -> pd.DataFrame:
    """The columns of `exclusion_losses` that the maps give by themselves."""
    dataset, names = run.dataset, list(run.summary["countries"])
    country = dataset["country"].values
    known = np.isfinite(dataset["depth_m"].values + dataset["capacity_factor"].values)
    known &= country >= 0
    masks = {name: dataset[EXCLUDED + name].values > 0 for name in run.summary["excluded_share"]}

    def gw(cells: np.ndarray) -> np.ndarray:
        counts = np.bincount(country[cells], minlength=len(names))
        return np.append(counts.sum(), counts) * dataset.attrs["turbine_mw"] / 1000

    masks["all"] = np.any(list(masks.values()), axis=0)
    table = pd.concat(
        pd.DataFrame(
            {"exclusion": name, "country": [losses.WHOLE_SEA, *names]}
            | {"capacity_gw": gw(known & ~mask), "capacity_lost_gw": gw(known & mask)}
        )
        for name, mask in masks.items()
    )
    lost = table["capacity_lost_gw"]
    return table.assign(capacity_lost_share=lost / (lost + table["capacity_gw"]))


def _with_hydrogen_units(table: pd.DataFrame) -> pd.DataFrame:
    """Hydrogen's cost for each MWh and its mass, beside the cost for each kg and the TWh."""
    if "unit" not in table or not table["unit"].astype(str).str.endswith("/kg").any():
        return table
    table, hydrogen = table.copy(), table["unit"].str.endswith("/kg", na=False)
    if costs := [name for name in ("cost", "mean_cost") if name in table]:
        per_mwh = table[costs[0]] / np.where(hydrogen, MWH_PER_UNIT["hydrogen"], 1)
        table.insert(list(table).index(costs[0]) + 1, f"{costs[0]}_per_mwh", per_mwh)
    if "energy_twh" in table:
        mass_mt = table["energy_twh"].where(hydrogen) / HHV_KWH_PER_KG
        table.insert(list(table).index("energy_twh") + 1, "hydrogen_mt", mass_mt)
    return table
