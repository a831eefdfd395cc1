"""`plan` and `trip`, against our own API."""

import pytest

from tests.notation import gtfs, write
from tests.updates import alert, assigned, message, stop, update
from tests.web.motis.asking import EIGHT, decoded, get, notes, outline, own_outlines, plan

HOME, WORK = "52.909,0.722", "52.939,0.776"
SEVEN = "2026-03-04T06:58:00Z"  # 07:58 in the town
TOWN = """
ICE/fast | A 08:00 | D 08:20
S/slow | A 08:01 | B 08:10 pass | C1 08:20 in | D 08:40
1/out block=b | D 09:00 | E 09:10
2/on block=b | E 09:12 | F 09:20
3/low wheelchair=2 bikes=2 | F 10:00 | C2 10:10
3/high | F 10:30 | C2 10:40
"""


@pytest.fixture(scope="module")
def town(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    platforms = {name: {"platform_code": name[1]} for name in ("C1", "C2")}
    layout = {"stations": {"C": "C1 C2"}, "stops": platforms, "metres": {"C1": 9000, "C2": 9010}}
    feed = write(folder / "town", gtfs(TOWN, types={"ICE": 101, "S": 109}, **layout))
    changes = update("slow", stop("A", departure=2), assigned(3, "C2"))
    return serve(feed, live=message(changes, alert("Works", {"route_id": "S"})))


def trips(answer):
    return [[ride.split("_")[2] for ride in outline(one)[2]] for one in answer["itineraries"]]


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ({}, {}),
        ({"numItineraries": 9, "maxItineraries": 3}, {"k": 3}),
        ({"transitModes": "BUS,COACH"}, {"modes": "bus"}),
        ({"transitModes": ["BUS", "TRAM,FLEXIBLE"]}, {"modes": "bus,tram"}),
        ({"maxTransfers": 1, "minTransferTime": 9}, {"max_transfers": 1, "min_transfer": "9m"}),
        ({"pedestrianProfile": "WHEELCHAIR"}, {"wheelchair": True}),
        ({"pedestrianSpeed": 2, "maxPreTransitTime": 900}, {"walk_speed": 7.2, "max_access": 1800}),
        ({"via": "corn", "viaMinimumStay": "0,0"}, {"via": "corn"}),
        ({"via": "hall,corn", "viaMinimumStay": 9}, {"via": ["hall", "corn"], "via_stay": "9m,0"}),
        ({"numitineraries": 1, "wheelchar": "yes", "pageCursor": ""}, {}),
        ({"preTransitModes": "WALK,BIKE"}, {"access": "bike"}),
        ({"postTransitModes": "CAR_DROPOFF"}, {"egress": "car", "drop_off": True}),
        ({"preTransitModes": "CAR_PARKING"}, {"access": "car"}),
    ],
)
def test_the_journeys_are_those_of_our_own_api(demo, theirs, ours):
    found = plan(demo, f"{HOME},0", WORK, **theirs)["itineraries"]
    assert [*map(outline, found)] == own_outlines(demo, HOME, WORK, **ours) != []


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize(
    "ends", [("A", "B"), ("market", "52.931,0.758")]
)  # the second can be walked
def test_cursors_page_without_gap_or_repeat(demo, ends, arrive_by):
    first = plan(demo, *ends, arriveBy=arrive_by, numItineraries=2)
    listed = [*first["itineraries"]]
    for name in ("nextPageCursor", "previousPageCursor"):
        page = first
        for count in (3, 1, 4):
            asked = {"arriveBy": arrive_by, "numItineraries": count}
            before, page = page, plan(demo, *ends, None, pageCursor=page[name], **asked)
            assert (len(page["itineraries"]), page["direct"]) == (count, [])
            listed += page["itineraries"]
        back = page["previousPageCursor" if name == "nextPageCursor" else "nextPageCursor"]
        again = plan(demo, *ends, pageCursor=back, arriveBy=arrive_by, numItineraries=1)
        assert again["itineraries"] == before["itineraries"]
    own = own_outlines(demo, *ends, arrive_by=arrive_by, k=11)
    own = [one for one in own if one[2]][:10]
    own += own_outlines(demo, *ends, arrive_by=arrive_by, k=8, page=1 if arrive_by else -1)
    assert sorted(map(outline, listed)) == sorted(own)


@pytest.mark.parametrize("arrive_by", [False, True])
def test_cursors_go_on_after_a_page_that_is_not_full(town, arrive_by):
    asked = {"arriveBy": arrive_by, "numItineraries": 3, "realtimeMode": "OFF"}
    page = plan(town, "E", "F", "2026-03-11T12:00:00Z", **asked)
    name = "previousPageCursor" if arrive_by else "nextPageCursor"
    pages = [page, plan(town, "E", "F", pageCursor=page[name], **asked)]
    days = [[int(one["startTime"][8:10]) for one in own["itineraries"]] for own in pages]
    assert days == ([[11], [8, 9, 10]] if arrive_by else [[12], [13, 14, 15]])


