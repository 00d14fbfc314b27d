"""What a run found, in plain sentences."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from northsea_p2h.common.units import HHV_KWH_PER_KG
from northsea_p2h.economics.bill import PRODUCTS
from northsea_p2h.output.legends import configuration_titles, country_name, heading
from northsea_p2h.output.report.words import amount, cost, in_sentence, named, series, share
from northsea_p2h.study.cases import COMPONENT
from northsea_p2h.study.run_data import RunData


@dataclass(frozen=True)
class Finding:
    lead: str
    detail: str


@dataclass(frozen=True)
class _Product:
    """Hydrogen or electricity in the last year of a run."""

    unit: str
    cases: Mapping[str, Mapping[str, Any]]
    """The summary of each configuration that can be built."""
    rows: pd.DataFrame
    wins: pd.Series
    """The share of the capacity at which each configuration is the cheapest, largest first."""
    open_gw: float

    def reach(self, case: Mapping[str, Any]) -> str:
        """A configuration that fits only the shallows has a median of other sites than the rest."""
        if case["capacity_gw"] >= 0.999 * self.open_gw:
            return ""
        return f" (on the {amount(case['capacity_gw'], 'GW')} where it can be built)"

    @property
    def best(self) -> Mapping[str, Any]:
        return self.cases[self.wins.index[0]]

    @property
    def best_rows(self) -> pd.DataFrame:
        return self.rows[self.rows["configuration"] == self.wins.index[0]]


def findings(run: RunData) -> list[Finding]:
    """The first is the headline."""
    titles = {name: named(title) for name, title in configuration_titles(run).items()}
    products = list(_products(run))
    found = [_price(product, titles) for product in products[:1]]
    found += [_room(run.summary)]
    for main in products[:1]:
        found += [_potential(main, titles), *_choice(main, titles), *_trend(run, main, titles)]
        found += [_cheapest_tenth(run, main, titles)]
    return found + [_price(product, titles) for product in products[1:]]


def added_findings(run: RunData) -> list[str]:
    """What the run's options found, with units and configurations as the rest of the page has."""
    titles = configuration_titles(run)

    def reworded(sentence: str) -> str:
        opening = re.match(r"\w+(?=[,:])", sentence)
        if opening and opening[0] in titles:
            sentence = titles[opening[0]] + sentence[opening.end() :]
        return sentence.replace("EUR/", "€/")

    return [reworded(sentence) for sentence in run.summary["findings"]]


def headline_configuration(run: RunData) -> str:
    """The one that the findings lead with, and the map opens on."""
    best = (product.best["configuration"] for product in _products(run))
    return str(next(best, run.configurations[0]))


def _products(run: RunData) -> Iterator[_Product]:
    year, costs = run.years[-1], run.costs
    for unit in PRODUCTS:
        rows = costs[(costs["year"] == year) & (costs["unit"] == unit)]
        if not rows.empty:
            cases = {
                case["configuration"]: case
                for case in run.summary["results"]
                if (case["year"], case["unit"]) == (year, unit) and case["median_cost"] is not None
            }
            winners = rows.sort_values("cost", kind="stable").drop_duplicates("cluster_id")
            won_gw = winners.groupby("configuration")["capacity_gw"].sum()
            wins = won_gw.sort_values(ascending=False) / won_gw.sum()
            yield _Product(unit, cases, rows, wins, run.summary["eligible_capacity_gw"])


def _price(product: _Product, titles: Mapping[str, str]) -> Finding:
    best, unit = product.best, product.unit
    return Finding(
        f"{PRODUCTS[unit].capitalize()} costs {cost(best['median_cost'], unit)} at the median "
        f"site in {best['year']}.",
        f"That is with {titles[best['configuration']]}{product.reach(best)}, delivered to the "
        "coast. The cheapest cluster of wind farms of that kind delivers it for "
        f"{cost(best['min_cluster_cost'], unit)}.",
    )


