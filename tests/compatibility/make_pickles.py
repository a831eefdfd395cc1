"""Pickles a sample of each public result and error, and records what each reads as."""

import pickle
import sys
import warnings
from pathlib import Path

import networkx as nx
import pandas as pd

import planner

from . import records
from .inputs import write_inputs
from .readings import reading
from .records import AT

PROTOCOL = 4
ENDS = {
    "network-static": ("Start", "Done"),
    "network-timed": ("Mainland", "Farstack"),
    "network-cargo": ("Depot", "Harbour"),
    "network-undirected": ("Harbour", "Depot"),
    "network-negative": ("a", "c"),
    "network-tntp": ("1", "5"),
    "network-feed": ("abbey", "beacon"),
    "network-frame": ("a", "c"),
    "network-networkx": ("a", "c"),
}


def journeys(demo, live, town):
    plain = demo.journeys("A", "B", AT, k=2)
    on_streets = town.journeys((49.979, 10.0001), "N", AT, k=1)
    updated = live.journeys("university", "harbour", AT, k=2, list="all")
    return {
        "journeys": plain,
        "journeys-empty": demo.journeys("fenby", "B", "2026-03-04 02:00", horizon="30m"),
        "journeys-never": demo.journeys("A", "B", AT, modes="ferry"),
        "journeys-arrive-by": demo.journeys("A", (52.9435, 0.803), AT, 1, arrive_by=True, page=-1),
        "journeys-streets": on_streets,
        "journeys-live": updated,
        "journey": plain[0],
        "leg-ride": plain[0].legs[0],
        "leg-walk": demo.journeys("market", "market-tram", AT, k=1)[0].legs[0],
        "leg-street-walk": on_streets[0].legs[2],
        "call": plain[0].legs[0].calls[1],
        "call-live": live.journeys("science", "corn", AT, k=1)[0].legs[0].calls[1],
        "stop": demo.stop("central-1"),
        "stop-coordinate": demo.stop((52.93, 0.75)),
        "stops": demo.stops("market"),
    }


def boards(demo, live):
    board = live.departures("university", AT, k=3)
    assert board.cancelled
    return {
        "departures": demo.departures("central", AT, k=2),
        "departures-filtered": demo.departures(
            "central", AT, k=1, modes="bus", avoid_route="1", wheelchair=True
        ),
        "departures-empty": demo.departures("fenby", "2026-03-04 02:00", horizon="30m"),
        "departures-live": board,
        "departure": demo.departures("A", AT)[0],
        "realtime": board.realtime,
        "realtime-broken": demo.with_realtime(b"broken").realtime,
        "alert": board[0].alerts[0],
    }


def networks(demo):
    arcs = [("a", "b", 1.5), ("b", "c", 2), ("a", "c", 4)]
    graph = nx.Graph()
    graph.add_weighted_edges_from(arcs)
    frame = pd.DataFrame(arcs, columns=["from", "to", "cost"])
    return {
        "network-static": planner.read_network("house-build"),
        "network-timed": planner.read_network("island-ferries"),
        "network-cargo": planner.read_network("town-roads"),
        "network-undirected": planner.read_network("town-roads", undirected=True),
        "network-negative": planner.read_network("negative.csv"),
        "network-tntp": planner.read_network("roads_net.tntp"),
        "network-feed": demo.network("2026-03-04", max_walk=200),
        "network-frame": planner.read_network(frame),
        "network-networkx": planner.read_network(graph),
    }


def cargo(demo):
    terms = {"date": "2026-03-04", "between": "09:00-15:00", "handling": "5m"}
    found = demo.cargo("A", "B", 3000, k=2, capacity={"bus": 200, "tram": 800}, **terms)
    return {
        "shipments": found,
        "shipments-frontier": demo.cargo("A", "corn", capacity=100, frontier=True, **terms),
        "shipments-empty": demo.cargo("A", "B", 10, capacity={"rail": 100}, **terms),
        "shipment": found[0],
        "cargo-leg": found[0].legs[0],
    }


def errors(demo):
    def raised(call, *arguments, **keywords):
        try:
            call(*arguments, **keywords)
        except planner.PlannerError as error:
            return error
        raise AssertionError("The call did not fail.")

    with warnings.catch_warnings(record=True, action="always") as caught:
        demo.with_realtime(b"broken").departures("A", AT)
    return {
        "planner-error": planner.PlannerError("Something is wrong."),
        "feed-error": raised(planner.remove_feed, "absent"),
        "query-error": raised(demo.journeys, "A", "B", AT, k=0),
        "place-error": raised(demo.stop, "Alderhaven"),
        "planner-warning": caught[0].message,
    }


def samples():
    write_inputs()
    demo, town = planner.load("demo"), planner.import_feed("town", streets="town.osm")
    live = demo.with_realtime("live.pb")
    feeds = {"info": demo.info, "info-streets": town.info, "finding": town.info.findings[0]}
    results = journeys(demo, live, town) | boards(demo, live) | networks(demo) | cargo(demo)
    return results | feeds | errors(demo)


def main(release):
    folder = release / "pickles"
    folder.mkdir(parents=True)
    with records.scratch(), warnings.catch_warnings(action="ignore"):
        for name, result in samples().items():
            content, ends = pickle.dumps(result, PROTOCOL), ENDS.get(name)
            (folder / f"{name}.pickle").write_bytes(content)
            copy = pickle.loads(content)
            record = {"repr": repr(copy), "ends": ends, "reading": reading(copy, ends)}
            records.write(folder / f"{name}.json", record)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
