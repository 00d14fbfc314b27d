"""A farm's records of weather and of failures, each read once however often it is priced."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from northsea_p2h.assumptions.maintenance.failures import read_failures
from northsea_p2h.common.cache import file_sha256, file_stamp
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import require_file
from northsea_p2h.common.units import HOURS_PER_YEAR, Floats, Ints
from northsea_p2h.data.builtin_layers import builtin_layer
from northsea_p2h.scenario.layers import Layer
from northsea_p2h.scenario.maintenance import SEASONS, Failure, WeatherSeries

_LEAST_OF_A_SEASON = 0.75
_ACCESS_HEIGHT_M = 10


@dataclass(frozen=True, eq=False)
class WeatherHours:
    """The hours that have both wind and waves, joined across any gaps."""

    times: pd.DatetimeIndex
    wave_m: Floats
    wind_m_s: Floats
    height_m: float
    notes: Notes

    @cached_property
    def season(self) -> Ints:
        """Summer is the calm season, so in the south it is December to February."""
        return (seasons_of(self.times) + 2 * self.is_southern) % len(SEASONS)

    @cached_property
    def is_southern(self) -> bool:
        northern = seasons_of(self.times)
        winter_m, summer_m = (self.wave_m[northern == season].mean() for season in (0, 2))
        return bool(summer_m > winter_m)


def seasons_of(times: pd.DatetimeIndex) -> Ints:
    """Positions in SEASONS."""
    return np.asarray(times.month % 12 // 3)


def covers_a_year(times: pd.DatetimeIndex) -> bool:
    return _hours_by_season(times).min() >= _LEAST_OF_A_SEASON * HOURS_PER_YEAR / len(SEASONS)


def require_whole_year(times: pd.DatetimeIndex, origin: object, what: str) -> None:
    if not covers_a_year(times):
        counts = _hours_by_season(times)
        raise InputError(
            f"{origin}: has only {counts.min():,} hours of {SEASONS[counts.argmin()]} with {what}. "
            "Give hourly values for a whole year or more."
        )


def builtin_weather() -> WeatherHours:
    return weather(_builtin())


def weather(series: WeatherSeries, sha256: str = "") -> WeatherHours:
    return _weather(series, sha256, file_stamp(require_file(series.path)))


def failures(path: Path, sha256: str, vessels: tuple[str, ...]) -> dict[str, Failure]:
    return _failures(path, sha256, vessels, file_stamp(require_file(path)))


def _hours_by_season(times: pd.DatetimeIndex) -> Ints:
    return np.bincount(seasons_of(times), minlength=len(SEASONS))


@lru_cache(maxsize=1)
def _builtin() -> WeatherSeries:
    layer = builtin_layer(Layer, "moray_firth.nc")
    return WeatherSeries(path=layer.path, height_m=100, licence=layer.licence, credit=layer.credit)


@lru_cache(maxsize=4)
def _weather(series: WeatherSeries, sha256: str, _stamp: object) -> WeatherHours:
    _require_unchanged(series.path, sha256)
    notes = Notes("maintenance.series", layer=series)
    wave, wind = _column(series, "wave", notes), _column(series, "wind", notes)
    height_m = series.height_m or wind.attrs["height_m"]
    if height_m is None:
        raise InputError(
            f"{series.path}: the height of '{wind.name}' is unknown. Give `height_m` under "
            "[maintenance.series]."
        )
    if wind.attrs["height_m"] not in (None, height_m):
        notes.warn(f"'{wind.name}' seems to be at another height. {height_m:g} m is used.")
    both = pd.DataFrame({"wave": wave, "wind": wind}).dropna()
    times = pd.DatetimeIndex(both.index)
    require_whole_year(times, series.path, "both wind and waves")
    notes.facts["variables"] = f"{wind.name}, {wave.name}"
    notes.facts["range"] = f"means of {both['wind'].mean():.1f} m/s and {both['wave'].mean():.2f} m"
    hours = WeatherHours(times, both["wave"].to_numpy(), both["wind"].to_numpy(), height_m, notes)
    if hours.is_southern:
        notes.remark("December to February is calmer than June to August, and counts as summer.")
    return hours


def _column(series: WeatherSeries, kind: Literal["wind", "wave"], notes: Notes) -> pd.Series:
    from northsea_p2h.data.tables.series import read_series  # slow to import, and rarely needed

    column, near_m = getattr(series, f"{kind}_column"), series.height_m or _ACCESS_HEIGHT_M
    try:
        return read_series(
            series.path,
            notes,
            column=column,
            kind=kind,
            near_height_m=near_m,
            keep_zeros=series.keep_zeros,
        )
    except InputError as error:  # its remedies are options of another command
        message = str(error).replace("--column", f"`{kind}_column`").replace(" (--unit)", "")
        message = message.replace(" For metered power, give --rated-mw.", "")
        raise InputError(message) from None


@lru_cache(maxsize=4)
def _failures(
    path: Path, sha256: str, vessels: tuple[str, ...], _stamp: object
) -> dict[str, Failure]:
    _require_unchanged(path, sha256)
    return read_failures(path, vessels)


def _require_unchanged(path: Path, sha256: str) -> None:
    if sha256 and file_sha256(path) != sha256:
        raise InputError(
            f"{path}: is not the file that the scenario was run with. Restore it, or run the "
            "scenario again."
        )
