"""What runs on a worker. The scheduler imports this too, so heavy imports are deferred.

Errors are returned, not raised: Dask never ends a task whose traceback it cannot send.
"""

from __future__ import annotations

import gc
import logging
import pickle
from typing import TYPE_CHECKING, Any

from planner.errors import PlannerError
from planner.text import printable

if TYPE_CHECKING:
    from planner.batch.parts.writer import PartMaker


class OpenJob:
    """A worker's own copy of a job.

    Dask holds it as the result of a task, so it is freed when the run ends or the client dies.
    """

    def __init__(self, maker: PartMaker) -> None:
        self.maker = maker

    def __reduce__(self) -> tuple[Any, ...]:
        """Dask moves results to disk when memory is short, and off a worker that retires."""
        return open_job, (self.maker.job.serialize(),)

    def __del__(self) -> None:
        # A feed's caches refer to each other, and an idle worker might never collect them.
        del self.maker
        gc.collect()


def open_job(package: bytes) -> OpenJob | PlannerError:
    try:
        from planner.batch.parts.writer import PartMaker

        return OpenJob(PartMaker(pickle.loads(package)))
    except Exception as error:
        return _user_error(error)


def make_part(job: OpenJob | PlannerError, origins: slice) -> bytes | PlannerError:
    try:
        return job.maker.part(origins) if isinstance(job, OpenJob) else job
    except Exception as error:
        return _user_error(error)


def _user_error(error: Exception) -> PlannerError:
    if isinstance(error, PlannerError):
        return type(error)(*error.args)
    from distributed import get_worker

    logging.getLogger("distributed.worker").error("planner failed", exc_info=error)
    fix = "See its log, and check that it has the same build of planner as this machine."
    return PlannerError(
        f"The worker at {get_worker().address} failed with {printable(repr(error))}. "
        + ("Give it more memory, or fewer threads." if isinstance(error, MemoryError) else fix)
    )
