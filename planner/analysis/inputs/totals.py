"""The row of totals that a spreadsheet often has at its foot."""

from __future__ import annotations

import re

import numpy as np

from planner.analysis.inputs.layer import Layer
from planner.analysis.inputs.positions import Axes
from planner.engine.arrays import Mask
from planner.notices import Notices
from planner.tables.table import Table
from planner.tables.values import numbers
from planner.text import name_words, quoted

_TOTAL = re.compile(
    r"(grand |sub ?)?(totals?|totale?s?|totaal|totalt|sum|summe|summa|suma|soma|somme|gesamt\w*"
    r"|insgesamt|razem|celkem|итого|всего|合計|合计|总计|総計)( (general|geral|all|of .*))?"
)


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(" ".join(name_words(text))))


def without_totals(layer: Layer, key: str, axes: Axes | None, notices: Notices) -> Layer:
    """A row that is called a total stays if it lies among the others, as a place of that name."""
    table = layer.table
    if layer.shapes is not None or len(table) < 2:
        return layer
    named = table[key].by_row(np.array([is_total(text) for text in table[key].distinct]))
    named[-1] |= not table[key][-1] and any(is_total(own[-1]) for own in table.columns.values())
    found = _misplaced(table, axes, named) if axes else named
    for row in np.flatnonzero(found).tolist():
        where = f"{layer.label}, row {table.rows[row]}"
        name = quoted(table[key][row]) if table[key][row] else "this"
        notices.add("total_row", f"{where}: {name} is a row of totals, so it is left out.")
    return layer.where(~found) if not found.all() else layer


def _misplaced(table: Table, axes: Axes, named: Mask) -> Mask:
    """The named rows with no likely position, and a last row that holds the sums of positions."""
    points = np.stack([numbers(table[name]) for name in axes], axis=1)
    others = points[:-1][~named[:-1]]
    others = others[np.isfinite(others).all(axis=1)]
    if not len(others):
        return named
    low, high = others.min(axis=0), others.max(axis=0)
    margin = np.maximum(high - low, 0.5)
    is_among = ((low - margin <= points) & (points <= high + margin)).all(axis=1)
    is_mean = np.isclose(points, others.mean(axis=0), rtol=1e-7).all(axis=1)
    found: Mask = named & (~is_among | is_mean)
    found[-1] |= (
        len(others) > 1 and np.allclose(points[-1], others.sum(axis=0)) and not is_among[-1]
    )
    return found