def test_what_cannot_be_combined_is_named(demo):
    ends = {"fromPlace": HOME, "toPlace": WORK, "time": EIGHT}
    by_bike = {"via": "corn", "directModes": "BIKE", "maxDirectTime": 3600}
    assert not get(demo, "plan", **ends, **by_bike)["direct"]
    assert "cannot have a via" in notes(demo, "plan", **ends, **by_bike)
    cars = {"preTransitModes": "CAR_PARKING", "postTransitModes": "CAR_DROPOFF"}
    assert "at the other too" in notes(demo, "plan", **ends, **cars)
    changes = {"minTransferTime": 120, "additionalTransferTime": 1}
    assert "120 minutes" in demo.get("/api/v6/plan", params=ends | changes).json()["error"]


def test_direct_ways_are_listed_apart(demo):
    answer = plan(demo, "market", "52.931,0.758", numItineraries=1, directModes="WALK,BIKE,CAR")
    assert [one["legs"][0]["mode"] for one in answer["direct"]] == ["WALK", "BIKE", "CAR"]
    assert (
        outline(answer["direct"][1]) == own_outlines(demo, "market", "52.931,0.758", by="bike")[0]
    )
    assert len(answer["itineraries"]) == 1
    assert not plan(demo, "market", "52.931,0.758", directModes="")["direct"]
    assert not plan(demo, "market", "52.931,0.758", directModes="WALK,BIKE", maxDirectTime=5)[
        "direct"
    ]
    on_foot = plan(demo, "market", "52.931,0.758", transitModes="")
    assert (len(on_foot["direct"]), on_foot["itineraries"]) == (1, [])


def test_steps_share_out_the_line(demo):
    (ride,) = plan(demo, HOME, WORK, transitModes="", directModes="BIKE", maxDirectTime=3600)[
        "direct"
    ]
    (leg,) = ride["legs"]
    assert (leg["from"]["name"], leg["to"]["name"]) == ("START", "END")
    parts = [decoded(step["polyline"]) for step in leg["steps"]]
    assert [parts[0][0], *(point for part in parts for point in part[1:])] == decoded(
        leg["legGeometry"]
    )
    assert sum(step["distance"] for step in leg["steps"]) == leg["distance"]
    assert {"LEFT", "RIGHT"} & {step["relativeDirection"] for step in leg["steps"]}


@pytest.mark.parametrize(("version", "precision"), [(1, 7), (2, 6), (5, 6), (6, 6)])
def test_a_ride_has_its_line_and_stops(demo, version, precision):
    leg = plan(demo, "A", "B", version=version)["itineraries"][0]["legs"][0]
    address = "/api/journeys?from=A&to=B&date=2026-03-04&time=08:00&details"
    own = demo.get(address).json()["journeys"][0]["legs"][0]
    assert leg["legGeometry"]["precision"] == precision
    assert decoded(leg["legGeometry"]) == [tuple(point) for point in own["coordinates"]]
    between = [call["stop"]["id"] for call in own["calls"][1:-1]]
    assert [one["stopId"] for one in leg["intermediateStops"]] == between
    assert (leg["routeShortName"], "level" in leg["from"]) == (own["route"], version < 6)
    bare = plan(demo, "A", "B", version=version, detailedLegs=False)["itineraries"][0]["legs"][0]
    assert bare["legGeometry"]["points"] == ""


def test_the_fare_products_add_up_to_our_fare(demo):
    for ends in (("A", "B"), ("abbey", "kingsthorpe"), ("abbey", "market")):
        query = {"from": ends[0], "to": ends[1], "date": "2026-03-04", "time": "08:00"}
        own = demo.get("/api/journeys", params=query).json()["journeys"]
        own = [one for one in own if one["fare"] and one["fare"]["tickets"]]
        for theirs, ours in zip(
            plan(demo, *ends, withFares=True)["itineraries"], own, strict=False
        ):
            transfers, total = theirs["fareTransfers"], 0
            for one in transfers:
                total += sum(product["amount"] for product in one.get("transferProducts", ()))
                total += sum(leg[0][0]["amount"] for leg in one["effectiveFareLegProducts"] if leg)
            assert total == pytest.approx(float(ours["fare"]["amount"]))
            for leg in (leg for leg in theirs["legs"] if "tripId" in leg):
                products = transfers[leg["fareTransferIndex"]]["effectiveFareLegProducts"]
                assert leg["effectiveFareLegIndex"] < len(products)
        assert own


def test_modes_are_as_fine_as_route_types(town):
    assert trips(plan(town, "A", "D", SEVEN, transitModes="HIGHSPEED_RAIL"))[0] == ["fast"]
    for version, name in ((4, "METRO"), (5, "SUBURBAN")):
        answer = plan(town, "A", "D", SEVEN, version=version, transitModes=name)
        assert (trips(answer)[0], answer["itineraries"][0]["legs"][0]["mode"]) == (["slow"], name)
    assert trips(plan(town, "A", "D", SEVEN, transitModes="FERRY")) == []


