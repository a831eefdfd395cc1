"""Loading plans: how much goes on which vehicle, from where to where."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime, timedelta
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

from planner.cargo.shipments import json_value, line_between
from planner.places.stop import Stop

if TYPE_CHECKING:
    import pandas as pd

LOAD_COLUMNS = (
    *("vehicle", "mode", "route_id", "route", "trip_id", "amount", "capacity"),
    *("from_id", "from_name", "departure", "to_id", "to_name", "arrival", "stays_aboard"),
)


@dataclass(frozen=True, kw_only=True)
class VehicleLoad:
    """An amount on one run of one trip, from one stop to another."""

    vehicle: int  # the same for all of a plan's loads on this run
    mode: str
    route_id: str
    route: str
    trip_id: str
    amount: float
    capacity: float  # of the vehicle
    from_stop: Stop
    departure: datetime
    to_stop: Stop
    arrival: datetime
    stays_aboard: bool = False  # it is already aboard, from the vehicle's trip before
    shipment: str | None = None  # its id, in a plan of several

    def to_dict(self) -> dict[str, Any]:
        """As in the command's JSON."""
        values = {field.name: json_value(getattr(self, field.name)) for field in fields(self)}
        return {name.removesuffix("_stop"): one for name, one in values.items() if one is not None}

    def to_row(self) -> dict[str, Any]:
        """As in the command's CSV."""
        row = self.to_dict()
        for end in ("from", "to"):
            stop = row.pop(end)
            row |= {f"{end}_id": stop["id"], f"{end}_name": stop["name"]}
        return row


@dataclass(frozen=True, kw_only=True)
class Lot:
    """A part of the cargo that stays together all the way."""

    amount: float
    legs: tuple[VehicleLoad, ...]
    arrival: datetime  # at the destination, after any carry from the last stop

    def to_dict(self) -> dict[str, Any]:
        """As in the command's JSON."""
        return {
            "amount": self.amount,
            "arrival": self.arrival.isoformat(),
            "routes": [leg.route for leg in self.legs],
            "legs": [leg.to_dict() for leg in self.legs],
        }


class Delivered(NamedTuple):
    """How much has arrived by a time."""

    time: datetime
    amount: float


def deliveries_of(lots: Iterable[Lot]) -> list[Delivered]:
    arriving: dict[datetime, float] = defaultdict(int)
    for lot in sorted(lots, key=lambda lot: lot.arrival):
        arriving[lot.arrival] += lot.amount
    return list(map(Delivered, arriving, accumulate(arriving.values())))


def loads_of(lots: Iterable[Lot]) -> list[VehicleLoad]:
    """The lots' legs, added up where they are the same but for the amount."""
    amounts: dict[VehicleLoad, float] = defaultdict(int)
    for leg in (leg for lot in lots for leg in lot.legs):
        amounts[replace(leg, amount=0)] += leg.amount
    loads = (replace(load, amount=amount) for load, amount in amounts.items())
    return sorted(loads, key=lambda load: (load.departure, load.vehicle, load.arrival))


class _Loads:
    """The tables and maps that any plan makes of its loads."""

    columns: Sequence[str] = LOAD_COLUMNS

    @property
    def loads(self) -> list[VehicleLoad]:
        raise NotImplementedError

    def to_frame(self) -> pd.DataFrame:
        """A row for each load. Times are in the zone of the first stop."""
        import pandas as pd

        loads = self.loads
        frame = pd.DataFrame([load.to_row() for load in loads], columns=list(self.columns))
        zone = loads[0].from_stop.time_zone if loads else "UTC"
        for name in ("departure", "arrival"):
            frame[name] = pd.to_datetime(frame[name], utc=True).dt.tz_convert(zone)
        return frame

    def to_geojson(self) -> dict[str, Any]:
        """A straight line for each load."""
        lines = [line_between(load.from_stop, load.to_stop, load.to_row()) for load in self.loads]
        return {"type": "FeatureCollection", "features": lines}


