"""scipy and igraph on the arcs that planner searches."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import planner

ALMOST_ZERO = 1e-12  # scipy takes a cost of 0 for no arc


def road_arcs(path: Path) -> tuple[planner.Network, pd.DataFrame, list[int]]:
    """A TNTP network, its arcs with numbered nodes, and its zones."""
    network = planner.read_network(path)
    first_through = int(path.read_text().partition("<FIRST THRU NODE>")[2].split()[0])
    arcs = network.to_frame().astype({"from": int, "to": int})
    return network, arcs, list(range(1, first_through))


def without_other_zones(arcs: pd.DataFrame, zones: list[int], source: int) -> pd.DataFrame:
    """The peers know no zones, so they get a network that cannot pass through any."""
    return arcs[~arcs["from"].isin(zones) | (arcs["from"] == source)]


def sparse_matrix(arcs: pd.DataFrame, column: str, size: int) -> Any:
    from scipy.sparse import csr_array

    ends = (arcs["from"].to_numpy(np.int32), arcs["to"].to_numpy(np.int32))
    return csr_array((np.maximum(arcs[column].to_numpy(float), ALMOST_ZERO), ends), (size, size))


def node_count(arcs: pd.DataFrame) -> int:
    return 1 + int(max(arcs["from"].max(), arcs["to"].max()))
