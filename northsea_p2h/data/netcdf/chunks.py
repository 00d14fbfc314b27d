"""Reading much of a variable on many threads.

The NetCDF library serves one thread at a time, and inflates chunks while the others wait. So h5py
only says where the bytes are, and each thread fetches and inflates its own.
"""

import math
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import deflate
import numpy as np
import xarray as xr

from northsea_p2h.common.jit import jit
from northsea_p2h.common.netcdf import LOCK, accessing, open_raw
from northsea_p2h.data.netcdf.values import Box

_DEFLATE, _SHUFFLE = 1, 2
"""HDF5's numbers for its filters."""
_LEAST_CHUNK_BYTES = 8192
"""HDF5 is quicker than Python at walking through smaller ones."""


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

    def read(self, name: str, box: Box) -> np.ndarray:
        if self._dataset is None and not self._path.is_dir():
            # The library takes over for classic files, rare filters and chunks that were never
            # written, and where h5py isn't installed. It also has the words for a damaged file.
            with suppress(
                ImportError, OSError, RuntimeError, LookupError, ValueError, deflate.DeflateError
            ):
                return self._from_hdf5(name, box)
        with accessing(self._path):
            if self._dataset is None:
                self._dataset = open_raw(self._path)
            return self._dataset.variables[name][box].values

    def _from_hdf5(self, name: str, box: Box) -> np.ndarray:
        import h5py

        size = tuple(span.stop - span.start for span in box)
        with LOCK:  # h5py and netCDF4 may share one HDF5 library
            self._hdf5 = self._hdf5 or h5py.File(self._path)
            variable = self._hdf5[name]
            shape, chunk, dtype = variable.shape, variable.chunks, variable.dtype
            if len(shape) != len(box) or any(s.stop > n for s, n in zip(box, shape, strict=True)):
                raise LookupError(name)  # HDF5's variable may be shorter than NetCDF's
            offset, storage = variable.id.get_offset(), variable.id.get_create_plist()
            filters = [storage.get_filter(i)[0] for i in range(storage.get_nfilters())]
            in_one_piece = offset and box and size[1:] == shape[1:]
            deflated = filters in ([_DEFLATE], [_SHUFFLE, _DEFLATE])
            large = math.prod(chunk or ()) * dtype.itemsize >= _LEAST_CHUNK_BYTES
            if not (in_one_piece or (deflated and large)):
                return np.asarray(variable[box])
        result = np.empty(size, dtype)
        if deflated:
            _inflate(variable.id, chunk, _SHUFFLE in filters, box, result)
            return result
        with self._path.open("rb") as file:
            file.seek(offset + box[0].start * result[0].nbytes)
            if file.readinto(result.reshape(-1).view(np.uint8).data) != result.nbytes:
                raise OSError("cut short")
        return result


def _inflate(
    variable: Any, shape: tuple[int, ...], shuffled: bool, box: Box, result: np.ndarray
) -> None:
    """Fill `result` from the chunks that the box touches."""
    size = math.prod(shape) * result.itemsize
    buffer = np.empty(size + size // 100 + 1000, np.uint8)  # deflating may add a little
    starts = (range(s.start // n * n, s.stop, n) for s, n in zip(box, shape, strict=True))
    for corner in product(*starts):
        with LOCK:
            skipped_filters, packed = variable.read_direct_chunk(corner, out=buffer)
        content = np.frombuffer(deflate.zlib_decompress(packed, size), np.uint8)
        if skipped_filters or len(content) != size:
            raise LookupError(corner)
        in_result, in_chunk = zip(*map(_overlap, box, corner, shape), strict=True)
        part = result[in_result]
        chunk = content.view(result.dtype).reshape(shape)
        if shuffled and result.itemsize > 1:
            chunk = (
                part if part.shape == shape and part.flags.c_contiguous else np.empty_like(chunk)
            )
            planes = tuple(content.reshape(result.itemsize, -1))
            _unshuffle(planes, chunk.reshape(-1).view(f"<u{result.itemsize}"))
        if chunk is not part:
            part[...] = chunk[in_chunk]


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
