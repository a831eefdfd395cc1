"""The options of a journey query, checked once."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from planner import limits
from planner.engine.transit.flags import ALL, BEST, DISTINCT
from planner.errors import QueryError
from planner.model.modes import ALIASES, MODES
from planner.text import quoted
from planner.transfers.walk_router import WalkOptions

LISTINGS = {"distinct": DISTINCT, "best": BEST, "all": ALL}
LONGEST_HORIZON = limits.HORIZON_DAYS * 24 * 3600


class Filters(NamedTuple):
    """What makes one view of the network differ from another."""

    modes: frozenset[str] | None = None
    avoided_routes: frozenset[int] = frozenset()
    avoided_stops: frozenset[int] = frozenset()
    via: frozenset[int] = frozenset()
    wheelchair: bool = False
    bikes: bool = False
    stay_seated: bool = True


class Options(NamedTuple):
    """Times are seconds."""

    k: int
    listing: int
    arrive_by: bool
    horizon: int
    max_transfers: int
    min_transfer: int
    slack: int
    change_cost: int
    max_access: float
    walk: WalkOptions
    filters: Filters


def listing(name: str) -> int:
    found = LISTINGS.get(str(name).lower())
    if found is None:
        raise QueryError(f"list must be distinct, best or all, not {quoted(name)}.")
    return found


def mode_names(given: str | Iterable[str] | None) -> frozenset[str] | None:
    if given is None:
        return None
    texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    parts = [part for text in texts for part in str(text).split(",")]
    names = [re.sub("[ -]", "_", part.strip().lower()) for part in parts if part.strip()]
    modes = frozenset(ALIASES.get(name, name) for name in names)
    unknown = sorted(modes - {*MODES, "walk"})
    if unknown or not modes:
        cause = f"{quoted(unknown[0])} is not a mode" if unknown else "modes names no mode"
        raise QueryError(f"{cause}. Choose from {', '.join(MODES)}.")
    return modes
