"""What a run found beside its headline, in plain sentences."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from northsea_p2h.common.units import HHV_KWH_PER_KG
from northsea_p2h.data.countries import country_name
from northsea_p2h.output import quotes
from northsea_p2h.output.headline import Headline, MeanCost, headline_of
from northsea_p2h.output.legends import configuration_titles, heading
from northsea_p2h.output.wording import amount, cost, in_sentence, named, series, share
from northsea_p2h.study.cases import COMPONENT
from northsea_p2h.study.run_data import RunData

Titles = Mapping[str, str]
_NOTABLE_STEP = 0.03


@dataclass(frozen=True)
class Finding:
    lead: str
    detail: str


def findings(run: RunData) -> list[Finding]:
    titles = {name: named(title) for name, title in configuration_titles(run).items()}
    headline, found = headline_of(run), [_room(run)]
    for main in headline.leaders[:1]:
        found += [_potential(run, main, titles), *_choice(run, headline, main, titles)]
        found += [*_trend(run, headline, main, titles), *_foundations(run, main)]
        found += [_cheapest_tenth(run, main, titles)]
    if abroad := quotes.abroad(run):
        found.append(Finding(*abroad))
    return found


def _room(run: RunData) -> Finding:
    summary = run.summary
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


def _potential(run: RunData, main: MeanCost, titles: Titles) -> Finding:
    wanted = main.configuration, main.year
    case = next(c for c in run.summary["results"] if (c["configuration"], c["year"]) == wanted)
    twh, wakes = case["energy_twh"], quotes.wake_model(run) != "flat"
    mass = f"That is {amount(twh / HHV_KWH_PER_KG, 'Mt')} at the higher heating value. "
    detail = (
        f"{mass if main.product == 'hydrogen' else ''}It takes {amount(case['capacity_gw'], 'GW')} "
        f"with {titles[main.configuration]} in {main.year}"
    )
    detail += (
        ". It differs from the headline's output: here the sea is built in that "
        "chain's own best order, and what its wakes take from other farms is subtracted."
        if wakes
        else ", and is an upper bound: wakes between farms are left out."
    )
    if limited := run.summary.get("wakes", {}).get("landing_limits"):
        detail += (
            " Whole clusters fill the limits differently in each order."
            f" With no limits on landing it would be {amount(case['unlimited_energy_twh'], 'TWh')} "
            f"from {amount(case['unlimited_capacity_gw'], 'GW')}."
        )
    start = "Within the landing limits, the" if limited else "The"
    return Finding(f"{start} potential is {amount(twh, 'TWh')} of {main.product} a year.", detail)


def _choice(run: RunData, headline: Headline, main: MeanCost, titles: Titles) -> Iterator[Finding]:
    rivals = [c for c in headline.costs if (c.year, c.unit) == (main.year, main.unit)]
    if len(rivals) < 2 or main.configuration == "cheapest":
        return

    def priced(one: MeanCost) -> str:
        partly = one.capacity_gw < 0.999 * headline.capacity_gw
        reach = f" (on the {amount(one.capacity_gw, 'GW')} where it can be built)" if partly else ""
        return f"{cost(one.mean_cost, one.unit)} with {titles[one.configuration]}{reach}"

    rivals.sort(key=lambda one: one.mean_cost)
    detail, title = f"The mean cost is {series(map(priced, rivals))}.", titles[main.configuration]
    if headline.level_with(main):
        lead = f"No way of making {main.product} is a clear winner."
        yield Finding(lead, f"{detail} The cheapest lie within each other's range.")
    else:
        where = "" if rivals[0] is main else " of those that fit the whole sea"
        yield Finding(f"{title[0].upper()}{title[1:]} is the cheapest{where}.", detail)


def _trend(run: RunData, headline: Headline, last: MeanCost, titles: Titles) -> Iterator[Finding]:
    first = headline.of(last.configuration, run.years[0])
    if first and first.year != last.year:
        change = last.mean_cost / first.mean_cost - 1
        moves = f"{'fall' if change < 0 else 'rise'} by {share(abs(change))}"
        yield Finding(
            f"Costs {moves if change else 'stay level'} from {first.year} to {last.year}.",
            f"With {titles[last.configuration]}, the mean cost goes from "
            f"{cost(first.mean_cost, last.unit)} to {cost(last.mean_cost, last.unit)}. Each year "
            "is that of the investment decision.",
        )


def _foundations(run: RunData, main: MeanCost) -> Iterator[Finding]:
    if main.fixed_cost is None or main.floating_cost is None:
        return
    if not quotes.has_both_foundations(main):
        return
    step = main.floating_cost / main.fixed_cost - 1
    more = f"{share(abs(step))} {'more' if step > 0 else 'less'} than"
    floating_gw, fixed_gw = (amount(gw, "GW") for gw in (main.floating_gw, main.fixed_gw))
    detail = (
        f"{floating_gw} floats, at {cost(main.floating_cost, main.unit)}, and {fixed_gw} is fixed "
        f"to the seabed, at {cost(main.fixed_cost, main.unit)}."
    )
    if step < 0:
        detail += " They are different sites, with different winds and distances."
    elif step > _NOTABLE_STEP:
        detail += (
            " A sharp edge on the cost maps is where the one gives way to the other. "
            "`layout.min_floating_depth_m` lets each site take the cheaper kind."
        )
    yield Finding(f"Floating sites cost {more} fixed ones.", detail)


def _cheapest_tenth(run: RunData, main: MeanCost, titles: Titles) -> Finding:
    """The one cheapest cluster may be a few turbines, which say little about the sea."""
    rows = run.costs
    rows = rows[(rows["configuration"] == main.configuration) & (rows["year"] == main.year)]
    if (built := run.built_clusters(main.year)) is not None:
        rows = rows[built[rows["cluster_id"]]]
    rows = rows[rows["cost"] <= main.site_low]
    sites = run.clusters.set_index("cluster_id").loc[rows["cluster_id"]]
    weights = sites["capacity_gw"] / sites["capacity_gw"].sum()
    depth_m, distance_km = weights @ sites[["depth_m", "distance_km"]]
    country = country_name(weights.groupby(sites["country"]).sum().idxmax())
    parts = rows["energy_twh"] @ rows.filter(regex=f"^{COMPONENT}")
    largest = in_sentence(heading(parts.idxmax().removeprefix(COMPONENT)))
    return Finding(
        f"The cheapest tenth costs up to {cost(main.site_low, main.unit)}.",
        f"That is with {titles[main.configuration]}. Its clusters stand in "
        f"{depth_m:,.0f}\xa0m of water and {distance_km:,.0f}\xa0km from their landing points, on "
        f"average; {country} has the most. The largest cost item is {largest}, at "
        f"{share(parts.max() / parts.sum())}.",
    )
