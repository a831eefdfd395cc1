"""Prices on random fares, against trying every way to pay."""

from collections import Counter

import pytest

from tests.fares.feeds import PricedTown
from tests.journeys.test_brute_force import answer
from tests.reference.fares import Ride
from tests.reference.legs import stamp


def rides_of(journey):
    return [
        Ride(
            leg.route_id,
            tuple(call.stop.id for call in leg.calls),
            stamp(leg.departure),
            stamp(leg.arrival),
            leg.stay_seated,
        )
        for leg in journey.legs
        if leg.trip_id
    ]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_fare_is_the_cheapest_way_to_pay(version, seeds):
    tally = Counter()
    for seed in seeds(40):
        priced = PricedTown(seed, version)
        for _ in range(4):
            query = priced.town.query(list="all", k=25, max_transfers=4, **priced.choice)
            for journey in answer(priced.timetable, *query):
                fare, rides = journey.fare, rides_of(journey)
                assert (fare and fare.amount) == priced.fares.price(rides), (seed, rides)
                covered = {i for one in (fare.tickets if fare else ()) for i in one.legs}
                assert len(covered) == (len(rides) if fare else 0)
                tally["priced" if fare else "unknown"] += 1
                tally["through"] += bool(fare) and any(len(t.legs) > 1 for t in fare.tickets)
    assert tally["priced"] > 300 and tally["through"] > 20 and tally["unknown"] > 5
