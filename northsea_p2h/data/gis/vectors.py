"""Vector files and tables of points, filtered, repaired and projected."""

import io
import json
import re
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import decode, is_mostly_utf8, require_file
from northsea_p2h.data import archives, tables
from northsea_p2h.data.gis import geometries, positions, rasters
from northsea_p2h.data.gis.attributes import NOTATION, check_filters, filtered
from northsea_p2h.data.gis.attributes import field as field
from northsea_p2h.data.gis.attributes import numbers as numbers
from northsea_p2h.data.gis.attributes import optional_field as optional_field
from northsea_p2h.data.gis.placement import Bounds, Misplaced, bounds_in, layer_crs
from northsea_p2h.scenario.layers import Layer

_FILES = (".shp", ".gpkg", ".geojson", ".fgb", ".gml", ".kml", ".gdb", ".sqlite", ".tab", ".gpx")
_DOUBTFUL = (".json", *tables.SUFFIXES)
"""Beside other data in a zip, these are metadata."""
_OTHERS = (".xml", ".dxf", ".topojson", ".mif")
_SIDECARS = (".dbf", ".shx", ".prj")
_RASTER_START = re.compile(rb"II[*+]\0|MM\0[*+]|CDF[\1\2\5]|\x89HDF|\s*(?i:ncols)\s+\d")
_END_BYTES = 65_536
_DBF_SAMPLE_BYTES = 50_000_000
_TYPED = 30
"""A table of so few points was made for this study, so one that lies far off is a slip."""


def is_vector(layer: Layer) -> bool:
    """By the file's content, where its suffix leaves a doubt."""
    path = _sources(layer, Notes())[0]
    suffix = path.suffix.lower()
    if suffix in (*rasters.SUFFIXES, *_SIDECARS) or _RASTER_START.match(_ends(path)[0]):
        return False
    if suffix in _FILES + _DOUBTFUL and suffix != ".gpkg":
        return True
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return any(kind is not None for _, kind in pyogrio.list_layers(path))
    except (DataSourceError, DataLayerError):
        return suffix == ".gpkg" and b"gpkg_tile_matrix" not in _ends(path)[0]


def read_vector(
    layer: Layer,
    crs: CRS | str,
    notes: Notes,
    window_deg: Bounds | None = None,
    *,
    closed_lines: Literal["areas", "lines"] | None = "lines",
) -> gpd.GeoDataFrame:
    """The layer's features in `crs`, cut to a window. No feature in the window is an error.

    With `closed_lines` None, it is guessed whether they stand for the areas that they enclose.
    """
    paths = _sources(layer, notes)
    names_member = paths[0] != layer.path and archives.is_called(
        paths[0], (layer.layer or "").split(".zip/")[-1]
    )
    name = None if names_member else layer.layer
    is_table = _is_table(paths[0])
    if len(paths) > 1:
        features, extent = _joined(paths, name, layer, notes), None
    elif is_table:
        features, extent = _read_table(paths[0], name, layer, notes), None
    else:
        features, extent = _read_file(paths[0], name, layer, notes, window_deg)
    attrs = features.attrs
    features = geometries.repaired(filtered(features, layer), notes)
    features = geometries.enclosed(features, closed_lines, notes)
    if extent is None and features.empty:
        raise InputError(f"{layer.path}: holds no geometry. Check the file and its filters.")
    near = features if window_deg is None else geometries.inside(features, window_deg)
    if near.empty:
        raise Misplaced(layer.path, features.crs, extent or tuple(features.total_bounds))
    if far := len(features) - len(near):
        text = f"Far from the study area, and left out: {far:,} of {len(features):,}"
        if is_table and len(features) <= _TYPED:
            lines = listing(features.index.difference(near.index), 5)
            notes.warn(f"{text}. Check the signs and the order of the position in line {lines}.")
        else:
            notes.remark(f"{text}.")
    notes.facts["resolution"] = f"{len(near):,} feature{'s' * (len(near) != 1)}"
    features = geometries.projected(near, crs).reset_index(drop=True)
    features.attrs = attrs
    return features


def _sources(layer: Layer, notes: Notes) -> list[Path]:
    """The layer's file, or those in its zip."""
    path = require_file(layer.path)
    if path.suffix.lower() in (".xlsx", ".xlsm", ".ods") or not archives.is_zip(path):
        return [path]
    return archives.parts(path, layer.layer, notes, _FILES + rasters.SUFFIXES, _DOUBTFUL, _OTHERS)


