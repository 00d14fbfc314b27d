"""The maps and tables that `[uncertainty]` asks for."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from northsea_p2h.assumptions.overrides import note_overrides
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.options.uncertainty.distributions import draw
from northsea_p2h.options.uncertainty.percentiles import PERCENTILES, Percentiles, percentiles_of
from northsea_p2h.scenario.uncertainty import Uncertainty
from northsea_p2h.study.dataset import electricity_name
from northsea_p2h.study.option_results import OptionResults, map_variable
from northsea_p2h.study.study import Study


def extras(study: Study, notes: Notes, scheduler: str | None) -> OptionResults | None:
    settings = study.scenario.uncertainty
    if settings is None:
        return None
    years = sorted(set(settings.years or study.years[-1:]))
    for year in set(years) - set(study.years):
        raise InputError(
            f"uncertainty.years has {year}, and the run has {listing(study.years)}. Add it to the "
            "run's years, or take it out."
        )
    drawn = draw(study.assumptions, settings.inputs, years[0], 1, 0).overrides[0]
    # A set's own ranges cover all its chains, and those that aren't run need no warning.
    names = study.configurations if settings.inputs else study.assumptions.model().configurations
    note_overrides(study.assumptions, drawn, list(names), notes, money=bool(settings.inputs))
    found = {year: percentiles_of(study, settings, year, scheduler) for year in years}
    tables = {
        f"uncertainty_{name}": pd.concat(
            [getattr(s, part) for s in found.values()], ignore_index=True
        )
        for name, part in (("supply_curves", "curves"), ("drivers", "drivers"), ("draws", "draws"))
    }
    results = [row for year, one in found.items() for row in _summary(study, year, one)]
    return OptionResults(
        maps=dict(_maps(study, settings, found)),
        tables=tables,
        summary={"draws": settings.draws, "seed": settings.seed, "results": results},
        findings=[
            "{configuration}, {year}: the sea's mean cost is {p10:.3g} to {p90:.3g} {unit} (P10 to "
            "P90), and {main_driver} drives the spread most.".format(**row)
            for row in results
            if row["main_driver"] and row["year"] == years[-1]
        ],
    )


def _summary(study: Study, year: int, found: Percentiles) -> Iterator[dict[str, Any]]:
    for name in study.configurations:
        means = found.draws[f"cost_{name}"]
        drivers = found.drivers[found.drivers["configuration"] == name]["input"]
        yield {
            "configuration": name,
            "year": year,
            "unit": study.results[name, year].summary["unit"],
            **{f"p{percent}": float(means.quantile(percent / 100)) for percent in PERCENTILES},
            "main_driver": next(iter(drivers), None),
        }


def _maps(
    study: Study, settings: Uncertainty, found: Mapping[int, Percentiles]
) -> Iterator[tuple[str, xr.DataArray]]:
    years, hydrogen = list(found), study.hydrogen_configurations

    def words(statistic: str, product: str, unit: str, target: float | None) -> tuple[str, str]:
        if statistic == "p_cheapest":
            return "Probability of being the cheapest hydrogen", "1"
        if statistic == "p_target":
            return f"Probability of {product} at {target:g} {unit} or less", "1"
        return f"{statistic.upper()} cost of {product}", unit

    for statistic, cells in found[years[0]].cells.items():
        stacks = {
            name: np.array([study.cell_map(found[year].cells[statistic][name]) for year in years])
            for name in cells
        }
        if hydrogen and hydrogen[0] in stacks:
            values = np.array([stacks.pop(name) for name in hydrogen])
            described = words(statistic, "hydrogen", "EUR/kg", settings.target_eur_per_kg)
            yield (
                f"lcoh_{statistic}",
                map_variable(values, *described, configurations=hydrogen, years=years),
            )
        for name, values in stacks.items():
            described = words(statistic, "electricity", "EUR/MWh", settings.target_eur_per_mwh)
            variable = map_variable(values, *described, years=years)
            quantity = f"lcoe_{statistic}"
            yield (
                electricity_name(quantity, name),
                variable.assign_attrs(quantity=quantity, chain=name),
            )
