"""Charts of cargo results."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from planner.errors import PlannerError, QueryError
from planner.output_files import replacing
from planner.text import counted, printable, rounded

FORMATS = (".png", ".svg", ".pdf")
NAMED_CURVES = 10


class Line(NamedTuple):
    name: str
    delay: float
    slope: float  # time for each unit of the amount
    amounts: tuple[float, float] | None  # for which it is the quickest

    def at(self, *amounts: float) -> list[float]:
        return [self.delay + self.slope * amount for amount in amounts]


class Deliveries(NamedTuple):
    name: str
    amount: float
    totals: Sequence[tuple[datetime, float]]  # how much has arrived by each time
    deadline: datetime | None = None


def check_plot_file(file: str | os.PathLike[str]) -> None:
    if Path(file).suffix.lower() not in FORMATS:
        raise QueryError(f"A plot's file must end in {', '.join(FORMATS)}, and {file} does not.")


@contextmanager
def _chart(file: str | os.PathLike[str], title: str, legend_rows: int) -> Iterator[Any]:
    """Axes to draw on, which are then saved."""
    check_plot_file(file)
    if not legend_rows:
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
        figure = Figure(figsize=(9, 5.5 + 0.2 * legend_rows), layout="constrained")
        axes = figure.subplots()
        yield axes
        axes.set_title(printable(title), loc="left")
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.93")
        figure.legend(loc="outside lower left", frameon=False)
        with replacing(file) as draft:
            figure.savefig(draft, dpi=120)


def plot_frontier(
    file: str | os.PathLike[str], title: str, lines: Sequence[Line], unit: str, amount: float | None
) -> None:
    with _chart(file, f"The quickest route for each amount: {title}", len(lines)) as axes:
        _draw_frontier(axes, lines, amount)
        axes.set(xlabel="Amount", ylabel=f"Time, {unit}" if unit else "Time")


def plot_flow(
    file: str | os.PathLike[str],
    title: str,
    rates: Sequence[tuple[float, float]],
    time: float,
    single_path_time: float,
    unit: str,
) -> None:
    """`rates` has each path's delay, and the amount that it delivers in a unit of time."""
    with _chart(file, f"Amount delivered: {title}", 2 * bool(rates)) as axes:
        times = sorted({0, time, *(delay for delay, _ in rates)})
        totals = [sum(rate * max(now - delay, 0) for delay, rate in rates) for now in times]
        label = f"Split over {counted(len(rates), 'path')}: {rounded(time)}"
        axes.plot(times, totals, linewidth=3, label=label)
        label = f"The best single path ends at {rounded(single_path_time)}"
        axes.plot([single_path_time], totals[-1:], "o", color="0.3", label=label)
        axes.set(xlabel=f"Time, {unit}" if unit else "Time", ylabel="Amount delivered")
        axes.set(xlim=(0, None), ylim=(0, None))


def plot_deliveries(
    file: str | os.PathLike[str], title: str, start: datetime, curves: Sequence[Deliveries]
) -> None:
    """Beyond the first few curves, the rest are drawn in grey without a name."""
    with _chart(file, f"Amount delivered: {title}", min(len(curves), NAMED_CURVES)) as axes:
        from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

        for number, curve in enumerate(curves):
            _draw_deliveries(axes, curve, start, number < NAMED_CURVES)
        ticks = AutoDateLocator(tz=start.tzinfo)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(ticks)
        labels = ConciseDateFormatter(ticks, tz=start.tzinfo)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_formatter(labels)
        has_deadlines = any(curve.deadline for curve in curves)
        axes.set_xlabel("Time" + "; × marks the whole amount at its deadline" * has_deadlines)
        axes.set(ylabel="Amount delivered", ylim=(0, None))


def _draw_deliveries(axes: Any, curve: Deliveries, start: datetime, is_named: bool) -> None:
    times, totals = zip((start, 0), *curve.totals, strict=True)
    label = f"{curve.name}: {rounded(totals[-1])} of {rounded(curve.amount)}"
    label += f" by {times[-1]:%H:%M}" * bool(curve.totals)
    # A label that starts with an underscore would be left out of the legend.
    style = {"label": f" {printable(label)}"} if is_named else {"color": "0.8", "zorder": 1}
    (line,) = axes.step(times, totals, where="post", linewidth=2, **style)
    if curve.deadline:
        axes.plot([curve.deadline], [curve.amount], "x", color=line.get_color())


def _draw_frontier(axes: Any, lines: Sequence[Line], amount: float | None) -> None:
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
