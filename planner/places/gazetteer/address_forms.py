"""Whether an address is written with its number first, judged by the feed's time zone."""

from __future__ import annotations

from importlib.resources import files

_NUMBER_FIRST = "AU CA DZ FR GB GH HK IE IN JM KE LK LU MA MC MY NG NZ PH PK SG TH TN US VN ZA ZW"
_WITH_COMMA = "BR BY ES KZ RU UA"
_OLD_ZONES = {"US": "US", "Canada": "CA", "Australia": "AU", "Brazil": "BR", "GB": "GB", "NZ": "NZ"}


def address_form(zone: str) -> str:
    """A format string with `street` and `number`."""
    country = _OLD_ZONES.get(zone.partition("/")[0]) or _country_of(zone)
    if country in _NUMBER_FIRST.split():
        return "{number} {street}"
    return "{street}, {number}" if country in _WITH_COMMA.split() else "{street} {number}"


def _country_of(zone: str) -> str:
    table = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text("utf-8")
    rows = (line.split("\t") for line in table.splitlines())
    return next((row[0] for row in rows if row[2:3] == [zone]), "")
