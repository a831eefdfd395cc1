"""The options of a comparison of two feeds."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated

from planner.analysis.options import HasFeed, Scenario
from planner.options.dates import When
from planner.options.declarations import Option
from planner.options.kinds import Date


@dataclass(frozen=True, eq=False, repr=False)
class DiffRequest:
    """A request for the stops, routes and service that differ in a newer feed."""

    after: HasFeed | None = None
    _: KW_ONLY
    date: Annotated[
        When, Option(Date(), "The date to compare. By default each feed's busiest weekday.")
    ] = None
    after_date: Annotated[When, Option(Date(), "The date in the new feed, if it differs.")] = None
    scenario: Scenario = None
