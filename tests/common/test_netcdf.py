"""Opening and writing, also where the NetCDF library can't be given the path."""

import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr

from northsea_p2h.common import netcdf
from northsea_p2h.common.errors import InputError
from northsea_p2h.scenario.memory import as_file


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A folder under which the library fails, as it does on Windows."""

    def refusing(function, position):
        def call(*args, **options):
            if isinstance(args[position], Path) and not str(args[position]).isascii():
                raise PermissionError(13, "Permission denied")
            return function(*args, **options)

        return call

    monkeypatch.setattr(netcdf, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(xr, "open_dataset", refusing(xr.open_dataset, 0))
    library = SimpleNamespace(Dataset=refusing(netcdf.netCDF4.Dataset, 0))
    monkeypatch.setattr(netcdf, "netCDF4", library)
    monkeypatch.setattr(xr.Dataset, "to_netcdf", refusing(xr.Dataset.to_netcdf, 1))
    (tmp_path / "Søren").mkdir()
    return tmp_path / "Søren"


def sample(size=6):
    costs = np.arange(2.0 * size).reshape(2, size)
    return xr.Dataset(
        {"lcoh": (("configuration", "x"), costs, {"units": "EUR/kg"})},
        {"configuration": ["offshore", "onshore"], "x": np.arange(size)},
        {"title": "Sørlige Nordsjø"},
    )


def test_a_file_is_written_and_read_under_any_folder(folder, tmp_path):
    netcdf.write_netcdf(sample(), folder / "a.nc", {"lcoh": {"zlib": True}})
    with netcdf.open_netcdf(folder / "a.nc") as found:
        xr.testing.assert_identical(found, sample())
        assert found["lcoh"].encoding["zlib"]
    with xr.open_dataset((folder / "a.nc").rename(tmp_path / "a.nc")) as elsewhere:
        xr.testing.assert_identical(elsewhere, sample())


@pytest.mark.parametrize("h5py", ["works", "absent", "fails"])
@pytest.mark.parametrize("name", ["a.nc", "Søren/a.nc"])
def test_packed_variables_come_back_to_the_bit(folder, tmp_path, monkeypatch, name, h5py):
    def fail(*_):
        raise RuntimeError("Unspecified error in H5DOwrite_chunk")

    if h5py != "works":
        stand_in = SimpleNamespace(File=fail) if h5py == "fails" else None
        monkeypatch.setitem(sys.modules, "h5py", stand_in)
    values = np.random.default_rng(0).normal(0, 40, (2, 7, 11)).clip(-99, 99)
    kinds = {kind: values.astype(kind) for kind in ("int8", "int16", "float32", "float64")}
    kinds["gaps"] = np.where(values > 0, values, np.nan)[:, ::-1]
    data = xr.Dataset({kind: (("year", "y", "x"), array) for kind, array in kinds.items()})
    overhanging = {"zlib": True, "shuffle": True, "chunksizes": (1, 4, 6)}
    netcdf.write_netcdf(data, tmp_path / name, dict.fromkeys(kinds, overhanging), packed=kinds)
    with netcdf.open_netcdf(tmp_path / name) as found:
        xr.testing.assert_identical(found, data)
        assert found.dtypes == data.dtypes


@pytest.mark.parametrize("size", [5000, 60_000])
@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4"])
def test_each_format_is_read_and_half_of_it_refused(folder, tmp_path, kind, size):
    sample(size).to_netcdf(tmp_path / "a.nc", format=kind)
    content = (tmp_path / "a.nc").read_bytes()
    (folder / "a.nc").write_bytes(content)
    with netcdf.open_netcdf(folder / "a.nc") as found:
        xr.testing.assert_equal(found, sample(size))
    (folder / "b.nc").write_bytes(content[: len(content) // 2])
    with pytest.raises(OSError):
        netcdf.open_netcdf(folder / "b.nc")


def test_a_classic_file_that_is_mostly_header(folder, tmp_path):
    wordy = sample(1).assign_attrs({f"note_{i}": "word " * 20 for i in range(100)})
    wordy.to_netcdf(tmp_path / "a.nc", format="NETCDF3_CLASSIC")
    with netcdf.open_netcdf((tmp_path / "a.nc").rename(folder / "a.nc")) as found:
        xr.testing.assert_identical(found, wordy)


def test_a_map_from_memory_is_written_under_any_folder(folder, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    depth = xr.DataArray(np.ones((2, 2)), {"lat": [54.0, 55.0], "lon": [3.0, 4.0]}, name="depth")
    with netcdf.open_netcdf(as_file(depth)) as found:
        xr.testing.assert_equal(found["depth"], depth)


def test_a_zarr_store_without_zarr_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "zarr", None)
    with pytest.raises(InputError, match="pip install zarr"):
        netcdf.open_raw(tmp_path)
