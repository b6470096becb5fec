"""Serves a preview to this machine only. Pages come from memory; no request names a file."""

import contextlib
import hashlib
import threading
from collections.abc import Iterator
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from rulesengine.runtime.errors import RulesEngineError
from rulesengine.site.preview import Preview
from rulesengine.site.render import STATIC, render

HOST = "127.0.0.1"
_TYPES = {
    "html": "text/html; charset=utf-8",
    "css": "text/css; charset=utf-8",
    "js": "text/javascript",
    "woff": "font/woff",
}
_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:"


class _Server(ThreadingHTTPServer):
    preview: Preview


class _Handler(BaseHTTPRequestHandler):
    server: _Server

    def do_GET(self) -> None:
        with contextlib.suppress(ConnectionError):  # a tab was closed
            self.wfile.write(self._answer())

    def do_HEAD(self) -> None:
        with contextlib.suppress(ConnectionError):
            self._answer()

    def _answer(self) -> bytes:
        # Another site could otherwise read the pages, by pointing a name of its own at loopback.
        if self.headers.get("Host", "").partition(":")[0] not in (HOST, "localhost"):
            self.send_error(HTTPStatus.FORBIDDEN, f"Open the page at {HOST}")
            return b""
        name = self.path.partition("?")[0].removeprefix("/") or "index.html"
        status, body = HTTPStatus.OK, self.server.preview.page(name)
        if name == "reload.js":
            body = (STATIC / name).read_bytes()
        if body is None:
            message = "It appears here as soon as a spec gives it."
            page = render("refusal.html", title="There is no such page", message=message)
            status, body, name = HTTPStatus.NOT_FOUND, page.encode(), "absent.html"
        tag = hashlib.sha256(body).hexdigest()[:16]
        if name.endswith(".html"):
            script = f'<script src="/reload.js" data-tag="{tag}"></script></body>'
            body = body.replace(b"</body>", script.encode())
        self.send_response(status)
        self.send_header("Content-Type", _TYPES[name.rpartition(".")[2]])
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Content-Security-Policy", _POLICY)
        self.send_header("Cache-Control", "no-store")
        self.send_header("ETag", f'"{tag}"')
        self.end_headers()
        return body

    def log_message(self, format: str, *args: object) -> None:
        """Pages ask several times a second whether they have changed."""


@contextlib.contextmanager
def serving(preview: Preview, port: int) -> Iterator[str]:
    """Gives the address. Port 0 is any free one."""
    try:
        server = _Server((HOST, port), _Handler)
    except OSError as error:
        raise RulesEngineError(
            f"Port {port} cannot be used: {error.strerror}. Choose another with --port."
        ) from None
    server.preview = preview
    threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
    try:
        yield f"http://{HOST}:{server.server_port}/"
    finally:
        server.shutdown()
        server.server_close()
        preview.close()
