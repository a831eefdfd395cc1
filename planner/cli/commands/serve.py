"""`planner serve`."""

from __future__ import annotations

import os
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from planner import arguments
from planner.cli import live, shared
from planner.cli.scenario_flag import chosen_scenario
from planner.cli.shared import option
from planner.errors import PlannerError, QueryError
from planner.limits import DEADLINE_SECONDS, SLOW_DEADLINE_FACTOR

MOST_DEFAULT_WORKERS = 4
LONGEST_DEADLINE = 3600  # seconds
LONGEST_INTERVAL = 300  # seconds; data goes stale after twice that


def serve(
    feed: shared.Feeds = None,
    host: Annotated[str, option("ADDRESS", "0.0.0.0 lets other machines in.")] = "127.0.0.1",
    port: Annotated[int, option("N", "0 takes any free port.")] = 8000,
    workers: Annotated[
        int | None, option("N", "Processes. By default one for each core, up to 4.")
    ] = None,
    tiles: Annotated[
        str | None, option("URL", "Map tiles under the lines, with {z}, {x} and {y}.")
    ] = None,
    tiles_credit: Annotated[str | None, option("TEXT", "Whom the map credits for them.")] = None,
    realtime: live.Sources = None,
    realtime_interval: Annotated[
        str, option("DURATION", "How often the realtime sources are read.")
    ] = "30s",
    record: Annotated[
        Path | None,
        option("FOLDER", "Keep what the realtime sources say here, for `planner observe`."),
    ] = None,
    deadline: Annotated[
        str,
        option(
            "DURATION",
            f"Stop a query after this long; a slow kind after {SLOW_DEADLINE_FACTOR} times that.",
        ),
    ] = f"{DEADLINE_SECONDS}s",
    cors: Annotated[
        list[str] | None,
        option("ORIGIN", "Let the pages of this site call the API; * for any. May be repeated."),
    ] = None,
    access_log: Annotated[
        bool, option("", "Write a line for each request to standard error.", "--access-log")
    ] = False,
    metrics: Annotated[
        bool, option("", "Serve Prometheus metrics at /metrics.", "--metrics")
    ] = False,
    encoding: shared.Encoding = None,
) -> None:
    """Serve a page for travellers, and an HTTP API."""
    if not all(map(find_spec, ["fastapi", "uvicorn", *["prometheus_client"] * metrics])):
        raise PlannerError(
            'Serving needs its extra packages. In the clone, run: pip install ".[serve]"'
        )
    from planner.realtime.protobuf import bindings
    from planner.web.server.monitoring import shared_counters
    from planner.web.server.realtime_poller import shared_polling
    from planner.web.server.settings import Settings
    from planner.web.server.workers import free_port, run

    interval = arguments.seconds("--realtime-interval", realtime_interval, 1, LONGEST_INTERVAL)
    seconds = arguments.seconds("--deadline", deadline, 1, LONGEST_DEADLINE)
    settings = Settings(
        feed or [], encoding, tiles, tiles_credit, realtime or [], interval, seconds
    )
    settings = replace(settings, cors=cors or [], access_log=access_log, metrics=metrics)
    if scenario := chosen_scenario.get():
        settings = replace(settings, scenario=str(scenario))
    if record and not realtime:
        raise QueryError("--record keeps live times, so it needs --realtime.")
    if realtime:
        bindings()  # if they are missing, that is said here and not by each worker
    workers = (
        _default_workers() if workers is None else arguments.whole("--workers", workers, 1, 256)
    )
    port = free_port(host, arguments.whole("--port", port, 0, 65535))
    # It is imported once here, for the workers to open.
    service = shared.open_service(feed, encoding)
    name = service.info.name
    members = [one["name"] for one in service.planned.feed.summary["members"]]
    del service  # the workers answer the queries

    def announce(address: str) -> None:
        typer.echo(f"Serving {name} at {address} (API: {address}/docs). Ctrl+C stops.", err=True)

    with shared_polling(settings, members, record) as worker_settings, shared_counters(metrics):
        run(worker_settings, host, port, workers, announce)


def _default_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_DEFAULT_WORKERS)
