"""Fetching an address, from servers that the tests start."""

import logging
import subprocess
import sys
import threading
from base64 import b64encode
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import planner
from planner import limits
from planner.gtfs.sources.http_client import MAX_REDIRECTS, BadStatus, Unreachable, get


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers["Authorization"]))
        status, headers = self.server.answers.get(self.path, (200, {}))
        if status:
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
        self.wfile.write(b"body")

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    """`answers` has the status and headers by path; `requests` records each path and login."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.answers, server.requests = {}, []
        server.host = f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def read(url):
    with get(url, 5) as body:
        return b"".join(body.blocks)


def test_a_login_is_sent_but_not_passed_on_to_a_redirect(server):
    server.answers["/old"] = 302, {"Location": "/new"}
    assert read(f"http://me:p%40ss@{server.host}/old") == b"body"
    assert server.requests == [("/old", f"Basic {b64encode(b'me:p@ss').decode()}"), ("/new", None)]


def test_an_address_is_quoted_only_where_it_must_be(server):
    read(f"http://{server.host}/Köln bus.zip?key=a%2Fb+c/d==&x=1,2")
    assert server.requests[0][0] == "/K%C3%B6ln%20bus.zip?key=a%2Fb+c/d==&x=1,2"


def test_a_redirect_to_a_file_is_not_followed(server, tmp_path):
    (tmp_path / "own.txt").write_text("text")
    server.answers["/"] = 302, {"Location": (tmp_path / "own.txt").as_uri()}
    with pytest.raises(BadStatus) as raised:
        read(f"http://{server.host}/")
    assert raised.value.status == 302


def test_a_loop_of_redirects_ends(server):
    server.answers["/"] = 307, {"Location": "/"}
    with pytest.raises(BadStatus):
        read(f"http://{server.host}/")
    assert len(server.requests) == MAX_REDIRECTS + 1


def test_a_key_is_neither_logged_nor_quoted(server, caplog):
    caplog.set_level(logging.DEBUG)
    read(f"http://me:secret@{server.host}/?key=secret")
    server.answers["/?key=secret"] = None, {}  # an answer that is not HTTP
    for url in (f"http://{server.host}/?key=secret", "http://127.0.0.1:secret/"):
        with pytest.raises(Unreachable, match=r"^its name or its answer is not valid$"):
            read(url)
    assert "secret" not in caplog.text


def test_the_proxy_of_the_environment_is_used(server, monkeypatch):
    monkeypatch.setenv("http_proxy", server.host)
    read(f"http://{server.host}/direct")
    monkeypatch.setenv("no_proxy", "")
    read(f"http://{server.host}/proxied")
    assert [path for path, _ in server.requests] == ["/direct", f"http://{server.host}/proxied"]


def test_a_failed_tls_handshake_gives_its_cause(server):
    with pytest.raises(Unreachable, match="SSL"):
        read(f"https://{server.host}/")


def test_a_download_that_is_cut_short_is_an_error(server):
    server.answers["/feed.zip"] = 200, {"Content-Length": 100}
    with pytest.raises(planner.FeedError, match="cut short"):
        planner.load(f"http://{server.host}/feed.zip")


def test_a_download_of_undeclared_length_stops_at_the_limit(server, monkeypatch):
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", 3)
    with pytest.raises(planner.FeedError, match="past the limit"):
        planner.load(f"http://{server.host}/feed.zip")


def test_httpx_is_not_imported_unless_an_address_is_fetched():
    script = "import sys, planner; planner.load('demo').with_realtime(b''); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "planner.realtime.sources" in modules and "httpx" not in modules
