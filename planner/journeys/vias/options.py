"""`via` and `via_stay`, checked."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from planner.errors import QueryError
from planner.notices import Notices
from planner.options.kinds import Span, Texts, listed
from planner.text import counted, printable

if TYPE_CHECKING:
    from planner.places.finder import Place, PlaceFinder

MOST_VIAS = 5
STAY = Span(0, 24 * 3600, needs_unit=True)


class Stays(Texts):
    """One duration or several, in their order, checked to seconds."""

    def checked(self, name: str, value: Any) -> list[int]:
        return [STAY.checked(name, one) for given in listed(value) for one in listed(given)]

    def from_text(self, name: str, value: list[str]) -> list[str]:
        return [STAY.from_text(name, one) for text in value for one in listed(text)]


class Via(NamedTuple):
    stops: frozenset[int]
    stay: int  # seconds; with 0, it is enough to pass on board


class Waypoint(NamedTuple):
    """A via of a journey on streets, which need not be a stop."""

    place: Place
    stay: int  # seconds


def waypoints_of(
    values: Mapping[str, Any], places: PlaceFinder, notices: Notices | None
) -> tuple[Waypoint, ...]:
    """From the checked options."""
    found = [] if values["via"] is None else places.find_all(values["via"], notices)
    _check_count(found)
    return tuple(map(Waypoint, found, _one_for_each(values["via_stay"] or [0], len(found))))


def _check_count(vias: list[Place]) -> None:
    if len(vias) > MOST_VIAS:
        raise QueryError(f"`via` takes at most {MOST_VIAS} places, not {len(vias)}.")


def vias_of(
    values: Mapping[str, Any], places: PlaceFinder, notices: Notices | None
) -> tuple[Via, ...]:
    """From the checked options. None for a single via without a stay, which is only a filter."""
    if values["via"] is None and not values["via_stay"]:
        return ()
    found = [] if values["via"] is None else places.find_all(values["via"], notices)
    found = [places.with_stop(place, notices) for place in found]
    stays = _one_for_each(values["via_stay"] or [0], len(found))
    if len(found) < 2 and not any(stays):
        return ()
    _check_count(found)
    for one, other in pairwise(found):
        if not set(one.numbers).isdisjoint(other.numbers):
            raise QueryError(
                f"`via` names {printable(one.stop.name)} twice in a row. Give it once."
            )
    if values["list"] == "all":
        raise refusal_of("`list=all`")
    return tuple(Via(frozenset(one.numbers), stay) for one, stay in zip(found, stays, strict=True))


def refusal_of(option: str) -> QueryError:
    return QueryError(f"{option} works with one `via` and no `via_stay` only. Leave out either.")


def _one_for_each(stays: list[int], count: int) -> list[int]:
    if any(stays) and not count:
        raise QueryError("`via_stay` needs a `via` to stay at.")
    if len(stays) not in (1, count):
        raise QueryError(
            f"`via_stay` has {counted(len(stays), 'duration')} for {counted(count, 'place')} in "
            "`via`. Give one for all, or one for each."
        )
    return stays * count if len(stays) == 1 else stays
