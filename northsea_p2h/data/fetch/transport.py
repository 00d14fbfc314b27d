"""HTTP with retries, resumption and mirrors, which keeps a key to its own host."""

import html
import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3.exceptions import ConnectTimeoutError, InvalidHeader, ProxyError
from urllib3.util import Retry

from northsea_p2h._version import __version__
from northsea_p2h.common.notes import log

T = TypeVar("T")

RETRIES = 5
FIRST_WAIT_S = 2.0
LONGEST_WAIT_S = 900.0
CONNECT_TIMEOUT_S = 20.0
READ_TIMEOUT_S = 300.0  # These servers compute a whole reply before they send its first byte.
TOO_SLOW = 524
"""Cloudflare's status for a server behind it that has been silent for 100 s."""
# Cloudflare, which stands before EMODnet, reports that server's other faults as 520 to 523.
_PASSING_FAULTS = (408, 429, 500, 502, 503, 504, 520, 521, 522, 523)
_KEY_HEADERS = ("Authorization", "PRIVATE-TOKEN")


class DownloadError(Exception):
    """A source can't be had. The message gives the cause."""


class RefusedError(DownloadError):
    """The server answered with an error status."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


def wait(seconds: float) -> None:
    time.sleep(seconds)


def excerpt(body: bytes, key: str = "") -> str:
    """The words of an error page, whether it is XML, HTML, JSON or plain text."""
    text = html.unescape(re.sub(r"<[^>]*>", " ", body.decode(errors="replace")))
    if key:
        text = text.replace(key, "***")
    return "".join(filter(str.isprintable, " ".join(text.split())))[:240]


def _host(url: str) -> str:
    # Messages name no more than this: the rest of an address may hold a password or a signature.
    return urlsplit(url).netloc.rpartition("@")[2]


class _Patience(Retry):
    """Says why it waits, and gives up where `Retry-After` would stall the other sources."""

    def sleep(self, response: Any = None) -> None:
        seconds = FIRST_WAIT_S * 2 ** (len(self.history) - 1)
        if response is not None:
            with suppress(InvalidHeader):
                seconds = self.get_retry_after(response) or seconds
        if seconds > LONGEST_WAIT_S:
            raise DownloadError(f"the server asks for a pause of {seconds / 60:.0f} minutes")
        cause = "No answer" if response is None else f"HTTP {response.status}"
        log.warning("%s; trying again in %.0f s.", cause, seconds)
        wait(seconds)


class Client(requests.Session):
    """A session for public files. `mirrors` replaces the starts of addresses, redirects too."""

    def __init__(self, mirrors: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self._mirrors = dict(mirrors or {})
        self._key = ""
        self._unreachable: set[str] = set()
        self.headers["User-Agent"] = f"northsea-p2h/{__version__}"
        retry = _Patience(
            total=RETRIES,
            connect=2,
            read=2,
            other=0,
            status_forcelist=_PASSING_FAULTS,
            allowed_methods=None,
            raise_on_status=False,
        )
        for scheme in ("http://", "https://"):
            self.mount(scheme, HTTPAdapter(max_retries=retry))

    def mirrored(self, url: str) -> str:
        # A mirror's own addresses stand for themselves, or `https://` would match them again.
        starts = {mirror: mirror for mirror in self._mirrors.values()} | self._mirrors
        start = max(filter(url.startswith, starts), key=len, default="")
        return starts.get(start, "") + url.removeprefix(start)

    def get_redirect_target(self, resp: requests.Response) -> str | None:
        target = super().get_redirect_target(resp)
        return target and self.mirrored(target)

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        host = _host(request.url or "")
        if host in self._unreachable:
            raise DownloadError(f"{host} can't be reached")
        try:
            return super().send(request, **options)
        except requests.exceptions.SSLError:
            raise DownloadError(
                f"no secure connection to {host}. Behind a proxy that inspects traffic, set "
                "REQUESTS_CA_BUNDLE to its certificate"
            ) from None
        except (requests.ConnectionError, requests.Timeout) as error:
            reason = getattr(error.args[0], "reason", None) if error.args else None
            if not isinstance(reason, ConnectTimeoutError | ProxyError):
                raise DownloadError(f"{host} gave no answer") from None
            self._unreachable.add(host)
            raise DownloadError(
                f"{host} can't be reached. Check the network, or set HTTPS_PROXY"
            ) from None

    @contextmanager
    def reply(
        self, url: str, headers: Mapping[str, str] | None = None
    ) -> Iterator[requests.Response]:
        """A successful reply whose body is yet to be read."""
        timeout = (CONNECT_TIMEOUT_S, READ_TIMEOUT_S)
        with self.get(self.mirrored(url), headers=headers, stream=True, timeout=timeout) as reply:
            if not reply.ok:
                page = next(reply.iter_content(1 << 16), b"") or reply.reason.encode()
                said = excerpt(page, self._key)
                status = reply.status_code
                raise RefusedError(f"{_host(reply.url)} answered HTTP {status}: {said}", status)
            yield reply

    def read(self, url: str, headers: Mapping[str, str] | None = None) -> requests.Response:
        """A whole reply that is small enough for memory."""

        def attempt() -> requests.Response:
            with self.reply(url, headers) as reply:
                _ = reply.content
                return reply

        return _despite_breaks(attempt, url)

    def save(
        self,
        url: str,
        target: Path,
        advance: Callable[[float], None] = lambda share: None,
        can_ask_less: bool = False,
    ) -> None:
        """Download to `target`, carrying on from what an earlier try or an earlier run left.

        A caller that `can_ask_less` hears at once that the server was `TOO_SLOW`.
        """
        target.parent.mkdir(parents=True, exist_ok=True)
        part = target.with_name(f"{target.name}.part")
        version = target.with_name(f"{target.name}.version")

        def attempt() -> None:
            # Without a version to compare, the two halves might come from different files.
            known = version.read_text("utf-8") if version.exists() and part.exists() else ""
            have = part.stat().st_size if known else 0
            ask = {"Range": f"bytes={have}-", "If-Range": known, "Accept-Encoding": "identity"}
            try:
                with self.reply(url, ask if have else None) as reply:
                    resumed = reply.status_code == 206
                    start = reply.headers.get("Content-Range", "").partition("-")[0]
                    if resumed and (start != f"bytes {have}" or file_version(reply) != known):
                        raise RefusedError(f"{_host(url)} sent the wrong part of a file", 416)
                    size = int(reply.headers.get("Content-Length", 0)) + have * resumed
                    plain = "Content-Encoding" not in reply.headers
                    with part.open("ab" if resumed else "wb") as file:
                        version.write_text(file_version(reply) if plain else "", "utf-8")
                        for chunk in reply.iter_content(1 << 16):
                            file.write(chunk)
                            advance(len(chunk) / size if size and plain else 0)
            except RefusedError as error:
                if error.status != 416 or not have:
                    raise
                part.unlink()
                attempt()

        _despite_breaks(attempt, url, can_ask_less)
        part.replace(target)
        version.unlink()


class KeyedClient(Client):
    """A session that sends a key to the host of `url`, and to no other. It takes no mirrors."""

    def __init__(self, url: str, header: str, key: str) -> None:
        if not re.fullmatch(r"[!-~]+", key):
            raise DownloadError("the key holds spaces or unusual characters. Copy it again")
        super().__init__()
        self._origin, self._header, self._key = urlsplit(url)[:2], header, key

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        # Every redirect and every link that a reply offers passes through here.
        for header in _KEY_HEADERS:
            request.headers.pop(header, None)
        if urlsplit(request.url or "")[:2] == self._origin:
            request.headers[self._header] = self._key
        return super().send(request, **options)

    def without_key(self, text: object) -> str:
        """A server's words, which may quote the key."""
        return excerpt(str(text).encode(), self._key)


def file_version(reply: requests.Response) -> str:
    """What tells this state of a file from others, if the server offers it."""
    tag = reply.headers.get("ETag", "")
    return tag if tag and not tag.startswith("W/") else reply.headers.get("Last-Modified", "")


def _despite_breaks(attempt: Callable[[], T], url: str, can_ask_less: bool = False) -> T:
    """Repeat a transfer that breaks off midway or is `TOO_SLOW`, which urllib3 leaves to us."""
    for failures in range(RETRIES + 1):
        try:
            return attempt()
        except RefusedError as error:
            if error.status != TOO_SLOW or can_ask_less or failures == RETRIES:
                raise
            cause = f"HTTP {TOO_SLOW}"
        except (
            requests.ConnectionError,
            requests.exceptions.ChunkedEncodingError,
            requests.exceptions.ContentDecodingError,
        ):
            cause = "The transfer broke off"
        if failures < RETRIES:
            seconds = FIRST_WAIT_S * 2**failures
            log.warning("%s; trying again in %.0f s.", cause, seconds)
            wait(seconds)
    raise DownloadError(f"the transfer from {_host(url)} broke off {RETRIES + 1} times")
