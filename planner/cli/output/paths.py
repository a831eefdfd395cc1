"""What `planner paths` prints, and the parts that `planner cargo` shares."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import planner
from planner.cli.output.writer import Output, plain_table
from planner.text import counted, printable

if TYPE_CHECKING:
    from rich.console import Console

Shortfall = Callable[["planner.PairPaths"], str]  # why a pair has fewer paths than were asked for


def number(value: float | None) -> str:
    return "" if value is None else f"{value:,.10g}" if abs(value) < 1e10 else f"{value:.10g}"


def ranked_lines(
    headings: Sequence[str], widths: Sequence[int], rows: Iterable[Sequence[str]], room: int
) -> Iterator[str]:
    """Numbers in columns, and then a long text that wraps. Any number of rows streams through."""
    widths = [max(width, len(heading)) for width, heading in zip(widths, headings, strict=False)]
    for *cells, text in (row for part in ([headings], rows) for row in part):
        lead = "".join(f"{cell:>{width}}  " for cell, width in zip(cells, widths, strict=True))
        for part in text.split("\n"):
            for line in textwrap.wrap(part, max(room - len(lead), 20), break_on_hyphens=False):
                yield lead + line.replace("\u00a0", " ")
                lead = " " * len(lead)


def chain_of(names: Iterable[str]) -> str:
    """Lines break only after an arrow."""
    return "\u00a0→ ".join(printable(name).replace(" ", "\u00a0") for name in names)


def flat_row(rank: int, path: Mapping[str, Any]) -> dict[str, Any]:
    """For CSV: a path's lists as text."""
    marks = {"nodes": " > ", "names": " > ", "routes": " > ", "bottleneck": " > "}
    lists = {name: value for name, value in path.items() if isinstance(value, list)}
    joined = {name: marks.get(name, " ").join(map(str, value)) for name, value in lists.items()}
    return {"path": rank, **path, **joined}


def shortfall(count: int, k: int, source: str, target: str, undirected: bool) -> str:
    ends = printable(f"from {source} to {target}")
    if count == 0:
        return f"No path leads {ends}." + " If arcs can be used both ways, give --undirected." * (
            not undirected
        )
    return f"There {'is' if count == 1 else 'are'} only {counted(count, 'path')} {ends}." * (
        count < k
    )


def write_paths(
    out: Output,
    found: planner.Paths[Any],
    table: Callable[[Console], Iterator[str]],
    reason: str,
    extras: dict[str, Any],
) -> None:
    """Path by path, so that a million of them need not be in memory."""

    def document() -> dict[str, Any]:
        return {"paths": (path.to_dict() for path in found), "algorithm": found.algorithm} | extras

    def rows() -> Iterator[dict[str, Any]]:
        return (flat_row(rank, path.to_dict()) for rank, path in enumerate(found, 1))

    summary = extras.get("stats")
    out.write(
        table=table,
        document=document,
        columns=list(summary or ("path", *found._columns())),
        rows=lambda: [summary] if summary else rows(),
        features=lambda: found.to_geojson() | extras,
    )
    if reason:
        out.explain(reason)


def write_ranking(
    out: Output, found: planner.Paths[planner.Path], reason: str, extras: dict[str, Any]
) -> None:
    def table(console: Console) -> Iterator[str]:
        if "trace" in extras:
            console.print(_trace_table(extras["trace"], console.width), "")
        return _lines(found, extras.get("stats"), reason, console.width)

    write_paths(out, found, table, reason, extras)


def write_pairs(
    out: Output, pairs: planner.PathsByPair, shortfall: Shortfall, with_stats: bool
) -> None:
    """Pair by pair, so that only one pair's paths are in memory."""

    def stats(pair: planner.PairPaths) -> dict[str, Any]:
        return pair.paths.statistics() if with_stats else {}

    def ends(pair: planner.PairPaths) -> dict[str, Any]:
        return {"from": pair.source, "to": pair.target}

    def table(console: Console) -> Iterator[str]:
        for index, pair in enumerate(pairs):
            yield from [""] * bool(index) + [printable(f"{pair.source} → {pair.target}")]
            yield from _lines(pair.paths, stats(pair), shortfall(pair), console.width)

    def rows() -> Iterator[dict[str, Any]]:
        for pair in pairs:
            own = (flat_row(rank, path.to_dict()) for rank, path in enumerate(pair.paths, 1))
            yield from (ends(pair) | row for row in ([stats(pair)] if with_stats else own))
            if not pair.paths:
                out.explain(shortfall(pair))

    def features() -> Iterator[dict[str, Any]]:
        for pair in pairs:
            for feature in pair.paths.to_geojson()["features"]:
                yield feature | {"properties": ends(pair) | feature["properties"]}

    documents = (p.to_dict() | ({"stats": stats(p)} if with_stats else {}) for p in pairs)
    first = pairs[0]
    out.write(
        table=table,
        document=lambda: {"pairs": documents, "algorithm": first.paths.algorithm},
        columns=["from", "to", *(stats(first) or ("path", *first.paths._columns()))],
        rows=rows,
        features=lambda: {"type": "FeatureCollection", "features": list(features())},
    )


def _lines(
    found: planner.Paths[planner.Path], summary: dict[str, Any] | None, reason: str, room: int
) -> Iterator[str]:
    if found:
        first = found[0].to_dict()
        show = _ride_time if "routes" in first else number
        heading = "Time" if "routes" in first else "Arrival" if "departures" in first else "Cost"
        what = "Path (node@departure)" if "departures" in first else "Path"
        widths = [len(str(len(found))), max(len(show(p.cost)) for p in [*found[:1000], found[-1]])]
        shared = ["Overlap"] * ("overlap" in first)
        rows = (
            (str(i), show(p.cost), *(f"{p.overlap:.0%}" for _ in shared), _course(p.to_dict()))
            for i, p in enumerate(found, 1)
        )
        yield from ranked_lines(
            ("#", heading, *shared, what), widths + [0] * len(shared), rows, room
        )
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
