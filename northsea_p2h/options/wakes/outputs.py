"""The maps, tables and findings of a sea that is built in order."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from northsea_p2h.common.errors import listing
from northsea_p2h.options.wakes.planning import (
    NEW,
    OTHER,
    OUTSIDE,
    density_tradeoff,
    usual_configuration,
    wind_taken,
)
from northsea_p2h.study.build_out.build_out import BuildOut, gigawatts
from northsea_p2h.study.build_out.farms import farm_cells
from northsea_p2h.study.option_results import OptionResults, map_variable
from northsea_p2h.study.study import Study


def build_out_results(study: Study, build_out: BuildOut) -> OptionResults:
    last = study.years[-1]
    tables = {"build_out": _curves(study, build_out)}
    if build_out.is_limited:
        tables["landings"] = pd.concat([_landings(build_out, y) for y in study.years], axis=0)
    if build_out.wakes and build_out.order(build_out.reference, last).cluster.size:
        tables["wind_taken"] = wind_taken(study, last)
        tables["density_tradeoff"] = density_tradeoff(study, usual_configuration(study), last)
    farms = study.other_farms
    farms_mw = 0 if farms is None else farm_cells(farms, study.sea.grid)["mw"].sum()
    years = [_year_summary(build_out, year) for year in study.years]
    summary = {
        "model": "regional" if build_out.wakes else "flat",
        "strength": build_out.wakes.strength if build_out.wakes else None,
        "order_of": build_out.reference,
        "other_farms_gw": float(farms_mw / 1000),
        "landing_limits": build_out.is_limited,
        "state": years[-1]["state"],
        "years": years,
    }
    tables = {name: table.reset_index(drop=True) for name, table in tables.items()}
    findings = _findings(build_out, summary, tables.get("wind_taken"))
    return OptionResults(_maps(study, build_out), tables, summary=summary, findings=findings)


def _maps(study: Study, build_out: BuildOut) -> dict[str, xr.DataArray]:
    states, years = [build_out.state(year) for year in study.years], study.years
    maps = {}
    if build_out.wakes:
        losses = np.array([study.cell_map(state.sites.cells.wake_loss) for state in states])
        maps["wake_loss"] = map_variable(losses, "Wake loss", "1", years=years)
    built = np.array([study.cluster_map(state.built) for state in states])
    return maps | {"built": map_variable(built, "Built", "1", years=years)}


def _curves(study: Study, build_out: BuildOut) -> pd.DataFrame:
    """Every supply curve, and where landing limits apply, each again without them."""
    return pd.concat(
        build_out.curve(build_out.order(*case, limited), *case).assign(landing_limits=limited)
        for limited in dict.fromkeys([build_out.is_limited, False])
        for case in study.cases()
    )


def _landings(build_out: BuildOut, year: int) -> pd.DataFrame:
    points, room, state = build_out.sea.landing_points, build_out.room(year), build_out.state(year)
    built_gw = state.built * state.sites.wind_mw / 1000
    landed_gw = np.bincount(state.exports.landing, built_gw, len(points))
    table = pd.DataFrame(
        {
            "year": year,
            "country": points["country"].to_numpy(),
            "landing_point": points["name"].to_numpy(),
            "landed_gw": landed_gw,
            "limit_gw": room.point_gw,
            "country_landed_gw": np.bincount(room.country, landed_gw)[room.country],
            "country_limit_gw": room.country_gw[room.country],
        }
    )
    return table.replace(np.inf, np.nan)


def _year_summary(build_out: BuildOut, year: int) -> dict[str, Any]:
    state, loss = build_out.state(year), None
    if build_out.wakes:
        counted = state.built if state.built.any() else True
        gross = counted * state.sites.total(state.sites.cells.capacity_factor)
        loss = float(np.nansum(gross * state.cluster_loss) / gross.sum())
    return {
        "year": year,
        "built_gw": state.built_gw,
        "wake_loss": loss,
        "state": build_out.label(year),
    }


def _findings(
    build_out: BuildOut, summary: dict[str, Any], taken: pd.DataFrame | None
) -> list[str]:
    last, findings = summary["years"][-1], []
    if build_out.wakes:
        others_gw = summary["other_farms_gw"]
        beside = f" beside {gigawatts(others_gw)} of other farms" if others_gw else ""
        sea = f"{gigawatts(last['built_gw'])} built" if last["built_gw"] else "each cluster alone"
        findings.append(
            f"With {sea}{beside} in {last['year']}, wakes take {last['wake_loss'] * 100:.0f} % of "
            "the new farms' energy."
        )
    if build_out.is_limited:
        within_gw, whole_gw = (
            build_out.order(build_out.reference, last["year"], limited).capacity_gw.sum()
            for limited in (True, False)
        )
        own_gw = build_out.own_limit_gw(last["year"])
        if 0 < last["built_gw"] <= own_gw + 1e-6 < within_gw:
            findings.append(
                f"The landing limits of {listing(build_out.sea.area.countries)} come to "
                f"{gigawatts(own_gw)}. Supply curves and potentials go on to "
                f"{gigawatts(within_gw)}, by using the room that other countries have."
            )
        elif within_gw < whole_gw - 1e-6:
            findings.append(
                f"The landing limits allow {gigawatts(within_gw)} of the {gigawatts(whole_gw)} "
                "that the sea could hold. Potentials are quoted under them."
            )
    if taken is not None and last["built_gw"]:
        new = taken[taken["taker"] == NEW]
        countries = new[["loser_country", "taker_country"]]
        abroad = new[(countries.nunique(axis=1) > 1) & (countries != OUTSIDE).all(axis=1)]
        if not abroad.empty:
            pairs = abroad.groupby(["taker_country", "loser_country"])["taken_twh"].sum()
            taker, loser = pairs.idxmax()
            findings.append(
                f"Across borders, new farms in {taker} take the most wind: {_twh(pairs.max())} "
                f"a year from farms in {loser}."
            )
        if others_twh := new[new["loser"] == OTHER]["taken_twh"].sum():
            findings.append(f"Other farms lose {_twh(others_twh)} a year to the new ones.")
    return findings


def _twh(energy_twh: float) -> str:
    return f"{energy_twh:,.0f} TWh" if energy_twh >= 10 else f"{energy_twh:.2g} TWh"
