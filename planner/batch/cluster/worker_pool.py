"""The workers that hold a copy of the job, kept up to date as they join and leave."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic
from uuid import uuid4

from distributed import Client, Future

from planner.batch.cluster.connection import ASK_RELEASE, INSTALL, release_fault
from planner.batch.cluster.tasks import open_job
from planner.errors import PlannerError
from planner.notices import Notices

SECONDS_BEFORE_NOTICE = 3  # without any worker
SECONDS_BEFORE_GIVING_UP = 600
SECONDS_PAUSED = 60  # after which a worker that is short of memory has its parts taken away


@dataclass
class Worker:
    job: Future  # of an OpenJob
    threads: int  # 0 while it is paused
    last_running: float


class WorkerPool:
    """Checks each worker's release, then sends it the job once, from another worker if possible."""

    def __init__(self, client: Client, package: bytes, notices: Notices) -> None:
        self._notices = notices
        self.workers: dict[str, Worker] = {}
        self._client, self._package, self._address = client, package, client.scheduler.address
        self._scattered: Future | None = None
        self._excluded: dict[str, str] = {}  # from a worker's address to the reason
        self._last_active = monotonic()

    def refresh(self) -> None:
        present = self._client.nthreads()
        paused = self._paused()
        running = {address: count for address, count in present.items() if address not in paused}
        self._excluded = {key: fault for key, fault in self._excluded.items() if key in present}
        for address, worker in list(self.workers.items()):
            if address not in present or worker.job.cancelled():
                self._client.cancel([self.workers.pop(address).job])
        if new := sorted(running.keys() - self.workers.keys() - self._excluded.keys()):
            self._add(new)
        for address, worker in self.workers.items():
            worker.threads = running.get(address, 0)
            worker.last_running = monotonic() if worker.threads else worker.last_running
        self._check_idle_time()

    def is_available(self, address: str) -> bool:
        worker = self.workers.get(address)
        return worker is not None and (
            worker.threads > 0 or monotonic() - worker.last_running < SECONDS_PAUSED
        )

    def futures(self) -> list[Future]:
        sent = [] if self._scattered is None else [self._scattered]
        return [*(worker.job for worker in self.workers.values()), *sent]

    def _paused(self) -> set[str]:
        """Also the workers that are starting or retiring."""
        info = self._client.scheduler_info(n_workers=-1) or {}  # None if the scheduler is lost
        workers = info.get("workers", {})
        return {address for address, worker in workers.items() if worker["status"] != "running"}

    def _add(self, addresses: list[str]) -> None:
        answers = self._client.run(*ASK_RELEASE, workers=addresses, on_error="return")
        # A worker that has just gone gives no answer. If it is still there, it is asked again.
        faults = {
            a: release_fault(own) for a, own in answers.items() if not isinstance(own, OSError)
        }
        for address in (address for address, fault in faults.items() if not fault):
            with suppress(OSError, KeyError):
                self.workers[address] = Worker(self._open_on(address), 0, monotonic())
        self._exclude({address: fault for address, fault in faults.items() if fault})

    def _open_on(self, address: str) -> Future:
        if self._scattered is None or self._scattered.status != "finished":
            self._scattered = self._client.scatter(self._package, workers=[address], hash=False)
        key = f"planner-job-{uuid4().hex}"
        return self._client.submit(open_job, self._scattered, key=key, workers=[address])

    def _exclude(self, faults: Mapping[str, str]) -> None:
        self._excluded |= faults
        for address, fault in faults.items():
            if self._scattered is None:
                raise PlannerError(f"The worker at {address} {fault}. {INSTALL}")
            text = f"The worker at {address} {fault}, so it is left out. {INSTALL}"
            self._notices.add("worker_excluded", text)

    def _check_idle_time(self) -> None:
        if any(worker.threads for worker in self.workers.values()):
            self._last_active = monotonic()
            return
        waited = monotonic() - self._last_active
        problem = f"The scheduler at {self._address} has no worker"
        fix = f"Start one with `dask worker {self._address}`."
        if self.workers:
            problem, fix = f"{problem} with memory to spare", "Raise the workers' --memory-limit."
        if waited > SECONDS_BEFORE_GIVING_UP:
            raise PlannerError(f"{problem}. {fix} Then run this again.")
        if waited > SECONDS_BEFORE_NOTICE:
            text = f"{problem}; waiting up to {SECONDS_BEFORE_GIVING_UP // 60} minutes. {fix}"
            self._notices.add("no_worker", text)
