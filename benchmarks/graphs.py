"""Seeded networks, as DataFrames of arcs with whole costs from 1 to 5."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

SEED = 1


def _frame(tails: NDArray[np.int64], heads: NDArray[np.int64]) -> pd.DataFrame:
    costs = np.random.default_rng(SEED).integers(1, 6, len(tails))
    return pd.DataFrame({"from": tails, "to": heads, "cost": costs})


def grid(side: int, both_ways: bool = True) -> pd.DataFrame:
    """Without `both_ways`, arcs lead only right and down."""
    nodes = np.arange(side * side).reshape(side, side)
    tails = np.concatenate((nodes[:, :-1].ravel(), nodes[:-1].ravel()))
    heads = np.concatenate((nodes[:, 1:].ravel(), nodes[1:].ravel()))
    if both_ways:
        tails, heads = np.concatenate((tails, heads)), np.concatenate((heads, tails))
    return _frame(tails, heads)


def random_graph(nodes: int, arcs: int) -> pd.DataFrame:
    """No arc is a self-loop or parallel to another."""
    chosen = np.random.default_rng(SEED).choice(nodes * (nodes - 1), arcs, replace=False)
    tails, others = np.divmod(chosen, nodes - 1)
    return _frame(tails, others + (others >= tails))


def complete(nodes: int) -> pd.DataFrame:
    """One arc for each pair of nodes."""
    return _frame(*(end.astype(np.int64) for end in np.triu_indices(nodes, 1)))


def random_pairs(nodes: list[int], count: int) -> list[tuple[int, int]]:
    rng = np.random.default_rng(SEED)
    return [
        (int(a), int(b)) for a, b in (rng.choice(nodes, 2, replace=False) for _ in range(count))
    ]
