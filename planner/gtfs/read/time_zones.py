"""The names of time zones, and the code page that is usual in each."""

from __future__ import annotations

from functools import cache
from zoneinfo import ZoneInfo, available_timezones

# Where Windows-1252 was not the customary code page, by the city in the zone's name.
_CODE_PAGES = {
    "cp1250": "Warsaw Prague Bratislava Budapest Ljubljana Zagreb Belgrade Sarajevo Podgorica "
    "Bucharest Chisinau Tirane",
    "cp1251": "Moscow Kyiv Kiev Minsk Sofia Skopje Kaliningrad Samara Yekaterinburg Novosibirsk "
    "Omsk Krasnoyarsk Irkutsk Vladivostok Almaty Bishkek Ulaanbaatar",
    "cp1253": "Athens Nicosia",
    "cp1254": "Istanbul Baku",
    "cp1255": "Jerusalem Tel_Aviv",
    "cp1256": "Riyadh Dubai Cairo Amman Beirut Baghdad Tehran Qatar Kuwait",
    "cp1257": "Tallinn Riga Vilnius",
    "cp1258": "Ho_Chi_Minh Saigon",
    "cp874": "Bangkok",
    "cp932": "Tokyo Japan",
    "cp949": "Seoul",
    "cp950": "Taipei Hong_Kong Macau",
    "gbk": "Shanghai",
}


class TimeZones:
    """Numbers time zones in the order in which they are met."""

    def __init__(self) -> None:
        self.names: list[str] = []

    def number(self, text: str) -> int:
        """-1 if there is no such zone."""
        name = known_zone(text)
        if name is None:
            return -1
        if name not in self.names:
            self.names.append(name)
        return self.names.index(name)


@cache
def known_zone(name: str) -> str | None:
    """The zone's proper name, whatever the letter case; None if there is no such zone."""
    if "/" in name or name == "UTC":
        try:
            return ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            pass
    return _zones_by_lower_name().get(name.lower().replace(" ", "_")) if name else None


@cache
def _zones_by_lower_name() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() - {"localtime", "Factory"}}


def customary_code_page(zone: str) -> str | None:
    city = zone.rpartition("/")[2]
    return next((page for page, cities in _CODE_PAGES.items() if city in cities.split()), None)
