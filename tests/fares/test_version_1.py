"""fare_attributes.txt and fare_rules.txt."""

import pytest

from tests.fares.feeds import first, price, tickets, town

ZONES = "A=1 B=1 C=2 D=3 E=3"
THROUGH = "1/t1 | A 08:00 | B 08:10 | C 08:20 | D 08:30"


@pytest.mark.parametrize(
    ("transfers", "total"), [("-", "2.00"), (0, "8.00"), (1, "4.00"), (3, "2.00")]
)
def test_a_fare_without_rules_covers_its_number_of_transfers(transfers, total):
    assert price(town(fare_attributes=f"f 2 {transfers}"), "A", "E") == total


@pytest.mark.parametrize(("seconds", "total"), [(3600, "2.00"), (3599, "4.00"), (1199, "8.00")])
def test_the_time_limit_runs_to_the_last_boarding(seconds, total):
    assert price(town(fare_attributes=f"f 2 - {seconds}"), "A", "E") == total


def test_the_cheapest_split_is_taken():
    network = town(
        zones="A=a B=b C=c D=d",
        fare_attributes="ab 1; bc 5; cd 5; bd 3; ad 4.5",
        fare_rules="ab - a b; bc - b c; cd - c d; bd - b d; ad - a d",
    )
    assert tickets(network, "A", "D") == ["ab 1.00 t1", "bd 3.00 t2 t3"]


def test_a_ticket_needs_a_rule_for_each_of_its_routes():
    network = town(fare_attributes="bus 1; rail 4", fare_rules="bus 1; bus 2; rail 3; bus 4")
    assert tickets(network, "A", "E") == ["bus 1.00 t1 t2", "rail 4.00 t3", "bus 1.00 t4"]


def test_a_route_and_its_zones_must_stand_in_one_row():
    network = town(zones=ZONES, fare_attributes="f 1; g 3", fare_rules="f 2 1 1; f 1 1 2; g 1 1 1")
    assert price(network, "A", "B") == "3.00"


def test_contains_id_needs_just_the_zones_that_are_passed():
    rules = "one - - - 1; two - - - 1; two - - - 2; all - - - 1; all - - - 2; all - - - 3"
    rules += "; ends - - - 1; ends - - - 3"
    fares = "one 1; two 2; all 3; ends 0.5"
    network = town(THROUGH, ZONES, fare_attributes=fares, fare_rules=rules)
    assert [price(network, "A", stop) for stop in "BCD"] == ["1.00", "2.00", "3.00"]
    assert price(network, "C", "D") is None


def test_rows_with_only_contains_id_narrow_the_other_rows():
    network = town(zones=ZONES, fare_attributes="f 1", fare_rules="f 1; f 2; f - - - 1")
    assert [price(network, "A", "B"), price(network, "B", "C")] == ["1.00", None]


def test_a_fare_holds_only_on_the_routes_of_its_agency():
    agency = "agency_id,agency_name,agency_timezone\nx,X,Europe/Berlin\ny,Y,Europe/Berlin\n"
    routes = "route_id,agency_id,route_type\n1,x,3\n2,y,3\n3,y,3\n4,y,3\n"
    details = {"agency": agency, "routes": routes}
    network = town(details=details, fare_attributes="x 1 - - EUR x; y 3 - - EUR y")
    assert tickets(network, "A", "D") == ["x 1.00 t1", "y 3.00 t2 t3"]


def test_staying_seated_is_no_transfer():
    trips = "1/t1 block=b | A 08:00 | B 08:10\n2/t2 block=b | B 08:15 | C 08:30"
    network = town(trips, fare_attributes="f 2 0 60")
    assert tickets(network, "A", "C") == ["f 2.00 t1 t2"]
    assert price(network, "A", "C", stay_seated=False) == "4.00"


def test_a_platform_without_a_zone_has_that_of_its_station():
    details = {"stations": {"S": "A"}, "stops": {"S": {"zone_id": "1"}, "B": {"zone_id": "2"}}}
    assert price(town(details=details, fare_attributes="f 2", fare_rules="f - 1 2"), "S", "B")


def test_a_price_for_some_rides_is_no_total():
    network = town(fare_attributes="f 2", fare_rules="f 1; f 3")
    assert first(network, "A", "D").fare is None
    assert tickets(network, "A", "D") == ["f 2.00 t1", "f 2.00 t3"]


def test_a_fare_in_two_currencies_is_not_compared_across_them():
    network = town(fare_attributes="a 3 0 - CHF; b 5 1 - CHF; c 2 0 - EUR")
    assert str(first(network, "A", "C").fare) == "5.00 CHF"


def test_concessions_come_from_fare_rider_categories():
    network = town(
        fare_attributes="f 2 0; g 3 0",
        fare_rules="f 1; g 2",
        rider_categories="5 - Youth",
        fare_rider_categories="f 5 0.9",
    )
    assert [price(network, "A", "C", rider=one) for one in (None, 5)] == ["5.00", "3.90"]
