"""Loading, importing, checking, listing and removing feeds."""

from __future__ import annotations

from collections.abc import Sequence

from planner.api.timetable import Timetable
from planner.api.warning import as_warnings
from planner.arguments import Progress
from planner.gtfs.sources.headers import HeadersLike, headers_from, with_headers
from planner.gtfs.sources.source import PathLike
from planner.model.info import FeedInfo
from planner.store import catalog
from planner.store.loader import load_feed
from planner.store.source_lookup import Feeds


def load(
    feed: Feeds = None,
    *,
    encoding: str | None = None,
    progress: Progress | None = None,
    headers: HeadersLike | None = None,
) -> Timetable:
    """Open a GTFS feed for queries.

    `feed` is a zip, a folder, an http(s) address, the name of an imported feed or a partridge
    feed. A list of these becomes one network. Without `feed`, this opens the feed imported last,
    or else the demo. `encoding` is for files that are not Unicode. `progress` is called with the
    name of a step and the share done, from 0 to 1. `headers`, such as a key, go with the request
    for an address (docs/providers.md).

    A path is imported on first use, and again when it has changed. An address is downloaded once;
    `import_feed` downloads it again. A partridge feed is read each time and is not stored.

    Raises `FeedError` if the feed cannot be read or is past the limits in docs/feeds.md. Warns if
    the import repaired or skipped rows.

    >>> import planner
    >>> planner.load("demo").info.name
    'demo'
    """
    feed = with_headers(feed, headers_from(headers))
    return Timetable(*load_feed(feed, encoding, progress, as_warnings()))


def import_feed(
    feed: Feeds,
    *,
    name: str | None = None,
    encoding: str | None = None,
    strict: bool = False,
    streets: PathLike | Sequence[PathLike] | None = None,
    progress: Progress | None = None,
    headers: HeadersLike | None = None,
) -> Timetable:
    """Import whatever `load` takes, even if it has not changed, and make it the default feed.

    It is stored under `name`, and replaces any feed of that name. The default name is made from
    the file's. With `strict`, a feed with any fault is refused. `streets` is an OpenStreetMap
    extract to walk on, or a list of them (docs/streets.md).

    Raises `FeedError` as `load` does. An import that fails leaves the stored feeds as they were.

    >>> import planner
    >>> planner.import_feed("demo", name="town").info.name
    'town'
    >>> planner.remove_feed("town")
    """
    opened = catalog.import_feed(
        with_headers(feed, headers_from(headers)),
        name=name,
        encoding=encoding,
        strict=strict,
        streets=streets,
        progress=progress,
        notices=as_warnings(),
    )
    return Timetable(*opened)


def check(
    feed: Feeds = None,
    *,
    encoding: str | None = None,
    progress: Progress | None = None,
    headers: HeadersLike | None = None,
) -> FeedInfo:
    """Read whatever `load` takes, without storing it, and report on it.

    `findings` in the result lists what an import repairs, skips or does not use. This is not a
    full GTFS validator: it looks only at the files and columns that the planner reads.

    >>> import planner
    >>> [finding for finding in planner.check("demo").findings if finding.action == "skipped"]
    []
    """
    return catalog.check_feed(
        with_headers(feed, headers_from(headers)), encoding, progress, as_warnings()
    )


def feeds() -> list[FeedInfo]:
    """List the stored feeds. The first is the one that `load()` opens, if any was imported.

    A feed that can be neither read nor rebuilt is left out, with a warning.

    >>> import planner
    >>> timetable = planner.import_feed("demo", name="town")
    >>> planner.feeds()[0].name
    'town'
    >>> planner.remove_feed("town")
    """
    return catalog.list_feeds(as_warnings())


def remove_feed(name: str) -> None:
    """Remove a stored feed and its copy of the source. The source itself is not touched.

    Raises `FeedError` if no feed is stored under `name`.

    >>> import planner
    >>> timetable = planner.import_feed("demo", name="town")
    >>> planner.remove_feed("town")
    >>> "town" in [info.name for info in planner.feeds()]
    False
    """
    catalog.remove_feed(name)
