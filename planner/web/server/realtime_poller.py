"""Reading the realtime sources again and again, each on its own thread."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Sequence

from planner.realtime.readings import Reading
from planner.realtime.sources import LiveSource

log = logging.getLogger("uvicorn.error")


class RealtimePoller:
    """A slow source holds up nothing but itself. Files are first read before any request."""

    def __init__(self, sources: Sequence[LiveSource], on_change: Callable[[], None]) -> None:
        self._on_change = on_change
        self.readings = [Reading(source) for source in sources]
        for number, source in enumerate(sources):
            if not source.is_remote:
                self._renew(number)

    def poll(self, number: int) -> None:
        if self._renew(number):
            self._on_change()

    def start(self, seconds: float, stopped: threading.Event) -> None:
        for number in range(len(self.readings)):
            threading.Thread(
                target=self._watch, args=[number, seconds, stopped], daemon=True
            ).start()

    def _renew(self, number: int) -> bool:
        old = self.readings[number]
        new = old.renewed(old.source.fetch())
        if new.failure and new.failure != old.failure:
            log.warning("%s %s.", new.source.label, new.failure)
        if new == old:
            return False
        self.readings[number] = new
        return True

    def _watch(self, number: int, seconds: float, stopped: threading.Event) -> None:
        pause = 0 if self.readings[number].source.is_remote else seconds
        while not stopped.wait(pause):
            pause = seconds
            try:
                self.poll(number)
            except Exception:  # one bad round must not end the watch
                log.exception("Live times could not be applied.")
