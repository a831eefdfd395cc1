"""How a measure is shared among residents, in all and by group. docs/equity.md defines each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.analysis.inputs import columns
from planner.analysis.options import EquityOptions
from planner.analysis.points import Points
from planner.engine.arrays import Array, FloatArray, Mask
from planner.errors import QueryError
from planner.notices import Notices
from planner.options.declarations import checked
from planner.text import natural_order, printable, quoted, rounded

EVERYONE, UNKNOWN = "all", "unknown"
PERCENTILES = (10, 25, 50, 75, 90)
MOST_NUMBERED_GROUPS = 12  # a column with more distinct numbers is cut into fifths


class Residents(NamedTuple):
    people: FloatArray  # by origin
    groups: list[tuple[str, Mask]]  # the first is everyone


class Change(NamedTuple):
    """Of one measure, by origin."""

    before: Array
    after: Array
    outcome: Array  # gains, loses or same


class ReachChange(NamedTuple):
    """By origin: the trips that only one side allows, and those that both do."""

    reaches_new: Mask
    loses_some: Mask
    common: FloatArray  # the weight of the destinations that both sides reach
    change: FloatArray  # in the mean seconds to those

    def of(self, members: Mask, people: FloatArray) -> dict[str, float]:
        trips = (people * self.common)[members]
        change = trips @ self.change[members] / trips.sum() if trips.sum() > 0 else np.nan
        return {
            "change_where_reached": float(change),
            "people_newly_reaching": people[members & self.reaches_new].sum(),
            "people_no_longer_reaching": people[members & self.loses_some].sum(),
        }


def residents_of(origins: Points, request: EquityOptions, notices: Notices) -> Residents | None:
    """None if the request names no population."""
    if request.population is None:
        if request.group is not None or checked(request, "view") == "groups":
            raise QueryError("Groups need `population`: the origins' column of residents.")
        return None
    if origins.table is None:
        raise QueryError("`population` is a column of a file of origins. Give one as `origins`.")
    people = origins.weights(request.population, notices)
    if not people.any():
        raise QueryError(f"{origins.label}: {printable(request.population)} is 0 in every row.")
    groups = [] if request.group is None else _groups(origins, request.group, people, notices)
    inhabited = [(name, members) for name, members in groups if people[members].any()]
    return Residents(people, [(EVERYONE, np.ones(len(people), dtype=bool)), *inhabited])


def _groups(
    origins: Points, column: str, people: FloatArray, notices: Notices
) -> Iterator[tuple[str, Mask]]:
    table, name = origins.column(column)
    values, is_unknown = columns.typed_column(table, name), table[name].is_blank()
    if values.dtype != object and len(table[name].distinct) > MOST_NUMBERED_GROUPS:
        is_unknown = np.isnan(values)
        if people[~is_unknown].any():
            limits = _quantiles(values[~is_unknown], people[~is_unknown], [20, 40, 60, 80])
            fifth = np.where(is_unknown, -1, np.searchsorted(limits, values))
            for number in np.unique(fifth[~is_unknown]).tolist():
                own = values[fifth == number]
                yield f"{rounded(own.min())} to {rounded(own.max())}", fifth == number
    else:
        texts = np.array(table[name].texts(), dtype=object)
        distinct = sorted(set(texts[~is_unknown]), key=lambda text: (natural_order(text), text))
        _warn_of_spellings(distinct, f"{origins.label}: {printable(name)}", notices)
        for text in distinct:
            is_taken = text == EVERYONE or (text == UNKNOWN and is_unknown.any())
            yield f"{text} ({name})" if is_taken else text, texts == text
    yield UNKNOWN, is_unknown


def _warn_of_spellings(groups: list[str], column: str, notices: Notices) -> None:
    first: dict[str, str] = {}
    for text in groups:
        if (other := first.setdefault(" ".join(text.casefold().split()), text)) != text:
            notices.add(
                "similar_groups",
                f"{column} has both {quoted(other)} and {quoted(text)}, which count as two "
                "groups. If they are one, spell them alike.",
            )


def _quantiles(values: Array, people: FloatArray, percents: Array | list[int]) -> FloatArray:
    """Each is the value of a resident."""
    order = np.argsort(values, kind="stable")
    below = np.cumsum(people[order])
    ranks = np.searchsorted(below, np.array(percents) / 100 * below[-1] * (1 - 1e-12))
    return np.asarray(values[order][ranks], dtype=float)


def distribution(values: Array, people: FloatArray) -> dict[str, float]:
    """Both ratios come from the Lorenz curve: the share of the total that the lowest x% have."""
    order = np.argsort(values, kind="stable")
    share = np.append(0, np.cumsum(people[order])) / people.sum()
    held = np.append(0, np.cumsum((values * people)[order]))
    lowest, highest = np.interp(0.4, share, held), held[-1] - np.interp(0.9, share, held)
    quantiles = _quantiles(values, people, list(PERCENTILES)).tolist()
    return {
        "mean": float(held[-1] / people.sum()),
        **{f"p{percent}": value for percent, value in zip(PERCENTILES, quantiles, strict=True)},
        "gini": float(max(1 - 2 * np.trapezoid(held, share) / held[-1], 0)) if held[-1] else np.nan,
        "palma": float(highest / lowest) if lowest > 0 else np.nan,
    }


def access_by_group(measures: pd.DataFrame, residents: Residents) -> pd.DataFrame:
    """`measures` has a column for each, and a row for each origin."""
    rows = []
    for name, column in measures.items():
        for group, members in residents.groups:
            values, people = column.to_numpy()[members], residents.people[members]
            row = {"measure": name, "group": group, "population": people.sum()}
            none = {"people_with_none": people[values == 0].sum()}
            rows.append(row | distribution(values, people) | none)
    return pd.DataFrame(rows)


def changes_by_group(
    measures: Mapping[str, Change], reach: ReachChange, residents: Residents
) -> pd.DataFrame:
    rows = []
    for name, change in measures.items():
        for group, members in residents.groups:
            people, outcome = residents.people[members], change.outcome[members]
            before, after = (distribution(side[members], people) for side in change[:2])
            row = {"measure": name, "group": group, "population": people.sum()}
            row["people_gaining"] = people[outcome == "gains"].sum()
            row["people_losing"] = people[outcome == "loses"].sum()
            row["change"] = after["mean"] - before["mean"]
            for figure in before:
                row[f"{figure}_before"], row[f"{figure}_after"] = before[figure], after[figure]
            if name == "travel_time":
                row |= reach.of(members, residents.people)
            rows.append(row)
    return pd.DataFrame(rows)
