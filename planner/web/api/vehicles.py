"""The parameters and the answer of /api/vehicles."""

from __future__ import annotations

from pydantic import Field

from planner.journeys.request import VehicleRequest
from planner.journeys.service import TransitService
from planner.journeys.vehicles import find_vehicles
from planner.notices import Notices
from planner.web.api.documents import Document
from planner.web.api.parameters import Format, RequestParameters, with_options_of

MOST_VEHICLES = 2_000


@with_options_of(VehicleRequest)
class VehiclesQuery(RequestParameters[VehicleRequest]):
    limit: int = Field(500, ge=1, le=MOST_VEHICLES, description="The most vehicles to list.")
    format: Format = "json"


def vehicles(service: TransitService, query: VehiclesQuery, notices: Notices) -> Document:
    found = find_vehicles(service, query.request(), notices, query.limit)
    return found.to_geojson() if query.format == "geojson" else found.to_dict()
