"""Pickling a travel time job with its feeds, for a worker that has no stored feed."""

from __future__ import annotations

import io
import pickle
from typing import Any

from planner.analysis.points import Points
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.batch.job import Job
from planner.journeys.context import RoutingContext, context_for
from planner.model.info import FeedInfo
from planner.store.portable import feed_from_bytes, feed_to_bytes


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
            return _context_from, (feed_to_bytes(value.feed), value.clock.info)
        return NotImplemented


def _context_from(content: bytes, info: FeedInfo) -> RoutingContext:
    return context_for(feed_from_bytes(content), info)
