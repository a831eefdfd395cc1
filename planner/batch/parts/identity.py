"""All that decides a job's result, so that the parts of two questions are never mixed."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from pkgutil import resolve_name
from typing import Any

import numpy as np

from planner.analysis.job import Job
from planner.analysis.points import Points
from planner.batch.parts.serialization import feed_file
from planner.batch.parts.writer import split
from planner.model.feed import Feed

# A call from the standard library, so that a machine without planner can be asked it too.
ASK_RELEASE = resolve_name, "planner:__version__"
RELEASE: str = resolve_name(ASK_RELEASE[1])


def identity(job: Job) -> dict[str, str]:
    """A digest of each aspect, under the name by which users are told that it differs."""
    travels = [side.travel for side in job.sides]
    feeds = dict.fromkeys(travel.context.feed for travel in travels)
    return {
        "release of planner": RELEASE,
        "kind of result": job.table.__name__,
        "feed or scenario": _digest(map(_feed_digest, feeds)),
        "date, time, window or percentiles": _digest(travel.sampling for travel in travels),
        "routing options": _digest(travel.options for travel in travels),
        "origins": _points_digest([job.origins, *(side.origins for side in job.sides)]),
        "destinations": _points_digest([side.destinations for side in job.sides]),
        "columns or weights": _digest([job.settings]),
        "size of the parts": str(split(job)[0].stop),
    }


def _feed_digest(feed: Feed) -> str:
    with feed_file(feed) as path, path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _points_digest(lists: Iterable[Points]) -> str:
    """The name of the file that they came from plays no part."""
    distinct = {id(points): points for points in lists}.values()
    return _digest(
        [points.ids, [(repr(place.stop), place.numbers) for place in points.places]]
        for points in distinct
    )


def _digest(values: Iterable[Any]) -> str:
    return hashlib.sha256(json.dumps(list(values), default=_plain).encode()).hexdigest()


def _plain(value: Any) -> Any:
    """The order of a set differs from one process to the next."""
    return sorted(value) if isinstance(value, set | frozenset) else np.asarray(value).tolist()
