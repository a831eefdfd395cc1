"""Which rides and places an alert concerns, its text, and what NO_SERVICE closes."""

from datetime import date, timedelta

import pytest

import planner
from tests.notation import DAY, ask, timetable
from tests.realtime.test_updates import EARLY, TOWN, first_leg
from tests.updates import alert, assigned, at, board, live, no_service, period, stop, update

TOMORROW = DAY + timedelta(1)
STREET = """
    1/t1 dir=0 | A 08:00 | B 08:10 | N 08:12 | C 08:20
    1/t2 dir=0 | A 09:00 | B 09:10 | N 09:12 | C 09:20
    2/u1 dir=1 | A 08:30 | B 08:45 | C 08:55
"""
OPEN = "08:00 t1 08:10, 08:30 u1 08:45, 09:00 t2 09:10"


@pytest.fixture(scope="module")
def town():
    kinds = {
        "door": {"location_type": 2},
        "hall": {"location_type": 3},
        "front": {"location_type": 4, "parent_station": "F"},
    }
    metres = dict.fromkeys(("F", *kinds), 15_050)
    stations = {"S": "D F door hall"}
    return timetable(TOWN, types={"2": 109}, stations=stations, metres=metres, stops=kinds)


@pytest.fixture(scope="module")
def street():
    """N is a walk of 3 minutes from B, the only platform of the station S."""
    kinds = {"door": {"location_type": 2}}
    metres = {"N": 5179.5, "door": 5000}
    return timetable(STREET, metres=metres, stations={"S": "B door"}, stops=kinds)


@pytest.mark.parametrize(
    ("selector", "active", "trips"),
    [
        ({"agency_id": "any"}, None, "t1 u2"),
        ({"route_id": "2"}, None, "u2"),
        ({"route_type": 109}, None, "u2"),
        ({"route_id": "1", "direction_id": 1}, None, ""),
        ({"route_id": "1", "direction_id": 0}, None, "t1"),
        ({"trip": {"trip_id": "t1", "start_date": "20260304"}}, None, "t1"),
        ({"trip": {"trip_id": "t1", "start_date": "20260305"}}, None, ""),
        ({"trip": {"route_id": "1", "start_time": "08:00:00"}}, None, "t1"),
        ({"trip": {"trip_id": "t2"}}, None, ""),
        ({"stop_id": "S"}, None, "t1 u2"),
        ({"stop_id": "S", "route_id": "2"}, None, "u2"),
        ({"stop_id": "B"}, None, ""),
        ({"stop_id": "door"}, None, "t1 u2"),
        ({"stop_id": "hall", "route_id": "1"}, None, "t1"),
        ({"stop_id": "front"}, None, ""),
        ({"stop_id": "D"}, {"end": at("08:20")}, ""),
        ({"trip": {"trip_id": "new", "route_id": "1", "start_time": "08:00:00"}}, None, "t1"),
        ({"stop_id": "D"}, {"start": at("08:32")}, "u2"),
        ({"stop_id": "D"}, {"end": at("08:33")}, "t1"),
    ],
)
def test_an_alert_concerns_what_fits_all_of_a_selector(town, selector, active, trips):
    notice = alert("Mind the gap", selector, active_period=[active] if active else [])
    legs = live(town, notice, update("t1", delay=60)).journeys("A", "E", EARLY)[0].legs
    assert " ".join(leg.trip_id for leg in legs if leg.alerts) == trips


def test_an_alert_is_shown_once_and_in_english(town):
    texts = [{"text": "Umleitung", "language": "de"}, {"text": "Detour", "language": "en-GB"}]
    more = {"header_text": {"translation": texts}, "effect": "DETOUR"}
    network = live(town, alert("", {"route_id": "1"}, {"stop_id": "A"}, **more))
    expected = planner.Alert(header="Detour", description=None, url=None, effect="DETOUR")
    assert network.departures("A", EARLY)[0].alerts == (expected,)


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ({"en-html": "<p>Works</p>", "en": "Works today"}, "Works today"),
        ({"de": "Bau", "en-html": "<p>A &amp; <b>B</b></p><p>C<br>D</p>"}, "A & B\nC\nD"),
        ({"de-html": "<p>Bau!</p>", "de": "Bau"}, "Bau"),
        ({"fr": "Travaux", "EN_us": "Works"}, "Works"),
        ({"en": " ", "": "<p>Works</p><script>x</script><![bad"}, "Works\n<![bad"),
        ({"en": "Trains <A> and <B> & more"}, "Trains <A> and <B> & more"),
    ],
)
def test_the_text_is_plain(town, texts, expected):
    header = {"translation": [{"language": tag, "text": text} for tag, text in texts.items()]}
    network = live(town, alert("", {"route_id": "1"}, header_text=header))
    assert first_leg(network).alerts[0].header == expected


