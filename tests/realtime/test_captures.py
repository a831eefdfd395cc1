"""Published captures, checked against their own bytes. Skipped without the shared feeds."""

import pytest
from google.transit import gtfs_realtime_pb2

from tests.notation import build
from tests.reference.legs import stamp


@pytest.fixture
def capture(shared):
    def capture(name):
        folder = shared / "feeds" / "realtime" / name
        planned = build(folder / "static.zip")
        raw = gtfs_realtime_pb2.FeedMessage.FromString((folder / "trip-updates.pb").read_bytes())
        updates = [entity.trip_update for entity in raw.entity]
        return planned, planned.with_realtime(sorted(folder.glob("*.pb"))), updates

    return capture


def rides(network, origin, destination, at):
    found = network.journeys(origin, destination, at, 30, list="all", max_transfers=0, max_walk=0)
    return {leg.trip_id: leg for one in reversed(found) for leg in one.legs if leg.trip_id}


def test_caltrain_runs_at_the_predicted_times(capture):
    planned, live, updates = capture("caltrain")
    assert (live.realtime.matched, live.realtime.ignored) == (19, {})
    moved = 0
    for update in (one for one in updates if len(one.stop_time_update) > 2):
        start, end = update.stop_time_update[1], update.stop_time_update[-1]
        query = start.stop_id, end.stop_id, "2023-11-07 16:30"
        leg, before = (rides(one, *query)[update.trip.trip_id] for one in (live, planned))
        assert (stamp(leg.departure), stamp(leg.arrival)) == (
            start.departure.time,
            end.arrival.time,
        )
        assert (leg.planned_departure, leg.planned_arrival) == (before.departure, before.arrival)
        moved += leg.departure != before.departure
    assert moved > 5


def test_bart_has_added_trips_late_trains_and_an_alert(capture):
    planned, live, _ = capture("bart")
    at = "2019-08-07 10:45"
    assert (live.realtime.matched, live.realtime.unmatched, live.realtime.alerts) == (72, 19, 1)
    found, before = (one.journeys("HAYW", "GLEN", at)[0] for one in (live, planned))
    (leg,) = found.legs
    assert (leg.trip_id, leg.is_added, stamp(leg.departure)) == ("1051042WKDY", True, 1565200180)
    assert found.arrival < before.arrival
    assert "Montgomery" in leg.alerts[0].header
    gone = [one for one in live.departures("GLEN", at) if one.planned_departure]
    assert any(f"{one.planned_departure:%H:%M}" < "10:45" for one in gone)


def test_redding_skips_stops_the_next_morning(capture):
    planned, live, _ = capture("redding")
    at = "2025-06-09 06:00"
    assert f"{planned.departures('3028', at)[0].departure:%H:%M}" == "06:33"
    board = live.departures("3028", at)
    assert (f"{board[0].departure:%H:%M}", len(board.cancelled)) == ("14:33", 8)
    trip = board.cancelled[0].trip_id
    assert trip in rides(planned, "3027", "3031", at)
    assert trip not in rides(live, "3027", "3031", at)
