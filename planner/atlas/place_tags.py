"""Which OpenStreetMap objects are places to find, and what their tags say about them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from planner.text import printable

Tags = Mapping[str, str]

MAX_NAME_LETTERS = 120
MAX_NAMES = 60  # of one object


class Settlement(NamedTuple):
    """A value of `place`."""

    kind: str  # town or district
    label: str  # its style
    metres: int  # how far it usually reaches from its centre


SETTLEMENTS = {
    "city": Settlement("town", "city", 10_000),
    "town": Settlement("town", "town", 4_000),
    "village": Settlement("town", "village", 2_000),
    "hamlet": Settlement("town", "neighbourhood", 500),
    "borough": Settlement("district", "district", 3_000),
    "suburb": Settlement("district", "district", 1_800),
    "quarter": Settlement("district", "neighbourhood", 900),
    "neighbourhood": Settlement("district", "neighbourhood", 600),
}
# The first of these keys that a named object has gives its category.
PLACE_KEYS = (
    *("place", "aeroway", "amenity", "tourism", "leisure", "historic", "shop", "office", "craft"),
    *("healthcare", "railway", "natural", "man_made", "landuse", "building"),
)
_ONLY = {
    "aeroway": {"aerodrome", "terminal", "heliport"},
    "railway": {"station", "halt"},
    "place": {*SETTLEMENTS, "square", "locality", "island", "islet", "farm", "isolated_dwelling"},
}
_NEVER = {
    *("no", "vacant", "coastline", "tree", "tree_row", "pipeline", "survey_point", "cutline"),
    *("bench", "waste_basket", "vending_machine", "parking_space", "parking_entrance", "shelter"),
}
_SIGNS = {"board", "guidepost", "map", "route_marker", "terminal"}  # values of `information`
# Of several places that fit a text these come first, and the map names them.
LANDMARKS = {
    *("aerodrome", "station", "university", "college", "hospital", "townhall", "theatre", "castle"),
    *("museum", "attraction", "zoo", "stadium", "park", "square", "mall", "library", "beach"),
    *("peak", "island", "water", "marina", "cemetery", "theme_park", "lighthouse"),
}
_NOT_STREETS = {"proposed", "construction", "platform", "bus_stop", "corridor", "elevator", "no"}
_NAME_KEY = re.compile(
    r"((alt|short|official|loc|int|old|reg|nat)_)?name(:[a-z]{2,3}([-_][A-Za-z]{2,8})?)?"
)
_STREET_KEYS = ("addr:street", "addr:place")
_BLOCK_KEYS = ("addr:neighbourhood", "addr:quarter", "addr:hamlet")  # where streets have no names
_TOWN_KEYS = ("addr:city", "addr:town", "addr:village", "addr:municipality")
_DISTRICT_KEYS = ("addr:suburb", "addr:neighbourhood", "addr:quarter", "addr:hamlet")
_REGION_KEYS = ("addr:district", "addr:county", "addr:state", "addr:province", "addr:country")
NUMBER_KEYS = ("addr:housenumber", "addr:streetnumber", "addr:conscriptionnumber")


class Locality(NamedTuple):
    """Where something is. Any part may be empty."""

    town: str = ""
    district: str = ""
    postcode: str = ""
    others: str = ""  # further words that may be typed with it, as of its region

    def filled_from(self, other: Locality) -> Locality:
        return Locality(*(own or theirs for own, theirs in zip(self, other, strict=True)))


@lru_cache(maxsize=1 << 12)
def clean(text: str) -> str:
    return " ".join(printable(text).split())[:MAX_NAME_LETTERS]


def _first(tags: Tags, keys: tuple[str, ...]) -> str:
    for key in keys:
        if key in tags:
            return clean(tags[key])
    return ""


def names_of(tags: Tags, usage: Counter[str]) -> tuple[str, ...]:
    """`name`, and then its other names and translations. Empty without `name`.

    `usage` counts the keys of names, so that the map's own languages come before the rest.
    """
    if not (name := clean(tags.get("name", ""))):
        return ()
    keys = [key for key in tags if "name" in key and key != "name" and _NAME_KEY.fullmatch(key)]
    usage.update(keys)
    keys.sort(key=lambda key: (":" in key, key != "name:en", -usage[key], key))
    others = [clean(one) for key in keys for one in tags[key].split(";")]
    return tuple(dict.fromkeys(filter(None, (name, *others, tags.get("iata")))))[:MAX_NAMES]


def category_of(tags: Tags) -> str | None:
    """What sort of place a named object is, such as "museum"; None if it is no place to go to."""
    if tags.get("information") in _SIGNS:
        return None
    for key in PLACE_KEYS:
        value = tags.get(key)
        if value and value not in _NEVER and value in _ONLY.get(key, (value,)):
            return key if value == "yes" else clean(value.partition(";")[0])
    return None


def is_street(tags: Tags) -> bool:
    return tags.get("highway", "no") not in _NOT_STREETS


def admin_level(tags: Tags) -> int | None:
    level = tags.get("admin_level", "")
    is_boundary = tags.get("boundary") == "administrative" and re.fullmatch("[0-9]{1,2}", level)
    return int(level) if is_boundary else None


def population(tags: Tags) -> int:
    return int(re.sub("[^0-9]", "", tags.get("population", ""))[:9] or 0)


def house_number(tags: Tags) -> str:
    """A house with several numbers, as in Czechia, has one on each line, the usual one first."""
    numbers = [number for key in NUMBER_KEYS if key in tags and (number := clean(tags[key]))]
    if numbers and (block := clean(tags.get("addr:block_number", ""))):
        return f"{block}-{numbers[0]}"
    return "\n".join(numbers)


def street_of(tags: Tags) -> str:
    """What the number belongs to: a street, or else a village or a block of houses."""
    return _first(tags, _STREET_KEYS) or (
        _first(tags, _BLOCK_KEYS) if "addr:block_number" in tags else ""
    )


def locality_of(tags: Tags) -> Locality:
    region = " ".join([clean(tags[key]) for key in _REGION_KEYS if key in tags])
    postcode = _first(tags, ("addr:postcode", "postal_code"))
    return Locality(_first(tags, _TOWN_KEYS), _first(tags, _DISTRICT_KEYS), postcode, region)
