"""The steps of partial journeys, and the Pareto bags that keep the useful ones."""

from typing import Final

from planner.engine.native import Ints, Long, Longs, kernel, native
from planner.engine.structures.buffers import new_ints, new_longs
from planner.engine.structures.labels import Labels

AMPLE_SPARE: Final = 600  # seconds; a transfer with more time to spare is no better


@native
class Steps:
    """A step boards, alights or stays seated. Steps are numbered from 1; a parent of 0 is none."""

    # By step.
    run: Ints
    call: Ints
    phase: Ints
    departure: Ints  # from the origin
    metres: Ints  # on foot so far
    penalty: Longs  # so far; it decides between equal walks. See `add_penalty`
    parent: Ints
    is_seated: Ints
    next_in_bag: Ints
    next_in_group: Ints
    count: int
    capacity: int
    overflowed: bool

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.run = new_ints(capacity)
        self.call = new_ints(capacity)
        self.phase = new_ints(capacity)
        self.departure = new_ints(capacity)
        self.metres = new_ints(capacity)
        self.penalty = new_longs(capacity)
        self.parent = new_ints(capacity)
        self.is_seated = new_ints(capacity)
        self.next_in_bag = new_ints(capacity)
        self.next_in_group = new_ints(capacity)

    @kernel
    def draft(self, parent: int, run: int, call: int, phase: int, metres: int) -> int:
        """Write a step in the first free slot. The next draft overwrites it unless it is kept."""
        step = self.count
        self.run[step] = run
        self.call[step] = call
        self.phase[step] = phase
        self.departure[step] = self.departure[parent]
        self.metres[step] = self.metres[parent] + metres
        self.penalty[step] = self.penalty[parent]
        self.parent[step] = parent
        self.is_seated[step] = False
        return step

    @kernel
    def add_penalty(self, step: int, spare: int, pattern: int) -> None:
        """For a boarding with `spare` seconds in hand. A square weighs tight transfers most.

        The low bits sum the stored network's patterns, so that a search on the mirrored network
        settles the remaining ties alike.
        """
        shortfall: Long = max(AMPLE_SPARE - spare, 0)
        self.penalty[step] += (shortfall * shortfall << 32) + pattern

    @kernel
    def is_preferred(self, one: int, other: int, extra_metres: int) -> bool:
        """By less walking, if `one` has `extra_metres` still to go, and then by penalty."""
        if self.metres[one] + extra_metres != self.metres[other]:
            return self.metres[one] + extra_metres < self.metres[other]
        return self.penalty[one] < self.penalty[other]

    @kernel
    def keep(self) -> bool:
        if self.count + 1 == self.capacity:
            self.overflowed = True
            return False
        self.count += 1
        return True


@native
class ParetoBags:
    """For each call, the non-dominated steps of one sequence of lines, as a linked list."""

    steps: Steps
    first: Labels  # by call: the first step of its bag, or 0

    def __init__(self, steps: Steps, call_count: int) -> None:
        self.steps = steps
        self.first = Labels(call_count, 0)

    @kernel
    def offer(self, step: int, runs_differ: bool) -> bool:
        """Keep the drafted step unless it is dominated.

        With `runs_differ`, runs have different in-seat transfers, so none dominates another.
        """
        call = self.steps.call[step]
        other = self.first.get(call)
        while other != 0:
            if self._dominates(other, step, runs_differ):
                return False
            other = self.steps.next_in_bag[other]
        if not self.steps.keep():
            return False
        last = step
        other = self.first.get(call)
        while other != 0:
            if not self._dominates(step, other, runs_differ):
                self.steps.next_in_bag[last] = other
                last = other
            other = self.steps.next_in_bag[other]
        self.steps.next_in_bag[last] = 0
        self.first.put(call, step)
        return True

    @kernel
    def _dominates(self, one: int, other: int, runs_differ: bool) -> bool:
        if self.steps.run[one] > self.steps.run[other]:
            return False
        if runs_differ and self.steps.run[one] != self.steps.run[other]:
            return False
        if self.steps.phase[one] < self.steps.phase[other]:
            return False
        if self.steps.departure[one] != self.steps.departure[other]:
            return self.steps.departure[one] > self.steps.departure[other]
        return not self.steps.is_preferred(other, one, 0)
