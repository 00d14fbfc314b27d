"""The maps, tables and findings of maintenance. docs/maintenance.md describes each."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics.maintenance.fleets import REFUELLING, FleetYear, break_even_eur_per_t
from northsea_p2h.economics.maintenance.logistics import Schedule
from northsea_p2h.economics.maintenance.vessels import Vessels
from northsea_p2h.economics.pricing import Costs
from northsea_p2h.options.maintenance.maps import MaintenanceMaps
from northsea_p2h.study.case_maps import MapLabel, case_maps
from northsea_p2h.study.option_results import OptionResults, map_variable


def results(years: Sequence[MaintenanceMaps], station: pd.DataFrame) -> OptionResults:
    changes, curves, effects = {}, [], []
    for one in years:
        for name in one.study.configurations:
            costs, case = one.study.price(name, one.year), {"configuration": name, "year": one.year}
            flat = one.flat(name)
            changes[name, one.year] = change = one.cost_change(flat, costs)
            with_it, without = _supply_curves(one, name, flat, costs)
            both = with_it.join(without.add_prefix("flat_"), how="outer")
            both = both.dropna() if one.study.build_out is None else both
            both = both.sort_values("cumulative_twh", kind="stable").reset_index()
            columns = {"cluster_id": both.pop("cluster_id"), "unit": costs.unit, **both}
            curves.append(pd.DataFrame(case | columns))
            potentials = {
                "flat_energy_twh": float(np.max(without["cumulative_twh"].to_numpy(), initial=0)),
                "energy_twh": float(np.max(with_it["cumulative_twh"].to_numpy(), initial=0)),
            }
            effects.append(case | _effect(flat, costs, change) | potentials)
    fleets = pd.DataFrame(
        {"year": one.year, "fleet": fleet}
        | {key: _mean(v) for key, v in _per_kw(one, one.cell_schedule, year).items()}
        for one in years
        for fleet, year in one.fleets.items()
    )
    tables = {
        "maintenance_effect": pd.DataFrame(effects),
        "maintenance_fleets": fleets,
        "maintenance_station": station,
        "maintenance_clusters": pd.concat(map(_clusters, years), ignore_index=True),
        "maintenance_supply_curves": pd.concat(curves, ignore_index=True),
    }
    summary = _summary(years, effects)
    unit = years[0].study.assumptions.currency.unit
    changed = case_maps(
        years[0].study,
        changes,
        MapLabel(
            "maintenance_lcoh_change", "Change in LCOH from flat maintenance", unit("hydrogen")
        ),
        MapLabel(
            "maintenance_lcoe_change", "Change in LCOE from flat maintenance", unit("electricity")
        ),
        "diverging",
    )
    maps = _farm_maps(years) | changed | _hydrogen_maps(years)
    return OptionResults(maps, tables, summary=summary, findings=_findings(summary))


def _per_kw(one: MaintenanceMaps, plan: Schedule, year: FleetYear) -> dict[str, Values]:
    kw = one.part.farm.kw
    return {
        "service_km": plan.port_km,
        "eur_per_kw_year": year.eur / kw,
        **{f"{item}_eur_per_kw_year": eur / kw for item, eur in year.items_eur.items()},
        "availability": year.availability,
        "waiting_h_per_year": plan.waiting_h,
        "fuel_gj_per_mw_year": year.fuel_gj / kw * 1000,
        "hydrogen_kg_per_mw_year": year.hydrogen_kg / kw * 1000,
        "co2_t_per_mw_year": year.co2_t / kw * 1000,
    }


def _clusters(one: MaintenanceMaps) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "year": one.year,
            "cluster_id": np.arange(one.study.sites.wind_mw.size),
            **_per_kw(one, one.cluster_schedule, one.clusters),
            "charged_eur_per_kw_year": one.part.charge_eur_per_kw(one.clusters),
            "yield_ratio": one.part.yield_ratio(one.clusters),
        }
    )


def _supply_curves(
    one: MaintenanceMaps, name: str, flat: Costs, costs: Costs
) -> list[pd.DataFrame]:
    """Each cluster's place on the supply curve, with the option and without."""
    steps = []
    if build_out := one.study.build_out:
        without = build_out.order_of(one.model.chain(name).without(Vessels))
        for order in (build_out.order(name, one.year), without):
            steps.append((order.cluster, order.marginal_cost, order.net_twh))
    else:
        for priced in (costs, flat):
            cost = priced.cluster_cost
            ids = np.argsort(cost, kind="stable")[: np.isfinite(cost).sum()]
            steps.append((ids, cost[ids], priced.cluster_energy_twh[ids]))
    return [
        pd.DataFrame(
            {"cost": cost, "cumulative_twh": twh.cumsum()}, pd.Index(ids, name="cluster_id")
        )
        for ids, cost, twh in steps
    ]


def _effect(flat: Costs, costs: Costs, change: Floats) -> dict[str, Any]:
    low, median, high = _min_median_max(change)
    return {
        "unit": costs.unit,
        "flat_median_cost": _min_median_max(flat.cell_cost)[1],
        "median_cost": _min_median_max(costs.cell_cost)[1],
        "min_change": low,
        "median_change": median,
        "max_change": high,
    }


