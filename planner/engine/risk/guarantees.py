"""The transfer rules that decide whether a change is guaranteed."""

from __future__ import annotations

from typing import NamedTuple

from planner.engine.arrays import IntArray


class Guarantees(NamedTuple):
    """Rules grouped by the stop that they leave, the most specific last."""

    first: IntArray  # by stop, and one more
    to_stop: IntArray
    from_class: IntArray  # as in `ConstrainedTransfers`
    to_class: IntArray
    is_guaranteed: IntArray
