"""Single routes for cargo on a timetable: ranked by the model, and loaded on real departures."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from itertools import islice, pairwise

from planner import limits
from planner.cargo.algorithms import SINGLE, choose_method, rank_paths
from planner.cargo.carrying import why_nothing_arrives
from planner.cargo.conditions import Conditions
from planner.cargo.delay_bandwidth_model import HOUR, RouteNetwork
from planner.cargo.finish_search import FinishSearch
from planner.cargo.quickest_paths import as_amounts, check_amount
from planner.cargo.request import CargoRequest
from planner.cargo.route_loading import ROUNDING, RouteLoader
from planner.cargo.route_search import RouteSearch
from planner.cargo.shipments import CargoLeg, Shipment, Shipments
from planner.engine.quickest.frontier import frontier
from planner.engine.quickest.martins_santos import non_dominated
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs
from planner.errors import QueryError
from planner.journeys.context import RoutingContext
from planner.model.modes import MODES
from planner.notices import Notices
from planner.options.declarations import checked
from planner.places.finder import Place
from planner.text import counted

LONGEST_TIME = 100 * 365 * 24 * HOUR
SPARE_ROUTES = 20  # of the model's, loaded too if the search by the timetable meets its limit
ONLY_OUT_AND_BACK = (
    "The only routes found between these places go out and back, and such routes are not listed. "
    "A loading plan may use them: ask for one with `split`."
)


def rank_routes(
    context: RoutingContext,
    places: tuple[Place, Place],
    conditions: Conditions,
    request: CargoRequest,
    notices: Notices,
) -> Shipments:
    k, by_timetable = checked(request, "k"), checked(request, "rank") == "timetable"
    name = choose_method(request.algorithm, k, False, False, "a timetable")
    if request.amount is None and not request.frontier:
        raise QueryError("Say how much to send with `amount`, or ask for the `frontier`.")
    if by_timetable and request.frontier:
        raise QueryError("`rank` does not go with `frontier`. Leave one out.")
    amount = None if request.amount is None else check_amount(request.amount)
    network = RouteNetwork(context, places, conditions)
    cargo = QuickestProblem(network.problem, HOUR * (amount or 0))
    loader = RouteLoader(network, conditions.handling)
    reader = _RouteReader(context, conditions, loader, cargo, places[1].stop.time_zone)
    if request.frontier:
        found = [
            replace(reader.shipment(path, amount), amounts=as_amounts(loads, HOUR))
            for path, loads in frontier(cargo, _non_dominated(network, cargo))
        ]
    else:
        is_auto = str(request.algorithm).strip().lower() == "auto"
        ranking = _RouteRanking(network, cargo, k, notices)
        paths = ranking.searched() if is_auto else ranking.enumerated(name)
        if by_timetable and amount:
            found = _first_to_finish(reader, paths, amount, k, notices)
        else:
            found = [reader.shipment(path, amount) for path in islice(paths, k)]
    reason = None
    if not found and next(iter(non_dominated(cargo)), None):
        reason = ONLY_OUT_AND_BACK
    elif not found:
        served = network.rides.start, network.rides.end
        reason = why_nothing_arrives(context, conditions, places, served)
    return Shipments(
        _items=_with_first_marked(found),
        origin=places[0].stop,
        destination=places[1].stop,
        amount=amount,
        start=conditions.moment(0),
        end=conditions.moment(conditions.span),
        is_frontier=request.frontier,
        reason=reason,
    )


def _first_to_finish(
    reader: _RouteReader, by_model: Iterator[Arcs], amount: float, k: int, notices: Notices
) -> list[Shipment]:
    """The model's routes win ties, and fill the list if too few routes deliver anything."""
    search = FinishSearch(reader.loader, amount)
    searched = list(islice(search.routes(limits.CARGO_PATHS_EXAMINED), k))
    if search.is_cut_short:
        notices.add(
            "ranking_limit",
            f"The search on the timetable stopped at its limit of {limits.CARGO_PATHS_EXAMINED:,} "
            f"paths, with {counted(len(searched), 'route')} proven best. The rest are chosen from "
            "the model's best, so others may finish sooner. For the earliest finish, use `split`.",
        )
    paths = [*islice(by_model, k + SPARE_ROUTES * search.is_cut_short), *searched]
    loaded = [(reader.shipment(path, amount), path) for path in paths]
    best: dict[tuple[int, ...] | None, Shipment] = {}
    for route, path in sorted(loaded, key=lambda pair: _real_finish(pair[0])):
        best.setdefault(reader.loader.network.lines_of(path), route)
    return list(best.values())[:k]


def _real_finish(route: Shipment) -> tuple[float, float]:
    """A route that leaves less behind comes first."""
    return (
        route.left_behind or 0,
        route.last_arrival.timestamp() if route.last_arrival else math.inf,
    )


def _with_first_marked(routes: list[Shipment]) -> tuple[Shipment, ...]:
    first = min((one for one in routes if one.delivered), key=_real_finish, default=None)
    return tuple(replace(one, finishes_first=one is first) for one in routes)


