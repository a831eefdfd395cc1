"""What is compiled for this package: these names, and all that they import."""

from planner.engine.shortest.bottleneck import Bottleneck
from planner.engine.shortest.lazy_deviations import LazyDeviations
from planner.engine.shortest.narrowed_tree import NarrowedTree
from planner.engine.shortest.sedeno_noda import SedenoNoda
from planner.engine.shortest.topology import Topology
from planner.engine.shortest.tree import Tree
from planner.engine.shortest.widest_tree import WidestTree

__all__ = [
    "Bottleneck",
    "LazyDeviations",
    "NarrowedTree",
    "SedenoNoda",
    "Topology",
    "Tree",
    "WidestTree",
]
