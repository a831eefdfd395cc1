"""Where realtime data comes from, and fetching it within limits of time and size."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from math import inf
from pathlib import Path
from typing import NamedTuple, TypeAlias
from urllib.parse import urlsplit

from planner.errors import QueryError
from planner.gtfs.sources.addresses import is_url
from planner.text import printable

SourceLike: TypeAlias = str | os.PathLike[str] | bytes

TIMEOUT_SECONDS = 10.0
MAX_BYTES = 64 << 20
BLOCK_BYTES = 1 << 20


class UnusableSource(Exception):
    """A source cannot be used. The text completes a sentence that starts with its label."""


class Content(NamedTuple):
    data: bytes
    modified_at: int  # POSIX seconds: the file's time, or else when it was fetched


@dataclass(frozen=True)
class LiveSource:
    """A GTFS-Realtime file, address or message."""

    location: str | bytes = field(repr=False)  # an address may hold a key
    label: str  # shown to a server's visitors, so it has no folder, path, key or password
    member: str | None  # which of several joined feeds it is for, if that was given

    @property
    def is_remote(self) -> bool:
        return isinstance(self.location, str) and is_url(self.location)

    def without_location(self) -> LiveSource:
        """What may be pickled: it cannot be read again, and holds no secret."""
        return LiveSource(b"", self.label, self.member)

    def fetch(self) -> Callable[[], Content]:
        """Start reading, and return a function that waits for the content.

        That function raises `UnusableSource`. Reading is done on a thread, because a socket's
        timeout limits neither a DNS lookup nor a response that arrives very slowly.
        """
        deadline = time.monotonic() + TIMEOUT_SECONDS
        if isinstance(self.location, bytes) or os.path.isfile(self.location):  # noqa: PTH113
            return partial(_read, self.location, inf)
        outcome: Future[Content] = Future()

        def read() -> None:
            try:
                outcome.set_result(_read(self.location, deadline))
            except Exception as error:
                outcome.set_exception(error)

        def wait() -> Content:
            try:
                return outcome.result(max(deadline - time.monotonic(), 0))
            except TimeoutError:
                raise UnusableSource(f"did not answer within {TIMEOUT_SECONDS:g} s") from None

        threading.Thread(target=read, daemon=True).start()
        return wait


def live_sources(
    given: SourceLike | Iterable[SourceLike], members: Collection[str]
) -> list[LiveSource]:
    is_one = isinstance(given, str | bytes | os.PathLike) or not isinstance(given, Iterable)
    listed: list[object] = [given] if is_one else [*given]  # type: ignore[misc]
    sources = []
    for number, one in enumerate(listed, 1):
        location, member = _location_and_member(one, members)
        title = "The realtime source" if len(listed) == 1 else f"Realtime source {number}"
        name = _public_name(location)
        sources.append(LiveSource(location, f"{title} ({name})" if name else title, member))
    return sources


def _location_and_member(given: object, members: Collection[str]) -> tuple[str | bytes, str | None]:
    if isinstance(given, bytes | os.PathLike):
        return os.fspath(given), None
    if not isinstance(given, str):
        raise QueryError(
            f"A realtime source is a path, an address or bytes, not {type(given).__name__}."
        )
    name, equals, rest = given.partition("=")
    return (rest, name) if equals and name in members else (given, None)


def _public_name(location: str | bytes) -> str:
    """The host or the file's name; empty if that might reveal a key."""
    if isinstance(location, bytes):
        return ""
    if not is_url(location):
        # These characters suggest an address with a key, whose https:// is missing or misspelt.
        return "" if {*"?@="} & {*location} or "://" in location else printable(Path(location).name)
    try:
        parts = urlsplit(location)
    except ValueError:
        return ""
    # A slash in a password makes the login look like the host.
    return "" if location.count("@") > parts.netloc.count("@") else printable(parts.hostname or "")


def _read(location: str | bytes, deadline: float) -> Content:
    now = int(time.time())
    if isinstance(location, bytes):
        return Content(location, now)
    if is_url(location):
        return Content(_download(location, deadline), now)
    try:
        with Path(location).expanduser().open("rb") as file:
            data = _read_within_limits(iter(partial(file.read1, BLOCK_BYTES), b""), deadline)
            return Content(data, int(os.fstat(file.fileno()).st_mtime))
    except (OSError, ValueError, RuntimeError) as error:
        # Not the error's own text, which may quote a misspelt address and its key.
        cause = getattr(error, "strerror", None) or "its name is not valid"
        raise UnusableSource(f"cannot be read: {cause}") from None


def _download(url: str, deadline: float) -> bytes:
    from planner.gtfs.sources.http_client import BadStatus, Truncated, Unreachable, get

    try:
        with get(url, TIMEOUT_SECONDS) as body:
            return _read_within_limits(body.blocks, deadline)
    except BadStatus as error:
        raise UnusableSource(f"answered with status {error.status}") from None
    except Truncated:
        raise UnusableSource("was cut short") from None
    except Unreachable as error:
        raise UnusableSource(f"cannot be reached: {error}") from None


def _read_within_limits(blocks: Iterable[bytes], deadline: float) -> bytes:
    data = bytearray()
    for block in blocks:
        data += block
        if len(data) > MAX_BYTES:
            raise UnusableSource(f"is past the limit of {MAX_BYTES >> 20} MB")
        if time.monotonic() > deadline:
            raise UnusableSource(f"did not answer within {TIMEOUT_SECONDS:g} s")
    return bytes(data)
