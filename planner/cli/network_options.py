"""Options and output that `planner paths` and `planner cargo` share."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import planner
from planner.cli.output.writer import Output
from planner.errors import QueryError
from planner.text import counted, printable

if TYPE_CHECKING:
    from rich.console import Console

NetworkFile = Annotated[
    str | None,
    typer.Option(
        "--network",
        metavar="FILE",
        help="A CSV or TNTP file, or an example: town-roads, island-ferries, house-build.",
    ),
]
Source = Annotated[
    str, typer.Option("--from", metavar="NODE", help="The source node; with a feed, a stop.")
]
Target = Annotated[
    str, typer.Option("--to", metavar="NODE", help="The target node; with a feed, a stop.")
]
Undirected = Annotated[bool, typer.Option("--undirected", help="Every arc runs both ways.")]
Nodes = Annotated[
    Path | None,
    typer.Option(
        "--positions", metavar="FILE", help="For GeoJSON: id,lat,lon or a TNTP node file."
    ),
]


def read_network(
    file: str, nodes: Path | None, needs_positions: bool, **options: Any
) -> planner.Network:
    """For GeoJSON, a TNTP network's node file is found beside it."""
    beside = Path(re.sub(r"(?i)_net\.tntp$", "_node.tntp", file))
    if needs_positions and nodes is None and beside != Path(file) and beside.is_file():
        nodes = beside
    return planner.read_network(file, positions=nodes, **options)


def refuse_with(chosen: str, **others: object) -> None:
    for name, value in others.items():
        if value is not None and value is not False:
            raise QueryError(
                f"--{name.replace('_', '-')} does not go with {chosen}. Leave one out."
            )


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
