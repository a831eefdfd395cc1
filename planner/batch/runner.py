"""Runs a job on this machine's threads or on a cluster, in memory or through a folder of parts."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import closing, nullcontext
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import pandas as pd

from planner import arguments
from planner.arguments import Progress
from planner.batch.job import Job, slices
from planner.errors import QueryError
from planner.local_paths import local_path
from planner.notices import Notices
from planner.threads import cores, in_order

if TYPE_CHECKING:
    from planner.batch.parts.folder import Folder
    from planner.batch.parts.writer import Parts


class Runner:
    def __init__(
        self,
        threads: int | None,
        scheduler: Any,
        parts: str | os.PathLike[str] | None,
        progress: Progress | None,
        notices: Notices,
    ) -> None:
        if parts is not None and not (isinstance(parts, str | os.PathLike) and os.fspath(parts)):
            raise QueryError(f"`parts` must be the path of a folder, not {parts!r}.")
        if scheduler is not None:
            from planner.batch.cluster.connection import check_scheduler

            check_scheduler(scheduler)
            if threads is not None:
                text = "`threads` has no effect on a cluster, where each worker uses its own."
                notices.add("unused_option", text)
        self._threads = cores() if threads is None else arguments.whole("threads", threads, 1, 1024)
        self._parts = None if parts is None else local_path(parts)
        self._scheduler, self._progress, self._notices = scheduler, progress, notices

    @property
    def shares_memory(self) -> bool:
        """Whether the rows are made in this process, and reach the caller without files."""
        return self._scheduler is None and self._parts is None

    def resumes(self, job: Job) -> bool:
        """Whether its folder has parts of this job."""
        if self._parts is None or not self._parts.is_dir():
            return False
        from planner.batch.parts.folder import Folder

        return Folder(self._parts, job, self._notices).has_own_parts()

    def frame(self, job: Job) -> pd.DataFrame:
        return pd.concat(self.batches(job), ignore_index=True)

    def batches(self, job: Job) -> Iterator[pd.DataFrame]:
        """The job's rows, a few origins at a time and in their order."""
        return self._in_memory(job) if self.shares_memory else self._through_parts(job)

    def _in_memory(self, job: Job) -> Iterator[pd.DataFrame]:
        threads, count, out_of_reach = self._threads, job.origin_count, list[int]()
        maker = job.prepare(threads, self._notices)
        share = count / (threads * maker.block_size)
        # Blocks differ in cost, so several threads get smaller ones, and end closer together.
        # But small ones cost more for each origin, so one more round is the most.
        rounds = max(round(share), 1) if threads == 1 else ceil(min(1.5 * share, share + 1))
        blocks = slices(slice(0, count), -(-count // (threads * rounds)))
        for origins, block in zip(blocks, in_order(maker.make, blocks, threads), strict=True):
            out_of_reach += block.out_of_reach
            yield from block.frames
            self._report(job.title, origins.stop / count)
        job.report_out_of_reach(out_of_reach, self._notices)

    def _through_parts(self, job: Job) -> Iterator[pd.DataFrame]:
        """All parts are made before any is read, so a slow reader does not hold up a cluster."""
        from planner.batch.parts.folder import Folder
        from planner.batch.parts.reader import frames_of, repeat_notices

        with nullcontext(self._parts) if self._parts else TemporaryDirectory("-planner") as path:
            folder = Folder(Path(path), job, self._notices)
            with folder.claimed():
                self._fill(folder, job)
            repeat_notices(job, folder.files(), self._notices)
            yield from frames_of(folder.files())

    def _fill(self, folder: Folder, job: Job) -> None:
        if doubtful := folder.to_verify():
            if self._reproduces(folder, job, doubtful):
                folder.record_verified()
            else:
                folder.start_again()
        missing, count = folder.missing(), folder.count
        if len(missing) < count:
            text = f"{folder.path} already has {count - len(missing):,} of the {count:,} parts."
            self._notices.add("parts_found", text)
        if missing:
            with closing(self._make(job, missing)) as parts:
                for done, (number, content) in enumerate(parts, count - len(missing) + 1):
                    folder.write(number, content)
                    self._report(job.title, done / count)

    def _reproduces(self, folder: Folder, job: Job, stored: Mapping[int, slice]) -> bool:
        with closing(self._make(job, stored)) as parts:
            for done, (number, content) in enumerate(parts, 1):
                if not folder.is_reproduced(number, content):
                    return False
                self._report("Checking the stored parts", done / len(stored))
        return True

    def _make(self, job: Job, wanted: Mapping[int, slice]) -> Parts:
        if self._scheduler is None:
            from planner.batch.parts.writer import on_threads

            return on_threads(job, wanted, self._threads)
        from planner.batch.cluster.dispatch import on_cluster

        return on_cluster(job, wanted, self._scheduler, self._notices)

    def _report(self, step: str, done: float) -> None:
        if self._progress:
            self._progress(step, done)
