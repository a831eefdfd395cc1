"""What `planner cargo` prints."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any

import planner
from planner.cargo.shipments import COLUMNS
from planner.cli.flags import with_flags
from planner.cli.output import paths as common
from planner.cli.output.journeys import ClockFace, long_date, place_name
from planner.cli.output.paths import chain_of
from planner.cli.output.writer import Output, plain_table
from planner.text import counted, printable, rounded, span_of_time

if TYPE_CHECKING:
    from rich.console import Console

COURSE = "Path (⇒ the bottleneck)"


def write_paths(out: Output, found: planner.Paths[planner.CargoPath], reason: str) -> None:
    def lines(console: Console) -> Iterator[str]:
        rows = [
            (rounded(p.time), rounded(p.delay), rounded(p.bandwidth), _course(p)) for p in found
        ]
        yield from _ranked(("Time", "Delay", "Bandwidth", COURSE), rows, reason, console.width)
        yield from _units(found)

    common.write_paths(out, found, lines, reason, {})


def write_frontier(out: Output, found: planner.Frontier, reason: str) -> None:
    def lines(console: Console) -> Iterator[str]:
        rows = [
            (_amounts(p.amounts), rounded(p.delay), rounded(p.bandwidth), _course(p)) for p in found
        ]
        headings = "Quickest for", "Delay", "Bandwidth", COURSE
        yield from _ranked(headings, rows, reason, console.width)
        yield from _units(found)

    common.write_paths(out, found, lines, reason, {})


def write_flow(out: Output, flow: planner.QuickestFlow, reason: str) -> None:
    def lines(console: Console) -> Iterator[str]:
        if flow.time is not None and flow.single_path_time is not None:
            share = (flow.gain or 0) / (flow.single_path_time or 1)
            saving = f"saves {rounded(flow.gain or 0)} ({share:.0%})"
            yield f"All {rounded(flow.amount)} units have arrived at {rounded(flow.time)}."
            yield (
                f"The best single path takes {rounded(flow.single_path_time)}, so splitting "
                f"{saving if share > 1e-9 else 'saves nothing'}."
            )
            yield ""
        rows = [
            (*map(rounded, (p.amount, p.rate, p.delay, p.send_until)), chain_of(p.nodes))
            for p in flow
        ]
        headings = "Amount", "Rate", "Delay", "Send until", "Path"
        yield from _ranked(headings, rows, reason, console.width)
        yield from _units(flow)

    common.write_paths(out, flow, lines, reason, flow.summary())


def _units(found: planner.Paths[Any]) -> Iterator[str]:
    table = found._ranked.arcs.table
    if found and table.delay_unit:
        yield from ("", f"Times are {table.delay_unit}, and bandwidths are by the hour.")
        if not table.time_unit:
            yield "If this file's times are hours or seconds, give --time-unit."


def _ranked(
    headings: tuple[str, ...], rows: Sequence[Sequence[str]], reason: str, room: int
) -> Iterator[str]:
    if rows:
        numbered = [(str(rank), *row) for rank, row in enumerate(rows, 1)]
        widths = [max(map(len, column)) for column in zip(*numbered, strict=True)][:-1]
        yield from common.ranked_lines(("#", *headings), widths, numbered, room)
    yield from [""] * bool(rows and reason) + [reason] * bool(reason)


def _course(path: planner.CargoPath) -> str:
    nodes, narrowest = path.nodes, path.bottleneck
    at = next(i for i in range(1, len(nodes)) if nodes[i - 1 : i + 1] == narrowest)
    return f"{chain_of(nodes[:at])}\u00a0⇒ {chain_of(nodes[at:])}"


def _amounts(amounts: tuple[float, float] | None) -> str:
    if amounts is None:
        return "no amount"
    low, high = amounts
    if math.isinf(high):
        return f"{rounded(low)} and up" if low else "any amount"
    return f"{rounded(low)} to {rounded(high)}"


def write_shipments(out: Output, found: planner.Shipments) -> None:
    extra = ["from_amount", "to_amount"] * found.is_frontier
    out.write(
        table=lambda console: _draw_shipments(console, found),
        document=found.to_dict,
        columns=["path", *COLUMNS, *extra],
        rows=lambda: (
            common.flat_row(*ranked) for ranked in enumerate(found.to_dict()["paths"], 1)
        ),
        features=found.to_geojson,
    )
    if found.reason:
        out.explain(found.reason)


def _draw_shipments(console: Console, found: planner.Shipments) -> None:
    times = [time for one in found for time in (one.estimated_arrival, one.last_arrival) if time]
    face = ClockFace(found.start, times)
    amount = "" if found.amount is None else f", {rounded(found.amount)} units"
    console.print(
        printable(f"{found.origin.name} → {found.destination.name}{amount}"), style="bold"
    )
    console.print(
        f"{long_date(found.start)}, departures from {face(found.start)} to {face(found.end)}"
    )
    if found.reason:
        console.print(f"\n{with_flags(found.reason)}")
    for number, one in enumerate(found, 1):
        mark = "  (finishes first on the timetable)" * (one.finishes_first and len(found) > 1)
        console.print("\n" + printable(f"{number:<2} {' → '.join(one.routes)}{mark}"), style="bold")
        table = plain_table(("",) * 3, [("", *row) for row in _facts(one, found.is_frontier, face)])
        table.show_header = False
        console.print(table)


def _facts(one: planner.Shipment, is_frontier: bool, face: ClockFace) -> Iterator[tuple[str, str]]:
    for leg in one.legs:
        if leg.change:
            yield "Carry" if leg is one.legs[0] else "Change", _span(leg.change)
        yield (
            f"{leg.mode.replace('_', ' ').capitalize()} {leg.route}",
            f"{place_name(leg.from_stop)} → {place_name(leg.to_stop)}",
        )
        if leg.continues_as:
            yield "", f"stays aboard as the vehicle goes on as {', then '.join(leg.continues_as)}"
        yield "", f"handling {_span(leg.handling)}, wait {_span(leg.wait)}, ride {_span(leg.ride)}"
        supply = f"{counted(leg.departures, 'departure')} × {rounded(leg.capacity)}"
        yield (
            "",
            f"{supply} = {rounded(leg.bandwidth)} an hour"
            + ", the bottleneck" * (leg is one.bottleneck),
        )
    if one.final_carry:
        yield "Carry", _span(one.final_carry)
    model = f"delay {_span(one.delay)}"
    if one.time is not None and one.estimated_arrival:
        flow = _span(one.time - one.delay)
        model = f"last unit at {face(one.estimated_arrival)}: {model}, then {flow} of flow"
    yield "Model", model
    if one.left_behind:
        arrived = (
            f"{rounded(one.delivered or 0)} arrive by {face(one.last_arrival)}; "
            if one.last_arrival
            else ""
        )
        yield "Timetable", f"{arrived}{rounded(one.left_behind)} left behind when the window closes"
    elif one.last_arrival:
        yield "Timetable", f"last unit at {face(one.last_arrival)}"
    if is_frontier:
        yield "Quickest", f"for {_amounts(one.amounts)}"


def _span(duration: timedelta) -> str:
    return span_of_time(duration.total_seconds())
