"""`max_fare` on random timetables and fares, against every journey there is."""

import math
from collections import Counter
from datetime import UTC, datetime
from decimal import Decimal
from itertools import product

import pytest

from planner import QueryError
from tests.fares.feeds import PricedTown
from tests.fares.test_random_prices import rides_of
from tests.journeys.test_brute_force import answer, as_enumerated, as_planned, outline
from tests.random_feeds import BusyTown, RandomTown
from tests.reference import lists
from tests.reference.brute_force import BruteForce, TooMany
from tests.reference.fares import Ride
from tests.reference.legs import check_journey, stamp
from tests.reference.rules import Rules

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")


class PricedBruteForce(BruteForce):
    """The lists, made from only the journeys within a budget."""

    def __init__(self, priced, rules, origin, destination, at):
        super().__init__(rules, origin, destination, at)
        self.every = super()._every_journey()
        if len(self.every) > 600:
            raise TooMany
        self.prices = [priced.fares.price(rides_in(journey)) for journey in self.every]
        self.budget = math.inf

    def _every_journey(self):
        pairs = zip(self.every, self.prices, strict=True)
        return [journey for journey, price in pairs if price is not None and price <= self.budget]


def rides_in(journey):
    return [
        Ride(
            vehicle.trip["route_id"],
            tuple(call.stop for call in vehicle.calls[board : alight + 1]),
            vehicle.calls[board].departure,
            vehicle.calls[alight].arrival,
            is_seated,
        )
        for vehicle, board, alight, is_seated in journey.rides
    ]


def budgets(priced, prices):
    """Among the prices that occur, so that a budget makes a difference."""
    known = sorted({max(price, 0) for price in prices if price is not None}) or [Decimal(3)]
    return {*known[:3], priced.rng.choice(known)}


def compare_lists(priced, query, tally):
    origin, destination, at, options = query
    rules = Rules(priced.feed, **options)
    if rules.stops_of(origin) & rules.stops_of(destination):
        return
    force = PricedBruteForce(priced, rules, origin, destination, at)
    unlimited = outline(answer(priced.timetable, *query))
    for budget in budgets(priced, force.prices):
        force.budget = budget
        fares = priced.choice | {"max_fare": force.budget}
        journeys, entries = answer(priced.timetable, *query, **fares), force.entries()
        for journey in journeys:
            check_journey(rules, origin, destination, at, journey)
            assert journey.fare.amount == priced.fares.price(rides_of(journey)) <= force.budget
        tally["compared"] += 1
        tally["slower"] += any(one not in unlimited for one in outline(journeys))
        found = list(map(as_planned, journeys))
        expected = [as_enumerated(entry[0]) for entry in entries]
        if rules.list == "distinct" and not rules.variants:
            # Which of tied journeys is shown is open, and step 4 depends on it.
            whole = answer(priced.timetable, *query, **fares, k=999, variants=True)
            shown = lists.without_variants(list(map(as_option, whole)))
            assert [one[:4] for one in found] == [as_outline(one) for one in shown[: rules.k]]
            found = list(map(as_planned, whole))
        else:
            expected = expected[: rules.k]
        assert [one[:3] for one in found] == [one[:3] for one in expected]
        if rules.list == "all":
            every = [as_enumerated(journey) for (journey,) in entries]
            assert all(found.count(one) <= every.count(one) for one in found)


def as_option(journey):
    legs = [leg for leg in journey.legs if leg.trip_id]
    rides = [lists.Ride(run_of(leg._course), 0, 0, False) for leg in legs]
    vehicles = journey.transfers + 1 if legs else 0
    times = stamp(journey.departure), stamp(journey.arrival)
    return lists.Option(*times, vehicles, journey.walk_metres, (), tuple(rides))


def run_of(course):
    """A trip, and the time at which it starts."""
    reader = course.reader
    return course.trip, course.departure - reader.departure[
        reader.trip_row[course.trip] + course.board
    ]


def as_outline(option):
    return option.departure, option.arrival, max(option.vehicles - 1, 0), option.metres


@pytest.mark.parametrize("version", [1, 2, 3])
def test_each_list_holds_the_earliest_journeys_within_the_budget(version, seeds):
    tally = Counter()
    for seed in seeds(20):
        priced = PricedTown(seed, version, BusyTown if seed % 5 == 4 else RandomTown)
        if any(one.file == "stop_times.txt" for one in priced.timetable.info.findings):
            continue  # the import has changed impossible times, which the reference takes as given
        for _ in range(6):
            query = priced.town.query(horizon=priced.rng.choice((1800, 3 * 3600, 3 * 3600)))
            try:
                compare_lists(priced, query, tally)
            except TooMany:
                tally["too hard"] += 1
            except AssertionError as error:
                error.add_note(f"seed {seed}: {query}")
                raise
    assert tally["compared"] > max(100, 8 * tally["too hard"]) and tally["slower"] > 3


@pytest.mark.parametrize("page", [-1, 1])
def test_pages_within_an_ample_budget_are_the_plain_pages(page, seeds):
    compared = 0
    for seed in seeds(15):
        priced = PricedTown(seed, 0)
        for _ in range(8):
            *ends, at, options = priced.town.query(variants=True, k=3, horizon=3 * 3600)
            query = *ends, at + 600 * (page < 0) * (1 - 2 * options["arrive_by"]), options
            plain, within = (
                [one[:3] for one in outline(answer(priced.timetable, *query, page=page, **more))]
                for more in ({}, {"max_fare": 99})
            )
            assert within == plain, (seed, query)
            compared += bool(plain)
    assert compared > 10


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize("version", [1, 2])
def test_a_matrix_has_the_times_and_fares_of_journeys(version, arrive_by, seeds):
    tally = Counter()
    for seed in seeds(8):
        priced = PricedTown(seed, version)
        *_, at, options = priced.town.query(arrive_by=arrive_by)
        names = "arrive_by", "max_transfers", "min_transfer", "max_walk", "stay_seated"
        options = {name: options[name] for name in names} | priced.choice
        at, stops = datetime.fromtimestamp(at, UTC), priced.town.stops
        for budget in (None, priced.rng.choice((1, 2, 3, 4))):
            terms = options | {"max_fare": budget}
            try:
                frame = priced.timetable.travel_times(
                    stops, stops, at, max_time="2h", breakdown=True, **terms
                )
            except QueryError:  # nothing runs on that date
                continue
            for pair, row in zip(product(stops, stops), frame.itertuples(), strict=True):
                compare_cell(priced.timetable, pair, at, terms, row, tally)
    assert tally["by transit"] > 80 and tally["with a change"] > 10


def compare_cell(timetable, pair, at, terms, row, tally):
    def seconds(journey):
        span = at - journey.departure if terms["arrive_by"] else journey.arrival - at
        return span.total_seconds()

    if pair[0] == pair[1]:
        return
    best = timetable.journeys(*pair, at, 1, list="best", horizon="2h", **terms)
    if not best:
        assert math.isnan(row.travel_time) and math.isnan(row.fare)
        return
    assert row.travel_time == seconds(best[0]) and row.wait_time >= 0
    tally["by transit"] += row.rides > 0
    tally["with a change"] += row.rides > 1
    assert terms["max_fare"] is None or row.fare <= terms["max_fare"]
    if row.rides == 1:  # `all` has no journey that changes at either end
        every = timetable.journeys(*pair, at, 200, list="all", horizon="2h", **terms)
        fares = {j.fare and float(j.fare.amount) for j in every if seconds(j) == row.travel_time}
        assert (None if math.isnan(row.fare) else row.fare) in fares
