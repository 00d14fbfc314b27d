"""The input maps of maintenance, and what users must know of the data behind them."""

import numpy as np

from northsea_p2h.assumptions.maintenance import records
from northsea_p2h.assumptions.maintenance.vessels import climate_of
from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.notes import Notes
from northsea_p2h.economics.maintenance.climate import (
    ACCESS_WIND,
    SEASON_WAVES,
    SERVICE_KM,
    WAVE_HEIGHT,
)
from northsea_p2h.economics.maintenance.vessels import Vessels
from northsea_p2h.options.maintenance import access
from northsea_p2h.scenario.layers import Layer
from northsea_p2h.scenario.maintenance import SEASONS, Maintenance
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.siting import turbine_of


def input_maps(
    options: Maintenance, part: Vessels, model: YearAssumptions, sea: Sea, notes: Notes
) -> dict[str, InputMap]:
    sailing_km = access.sailing_km(options.ports, sea.area, notes)
    maps = {SERVICE_KM: InputMap(sailing_km, "Sailing distance to a service port", "km")}
    if options.local_wind or (options.local_wind is None and part.weather.series is None):
        height_m = part.weather.wind_height_m
        factor = model.wind.shear.factor(turbine_of(model).hub_height_m, height_m)
        wind_m_s = (sea.wind.mean_speed_m_s * factor).astype(np.float32)
        maps[ACCESS_WIND] = InputMap(wind_m_s, f"Mean wind speed at {height_m:g} m", "m s-1")
    return maps | (_wave_maps(options, part, model, sea, notes) if options.waves else {})


def note_sources(options: Maintenance, part: Vessels, notes: Notes) -> None:
    """Read the records now, so that a fault ends the run early, and flag each default."""
    weather = part.weather
    if weather.series:
        read = records.weather(weather.series, weather.series_sha256).notes
        notes.warnings.extend(read.warnings)  # logged as they were found
    else:
        read = records.builtin_weather().notes
    about = notes.about(read.name, read.layer)
    about.facts, about.remarks = dict(read.facts), list(read.remarks)
    if not (weather.series or options.waves):
        notes.warn(
            "Maintenance takes the same waves everywhere, by default those of Dogger Bank. Give "
            "[[maintenance.waves]] or [maintenance.series] for your own."
        )
    rows = part.failures.values()
    if part.failure_table:
        about = notes.about("maintenance.failures", Layer(path=part.failure_table))
        total = sum(row.per_turbine_year for row in rows)
        about.facts["range"] = f"{len(rows)} rows, {total:.3g} failures a turbine a year"
    else:
        notes.warn(
            "The default failure rates of maintenance are stand-ins, and leave out cables. Give "
            "`failures` under [maintenance] for your own."
        )


def _wave_maps(
    options: Maintenance, part: Vessels, model: YearAssumptions, sea: Sea, notes: Notes
) -> dict[str, InputMap]:
    area = sea.area
    layers = [
        (
            layer.season,
            access.wave_height_m(layer, area, notes.about(f"maintenance.waves[{i}]", layer)),
        )
        for i, layer in enumerate(options.waves, 1)
    ]
    yearly = [values for season, values in layers if season is None]
    if len(yearly) == len(layers):
        mosaic = access.wave_mosaic(yearly, area, notes)
        return {WAVE_HEIGHT: InputMap(mosaic, "Mean significant wave height", "m")}
    means_m, maps = climate_of(part.weather, model.wind.shear).waves.mean, {}
    for season, name, factor in zip(SEASONS, SEASON_WAVES, means_m / means_m.mean(), strict=True):
        own = [values for given, values in layers if given == season]
        mosaic = access.wave_mosaic(own + [values * factor for values in yearly], area, notes)
        maps[name] = InputMap(mosaic, f"Mean significant wave height in {season}", "m")
    winter_m, summer_m = (np.nanmean(maps[SEASON_WAVES[i]].values) for i in (0, 2))
    if summer_m > winter_m and part.service.season == "summer":
        notes.warn(
            "maintenance.waves: summer is rougher than winter, and the yearly service is done in "
            "summer. Name the seasons as they are there: in the south, December is summer."
        )
    return maps
