"""`planner paths`."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import planner
from planner.cargo.request import MaxWalk, NetworkRequest, ServiceDate
from planner.cli import shared
from planner.cli.flags import flags_of
from planner.cli.messages import printed_notices
from planner.cli.network_options import NetworkFlags, refuse_with
from planner.cli.output import paths as paths_output
from planner.cli.output.writer import Output
from planner.errors import QueryError
from planner.networks.request import CostColumn, NodeHours, PathCount, RankingOptions
from planner.options.declarations import Option, checked
from planner.options.kinds import File, Switch
from planner.text import counted, printable

if TYPE_CHECKING:
    from planner.networks.network import DirectedArcs


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PathsFlags(RankingOptions, NetworkFlags):
    k: PathCount = 10
    pairs: Annotated[
        Path | None, Option(File(), "A table of from and to, in place of --from and --to.")
    ] = None
    cost: CostColumn = None
    nodes: NodeHours = None
    stats: Annotated[bool, Option(Switch(), "Summarise the K costs too.")] = False
    trace: Annotated[bool, Option(Switch(), "With jin: show each iteration's labels.")] = False
    date: ServiceDate = None
    max_walk: MaxWalk = 0


@flags_of(PathsFlags, max_walk=None)
def paths(
    flags: PathsFlags,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Rank the K shortest paths in a network, or the K shortest corridors of a feed."""
    from planner.networks.pairs import PairPaths, rank_pairs
    from planner.networks.shortest_paths import rank_shortest

    out, k = Output(output_format, output, has_geometry=True), checked(flags, "k")
    if flags.trace:
        if out.format not in ("table", "json"):
            raise QueryError("--trace is written as a table or as JSON. Choose one with --format.")
        flags.refuse_with("`trace`", "pairs", "max_overlap")
        flags = replace(flags, algorithm="jin") if flags.algorithm == "auto" else flags
    if flags.pairs is not None:
        flags.refuse_with("`pairs`", "origin", "destination")
        arcs = _arcs(flags, feed, encoding, out)
        pairs = rank_pairs(arcs, flags.pairs, k, flags, encoding, printed_notices())
        paths_output.write_pairs(out, pairs, partial(_shortfall, flags), flags.stats)
        return
    source, target = flags.ends("pairs")
    arcs = _arcs(flags, feed, encoding, out)
    found = rank_shortest(arcs, (arcs.node(source), arcs.node(target)), k, flags, printed_notices())
    extras: dict[str, Any] = {"trace": found.trace()} if flags.trace else {}
    extras |= {"stats": found.statistics()} if flags.stats else {}
    reason = _shortfall(flags, PairPaths(source, target, found))
    paths_output.write_ranking(out, found, reason, extras)


def _arcs(
    flags: PathsFlags, feed: list[str] | None, encoding: str | None, out: Output
) -> "DirectedArcs":
    if flags.network is None:
        from planner.cargo.timetable import network_on_date

        flags.refuse_with("a feed", "cost", "positions", "nodes")
        request = NetworkRequest(**flags.given(NetworkRequest))
        network = network_on_date(shared.open_service(feed, encoding), request, printed_notices())
    else:
        refuse_with("`network`", feed=feed, **flags.given(NetworkRequest))
        network = flags.read_network(encoding, out.format, printed_notices())
    return network._directed(flags.undirected)


def _shortfall(flags: PathsFlags, pair: "planner.PairPaths") -> str:
    source, target, found = pair
    if not found and flags.start:
        return printable(
            f"No path leads from {source} to {target} from {flags.start:g} on. "
            "Try an earlier --start."
        )
    if flags.max_overlap is not None and 0 < len(found) < (flags.k or 0):
        return f"Found only {counted(len(found), 'path')} within --max-overlap. Raise it for more."
    return paths_output.shortfall(len(found), flags.k or 0, source, target, flags.undirected)
