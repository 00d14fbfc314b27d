"""The files that a layer stands for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from northsea_p2h.common.notes import Notes
from northsea_p2h.data.gis.placement import Misplaced
from northsea_p2h.data.hourly.files import expand
from northsea_p2h.scenario.layers import Layer, Wind

L = TypeVar("L", bound=Layer)
T = TypeVar("T")

GAPS = "cells lie outside it, or are masked as no data."


def files_of(layer: Layer) -> list[Path]:
    """With a glob expanded. A folder of wind stands for the hourly files in it."""
    is_series = isinstance(layer, Wind) and layer.path.is_dir()
    return expand([layer.path]) if is_series or is_glob(layer) else [layer.path]


def is_glob(layer: Layer) -> bool:
    return not layer.path.exists() and any(sign in str(layer.path) for sign in "*?[")


def sidecars(files: Sequence[Path]) -> list[Path]:
    """What GDAL may read beside these files, such as a .dbf, .prj, .tfw or .aux.xml."""
    own, stems = set(files), {(file.parent, file.stem.lower()) for file in files}

    def belongs(file: Path) -> bool:
        name = file.name.lower()
        starts = (name[:at] for at, sign in enumerate(name) if sign == ".")
        is_other = file in own or file.suffix.lower() in (".toml", ".qgz", ".qml", ".gpkg-shm")
        return not is_other and any((file.parent, s) in stems for s in starts) and file.is_file()

    folders = sorted({file.parent for file in files})
    return [file for folder in folders for file in sorted(folder.iterdir()) if belongs(file)]


def read_each(layer: L, notes: Notes, read: Callable[[L, Notes], T]) -> list[T]:
    """What `read` finds in the layer's file, or in each file of a glob that reaches the area."""
    if not is_glob(layer):
        return [read(layer, notes)]
    found, misses = [], []
    for path in files_of(layer):
        about = replace(notes, facts={}, remarks=[])
        try:
            found.append(read(layer.model_copy(update={"path": path}), about))
        except Misplaced as error:
            misses.append(error)
        notes.facts |= about.facts
        for remark in (remark for remark in about.remarks if not remark.endswith(GAPS)):
            notes.remark(remark)
    if not found:
        raise misses[0]
    notes.remark(f"{len(found)} of {len(found) + len(misses)} files lie in the study area.")
    return found
