"""How costs answer to the assumptions, at a site or over a whole sea."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from northsea_p2h.assumptions.overrides import assumptions_of, note_overrides
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.output.tables import write_csv
from northsea_p2h.scenario import Scenario, resolve_scenario
from northsea_p2h.study.uniform_sites import site_costs
from northsea_p2h.tasks.sensitivity import methods
from northsea_p2h.tasks.sensitivity.evaluators import SITE_KEYS, CostEvaluator

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """`cost` in the table is that of the site, or the median of the sea's cells."""

    kind: str
    """`sweep`, `tornado`, `cases` or `break_even`."""
    table: pd.DataFrame
    about: dict[str, Any]

    @property
    def caption(self) -> str:
        words = "{subject}, {year}. {assumptions}, {prices} {price_year} {currency}."
        return words.format_map({"currency": "EUR", **self.about})

    def plot(self) -> "Figure":
        from northsea_p2h.tasks.sensitivity.plots import plot

        keys = [name for name in self.table if "." in name]
        what = "Median cost" if self.about["whole_sea"] else "Cost"
        return plot(self.kind, self.table, keys, what, self.caption)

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
) -> Sensitivity:
    """Vary assumptions for the scenario's sea, or for a `site`.

    `site` has `depth_m`, `distance_km` and `capacity_factor`, which vary as `site.depth_m` and so
    on. Ask for one of: a `sweep` of one dotted key or two; `break_even`, a key with the price or
    configuration to match; the set's named `cases`; or, by default, a `tornado` of keys that each
    move by `change`. The year is by default the first.
    """
    if sum(map(bool, (sweep, tornado, break_even, cases))) > 1:
        raise InputError("Ask for one of a sweep, a tornado, a break-even value or the cases.")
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
    return Sensitivity(kind, table, about)