def test_an_alert_names_the_stops_of_the_ride_that_it_is_about(town):
    stops = ({"stop_id": name} for name in ("door", "B", "A"))
    network = live(town, alert("Moved", *stops), alert("Slow", {"route_id": "1"}))
    named = {one["header"]: one["stops"] for one in first_leg(network).to_dict()["alerts"]}
    ends = [{"id": "A", "name": "Stop A"}, {"id": "door", "name": "Stop door"}]
    assert named == {"Moved": ends, "Slow": []}
    assert first_leg(network, "B", "C").alerts == first_leg(network).alerts


def test_alerts_of_the_old_and_the_new_platform_follow_a_moved_trip(town):
    alerts = alert("Old", {"stop_id": "D"}), alert("New", {"stop_id": "front"})
    leg = first_leg(live(town, update("t1", assigned(4, "F")), *alerts), "A", "S")
    assert [one.header for one in leg.alerts] == ["Old", "New"]


def to_b(network, day=DAY):
    return ", ".join(ask(network, "A", "B", "07:55", day, list="best"))


@pytest.mark.parametrize(
    ("selectors", "expected"),
    [
        ([{"stop_id": "B"}], "08:00 t1 08:15, 09:00 t2 09:15"),
        ([{"stop_id": "S"}], "08:00 t1 08:15, 09:00 t2 09:15"),
        ([{"stop_id": "door"}], OPEN),
        ([{"stop_id": "A"}], ""),
        ([{"stop_id": "B", "route_id": "2"}], "08:00 t1 08:10, 09:00 t2 09:10"),
        ([{"stop_id": "B", "route_id": "2", "direction_id": 0}], OPEN),
        ([{"stop_id": "B", "trip": {"trip_id": "t2"}}], OPEN.replace("09:10", "09:15")),
        ([{"trip": {"trip_id": "u1"}}], "08:00 t1 08:10, 09:00 t2 09:10"),
        ([{"trip": {"trip_id": "u1", "start_date": "20260305"}}], OPEN),
        ([{"route_id": "1"}], "08:30 u1 08:45"),
        # A route beside a stop is only context, and a whole agency needs an impact_period.
        ([{"route_id": "1"}, {"stop_id": "N"}], OPEN),
        ([{"agency_id": "any"}], OPEN),
        ([{"route_type": 3}], OPEN),
    ],
)
def test_no_service_closes_what_it_selects(street, selectors, expected):
    assert to_b(live(street, no_service(*selectors))) == expected


@pytest.mark.parametrize(
    ("other", "is_closed"),
    [
        ({"route_id": "1", "stop_id": "C"}, True),
        ({"trip": {"trip_id": "t2"}}, True),
        ({"stop_id": "N"}, True),  # route 2 does not call there
        ({"route_id": "2", "stop_id": "C"}, False),
        ({"stop_id": "C"}, False),
        ({"trip": {"trip_id": "unknown"}}, False),
    ],
)
def test_a_route_is_context_only_for_its_own_stops_and_trips(street, other, is_closed):
    assert ("u1" not in to_b(live(street, no_service({"route_id": "2"}, other)))) == is_closed


def test_no_other_effect_closes_anything(street):
    effects = ("STOP_MOVED", "REDUCED_SERVICE", "ACCESSIBILITY_ISSUE", "DETOUR")
    assert to_b(live(street, *(alert(e, {"stop_id": "B"}, effect=e) for e in effects))) == OPEN


