"""The identity of a job as release 0.1.0 computed it, so that its folders of parts still open.

Frozen: the digests must never change. The layouts below are those of that release, and do not
follow the store or the options. Edit this file only to follow a renamed attribute.
"""

from __future__ import annotations

import hashlib
import json
import struct
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import is_dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.analysis.job_identity import (
    RULES_REVISION,
    changed_fields,
    changed_options,
    release,
    table_settings,
)
from planner.analysis.points import Points
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.batch.job import Identity
from planner.engine.arrays import Array
from planner.model.feed import Feed
from planner.places.finder import Place
from planner.store.schema import field_name, stored_class_name

if TYPE_CHECKING:
    from planner.analysis.job import ResultTable, TravelTimeJob

_NO_MATCH = "not in release 0.1.0"

# Format 2 of the store: the fields of each class in their order, under their stored names.
_CLASSES = {
    "Calendar": "period_start first_type running service_count",
    "ChangeArcs": "first other seconds metres rule_set stop_has_rules",
    "ChangeRules": "first fallback key rank seconds",
    "Changes": "outgoing incoming rules potentials is_mirrored",
    "Details": (
        "trip is_inexact is_interpolated headsign headsigns sequence_row sequences latest_time"
    ),
    "Feed": "zones ground routes trips shapes calendar network details walks changes summary",
    "Ground": "stops index neighbours pathways rules map",
    "Links": "from_trip from_call to_trip to_call days_later service",
    "Neighbours": "one other metres radius",
    "Network": (
        "first_call first_trip pattern_line pattern_zone pattern_class call_stop call_pattern "
        "call_flags first_stop_call stop_calls trip_start trip_row arrival departure trip_service "
        "links"
    ),
    "Pathways": "first head seconds metres has_steps is_mapped",
    "Routes": "id short_name long_name color text_color agency agency_id type mode zone",
    "Shapes": "first lat lon",
    "StopIndex": (
        "by_id by_code by_name is_served first_platform platforms northwards northwards_lat"
    ),
    "Stops": "id code name platform lat lon kind parent station zone no_wheelchair",
    "StreetMap": "streets anchors step_free_anchors",
    "Streets": (
        "first_out head length step_free_length arc_edge edge_ends first_point for_wheels lat lon "
        "along point_edge cell cell_segment"
    ),
    "TextIndex": "keys numbers",
    "Texts": "first utf8",
    "TransferRules": "from_stop to_stop from_class to_class seconds",
    "Trips": "id headsign name route service direction shape no_wheelchair no_bikes",
    "Walks": "first other seconds metres seconds_back metres_back",
}
_SUMMARY = (
    "agencies members stops stations routes trips stop_times findings "
    "street_metres stops_outside_map"
)
_SUMMARY_LISTS = {
    "members": "name first_date last_date",
    "findings": "action file problem count row example",
}
_STOP = "id name lat lon time_zone code platform station_id"
_SAMPLING = "at minutes percentiles zone"
_OPTIONS = (
    "horizon max_transfers min_transfer max_access max_walk speed "
    "modes avoid_route avoid_stop wheelchair bikes stay_seated"
)
_SETTINGS = {
    "matrix": "names",
    "access": "counts cutoffs decay",
    "by_origin": "weights longest",
    "by_pair": "",
}


def legacy_identity(job: TravelTimeJob) -> Identity:
    computers = [side.travel for side in job.sides]
    feeds = dict.fromkeys(computer.context.feed for computer in computers)
    zone = computers[0].context.feed.zones[0]
    starts = [job.origins, *(side.origins for side in job.sides)]
    request = {
        "kind of result": job.table.kind,
        "date, time, window or percentiles": _digest(_sampling(c, job.origins) for c in computers),
        "routing options": _digest(map(_options, computers)),
        "origins": _points_digest(starts, zone),
        "destinations": _points_digest([side.destinations for side in job.sides], zone),
        "columns or weights": _digest([_settings(job.table)]),
    }
    basis = {
        "feed or scenario": {"files": _digest(map(feed_digest, feeds))},
        "routing rules": {"revision": str(RULES_REVISION)},
    }
    return Identity(request, basis, release())


def _had_feed_zone(points: Points, place: Place) -> bool:
    """A position from a file or a grid was in the feed's time zone, wherever it lay."""
    return not place.numbers and (points.table is not None or not points.label)


