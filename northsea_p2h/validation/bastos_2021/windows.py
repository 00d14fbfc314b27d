"""The thesis's formula for waits, against waits counted in real hourly weather."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from northsea_p2h.assumptions.maintenance import records
from northsea_p2h.assumptions.maintenance.vessels import climate_of
from northsea_p2h.economics.maintenance.climate import SERVICE_KM
from northsea_p2h.economics.maintenance.logistics import VesselJob, schedule
from northsea_p2h.economics.maintenance.windows import Counter
from northsea_p2h.scenario.maintenance import SEASONS, WeatherSeries
from northsea_p2h.validation.bastos_2021.inputs import thesis_part
from northsea_p2h.validation.rows import Row
from northsea_p2h.wind.shear import Shear

_NORA3 = "NORA3_wind_wave_*.csv"


def rows(data: Path | None) -> Iterator[Row]:
    yield from _compared("Moray Firth", records.builtin_weather().notes.layer)
    for path in sorted((data / "series").glob(_NORA3))[:1] if data else ():
        yield from _compared("NORA3", WeatherSeries(path=path))


def _compared(name: str, series: WeatherSeries) -> Iterator[Row]:
    """The formula gets the distributions of the very series that is counted."""
    part = thesis_part()

    def jobs(**keys: object) -> tuple[VesselJob, ...]:
        weather = part.weather.model_copy(update={"series": series, **keys})
        return schedule(part, climate_of(weather, Shear()), {SERVICE_KM: part.farm.port_km}).jobs

    record = climate_of(part.weather.model_copy(update={"series": series}), Shear()).record
    titles = [*part.failures, "service"]
    methods = jobs(), jobs(cutoff=False), jobs(method="count")
    for title, cut, uncut, mapped in zip(titles, *methods, strict=True):
        vessel = part.types[cut.vessel]
        workable = (record.wave_m <= vessel.max_wave_m) & (record.wind_m_s <= vessel.max_wind_m_s)
        counter = Counter(record.season, np.array([cut.window_h]), record.max_wait_h)
        waits_h = counter.mean_wait_h(workable)[0]
        counted_h = (
            waits_h[SEASONS.index(part.service.season)] if title == titles[-1] else waits_h.mean()
        )
        yield Row(
            f"{name}: counted wait for a window of {cut.window_h:.0f} h ({title})",
            None,
            float(counted_h),
            "h",
            0,
            f"Not published. The thesis's formula gives {cut.wait_h:.0f} h, and without its "
            f"cut-off {uncut.wait_h:.0f} h. Maps use the smoothed count, {mapped.wait_h:.0f} h.",
        )
