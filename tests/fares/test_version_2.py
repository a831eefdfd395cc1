"""Leg rules, transfer rules, timeframes, rider categories and media."""

from datetime import date

import pytest

from planner import QueryError
from tests.fares.feeds import first, price, tickets, town

NETWORKS = "bus 1; bus 2; rail 3; ferry 4"
PRODUCTS = "one 1; two 2; five 5; extra 0.3; back -0.5"


def test_version_2_is_used_alone():
    network = town(fare_attributes="f 9", fare_products=PRODUCTS, fare_leg_rules="two")
    assert price(network, "A", "C") == "4.00"
    assert [(f.action, f.file) for f in network.info.findings] == [
        ("unused", "fare_attributes.txt")
    ]


def test_a_blank_is_what_no_other_rule_names_unless_there_is_rule_priority():
    tables = {"route_networks": NETWORKS, "stop_areas": "x A", "fare_products": PRODUCTS}
    rules = "one; five - rail; two - bus x"
    plain = town(**tables, fare_leg_rules=rules)
    ranked = town(**tables, fare_leg_rules=rules, has_priority=True)
    rides = ["AB", "BC", "CD", "DE"]
    assert [price(plain, *ends) for ends in rides] == ["2.00", None, "5.00", "1.00"]
    assert [price(ranked, *ends) for ends in rides] == ["1.00"] * 4


def test_the_highest_priority_wins_even_if_it_is_dearer():
    rules = "one; five - rail - - - - 1"
    network = town(
        route_networks=NETWORKS, fare_products=PRODUCTS, fare_leg_rules=rules, has_priority=True
    )
    assert tickets(network, "B", "D") == ["one 1.00 t2", "five 5.00 t3"]


def test_a_network_may_stand_in_routes_txt():
    details = {"routes": "route_id,route_type,network_id\n1,3,bus\n2,3,\n3,3,\n4,3,\n"}
    network = town(details=details, fare_products=PRODUCTS, fare_leg_rules="two - bus; one")
    assert price(network, "A", "C") == "3.00"


def test_a_platform_has_the_areas_of_its_station_unless_it_has_its_own():
    trips = "1/t1 | A 08:00 | C 08:10\n1/t2 | B 09:00 | C 09:10"
    network = town(
        trips,
        details={"stations": {"S": "A B"}},
        stop_areas="x S; y B",
        fare_products=PRODUCTS,
        fare_leg_rules="one - - x; two - - y",
    )
    assert [price(network, "S", "C", time) for time in ("07:00", "08:30")] == ["1.00", "2.00"]


def timed(trips, timeframes, rule="five - - - - peak - 1", **details):
    tables = {"timeframes": timeframes, "fare_products": PRODUCTS, "has_priority": True}
    return town(trips, details=details, **tables, fare_leg_rules=f"one; {rule}")


def test_a_timeframe_leaves_out_its_end():
    peak = "peak daily 08:00:00 08:20:00"
    trips = "1/t1 | A 08:00 | B 08:20\n2/t2 | B 08:20 | C 08:30\n3/t3 | D 07:50 | E 08:19"
    assert [price(timed(trips, peak), *ends) for ends in ("AB", "BC")] == ["5.00", "1.00"]
    by_arrival = timed(trips, peak, "five - - - - - peak 1")
    assert [price(by_arrival, *ends) for ends in ("AB", "DE")] == ["1.00", "5.00"]


def test_a_timeframe_goes_by_the_calendar_day():
    trips = "1/t1 days=wed | A 24:30 | B 24:40"
    assert [price(timed(trips, f"peak {day}"), "A", "B") for day in ("wed", "thu")] == [
        "1.00",
        "5.00",
    ]


def test_a_timeframe_goes_by_the_clock_at_the_stop():
    trips, peak = "1/t1 | A 08:00 | B 08:10", "peak daily 07:00:00 07:30:00"
    west = {"A": {"stop_timezone": "Europe/London"}}
    assert price(timed(trips, peak, stops=west), "A", "B", "06:00") == "5.00"
    spring = timed(trips, "peak daily 08:00:00 08:30:00")
    assert price(spring, "A", "B", day=date(2026, 3, 29)) == "5.00"


