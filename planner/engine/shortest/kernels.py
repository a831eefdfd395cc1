"""What is compiled for this package: these names, and all that they import."""

from planner.engine.shortest.bottleneck import BottleneckSearch
from planner.engine.shortest.decremental_tree import DecrementalTree
from planner.engine.shortest.lazy_deviations import LazyDeviations
from planner.engine.shortest.sedeno_noda import SedenoNoda
from planner.engine.shortest.topological_sort import TopologicalSort
from planner.engine.shortest.tree import Tree
from planner.engine.shortest.widest_tree import WidestTree

__all__ = [
    "BottleneckSearch",
    "DecrementalTree",
    "LazyDeviations",
    "SedenoNoda",
    "TopologicalSort",
    "Tree",
    "WidestTree",
]
