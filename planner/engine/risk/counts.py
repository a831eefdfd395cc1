"""Observed delays, counted in groups: all that the delay model knows.

An *event* is an arrival or a departure. Its *traits* put it in one *group* at each *level*. A level
splits the groups of an earlier one by one more trait. docs/reliability.md explains the model.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import ByteArray, IntArray, LongArray, ints
from planner.engine.risk.traits import (
    DIRECTION,
    HOUR,
    KIND,
    NUMBER,
    ROUTE,
    STAGE,
    STATION,
    TIME,
)

# Seconds. A delay counts as the first of these that is no smaller, or else as the last.
DELAYS = ints(
    np.concatenate(
        (
            [-600, -300, -180, -120, -90],
            np.arange(-60, 180, 15),
            np.arange(180, 900, 30),
            np.arange(900, 1800, 60),
            np.arange(1800, 3600, 150),
            np.arange(3600, 7200, 600),
            np.arange(7200, 21601, 1800),
        )
    )
)


class Level(NamedTuple):
    """A group of n events replaces the share `most * n / (n + half)` of the estimate so far.

    With `noise`, it replaces `1 - noise / (n * d * d)` of the delays if that is more, where d is
    the greatest difference between the two distribution functions. So a train that is plainly
    unlike the others is soon judged by itself.
    """

    parent: int  # the level whose groups it splits, or -1
    trait: int
    half: float
    most: float
    noise: float = 0


LEVELS = (
    Level(-1, KIND, 0, 1),
    Level(0, HOUR, 200, 1),
    Level(0, STATION, 100, 0.5),
    Level(0, ROUTE, 100, 0.8),
    Level(3, STAGE, 40, 0.9),
    Level(3, STATION, 100, 0.2),
    Level(5, DIRECTION, 40, 0.8, 2),
    Level(0, NUMBER, 150, 0.2),
    Level(7, STATION, 15, 0.3, 2),
    Level(6, TIME, 40, 1, 1),
)


class DelayCounts(NamedTuple):
    first_group: IntArray  # by level, and one more
    key: LongArray  # by group: its parent group << 32 | its trait; ascending within a level
    events: IntArray  # by group
    cancelled: IntArray  # by group: the events of runs that were cancelled whole
    skipped: IntArray  # by group: the other events that did not take place
    first_count: IntArray  # by group, and one more: into the next two
    delay: ByteArray  # into DELAYS
    times: IntArray  # how often it was observed
    route_kind: IntArray  # by route: a number for its feed and mode
    trip_number: IntArray  # by trip of the feed: a number for its trip_short_name, or -1


class Predictions(NamedTuple):
    """For the calls of live trips, which follow the planned ones in `TransitNetwork.arrival`."""

    first_entry: int
    planned: IntArray  # the arrival at 2 * (entry - first_entry), and the departure after it
    lead: IntArray  # laid out like planned: seconds from the prediction to the event, or -1
