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
MOST_BYTES = 64 << 20
BLOCK_BYTES = 1 << 20


class Unusable(Exception):
    """What is wrong with a source, as the rest of a sentence that starts with its label."""


class Content(NamedTuple):
    data: bytes
    written: int  # seconds since 1970, as far as is known without reading it


@dataclass(frozen=True)
class LiveSource:
    place: str | bytes = field(repr=False)  # an address may hold a key
    label: str  # shown to a server's visitors, so it has no folder, path, key or password
    member: str | None  # which of several joined feeds it is for, if that was given

    @property
    def is_remote(self) -> bool:
        return isinstance(self.place, str) and is_url(self.place)

    def fetch(self) -> Callable[[], Content]:
        """Starts to read. The result waits for the content, or raises `Unusable`.

        A socket's own timeout does not bound a look-up, or an answer that comes drop by drop.
        """
        deadline = time.monotonic() + TIMEOUT_SECONDS
        if isinstance(self.place, bytes) or os.path.isfile(self.place):  # noqa: PTH113
            return partial(_read, self.place, inf)
        outcome: Future[Content] = Future()

        def read() -> None:
            try:
                outcome.set_result(_read(self.place, deadline))
            except Exception as error:
                outcome.set_exception(error)

        def wait() -> Content:
            try:
                return outcome.result(max(deadline - time.monotonic(), 0))
            except TimeoutError:
                raise Unusable(f"did not answer within {TIMEOUT_SECONDS:g} s") from None

        threading.Thread(target=read, daemon=True).start()
        return wait


def live_sources(
    given: SourceLike | Iterable[SourceLike], members: Collection[str]
) -> list[LiveSource]:
    is_one = isinstance(given, str | bytes | os.PathLike) or not isinstance(given, Iterable)
    listed: list[object] = [given] if is_one else [*given]  # type: ignore[misc]
    sources = []
    for number, one in enumerate(listed, 1):
        place, member = _place_and_member(one, members)
        title = "The realtime source" if len(listed) == 1 else f"Realtime source {number}"
        name = _public_name(place)
        sources.append(LiveSource(place, f"{title} ({name})" if name else title, member))
    return sources


def _place_and_member(given: object, members: Collection[str]) -> tuple[str | bytes, str | None]:
    if isinstance(given, bytes | os.PathLike):
        return os.fspath(given), None
    if not isinstance(given, str):
        raise QueryError(
            f"A realtime source is a path, an address or bytes, not {type(given).__name__}."
        )
    name, equals, rest = given.partition("=")
    return (rest, name) if equals and name in members else (given, None)


def _public_name(place: str | bytes) -> str:
    if isinstance(place, bytes):
        return ""
    if not is_url(place):
        # These signs suggest an address with a key, whose https:// is missing or misspelt.
        return "" if {*"?@="} & {*place} or "://" in place else printable(Path(place).name)
    try:
        parts = urlsplit(place)
    except ValueError:
        return ""
    # A slash in a password makes the login look like the host.
    return "" if place.count("@") > parts.netloc.count("@") else printable(parts.hostname or "")


def _read(place: str | bytes, deadline: float) -> Content:
    now = int(time.time())
    if isinstance(place, bytes):
        return Content(place, now)
    if is_url(place):
        return Content(_download(place, deadline), now)
    try:
        with Path(place).expanduser().open("rb") as file:
            data = _read_within_limits(iter(partial(file.read1, BLOCK_BYTES), b""), deadline)
            return Content(data, int(os.fstat(file.fileno()).st_mtime))
    except (OSError, ValueError, RuntimeError) as error:
        # Not the error's own text, which may quote a misspelt address and its key.
        cause = getattr(error, "strerror", None) or "its name is not valid"
        raise Unusable(f"cannot be read: {cause}") from None


def _download(url: str, deadline: float) -> bytes:
    from planner.gtfs.sources.http_client import BadStatus, Truncated, Unreachable, get

    try:
        with get(url, TIMEOUT_SECONDS) as body:
            return _read_within_limits(body.blocks, deadline)
    except BadStatus as error:
        raise Unusable(f"answered with status {error.status}") from None
    except Truncated:
        raise Unusable("was cut short") from None
    except Unreachable as error:
        raise Unusable(f"cannot be reached: {error}") from None


def _read_within_limits(blocks: Iterable[bytes], deadline: float) -> bytes:
    data = bytearray()
    for block in blocks:
        data += block
        if len(data) > MOST_BYTES:
            raise Unusable(f"is past the limit of {MOST_BYTES >> 20} MB")
        if time.monotonic() > deadline:
            raise Unusable(f"did not answer within {TIMEOUT_SECONDS:g} s")
    return bytes(data)
