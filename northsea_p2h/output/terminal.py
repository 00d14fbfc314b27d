"""A run at a glance, for the terminal and for notebooks."""

import pandas as pd

from northsea_p2h.common.text_table import Number, text_table
from northsea_p2h.output import quotes
from northsea_p2h.output.headline import Headline, headline_of
from northsea_p2h.output.legends import titles_and_units
from northsea_p2h.output.wording import amount, cost
from northsea_p2h.study.run_data import RunData


def facts(run: RunData) -> str:
    summary, clusters = run.summary, run.summary["clusters"]
    return (
        f"{amount(summary['eligible_capacity_gw'])} of {amount(summary['capacity_gw'], 'GW')} is "
        f"open, in {clusters:,} cluster{'s' * (clusters != 1)}. Assumptions: {quotes.basis(run)}."
    )


def cost_table(run: RunData, headline: Headline) -> pd.DataFrame:
    """Mean costs as text, by configuration and year, and what the last year's are of."""
    rows = []
    for name, (title, unit) in titles_and_units(run).items():
        row = {"configuration": f"{title} ({name})", "unit": unit}
        for year in run.years:
            mean = headline.of(name, year)
            row[str(year)] = Number(cost(mean.mean_cost, mean.unit, False) if mean else "not built")
        last = headline.of(name)
        rows.append(row | {"GW": Number(amount(last.capacity_gw if last else 0))})
    return pd.DataFrame(rows, dtype=object)


def summary(run: RunData) -> str:
    """What `run` prints: the report's first screen, and its table of costs."""
    headline = headline_of(run)
    top = [quotes.sentence(run)]
    for quote in quotes.quotes(run, headline):
        top += ["", f"{quote.product.capitalize()}: {quote.cost}. {quote.chain}"]
        top += [f"  {name:<24} {text}" for name, text in quote.facts]
    blocks = [
        f"{quotes.title(run)}: {facts(run)}",
        "\n".join(top),
        quotes.range_note(headline) if headline.leading else "",
        f"Mean cost:\n{aligned(cost_table(run, headline))}\n{quotes.partial_reach(run)}".strip(),
        "\n".join(notes(run, headline)),
    ]
    return "\n\n".join(filter(None, blocks)).replace("\xa0", " ")


def aligned(table: pd.DataFrame) -> str:
    return text_table(list(table.columns), table.to_numpy().tolist())


def notes(run: RunData, headline: Headline) -> list[str]:
    notice = quotes.NOTICE if headline.dated else ""
    abroad = " ".join(quotes.abroad(run) or ())
    return list(filter(None, [*quotes.added_findings(run), abroad, notice]))
