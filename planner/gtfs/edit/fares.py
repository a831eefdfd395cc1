"""Keeps the fare files true when a feed is cut down or merged: each ride keeps its price."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from planner.gtfs.read.fares.columns import FARE_COLUMNS

if TYPE_CHECKING:
    from planner.gtfs.edit.frames import Frames

_RULE_KEY = ["fare_id", "route_id", "origin_id", "destination_id"]
_RULE_COLUMNS = [*_RULE_KEY, "contains_id"]


def timeframe_services(frames: Frames) -> set[str]:
    return _ids(frames, "timeframes", "service_id")


def with_fares_in_use(cut: Frames, whole: Frames) -> Frames:
    """`cut` lacks the rows of `whole` that name a stop, route, agency or zone that has gone."""
    return _with_networks_listed(_with_whole_rules(cut, whole), whole)


def with_timeframe_calendars(cut: Frames, whole: Frames) -> Frames:
    """Timeframes keep all their dates, as a ride may end after the last date of the trips."""
    services, taken = timeframe_services(whole), _ids(whole, "trips", "service_id")
    if not services:
        return cut
    renamed = {service: _unused_id(service, taken | services) for service in services & taken}

    def own_rows(name: str) -> pd.DataFrame:
        rows = whole[name][whole[name]["service_id"].isin(services)].astype(object)
        return rows.assign(service_id=rows["service_id"].replace(renamed))

    result = cut | {name: own_rows(name) for name in ("timeframes", "calendar") if name in whole}
    if "calendar_dates" in whole:
        result["calendar_dates"] = pd.concat([cut["calendar_dates"], own_rows("calendar_dates")])
    return result


def for_merging(feeds: Sequence[Frames]) -> list[Frames]:
    """So that no feed's fares come to cover the routes of another. Each route names its agency.

    One feed cannot have two versions, or two meanings of a blank, so version 2 ends all fares.
    """
    if any("fare_leg_rules" in frames for frames in feeds):
        return [{n: f for n, f in frames.items() if n not in FARE_COLUMNS} for frames in feeds]
    return [_on_own_routes(frames) if "fare_attributes" in frames else frames for frames in feeds]


def _on_own_routes(frames: Frames) -> Frames:
    fares, agencies = _columns(frames, "fare_attributes"), _ids(frames, "routes", "agency_id")
    if len(agencies) == 1:
        return frames | {"fare_attributes": fares.assign(agency_id=agencies.pop())}
    rules = _columns(frames, "fare_rules", _RULE_COLUMNS)
    shared = fares[fares["agency_id"] == ""] if "agency_id" in fares else fares
    unrestricted = shared.loc[~shared["fare_id"].isin(rules["fare_id"]), ["fare_id"]]
    rules = pd.concat([rules, unrestricted]).fillna("")
    is_general = rules["fare_id"].isin(shared["fare_id"]) & (rules["route_id"] == "")
    routes = _columns(frames, "routes", ["route_id"])
    by_route = rules[is_general].drop(columns="route_id").merge(routes, how="cross")
    return frames | {"fare_rules": pd.concat([rules[~is_general], by_route])}


def _with_whole_rules(cut: Frames, whole: Frames) -> Frames:
    """A rule that lost one of its contains_id, or a fare that lost its rules, would cover more."""
    if "fare_attributes" not in cut:
        return cut
    before, after = (_columns(frames, "fare_rules", _RULE_COLUMNS) for frames in (whole, cut))
    gone = before.drop(index=after.index)
    gone = gone[gone["contains_id"] != ""]
    is_whole = ~_keys(after).isin(_keys(gone))
    # Rows that have nothing but a contains_id narrow the fare's rules that have none.
    narrowing = set(before.loc[_is_general(before), "fare_id"])
    narrowed = narrowing & set(before.loc[before["contains_id"] == "", "fare_id"])
    is_plain = after["contains_id"] == ""
    is_whole &= ~(is_plain & after["fare_id"].isin(gone.loc[_is_general(gone), "fare_id"]))
    orphaned = narrowed - set(after.loc[is_plain, "fare_id"])
    is_whole &= ~(_is_general(after) & after["fare_id"].isin(orphaned))
    lost = set(before["fare_id"]) - set(after.loc[is_whole, "fare_id"])
    kept = _ids(cut, "fare_attributes", "fare_id") - lost
    result = cut | ({"fare_rules": cut["fare_rules"][is_whole]} if "fare_rules" in cut else {})
    for name in {"fare_attributes", "fare_rules", "fare_rider_categories"} & result.keys():
        result[name] = result[name][result[name]["fare_id"].isin(kept)]
    return result


def _keys(rules: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(rules[_RULE_KEY])


def _is_general(rules: pd.DataFrame) -> pd.Series:
    return (rules[_RULE_KEY[1:]] == "").all(axis=1) & (rules["contains_id"] != "")


def _with_networks_listed(cut: Frames, whole: Frames) -> Frames:
    """A network that only routes.txt defines would go with its last route.

    Its rules must stay, as they limit what a blank means. So all move to networks.txt.
    """
    networks = _ids(whole, "routes", "network_id")
    if "fare_leg_rules" not in cut or networks == _ids(cut, "routes", "network_id"):
        return cut
    pairs = pd.concat(
        _columns(cut, name, ["network_id", "route_id"]) for name in ("route_networks", "routes")
    )
    added = pd.DataFrame({"network_id": sorted(networks - _ids(cut, "networks", "network_id"))})
    return cut | {
        "routes": cut["routes"].drop(columns="network_id"),
        "route_networks": pairs[pairs["network_id"] != ""].drop_duplicates("route_id"),
        "networks": pd.concat([_columns(cut, "networks"), added]).fillna(""),
    }


def _columns(frames: Frames, name: str, columns: list[str] | None = None) -> pd.DataFrame:
    """As plain text. A missing file has no rows, and a missing column is blank."""
    frame = frames.get(name, pd.DataFrame()).astype(object)
    return frame.reindex(columns=columns, fill_value="") if columns else frame


def _ids(frames: Frames, name: str, column: str) -> set[str]:
    return set(frames[name][column].unique()) - {""} if column in frames.get(name, ()) else set()


def _unused_id(text: str, taken: set[str]) -> str:
    while text in taken:
        text += "-fares"
    return text
