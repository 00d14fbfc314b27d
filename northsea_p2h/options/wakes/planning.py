"""Two questions of planners: who takes wind from whom, and how dense to build."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.sites import Sites
from northsea_p2h.study.build_out.build_out import BuildOut, SeaState
from northsea_p2h.study.build_out.wake_field import WakeField
from northsea_p2h.study.study import Study

NEW, OTHER = "new farms", "other farms"
OUTSIDE = "outside"
"""In place of a country, for what lies beyond the study area."""
_DENSITIES_MW_KM2 = (2, 3, 4, 6, 8, 10, 12)


def wind_taken(study: Study, year: int, built_gw: float | None = None) -> pd.DataFrame:
    """Each farm's loss is shared among all sources by the density that it feels from them."""
    _, wakes, state = _built_sea(study, year, built_gw)
    stands = wakes.standing(state.built)
    is_new = np.arange(stands.size) < wakes.clusters
    matrix = wakes.influence.matrix
    from_new, from_others = ((stands & kind) @ matrix for kind in (is_new, ~is_new))
    # Among themselves, other farms are too coarsely drawn: only what newcomers take counts.
    loss = wakes.loss(from_new + from_others) - np.where(is_new, 0, wakes.loss(from_others))
    density = np.where(is_new, from_new + from_others, from_new)
    gross_twh = stands * _gross_twh(study, wakes, year)
    twh_per_density = gross_twh * loss / np.where(density > 0, density, np.inf)
    shares = wakes.country_shares() * stands[:, None]
    members = np.hstack([shares * is_new[:, None], shares * ~is_new[:, None]])
    taken_twh = (members.T.astype(np.float32) @ matrix * twh_per_density) @ members
    names = [*study.sea.area.countries, OUTSIDE]
    countries, kinds = np.tile(names, 2), np.repeat([NEW, OTHER], len(names))
    taken_twh[np.ix_(kinds == OTHER, kinds == OTHER)] = 0
    loser, taker = np.nonzero(taken_twh.T > 1e-6)
    return pd.DataFrame(
        {
            "year": year,
            "built_gw": state.built_gw,
            "loser_country": countries[loser],
            "loser": kinds[loser],
            "taker_country": countries[taker],
            "taker": kinds[taker],
            "taken_twh": taken_twh[taker, loser],
            "taken_share": taken_twh[taker, loser] / (gross_twh @ members)[loser],
        }
    )


def density_tradeoff(
    study: Study,
    configuration: str,
    year: int,
    densities_mw_km2: Sequence[float] | float | None = None,
    built_gw: float | None = None,
) -> pd.DataFrame:
    """The built sea's area, with its turbines closer together or farther apart.

    Clusters keep their MW, depths and routes, so that per kW only the arrays' lengths change.
    """
    build_out, wakes, state = _built_sea(study, year, built_gw)
    model, built = study.assumptions.model(year), state.built
    own_mw_km2 = model.layout.power_density_mw_km2
    if densities_mw_km2 is None:
        densities_mw_km2 = sorted({*_DENSITIES_MW_KM2, own_mw_km2})
    densities = np.ravel(densities_mw_km2)
    is_numbers = densities.size and np.issubdtype(densities.dtype, np.number)
    if not is_numbers or not ((densities >= 0.1) & (densities <= 50)).all():
        raise InputError(f"densities_mw_km2 = {densities_mw_km2}: give 0.1 to 50 MW/km².")
    stands = wakes.standing(built)
    is_new = np.arange(stands.size) < wakes.clusters
    from_new, from_others = ((stands & k) @ wakes.influence.matrix for k in (is_new, ~is_new))
    gross_twh = built * _gross_twh(study, wakes, year)[is_new]
    area_km2, rows = state.built_gw * 1000 / own_mw_km2, []
    felt_share = wakes.felt_share(wakes.cell_km)
    merged = replace(build_out.merged_sites(year), clusters=state.sites.clusters)
    for density in densities.astype(float):
        times = density / own_mw_km2
        # A turbine doesn't feel its own cell, which shrinks as the farm grows denser.
        nearer = density * (wakes.felt_share(wakes.cell_km / np.sqrt(times)) - felt_share)
        loss = wakes.loss(np.maximum(times * from_new + nearer, 0) + from_others)[is_new]
        sites = _spaced(merged, 1 / np.sqrt(times))
        costs = model.price(configuration, sites.with_wake_loss(sites.to_cells(loss)))
        delivers = built & np.isfinite(costs.cluster_cost)
        twh = costs.cluster_energy_twh[delivers]
        rows.append(
            {
                "configuration": configuration,
                "year": year,
                "power_density_mw_km2": density,
                "area_km2": area_km2,
                "capacity_gw": times * state.built_gw,
                "wake_loss": gross_twh @ loss / gross_twh.sum(),
                "energy_twh": times * twh.sum(),
                "mean_cost": costs.cluster_cost[delivers] @ twh / twh.sum() if twh.size else np.nan,
                "unit": costs.unit,
            }
        )
    return pd.DataFrame(rows)


def usual_configuration(study: Study) -> str:
    reference = study.assumptions.model().reference_electricity
    return reference if reference in study.configurations else study.configurations[0]


def _built_sea(
    study: Study, year: int, built_gw: float | None
) -> tuple[BuildOut, WakeField, SeaState]:
    """By default the year's own. Where that has each cluster alone, all that can be built."""
    build_out = study.build_out
    if build_out is None or build_out.wakes is None:
        raise InputError("These results have a flat wake loss. Run with --wakes regional.")
    is_number = isinstance(built_gw, int | float | np.number) and not isinstance(built_gw, bool)
    if built_gw is not None and not (is_number and built_gw > 0):
        raise InputError(f"built_gw = {built_gw!r} builds nothing. Give a number of GW above 0.")
    state = build_out.state(year, built_gw or build_out.built_gw(year) or np.inf)
    if not state.built.any():
        raise InputError("No cluster can be built in these results. Raise the landing limits.")
    return build_out, build_out.wakes, state


def _gross_twh(study: Study, wakes: WakeField, year: int) -> Floats:
    conditions = study.assumptions.model(year).conditions
    return conditions.gross_mwh(wakes.wind.capacity_factor, wakes.groups.total_mw) / 1e6


def _spaced(sites: Sites, factor: float) -> Sites:
    clusters = replace(sites.clusters, array_cable_km=sites.clusters.array_cable_km * factor)
    pipes = replace(sites.pipes, length_km=sites.pipes.length_km * factor)
    return replace(sites, clusters=clusters, pipes=pipes)
