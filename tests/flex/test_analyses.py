"""On-demand rides in matrices and the other analyses, and within a budget."""

import random
from datetime import timedelta
from itertools import combinations, product
from math import inf

import pytest
import shapely

import planner
from tests.flex import test_hail_and_ride as hail
from tests.flex.feeds import at, network, ring, zone
from tests.flex.test_brute_force import CHANGE, MIDNIGHT, STOPS, World, seconds
from tests.notation import DAY, as_csv, ask, from_files

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

HORIZON = 4 * 3600
VILLAGE, ROADSIDE, WHEN = (52.84, 0.61), (52.905, 0.668), "2026-03-04 09:00"


class PricedWorld(World):
    """Each trip has its own price."""

    def __init__(self, rng):
        super().__init__(rng)
        self.prices = [rng.randrange(1, 4) for _ in (*self.timed, *self.flexible)]
        self.every_flexible = self.flexible

    def priced_timetable(self):
        columns = "fare_id price currency_type payment_method transfers"
        fares = [(n, price, "EUR", 0, 0) for n, price in enumerate(self.prices)]
        rules = as_csv("fare_id route_id", [(n, f"t{n}") for n in range(len(fares))])
        return self.timetable(fare_attributes=as_csv(columns, fares), fare_rules=rules)

    def booked(self, start, end, ready, paid):
        """The arrival and the total paid, by each on-demand trip."""
        for trip, price in zip(self.every_flexible, self.prices[len(self.timed) :], strict=True):
            self.flexible = [trip]
            yield self.on_demand(start, end, ready), paid + price
        self.flexible = self.every_flexible

    def within(self, origin, destination, start, vehicles, budget):
        ends = [*self.booked(origin, destination, start, 0)]
        ready = {(origin, start, 0, 0)}
        ready |= {(s, t + CHANGE, p, 1) for s in STOPS for t, p in self.booked(origin, s, start, 0)}
        while ready:
            stop, time, paid, used = ready.pop()
            for trip, price in zip(self.timed, self.prices, strict=False):
                for (here, leaves), (there, arrives) in combinations(trip, 2):
                    if here == stop and time <= leaves and used < vehicles:
                        ends += [(arrives, paid + price)] * (there == destination)
                        ready.add((there, arrives + CHANGE, paid + price, used + 1))
                        if used + 1 < vehicles:
                            ends += self.booked(there, destination, arrives + CHANGE, paid + price)
        return min((time for time, paid in ends if paid <= budget), default=inf)


def times_of(matrix):
    """By pair, in the order of the origins and then the destinations."""
    return matrix.filter(like="travel_time").fillna(inf).to_numpy().tolist()


@pytest.mark.parametrize(("seed", "budget"), [(0, None), (1, 4), (2, 3), (3, None), (5, 5)])
def test_matrices_and_budgets_agree_with_brute_force(seed, budget):
    rng = random.Random(seed)
    world, changes = PricedWorld(rng), 1 + seed % 3
    timetable, served = world.priced_timetable(), sorted({s for t in world.timed for s, _ in t})
    ends = rng.sample(served, 3) + rng.sample([km + 1.5 for km in STOPS.values()], 4)
    places = [end if end in STOPS else at(end) for end in ends]
    options = {"max_transfers": changes, "max_direct": 0, "max_fare": budget}
    start, needs_booking = 60 * rng.randrange(430, 500), 0

    def matrix(time, **more):
        when = MIDNIGHT + timedelta(seconds=time)
        return times_of(
            timetable.travel_times(places, places, when, max_time="4h", **options, **more)
        )

    def duration(pair, time):
        found = world.within(*pair, time, changes + 1, budget or inf) - time
        return found if found <= HORIZON else inf

    forwards = matrix(start, on_demand=True, window="3m", percentiles=(0, 50, 100))
    backwards = matrix(start + 9000, on_demand=True, arrive_by=True)
    rows = zip(
        product(ends, ends),
        product(places, places),
        forwards,
        backwards,
        matrix(start),
        strict=True,
    )
    for pair, asked, found, (before,), (timed,) in rows:
        if pair[0] == pair[1]:
            continue
        assert sorted(found) == sorted(duration(pair, start + 60 * minute) for minute in range(3))
        needs_booking += duration(pair, start) < timed
        leaves = start + 9000 - min(before, HORIZON + 1)
        assert before == inf or duration(pair, leaves) <= before
        assert duration(pair, leaves + 1) > min(before - 1, HORIZON)
        if budget:
            when = MIDNIGHT + timedelta(seconds=start)
            journeys = timetable.journeys(*asked, when, 2, horizon=HORIZON, **options)
            first = seconds(journeys[0].arrival) - start if journeys else inf
            assert first == duration(pair, start)
            assert all(journey.fare.amount <= budget for journey in journeys)
    assert needs_booking


@pytest.mark.parametrize("budget", [None, 3])
def test_a_matrix_with_hail_and_ride_agrees_with_brute_force(budget):
    rng = random.Random(1)
    world = hail.World(rng)
    ends, start = [world.place(rng) for _ in range(7)], 7 * 3600
    options = {"max_transfers": 1, "max_access": 500, "max_direct": 0, "max_fare": budget}
    places, when = [*map(hail.degrees, ends)], MIDNIGHT + timedelta(seconds=start)
    matrix = world.timetable().travel_times(
        places, places, when, max_time="5h", on_demand=True, **options
    )
    compared = 0
    for pair, (found,) in zip(product(ends, ends), times_of(matrix), strict=True):
        if hail.dist(*pair) > 500:
            every = [j for j in world.journeys(*pair) if j[0] >= start and j[2] <= (budget or inf)]
            assert found == min((arrives - start for _, arrives, _ in every), default=inf)
            compared += found < inf
    assert compared > 10


