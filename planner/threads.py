"""An ordered map over a pool of threads."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from planner.engine.cancellation import Cancellation

Item = TypeVar("Item")
Result = TypeVar("Result")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def thread_pool(
    work: Callable[[Item], Result], threads: int
) -> Iterator[Callable[[Item], Future[Result]]]:
    """Gives a function that submits an item. Leaving the block cancels the searches that remain."""
    cancellation = Cancellation()

    def run(item: Item) -> Result:
        cancellation.raise_if_cancelled()
        with cancellation.applied():
            return work(item)

    with ThreadPoolExecutor(threads) as pool:
        try:
            yield lambda item: pool.submit(run, item)
        finally:
            cancellation.cancel()


def in_order(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Like `map`. At most one more item than there are threads is under way, to bound memory."""
    waiting = iter(items)
    with thread_pool(work, threads) as submit:
        running = deque(map(submit, islice(waiting, threads + 1)))
        while running:
            result = running.popleft().result()
            running.extend(map(submit, islice(waiting, 1)))
            yield result