def _farm_maps(years: Sequence[MaintenanceMaps]) -> dict[str, xr.DataArray]:
    first = years[0]
    values = _per_kw(first, first.cell_schedule, first.cells)
    described = {
        "availability": ("availability", "Availability of the turbines", "1"),
        "waiting_h": ("waiting_h_per_year", "A turbine's wait for weather", "h/year"),
        "fuel": ("fuel_gj_per_mw_year", "Vessel fuel (a high estimate)", "GJ/MW/year"),
        "co2": ("co2_t_per_mw_year", "Vessel CO2 (a high estimate)", "t/MW/year"),
    }
    costs = [one.cells.eur / one.part.farm.kw for one in years]
    return {
        "maintenance_cost": _by_year(years, costs, "Repairs, service and vessels", "EUR/kW/year"),
        **{
            f"maintenance_{name}": map_variable(first.study.cell_map(values[key]), *words)
            for name, (key, *words) in described.items()
        },
    }


def _hydrogen_maps(years: Sequence[MaintenanceMaps]) -> dict[str, xr.DataArray]:
    if not _compares_fleets(years[0]):
        return {}
    return {
        "maintenance_break_even": _by_year(
            years,
            [_break_even(one) for one in years],
            "Carbon price at which hydrogen vessels break even",
            "EUR/t",
        ),
        "maintenance_offshore_saving": _by_year(
            years,
            [_offshore_saving(one) for one in years],
            "Saving from refuelling offshore, not in port",
            "EUR/kW/year",
            scale="diverging",
        ),
    }


def _by_year(
    years: Sequence[MaintenanceMaps], values: list[Values], title: str, units: str, **keys: Any
) -> xr.DataArray:
    maps = np.array([years[0].study.cell_map(per_cell) for per_cell in values])
    return map_variable(maps, title, units, years=[one.year for one in years], **keys)


def _compares_fleets(one: MaintenanceMaps) -> bool:
    return all(fleet in one.fleets for fleet in REFUELLING)


def _break_even(one: MaintenanceMaps) -> Floats:
    cheaper_eur = np.minimum(*(one.fleets[fleet].eur for fleet in REFUELLING))
    return break_even_eur_per_t(one.fleets["fossil"], cheaper_eur)


def _offshore_saving(one: MaintenanceMaps) -> Floats:
    port, offshore = one.fleets["hydrogen_port"], one.fleets["hydrogen_offshore"]
    return (port.eur - offshore.eur) / one.part.farm.kw


def _summary(years: Sequence[MaintenanceMaps], effects: list[dict[str, Any]]) -> dict[str, Any]:
    last = years[-1]
    part, reference = last.part, last.part.reference()
    ranges = {
        "service_km": last.cell_schedule.port_km,
        "eur_per_kw_year": last.cells.eur / part.farm.kw,
        "availability": last.cells.availability,
    }
    summary: dict[str, Any] = {
        "fleet": part.fleet,
        "coupling": part.coupling,
        "weather_method": part.weather.method,
        "year": last.year,
        "reference_eur_per_kw_year": float(reference.eur / part.farm.kw),
        "reference_availability": float(reference.availability),
        "effects": effects,
    }
    if _compares_fleets(last):
        ranges["break_even_eur_per_t"] = _break_even(last)
        summary["offshore_refuelling_share"] = _mean(_offshore_saving(last) > 0)
    keys = ("min", "median", "max")
    return summary | {
        name: dict(zip(keys, _min_median_max(v), strict=True)) for name, v in ranges.items()
    }


def _findings(summary: dict[str, Any]) -> list[str]:
    def span(key: str, form: str, factor: float = 1) -> str:
        return " to ".join(format(summary[key][end] * factor, form) for end in ("min", "max"))

    year = summary["year"]
    lines = [
        f"At {span('service_km', '.0f')} km from a service port, repairs, service and vessels cost "
        f"{span('eur_per_kw_year', '.0f')} EUR/kW a year in {year} (fleet: {summary['fleet']}), "
        f"and turbines are available for {span('availability', '.1f', 100)} % of the time."
    ]
    built = [e for e in summary["effects"] if e["year"] == year and np.isfinite(e["min_change"])]
    for effect in {e["unit"]: e for e in reversed(built)}.values():  # one for each product
        lines.append(
            f"Against flat maintenance, '{effect['configuration']}' changes by "
            f"{effect['min_change']:+.2f} to {effect['max_change']:+.2f} {effect['unit']} "
            f"in {year}."
        )
    if "break_even_eur_per_t" in summary:
        lines.append(
            f"Hydrogen vessels break even at {span('break_even_eur_per_t', ',.0f')} EUR/t of CO2 "
            f"in {year}. Refuelling offshore is cheaper than in port in "
            f"{summary['offshore_refuelling_share'] * 100:.0f} % of the cells."
        )
    return lines


def _min_median_max(values: Values) -> tuple[float, ...]:
    """The least, the median and the most of what is known."""
    known = np.extract(np.isfinite(values), values)
    return tuple(np.percentile(known, [0, 50, 100]).tolist()) if known.size else (np.nan,) * 3


def _mean(values: Values) -> float:
    known = np.extract(np.isfinite(values), values)
    return float(known.mean()) if known.size else np.nan
