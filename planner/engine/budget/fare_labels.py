"""Partial journeys with what they have paid, and the Pareto bags that keep the useful ones."""

from typing import Final

from planner.engine.budget.move_table import MOVE_COST, MOVE_STATE, MOVE_TIMERS, MoveTable
from planner.engine.budget.pair_map import PairMap
from planner.engine.native import Ints, Long, Longs, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints, new_longs

# Where a label is.
ON_BOARD: Final = 0  # leaving `call` on `run`
ALIGHTED: Final = 1  # at the stop of `call`, from `run`
READY: Final = 2  # able to board at `stop`
ARRIVED: Final = 3  # at the destination

# What must be no worse for one label to dominate another, besides time, vehicles and the fare.
BY_TIME: Final = 0  # nothing more
BY_WALKING: Final = 1  # with as many vehicles: the same `lines`, and the walking
NO_DOMINANCE: Final = 2


@native
class FareLabels:
    """Labels are numbered from 1 in the order of their making. Label 0 is the start."""

    moves: MoveTable

    # By label.
    stage: Ints
    parent: Ints
    run: Ints
    call: Ints
    stop: Ints
    time: Ints
    vehicles: Ints
    phase: Ints  # 1 once it has called at the via place
    lines: Ints  # a number for its sequence of lines
    metres: Ints
    shortfall: Ints  # the sum of the squares of the spare time that its transfers lack
    state: Ints  # of the fare automaton
    paid: Longs
    expiry: Ints  # by label * timers + timer; NEVER if it does not expire within the search
    is_dominated: Ints
    next_in_bag: Ints

    bags: PairMap  # by node and state: the first label
    count: int
    capacity: int
    dominance: int
    deadline: int
    has_started_timer: bool  # in a call of `apply` since this was cleared

    def __init__(self, moves: MoveTable, capacity: int) -> None:
        self.moves = moves
        self.set_capacity(capacity)

    def set_capacity(self, capacity: int) -> None:
        """It forgets all labels."""
        self.capacity = capacity
        self.count = 1
        self.stage = new_ints(capacity)
        self.parent = new_ints(capacity)
        self.run = new_ints(capacity)
        self.call = new_ints(capacity)
        self.stop = new_ints(capacity)
        self.time = new_ints(capacity)
        self.vehicles = new_ints(capacity)
        self.phase = new_ints(capacity)
        self.lines = new_ints(capacity)
        self.metres = new_ints(capacity)
        self.shortfall = new_ints(capacity)
        self.state = new_ints(capacity)
        self.paid = new_longs(capacity)
        self.expiry = new_ints(capacity * self.moves.timer_count)
        self.is_dominated = new_ints(capacity)
        self.next_in_bag = new_ints(capacity)
        self.bags = PairMap(2 * capacity)
        for timer in range(self.moves.timer_count):
            self.expiry[timer] = NEVER

    @kernel
    def clear(self, dominance: int, deadline: int) -> None:
        self.bags.clear()
        self.count = 1
        self.dominance = dominance
        self.deadline = deadline

    @kernel
    def draft(self, parent: int, stage: int, stop: int, time: int) -> int:
        """A copy of `parent` in the first free slot. The next overwrites it unless it is kept."""
        label = self.count
        self.stage[label] = stage
        self.parent[label] = parent
        self.run[label] = self.run[parent]
        self.call[label] = self.call[parent]
        self.stop[label] = stop
        self.time[label] = time
        self.vehicles[label] = self.vehicles[parent]
        self.phase[label] = self.phase[parent]
        self.lines[label] = self.lines[parent]
        self.metres[label] = self.metres[parent]
        self.shortfall[label] = self.shortfall[parent]
        self.state[label] = self.state[parent]
        self.paid[label] = self.paid[parent]
        self.is_dominated[label] = False
        timers = self.moves.timer_count
        for timer in range(timers):
            self.expiry[label * timers + timer] = self.expiry[parent * timers + timer]
        return label

    @kernel
    def apply(self, label: int, move: int) -> None:
        """Make a move of the automaton, at the time of a drafted label."""
        self.state[label] = self.moves.pool[move + MOVE_STATE]
        self.paid[label] += self.moves.pool[move + MOVE_COST]
        timers = self.moves.timer_count
        for timer in range(timers):
            source: Long = self.moves.pool[move + MOVE_TIMERS + timer]
            expiry: int = NEVER
            if source < 0:
                expiry = self.expiry[self.parent[label] * timers + ~source]
            elif self.time[label] + source < self.deadline:
                expiry = self.time[label] + source
                self.has_started_timer = True
            self.expiry[label * timers + timer] = expiry

    @kernel
    def forget_fare(self, label: int) -> None:
        """At the destination, all journeys within the budget are alike."""
        self.state[label] = 0
        self.paid[label] = 0
        for timer in range(self.moves.timer_count):
            self.expiry[label * self.moves.timer_count + timer] = NEVER

    @kernel
    def expired(self, label: int, time: int) -> Long:
        """A bit for each timer."""
        mask: Long = 0
        timers = self.moves.timer_count
        for timer in range(timers - 1, -1, -1):
            mask = 2 * mask + (1 if self.expiry[label * timers + timer] < time else 0)
        return mask

    @kernel
    def has_running_timer(self, label: int, time: int) -> bool:
        timers = self.moves.timer_count
        for timer in range(timers):  # noqa: SIM110 (a kernel has no generators)
            if time <= self.expiry[label * timers + timer] < NEVER:
                return True
        return False

    @kernel
    def first_in_bag(self, node: int, label: int) -> int:
        """Of the bag in which a label would lie."""
        return self.bags.values[self._bag(node, label)]

    @kernel
    def _bag(self, node: int, label: int) -> int:
        """Where more time can cost more, only labels with the same timers can be compared."""
        timers = 0 if self.moves.more_time_never_costs else self.moves.timer_count
        mixed: Long = 0
        for timer in range(timers):
            expiry = self.expiry[label * timers + timer]
            mixed = (mixed * 8191 + (expiry if expiry >= self.time[label] else 0)) & 0x7FFFFFFF
        return self.bags.slot(node, mixed << 31 | self.state[label])

    @kernel
    def offer(self, label: int, node: int, runs_differ: bool) -> None:
        """Keep a drafted label unless it is dominated. With `runs_differ`, only by its own run."""
        if self.dominance == NO_DOMINANCE:
            self.keep()
            return
        slot = self._bag(node, label)
        other = self.bags.values[slot]
        while other != 0:
            if self._dominates(other, label, runs_differ):
                return
            other = self.next_in_bag[other]
        if not self.keep():
            return
        last = label
        other = self.bags.values[slot]
        while other != 0:
            if self._dominates(label, other, runs_differ):
                self.is_dominated[other] = True
            else:
                self.next_in_bag[last] = other
                last = other
            other = self.next_in_bag[other]
        self.next_in_bag[last] = 0
        self.bags.put(slot, label)

    @kernel
    def keep(self) -> bool:
        """Keep the drafted label, in no bag. False if there is no room."""
        self.count += not self.is_full()
        return not self.is_full()

    @kernel
    def is_full(self) -> bool:
        """Then the search must be made again, with more room. The last slot is only for drafts."""
        return self.count + 1 == self.capacity

    @kernel
    def give_up(self) -> None:
        """Something else that has this capacity is full."""
        self.count = self.capacity - 1

    @kernel
    def _dominates(self, one: int, other: int, runs_differ: bool) -> bool:
        if self.stage[one] != ON_BOARD:
            return self.time[one] <= self.time[other] and self._is_no_worse(one, other)
        return self.call[one] <= self.call[other] and self.rides_as_well(one, other, runs_differ)

    @kernel
    def rides_as_well(self, one: int, other: int, runs_differ: bool) -> bool:
        """For labels on one pattern, from a call at which both are on board."""
        if self.run[one] > self.run[other] or (runs_differ and self.run[one] != self.run[other]):
            return False
        return self._is_no_worse(one, other)

    @kernel
    def _is_no_worse(self, one: int, other: int) -> bool:
        if self.vehicles[one] > self.vehicles[other] or self.paid[one] > self.paid[other]:
            return False
        if self.phase[one] < self.phase[other]:
            return False
        if self.dominance == BY_WALKING and self.vehicles[one] == self.vehicles[other]:
            if self.lines[one] != self.lines[other] or self.metres[one] > self.metres[other]:
                return False
            is_tied: bool = self.metres[one] == self.metres[other]
            if is_tied and self.shortfall[one] > self.shortfall[other]:
                return False
        return self._has_as_good_timers(one, other)

    @kernel
    def _has_as_good_timers(self, one: int, other: int) -> bool:
        """Timers that have expired by the time of `other` are all alike."""
        timers = self.moves.timer_count
        for timer in range(timers):
            own = max(self.expiry[one * timers + timer], self.time[other] - 1)
            others = max(self.expiry[other * timers + timer], self.time[other] - 1)
            if own < others or (own > others and not self.moves.more_time_never_costs):
                return False
        return True
