"""Hourly DOWA wind from KNMI's data platform: its point series, or a gridded data set by name."""

import math
import os
import re
from collections.abc import Iterator
from functools import cached_property, partial
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import xarray as xr

from northsea_p2h.common.netcdf import open_netcdf, write_netcdf
from northsea_p2h.data.fetch import checks, hourly
from northsea_p2h.data.fetch.job import Job
from northsea_p2h.data.fetch.transport import DownloadError, KeyedClient, RefusedError

YEARS = range(2008, 2019)
DATASET_NAME = re.compile(r"\w[\w.-]*(/\w[\w.-]*)?")
MOST_POINTS = 400

_GRID_CRS = (
    "+proj=lcc +lat_1=52.5 +lat_2=52.5 +lat_0=52.5 +lon_0=0 +R=6371220 "
    "+x_0=-92963.487426 +y_0=230383.739533"
)
# The point series cover a part of DOWA's grid of 217 by 234. Their indices start at 1.
_CELL_M, _COLUMNS, _ROWS = 2500, 176, 193
_COVER = "its point series cover only a part of 1.3-8.2°E and 50.2-54.7°N"
_POINT_FILE = "DOWA_40h12tg2_fERA5_NETHERLANDS.NL_ix{:03}_iy{:03}_{}_v1.0.nc"
_FIRST_DECADE = ("dowa_netcdf_ts_singlepoint", "2008010100-2018010100")
_UPDATE = ("dowa_netcdf_ts_singlepoint_upd", "2018010100-2019010100")
_YEAR_IN_NAME = re.compile(r"_(20\d\d)[01]\d")


def fetch_dowa(job: Job) -> Path:
    platform = _Platform(job)
    return _gridded(job, platform, job.dowa_dataset) if job.dowa_dataset else _points(job, platform)


