"""The timetable that is being served, replaced whole when its feed or its live times change."""

from __future__ import annotations

import logging
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock

from planner.errors import FeedError, PlannerError
from planner.gtfs.sources import path_source
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.reliability.archive import last_changes
from planner.store.folders import Store
from planner.store.loader import load_feed
from planner.web.page.basemap import BaseMap
from planner.web.server.realtime_poller import realtime_readings
from planner.web.server.settings import Settings

POLL_SECONDS = 1.0
NOT_LOADED = "The feed has changed but cannot be loaded, so the one before it is still served."

log = logging.getLogger("uvicorn.error")


class ServedFeed:
    """A request reads `service` once and keeps it, so that a swap never shows in an answer."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._store = settings, Store()
        self._loaded = self._seen = self._stamp()
        self.problem: str | None = None
        self._swapping = threading.Lock()
        planned = self._load()
        members = planned.schedule_index.members if settings.realtime else []
        self.polling = realtime_readings(settings, members, self._apply_readings)
        self._serve(planned)

    def refresh(self) -> None:
        """Load what has changed, once it has stopped changing: a zip may be half copied."""
        before, self._seen = self._seen, self._stamp()
        if self._seen == self._loaded or self._seen != before:
            return
        self._loaded = self._seen
        try:
            with self._in_turn():
                self._serve(self._load())
        except PlannerError as error:
            self.problem = NOT_LOADED  # the cause may name a path, so only the log has it
            log.warning("%s %s", NOT_LOADED, error)
        else:
            self.problem = None

    @contextmanager
    def watching(self) -> Iterator[None]:
        stopped = threading.Event()
        threading.Thread(target=self._watch, args=[stopped], daemon=True).start()
        self.polling.start(stopped)
        try:
            yield
        finally:
            stopped.set()

    def _watch(self, stopped: threading.Event) -> None:
        while not stopped.wait(POLL_SECONDS):
            try:
                self.refresh()
            except Exception:  # one bad round must not end the watch
                log.exception("The feed could not be refreshed.")

    def _load(self) -> TransitService:
        notices = Notices(lambda notice: log.warning("%s", notice))
        opened = load_feed(self._settings.feeds, self._settings.encoding, None, notices)
        if self._settings.scenario:
            from planner.analysis.scenario.build import open_with_scenario

            opened = open_with_scenario(opened, self._settings.scenario, notices)
        return TransitService(*opened)

    def _serve(self, service: TransitService) -> None:
        self.base_map = BaseMap(service.planned.feed)
        self._planned = service
        self._apply_readings()

    def _apply_readings(self) -> None:
        with self._swapping:  # so that the last to swap has seen the latest of everything
            readings, planned = [*self.polling.readings], self._planned
            self.service = planned.with_readings(readings)

    def _stamp(self) -> list[object]:
        """Differs whenever loading again could give another timetable."""
        stamp: list[object] = []
        with suppress(FeedError):
            stamp += self._store.versions()
        stamp += last_changes(self._store)
        for feed in self._settings.feeds:
            with suppress(FeedError, ValueError):  # a name or an address, not a path
                stamp.append(path_source(feed, None).stamp)
        return stamp

    @contextmanager
    def _in_turn(self) -> Iterator[None]:
        """So that one worker imports a changed file, and the others find it stored."""
        with ExitStack() as stack:
            with suppress(OSError):  # the store may be read-only
                stack.enter_context(FileLock(self._store.home / "serve.lock"))
            yield
