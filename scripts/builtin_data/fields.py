"""Depth, wind, waves and power curves."""

from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
import rioxarray
import shapely
import xarray as xr
from rasterio.transform import from_origin

WEST, SOUTH, EAST, NORTH = -5.0, 50.0, 11.0, 63.0
DEPTH_STEP_DEG = 0.1
DEPTH_NODATA = -32768
WIND_STEP_DEG = 0.25

# An hourly series under WOMBAT's library/code_comparison, with longitude and latitude.
MORAY_FIRTH = ("avanessova_diss/weather/ore_validation_58.0_-1.5.pqt", -1.5, 58.0)
MORAY_YEARS = ("2013", "2017")  # their mean wind is within 0.2 % of that of 1980-2023


def write_depth(gebco: Path, land: shapely.Geometry, out: Path) -> None:
    """GEBCO's samples, unchanged and in their own places, where they lie under the sea."""
    with xr.open_dataset(gebco) as source:
        margin = DEPTH_STEP_DEG / 2
        part = source["Height"].sel(
            lon=slice(WEST - margin, EAST + margin), lat=slice(SOUTH - margin, NORTH + margin)
        )
        part = part.sortby("lat", ascending=False).load()
    dry = shapely.intersects_xy(land, *np.meshgrid(part.lon, part.lat)) | (part.values >= 0)
    part.values = np.where(dry, DEPTH_NODATA, part.values).astype("int16")
    tags = {"long_name": "elevation", "units": "m", "positive": "up", "source": "GEBCO 2025"}
    _write_raster(part, DEPTH_STEP_DEG, DEPTH_NODATA, tags, out)


def write_wind_map(atlas: Path, era5: Path, out: Path) -> None:
    """The Global Wind Atlas, and ERA5 far from land where the atlas has no value. No factor."""
    first, second = xr.align(_wind_in_the_region(atlas), _wind_in_the_region(era5), join="exact")
    tags = {
        "long_name": "mean wind speed",
        "units": "m s-1",
        "height_m": "100",
        "source": "Global Wind Atlas and ERA5, as averaged in RESKit 0.4.3",
    }
    _write_raster(first.fillna(second).round(2).astype("float32"), WIND_STEP_DEG, np.nan, tags, out)


def _wind_in_the_region(path: Path) -> xr.DataArray:
    with rioxarray.open_rasterio(path, masked=True) as source:  # type: ignore[union-attr]
        part = source[0].sel(x=slice(WEST, EAST), y=slice(NORTH, SOUTH))
        return xr.DataArray(part.values, {"lat": part.y.values, "lon": part.x.values})


def write_moray_firth(series_folder: Path, out: Path) -> None:
    name, longitude, latitude = MORAY_FIRTH
    hours = pd.read_parquet(series_folder / name).set_index("datetime").loc[slice(*MORAY_YEARS)]
    wind = {"standard_name": "wind_speed", "units": "m s-1", "height_m": 100}
    waves = {"standard_name": "sea_surface_wave_significant_height", "units": "m"}
    series = xr.Dataset(
        {
            "wind_speed": ("time", hours["windspeed"].to_numpy(), wind),
            "wave_height": ("time", hours["waveheight"].to_numpy(), waves),
        },
        coords={
            "time": hours.index.to_numpy(),
            "latitude": ((), latitude, {"units": "degrees_north"}),
            "longitude": ((), longitude, {"units": "degrees_east"}),
        },
        attrs={
            "Conventions": "CF-1.8",
            "title": "Hourly wind and waves off the Moray Firth",
            "source": "WOMBAT 0.13.5 (Apache-2.0); apparently ERA5 (Copernicus) at 100 m",
            "history": f"Cut to {'-'.join(MORAY_YEARS)}, renamed and rounded to 0.01",
        },
    )
    zipped = {"zlib": True, "complevel": 9, "shuffle": True}
    packed = {"dtype": "int16", "scale_factor": 0.01, "_FillValue": -32768, **zipped}
    time = {"dtype": "int32", "units": f"hours since {MORAY_YEARS[0]}-01-01", **zipped}
    series.to_netcdf(out, encoding={"wind_speed": packed, "wave_height": packed, "time": time})


def write_power_curve(source: Path, rating_mw: float, efficiency: float, out: Path) -> None:
    """Electrical power. The ripple that the simulations leave around the rating is removed."""
    curve = pd.read_csv(source)
    power_mw = curve["Power [kW]"] * efficiency / 1000
    if abs(power_mw.max() / rating_mw - 1) > 0.005:
        raise ValueError(f"{source.name} peaks at {power_mw.max():.2f} MW, not {rating_mw:g}.")
    power_mw = power_mw.mask(power_mw > 0.999 * rating_mw, rating_mw)
    table = pd.DataFrame({"speed_m_s": curve["Wind Speed [m/s]"], "power_mw": power_mw})
    table.round(4).to_csv(out, index=False, lineterminator="\n")


def _write_raster(
    field: xr.DataArray, step_deg: float, nodata: float, tags: dict[str, str], out: Path
) -> None:
    west, north = float(field.lon[0]) - step_deg / 2, float(field.lat[0]) + step_deg / 2
    with rasterio.open(
        out,
        "w",
        driver="GTiff",
        width=field.lon.size,
        height=field.lat.size,
        count=1,
        dtype=field.dtype,
        crs="EPSG:4326",
        transform=from_origin(west, north, step_deg, step_deg),
        nodata=nodata,
        compress="deflate",
    ) as raster:
        raster.write(field.transpose("lat", "lon").values, 1)
        raster.update_tags(**tags)
        raster.units = (tags["units"],)