class _Platform:
    """KNMI's Open Data API. Data sets are given as `NAME` or `NAME/VERSION`."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._url = (os.environ.get("KNMI_API_URL") or job.source.url).rstrip("/")

    @cached_property
    def _session(self) -> KeyedClient:
        key = os.environ.get("KNMI_API_KEY", "").strip()
        if not key:
            raise DownloadError("no key: KNMI_API_KEY is not set")
        return KeyedClient(self._url, "Authorization", key)

    def _ask(self, dataset: str, path: str, expected: str) -> dict[str, Any]:
        name, _, version = dataset.partition("/")
        reply = self._session.read(f"{self._url}/datasets/{name}/versions/{version or 1}/{path}")
        try:
            answer = dict(reply.json())
        except (ValueError, TypeError):
            answer = {}
        if expected not in answer:  # An expired key ends here.
            raise DownloadError(f"KNMI answered: {self._session.without_key(reply.text)}")
        return answer

    def names(self, dataset: str) -> Iterator[str]:
        query = {"maxKeys": "500"}
        while True:
            page = self._ask(dataset, f"files?{urlencode(query)}", "files")
            yield from (file["filename"] for file in page["files"])
            if not page.get("isTruncated"):
                return
            if page.get("nextPageToken") in (None, query.get("nextPageToken")):
                raise DownloadError("KNMI's list of files breaks off")
            query["nextPageToken"] = page["nextPageToken"]

    def get(self, dataset: str, name: str, folder: Path) -> Path:
        def download(target: Path) -> None:
            link = self._ask(dataset, f"files/{quote(name)}/url", "temporaryDownloadUrl")
            self._job.client.save(link["temporaryDownloadUrl"], target)

        return hourly.ensure(self._job, folder / name, _check, download)


def _gridded(job: Job, platform: _Platform, dataset: str) -> Path:
    folder = job.folder / "dowa" / dataset.replace("/", "_")
    years = {
        name: int(found[1])
        for name in platform.names(dataset)
        if re.fullmatch(r"\w[\w.-]*\.nc", name) and (found := _YEAR_IN_NAME.search(name))
    }
    if any("_ix" in name for name in years):
        raise DownloadError(f"{dataset} holds point series. For those, leave out --dowa-dataset")
    if missing := set(job.years) - set(years.values()):
        raise DownloadError(f"{dataset} has no NetCDF file with {min(missing)} in its name")
    names = [name for name, year in years.items() if year in job.years]
    files = []
    for name in names:
        files.append(platform.get(dataset, name, folder / "all"))
        job.advance(1 / len(names))
    return hourly.gather(job, files, folder)


def _points(job: Job, platform: _Platform) -> Path:
    """The series of every grid point in the box, joined into one gridded file for each year."""
    folder = job.folder / "dowa" / "points"
    columns, rows = _indices(job)
    series: dict[str, list[list[Path]]] = {}

    def join(year: int, target: Path) -> None:
        dataset, span = _UPDATE if year == YEARS[-1] else _FIRST_DECADE

        def get(column: int, row: int) -> Path | None:
            job.advance(1 / len(columns) / len(rows) / len({y == YEARS[-1] for y in job.years}))
            name = _POINT_FILE.format(column, row, span)
            try:
                return platform.get(dataset, name, folder / "series")
            except RefusedError as error:
                at_the_rim = min(column - 1, _COLUMNS - column, row - 1, _ROWS - row) <= 1
                if error.status != 404 or not at_the_rim:
                    raise
                return None

        if dataset not in series:
            found = [[path for column in columns if (path := get(column, row))] for row in rows]
            if not any(found):
                raise DownloadError(f"KNMI has no point in the box: {_COVER}")
            if missing := len(columns) * len(rows) - sum(map(len, found)):
                job.warnings.append(f"{dataset} lacks {missing} of the points, at its rim.")
            series[dataset] = [row for row in found if row]
        _join(series[dataset], year, target)

    files = [
        hourly.ensure(job, folder / "all" / f"dowa_{year}.nc", _check, partial(join, year))
        for year in job.years
    ]
    return hourly.gather(job, files, folder)


def _indices(job: Job) -> tuple[range, range]:
    """The `ix` and `iy` around the box, as far as there are series."""
    west, south, east, north = (metres / _CELL_M + 1 for metres in job.box.projected_m(_GRID_CRS))
    columns = range(max(math.floor(west), 1), min(math.ceil(east), _COLUMNS) + 1)
    rows = range(max(math.floor(south), 1), min(math.ceil(north), _ROWS) + 1)
    if not columns or not rows:
        raise DownloadError(_COVER)
    if min(west, south) < 1 or east > _COLUMNS or north > _ROWS:
        job.warnings.append(f"{_COVER}, and leave the rest of the box to other wind.")
    if len(columns) * len(rows) > MOST_POINTS:
        raise DownloadError(
            f"the box takes {len(columns) * len(rows):,} point files, and the limit is "
            f"{MOST_POINTS}. Give --bounds of about 40 km a side, or name a gridded data set with "
            "--dowa-dataset"
        )
    return columns, rows


def _join(series: list[list[Path]], year: int, target: Path) -> None:
    def one_year(path: Path) -> xr.Dataset:
        with open_netcdf(path, decode_coords="all") as data:
            return data[["wspeed"]].sel(time=data["time"].dt.year == year).load()

    def along(dim: str, parts: list[xr.Dataset]) -> xr.Dataset:
        return xr.concat(
            parts, dim, data_vars="minimal", coords="minimal", compat="override", join="outer"
        )

    grid = along("y", [along("x", [one_year(path) for path in row]) for row in series])
    mapping = grid["wspeed"].encoding.get("grid_mapping")
    grid["wspeed"].encoding = {"dtype": "float32"} | ({"grid_mapping": mapping} if mapping else {})
    write_netcdf(grid, target)


def _check(path: Path) -> None:
    with checks.netcdf(path) as data:
        name = next((name for name in ("wspeed", "uas", "vas") if name in data), None)
        if name is None:
            raise DownloadError("it has none of the variables wspeed, uas and vas")
        if not data[name].size:
            raise DownloadError("it holds no hours")
        checks.require_values(data[name][-1].to_numpy())
