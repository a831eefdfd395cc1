"""The parameters of each route: its request's options, within the server's limits."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, ClassVar, Generic, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from planner import arguments
from planner.analysis.request import IsochroneRequest
from planner.errors import QueryError
from planner.journeys.request import ArrivalRequest, DepartureRequest, JourneyRequest, TripRequest
from planner.options import kinds
from planner.options.declarations import REQUIRED
from planner.options.parameters import Parameter, keywords_from, parameters
from planner.places import map_place
from planner.places.box import BOX_HELP
from planner.web import limits

Request = TypeVar("Request")
Model = TypeVar("Model", bound="RequestParameters[Any]")

Text = Annotated[str, Field(max_length=limits.TEXT_CHARACTERS)]
Format = Annotated[Literal["json", "geojson"], Field(description="The form of the answer.")]


class Parameters(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @property
    def is_slow(self) -> bool:
        """It may take seconds on a large feed."""
        return False


class RequestParameters(Parameters, Generic[Request]):
    request_type: ClassVar[type]

    def request(self) -> Request:
        typed = {name: getattr(self, name) for name in self.model_fields_set}
        return self.request_type(**keywords_from(self.request_type, typed))  # type: ignore[no-any-return]


def with_options_of(
    request_type: type, but_not_of: type | None = None
) -> Callable[[type[Model]], type[Model]]:
    """Add a parameter for each option of the request. Files are never read over HTTP."""

    def extend(model: type[Model]) -> type[Model]:
        left_out = parameters(but_not_of) if but_not_of else ()
        offered = [p for p in parameters(request_type) if not isinstance(p.option.kind, kinds.File)]
        fields: dict[str, Any] = {one.key: _field(one) for one in offered if one not in left_out}
        model.request_type = request_type
        return create_model(model.__name__, __base__=model, **fields)

    return extend


def _field(parameter: Parameter) -> tuple[Any, Any]:
    key, option, default = parameter
    annotation, text = _annotation(key, option.kind), option.help
    if isinstance(option.kind, kinds.Span) and key in limits.MOST:
        text += f" Up to {limits.MOST[key]}."
    return annotation | None if default is None else annotation, Field(
        ... if default is REQUIRED else default,
        alias=parameter.name,
        description=text,
    )


def _annotation(key: str, kind: kinds.Kind) -> Any:
    if isinstance(kind, kinds.Count | kinds.Measure):
        least, most = limits.LEAST.get(key, kind.least), limits.MOST.get(key, kind.most)
        return Annotated[kind.text_type, Field(ge=least, le=most)]
    if isinstance(kind, kinds.Chance):
        return Annotated[float, Field(ge=0, le=1)]
    if isinstance(kind, kinds.Span):
        most = limits.MOST.get(key, f"{kind.most}s")
        check = _checked_durations if isinstance(kind, kinds.Spans) else _checked_duration
        return Annotated[Text, AfterValidator(partial(check, kind, str(most)))]
    if isinstance(kind, kinds.Choice):
        return Literal[kind.words]
    if isinstance(kind, kinds.Texts):
        return Annotated[list[Text], Field(max_length=limits.FILTERS)]
    return bool if isinstance(kind, kinds.Switch) else Text


def _checked_duration(kind: kinds.Span, most: str, text: str) -> str:
    if kind.lacks_unit(text):
        raise ValueError("needs a unit, as in 90s, 15m or 2h")
    if _seconds(text) > _seconds(most):
        raise ValueError(f"must be at most {most} on this server")
    return text


def _checked_durations(kind: kinds.Span, most: str, text: str) -> str:
    parts = text.split(",")
    if len(parts) > limits.CUTOFFS:
        raise ValueError(f"must have at most {limits.CUTOFFS} travel times on this server")
    for part in parts:
        _checked_duration(kind, most, part)
    return text


def _seconds(text: str) -> int:
    try:
        return arguments.seconds("It", text, 0, 1 << 62)
    except QueryError:
        raise ValueError("must be a duration such as 90s, 15m or 2h") from None


class PlacesQuery(Parameters):
    text: Text = Field("", description=map_place.TEXT_HELP)
    limit: int = Field(10, ge=1, le=limits.STOPS, description="The most places to list.")
    kind: Text | None = Field(None, description=map_place.KIND_HELP)
    near: Text | None = Field(None, description=map_place.NEAR_HELP)
    stops: bool = Field(False, description=map_place.STOPS_HELP)
    format: Format = "json"


class StopsQuery(Parameters):
    text: Text = Field("", description="An id, a code, part of a name, or LAT,LON.")
    box: Text | None = Field(None, description=BOX_HELP)
    limit: int = Field(
        20,
        ge=1,
        le=limits.STOPS_IN_BOX,
        description=f"The most stops to list. Without a box, up to {limits.STOPS}.",
    )
    by_place: bool = Field(False, description="List nearby stops of one name as one place.")
    format: Format = "json"

    @field_validator("limit")
    @classmethod
    def _fits_the_search(cls, limit: int, others: ValidationInfo) -> int:
        if limit > limits.STOPS and not others.data.get("box"):
            raise ValueError(f"must be at most {limits.STOPS} on this server")
        return limit


@with_options_of(ArrivalRequest)
class ArrivalsQuery(RequestParameters[ArrivalRequest]):
    pass


@with_options_of(TripRequest)
class TripQuery(RequestParameters[TripRequest]):
    format: Format = "json"
    details: bool = Field(False, description="Give the trip its coordinates.")


@with_options_of(DepartureRequest)
class DeparturesQuery(RequestParameters[DepartureRequest]):
    pass


@with_options_of(JourneyRequest)
class JourneysQuery(RequestParameters[JourneyRequest]):
    format: Format = "json"
    details: bool = Field(False, description="Give each leg its calls and coordinates.")

    @property
    def _searched(self) -> int:
        """How many journeys must be found to reach the page."""
        k, page = (int(getattr(self, name)) for name in ("k", "page"))
        return k * (abs(page) + (page >= 0))

    @property
    def is_slow(self) -> bool:
        given = vars(self)
        has_layers = len(given["via"] or ()) > 1 or bool(given["via_stay"])
        return given["list"] == "all" or has_layers or self._searched > limits.QUICK_JOURNEYS

    @model_validator(mode="after")
    def _page_is_near(self) -> Self:
        if self._searched > limits.PAGED_JOURNEYS:
            raise ValueError(limits.PAGE_TOO_FAR)
        return self


@with_options_of(IsochroneRequest)
class IsochronesQuery(RequestParameters[IsochroneRequest]):
    format: Format = "json"

    @property
    def is_slow(self) -> bool:
        return True
