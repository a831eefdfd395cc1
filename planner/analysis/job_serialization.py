"""Pickling a travel time job with its feeds, for a worker that has no stored feed."""

from __future__ import annotations

import io
import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from planner.analysis.points import Points
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.batch.job import Job
from planner.gtfs.edit.scratch import needing_scratch_space
from planner.journeys.context import RoutingContext, context_for
from planner.model.feed import Feed
from planner.model.info import FeedInfo
from planner.store.array_file import read_feed, write_feed


def serialize(job: Job) -> bytes:
    """`pickle.loads` gives the job back. A feed that two sides share is included once."""
    package = io.BytesIO()
    _JobPickler(package, protocol=5).dump(job)
    return package.getvalue()


class _JobPickler(pickle.Pickler):
    """Leaves out caches, scratch space and the files that points came from."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, TravelTimeComputer):
            return TravelTimeComputer, (value.context, value.options, value.sampling)
        if isinstance(value, Points):
            return Points, (value.label, value.ids, value.places)
        if isinstance(value, RoutingContext):
            with _feed_file(value.feed) as file:
                return _context_from, (file.read_bytes(), value.clock.info)
        return NotImplemented


def _context_from(content: bytes, info: FeedInfo) -> RoutingContext:
    with _scratch_file() as file:
        file.write_bytes(content)
        # The mapping outlives the file's name, so a killed worker leaves nothing behind.
        return context_for(read_feed(file), info)


@contextmanager
def _feed_file(feed: Feed) -> Iterator[Path]:
    with _scratch_file() as file:
        write_feed(feed, file)
        yield file


@contextmanager
def _scratch_file() -> Iterator[Path]:
    with (
        needing_scratch_space(),
        TemporaryDirectory("-planner", ignore_cleanup_errors=True) as folder,
    ):
        yield Path(folder, "feed.bin")
