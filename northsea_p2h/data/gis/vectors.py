"""Vector files and tables of points, filtered, repaired and projected."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import decode, is_mostly_utf8, require_file
from northsea_p2h.data import tables
from northsea_p2h.data.gis import archives, geometries, rasters
from northsea_p2h.data.gis.attributes import check_filters, filtered
from northsea_p2h.data.gis.attributes import field as field
from northsea_p2h.data.gis.attributes import numbers as numbers
from northsea_p2h.data.gis.attributes import optional_field as optional_field
from northsea_p2h.data.gis.placement import DEGREES, Bounds, Misplaced, bounds_in, layer_crs
from northsea_p2h.scenario.layers import Layer

_FILES = (".shp", ".gpkg", ".geojson", ".fgb", ".gml", ".kml", ".gdb", ".sqlite", ".tab", ".gpx")
_DOUBTFUL = (".json", *tables.SUFFIXES)
"""Beside other data in a zip, these are metadata."""
_DEGREE_WORDS = ("", "deg", "degrees", "decimal", "decimal degrees", "dd", "wgs84")
_X_NAMES = (
    *(
        f"{name} {unit}".strip()
        for name in ("longitude", "lon", "long", "lng")
        for unit in (*_DEGREE_WORDS, "e", "deg e")
    ),
    *("x", "easting", "x m", "easting m"),
)
_Y_NAMES = (
    *(
        f"{name} {unit}".strip()
        for name in ("latitude", "lat")
        for unit in (*_DEGREE_WORDS, "n", "deg n")
    ),
    *("y", "northing", "y m", "northing m"),
)
_DBF_SAMPLE_BYTES = 50_000_000
_TYPED = 30
"""A table of so few points was made for this study, so one that lies far off is a slip."""


def is_vector(layer: Layer) -> bool:
    return _source(layer).suffix.lower() in _FILES + _DOUBTFUL


def read_vector(
    layer: Layer, crs: CRS | str, notes: Notes, window_deg: Bounds | None = None
) -> gpd.GeoDataFrame:
    """The layer's features in `crs`, cut to a window. No feature in the window is an error."""
    path = _source(layer)
    names_member = path != layer.path and archives.is_called(path, layer.layer)
    part = None if names_member else layer.layer
    if path.suffix.lower() in tables.SUFFIXES:
        features, extent = _read_points(path, part, layer, notes), None
    else:
        features, extent = _read_file(path, part, layer, notes, window_deg)
    features = geometries.repaired(filtered(features, layer), notes)
    if extent is None and features.empty:
        raise InputError(f"{layer.path}: holds no geometry. Check the file and its filters.")
    near = features if window_deg is None else geometries.inside(features, window_deg)
    if near.empty:
        raise Misplaced(layer.path, features.crs, extent or tuple(features.total_bounds))
    if far := len(features) - len(near):
        text = f"Far from the study area, and left out: {far:,} of {len(features):,}"
        if path.suffix.lower() in tables.SUFFIXES and len(features) <= _TYPED:
            lines = listing(features.index.difference(near.index), 5)
            notes.warn(f"{text}. Check the signs and the order of the position in line {lines}.")
        else:
            notes.remark(f"{text}.")
    notes.facts["resolution"] = f"{len(near):,} feature{'s' * (len(near) != 1)}"
    return geometries.projected(near, crs).reset_index(drop=True)


def _source(layer: Layer) -> Path:
    """The layer's file, out of its zip if it is in one."""
    path = require_file(layer.path)
    if path.suffix.lower() in tables.SUFFIXES or not archives.is_zip(path):
        return path
    return archives.member(path, _FILES + rasters.SUFFIXES, layer.layer, _DOUBTFUL)


def _read_points(path: Path, sheet: str | None, layer: Layer, notes: Notes) -> gpd.GeoDataFrame:
    x_names = (layer.x_field,) if layer.x_field else _X_NAMES
    y_names = (layer.y_field,) if layer.y_field else _Y_NAMES
    table = tables.read_table(path, (*x_names, *y_names), sheet)
    remedy = "Name the right ones with x_field and y_field"
    x_column, y_column = (table.require(*names, remedy=remedy) for names in (x_names, y_names))
    named_degrees = "lat" in tables.plain_name(y_column)
    crs = layer_crs(layer, DEGREES if named_degrees and not layer.crs else None, notes)
    x_limit, y_limit = (360, 90) if crs.is_geographic else (np.inf, np.inf)
    x = table.numbers(x_column, -x_limit, x_limit, gaps=True)
    y = table.numbers(y_column, -y_limit, y_limit, gaps=True)
    points = np.where(np.isnan(x + y), np.array(None), shapely.points(x, y))
    attributes = table.cells.loc[:, ~table.cells.columns.duplicated()]
    check_filters(attributes, layer, notes)
    features = filtered(gpd.GeoDataFrame(attributes, geometry=points, crs=crs), layer)
    placed = features.geometry.notna()
    if placed.any() and not placed.all():
        notes.warn(f"Left out for want of a position: line {listing(features.index[~placed], 5)}.")
    return features[placed]


