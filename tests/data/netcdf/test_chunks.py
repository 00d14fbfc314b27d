"""Chunks that we inflate ourselves hold what was written."""

import sys

import netCDF4
import numpy as np
import pytest

from northsea_p2h import InputError, wind_climate
from northsea_p2h.data.netcdf import chunks
from tests.data.hourly.samples import assert_wind, era5, save, speeds

SHAPE = (23, 9, 11)


@pytest.fixture(autouse=True)
def small_chunks_count(monkeypatch):
    monkeypatch.setattr(chunks, "_LEAST_CHUNK_BYTES", 1)


def written(path, dtype, steps=SHAPE[0], **storage):
    values = np.random.default_rng(0).uniform(0, 120, SHAPE).astype(dtype)
    with netCDF4.Dataset(path, "w") as file:
        dims = [file.createDimension(name, size) for name, size in zip("tyx", SHAPE, strict=True)]
        variable = file.createVariable("v", dtype, dims, fill_value=7, **{"zlib": True} | storage)
        variable[:steps] = values[:steps]
    values[steps:] = 7
    return values


STORAGE = [
    {"chunksizes": (5, 9, 11)},
    {"chunksizes": (7, 4, 3)},
    {"chunksizes": (7, 4, 3), "shuffle": False},
    {"chunksizes": (7, 4, 3), "fletcher32": True},
    {"zlib": False, "contiguous": True},
]


@pytest.mark.parametrize("storage", STORAGE)
@pytest.mark.parametrize("dtype", ["u1", "i2", "f4", "f8", ">f4"])
def test_any_box_without_the_library(tmp_path, monkeypatch, dtype, storage):
    pytest.importorskip("h5py")
    values = written(
        tmp_path / "a.nc", dtype, endian="big" if ">" in dtype else "native", **storage
    )
    monkeypatch.setattr(chunks, "open_raw", lambda _: pytest.fail("the library was asked"))
    file, random = chunks.OpenFile(tmp_path / "a.nc"), np.random.default_rng(1)
    boxes = [[sorted(random.choice(n + 1, 2, replace=False)) for n in SHAPE] for _ in range(10)]
    for edges in ([(0, n) for n in SHAPE], [(5, 12), (0, 9), (0, 11)], *boxes):
        box = tuple(slice(int(start), int(stop)) for start, stop in edges)
        np.testing.assert_array_equal(file.read("v", box), values[box])
    file.close()


@pytest.mark.parametrize("options", [{"steps": 10}, {}])
def test_the_library_reads_unwritten_chunks_and_without_h5py(tmp_path, monkeypatch, options):
    values = written(tmp_path / "a.nc", "f4", chunksizes=(5, 9, 11), **options)
    if not options:
        monkeypatch.setitem(sys.modules, "h5py", None)
    file = chunks.OpenFile(tmp_path / "a.nc")
    np.testing.assert_array_equal(file.read("v", tuple(slice(0, n) for n in SHAPE)), values)
    file.close()


def test_compressed_wind_and_a_damaged_chunk(tmp_path):
    wind, storage = speeds(2000), {"zlib": True, "chunksizes": (300, 3, 4)}
    path = save(era5(wind), tmp_path / "a.nc", encoding={"u100": storage, "v100": storage})
    assert_wind(wind_climate(path), wind)
    content = bytearray(path.read_bytes())
    content[len(content) // 3] ^= 0xFF
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"a\.nc.*damaged"):
        wind_climate(path)
