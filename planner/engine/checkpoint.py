"""Lets Ctrl-C and a `Cancellation` stop a kernel, which holds no GIL and cannot raise."""

from typing import Final

from planner.engine.cancellation import raise_if_cancelled
from planner.engine.native import INFINITY, gil, kernel, monotonic, native

POLL_MILLISECONDS: Final = 50
STEPS_PER_CLOCK_READING: Final = 256


@native
class Checkpoint:
    """Run the kernel inside `with checkpoint, nogil:`, and end its loops once it says to stop.

    Every 50 ms it takes the GIL and calls a Python function. That runs the signal handlers, if this
    is the main thread, and checks the `Cancellation`. What either raises is kept, and raised at the
    end of the `with`. Outside a `with` it never stops anything.
    """

    next_poll: float  # seconds on the monotonic clock
    steps_left: int
    has_error: bool
    error: object

    def __init__(self) -> None:
        self.next_poll = INFINITY
        self.steps_left = STEPS_PER_CLOCK_READING
        self.has_error = False
        self.error = None

    def __enter__(self) -> None:
        raise_if_cancelled()
        self.next_poll = monotonic() + POLL_MILLISECONDS / 1000.0

    def __exit__(self, kind: object, value: object, traceback: object) -> None:
        error, self.error = self.error, None
        self.next_poll = INFINITY
        self.has_error = False
        if isinstance(error, BaseException):
            raise error

    @kernel
    def must_stop(self) -> bool:
        """For a loop whose steps take from a microsecond to a second. It reads the clock."""
        if not self.has_error and monotonic() >= self.next_poll:
            with gil:
                self._poll()
        return self.has_error

    @kernel
    def must_stop_inner_loop(self) -> bool:
        """For a loop whose steps take under a millisecond. It seldom reads the clock."""
        self.steps_left -= 1
        if self.steps_left > 0:
            return self.has_error
        self.steps_left = STEPS_PER_CLOCK_READING
        return self.must_stop()

    def _poll(self) -> None:
        try:
            raise_if_cancelled()
        except BaseException as error:
            self.error = error
            self.has_error = True
        self.next_poll = monotonic() + POLL_MILLISECONDS / 1000.0
