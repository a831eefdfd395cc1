"""Invented input files, written to the working folder."""

from datetime import datetime
from pathlib import Path

TOWN = {
    "agency": "agency_name,agency_url,agency_timezone\nRiver Bus,https://example.org,Europe/Berlin",
    "calendar": (
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
        "all,1,1,1,1,1,1,1,20260101,20261231"
    ),
    "routes": "route_id,route_short_name,route_type\n1,1,3\n2,2,0",
    "stops": (
        "stop_id,stop_name,stop_lat,stop_lon\n"
        "S,Süd,49.98,10\nW,West Bank,50,10\nE,East Bank,50,10.001\nN,Север,50.02,10.001"
    ),
    "trips": "route_id,service_id,trip_id,trip_short_name,shape_id\n1,all,a,101,bend\n2,all,b,,",
    "shapes": (
        "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
        "bend,49.98,10,1\nbend,49.99,9.999,2\nbend,50,10,3"
    ),
    "stop_times": (
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
        "a,08:05:00,08:05:00,S,1\na,08:10:00,08:10:00,W,2\n"
        "b,08:30:00,08:30:00,E,1\nb,08:35:00,08:35:00,N,2\n"
        "unknown,08:00:00,08:00:00,S,1"
    ),
}
# Two banks of a river, and a bridge north of the stops W and E.
STREETS = """<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
<node id="1" lat="49.97" lon="10"/><node id="2" lat="50.001" lon="10"/>
<node id="3" lat="50.001" lon="10.001"/><node id="4" lat="49.999" lon="10.001"/>
<node id="5" lat="50.03" lon="10.001"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/></way>
<way id="2"><nd ref="4"/><nd ref="3"/><nd ref="5"/><tag k="highway" v="residential"/></way>
</osm>
"""
FILES = {
    "town.osm": STREETS,
    "roads_net.tntp": (
        "<NUMBER OF NODES> 5\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 7\n<END OF METADATA>\n"
        "1 2 900 1 1 ;\n2 5 900 1 1 ;\n1 3 600 2 2 ;\n3 5 120 3 3 ;\n"
        "3 4 600 2 2.5 ;\n4 5 300 2 2 ;\n1 4 60 4 4 ;\n"
    ),
    "roads_node.tntp": (
        "node x y ;\n1 10 50 ;\n2 10.1 50 ;\n3 10 50.1 ;\n4 10.1 50.1 ;\n5 10.2 50 ;\n"
    ),
    "negative.csv": "from,to,cost\na,b,1\nb,a,-2\nb,c,1\n",
    "points.csv": (
        "id,lat,lon,jobs\nsouth,52.909,0.722,10\ncentre,52.93,0.75,200\neast,52.943,0.801,35\n"
    ),
    "pairs.csv": "from,to\nA,B\n",
}


def write_inputs():
    Path("town").mkdir()
    for name, text in ({f"town/{name}.txt": text for name, text in TOWN.items()} | FILES).items():
        Path(name).write_text(text, encoding="utf-8")
    Path("live.pb").write_bytes(live_message())


def live_message():
    """For the demo: a delay, a cancellation, an added trip, an unknown trip and an alert."""
    from google.transit import gtfs_realtime_pb2

    def at(time):
        return int(datetime.fromisoformat(f"2026-03-04 {time}+00:00").timestamp())

    def text(words):
        return {"translation": [{"text": words}]}

    def tram(start, **more):
        return {"trip_id": "T-out-mon-sat", "start_date": "20260304", "start_time": start} | more

    calls = [
        {"stop_id": stop, "arrival": {"time": at(time)}, "departure": {"time": at(time)}}
        for stop, time in (("university", "08:07"), ("harbour", "08:20"))
    ]
    added = {"trip_id": "extra", "route_id": "T", "schedule_relationship": "NEW"}
    alert = {
        "header_text": text("Works at the bridge"),
        "description_text": text("Trams run slowly."),
        "url": text("https://example.org/works"),
        "effect": "SIGNIFICANT_DELAYS",
        "informed_entity": [{"route_id": "T"}],
    }
    entities = [
        {"trip_update": {"trip": tram("08:02:00"), "delay": 120}},
        {"trip_update": {"trip": tram("08:12:00", schedule_relationship="CANCELED")}},
        {"trip_update": {"trip": added, "stop_time_update": calls}},
        {"trip_update": {"trip": {"trip_id": "unknown"}, "delay": 60}},
        {"alert": alert},
    ]
    return gtfs_realtime_pb2.FeedMessage(
        header={"gtfs_realtime_version": "2.0", "timestamp": at("07:55")},
        entity=[{"id": str(number)} | entity for number, entity in enumerate(entities)],
    ).SerializeToString()
