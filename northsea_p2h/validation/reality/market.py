"""Costs and investments at like sites, against auctions, contracts and other estimates."""

from collections.abc import Iterator

from scipy.optimize import brentq

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.benchmarks import Benchmark, Site, load_benchmarks
from northsea_p2h.economics.breakdown import item_rows
from northsea_p2h.economics.pricing import Costs
from northsea_p2h.study.uniform_sites import site_costs
from northsea_p2h.validation.rows import Row

_MARGIN = 0.10
"""Ours agrees if it lies in the published range, widened by this share of its middle."""


def rows(assumptions: Assumptions) -> Iterator[Row]:
    """All with the flat wake loss, since the benchmarks are single farms of 1 to 3 GW."""
    benchmarks, flat = load_benchmarks(), assumptions.overridden({"wakes.model": "flat"})

    def priced(configuration: str, year: int, site: Site) -> Costs:
        return site_costs(flat.model(year), configuration, **site.model_dump())

    for cost in benchmarks.costs:
        site = benchmarks.sites[cost.site]
        ours = priced(cost.configuration, cost.year, site)
        where = (
            f"`{cost.configuration}` in {cost.year} at {_place(site)}, with a gross capacity "
            f"factor of {site.capacity_factor} and the flat wake loss."
        )
        where += " A price is no levelized cost." if cost.kind == "price" else ""
        yield _row(cost, ours.cluster_cost.item(), ours.unit, where)
    for investment in benchmarks.investments:
        site = benchmarks.sites[investment.site]
        ours = priced(investment.configuration, benchmarks.price_year, site)
        eur = sum(
            item["investment_eur"]
            for item in item_rows(ours)
            if item["category"] in investment.categories
        )
        where = f"`{investment.configuration}` at {_place(site)}, without interest."
        yield _row(investment, eur / ours.sites.wind_mw.item() / 1000, "EUR/kW", where)
    for price in benchmarks.prices:
        number = assumptions.number(price.key, benchmarks.price_year)
        yield _row(price, number, price.unit, f"{price.key}.")

    def dearer_by_ac(distance_km: float) -> float:
        site = benchmarks.sites["B"].model_copy(update={"distance_km": distance_km})
        ac, dc = (priced(name, benchmarks.price_year, site) for name in ("hvac", "hvdc"))
        return float(ac.cluster_cost.item() - dc.cluster_cost.item())

    break_even_km = brentq(dearer_by_ac, 10, benchmarks.sites["B"].distance_km, xtol=0.1)
    yield _row(benchmarks.dc_break_even, break_even_km, "km", "by the cost of electricity.")


def _place(site: Site) -> str:
    return f"{site.depth_m:g} m and {site.distance_km:g} km"


def _row(benchmark: Benchmark, computed: float, unit: str, where: str) -> Row:
    middle = (benchmark.low + benchmark.high) / 2
    tolerance = benchmark.high - middle + _MARGIN * middle
    recalled = f"Recalled and unchecked: {benchmark.recalled}." if benchmark.recalled else ""
    notes = f"Published: {benchmark.published}.", recalled, f"Ours: {where}", benchmark.fitted
    note = " ".join(filter(None, notes))
    return Row(benchmark.name, middle, computed, unit, tolerance, note, bool(benchmark.fitted))
