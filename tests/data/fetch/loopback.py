"""An HTTP server on 127.0.0.1 whose replies and faults a test sets."""

import json
import re
import threading
import zlib
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote


@dataclass
class Request:
    target: str
    """The path and query, decoded."""
    path: str
    query: dict
    headers: dict
    body: bytes
    raw_query: str


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    cut_after: int | None = None
    """Hang up after this many bytes of the body."""


def as_json(value, status=200):
    return Reply(json.dumps(value).encode(), status, {"Content-Type": "application/json"})


def static(request, body, cut_after=None):
    """A file as a web server sends it: with an ETag, and in part if so asked."""
    tag = f'"{zlib.crc32(body)}"'
    asked = re.fullmatch(r"bytes=(\d+)-(\d*)", request.headers.get("Range", ""))
    if not asked or request.headers.get("If-Range", tag) != tag:
        return Reply(body, 200, {"ETag": tag}, cut_after)
    first, last = int(asked[1]), min(int(asked[2] or len(body)), len(body) - 1)
    if first > last:
        return Reply(status=416)
    headers = {"ETag": tag, "Content-Range": f"bytes {first}-{last}/{len(body)}"}
    return Reply(body[first : last + 1], 206, headers, cut_after)


class Server:
    def __init__(self):
        self.requests = []
        self._rules = []
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.answer = self._answer
        self.url = f"http://127.0.0.1:{self._http.server_port}"

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.005,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._http.shutdown()
        self._http.server_close()

    def on(self, text, reply, times=float("inf")):
        """Answer requests that contain `text` with a reply, or a function. Later rules win."""
        self._rules.insert(0, [text, reply, times])

    def asked(self, text):
        return [request for request in self.requests if text in request.target]

    def _answer(self, request):
        self.requests.append(request)
        for rule in self._rules:
            text, reply, times = rule
            if text in request.target and times:
                rule[2] -= 1
                return reply(request) if callable(reply) else reply
        return Reply(b"Not found", 404)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path, _, query = self.path.partition("?")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        fields = dict(parse_qsl(query))
        request = Request(unquote(self.path), path, fields, self.headers, body, query)
        reply = self.server.answer(request)
        if reply is None:  # hang up without a word
            return
        self.send_response(reply.status)
        for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(reply.body[: reply.cut_after])

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass
