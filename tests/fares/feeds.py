"""Fare files as a few words, and random fares for a random town."""

import random
import tempfile
from datetime import datetime

from tests.notation import DAY, as_csv, build, timetable, write
from tests.random_feeds import RandomTown, clock
from tests.reference.fares import RawFares
from tests.reference.feed import RawFeed

HEADERS = {
    "fare_attributes": "fare_id price transfers transfer_duration currency_type agency_id",
    "fare_rules": "fare_id route_id origin_id destination_id contains_id",
    "fare_products": "fare_product_id amount rider_category_id fare_media_id currency",
    "fare_leg_rules": (
        "fare_product_id leg_group_id network_id from_area_id to_area_id "
        "from_timeframe_group_id to_timeframe_group_id"
    ),
    "fare_transfer_rules": (
        "from_leg_group_id to_leg_group_id fare_transfer_type fare_product_id transfer_count "
        "duration_limit duration_limit_type"
    ),
    "fare_leg_join_rules": "from_network_id to_network_id from_stop_id to_stop_id",
    "fare_media": "fare_media_id fare_media_type fare_media_name",
    "rider_categories": "rider_category_id is_default_fare_category rider_category_name",
    "fare_rider_categories": "fare_id rider_category_id price",
    "timeframes": "timeframe_group_id service_id start_time end_time",
    "route_networks": "network_id route_id",
    "stop_areas": "area_id stop_id",
}
LISTS = {"route_networks": ("networks", "network_id"), "stop_areas": ("areas", "area_id")}
# Each ride is on its own route, and each change is at one stop.
CHAIN = """
    1/t1 | A 08:00 | B 08:10
    2/t2 | B 08:20 | C 08:30
    3/t3 | C 08:40 | D 08:50
    4/t4 | D 09:00 | E 09:10
"""


def fare_files(has_priority=False, **tables):
    """Rows are separated by `;`, cells by spaces, and `-` is a blank. The currency is EUR."""
    files = {}
    for name, text in tables.items():
        header = HEADERS[name] + " rule_priority" * (has_priority and name == "fare_leg_rules")
        blank = dict.fromkeys(header.split(), "")
        blank |= {column: "EUR" for column in blank if column.startswith("currency")}
        rows = [
            blank | {column: c for column, c in zip(blank, row.split(), strict=False) if c != "-"}
            for row in filter(str.strip, text.split(";"))
        ]
        files[name] = as_csv(header, (row.values() for row in rows))
        if name in LISTS:
            file, column = LISTS[name]
            files[file] = as_csv(column, ([one] for one in sorted({row[column] for row in rows})))
    return files


def town(trips=CHAIN, zones="", details=None, **tables):
    """`zones` is like `A=1 B=2`. `details` go to the timetable's notation."""
    stops = {pair.split("=")[0]: {"zone_id": pair.split("=")[1]} for pair in zones.split()}
    return timetable(trips, **{"stops": stops} | (details or {}), **fare_files(**tables))


def first(network, origin, destination, time="07:00", day=DAY, **options):
    at = datetime.fromisoformat(f"{day} {time}")
    return network.journeys(origin, destination, at, **options)[0]


def price(*query, **options):
    fare = first(*query, **options).fare
    return fare and str(fare.amount)


def tickets(*query, **options):
    """Like `single 2.00 t1 t2`: each ticket with the trips that it covers."""
    journey = first(*query, **options)
    return [
        " ".join([str(one.id), str(one.amount), *(journey.legs[i].trip_id for i in one.legs)])
        for one in (journey.fare.tickets if journey.fare else journey.partial_tickets)
    ]


