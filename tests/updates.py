"""GTFS-Realtime messages for the timetables of notation.py."""

from datetime import datetime
from zoneinfo import ZoneInfo

from google.transit import gtfs_realtime_pb2

from tests.notation import DAY

ZONE = ZoneInfo("Europe/Berlin")


def at(time, day=DAY):
    return int(datetime.fromisoformat(f"{day} {time}").replace(tzinfo=ZONE).timestamp())


def message(*entities, stamp=None, **header):
    header |= {"gtfs_realtime_version": "2.0", "timestamp": at("07:55") if stamp is None else stamp}
    listed = [{"id": str(number)} | entity for number, entity in enumerate(entities)]
    return gtfs_realtime_pb2.FeedMessage(header=header, entity=listed).SerializeToString()


def live(planned, *entities, **header):
    return planned.with_realtime(message(*entities, **header))


def update(
    trip_id, *stops, kind="SCHEDULED", delay=None, properties=None, vehicle=None, made=None, **trip
):
    """`made` is its timestamp."""
    trip |= {"trip_id": trip_id, "schedule_relationship": kind}
    fields = {"stop_time_update": stops, "delay": delay, "trip_properties": properties}
    return {"trip_update": {"trip": trip, "vehicle": vehicle, "timestamp": made} | fields}


def stop(which, arrival=None, departure=None, kind="SCHEDULED", **more):
    """`which` is a stop_sequence or a stop_id. An event is minutes late, a time, or its fields."""

    def event(given):
        if isinstance(given, int):
            return {"delay": 60 * given}
        return {"time": at(given)} if isinstance(given, str) else given

    name = "stop_id" if isinstance(which, str) else "stop_sequence"
    events = {"arrival": event(arrival), "departure": event(departure)}
    return {name: which, "schedule_relationship": kind} | events | more


def alert(header, *selectors, **more):
    text = {"translation": [{"text": header}]}
    return {"alert": {"header_text": text, "informed_entity": selectors} | more}


def no_service(*selectors, **more):
    return alert("Closed", *selectors, effect="NO_SERVICE", **more)


def period(start=None, end=None, day=DAY):
    return [{"start": start and at(start, day), "end": end and at(end, day)}]


def assigned(sequence, stop_id):
    """A change of platform with no prediction."""
    return stop(sequence, kind="NO_DATA", stop_time_properties={"assigned_stop_id": stop_id})


def board(network, place, time="07:30", day=DAY, **options):
    """`08:00 t1`, with `x` before a cancelled departure."""
    found = network.departures(place, f"{day} {time}", **{"horizon": "12h"} | options)
    listed = sorted([*found, *found.cancelled], key=lambda one: one.departure)
    return ["x" * one.is_cancelled + f"{one.departure:%H:%M} {one.trip_id}" for one in listed]
