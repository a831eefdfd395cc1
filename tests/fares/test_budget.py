"""`max_fare`, one kind of rule at a time."""

import json
import math
from decimal import Decimal

import pandas as pd
import pytest

from planner import QueryError
from tests import updates
from tests.fares.feeds import fare_files, town
from tests.flex import feeds as flex
from tests.notation import ask, build, gtfs, timetable, write

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
AT = "2026-03-04 08:00"
FAST_AND_SLOW = """
    X/x1 | A 08:00 | C 08:20
    X/x2 | A 08:30 | C 08:50
    1/b1 | A 08:00 | B 08:30
    2/b2 | B 08:40 | C 09:30
"""


@pytest.fixture(scope="module")
def network():
    return town(
        FAST_AND_SLOW, fare_attributes="express 9; bus 1.5 0", fare_rules="express X; bus 1; bus 2"
    )


@pytest.mark.parametrize("listing", ["distinct", "best", "all"])
def test_a_slower_and_cheaper_journey_is_found(network, listing):
    within = [ask(network, "A", "C", "08:00", max_fare=n, list=listing, k=1) for n in (9, 3, 2.99)]
    assert within == [["08:00 x1 08:20"], ["08:00 b1 b2 09:30"], []]
    assert ask(network, "A", "C", "10:00", max_fare=3, list=listing, arrive_by=True) == within[1]


@pytest.mark.parametrize("given", [3, 3.0, Decimal("3.009"), "3,00", "3 eur"])
def test_a_budget_is_a_number_or_text(network, given):
    assert ask(network, "A", "C", "08:00", max_fare=given) == ["08:00 b1 b2 09:30"]


@pytest.mark.parametrize("given", [-1, math.nan, math.inf, "", "cheap", "1,200", "3 USD", 10**13])
def test_a_bad_budget_is_refused(network, given):
    with pytest.raises(QueryError, match="`max_fare`"):
        network.journeys("A", "C", AT, max_fare=given)


def test_a_budget_needs_fares():
    with pytest.raises(QueryError, match="The feed has no fares"):
        timetable(FAST_AND_SLOW).journeys("A", "C", AT, max_fare=3)


def test_an_empty_answer_says_what_the_journey_costs(network):
    assert "which costs 9.00 EUR" in network.journeys("A", "C", AT, max_fare=2).reason


def test_an_unknown_price_is_not_within_any_budget():
    network = town(FAST_AND_SLOW, fare_attributes="bus 1", fare_rules="bus 1; bus 2")
    assert ask(network, "A", "C", "08:00", max_fare=1000) == ["08:00 b1 b2 09:30"]


def test_one_may_wait_for_the_end_of_the_peak():
    trips = "1/t | A 08:00 | B 08:10\n2/u | B 08:20 | C 08:30\n2/v | B 09:20 | C 09:30"
    network = town(
        trips,
        route_networks="rail 2",
        timeframes="peak daily 07:00:00 09:00:00",
        fare_products="low 1; high 5",
        fare_leg_rules="low; high - rail - - peak - 1",
        has_priority=True,
    )
    assert ask(network, "A", "C", "08:00", max_fare=2) == ["08:00 t v 09:30"]


def test_a_ticket_may_be_bought_later_so_that_it_lasts():
    trips = """
        1/t | A 08:00 | B 08:10
        2/u | B 08:20 | C 08:30
        2/v | B 08:50 | C 09:00
        3/w | C 09:10 | D 09:20
    """
    network = town(trips, fare_attributes="f 1 0; g 2 - 1800", fare_rules="f 1; g 2; g 3")
    assert ask(network, "A", "D", "08:00", max_fare=3) == ["08:00 t v w 09:20"]


def test_one_may_wait_until_a_dear_transfer_has_lapsed():
    trips = "1/t | A 08:00 | B 08:10\n2/u | B 08:20 | C 08:30\n2/v | B 09:20 | C 09:30"
    network = town(
        trips,
        fare_products="one 1; dear 5",
        fare_leg_rules="one g",
        fare_transfer_rules="g g 0 dear -1 1800 1",
    )
    assert ask(network, "A", "C", "08:00", max_fare=2) == ["08:00 t v 09:30"]


def test_a_discount_may_bring_a_journey_back_within_the_budget():
    tables = {"fare_products": "p 5; back -2", "fare_transfer_rules": "g g 0 back -1"}
    assert ask(town(**tables, fare_leg_rules="p g"), "A", "C", "08:00", max_fare=3)


