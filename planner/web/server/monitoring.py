"""The access log and the Prometheus metrics, each of which is off unless it is asked for."""

from __future__ import annotations

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import quote

from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planner.model.service_days import service_day_start

if TYPE_CHECKING:
    from prometheus_client.metrics_core import Metric

    from planner.web.server.served_feed import ServedFeed

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"  # prometheus_client reads it when it is imported
SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120)
LOGGED_CHARACTERS = 200  # of a path


class Exchange(NamedTuple):
    """A request that has been answered."""

    scope: Scope
    status: int
    size: int  # bytes of the body, as sent
    seconds: float


class Observed:
    """Tells each observer of each exchange."""

    def __init__(self, app: ASGIApp, observers: Sequence[Callable[[Exchange], None]]) -> None:
        self._app, self._observers = app, observers

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        status, size, start, is_told = 500, 0, time.perf_counter(), scope["type"] != "http"

        def tell() -> None:
            nonlocal is_told
            for observe in () if is_told else self._observers:
                observe(Exchange(scope, status, size, time.perf_counter() - start))
            is_told = True

        async def send_and_note(message: Message) -> None:
            nonlocal status, size
            status, size = message.get("status", status), size + len(message.get("body", b""))
            if message["type"] == "http.response.body" and not message.get("more_body"):
                tell()  # first, so that whoever has the answer also finds it counted
            await send(message)

        try:
            await self._app(scope, receive, send_and_note)
        finally:
            tell()


def log_access(exchange: Exchange) -> None:
    """In the Common Log Format, and then the seconds. The query would tell where someone goes."""
    scope, status, size, seconds = exchange
    client = quote((scope.get("client") or ["-"])[0], ":")
    path = quote(scope["path"][:LOGGED_CHARACTERS], errors="replace")
    request = f"{quote(scope['method'])} {path} HTTP/{scope['http_version']}"
    when = f"{datetime.now(UTC):%d/%b/%Y:%H:%M:%S %z}"
    # One write, so that the lines of several workers do not mix.
    sys.stderr.write(f'{client} - - [{when}] "{request}" {status} {size} {seconds:.3f}\n')


@contextmanager
def shared_counters(is_wanted: bool) -> Iterator[None]:
    """Workers that start in this block count in one folder, so that each can give the sums."""
    if not is_wanted:
        yield
        return
    with tempfile.TemporaryDirectory(prefix="planner-metrics-") as folder:
        os.environ[SHARED_FOLDER] = folder
        try:
            yield
        finally:
            del os.environ[SHARED_FOLDER]


class Metrics:
    def __init__(self, current: ServedFeed) -> None:
        from prometheus_client import CollectorRegistry, Counter, Histogram
        from prometheus_client.multiprocess import MultiProcessCollector

        self._current, self._registry = current, CollectorRegistry()
        own = None if SHARED_FOLDER in os.environ else self._registry
        if own is None:
            MultiProcessCollector(self._registry)  # type: ignore[no-untyped-call]
        self._requests = Counter(
            "planner_requests", "Requests answered.", ["route", "status"], registry=own
        )
        self._seconds = Histogram(
            "planner_request_seconds", "Time to answer.", ["route"], registry=own, buckets=SECONDS
        )
        self._registry.register(self)

    def observe(self, exchange: Exchange) -> None:
        """By the route's pattern, so that no client can make new labels."""
        route = getattr(exchange.scope.get("route"), "path", "other")
        self._requests.labels(route, exchange.status).inc()
        self._seconds.labels(route).observe(exchange.seconds)

    def collect(self) -> Iterator[Metric]:
        """The state of the feed, as the worker that answers has it."""
        from prometheus_client.core import GaugeMetricFamily as Gauge

        service, is_stuck = self._current.service, bool(self._current.problem)
        end = service_day_start(service.info.last_date.toordinal() + 1, service.info.time_zone)
        yield Gauge("planner_feed_end_timestamp_seconds", "When the feed's last date ends.", end)
        yield Gauge("planner_feed_reload_failed", "1 if a changed feed did not load.", is_stuck)
        if live := service.realtime:
            yield Gauge("planner_realtime_problems", "Stale or broken sources.", len(live.problems))
            if live.timestamp:
                oldest = live.timestamp.timestamp()
                yield Gauge("planner_realtime_timestamp_seconds", "Of the oldest data.", oldest)

    def response(self) -> Response:
        from prometheus_client import generate_latest

        return Response(generate_latest(self._registry), media_type="text/plain; version=0.0.4")
