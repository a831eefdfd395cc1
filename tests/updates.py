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


def update(trip_id, *stops, kind="SCHEDULED", delay=None, properties=None, **trip):
    trip |= {"trip_id": trip_id, "schedule_relationship": kind}
    fields = {"stop_time_update": stops, "delay": delay, "trip_properties": properties}
    return {"trip_update": {"trip": trip} | fields}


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
