import os
import sys
import time

import pytest

from northsea_p2h import InputError
from northsea_p2h.common.parallel import parallel_map


@pytest.mark.parametrize("on", ["threads", "processes"])
@pytest.mark.parametrize("workers", ["1", "3"])
def test_results_come_in_the_order_of_the_jobs(monkeypatch, on, workers):
    monkeypatch.setenv("NORTHSEA_P2H_WORKERS", workers)

    def square(number):
        time.sleep(0.02 if number % 3 == 0 else 0)
        return number**2

    assert list(parallel_map(square, range(8), on=on)) == [0, 1, 4, 9, 16, 25, 36, 49]
    assert list(parallel_map(square, [], on=on)) == []


@pytest.mark.parametrize("on", ["threads", "processes"])
def test_an_error_reaches_the_caller(monkeypatch, on):
    monkeypatch.setenv("NORTHSEA_P2H_WORKERS", "2")

    def refuse(number):
        raise InputError(f"job {number}")

    with pytest.raises(InputError, match="job 0"):
        list(parallel_map(refuse, range(4), on=on))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_killed_worker_gets_a_remedy(monkeypatch):
    monkeypatch.setenv("NORTHSEA_P2H_WORKERS", "2")
    with pytest.raises(InputError, match="NORTHSEA_P2H_WORKERS=1"):
        list(parallel_map(os._exit, [1, 1], on="processes"))


def test_a_bad_number_of_workers(monkeypatch):
    monkeypatch.setenv("NORTHSEA_P2H_WORKERS", "all")
    with pytest.raises(InputError, match="whole number"):
        parallel_map(abs, [1])
