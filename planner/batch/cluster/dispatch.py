"""Handing out parts to workers, and fetching them.

Each task is tied to a worker that holds the job. Left to itself, Dask would keep the tasks near
one copy of the feed, and drop and resend the other copies as it saw fit.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any, NamedTuple
from uuid import uuid4

from distributed import Client, Future, KilledWorker

from planner.analysis.job import Job
from planner.batch.cluster.connection import connected
from planner.batch.cluster.tasks import make_part
from planner.batch.cluster.worker_pool import WorkerPool
from planner.batch.parts.serialization import pack
from planner.batch.parts.writer import Made
from planner.errors import PlannerError

SECONDS_BETWEEN_LOOKS = 0.25
TASKS_A_THREAD = 3  # so that a thread has work while its last part is fetched
MOST_LOSSES = 4  # of one part; more are unlikely to be chance


class Task(NamedTuple):
    number: int
    worker: str
    future: Future


def on_cluster(job: Job, numbers: Sequence[int], scheduler: Any) -> Made:
    with connected(scheduler) as client, closing(Dispatch(client, pack(job), numbers)) as dispatch:
        yield from dispatch.parts()


class Dispatch:
    def __init__(self, client: Client, package: bytes, numbers: Sequence[int]) -> None:
        self._client, self._crew = client, WorkerPool(client, package)
        self._waiting, self._given = deque(numbers), dict[str, Task]()  # the latter by Dask's key
        self._finished: SimpleQueue[Future] = SimpleQueue()
        self._losses, self._next_look = Counter[int](), 0.0

    def parts(self) -> Made:
        """One is fetched at a time, and the rest wait on the workers, which bounds the memory."""
        while self._waiting or self._given:
            self._tend()
            try:
                task = self._given.get(self._finished.get(timeout=SECONDS_BETWEEN_LOOKS).key)
            except Empty:
                continue
            if task and (content := self._fetch(task)) is not None:
                yield task.number, content

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(OSError):
                self._client.cancel([t.future for t in self._given.values()] + self._crew.futures())

    def _tend(self) -> None:
        if self._client.status != "running":
            raise ConnectionError
        if monotonic() >= self._next_look:
            self._crew.refresh()
            self._next_look = monotonic() + SECONDS_BETWEEN_LOOKS
            for task in [t for t in self._given.values() if not self._crew.is_at_work(t.worker)]:
                self._take_back(task)
        self._hand_out()

    def _hand_out(self) -> None:
        """In rounds, so that a few parts are spread over all the workers."""
        load = Counter(task.worker for task in self._given.values())
        for level in range(1, TASKS_A_THREAD + 1):
            for address, worker in self._crew.workers.items():
                while self._waiting and load[address] < level * worker.threads:
                    if worker.job.cancelled():
                        break
                    self._submit(self._waiting.popleft(), address, worker.job)
                    load[address] += 1

    def _submit(self, number: int, address: str, job: Future) -> None:
        key = f"planner-part-{uuid4().hex}"
        future = self._client.submit(make_part, job, number, key=key, workers=[address])
        self._given[key] = Task(number, address, future)
        future.add_done_callback(self._finished.put)

    def _fetch(self, task: Task) -> bytes | None:
        """In a thread that can be given up, as Dask waits long for a worker that has just died."""
        outcomes: list[Any] = []
        fetcher = Thread(target=lambda: outcomes.append(_outcome(task.future)), daemon=True)
        fetcher.start()
        while not outcomes:
            self._tend()
            if task.future.key not in self._given:
                return None
            fetcher.join(SECONDS_BETWEEN_LOOKS)
        if isinstance(outcomes[0], CancelledError | KilledWorker | OSError):
            self._take_back(task)
            return None
        if isinstance(outcomes[0], BaseException):
            raise outcomes[0]
        self._given.pop(task.future.key).future.release()
        return bytes(outcomes[0])

    def _take_back(self, task: Task) -> None:
        self._client.cancel([self._given.pop(task.future.key).future])
        self._waiting.appendleft(task.number)
        self._losses[task.number] += 1
        if self._losses[task.number] > MOST_LOSSES:
            raise PlannerError(
                f"Workers were lost {MOST_LOSSES + 1} times while making one part, most likely for "
                "lack of memory. See their logs, raise their --memory-limit, and run this again."
            )


def _outcome(future: Future) -> Any:
    try:
        return future.result()
    except BaseException as error:
        return error
