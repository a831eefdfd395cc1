"""Listing the files of a feed that is given as a folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path

from planner.errors import FeedError

MAX_FOLDER_DEPTH = 4
MAX_FOLDER_FILES = 20_000


def files_under(folder: Path, label: str) -> Iterator[Path]:
    """The files that may belong to a feed."""
    seen = 0
    for root, folders, names in os.walk(folder):
        too_deep = len(Path(root).relative_to(folder).parts) >= MAX_FOLDER_DEPTH
        is_feed = any(re.match(r"(?i)stop.?times\.", name) for name in names)
        folders[:] = [] if too_deep or is_feed else [f for f in folders if not f.startswith(".")]
        seen += len(names) + 1
        if seen > MAX_FOLDER_FILES:
            raise FeedError(
                f"{label} holds too many files to be a feed. Name the feed's own folder."
            )
        wanted = (n for n in names if re.search(r"(?i)\.(txt|csv|tsv|geojson|zip)\s*$", n))
        yield from (path for name in wanted if (path := Path(root, name)).is_file())
