"""Where a job runs: on this machine's threads or on a cluster, at once or in parts."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import pandas as pd

from planner import arguments
from planner.analysis.job import Job
from planner.arguments import Progress
from planner.errors import QueryError
from planner.journeys.clock import note
from planner.notices import Notices

if TYPE_CHECKING:
    from planner.batch.parts.folder import Folder
    from planner.batch.parts.writer import Made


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
            raise QueryError(f"parts must be the path of a folder, not {parts!r}.")
        if scheduler is not None:
            from planner.batch.cluster.connection import check_scheduler

            check_scheduler(scheduler)
            if threads is not None:
                note("threads has no effect on a cluster, where each worker uses its own.")
        self._threads = None if threads is None else arguments.whole("threads", threads, 1, 1024)
        self._parts = None if parts is None else Path(parts).expanduser()
        self._scheduler, self._progress, self._notices = scheduler, progress, notices

    @property
    def shares_memory(self) -> bool:
        """Whether the rows are made in this process, and reach the caller without files."""
        return self._scheduler is None and self._parts is None

    def frame(self, job: Job) -> pd.DataFrame:
        return pd.concat(self.batches(job), ignore_index=True)

    def batches(self, job: Job) -> Iterator[pd.DataFrame]:
        if self.shares_memory:
            return job.frames(self._threads, self._progress, self._notices)
        return self._through_parts(job)

    def _through_parts(self, job: Job) -> Iterator[pd.DataFrame]:
        """All parts are made before any is read, so a slow reader does not hold up a cluster."""
        from planner.batch.parts.folder import Folder
        from planner.batch.parts.identity import identity
        from planner.batch.parts.reader import frames_of, repeat_warnings
        from planner.batch.parts.writer import split

        with nullcontext(self._parts) if self._parts else TemporaryDirectory("-planner") as path:
            folder = Folder(Path(path), identity(job), len(split(job)))
            with folder.claimed():
                self._fill(folder, job)
            repeat_warnings(job, folder.files(), self._notices)
            yield from frames_of(folder.files())

    def _fill(self, folder: Folder, job: Job) -> None:
        missing, count = folder.missing(), folder.count
        if len(missing) < count:
            note(f"{folder.path} already has {count - len(missing):,} of the {count:,} parts.")
        if not missing:
            return
        with closing(self._make(job, missing)) as made:
            for done, (number, content) in enumerate(made, count - len(missing) + 1):
                folder.write(number, content)
                if self._progress:
                    self._progress("Travel times", done / count)

    def _make(self, job: Job, numbers: list[int]) -> Made:
        if self._scheduler is None:
            from planner.batch.parts.writer import on_threads

            return on_threads(job, numbers, self._threads)
        from planner.batch.cluster.dispatch import on_cluster

        return on_cluster(job, numbers, self._scheduler)
