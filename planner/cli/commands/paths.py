"""`planner paths`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

import planner
from planner.cli import network_options as common
from planner.cli import shared
from planner.cli.network_options import chain_of, number
from planner.cli.output.writer import Output, plain_table
from planner.errors import QueryError
from planner.text import printable

if TYPE_CHECKING:
    from rich.console import Console

ALGORITHMS = "auto, yen, katoh, chang, sedeno-noda; with departures jin, deletion, time-expanded."


def paths(
    source: common.Source,
    target: common.Target,
    network: common.NetworkFile = None,
    k: Annotated[int, typer.Option("--k", "-k", metavar="N", help="How many paths.")] = 10,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help=ALGORITHMS)] = "auto",
    undirected: common.Undirected = False,
    longest: Annotated[
        bool, typer.Option("--longest", help="Rank the longest paths of an acyclic network.")
    ] = False,
    start: Annotated[
        float, typer.Option(metavar="TIME", help="With departures: the earliest time to leave.")
    ] = 0,
    cost: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The column to use as the cost.")
    ] = None,
    stats: Annotated[bool, typer.Option("--stats", help="Summarise the K costs too.")] = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="With jin: show each iteration's labels.")
    ] = False,
    nodes: common.Nodes = None,
    feed: shared.Feeds = None,
    date: shared.Date = None,
    max_walk: Annotated[
        float | None, typer.Option(metavar="METRES", help="With a feed: join stops by walks.")
    ] = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Rank the K shortest paths in a network, or the K shortest corridors of a feed."""
    out = Output(output_format, output, has_geometry=True)
    if trace and out.format not in ("table", "json"):
        raise QueryError("--trace is written as a table or as JSON. Choose one with --format.")
    if network is None:
        common.refuse_with("a feed", cost=cost, positions=nodes)
        timetable = shared.load(feed, encoding)
        arcs = timetable.network(shared.moment(date, None), max_walk=max_walk or 0)
    else:
        common.refuse_with("--network", feed=feed, date=date, max_walk=max_walk)
        arcs = common.read_network(
            network, nodes, out.format == "geojson", cost=cost, encoding=encoding
        )
    algorithm = "jin" if trace and algorithm == "auto" else algorithm
    found = planner.shortest_paths(
        arcs,
        source,
        target,
        k,
        algorithm=algorithm,
        undirected=undirected,
        longest=longest,
        start=start,
    )
    extras: dict[str, Any] = {"trace": found.trace()} if trace else {}
    extras |= {"stats": found.statistics()} if stats else {}
    reason = common.shortfall(len(found), k, source, target, undirected)
    if not found and start:
        reason = printable(
            f"No path leads from {source} to {target} from {start:g} on. Try an earlier --start."
        )
    common.write_paths(out, found, lambda c: _table(c, found, extras, reason), reason, extras)


def _table(
    console: Console, found: planner.Paths[planner.Path], extras: dict[str, Any], reason: str
) -> Iterator[str]:
    if "trace" in extras:
        console.print(_trace_table(extras["trace"], console.width), "")
    return _lines(found, extras.get("stats"), reason, console.width)


def _lines(
    found: planner.Paths[planner.Path], summary: dict[str, Any] | None, reason: str, room: int
) -> Iterator[str]:
    if found:
        first = found[0].to_dict()
        show = _ride_time if "routes" in first else number
        heading = "Time" if "routes" in first else "Arrival" if "departures" in first else "Cost"
        what = "Path (node@departure)" if "departures" in first else "Path"
        widths = (
            len(str(len(found))),
            max(len(show(path.cost)) for path in [*found[:1000], found[-1]]),
        )
        rows = (
            (str(i), show(path.cost), _course(path.to_dict())) for i, path in enumerate(found, 1)
        )
        yield from common.ranked_lines(("#", heading, what), widths, rows, room)
    if reason:
        yield from ["", reason] if found else [reason]
    if summary and found:
        yield from ["", "In seconds:"] if "routes" in found[0].to_dict() else [""]
        notes = {"p25": "  lower quartile", "p50": "  median", "p75": "  upper quartile"}
        shown = {name: number(float(f"{value:.7g}")) for name, value in summary.items()}
        width = max(map(len, shown.values()))
        yield from (
            f"{name:<9}{text:>{width}}{notes.get(name, '')}" for name, text in shown.items()
        )


def _ride_time(seconds: float) -> str:
    return f"{seconds // 60:.0f} min {seconds % 60:02.0f} s"


def _course(path: dict[str, Any]) -> str:
    if "routes" in path:
        return "\n".join(_stretches(path["names"], path["routes"])) or printable(path["names"][0])
    times = [f"@{time:.10g}" for time in path.get("departures", [])]
    return chain_of(node + "".join(times[i : i + 1]) for i, node in enumerate(path["nodes"]))


def _stretches(names: list[str], routes: list[str]) -> Iterator[str]:
    """A corridor in as few parts as there are, each with the lines that run all along it."""
    start = 0
    while start < len(routes):
        end, lines = start + 1, routes[start].split(", ")
        while end < len(routes) and (
            both := [one for one in lines if one in routes[end].split(", ")]
        ):
            end, lines = end + 1, both
        yield f"[{printable(', '.join(lines))}] {chain_of(names[start : end + 1])}"
        start = end


def _trace_table(iterations: list[dict[str, Any]], room: int) -> Any:
    """As in the paper: p(v), q(v), t(v) for each node that is not yet done with.

    Each node has a column if they all fit.
    """
    nodes = list(iterations[-1]["labels"])
    leads, cells, totals = [], [], []
    for one, following in zip(iterations, [*iterations[1:], iterations[-1]], strict=True):
        live = {one["settled"], *following["queue"]}
        leads.append([str(one["iteration"]), ",".join(one["queue"]), one["settled"]])
        cells.append(
            {node: _label(label) * (node in live) for node, label in one["labels"].items()}
        )
        totals.append(str(max(one["paths"], default="")))
    headings = ["#", "S", "u", *nodes, "k"]
    columns = [[own.get(node, "*,*,∞") for node in nodes] for own in cells]
    rows = [[*lead, *own, total] for lead, own, total in zip(leads, columns, totals, strict=True)]
    if sum(max(map(len, column)) + 1 for column in zip(headings, *rows, strict=True)) > room:
        headings = ["#", "S", "u", "Labels", "k"]
        listed = (
            "  ".join(f"{node}: {cell}" for node, cell in own.items() if cell) for own in cells
        )
        rows = [[*lead, own, total] for lead, own, total in zip(leads, listed, totals, strict=True)]
    table = plain_table([printable(heading) for heading in headings], rows)
    table.collapse_padding = True
    return table


def _label(label: dict[str, Any]) -> str:
    return f"{label['from'] or '*'},{label['index'] or '*'},{label['time']:.10g}"
