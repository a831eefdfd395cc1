"""Errors and warnings meant for users. Each message names the cause and the fix."""

from typing import Any


class PlannerError(Exception):
    """The base of every error that a request or a file can cause."""


class FeedError(PlannerError):
    """A feed or another file cannot be found, read or stored."""


class QueryError(PlannerError, ValueError):
    """An option or a date is wrong."""


class UnknownOptionError(QueryError, TypeError):
    """A call was given a keyword that it does not take."""


class PlaceError(QueryError):
    """A place is unknown or ambiguous. `candidates` has the ids of the closest stops.

    `places` has the closest places on the street map, as `MapPlace`s.
    """

    def __init__(
        self, message: str, candidates: tuple[str, ...] = (), places: tuple[Any, ...] = ()
    ) -> None:
        super().__init__(message)
        self.candidates, self.places = candidates, places


class PlannerWarning(UserWarning):
    """Something was repaired, skipped or assumed, and the work went on."""
