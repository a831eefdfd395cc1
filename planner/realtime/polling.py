"""Reading one source again and again, as its provider would want."""

from __future__ import annotations

import time
from collections.abc import Mapping

from planner.realtime.message import FeedMessage
from planner.realtime.protobuf import decode
from planner.realtime.readings import MAX_AGE_SECONDS, Reading
from planner.realtime.sources import LiveSource, NotModified, UnusableSource

MAX_BACKOFF_SECONDS = 300
MAX_RETRY_AFTER_SECONDS = 3600  # so that one wrong answer cannot end live times for good


class PolledSource:
    """`reading` is its latest state, and `pause` the seconds to wait before the next poll."""

    def __init__(self, source: LiveSource, interval: float) -> None:
        self.reading, self.pause = Reading(source), interval
        self._interval = self._backoff = interval
        self._conditions: Mapping[str, str] = {}

    def poll(self) -> bool:
        """Whether `reading` has changed. After a failure it keeps the last good message."""
        old = self.reading
        try:
            self.reading = Reading(old.source, self._latest_message(), None)
        except UnusableSource as error:
            self.reading = old._replace(failure=str(error))
            self._back_off(error.retry_after or 0)
        else:
            self.pause = self._backoff = self._interval
        return self.reading != old

    def _latest_message(self) -> FeedMessage | None:
        source, held, _ = self.reading
        try:
            content = source.fetch(self._conditions)()
        except NotModified:
            return held._replace(timestamp=int(time.time())) if held and not held.is_dated else held
        message = decode(content)
        if held and source.is_remote and _is_behind(message, held):
            return held
        self._conditions = content.conditions
        return message

    def _back_off(self, retry_after: float) -> None:
        if self.reading.source.is_remote:
            self.pause = max(self._backoff, min(retry_after, MAX_RETRY_AFTER_SECONDS))
            self._backoff = min(2 * self._backoff, max(MAX_BACKOFF_SECONDS, self._interval))


def _is_behind(message: FeedMessage, held: FeedMessage) -> bool:
    """Whether it is older, as from a mirror that lags.

    A held message from the future, made by a wrong clock, does not keep out one of the present.
    """
    is_correction = message.timestamp <= time.time() + MAX_AGE_SECONDS < held.timestamp
    are_dated = message.is_dated and held.is_dated
    return are_dated and message.timestamp < held.timestamp and not is_correction
