"""A few threads for queries, and a bounded queue of requests that wait for one."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from fastapi import Request

from planner.engine.cancellation import Cancellation, SearchCancelled
from planner.web.api.errors import ApiError

Result = TypeVar("Result")

UNWATCHED_SECONDS = 0.05  # most queries end sooner, and so need no task that watches the client
CLIENT_LEFT = 499  # as nginx logs it; nobody receives it


class QueryPool:
    """Used only from the event loop, so that its count needs no lock."""

    def __init__(self, threads: int, waiting: int, deadline: float | None = None) -> None:
        self._pool = ThreadPoolExecutor(threads, "query")
        self._most, self._deadline = threads + waiting, deadline
        self.in_progress = 0  # running or waiting

    @property
    def is_full(self) -> bool:
        return self.in_progress >= self._most

    async def run(self, work: Callable[[], Result], request: Request | None = None) -> Result:
        """A search in `work` is stopped at the deadline, or when the request's client leaves."""
        if self.is_full:
            raise ApiError(503, "The server is busy. Try again in a moment.", {"Retry-After": "1"})
        self.in_progress += 1
        cancellation, loop = Cancellation(self._deadline), asyncio.get_running_loop()
        watch = _ClientWatch(request, cancellation)
        timer = loop.call_later(UNWATCHED_SECONDS, watch.start)
        try:
            return await loop.run_in_executor(self._pool, _run, work, cancellation)
        except SearchCancelled as error:
            raise self._stopped(error) from None
        finally:
            self.in_progress -= 1
            timer.cancel()
            watch.stop()
            cancellation.cancel()  # the server may be shutting down

    def _stopped(self, error: SearchCancelled) -> ApiError:
        if not error.timed_out:
            return ApiError(CLIENT_LEFT, "The client left.")
        return ApiError(
            503,
            f"The query was stopped at this server's limit of {self._deadline:g} s. "
            "Ask for fewer results or a shorter time, or try again later.",
        )


def _run(work: Callable[[], Result], cancellation: Cancellation) -> Result:
    cancellation.raise_if_cancelled()  # it may have waited long for this thread
    with cancellation.applied():
        return work()


class _ClientWatch:
    """Cancels a query when its connection closes."""

    def __init__(self, request: Request | None, cancellation: Cancellation) -> None:
        self._request, self._cancellation = request, cancellation
        self._task: asyncio.Task[None] | None = None

    def start(self) -> None:
        if self._request:
            self._task = asyncio.create_task(self._watch(self._request))

    def stop(self) -> None:
        if self._task:
            self._task.cancel()

    async def _watch(self, request: Request) -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        self._cancellation.cancel()
