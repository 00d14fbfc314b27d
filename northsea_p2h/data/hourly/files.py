"""Finding, opening and identifying the files of a record."""

import glob
import math
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from pathlib import Path

import xarray as xr
import xxhash

from northsea_p2h.common.cache import Arrays, content_key, file_stamp, hashed_once
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.text import require_file
from northsea_p2h.data.gis.archives import unpacked

_NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_ZARR_MARKS = ("zarr.json", ".zgroup")
_MOST_HASHED_BYTES = 2e9
_HASH_PART_BYTES = 1 << 25
# The NetCDF library is not thread-safe, even across files, and xarray locks only some calls.
_NETCDF_LOCK = threading.RLock()


def expand(patterns: Iterable[str | Path]) -> list[Path]:
    """The files and Zarr stores that paths, globs or folders name: sorted, and each once."""
    found: set[Path] = set()
    for pattern in patterns:
        path = Path(pattern).expanduser()
        matches = [path] if path.exists() or not glob.has_magic(str(path)) else _matches(path)
        for match in matches:
            is_folder = require_file(match).is_dir() and not _is_zarr(match)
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


def _is_zarr(path: Path) -> bool:
    return any((path / mark).is_file() for mark in _ZARR_MARKS)


def _first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(4)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give a file that you can read.") from error


def is_dataset(path: Path) -> bool:
    """Whether this is NetCDF or Zarr, by its content."""
    return _is_zarr(path) if path.is_dir() else _first_bytes(path) in _NETCDF_MARKS


def _datasets_in(folder: Path) -> list[Path]:
    """NetCDF files and Zarr stores at any depth, and zips that are named as NetCDF."""
    if _is_zarr(folder):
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
    if path.is_dir() or _first_bytes(path) != b"PK\x03\x04":
        return [path]
    folder = unpacked(path)
    return ([folder] if _is_zarr(folder) else _walk(folder)) or [path]


@contextmanager
def accessing(path: Path) -> Iterator[None]:
    """Guard calls into the file's library, and name the file if they fail."""
    with nullcontext() if path.is_dir() else _NETCDF_LOCK:
        try:
            yield
        except InputError:
            raise
        except FileNotFoundError as error:
            raise InputError(
                f"{path}: no such file. On a cluster, every worker must see it at this path."
            ) from error
        except (OSError, RuntimeError, ValueError, KeyError) as error:
            raise InputError(
                f"{path}: can't be read ({error}). It may be damaged or cut short: "
                "download or copy it again."
            ) from error


def open_raw(path: Path) -> xr.Dataset:
    """Open lazily, with values and attributes as they are stored. Call it inside `accessing`."""
    if path.is_dir():
        return xr.open_dataset(
            path, engine="zarr", decode_cf=False, cache=False, consolidated=False
        )
    path.stat()  # a file that has gone gets the advice of `accessing`
    mark = _first_bytes(path)
    if mark not in _NETCDF_MARKS:
        remedy = (
            "Convert it with `grib_to_netcdf`, or download it as NetCDF."
            if mark == b"GRIB"
            else "Hourly wind must be one of the two; if this is a download, fetch it again."
        )
        raise InputError(f"{path}: neither NetCDF nor Zarr. {remedy}")
    dataset = xr.open_dataset(path, engine="netcdf4", decode_cf=False, cache=False)
    if mark.startswith(b"CDF"):
        # The library reads the lost end of a classic file as zeros, which would be calm.
        stored = sum(math.prod(v.shape) * v.dtype.itemsize for v in dataset.variables.values())
        if path.stat().st_size < stored:
            dataset.close()
            raise InputError(f"{path}: the file is cut short. Download or copy it again.")
    return dataset


def identity(paths: list[Path]) -> str:
    """A key that changes whenever the content does.

    Up to 2 GB it is a hash of all bytes, so it survives a copy. A larger record may not stay in
    the system's file cache, and a hash would double the reading: its key is made of the files'
    paths, sizes and times of change.
    """
    files = [
        file
        for path in paths
        for file in (sorted(path.rglob("*")) if path.is_dir() else [path])
        if file.is_file()
    ]
    stamps = [file_stamp(file) for file in files]
    sizes = [stamp[1] for stamp in stamps]
    if sum(sizes) > _MOST_HASHED_BYTES:
        return content_key(stamps)

    def read() -> Arrays:
        parts = [
            (file, start)
            for file, size in zip(files, sizes, strict=True)
            for start in range(0, size, _HASH_PART_BYTES)
        ]
        # In a Zarr store, a chunk's name says where its values lie.
        names = [f.relative_to(p).as_posix() for p in paths if p.is_dir() for f in p.rglob("*")]
        with ThreadPoolExecutor(4) as pool:
            return {"key": content_key(sorted(names), *pool.map(_hash_part, parts))}

    return str(hashed_once("xxh3", stamps, read)["key"])


def _hash_part(part: tuple[Path, int]) -> bytes:
    path, start = part
    digest, buffer = xxhash.xxh3_128(), memoryview(bytearray(1 << 19))
    try:
        with path.open("rb") as file:
            file.seek(start)
            while file.tell() < start + _HASH_PART_BYTES and (size := file.readinto(buffer)):
                digest.update(buffer[:size])
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give a file that you can read.") from error
    return digest.digest()
