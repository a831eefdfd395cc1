"""Arcs from a DataFrame or a networkx graph."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from planner.engine.arrays import FloatArray, IntArray, ints, offsets, owners_of
from planner.errors import FeedError
from planner.networks.arcs import MEASURES, ArcTable, place_of
from planner.networks.network import node_name
from planner.networks.windows import read_windows
from planner.tables.header import plain_name
from planner.tables.user_tables import LARGEST_NUMBER
from planner.text import quoted

if TYPE_CHECKING:
    import pandas as pd


def from_frame(frame: pd.DataFrame, cost: str | None) -> ArcTable:
    import pandas as pd

    label = "the DataFrame"
    given = {plain_name(str(name)): frame.iloc[:, at] for at, name in enumerate(frame.columns)}
    for name in filter(None, ("from", "to", cost)):
        if plain_name(name) not in given:
            has = ", ".join(map(str, frame.columns))
            raise FeedError(f"{label} has no column {name}. It has {has}; rename one.")
    if cost:
        given["cost"] = given[plain_name(cost)]
    place = partial(place_of, "row", frame.index)
    ends = np.stack([given[name].to_numpy(dtype=object) for name in ("from", "to")], axis=1).ravel()
    codes, distinct = pd.factorize(ends)
    number: dict[str, int] = {}
    renumbered = ints([number.setdefault(node_name(one), len(number)) for one in distinct] + [-1])[
        codes
    ]
    if (blank := (renumbered < 0) | (renumbered == number.get("", -1))).any():
        raise FeedError(f"{label}, {place(int(blank.argmax()) // 2)}: a node is missing.")
    columns = {name: column.to_numpy() for name, column in given.items()}
    return _table(label, [*number], renumbered[0::2], renumbered[1::2], columns, place)


def from_networkx(graph: Any, cost: str | None) -> ArcTable:
    """The cost is the attribute `cost` or else `weight`; on a graph with no attributes, 1."""
    label, number = "the graph", {node: at for at, node in enumerate(graph.nodes)}
    names, edges = [node_name(node) for node in number], list(graph.edges(data=True))
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise FeedError(f"{label} has two nodes that are both {quoted(twice)} as text. Rename one.")
    present = {name for _, _, data in edges for name in data}
    if cost and edges and cost not in present:
        raise FeedError(f"No edge of {label} has the attribute {quoted(cost)}.")
    attributes = {name: name for name in (*MEASURES, "departures", "windows") if name in present}
    if own := cost or next((name for name in ("cost", "weight") if name in present), None):
        attributes["cost"] = own
    columns = {name: [data.get(own) for _, _, data in edges] for name, own in attributes.items()}
    tail, head = (ints([number[edge[end]] for edge in edges]) for end in (0, 1))

    place = partial(_edge, names, tail, head)
    return _table(
        label, names, tail, head, columns if present else {"cost": [1] * len(edges)}, place
    )


def _edge(names: list[str], tail: IntArray, head: IntArray, arc: int) -> str:
    return f"edge {quoted(names[tail[arc]])} to {quoted(names[head[arc]])}"


def _table(
    label: str,
    names: list[str],
    tail: IntArray,
    head: IntArray,
    given: Mapping[str, Any],
    place: Callable[[int], str],
) -> ArcTable:
    def refuse(arc: int, problem: str) -> NoReturn:
        raise FeedError(f"{label}, {place(arc)}: {problem}")

    def finite(name: str, values: Any, arc_of: Callable[[int], int]) -> FloatArray:
        numbers = _floats(values)
        if not (is_finite := np.abs(numbers) < LARGEST_NUMBER).all():
            at = int(is_finite.argmin())
            refuse(arc_of(at), f"{name} {quoted(values[at])} is no finite number.")
        return numbers

    if not names:
        raise FeedError(f"{label} is empty. A network needs at least one arc.")
    columns = {name: finite(name, given[name], int) for name in MEASURES if name in given}
    departures = None
    if "departures" in given:
        lists = [_times(cell) for cell in given["departures"]]
        first = offsets(ints([len(times) for times in lists]))
        flat = np.concatenate([np.zeros(0), *lists])
        departures = first, finite("the departure", flat, lambda at: int(owners_of(first)[at]))
    windows = read_windows(given["windows"], departures, refuse) if "windows" in given else None
    tail, head = ints(tail), ints(head)
    return ArcTable(label, names, tail, head, columns, place, departures, windows=windows)


def _times(cell: Any) -> Any:
    if isinstance(cell, str):
        return np.array(cell.split(), dtype=object)
    if isinstance(cell, np.ndarray) and cell.ndim == 1 and cell.dtype.kind in "iuf":
        return cell
    if hasattr(cell, "__iter__"):
        return np.fromiter(cell, dtype=object)
    return np.zeros(0) if cell is None or str(cell) in ("nan", "<NA>") else np.array([cell], object)


def _floats(values: Any) -> FloatArray:
    """NaN for what is no number."""
    if not (isinstance(values, np.ndarray) and values.dtype.kind in "mMc"):
        try:
            numbers = np.array(values, dtype=np.float64)
            if numbers.ndim == 1:
                return numbers
        except (TypeError, ValueError, OverflowError):
            pass
    return np.array([_float(value) for value in values], dtype=np.float64)


def _float(value: Any) -> float:
    try:
        return (
            np.nan if isinstance(value, np.timedelta64 | np.datetime64 | complex) else float(value)
        )
    except (TypeError, ValueError, OverflowError):
        return np.nan
