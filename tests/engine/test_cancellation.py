"""Searches stop on Ctrl-C, on `cancel` and at a deadline."""

import pickle
import signal
import threading
import time

import pytest

from planner.engine.cancellation import Cancellation, SearchCancelled, raise_if_cancelled
from planner.engine.transit import kernels, router
from tests.notation import ask, timetable

AT = "2026-03-04 08:00"


@pytest.fixture(scope="module")
def maze():
    """30 lines on each of 9 rides, at staggered times."""
    trips = [
        f"L{ride}x{line}/t{ride}x{line}x{hour} | S{ride} {hour}:{line:02}:{(7 * ride) % 60:02}"
        f" | S{ride + 1} {hour}:{line + 1 + (line * 7 + ride * hour) % 23:02}"
        for ride in range(9)
        for line in range(30)
        for hour in range(22)
    ]
    return timetable("\n".join(trips))


def long_search(maze):
    """It takes many seconds if nothing stops it."""
    return maze.journeys("S0", "S9", AT, 10_000, max_transfers=20, slack="6h", horizon="30d")


@pytest.mark.parametrize("is_compiled", [True, False])
def test_a_deadline_ends_a_search_and_the_next_is_answered(maze, monkeypatch, is_compiled):
    before = ask(maze, "S0", "S2", "08:00")
    if not is_compiled:
        monkeypatch.setattr(router, "load_kernels", lambda package: kernels)
    start = time.thread_time()
    with pytest.raises(SearchCancelled) as stopped, Cancellation(timeout=0.1).applied():
        long_search(maze)
    assert time.thread_time() - start < 2
    assert stopped.value.timed_out and pickle.loads(pickle.dumps(stopped.value)).timed_out
    assert ask(maze, "S0", "S2", "08:00") == before


def test_another_thread_cancels_a_search(maze):
    cancellation = Cancellation()
    threading.Timer(0.1, cancellation.cancel).start()
    with pytest.raises(SearchCancelled, match="cancelled"), cancellation.applied():
        long_search(maze)


def test_ctrl_c_ends_a_search(maze):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.thread_time()
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
            long_search(maze)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert time.thread_time() - start < 2


def test_a_cancellation_holds_only_where_it_applies_and_for_those_made_there():
    outer = Cancellation()
    with outer.applied():
        inner = Cancellation()
    outer.cancel()
    raise_if_cancelled()
    with pytest.raises(SearchCancelled), inner.applied():
        raise_if_cancelled()


@pytest.mark.parametrize("origins", [2, 9])  # searched one by one, and swept
def test_a_cancellation_reaches_the_threads_of_a_matrix(maze, origins):
    places = [f"S{number}" for number in range(origins)]
    with pytest.raises(SearchCancelled), Cancellation(timeout=0).applied():
        maze.travel_times(places, at=AT, window="4h", threads=2)
