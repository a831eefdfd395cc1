"""MOTIS's parameters that could change an answer, and that we lack. docs/motis.md lists them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from planner.web.api.errors import ApiError


class Lack(NamedTuple):
    harmless: tuple[str, ...]  # in lower case: the values that ask for what we do anyway
    instead: str
    is_refused: bool = False  # to ignore it could give a journey that cannot be made


Table: TypeAlias = Mapping[str, Lack]

_OFF = ("false", "0")
_LIVE = Lack(("realtime", "off"), "live times also decide what is listed, and in which order")
_WITHOUT_WINDOW = "the answer is the first numItineraries journeys"

ROUTING: Table = {
    "requireCarTransport": Lack(_OFF, "it is not known which trips carry cars", True),
    "noCompulsoryReservation": Lack(_OFF, "it is not known which trips need a reservation"),
    "transferTimeFactor": Lack(("1", "1.0"), "use minTransferTime or pedestrianSpeed"),
    "elevationCosts": Lack(("none",), "the map has no heights"),
    "maxMatchingDistance": Lack((), "a point is joined to the nearest street"),
    "realtimeMode": _LIVE,
}
PLAN: Table = {
    **ROUTING,
    "searchWindow": Lack(("0",), _WITHOUT_WINDOW),
    "timetableView": Lack(("true", "1"), _WITHOUT_WINDOW),
    "radius": Lack((), "maxPreTransitTime and maxPostTransitTime limit the walks"),
    "slowDirect": Lack(_OFF, "a direct ride that is overtaken is listed only if it saves a change"),
    "fastestDirectFactor": Lack(("1", "1.0"), "transit that is slower than walking is left out"),
    "numLegAlternatives": Lack(("0",), "legs have no alternatives"),
    "passengers": Lack(("1",), "fares are for one rider"),
    "luggage": Lack(("0",), "fares are for one rider without luggage"),
    "timeout": Lack((), "the server's own deadline holds"),
}
STOP_TIMES: Table = {
    "withScheduledSkippedStops": Lack(_OFF, "a vehicle is listed only where one can get on or off"),
    "realtimeMode": _LIVE,
}
GEOCODE: Table = {
    "placeBias": Lack(("1", "1.0"), "place only orders matches that are equally good")
}


def notices_or_refusal(table: Table, given: Mapping[str, Any]) -> list[str]:
    texts = []
    for name, value in given.items():
        if (lack := table.get(name)) and str(value).lower() not in lack.harmless:
            if lack.is_refused:
                raise ApiError(400, f"{name} is not supported: {lack.instead}.", parameter=name)
            texts.append(f"{name} is not supported, and is ignored: {lack.instead}.")
    return texts
