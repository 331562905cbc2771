"""A web server on loopback that serves files from memory and can be told to fail."""

import hashlib
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

MODIFIED = "Wed, 01 Jul 2020 00:00:00 GMT"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        fault = server.faults.pop(0) if server.faults else None
        body = server.files.get(self.path.lstrip("/"))
        if fault == "stall":
            server.closing.wait(30)
            return
        if fault == "login":
            body = b"\n<!DOCTYPE html><html><body><form>Password</form></body></html>"
        status = fault if isinstance(fault, int) else 200 if body is not None else 404
        body = body or b""
        validators = {"ETag": f'"{hashlib.sha256(body).hexdigest()}"', "Last-Modified": server.modified}
        sent = {name: validators[name] for name in server.validators}
        asked = {"ETag": self.headers["If-None-Match"], "Last-Modified": self.headers["If-Modified-Since"]}
        if status == 200 and any(asked[name] == value for name, value in sent.items()):
            status = 304
        server.answers.append(status)
        self.send_response(status)
        for name, value in sent.items():
            self.send_header(name, value)
        if fault != "no length":
            self.send_header("Content-Length", str(10**12 if fault == "huge" else len(body)))
        self.end_headers()
        if status == 200:
            with suppress(ConnectionError):
                self.wfile.write(body[: len(body) // 2] if fault in ("cut", "no length") else body)

    def log_message(self, *_):
        pass


@contextmanager
def serving(files=None):
    """`faults` holds what the next requests meet: a status, cut, no length, stall, login or huge."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.faults, server.answers = dict(files or {}), [], []
        server.validators, server.modified = ["ETag", "Last-Modified"], MODIFIED
        server.url, server.closing = f"http://127.0.0.1:{server.server_port}", threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
