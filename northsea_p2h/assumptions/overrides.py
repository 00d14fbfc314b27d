"""Warnings of changed keys that won't do what they seem to."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from northsea_p2h.assumptions import Assumptions, load_assumptions
from northsea_p2h.assumptions.set_file import MONEY
from northsea_p2h.common.errors import listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.trees import Tree
from northsea_p2h.economics.maintenance.fleets import REFUELLING
from northsea_p2h.economics.maintenance.vessels import Vessels
from northsea_p2h.economics.parts.base import Part
from northsea_p2h.economics.parts.keys import WAKES
from northsea_p2h.economics.parts.turbines import LogTurbine, Monopile
from northsea_p2h.scenario import Scenario
from northsea_p2h.wind.library import load_turbine
from northsea_p2h.wind.turbine import Turbine

_FOR_CASH_FLOWS = ("construction_shares", "residual_value", "upkeep_on_spent_price")
_OUTSIDE_CHAINS = ("salt_cavern", "battery")
"""Parts that `simulate` and `[sizing]` add by themselves."""
TURBINE = "wind.turbine"
_USUAL_DEPTH_M = 30.0
_LIKE_WAKES = 0.04
"""A loss as large as this may stand for wakes."""
_PLACING = ("model", "replaces", "in_every_chain", "component", "source")


def note_overrides(
    assumptions: Assumptions,
    keys: Iterable[str],
    configurations: Sequence[str],
    notes: Notes,
    *,
    hourly: bool = False,
    money: bool = True,
    other_chains: bool = False,
) -> None:
    """`hourly` is for a simulation, which lasts for the horizon under any finance.

    With `other_chains`, something prices more than `configurations`, as reuse does its rivals.
    """
    vessels = assumptions.model().enabled(Vessels)
    other_chains |= vessels is not None and vessels.fleet in REFUELLING
    priced = list(assumptions.model().configurations) if other_chains else configurations
    keys = list(keys)
    for key in keys:
        steps = key.split(".")
        if steps[0] == "finance" and len(steps) > 1:
            found = _of_finance(assumptions, steps[1], hourly)
        elif steps[0] == "parts" and len(steps) > 2 and steps[1] in assumptions.tree["parts"]:
            found = _of_part(assumptions, steps[1], steps[2], configurations, priced, keys)
            if money and MONEY.search("_".join(steps[2:])):
                found = chain(found, _of_money(assumptions, steps[1]))
        elif key == TURBINE:
            found = turbine_price_changes(assumptions)
        else:
            continue
        for text in found:
            notes.warn(f"{key} {text}")
    _note_unmarked_wakes(assumptions, notes)


def _note_unmarked_wakes(assumptions: Assumptions, notes: Notes) -> None:
    """A user's set may hold its flat wake loss under any name."""
    model = assumptions.model()
    parts = [part for part in model.parts.values() if part.enabled]
    if not model.regional_wakes or any(
        part.name == WAKES or part.includes_wake_loss is not None for part in parts
    ):
        return
    if large := [
        f"parts.{part.name}"
        for part in parts
        if type(part) is Part and max((0, *part.loss, *part.energy_loss)) >= _LIKE_WAKES
    ]:
        notes.warn(
            f"{assumptions.name} marks no loss as wakes, so regional wakes come on top of "
            f"{listing(large)}. Give the wakes in it as includes_wake_loss, or 0 for none."
        )


def _of_finance(assumptions: Assumptions, key: str, hourly: bool) -> Iterator[str]:
    finance = assumptions.model().finance
    idle = [*_FOR_CASH_FLOWS, *([] if hourly else ["horizon_years"])]
    if finance.interest_during_construction:
        idle.remove("construction_shares")
    if finance.method == "cash_flow" and key == "interest_during_construction":
        yield "has no effect on cash flows, which always hold that interest."
    if finance.wacc is not None and finance.wacc_basis == "real":
        idle.append("inflation")
    if finance.method == "annuity" and key in idle:
        yield "has no effect on annuities. Set finance.method=cash_flow too."
    if key == "capital" and finance.wacc is not None:
        yield "has no effect beside finance.wacc. Give only one of them."