def test_a_budget_waits_for_the_cheap_hours_of_an_on_demand_ride():
    files = {
        "fare_products": "fare_product_id,amount,currency\npeak,5,EUR\noff,2,EUR\n",
        "fare_leg_rules": "from_timeframe_group_id,fare_product_id\nam,peak\npm,off\n",
        "timeframes": "timeframe_group_id,start_time,end_time,service_id\n"
        "am,00:00:00,09:30:00,daily\npm,09:30:00,24:00:00,daily\n",
    }
    timetable = network("t | z 7:00-18:00 | z 7:00-18:00", {}, [zone("z", ring(0, 9))], **files)
    assert ask(timetable, at(1), at(8), "08:00", max_fare=5)[0].startswith("08:00 ")
    assert ask(timetable, at(1), at(8), "08:00", max_fare=4)[0].startswith("09:30 ")
    matrix = timetable.travel_times([at(1)], [at(8)], f"{DAY} 9:00", on_demand=True, max_fare=4)
    assert times_of(matrix) == [[1800 + 820]]


def test_a_ticket_that_covers_both_rides_fits_the_budget():
    fare = "fare_id,price,currency_type,payment_method,transfers\nday,2,EUR,0,\n"
    trips = "f | z 7:00-18:00 | z 7:00-18:00\nb | A 9:00 | B 9:30"
    timetable = network(trips, {"A": 8, "B": 30}, [zone("z", ring(0, 9))], fare_attributes=fare)
    assert ask(timetable, at(1), "B", "08:00", max_fare=2) == ["08:45:20 f b 09:30"]


@pytest.fixture(scope="module")
def villages():
    return planner.load(["demo", "demo-villages"])


def test_analyses_leave_the_rides_out_unless_asked(villages):
    ends = [VILLAGE, ROADSIDE], ["Market Square"], WHEN
    with pytest.warns(planner.PlannerWarning, match="on_demand"):
        assert times_of(villages.travel_times(*ends)) == [[inf], [inf]]
    arrivals = [villages.journeys(start, "Market Square", WHEN, 1)[0].arrival for start in ends[0]]
    expected = [[seconds(arrival) - 9 * 3600] for arrival in arrivals]
    assert times_of(villages.travel_times(*ends, on_demand=True)) == expected
    drawn = times_of(villages.travel_times(*ends, on_demand=True, draws=3, window="2m"))
    assert all(abs(one[0] - other[0]) < 900 for one, other in zip(drawn, expected, strict=True))
    with pytest.raises(planner.QueryError, match="breakdown"):
        villages.travel_times(*ends, on_demand=True, breakdown=True)


def test_an_isochrone_has_the_zone_and_the_roadside(villages):
    for on_demand in (False, True):
        frame = villages.isochrones("Fenby", WHEN, cutoffs=["45m"], on_demand=on_demand)
        for lat, lon in (VILLAGE, ROADSIDE):
            assert shapely.contains_xy(frame["geometry"][0], lon, lat) == on_demand


def test_a_scenario_keeps_the_rides_and_the_fares():
    villages = planner.load(["demo", "demo-villages"])
    ends = [VILLAGE, ROADSIDE], ["Market Square"], WHEN
    changed = villages.with_scenario({"remove_route": [{"route": "T"}]})
    assert [inf] not in times_of(changed.travel_times(*ends, on_demand=True))
    for start, time in product(ends[0], ("08:00", "11:00")):
        asked = start, "Alderhaven Central", f"2026-03-04 {time}"
        assert changed.journeys(*asked)[0].fare == villages.journeys(*asked)[0].fare is not None


@pytest.mark.parametrize("first", ["demo", "demo-villages"])
def test_a_line_that_a_scenario_adds_has_the_general_fare_of_the_first_feed(first):
    both = planner.load([first, *{"demo", "demo-villages"} - {first}])
    line = {"name": "X", "stops": [[53.1, 0.7], [53.2, 0.7]], "every": "30m"}
    found = both.with_scenario({"add_line": [line]}).journeys((53.1, 0.7), (53.2, 0.7), WHEN)
    assert str(found[0].fare) == ("3.00 GBP" if first == "demo-villages" else "2.00 GBP")


def test_a_feed_with_only_hailing_or_only_zones_has_a_matrix():
    zones = network("t | z 7:00-18:00 | z 7:00-18:00", {}, [zone("z", ring(0, 9))])
    assert times_of(zones.travel_times([at(1)], [at(8)], on_demand=True)) == [[820]]
    line = from_files(hail.line(route=(0, 0)))
    assert times_of(line.travel_times([hail.FIRST_CORNER], ["C"], on_demand=True)) == [[1200]]


def test_a_matrix_says_that_it_cannot_share_a_ticket():
    fare = "fare_id,price,currency_type,payment_method,transfers\nday,2,EUR,0,\n"
    trips = "f | z 7:00-18:00 | z 7:00-18:00\nb | A 9:00 | B 9:30"
    timetable = network(trips, {"A": 8, "B": 30}, [zone("z", ring(0, 9))], fare_attributes=fare)
    with pytest.warns(planner.PlannerWarning, match="paid for on its own"):
        timetable.travel_times([at(1)], ["B"], WHEN, on_demand=True, max_fare=2)
