"""The headline in words, and what every output says of its assumptions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from northsea_p2h.common.trees import flattened
from northsea_p2h.data.countries import country_name
from northsea_p2h.output.headline import (
    Headline,
    MeanCost,
    headline_of,
    import_band,
    landings,
    opening_configuration,
)
from northsea_p2h.output.legends import configuration_titles
from northsea_p2h.output.wording import (
    amount,
    cost,
    cost_range,
    named,
    series,
    share,
    shown,
    unit_label,
)
from northsea_p2h.study.dataset import FLAT_SEA
from northsea_p2h.study.run_data import RunData

_MONEY_KEYS, _MOST_CHANGES = ("price_year", "currency"), 2
_NOTABLE_SHARE = 0.01
_IMPORTS = "Imports land at"
NOTICE = (
    "This run repeats a study of 2020, far below today's costs. For those, run "
    "`northsea-p2h run --assumptions north-sea-2026`."
)


@dataclass(frozen=True)
class Quote:
    """One product's headline."""

    product: str
    cost: str
    facts: list[tuple[str, str]]
    """Each with its name: the range, fixed and floating, the first year, the output."""
    chain: str
    """A sentence on which configuration the cost is of, and whether it wins."""


def title(run: RunData) -> str:
    """The scenario's name, with the countries that it is narrowed to."""
    chosen = run.provenance["scenario"].get("countries") and run.summary["countries"]
    return str(run.summary["name"]) + (f" ({series(map(country_name, chosen))})" if chosen else "")


def wake_model(run: RunData) -> str:
    return str(run.summary.get("wakes", {}).get("model", "flat"))


def sea_state(run: RunData, year: int | None = None) -> str:
    """The wake model and what is built, as a phrase. By default, in the last year."""
    states = {row["year"]: row["state"] for row in run.summary.get("wakes", {}).get("years", [])}
    return str(states.get(year or run.years[-1], FLAT_SEA))


def stamps(run: RunData, year: int | None = None) -> dict[str, Any]:
    """What tables, layers and GeoTIFFs say of their money and their sea."""
    sea = {"wake_model": wake_model(run), "sea_state": sea_state(run, year)}
    return run.stamps | {"currency": run.assumptions.currency.code} | sea


def basis(run: RunData, year: int | None = None) -> str:
    """The same in one line. Without a year, it names that of a sea that changes."""
    changes = len({sea_state(run, each) for each in run.years}) > 1
    when = f" in {run.years[-1]}" if changes and year is None else ""
    return f"{assumptions_label(run)}; {sea_state(run, year)}{when}"


def assumptions_label(run: RunData) -> str:
    """The set and its money, with what the scenario changed in it."""
    changed = flattened(run.provenance["scenario"]["overrides"])
    changes = [f"{k} = {shown(v)}" for k, v in changed.items() if k not in _MONEY_KEYS]
    if len(changes) > _MOST_CHANGES:
        changes = [f"{len(changes)} values changed"]
    return run.assumptions.label + (f", with {series(changes)}" if changes else "")


def stands_alone(run: RunData) -> bool:
    """Each cluster is priced with no neighbours, so their outputs can't be added up."""
    return wake_model(run) != "flat" and not headline_of(run).planned


def scope(run: RunData) -> str:
    headline = headline_of(run)
    gw = amount(headline.capacity_gw, "GW")
    if stands_alone(run):
        return f"the mean cluster of {gw} of open sea, built alone,"
    return f"a build-out of {gw}" if headline.planned else f"all {gw} of open sea"


def sentence(run: RunData) -> str:
    """The one sentence that a run comes down to."""
    headline = headline_of(run)

    def priced(mean: MeanCost) -> str:
        likely = (
            "" if mean.p10 is None else f" (likely {cost_range(*mean.range, mean.unit, False)})"
        )
        return f"{mean.product} at {cost(mean.mean_cost, mean.unit)}{likely}"

    prices = [priced(mean) for mean in reversed(headline.leaders)]
    if not prices and headline.planned:
        return f"The chosen configurations reach no cluster of {scope(run)}."
    if not prices:
        return "Nothing can be built in this area."
    return f"At {headline.year} costs, {scope(run)} would deliver {', or '.join(prices)}."


def quotes(run: RunData, headline: Headline) -> list[Quote]:
    """Electricity first, as hydrogen is made from it."""
    return [
        Quote(
            leader.product,
            cost(leader.mean_cost, leader.unit),
            _facts(run, headline, leader),
            _chain(run, headline, leader),
        )
        for leader in reversed(headline.leaders)
    ]


def added_findings(run: RunData) -> list[str]:
    """What the run's options found, with units and configurations named as everywhere else."""
    titles = configuration_titles(run)

    def reword(finding: str) -> str:
        opening = re.match(r"\w+(?=[,:])", finding)
        if opening and opening[0] in titles:
            finding = titles[opening[0]] + finding[opening.end() :]
        return re.sub(r"\b[A-Z]{3}/", lambda unit: unit_label(unit[0]), finding)

    # Older results hold a sentence on imports, which `_imports` replaces.
    found = [reword(line) for line in run.summary["findings"] if not line.startswith(_IMPORTS)]
    return [*found, *_imports(run)]


