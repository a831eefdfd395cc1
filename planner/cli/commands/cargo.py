"""`planner cargo`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import planner
from planner.cli import network_options as common
from planner.cli import shared
from planner.cli.output.writer import Output
from planner.cli.shared import option
from planner.errors import QueryError

ALGORITHMS = (
    "auto; for one path chen-chin, martins-santos, boffey; for K rosen, chen-yen, chen-lazy; "
    "undirected pascoal, chen-katoh; with --loops chen."
)


def cargo(
    source: common.Source,
    target: common.Target,
    amount: Annotated[float | None, option("N", "How much to send.")] = None,
    network: common.NetworkFile = None,
    k: Annotated[int | None, option("N", "How many paths. By default 1.", "--k", "-k")] = None,
    algorithm: Annotated[str | None, option("NAME", ALGORITHMS)] = None,
    undirected: common.Undirected = False,
    loops: Annotated[bool, typer.Option("--loops", help="Paths may repeat nodes.")] = False,
    frontier: Annotated[
        bool, typer.Option("--frontier", help="The best path for every amount, instead.")
    ] = False,
    plot: Annotated[Path | None, option("FILE", "Draw the frontier: .png, .svg or .pdf.")] = None,
    nodes: common.Nodes = None,
    feed: shared.Feeds = None,
    date: shared.Date = None,
    between: Annotated[
        str | None, option("HH:MM-HH:MM", "With a feed. By default all day.")
    ] = None,
    capacity: Annotated[str | None, option("bus=200,rail=2000", "What a vehicle carries.")] = None,
    capacity_file: Annotated[Path | None, option("FILE", "A CSV of route_id and capacity.")] = None,
    handling: Annotated[str | None, option("DURATION", "For each loading. By default 0s.")] = None,
    max_walk: Annotated[float | None, option("METRES", "At a change. By default 400.")] = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Route an amount of cargo by delay and bandwidth, on a network or on a feed's timetable."""
    from planner.cargo.plots import check_plot_file
    from planner.cargo.quickest_paths import check_amount
    from planner.cli.output import cargo as cargo_output

    out, count = Output(output_format, output, has_geometry=True), 1 if k is None else k
    if frontier or (plot and amount is None):
        common.refuse_with("--frontier", k=k, algorithm=algorithm, loops=loops)
    elif amount is None and not plot:
        raise QueryError("Say how much to send with --amount, or ask for the --frontier.")
    frontier, amount = frontier or amount is None, amount and check_amount(amount)
    if plot:
        check_plot_file(plot)
    if network is not None:
        on_feed: dict[str, Any] = {
            "feed": feed,
            "date": date,
            "between": between,
            "handling": handling,
        }
        on_feed |= {"capacity": capacity, "capacity_file": capacity_file, "max_walk": max_walk}
        common.refuse_with("--network", **on_feed)
        arcs = common.read_network(
            network, nodes, out.format == "geojson", encoding=encoding, undirected=undirected
        )
        best = planner.quickest_frontier(arcs, source, target) if frontier or plot else None
        if plot and best:
            best.plot(plot, amount)
        if best is not None and frontier:
            cargo_output.write_frontier(
                out, best, common.shortfall(len(best), 1, source, target, undirected)
            )
            return
        found = planner.quickest_paths(
            arcs, source, target, amount or 0, count, algorithm=algorithm or "auto", loops=loops
        )
        cargo_output.write_paths(
            out, found, common.shortfall(len(found), count, source, target, undirected)
        )
        return
    common.refuse_with("a feed", undirected=undirected, loops=loops, positions=nodes)
    ask = partial(
        shared.load(feed, encoding).cargo,
        source,
        target,
        amount,
        count,
        date=shared.moment(date, None),
        between=between or "00:00-24:00",
        capacity=capacity,
        route_capacity=capacity_file,
        handling=shared.with_unit("--handling", handling) if handling not in (None, "0") else 0,
        max_walk=400 if max_walk is None else max_walk,
        algorithm=algorithm or "auto",
    )
    routes = ask(frontier=frontier)
    if plot and routes:
        (routes if frontier else ask(frontier=True)).plot(plot)
    cargo_output.write_shipments(out, routes)
