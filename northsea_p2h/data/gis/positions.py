"""Where the rows of a table lie: by coordinates in any notation, or by a column of shapes."""

import re

import numpy as np
import shapely
from pyproj import CRS

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.data.gis.placement import DEGREES, layer_crs
from northsea_p2h.data.tables import Table, plain_name
from northsea_p2h.scenario.layers import Layer

_DEGREE_WORDS = (
    "",
    "deg",
    "degrees",
    "decimal",
    "decimal degrees",
    "dd",
    "wgs84",
    "d",
    "dms",
    "ddm",
)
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
_SHAPE_NAMES = ("wkt", "geometry", "geom", "the_geom", "shape")
_WKT = r"(?i)(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)[ZM ]*\("
_HEX_WKB = r"(?i)(?:010[1-7]|00[028ac]000000[1-7])[0-9a-f]{30,}$"
_GEOJSON = r'\{.*"(?:coordinates|geometries)"'
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?)\s*([-+−]?){_PART}(?:[°º˚:\s-]+{_PART}(?:['′’:\s-]+{_PART})?)?"
    r"[°º˚'′’\"″”\s]*([NSEW]?)",
    re.IGNORECASE,
)


def header_names(layer: Layer) -> list[str]:
    """The columns by which the header of a table of places is known."""
    given = [name for name in (layer.x_field, layer.y_field) if name]
    return given or [*_X_NAMES, *_Y_NAMES, *_SHAPE_NAMES]


def shapes_of(table: Table, layer: Layer, notes: Notes) -> tuple[np.ndarray, CRS]:
    """A shape for each row, or None. Outlines count before the centres beside them."""
    chosen = layer.x_field or layer.y_field
    columns = {} if chosen else _shape_columns(table)
    if columns:
        name = max(columns, key=lambda name: shapely.get_dimensions(columns[name]).max())
        has_centres = table.find(*_X_NAMES) and table.find(*_Y_NAMES)
        if shapely.get_dimensions(columns[name]).max() > 0 or not has_centres:
            notes.remark(f"The shapes are those of the column '{name}'.")
            own, extent = (
                _stated_crs(table, name, columns[name]),
                shapely.total_bounds(columns[name]),
            )
            in_degrees = not layer.crs and np.abs(extent).max() <= 360
            return columns[name], layer_crs(
                layer, own or (DEGREES if in_degrees else None), notes, extent
            )
    remedy = "Name the right ones with x_field and y_field"
    x_column = table.require(*([layer.x_field] if layer.x_field else _X_NAMES), remedy=remedy)
    y_column = table.require(*([layer.y_field] if layer.y_field else _Y_NAMES), remedy=remedy)
    named_degrees = "lat" in plain_name(y_column)
    crs = layer_crs(layer, DEGREES if named_degrees and not layer.crs else None, notes)
    if crs.is_geographic:
        x, y = _degrees(table, x_column, "EW", 360), _degrees(table, y_column, "NS", 90)
    else:
        x, y = table.numbers(x_column, gaps=True), table.numbers(y_column, gaps=True)
    return np.where(np.isnan(x + y), np.array(None), shapely.points(x, y)), crs


def _shape_columns(table: Table) -> dict[str, np.ndarray]:
    """Known by their content: WKT, PostGIS's hexadecimal WKB, or GeoJSON."""
    readers = {_WKT: shapely.from_wkt, _HEX_WKB: shapely.from_wkb, _GEOJSON: shapely.from_geojson}
    found = {}
    for position, name in enumerate(table.columns):
        first = next((cell for cell in table.cells.iloc[:, position] if len(cell) > 9), "")
        for read in (read for pattern, read in readers.items() if re.match(pattern, first)):
            filled = table.filled(name)
            text = table.column(name).str.replace(r"(?i)^SRID=\d+;", "", regex=True)
            shapes = read(
                np.where(filled, text.to_numpy(object), np.array(None)), on_invalid="ignore"
            )
            broken = filled & shapely.is_missing(shapes)
            if broken.any():
                raise InputError(
                    f"{table.path}, line {text.index[broken.argmax()]}: the shape in column "
                    f"'{name}' is not whole. Export it again: a spreadsheet cuts long cells short."
                )
            found[name] = shapes
    return found


def _stated_crs(table: Table, column: str, shapes: np.ndarray) -> str | None:
    stated = table.column(column).str.extract(r"(?i)^SRID=(\d+);")[0].dropna().astype(int)
    codes = {code for code in (*stated, *shapely.get_srid(shapes)) if code > 0}
    if len(codes) > 1:
        raise InputError(f"{table.path}: '{column}' mixes the SRIDs {sorted(codes)}. Keep to one.")
    return f"EPSG:{codes.pop()}" if codes else None


def _degrees(table: Table, column: str, sides: str, most: float) -> Floats:
    """From decimal degrees, or degrees, minutes, seconds and a side, in one cell or several."""
    text = table.column(column)
    stem = re.sub(r"_(d|deg|degrees)(_[ne])?$", "", plain_name(column))

    def beside(*words: str) -> str | None:
        return table.find(*(f"{name} {word}" for name in (stem, stem[:3]) for word in words))

    if text[table.filled(column)].str.contains(r"(?i)[°º˚:nsw]|^e|e$|\d[\s-]+\d").any():
        degrees = np.array([_angle(cell, sides) for cell in text])
        bad = table.filled(column) & ~(np.abs(degrees) <= most)
        table.refuse(column, bad, f"is no position. Write it like 54.55 or 54°33'00\"{sides[0]}")
    else:
        degrees = table.numbers(column, -most, most, gaps=True)
    minutes = beside("min", "mins", "minute", "minutes", "m")
    # Beside `lat_max`, or beside decimal degrees, `lat_min` is the edge of a box.
    if minutes and not beside("max") and not np.nansum(degrees % 1):
        size = np.abs(degrees) + table.numbers(minutes, 0, 60, gaps=True) / 60
        if seconds := beside("sec", "secs", "second", "seconds", "s"):
            size += np.nan_to_num(table.numbers(seconds, 0, 60, gaps=True)) / 3600
        degrees = np.where(text.str.match("[-−–]"), -size, size)  # -0° 30′ lies west
    side = beside("dir", "direction", "hem", "hemisphere", "h", sides) or table.find(sides)
    if side:
        letters = table.column(side).str[:1].str.upper()
        if letters.isin([*sides, ""]).all():
            return np.where(letters == sides[1], -np.abs(degrees), degrees)
        table.refuse(side, ~letters.isin([*sides, ""]), f"is neither {' nor '.join(sides)}")
    return degrees


def _angle(cell: str, sides: str) -> float:
    if not (found := _ANGLE.fullmatch(cell)):
        return np.nan
    before, sign, *parts, after = found.groups("")
    degrees, minutes, seconds = (float(part.replace(",", ".") or 0) for part in parts)
    side = (before + after).upper()
    if side not in ("", *sides) or max(minutes, seconds) > 60 or (minutes and degrees % 1):
        return np.nan
    is_negative = side == sides[1] or sign in ("-", "−")
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if is_negative else 1)
