"""Finding and identifying the files of a record."""

import glob
from collections.abc import Iterable
from pathlib import Path

from northsea_p2h.common.cache import ALWAYS_HASHED_BYTES, content_key, file_stamp, files_sha256
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.netcdf import first_bytes, is_dataset, is_zarr
from northsea_p2h.common.text import require_file
from northsea_p2h.data.archives import unpacked


def expand(patterns: Iterable[str | Path]) -> list[Path]:
    """The files and Zarr stores that paths, globs or folders name: sorted, and each once."""
    found: set[Path] = set()
    for pattern in patterns:
        path = Path(pattern).expanduser()
        matches = [path] if path.exists() or not glob.has_magic(str(path)) else _matches(path)
        for match in matches:
            is_folder = require_file(match).is_dir() and not is_zarr(match)
            found.update(p.resolve() for p in (_datasets_in(match) if is_folder else [match]))
    if not found:
        raise InputError("No wind files were given. Name NetCDF files or Zarr stores.")
    return sorted(found)


def _matches(pattern: Path) -> list[Path]:
    # Brackets in the name of an existing folder are not a pattern.
    root = next(folder for folder in pattern.absolute().parents if folder.exists())
    names = glob.glob(str(pattern.absolute().relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
    if not names:
        raise InputError(
            f"{pattern}: no file matches. Check the pattern. "
            "Paths in a scenario are relative to the scenario file."
        )
    return [root / name for name in names]


def _datasets_in(folder: Path) -> list[Path]:
    """NetCDF files and Zarr stores at any depth, and zips that are named as NetCDF."""
    if is_zarr(folder):
        return [folder]
    found = _walk(folder)
    if not found:
        raise InputError(f"{folder}: holds no NetCDF file or Zarr store. Name the wind files.")
    return found


def _walk(folder: Path) -> list[Path]:
    found = []
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if path.suffix in (".nc", ".nc4") or is_dataset(path):
            found.append(path)
        elif path.is_dir():
            found += _walk(path)
    return found


def members(path: Path) -> list[Path]:
    """The path itself or, for a zip by whatever name, the data sets in it."""
    if path.is_dir() or first_bytes(path) != b"PK\x03\x04":
        return [path]
    folder = unpacked(path)
    return ([folder] if is_zarr(folder) else _walk(folder)) or [path]


def identity(paths: list[Path]) -> str:
    """A key that changes whenever the content does.

    For small files it is their hash, so it survives a copy. Large ones take as long to hash as to
    reduce: their key is made of their paths, their sizes and their times of last change.
    """
    inside = (sorted(path.rglob("*")) if path.is_dir() else [path] for path in paths)
    stamps = [file_stamp(file) for files in inside for file in files if file.is_file()]
    if sum(stamp[1] for stamp in stamps) > ALWAYS_HASHED_BYTES:
        return content_key(stamps)
    for path in paths:
        is_dataset(path)  # names a file that can't be read
    return content_key(files_sha256(paths))
