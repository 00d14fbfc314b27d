"""Results at a glance, as text and for Jupyter."""

from northsea_p2h.common.html import summary_html
from northsea_p2h.output import quotes, terminal
from northsea_p2h.output.headline import headline_of, with_headline
from northsea_p2h.study.run_data import RunData

_HINT = "See .dataset, .clusters, .costs, .supply_curves and .summary; figures are under .plot"


def as_text(run: RunData) -> str:
    run = with_headline(run)
    headline = headline_of(run)
    table = terminal.aligned(terminal.cost_table(run, headline))
    start = f"<Results: {quotes.title(run)}>", terminal.facts(run), quotes.sentence(run)
    return "\n".join([*start, "Mean cost:", table, *_warnings(run)]).replace("\xa0", " ")


def as_html(run: RunData) -> str:
    run = with_headline(run)
    headline = headline_of(run)
    facts = f"{terminal.facts(run)} {quotes.sentence(run)}"
    tables = {"Mean cost:": terminal.cost_table(run, headline)}
    notes = [*terminal.notes(run, headline), *_warnings(run)]
    return summary_html(quotes.title(run), facts, tables, notes, _HINT)


def _warnings(run: RunData) -> list[str]:
    return [f"Warning: {line}" for line in run.summary["warnings"]]
