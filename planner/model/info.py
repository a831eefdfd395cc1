"""The public summary of a feed."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

from planner.findings import Finding

if TYPE_CHECKING:
    from planner.model.feed import Feed


@dataclass(frozen=True, kw_only=True)
class FeedInfo:
    """A summary of a feed, from `Timetable.info`, `check` and `feeds`.

    The dates span the calendars of its trips; not every date between them need have service.

    >>> import planner
    >>> info = planner.load("demo").info
    >>> info.name, info.first_date <= info.last_date, info.street_metres
    ('demo', True, None)
    """

    name: str
    agencies: tuple[str, ...]  # their names
    first_date: date
    last_date: date
    time_zone: str  # of the first agency
    stops: int  # stops and platforms, without stations and entrances
    stations: int
    routes: int
    trips: int  # usable trips; one with frequencies counts once
    stop_times: int
    findings: tuple[Finding, ...]  # what the import repaired, skipped or left unused
    street_metres: int | None = None  # these two are None without a street map
    stops_outside_map: int | None = None
    addresses: int | None = None  # these three are of that map too
    addresses_without_street: int | None = None  # which cannot be found
    places: int | None = None  # streets, districts, towns and named places

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON values."""
        dates = {"first_date": str(self.first_date), "last_date": str(self.last_date)}
        lists = {"agencies": list(self.agencies), "findings": [asdict(f) for f in self.findings]}
        return asdict(self) | dates | lists


def faults_of(feed: Feed) -> list[Finding]:
    """What the import repaired or skipped."""
    return [Finding(**one) for one in feed.summary["findings"] if one["action"] != "unused"]


def describe(name: str, feed: Feed) -> FeedInfo:
    summary, known = feed.summary, feed.atlas.gazetteer if feed.atlas else None
    return FeedInfo(
        name=name,
        agencies=tuple(summary["agencies"]),
        first_date=min(date.fromisoformat(one["first_date"]) for one in summary["members"]),
        last_date=max(date.fromisoformat(one["last_date"]) for one in summary["members"]),
        time_zone=feed.zones[0],
        stops=summary["stops"],
        stations=summary["stations"],
        routes=summary["routes"],
        trips=summary["trips"],
        stop_times=summary["stop_times"],
        findings=tuple(Finding(**finding) for finding in summary["findings"]),
        street_metres=summary.get("street_metres"),
        stops_outside_map=summary.get("stops_outside_map"),
        addresses=len(known.addresses.street) if known else None,
        addresses_without_street=known.addresses.left_out if known else None,
        places=len(known.entries.kind) if known else None,
    )
