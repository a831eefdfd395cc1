"""Invents the demo's history. `python -m tests.reliability.demo_history` writes it again.

Each run gathers delay from stop to stop, more in the rush hours and on some routes. A few meet an
incident, and a few are cancelled.
"""

import random
from datetime import date, timedelta

import numpy as np

import planner
from planner.engine.arrays import ints
from planner.reliability.archive import Archive
from planner.reliability.history import DEMO_HISTORY, History, Part
from planner.reliability.matching import CallFinder, MatchedCalls
from planner.reliability.observed_day import BOTH_ENDS, write_day

DATES = [date(2026, 3, 2) + timedelta(days) for days in range(7)]
# By route: seconds lost on a hop, the share of hops with an incident, and of runs cancelled.
ROUTES = {"T": (6, 0.001, 0.002), "2": (28, 0.004, 0.01), "FC": (30, 0.02, 0.01)}
OTHER_ROUTES = (15, 0.002, 0.004)
RUSH_HOURS = (7, 8, 16, 17)


def invented_days(schedule):
    finder, rows, chance = CallFinder(schedule), [], random.Random(2026).random
    for day in map(date.toordinal, DATES):
        for trip in range(len(finder.length)):
            if schedule.runs_on(trip, day):
                rows += [(day, trip, *call, BOTH_ENDS) for call in _calls(schedule, trip, chance)]
    return dict(finder.observed_days(MatchedCalls._make(ints(rows).T)))


def _calls(schedule, trip, chance):
    run = schedule.run(trip, DATES[0].toordinal())
    lost, incidents, cancelled = ROUTES.get(schedule.feed.routes.id[run.route], OTHER_ROUTES)
    lost *= 1.8 if run.times[0] // 3600 in RUSH_HOURS else 0.8
    delay, is_cancelled = 0.0, chance() < cancelled
    for position in range(len(run.stops)):
        yield position, *[30 * round(delay / 30)] * 2, is_cancelled
        delay = max(delay + 4 * lost * chance() ** 2 - lost / 3, 0)
        delay += (180 + 600 * chance()) * (chance() < incidents)


def write():
    schedule, archive = planner.load("demo")._service.schedule_index, Archive(DEMO_HISTORY)
    for file in DEMO_HISTORY.glob("*.npz"):
        file.unlink()
    for day, observed in invented_days(schedule).items():
        write_day(observed, archive.path(day))
    history = History(schedule.feed, [Part(archive, DATES)])
    counts = history.count()._asdict()
    np.savez_compressed(DEMO_HISTORY / f"counts-{history.digest()}.npz", **counts)


if __name__ == "__main__":
    write()
