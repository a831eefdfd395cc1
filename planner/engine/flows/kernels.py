"""What is compiled for this package: these names, and all that they import."""

from planner.engine.flows.connections import Connections
from planner.engine.flows.earliest_arrival import EarliestArrivalFlow
from planner.engine.flows.min_cost import MinCostFlow
from planner.engine.flows.residual import Residual
from planner.engine.flows.time_sweep import TimeSweep

__all__ = ["Connections", "EarliestArrivalFlow", "MinCostFlow", "Residual", "TimeSweep"]
