"""Yields and series from hourly wind files."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.parallel import using_cluster
from northsea_p2h.common.units import Floats
from northsea_p2h.data.hourly.blocks import Reader, plan
from northsea_p2h.data.hourly.fields import Options
from northsea_p2h.data.hourly.files import expand
from northsea_p2h.data.hourly.record import holds_series, name_of, scan
from northsea_p2h.data.netcdf.grid import SourceGrid, Window
from northsea_p2h.data.netcdf.times import LEAST_COVER, check_climate, months, usual_step_s
from northsea_p2h.data.units import FASTEST_M_S
from northsea_p2h.scenario.layers import Wind
from northsea_p2h.wind.hourly import climate_file
from northsea_p2h.wind.hourly.climate import ClimateSource
from northsea_p2h.wind.hourly.hub_height import HubWind, level_weights, note_calms, note_missing
from northsea_p2h.wind.hourly.sampling import Bilinear, note_scaling, window_around
from northsea_p2h.wind.library import load_turbine
from northsea_p2h.wind.shear import Shear
from northsea_p2h.wind.turbine import Turbine
from northsea_p2h.wind.weibull import Resource


def layer_files(layer: Wind) -> list[Path]:
    """The layer's files and Zarr stores, with a glob expanded."""
    return expand([layer.path])


def is_hourly(layer: Wind) -> bool:
    """Whether the layer holds time series: by its `kind`, or else by its first file's header."""
    if layer.kind is not None:
        return layer.kind == "hourly"
    return holds_series(layer_files(layer), layer.variable)


def _options(layer: Wind) -> Options:
    return Options(layer.height_m, layer.variable, layer.unit, layer.crs, layer.nodata)


def _locate(grid: SourceGrid, lon: Floats, lat: Floats, origin: str) -> tuple[Floats, Floats]:
    if not grid.is_placed:
        raise InputError(f"{origin}: states no place. Add its longitude and latitude to the file.")
    return grid.locate(lon, lat)


def resource_at(
    layer: Wind,
    lon: Floats,
    lat: Floats,
    turbine: Turbine,
    shear: Shear,
    notes: Notes,
    *,
    scheduler: str | None = None,
    target_mean_m_s: Floats | None = None,
) -> Resource:
    """The turbine's wind at some points; NaN outside the files' cover and where data is missing.

    Where `target_mean_m_s` is known, all speeds are scaled so that it is their mean at the hub.
    """
    source = ClimateSource(layer_files(layer), _options(layer), notes)
    if layer.weibull_k or layer.weibull_k_path:
        notes.remark("Hourly files have their own distribution, so weibull_k was not used.")
    rows, columns = _locate(source.grid, lon, lat, source.name)
    inside = np.flatnonzero(np.isfinite(rows))
    result = np.full((3, len(rows)), np.nan)
    if len(inside) == 0:
        return Resource(*result)
    window = window_around(rows[inside], columns[inside])
    with using_cluster(scheduler):
        wind = HubWind(source.climate(window, turbine.hub_height_m), turbine, shear, notes)
    factors, shapes = wind.yields(np.arange(len(wind.mean_m_s)))
    between = Bilinear(rows[inside], columns[inside], window, wind)
    result[:, inside] = between.of(factors, wind.mean_m_s, shapes)
    if target_mean_m_s is not None:
        windy = result[1] > 0
        scaled = windy & (target_mean_m_s > 0) & (target_mean_m_s < FASTEST_M_S)
        targets_m_s = target_mean_m_s[scaled]
        note_scaling(targets_m_s, result[1, scaled], int(windy.sum()), notes)
        if scaled.any():
            between = Bilinear(rows[scaled], columns[scaled], window, wind)
            result[:2, scaled] = between.scaled_factors(wind, targets_m_s), targets_m_s
    return Resource(*result)


def series_at(
    layer: Wind,
    lon: float | None,
    lat: float | None,
    hub_height_m: float,
    shear: Shear,
    notes: Notes,
) -> pd.Series:
    """The speed at the hub in m/s at the nearest grid point, or at the grid's centre.

    The index is in UTC at the files' own time step. Missing and absent steps are NaN.
    """
    paths = layer_files(layer)
    record = scan(paths, _options(layer), notes)
    row, column = _nearest(record.grid, lon, lat, name_of(paths), notes)
    weights = level_weights(list(record.levels), hub_height_m, shear, notes)
    levels = {height_m: np.full(len(record.times), np.nan) for height_m in weights}
    for tile in plan(record, tuple(weights), Window(row, row + 1, column, column + 1)):
        with Reader(tile) as reader:
            for block in tile.blocks:
                by_height = reader.speeds(block)[:, :, 0, 0].T
                for height_m, speeds in zip(tile.heights_m, by_height, strict=True):
                    levels[height_m][block.steps] = speeds
    speeds_m_s = np.sum([weight * levels[height_m] for height_m, weight in weights.items()], axis=0)
    valid, step_s = np.isfinite(speeds_m_s), usual_step_s(record.times)
    if not valid.any():
        raise InputError(f"{name_of(paths)}: has no valid wind at this place. Choose another.")
    note_missing(int((~valid).sum()), len(valid), notes)
    note_calms(np.array([(speeds_m_s == 0).sum()]), np.array([valid.sum()]), notes)
    if valid.mean() < LEAST_COVER:
        notes.warn(f"This place has only {100 * valid.mean():.0f} % of its hours.")
    by_month = np.bincount(months(record.times[valid]), minlength=12)
    check_climate(record.days, by_month, notes)
    notes.facts["range"] = f"{np.nanmin(speeds_m_s):.2f} to {np.nanmax(speeds_m_s):.2f} m/s"
    times = pd.DatetimeIndex(record.times, tz="UTC", name="time")
    regular = pd.date_range(times[0], times[-1], freq=pd.Timedelta(seconds=step_s), name="time")
    index = regular if times.isin(regular).all() else times
    return pd.Series(speeds_m_s, times, name="speed_m_s").reindex(index)


