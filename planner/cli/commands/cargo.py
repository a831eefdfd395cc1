"""`planner cargo`."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from planner.cargo.request import (
    Amount,
    CargoRequest,
    Loops,
    QuickestRequest,
    RouteOptions,
    ShipmentsRequest,
    SplitRequest,
    TimeLimit,
    TransportOptions,
)
from planner.cli import shared
from planner.cli.flags import flags_of
from planner.cli.messages import printed_notices
from planner.cli.network_options import NetworkFlags, refuse_with
from planner.cli.output.writer import Output
from planner.errors import QueryError
from planner.networks.request import PathCount, TimeUnit, Undirected
from planner.options.declarations import Option
from planner.options.kinds import File, Switch

if TYPE_CHECKING:
    from planner.cargo.loading_plan import LoadingPlan, ShipmentPlan
    from planner.journeys.service import TransitService

ROUTE_FLAGS = ("k", "algorithm", "loops", "rank")
# These are None unless given, so that one that does not apply can be refused.
UNSET = dict.fromkeys(("algorithm", "rank", "between", "handling", "max_walk", "time_limit"))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CargoFlags(RouteOptions, NetworkFlags):
    amount: Amount = None
    k: PathCount = None
    split: Annotated[
        bool, Option(Switch(), "Split the amount over many routes, so that all arrives soonest.")
    ] = False
    shipments: Annotated[
        Path | None,
        Option(File(), "With a feed: plan a table of from, to, amount, ready, deadline, priority."),
    ] = None
    time_limit: TimeLimit = 60
    plot: Annotated[
        Path | None,
        Option(File(), "Draw the frontier, or a plan's deliveries: .png, .svg or .pdf."),
    ] = None
    undirected: Undirected = False
    loops: Loops = False
    time_unit: TimeUnit = None


@flags_of(CargoFlags, **UNSET)
def cargo(
    flags: CargoFlags,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Route cargo on a network or a feed's timetable: whole, split, or as many shipments."""
    out, flags = Output(output_format, output, has_geometry=True), _checked(flags)
    if flags.network is not None:
        on_feed = flags.given(TransportOptions) | {"shipments": flags.shipments, "rank": flags.rank}
        refuse_with("`network`", feed=feed, **on_feed)
        _on_network(flags, encoding, out)
        return
    flags.refuse_with("a feed", "undirected", "loops", "positions", "time_unit")
    service = shared.open_service(feed, encoding)
    if flags.shipments is not None or flags.split:
        _loading_plan(flags, service, encoding, out)
    else:
        _single_routes(flags, service, out)


def _checked(flags: CargoFlags) -> CargoFlags:
    """Refuse flags that do not go together. A plot without an amount is of the frontier."""
    from planner.cargo.plots import check_plot_file
    from planner.cargo.quickest_paths import check_amount

    if flags.plot:
        check_plot_file(flags.plot)
    if flags.shipments is not None:
        single = "origin", "destination", "amount", "frontier"
        flags.refuse_with("`shipments`", *single, *ROUTE_FLAGS)
        return flags
    flags.ends("shipments")
    if flags.time_limit is not None:
        raise QueryError("`time_limit` is for `shipments`. Leave it out.")
    if flags.amount is not None:
        check_amount(flags.amount)
    elif flags.split or not (flags.frontier or flags.plot):
        raise QueryError("Say how much to send with `amount`, or ask for the `frontier`.")
    if flags.split:
        flags.refuse_with("`split`", "frontier", *ROUTE_FLAGS)
    elif flags.frontier or flags.amount is None:
        flags.refuse_with("`frontier`", *ROUTE_FLAGS)
        return replace(flags, frontier=True)
    return flags


def _on_network(flags: CargoFlags, encoding: str | None, out: Output) -> None:
    from planner.cargo.quickest_paths import find_frontier, rank_quickest
    from planner.cargo.split_flow import find_quickest_flow
    from planner.cli.output import cargo as cargo_output
    from planner.cli.output.paths import shortfall

    notices, (source, target) = printed_notices(), flags.ends("shipments")
    arcs = flags.read_network(encoding, out.format, notices)._directed(False)
    reason = partial(shortfall, source=source, target=target, undirected=flags.undirected)
    if flags.split:
        flow = find_quickest_flow(arcs, source, target, flags.amount or 0, notices)
        if flags.plot and flow:
            flow.plot(flags.plot)
        cargo_output.write_flow(out, flow, reason(len(flow), 1))
        return
    best = find_frontier(arcs, source, target, notices) if flags.frontier or flags.plot else None
    if flags.plot and best:
        best.plot(flags.plot, flags.amount)
    if best is not None and flags.frontier:
        cargo_output.write_frontier(out, best, reason(len(best), 1))
        return
    options = flags.given(QuickestRequest)
    options.setdefault("k", 1)
    found = rank_quickest(arcs, QuickestRequest(source=source, target=target, **options), notices)
    cargo_output.write_paths(out, found, reason(len(found), flags.k or 1))


def _single_routes(flags: CargoFlags, service: "TransitService", out: Output) -> None:
    from planner.cargo.timetable import cargo_routes
    from planner.cli.output.cargo import write_shipments

    request, notices = CargoRequest(**flags.given(CargoRequest)), printed_notices()
    routes = cargo_routes(service, request, notices)
    if flags.plot and routes:
        for_plot = replace(request, frontier=True, rank="model")
        (routes if flags.frontier else cargo_routes(service, for_plot, notices)).plot(flags.plot)
    write_shipments(out, routes)


def _loading_plan(
    flags: CargoFlags, service: "TransitService", encoding: str | None, out: Output
) -> None:
    from planner.cargo.timetable import plan_shipments, split_cargo
    from planner.cli.output.loading_plans import write_plan

    plan: LoadingPlan | ShipmentPlan
    if flags.shipments is None:
        plan = split_cargo(service, SplitRequest(**flags.given(SplitRequest)), printed_notices())
    else:
        request = ShipmentsRequest(**flags.given(ShipmentsRequest), encoding=encoding)
        plan = plan_shipments(service, request, printed_notices())
    if flags.plot and plan.loads:
        plan.plot(flags.plot)
    write_plan(out, plan)
