"""Polling a provider: conditional requests, waits, older messages, and one poll for all workers."""

import gzip
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from planner.realtime import sources
from planner.realtime.polling import PolledSource
from planner.realtime.readings import read_all
from planner.realtime.sources import live_sources
from planner.web.server.app import create_app
from planner.web.server.realtime_poller import shared_polling
from planner.web.server.settings import Settings
from tests.notation import gtfs, write
from tests.provider import Answer, provider
from tests.realtime.test_sources import eventually
from tests.updates import message, update

NOW = int(time.time())
DATE = "Wed, 04 Mar 2026 07:55:00 GMT"


@pytest.fixture
def server(monkeypatch):
    with provider(monkeypatch) as server:
        yield server


def late(minutes, stamp=NOW, **headers):
    return Answer(message(update("t", delay=60 * minutes), stamp=stamp), 200, headers)


def polled(server, *answers):
    """After each answer: the delay in minutes that is held, the failure, and the next pause."""
    server.answers["/"] = [*answers]
    source = PolledSource(live_sources(f"{server.url}/", ())[0], 30)
    states = []
    for _ in answers:
        source.poll()
        held = source.reading.message
        states.append((held and held.updates[0].delay // 60, source.reading.failure, source.pause))
    return states


def test_a_poll_is_conditional_and_not_modified_keeps_the_data(server):
    first, unchanged = late(1, ETag='W/"1"', **{"Last-Modified": DATE}), Answer(b"", 304)
    broken = Answer(b"junk", 200, {"ETag": '"2"'})
    states = polled(server, first, unchanged, broken, unchanged, late(2), late(3))
    assert [(delay, bool(failure)) for delay, failure, _ in states] == [
        (1, False),
        (1, False),
        (1, True),
        (1, False),
        (2, False),
        (3, False),
    ]
    assert server.got("If-None-Match") == [None, *['W/"1"'] * 4, None]
    assert server.got("If-Modified-Since") == [None, *[DATE] * 4, None]
    assert "application/x-protobuf" in server.got("Accept")[0]
    assert "status 304" in polled(server, unchanged)[0][1]


@pytest.mark.parametrize(
    ("stamp", "is_renewed"), [(0, True), (NOW, False)], ids=["undated", "dated"]
)
def test_not_modified_renews_only_data_without_a_timestamp(server, stamp, is_renewed):
    server.answers["/"] = [late(1, stamp, ETag='"1"'), Answer(b"", 304)]
    source = PolledSource(live_sources(f"{server.url}/", ())[0], 30)
    source.poll()
    source.reading = source.reading._replace(message=source.reading.message._replace(timestamp=5))
    assert source.poll() == is_renewed == (source.reading.message.timestamp >= NOW)


def test_each_failure_doubles_the_wait_until_a_poll_succeeds(server):
    states = polled(server, *[Answer(status=500)] * 6, late(1), Answer(b"junk"))
    assert [pause for _, _, pause in states] == [30, 60, 120, 240, 300, 300, 30, 30]


@pytest.mark.parametrize(
    ("status", "headers", "pause"),
    [
        (429, {"Retry-After": "120"}, 120),
        (503, {"Retry-After": "Wed, 04 Mar 2026 08:05:00 GMT", "Date": DATE}, 600),
        (503, {"Retry-After": DATE}, 30 if NOW > 1772610900 else 3600),
        (429, {"Retry-After": "9" * 400}, 3600),
        (429, {"Retry-After": "soon"}, 30),
        (429, {"Retry-After": "1"}, 30),
    ],
    ids=range(6),
)
def test_retry_after_is_obeyed(server, status, headers, pause):
    assert polled(server, Answer(status=status, headers=headers))[0][2] == pause


def test_an_older_message_does_not_replace_a_newer_unless_that_is_from_the_future(server):
    answers = late(1), late(2, NOW - 20, ETag='"old"'), late(3), late(4, NOW + 86_400), late(5)
    assert [delay for delay, _, _ in polled(server, *answers)] == [1, 1, 3, 4, 5]
    assert server.got("If-None-Match") == [None] * 5


def test_a_gzip_file_is_unpacked_within_the_limit(server, tmp_path, monkeypatch):
    packed = gzip.compress(late(1).body)
    (tmp_path / "live.pb.gz").write_bytes(packed)
    bomb = gzip.compress(bytes(10**6))
    server.answers |= {"/": Answer(packed), "/big": Answer(bomb, 200, {"Content-Encoding": "gzip"})}
    monkeypatch.setattr(sources, "MAX_BYTES", 10**5)
    given = [tmp_path / "live.pb.gz", f"{server.url}/", packed[:-4], bomb, f"{server.url}/big"]
    failures = [one.failure for one in read_all(live_sources([*given, b'{"entity": []}'], ()))]
    assert [failure and failure[:7] for failure in failures] == [
        None,
        None,
        "is dama",
        "is past",
        "is past",
        "is JSON",
    ]


def test_all_workers_share_one_poll_and_hold_no_address(server, tmp_path):
    server.answers["/?key=secret"] = Answer(message(update("t", delay=60)))
    feed = write(tmp_path / "town", gtfs("1/t | A 08:00 | B 08:10"))
    settings = Settings([str(feed)], realtime=[f"{server.url}/?key=secret"], realtime_interval=300)
    with shared_polling(settings, ["town"]) as shared, ExitStack() as stack:
        workers = [stack.enter_context(TestClient(create_app(shared))) for _ in range(2)]
        eventually(
            lambda: all(one.get("/api/health").json()["realtime"]["matched"] for one in workers)
        )
        file = Path(shared.readings_file)
        assert "secret" not in shared.to_json() and b"secret" not in file.read_bytes()
    assert (len(server.requests), file.exists()) == (1, False)
