"""The counts and findings that are stored with a feed, as JSON. The keys are part of the format."""

from __future__ import annotations

from dataclasses import asdict
from typing import NotRequired, TypedDict, cast

from planner.findings import Action, Finding


class MemberSummary(TypedDict):
    """One feed of a network."""

    name: str
    first_date: str  # ISO 8601
    last_date: str
    valid_from: str | None  # feed_start_date of feed_info.txt
    valid_until: str | None  # feed_end_date
    has_wheelchair_data: bool  # some stop or trip says whether it takes wheelchairs
    has_bike_data: bool  # some trip says whether it takes bikes


class FindingRecord(TypedDict):
    """The fields of a `Finding`."""

    action: Action
    file: str
    problem: str
    count: int
    row: int | None
    example: str


class FeedSummary(TypedDict):
    """`FeedInfo` describes the fields."""

    agencies: list[str]
    members: list[MemberSummary]
    stops: int
    stations: int
    routes: int
    trips: int
    stop_times: int
    findings: list[FindingRecord]
    street_metres: NotRequired[int]  # these two only with a street map
    stops_outside_map: NotRequired[int]


def finding_record(finding: Finding) -> FindingRecord:
    return cast(FindingRecord, asdict(finding))
