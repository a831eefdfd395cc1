"""The example tables that ship with the package, which are named in place of a file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from planner.bundled_data import data_folder

NETWORKS = ("town-roads", "island-ferries", "house-build", "coast-freight")
OTHER_TABLES = ("coast-depots", "town-pairs", "demo-shipments")


def example_or_path(source: Any) -> Any:
    """The example's file if `source` names one and is no file itself; else `source`."""
    is_example = isinstance(source, str | Path) and str(source) in (*NETWORKS, *OTHER_TABLES)
    if is_example and not Path(source).is_file():
        return data_folder() / "networks" / f"{source}.csv"
    return source
