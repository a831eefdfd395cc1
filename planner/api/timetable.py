"""A loaded feed, and the questions that it answers.

Each method that `takes` a request has that request's fields as its parameters. Each imports what
it needs when called, so that a journey query loads none of pandas, pyarrow and shapely.
"""

from __future__ import annotations

import copy
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from planner import arguments
from planner.analysis.diff.request import DiffRequest
from planner.analysis.options import ScenarioLike
from planner.analysis.punctuality.request import PunctualityRequest
from planner.analysis.request import (
    AccessRequest,
    AssignmentRequest,
    ComparisonRequest,
    ExtractRequest,
    JourneyStatsRequest,
    ManyIsochronesRequest,
    MatrixRequest,
    ReportRequest,
    ServiceChangeRequest,
    ServiceStatsRequest,
)
from planner.api.signature import takes
from planner.api.warning import as_warnings
from planner.cargo.request import CargoRequest, NetworkRequest, ShipmentsRequest, SplitRequest
from planner.errors import QueryError
from planner.gtfs.sources import Source
from planner.gtfs.sources.headers import HeadersLike, headers_from, with_headers
from planner.journeys.arrivals import Arrivals
from planner.journeys.departures import Departures
from planner.journeys.pipeline import arrival_board, departure_board, plan_journeys
from planner.journeys.request import (
    ArrivalRequest,
    DepartureRequest,
    JourneyRequest,
    TripRequest,
    VehicleRequest,
)
from planner.journeys.results import Journeys
from planner.journeys.service import TransitService
from planner.model.feed import Feed
from planner.model.info import FeedInfo
from planner.options.dates import When, as_date
from planner.options.declarations import checked
from planner.places.box import BoxLike
from planner.places.map_place import MapPlace
from planner.places.stop import PlaceLike, Stop

if TYPE_CHECKING:
    import pandas as pd

    from planner.analysis.context import AnalysisContext
    from planner.cargo.loading_plan import LoadingPlan, ShipmentPlan
    from planner.cargo.shipments import Shipments
    from planner.journeys.trip import Trip
    from planner.journeys.vehicles import Vehicles
    from planner.networks.network import Network
    from planner.realtime.readings import Realtime
    from planner.realtime.sources import SourceLike
    from planner.reliability.summary import Observations