@dataclass(frozen=True, kw_only=True)
class LoadingPlan(_Loads):
    """One amount split over a timetable's vehicles. If nothing arrives, `reason` says why."""

    origin: Stop
    destination: Stop
    amount: float
    start: datetime
    end: datetime
    delivered: float
    lots: tuple[Lot, ...]  # by arrival
    limits: tuple[VehicleLoad, ...]  # full hops that keep more from arriving, or all any sooner
    reason: str | None

    @property
    def left_behind(self) -> float:
        """What no plan can deliver."""
        return self.amount - self.delivered

    @property
    def last_arrival(self) -> datetime | None:
        """The earliest time at which `delivered` can have arrived."""
        return self.lots[-1].arrival if self.lots else None

    @property
    def time(self) -> timedelta | None:
        """From the window's start until all has arrived. None if something is left behind."""
        return None if self.left_behind else (self.last_arrival or self.start) - self.start

    @property
    def loads(self) -> list[VehicleLoad]:
        """What to load, in order of departure."""
        return loads_of(self.lots)

    @property
    def deliveries(self) -> list[Delivered]:
        """The total that has arrived, at each time that it rises."""
        return deliveries_of(self.lots)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints. Durations are seconds."""
        names = ("amount", "start", "end", "time", "last_arrival", "delivered", "left_behind")
        return {
            "from": self.origin.to_dict(),
            "to": self.destination.to_dict(),
            **{name: json_value(getattr(self, name)) for name in names},
            "loads": [load.to_dict() for load in self.loads],
            "limits": [load.to_dict() for load in self.limits],
            "deliveries": [{"time": t.isoformat(), "amount": n} for t, n in self.deliveries],
            "paths": [lot.to_dict() for lot in self.lots],
        } | ({"reason": self.reason} if self.reason else {})

    def plot(self, file: str | os.PathLike[str]) -> None:
        """Draw the amount delivered over time. The extension gives the format."""
        from planner.cargo.plots import Deliveries, plot_deliveries

        name = f"{self.origin.name} to {self.destination.name}"
        plot_deliveries(file, name, self.start, [Deliveries(name, self.amount, self.deliveries)])


@dataclass(frozen=True, kw_only=True)
class Consignment:
    """One row of a table of shipments, and what the plan does with it."""

    id: str
    origin: Stop
    destination: Stop
    amount: float
    ready: datetime
    deadline: datetime | None
    priority: float
    delivered: float
    lots: tuple[Lot, ...]  # by arrival

    @property
    def left_behind(self) -> float:
        """What the plan does not deliver at all."""
        return self.amount - self.delivered

    @property
    def late(self) -> float:
        """What arrives after the deadline."""
        return sum(lot.amount for lot in self.lots if self.deadline and lot.arrival > self.deadline)

    @property
    def last_arrival(self) -> datetime | None:
        """When the last of what is delivered arrives."""
        return self.lots[-1].arrival if self.lots else None

    @property
    def misses_deadline(self) -> bool:
        """Whether it has a deadline, and some of it is late or left behind."""
        return self.deadline is not None and bool(self.late or self.left_behind)

    def to_dict(self) -> dict[str, Any]:
        """As in the command's JSON."""
        asked = ("amount", "ready", "deadline", "priority")
        planned = ("delivered", "late", "left_behind", "last_arrival", "misses_deadline")
        return {
            "id": self.id,
            "from": self.origin.to_dict(),
            "to": self.destination.to_dict(),
            **{name: json_value(getattr(self, name)) for name in (*asked, *planned)},
            "paths": [lot.to_dict() for lot in self.lots],
        }


class Bound(NamedTuple):
    """The first aim that a plan is not proven to meet best."""

    aim: str  # what is to be least, with its unit
    value: float  # in this plan
    least: float  # no plan that is as good on the earlier aims has less


@dataclass(frozen=True, kw_only=True)
class ShipmentPlan(_Loads):
    """Many consignments on shared capacity."""

    columns = ("shipment", *LOAD_COLUMNS)

    shipments: tuple[Consignment, ...]  # in the table's order
    start: datetime
    end: datetime
    bound: Bound | None  # None if the plan is optimal

    @property
    def is_optimal(self) -> bool:
        """False if the time limit ended the search. `bound` then says how far off it may be."""
        return self.bound is None

    @property
    def missed(self) -> list[Consignment]:
        """Those that miss their deadline."""
        return [one for one in self.shipments if one.misses_deadline]

    @property
    def loads(self) -> list[VehicleLoad]:
        """What to load, in order of departure."""
        return loads_of(lot for one in self.shipments for lot in one.lots)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        return {
            "start": self.start.isoformat(),
            "end": self.end.isoformat(),
            "optimal": self.is_optimal,
            "bound": self.bound and self.bound._asdict(),
            "missed": [one.id for one in self.missed],
            "shipments": [one.to_dict() for one in self.shipments],
            "loads": [load.to_dict() for load in self.loads],
        }

    def plot(self, file: str | os.PathLike[str]) -> None:
        """Draw each shipment's amount delivered over time. The extension gives the format."""
        from planner.cargo.plots import Deliveries, plot_deliveries

        curves = [
            Deliveries(one.id, one.amount, deliveries_of(one.lots), one.deadline)
            for one in self.shipments
        ]
        plot_deliveries(file, f"{len(curves):,} shipments", self.start, curves)
