"""The reduction on a dask cluster on the loopback interface."""

import socket
from contextlib import contextmanager

import distributed
import psutil
import pytest
import xarray as xr

from northsea_p2h.common.errors import InputError
from northsea_p2h.wind.hourly import reduction, wind_climate
from tests.data.hourly.samples import assert_wind, era5, save, speeds

SPEEDS = speeds(2400)


@pytest.fixture
def files(tmp_path, empty_cache, monkeypatch):
    monkeypatch.setattr(reduction, "JOB_STEPS", 100)
    monkeypatch.setattr(reduction, "JOB_VALUES", 1)
    whole = era5(SPEEDS)
    return [
        save(whole.isel(time=slice(start, start + 100)), tmp_path / f"{start}.nc")
        for start in range(0, 2400, 100)
    ]


def after_results(monkeypatch, count, action):
    """Call `action` once `count` results have arrived. Returns the list of arrivals."""
    arrived = []

    def advance(amount):
        arrived.append(amount)
        if len(arrived) == count:
            action()

    @contextmanager
    def task(*_):
        yield advance

    monkeypatch.setattr(reduction, "task", task)
    return arrived


def cluster(**options):
    return distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp://",
        threads_per_worker=1,
        dashboard_address="127.0.0.1:0",
        **options,
    )


def test_the_same_result_with_a_worker_killed_midway(files, tmp_path, monkeypatch):
    with cluster(n_workers=2) as local:
        victim = psutil.Process(local.workers[0].pid)
        arrived = after_results(monkeypatch, 6, victim.kill)
        remote = wind_climate(files, scheduler=local.scheduler_address)
        victim.wait(10)
        assert len(arrived) == 24
    assert_wind(remote, SPEEDS)
    monkeypatch.undo()
    monkeypatch.setenv("NORTHSEA_P2H_CACHE", str(tmp_path / "other"))
    xr.testing.assert_identical(remote, wind_climate(files))


def test_a_file_that_a_worker_cannot_see(files, monkeypatch):
    after_results(monkeypatch, 1, files[-1].unlink)
    with (
        cluster(n_workers=1, processes=False) as local,
        pytest.raises(InputError, match=r"2300\.nc.*every worker must see it"),
    ):
        wind_climate(files, scheduler=local.scheduler_address)


def test_no_scheduler_answers(files, monkeypatch):
    monkeypatch.setattr("northsea_p2h.common.cluster.CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        with pytest.raises(InputError, match="no dask scheduler answers"):
            wind_climate(files, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
