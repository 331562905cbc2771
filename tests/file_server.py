"""A web server on loopback that serves files from memory and can be told to fail."""

import hashlib
import re
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

MODIFIED = "Wed, 01 Jul 2020 00:00:00 GMT"


class Reply(NamedTuple):
    status: int
    body: bytes = b""
    headers: dict = {}  # noqa: RUF012


class Request(NamedTuple):
    path: str
    headers: object
    form: str | None


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        form = (
            self.rfile.read(int(self.headers["Content-Length"])).decode() if self.command == "POST" else None
        )
        server.requests.append(request := Request(self.path, self.headers, form))
        fault = server.faults.pop(0) if server.faults else None
        if fault == "stall":
            server.closing.wait(30)
            return
        status, body, headers = self.reply(request, fault)
        validators = {"ETag": f'"{hashlib.sha256(body).hexdigest()}"', "Last-Modified": server.modified}
        sent = {name: validators[name] for name in server.validators} | headers
        asked = {"ETag": self.headers["If-None-Match"], "Last-Modified": self.headers["If-Modified-Since"]}
        if status == 200 and any(asked[name] == sent[name] for name in server.validators):
            status, body = 304, b""
        if status == 200 and server.ranges and self.headers["If-Range"] in sent.values():
            start = int(re.fullmatch(r"bytes=(\d+)-", self.headers["Range"])[1])
            sent["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
            status, body = 206, body[start:]
        server.answers.append(status)
        self.send_response(status)
        for name, value in sent.items():
            self.send_header(name, value)
        if fault != "no length":
            self.send_header("Content-Length", str(10**12 if fault == "huge" else len(body)))
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(body[: len(body) // 2] if fault in ("cut", "no length") else body)

    do_POST = do_GET

    def reply(self, request, fault):
        if fault == "login":
            return Reply(200, b"\n<!DOCTYPE html><html><body><form>Password</form></body></html>")
        if isinstance(fault, int | Reply):
            return fault if isinstance(fault, Reply) else Reply(fault)
        site = self.server.site
        found = site(request) if site else self.server.files.get(self.path.lstrip("/"), Reply(404))
        return found if isinstance(found, Reply) else Reply(200, found)

    def log_message(self, *_):
        pass


@contextmanager
def serving(files=None, *, site=None):
    """A file is its bytes or a `Reply`; `site` gives these for each `Request` instead.

    `faults` holds what the next requests meet: a status, a `Reply`, cut, no length, stall, login or huge.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.site, server.faults = dict(files or {}), site, []
        server.requests, server.answers = [], []
        server.validators, server.modified, server.ranges = ["ETag", "Last-Modified"], MODIFIED, True
        server.url, server.closing = f"http://127.0.0.1:{server.server_port}", threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
