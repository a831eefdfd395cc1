"""`stoptimes`, `one-to-all`, the map and the two searches."""

import pytest

from tests.notation import gtfs, write
from tests.updates import message, update
from tests.web.motis.asking import EIGHT, get, own_outlines, plan, utc

LINES = "\n".join(f"1/t{n} | A 08:{n // 3:02} | B 09:{n // 3:02} | C 10:00" for n in range(12))


@pytest.fixture(scope="module")
def busy(serve, tmp_path_factory):
    """Three vehicles leave in each minute from 07:00 UTC, and one of them is cancelled."""
    folder = tmp_path_factory.mktemp("busy")
    feed = write(folder / "busy", gtfs(LINES, metres={"A": 0, "B": 250}))
    return serve(feed, live=message(update("t4", kind="CANCELED")))


def board(client, stop="A", time="2026-03-04T07:00:00Z", **query):
    return get(client, "stoptimes", stopId=stop, time=time, **query)


def trips(page):
    return sorted(int(one["tripId"].split("_t")[1]) for one in page["stopTimes"])


@pytest.mark.parametrize(("route", "event"), [("departures", "departure"), ("arrivals", "arrival")])
def test_the_times_are_those_of_our_own_boards(demo, route, event):
    own = demo.get(f"/api/{route}?stop=central&date=2026-03-04&time=08:00&k=30&modes=rail,tram")
    query = {"arriveBy": route == "arrivals", "direction": "LATER", "mode": ["RAIL", "TRAM"]}
    found = board(demo, "central", EIGHT, n=30, **query)["stopTimes"][:30]
    expected = [(utc(one[event]), one["run_id"]) for one in own.json()[route]]
    assert [(one["place"][event], one["tripId"]) for one in found] == expected


def test_pages_hold_all_of_their_last_second(busy):
    first = board(busy, n=2)
    second = board(busy, n=3, pageCursor=first["nextPageCursor"])
    assert (trips(first), trips(second)) == ([0, 1, 2], [3, 4, 5, 6, 7, 8])
    lost = [one for one in second["stopTimes"] if one["cancelled"]]
    assert [(one["tripId"][-2:], one["tripCancelled"]) for one in lost] == [("t4", True)]
    assert trips(board(busy, n=1, pageCursor=second["previousPageCursor"])) == [0, 1, 2]
    yesterday = board(busy, n=1, pageCursor=first["previousPageCursor"])["stopTimes"]
    assert {one["place"]["departure"] for one in yesterday} == {"2026-03-03T07:03:00Z"}


def test_cursors_lead_past_both_ends_of_the_feed(serve, tmp_path):
    night = serve(
        write(tmp_path / "night", gtfs("1/t0 | A 24:30 | B 25:00\n1/t1 | A 25:30 | B 26:00"))
    )
    dates = night.get("/api/health").json()["feed"]
    page, later = board(night, time=f"{dates['last_date']}T12:00:00Z", n=1), []
    for _ in range(3):
        later.append(trips(page))
        page = board(night, n=1, pageCursor=page["nextPageCursor"])
    assert later == [[0], [1], []]
    page = board(night, time=f"{dates['first_date']}T12:00:00Z", direction="EARLIER")
    assert trips(board(night, pageCursor=page["previousPageCursor"])) == []


def test_other_ways_to_ask(busy):
    assert board(busy, n=1, both=True, arriveBy=True) == board(busy, n=1, both=True)
    assert trips(board(busy, window=60)) == trips(board(busy, window=1, n=4)) == [*range(6)]
    assert trips(board(busy, "B", "2026-03-04T08:00:30Z", n=1, arriveBy=True)) == [0, 1, 2]
    assert len(board(busy, "C", n=1, both=True)["stopTimes"]) == 12
    assert len(board(busy, "B", n=1, both=True)["stopTimes"]) == 3
    assert len(board(busy, window=7200, radius=300)["stopTimes"]) == 24
    assert trips(board(busy, "gone", n=1, center="50,8", radius=10)) == [0, 1, 2]
    (one, *_) = board(busy, n=1, fetchStops=True)["stopTimes"]
    assert [stop["stopId"] for stop in one["nextStops"]] == ["B", "C"]
    assert (one["bikesAllowed"], one["wheelchairAccessible"]) == (False, "NOT_ACCESSIBLE")
    assert (one["tripFrom"]["stopId"], one["tripTo"]["stopId"]) == ("A", "C")


