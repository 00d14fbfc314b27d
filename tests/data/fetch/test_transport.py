import socket
import time
from email.utils import formatdate
from functools import partial

import pytest

from northsea_p2h.data.fetch.transport import Client, DownloadError, KeyedClient
from tests.data.fetch.loopback import Reply, Server, static

BODY = bytes(range(256)) * 1200
PIECE = 131_072


@pytest.fixture
def save(server, tmp_path):
    server.on("/file", partial(static, body=BODY))

    def save():
        Client().save(f"{server.url}/file?signature=s3cret", tmp_path / "file")
        return (tmp_path / "file").read_bytes()

    return save


@pytest.mark.parametrize("status", [408, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524])
def test_passing_faults_are_retried_with_doubling_pauses(server, save, waits, status):
    server.on("/file", Reply(status=status), times=3)
    assert save() == BODY
    assert waits == [2, 4, 8]


def test_retry_after_in_seconds(server, save, waits):
    server.on("/file", Reply(status=429, headers={"Retry-After": 37}), times=2)
    assert save() == BODY
    assert waits == [37, 37]


def test_retry_after_as_a_date(server, save, waits):
    later = formatdate(time.time() + 120, usegmt=True)
    server.on("/file", Reply(status=503, headers={"Retry-After": later}), times=1)
    assert save() == BODY
    assert waits == [pytest.approx(120, abs=10)]


def test_unreadable_retry_after_gets_the_usual_pause(server, save, waits):
    server.on("/file", Reply(status=429, headers={"Retry-After": "soon"}), times=1)
    assert save() == BODY
    assert waits == [2]


def test_a_pause_of_an_hour_is_not_sat_out(server, save, waits):
    server.on("/file", Reply(status=429, headers={"Retry-After": 3600}))
    with pytest.raises(DownloadError, match="60 minutes"):
        save()
    assert waits == []


def test_giving_up_quotes_the_server_and_not_the_address(server, save, waits, tmp_path):
    server.on("/file", Reply(b"<html><h1>Down for repairs</h1></html>", 503))
    with pytest.raises(DownloadError, match=r"HTTP 503: Down for repairs$") as error:
        save()
    assert waits == [2, 4, 8, 16, 32]
    assert "s3cret" not in str(error.value)
    assert not (tmp_path / "file").exists()


@pytest.mark.parametrize("status", [400, 403, 404, 413])
def test_refusals_are_not_retried(server, save, status):
    server.on("/file", Reply(status=status))
    with pytest.raises(DownloadError, match=f"HTTP {status}"):
        save()
    assert len(server.requests) == 1


def test_a_dropped_connection_is_retried(server, save):
    server.on("/file", None, times=2)
    assert save() == BODY


def test_an_unreachable_host_costs_its_pauses_once(waits):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and never listens
        client = Client()
        for _ in range(3):
            with pytest.raises(DownloadError, match="can't be reached"):
                client.read(f"http://127.0.0.1:{ours.getsockname()[1]}/")
    assert waits == [2, 4]


def test_a_broken_transfer_carries_on_where_it_stopped(server, save):
    server.on("/file", partial(static, body=BODY, cut_after=PIECE), times=2)
    assert save() == BODY
    ranges = [request.headers["Range"] for request in server.requests]
    assert ranges == [None, "bytes=131072-", "bytes=262144-"]


@pytest.mark.parametrize("later", [BODY, BODY[::-1]], ids=["same file", "changed file"])
def test_a_later_run_resumes_and_never_joins_two_versions(server, save, later):
    server.on("/file", Reply(status=404))
    server.on("/file", partial(static, body=BODY, cut_after=PIECE), times=1)
    with pytest.raises(DownloadError):
        save()
    server.on("/file", partial(static, body=later))
    assert save() == later
    assert server.requests[-1].headers["Range"] == "bytes=131072-"


def test_without_a_version_the_transfer_starts_again(server, save):
    server.on("/file", Reply(BODY[::-1], cut_after=PIECE), times=1)
    assert save() == BODY
    assert "Range" not in server.requests[-1].headers


def test_a_refused_range_starts_again(server, save):
    server.on("/file", Reply(status=416), times=1)
    server.on("/file", partial(static, body=BODY, cut_after=PIECE), times=1)
    assert save() == BODY


def test_a_transfer_that_always_breaks_ends(server, save):
    server.on("/file", Reply(BODY, cut_after=10))
    with pytest.raises(DownloadError, match="broke off 6 times"):
        save()


def test_a_key_does_not_follow_a_redirect_to_another_server(server):
    with Server() as other:
        other.on("/", Reply(b"fine"))
        server.on("/api", Reply(status=302, headers={"Location": f"{other.url}/"}))
        assert KeyedClient(server.url, "PRIVATE-TOKEN", "k3y").read(f"{server.url}/api").ok
    assert server.requests[0].headers["PRIVATE-TOKEN"] == "k3y"
    assert "k3y" not in str(other.requests[0].headers)
