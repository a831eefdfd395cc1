"""Loading one origin's demand on its journeys, by a logit model. docs/demand.md describes it."""

from typing import TYPE_CHECKING, Final

from planner.engine.native import Floats, Ints, ReadFloats, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import NEVER, new_floats, new_ints
from planner.engine.transit.matrix.best_journeys import BestJourneys
from planner.engine.transit.matrix.journey_tree import JourneyTree

if TYPE_CHECKING:
    from planner.engine.transit.access_egress import AccessEgressTable

# The columns of a pair. The last two are sums over its riders.
SERVED: Final = 0
WALKED: Final = 1
SECONDS: Final = 2
CHANGES: Final = 3
PAIR_COLUMNS: Final = 4

# The columns of a call. The last two are for the run to the next call.
BOARDINGS: Final = 0
ALIGHTINGS: Final = 1
LOAD: Final = 2
LOAD_TIMES_DEPARTURE: Final = 3  # in seconds after the time asked
CALL_COLUMNS: Final = 4


@native
class Assignment:
    tree: JourneyTree
    best: BestJourneys
    k: int
    offset: int  # seconds from the time asked to the start of the window in this time zone
    wait_weight: float
    walk_weight: float
    change_penalty: float  # seconds
    sensitivity: float  # for each second of generalised time

    riders: Floats  # by node
    cost: Floats  # by journey: its generalised time, for someone who sets out at minute 0
    weight: Floats  # by position in `chosen`
    chosen: Ints  # the journeys on offer at one minute
    chosen_count: int
    walk: int  # seconds for the whole way, or NEVER

    def __init__(
        self,
        tree: JourneyTree,
        targets: "AccessEgressTable",
        k: int,
        weights: "tuple[float, float, float, float]",
        offset: int,
    ) -> None:
        self.tree = tree
        self.best = BestJourneys(tree, targets)
        self.k = k
        self.offset = offset
        self.wait_weight, self.walk_weight, self.change_penalty, self.sensitivity = weights
        self.riders = new_floats(1)
        self.cost = new_floats(len(self.best.node))
        self.weight = new_floats(k)
        self.chosen = new_ints(k)

    def assign(
        self,
        origins: "AccessEgressTable",
        origin: int,
        targets: ReadInts,
        trips: ReadFloats,
        walks: ReadInts,
        pairs: Floats,
        calls: Floats,
    ) -> None:
        """Add to `pairs[pair, column]` and `calls[call, column]`. `walks` are direct, or NEVER."""
        self.tree.grow(origins, origin)
        if len(self.riders) < self.tree.rides.capacity:
            self.riders = new_floats(self.tree.rides.capacity)
        with self.tree.checkpoint, nogil:
            for pair in range(len(targets)):
                if self.tree.checkpoint.must_stop_inner_loop():
                    break
                self._find_journeys(targets[pair], walks[pair])
                self._spread(trips[pair] / self.tree.minutes, pairs, pair * PAIR_COLUMNS)
            self._load(calls)

    @kernel
    def _find_journeys(self, target: int, direct_walk: int) -> None:
        self.walk = min(direct_walk, self.best.walk_to(target))
        if self.walk > self.tree.longest:
            self.walk = NEVER
        self.best.find(target)
        for journey in range(self.best.count):
            node = self.best.node[journey]
            riding = self.tree.riding_until(node)
            walking = self.best.walking(node, self.best.egress[journey])
            waiting = self.best.arrival[journey] - self.tree.start - riding - walking
            self.cost[journey] = (
                riding
                + self.wait_weight * waiting
                + self.walk_weight * walking
                + self.change_penalty * (self.best.vehicles[journey] - 1)
            )
            if self.best.arrival[journey] - self._time_of(self.best.minute[journey]) >= self.walk:
                self.best.minute[journey] = -1  # no quicker than walking, so never on offer

    @kernel
    def _time_of(self, minute: int) -> int:
        return self.tree.start + 60 * minute

    @kernel
    def _spread(self, trips_a_minute: float, pairs: Floats, at: int) -> None:
        """Waiting longer costs all journeys alike, so the shares hold while the offer does."""
        minute: int = 0
        while minute < self.tree.minutes:
            last = self._offer(minute)
            if self.walk != NEVER:
                last = minute
            if self.chosen_count > 0 or self.walk != NEVER:
                self._choose(minute, last, trips_a_minute * (last - minute + 1), pairs, at)
            minute = last + 1

    @kernel
    def _offer(self, minute: int) -> int:
        """Choose the k that arrive first. Gives the last minute at which they are the same."""
        last = self.tree.minutes - 1
        self.chosen_count = 0
        for journey in range(self.best.count - 1, -1, -1):
            if self.chosen_count == self.k:
                break
            if self.best.minute[journey] >= minute:
                excess = self.best.arrival[journey] - self._time_of(minute) - self.tree.longest
                if excess > 0:
                    return min(last, minute + (excess - 1) // 60)
                last = min(last, self.best.minute[journey])
                self.chosen[self.chosen_count] = journey
                self.chosen_count += 1
        return last

    @kernel
    def _choose(self, minute: int, last: int, trips: float, pairs: Floats, at: int) -> None:
        on_foot: float = self.walk_weight * self.walk + self.wait_weight * 60 * minute
        least: float = on_foot if self.walk != NEVER else self.cost[self.chosen[0]]
        for i in range(self.chosen_count):
            least = min(least, self.cost[self.chosen[i]])
        walkers: float = self._odds(on_foot - least) if self.walk != NEVER else 0.0
        total: float = walkers
        for i in range(self.chosen_count):
            self.weight[i] = self._odds(self.cost[self.chosen[i]] - least)
            total += self.weight[i]
        pairs[at + SERVED] += trips
        pairs[at + WALKED] += trips * walkers / total
        pairs[at + SECONDS] += trips * walkers / total * self.walk
        set_out = self.tree.start + 30 * (minute + last)
        for i in range(self.chosen_count):
            journey = self.chosen[i]
            riders: float = trips * self.weight[i] / total
            self.riders[self.best.node[journey]] += riders
            pairs[at + SECONDS] += riders * (self.best.arrival[journey] - set_out)
            pairs[at + CHANGES] += riders * (self.best.vehicles[journey] - 1)

    @kernel
    def _odds(self, extra_cost: float) -> float:
        odds: float = 2.718281828459045 ** (-self.sensitivity * extra_cost)
        return odds

    @kernel
    def _load(self, calls: Floats) -> None:
        """A node's parent has a lower number, so one pass carries the riders back to the origin."""
        for node in range(self.tree.rides.node_count - 1, 0, -1):
            riders: float = self.riders[node]
            if riders == 0:
                continue
            ride = self.tree.rides.ride[node]
            self.riders[node] = 0
            self.riders[self.tree.rides.parent[ride]] += riders
            self._load_ride(calls, ride, self.tree.rides.call[node], riders)

    @kernel
    def _load_ride(self, calls: Floats, ride: int, last: int, riders: float) -> None:
        """The calls and times are the real ones, also on a mirrored network."""
        run, first = self.tree.rides.run[ride], self.tree.rides.boarded[ride]
        is_mirrored: bool = self.tree.transfers.is_mirrored
        mirror = self.tree.runs.call_count - 1
        calls[(mirror - last if is_mirrored else first) * CALL_COLUMNS + BOARDINGS] += riders
        calls[(mirror - first if is_mirrored else last) * CALL_COLUMNS + ALIGHTINGS] += riders
        for call in range(first, last):
            if is_mirrored:
                at = (mirror - call - 1) * CALL_COLUMNS
                time = self.tree.start - self.tree.runs.arrival(run, call + 1)
            else:
                at = call * CALL_COLUMNS
                time = self.tree.runs.departure(run, call) - self.tree.start
            calls[at + LOAD] += riders
            calls[at + LOAD_TIMES_DEPARTURE] += riders * (time + self.offset)
