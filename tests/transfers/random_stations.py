"""Random timetables whose stations have entrances, boarding areas and pathways."""

import csv
import io

from tests.notation import METRES_PER_DEGREE, as_csv
from tests.random_feeds import RandomTown

PATHWAY_COLUMNS = (
    "from_stop_id to_stop_id pathway_mode is_bidirectional length traversal_time "
    "stair_count max_slope min_width"
)


class StationTown(RandomTown):
    def __init__(self, rng):
        super().__init__(rng)
        rows = list(csv.DictReader(io.StringIO(self.files["stops"])))
        self._rows = {row["stop_id"]: row for row in rows}
        inside = [self._furnish(name, own.split()) for name, own in self.stations.items()]
        ends = [
            rng.sample(locations, 2)
            for locations in inside
            if len(locations) > 1 and rng.random() < 0.85
            for _ in range(rng.randint(1, 3 * len(locations)))
        ]
        everywhere = sorted({*self.stops, *(one for locations in inside for one in locations)})
        ends += [rng.sample(everywhere, 2) for _ in range(rng.choice((0, 0, 1, 2)))]
        columns = list(dict.fromkeys(name for row in self._rows.values() for name in row))
        self.files |= {
            "stops": as_csv(
                " ".join(columns),
                ([row.get(c, "") for c in columns] for row in self._rows.values()),
            ),
            "pathways": as_csv(PATHWAY_COLUMNS, ([*pair, *self._pathway()] for pair in ends)),
        }

    def _stations(self):
        stops = self.stops if self.is_corridor else self.rng.sample(self.stops, len(self.stops))
        at, size = self.rng.randrange(2), self.rng.randint(1, 3)
        groups = {"S": stops[at : at + size], "T": stops[at + size : at + size + 2]}
        return {name: " ".join(own) for name, own in groups.items() if own}

    def _pathways(self):
        return None  # they are made once the entrances are there

    def _furnish(self, station, platforms):
        """Add its other locations, and return all that pathways may join."""
        rng, locations = self.rng, []
        for platform in platforms:
            self._rows[platform]["stop_access"] = rng.choice(("", "", "", 0, 1))
            areas = [self._add(f"{platform}{n}", 4, platform) for n in range(rng.choice((0, 0, 2)))]
            locations += areas or [platform]
        for kind, name, count in ((2, "gate", rng.choice((0, 1, 2, 3))), (3, "hall", 1)):
            locations += [self._add(f"{station}{name}{n}", kind, station) for n in range(count)]
        return locations

    def _add(self, name, kind, parent):
        north = self.rng.uniform(-150, 150) / METRES_PER_DEGREE
        self._rows[name] = {
            "stop_id": name,
            "stop_name": name,
            "stop_lat": f"{float(self._rows[parent]['stop_lat']) + north:.8f}",
            "stop_lon": 8,
            "location_type": kind,
            "parent_station": parent,
            "wheelchair_boarding": self.rng.choice(("", "", 1, 2)),
        }
        return name

    def _pathway(self):
        rng = self.rng
        return (
            rng.choice((1, 1, 1, 2, 3, 4, 5, 6)),
            rng.choice((0, 1, 1)),
            round(rng.uniform(5, 45), 3),
            rng.choice(("", "", 20, 20, 90, 200)),
            rng.choice(("",) * 8 + (0, -3)),
            rng.choice(("",) * 8 + (0.05, -0.2)),
            rng.choice(("",) * 8 + (1.2, 0.5)),
        )

    def query(self, **fixed):
        return super().query(**{"wheelchair": self.rng.random() < 0.3} | fixed)
