"""A few threads for queries, and a bounded line of requests that wait for one."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from planner.web.api.errors import ApiError

Result = TypeVar("Result")


class QueryPool:
    """Used only from the event loop, so that its count needs no lock."""

    def __init__(self, threads: int, waiting: int) -> None:
        self._pool = ThreadPoolExecutor(threads, "query")
        self._room = threads + waiting

    async def run(self, work: Callable[[], Result]) -> Result:
        if not self._room:
            raise ApiError(503, "The server is busy. Try again in a moment.", {"Retry-After": "1"})
        self._room -= 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._pool, work)
        finally:
            self._room += 1
