"""A feed and its sources as bytes, for a process that may not share this store."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from planner.errors import FeedError
from planner.gtfs.edit.scratch import needing_scratch_space
from planner.gtfs.sources.source import Source
from planner.model.feed import Feed
from planner.store.array_file import UnreadableFeed, read_feed, write_feed


def feed_to_bytes(feed: Feed) -> bytes:
    with _scratch_file() as file:
        write_feed(feed, file)
        return file.read_bytes()


def feed_from_bytes(content: bytes) -> Feed:
    with _scratch_file() as file:
        file.write_bytes(content)
        try:
            # The mapping outlives the file's name, so a killed process leaves nothing behind.
            return read_feed(file)
        except UnreadableFeed:
            raise FeedError(
                "This timetable was pickled by another release. Open its feed with planner.load."
            ) from None


def in_memory(source: Source) -> Source:
    """A copy that holds its content, and so can be pickled."""
    with _scratch_file() as file:
        try:
            source.save(file)
        except FeedError as error:  # it is gone, which only an extract or a scenario will notice
            return replace(source, save=partial(_fail, error))
        return replace(source, save=partial(_save, file.read_bytes()))


def _save(content: bytes, target: Path) -> None:
    target.write_bytes(content)


def _fail(error: FeedError, target: Path) -> None:
    raise error


@contextmanager
def _scratch_file() -> Iterator[Path]:
    with (
        needing_scratch_space(),
        TemporaryDirectory("-planner", ignore_cleanup_errors=True) as folder,
    ):
        yield Path(folder, "feed")
