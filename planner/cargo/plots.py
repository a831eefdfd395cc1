"""Charts of cargo results."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from planner.errors import PlannerError, QueryError
from planner.text import printable, rounded

FORMATS = (".png", ".svg", ".pdf")


class Line(NamedTuple):
    name: str
    delay: float
    slope: float  # time for each unit of the amount
    amounts: tuple[float, float] | None  # for which it is the quickest

    def at(self, *amounts: float) -> list[float]:
        return [self.delay + self.slope * amount for amount in amounts]


def check_plot_file(file: str | os.PathLike[str]) -> None:
    if Path(file).suffix.lower() not in FORMATS:
        raise QueryError(f"A plot's file must end in {', '.join(FORMATS)}, and {file} does not.")


def plot_frontier(
    file: str | os.PathLike[str], title: str, lines: Sequence[Line], unit: str, amount: float | None
) -> None:
    check_plot_file(file)
    if not lines:
        raise QueryError("There is no path to plot.")
    try:
        from matplotlib import rc_context
        from matplotlib.figure import Figure
    except ImportError:
        raise PlannerError(
            "Plots need matplotlib. Install it, or planner's extra [plot]."
        ) from None
    # Names must not be parsed as formulas, and missing glyphs need no warning.
    with rc_context({"text.parse_math": False, "svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(figsize=(9, 5.5 + 0.2 * len(lines)), layout="constrained")
        axes = figure.subplots()
        _draw(axes, lines, amount)
        axes.set(xlabel="Amount", ylabel=f"Time, {unit}" if unit else "Time")
        axes.set_title(printable(f"The quickest route for each amount: {title}"), loc="left")
        figure.legend(loc="outside lower left", frameon=False)
        try:
            figure.savefig(file, dpi=120)
        except OSError as error:
            raise PlannerError(f"{file} cannot be written: {error.strerror}.") from None


def _draw(axes: Any, lines: Sequence[Line], amount: float | None) -> None:
    winners = [line for line in lines if line.amounts]
    last = winners[-1]
    assert last.amounts
    edge = max(1.4 * last.amounts[0], 1.15 * (amount or 0)) or max(last.delay, 1) / last.slope
    for number, line in enumerate(lines, 1):
        if not line.amounts:
            axes.plot((0, edge), line.at(0, edge), color="0.8", linewidth=1, zorder=1)
            continue
        low, high = line.amounts
        span = f"from {rounded(low)}" if math.isinf(high) else f"{rounded(low)} to {rounded(high)}"
        label = printable(f"{number}. {line.name}  ({span})")
        ends = low, min(high, edge)
        (bold,) = axes.plot(
            ends, line.at(*ends), linewidth=3, marker="o", markevery=[0], label=label, clip_on=False
        )
        axes.plot((0, edge), line.at(0, edge), color=bold.get_color(), linewidth=1, alpha=0.35)
    if amount is not None:
        axes.axvline(amount, color="0.3", linestyle=":", linewidth=1)
    bottom, top = winners[0].delay, last.at(edge)[0]
    axes.set(
        xlim=(0, edge), ylim=(max(bottom - 0.1 * (top - bottom), 0), top + 0.2 * (top - bottom))
    )
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.93")
