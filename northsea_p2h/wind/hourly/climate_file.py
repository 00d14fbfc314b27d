"""A turbine's results on the files' own grid, as a CF data set."""

from pathlib import Path

import numpy as np
import xarray as xr
from pyproj import CRS

from northsea_p2h._version import __version__
from northsea_p2h.common.cache import replacing
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.netcdf import accessing, open_raw, write_netcdf
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.netcdf.grid import SourceGrid
from northsea_p2h.wind.hourly.hub_height import HubWind
from northsea_p2h.wind.turbine import Turbine

_PROGRAM = "northsea-p2h"
_LON = {"standard_name": "longitude", "units": "degrees_east"}
_LAT = {"standard_name": "latitude", "units": "degrees_north"}


def as_dataset(grid: SourceGrid, wind: HubWind, turbine: Turbine, notes: Notes) -> xr.Dataset:
    import rioxarray  # noqa: F401 (slow to import; it adds the accessor `rio`)

    factors, shapes = wind.yields(np.arange(len(wind.mean_m_s)))
    speed = {"standard_name": "wind_speed", "units": "m s-1"}
    variables = {
        "capacity_factor": (factors, {"long_name": "gross capacity factor", "units": "1"}),
        "mean_speed": (wind.mean_m_s, {"long_name": "mean wind speed at the hub", **speed}),
        "weibull_k": (shapes, {"long_name": "Weibull shape at the hub", "units": "1"}),
        "valid_share": (wind.valid_share, {"long_name": "share of valid time steps", "units": "1"}),
    }
    dataset = xr.Dataset(
        {name: (grid.dims, v.reshape(grid.shape), attrs) for name, (v, attrs) in variables.items()},
        dict(zip(grid.dims, (grid.y, grid.x), strict=True)),
        {
            "Conventions": "CF-1.8",
            "title": f"Gross yield of {turbine.name} from hourly wind",
            "history": f"{_PROGRAM} {__version__} wind",
            "turbine": turbine.name,
            "hub_height_m": turbine.hub_height_m,
            "period": notes.facts["period"],
            "comment": "\n".join(notes.remarks) or "Nothing was repaired or assumed.",
            "warnings": "\n".join(notes.warnings),
        },
    )
    if grid.crs:
        # rioxarray would call a rotated pole's axes longitude and latitude.
        axes = {axis["axis"]: axis for axis in CRS(grid.crs).cs_to_cf()}
        for dim, letter in zip(grid.dims, "YX", strict=True):
            dataset[dim].attrs = axes[letter]
        dataset.rio.write_crs(grid.crs, "crs", inplace=True)
    if grid.is_placed and not (grid.in_degrees and not CRS(grid.crs).is_derived):
        names = ("longitude", "latitude") if {"lon", "lat"} & set(grid.dims) else ("lon", "lat")
        for name, degrees, attrs in zip(names, grid.lon_lat(), (_LON, _LAT), strict=True):
            dataset.coords[name] = grid.dims, degrees, attrs
    for coordinate in dataset.coords:
        dataset[coordinate].encoding["_FillValue"] = None
    height = {"standard_name": "height", "units": "m", "positive": "up"}
    return dataset.assign_coords(height=((), turbine.hub_height_m, height))


def inputs_for(out: Path, inputs: list[Path]) -> list[Path]:
    """The inputs, less an earlier result that `out` replaces and a glob has caught.

    Refuses before the long reading what would fail, or do harm, after it.
    """
    if out.resolve() in inputs and len(inputs) > 1:
        with accessing(out), open_raw(out) as dataset:
            if (
                str(dataset.attrs.get("history")).startswith(_PROGRAM)
                and "capacity_factor" in dataset
            ):
                inputs = [path for path in inputs if path != out.resolve()]
    if any(out.resolve().is_relative_to(path) for path in inputs):
        raise InputError(f"{out}: is one of the wind files. Choose another name for --out.")
    if out.is_dir():
        raise InputError(f"{out}: is a folder. Give --out a file name, such as climate.nc.")
    return inputs


def write(dataset: xr.Dataset, out: Path) -> None:
    try:
        with replacing(out) as temporary:
            write_netcdf(dataset, temporary)
    except OSError as error:
        raise InputError(
            f"{out}: can't be written ({error.strerror or error}). Close programs that hold it "
            "open, or choose another --out."
        ) from error