def _of_part(
    assumptions: Assumptions,
    name: str,
    key: str,
    chosen: Sequence[str],
    priced: Sequence[str],
    changed: Sequence[str],
) -> Iterator[str]:
    model, tables = assumptions.model(), assumptions.tree["parts"]
    if key == "enabled" or name.startswith(_OUTSIDE_CHAINS):
        return
    part, used = model.parts[name], False
    if not part.has_own_rates and key in Part.model_fields and key not in _PLACING:
        yield "has no effect, since this part stands for others. Set it on those."
        return
    for configuration in priced:
        listed = model.listed_chain(configuration)
        names = {each.name for each in (*listed, *listed.priced_parts.values())}
        lines = (_lineage(tables, each) for each in sorted(names & tables.keys()))
        heirs = [line for line in lines if name in line]
        owners = [next(p for p in line if p == name or key in tables[p]) for line in heirs]
        used |= bool(owners)
        reached = name in owners or any(f"parts.{owner}.{key}" in changed for owner in owners)
        if owners and not reached and configuration in chosen:
            yield f"doesn't reach {configuration}, which has its own parts.{owners[0]}.{key}."
    if not used and model.parts[name].enabled:
        yield f"is of no part of {listing(chosen)}. `northsea-p2h assumptions` shows each chain."
    elif not used:
        yield f"has no effect until you set parts.{name}.enabled=true."
    elif (name, key) == (WAKES, "energy_loss") and model.regional_wakes:
        yield "starts with the flat wake loss, which regional wakes replace. Use --wakes flat too."
    elif key == "size_ratio" and (sizing := model.parts.get("sizing")) and sizing.enabled:
        yield "only sets what the saving is measured from, since the cheapest size is searched."


def turbine_price_changes(assumptions: Assumptions) -> Iterator[str]:
    """Some sets price a turbine or its foundation by its size, and not by the kW."""
    model = assumptions.model()
    own, usual = (
        load_turbine(wind.turbine, wind.hub_height_m, wind.turbine_sheet)
        for wind in (model.wind, assumptions.base.model().wind)
    )
    changes = []
    for part in model.parts.values():
        if part.enabled and isinstance(part, LogTurbine | Monopile):
            now, before = (_eur_per_kw(part, turbine) for turbine in (own, usual))
            if abs(now - before) > 0.01 * before:
                changes.append(f"parts.{part.name} from {before:,.0f} to {now:,.0f} EUR/kW")
    if changes:
        yield (
            f"changes prices as well as energy, since {assumptions.name} prices by size. "
            f"{own.rating_mw:g} MW in place of {usual.rating_mw:g} moves {' and '.join(changes)}. "
            "north-sea-2026 prices by the kW."
        )


def _eur_per_kw(part: LogTurbine | Monopile, turbine: Turbine) -> float:
    if isinstance(part, Monopile):
        each_eur = part.each_eur(turbine, np.array(_USUAL_DEPTH_M))
    else:
        each_eur = part.each_eur(turbine)
    return float(each_eur / turbine.rating_mw / 1000 + part.eur_per_kw)


def _of_money(assumptions: Assumptions, name: str) -> Iterator[str]:
    if (year := assumptions.price_year_of(name)) != assumptions.price_year:
        yield (
            f"is read in {year} euros like the rest of that part, and converted to "
            f"{assumptions.price_year}."
        )


def _lineage(tables: Tree, part: str) -> list[str]:
    """The part, and those that it is `like`."""
    return [part, *(_lineage(tables, tables[part]["like"]) if "like" in tables[part] else [])]


def note_reference(assumptions: Assumptions, name_or_file: str | Path, notes: Notes) -> None:
    """Changes to maintenance hold at its reference farm too, and so cancel out of the cost."""
    if (part := assumptions.model().vessels()) is None:
        return
    money = {key: assumptions.tree[key] for key in ("price_year", "price_index")}
    plain = (
        load_assumptions(name_or_file, {"parts.vessels.enabled": True, **money}).model().vessels()
    )
    assert plain is not None
    now, before = part.reference(), plain.reference()
    dearer = (now.eur / part.farm.kw) / (before.eur / plain.farm.kw)
    moved = {
        "eur_per_kw_year": part.coupling == "difference" and abs(dearer - 1) > 0.02,
        "availability": abs(now.availability - before.availability) > 0.002,
    }
    if keys := [key for key in moved if moved[key] and getattr(part.farm, key) is None]:
        notes.warn(
            f"Your changes move the reference farm's {' and '.join(keys)} too, which cancels most "
            f"of their effect. To see it, fix {'them' if keys[1:] else 'that'} under "
            "parts.vessels.farm (docs/maintenance.md)."
        )


def assumptions_of(scenario: Scenario) -> Assumptions:
    """The scenario's set with its overrides, checked against its years and configurations."""
    assumptions = load_assumptions(scenario.assumptions, scenario.all_overrides, "overrides")
    model = assumptions.model(assumptions.chosen_years(scenario.years)[0])
    for name in assumptions.chosen_configurations(scenario.configurations):
        model.require_converted(model.listed_chain(name).priced_parts.values())
    return assumptions


def note_scenario(scenario: Scenario, assumptions: Assumptions, notes: Notes) -> None:
    """Warn of overrides that nothing in a run would feel."""
    # A hub has cash flows under any finance.
    keys = [key for key in scenario.overrides if not (scenario.hub and key.startswith("finance."))]
    keys = [key for key in keys if key != TURBINE]  # a run has it among its findings
    others = bool(scenario.hub or scenario.reuse or scenario.limits.electricity_reserve_gw)
    names = assumptions.chosen_configurations(scenario.configurations)
    note_overrides(assumptions, keys, names, notes, other_chains=others)
