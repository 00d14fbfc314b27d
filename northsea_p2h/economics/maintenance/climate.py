"""The weather that vessels meet: a series or its distributions, scaled to each place's means."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from northsea_p2h.common.units import Floats, Ints, Values
from northsea_p2h.economics.maintenance.inputs import Vessel, Weather
from northsea_p2h.economics.maintenance.windows import WeatherRecord, formula_wait_h
from northsea_p2h.scenario.maintenance import SEASONS
from northsea_p2h.wind.weibull import mean_speed_m_s

SERVICE_KM = "service_km"
ACCESS_WIND = "access_wind_m_s"
WAVE_HEIGHT = "wave_height_m"
SEASON_WAVES = tuple(f"wave_height_{season}_m" for season in SEASONS)
"""The names of the input maps. Any of them may be absent."""


@dataclass(frozen=True)
class WeatherDistribution:
    """Weibull's, for each season."""

    mean: Floats
    k: Floats

    @classmethod
    def fitted(cls, values: Floats, season: Ints) -> "WeatherDistribution":
        """By its moments, with the approximation of Justus and others (1978)."""
        parts = [values[season == i] for i in range(len(SEASONS))]
        mean = np.maximum([part.mean() for part in parts], 1e-6)
        spread = np.maximum([part.std() for part in parts] / mean, 1e-6)
        return cls(mean, np.clip(spread**-1.086, 1, 10))


@dataclass(frozen=True)
class WeatherClimate:
    weather: Weather
    waves: WeatherDistribution
    wind: WeatherDistribution
    record: WeatherRecord

    @classmethod
    def measured(cls, weather: Weather, wave_m: Floats, wind_m_s: Floats, season: Ints) -> Self:
        """From hourly values, with the wind at the height of the vessels' limits."""
        waves, wind = (WeatherDistribution.fitted(values, season) for values in (wave_m, wind_m_s))
        return cls(
            weather, waves, wind, WeatherRecord(wave_m, wind_m_s, season, weather.max_wait_h)
        )

    @classmethod
    def stated(cls, weather: Weather, wave_m: Floats, wind_m_s: Floats, season: Ints) -> Self:
        """The set's distributions, with hourly values scaled to their mean in each season."""
        stated = (weather.wave_scale_m, weather.wave_k), (weather.wind_scale_m_s, weather.wind_k)
        waves, wind = (
            WeatherDistribution(mean_speed_m_s(np.array(b), np.array(k)), np.array(k))
            for b, k in stated
        )
        wave_m, wind_m_s = (
            values * (wanted.mean / WeatherDistribution.fitted(values, season).mean)[season]
            for values, wanted in ((wave_m, waves), (wind_m_s, wind))
        )
        return cls(
            weather, waves, wind, WeatherRecord(wave_m, wind_m_s, season, weather.max_wait_h)
        )

    def wait_h(
        self, vessel: Vessel, window_h: Values, season: int, place: Mapping[str, Values]
    ) -> Values:
        """The mean wait. Rougher weather is the same as lower limits."""
        if SEASON_WAVES[season] in place:
            wave_factor = place[SEASON_WAVES[season]] / self.waves.mean[season]
        else:
            wave_factor = _factor(place, WAVE_HEIGHT, self.waves)
        wave_m = vessel.max_wave_m / wave_factor
        wind_m_s = vessel.max_wind_m_s / _factor(place, ACCESS_WIND, self.wind)
        weather = self.weather
        if weather.method == "count":
            return self.record.wait_h(season, wave_m, wind_m_s, window_h)
        for_waves, for_wind = (
            formula_wait_h(
                limit / own.mean[season],
                own.k[season],
                window_h,
                weather.max_wait_h,
                weather.cutoff,
            )
            for limit, own in ((wave_m, self.waves), (wind_m_s, self.wind))
        )
        return np.maximum(for_waves, for_wind)


def _factor(place: Mapping[str, Values], name: str, own: WeatherDistribution) -> Values:
    return place[name] / own.mean.mean() if name in place else 1.0
