"""A provider of feeds and live times on this machine, which records what it is asked."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Answer(NamedTuple):
    body: bytes = b"body"
    status: int | None = 200  # None sends the body alone, which is not HTTP
    headers: dict | None = None


def redirect(location, status=302):
    return Answer(status=status, headers={"Location": location})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self)
        answer = self.server.answers.get(self.path, Answer())
        if isinstance(answer, list):
            answer = answer.pop(0) if len(answer) > 1 else answer[0]
        if answer.status:
            self.send_response_only(answer.status)
            for name, value in (answer.headers or {}).items():
                self.send_header(name, value)
            self.end_headers()
        self.wfile.write(answer.body)

    def log_message(self, *arguments):
        pass


class Provider(ThreadingHTTPServer):
    """`answers` has an `Answer` by path, or a list of them whose last is repeated."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answers, self.requests = {}, []
        self.host = f"127.0.0.1:{self.server_port}"
        self.url = f"http://{self.host}"

    def got(self, header):
        """Its value in each request."""
        return [request.headers[header] for request in self.requests]

    def handle_error(self, *arguments):
        """A client may give up."""


@contextmanager
def provider(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Provider() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()
