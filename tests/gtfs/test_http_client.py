"""Fetching an address, from servers that the tests start."""

import gzip
import logging
import pickle
import subprocess
import sys
import zlib
from base64 import b64encode
from pathlib import Path
from shutil import make_archive

import httpx
import pytest

import planner
from planner import limits
from planner.gtfs.sources import http_client
from planner.gtfs.sources.http_client import MAX_REDIRECTS, BadStatus, Truncated, Unreachable, get
from tests.notation import DAY, gtfs, write
from tests.provider import Answer, provider, redirect
from tests.updates import message, update

LOGIN = f"Basic {b64encode(b'me:p@ss').decode()}"
KEY = "x-api-key"


@pytest.fixture
def server(monkeypatch):
    with provider(monkeypatch) as server:
        yield server


@pytest.fixture
def other(monkeypatch):
    with provider(monkeypatch) as server:
        yield server


@pytest.fixture
def feed(server, tmp_path):
    """The address of a feed. The same server has live times for it at /live."""
    folder = write(tmp_path / "town", gtfs("1/t | A 08:00 | B 08:10"))
    server.answers["/town.zip"] = Answer(Path(make_archive(folder, "zip", folder)).read_bytes())
    server.answers["/live"] = Answer(message(update("t", delay=300)))
    return f"{server.url}/town.zip"


def read(url, **secrets):
    with get(url, 5, secrets=secrets) as body:
        return b"".join(body.blocks)


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_login_and_headers_follow_a_redirect_only_to_their_own_origin(server, other, status):
    server.answers["/old"] = redirect("/new", status)
    server.answers["/new"] = redirect(f"{server.url}/newer", status)
    server.answers["/newer"] = redirect(f"{other.url}/a", status)
    other.answers["/a"] = redirect("/b", status)
    assert read(f"http://me:p%40ss@{server.host}/old", key="k") == b"body"
    assert (server.got("Authorization"), server.got("key")) == ([LOGIN] * 3, ["k"] * 3)
    assert other.got("Authorization") == other.got("key") == [None] * 2


@pytest.mark.parametrize(
    ("first", "second", "is_same"),
    [
        ("http://a.example", "https://A.example:443", True),
        ("http://a.example:80", "http://a.example", True),
        ("https://a.example", "http://a.example", False),
        ("http://a.example:81", "https://a.example:81", False),
        ("https://a.example", "https://www.a.example", False),
    ],
)
def test_what_counts_as_the_same_origin(first, second, is_same):
    assert http_client._is_same_origin(httpx.URL(first), httpx.URL(second)) == is_same


@pytest.mark.parametrize(
    ("encoding", "body"),
    [
        ("gzip", gzip.compress(b"text" * 10**6)),
        ("GZIP", gzip.compress(b"text") + gzip.compress(b"text" * (10**6 - 1))),
        ("deflate", zlib.compress(b"text" * 10**6)),
    ],
    ids=range(3),
)
def test_compression_is_accepted_and_undone_but_never_in_part(server, encoding, body):
    headers = {"Content-Encoding": encoding}
    server.answers["/"] = [Answer(one, 200, headers) for one in (body, body[:-5], b"plain")]
    assert read(f"{server.url}/") == b"text" * 10**6
    assert server.got("Accept-Encoding") == ["gzip"]
    for _ in range(2):
        with pytest.raises(Truncated):
            read(f"{server.url}/")


def test_a_feed_may_come_compressed_and_after_a_short_wait(server, feed):
    packed = gzip.compress(server.answers["/town.zip"].body)
    busy = Answer(status=503, headers={"Retry-After": "0"})
    server.answers["/town.zip"] = [busy, Answer(packed, 200, {"Content-Encoding": "gzip"})]
    assert planner.load(feed).info.trips == 1
    for answer, advice, requests in (
        (busy, "Try again later", 3),
        (Answer(status=429, headers={"Retry-After": "120"}), "Try again in 2 min", 1),
        (Answer(status=401), "may need a key", 1),
    ):
        server.answers["/town.zip"], server.requests = answer, []
        with pytest.raises(planner.FeedError, match=advice):
            planner.import_feed(feed)
        assert len(server.requests) == requests


def test_headers_in_python_are_sent_but_neither_stored_nor_pickled(server, feed, home):
    headers = {KEY: "secret"}
    for call in (planner.check, planner.load, planner.import_feed):
        call(feed, headers=headers)
    live = planner.load(feed).with_realtime(f"{server.url}/live", headers=headers)
    assert (server.got(KEY), live.realtime.matched) == (["secret"] * 4, 1)
    stored = (file.read_bytes() for file in home.rglob("*") if file.is_file())
    assert not any(b"secret" in data for data in (*stored, pickle.dumps(live)))


def test_only_the_scheme_host_and_path_of_an_address_are_stored(server, feed, home):
    server.answers["/town.zip?key=secret"] = server.answers["/town.zip"]
    planner.load(f"http://me:secret@{server.host}/town.zip?key=secret#secret")
    stored = b"".join(file.read_bytes() for file in home.rglob("*") if file.is_file())
    assert feed.encode() in stored and b"secret" not in stored
    for address in ("http://me:sec/ret@127.0.0.1/town.zip", "http://[127.0.0.1/?key=secret"):
        with pytest.raises(planner.FeedError, match="not valid") as raised:
            planner.load(address)
        assert "sec" not in str(raised.value)