@pytest.mark.parametrize(
    ("periods", "closed", "shown"),
    [
        ({"active_period": period("08:10", "08:45")}, "t1", "t1"),
        ({"active_period": period("08:11")}, "u1 t2", "u1 t2"),
        ({"impact_period": period(None, "08:46")}, "t1 u1", "t1 u1"),
        ({"impact_period": period("08:00", "08:20") + period("09:00")}, "t1 t2", "t1 t2"),
        ({"active_period": period("07:00"), "impact_period": period("09:00")}, "t2", "t2"),
        (
            {"communication_period": period("08:30"), "impact_period": period("09:00")},
            "t2",
            "u1 t2",
        ),
        ({"communication_period": period("08:30"), "active_period": period("07:00")}, "", "u1 t2"),
        ({"active_period": [{"start": at("07:00") * 1000}]}, "", ""),
    ],
)
def test_the_periods_say_when_a_stop_is_closed_and_when_that_is_shown(
    street, periods, closed, shown
):
    found = live(street, no_service({"stop_id": "B"}, **periods)).departures(
        "B", EARLY, horizon="3h"
    )
    assert " ".join(one.trip_id for one in found.cancelled) == closed
    assert {one.trip_id for one in found} == {"t1", "u1", "t2"} - {*closed.split()}
    listed = sorted([*found, *found.cancelled], key=lambda one: one.departure)
    assert " ".join(one.trip_id for one in listed if one.alerts) == shown


def test_a_closure_lasts_over_weeks_and_a_change_of_clocks(street):
    last = date(2026, 3, 30)
    network = live(street, no_service({"stop_id": "B"}, impact_period=period(None, "08:30", last)))
    early = network.departures("B", f"{DAY} 07:55")
    assert (len(early), f"{early.next_service:%F %R}") == (0, "2026-03-30 08:45")


def test_a_trip_is_closed_once_unless_a_period_says_for_how_long(street):
    once, more = (
        live(street, no_service({"trip": {"trip_id": "t1"}}, active_period=periods))
        for periods in ([], period(None, "12:00", TOMORROW))
    )
    assert [len(one.departures("A", EARLY, horizon="3d").cancelled) for one in (once, more)] == [
        1,
        2,
    ]


def test_a_strike_spares_the_runs_that_the_source_predicts(street):
    strike = no_service({"agency_id": "any"}, impact_period=period("04:00", "23:00"))
    extra = update("x", stop("A", "08:40"), stop("B", "08:50"), kind="NEW", route_id="1")
    network = live(street, strike, update("t2", delay=60), extra)
    assert board(network, "A") == ["x08:00 t1", "x08:30 u1", "08:40 x", "09:01 t2"]
    assert to_b(network, TOMORROW) == OPEN


def test_a_stop_is_closed_at_the_expected_time_and_for_added_trips_too(street):
    extra = update("x", stop("B", "08:25"), stop("C", "08:35"), kind="NEW", route_id="1")
    closed = no_service({"stop_id": "B"}, active_period=period("08:15", "08:30"))
    found = board(live(street, closed, update("t1", delay=600), extra), "B")
    assert found == ["x08:20 t1", "x08:25 x", "08:45 u1", "09:10 t2"]


def test_riders_pass_a_closed_stop_and_may_stay_seated_there():
    through = timetable(
        "1/a block=x | A 08:00 | B 08:10\n2/b block=x | B 08:15 | C 08:20 | D 08:30"
    )
    network = live(through, no_service({"stop_id": "B"}, {"stop_id": "C"}))
    found = network.journeys("A", "D", EARLY, k=1)
    assert [[call.stop.id for call in leg.calls] for leg in found[0].legs] == [[*"AB"], [*"BD"]]
    assert found.cancelled == ()
    assert ask(network, "A", "D", "09:00", arrive_by=True) == ["08:00 a=b 08:30"]
    assert ask(network, "A", "D", "07:55", stay_seated=False) == []


def test_a_result_has_the_alerts_of_its_places_that_no_ride_has(street):
    alerts = (
        alert("Lift", {"stop_id": "door"}),
        alert("Holiday", {"agency_id": "any"}),
        alert("Line 2", {"route_id": "2"}),
        alert("Elsewhere", {"stop_id": "C"}),
        alert("Over", {"stop_id": "B"}, active_period=period(None, "07:00")),
    )
    network = live(street, *alerts, *(update(t, kind="DELETED") for t in ("t1", "t2", "u1")))
    for empty in (
        network.journeys("A", "B", EARLY, horizon="3h"),
        network.departures("B", EARLY, horizon="3h"),
    ):
        assert (len(empty), empty.cancelled) == (0, ())
        assert [one["header"] for one in empty.to_dict()["alerts"]] == ["Lift", "Holiday", "Line 2"]
    on_foot = live(street, *alerts).journeys("N", "B", EARLY, k=1)
    assert [one.header for one in on_foot.alerts] == ["Lift"]
    assert live(street, *alerts).journeys("A", "B", EARLY, k=1).alerts == ()
