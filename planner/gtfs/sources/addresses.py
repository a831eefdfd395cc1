"""Sources at an http(s) address."""

from __future__ import annotations

import zlib
from pathlib import Path
from urllib.parse import unquote, urlsplit

from planner.errors import FeedError
from planner.gtfs.sources.headers import headers_for
from planner.gtfs.sources.source import Source, feed_name_from
from planner.text import printable


def is_url(text: str) -> bool:
    return text.lower().startswith(("http://", "https://"))


def url_source(url: str, encoding: str | None) -> Source:
    try:
        parts = urlsplit(url)
        parts.port  # noqa: B018  # it raises if a slash in a password has ended the host
    except ValueError:
        raise FeedError(
            "The feed's address is not valid. In a login, write / as %2F, ? as %3F and # as %23."
        ) from None
    # The login and the query, which may hold a key, are neither shown nor stored.
    label = printable(f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}")

    def save(target: Path) -> None:
        from planner.gtfs.sources.download import download

        download(url, headers_for(url), target, label)

    file_name = unquote(parts.path.rstrip("/").rpartition("/")[2])
    name = feed_name_from(file_name or parts.hostname or "")
    origin = f"{label}#{zlib.crc32(parts.query.encode()):08x}" if parts.query else label
    return Source(name, label, origin, "", save, encoding)
