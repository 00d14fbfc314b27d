"""Compressed variables, inflated outside the NetCDF library so that threads can share the work."""

import math
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import deflate
import numpy as np
import xarray as xr

from northsea_p2h.common.jit import jit
from northsea_p2h.data.netcdf.files import LOCK, accessing, open_raw
from northsea_p2h.data.netcdf.values import Box

_DEFLATE, _SHUFFLE = 1, 2
"""HDF5's numbers for its filters."""
_LEAST_CHUNK_BYTES = 8192


def is_worth_inflating(variable: xr.Variable) -> bool:
    """The library is quicker at walking through tiny chunks than Python is."""
    values = math.prod(variable.encoding.get("chunksizes") or ())
    large = values * variable.dtype.itemsize >= _LEAST_CHUNK_BYTES
    return large and bool(variable.encoding.get("zlib"))


class OpenFile:
    """Reads boxes of stored numbers. The file is opened when the first is asked for."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._dataset: xr.Dataset | None = None
        self._hdf5: Any = None

    def close(self) -> None:
        with accessing(self._path):
            for file in (self._dataset, self._hdf5):
                if file is not None:
                    file.close()

    def read(self, name: str, inflate: bool, box: Box) -> np.ndarray:
        if inflate:
            # The library takes over for other filters and for chunks that were never written, and
            # where h5py isn't installed. It also has the words for a damaged file.
            with suppress(ImportError, OSError, RuntimeError, LookupError, deflate.DeflateError):
                return self._inflated(name, box)
        with accessing(self._path):
            if self._dataset is None:
                self._dataset = open_raw(self._path)
            return self._dataset.variables[name][box].values

    def _inflated(self, name: str, box: Box) -> np.ndarray:
        import h5py

        with LOCK:  # h5py and netCDF4 may share one HDF5 library
            self._hdf5 = self._hdf5 or h5py.File(self._path)
            variable = self._hdf5[name]
            shape, dtype, layout = variable.chunks, variable.dtype, variable.id.get_create_plist()
            filters = [layout.get_filter(i)[0] for i in range(layout.get_nfilters())]
            whole = all(span.stop <= size for span, size in zip(box, variable.shape, strict=False))
        if filters not in ([_DEFLATE], [_SHUFFLE, _DEFLATE]) or not dtype.isnative or not whole:
            raise LookupError(name)
        result = np.empty([span.stop - span.start for span in box], dtype)
        size = math.prod(shape) * dtype.itemsize
        starts = (range(s.start // n * n, s.stop, n) for s, n in zip(box, shape, strict=True))
        for corner in product(*starts):
            with LOCK:
                skipped_filters, packed = variable.id.read_direct_chunk(corner)
            content = np.frombuffer(deflate.zlib_decompress(packed, size), np.uint8)
            if skipped_filters or len(content) != size:
                raise LookupError(name)
            in_result, in_chunk = zip(*map(_overlap, box, corner, shape), strict=True)
            part = result[in_result]
            direct = part.shape == shape and part.flags.c_contiguous
            if _SHUFFLE not in filters or dtype.itemsize == 1:
                part[...] = content.view(dtype).reshape(shape)[in_chunk]
                continue
            chunk = part if direct else np.empty(shape, dtype)
            planes = tuple(content.reshape(dtype.itemsize, -1))
            _unshuffle(planes, chunk.reshape(-1).view(f"<u{dtype.itemsize}"))
            if not direct:
                part[...] = chunk[in_chunk]
        return result


def _overlap(span: slice, start: int, size: int) -> tuple[slice, slice]:
    """What a span and a chunk share along one axis, counted from the start of each."""
    low, high = max(span.start, start), min(span.stop, start + size)
    return slice(low - span.start, high - span.start), slice(low - start, high - start)


@jit
def _unshuffle(planes: tuple[np.ndarray, ...], words: np.ndarray) -> None:
    """HDF5 stores the first bytes of all numbers, then all the second bytes, and so on."""
    for i in range(len(words)):
        word = np.uint64(0)
        for byte in range(len(planes)):
            word |= np.uint64(planes[byte][i]) << np.uint64(8 * byte)
        words[i] = word
