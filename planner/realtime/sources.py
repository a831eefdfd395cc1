"""Where realtime data comes from, and fetching it within limits of time and size."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from math import inf
from pathlib import Path
from typing import NamedTuple, TypeAlias
from urllib.parse import urlsplit

from planner.errors import QueryError
from planner.gtfs.sources.addresses import is_url
from planner.gtfs.sources.compression import GZIP_MAGIC, DamagedCompression, decompressed
from planner.gtfs.sources.headers import headers_for
from planner.local_paths import local_path
from planner.text import printable

SourceLike: TypeAlias = str | os.PathLike[str] | bytes

TIMEOUT_SECONDS = 10.0
MAX_BYTES = 64 << 20
BLOCK_BYTES = 1 << 20
# Providers name the type in several ways, and some send JSON unless they are asked for it.
ACCEPT = (
    "application/x-protobuf, application/protobuf, application/x-google-protobuf, "
    "application/octet-stream;q=0.9, */*;q=0.1"
)
NOT_MODIFIED = 304
NEEDS_KEY = ", so it may need a key or a login"
STATUS_HINTS = {401: NEEDS_KEY, 403: NEEDS_KEY, 429: ", as it was asked too often"}


class UnusableSource(Exception):
    """A source cannot be used. The text completes a sentence that starts with its label."""

    def __init__(self, text: str, retry_after: float | None = None) -> None:
        super().__init__(text)
        self.retry_after = retry_after  # the seconds that its server asks to be left alone


class NotModified(Exception):
    """The answer to a conditional request: the content is as it was."""


class Content(NamedTuple):
    data: bytes
    modified_at: int  # POSIX seconds: the file's time, or else when it was fetched
    conditions: Mapping[str, str] = {}  # headers that ask whether it has changed since


@dataclass(frozen=True)
class LiveSource:
    """A GTFS-Realtime file, address or message."""

    location: str | bytes = field(repr=False)  # an address may hold a key
    label: str  # shown to a server's visitors, so it has no folder, path, key or password
    member: str | None  # which of several joined feeds it is for, if that was given
    headers: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)

    @property
    def is_remote(self) -> bool:
        return isinstance(self.location, str) and is_url(self.location)

    def without_location(self) -> LiveSource:
        """What may be pickled: it cannot be read again, and holds no secret."""
        return LiveSource(b"", self.label, self.member)

    def fetch(self, conditions: Mapping[str, str] | None = None) -> Callable[[], Content]:
        """Start reading, and return a function that waits for the content.

        That function raises `UnusableSource`; or, given the `conditions` of earlier content,
        `NotModified`. Reading is done on a thread, because a socket's timeout limits neither a DNS
        lookup nor a response that arrives very slowly.
        """
        deadline = time.monotonic() + TIMEOUT_SECONDS
        if isinstance(self.location, bytes) or os.path.isfile(self.location):  # noqa: PTH113
            return partial(_read, self, {}, inf)
        outcome: Future[Content] = Future()

        def read() -> None:
            try:
                outcome.set_result(_read(self, conditions or {}, deadline))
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
        headers = headers_for(one) if isinstance(one, str) and is_url(str(location)) else {}
        sources.append(
            LiveSource(location, f"{title} ({name})" if name else title, member, headers)
        )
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


def _read(source: LiveSource, conditions: Mapping[str, str], deadline: float) -> Content:
    if isinstance(source.location, bytes):
        content = Content(source.location, int(time.time()))
    elif source.is_remote:
        content = _download(source.location, source.headers, conditions, deadline)
    else:
        content = _read_file(source.location, deadline)
    if not content.data.startswith(GZIP_MAGIC):  # which no protocol buffer does
        return content
    try:
        return content._replace(data=_read_within_limits(decompressed([content.data]), deadline))
    except DamagedCompression:
        raise UnusableSource("is damaged, or was cut short") from None


def _read_file(location: str, deadline: float) -> Content:
    try:
        with local_path(location).open("rb") as file:
            data = _read_within_limits(iter(partial(file.read1, BLOCK_BYTES), b""), deadline)
            return Content(data, int(os.fstat(file.fileno()).st_mtime))
    except (OSError, ValueError, RuntimeError) as error:
        # Not the error's own text, which may quote a misspelt address and its key.
        cause = getattr(error, "strerror", None) or "its name is not valid"
        raise UnusableSource(f"cannot be read: {cause}") from None


def _download(
    url: str, secrets: Mapping[str, str], conditions: Mapping[str, str], deadline: float
) -> Content:
    from planner.gtfs.sources.http_client import BadStatus, Truncated, Unreachable, get

    try:
        with get(url, TIMEOUT_SECONDS, {"accept": ACCEPT, **conditions}, secrets) as body:
            data = _read_within_limits(body.blocks, deadline)
            return Content(data, int(time.time()), body.conditions)
    except BadStatus as error:
        if error.status == NOT_MODIFIED and conditions:
            raise NotModified from None
        text = f"answered with status {error.status}{STATUS_HINTS.get(error.status, '')}"
        raise UnusableSource(text, error.retry_after) from None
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
