"""Text that is no exact name: the match that is taken, doubt, and suggestions."""

import json
import warnings

import pytest
from fastapi.testclient import TestClient

import planner
from planner.web.server.app import create_app
from planner.web.server.settings import Settings
from tests.notation import DAY, ask, build, from_files, gtfs, write

NAMES = """
    Times Sq - 42 St | Union Sq - 14 St | Bedford Av | Bedford - Nostrand Avs | 34 St - 11 Av
    | Harlem-125 St | Grand Central | Smithsonian | Farragut North | Farragut West | Bathurst
    | MA Hauptbahnhof | MA Hauptbahnhof Süd | HD Hauptbahnhof | Neustadt Hbf | Universität
    | Universitätsklinikum | Muenchen Ost | Mühlstr. | Möhlstraße | Berliner Platz | Bismarckplatz
    | St Mary Rd | Mount Mary Road | Saint Mark Road | Barclays Ctr | 5 Av | Powell
    | Oakland International Airport | Fresno Airport | Avenida Sonora | 河口湖オルゴールの森美術館
    | Ny Moynihan Train Hall At Penn Station | Baltimore Penn Station | Улица Мира
"""


def town_of(names, metres=None, busy=(), **files):
    """Stops s0, s1, ... with these names. Ten more trips call at each `busy` one."""
    trips = ["1/t | " + " | ".join(f"s{i} {9 + i // 6}:{i % 6}0" for i in range(len(names)))]
    trips += [f"2/x{n}-{stop} | {stop} 6:0{n} | end 7:0{n}" for stop in busy for n in range(10)]
    stops = {f"s{i}": {"stop_name": name} for i, name in enumerate(names)}
    at = {f"s{i}": north for i, north in enumerate(metres or ())}
    return gtfs("\n".join(trips), stops=stops, metres=at, **files)


@pytest.fixture(scope="module")
def town():
    return from_files(town_of([name.strip() for name in NAMES.split("|")]))


def taken(timetable, text):
    with pytest.warns(planner.PlannerWarning, match="^Took "):
        return timetable.stop(text)


def refusal(timetable, text):
    with pytest.raises(planner.PlaceError) as error:
        timetable.stop(text)
    return error.value


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("times square", "Times Sq - 42 St"),
        ("Times Sqare", "Times Sq - 42 St"),
        ("14th street union square", "Union Sq - 14 St"),
        ("Bedford Ave", "Bedford Av"),
        ("Harlem 125th", "Harlem-125 St"),
        ("Fifth Avenue", "5 Av"),
        ("Grand Central Terminal", "Grand Central"),
        ("Powell Street", "Powell"),
        ("Smithsonain", "Smithsonian"),
        ("Smithson", "Smithsonian"),
        ("Mannheim Hbf", "MA Hauptbahnhof"),
        ("Hauptbahnhof Heidelberg", "HD Hauptbahnhof"),
        ("Neustadt main station", "Neustadt Hbf"),
        ("Universitaet", "Universität"),
        ("München Ost", "Muenchen Ost"),
        ("Mühlstraße", "Mühlstr."),
        ("Moehl Str", "Möhlstraße"),
        ("Bismarckpl.", "Bismarckplatz"),
        ("Berlinerpl", "Berliner Platz"),
        ("Saint Mary Road", "St Mary Rd"),
        ("Mt Mary Rd", "Mount Mary Road"),
        ("Barclays Centre", "Barclays Ctr"),
        ("Oakland Airport", "Oakland International Airport"),
        ("New York Penn Station", "Ny Moynihan Train Hall At Penn Station"),
        ("Av. Sonora", "Avenida Sonora"),
        ("おるごーるの森", "河口湖オルゴールの森美術館"),
        ("ул. Мира", "Улица Мира"),
    ],
)
def test_a_clear_match_is_taken_and_leads_the_suggestions(town, text, name):
    assert taken(town, text).name == name
    assert town.stops(text)[0].name == name


@pytest.mark.parametrize("text", ["Farragut", "Airport", "Hauptbahnhof", "Penn Station", "Mary Rd"])
def test_real_doubt_asks(town, text):
    error = refusal(town, text)
    assert "fits several places" in str(error)
    assert len(error.candidates) > 1


@pytest.mark.parametrize(
    "text",
    [
        *("Empire State Building", "Berlin", "Bath", "34th Avenue", "Mary Street", "Harlem 126th"),
        *("Bedford Road", "Paris Bismarckplatz", "42", "Pow", "place:nowhere", "x" * 10_000),
    ],
    ids=lambda text: text[:30],
)
def test_a_mere_likeness_is_never_taken(town, text):
    assert str(refusal(town, text)).startswith("No stop has")


