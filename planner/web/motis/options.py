"""From MOTIS's routing parameters to the keywords of our requests."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from planner.errors import QueryError
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.store.maps import street_map_of
from planner.streets.street_router import STRAIGHT_LINE_KMH, STREET_KMH
from planner.transfers.walk_router import DEFAULT_MIN_TRANSFER
from planner.web import limits
from planner.web.motis.modes import ON_DEMAND, note_lacking_modes, route_table, transit_modes
from planner.web.motis.parameters import RoutingQuery, most_minutes, position_in

KM_PER_HOUR = 3.6  # for a metre a second
USUAL_END_SECONDS = 900  # MOTIS's default for the way to or from transit
# Of several at one end, the first is taken. With each, one may also walk to a stop nearby.
END_MODES = {"CAR_DROPOFF": "car", "CAR": "car", "CAR_PARKING": "car", "BIKE": "bike"}
_RIDE_LIMITS = {"bike": "max_bike", "car": "max_drive"}


class End(NamedTuple):
    """The way between transit and one end of the journey."""

    keyword: str  # "access" or "egress"
    mode: str  # MOTIS's
    seconds: float | None


def service_for(service: TransitService, realtime_mode: str) -> TransitService:
    return service.with_readings([]) if realtime_mode == "OFF" else service


def place_of(service: TransitService, text: str) -> str | tuple[float, float]:
    """A level is dropped. Whatever our own routes take as a place is one here too."""
    position = position_in(text)
    return position if position and not service.planned.feed.stop_index.by_id.find(text) else text


def routing_keywords(
    service: TransitService, query: RoutingQuery, ends: Iterable[End], notices: Notices
) -> dict[str, Any]:
    """What the query leaves out has our default, so that the times are those of our own API."""
    modes = transit_modes("transitModes", query.transit_modes, notices)
    keywords: dict[str, Any] = {
        "arrive_by": query.arrive_by,
        "wheelchair": query.pedestrian_profile == "WHEELCHAIR",
        "bikes": query.require_bike_transport,
        "min_transfer": _min_transfer(query, notices),
        **route_table(service.planned.feed).filters(modes),
        **_end_keywords(service, query, [*ends], notices),
    }
    if query.max_transfers is not None:
        keywords["max_transfers"] = query.max_transfers
    if query.pedestrian_speed:
        keywords["walk_speed"] = round(query.pedestrian_speed * KM_PER_HOUR, 2)
    return keywords


def _min_transfer(query: RoutingQuery, notices: Notices) -> int:
    if query.additional_transfer_time:
        text = "additionalTransferTime is added to the least time of a change, not to its walk."
        notices.add("not_supported", text)
    least = max(60 * query.min_transfer_time, DEFAULT_MIN_TRANSFER)
    seconds, most = least + 60 * query.additional_transfer_time, most_minutes("min_transfer")
    if seconds > 60 * most:
        raise QueryError(
            f"The least time of a change, with additionalTransferTime, must be at most {most} "
            "minutes on this server."
        )
    return seconds


def end_of(
    service: TransitService, query: RoutingQuery, place: str, is_origin: bool, notices: Notices
) -> End:
    """As in MOTIS, street modes count only for a place that is not a stop."""
    name = "preTransitModes" if is_origin else "postTransitModes"
    given = query.pre_transit_modes if is_origin else query.post_transit_modes
    mode = "WALK"
    if (
        given != [mode]
        and not service.planned.places.find(place_of(service, place), notices).numbers
    ):
        mode = _end_mode(name, given, has_map(service), notices)
    if is_origin:
        return End("access", mode, query.max_pre_transit_time)
    return End("egress", mode, query.max_post_transit_time)


def _end_mode(name: str, given: list[str], has_streets: bool, notices: Notices) -> str:
    offered = [mode for mode in END_MODES if mode in given and has_streets]
    if given and not offered and ON_DEMAND.isdisjoint(given) and "WALK" not in given:
        choice = ", ".join(["WALK", *END_MODES]) if has_streets else "WALK, as there is no map"
        raise QueryError(f"{name} has no mode that is offered here. Add one of: {choice}.")
    note_lacking_modes(name, set(given) - ON_DEMAND - {"WALK", *offered[:1]}, notices)
    return offered[0] if offered else "WALK"


def _end_keywords(
    service: TransitService, query: RoutingQuery, ends: list[End], notices: Notices
) -> dict[str, Any]:
    keywords: dict[str, Any] = {}
    for mode in dict.fromkeys(END_MODES.get(end.mode, "walk") for end in ends):
        own = [end for end in ends if END_MODES.get(end.mode, "walk") == mode]
        if (seconds := _longest(own, notices)) is None:
            continue
        if mode == "walk":
            keywords["max_access"] = walk_metres(service, query, seconds, "max_access", notices)
        else:
            keywords[_RIDE_LIMITS[mode]] = _ride_seconds(mode, seconds, notices)
    if modes := {end.mode for end in ends} - {"WALK"}:
        keywords |= {end.keyword: END_MODES.get(end.mode, "walk") for end in ends}
        keywords["drop_off"] = "CAR_PARKING" not in modes and modes != {"BIKE"}
        if "CAR_PARKING" in modes and modes & {"CAR", "CAR_DROPOFF"}:
            notices.add("not_supported", "CAR_PARKING at one end holds for a car at the other too.")
        keywords |= bike_keywords(query) if "BIKE" in modes else {}
    return keywords


def _longest(ends: list[End], notices: Notices) -> float | None:
    """We have one limit for each mode, and MOTIS has one for each end."""
    if all(end.seconds is None for end in ends):
        return None
    seconds = [USUAL_END_SECONDS if end.seconds is None else end.seconds for end in ends]
    if min(seconds) < max(seconds):
        text = "The longer of maxPreTransitTime and maxPostTransitTime holds for both ends."
        notices.add("not_supported", text)
    return max(seconds)


def _ride_seconds(mode: str, seconds: float, notices: Notices) -> int:
    minutes = most_minutes(_RIDE_LIMITS[mode])
    if seconds > 60 * minutes:
        text = f"The way by {mode} to or from a stop is at most {minutes} minutes on this server."
        notices.add("limited", text)
    return max(int(min(seconds, 60 * minutes)), 1)


def bike_keywords(query: RoutingQuery) -> dict[str, Any]:
    return (
        {"bike_speed": round(query.cycling_speed * KM_PER_HOUR, 2)} if query.cycling_speed else {}
    )


def has_map(service: TransitService) -> bool:
    """Whether there is one for bikes and cars."""
    return street_map_of(service.planned.feed) is not None


def walk_speed(service: TransitService, query: RoutingQuery | None = None) -> float:
    """Metres a second."""
    usual = STREET_KMH if service.info.street_metres else STRAIGHT_LINE_KMH
    return (query and query.pedestrian_speed) or usual / KM_PER_HOUR


def walk_metres(
    service: TransitService, query: RoutingQuery, seconds: float, option: str, notices: Notices
) -> float:
    """Cut to the server's limit for that option, as MOTIS does with its own."""
    metres, most = seconds * walk_speed(service, query), float(limits.MOST[option])
    if metres > most:
        what = "A journey on foot" if option == "max_direct" else "A walk to or from a stop"
        notices.add("limited", f"{what} is at most {most:,.0f} m on this server.")
    return min(metres, most)
