"""Addresses and named places on a small invented map."""

import json
import random
import warnings

import pytest

import planner
from planner.atlas.house_numbers import between, spellings
from planner.places.gazetteer.address_forms import address_form
from tests.atlas.maps import Map
from tests.street_maps import at, metres_between

STOPS = {"Market": (0, 0), "Mill Lane": (900, 0), "Bridge North": (0, 900), "Bridge South": (9, 9)}
WHEN = "2026-03-04 08:00"


def house(town, street, number, point, more=""):
    return town.node(f"addr:street={street}|addr:housenumber={number}|{more}", point)


def town_map():
    town, old = Map(), "addr:city=Altdorf|addr:postcode=69117"
    town.node("place=town|name=Altdorf|name:en=Oldham", (0, 50))
    town.node("place=suburb|name=Weststadt", (-300, 0))
    edges = [
        town.way("", (5000, -900), corner, (7000, 900)) for corner in ((7000, -900), (5000, 900))
    ]
    town.relation("type=boundary|boundary=administrative|admin_level=8|name=Neudorf", outer=edges)
    streets = {
        "Hauptstraße": [(0, 0), (900, 0)],
        "Friedrich-Ebert-Anlage": [(0, 0), (0, 900)],
        "Straße des 17. Juni": [(0, 100), (500, 100)],
        "Berliner Straße": [(0, 200), (500, 200)],
        "Rua Doutor João Inácio": [(0, 300), (2500, 300)],
        "West 5th Avenue": [(0, 400), (500, 400)],
        "Mill Lane": [(0, 500), (500, 500)],
        "улица Ленина": [(0, 600), (500, 600)],
        "Bridge Road": [(0, 700), (500, 700)],
        "Rue de la Paix": [(0, 800), (500, 800)],
        "B6": [(0, 900), (100, 900)],
    }
    for name, points in streets.items():
        town.way(f"highway=residential|name={name}", *points)
    town.way("highway=residential|name=Hauptstraße", (5500, 0), (6000, 0))
    for number, east in {
        "12": 120,
        "12a": 130,
        "3e": 30,
        "20-24": 220,
        "30;31": 300,
        "7": 70,
    }.items():
        house(town, "Hauptstraße", number, (east, 10), old)
    house(town, "Hauptstraße", "7", (5570, 10))
    town.area("building=yes|addr:street=Friedrich-Ebert-Anlage|addr:housenumber=5", 10, 40, 30, 60)
    house(town, "Straße des 17. Juni", "17", (170, 110))
    house(town, "Rua Doutor João Inácio", "1234", (1234, 310), "addr:postcode=90230-180")
    house(town, "West 5th Avenue", "5", (50, 410))
    house(town, "Mill Lane", "221B", (221, 510))
    house(town, "улица Ленина", "8", (80, 610))
    house(town, "Rue de la Paix", "4 bis", (40, 810))
    house(town, "B6", "6", (60, 910))
    house(
        town, "Bridge Road", "123/4", (40, 710), "addr:streetnumber=4|addr:conscriptionnumber=123"
    )
    town.node("addr:place=Grenzhof|addr:housenumber=9", (-900, -900))
    town.node(
        "addr:quarter=丸の内|addr:block_number=9|addr:housenumber=1|addr:city=千代田区", (9, -5000)
    )
    member = town.node("addr:housenumber=40", (400, 210))
    town.relation("type=associatedStreet|name=Berliner Straße|addr:postcode=69120", house=[member])
    for number, east in ((1, 0), (9, 80)):
        town.node(f"addr:housenumber={number}", (east, 190))
    town.way("addr:interpolation=odd|addr:street=Berliner Straße", (0, 190), (30, 190), (80, 190))
    house(town, "Berliner Straße", "7", (61, 185))
    town.node("tourism=hotel|name=Zum Ritter|alt_name=Knight's Inn", (150, -20))
    town.area("tourism=museum|name=Stadtmuseum", 300, -90, 400, -10)
    town.node("tourism=museum|name=Stadtmuseum", (340, -40))
    town.node("tourism=information|information=board|name=Nature Trail", (500, -20))
    town.node("addr:housenumber=77", (700, 700))
    for number in range(20):  # these fit "Hauptstraße 12a Altdorf" in every word
        town.node(f"shop=yes|name=Altdorf A{number}|addr:street=Hauptstraße 12", (number, -300))
    for point in ((450, -5), (450, 805)):
        town.node("shop=kiosk|name=Kiosk|addr:city=Altdorf|addr:suburb=Weststadt", point)
    for east in (600, 5600):
        town.node("shop=bakery|name=Riegler", (east, -20))
    return town


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("altdorf")
    stops = (f"s{n},{name},{at(*xy)[0]},{at(*xy)[1]}" for n, (name, xy) in enumerate(STOPS.items()))
    calls = (f"t,08:{10 * n + 10}:00,08:{10 * n + 10}:00,s{n},{n}" for n in range(len(STOPS)))
    tables = {
        "agency": ["agency_name,agency_url,agency_timezone", "A,https://example.org,Europe/Berlin"],
        "stops": ["stop_id,stop_name,stop_lat,stop_lon", *stops],
        "routes": ["route_id,route_short_name,route_type", "r,1,3"],
        "trips": ["route_id,service_id,trip_id", "r,d,t"],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *calls],
        "calendar_dates": ["service_id,date,exception_type", "d,20260304,1"],
    }
    (folder / "feed").mkdir()
    for name, rows in tables.items():
        (folder / "feed" / f"{name}.txt").write_text("\n".join(rows))
    return folder / "feed", town_map().write(folder / "map.osm")


