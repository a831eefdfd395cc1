"""The options for walking, changing and filters, added to each planning command in one place."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from planner.cli import shared
from planner.cli.shared import option

MaxTransfers = Annotated[int, option("N", "The most changes.")]
MinTransfer = Annotated[str, option("DURATION", "The least time for a change.")]
MaxWalk = Annotated[float, option("METRES", "The longest walk between two stops.")]
WalkSpeed = Annotated[float | None, option("KM/H", "By default 4.8 on streets, else 3.6.")]
StaySeated = Annotated[bool, typer.Option(help="Ride on when a trip becomes another.")]
AvoidStops = Annotated[list[str] | None, option("STOP", "Neither board nor alight.")]

_OPTIONS: dict[str, tuple[Any, Any]] = {
    "max_transfers": (MaxTransfers, 4),
    "min_transfer": (MinTransfer, "60s"),
    "max_walk": (MaxWalk, 400),
    "max_access": (shared.MaxAccess, 1000),
    "walk_speed": (WalkSpeed, None),
    "stay_seated": (StaySeated, True),
    "modes": (shared.Modes, None),
    "avoid_route": (shared.AvoidRoutes, None),
    "avoid_stop": (AvoidStops, None),
    "wheelchair": (shared.Wheelchair, False),
    "bikes": (shared.Bikes, False),
}


def with_travel_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command takes them as `**travel`, under the names of the Python API."""
    signature = inspect.signature(command, eval_str=True)
    own = [part for part in signature.parameters.values() if part.kind is not part.VAR_KEYWORD]
    own += [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for name, (kind, default) in _OPTIONS.items()
    ]
    command.__signature__ = signature.replace(parameters=own)  # type: ignore[attr-defined]
    command.__annotations__ = {part.name: part.annotation for part in own}
    return command