def _sampling(travel: TravelTimeComputer, origins: Points) -> Any:
    if changed_fields(travel.sampling).keys() - _SAMPLING.split():
        return _NO_MATCH
    sampling, zone = travel.sampling, travel.context.feed.zones[0]
    if sampling.zone and _had_feed_zone(origins, origins.places[0]):
        sampling = sampling._replace(at=travel.moment(zone), zone=zone)
    return [getattr(sampling, name) for name in _SAMPLING.split()]


def _options(travel: TravelTimeComputer) -> Any:
    if changed_options(travel).keys() - _OPTIONS.split():
        return _NO_MATCH
    options, walk, filters = travel.options, travel.options.walk, travel.options.filters
    k, listing, arrive_by, slack, change_cost = 5, 0, False, 300, 120  # fixed in an analysis
    return [
        *(k, listing, arrive_by, options.horizon, options.max_transfers, options.min_transfer),
        *(slack, change_cost, options.max_access),
        [walk.max_walk, walk.speed, walk.wheelchair],
        [
            *(filters.modes, filters.avoid_route, filters.avoid_stop, filters.via),
            *(filters.wheelchair, filters.bikes, filters.stay_seated),
        ],
    ]


def _settings(table: ResultTable) -> Any:
    changed = table_settings(table)
    if changed.get("threshold") == 0:  # as it always was in that release
        del changed["threshold"]
    if table.kind not in _SETTINGS or changed.keys() - _SETTINGS[table.kind].split():
        return _NO_MATCH
    return {name: getattr(table, name) for name in _SETTINGS[table.kind].split()}


def _points_digest(lists: Iterable[Points], zone: str) -> str:
    distinct = {id(points): points for points in lists}.values()
    return _digest(
        [own.ids, [(_stop_text(own, place, zone), place.numbers) for place in own.places]]
        for own in distinct
    )


def _stop_text(points: Points, place: Place, zone: str) -> str:
    fields = {name: getattr(place.stop, name) for name in _STOP.split()}
    if _had_feed_zone(points, place):
        fields["time_zone"] = zone
    values = ", ".join(f"{name}={value!r}" for name, value in fields.items())
    return f"Stop({values})"


def feed_digest(feed: Feed) -> str:
    """The SHA-256 of the file that format 2 would be for this feed."""
    arrays: list[Array] = []
    try:
        outline = json.dumps(_outline(feed, arrays)).encode()
    except (AttributeError, KeyError):  # the feed no longer has all that format 2 had
        return _NO_MATCH
    prefix = struct.Struct("<8sIQI")
    outline += b" " * (-(prefix.size + len(outline)) % 64)
    pieces: list[bytes | memoryview] = [outline]
    for array in arrays:
        pieces += [array.reshape(-1).view(np.uint8).data, bytes(-array.nbytes % 64)]
    checksum = 0
    for piece in pieces:
        checksum = zlib.crc32(piece, checksum)
    digest = hashlib.sha256(prefix.pack(b"PLANNER\n", 2, len(outline), checksum))
    for piece in pieces:
        digest.update(piece)
    return digest.hexdigest()


def _outline(value: Any, arrays: list[Array]) -> dict[str, Any]:
    if isinstance(value, np.ndarray):
        offset = sum(array.nbytes + -array.nbytes % 64 for array in arrays)
        arrays.append(np.ascontiguousarray(value))
        return {"dtype": value.dtype.str, "shape": value.shape, "offset": offset}
    if is_dataclass(value):
        name = stored_class_name(type(value))
        parts = {part: getattr(value, field_name(part)) for part in _CLASSES[name].split()}
        if name == "Feed":
            parts["summary"] = _summary(parts["summary"])
        return {"class": name, "fields": {key: _outline(own, arrays) for key, own in parts.items()}}
    return {"value": value}


def _summary(summary: Mapping[str, Any]) -> dict[str, Any]:
    known = {key: summary[key] for key in _SUMMARY.split() if key in summary}
    for key, names in _SUMMARY_LISTS.items():
        known[key] = [{name: item[name] for name in names.split()} for item in known[key]]
    return known


def _digest(values: Iterable[Any]) -> str:
    return hashlib.sha256(json.dumps(list(values), default=_plain).encode()).hexdigest()


def _plain(value: Any) -> Any:
    return sorted(value) if isinstance(value, set | frozenset) else np.asarray(value).tolist()