def test_one_may_get_off_and_on_again_to_split_the_ticket():
    trips = "1/t | A 08:00 | B 08:10 | C 08:20\n1/u | A 08:30 | B 08:40 | C 08:50"
    rules = "far - a c; near - a b; near - b c"
    network = town(trips, "A=a B=b C=c", fare_attributes="far 5; near 1", fare_rules=rules)
    assert ask(network, "A", "C", "08:00", max_fare=2) == ["08:00 t u 08:50"]


def test_a_ticket_lasts_over_a_ride_of_another_feed(tmp_path):
    places = {"A": 0, "B": 5000, "C": 10_000, "D": 15_000}
    feeds = {
        "one": ("1/t | A 08:00 | B 08:10\n3/w | C 08:40 | D 08:50", "f 2 - 2400"),
        "two": ("2/u | B 08:20 | C 08:30", "g 3 - 60"),
    }
    network = build(
        *(
            write(tmp_path / name, gtfs(trips, metres=places, **fare_files(fare_attributes=fare)))
            for name, (trips, fare) in feeds.items()
        )
    )
    found = [len(ask(network, "one:A", "one:D", "08:00", max_fare=n)) for n in (5, 4.99)]
    assert found == [1, 0]


def test_with_two_currencies_a_budget_names_its_own():
    network = town(fare_attributes="a 3 - - CHF; b 2 - - EUR")
    with pytest.raises(QueryError, match='as in "3 CHF"'):
        network.journeys("A", "C", AT, max_fare=3)
    assert str(network.journeys("A", "C", AT, max_fare="2 EUR")[0].fare) == "2.00 EUR"
    assert not network.journeys("A", "C", AT, max_fare="2 CHF")


def test_an_on_demand_ride_keeps_to_the_budget():
    trips, fares = "van | Z 08:00-18:00 | Z 08:00-18:00", fare_files(fare_attributes="f 4")
    network = flex.network(trips, {"A": 1, "B": 9}, [flex.zone("Z", flex.ring(0, 10))], **fares)
    ends = flex.at(2), flex.at(8)
    assert [len(network.journeys(*ends, AT, 1, max_fare=n)) for n in (4, 3.99)] == [1, 0]


def test_live_trips_keep_to_the_budget(network):
    calls = updates.stop("A", "08:05", "08:05"), updates.stop("C", "08:15", "08:15")
    unknown = updates.update("new", *calls, kind="ADDED", route_id="?", start_date="20260304")
    live = updates.live(network, unknown, updates.update("b2", updates.stop(1, 5, 5)))
    assert ask(live, "A", "C", "07:58", max_fare=3) == ["08:00 b1 b2 09:35"]
    assert ask(live, "A", "C", "07:58", max_fare=9, k=1) == ["08:00 x1 08:20"]


@pytest.mark.parametrize("arrive_by", [False, True])
def test_each_minute_of_a_window_keeps_to_the_budget(network, arrive_by):
    at = "2026-03-04 09:39" if arrive_by else "2026-03-04 07:51"
    options = {"window": "10m", "percentiles": [0, 100], "arrive_by": arrive_by}
    frame = network.travel_times(["A"], ["C"], at, max_fare=3, breakdown=True, **options)
    times = frame.filter(like="travel_time").iloc[0] / 60
    assert (sorted(times), frame["fare"][0], frame["routes"][0]) == ([90, 94, 99], 3, "1|2")


def test_access_counts_only_what_one_can_afford(network):
    jobs = pd.DataFrame({"stop_id": ["B", "C"], "jobs": [10, 5]})

    def reached(**options):
        return network.access(jobs, ["A"], AT, "2h", **options).iloc[0, -1]

    assert [reached(), *(reached(max_fare=n) for n in (3, 2, 1))] == [15, 15, 10, 0]


def test_the_demo_has_a_cheaper_way_by_bus(run):
    query = ["--feed", "demo", "--from", "abbey", "--to", "harbour", "--date", "2026-03-04"]
    _, out, _ = run("journeys", *query, "--time", "08:00", "--format", "json", "--max-fare", "2")
    first = json.loads(out)["journeys"][0]
    assert first["fare"]["amount"] == "2.00" and {leg["mode"] for leg in first["legs"]} == {"bus"}
