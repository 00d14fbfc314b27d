"""The cash flows of a hub."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from northsea_p2h.assumptions.overrides import assumptions_of, note_overrides
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.html import summary_html
from northsea_p2h.common.notes import Notes
from northsea_p2h.options.hub.cash_flows import HubStudy
from northsea_p2h.scenario import Scenario, resolve_scenario
from northsea_p2h.tasks.workbooks import write_sheets


@dataclass(frozen=True, eq=False)
class HubResults:
    """What `hub` returns. The manual's page on cash flows describes the columns.

    Attributes
    ----------
    about : dict
        The scenario, the assumptions and the finance.
    chains : pandas.DataFrame
        A row for each chain, with its expected costs and their ranges.
    breakdown, cash_flows, island_sensitivity : pandas.DataFrame
        The present cost of each item, the flows of each year, and costs at other island prices.
    """

    about: dict[str, Any]
    chains: pd.DataFrame
    breakdown: pd.DataFrame = field(repr=False)
    cash_flows: pd.DataFrame = field(repr=False)
    island_sensitivity: pd.DataFrame = field(repr=False)

    def save(self, path: str | Path) -> None:
        """Write an .xlsx workbook with a sheet for each table."""
        sheets = {name: table for name, table in vars(self).items() if name != "about"}
        write_sheets(sheets, self.about, Path(path))

    def _repr_html_(self) -> str:
        words = "{assumptions}, {prices} {price_year} {currency}."
        facts = words.format_map({"currency": "EUR", **self.about})
        hint = "See also .breakdown, .cash_flows and .island_sensitivity"
        return summary_html(f"Hub: {self.about['name']}", facts, {"": self.chains}, hint=hint)


def hub(
    scenario: Scenario | str | Path,
    *,
    assumptions: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> HubResults:
    """Price a scenario's `[hub]` by cash flows, over every combination of its start years.

    Parameters
    ----------
    scenario : Scenario or path
        One with a `[hub]` table.
    assumptions : str or path, optional
        A built-in set or a set's file, in place of the scenario's.
    overrides : mapping, optional
        Other values for assumptions, by dotted keys such as "finance.wacc".

    Returns
    -------
    HubResults

    Examples
    --------
    >>> place = {"depth_m": 25, "distance_km": 150, "capacity_factor": 0.55}
    >>> settings = {**place, "farms": [{"capacity_mw": 2000}]}
    >>> p2h.hub(p2h.Scenario(assumptions="bakker-2024", hub=settings)).about["combinations"]
    1
    """
    overrides = {**(overrides or {}), "finance.method": "cash_flow"}
    chosen = resolve_scenario(scenario, assumptions=assumptions, overrides=overrides)
    if chosen.hub is None:
        raise InputError(
            f"The scenario '{chosen.name}' has no [hub] table. `northsea-p2h init --example hub` "
            "writes one to start from."
        )
    costs = assumptions_of(chosen)
    study = HubStudy(costs, chosen.hub, costs.chosen_years(chosen.years), chosen.configurations)
    notes = Notes()
    note_overrides(costs, chosen.overrides, list(study.model.configurations), notes)
    for key in (key for key in chosen.overrides if key.endswith(".hub_mw")):
        notes.warn(f"{key} has no effect here, as the island is sized for the hub's farms.")
    about = {
        "name": chosen.name,
        "assumptions": costs.name,
        "price_year": costs.price_year,
        "prices": study.model.finance.prices,
        **costs.currency.stamps,
        "first_year": study.year,
        "nominal_wacc": study.model.finance.nominal_wacc,
        "combinations": len(study.timetable.years),
    }
    return HubResults(about, **study.tables())
