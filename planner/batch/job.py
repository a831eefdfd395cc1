"""What a computation provides in order to run as a batch.

A job maps each origin to rows of a table. The rows reach the caller in the order of the origins,
wherever they were made, so a job reduces by folding `Runner.batches`. An assignment does so: its
rows are the partial sums of each block.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from planner.notices import Notices

if TYPE_CHECKING:
    import pandas as pd


class Block(NamedTuple):
    """The result for consecutive origins."""

    frames: list[pd.DataFrame]  # at least one
    out_of_reach: list[int]  # the origins with no served stop in reach


class BlockMaker(Protocol):
    """A job that is prepared to run in this process. Any number of threads may call `make`."""

    @property
    def block_size(self) -> int:
        """About how many origins to give `make` at once."""

    def make(self, origins: slice) -> Block: ...


class Identity(NamedTuple):
    """All that decides a job's result. The keys are stored, and name in messages what differs."""

    # What the user asked for. It is the same in every release.
    request: Mapping[str, str]
    # Digests of the data and rules behind the answer, by subject and then by item. A later release
    # may correct these, and may add items.
    basis: Mapping[str, Mapping[str, str]]
    # The version of planner and of its data. Within one, only the user's input changes `basis`.
    release: str


class Job(Protocol):
    @property
    def title(self) -> str:
        """For the progress bar."""

    @property
    def origin_count(self) -> int: ...

    @property
    def part_size(self) -> int:
        """The number of origins in each part of a new folder."""

    def prepare(self, threads: int, notices: Notices) -> BlockMaker:
        """Does the work that all origins share."""

    def report_out_of_reach(self, origins: Sequence[int], notices: Notices) -> None:
        """Called once, with the `out_of_reach` of all blocks."""

    def identity(self) -> Identity: ...

    def legacy_identity(self) -> Identity:
        """As release 0.1.0 computed it, to compare with the folders that it made."""

    def serialize(self) -> bytes:
        """A pickle from which a machine that has no stored feed can run the job."""


def slices(rows: slice, size: int) -> list[slice]:
    starts = range(rows.start, rows.stop, max(size, 1))
    return [slice(start, min(start + starts.step, rows.stop)) for start in starts]
