import pytest

import planner
from tests.notation import ask, timetable

EXPRESS, LOCAL = "09:00 express 09:15", "09:00 local 09:45"


def town(express="", **details):
    trips = f"X/express {express} | P 09:00 | R 09:15\n7/local | P 09:00 | Q 09:20 pass | R 09:45"
    return timetable(trips, types={"X": 102, "7": 704}, **details)


@pytest.mark.parametrize(
    "options", [{"via": "Q"}, {"modes": "bus"}, {"modes": ["tram", "Bus"]}, {"avoid_route": "X"}]
)
def test_a_filter_brings_out_what_the_express_hid(options):
    assert ask(town(), "P", "R", "09:00") == [EXPRESS]
    assert ask(town(), "P", "R", "09:00", **options) == [LOCAL]


@pytest.mark.parametrize("need", ["wheelchair", "bikes"])
@pytest.mark.parametrize(
    ("mark", "expected"), [("", EXPRESS), (0, EXPRESS), (1, EXPRESS), (2, LOCAL)]
)
def test_only_what_is_marked_impossible_is_left_out(need, mark, expected):
    assert ask(town(f"{need}={mark}"), "P", "R", "09:00", **{need: True}) == [expected]


@pytest.mark.parametrize(("own", "expected"), [("", []), (0, []), (1, [EXPRESS])])
def test_a_platform_takes_its_stations_wheelchair_boarding(own, expected):
    marks = {"S": {"wheelchair_boarding": 2}, "R": {"wheelchair_boarding": own}}
    network = town(stations={"S": "R"}, stops=marks)
    assert ask(network, "P", "S", "09:00", wheelchair=True) == expected


def test_an_avoided_stop_may_be_ridden_through():
    network = timetable("1/a | P 09:00 | Q 09:10 | R 09:20\n2/b | Q 09:15 | S 09:30")
    assert ask(network, "P", "R", "09:00", avoid_stop="Q") == ["09:00 a 09:20"]
    assert ask(network, "P", "S", "09:00", avoid_stop=["Q"]) == []


def test_a_round_trip_via_a_stop():
    network = timetable("1/out | P 09:00 | Q 09:10\n1/back | Q 09:20 | P 09:30")
    assert ask(network, "P", "P", "09:00", via="Q") == ["09:00 out back 09:30"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"modes": "zeppelin"}, "tram, subway"),
        ({"avoid_route": "Y"}, "closest"),
        ({"via": (50, 8)}, "stop"),
    ],
)
def test_a_filter_that_names_nothing_is_an_error(options, words):
    with pytest.raises(planner.QueryError, match=words):
        ask(town(), "P", "R", "09:00", **options)