def _nearest(
    grid: SourceGrid, lon: float | None, lat: float | None, origin: str, notes: Notes
) -> tuple[int, int]:
    if lon is None and lat is None:
        row, column = (size // 2 for size in grid.shape)
        which = "the file's only point" if grid.shape == (1, 1) else "the centre of the grid"
    elif lon is None or lat is None:
        raise InputError(f"{origin}: give both the longitude and the latitude, or neither.")
    else:
        found = np.ravel(_locate(grid, np.array([lon]), np.array([lat]), origin))
        if np.isnan(found).any():
            raise InputError(
                f"{origin}: longitude {lon:g}, latitude {lat:g} is outside its grid "
                f"({grid.facts()['extent']}). Choose a place inside, and check their order."
            )
        row, column = (round(index) for index in found)
        which = "the nearest grid point"
    if grid.is_placed:
        lons, lats = grid.lon_lat()
        notes.remark(
            f"The series is that of {which}, at longitude {lons[row, column]:.3f}, "
            f"latitude {lats[row, column]:.3f}."
        )
    return row, column


def wind_climate(
    files: str | Path | Iterable[str | Path],
    *,
    out: str | Path | None = None,
    height_m: float | None = None,
    turbine: str | Path | Turbine = "reference-6mw",
    hub_height_m: float | None = None,
    scheduler: str | None = None,
    crs: str | None = None,
    variable: str | None = None,
    unit: str | None = None,
    nodata: float | None = None,
    shear: Shear | None = None,
    notes: Notes | None = None,
) -> xr.Dataset:
    """A turbine's gross yield from hourly wind files, on their own grid.

    Parameters
    ----------
    files : path or paths
        NetCDF files, Zarr stores, folders or globs, all on one grid.
    out : path, optional
        A NetCDF file to write the result to.
    height_m : float, optional
        The wind's height in m where the files state none, or the one to use of several.
    turbine : str, path or Turbine
        A name in the library, or the file of a power curve.
    hub_height_m : float, optional
        In m. A power curve's table needs it.
    scheduler : str, optional
        The address of a dask cluster.
    crs, variable, unit : str, optional
        What the files leave out or state wrongly. `variable` is a speed, or components as "u,v".
    nodata : float, optional
        A mark of missing values that the files don't declare.
    shear : Shear, optional
        The profile that takes the wind to a hub beyond the files' heights.
    notes : Notes, optional
        Receives what was found, repaired or assumed.

    Returns
    -------
    xarray.Dataset
        `capacity_factor` (gross), `mean_speed` (m/s at the hub), `weibull_k` and `valid_share`.

    Examples
    --------
    >>> import numpy as np, pandas as pd, xarray as xr
    >>> hours = pd.date_range("2019", periods=8760, freq="h")
    >>> axes = {"time": hours, "lat": [54.0, 55.0], "lon": [3.0, 4.0]}
    >>> xr.DataArray(np.full((8760, 2, 2), 9.0), axes, name="ws100").to_netcdf("steady.nc")
    >>> climate = p2h.wind_climate("steady.nc", hub_height_m=100)
    >>> round(float(climate["capacity_factor"].mean()), 2)
    0.63
    """
    paths = expand([files] if isinstance(files, str | Path) else files)
    given = {"height_m": height_m, "crs": crs, "variable": variable, "unit": unit, "nodata": nodata}
    layer = Wind.parse({"path": paths[0], **given}, "wind")
    if out is not None:
        paths = climate_file.inputs_for(Path(out), paths)
    if not isinstance(turbine, Turbine):
        turbine = load_turbine(str(turbine), hub_height_m)
    elif hub_height_m not in (None, turbine.hub_height_m):
        raise InputError("wind: a Turbine has its own hub height. Leave out hub_height_m.")
    notes = notes or Notes()
    source = ClimateSource(paths, _options(layer), notes)
    with using_cluster(scheduler):
        climate = source.climate(source.grid.whole, turbine.hub_height_m)
    wind = HubWind(climate, turbine, shear or Shear(), notes)
    dataset = climate_file.as_dataset(source.grid, wind, turbine, notes)
    if not np.isfinite(wind.mean_m_s).any():
        raise InputError(
            f"{source.name}: no cell has {100 * LEAST_COVER:.0f} % of its hours (the best has "
            f"{100 * wind.valid_share.max():.0f} %). Leave out the files with the gaps, and check "
            f"the unit: speeds over {FASTEST_M_S:g} m/s count as missing."
        )
    if out is not None:
        climate_file.write(dataset, Path(out))
    return dataset
