"""Polling the realtime sources in the server's first process, and passing the data to its workers.

So a provider sees one request in each interval, however many workers there are, and the workers
never hold an address or a header.
"""

from __future__ import annotations

import logging
import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from planner.errors import PlannerError
from planner.realtime.polling import PolledSource
from planner.realtime.readings import Reading
from planner.realtime.sources import LiveSource, live_sources
from planner.web.server.recording import Recording
from planner.web.server.settings import Settings

FOLLOW_SECONDS = 0.2  # between a worker's looks at the shared file
NOT_RECORDED = "Live times could not be recorded."

log = logging.getLogger("uvicorn.error")


class RealtimePoller:
    """Polls each source on its own thread. Files are first read before any request."""

    def __init__(
        self, sources: Sequence[LiveSource], interval: float, on_change: Callable[[], None]
    ) -> None:
        self._on_change = on_change
        self._sources = [PolledSource(source, interval) for source in sources]
        for source in self._sources:
            if not source.reading.source.is_remote:
                _poll(source)

    @property
    def readings(self) -> list[Reading]:
        return [source.reading for source in self._sources]

    def start(self, stopped: threading.Event) -> None:
        for source in self._sources:
            threading.Thread(target=self._watch, args=[source, stopped], daemon=True).start()

    def _watch(self, source: PolledSource, stopped: threading.Event) -> None:
        pause = 0 if source.reading.source.is_remote else source.pause
        while not stopped.wait(pause):
            with _logging_errors():
                if _poll(source) and not stopped.is_set():
                    self._on_change()
            pause = source.pause


class RealtimeFollower:
    """In a worker, this stands in for the poller: it reads what `shared_polling` writes."""

    def __init__(self, path: Path, on_change: Callable[[], None]) -> None:
        self._path, self._on_change = path, on_change
        self._stamp: tuple[int, ...] = ()
        self.readings: list[Reading] = []
        self._reload()

    def start(self, stopped: threading.Event) -> None:
        threading.Thread(target=self._watch, args=[stopped], daemon=True).start()

    def _watch(self, stopped: threading.Event) -> None:
        while not stopped.wait(FOLLOW_SECONDS):
            with _logging_errors():
                if self._reload():
                    self._on_change()

    def _reload(self) -> bool:
        try:
            status = self._path.stat()
            stamp = status.st_ino, status.st_mtime_ns, status.st_size
            if stamp == self._stamp:
                return False
            self.readings, self._stamp = pickle.loads(self._path.read_bytes()), stamp
        except OSError:  # the server is stopping; the data goes stale if it is not
            return False
        return True


def realtime_readings(
    settings: Settings, members: Sequence[str], on_change: Callable[[], None]
) -> RealtimePoller | RealtimeFollower:
    """What gives an application its readings. One that is not a worker polls by itself."""
    if settings.readings_file:
        return RealtimeFollower(Path(settings.readings_file), on_change)
    sources = live_sources(settings.realtime, members)
    return RealtimePoller(sources, settings.realtime_interval, on_change)


@contextmanager
def shared_polling(
    settings: Settings, members: Sequence[str], record: Path | None = None
) -> Iterator[Settings]:
    """Poll the sources while this is open. It gives the settings for the workers.

    What they say is written to the folder `record`.
    """
    if not settings.realtime:
        yield settings
        return
    stopped, writing = threading.Event(), threading.Lock()
    recording = Recording(record, settings) if record else None
    # Only this user can write to the folder, so the workers can trust a pickle in it.
    with TemporaryDirectory(prefix="planner-live-", ignore_cleanup_errors=True) as folder:
        path, draft = Path(folder, "readings"), Path(folder, "draft")

        def publish() -> None:
            with writing:
                shared = [
                    one._replace(source=one.source.without_location()) for one in poller.readings
                ]
                draft.write_bytes(pickle.dumps(shared, pickle.HIGHEST_PROTOCOL))
                draft.replace(path)
            if recording:
                with _logging_errors(NOT_RECORDED):
                    recording.add(shared)

        sources = live_sources(settings.realtime, members)
        poller = RealtimePoller(sources, settings.realtime_interval, publish)
        publish()
        poller.start(stopped)
        try:
            yield replace(settings, realtime=[], readings_file=str(path))
        finally:
            stopped.set()
            if recording:
                with _logging_errors(NOT_RECORDED):
                    recording.flush()


def _poll(source: PolledSource) -> bool:
    before = source.reading.failure
    has_changed = source.poll()
    if source.reading.failure not in (None, before):
        log.warning("%s %s.", source.reading.source.label, source.reading.failure)
    return has_changed


@contextmanager
def _logging_errors(failure: str = "Live times could not be applied.") -> Iterator[None]:
    """One bad round must not end a watch."""
    try:
        yield
    except PlannerError as error:
        log.warning("%s %s", failure, error)
    except Exception:
        log.exception(failure)
