"""The sentences with which the report opens."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd

from planner.analysis.points import some_of
from planner.analysis.report.service import FREQUENT, DayService
from planner.analysis.report.study import NEAR_METRES, Study
from planner.text import counted

EDITS_SHOWN = 12


def measure_name(measure: str) -> str:
    """`jobs_30m` is "jobs within 30 minutes"."""
    if measure == "travel_time":
        return "minutes to a destination"
    what, _, cutoff = measure.rpartition("_")
    names = {"points": "places", "population": "people"}
    return f"{names.get(what, what)} within {cutoff.removesuffix('m')} minutes"


def findings(service: DayService, study: Study) -> list[str]:
    return [*_of_scenario(study), *_of_service(service), *_of_residents(study), *_of_loads(study)]


def _of_service(service: DayService) -> Iterator[str]:
    headways = service.route_headways
    frequent = int((headways <= 1.05 * FREQUENT).sum())
    yield (
        f"Today's timetable has {counted(len(headways), 'route')} and "
        f"{counted(len(service.vehicles), 'trip')}. From {service.daytime.name}, "
        f"{frequent or 'none'} of the routes {'runs' if frequent < 2 else 'run'} "
        f"every {FREQUENT // 60} minutes or better."
    )
    weekday, *weekend = service.week
    if weekend and weekday.day.weekday() < 5 and weekday.hours:
        shares = " and ".join(
            f"{one.day:%A} has {one.hours / weekday.hours:.0%}" for one in weekend
        )
        yield f"{shares} of a weekday's service hours."


def _of_residents(study: Study) -> Iterator[str]:
    if not study.coverage:
        return
    everyone, *groups = study.coverage[0]
    text = (
        f"Of {everyone.people:,.0f} residents, {everyone.frequent:.0%} live within {NEAR_METRES} m "
        f"of frequent service, and {everyone.any:.0%} of any."
    )
    if len(groups) > 1:
        worst = min(groups, key=lambda group: group.frequent)
        text += (
            f" The group “{worst.group}” has the least frequent service, at {worst.frequent:.0%}."
        )
    if study.after:
        planned = study.coverage[1][0].frequent
        text += f" With the plan, {planned:.0%} of all live near frequent service."
    if len(study.unserved) and study.residents:
        people = study.residents.people[study.unserved].sum()
        text += (
            f" Today no stop is within reach of {counted(len(study.unserved), 'zone')}, with "
            f"{people:,.0f} residents."
        )
    yield text
    if study.access is not None:
        row = study.access.iloc[0]
        yield (
            f"The average resident reaches {row['mean']:,.0f} {measure_name(row['measure'])}. A "
            f"tenth reach {row['p10']:,.0f} or fewer, and a tenth {row['p90']:,.0f} or more."
        )


def _of_scenario(study: Study) -> Iterator[str]:
    if study.comparison is None or study.changes is None:
        return
    more = len(study.plan) - EDITS_SHOWN
    yield f"The plan: {' '.join(study.plan[:EDITS_SHOWN])}" + (
        f" It has {counted(more, 'more edit')}." if more > 0 else ""
    )
    if (groups := study.comparison.groups) is None:
        outcome = study.comparison.rows["outcome"]
        gain, lose = (outcome == "gains").sum(), (outcome == "loses").sum()
        yield (
            f"With the plan, travel is at least a minute faster from {gain:,} of the "
            f"{len(outcome):,} places, and at least a minute slower from {lose:,}."
        )
        yield from filter(None, [study.comparison.caveat])
    else:
        yield from _of_groups(groups, study.comparison.before.options.horizon)
    yield from _of_extremes(study.extremes)
    total = study.changes.iloc[0]
    hours, km, peak = (
        total[f"{n}_change"] for n in ("service_hours", "service_km", "peak_vehicles")
    )
    yield (
        f"The plan takes {_more(hours, 'vehicle hours')} a day "
        f"({hours / (total['service_hours_before'] or 1):+.1%}), {_more(km, 'vehicle km')} and "
        f"{_more(peak, 'vehicles')} at the peak."
    )


def _of_extremes(places: pd.DataFrame) -> Iterator[str]:
    cases = (("gains", "The greatest gains"), ("loses", "The greatest losses"))
    sentences = [
        f"{start} are at {some_of(own['label'].tolist())}."
        for outcome, start in cases
        if len(own := places[places["outcome"] == outcome])
    ]
    if sentences:
        yield " ".join(sentences)


def _of_groups(groups: pd.DataFrame, longest: int) -> Iterator[str]:
    times = groups[groups["measure"] == "travel_time"]
    everyone = times.iloc[0]
    text = (
        f"With the plan, travel is at least a minute faster for {everyone['people_gaining']:,.0f} "
        f"residents ({everyone['people_gaining'] / everyone['population']:.0%}), and at least a "
        f"minute slower for {everyone['people_losing']:,.0f} "
        f"({everyone['people_losing'] / everyone['population']:.0%})."
    )
    new, lost = everyone["people_newly_reaching"], everyone["people_no_longer_reaching"]
    if new or lost:
        cases = (new, "reach places that they cannot today"), (lost, "no longer reach some places")
        which = " and ".join(f"{people:,.0f} residents {what}" for people, what in cases if people)
        text += f" Within {longest / 60:g} minutes, {which}; that counts as faster or slower too."
    yield text
    yield from _of_common_trips(times.dropna(subset="change_where_reached"))
    if (counts := groups[groups["measure"] != "travel_time"]).empty:
        return
    row = counts.iloc[0]
    text = (
        f"The average resident reaches {row['mean_after']:,.0f} {measure_name(row['measure'])}, "
        f"against {row['mean_before']:,.0f} today."
    )
    if abs(change := row["gini_after"] - row["gini_before"]) >= 0.01:
        text += (
            f" They are shared {'more' if change < 0 else 'less'} evenly: the Gini ratio goes from "
            f"{row['gini_before']:.2f} to {row['gini_after']:.2f}."
        )
    yield text


def _of_common_trips(times: pd.DataFrame) -> Iterator[str]:
    """Unlike the means over all trips, these do not depend on the longest travel time."""
    if times.empty:
        return
    changes = times.set_index("group")["change_where_reached"]
    text = (
        f"A trip that is possible both today and with the plan takes {_minutes(changes.iloc[0])}, "
        "on average."
    )
    if len(ranked := changes.iloc[1:].sort_values()) > 1:
        text += (
            f" The group “{ranked.index[0]}” does best, with {_minutes(ranked.iloc[0])}, and "
            f"“{ranked.index[-1]}” worst, with {_minutes(ranked.iloc[-1])}."
        )
    yield text


def _of_loads(study: Study) -> Iterator[str]:
    if not study.loads:
        return
    pairs, segments = study.loads[-1].pairs(), study.loads[-1].segments()
    served, total = pairs["served"].sum(), pairs["trips"].sum()
    text = "With the plan, " * bool(study.after)
    text += f"{served:,.0f} of the {total:,.0f} trips in the demand can be made"
    text += (
        f", against {study.loads[0].pairs()['served'].sum():,.0f} today." if study.after else "."
    )
    if len(segments) and (row := segments.iloc[0])["load"] > 0:
        text += (
            f" The busiest stretch is route {row['route']} from {row['from_name']} to "
            f"{row['to_name']}, with {row['load']:,.0f} riders."
        )
    if "load_factor" in segments:
        full = segments[segments["load_factor"] > 1].sort_values("load_factor", ascending=False)
        names = full.drop_duplicates("route_id")["route"].tolist()
        where = f"{counted(len(names), 'route')}: {some_of(names)}" if names else "no route"
        text += f" Riders exceed the capacity on {where}."
    yield text


def _more(change: Any, what: str) -> str:
    amount = round(change)
    what = what.removesuffix("s") if abs(amount) == 1 else what
    return (
        f"{abs(amount):,} {'more' if amount > 0 else 'fewer'} {what}"
        if amount
        else f"as many {what}"
    )


def _minutes(change: float) -> str:
    return f"{abs(change) / 60:.1f} minutes {'less' if change < 0 else 'more'}"
