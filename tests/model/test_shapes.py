import pytest

from planner.model import shapes
from tests.notation import DAY, as_csv, from_files, gtfs

# North to a turning point, and back along the same road. Q is on the way back, and R beyond it.
OUT_AND_BACK = [(50, 8, 0), (50.03, 8, 3336), (50.03, 8.0001, 3343), (50.01, 8.0001, 5567)]
STOPS = {"P": (50, 8), "Q": (50.02, 8.00003), "R": (50.01, 8.0001)}


def shaped(shape, stops, calls):
    """A timetable of one trip. `calls` are stops, each with its shape_dist_traveled."""
    rows = [("t", i, stop, f"9:{i}0", along) for i, (stop, along) in enumerate(calls)]
    files = gtfs("1/t | P 09:00 | Q 09:10") | {
        "stops": as_csv("stop_id stop_lat stop_lon", [(stop, *at) for stop, at in stops.items()]),
        "trips": "route_id,trip_id,service_id,shape_id\n1,t,daily,s\n",
        "stop_times": as_csv(
            "trip_id stop_sequence stop_id departure_time shape_dist_traveled", rows
        ),
        "shapes": as_csv(
            "shape_id shape_pt_sequence shape_pt_lat shape_pt_lon shape_dist_traveled",
            [("s", i, *point) for i, point in enumerate(shape)],
        ),
    }
    return from_files(files)


def ridden(origin, destination, *trip):
    """The (lon, lat) of a ride."""
    found = shaped(*trip).journeys(origin, destination, f"{DAY} 08:00", k=1, max_walk=0)
    return found[0].legs[0].coordinates


@pytest.mark.parametrize(
    ("distances", "shape_has_distances", "northmost"),
    [
        ((0, 4455, 5567), True, 50.03),
        ((0, 2224, 5567), True, 50.02),
        (("", 4455, ""), True, 50.03),
        ((0, 4.5, 5.6), True, 50.03),  # in kilometres, and rounded
        ((0, 4455, 5567), False, 50.03),
        ((0, 700, 5567), True, 50.02),  # wrong, so the nearest pass is taken
    ],
)
def test_shape_dist_traveled_chooses_the_pass(distances, shape_has_distances, northmost):
    shape = [(lat, lon, along if shape_has_distances else "") for lat, lon, along in OUT_AND_BACK]
    line = ridden("P", "Q", shape, STOPS, list(zip(STOPS, distances, strict=True)))
    assert max(lat for _, lat in line) == northmost
    assert line[-2][1] == pytest.approx(50.02)


def test_a_trip_may_start_anywhere_on_a_ring():
    corners = {"P": (50, 8), "Q": (50, 8.02), "R": (50.02, 8.02), "S": (50.02, 8)}
    points = [corners["R"], (50.03, 8.01), corners["S"], corners["P"], corners["Q"], corners["R"]]
    calls = [(stop, "") for stop in "PQRSP"]
    line = ridden("Q", "S", [(*point, "") for point in points], corners, calls)
    assert list(dict.fromkeys(line)) == [(8.02, 50), (8.02, 50.02), (8.01, 50.03), (8, 50.02)]


def test_a_shape_is_snapped_once_for_all_its_rides(monkeypatch):
    timetable = shaped(OUT_AND_BACK, STOPS, [(stop, "") for stop in STOPS])
    snaps, snap = [], shapes._snap_to_shape
    monkeypatch.setattr(shapes, "_snap_to_shape", lambda *given: snaps.append(1) or snap(*given))
    rides = [timetable.journeys("P", end, f"{DAY} 08:00", k=1, max_walk=0)[0] for end in "QR"]
    assert [ride.legs[0].coordinates[-1] for ride in rides] == [STOPS[end][::-1] for end in "QR"]
    assert len(snaps) == 1