@pytest.fixture(scope="module")
def town(files, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PLANNER_HOME", str(tmp_path_factory.mktemp("home")))
        planner.import_feed(files[0], name="town", streets=files[1])
        return planner.load("town")


def taken(timetable, text):
    """The name of the place that a query takes, and what it says about that."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        return timetable.stop(text).name, " ".join(str(one.message) for one in said)


EXACT = {
    "Hauptstraße 12": [
        *("Hauptstraße 12, Altdorf", "12 hauptstrasse altdorf", "Altdorf Hauptstr. 12"),
        *("Haupt Straße Nr. 12, 69117 Altdorf", "Hauptstr.12 Weststadt", "Hauptstraße 12 Oldham"),
    ],
    "Hauptstraße 12a": ["Hauptstraße 12 A, 69117", "12a Hauptstr Altdorf"],
    "Hauptstraße 3e": ["Hauptstraße 3E Altdorf"],
    "Hauptstraße 20-24": ["Hauptstraße 20 - 24 Altdorf"],
    "Friedrich-Ebert-Anlage 5": ["friedrich ebert anlage 5", "5 Friedrich Ebertanlage"],
    "Straße des 17. Juni 17": ["17 Straße des 17. Juni", "Str. des 17 Juni 17"],
    "Rua Doutor João Inácio 1234": ["R. Dr. Joao Inacio, nº 1234, apto 301, 90230-180"],
    "West 5th Avenue 5": ["5 W Fifth Ave", "5 West 5th Avenue Apt 2"],
    "Mill Lane 221B": ["Flat 3, 221b Mill Ln"],
    "улица Ленина 8": ["ул. Ленина, д. 8"],
    "Rue de la Paix 4 bis": ["4bis rue de la paix"],
    "B6 6": ["B6, 6", "B 6 6"],
    "Bridge Road 123/4": ["Bridge Rd 123/4"],
    "Grenzhof 9": ["grenzhof 9"],
    "丸の内 9-1": ["千代田区丸の内9-1", "丸の内9番1号"],
    "Berliner Straße 40": ["Berlinerstr. 40, 69120"],
    "Berliner Straße 5": ["Berliner Straße 5"],
}


@pytest.mark.parametrize(("name", "text"), [(n, t) for n, texts in EXACT.items() for t in texts])
def test_an_exact_address_is_first_and_is_taken_without_a_word(town, name, text):
    first = town.places(text)[0]
    assert (first.name, first.kind) == (name, "address")
    assert taken(town, text) == (f"{name}, {first.town}", "")


@pytest.mark.parametrize(
    ("text", "name", "notice"),
    [
        ("Huaptstrasse 12 Altdorf", "Hauptstraße 12", "as Hauptstraße 12, Weststadt, Altdorf."),
        ("eBrliner Straße 40", "Berliner Straße 40", "Took"),
        ("Verliner Straße 40", "Berliner Straße 40", "Took"),
        ("Hauptstraße 12", "Hauptstraße 12", "Altdorf"),  # Neudorf's may have one too
        ("Hauptstraße 22 Altdorf", "Hauptstraße 20-24", "as Hauptstraße 20-24"),
        ("Hauptstraße 31 Altdorf", "Hauptstraße 30;31", "Took"),
        ("Bridge Road 4", "Bridge Road 123/4", "Took"),
        ("Hauptstraße 12, Altdorf, Deutschland", "Hauptstraße 12", "Took"),
        ("221b Mill Lane, IP1 2AB", "Mill Lane 221B", "Took"),
        ("Ebert-Anlage 5", "Friedrich-Ebert-Anlage 5", "Took"),
        ("joao inacio 1234", "Rua Doutor João Inácio 1234", "Took"),
        ("Hauptstraße 14 Altdorf", "Hauptstraße 12", "no number 14 in Hauptstraße"),
        ("Hauptstraße 12d Altdorf", "Hauptstraße 12", "no number 12 d"),
        ("Hauptstraße 12 Neudorf", "Hauptstraße 7", "no number 12 in Hauptstraße, Neudorf"),
        ("Berliner Straße 999", "Berliner Straße", "no number 999 .* took the middle"),
        ("Berliner Straße", "Berliner Straße", "the middle of Berliner Straße.* m long"),
        ("Weststadt", "Weststadt", "the middle of Weststadt, Altdorf"),
        ("hotel ritter zum", "Zum Ritter", r"\(hotel\)"),
        ("knights inn", "Zum Ritter", "Took"),
        ("Stadtmuseum", "Stadtmuseum", "Took"),
        ("Riegler Neudorf", "Riegler", "Neudorf"),
    ],
)
def test_any_other_match_is_stated(town, text, name, notice):
    with pytest.warns(planner.PlannerWarning, match=notice):
        assert town.stop(text).name.partition(", ")[0] == name


@pytest.mark.parametrize(
    ("text", "message", "listed"),
    [
        ("Hauptstraße 7", "fits several places", ["Altdorf", "Neudorf"]),
        ("Riegler", "fits several places", ["Altdorf", "Neudorf"]),
        ("Hauptstraße 12, Paris", "No stop has", ["Altdorf"]),
        ("Hauptstraße 12, 10115", "No stop has", ["Altdorf"]),
        ("Hauptstraße 12, Weststadt, Paris", "No stop has", ["Altdorf"]),
        ("Berlin", "No stop has", ["Altdorf"]),
        ("Paix", "No stop has", ["Altdorf"]),
        ("Mill Avenue 221b", "No stop has", ["Altdorf"]),
        ("Rua Doutor João Inácio 50", "no number 50 .* 2.5 km long", ["Altdorf"]),
        ("Hauptstraße 500", "several places, and the map has the number 500 in none", ["Neudorf"]),
        ("Nature Trail", "No stop has", []),
    ],
)
def test_doubt_is_an_error_whose_candidates_can_be_given_back(town, text, message, listed):
    with pytest.raises(planner.PlaceError, match=message) as caught:
        town.stop(text)
    assert {place.town for place in caught.value.places} >= set(listed)
    for place in caught.value.places:
        assert f'"{place.place_id}"' in str(caught.value)
        assert town.stop(place.place_id).lat == town.stop(place).lat == place.lat


def test_a_missing_number_offers_the_houses_next_to_it(town):
    with pytest.raises(planner.PlaceError) as caught:
        town.stop("Rua Doutor João Inácio 50")
    assert [place.house_number for place in caught.value.places] == ["1234", None]


def test_namesakes_in_one_town_are_told_apart_by_a_street(town):
    assert {place.near for place in town.places("Kiosk")} == {"Hauptstraße", "Rue de la Paix"}
    assert {place.near for place in town.places("Riegler")} == {None}
    with pytest.raises(planner.PlaceError, match="near Rue de la Paix"):
        town.stop("Kiosk")


def test_text_that_names_a_stop_still_does(town):
    for text, name in {"Mill Lane": "Mill Lane", "mill ln": "Mill Lane", "Markt": "Market"}.items():
        assert taken(town, text)[0] == name
    with pytest.raises(planner.PlaceError, match="Bridge North"):
        town.stop("Bridge")
    assert [(p.kind, p.id) for p in town.places("mill la", stops=True)] == [
        ("stop", "s1"),
        ("street", None),
    ]


def test_positions_of_buildings_and_interpolated_houses(town):
    expected = {
        "Friedrich-Ebert-Anlage 5": (20, 50),
        "Berliner Straße 1": (0, 190),
        "Berliner Straße 3": (20, 190),
        "Berliner Straße 7": (61, 185),  # mapped, so not interpolated
    }
    for text, point in expected.items():
        (found,) = town.places(text, kind="address")
        assert metres_between((found.lat, found.lon), at(*point)) < 0.1
    with pytest.warns(planner.PlannerWarning, match="no number 4 in Berliner"):
        assert town.places("Berliner Straße 4")[0].kind == "street"


def test_suggestions_while_typing_by_kind_and_by_distance(town):
    assert town.places("friedrich eb")[0].name == "Friedrich-Ebert-Anlage"
    assert town.places("12 hau")[0].name == "Hauptstraße 12"
    assert town.places("12 Atlantis Road") == []
    assert town.places("museum")[0].name == "Stadtmuseum"
    assert [place.kind for place in town.places("neudorf")] == ["town"]
    assert [place.name for place in town.places("", kind="town,district", limit=2)] == [
        "Altdorf",
        "Weststadt",
    ]
    for east, name in ((0, "Altdorf"), (6000, "Neudorf")):
        assert town.places("hauptstr 7", near=at(east, 0))[0].town == name
    with pytest.raises(planner.QueryError, match='not "shop"'):
        town.places("x", kind="shop")


@pytest.mark.parametrize(
    "text", ["?", "@", "@1,1", "1" * 5000, "a " * 300, "\0\udc80", "٣ ²", "の"]
)
def test_odd_text_is_no_crash(town, text):
    assert len(town.places(text, 3, stops=True)) <= 3
    with pytest.raises(planner.PlaceError):
        town.stop(text)


def test_a_position_gives_the_nearest_addresses(town):
    every, rng = town.places(at(0, 0), 1000, kind="address"), random.Random(1)
    assert len(every) == town.info.addresses == 24
    assert town.info.addresses_without_street == 1
    for _ in range(40):
        point = at(rng.uniform(-500, 1500), rng.uniform(-500, 1200))
        metres = sorted(metres_between(point, (one.lat, one.lon)) for one in every)
        assert [one.metres for one in town.places(point, 3)] == [*map(round, metres[:3])]
    (street,) = town.places(at(2000, 320), 1, kind=["address", "street"])
    assert street.name == "Rua Doutor João Inácio" and street.metres < 25
    assert town.places(at(3400, 300), 1)[0].kind == "street"
    assert town.places("50,50") == []


def test_addresses_work_wherever_a_place_does(town):
    home, work = "Hauptstraße 12 Altdorf", town.places("B6 6")[0]
    legs = town.journeys(home, work, WHEN)[0].legs
    assert (legs[0].from_stop.name, legs[-1].to_stop.name) == (
        "Hauptstraße 12, Altdorf",
        "B6 6, Altdorf",
    )
    assert town.departures(home, WHEN)[0].stop.name == "Market"
    assert town.isochrones(home, WHEN).area_km2.min() > 0
    times = town.travel_times([home], [work, town.stop(home)], WHEN)
    assert times.to_id.tolist() == ["B6 6, Altdorf", "Hauptstraße 12, Altdorf"]
    with pytest.warns(planner.PlannerWarning, match="Took the stop Bridge North for B6 6"):
        assert town.journeys("s0", "s3", WHEN, via=work)[0].legs[0].route == "1"
    with pytest.raises(planner.PlaceError, match="A stop is needed"):
        town.journeys("s0", "s3", WHEN, via="Hauptstraße 7 Neudorf")


def test_a_file_may_hold_exact_addresses_but_no_guess(town, tmp_path):
    (path := tmp_path / "points.csv").write_text("id\nB6 6\ns0\n")
    assert len(town.travel_times(path, path, WHEN)) == 4
    path.write_text("id\nWeststadt\ns0\n")
    with pytest.raises(planner.PlaceError, match="row 2"):
        town.travel_times(path, path, WHEN)


def test_the_command_and_a_feed_without_a_map(run, files):
    status, out, _ = run("places", "high", "st", "12", "--format", "json")
    first = json.loads(out)["places"][0]
    assert (status, first["name"], first["district"]) == (0, "12 High Street", "Old Town")
    assert "11 Corn Street" in run("places", "52.931,0.75213")[1]
    assert "nothing for" in run("places", "-33.9,18.4")[1]
    for command in ("places", "departures"):
        status, _, error = run(command, "Hauptstraße 12", "--feed", str(files[0]))
        assert status == 2 and "--streets" in error
    assert "Market" in run("places", "mark", "--stops", "--feed", str(files[0]))[1]


def test_house_numbers():
    assert spellings("012 A") == ["12 a"]
    assert spellings("2-6;9") == ["2 6 9", "2 6", "2", "4", "6", "9"]
    assert spellings("7a-c") == ["7 a c", "7 a", "7 b", "7 c"]
    assert spellings("37-12") == ["37 12"]
    assert between("9", "1", "odd") == ["7", "5", "3"]
    assert between("1", "8", "even") == ["2", "4", "6"]
    assert between("10", "40", "10") == ["20", "30"]
    assert between("5", "5c", "alphabetic") == ["5a", "5b"]
    assert between("1", "999999", "all") == between("1", "9", "0") == between("x", "9", "all") == []


def test_the_order_of_number_and_street_follows_the_country():
    zones = "Europe/Berlin", "America/Sao_Paulo", "America/Chicago", "US/Eastern", "UTC"
    written = [address_form(zone).format(street="S", number=1) for zone in zones]
    assert written == ["S 1", "S, 1", "1 S", "1 S", "S 1"]
