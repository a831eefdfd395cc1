"""Computing a part as the content of a Parquet file, on a thread or on a cluster's worker."""

from __future__ import annotations

import json
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from itertools import chain, islice
from typing import TypeAlias

import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from planner.batch.job import Job, slices
from planner.notices import Notices
from planner.threads import thread_pool

Parts: TypeAlias = Generator[tuple[int, bytes], None, None]  # numbers and contents, in any order

METADATA_KEY = b"planner"


class PartMaker:
    """Any number of threads may call `part`."""

    def __init__(self, job: Job) -> None:
        self.job, self.is_stopped, self._notices = job, False, Notices()
        self._maker = job.prepare(1, self._notices)

    def part(self, origins: slice) -> bytes:
        """The file holds the job's notices too, so that a resumed run can repeat them."""
        content, out_of_reach = pa.BufferOutputStream(), list[int]()
        tables = self._tables(origins, out_of_reach)
        first = next(tables)
        with pyarrow.parquet.ParquetWriter(content, first.schema, compression="zstd") as writer:
            for table in chain([first], tables):
                writer.write_table(table)
            metadata = {
                "warnings": [notice.text for notice in self._notices],
                "kinds": [notice.kind for notice in self._notices],
                "out_of_reach": out_of_reach,
            }
            writer.add_key_value_metadata({METADATA_KEY: json.dumps(metadata)})
        return bytes(content.getvalue())

    def _tables(self, origins: slice, out_of_reach: list[int]) -> Iterator[pa.Table]:
        for some in slices(origins, self._maker.block_size):
            if self.is_stopped:
                raise CancelledError
            block = self._maker.make(some)
            out_of_reach += block.out_of_reach
            yield from map(_table, block.frames)


def _table(frame: pd.DataFrame) -> pa.Table:
    """Every part gets the same schema, even an empty one, whichever pandas a worker has."""
    is_number = pd.api.types.is_numeric_dtype
    return pa.table(
        {
            name: pa.array(column, None if is_number(column) else pa.large_string())
            for name, column in frame.items()
        }
    )


def on_threads(job: Job, wanted: Mapping[int, slice], threads: int) -> Parts:
    """`wanted` has the origins of each part, by its number."""
    maker, waiting = PartMaker(job), iter(wanted.items())
    running: dict[Future[bytes], int] = {}
    with thread_pool(maker.part, threads) as submit:
        try:
            while True:
                for number, origins in islice(waiting, 2 * threads - len(running)):
                    running[submit(origins)] = number
                if not running:
                    return
                for done in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(done), done.result()
        finally:
            maker.is_stopped = True