def test_limits_on_a_journey(town):
    assert trips(plan(town, "A", "E", SEVEN, maxTransfers=1))[0][-1] == "out"
    assert trips(plan(town, "A", "E", SEVEN, version=2, maxTransfers=1)) == []
    assert trips(plan(town, "A", "E", SEVEN, maxTravelTime=60)) == []
    for need in ({"requireBikeTransport": True}, {"pedestrianProfile": "WHEELCHAIR"}):
        assert trips(plan(town, "F", "C", SEVEN, **need))[0] == ["high"]


def test_staying_seated_is_one_leg_unless_asked_otherwise(town):
    (leg,) = plan(town, "D", "F", SEVEN)["itineraries"][0]["legs"]
    (middle,) = leg["intermediateStops"]
    assert (middle["arrival"][11:16], middle["departure"][11:16]) == ("08:10", "08:12")
    legs = plan(town, "D", "F", SEVEN, joinInterlinedLegs=False)["itineraries"][0]["legs"]
    assert [one["interlineWithPreviousLeg"] for one in legs] == [False, True]


def test_live_times_and_alerts(town):
    (leg,) = plan(town, "A", "D", SEVEN, transitModes="SUBURBAN")["itineraries"][0]["legs"]
    assert (leg["scheduledStartTime"][11:16], leg["startTime"][11:16]) == ("07:01", "07:03")
    assert (leg["realTime"], leg["alerts"][0]["headerText"]) == (True, "Works")
    assert [one["dropoffType"] for one in leg["intermediateStops"]] == ["NOT_ALLOWED"]
    (whole,) = get(town, "trip", tripId=leg["tripId"], withScheduledSkippedStops=True)["legs"]
    assert (whole["startTime"], whole["tripId"]) == (leg["startTime"], "20260304_08:01:00_slow")
    passed, moved = whole["intermediateStops"]
    assert (passed["pickupType"], moved["scheduledTrack"], moved["track"]) == (
        "NOT_ALLOWED",
        "1",
        "2",
    )
    off = plan(town, "A", "D", SEVEN, transitModes="SUBURBAN", realtimeMode="OFF")
    assert off["itineraries"][0]["startTime"][11:16] == "07:01"
    tomorrow = get(town, "trip", tripId="20260305_08:01:00_slow")
    assert tomorrow["startTime"] == "2026-03-05T07:01:00Z"


@pytest.mark.parametrize("is_joined", [True, False])
def test_a_trip_reaches_as_far_as_the_ride_that_names_it(town, is_joined):
    legs = plan(town, "D", "F", SEVEN, joinInterlinedLegs=is_joined)["itineraries"][0]["legs"]
    found = get(town, "trip", tripId=legs[0]["tripId"], joinInterlinedLegs=is_joined)["legs"]

    def course(leg):
        stops = [leg["from"], *leg["intermediateStops"], leg["to"]]
        calls = [(one["stopId"], one.get("arrival"), one.get("departure")) for one in stops]
        return leg["tripId"], leg["interlineWithPreviousLeg"], leg["legGeometry"], calls

    assert [*map(course, found)] == [*map(course, legs)] and len(legs) == 2 - is_joined


def test_a_trip_goes_on_only_as_one_that_runs(serve, tmp_path):
    feed = write(tmp_path / "block", gtfs(TOWN))
    client = serve(feed, live=message(update("on", kind="CANCELED")))
    trips = [get(client, "trip", tripId=f"2026030{day}_09:00:00_out") for day in (4, 5)]
    assert [one["legs"][0]["to"]["stopId"] for one in trips] == ["E", "F"]


def test_on_demand_rides_come_with_flex(serve):
    client, ends = serve("demo", "demo-villages"), ("52.85,0.62", "Market Square")

    def flexible(**query):
        found = plan(client, *ends, "2026-03-04T10:00:00Z", numItineraries=20, **query)
        return [leg for one in found["itineraries"] for leg in one["legs"] if leg["mode"] == "FLEX"]

    assert not flexible()
    leg = flexible(preTransitModes="WALK,FLEX")[0]
    assert leg["from"]["flexId"] and "booked" in leg["alerts"][-1]["headerText"]


@pytest.mark.parametrize(
    ("query", "text"),
    [
        ({"elevationCosts": "HIGH"}, "elevationCosts is not supported"),
        ({"directModes": "WALK,RENTAL"}, 'directModes are not used: "RENTAL"'),
        ({"maxPreTransitTime": 7200}, "at most 2,000 m"),
        ({"toPlace": "0,0"}, "maxPreTransitTime"),
    ],
)
def test_what_is_not_done_is_named(demo, query, text):
    asked = {"fromPlace": "A", "toPlace": "B", "time": EIGHT}
    assert not notes(demo, "plan", **asked, elevationCosts="NONE", requireCarTransport=False)
    assert text in notes(demo, "plan", **asked | query)