def _non_dominated(network: RouteNetwork, cargo: QuickestProblem) -> list[Arcs]:
    paths = list(non_dominated(cargo))
    if all(map(network.lines_of, paths)):
        return paths

    def shortest(width: float) -> Arcs | None:
        level = QuickestProblem(cargo.problem._replace(min_width=width), 0)
        return next(RouteSearch(network, level).routes(limits.CARGO_PATHS_EXAMINED), None)

    paths, delay = list(cargo.paths_by_level(shortest)), cargo.problem.cost
    return [path for path, wider in pairwise(paths) if delay(path) < delay(wider)] + paths[-1:]


class _RouteRanking:
    """The quickest path for each sequence of lines, of those that do not go out and back."""

    def __init__(
        self, network: RouteNetwork, cargo: QuickestProblem, k: int, notices: Notices
    ) -> None:
        self._network, self._cargo, self._k, self._notices = network, cargo, k, notices

    def searched(self) -> Iterator[Arcs]:
        search, found = RouteSearch(self._network, self._cargo), 0
        for path in search.routes(limits.CARGO_PATHS_EXAMINED):
            found += 1
            yield path
        if search.examined >= limits.CARGO_PATHS_EXAMINED:
            self._note_limit(found)

    def enumerated(self, algorithm: str) -> Iterator[Arcs]:
        """From all paths, as one of the survey's algorithms ranks them."""
        seen, examined = set(), 0
        for path in islice(self._all_paths(algorithm), limits.CARGO_PATHS_EXAMINED):
            examined += 1
            if (lines := self._network.lines_of(path)) and lines not in seen:
                seen.add(lines)
                yield path
        if examined == limits.CARGO_PATHS_EXAMINED:
            self._note_limit(len(seen))
        elif examined and not seen and algorithm in SINGLE:
            text = f"The path that {algorithm} found goes out and back, so auto was used instead."
            self._notices.add("algorithm_changed", text)
            yield from self.searched()

    def _all_paths(self, algorithm: str) -> Iterator[Arcs]:
        if algorithm != "chen-yen":
            yield from rank_paths(algorithm, self._cargo, None, False, False)
            return
        # It must be told how many, so it is asked again for more. A repeated path changes nothing.
        k = self._k
        while len(paths := list(rank_paths(algorithm, self._cargo, k, False, False))) == k:
            yield from paths
            k *= 4
        yield from paths

    def _note_limit(self, found: int) -> None:
        if found < self._k:
            self._notices.add(
                "route_limit",
                f"The search stopped at its limit of {limits.CARGO_PATHS_EXAMINED:,} paths, with "
                f"{counted(found, 'route')} found. Slower ones may exist.",
            )


class _RouteReader:
    """Turns a path into a `Shipment`."""

    def __init__(
        self,
        context: RoutingContext,
        conditions: Conditions,
        loader: RouteLoader,
        cargo: QuickestProblem,
        zone: str,
    ) -> None:
        self._context, self._conditions, self._network = context, conditions, loader.network
        self.loader, self._cargo, self._zone = loader, cargo, zone

    def shipment(self, path: Arcs, amount: float | None) -> Shipment:
        *carries, final_carry = self._cargo.problem.graph.cost[list(path[::2])].astype(int).tolist()
        steps = list(zip(path[1::2], carries, strict=True))
        planned = Shipment(
            legs=tuple(self._leg(*step) for step in steps),
            delay=timedelta(seconds=self._cargo.problem.cost(path)),
            final_carry=timedelta(seconds=final_carry),
        )
        if amount is None:
            return planned
        if (seconds := self._cargo.time(path)) > LONGEST_TIME:
            raise QueryError(
                "That amount would take over a century. Check its unit and the capacities."
            )
        arrivals, moment = self.loader.arrivals(path, amount), self._conditions.moment
        left = amount - sum(load for _, load in arrivals)
        left = left if left > ROUNDING * amount else 0.0
        return replace(
            planned,
            time=timedelta(seconds=seconds),
            estimated_arrival=moment(seconds, self._zone),
            last_arrival=moment(arrivals[-1][0], self._zone) if arrivals else None,
            delivered=amount - left,
            left_behind=left,
        )

    def _leg(self, ride: int, change: int) -> CargoLeg:
        routes, stops = self._context.feed.routes, self._context.places.stops
        network, rides = self._network, self._network.rides
        route, *later = rides.lines(ride)
        return CargoLeg(
            mode=MODES[routes.mode[route]],
            route_id=routes.id[route],
            route=routes.name(route),
            from_stop=stops[int(rides.start[ride])],
            to_stop=stops[int(rides.end[ride])],
            departures=int(rides.departures[ride]),
            capacity=float(rides.capacity[ride]),
            bandwidth=float(network.bandwidth[ride]),
            change=timedelta(seconds=change),
            handling=timedelta(seconds=self._conditions.handling),
            wait=timedelta(seconds=network.wait[ride]),
            ride=timedelta(seconds=network.ride[ride]),
            continues_as=tuple(map(routes.name, later)),
        )