def test_no_events_looks_up_a_stop(demo):
    found = get(demo, "stoptimes", stopId="abbey", n=0, time="1999-01-01T00:00:00Z")
    assert (found["stopTimes"], found["place"]["name"]) == ([], "Abbey Gardens")


@pytest.mark.parametrize("arrive_by", [False, True])
def test_one_to_all_has_the_times_of_journeys(demo, arrive_by):
    answer = get(demo, "one-to-all", one="market", time=EIGHT, maxTravelTime=45, arriveBy=arrive_by)
    start, *others = answer["all"]
    assert (start["place"]["stopId"], start["duration"], start["k"]) == ("market", 0, 0)
    for one in others:
        ends = ["market", one["place"]["stopId"]][:: -1 if arrive_by else 1]
        leaves, arrives, rides = own_outlines(demo, *ends, arrive_by=arrive_by, k=1)[0]
        time = one["place"]["departure" if arrive_by else "arrival"]
        assert (time, one["k"]) == (leaves if arrive_by else arrives, len(rides))
    assert {one["k"] for one in others} >= {0, 1, 2} and max(o["duration"] for o in others) <= 45


def test_a_match_can_be_planned_from(demo):
    match = get(demo, "geocode", 1, text="market sq", language="en", type="STOP")[0]
    assert (match["name"], match["type"], "BUS" in match["modes"]) == (
        "Market Square",
        "STOP",
        True,
    )
    assert plan(demo, match["id"], "B")["itineraries"]
    here = f"{match['lat']},{match['lon']}"
    assert get(demo, "reverse-geocode", 1, place=here, type="STOP")[0]["id"] == match["id"]
    assert not get(demo, "geocode", text="market sq", type="STOP", mode="FERRY,AIRPLANE")
    assert not get(demo, "geocode", text="market sq", min="0,0", max="1,1")
    assert get(demo, "geocode", text="") == []


def test_the_map(demo):
    view = get(demo, "map/initial", 1)
    low, high = (f"{view['lat'] + step},{view['lon'] + step}" for step in (-1, 1))
    stations = get(demo, "map/stops", min=low, max=high)
    assert stations == get(demo, "map/stops", min=high, max=low) and 8 < view["zoom"] < 15
    own = demo.get(f"/api/stops?box={low},{high}&limit=100").json()["stops"]
    assert [one["stopId"] for one in stations] == [one["id"] for one in own]
    platforms = get(demo, "map/stops", min=low, max=high, grouped=False, modes="RAIL")
    assert "central" in {one.get("parentId") for one in platforms}
    assert all("REGIONAL_RAIL" in one["modes"] for one in platforms)


def test_addresses_come_from_the_map(demo, busy):
    match = get(demo, "geocode", text="high st 12")[0]
    assert (match["type"], match["street"], match["houseNumber"]) == (
        "ADDRESS",
        "High Street",
        "12",
    )
    assert match["areas"][0]["name"] == "Alderhaven"
    assert plan(demo, match["id"], "B")["from"]["name"].startswith("12 High Street")
    here = f"{match['lat']},{match['lon']}"
    assert get(demo, "reverse-geocode", place=here, type="ADDRESS,PLACE")[0]["id"] == match["id"]
    assert get(busy, "geocode", text="stop a", type="ADDRESS") == []
    assert get(busy, "geocode", text="stop a")[0]["id"] == "A"
