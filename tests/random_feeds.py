"""Random small timetables, crowded with ties, loops, overtaking and rules, and queries on them."""

from datetime import date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from tests.notation import METRES_PER_DEGREE, as_csv, gtfs, transfers

# An ordinary night, and the nights on which the clocks go forward and back.
DAYS = (date(2026, 3, 4), date(2026, 3, 4), date(2026, 3, 29), date(2026, 10, 25))


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def is_possible(course, metres):
    """Whether an import leaves the trip's times alone, which it does not at absurd speeds."""
    for start, (_, _, departure) in enumerate(course):
        length = 0
        for before, (stop, arrival, _) in pairwise(course[start:]):
            length += abs(metres[stop] - metres[before[0]])
            minutes = arrival - departure
            if length > (2900 + 2450 * minutes if minutes <= 2 else 9900 + 4900 * minutes):
                return False
    return True


class RandomTown:
    def __init__(self, rng):
        self.rng = rng
        self.stops = list("ABCDEFGH"[: rng.randint(4, 8)])
        self.day = rng.choice(DAYS)
        self.start = rng.choice((8 * 60, 8 * 60, 23 * 60 + 30, 90))
        self.tick = rng.choice((1, 1, 2, 5))  # coarse times make ties
        self.has_bans, self.has_blocks = rng.random() < 0.3, rng.random() < 0.4
        self.trips = {}  # from name to (route, stops, first departure, last arrival)
        self.courses = []  # by trip: its (stop, arrival, departure), in minutes
        self.is_corridor = rng.random() < 0.5  # its lines run one way, so journeys need changes
        routes = range(rng.randint(6, 11) if self.is_corridor else rng.randint(2, 6))
        lines = [line for route in routes for line in self._route(route)]
        self.stops = sorted({stop for trip in self.trips.values() for stop in trip[1]})
        self.stations = self._stations()
        self.metres = self._positions()
        self.routes = sorted({trip[0] for trip in self.trips.values()})
        self.files = gtfs(
            "\n".join(lines),
            metres=self.metres,
            stations=self.stations,
            stops={
                stop: {"wheelchair_boarding": rng.choice(("", "", 0, 1, 2))}
                for stop in [*self.stops, *self.stations]
            },
            types={route: rng.choice((0, 3, 3)) for route in self.routes},
            **self._optional_files(),
        )

    def _route(self, number):
        rng, route = self.rng, f"R{number}"
        stops = [rng.choice(self.stops)]
        if self.has_blocks and self.trips:
            stops = [rng.choice([*self.trips.values()])[1][-1]]
        for _ in range(rng.choice((1, 1, 2, 3, 4))):
            stops.append(rng.choice([stop for stop in self.stops if stop != stops[-1]]))
        if self.trips and rng.random() < 0.25:  # a parallel line
            stops = rng.choice([*self.trips.values()])[1]
        delay = 0
        if self.is_corridor:
            at = number % (len(self.stops) - 1)
            stops, delay = self.stops[at : at + rng.choice((2, 2, 3, 3, 4))], 5 * at
        hops = [rng.randint(0, 4) for _ in stops]
        for _ in range(rng.randint(1, 4)):
            yield self._trip(route, stops[::-1] if rng.random() < 0.15 else stops, hops, delay)

    def _trip(self, route, stops, hops, delay):
        rng, name = self.rng, f"t{len(self.trips)}"
        time = first = self.start + self.tick * (
            delay + rng.randint(0, 10 if self.is_corridor else 18)
        )
        if self.start < 120 and rng.random() < 0.4:  # the same hour, as part of the day before
            time = first = time + 24 * 60
        calls = []
        self.courses.append(course := [])
        for stop, hop in zip(stops, hops, strict=True):
            dwell = self.tick * rng.choice((0, 0, 0, 0, 1, 3))
            ban = rng.choice(("", "", "", "", "in", "out", "pass")) if self.has_bans else ""
            calls.append(f"{stop} {clock(time)}-{clock(time + dwell)} {ban}")
            course.append((stop, time, time + dwell))
            last, time = time, time + dwell + self.tick * (hop + rng.choice((0, 0, 0, 0, 1, 4)))
        self.trips[name] = (route, stops, first, last)
        options = {
            "days": rng.choice(("daily",) * 5 + ("wed", "tue", "sun")),
            "block": rng.choice(("", "x", "y", "z")) if self.has_blocks else "",
            "dir": rng.choice(("", 0, 0, 1)),
            "wheelchair": rng.choice(("", "", 1, 1, 2)),
            "bikes": rng.choice(("", "", 1, 1, 2)),
        }
        head = " ".join(f"{option}={value}" for option, value in options.items())
        return f"{route}/{name} {head} | " + " | ".join(calls)

    def _stations(self):
        if self.rng.random() < 0.5 or len(self.stops) < 4:
            return {}
        if self.is_corridor:
            at = self.rng.randrange(len(self.stops) - 1)
            return {"S": " ".join(self.stops[at : at + 2])}
        return {"S": " ".join(self.rng.sample(self.stops, self.rng.randint(2, 3)))}

    def _positions(self):
        north, metres = 0.0, {}
        for stop in (
            self.stops if self.is_corridor else self.rng.sample(self.stops, len(self.stops))
        ):
            north += self.rng.choice((0, 59.37, 119.21, 290.43, 3000, 3000, 3000, 3000))
            metres[stop] = north
        while not all(is_possible(course, metres) for course in self.courses):
            metres = {stop: 0.7 * north for stop, north in metres.items()}
        return metres

    def _optional_files(self):
        rng, files = self.rng, {}
        rules = [self._rule() for _ in range(rng.choice((0, 0, 2, 6, 14)))]
        linked = [rng.choices([*self.trips], k=2) for _ in range(rng.choice((0, 0, 0, 2, 6)))]
        rules += [
            f"{self._link_end(one)} {self._link_end(other)} {rng.choice((4, 4, 4, 5))}"
            for one, other in linked
        ]
        files["transfers"] = transfers(*rules)
        free = [trip for trip in self.trips if not any(trip in pair for pair in linked)]
        if free and rng.random() < 0.2:
            start, end = (f"{clock(self.start + minutes)}:00" for minutes in (2, 22))
            row = (rng.choice(free), start, end, rng.choice((420, 600)), 1)
            files["frequencies"] = as_csv(
                "trip_id start_time end_time headway_secs exact_times", [row]
            )
        if self.stations and rng.random() < 0.5:
            files["pathways"] = self._pathways()
        if rng.random() < 0.2:
            days = (self.day - timedelta(rng.randint(0, 1)) for _ in range(2))
            rows = zip(
                ("wed", "sun"), (f"{d:%Y%m%d}" for d in days), rng.choices((1, 2), k=2), strict=True
            )
            files["calendar_dates"] = as_csv("service_id date exception_type", rows)
        return files

    def _rule(self):
        rng = self.rng
        start = rng.choice([*self.stops, *self.stations])
        end = start if rng.random() < 0.6 else rng.choice([*self.stops, *self.stations])
        kind = rng.choice(("0", "1", "1", "2", "2 0", "2 120", "2 420", "3", "3"))
        return f"{self._rule_end(start)} {self._rule_end(end)} {kind}"

    def _rule_end(self, stop):
        calling = [name for name, trip in self.trips.items() if stop in trip[1]] or [*self.trips]
        trip = self.rng.choice(calling)
        return stop + self.rng.choice(("", f":{self.trips[trip][0]}", f"/{trip}"))

    def _link_end(self, trip):
        return self.rng.choice(("", "", self.rng.choice(self.trips[trip][1]))) + f"/{trip}"

    def _pathways(self):
        rng, platforms = self.rng, self.stations["S"].split()
        rows = [
            (*rng.sample(platforms, 2), rng.choice((1, 2, 4, 5)), rng.randint(0, 1), 40.5, time)
            for time in rng.choices((20, 90, 200), k=rng.randint(1, 4))
        ]
        header = "from_stop_id to_stop_id pathway_mode is_bidirectional length traversal_time"
        return as_csv(header, rows)

    def place(self):
        if self.rng.random() < 0.12:
            north = self.metres[self.rng.choice(self.stops)] + self.rng.choice((-80.3, 700.7))
            return 50 + north / METRES_PER_DEGREE, 8.0
        return self.rng.choice([*self.stops, *self.stations])

    def query(self, **fixed):
        """An origin, a destination, a time, and options."""
        rng = self.rng
        choices = {
            "list": ("distinct", "distinct", "best", "all"),
            "k": (1, 2, 3, 5, 50, 50),
            "arrive_by": (False, False, True),
            "horizon": (1800, 3 * 3600, 3 * 3600, 3 * 3600, 26 * 3600),
            "max_transfers": (0, 1, 2, 2, 3, 4),
            "min_transfer": (60, 60, 0, 180),
            "slack": (300, 300, 0, 60, 1200),
            "change_cost": (120, 120, 0, 60, 600),
            "variants": (False, False, True),
            "max_walk": (400, 400, 0, 100, 600),
            "walk_speed": (3.6, 3.6, 5),
            "stay_seated": (True, True, True, False),
        }
        filters = {
            "via": rng.choice([*self.stops, *self.stations]),
            "modes": ("bus",),
            "avoid_route": (rng.choice(self.routes),),
            "avoid_stop": (rng.choice([*self.stops, *self.stations]),),
            "wheelchair": True,
            "bikes": True,
        }
        options = {name: rng.choice(values) for name, values in choices.items()}
        options |= {
            n: v for n, v in filters.items() if rng.random() < (0.2 if n == "via" else 0.06)
        }
        options |= fixed
        minutes = (
            self.start + self.tick * rng.randint(-4, 6) + options["arrive_by"] * 30 * self.tick
        )
        midnight = datetime.combine(self.day, time(), ZoneInfo("Europe/Berlin"))
        at = int(midnight.timestamp()) + 60 * minutes
        if self.day.month != 3 or self.day.day != 4:
            at += rng.choice((0, 3600, -3600))
        if self.is_corridor and rng.random() < 0.8:
            at += options["arrive_by"] * 60 * 20 * self.tick
            options["max_transfers"] = fixed.get("max_transfers", rng.choice((2, 3, 4, 4, 6)))
            return rng.choice(self.stops[:2]), rng.choice(self.stops[-2:]), at, options
        return self.place(), self.place(), at, options


class BusyTown(RandomTown):
    """Lines run from P down one road, and back up it to Q, so variants and double-backs abound.

    The stops of the way back are in lower case, except at the end of the road.
    """

    def _route(self, number):
        rng, length = self.rng, self.rng.randint(2, 3)
        stops = ["P", *"ABC"[:length]] if number % 2 else [*"abC"[:length][::-1], "Q"]
        if number < 5:
            hops = [rng.randint(1, 2) for _ in stops]
            for _ in range(rng.randint(2, 3)):
                yield self._trip(f"R{number}", stops, hops, 0 if number % 2 else 12)

    def _stations(self):
        return {"S": "A a"} if self.rng.random() < 0.5 else {}

    def _positions(self):
        along = {stop: 3000 * "PABCQ".index(stop.upper()) for stop in self.stops}
        across = (0, 29.37, 119.21, 290.43)
        return {stop: at + stop.islower() * self.rng.choice(across) for stop, at in along.items()}

    def query(self, **fixed):
        *_, at, options = super().query(**{"max_transfers": 2, "horizon": 5 * 3600} | fixed)
        return "P", "Q", at + options["arrive_by"] * 600 * self.tick, options
