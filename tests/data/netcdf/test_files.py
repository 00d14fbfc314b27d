"""Opening and writing, also where the NetCDF library can't be given the path."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr

from northsea_p2h.data.netcdf import files


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A folder under which the library fails, as it does on Windows."""

    def refusing(function, position):
        def call(*args, **options):
            if isinstance(args[position], Path) and not str(args[position]).isascii():
                raise PermissionError(13, "Permission denied")
            return function(*args, **options)

        return call

    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(xr, "open_dataset", refusing(xr.open_dataset, 0))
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
    files.write_netcdf(sample(), folder / "a.nc", {"lcoh": {"zlib": True}})
    with files.open_netcdf(folder / "a.nc") as found:
        xr.testing.assert_identical(found, sample())
        assert found["lcoh"].encoding["zlib"]
    with xr.open_dataset((folder / "a.nc").rename(tmp_path / "a.nc")) as elsewhere:
        xr.testing.assert_identical(elsewhere, sample())


@pytest.mark.parametrize("size", [5000, 60_000])
@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4"])
def test_each_format_is_read_and_half_of_it_refused(folder, tmp_path, kind, size):
    sample(size).to_netcdf(tmp_path / "a.nc", format=kind)
    content = (tmp_path / "a.nc").read_bytes()
    (folder / "a.nc").write_bytes(content)
    with files.open_netcdf(folder / "a.nc") as found:
        xr.testing.assert_equal(found, sample(size))
    (folder / "b.nc").write_bytes(content[: len(content) // 2])
    with pytest.raises(OSError):
        files.open_netcdf(folder / "b.nc")


def test_a_classic_file_that_is_mostly_header(folder, tmp_path):
    wordy = sample(1).assign_attrs({f"note_{i}": "word " * 20 for i in range(100)})
    wordy.to_netcdf(tmp_path / "a.nc", format="NETCDF3_CLASSIC")
    with files.open_netcdf((tmp_path / "a.nc").rename(folder / "a.nc")) as found:
        xr.testing.assert_identical(found, wordy)
