"""Routes for cargo on a timetable: the model's estimate beside the real departures."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, overload

from planner.antimeridian import line_geometry
from planner.cargo.quickest_paths import amount_fields
from planner.errors import QueryError
from planner.places.stop import Stop

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    *("routes", "nodes", "time", "delay", "bandwidth", "bottleneck"),
    *("estimated_arrival", "last_arrival", "delivered", "left_behind", "finishes_first"),
)


def json_value(value: Any) -> Any:
    """As JSON has it."""
    if isinstance(value, tuple):
        return list(value)
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, datetime):
        return value.isoformat()
    return value.to_dict() if isinstance(value, Stop) else value


def line_between(start: Stop, end: Stop, properties: dict[str, Any]) -> dict[str, Any]:
    """A GeoJSON feature."""
    ends = [(s.lon, s.lat) for s in (start, end) if s.lon is not None and s.lat is not None]
    return {"type": "Feature", "geometry": line_geometry(ends), "properties": properties}


@dataclass(frozen=True, kw_only=True)
class CargoLeg:
    """A ride on one route, from loading to unloading."""

    mode: str
    route_id: str
    route: str
    from_stop: Stop
    to_stop: Stop
    departures: int  # in the window
    capacity: float  # of one vehicle
    bandwidth: float  # an hour
    change: timedelta  # to this leg's stop, from the leg before or from the origin
    handling: timedelta
    wait: timedelta  # half the mean headway
    ride: timedelta  # the mean
    continues_as: tuple[str, ...] = ()  # the routes that the vehicle goes on as, cargo aboard

    def to_dict(self) -> dict[str, Any]:
        return {
            p.name.removesuffix("_stop"): json_value(getattr(self, p.name)) for p in fields(self)
        }


@dataclass(frozen=True, kw_only=True)
class Shipment:
    """One route. What depends on the amount is None if none was given."""

    legs: tuple[CargoLeg, ...]
    delay: timedelta
    time: timedelta | None = None  # by the model, until the last unit arrives
    estimated_arrival: datetime | None = None
    last_arrival: datetime | None = None  # of what the real departures deliver, if anything
    delivered: float | None = None
    left_behind: float | None = None
    amounts: tuple[float, float] | None = None  # on a frontier: for which it is the quickest
    final_carry: timedelta = timedelta()  # from the last stop to the destination
    finishes_first: bool = False  # of the routes listed, on the real departures

    @property
    def bottleneck(self) -> CargoLeg:
        return min(self.legs, key=lambda leg: leg.bandwidth)

    @property
    def bandwidth(self) -> float:
        return self.bottleneck.bandwidth

    @property
    def routes(self) -> list[str]:
        return [route for leg in self.legs for route in (leg.route, *leg.continues_as)]

    @property
    def nodes(self) -> list[str]:
        """The ids of the stops at which cargo is loaded or unloaded."""
        ids = [str(stop.id) for leg in self.legs for stop in (leg.from_stop, leg.to_stop)]
        return [one for i, one in enumerate(ids) if not i or one != ids[i - 1]]

    def to_dict(self) -> dict[str, Any]:
        result = {name: json_value(getattr(self, name)) for name in COLUMNS}
        narrowest = self.bottleneck
        result["bottleneck"] = [narrowest.from_stop.id, narrowest.to_stop.id]
        result["final_carry"] = json_value(self.final_carry)
        return result | {"legs": [leg.to_dict() for leg in self.legs]}


@dataclass(frozen=True, kw_only=True)
class Shipments(Sequence[Shipment]):
    """The routes in order. When there are none, `reason` says why."""

    _items: tuple[Shipment, ...]
    origin: Stop
    destination: Stop
    amount: float | None
    start: datetime
    end: datetime
    is_frontier: bool
    reason: str | None

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints. Durations are seconds."""
        paths = [
            one.to_dict() | (amount_fields(one.amounts) if self.is_frontier else {}) for one in self
        ]
        asked = {"from": self.origin, "to": self.destination, "amount": self.amount}
        asked |= {"start": self.start, "end": self.end}  # type: ignore[dict-item]
        reason = {"reason": self.reason} if self.reason else {}
        return (
            {name: json_value(value) for name, value in asked.items()} | {"paths": paths} | reason
        )

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        extra = ["from_amount", "to_amount"] * self.is_frontier
        frame = pd.DataFrame(self.to_dict()["paths"], columns=[*COLUMNS, *extra])
        for name in ("estimated_arrival", "last_arrival"):
            frame[name] = pd.to_datetime(frame[name], utc=True).dt.tz_convert(self.origin.time_zone)
        return frame

    def to_geojson(self) -> dict[str, Any]:
        """A straight line for each leg."""
        features = []
        for number, shipment in enumerate(self, 1):
            for leg in shipment.legs:
                marks = {"path": number, "is_bottleneck": leg is shipment.bottleneck}
                features.append(line_between(leg.from_stop, leg.to_stop, marks | leg.to_dict()))
        return {"type": "FeatureCollection", "features": features}

    def plot(self, file: str | os.PathLike[str]) -> None:
        """Draw a frontier's times against the amount. The extension gives the format."""
        from planner.cargo.plots import Line, plot_frontier

        if not self.is_frontier:
            raise QueryError("A plot is of a frontier. Ask with `frontier=True`.")
        lines = [
            Line(
                " → ".join(one.routes),
                one.delay / timedelta(minutes=1),
                60 / one.bandwidth,
                one.amounts,
            )
            for one in self
        ]
        title = f"{self.origin.name} to {self.destination.name}"
        plot_frontier(file, title, lines, "minutes", self.amount)

    @overload
    def __getitem__(self, index: int) -> Shipment: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Shipment]: ...

    def __getitem__(self, index: int | slice) -> Shipment | Sequence[Shipment]:
        return self._items[index]

    def __len__(self) -> int:
        return len(self._items)
