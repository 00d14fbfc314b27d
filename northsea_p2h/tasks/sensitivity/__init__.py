"""How costs answer to the assumptions, at a site or over a whole sea."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from northsea_p2h.assumptions.overrides import assumptions_of, note_overrides
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.html import summary_html
from northsea_p2h.output.tables import write_csv
from northsea_p2h.scenario import Scenario, resolve_scenario
from northsea_p2h.study.uniform_sites import site_costs
from northsea_p2h.tasks.sensitivity import methods
from northsea_p2h.tasks.sensitivity.evaluators import SITE_KEYS, CostEvaluator

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity:
    """What `sensitivity` found.

    Attributes
    ----------
    kind : {"sweep", "tornado", "cases", "break_even"}
    table : pandas.DataFrame
        Its `cost` is that of the site, or the median of the sea's cells. With a build-out, sweeps
        and cases add `built_gw` and `built_mean_cost`, which is the headline of a run.
    about : dict
        The subject, year, assumption set and price year.
    """

    kind: str
    table: pd.DataFrame
    about: dict[str, Any]
    _titles: Mapping[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Sensitivity: {self.kind}> {self.caption}\n{self.table}"

    def _repr_html_(self) -> str:
        tables = {self.kind.replace("_", "-").capitalize(): self.table}
        return summary_html("Sensitivity", self.caption, tables, hint="Chart: .plot()")

    @property
    def caption(self) -> str:
        """The subject, the year and the assumptions, in a line."""
        words = "{subject}, {year}. {assumptions}, {prices} {price_year} {currency}."
        return words.format_map({"currency": "EUR", **self.about})

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """Draw the table as a chart, on `ax` if it is given."""
        from northsea_p2h.tasks.sensitivity.plots import plot

        what = "Median cost" if self.about["whole_sea"] else "Cost"
        return plot(self.kind, self.table, self._titles, what, self.caption, ax)

    def save(self, folder: str | Path) -> None:
        """Write <kind>.csv and <kind>.png."""
        stamps = {key: self.about[key] for key in ("year", "assumptions", "price_year", "prices")}
        write_csv(self.table.assign(**stamps), Path(folder) / f"{self.kind}.csv")
        self.plot().savefig(Path(folder) / f"{self.kind}.png", dpi=150)


def sensitivity(
    scenario: Scenario | str | Path | None = None,
    *,
    site: Mapping[str, float] | None = None,
    configurations: Sequence[str] | str | None = None,
    year: int | None = None,
    assumptions: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    sweep: Mapping[str, Sequence[Any]] | None = None,
    tornado: Sequence[str] | None = None,
    change: float = 0.1,
    break_even: tuple[str, float | str] | None = None,
    cases: bool = False,
    max_points: int | None = None,
) -> Sensitivity:
    """Vary assumptions, for one site or for a scenario's whole sea.

    Ask for one of `sweep`, `break_even`, `cases` and `tornado`, which is the default.

    Parameters
    ----------
    scenario : Scenario or path, optional
        By default the North Sea on the built-in data.
    site : mapping, optional
        `depth_m`, `distance_km` and the gross `capacity_factor` of one site, in place of the sea.
        They vary as "site.depth_m" and so on.
    configurations : str or sequence of str, optional
        By default those of the scenario.
    year : int, optional
        By default the first.
    assumptions : str or path, optional
        A built-in set or a set's file.
    overrides : mapping, optional
        Other values for assumptions, by dotted keys.
    sweep : mapping, optional
        One dotted key or two, each with its values.
    tornado : sequence of str, optional
        The keys that each move down and up. By default the WACC, the wind and each part's price.
    change : float
        How far the tornado moves each key, as a fraction.
    break_even : tuple, optional
        The key to solve for, and the cost or the configuration to match.
    cases : bool
        Whether to price the set's named cases.
    max_points : int, optional
        The size of the largest sweep that is not refused. By default 10,000.

    Returns
    -------
    Sensitivity

    Examples
    --------
    >>> place = {"depth_m": 30, "distance_km": 100, "capacity_factor": 0.55}
    >>> sweep = {"finance.wacc": [0.05, 0.07]}
    >>> found = p2h.sensitivity(site=place, configurations="hvdc", sweep=sweep)
    >>> found.table["cost"].is_monotonic_increasing
    True
    """
    if sum(map(bool, (sweep, tornado, break_even, cases))) > 1:
        raise InputError("Ask for one of a sweep, a tornado, a break-even value or the cases.")
    methods.check_size({key: len(values) for key, values in (sweep or {}).items()}, max_points)
    place = None if site is None else {f"site.{key}": value for key, value in site.items()}
    if place is not None and set(place) != set(SITE_KEYS):
        raise InputError("A site needs its depth, distance and capacity factor. Give all three.")
    chosen = resolve_scenario(
        scenario,
        years=year,
        configurations=configurations,
        assumptions=assumptions,
        overrides=overrides,
    )
    evaluator = CostEvaluator(chosen, assumptions_of(chosen).chosen_years(chosen.years)[0], place)
    costs, model = evaluator.assumptions, evaluator.assumptions.model(evaluator.year)
    names = costs.chosen_configurations(chosen.configurations)
    tornado = [tornado] if isinstance(tornado, str) else tornado or ()
    varied = [*(sweep or ()), *tornado, *(break_even[:1] if break_even else ())]
    for key in (key for key in varied if "." not in key or key == "finance.prices"):
        if key.split(".")[0] not in costs.tree:
            near = [k for k in (*costs.values(), *SITE_KEYS) if k.endswith(f".{key}")]
            hint = f"Did you mean {listing(near, 5)}?" if near else "Give its whole dotted name."
            raise InputError(f"{costs.name} has no key '{key}'. {hint}")
        raise InputError(f"{key} can't be varied within one table. Make a run for each value.")
    rival = [break_even[1]] if break_even and break_even[1] in model.configurations else []
    priced = [*names, *map(str, rival)]
    if not (cases or any(key.endswith((".enabled", ".method")) for key in varied)):
        note_overrides(costs, [*chosen.overrides, *varied], priced, evaluator.notes)
    where = chosen.name
    if place:
        depth_m, distance_km, factor = (place[key] for key in SITE_KEYS)
        where = f"A site at {depth_m:g} m, {distance_km:g} km and a capacity factor of {factor:g}"
        for name in () if sweep else names:
            site_costs(model, name, depth_m, distance_km, factor)
    if sweep:
        kind, table = "sweep", methods.sweep(evaluator, names, sweep)
    elif break_even:
        kind, table = "break_even", methods.break_even(evaluator, names, *break_even)
    elif cases:
        kind, table = "cases", methods.cases(evaluator, names)
    else:
        kind, table = "tornado", methods.tornado(evaluator, names, tornado, change)
    about = {
        "subject": where,
        "whole_sea": place is None,
        "year": evaluator.year,
        "assumptions": costs.name,
        "price_year": costs.price_year,
        "prices": model.finance.prices,
        **costs.currency.stamps,
    }
    titles = {name: model.configurations[name].title or name for name in names}
    return Sensitivity(kind, table, about, titles)