def _ends(path: Path) -> tuple[bytes, bytes]:
    """The start and the end of a file, where formats state what they are."""
    if not path.is_file():
        return b"", b""
    try:
        with path.open("rb") as file:
            start = file.read(_END_BYTES)
            file.seek(max(path.stat().st_size - _END_BYTES, len(start)))
            return start, file.read()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give a file that you can read.") from error


def _is_json(path: Path) -> bool:
    return decode(_ends(path)[0][:200])[0].lstrip().startswith("{")


def _is_table(path: Path) -> bool:
    suffix = path.suffix.lower()
    is_markup = _is_json(path) or _ends(path)[0].lstrip().startswith(b"<?xml")
    return suffix in (".xls", ".ods") or (suffix in tables.SUFFIXES and not is_markup)


def _joined(paths: list[Path], name: str | None, layer: Layer, notes: Notes) -> gpd.GeoDataFrame:
    """A filter may match in one part only, so it is checked on all of them together."""
    whole = layer.model_copy(update={"where": {}, "where_not": {}})
    parts = [
        _read_table(path, name, whole, notes)
        if _is_table(path)
        else _read_file(path, name, whole, notes, None)[0]
        for path in paths
    ]
    features = pd.concat([part.to_crs(parts[0].crs) for part in parts], ignore_index=True)
    check_filters(features, layer, notes)
    return features


def _read_table(path: Path, sheet: str | None, layer: Layer, notes: Notes) -> gpd.GeoDataFrame:
    table = tables.read_table(path, positions.header_names(layer), sheet, notes)
    shapes, crs = positions.shapes_of(table, layer, notes)
    names = table.cells.columns
    attributes = table.cells.loc[:, ~names.duplicated() & (names != "geometry")]
    check_filters(attributes, layer, notes)
    features = filtered(gpd.GeoDataFrame(attributes, geometry=shapes, crs=crs), layer)
    placed = features.geometry.notna()
    if placed.any() and not placed.all():
        notes.warn(f"Left out for want of a position: line {listing(features.index[~placed], 5)}.")
    features = features[placed]
    features.attrs[NOTATION] = table.delimiter, table.decimal_mark
    return features


def _read_file(
    path: Path, name: str | None, layer: Layer, notes: Notes, window_deg: Bounds | None
) -> tuple[gpd.GeoDataFrame, Bounds | None]:
    """The features, and the whole file's extent if only a window of it was read."""
    source, encoding = _decodable(path, notes)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on geometry; repairs are counted later
            options = {"layer": _layer_name(source, name, layer.path), "encoding": encoding}
            info = pyogrio.read_info(
                source, force_feature_count=True, force_total_bounds=True, **options
            )
            extent = info["total_bounds"]
            if extent is None or not info["features"]:
                raise InputError(f"{layer.path}: holds no geometry. Check the file.")
            _warn_if_cut_short(path, info["features"], notes)
            if info["driver"] == "GeoJSON":
                _warn_if_skipped(path, info["features"], notes)
            crs = layer_crs(layer, info["crs"], notes, extent)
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


def _warn_if_cut_short(path: Path, count: int, notes: Notes) -> None:
    """WFS, OGC API Features and ArcGIS stop at a limit, and say so in the file."""
    text = b" ".join(_ends(path)).decode("latin-1")
    totals = re.findall(r'(?:numberMatched|totalFeatures)"?\s*[:=]\s*"?(\d+)', text)
    total = max(map(int, totals), default=0)
    has_more = r'"exceededTransferLimit"\s*:\s*true|"rel"\s*:\s*"next"|\snext="http'
    if total > count or (not totals and re.search(has_more, text)):
        notes.warn(
            f"The download is incomplete: it holds {count:,} of {total or 'more'} "
            "features, as the service says in the file. Download the rest, or a smaller area."
        )


def _warn_if_skipped(path: Path, count: int, notes: Notes) -> None:
    """GDAL passes over a member of a collection whose `type` is misspelt, and says nothing."""
    raw = path.read_bytes()
    if raw.count(b'"geometry"') > count:  # parsing is slow, and rarely needed
        with suppress(ValueError, KeyError, TypeError):
            if (listed := len(json.loads(decode(raw)[0])["features"])) > count:
                notes.warn(
                    f"{listed - count:,} of {listed:,} features can't be read, and are left out. "
                    'Each needs "type": "Feature".'
                )


def _decodable(path: Path, notes: Notes) -> tuple[Any, str | None]:
    """What GDAL should open, and in which encoding if the file doesn't say."""
    if path.suffix.lower() in (".json", ".geojson") or _is_json(path):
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
