"""A place on the street map, as users see it."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Literal, TypeAlias, cast, get_args

from planner.errors import QueryError
from planner.text import quoted

if TYPE_CHECKING:
    from collections.abc import Iterable

    from planner import json_types

Kind: TypeAlias = Literal["address", "street", "district", "town", "place", "stop"]
KINDS: tuple[Kind, ...] = get_args(Kind)
PIN = "@"  # between a name and LAT,LON
_ALWAYS_GIVEN = ("town", "district")

TEXT_HELP = "An address, a street, a district or a name; or LAT,LON for the nearest addresses."
KIND_HELP = f"Only these, separated by commas: {', '.join(KINDS)}."
NEAR_HELP = "Of places that fit equally well, list first those near this one."
STOPS_HELP = "List stops too."


@dataclass(frozen=True, slots=True, kw_only=True)
class MapPlace:
    """An address, a street, a district, a town or a named place; or, if asked for, a stop.

    It may be given wherever a place is, and so may its `place_id`.

    >>> import planner
    >>> found = planner.load("demo").places("high st 12")[0]
    >>> found.name, found.kind, found.district, found.town
    ('12 High Street', 'address', 'Old Town', 'Alderhaven')
    """

    name: str
    kind: Kind
    lat: float
    lon: float
    place_id: str  # a text that means this place without doubt
    town: str | None = None
    district: str | None = None
    postcode: str | None = None
    street: str | None = None  # these two are of an address
    house_number: str | None = None
    category: str | None = None  # OpenStreetMap's word for it, such as "museum" or "village"
    metres: int | None = None  # from the position that was searched for
    id: str | None = None  # these three are of a stop, as `planner stops` gives them
    code: str | None = None
    routes: tuple[str, ...] | None = None
    near: str | None = None  # what tells it from a namesake in the same list

    @property
    def where(self) -> str:
        """Its district and town, as far as they are known and are not its own name."""
        parts = dict.fromkeys((self.district, self.town))
        return ", ".join(part for part in parts if part and part != self.name)

    def to_dict(self) -> json_types.Place:
        """`town` and `district` may be null; other fields that it lacks are left out."""
        values = ((field.name, getattr(self, field.name)) for field in fields(self))
        record = {key: own for key, own in values if own is not None or key in _ALWAYS_GIVEN}
        if self.routes is not None:
            record["routes"] = list(self.routes)
        return cast("json_types.Place", record)

    def as_candidate(self) -> json_types.FoundStop:
        """In the form in which an error lists stops."""
        point = {"id": None, "name": self.name, "lat": self.lat, "lon": self.lon, "code": ""}
        hint = ", ".join(filter(None, (self.near, self.where)))
        near = {"near": hint} if hint else {}
        record: dict[str, object] = {**point, "routes": [], "place_id": self.place_id, **near}
        return cast("json_types.FoundStop", record)


def pinned(name: str, town: str | None, lat: float, lon: float) -> str:
    """The `place_id` of a place on the map. It holds whatever becomes of the map."""
    label = f"{name}, {town}" if town and town != name else name
    return f"{label}{PIN}{_degrees(lat)},{_degrees(lon)}"


def _degrees(value: float) -> str:
    return f"{value:.7f}".rstrip("0").rstrip(".")


def checked_kinds(given: str | Iterable[str] | None) -> frozenset[str]:
    """One or several, which may be separated by commas."""
    texts = [given] if isinstance(given, str) else list(given or ())
    kinds = frozenset(part.strip().lower() for text in texts for part in str(text).split(",")) - {
        ""
    }
    if unknown := kinds.difference(KINDS):
        raise QueryError(f"`kind` must be among {', '.join(KINDS)}; not {quoted(min(unknown))}.")
    return kinds
