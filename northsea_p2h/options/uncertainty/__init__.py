"""The maps and tables that `[uncertainty]` asks for."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
import xarray as xr

from northsea_p2h.assumptions.overrides import note_overrides
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.economics.bill import COST_DECIMALS, Currency, Product, product_of
from northsea_p2h.economics.parts.keys import WAKES
from northsea_p2h.options.base import Option
from northsea_p2h.options.uncertainty.built_sea import STRENGTH
from northsea_p2h.options.uncertainty.distributions import draw
from northsea_p2h.options.uncertainty.percentiles import PERCENTILES, Percentiles, percentiles_of
from northsea_p2h.scenario.uncertainty import Uncertainty
from northsea_p2h.study.case_maps import MapLabel, case_maps
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


class UncertaintyOption(Option):
    name = "uncertainty"

    def applies(self) -> bool:
        return self.scenario.uncertainty is not None

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        settings = study.scenario.uncertainty
        assert settings is not None
        years = sorted(set(settings.years or study.years[-1:]))
        for year in set(years) - set(study.years):
            raise InputError(
                f"uncertainty.years has {year}, and the run has {listing(study.years)}. Add it "
                "to the run's years, or take it out."
            )
        drawn = draw(study.assumptions, settings.inputs, years[0], 1, 0).overrides[0]
        # A set's own ranges cover all its chains, and those that aren't run need no warning.
        names = (
            study.configurations if settings.inputs else study.assumptions.model().configurations
        )
        regional = study.assumptions.model().regional_wakes
        if not settings.inputs:  # likewise, they cover both wake models
            drawn = {key: v for key, v in drawn.items() if not key.startswith(f"parts.{WAKES}.")}
        elif STRENGTH in drawn and not regional:
            notes.warn(f"{STRENGTH} has no effect on a flat wake loss. Add --wakes regional.")
        note_overrides(study.assumptions, drawn, list(names), notes, money=bool(settings.inputs))
        found = {year: percentiles_of(study, settings, year) for year in years}
        tables = {
            f"uncertainty_{name}": pd.concat(
                [getattr(s, part) for s in found.values()], ignore_index=True
            )
            for name, part in (
                ("supply_curves", "curves"),
                ("drivers", "drivers"),
                ("draws", "draws"),
            )
        }
        results = [row for year, one in found.items() for row in _summary(study, year, one)]
        is_built = study.build_out and study.build_out.state(years[-1]).built.any()
        sea = "built sea" if is_built else "sea"
        return OptionResults(
            maps=_maps(study, settings, found),
            tables=tables,
            summary={"draws": settings.draws, "seed": settings.seed, "results": results},
            findings=[
                "{configuration}, {year}: the {sea}'s mean cost is {p10:,.{digits}f} to "
                "{p90:,.{digits}f} {unit} (P10 to P90), and {main_driver} drives the spread "
                "most.".format(**row, sea=sea, digits=COST_DECIMALS[product_of(row["unit"])])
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
) -> dict[str, xr.DataArray]:
    maps: dict[str, xr.DataArray] = {}
    currency = study.assumptions.currency
    for statistic in next(iter(found.values())).cells:
        per_cell = {
            (name, year): values
            for year, one in found.items()
            for name, values in one.cells[statistic].items()
        }
        maps |= case_maps(
            study,
            per_cell,
            _label("lcoh", statistic, "hydrogen", currency, settings.target_eur_per_kg),
            _label("lcoe", statistic, "electricity", currency, settings.target_eur_per_mwh),
        )
    return maps


def _label(
    cost: str, statistic: str, product: Product, currency: Currency, target_eur: float | None
) -> MapLabel:
    name, unit = f"{cost}_{statistic}", currency.unit(product)
    if statistic == "p_cheapest":
        return MapLabel(name, "Probability of being the cheapest hydrogen", "1")
    if statistic == "p_target":
        target = (target_eur or 0) * currency.per_eur
        return MapLabel(name, f"Probability of {product} at {target:g} {unit} or less", "1")
    return MapLabel(name, f"{statistic.upper()} cost of {product}", unit)
