"""The linear program that shares out the capacity of hops among the paths found so far."""

from __future__ import annotations

from concurrent.futures import Future
from threading import Thread
from typing import Any, NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, locate
from planner.errors import PlannerError

TOLERANCE = 1e-6  # of a cost for each unit, and of the largest capacity


class PathColumn(NamedTuple):
    order: int
    arcs: Array
    hops: Array
    boardings: Array  # the first hop on each run
    arrival: int
    effort: float  # its loadings, and a little for its time under way


class Solution(NamedTuple):
    value: float
    amounts: FloatArray  # by column
    hop_price: FloatArray  # by hop; 0 or more
    order_price: FloatArray  # by order: what one more unit of it would cost
    limit_price: FloatArray  # by limit; 0 or more


class Limit(NamedTuple):
    """A row that keeps an earlier aim at its best. It has a cost for each variable."""

    cost: FloatArray
    most: float


def solve(
    columns: list[PathColumn],
    cost: FloatArray,
    limits: list[Limit],
    demand: FloatArray,
    capacity: FloatArray,
) -> Solution:
    """The variables are each column's amount, and then what each order leaves behind."""
    optimize, sparse = _scipy()
    orders, size = len(demand), len(columns) + len(demand)
    none = np.zeros(0, int)
    used = np.concatenate([none, *(column.hops for column in columns)])
    # A vehicle's load rises only where something boards, so the other hops need no row.
    hops = np.unique(np.concatenate([none, *(column.boardings for column in columns)]))
    row = locate(hops, used)
    at = np.repeat(np.arange(len(columns)), [len(column.hops) for column in columns])
    loads = sparse.csc_array(
        (np.ones((row >= 0).sum()), (row[row >= 0], at[row >= 0])), (len(hops), size)
    )
    earlier = sparse.csr_array(np.array([limit.cost for limit in limits]).reshape(-1, size))
    owner = [column.order for column in columns] + list(range(orders))
    totals = sparse.csc_array((np.ones(size), owner, np.arange(size + 1)), (orders, size))
    most = np.append(capacity[hops], [limit.most for limit in limits])
    rows = sparse.vstack([loads, earlier])
    for rounding in (0, TOLERANCE / 10):  # which may put an earlier best just out of reach
        most[len(hops) :] += rounding
        result = _interruptibly(
            optimize.linprog, cost, rows, most, totals, demand, method="highs-ds"
        )
        if result.success:
            break
    else:
        raise PlannerError(
            "The solver failed on these shipments. Check that amounts and capacities are in one "
            f"unit. It says: {result.message}"
        )
    prices, hop_price = np.maximum(-result.ineqlin.marginals, 0), np.zeros(len(capacity))
    hop_price[hops] = prices[: len(hops)]
    amounts = result.x[: len(columns)]
    return Solution(
        float(result.fun), amounts, hop_price, result.eqlin.marginals, prices[len(hops) :]
    )


def _scipy() -> tuple[Any, Any]:
    try:
        from scipy import optimize, sparse
    except ImportError:
        raise PlannerError(
            "Planning shipments needs SciPy. Install it, or planner's extra [solver]."
        ) from None
    return optimize, sparse


def _interruptibly(function: Any, *arguments: Any, **keywords: Any) -> Any:
    """HiGHS does not look for Ctrl-C, so it runs on a thread that can be left behind."""
    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(function(*arguments, **keywords))
        except BaseException as error:
            outcome.set_exception(error)

    thread = Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.2)
    return outcome.result()
