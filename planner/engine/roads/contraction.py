"""Building a contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008)."""

from typing import TYPE_CHECKING, Final

from planner.engine.checkpoint import Checkpoint
from planner.engine.native import Ints, Long, ReadInts, kernel, monotonic, native, nogil
from planner.engine.structures.buffers import NEVER, NONE, grown, new_ints
from planner.engine.structures.heap import Heap
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from planner.engine.roads.graph import Arcs

# A slot of the pool is an arc: its other end, time, middle, and the number of turns in it.
SLOT: Final = 4
# A search for witnesses that gives up costs only a needless shortcut, or a rougher priority.
MAX_WITNESS_STATES: Final = 400
MAX_ESTIMATE_STATES: Final = 40
PRIORITY_SCALE: Final = 1000


@native
class Contraction:
    """Removes the states one by one, and joins their neighbours by shortcuts where needed.

    Row 2 * state has the arcs from a state, and the next row those to it. A removed state keeps
    the arcs that it had then, which are its arcs in the hierarchy.
    """

    start: Ints  # by row: its place in the pool
    size: Ints  # by row, in slots
    room: Ints
    pool: Ints
    used: int
    wanted: Long  # the length of the pool that the next state may need

    level: Ints  # by state: the longest chain of removed states below it
    order: Heap
    queued: int  # the states that have entered it
    state_count: int
    time: Labels  # of the search for witnesses
    queue: Heap
    needed: Labels  # by state: the time by way of the state that is being removed
    shortcuts: int  # these two count what `_find_shortcuts` found
    shortcut_turns: Long

    def __init__(self, turns: "Arcs") -> None:
        count = turns.state_count
        self.start = new_ints(2 * count)
        self.size = new_ints(2 * count)
        self.room = new_ints(2 * count)
        self.pool = new_ints(8 * SLOT * (len(turns.head) + count))
        self.used = 0
        self.wanted = 0
        self.level = new_ints(count)
        self.order = Heap(count)
        self.queued = 0
        self.state_count = count
        self.time = Labels(count, NEVER)
        self.queue = Heap(count)
        self.needed = Labels(count, NONE)
        self._load(turns.first.data, turns.head.data, turns.time.data)

    def _load(self, first: ReadInts, head: ReadInts, time: ReadInts) -> None:
        with nogil:
            for state in range(len(first) - 1):
                for arc in range(first[state], first[state + 1]):
                    if head[arc] != state:
                        self._join(state, head[arc], time[arc], NONE, 1)

    def run(self, seconds: float) -> bool:
        """Go on for about so long. Returns whether all states are removed."""
        checkpoint: Checkpoint = Checkpoint()
        deadline: float = monotonic() + seconds
        while not self._is_done():
            if self.wanted > len(self.pool):
                self.pool = grown(self.pool, self.wanted + self.wanted // 2)
            with checkpoint, nogil:
                while self._step() and not checkpoint.must_stop() and monotonic() < deadline:
                    pass
            if monotonic() >= deadline:
                break
        return self._is_done()

    def arrays(self) -> "tuple[memoryview, memoryview, memoryview]":
        return memoryview(self.start), memoryview(self.size), memoryview(self.pool)

    @kernel
    def _is_done(self) -> bool:
        return self.queued == self.state_count and self.order.size == 0

    @kernel
    def _step(self) -> bool:
        """Returns False if nothing is left, or if the pool must grow first."""
        if self.queued < self.state_count:
            self.order.push(self.queued, self._priority(self.queued))
            self.queued += 1
            return True
        if self.order.size == 0:
            return False
        self.wanted = self.used + self._most_growth(self.order.nodes[0])
        if self.wanted > len(self.pool):
            return False
        self._try_next()
        return True

    @kernel
    def _try_next(self) -> None:
        """Priorities are brought up to date only when their turn comes."""
        state = self.order.pop()
        priority = self._priority(state)
        if self.order.size > 0 and priority > self.order.keys[0]:
            self.order.push(state, priority)
            return
        if self.shortcuts > 0:
            self._find_shortcuts(state, True)
        for side in range(2):
            row = 2 * state + side
            for i in range(self.size[row]):
                other = self.pool[self.start[row] + i * SLOT]
                self._drop(2 * other + 1 - side, state)
                self.level[other] = max(self.level[other], self.level[state] + 1)

    @kernel
    def _priority(self, state: int) -> int:
        """Low where few and short shortcuts replace the state's arcs."""
        self._find_shortcuts(state, False)
        arcs: int = 1
        turns: Long = 1
        for row in range(2 * state, 2 * state + 2):
            arcs += self.size[row]
            for i in range(self.size[row]):
                turns += self.pool[self.start[row] + i * SLOT + 3]
        by_turns: Long = PRIORITY_SCALE * self.shortcut_turns // turns
        by_arcs: Long = self.shortcuts
        by_arcs = 2 * PRIORITY_SCALE * by_arcs // arcs
        return min(PRIORITY_SCALE * self.level[state] // 2 + by_arcs + by_turns, NEVER)

    @kernel
    def _find_shortcuts(self, state: int, adds: bool) -> None:
        self.shortcuts = 0
        self.shortcut_turns = 0
        most: int = MAX_WITNESS_STATES if adds else MAX_ESTIMATE_STATES
        for i in range(self.size[2 * state + 1]):
            before = self.start[2 * state + 1] + i * SLOT
            tail = self.pool[before]
            self._search_witnesses(tail, state, self.pool[before + 1], most)
            for j in range(self.size[2 * state]):
                after = self.start[2 * state] + j * SLOT
                time = self.pool[before + 1] + self.pool[after + 1]
                if time < self.time.get(self.pool[after]):
                    turns = self.pool[before + 3] + self.pool[after + 3]
                    self.shortcuts += 1
                    self.shortcut_turns += turns
                    if adds:
                        self._join(tail, self.pool[after], time, state, turns)

    @kernel
    def _search_witnesses(self, tail: int, avoided: int, time_there: int, most: int) -> None:
        """The times from `tail` without `avoided`, until each head of that has a witness."""
        self.time.clear()
        self.queue.clear()
        self.needed.clear()
        limit: int = 0
        for i in range(self.size[2 * avoided]):
            at = self.start[2 * avoided] + i * SLOT
            if self.pool[at] != tail:
                self.needed.put(self.pool[at], time_there + self.pool[at + 1])
                limit = max(limit, time_there + self.pool[at + 1])
        left: int = self.needed.count
        self.time.put(tail, 0)
        self.queue.push(tail, 0)
        for _ in range(most):
            if left == 0 or self.queue.size == 0:
                break
            left -= self._relax(self.queue.pop(), avoided, min(limit, NEVER - 1))

    @kernel
    def _relax(self, state: int, avoided: int, limit: int) -> int:
        """Returns how many heads this gave their first witness."""
        found: int = 0
        at = self.start[2 * state]
        so_far = self.time.get(state)
        for _ in range(self.size[2 * state]):
            head, time = self.pool[at], so_far + self.pool[at + 1]
            at += SLOT
            if time <= limit and time < self.time.get(head) and head != avoided:
                found += time <= self.needed.get(head) < self.time.get(head)
                self.time.put(head, time)
                self.queue.push(head, time)
        return found

    @kernel
    def _join(self, tail: int, head: int, time: int, middle: int, turns: int) -> None:
        self._put(2 * tail, head, time, middle, turns)
        self._put(2 * head + 1, tail, time, middle, turns)

    @kernel
    def _put(self, row: int, other: int, time: int, middle: int, turns: int) -> None:
        """It replaces a slower arc with the same ends."""
        at = self._find(row, other)
        if at == NONE:
            if self.size[row] == self.room[row]:
                self._move_to_more_room(row)
            at = self.start[row] + self.size[row] * SLOT
            self.size[row] += 1
        elif self.pool[at + 1] <= time:
            return
        self.pool[at] = other
        self.pool[at + 1] = time
        self.pool[at + 2] = middle
        self.pool[at + 3] = turns

    @kernel
    def _find(self, row: int, other: int) -> int:
        for i in range(self.size[row]):
            if self.pool[self.start[row] + i * SLOT] == other:
                return self.start[row] + i * SLOT
        return NONE

    @kernel
    def _drop(self, row: int, other: int) -> None:
        at = self._find(row, other)
        self.size[row] -= 1
        for i in range(SLOT):
            self.pool[at + i] = self.pool[self.start[row] + self.size[row] * SLOT + i]

    @kernel
    def _move_to_more_room(self, row: int) -> None:
        for i in range(self.size[row] * SLOT):
            self.pool[self.used + i] = self.pool[self.start[row] + i]
        self.start[row] = self.used
        self.room[row] = max(2 * self.room[row], 4)
        self.used += self.room[row] * SLOT

    @kernel
    def _most_growth(self, state: int) -> Long:
        """A row that doubles until it holds n arcs has taken less than 4 n slots on the way."""
        slots: Long = 0
        for side in range(2):
            row = 2 * state + side
            for i in range(self.size[row]):
                other = self.pool[self.start[row] + i * SLOT]
                slots += 4 * (self.size[2 * other + 1 - side] + self.size[row ^ 1])
        return slots * SLOT