def with_transfers(rules, legs="two g", **tables):
    tables = {"route_networks": NETWORKS, "fare_products": PRODUCTS} | tables
    return town(**tables, fare_leg_rules=legs, fare_transfer_rules=rules)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("0 -", ["two 2.00 t1 t2 t3"]),
        ("0 extra", ["two 2.00 t1", "extra 0.30 t2", "extra 0.30 t3"]),
        ("1 back", ["two 2.00 t1", "back -0.50 t2", "two 2.00 t2", "back -0.50 t3", "two 2.00 t3"]),
        ("2 five", ["five 5.00 t1 t2", "five 5.00 t3"]),
    ],
)
def test_each_transfer_type(rule, expected):
    assert tickets(with_transfers(f"g g {rule} -1"), "A", "D") == expected


def test_a_transfer_count_limits_the_rule_and_the_least_that_fits_is_used():
    assert tickets(with_transfers("g g 0 - 1"), "A", "E") == ["two 2.00 t1 t2", "two 2.00 t3 t4"]
    stepped = with_transfers("g g 0 one 1; g g 0 extra 2; g g 0 five -1")
    assert price(stepped, "A", "E") == "8.30"


def test_a_transfer_rule_holds_one_way_and_a_blank_is_any_other_group():
    legs = "one b bus; five r rail; two f ferry"
    assert price(with_transfers("r b 0", legs), "B", "D") == "6.00"
    assert price(with_transfers("b r 0", legs), "B", "D") == "1.00"
    assert tickets(with_transfers("b r 0 extra; b - 0", legs), "A", "E") == [
        "one 1.00 t1 t2",
        "extra 0.30 t3",
        "two 2.00 t4",
    ]


@pytest.mark.parametrize(("kind", "seconds"), [(0, 1800), (1, 1200), (2, 600), (3, 1200)])
def test_each_duration_limit_type(kind, seconds):
    rules = (f"g g 0 - -1 {limit} {kind}" for limit in (seconds, seconds - 1))
    assert [price(with_transfers(rule), "A", "C") for rule in rules] == ["2.00", "4.00"]


def test_the_clock_of_a_repeated_rule_starts_at_its_first_leg():
    assert tickets(with_transfers("g g 0 - -1 2400 1"), "A", "E") == [
        "two 2.00 t1 t2 t3",
        "two 2.00 t4",
    ]
    legs = "one b bus; five r rail"
    assert price(with_transfers("b b 0 - -1 1200 1; b r 0 - - 1200 1", legs), "A", "D") == "1.00"


@pytest.mark.parametrize(
    ("join", "total"), [("bus bus", "5.00"), ("bus bus B B", "5.00"), ("bus bus C C", "2.00")]
)
def test_joined_legs_are_priced_by_their_outer_ends(join, total):
    network = town(
        route_networks=NETWORKS,
        stop_areas="a A; b B; c C",
        fare_products=PRODUCTS,
        fare_leg_rules="one - bus a b; one - bus b c; five - bus a c",
        fare_leg_join_rules=join,
    )
    assert price(network, "A", "C") == total


def by_media(offers, **tables):
    media = "paper 1; bank 3; cash 0; card 2 Smartcard; app 4"
    return town(fare_media=media, fare_products=offers, fare_leg_rules="p g", **tables)


@pytest.mark.parametrize(
    ("offers", "medium"),
    [
        ("p 3 - paper; p 2.5 - bank; p 2 - cash; p 1 - card", "bank"),
        ("p 3 - cash; p 4 - card; p 1 - app", "cash"),
        ("p 3; p 1 - app", None),
        ("p 2 - card; p 1 - app", "card"),
    ],
)
def test_the_default_medium(offers, medium):
    assert first(by_media(offers), "A", "B").fare.tickets[0].medium == medium


def test_a_transfer_is_only_for_its_medium():
    network = by_media("p 3 - paper; p 2 - card; t 0 - card", fare_transfer_rules="g g 0 t -1")
    prices = [price(network, "A", "C", fare_medium=m) for m in (None, "smartcard", "app")]
    assert prices == ["6.00", "2.00", None]


def test_a_rider_without_a_concession_pays_the_full_fare():
    network = town(
        rider_categories="adult 1; kid 0 Child",
        route_networks=NETWORKS,
        fare_products="bus 2 adult; bus 1 kid; rail 5 adult",
        fare_leg_rules="bus - bus; rail - rail",
    )
    assert price(network, "B", "D") == "7.00"
    fare = first(network, "B", "D", rider="child").fare
    assert [(t.rider, str(t.amount)) for t in fare.tickets] == [("kid", "1.00"), ("adult", "5.00")]
    with pytest.raises(QueryError, match=r'`rider` "dog" .*: adult, kid \(Child\)\.'):
        first(network, "B", "D", rider="dog")
    with pytest.raises(QueryError, match="The feed has no fare media"):
        first(network, "B", "D", fare_medium="cash")
