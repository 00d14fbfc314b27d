"""Rasters that a server cuts to the box: in one request, from ERDDAP, or from a WCS."""

import re
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from northsea_p2h.common.netcdf import write_netcdf
from northsea_p2h.data.fetch import checks
from northsea_p2h.data.fetch.job import Job
from northsea_p2h.data.fetch.transport import DownloadError, RefusedError

STRIP_DEG = 1.0


def fetch_file(job: Job) -> None:
    job.client.save(job.address(), job.drafts[0], job.advance)


def fetch_wcs(job: Job) -> None:
    job.client.save(job.address(choice=_time_stamp(job)), job.drafts[0], job.advance)


def _time_stamp(job: Job) -> str:
    """The server's own stamp for the catalog's year, or else for the latest year before it."""
    wanted = job.plan.choices[0]
    request = f"?service=WCS&version=2.0.1&request=DescribeCoverage&coverageId={job.plan.layer}"
    try:
        description = job.client.read(job.source.url + request).text
    except RefusedError:
        return wanted
    stamps = re.findall(r"timePosition[^>]*>\s*(\d{4}-[^<\s]+)", description)
    stamp = str(max((stamp for stamp in stamps if stamp[:4] <= wanted[:4]), default=wanted))
    if stamp[:4] != wanted[:4]:
        job.warnings.append(f"the server has no {wanted[:4]}, so this is {stamp[:4]}.")
    return stamp


def fetch_erddap(job: Job) -> None:
    """Strips of latitude, each of which stays far below the server's limit on size."""
    box, variable = job.box, job.plan.keys["variable"]
    strips: list[xr.DataArray] = []
    south, step_deg = box.south, 0.0
    while south <= box.north:
        north = min(south + STRIP_DEG, box.north)
        url = job.address(box._replace(south=south, north=north))
        strip, step_deg = job.piece(url, partial(_read_strip, variable, south, step_deg))
        strips.append(strip)
        job.advance((north - south) / (box.north - box.south))
        # The server snaps to its nearest row. Starting from a row that it sent keeps the stride
        # even across strips, which starting from round degrees would not.
        south = float(strip["lat"][-1]) + step_deg
    whole = xr.concat(strips, "lat", join="exact")
    whole["lat"].attrs = {"units": "degrees_north", "standard_name": "latitude"}
    whole["lon"].attrs = {"units": "degrees_east", "standard_name": "longitude"}
    whole.attrs = {"units": "m"}
    write_netcdf(whole, job.drafts[0], {variable: {"zlib": True}})


def _read_strip(
    variable: str, south: float, step_deg: float, path: Path
) -> tuple[xr.DataArray, float]:
    """The strip, and the step between its rows. A strip of one row keeps the given step."""
    with checks.netcdf(path, variable) as data:
        values = data[variable]
        if values.ndim != 2 or not values.size:
            raise DownloadError(f"'{variable}' is not a map: its shape is {values.shape}")
        lat, lon = (data[dim].to_numpy() for dim in values.dims)  # ERDDAP puts latitude first.
        strip = xr.DataArray(
            values.to_numpy().astype(np.float32), [("lat", lat), ("lon", lon)], name=variable
        )
    first, last = float(lat.min()), float(lat.max())
    if len(lat) > 1:
        step_deg = (last - first) / (len(lat) - 1)
    if abs(first - south) >= 0.75 * step_deg:
        raise DownloadError(f"asked for rows from {south:g}°N, but got {first:g}-{last:g}°N")
    return strip.sortby("lat"), step_deg
