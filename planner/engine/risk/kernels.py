"""What is compiled for this package: these names, and all that they import."""

from planner.engine.risk.change_times import ChangeTimes
from planner.engine.risk.delays import Delays
from planner.engine.risk.safe_search import SafeSearch

__all__ = ["ChangeTimes", "Delays", "SafeSearch"]
