"""The request for punctuality."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Literal

from planner.arguments import Duration
from planner.journeys.request import TRANSFER_SPAN
from planner.options.dates import When
from planner.options.declarations import Option
from planner.options.kinds import Choice, Date, Span, Texts
from planner.transfers.walk_router import DEFAULT_MIN_TRANSFER

GROUPINGS = ("route", "stop", "hour", "change")


@dataclass(frozen=True, eq=False, repr=False)
class PunctualityRequest:
    """A request for the punctuality of what was observed."""

    by: Annotated[
        Literal["route", "stop", "hour", "change"] | None,
        Option(
            Choice(*GROUPINGS),
            "A row for each route, stop or hour, or for each change that failed.",
        ),
    ] = "route"
    _: KW_ONLY
    since: Annotated[
        When, Option(Date(), "The first service date. By default the first observed.")
    ] = None
    until: Annotated[
        When, Option(Date(), "The last service date. By default the last observed.")
    ] = None
    routes: Annotated[
        str | Iterable[str] | None,
        Option(Texts("ROUTE"), "Count only this route, by id or name.", "route"),
    ] = None
    on_time: Annotated[
        Duration, Option(Span(0, 6 * 3600, needs_unit=True), "The most delay that is on time.")
    ] = "5m"
    min_transfer: Annotated[Duration, Option(TRANSFER_SPAN, "The least time for a change.")] = (
        DEFAULT_MIN_TRANSFER
    )
    max_wait: Annotated[
        Duration,
        Option(
            Span(0, 6 * 3600, needs_unit=True), "The most time to spare of a change that counts."
        ),
    ] = "20m"
