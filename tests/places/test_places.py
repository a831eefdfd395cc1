import pytest

import planner
from tests.notation import ask, build, gtfs, timetable, write


def named(metres=None, **names):
    calls = " | ".join(f"{stop} 09:{10 * i:02}" for i, stop in enumerate(names))
    stops = {stop: {"stop_name": name} for stop, name in names.items()}
    return gtfs(f"1/t | {calls}", stops=stops, metres=metres)


def test_ids_are_text():
    town = timetable("NA/null | NA 09:00 | 007 09:10 | 7 09:20", types={"NA": 1500})
    assert ask(town, "NA", "007", "09:00") == ["09:00 null 09:10"]
    assert ask(town, "NA", "7", "09:00") == ["09:00 null 09:20"]


def test_an_id_comes_before_a_code_and_a_code_before_a_name():
    stops = {"Q": {"stop_code": "P"}, "R": {"stop_code": "Mill"}, "S": {"stop_name": "Mill"}}
    town = timetable("1/t | P 09:00 | Q 09:10 | R 09:20 | S 09:30", stops=stops)
    assert [town.stop(text).id for text in ("P", "Mill", "mill")] == ["P", "R", "S"]


def test_names_in_an_old_code_page_are_found_without_accents(tmp_path):
    files = named(P="Besançon", Q="Köln Hbf", R="Church Lane", S="Church Lane")
    town = build(write(tmp_path, files, "cp1252"))
    assert ask(town, "besancon", "KOLN-HBF.", "09:00") == ["09:00 t 09:10"]
    with pytest.raises(planner.PlaceError, match="fits several places") as error:
        town.stop("Church Lane")
    assert error.value.candidates == ("R", "S")
    with pytest.raises(planner.PlaceError, match=r"closest:\n  P  Besançon"):
        town.stop("Bisanz")


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("St. Mary's", "st marys"),
        ("Hauptstraße", "HAUPTSTRASSE"),
        ("Łódź Żabieniec", "lodz zabieniec"),
        ("Tromsø", "tromso"),
        ("甲府駅（北口）", "甲府駅 北口"),
    ],
)
def test_case_accents_and_punctuation_do_not_count(tmp_path, name, typed):
    assert build(write(tmp_path, named(P=name, Q="Other"))).stop(typed).id == "P"


def test_nearby_stops_of_one_name_are_one_place(tmp_path):
    town = build(write(tmp_path, named({"Q": 9000, "R": 9450}, P="Home", Q="Park", R="Park")))
    assert ask(town, "Home", "Park", "09:00", max_walk=0) == ["09:00 t 09:10"]


def test_an_entrance_stands_for_its_station():
    town = timetable(
        "1/t | P 09:00 | Q 09:10",
        metres={"Door": 700},
        stations={"S": "P Door"},
        stops={"Door": {"location_type": 2}},
    )
    assert ask(town, "Door", "Q", "09:00") == ["09:00 t 09:10"]


@pytest.mark.parametrize("place", ["", "91,8", None, (1, 2, 3), ("north", "east"), "\x1b[2J"])
def test_what_is_no_place_is_an_error(place):
    with pytest.raises(planner.PlaceError) as error:
        timetable("1/t | P 09:00 | Q 09:10").stop(place)
    assert "\x1b" not in str(error.value)
