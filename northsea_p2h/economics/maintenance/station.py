"""A refuelling station that runs while electricity is cheap (Bastos 2021, equations 36 to 39)."""

from dataclasses import dataclass

import numpy as np

from northsea_p2h.common.units import HOURS_PER_YEAR, Floats
from northsea_p2h.economics.finance import annuity
from northsea_p2h.economics.maintenance.inputs import Refuelling, Station, StationPlant


@dataclass(frozen=True)
class Dispatch:
    """A mean year."""

    threshold_eur_per_mwh: float
    running_h: float
    hydrogen_kg: float
    to_hydrogen_mwh: float
    to_grid_mwh: float
    forgone_eur: float
    """What the electricity that became hydrogen would have fetched. NaN without prices."""


def dispatch(
    station: Station,
    site: Refuelling,
    rating_mw: float,
    output_mw: Floats,
    eur_per_mwh: Floats | None = None,
) -> Dispatch:
    """Make hydrogen whenever it fetches more than the power; with no prices, always."""
    kg_per_mwh = station.efficiency / station.mwh_per_kg
    threshold = station.retail_eur_per_kg[site] * kg_per_mwh
    taken_mw = np.minimum(rating_mw, output_mw)
    if eur_per_mwh is not None:
        taken_mw = np.where(eur_per_mwh <= threshold, taken_mw, 0)

    def yearly(hourly: Floats) -> float:
        return float(np.mean(hourly)) * HOURS_PER_YEAR

    return Dispatch(
        threshold_eur_per_mwh=threshold,
        running_h=yearly(taken_mw > 0),
        hydrogen_kg=yearly(taken_mw) * kg_per_mwh,
        to_hydrogen_mwh=yearly(taken_mw),
        to_grid_mwh=yearly(output_mw - taken_mw),
        forgone_eur=np.nan if eur_per_mwh is None else yearly(taken_mw * eur_per_mwh),
    )


def station_eur(station: Station, site: Refuelling, rating_mw: float) -> tuple[float, float]:
    """The investment, and the yearly cost of running it."""
    present: StationPlant = getattr(station, site)

    def total(key: str) -> float:
        now, then, offshore = (getattr(p, key) for p in (present, station.future, station.offshore))
        # The thesis has a future station only offshore. Each item in port follows its twin there.
        ratios = {n: then.get(n, eur) / eur for n, eur in offshore.items() if eur}
        share = station.future_share
        return sum(eur * (1 - share + share * ratios.get(n, 1)) for n, eur in now.items())

    kw = rating_mw * 1000
    return total("capex_eur_per_kw") * kw, total("opex_eur_per_kw_year") * kw


def station_eur_per_year(
    station: Station, site: Refuelling, rating_mw: float, rate: float
) -> float:
    capex_eur, opex_eur = station_eur(station, site, rating_mw)
    return capex_eur * annuity(rate, station.life_years) + opex_eur
