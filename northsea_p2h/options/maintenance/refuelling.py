"""The thesis's refuelling station, at one farm in the study's mean wind."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from northsea_p2h.assumptions.maintenance import records
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.maintenance.fleets import REFUELLING
from northsea_p2h.economics.maintenance.station import dispatch, station_eur, station_eur_per_year
from northsea_p2h.options.maintenance.maps import MaintenanceMaps
from northsea_p2h.options.maintenance.power_prices import read_prices
from northsea_p2h.scenario.maintenance import PowerPrices
from northsea_p2h.sea.faults import reading


@dataclass(frozen=True)
class HourlyPrices:
    eur_per_mwh: pd.Series
    notes: Notes


def read_hourly_prices(layer: PowerPrices, notes: Notes) -> HourlyPrices | None:
    with reading("maintenance.power_prices", layer, notes) as about:
        price = read_prices(layer, about)
        records.require_whole_year(pd.DatetimeIndex(price.index), layer.path, "a price")
        return HourlyPrices(price, about)
    return None  # a check has recorded the fault


def station_table(years: Sequence[MaintenanceMaps], prices: HourlyPrices | None) -> pd.DataFrame:
    study, weather = years[0].study, years[0].part.weather
    series = weather.series
    hours = records.weather(series, weather.series_sha256) if series else records.builtin_weather()
    mean_m_s = study.sea.wind.mean_speed_m_s.flat[study.plan.cells].mean()
    share = study.turbine.power_share(hours.wind_m_s * mean_m_s / hours.wind_m_s.mean())
    eur_per_mwh = None
    if prices:
        share, eur_per_mwh = _paired(pd.Series(share, hours.times), prices)
    rows = []
    for one in years:
        station, farm_mw = one.part.station, one.part.farm.kw / 1000
        rating_mw = station.size_ratio * farm_mw
        output_mw = share * farm_mw * (1 - one.part.farm.loss) * one.part.reference().availability
        for site in REFUELLING.values():
            run = dispatch(station, site, rating_mw, output_mw, eur_per_mwh)
            capex_eur, opex_eur = station_eur(station, site, rating_mw)
            own_eur = station_eur_per_year(station, site, rating_mw, one.model.finance.real_wacc)
            kg = run.hydrogen_kg or np.nan
            rows.append(
                {
                    "year": one.year,
                    "site": site,
                    "electrolyser_mw": rating_mw,
                    "capex_eur": capex_eur,
                    "opex_eur_per_year": opex_eur,
                    **asdict(run),
                    "station_eur_per_kg": own_eur / kg,
                    "with_power_eur_per_kg": (own_eur + run.forgone_eur) / kg,
                }
            )
    return pd.DataFrame(rows)


def _paired(share: pd.Series, prices: HourlyPrices) -> tuple[Floats, Floats]:
    """The farm's output and the price in the same hours, or else in the same hours of the year."""
    price, notes = prices.eur_per_mwh, prices.notes
    both = pd.DataFrame({"share": share, "price": price}).dropna()
    if not records.covers_a_year(pd.DatetimeIndex(both.index)):
        notes.warn(
            "The prices and the wind share no whole year, so they were paired by date and hour. "
            "That misses how wind lowers prices: give [maintenance.series] for the same years."
        )
        left, right = (
            pd.DataFrame({name: values.to_numpy(), "at": values.index.strftime("%m%d%H")})
            for name, values in (("share", share), ("price", price))
        )
        both = left.merge(right, on="at")
    return both["share"].to_numpy(), both["price"].to_numpy()
