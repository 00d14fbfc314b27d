"""The only calls that open or write a NetCDF file."""

import mmap
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

import netCDF4
import xarray as xr

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.netcdf_chunks import ChunkWriter

_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_COPIED_BYTES = 1_000_000
# The NetCDF library is not thread-safe, even across files, and xarray locks only some calls.
LOCK = threading.RLock()


def first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(4)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give a file that you can read.") from error


def is_zarr(path: Path) -> bool:
    return any((path / mark).is_file() for mark in ("zarr.json", ".zgroup"))


def is_dataset(path: Path) -> bool:
    """Whether this is NetCDF or Zarr, by its content."""
    return is_zarr(path) if path.is_dir() else first_bytes(path) in _MARKS


def _library_can_open(path: Path) -> bool:
    """On Windows, the NetCDF library fails under a folder such as C:/Users/Søren."""
    return sys.platform != "win32" or str(path.absolute()).isascii()


def _in_memory(path: Path) -> xr.backends.NetCDF4DataStore:
    """A large file is mapped, and so still read only where it is needed."""
    with path.open("rb") as file:
        content: Any
        if path.stat().st_size > _COPIED_BYTES:
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        else:  # the library reads past the end of a classic file that is mostly header
            content = file.read() + bytes(2**16 if first_bytes(path)[:3] == b"CDF" else 0)
    return xr.backends.NetCDF4DataStore(netCDF4.Dataset("in-memory.nc", memory=content))


def open_netcdf(path: Path, **options: Any) -> xr.Dataset:
    """`xarray.open_dataset` under any folder. Raises OSError for a file that is cut short."""
    with LOCK:
        try:
            source = path if _library_can_open(path) else _in_memory(path)
            dataset = xr.open_dataset(
                source, engine="netcdf4" if source is path else None, **options
            )
        except RuntimeError as error:
            raise OSError(error) from error
        # The library reads the lost end of a classic file as zeros, and says nothing.
        stored = (
            v.size * v.encoding["dtype"].itemsize
            for v in dataset.variables.values()
            if v.dtype.kind in "fiu"
        )
        if first_bytes(path)[:3] == b"CDF" and path.stat().st_size < sum(stored):
            dataset.close()
            raise OSError("the file is cut short")
    return dataset


def write_netcdf(
    data: xr.Dataset | xr.DataArray, path: Path, encoding: Any = None, packed: Collection[str] = ()
) -> None:
    """`to_netcdf` under any folder. Raises OSError for a full disk.

    `packed` names variables with zlib and shuffle, which are then deflated the quick way.
    """
    dataset = data.to_dataset() if isinstance(data, xr.DataArray) else data
    if packed:
        # h5py has no wheel for the newest Python. Some of its wheels also share a part of HDF5
        # with netCDF4's (3.11 with 1.7.1), and then can't write chunks.
        with suppress(ImportError, OSError):
            return _write(dataset, path, encoding, ChunkWriter(packed))
    return _write(dataset, path, encoding, None)


def _write(dataset: xr.Dataset, path: Path, encoding: Any, writer: ChunkWriter | None) -> None:
    with LOCK:
        try:
            is_direct = _library_can_open(path)
            name, memory = (path, None) if is_direct else ("in-memory.nc", 0)
            file = netCDF4.Dataset(name, "w", memory=memory)
            try:  # `to_netcdf` would import all of dask's cluster, only to ask if one is running
                store = xr.backends.NetCDF4DataStore(file)
                dataset.compute().dump_to_store(store, writer=writer, encoding=encoding)
            finally:
                content = file.close()
            if writer:
                path.write_bytes(writer.filled(path.read_bytes() if is_direct else content))
            elif not is_direct:
                path.write_bytes(content)
        except RuntimeError as error:  # the library's only word for a full disk
            raise OSError(f"{path.name}: {error}") from error


@contextmanager
def accessing(path: Path) -> Iterator[None]:
    """Guard calls into the file's library, and name the file if they fail."""
    with nullcontext() if path.is_dir() else LOCK, naming(path):
        yield


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Turn a failure to read into an error that names the file."""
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
        try:
            import zarr  # noqa: F401
        except ImportError as error:
            raise InputError(
                f"{path}: a Zarr store needs the package zarr, which is not installed. Run "
                "`pip install zarr`, or save the data as NetCDF."
            ) from error
        return xr.open_dataset(
            path, engine="zarr", decode_cf=False, cache=False, consolidated=False
        )
    path.stat()  # a file that has gone gets the advice of `naming`
    if (mark := first_bytes(path)) not in _MARKS:
        remedy = (
            "Convert it with `grib_to_netcdf`, or download it as NetCDF."
            if mark == b"GRIB"
            else "If this is a download, fetch it again."
        )
        raise InputError(f"{path}: neither NetCDF nor Zarr. {remedy}")
    return open_netcdf(path, decode_cf=False, cache=False)
