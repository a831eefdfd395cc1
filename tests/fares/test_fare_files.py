"""Broken fare rows, and fares through the store, extracts and scenarios."""

import zipfile

import partridge
import pytest

import planner
from tests.fares.feeds import CHAIN, fare_files, first, price, town
from tests.notation import DAY, build, gtfs, write

ZONES = {stop: {"zone_id": zone} for stop, zone in zip("ABCDE", "11233", strict=True)}


def faults(network):
    return [(one.action, one.file, one.row) for one in network.info.findings]


@pytest.mark.parametrize(
    ("amount", "currency", "shown"),
    [
        ("4.2500", "USD", "4.25"),
        ("460", "jpy", "460"),
        ("1,200", "JPY", "1200"),
        ("0.25", "KWD", "0.250"),
        ("2,5", "EUR", "2.50"),
        ("1.005", "EUR", "1.01"),
    ],
)
def test_an_amount_has_the_digits_of_its_currency(amount, currency, shown):
    assert price(town(fare_attributes=f"f {amount} - - {currency}"), "A", "B") == shown


@pytest.mark.parametrize(
    "row",
    ["g free", "g -1", "g 1e30", "g 1,200", "g 1 some", "g 1 - 1h", "g 1 - - €", "f 1", "- 1"],
)
def test_a_broken_fare_is_reported_and_skipped(row):
    network = town(fare_attributes=f"f 2; {row}")
    assert faults(network) == [("skipped", "fare_attributes.txt", 3)]
    assert price(network, "A", "B") == "2.00"


@pytest.mark.parametrize("rules", ["g 9", "g - 9", "g - - 9", "g - - - 9; g - - - 1", "h 1; g 2"])
def test_a_broken_rule_does_not_widen_its_fare(rules):
    network = town(zones="A=1 B=1", fare_attributes="f 2; g 1", fare_rules=rules)
    general = {("repaired", "fare_attributes.txt", 2)} if "h" in rules else set()
    assert set(faults(network)) == {("skipped", "fare_rules.txt", 2)} | general
    assert price(network, "A", "B") == "2.00"


def test_a_fare_file_that_cannot_be_read_ends_the_fares_but_not_the_import():
    network = town(details={"fare_rules": "id,route\nf,2\n"}, fare_attributes="f 2")
    assert ("skipped", "fare_rules.txt", None) in faults(network)
    assert price(network, "A", "B") is None


def test_what_a_broken_leg_rule_names_has_no_price():
    network = town(route_networks="bus 1", fare_products="p 1", fare_leg_rules="p; lost - bus")
    assert faults(network) == [("skipped", "fare_leg_rules.txt", 3)]
    assert [price(network, *ends) for ends in ("AB", "BC")] == [None, "1.00"]


@pytest.mark.parametrize(
    ("name", "row"),
    [
        *(("fare_products", f"p 2; q {rest}") for rest in ("x", "1 kid", "1 - app", "1 - - euro")),
        *(("fare_leg_rules", f"p g; q g {rest}") for rest in ("x", "- x", "- - - x")),
        *(("fare_transfer_rules", f"g g {r}") for r in ("3", "0 x", "0 - 0", "0 - 1 9", "0 - 1 x")),
        ("fare_transfer_rules", "g x 0"),
        ("fare_leg_join_rules", "bus x"),
        ("fare_leg_join_rules", "bus bus B"),
        ("timeframes", "t never"),
        ("timeframes", "t daily 22:00:00 25:00:00"),
        ("stop_areas", "x Z"),
        ("route_networks", "bus 1; bus 9"),
    ],
)
def test_a_broken_row_of_version_2_is_reported_and_skipped(name, row):
    tables = {"fare_products": "p 2; q 1", "fare_leg_rules": "p g", "route_networks": "bus 1"}
    network = town(**tables | {name: row})
    assert faults(network) == [("skipped", f"{name}.txt", 2 + row.count(";"))]
    assert price(network, "A", "C") == "4.00"


def test_without_a_default_category_the_dearest_is_shown():
    network = town(
        rider_categories="kid; adult", fare_products="p 1 kid; p 2 adult", fare_leg_rules="p"
    )
    assert faults(network) == [("repaired", "rider_categories.txt", None)]
    assert price(network, "A", "B") == "2.00"


