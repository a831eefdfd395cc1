"""Making one part. A worker of a cluster and a thread of this machine do it alike."""

from __future__ import annotations

import json
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from itertools import chain, islice
from typing import TypeAlias

import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from planner.analysis.job import Job, RowMaker, slices
from planner.engine.transit.matrix.many_to_many import usual_lanes
from planner.notices import Notices
from planner.threads import cores

Made: TypeAlias = Generator[tuple[int, bytes], None, None]  # numbers and contents, in any order

PARTS_WANTED = 256  # enough to share out, and to lose little when a run stops
FEWEST_PARTS = 32
FEWEST_SEARCHES_A_PART = 16
MOST_ORIGINS_A_PART = 1024
MOST_CELLS_A_PART = 1 << 22
NOTES_KEY = b"planner"  # in a part's metadata


def split(job: Job) -> list[slice]:
    """The origins of each part. They depend on the job alone, so that any cluster can resume it."""
    count, minutes = len(job.origins.ids), job.sides[0].travel.sampling.minutes
    swept_together = min(count // FEWEST_PARTS, usual_lanes(minutes))
    wanted = max(-(-count // PARTS_WANTED), FEWEST_SEARCHES_A_PART // minutes, swept_together)
    size = min(wanted, MOST_ORIGINS_A_PART, MOST_CELLS_A_PART // len(job.destinations.ids))
    return slices(slice(0, count), size)


class PartMaker:
    """Any number of threads may call `part`."""

    def __init__(self, job: Job) -> None:
        self.job, self.is_stopped = job, False
        self._parts = split(job)
        notices = Notices()
        self._maker = RowMaker(job, notices)
        self._warnings = [notice.text for notice in notices]

    def part(self, number: int) -> bytes:
        """A Parquet file. It holds its warnings too, so that a resumed run gives them all."""
        content, out_of_reach = pa.BufferOutputStream(), list[int]()
        tables = self._tables(self._parts[number], out_of_reach)
        first = next(tables)
        with pyarrow.parquet.ParquetWriter(content, first.schema, compression="zstd") as writer:
            for table in chain([first], tables):
                writer.write_table(table)
            notes = {"warnings": self._warnings, "out_of_reach": out_of_reach}
            writer.add_key_value_metadata({NOTES_KEY: json.dumps(notes)})
        return bytes(content.getvalue())

    def _tables(self, rows: slice, out_of_reach: list[int]) -> Iterator[pa.Table]:
        for some in slices(rows, self._maker.block_size):
            if self.is_stopped:
                raise CancelledError
            block = self._maker.make(some)
            out_of_reach += block.out_of_reach
            yield from map(_table, block.frames)


def _table(frame: pd.DataFrame) -> pa.Table:
    """Of one schema in every part, even an empty one, whichever pandas a worker has."""
    is_number = pd.api.types.is_numeric_dtype
    return pa.table(
        {
            name: pa.array(column, None if is_number(column) else pa.large_string())
            for name, column in frame.items()
        }
    )


def on_threads(job: Job, numbers: Sequence[int], threads: int | None) -> Made:
    maker, waiting, count = PartMaker(job), iter(numbers), threads or cores()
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