def test_suggestions_follow_each_letter_and_forgive_more_than_a_query(town):
    assert [stop.name for stop in town.stops("farr")] == ["Farragut North", "Farragut West"]
    assert [stop.name for stop in town.stops("klinik")] == ["Universitätsklinikum"]
    assert [stop.name for stop in town.stops("powl")] == ["Powell"]
    assert town.stops("xyzzy") == []


def test_every_place_of_a_query_is_matched_and_said_each_time(town):
    for _ in range(2):  # the second time, the options are cached
        with pytest.warns(planner.PlannerWarning) as notices:
            found = town.journeys(
                "times square", "harlem", f"{DAY} 08:00", via="bedford ave", avoid_stop="smithson"
            )
        assert {str(notice.message) for notice in notices} == {
            'Took "times square" as Times Sq - 42 St.',
            'Took "harlem" as Harlem-125 St.',
            'Took "bedford ave" as Bedford Av.',
            'Took "smithson" as Smithsonian.',
        }
        assert found[0].legs[0].from_stop.name == "Times Sq - 42 St"


def test_an_exact_name_has_no_notice_and_beats_a_busier_match():
    town = from_files(town_of(["Mill", "Mill Lane"], busy=["s1"]))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert town.stop("mill").id == "s0"


def test_the_ids_in_a_file_are_never_matched_loosely(town, tmp_path):
    (points := tmp_path / "points.csv").write_text("id\ntimes square\n")
    with pytest.raises(planner.PlaceError, match=r"row 2: No stop.*\n.*Times Sq"):
        town.travel_times(origins=points, at=f"{DAY} 08:00")


def test_a_far_busier_place_raises_doubt_but_never_settles_it():
    names = ["Ely Central", "Ely Marsh", "Bly Station", "Bly Union Station"]
    town = from_files(town_of(names, busy=["s0", "s3"]))
    assert refusal(town, "Ely").candidates == ("s0", "s1")
    assert refusal(town, "Bly").candidates == ("s2", "s3")


def test_the_name_of_the_agency_says_nothing_unless_it_is_that_of_the_town():
    agency = "agency_name,agency_timezone\nCaltrain Ely,Europe/Berlin\n"
    names = ["Bruno Caltrain", "South Bruno Caltrain", "Ely, Church", "Soham, Church"]
    town = from_files(town_of(names, agency=agency))
    assert taken(town, "Bruno").id == "s0"
    assert refusal(town, "Church").candidates == ("s2", "s3")


def test_the_name_of_a_town_chooses_among_namesakes():
    names = ["HD Hauptbahnhof", "Rathaus", "Mannheim, Zoo", "Rathaus"]
    town = from_files(town_of(names, [0, 1000, 20_000, 21_000]))
    assert [taken(town, f"{city} Rathaus").id for city in ("Heidelberg", "Mannheim")] == [
        "s1",
        "s3",
    ]


def test_the_bays_of_a_terminus_are_one_place():
    town = from_files(town_of(["Home", "The Pier Stop A", "The Pier Stop B"], [0, 9000, 9100]))
    with pytest.warns(planner.PlannerWarning, match="The Pier Stop A, with 1 stop beside it"):
        assert ask(town, "Home", "pier", "09:00", max_walk=0, avoid_stop="s1") == ["09:00 t 09:20"]


TRANSLATIONS = {
    "record_id": "table_name,field_name,language,translation,record_id\nstops,stop_name,en,{},s0\n",
    "field_value": "table_name,field_name,language,translation,field_value\n"
    "stops,stop_name,en,{},東山\n",
    "trans_id": "trans_id,lang,translation\n東山,en,{}\n",
}


@pytest.mark.parametrize("form", TRANSLATIONS)
def test_a_translated_name_finds_the_whole_place_in_its_own_feed(tmp_path, form):
    names, metres = ["東山", "東山", "港町"], [0, 50, 9000]
    files = town_of(names, metres, translations=TRANSLATIONS[form].format("Higashiyama"))
    far = town_of(names, [north + 90_000 for north in metres])
    both = build(write(tmp_path / "b", far), write(tmp_path / "a", files))
    assert not both.info.findings
    assert both.stops("higashi")[0].id == "a:s0"
    with pytest.warns(planner.PlannerWarning, match='"Higashiyama" as 東山'):
        assert ask(both, "Higashiyama", "a:s2", "09:05", max_walk=0) == ["09:10 a:t 09:20"]


