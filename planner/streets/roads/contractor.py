"""Building a contraction hierarchy when, and as far as, it is worth its time.

The import leaves it out, as it depends on the vehicle and grows faster than the map. The work is
done in slices, so that no query waits long. It is also limited by a credit, which searches earn,
because a large and regular grid takes far longer than other maps.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from planner.engine.arrays import offsets, ranges
from planner.engine.loading import load_kernels
from planner.engine.roads.contraction import SLOT
from planner.engine.roads.graph import Arcs, Hierarchy

if TYPE_CHECKING:
    from planner.engine.roads.contraction import Contraction

FEW_SEARCHES = 8  # a command that makes no more builds nothing
MIN_TURNS = 2000  # with fewer, no search takes long
MAX_TURNS = 8_000_000  # with more, it needs gigabytes, and its start alone takes seconds
SLICE_SECONDS = 0.3
FIRST_CREDIT_SECONDS = 8.0  # enough for a city; a batch, which waits for it, gets none
SECONDS_PER_TURN = 5e-8  # of a search without a hierarchy


class _Unfinished(Exception):
    """The hierarchy needs more time."""


class Contractor:
    """For any thread. `cache` gives a kept hierarchy, or else calls its argument for one."""

    def __init__(self, turns: Arcs, cache: Callable[[Callable[[], Hierarchy]], Hierarchy]) -> None:
        self.hierarchy: Hierarchy | None = None
        self._turns, self._cache = turns, cache
        self._contraction: Contraction | None = None
        self._searches, self._seconds_spent = 0, 0.0
        self._first_credit = FIRST_CREDIT_SECONDS
        self._lock = threading.Lock()

    def note_searches(self, count: int) -> None:
        """Work for one slice, unless another thread is at it."""
        self._searches += count
        if self._searches > FEW_SEARCHES and not self._lock.locked():
            credit = self._credit(self._searches) + self._first_credit
            if self._is_wanted() and credit >= SLICE_SECONDS:
                self.work(SLICE_SECONDS)

    def prepare_for(self, searches: int) -> None:
        """Work for as long as so many searches would take without a hierarchy."""
        self._first_credit = 0
        while self._is_wanted() and (credit := self._credit(self._searches + searches)) > 0:
            self.work(min(credit, SLICE_SECONDS))

    def _is_wanted(self) -> bool:
        return not self.hierarchy and MIN_TURNS <= len(self._turns.head) <= MAX_TURNS

    def _credit(self, searches: int) -> float:
        return SECONDS_PER_TURN * len(self._turns.head) * searches - self._seconds_spent

    def work(self, seconds: float) -> None:
        with self._lock, suppress(_Unfinished):
            self.hierarchy = self.hierarchy or self._cache(partial(self._go_on, seconds))
            self._contraction = None

    def _go_on(self, seconds: float) -> Hierarchy:
        start = time.thread_time()
        kernels = load_kernels("planner.engine.roads")
        contraction = self._contraction = self._contraction or kernels.Contraction(self._turns)
        is_done = contraction.run(seconds)
        self._seconds_spent += time.thread_time() - start
        if not is_done:
            raise _Unfinished
        first, size, pool = map(np.asarray, contraction.arrays())
        halves = []
        for side in (0, 1):
            slot = SLOT * ranges(first[side::2] // SLOT, size[side::2])
            halves.append(Arcs(offsets(size[side::2]), pool[slot], pool[slot + 1], pool[slot + 2]))
        return Hierarchy(*halves)