@pytest.mark.parametrize(
    "command", [["import"], ["check"], ["stops", "A", "--feed"], ["stats", "routes", "--feed"]]
)
def test_every_command_takes_a_header(run, server, feed, command):
    status, out, err = run(*command, feed, "--header", f"{KEY}:secret", "--header", "Accept: a: b")
    assert (status, server.got(KEY), server.got("Accept")) == (0, ["secret"], ["a: b"])
    assert "secret" not in out + err


def test_with_several_hosts_a_header_must_name_its_own(run, server, other, feed):
    other.answers = server.answers
    command = "journeys", "--from", "A", "--to", "B", "--date", DAY, "--time", "07:55"
    command += "--feed", feed, "--realtime", f"town={other.url}/live"
    for header, cause in ((f"{KEY}: secret", "several hosts"), ("x.example=a: b", "no address")):
        status, _, err = run(*command, "--header", header)
        assert (status, cause in err, "secret" in err, server.requests) == (2, True, False, [])
    status, out, _ = run(*command, "--header", f"{other.host}={KEY}: secret")
    assert (server.got(KEY), other.got(KEY), "08:05" in out) == ([None], ["secret"], True)


def test_headers_from_the_environment(server, other, feed, monkeypatch):
    lines = f"{server.host}={KEY}: one\r\n\n127.0.0.1=all: ports\nx.example={KEY}: two"
    monkeypatch.setenv("PLANNER_HEADERS", lines)
    planned = planner.load(feed)
    planned.with_realtime(f"{other.url}/live")
    planned.with_realtime([f"{server.url}/live"], headers={server.host: {"X-Api-Key": "own"}})
    assert (server.got(KEY), other.got(KEY), other.got("all")) == (
        ["one", "own"],
        [None],
        ["ports"],
    )
    monkeypatch.setenv("PLANNER_HEADERS", f"{KEY}: secret")
    with pytest.raises(planner.QueryError, match="must name its host"):
        planner.import_feed(feed)
    assert len(server.requests) == 2


@pytest.mark.parametrize(
    "header", ["secret", "x key: secret", "x-key:", "x-key: secret\r\nHost: x", "x-key: secreté"]
)
def test_a_faulty_header_is_refused_and_not_quoted(run, server, feed, header):
    status, _, err = run("import", feed, "--header", header)
    assert (status, "--header" in err, "secret" in err, server.requests) == (2, True, False, [])


@pytest.mark.parametrize("headers", ["a: secret", {"a": 1}, {"a b": "secret"}, {"a/": {"a": "b"}}])
def test_faulty_headers_in_python(headers):
    with pytest.raises(planner.QueryError, match=r"^(A header|headers) (?!.*secret)"):
        planner.load("demo", headers=headers)


def test_an_address_is_quoted_only_where_it_must_be(server):
    read(f"http://{server.host}/Köln bus.zip?key=a%2Fb+c/d==&x=1,2")
    assert server.requests[0].path == "/K%C3%B6ln%20bus.zip?key=a%2Fb+c/d==&x=1,2"


def test_a_redirect_to_a_file_is_not_followed(server, tmp_path):
    (tmp_path / "own.txt").write_text("text")
    server.answers["/"] = redirect((tmp_path / "own.txt").as_uri())
    with pytest.raises(BadStatus) as raised:
        read(f"http://{server.host}/")
    assert raised.value.status == 302


def test_a_loop_of_redirects_ends(server):
    server.answers["/"] = redirect("/")
    with pytest.raises(BadStatus):
        read(f"http://{server.host}/")
    assert len(server.requests) == MAX_REDIRECTS + 1


def test_a_key_is_neither_logged_nor_quoted(server, caplog):
    caplog.set_level(logging.DEBUG)
    read(f"http://me:secret@{server.host}/?key=secret")
    server.answers["/?key=secret"] = Answer(status=None)
    for url in (f"http://{server.host}/?key=secret", "http://127.0.0.1:secret/"):
        with pytest.raises(Unreachable, match=r"^its name or its answer is not valid$"):
            read(url)
    assert "secret" not in caplog.text


def test_the_proxy_of_the_environment_is_used(server, monkeypatch):
    monkeypatch.setenv("http_proxy", server.host)
    read(f"http://{server.host}/direct")
    monkeypatch.setenv("no_proxy", "")
    read(f"http://{server.host}/proxied")
    assert [one.path for one in server.requests] == ["/direct", f"http://{server.host}/proxied"]


def test_a_failed_tls_handshake_gives_its_cause(server):
    with pytest.raises(Unreachable, match="SSL"):
        read(f"https://{server.host}/")


def test_a_download_that_is_cut_short_is_an_error(server):
    server.answers["/feed.zip"] = Answer(headers={"Content-Length": 100})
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
