"""Whether a reply is the promised format and holds data.

These services report many faults with HTTP 200, as an XML or HTML page or as an empty layer.
"""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import xarray as xr

from northsea_p2h.common.errors import listing
from northsea_p2h.common.netcdf import open_netcdf
from northsea_p2h.data.catalog import Download
from northsea_p2h.data.fetch.job import NothingThereError
from northsea_p2h.data.fetch.transport import DownloadError, excerpt

Feature = dict[str, Any]

_FIRST_BYTES = {
    "GeoTIFF": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "NetCDF": (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"),
    "GeoJSON": (b"{",),
}
_PERIOD = re.compile(r"\d{4} ?- ?\d{4}")
_LARGEST_VALUE = 1e30  # Beyond it lie fill values, which not every file declares.


def require_start(start: bytes, kind: str) -> None:
    if not start:
        raise DownloadError(f"expected {kind}, but the file is empty")
    if not start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(_FIRST_BYTES[kind]):
        raise DownloadError(f"expected {kind}, but got: {excerpt(start)}")


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    with path.open("rb") as file:
        start = file.read(4096)
    require_start(start, kind)
    try:
        yield
    except (OSError, RuntimeError, ValueError) as error:
        raise DownloadError(f"the {kind} is damaged or cut short") from error


@contextmanager
def netcdf(path: Path, *variables: str) -> Iterator[xr.Dataset]:
    """The opened file, which has these variables."""
    with _reading(path, "NetCDF"), open_netcdf(path, decode_times=False) as data:
        for name in variables:
            if name not in data:
                raise DownloadError(f"the NetCDF has no '{name}', only: {listing(data.data_vars)}")
        yield data


def geojson(path: Path) -> dict[str, Any]:
    """The feature collection, which may be empty."""
    with _reading(path, "GeoJSON"):
        raw = path.read_bytes()
        try:
            collection = json.loads(raw)
        except UnicodeDecodeError:
            collection = json.loads(raw.decode("latin-1"))
    if not isinstance(collection.get("features"), list):
        raise DownloadError(f"expected GeoJSON, but got: {excerpt(raw[:4096])}")
    return dict(collection)


def number_matched(collection: dict[str, Any]) -> int | None:
    count = collection.get("numberMatched", collection.get("totalFeatures"))
    return count if isinstance(count, int) else None  # It may be "unknown".


def newest_period(features: Iterable[Feature]) -> tuple[str, str] | None:
    """The field and value of the latest span of years, such as `2021-2024`."""
    periods = {
        (name, value)
        for feature in features
        for name, value in (feature.get("properties") or {}).items()
        if isinstance(value, str) and _PERIOD.fullmatch(value)
    }
    return max(periods, key=lambda period: (period[1][-4:], period), default=None)


def require_values(values: Any) -> None:
    # Some coverage servers answer with zeros where they have no data.
    size = np.abs(np.ma.filled(np.ma.asarray(values, dtype=np.float32), np.nan))
    if not ((size > 0) & (size < _LARGEST_VALUE)).any():
        raise DownloadError("the file holds only zeros or missing values")


def checked_keys(path: Path, plan: Download) -> dict[str, Any]:
    """Check a finished file, and return the keys that a scenario needs to read it."""
    if path.suffix == ".geojson":
        return _vector_keys(geojson(path), plan)
    if path.suffix == ".nc":
        with netcdf(path, plan.keys["variable"]) as data:
            require_values(data[plan.keys["variable"]].to_numpy())
            # The publisher's own word counts before the catalog's. ERDDAP's is a page of caveats.
            if plan.method == "file" and (licence := str(data.attrs.get("license", "")).strip()):
                return {**plan.keys, "licence": licence}
    else:
        with _reading(path, "GeoTIFF"), rasterio.open(path) as raster:
            if raster.crs is None:
                raise DownloadError("the GeoTIFF has no coordinate system")
            require_values(raster.read(1, masked=True))
    return dict(plan.keys)


def _vector_keys(collection: dict[str, Any], plan: Download) -> dict[str, Any]:
    """The catalog's keys, spelt as in this file and without filters that match nothing in it."""
    features = collection["features"]
    if (matched := number_matched(collection) or 0) > len(features):
        raise DownloadError(
            f"the server sent only {len(features)} of {matched} features. Export the whole layer "
            "with QGIS or ogr2ogr"
        )
    rows = [feature.get("properties") or {} for feature in features if feature.get("geometry")]
    if not rows:
        raise DownloadError("the GeoJSON holds no shapes")
    fields = {name.lower(): name for row in rows for name in row}

    def spelt(name: str) -> str:
        if name not in fields:
            raise DownloadError(f"the layer has no field '{name}', only: {listing(fields, 40)}")
        return fields[name]

    keys = dict(plan.keys)
    if plan.newest_period and (period := newest_period(features)):
        keys["where"] = dict([period])  # A file saved by hand holds every period.
    for key in keys.keys() & {"field", "country_field"}:
        keys[key] = spelt(keys[key])
    for name, unwanted in keys.pop("where_not", {}).items():
        values = {str(row.get(spelt(name))) for row in rows}
        if present := sorted(v for v in values if v.lower() in map(str.lower, unwanted)):
            keys.setdefault("where_not", {})[spelt(name)] = present
            if all(row.get(spelt(name)) in present for row in rows):
                raise NothingThereError(f"every feature has {name} = {listing(present)}")
    return keys
