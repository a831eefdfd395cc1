"""What is compiled for this package: these names, and all that they import."""

from planner.engine.budget.one_to_many import BudgetOneToMany
from planner.engine.budget.one_to_one import BudgetOneToOne

__all__ = ["BudgetOneToMany", "BudgetOneToOne"]