def folder_of(tmp_path, name, trips=CHAIN, details=None, **tables):
    return write(tmp_path / name, gtfs(trips, **details or {}, **fare_files(**tables)))


def test_fares_are_stored(tmp_path):
    planner.import_feed(folder_of(tmp_path, "town", fare_attributes="f 2 1"))
    assert price(planner.load("town"), "A", "E") == "4.00"


def test_a_partridge_feed_keeps_its_fares(tmp_path):
    folder = folder_of(tmp_path, "town", fare_attributes="f 2; g 1", fare_rules="g 1")
    network = planner.load(partridge.load_feed(str(folder)))
    assert [price(network, *ends) for ends in ("AB", "BC")] == ["1.00", "2.00"]


def extracted(network, tmp_path, **filters):
    network.extract(tmp_path / "part.zip", **filters)
    part = build(tmp_path / "part.zip")
    assert faults(part) == []
    return part


def test_an_extract_drops_a_rule_that_has_lost_one_of_its_zones(tmp_path):
    rules = "far - - - 1; far - - - 3; near - - - 1; other 3; other - - - 1"
    tables = {"fare_attributes": "far 1; near 2; other 0.5", "fare_rules": rules}
    tables |= {"rider_categories": "kid", "fare_rider_categories": "far kid 0; near kid 1"}
    whole = build(folder_of(tmp_path, "town", details={"stops": ZONES}, **tables))
    part = extracted(whole, tmp_path, routes="1")
    assert [price(part, "A", "B", rider=one) for one in (None, "kid")] == ["2.00", "1.00"]


@pytest.mark.parametrize("dates", [None, DAY])
@pytest.mark.parametrize("service", ["daily", "thu"])
def test_an_extract_keeps_timeframes_and_networks(tmp_path, dates, service):
    trips = "1/t1 | A 24:30 | B 24:40\n2/t2 | B 08:00 | C 08:10"
    details = {"routes": "route_id,route_type,network_id\n1,3,bus\n2,3,rail\n"}
    tables = {"timeframes": f"night {service}", "stop_areas": "x A; x C", "fare_products": "p 2"}
    tables |= {"fare_leg_rules": "p - bus x - night; p - rail", "fare_leg_join_rules": "bus rail"}
    whole = build(folder_of(tmp_path, "town", trips, details, **tables))
    assert price(extracted(whole, tmp_path, routes="1", dates=dates), "A", "B") == "2.00"


def two_feeds(tmp_path, **second):
    places = {"metres": {"A": 0, "B": 5000, "C": 10_000, "D": 15_000}}
    trips = "1/t1 | A 08:00 | B 08:10\n3/t3 | C 08:40 | D 08:50"
    one = folder_of(tmp_path, "one", trips, places, fare_attributes="f 2")
    return build(one, folder_of(tmp_path, "two", "2/t2 | B 08:20 | C 08:30", places, **second))


def test_each_feed_prices_its_own_rides(tmp_path):
    tables = {"rider_categories": "adult 1; kid", "fare_products": "p 3 adult; p 1 kid"}
    network = two_feeds(tmp_path, **tables, fare_leg_rules="p")
    fare = first(network, "one:A", "one:D").fare
    assert [(t.id, len(t.legs)) for t in fare.tickets] == [("one:f", 2), ("two:p", 1)]
    prices = [price(network, "one:A", "one:D", rider=one) for one in (None, "kid", "two:kid")]
    assert prices == ["5.00", "3.00", "3.00"]
    with pytest.warns(planner.PlannerWarning, match="The extract has no fares"):
        network.extract(tmp_path / "part.zip")
    assert not any("fare" in name for name in zipfile.ZipFile(tmp_path / "part.zip").namelist())


@pytest.mark.parametrize("second", [{}, {"fare_attributes": "g 3 - - CHF"}])
def test_there_is_no_total_with_an_unpriced_feed_or_two_currencies(tmp_path, second):
    network = two_feeds(tmp_path, **second)
    journey = first(network, "one:A", "one:C")
    assert journey.fare is None
    assert [t.currency for t in journey.partial_tickets] == ["EUR", "CHF"][: 1 + len(second)]
    merged = extracted(network, tmp_path)
    assert [price(merged, "one:A", end) for end in ("one:B", "one:C")] == ["2.00", None]
