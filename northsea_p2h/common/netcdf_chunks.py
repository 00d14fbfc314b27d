"""Packing the chunks of a NetCDF file with ISA-L, six times as fast as the library's own zlib."""

import io
from collections.abc import Collection
from itertools import product
from typing import Any

import numpy as np
from isal import isal_zlib


class ChunkWriter:
    """For xarray to hand each variable to. The `held` ones stay empty until `filled`.

    Those must be stored with zlib and shuffle. Any reader of HDF5 inflates them as usual.
    """

    def __init__(self, held: Collection[str]) -> None:
        self._held = held
        self._values: dict[str, np.ndarray] = {}

    def add(self, source: np.ndarray, target: Any) -> None:
        if target.variable_name in self._held:
            self._values[target.variable_name] = source
        else:
            target[...] = source

    def filled(self, content: bytes | memoryview) -> memoryview:
        """The file with all its values. It is made in memory, as HDF5 can't survive a full disk."""
        import h5py

        stream = io.BytesIO(content)
        with h5py.File(stream, "r+") as file:
            for name, values in self._values.items():
                stored = file[name]
                shape, values = stored.chunks, values.astype(stored.dtype, copy=False)
                corners = list(product(*map(range, [0] * values.ndim, values.shape, shape)))
                for corner in corners:
                    stored.id.write_direct_chunk(corner, _packed(values, corner, shape))
                if stored.id.get_num_chunks() != len(corners):  # the rest would read as gaps
                    raise OSError(f"chunks of {name} were lost")
        return stream.getbuffer()


def _packed(values: np.ndarray, corner: tuple[int, ...], shape: tuple[int, ...]) -> bytes:
    part = values[tuple(slice(at, at + size) for at, size in zip(corner, shape, strict=True))]
    chunk = np.zeros(shape, values.dtype)  # one that overhangs the array is stored whole
    chunk[tuple(map(slice, part.shape))] = part
    shuffled = chunk.reshape(-1, 1).view(np.uint8).T
    return isal_zlib.compress(np.ascontiguousarray(shuffled).data, 1)
