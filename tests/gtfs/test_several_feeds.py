from datetime import datetime

import pytest

import planner
from tests.notation import gtfs, write


@pytest.fixture
def paths(tmp_path):
    """Both call their trip t and their stops 1 and 2. The ferry's clock is an hour ahead."""
    bus = gtfs("1/t | 1 09:00 | 2 09:10", metres={"1": 0, "2": 5000})
    ferry = gtfs(
        "1/t | 1 10:15 | 2 11:00 | Isle 11:30",
        metres={"1": 5199.5, "2": 30_000, "Isle": 60_000},
        zone="Europe/Helsinki",
    )
    return [write(tmp_path / "bus", bus), write(tmp_path / "ferry", ferry)]


def outline(network):
    (journey,) = network.journeys("bus:1", "Isle", datetime(2026, 3, 4, 9), horizon="6h")
    return [(leg.trip_id, leg.to_stop.id, leg.arrival.isoformat()[11:]) for leg in journey.legs]


EXPECTED = [
    ("bus:t", "bus:2", "09:10:00+01:00"),
    (None, "ferry:1", "10:13:20+02:00"),
    ("ferry:t", "ferry:Isle", "11:30:00+02:00"),
]


def test_feeds_join_by_walks_across_clashing_ids_and_zones(paths):
    assert outline(planner.load(paths)) == EXPECTED


def test_an_id_that_two_feeds_have_is_ambiguous(paths):
    with pytest.raises(planner.PlaceError) as error:
        planner.load(paths).stop("2")
    assert error.value.candidates == ("bus:2", "ferry:2")


def test_imported_feeds_join_by_name_and_follow_a_new_import(paths):
    for path in paths:
        planner.import_feed(path)
    assert outline(planner.load(["bus", "ferry"])) == outline(planner.load("bus+ferry")) == EXPECTED
    assert planner.load().info.name == "ferry"
    write(paths[0], gtfs("1/new | 1 09:00 | 2 09:10"))
    planner.import_feed(paths[0])
    assert outline(planner.load("bus+ferry"))[0][0] == "bus:new"


def test_one_feed_of_a_network_opens_by_its_name(paths):
    planner.import_feed(paths, name="coast")
    assert planner.load("ferry").stop("Isle").id == "Isle"


def test_a_date_that_only_one_feed_covers_is_answered_with_a_warning(paths):
    calendar = (paths[1] / "calendar.txt").read_text().replace("20261231", "20260630")
    write(paths[1], {"calendar": calendar})
    with pytest.warns(planner.PlannerWarning, match="ferry has no service on 2026-09-01"):
        assert planner.load(paths).journeys("bus:1", "bus:2", "2026-09-01 08:00")


def test_findings_name_their_feed(paths):
    write(paths[1], {"transfers": "from_stop_id,to_stop_id\n1,nowhere\n"})
    (finding,) = planner.check(paths).findings
    assert (finding.file, finding.row) == ("ferry/transfers.txt", 2)
