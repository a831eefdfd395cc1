"""The answer to each query: what its command prints with `--format json` or `geojson`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from shapely.geometry import mapping

from planner import json_types
from planner.analysis.context import AnalysisContext
from planner.analysis.isochrones import isochrone_table
from planner.journeys.journey import Journey
from planner.journeys.pipeline import arrival_board, departure_board, plan_journeys
from planner.journeys.service import TransitService
from planner.journeys.trip_finder import find_trip
from planner.notices import Notices
from planner.places.records import point_features
from planner.web.api.parameters import (
    ArrivalsQuery,
    DeparturesQuery,
    IsochronesQuery,
    JourneysQuery,
    PlacesQuery,
    StopsQuery,
    TripQuery,
)

Document = Mapping[str, Any]


def journeys(service: TransitService, query: JourneysQuery, notices: Notices) -> Document:
    found = plan_journeys(service, query.request(), notices)
    if query.format == "geojson":
        return found.to_geojson()
    document = found.to_dict()
    if query.details:
        _add_details(found, document["journeys"])
        _add_details(found.cancelled, document.get("cancelled", []))
    return document


def _add_details(journeys: Iterable[Journey], documents: list[json_types.Journey]) -> None:
    for journey, whole in zip(journeys, documents, strict=True):
        for leg, fields in zip(journey.legs, whole["legs"], strict=True):
            fields |= {
                "calls": [call.to_dict() for call in leg.calls],
                "coordinates": leg.coordinates,
                "departure_zone": leg.departure.tzname(),
                "arrival_zone": leg.arrival.tzname(),
            }
            zones = (leg.from_zone, fields.get("from_zone")), (leg.to_zone, fields.get("to_zone"))
            for zone, described in zones:
                if zone and described:
                    described["polygons"] = zone.polygons


def departures(service: TransitService, query: DeparturesQuery, notices: Notices) -> Document:
    return departure_board(service, query.request(), notices).to_dict()


def arrivals(service: TransitService, query: ArrivalsQuery, notices: Notices) -> Document:
    return arrival_board(service, query.request(), notices).to_dict()


def trip(service: TransitService, query: TripQuery, notices: Notices) -> Document:
    found = find_trip(service, query.request(), notices)
    if query.format == "geojson":
        return found.to_geojson()
    document = found.to_dict()
    if query.details:
        document["coordinates"] = found.coordinates
    return document


def stops(service: TransitService, query: StopsQuery, notices: Notices) -> Document:
    found = service.planned.places.records_like(query.text, query.limit, query.by_place, query.box)
    return json_types.Stops(stops=found) if query.format == "json" else point_features(found)


def places(service: TransitService, query: PlacesQuery, notices: Notices) -> Document:
    search = service.planned.places.search
    found = search(query.text, query.limit, query.kind, query.stops, query.near, notices)
    records = [place.to_dict() for place in found]
    return json_types.Places(places=records) if query.format == "json" else point_features(records)


def isochrones(service: TransitService, query: IsochronesQuery, notices: Notices) -> Document:
    frame = isochrone_table(AnalysisContext.of(service, notices), query.request())
    areas = [
        json_types.Isochrone(
            cutoff=row["cutoff"], area_km2=row["area_km2"], geometry=mapping(row["geometry"])
        )
        for row in frame.to_dict("records")
    ]
    if query.format == "json":
        return json_types.Isochrones(isochrones=areas)
    features = [
        {"type": "Feature", "geometry": properties.pop("geometry"), "properties": properties}
        for properties in map(dict, areas)
    ]
    return json_types.FeatureCollection(type="FeatureCollection", features=features)
