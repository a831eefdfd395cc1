"""`planner paths`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

import planner
from planner.cli import network_options as common
from planner.cli import shared
from planner.cli.network_options import chain_of, number
from planner.cli.output import Output, plain_table
from planner.errors import QueryError
from planner.text import counted, printable

if TYPE_CHECKING:
    from rich.console import Console

ALGORITHMS = "auto, yen, katoh, chang, sedeno-noda; with departures jin, deletion, time-expanded."
MOST_TRACE_COLUMNS = 7


def paths(
    source: common.Source,
    target: common.Target,
    network: common.NetworkFile = None,
    k: Annotated[int, typer.Option("--k", "-k", metavar="N", help="How many paths.")] = 10,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help=ALGORITHMS)] = "auto",
    undirected: common.Undirected = False,
    longest: Annotated[bool, typer.Option("--longest", help="Critical paths of a plan.")] = False,
    start: Annotated[float, typer.Option(metavar="TIME", help="With departures: leave from.")] = 0,
    cost: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Take this as the cost.")
    ] = None,
    stats: Annotated[bool, typer.Option("--stats", help="Summarise the K costs too.")] = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="For jin: each iteration's labels.")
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
        common.refuse_with("a feed", cost=cost, nodes=nodes)
        timetable = shared.load(feed, encoding)
        arcs = timetable.network(shared.moment(date, None), max_walk=max_walk or 0)
    else:
        common.refuse_with("--network", feed=feed, date=date, max_walk=max_walk)
        arcs = common.read_network(
            network, nodes, out.format == "geojson", cost=cost, encoding=encoding
        )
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
    reason = _shortfall(len(found), k, source, target, undirected)
    _write(out, found, extras, reason)
    if reason:
        out.explain(reason)


def _shortfall(count: int, k: int, source: str, target: str, undirected: bool) -> str:
    ends = printable(f"from {source} to {target}")
    if count == 0:
        return f"No path leads {ends}." + " If arcs run both ways, give --undirected." * (
            not undirected
        )
    return f"There {'is' if count == 1 else 'are'} only {counted(count, 'path')} {ends}." * (
        count < k
    )


def _write(
    out: Output, found: planner.Paths[planner.Path], extras: dict[str, Any], reason: str
) -> None:
    def rows() -> Iterator[dict[str, Any]]:
        return (common.flat_row(rank, path.to_dict()) for rank, path in enumerate(found, 1))

    columns = list(next(rows(), ("path", "nodes", "cost", "arcs")))
    summary = extras.get("stats")
    out.write(
        table=lambda console: _table(console, found, extras, reason),
        document=lambda: (
            {"paths": (path.to_dict() for path in found), "algorithm": found.algorithm} | extras
        ),
        columns=list(summary or columns),
        rows=lambda: [summary] if summary else rows(),
        features=lambda: found.to_geojson() | extras,
    )


def _table(
    console: Console, found: planner.Paths[planner.Path], extras: dict[str, Any], reason: str
) -> Iterator[str]:
    if "trace" in extras:
        console.print(_trace_table(extras["trace"]), "")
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
        yield ""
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


def _trace_table(iterations: list[dict[str, Any]]) -> Any:
    """As in the paper: p(v), q(v), t(v) for each node, left out once the node is done with."""
    nodes = list(iterations[-1]["labels"])
    rows = []
    for one, following in zip(iterations, [*iterations[1:], {"queue": None}], strict=True):
        live = {one["settled"], *(following["queue"] or one["queue"])}
        cells = {
            node: _label(one["labels"].get(node))
            for node in nodes
            if node in live or node not in one["labels"]
        }
        if len(nodes) <= MOST_TRACE_COLUMNS:
            labels = [cells.get(node, "") for node in nodes]
        else:
            labels = ["  ".join(f"{node}:{cell}" for node, cell in cells.items() if node in live)]
        total = str(max(one["paths"])) if one["paths"] else ""
        rows.append([one["iteration"], ",".join(one["queue"]), one["settled"], *labels, total])
    headings = (
        [printable(node) for node in nodes] if len(nodes) <= MOST_TRACE_COLUMNS else ["Labels"]
    )
    table = plain_table(["#", "S", "u", *headings, "k"], rows)
    table.collapse_padding = True
    return table


def _label(label: dict[str, Any] | None) -> str:
    if label is None:
        return "*,*,∞"
    return f"{label['from'] or '*'},{label['index'] or '*'},{label['time']:.10g}"
