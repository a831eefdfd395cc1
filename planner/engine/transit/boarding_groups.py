"""Sequences of lines, each represented by the set of boardings of its last vehicle."""

from typing import Final

from planner.engine.native import Ints, Long, kernel, native
from planner.engine.structures.buffers import NONE, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.transit.runs import Runs
from planner.engine.transit.steps import ParetoBags, Steps

GROUP_BUCKETS: Final = 1 << 12


@native
class BoardingGroups:
    """Two sequences with the same boardings have the same continuations, so they share a group.

    Without that, parallel lines on each of n rides would give exponentially many sequences.
    """

    runs: Runs
    steps: Steps
    first_step: Ints  # by group; the rest follow by `next_in_group`
    next_in_bucket: Ints  # by group: the next with the same hash, or NONE
    count: int
    buckets: Labels  # by hash: a group with the current number of vehicles
    by_line: Labels  # by line: the first step of the group being formed

    def __init__(self, runs: Runs, steps: Steps) -> None:
        self.runs = runs
        self.steps = steps
        self.first_step = new_ints(steps.capacity)
        self.next_in_bucket = new_ints(steps.capacity)
        self.buckets = Labels(GROUP_BUCKETS, NONE)
        self.by_line = Labels(runs.line_count, 0)

    @kernel
    def add_boardings(self, bags: ParetoBags, split_by_line: bool) -> None:
        """Empty the bags into a group for each line, or into one group."""
        for i in range(bags.first.count):
            call = bags.first.touched[i]
            line = self.runs.line(call) if split_by_line else 0
            step = bags.first.get(call)
            while step != 0:
                self.steps.next_in_group[step] = self.by_line.get(line)
                self.by_line.put(line, step)
                step = self.steps.next_in_bag[step]
        for i in range(self.by_line.count):
            self._add(self.by_line.get(self.by_line.touched[i]))
        self.by_line.clear()
        bags.first.clear()

    @kernel
    def _add(self, first: int) -> None:
        bucket = self._bucket(first)
        group = self.buckets.get(bucket)
        while group != NONE:
            if self._same_boardings(self.first_step[group], first):
                self._take_preferred(self.first_step[group], first)
                return
            group = self.next_in_bucket[group]
        self.first_step[self.count] = first
        self.next_in_bucket[self.count] = self.buckets.get(bucket)
        self.buckets.put(bucket, self.count)
        self.count += 1

    @kernel
    def _bucket(self, step: int) -> int:
        mixed: Long = 0
        while step != 0:
            mixed = mixed * 31 + self.steps.run[step]
            mixed = mixed * 31 + self.steps.call[step]
            mixed = (mixed * 31 + self.steps.departure[step]) % 1000003
            step = self.steps.next_in_group[step]
        return mixed % GROUP_BUCKETS

    @kernel
    def _same_boardings(self, one: int, other: int) -> bool:
        while one != 0 and other != 0:
            if (
                self.steps.run[one] != self.steps.run[other]
                or self.steps.call[one] != self.steps.call[other]
                or self.steps.phase[one] != self.steps.phase[other]
                or self.steps.departure[one] != self.steps.departure[other]
            ):
                return False
            one = self.steps.next_in_group[one]
            other = self.steps.next_in_group[other]
        return one == other

    @kernel
    def _take_preferred(self, kept: int, other: int) -> None:
        while kept != 0:
            if self.steps.is_preferred(other, kept, 0):
                self.steps.metres[kept] = self.steps.metres[other]
                self.steps.penalty[kept] = self.steps.penalty[other]
                self.steps.parent[kept] = self.steps.parent[other]
            kept = self.steps.next_in_group[kept]
            other = self.steps.next_in_group[other]
