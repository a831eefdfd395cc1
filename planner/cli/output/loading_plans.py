"""What `planner cargo` prints for `--split` and `--shipments` on a timetable."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from planner.cargo.loading_plan import Consignment, LoadingPlan, ShipmentPlan, VehicleLoad
from planner.cli.flags import with_flags
from planner.cli.output.journeys import ClockFace, long_date, place_name
from planner.cli.output.writer import Output, plain_table
from planner.text import counted, printable, rounded, span_of_time

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

LIMITS_SHOWN = 12


def write_plan(out: Output, plan: LoadingPlan | ShipmentPlan) -> None:
    out.write(
        table=lambda console: _draw(console, plan),
        document=plan.to_dict,
        columns=plan.columns,
        rows=lambda: (load.to_row() for load in plan.loads),
        features=plan.to_geojson,
    )
    # A table of loads alone does not show that something is missing from it.
    for line in _outcome(plan, ClockFace(plan.start, [])):
        out.explain(line)


def _draw(console: Console, plan: LoadingPlan | ShipmentPlan) -> None:
    loads = plan.loads
    face = ClockFace(plan.start, [time for one in loads for time in (one.departure, one.arrival)])
    if isinstance(plan, LoadingPlan):
        title = f"{plan.origin.name} → {plan.destination.name}, {rounded(plan.amount)} units"
    else:
        title = counted(len(plan.shipments), "shipment")
    console.print(printable(title), style="bold")
    console.print(
        f"{long_date(plan.start)}, departures from {face(plan.start)} to {face(plan.end)}\n"
    )
    for line in _outcome(plan, face):
        console.print(with_flags(line))
    if isinstance(plan, ShipmentPlan):
        console.print("", _shipments_table(plan.shipments, face))
    if loads:
        console.print("\nLoading plan", style="bold")
        console.print(_loads_table(loads, face))
    if isinstance(plan, LoadingPlan) and plan.limits:
        _draw_limits(console, plan, face)


def _outcome(plan: LoadingPlan | ShipmentPlan, face: ClockFace) -> Iterator[str]:
    if isinstance(plan, ShipmentPlan):
        yield from _shipments_outcome(plan)
    elif plan.reason or not plan.last_arrival:
        yield plan.reason or "There is nothing to send."
    elif plan.time is not None:
        after = span_of_time(plan.time.total_seconds())
        yield f"All has arrived at {face(plan.last_arrival)}, after {after}. No plan is quicker."
    else:
        yield f"{rounded(plan.delivered)} units have arrived at {face(plan.last_arrival)}."
        yield f"{rounded(plan.left_behind)} are left behind: no plan carries more in this window."


def _shipments_outcome(plan: ShipmentPlan) -> Iterator[str]:
    if missed := [one.id for one in plan.missed]:
        verb = "misses its" if len(missed) == 1 else "miss their"
        yield printable(f"{counted(len(missed), 'shipment')} {verb} deadline: {', '.join(missed)}.")
    elif any(one.deadline for one in plan.shipments):
        yield "Every deadline is met."
    if left := sum(one.left_behind for one in plan.shipments):
        yield f"{rounded(left)} units are left behind."
    if plan.bound is None:
        yield "The plan is optimal."
    else:
        aim, value, least = plan.bound
        yield (
            f"The plan may not be optimal: it has {rounded(value)} {aim}, and the best has at "
            f"least {rounded(least)}. Raise `time_limit` to narrow that."
        )


def _shipments_table(shipments: Sequence[Consignment], face: ClockFace) -> Table:
    rows = (
        (
            one.id,
            f"{one.origin.name} → {one.destination.name}",
            rounded(one.amount),
            one.deadline and face(one.deadline),
            one.last_arrival and face(one.last_arrival),
            _state(one),
        )
        for one in shipments
    )
    return plain_table(("Shipment", "Way", "Amount", "Due", "Last in", "Result"), rows, "Amount")


def _state(one: Consignment) -> str:
    faults = {"late": one.late, "left behind": one.left_behind}
    listed = ", ".join(f"{rounded(amount)} {name}" for name, amount in faults.items() if amount)
    return listed or ("on time" if one.deadline else "delivered")


def _loads_table(loads: Sequence[VehicleLoad], face: ClockFace) -> Table:
    has_shipments = loads[0].shipment is not None
    rows = (
        (
            face(one.departure),
            place_name(one.from_stop) + " (stays aboard)" * one.stays_aboard,
            f"{one.mode.replace('_', ' ').capitalize()} {one.route} #{one.vehicle}",
            *[one.shipment] * has_shipments,
            rounded(one.amount),
            face(one.arrival),
            place_name(one.to_stop),
        )
        for one in loads
    )
    headings = "Leaves", "From", "Vehicle", *["Shipment"] * has_shipments, "Load", "Arrives", "To"
    return plain_table(headings, rows, "Load")


def _draw_limits(console: Console, plan: LoadingPlan, face: ClockFace) -> None:
    effect = "leave the rest behind" if plan.left_behind else "keep it from finishing sooner"
    console.print(f"\nFull vehicles that {effect}", style="bold")
    console.print(_loads_table(plan.limits[:LIMITS_SHOWN], face))
    if (more := len(plan.limits) - LIMITS_SHOWN) > 0:
        routes = ", ".join(dict.fromkeys(one.route for one in plan.limits[LIMITS_SHOWN:]))
        console.print(printable(f"and {more:,} more on {routes}; --format json lists them all."))
