"""Assigning parts to workers, and fetching the results.

Each task is pinned to a worker that holds the job. Otherwise Dask would keep the tasks near one
copy of the feed, and drop and resend the others. docs/cluster.md says why this is no WorkerPlugin.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Mapping
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any, NamedTuple
from uuid import uuid4

from distributed import Client, Future, KilledWorker

from planner.batch.cluster.connection import connected
from planner.batch.cluster.tasks import make_part
from planner.batch.cluster.worker_pool import WorkerPool
from planner.batch.job import Job
from planner.batch.parts.writer import Parts
from planner.errors import PlannerError
from planner.notices import Notices

POLL_SECONDS = 0.25
TASKS_PER_THREAD = 3  # so that a thread has work while its last part is fetched
MAX_RETRIES = 4  # of one part; more losses are unlikely to be chance
MAX_PLACEHOLDERS = 1000


class Task(NamedTuple):
    number: int
    worker: str
    future: Future


def on_cluster(job: Job, wanted: Mapping[int, slice], scheduler: Any, notices: Notices) -> Parts:
    with connected(scheduler) as client:
        pool = WorkerPool(client, job.serialize(), notices)
        with closing(Dispatcher(client, pool, wanted)) as dispatcher:
            yield from dispatcher.parts()


class Dispatcher:
    def __init__(self, client: Client, pool: WorkerPool, wanted: Mapping[int, slice]) -> None:
        self._client, self._pool = client, pool
        self._origins, self._waiting = wanted, deque(wanted)
        self._assigned: dict[str, Task] = {}  # by Dask's key
        self._placeholders: list[Future] = []
        self._finished: SimpleQueue[Future] = SimpleQueue()
        self._losses, self._next_poll = Counter[int](), 0.0

    def parts(self) -> Parts:
        """One is fetched at a time, and the rest wait on the workers, which bounds the memory."""
        while self._waiting or self._assigned:
            self._poll()
            try:
                task = self._assigned.get(self._finished.get(timeout=POLL_SECONDS).key)
            except Empty:
                continue
            if task and (content := self._fetch(task)) is not None:
                yield task.number, content

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(OSError):
                tasks = [task.future for task in self._assigned.values()]
                self._client.cancel(tasks + self._placeholders + self._pool.futures())

    def _poll(self) -> None:
        if self._client.status != "running":
            raise ConnectionError
        if monotonic() >= self._next_poll:
            self._pool.refresh()
            self._next_poll = monotonic() + POLL_SECONDS
            for task in list(self._assigned.values()):
                if not self._pool.is_available(task.worker):
                    self._retry(task)
        self._assign()
        self._show_backlog()

    def _assign(self) -> None:
        """In rounds, so that a few parts are spread over all the workers."""
        load = Counter(task.worker for task in self._assigned.values())
        for level in range(1, TASKS_PER_THREAD + 1):
            for address, worker in self._pool.workers.items():
                while self._waiting and load[address] < level * worker.threads:
                    if worker.job.cancelled():
                        break
                    self._submit(self._waiting.popleft(), address, worker.job)
                    load[address] += 1

    def _show_backlog(self) -> None:
        """An adaptive cluster grows with the scheduler's tasks, so each waiting part gets one.

        These ask for a resource that no worker has, and so never run.
        """
        wanted = min(len(self._waiting), MAX_PLACEHOLDERS)
        if keys := [_task_key() for _ in range(wanted - len(self._placeholders))]:
            never = {"planner-placeholder": 1}
            self._placeholders += self._client.map(abs, range(len(keys)), key=keys, resources=never)
        while len(self._placeholders) > wanted:
            self._placeholders.pop().release()

    def _submit(self, number: int, address: str, job: Future) -> None:
        origins = self._origins[number]
        future = self._client.submit(make_part, job, origins, key=_task_key(), workers=[address])
        self._assigned[future.key] = Task(number, address, future)
        future.add_done_callback(self._finished.put)

    def _fetch(self, task: Task) -> bytes | None:
        """In a thread that can be abandoned, as Dask waits long for a worker that has just died."""
        outcomes: list[Any] = []
        fetcher = Thread(target=lambda: outcomes.append(_outcome(task.future)), daemon=True)
        fetcher.start()
        while not outcomes:
            self._poll()
            if task.future.key not in self._assigned:
                return None
            fetcher.join(POLL_SECONDS)
        if isinstance(outcomes[0], CancelledError | KilledWorker | OSError):
            self._retry(task)
            return None
        if isinstance(outcomes[0], BaseException):
            raise outcomes[0]
        self._assigned.pop(task.future.key).future.release()
        return bytes(outcomes[0])

    def _retry(self, task: Task) -> None:
        self._client.cancel([self._assigned.pop(task.future.key).future])
        self._waiting.appendleft(task.number)
        self._losses[task.number] += 1
        if self._losses[task.number] > MAX_RETRIES:
            raise PlannerError(
                f"Workers were lost {MAX_RETRIES + 1} times while making one part, most likely for "
                "lack of memory. See their logs, raise their --memory-limit, and run this again."
            )


def _task_key() -> str:
    """Dask estimates how long a task takes from those with the same prefix."""
    return f"planner-part-{uuid4().hex}"


def _outcome(future: Future) -> Any:
    try:
        return future.result()
    except BaseException as error:
        return error
