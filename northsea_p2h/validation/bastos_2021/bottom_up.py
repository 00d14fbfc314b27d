"""The thesis's model from its inputs up, with its double counting of hydrogen.

Its LCOE bears the station, the fuel bought from the station, and the energy that made the fuel.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from northsea_p2h.assumptions.maintenance.vessels import default_climate
from northsea_p2h.common.units import HOURS_PER_YEAR
from northsea_p2h.economics.maintenance.climate import SERVICE_KM
from northsea_p2h.economics.maintenance.fleets import operate
from northsea_p2h.economics.maintenance.logistics import schedule
from northsea_p2h.economics.maintenance.station import station_eur
from northsea_p2h.scenario.maintenance import FLEETS, Fleet
from northsea_p2h.validation.bastos_2021.inputs import (
    FUTURE,
    PRESENT,
    PUBLISHED,
    present_worth,
    thesis_part,
)
from northsea_p2h.validation.rows import Row, within
from northsea_p2h.wind.turbine import ideal_turbine
from northsea_p2h.wind.weibull import capacity_factor

_TO_HUB = 15**0.11
"""From 10 to 150 m. The thesis's wind, taken at the hub as it says, can't give its energy."""
_NOTE = "Bottom-up, with stand-in failure rates and power curve: the thesis's were not available."
_FIGURES = {
    "opex_meur": ("present value of OPEX", "MEUR"),
    "gwh": ("energy", "GWh/year"),
    "co2_t": ("CO2", "t/year"),
    "lcoe": ("LCOE", "EUR/MWh"),
}


@dataclass(frozen=True)
class Case:
    fleet: Fleet
    given: Mapping[str, Any]
    """Its `rate` and `capex_meur`, and for hydrogen its `station` and `eur_per_kg`."""
    year: int = PRESENT
    changes: Mapping[str, Any] = field(default_factory=dict)
    wind_factor: float = 1

    def totals(self) -> dict[str, float]:
        part, given = thesis_part(self.year, self.changes), self.given
        farm, climate = part.farm, default_climate(part.weather)
        plan = schedule(part, climate, {SERVICE_KM: farm.port_km})
        year = operate(part, plan, self.fleet, given.get("eur_per_kg", 0))
        turbine = ideal_turbine("stand-in", farm.turbine_mw, 150, 220, 0.45)
        hub_m_s = climate.wind.mean * _TO_HUB * self.wind_factor
        gross_mwh = capacity_factor(turbine, hub_m_s, climate.wind.k).mean() * HOURS_PER_YEAR
        mwh = gross_mwh * farm.kw / 1000 * (1 - farm.loss) * year.availability
        mwh -= year.hydrogen_kg * part.station.mwh_per_kg / part.station.efficiency
        eur, worth = year.eur, present_worth(given["rate"])
        if station := PUBLISHED["stations"].get(given.get("station")):
            eur += station_eur(part.station, station["site"], station["mw"])[1]
        return {
            "opex_meur": worth * eur / 1e6,
            "gwh": mwh / 1000,
            "co2_t": year.co2_t,
            "lcoe": (given["capex_meur"] * 1e6 / worth + eur) / mwh,
        }


def rows() -> Iterator[Row]:
    for fleet in FLEETS:
        given = PUBLISHED["fleets"][fleet]
        totals = Case(fleet, given).totals()
        for key, (words, unit) in _FIGURES.items():
            if key in given:
                case = f"{given['name']}: {words}, bottom-up"
                yield within(0.01, case, given[key], totals[key], unit, _NOTE)
    future, station = PUBLISHED["future"], PUBLISHED["stations"]["future"]
    capex_meur = PUBLISHED["fleets"]["fossil"]["capex_meur"]
    capex_meur += station["capex_meur"] / (1 + future["rate"])
    given = {**future, "capex_meur": capex_meur, "station": "future"}
    lcoe = Case("hydrogen_offshore", given, FUTURE).totals()["lcoe"]
    published = future["hydrogen_offshore_lcoe"]
    yield within(0.01, "H2-off in 2050: LCOE, bottom-up", published, lcoe, "EUR/MWh", _NOTE)
    yield from _sensitivities()


def _sensitivities() -> Iterator[Row]:
    part, given = thesis_part(), PUBLISHED["fleets"]["hydrogen_offshore"]
    base = Case("hydrogen_offshore", given)
    efficient = replace(
        base,
        given={**given, "eur_per_kg": given["eur_per_kg"] / 1.1},
        changes={"station.efficiency": part.station.efficiency * 1.1},
    )
    moved = [
        replace(base, changes={"farm.port_km": part.farm.port_km * way}, wind_factor=wind)
        for way, wind in ((0.67, 0.97), (1.33, 1.03))
    ]
    limits = {f"types.{name}.max_wave_m": v.max_wave_m + 1.5 for name, v in part.types.items()}
    cheaper = {"hydrogen.fuel_cell_cost_factor": 0.7}
    variants = {
        "efficiency": ("an electrolyser 10 % more efficient", [efficient]),
        "distance": ("the better of 45 % nearer or farther", moved),
        "wave_limits": ("wave limits 1.5 m higher", [replace(base, changes=limits)]),
        "fuel_cell": ("fuel cells 30 % cheaper", [replace(base, changes=cheaper)]),
    }
    lcoe = base.totals()["lcoe"]
    for key, (words, cases) in variants.items():
        cut = 100 * (1 - min(case.totals()["lcoe"] for case in cases) / lcoe)
        published = PUBLISHED["cuts_percent"][key]
        note = f"The sign only, with stand-in failure rates: {cut:.1f} % against {published} %."
        case = f"H2-off: LCOE falls with {words}"
        yield Row(case, 1, float(np.sign(round(cut, 6))), "sign", 0, note)
