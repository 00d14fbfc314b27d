"""Layers on the grid: read side by side, and kept on disk with their notes.

An entry's key holds the content of the layer's files, its settings, and the program and libraries
that read it. Fresh notes reach the run as cached ones do, so the two can't differ.
"""

import json
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyogrio
import pyproj
import rasterio
import shapely

from northsea_p2h.common import cache
from northsea_p2h.common.cache import Arrays
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes, log
from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.data.builtin_layers import FOLDER
from northsea_p2h.scenario.layers import Layer, Wind
from northsea_p2h.sea.faults import ERROR
from northsea_p2h.sea.files import files_of, sidecars

_KIND = "layers"
_NOTES = "notes"
_LIBRARIES = (
    *(pyogrio.__gdal_version__, pyproj.__version__, pyproj.proj_version_str),
    *(rasterio.__version__, rasterio.__gdal_version__, shapely.__version__, shapely.geos_version),
)
_SELF_CONTAINED = (
    *(".tif", ".tiff", ".asc", ".img", ".nc", ".nc4", ".cdf", ".grd", ".h5", ".zarr", ".zip"),
    *(".shp", ".gpkg", ".geojson", ".json", ".fgb", ".gml", ".sqlite", ".gdb", ".gpx", ".kml"),
    *(".csv", ".tsv", ".txt", ".xlsx"),
)
"""Other formats, such as VRT, may draw on files that the key wouldn't hold."""
_COMPARED_WITH = ("depth.tif", "wind_100m.tif", "study_area.gpkg")


@dataclass(frozen=True)
class Reading:
    """One step of reading a sea. `settings` has all beside `layers` that its result depends on."""

    layers: Sequence[Layer]
    settings: tuple[object, ...]
    read: Callable[[Notes], Arrays]


def read_all(readings: Sequence[Reading], notes: Notes) -> Iterator[Arrays]:
    """The result of each. Notes and errors come in their order, whichever thread was first."""
    # The readers silence their libraries with filters that all threads share, and would mix up.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for record, found in parallel_map(_recorded, readings):
            _replay(json.loads(record), notes)
            if isinstance(found, InputError):
                raise found
            yield found


def read_one(reading: Reading, notes: Notes) -> Arrays:
    (found,) = read_all([reading], notes)
    return found


def _recorded(reading: Reading) -> tuple[str, Arrays | InputError]:
    key = _key(reading)
    if key and (stored := cache.load(_KIND, key)):
        return str(stored.pop(_NOTES)), stored
    notes = SilentNotes()
    try:
        found = reading.read(notes)
    except InputError as error:
        return _record(notes), error
    record, is_faulty = _record(notes), any(ERROR in about.facts for about in notes.inputs)
    # A file that was saved while it was read may have given either content.
    if key and not is_faulty and key == _key(reading):
        cache.store(_KIND, key, {**found, _NOTES: record})
    return record, found


def _key(reading: Reading) -> str | None:
    try:
        files = [file for layer in reading.layers for file in _all_files(layer)]
        if any(file.suffix.lower() not in _SELF_CONTAINED for file in files):
            return None
        groups = files, sidecars(files), [FOLDER / name for name in _COMPARED_WITH]
        content = [(list(map(str, group)), cache.files_sha256(group)) for group in groups]
    except (InputError, OSError):  # the reader will say what is wrong
        return None
    code = cache.code_key("common", "data", "wind", "sea"), _LIBRARIES
    return cache.content_key(code, content, list(reading.layers), *reading.settings)


def _all_files(layer: Layer) -> list[Path]:
    files = files_of(layer)
    if isinstance(layer, Wind) and layer.weibull_k_path:
        files += files_of(Layer(path=layer.weibull_k_path))
    if isinstance(layer, Wind) and layer.scale_to:
        files += files_of(layer.scale_to)
    return files


class SilentNotes(Notes):
    """Their warnings are logged only if they are replayed."""

    def about(self, name: str, layer: Any = None) -> Notes:
        self.inputs.append(SilentNotes(name, {}, [], self.warnings, self.inputs, layer))
        return self.inputs[-1]

    def warn(self, text: str) -> None:
        self.remark(text)
        self.warnings.append(f"{self.name}: {text}" if self.name else text)


def _record(notes: Notes) -> str:
    def described(about: Notes) -> dict[str, Any]:
        source = about.layer and about.layer.model_dump(include={"path", "licence", "credit"})
        found = {"facts": about.facts, "remarks": about.remarks}
        return {"name": about.name, "is_wind": isinstance(about.layer, Wind), "of": source, **found}

    inputs = [described(about) for about in notes.inputs]
    record = {"remarks": notes.remarks, "warnings": notes.warnings, "inputs": inputs}
    return json.dumps(record, default=str)


def _replay(record: dict[str, Any], notes: Notes) -> None:
    for found in record["inputs"]:
        source, kind = found["of"], Wind if found["is_wind"] else Layer
        layer = source and kind.model_construct(**{**source, "path": Path(source["path"])})
        about = notes.about(found["name"], layer)
        about.facts, about.remarks = found["facts"], found["remarks"]
    for remark in record["remarks"]:
        notes.remark(remark)
    for line in record["warnings"]:
        if line not in notes.warnings:
            notes.warnings.append(line)
            log.warning(line)
