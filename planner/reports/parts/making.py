"""Making one part. A worker of a cluster and a thread of this machine do it alike."""

from __future__ import annotations

import json
import os
import threading
import warnings
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any, TypeAlias

import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from planner.errors import PlannerWarning
from planner.reports.job import Job
from planner.reports.travel import Destinations

Made: TypeAlias = Generator[tuple[int, bytes], None, None]  # numbers and contents, in any order

PARTS_WANTED = 256  # enough to share out, and to lose little when a run stops
FEWEST_SEARCHES_A_PART = 16
MOST_ORIGINS_A_PART = 1024
MOST_CELLS_A_PART = 1 << 22
MOST_ORIGINS_A_BATCH = 64
MOST_CELLS_A_BATCH = 1 << 18
NOTES_KEY = b"planner"  # in a part's metadata

_catching = threading.Lock()


def split(job: Job) -> list[slice]:
    """The origins of each part. They depend on the job alone, so that any cluster can resume it."""
    count, minutes = len(job.origins.ids), job.sides[0].travel.sampling.minutes
    wanted = max(-(-count // PARTS_WANTED), FEWEST_SEARCHES_A_PART // minutes)
    size = min(wanted, MOST_ORIGINS_A_PART, MOST_CELLS_A_PART // len(job.destinations.ids))
    return _slices(slice(0, count), size)


def _slices(rows: slice, size: int) -> list[slice]:
    starts = range(rows.start, rows.stop, max(size, 1))
    return [slice(start, min(start + starts.step, rows.stop)) for start in starts]


class PartMaker:
    """Any number of threads may call `part`."""

    def __init__(self, job: Job) -> None:
        self.job, self.is_stopped = job, False
        self._parts, self._tabulate = split(job), job.tabulator()
        with _warnings_kept() as self._warnings:
            self._targets = [Destinations(side.travel, side.destinations) for side in job.sides]

    def part(self, number: int) -> bytes:
        """A Parquet file. It holds its warnings too, so that a resumed run gives them all."""
        rows, content = self._parts[number], pa.BufferOutputStream()
        size = min(MOST_CELLS_A_BATCH // len(self.job.destinations.ids), MOST_ORIGINS_A_BATCH)
        tables = (_table(self._batch(some)) for some in _slices(rows, size))
        first = next(tables)
        with pyarrow.parquet.ParquetWriter(content, first.schema, compression="zstd") as writer:
            for table in chain([first], tables):
                writer.write_table(table)
            notes = {"warnings": self._warnings, "out_of_reach": self._out_of_reach(rows)}
            writer.add_key_value_metadata({NOTES_KEY: json.dumps(notes)})
        return bytes(content.getvalue())

    def _batch(self, rows: slice) -> pd.DataFrame:
        if self.is_stopped:
            raise CancelledError
        sides = zip(self._targets, self.job.sides, strict=True)
        return self._tabulate(rows, [own.block(side.origins.places[rows]) for own, side in sides])

    def _out_of_reach(self, rows: slice) -> list[int]:
        travel, origins, _ = self.job.sides[0]
        places = enumerate(origins.places[rows], rows.start)
        return [number for number, place in places if not travel.reaches_a_stop(place, True)]


def _table(frame: pd.DataFrame) -> pa.Table:
    """Of one schema in every part, even an empty one, whichever pandas a worker has."""
    is_number = pd.api.types.is_numeric_dtype
    return pa.table(
        {
            name: pa.array(column, None if is_number(column) else pa.large_string())
            for name, column in frame.items()
        }
    )


@contextmanager
def _warnings_kept() -> Iterator[list[str]]:
    """Those of this thread that are meant for users. The others are shown as ever."""
    kept, thread = list[str](), threading.get_ident()
    with _catching, warnings.catch_warnings():
        show = warnings.showwarning

        def keep(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
            if threading.get_ident() == thread and issubclass(category, PlannerWarning):
                kept.append(str(message))
            else:
                show(message, category, *rest, **more)

        warnings.simplefilter("always", PlannerWarning)
        warnings.showwarning = keep
        yield kept


def on_threads(job: Job, numbers: Sequence[int], threads: int | None) -> Made:
    maker, waiting, count = PartMaker(job), iter(numbers), threads or os.cpu_count() or 1
    running: dict[Future[bytes], int] = {}
    with ThreadPoolExecutor(count) as pool:
        try:
            while True:
                for number in islice(waiting, 2 * count - len(running)):
                    running[pool.submit(maker.part, number)] = number
                if not running:
                    return
                for done in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(done), done.result()
        finally:
            maker.is_stopped = True