def _room(summary: Mapping[str, Any]) -> Finding:
    whole_gw, open_gw = summary["capacity_gw"], summary["eligible_capacity_gw"]
    detail = "No exclusion was applied, so this is the whole sea where depth and wind are known."
    if shares := summary["excluded_share"]:
        name = max(shares, key=shares.get)
        which = "The largest exclusion" if len(shares) > 1 else "The one exclusion"
        detail = (
            f"That is {share(open_gw / whole_gw)} of the {amount(whole_gw, 'GW')} that the whole "
            f"study area would hold. {which}, {in_sentence(heading(name))}, covers "
            f"{share(shares[name])} of the area."
        )
    return Finding(f"There is room for {amount(open_gw, 'GW')} of wind power.", detail)


def _potential(product: _Product, titles: Mapping[str, str]) -> Finding:
    best, name = product.best, PRODUCTS[product.unit]
    energy_twh = best["energy_twh"]
    mass = f"That is {amount(energy_twh / HHV_KWH_PER_KG, 'Mt')} at the higher heating value. "
    return Finding(
        f"It could deliver {amount(energy_twh, 'TWh')} of {name} a year.",
        f"{mass if name == 'hydrogen' else ''}It takes {amount(best['capacity_gw'], 'GW')} with "
        f"{titles[best['configuration']]} in {best['year']}, and is an upper bound: wakes "
        "between farms are left out.",
    )


def _choice(product: _Product, titles: Mapping[str, str]) -> Iterator[Finding]:
    def median(case: Mapping[str, Any]) -> str:
        price = cost(case["median_cost"], product.unit)
        return f"{price} with {titles[case['configuration']]}{product.reach(case)}"

    if len(product.cases) > 1:
        title, won = titles[product.best["configuration"]], product.wins.iloc[0]
        where = "in every cluster" if len(product.wins) == 1 else f"for {share(won)} of capacity"
        ranked = sorted(product.cases.values(), key=lambda case: case["median_cost"])
        yield Finding(
            f"{title[0].upper()}{title[1:]} is the cheapest {where}.",
            f"In {product.best['year']} the median site costs {series(map(median, ranked))}.",
        )


def _trend(run: RunData, product: _Product, titles: Mapping[str, str]) -> Iterator[Finding]:
    last, unit = product.best, product.unit
    first = next(
        case
        for case in run.summary["results"]
        if case["configuration"] == last["configuration"] and case["median_cost"] is not None
    )
    if first["year"] != last["year"]:
        change = last["median_cost"] / first["median_cost"] - 1
        moves = f"{'fall' if change < 0 else 'rise'} by {share(abs(change))}"
        yield Finding(
            f"Costs {moves if change else 'stay level'} from {first['year']} to {last['year']}.",
            f"With {titles[last['configuration']]}, the median site goes from "
            f"{cost(first['median_cost'], unit)} to {cost(last['median_cost'], unit)}.",
        )


def _cheapest_tenth(run: RunData, product: _Product, titles: Mapping[str, str]) -> Finding:
    """The one cheapest cluster may be a few turbines, which say little about the sea."""
    ranked = product.best_rows.sort_values(["cost", "cluster_id"])
    before_twh = ranked["energy_twh"].cumsum() - ranked["energy_twh"]
    rows = ranked[before_twh < ranked["energy_twh"].sum() / 10]
    sites = run.clusters.set_index("cluster_id").loc[rows["cluster_id"]]
    weights = sites["capacity_gw"] / sites["capacity_gw"].sum()
    depth_m, distance_km = weights @ sites[["depth_m", "distance_km"]]
    country = country_name(weights.groupby(sites["country"]).sum().idxmax())
    parts = rows["energy_twh"] @ rows.filter(regex=f"^{COMPONENT}")
    largest = in_sentence(heading(parts.idxmax().removeprefix(COMPONENT)))
    return Finding(
        f"The cheapest tenth of the supply costs up to {cost(rows['cost'].max(), product.unit)}.",
        f"That is with {titles[product.best['configuration']]}. Its clusters stand in "
        f"{depth_m:,.0f}\xa0m of water and {distance_km:,.0f}\xa0km from their landing points, on "
        f"average; {country} has the most. The largest cost item is {largest}, at "
        f"{share(parts.max() / parts.sum())}.",
    )
