"""What runs on a worker. The scheduler imports this too, so the heavy imports wait until used."""

from __future__ import annotations

import gc
import pickle
from typing import Any


class OpenJob:
    """A worker's own copy of a job.

    Dask holds it as the result of a task, so it goes when the run ends, even by a killed client.
    """

    def __init__(self, package: bytes) -> None:
        from planner.reports.parts.making import PartMaker

        self.maker = PartMaker(pickle.loads(package))

    def __reduce__(self) -> tuple[Any, ...]:
        """Dask moves results to disk when memory is short, and off a worker that retires."""
        from planner.reports.parts.packing import pack

        return OpenJob, (pack(self.maker.job),)

    def __del__(self) -> None:
        # A feed's caches refer to each other, and an idle worker might never collect them.
        vars(self).clear()
        gc.collect()


def make_part(job: OpenJob, number: int) -> bytes:
    return job.maker.part(number)