def _imports(run: RunData) -> Iterator[str]:
    """How much of the headline's hydrogen is cheaper than imports."""
    if (band := import_band(run)) is None:
        return
    imports, headline = run.summary["imports"], headline_of(run)
    rows = {(row["configuration"], row["year"]): row for row in imports.get("results", [])}
    if not (row := rows.get((opening_configuration(run), headline.year))) or not row["energy_twh"]:
        return
    low, high = (
        {0: "none", row["energy_twh"]: "all"}.get(twh, amount(twh, "TWh"))
        for twh in (row["twh_below_low"], row["twh_below_high"])
    )
    verdict = f"{low} costs less than the low end, and {high} less than the high end"
    if low == "all" or high == "none":
        verdict = f"all is {'cheaper' if low == 'all' else 'dearer'} than imports"
    if wake_model(run) != "flat":
        verdict += (
            ". The potential differs from the headline's output, as it is built in that chain's "
            "own order and is net of the wind that it takes from other farms"
        )
    yield (
        f"{_IMPORTS} {cost_range(*band, run.assumptions.currency.unit('hydrogen'))}. Of the "
        f"potential of {amount(row['energy_twh'], 'TWh')} of hydrogen a year in {headline.year}, "
        f"{verdict}." + (f" Source of the range: {imports['source']}." if imports["source"] else "")
    )


def abroad(run: RunData) -> tuple[str, str] | None:
    """A lead and its detail on what lands in another country than its own, if anything does."""
    table = landings(run)
    gw = table["lands_abroad_gw"]
    if gw.sum() == 0:
        return None
    most = (
        f"{country_name(code)} {amount(gw[code], 'GW')} ({share(gw[code] / built_gw)} of its own)"
        for code, built_gw in table["built_gw"][gw[gw > 0].nlargest(3).index].items()
    )
    origins = f" The most, by whose waters it stands in: {', '.join(most)}." * (len(table) > 1)
    return (
        f"{amount(gw.sum(), 'GW')} lands in another country.",
        f"That is {share(gw.sum() / table['built_gw'].sum())} of the capacity.{origins} "
        "`--land-at-home` keeps it in its own country.",
    )


def partial_reach(run: RunData) -> str:
    """Why a configuration's mean may undercut that of a better one, if any is built in part."""
    headline, titles = headline_of(run), configuration_titles(run)
    return " ".join(
        f"{titles[mean.configuration]} can be built on only {amount(mean.capacity_gw, 'GW')}, so "
        "its mean is of other sites than the rest."
        for mean in headline.costs
        if mean.year == headline.year and mean.capacity_gw < 0.999 * headline.capacity_gw
    )


def has_both_foundations(mean: MeanCost) -> bool:
    """Enough of each for the two costs to be worth comparing."""
    return min(mean.fixed_gw, mean.floating_gw) >= _NOTABLE_SHARE * mean.capacity_gw


def range_note(headline: Headline) -> str:
    drawn = any(leader.p10 is not None for leader in headline.leaders)
    return (
        "Mean cost at the coast, for an investment decided in that year. The range across sites "
        "holds eight tenths of the energy"
    ) + (
        "; the likely range holds the mean in eight of ten draws of the uncertain assumptions."
        if drawn
        else ", and leaves out how uncertain the prices are."
    )


def _facts(run: RunData, headline: Headline, mean: MeanCost) -> list[tuple[str, str]]:
    facts = [] if mean.p10 is None else [("Likely range", cost_range(*mean.range, mean.unit))]
    facts.append(("Across sites", cost_range(mean.site_low, mean.site_high, mean.unit)))
    for kind, value, gw in (
        ("Fixed", mean.fixed_cost, mean.fixed_gw),
        ("Floating", mean.floating_cost, mean.floating_gw),
    ):
        if value is not None:
            facts.append((f"{kind}, {amount(gw, 'GW')}", cost(value, mean.unit)))
        elif mean.fixed_gw + mean.floating_gw:
            facts.append((kind, "none"))
    if len(run.years) > 1 and (first := headline.of(mean.configuration, run.years[0])):
        same = abs(first.capacity_gw - mean.capacity_gw) < 0.05 * mean.capacity_gw
        size = "" if same else f", {amount(first.capacity_gw, 'GW')}"
        facts.append((f"At {first.year} costs{size}", cost(first.mean_cost, mean.unit)))
    if not stands_alone(run):
        facts.append(("Output", amount(mean.energy_twh, "TWh a year")))
    return facts


def _chain(run: RunData, headline: Headline, leader: MeanCost) -> str:
    titles = configuration_titles(run)
    text = titles[leader.configuration]
    if leader.capacity_gw < 0.999 * headline.capacity_gw:
        text += f", on the {amount(leader.capacity_gw, 'GW')} where it can be built"
    if level := headline.level_with(leader):
        others = (
            f"{named(titles[c.configuration])} ({cost(c.mean_cost, c.unit, False)})" for c in level
        )
        return f"{text}, but no clear winner: its range overlaps with {series(others)}."
    return f"{text}."
