"""The answer to each query: what its command prints with `--format json` or `geojson`."""

from __future__ import annotations

from typing import Any

from shapely.geometry import mapping

from planner.analysis.context import AnalysisContext
from planner.analysis.isochrones import isochrone_table
from planner.journeys.journey import Leg, written
from planner.journeys.pipeline import departure_board, plan_journeys
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.web.api.parameters import DeparturesQuery, IsochronesQuery, JourneysQuery, StopsQuery

Document = dict[str, Any]


def journeys(service: TransitService, query: JourneysQuery, notices: Notices) -> Document:
    found = plan_journeys(service, query.request(), notices)
    if query.format == "geojson":
        return found.to_geojson()
    document = found.to_dict()
    if query.details:
        for journey, whole in zip(found, document["journeys"], strict=True):
            for leg, fields in zip(journey.legs, whole["legs"], strict=True):
                fields |= _details(leg)
    return document


def _details(leg: Leg) -> Document:
    calls = [
        {
            "stop": call.stop.to_dict(),
            "arrival": call.arrival.isoformat(),
            "departure": call.departure.isoformat(),
            "planned_arrival": written(call.planned_arrival),
            "planned_departure": written(call.planned_departure),
        }
        for call in leg.calls
    ]
    return {"calls": calls, "coordinates": leg.coordinates}


def departures(service: TransitService, query: DeparturesQuery, notices: Notices) -> Document:
    return departure_board(service, query.request(), notices).to_dict()


def stops(service: TransitService, query: StopsQuery, notices: Notices) -> Document:
    places = service.planned.places
    found = [places.with_routes(one) for one in places.like(query.text, query.limit)]
    if query.format == "json":
        return {"stops": found}
    return _features([(_point(stop), stop) for stop in found])


def _point(stop: Document) -> Document | None:
    point = {"type": "Point", "coordinates": [stop["lon"], stop["lat"]]}
    return None if stop["lat"] is None else point


def isochrones(service: TransitService, query: IsochronesQuery, notices: Notices) -> Document:
    frame = isochrone_table(AnalysisContext.of(service, notices), query.request())
    rows = [
        (mapping(row["geometry"]), {"cutoff": row["cutoff"], "area_km2": row["area_km2"]})
        for row in frame.to_dict("records")
    ]
    if query.format == "json":
        return {"isochrones": [figures | {"geometry": shape} for shape, figures in rows]}
    return _features(rows)


def _features(rows: list[tuple[Any, Document]]) -> Document:
    features = [{"type": "Feature", "geometry": shape, "properties": row} for shape, row in rows]
    return {"type": "FeatureCollection", "features": features}
