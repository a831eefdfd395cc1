"""What OpenStreetMap's tags say about walking. docs/streets.md lists these rules for users."""

from __future__ import annotations

from enum import IntEnum
from typing import Protocol

KEYS = ("highway", "railway", "public_transport", "man_made", "barrier")

_OPEN = {"yes", "designated", "permissive", "destination", "official", "public", "customers"}
_CLOSED = {"no", "private", "use_sidepath", "military", "permit", "delivery", "emergency"}
_WALKABLE = {
    *("footway", "path", "pedestrian", "steps", "living_street", "residential", "service"),
    *("unclassified", "track", "road", "cycleway", "bridleway", "corridor", "platform", "elevator"),
    *(
        kind + link
        for kind in ("trunk", "primary", "secondary", "tertiary")
        for link in ("", "_link")
    ),
}
_NEEDS_FOOT_TAG = {"motorway", "motorway_link", "busway", "bus_guideway"}
_WALLS = {"wall", "fence", "hedge", "retaining_wall"}
_NARROW = {"stile", "turnstile", "full-height_turnstile", "kissing_gate", "step"}


class Tags(Protocol):
    def get(self, key: str, /) -> str | None: ...


class Passage(IntEnum):
    CLOSED = 0
    STEPS = 1  # or anything else that stops a wheelchair
    STEP_FREE = 2


def way_passage(tags: Tags) -> Passage:
    highway, is_allowed = tags.get("highway"), _foot_access(tags)
    if highway is None:
        is_walkable = "platform" in (tags.get("railway"), tags.get("public_transport"))
        is_walkable |= tags.get("man_made") == "pier"
    elif highway in _NEEDS_FOOT_TAG or tags.get("motorroad") == "yes":
        is_walkable = highway in _NEEDS_FOOT_TAG | _WALKABLE and tags.get("foot") in _OPEN
    else:
        is_walkable = highway in _WALKABLE
    if not is_walkable or is_allowed is False:
        return Passage.CLOSED
    return _wheelchair_passage(tags, highway == "steps" and tags.get("ramp:wheelchair") != "yes")


def node_passage(tags: Tags) -> Passage:
    """Who can pass a node of a way, which may be a barrier."""
    barrier, is_allowed = tags.get("barrier"), _foot_access(tags)
    if barrier is None:
        return Passage.STEP_FREE
    if is_allowed is False or (
        is_allowed is None and (barrier in _WALLS or tags.get("locked") == "yes")
    ):
        return Passage.CLOSED
    return _wheelchair_passage(tags, barrier in _NARROW)


def _foot_access(tags: Tags) -> bool | None:
    """Whether walking is allowed, by `foot` or else by `access`; None if neither says."""
    for value in (tags.get("foot"), tags.get("access")):
        values = {part.strip() for part in (value or "").split(";")}
        if values & (_OPEN | _CLOSED):
            return bool(values & _OPEN)
    return None


def _wheelchair_passage(tags: Tags, has_steps: bool) -> Passage:
    wheelchair = tags.get("wheelchair")
    is_barred = wheelchair == "no" or (has_steps and wheelchair not in ("yes", "designated"))
    return Passage.STEPS if is_barred else Passage.STEP_FREE
