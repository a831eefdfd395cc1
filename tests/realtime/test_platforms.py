"""Changes of platform, and the transfer rules of the trips that make them."""

import pytest

from tests.notation import DAY, ask, timetable, transfers
from tests.updates import assigned, live, stop, update

EARLY = f"{DAY} 07:30"
TRIPS = """
    1/in | A 08:00 | P1 08:10
    2/out | P2 08:10 | C 08:20
    2/next | P2 08:14 | C 08:24
    3/other | P3 08:10 | D 08:20
    3/late | P3 08:40 | C 08:50 | D 08:55
"""


def station(*rules):
    """No planned trip calls at P4."""
    return timetable(
        TRIPS,
        metres={"P1": 5000, "P2": 5010, "P3": 5020, "P4": 5030},
        stations={"S": "P1 P2 P3 P4"},
        stops={f"P{number}": {"platform_code": number} for number in range(1, 5)},
        transfers=transfers(*rules),
    )


@pytest.fixture(scope="module")
def plain():
    return station()


@pytest.mark.parametrize("platform", ["P3", "P4"])
@pytest.mark.parametrize("form", ["sequence and id", "id", "assigned", "replacement"])
def test_a_call_moves_to_the_platform_that_the_update_names(plain, platform, form):
    given = {
        "sequence and id": update("out", stop(1, 1, stop_id=platform)),
        "id": update("out", stop(platform, 1)),
        "assigned": update("out", stop(1, 1, stop_time_properties={"assigned_stop_id": platform})),
        "replacement": update(
            "out", stop(platform, "08:11"), stop("C", "08:21"), kind="REPLACEMENT"
        ),
    }[form]
    network = live(plain, given)
    leg = network.journeys("S", "C", EARLY, k=1)[0].legs[0].to_dict()
    assert (leg["from"]["id"], leg["planned_from"]["id"], leg["planned_to"]) == (
        platform,
        "P2",
        None,
    )
    found = network.departures("S", EARLY, k=2)
    moved = found[1].to_dict()
    assert (moved["stop"]["id"], moved["planned_stop"]["platform"]) == (platform, "2")
    assert (moved["departure_delay"], found[0].planned_stop, found.cancelled) == (60, None, ())


@pytest.mark.parametrize(
    "given", [stop("S", 1), stop("P2", 1), assigned(1, "P2"), assigned(1, "S")]
)
def test_the_station_or_the_planned_platform_is_no_change(plain, given):
    leg = live(plain, update("out", given)).journeys("S", "C", EARLY, k=1)[0].legs[0]
    assert (leg.trip_id, leg.from_stop.id, leg.planned_from) == ("out", "P2", None)


MOVES = {
    "out": [update("out", assigned(1, "P3"))],
    "in": [update("in", assigned(2, "P3"))],
    "both": [update("in", assigned(2, "P3")), update("out", stop("P1", 0))],
    "to an unserved platform": [update("out", assigned(1, "P4"))],
    "replaced": [update("out", stop("P3", "08:10"), stop("C", "08:20"), kind="REPLACEMENT")],
}


@pytest.mark.parametrize("rule", ["P1/in P2/out 1", "S/in S/out 1", "P1:1 P2:2 1", "P1/in P2 1"])
def test_a_guaranteed_change_follows_its_trips(rule):
    planned = station(rule)
    for name, updates in MOVES.items():
        network = live(planned, *updates)
        for options in ({}, {"walk_speed": 3}):
            assert ask(network, "A", "C", "07:55", k=1, **options) == ["08:00 in out 08:20"], name
        assert ask(network, "A", "C", "08:21", arrive_by=True) == ["08:00 in out 08:20"], name
        assert ask(network, "A", "D", "07:55", k=1) == ["08:00 in late 08:55"], name


@pytest.mark.parametrize("rule", ["P1/in P2/next 3", "P1:1 P2:2 2 300"])
def test_a_ban_or_a_longer_time_follows_too(rule):
    network = live(station(rule), update("next", assigned(1, "P3")))
    assert ask(network, "A", "C", "07:55", k=1) == ["08:00 in late 08:50"]


def test_a_rule_for_two_platforms_stays_with_them():
    planned = station("P1 P2 2 600")
    for platform in ("P3", "P4"):
        network = live(planned, update("next", assigned(1, platform)))
        assert ask(network, "A", "C", "07:55", k=1) == ["08:00 in next 08:24"]


def test_a_rule_for_the_station_covers_a_platform_that_only_live_trips_serve():
    planned = station("S S 2 600")
    extra = update("x", stop("P4", "08:15"), stop("C", "08:22"), kind="NEW", route_id="2")
    for updates in ([extra], [update("in", assigned(2, "P4")), update("next", assigned(1, "P4"))]):
        assert ask(live(planned, *updates), "A", "C", "07:55", k=1) == ["08:00 in late 08:50"]


def test_riders_stay_seated_into_a_replacement():
    through = timetable("1/a block=x | A 08:00 | B 08:10\n2/b block=x | B 08:10 | C 08:30")
    diverted = update("b", stop("B", "08:10"), stop("C", "08:35"), kind="REPLACEMENT")
    assert ask(live(through, diverted), "A", "C", "07:55") == ["08:00 a=b 08:35"]


def test_the_board_of_the_old_platform_says_where_the_train_has_gone(plain):
    found = live(plain, update("out", assigned(1, "P3"))).departures("P2", EARLY, k=1)
    (moved,) = found.cancelled
    assert (found[0].trip_id, moved.trip_id) == ("next", "out")
    assert (moved.skipped_stop.id, moved.stop.id) == ("P2", "P3")
