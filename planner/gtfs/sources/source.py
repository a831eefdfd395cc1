"""The description of a source, which is the same for a path, an address and a partridge feed."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias

if TYPE_CHECKING:
    import pandas as pd


class PartridgeFeed(Protocol):
    """A feed from `partridge.load_feed` or one of its other loaders."""

    def get(self, filename: str) -> pd.DataFrame: ...


PathLike: TypeAlias = str | os.PathLike[str]
FeedLike: TypeAlias = PathLike | PartridgeFeed  # text may also be an address or a stored name


class MapFile(NamedTuple):
    """An OpenStreetMap extract."""

    path: Path
    label: str  # what messages call it


@dataclass(frozen=True)
class Source:
    """One GTFS feed that can be imported. Its content is not read until `save` is called."""

    name: str  # the NAME of `NAME:ID`
    label: str  # what messages call it
    origin: str  # identifies the source, and stays the same when its content changes
    stamp: str  # changes when its content does
    save: Callable[[Path], None]  # writes it as a zip
    encoding: str | None = None
    maps: tuple[MapFile, ...] = ()  # the streets to walk on


def feed_name_from(text: str) -> str:
    """A valid name for a stored feed, made from a file's name."""
    name = re.sub(r"[^\w.+-]+", "-", re.sub(r"(?i)(\.zip)+$", "", text))[:60].strip(".+-")
    return name or "feed"
