"""The K shortest paths for many pairs of nodes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from planner.errors import FeedError, PlaceError, QueryError
from planner.networks.examples import example_or_path
from planner.networks.network import DirectedArcs
from planner.networks.paths import Path, Paths
from planner.networks.request import RankingOptions
from planner.networks.shortest_paths import rank_shortest
from planner.notices import Notices

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (("from", "to"), ("source", "target"), ("origin", "destination"))


class PairPaths(NamedTuple):
    """The paths between one pair of nodes."""

    source: str
    target: str
    paths: Paths[Path]

    def to_dict(self) -> dict[str, Any]:
        return {"from": self.source, "to": self.target} | self.paths.to_dict()


class PathsByPair(Sequence[PairPaths]):
    """The pairs in the order given. Each is ranked when it is read, and is not kept."""

    def __init__(
        self,
        names: Sequence[str],
        pairs: list[tuple[int, int]],
        rank: Callable[[int, int], Paths[Path]],
    ) -> None:
        self._names, self._pairs, self._rank = names, pairs, rank

    def __len__(self) -> int:
        return len(self._pairs)

    @overload
    def __getitem__(self, index: int) -> PairPaths: ...

    @overload
    def __getitem__(self, index: slice) -> PathsByPair: ...

    def __getitem__(self, index: int | slice) -> PairPaths | PathsByPair:
        if isinstance(index, slice):
            return PathsByPair(self._names, self._pairs[index], self._rank)
        source, target = self._pairs[index]
        return PairPaths(self._names[source], self._names[target], self._rank(source, target))

    def to_dict(self) -> dict[str, Any]:
        """Each pair's `from`, `to` and `paths`, under the key `pairs`."""
        return {"pairs": [pair.to_dict() for pair in self]}

    def to_frame(self) -> pd.DataFrame:
        """A row for each path, with `from`, `to` and its rank as `path`."""
        import pandas as pd

        rows = (
            {"from": source, "to": target, "path": rank} | path.to_dict()
            for source, target, paths in self
            for rank, path in enumerate(paths, 1)
        )
        columns = ["from", "to", "path", *(self[0].paths._columns() if self else ())]
        return pd.DataFrame(rows, columns=columns)

    def __repr__(self) -> str:
        return f"<PathsByPair: {len(self):,} pairs>"


def rank_pairs(
    arcs: DirectedArcs,
    pairs: Any,
    k: int | None,
    options: RankingOptions,
    encoding: str | None,
    notices: Notices,
) -> PathsByPair:
    def rank(source: int, target: int) -> Paths[Path]:
        return rank_shortest(arcs, (source, target), k, options, notices)

    return PathsByPair(arcs.table.names, _read_pairs(pairs, arcs, encoding, notices), rank)


def _read_pairs(
    source: Any, arcs: DirectedArcs, encoding: str | None, notices: Notices
) -> list[tuple[int, int]]:
    """From a file, a DataFrame or a list of pairs. All are checked before any is ranked."""
    pairs = []
    for where, ends in _named_pairs(source, encoding, notices):
        try:
            start, end = map(arcs.node, ends)
        except PlaceError as error:
            raise PlaceError(f"{where}: {error}", error.candidates) from None
        if start == end and arcs.table.is_timed:
            raise QueryError(f"{where}: with departures or windows, the two nodes must differ.")
        pairs.append((start, end))
    return pairs


def _named_pairs(
    source: Any, encoding: str | None, notices: Notices
) -> Iterator[tuple[str, Sequence[Any]]]:
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "to_csv"):
        if not isinstance(source, Iterable):
            raise QueryError("`pairs` is a file, a DataFrame or a list of pairs of nodes.")
        for number, ends in enumerate(source, 1):
            if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
                raise QueryError(f"Pair {number} of `pairs` is not a source and a target.")
            yield f"Pair {number}", ends
        return
    from planner.tables.user_tables import read_user_table

    wanted = [name for pair in COLUMNS for name in pair]
    table = read_user_table(example_or_path(source), "pairs", wanted, (), encoding, notices)
    names = next((pair for pair in COLUMNS if set(pair) <= set(table.columns)), None)
    if names is None:
        raise FeedError(f"{table.files[0]} needs the columns from and to.")
    for row, *ends in zip(table.rows, *(table[name].texts() for name in names), strict=True):
        yield f"{table.files[0]}, row {row}", ends
