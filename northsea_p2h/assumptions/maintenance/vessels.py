"""The weather series and failure table that `[parts.vessels]` names, read for the cost model."""

from dataclasses import replace
from functools import lru_cache

from northsea_p2h.assumptions.maintenance import records
from northsea_p2h.common.cache import cached, content_key
from northsea_p2h.economics.maintenance.climate import WeatherClimate
from northsea_p2h.economics.maintenance.inputs import Weather
from northsea_p2h.economics.maintenance.vessels import Vessels
from northsea_p2h.economics.maintenance.windows import METHOD
from northsea_p2h.economics.parts.base import Chain
from northsea_p2h.wind.shear import Shear


def with_records(part: Vessels, shear: Shear, fuel_chains: tuple[Chain, ...]) -> Vessels:
    """The part with its weather, and with the rows of its failure table as its `failures`."""
    if part.failure_table:
        rows = records.failures(part.failure_table, part.failure_table_sha256, tuple(part.types))
        failures = {
            name: row.model_copy(update={"parts_eur": row.parts_eur * part.failure_table_eur})
            for name, row in rows.items()
        }
        part = part.model_copy(update={"failures": failures})
    weather = part.weather
    return part.working_in(climate_of(weather, shear), default_climate(weather), fuel_chains)


def climate_of(weather: Weather, shear: Shear) -> WeatherClimate:
    """That of the user's series, or else the default one."""
    if weather.series is None:
        return default_climate(weather)
    hours = records.weather(weather.series, weather.series_sha256)
    return _measured(weather, hours, shear.factor(hours.height_m, weather.wind_height_m))


def default_climate(weather: Weather) -> WeatherClimate:
    """The set's distributions, with the built-in series scaled to their mean in each season."""
    return _stated(weather.model_copy(update={"series": None, "series_sha256": ""}))


@lru_cache(maxsize=16)
def _measured(weather: Weather, hours: records.WeatherHours, wind_factor: float) -> WeatherClimate:
    wind_m_s = hours.wind_m_s * wind_factor
    return _counted(WeatherClimate.measured(weather, hours.wave_m, wind_m_s, hours.season))


@lru_cache(maxsize=16)
def _stated(weather: Weather) -> WeatherClimate:
    hours = records.builtin_weather()
    return _counted(WeatherClimate.stated(weather, hours.wave_m, hours.wind_m_s, hours.season))


def _counted(climate: WeatherClimate) -> WeatherClimate:
    """Counting the waits takes seconds, so they are kept on disk."""
    if climate.weather.method != "count":
        return climate
    record = climate.record
    key = content_key(METHOD, record.wave_m, record.wind_m_s, record.season, record.max_wait_h)
    log_wait = cached("windows", key, lambda: {"log_wait": record.count_waits()})["log_wait"]
    return replace(climate, record=replace(record, log_wait=log_wait))