def test_translations_that_are_not_used_are_reported_but_are_no_faults():
    rows = "stops,stop_name,en,Lost,s9\nroutes,route_long_name,en,Ring,1\n"
    files = town_of(["A", "B"], translations=TRANSLATIONS["record_id"].format("Aye") + rows)
    findings = from_files(files).info.findings
    assert [(one.action, one.row) for one in findings] == [("unused", 3), ("unused", 4)]


# Park has two sides, and a namesake far away.
NAMESAKES = town_of(["Park", "Park", "Town Hall", "Park", "Quarry"], [0, 60, 900, 30_000, 30_900])


@pytest.fixture(scope="module")
def namesakes():
    return from_files(NAMESAKES)


def test_a_far_namesake_does_not_split_the_rest_and_candidates_differ(namesakes):
    error = refusal(namesakes, "Park")
    assert error.candidates == ("s0", "s3")
    assert str(error).splitlines()[1:] == [
        "  place:s0  Park  (1)  near Town Hall  at 50.0000,8.0000",
        "  s3        Park  (1)  near Quarry  at 50.2698,8.0000",
    ]
    assert [stop.id for stop in namesakes.stops("park")] == ["s0", "s1", "s3"]
    assert [stop.id for stop in namesakes.stops("park", by_place=True)] == ["s0", "s3"]


def test_a_place_id_means_every_stop_of_the_place(namesakes):
    assert ask(namesakes, "s0", "s4", "09:05", max_walk=0) == []
    assert ask(namesakes, "place:s0", "s4", "09:05", max_walk=0) == ["09:10 t 09:40"]


def test_the_server_gives_place_ids_and_landmarks(tmp_path):
    with TestClient(create_app(Settings([str(write(tmp_path / "town", NAMESAKES))]))) as client:
        stops = client.get("/api/stops?text=par&by_place=true").json()["stops"]
        refused = client.get(f"/api/journeys?from=hall&to=park&date={DAY}").json()
        answer = client.get(f"/api/journeys?from=hall&to=place:s3&date={DAY}&time=08:00")
    expected = [("place:s0", "Town Hall"), ("place:s3", "Quarry")]
    assert [(stop["place_id"], stop["near"]) for stop in stops] == expected
    assert refused["parameter"] == "to"
    assert refused["candidates"] == [stop | {"code": ""} for stop in stops]
    assert json.loads(answer.headers["Planner-Notes"]) == ['Took "hall" as Town Hall.']


LOOKALIKES = """
    Werner-Heisenberg-Schule | Wittenberge | Parkside Av | Bryant Park | Churchill Street
    | Airport - Trains South Toward Alexandria | Zoo, Richtung Bruchsal | Bay 19 | Harlem-125 St
    | 22nd St Depot | 12th / Main | 42 St North | 42 St South
    | FT Hauptbahnhof | FT Hallenbad | HD Hauptbahnhof | HD Zoo
"""


@pytest.fixture(scope="module")
def lookalikes():
    routes = "route_id,route_long_name,route_type\n1,Frankenthal - Heidelberg,3\n"
    return from_files(town_of([name.strip() for name in LOOKALIKES.split("|")], routes=routes))


@pytest.mark.parametrize(
    "text",
    [
        *("Heidelberg", "Wittenburg", "Park Avenue", "Church Street", "Alexandria", "Bruchsal"),
        *("Frankfurt Hbf", "Frankfurt Churchill Street", "19th", "125", "42nd"),
    ],
)
def test_another_place_that_looks_like_the_text_is_not_taken(lookalikes, text):
    assert refusal(lookalikes, text).candidates


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Frankenthal Hbf", "FT Hauptbahnhof"),
        ("Werner Heisenburk", "Werner-Heisenberg-Schule"),
        ("Airport", "Airport - Trains South Toward Alexandria"),
        ("125th", "Harlem-125 St"),
        ("22nd", "22nd St Depot"),
        ("12th station", "12th / Main"),
    ],
)
def test_enough_evidence_is_taken_among_lookalikes(lookalikes, text, name):
    assert taken(lookalikes, text).name == name


def test_a_town_suggests_the_stops_with_its_code(lookalikes):
    assert {stop.name for stop in lookalikes.stops("Heidelberg")} == {"HD Hauptbahnhof", "HD Zoo"}


def test_a_stop_among_those_of_another_town_is_not_in_the_typed_one():
    names = ["LU Zoo", "MA Zoo", "MA Ost", "MA West", "Paradeplatz"]
    town = from_files(town_of(names, [0, 1500, 2500, 3000, 2000]))
    assert taken(town, "Mannheim Paradeplatz").id == "s4"
    assert refusal(town, "Ludwigshafen Paradeplatz").candidates