class Timetable:
    """A feed that is open for queries. `planner.load` makes one.

    Any number of threads may query it at once. A place is a stop's id, code or name, a `Stop`, or
    `(lat, lon)`. A duration is a `timedelta`, seconds, or text such as "15m". Distances are metres.
    A time without a zone is local to the origin. A wrong argument raises `QueryError`, and what
    had to be assumed is a `PlannerWarning`.

    It can be passed to another process of the same release. Each such pickle holds the whole feed.
    """

    def __init__(self, name: str, feed: Feed, sources: Sequence[Source] = ()) -> None:
        self._service = TransitService(name, feed, sources)
        self.info: FeedInfo = self._service.info

    def with_realtime(
        self, sources: SourceLike | Iterable[SourceLike], *, headers: HeadersLike | None = None
    ) -> Timetable:
        """A timetable whose journeys and departures use GTFS-Realtime. This one stays as it is.

        A source is a path, an http(s) address or bytes. Each is read once, now; call again for
        newer data. One that is stale, broken or unreachable is left out, and queries warn of it.
        docs/realtime.md has the rules. `headers`, such as a key, go with the request for an
        address (docs/providers.md).
        """
        timetable = copy.copy(self)
        timetable._service = self._service.with_realtime(
            with_headers(sources, headers_from(headers))
        )
        return timetable

    def with_scenario(self, scenario: ScenarioLike) -> Timetable:
        """A timetable with the edits of a TOML file or a dictionary. This one stays as it is.

        It has the planned times; call `with_realtime` after it. docs/scenarios.md has the edits.

        >>> import planner
        >>> "T" in planner.load("demo").with_scenario({"remove_route": "T"}).routes_at("Harbour")
        False
        """
        from planner.analysis.scenario.build import edited_feed

        return Timetable(*edited_feed(self._analysis(), scenario))

    def as_run(self, date: When) -> Timetable:
        """A timetable of one date, with the times that were observed. This one stays as it is.

        Every query and analysis works on it. A run that was not observed keeps its planned times,
        with a warning. docs/reliability.md has the rules.
        """
        timetable = copy.copy(self)
        timetable._service = self._service.as_run(as_date(date, "`date`"), as_warnings())
        timetable.info = timetable._service.info
        return timetable

    @property
    def observations(self) -> Observations | None:
        """The observed running that it had when it was loaded, which gives journeys chances."""
        return self._service.history.summary if self._service.history else None

    @property
    def realtime(self) -> Realtime | None:
        """The state of the realtime sources for a query about now; None if there are none."""
        return self._service.realtime

    @takes(JourneyRequest)
    def journeys(self, request: JourneyRequest) -> Journeys:
        """The k journeys that arrive first; or, with `arrive_by`, that leave last.

        `at` is by default now, and `k` is at most 10,000. docs/journeys.md defines each option
        and the three lists, and docs/engine.md gives the algorithms and their sources.

        >>> import planner
        >>> journeys = planner.load("demo").journeys("A", "B", at="2026-03-04 08:00", k=2)
        >>> journeys[0].arrival <= journeys[1].arrival
        True
        """
        return plan_journeys(self._service, request, as_warnings())

    @takes(DepartureRequest)
    def departures(self, request: DepartureRequest) -> Departures:
        """The next k vehicles that can be boarded at a place, or at the stops near a coordinate.

        >>> import planner
        >>> [one.route for one in planner.load("demo").departures("A", "2026-03-04 08:00", k=2)]
        ['1', '3']
        """
        return departure_board(self._service, request, as_warnings())

    @takes(ArrivalRequest)
    def arrivals(self, request: ArrivalRequest) -> Arrivals:
        """The next k vehicles from which one can alight at a place, each with its `origin`.

        >>> import planner
        >>> len(planner.load("demo").arrivals("B", "2026-03-04 08:00", k=2))
        2
        """
        return arrival_board(self._service, request, as_warnings())

    @takes(TripRequest)
    def trip(self, request: TripRequest) -> Trip:
        """One run of a trip with all its calls, by the `run_id` of a leg or a board's entry.

        For a `trip_id`, it is the run under way at `at`, else that date's next, else its last.

        >>> import planner
        >>> demo = planner.load("demo")
        >>> demo.trip(demo.departures("A", "2026-03-04 08:00")[0].run_id).route
        '1'
        """
        from planner.journeys.trip_finder import find_trip

        return find_trip(self._service, request, as_warnings())

    @takes(VehicleRequest)
    def vehicles(self, request: VehicleRequest) -> Vehicles:
        """Where the vehicles are, by the positions in the sources of `with_realtime`.

        `at` replays a capture. `box` is (south, west, north, east).

        >>> import planner
        >>> planner.load("demo").vehicles().reason
        'Vehicles need a live source of positions. Give one as `realtime`.'
        """
        from planner.journeys.vehicles import find_vehicles

        return find_vehicles(self._service, request, as_warnings())

    def stops(
        self,
        text: str = "",
        limit: int | None = None,
        *,
        by_place: bool = False,
        box: BoxLike | None = None,
    ) -> Sequence[Stop]:
        """The stations and stops that match an id, a code or part of a name, the best first.

        With no text, all of them; with `LAT,LON`, the nearest first. With `by_place`, nearby stops
        of one name are listed once; `"place:" + stop.id` then means all of them. `box` is
        (south, west, north, east), and keeps those in it; with no text, the busiest come first.

        >>> import planner
        >>> planner.load("demo").stops("market")[0].name
        'Market Square'
        """
        most = sys.maxsize if limit is None else arguments.whole("`limit`", limit, 1, sys.maxsize)
        return self._service.planned.places.like(str(text), most, by_place, box)

    def places(
        self,
        text: str | tuple[float, float] = "",
        limit: int = 10,
        *,
        kind: str | Iterable[str] | None = None,
        near: PlaceLike | None = None,
        stops: bool = False,
    ) -> Sequence[MapPlace]:
        """The addresses, streets, districts and named places that match a text, the best first.

        With `LAT,LON` or (lat, lon), the nearest addresses. `kind` keeps only some kinds, `near`
        settles ties by distance, and `stops` lists stops too. The feed needs a street map.

        >>> import planner
        >>> planner.load("demo").places("maritime musuem")[0].name
        'Maritime Museum'
        """
        most = arguments.whole("`limit`", limit, 1, sys.maxsize)
        return self._service.planned.places.search(text, most, kind, stops, near, as_warnings())

    def stop(self, place: PlaceLike) -> Stop:
        """The place that `journeys` would take this for. Raises `PlaceError` if there is none.

        >>> import planner
        >>> planner.load("demo").stop("harbour").name
        'Harbour'
        """
        return self._service.planned.places.find(place, as_warnings()).stop

    def routes_at(self, place: PlaceLike) -> Sequence[str]:
        """The names of the routes that call at a place.

        >>> import planner
        >>> "T" in planner.load("demo").routes_at("Harbour")
        True
        """
        return self._service.planned.places.routes_at(place, as_warnings())

    @takes(ServiceStatsRequest)
    def route_stats(self, request: ServiceStatsRequest) -> pd.DataFrame:
        """Trips, headways, kilometres and vehicles: a row for each route, direction and band.

        The date is by default the busiest weekday. docs/planning.md defines each figure.

        >>> import planner
        >>> "mean_headway" in planner.load("demo").route_stats("2026-03-04")
        True
        """
        from planner.analysis.service_stats import route_table

        return route_table(self._analysis(), request)

    @takes(ServiceStatsRequest)
    def stop_stats(self, request: ServiceStatsRequest) -> pd.DataFrame:
        """Trips, first and last departures and headways: a row for each stop, direction and band.

        >>> import planner
        >>> "trips" in planner.load("demo").stop_stats("2026-03-04", bands="07:00-09:00")
        True
        """
        from planner.analysis.service_stats import stop_table

        return stop_table(self._analysis(), request)

    @takes(JourneyStatsRequest)
    def journey_stats(self, request: JourneyStatsRequest) -> pd.DataFrame:
        """The k earliest journeys of each pair as a set, after Jin, Chen and Jiang (2013).

        `pairs` is a list of pairs of places, or a file or DataFrame with `from` and `to`.

        >>> import planner
        >>> demo = planner.load("demo")
        >>> list(demo.journey_stats([("A", "B")], "2026-03-04", view="split")["part"])
        ['walking', 'waiting', 'riding']
        """
        from planner.analysis.journey_stats import journey_stats

        (table,) = journey_stats(self._analysis(), request).values()
        return table

    @takes(PunctualityRequest)
    def punctuality(self, request: PunctualityRequest) -> pd.DataFrame:
        """How punctual the observed running was: a row for each route, stop, hour or change.

        Delays are seconds, and shares run from 0 to 1. docs/reliability.md defines the columns.

        >>> import planner
        >>> "on_time" in planner.load("demo").punctuality("hour")
        True
        """
        from planner.analysis.punctuality.tables import Punctuality

        return Punctuality(self._analysis(), request).table(checked(request, "by") or "route")

    @takes(MatrixRequest)
    def travel_times(self, request: MatrixRequest) -> pd.DataFrame:
        """A row for each pair: `from_id`, `to_id`, and `travel_time` in seconds, or NaN.

        Points are places, a file or a DataFrame; by default every stop. The time runs from `at`
        to the earliest arrival. Past 200 million pairs, use `travel_time_batches`.

        >>> import planner
        >>> len(planner.load("demo").travel_times(["A"], ["A", "B"], "2026-03-04 08:00"))
        2
        """
        from planner.analysis.travel_time_matrix import travel_times

        return travel_times(self._analysis(), request)

    @takes(MatrixRequest)
    def travel_time_batches(self, request: MatrixRequest) -> Iterator[pd.DataFrame]:
        """The table of `travel_times`, a few origins at a time, so that its size has no limit.

        >>> import planner
        >>> sum(map(len, planner.load("demo").travel_time_batches(["A"], ["B"], "2026-03-04")))
        1
        """
        from planner.analysis.travel_time_matrix import travel_time_batches

        return travel_time_batches(self._analysis(), request)

    @takes(ManyIsochronesRequest)
    def isochrones(self, request: ManyIsochronesRequest) -> pd.DataFrame:
        """A row for each cut-off: `cutoff` in seconds, `area_km2`, and a shapely `geometry`.

        With `origins` in place of `origin`, each has such rows, which start with its `id`.

        >>> import planner
        >>> list(planner.load("demo").isochrones("A", "2026-03-04", ["15m", "30m"])["cutoff"])
        [900, 1800]
        """
        from planner.analysis.isochrone_job import isochrones_for

        return isochrones_for(self._analysis(), request)

    @takes(AccessRequest)
    def access(self, request: AccessRequest) -> pd.DataFrame:
        """Cumulative opportunities: a row for each origin, with what it reaches in each cut-off.

        Without `origins`, they are the cells of a grid, of which there may be a million. With
        `population`, the rows are instead figures per resident, by group (docs/equity.md).

        >>> import planner
        >>> list(planner.load("demo").access(["B"], ["A"], "2026-03-04", "2h")["points_120m"])
        [1.0]
        """
        from planner.analysis.access import access_table

        return access_table(self._analysis(), request)

    @takes(ComparisonRequest)
    def compare(self, request: ComparisonRequest) -> pd.DataFrame:
        """Who gains and loses, from this timetable to another, another date, or a scenario.

        The rows are origins, or pairs with `by_pair`, or groups of residents with `population`.

        >>> import planner
        >>> demo, no_tram = planner.load("demo"), {"remove_route": ["T"]}
        >>> "loses" in set(demo.compare(at="2026-03-04", scenario=no_tram)["outcome"])
        True
        """
        from planner.analysis.comparison import compare

        return compare(self._analysis(), request, _analysis_of(request.after)).view(request)

    @takes(ServiceChangeRequest)
    def service_changes(self, request: ServiceChangeRequest) -> pd.DataFrame:
        """A day's trips, hours, kilometres and peak vehicles, before and after a change.

        The first row is the whole network, and the others are the routes that differ.

        >>> import planner
        >>> list(planner.load("demo").service_changes(scenario={"remove_route": "T"})["route"])
        ['all routes', 'T']
        """
        from planner.analysis.service_changes import service_change_table

        return service_change_table(self._analysis(), request, _analysis_of(request.after))

    @takes(DiffRequest)
    def diff(self, request: DiffRequest) -> pd.DataFrame:
        """What differs in the timetable `after`: a row for each change to a route or a stop.

        Stops and routes are paired by name and position, so their ids may have changed. The first
        row has the whole network's service, by default on each feed's busiest weekday.
        docs/diff.md defines the columns.

        >>> import planner
        >>> demo = planner.load("demo")
        >>> demo.diff(demo)["kind"].tolist()
        ['network']
        """
        from planner.analysis.diff.changes import diff_table

        return diff_table(self._analysis(), request, _analysis_of(request.after))

    @takes(AssignmentRequest)
    def assign(self, request: AssignmentRequest) -> pd.DataFrame:
        """Riders by route, stop, segment or pair, from a table with `from`, `to` and `trips`.

        Each pair's trips are spread over the window, and over its k best journeys by a logit on
        generalised time. There is no crowding feedback. docs/demand.md describes the model.

        >>> import pandas, planner
        >>> demand = pandas.DataFrame({"from": ["university"], "to": ["harbour"], "trips": [60]})
        >>> routes = planner.load("demo").assign(demand, at="2026-03-04 08:00")
        >>> routes.query("boardings > 0")[["route", "boardings"]].to_numpy().tolist()
        [['T', 60.0]]
        """
        from planner.analysis.demand.assignment import assignment_table

        return assignment_table(self._analysis(), request)

    @takes(ExtractRequest)
    def extract(self, request: ExtractRequest) -> pd.DataFrame:
        """Write a smaller GTFS zip, with the trips that pass every filter given.

        The result has a row for each file, with its number of rows after and before.

        >>> import planner, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     files = planner.load("demo").extract(f"{folder}/tram.zip", routes="T")
        >>> files.set_index("file")["rows"].to_dict()["routes.txt"]
        1
        """
        from planner.analysis.extract import write_extract

        return write_extract(self._analysis(), request)

    @takes(ReportRequest)
    def report(self, request: ReportRequest) -> pd.DataFrame:
        """Write one HTML file with findings, maps, charts and tables, which opens offline.

        `population`, `scenario` and `demand` each add a part. The result is its table of routes.

        >>> import planner, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     routes = planner.load("demo").report(f"{folder}/demo.html", "2026-03-04")
        >>> "service_km" in routes
        True
        """
        from planner.analysis.report.html import write_report

        return write_report(self._analysis(), request)

    @takes(NetworkRequest)
    def network(self, request: NetworkRequest) -> Network:
        """The feed's stops and typical ride times on a date, for `planner.shortest_paths`.

        Costs are seconds. With `max_walk`, stops within so many metres are joined by walks too.

        >>> import planner
        >>> len(planner.shortest_paths(planner.load("demo").network("2026-03-04"), "A", "B", k=2))
        2
        """
        from planner.cargo.timetable import network_on_date

        return network_on_date(self._service, request, as_warnings())

    @takes(CargoRequest)
    def cargo(self, request: CargoRequest) -> Shipments:
        """The k quickest routes for an amount of cargo, each also loaded on the real departures.

        `capacity` is what one vehicle carries, by mode; `route_capacity` overrides it by route, as
        a mapping, a file or a DataFrame. With `frontier`, the result is instead the routes that are
        best on delay and bandwidth. `rank="timetable"` orders them by when they really finish.
        docs/cargo.md describes the model and its sources.

        >>> import planner
        >>> len(planner.load("demo").cargo("A", "B", 500, date="2026-03-04", capacity=100))
        1
        """
        from planner.cargo.timetable import cargo_routes

        return cargo_routes(self._service, request, as_warnings())

    @takes(SplitRequest)
    def split_cargo(self, request: SplitRequest) -> LoadingPlan:
        """The loading plan by which an amount, split over any vehicles, has all arrived soonest.

        It is exact on the real departures: a flow in the time-expanded network. The options are
        those of `cargo`; docs/cargo.md describes them.

        >>> import planner
        >>> plan = planner.load("demo").split_cargo("A", "B", 500, date="2026-03-04", capacity=100)
        >>> plan.delivered, plan.left_behind
        (500, 0)
        """
        from planner.cargo.timetable import split_cargo

        return split_cargo(self._service, request, as_warnings())

    @takes(ShipmentsRequest)
    def plan_shipments(self, request: ShipmentsRequest) -> ShipmentPlan:
        """One loading plan for many shipments that share the vehicles. Needs the extra `solver`.

        `shipments` is a file or a DataFrame of `from`, `to` and `amount`, and optionally `id`,
        `ready`, `deadline` and `priority`. After `time_limit` the best plan so far is given, with
        a bound. docs/cargo.md describes the aims and the method.

        >>> import planner
        >>> demo = planner.load("demo")
        >>> plan = demo.plan_shipments("demo-shipments", date="2026-03-04", capacity=100)
        >>> plan.is_optimal, [one.id for one in plan.missed]
        (True, ['bricks'])
        """
        from planner.cargo.timetable import plan_shipments

        return plan_shipments(self._service, request, as_warnings())

    def _analysis(self) -> AnalysisContext:
        from planner.analysis.context import AnalysisContext

        return AnalysisContext.of(self._service, as_warnings())

    def __repr__(self) -> str:
        info = self.info
        return (
            f"<Timetable {info.name}: {info.stops:,} stops, {info.first_date} to {info.last_date}>"
        )


def _analysis_of(after: object) -> AnalysisContext | None:
    if after is not None and not isinstance(after, Timetable):
        raise QueryError("`after` must be a timetable. Open it with planner.load.")
    return after._analysis() if after else None