def _read_file(
    path: Path, name: str | None, layer: Layer, notes: Notes, window_deg: Bounds | None
) -> tuple[gpd.GeoDataFrame, Bounds | None]:
    """The features, and the whole file's extent if only a window of it was read."""
    source, encoding = _decodable(path, notes)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on geometry; repairs are counted later
            options = {"layer": _layer_name(source, name, layer.path), "encoding": encoding}
            info = pyogrio.read_info(source, force_total_bounds=True, **options)
            extent = info["total_bounds"]
            if extent is None or not info["features"]:
                raise InputError(f"{layer.path}: holds no geometry. Check the file.")
            crs = layer_crs(layer, info["crs"], notes)
            if crs.is_geographic != (np.abs(extent).max() <= 361):
                raise Misplaced(layer.path, crs, extent)
            if layer.where or layer.where_not:
                whole = pyogrio.read_dataframe(source, read_geometry=False, **options)
                check_filters(whole, layer, notes)
            # A window would hide the null geometries that are to be counted.
            small = info["features"] < 5000 and path.stat().st_size < 2e7
            reach_deg = np.abs(window_deg or (0,)).max()
            wraps = crs.is_geographic and (extent[2] > 181 or reach_deg > 180)
            box = bounds_in(window_deg, crs) if window_deg and not (small or wraps) else None
            features = pyogrio.read_dataframe(source, bbox=box, on_invalid="fix", **options)
    except (DataSourceError, DataLayerError, UnicodeDecodeError, shapely.errors.GEOSException) as e:
        cause = re.sub(r";? It might help to specify.*", "", str(e), flags=re.DOTALL)
        raise InputError(
            f"{layer.path}: can't be read as a vector layer ({cause}). Check that it is complete: "
            "a shapefile needs its .shx and .dbf beside it."
        ) from e
    return features.set_crs(crs, allow_override=True), tuple(extent) if box else None


def _decodable(path: Path, notes: Notes) -> tuple[Any, str | None]:
    """What GDAL should open, and in which encoding if the file doesn't say."""
    if path.suffix.lower() in (".json", ".geojson"):
        text, encoding = decode(path.read_bytes())
        if encoding != "utf-8":
            notes.remark(f"Text read as {encoding}.")
            return io.BytesIO(text.encode()), None
    return path, _dbf_encoding(path, notes) if path.suffix.lower() == ".shp" else None


def _dbf_encoding(path: Path, notes: Notes) -> str | None:
    beside = {f.suffix.lower(): f for f in path.parent.iterdir() if f.stem == path.stem}
    if ".dbf" not in beside:
        return None
    with beside[".dbf"].open("rb") as file:
        raw = file.read(_DBF_SAMPLE_BYTES)
    start = int.from_bytes(raw[8:10], "little")
    names = b" ".join(raw[at : at + 11] for at in range(32, start - 31, 32))
    stated = beside[".cpg"].read_bytes().strip().lower() if ".cpg" in beside else b""
    western = stated in (b"utf-8", b"utf8") if stated else raw[29:30] in (b"\0", b"\x03", b"\x57")
    if not western or (text := names + raw[start:]).isascii():
        return None
    encoding = "utf-8" if is_mostly_utf8(text) else "cp1252"
    if not stated or encoding != "utf-8":
        notes.remark(f"{'Wrong' if stated else 'No'} .cpg file: text read as {encoding}.")
    return encoding


def _layer_name(source: Any, wanted: str | None, origin: Path) -> str | None:
    if isinstance(source, io.BytesIO):  # GeoJSON has one layer, named anew at each opening
        return None
    names = [str(name) for name, kind in pyogrio.list_layers(source) if kind is not None]
    if wanted is None and len(names) > 1:
        raise InputError(f"{origin}: has several layers. Choose with `layer`: {listing(names)}.")
    if wanted is not None and wanted not in names:
        raise InputError(f"{origin}: has no layer '{wanted}'. {suggest(wanted, names)}")
    return wanted or (names[0] if names else None)
