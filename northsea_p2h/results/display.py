"""Results at a glance, as text and for Jupyter."""

import pandas as pd

from northsea_p2h.common.html import summary_html
from northsea_p2h.output.rasters import unit_label
from northsea_p2h.study.run_data import RunData

_HINT = "See .dataset, .clusters, .costs, .supply_curves and .summary; figures are under .plot"


def as_text(run: RunData) -> str:
    title, facts, legend, table = _contents(run)
    warnings = (f"Warning: {line}" for line in run.summary["warnings"])
    return "\n".join([f"<Results: {title}>", facts, legend, table.to_string(), *warnings])


def as_html(run: RunData) -> str:
    title, facts, legend, table = _contents(run)
    notes = [*run.summary["findings"], *(f"Warning: {w}" for w in run.summary["warnings"])]
    return summary_html(title, facts, {legend: table.reset_index(names="")}, notes, _HINT)


def _contents(run: RunData) -> tuple[str, str, str, pd.DataFrame]:
    summary = run.summary
    facts = (
        f"{summary['eligible_capacity_gw']:,.0f} of {summary['capacity_gw']:,.0f} GW in "
        f"{summary['clusters']:,} clusters. Exclusions: "
        f"{', '.join(summary['excluded_share']) or 'none'}."
    )
    rows: dict[str, dict[object, str]] = {}
    for case in summary["results"]:
        row = rows.setdefault(f"{case['configuration']}, {unit_label(case['unit'])}", {})
        cost, digits = case["median_cost"], 2 if case["unit"] == "EUR/kg" else 1
        row[case["year"]] = "not built" if cost is None else f"{cost:.{digits}f}"
        if case["year"] == run.years[-1]:
            row[f"TWh in {case['year']}"] = f"{case['energy_twh']:,.0f}"
    title = f"{summary['name']} ({run.assumptions.label})"
    table = pd.DataFrame.from_dict(rows, orient="index")
    return title, facts, "Median cost of a cell, and the yearly yield:", table