class PricedTown:
    """A random town with random fares, read by the planner and by the reference.

    Version 0 is one price for each vehicle. Version 3 is version 1 with a fare for each pair of
    stops and no time limits, for which pricing and the search take shortcuts.
    """

    def __init__(self, seed, version, kind=RandomTown):
        self.rng = random.Random(seed)
        self.town = kind(self.rng)
        self.choice = {}
        makers = self._flat, self._version_1, self._version_2, self._by_pairs
        self.files = self.town.files | makers[version]()
        with tempfile.TemporaryDirectory() as folder:
            write(folder, self.files)
            self.timetable, self.feed = build(folder), RawFeed(folder)
            self.fares = RawFares(
                folder, self.feed, *map(self.choice.get, ("rider", "fare_medium"))
            )

    def _rows(self, counts, *columns):
        pick = self.rng.choice
        rows = (" ".join(str(pick(column)) for column in columns) for _ in range(pick(counts)))
        return ";".join(dict.fromkeys(rows))

    def _flat(self):
        return fare_files(fare_attributes="f 1 0")

    def _version_1(self):
        rng = self.rng
        header, *rows = self.town.files["stops"].splitlines()
        zoned = [f"{row},{rng.choice(['x', 'x', 'y', 'y', 'z', ''])}" for row in rows]
        zones = sorted({row.split(",")[-1] for row in zoned} - {""}) or ["-"]
        durations = ["-", "-", *(60 * self.town.tick * n for n in (5, 10, 20))]
        fares = [f"f{number}" for number in range(rng.randint(2, 6))]
        attributes = ";".join(
            f"{fare} {rng.randint(0, 5)} {rng.choice('--0012')} {rng.choice(durations)}"
            for fare in fares
        )
        routes, ends = ["-"] * 3 + self.town.routes, ["-"] * 3 + zones
        rules = self._rows((4, 10, 25, 25), fares, routes, ends, ends, "-")
        if rng.random() < 0.5:  # so that no fare is without rules
            rules += "".join(f";{fare} {rng.choice(self.town.routes)}" for fare in fares)
        if rng.random() < 0.4:
            rules += ";" + self._rows((2, 5), ["g1", "g2"], "-", "-", "-", zones)
            attributes += ";g1 1;g2 2"
        files = fare_files(fare_attributes=attributes, fare_rules=rules)
        return files | {"stops": "\n".join([f"{header},zone_id", *zoned, ""])}

    def _by_pairs(self):
        rng, stops = self.rng, self.town.stops
        header, *rows = self.town.files["stops"].splitlines()
        column = header.split(",").index("stop_id")
        zoned = [f"{row},{row.split(',')[column]}" for row in rows]
        transfers = rng.choice(("0", "0", "-01"))
        attributes = ";".join(f"f{price} {price} {rng.choice(transfers)}" for price in range(1, 7))
        routes = ["-"] * 4 + self.town.routes
        rules = [f"f{rng.randint(1, 6)} {rng.choice(routes)} {a} {b}" for a in stops for b in stops]
        rules += [f"f{price} - {stops[0]} {stops[0]}" for price in range(1, 7)]
        files = fare_files(fare_attributes=attributes, fare_rules=";".join(dict.fromkeys(rules)))
        return files | {"stops": "\n".join([f"{header},zone_id", *zoned, ""])}

    def _version_2(self):
        rng, town = self.rng, self.town
        self.choice = {"rider": rng.choice((None, None, "kid"))}
        self.choice["fare_medium"] = rng.choice((None, None, None, "app"))
        places, networks = [*town.stops, *town.stations], ["m", "n"]
        products, groups = ["p", "q", "r", "s"], ["g", "g", "g", "h", "-"]
        frames = ["-"] * 4 + ["peak"] * rng.choice((0, 2))
        areas = ["-"] * 5 + ["x", "y"] * rng.randint(0, 1)
        limits = ["-", *(60 * town.tick * n for n in (5, 10, 20))][: rng.choice((1, 4, 4))]
        start, end = ((town.start + town.tick * n) % 1440 for n in (8, 16))
        legs = products, groups, ["-", "-", *networks], areas, areas, frames, frames, "-012"
        transfers = groups, groups, "00012", "-tu", ("-1", "-1", 1, 2), limits, "1111023"
        stops = rng.choice((["- -"], [f"{a} {b}" for a in places for b in places]))
        return fare_files(
            has_priority=rng.random() < 0.5,
            rider_categories="adult 1; kid 0",
            fare_media=f"card {rng.choice('1223')}; app 4",
            fare_products=";".join(self._offers(product) for product in [*products, "t", "u"]),
            route_networks=";".join(f"{networks[i % 2]} {r}" for i, r in enumerate(town.routes)),
            stop_areas=f"x {places[0]}; y {places[-1]};" + self._rows((3, 8), "xy", places),
            timeframes=f"peak daily {clock(start)}:00 {clock(end if end > start else 1440)}:00",
            fare_leg_rules="p g;" + self._rows((1, 4, 10), *legs),
            fare_transfer_rules=self._rows((0, 2, 4, 8), *transfers),
            fare_leg_join_rules=self._rows((0, 0, 2, 4), networks, networks, stops),
        )

    def _offers(self, product):
        rng = self.rng
        terms = rng.choice((["- -"], ["- -"], ["adult -", "kid -"], ["- card", "- app", "kid app"]))
        least = -1 if product == "u" and rng.random() < 0.3 else 0
        return ";".join(f"{product} {rng.randint(least, 4)} {one}" for one in terms)
