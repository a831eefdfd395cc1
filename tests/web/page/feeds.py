"""The feeds that the page's tests serve beside the demo, and queries on them."""

from tests.notation import gtfs

ON_WEDNESDAY = "date=2026-03-04&time=08:00"
A_TO_B = f"/?from=A&to=B&{ON_WEDNESDAY}"
MARKUP = "<img src=x onerror=alert(1)><b>&amp;"
TILES = "https://tiles.invalid/"


def odd_town_files():
    """Markup in every text, two time zones, and dates in the past."""
    trips = """
        <b>/t1 | P 08:10 | Q 08:20 | R 08:30 | S 08:40
        <b>/t2 | P 23:50 | Q 24:10 | R 24:20 | S 24:30
    """
    stops = {
        "P": {"stop_name": f"{MARKUP} West"},
        "Q": {"stop_name": f"{MARKUP} Middle"},
        "R": {"stop_name": f"{MARKUP} East", "stop_timezone": "Europe/Helsinki"},
        "S": {"stop_name": f"{MARKUP} Middle"},
    }
    files = gtfs(trips, stops=stops)
    files["agency"] = files["agency"].replace("Town", MARKUP)
    files["calendar"] = files["calendar"].replace("2026", "2019")
    return files


def town_files():
    """Separate lines, one for each subject, as a test's live updates outlast it."""
    every_five_minutes = "\n".join(
        f"1/a{minute:02} | A 08:{minute:02} | Mid 08:{minute + 2:02} | B 08:{minute + 4:02}"
        for minute in range(0, 60, 5)
    )
    trips = f"""{every_five_minutes}
        Feeder/feeder | C 08:00 | D1 08:10
        Link/link1 | D2 08:15 | E 08:30
        Link/link2 | D2 09:15 | E 09:30
        Spare/spare | D3 12:00 | E 12:15
        Weekly/weekly days=wed | F 09:00 | G 12:00
        Rare/rare days=rare | H 09:00 | I 12:00
        In/in | J 08:00 | K 08:10:50
        Out/out | L 08:16:10 | M 08:30
        Side/side | Beside 20:00 | M 20:30
        Up/up | N 08:05 | Mill1 08:15
        Down/down | N 22:00 | Mill2 22:10
        Far/far | N 23:00 | Mill3 23:30
        Quick/quick days=wed | Q 09:00 | R 10:00
        Slow/slow days=wed | Q 09:00 | R 10:03
        Early/early | S 08:00 | T 08:10
        Late/late | S 08:03 | T 08:13
        Main/main | T 08:20 | U 08:40
        Shore/shore days=wed | V 09:00 | W 09:30
        Call/call | O 08:10 | P 08:20
    """
    metres = {"K": 200_000, "L": 200_130, "J": 195_000, "Beside": 195_000, "M": 205_000}
    metres |= {"N": 220_000, "Mill1": 225_000, "Mill2": 225_450, "Mill3": 240_000}
    metres |= {"D1": 20_000, "D2": 20_000, "D3": 20_000}
    stops = {f"Mill{n}": {"stop_name": "Old Mill"} for n in (1, 2, 3)}
    stops |= {f"D{n}": {"stop_name": "Depot", "platform_code": n} for n in (1, 2, 3)}
    rare = "service_id,date,exception_type\nrare,20260204,1\nrare,20260304,1\nrare,20260401,1\n"
    files = gtfs(
        trips, metres=metres, stops=stops, stations={"Depot": "D1 D2 D3"}, calendar_dates=rare
    )
    files["agency"] = (
        "agency_name,agency_url,agency_timezone,agency_phone\n"
        "Town,https://example.org,Europe/Berlin,+49 30 1234\n"
    )
    files["feed_info"] = (
        "feed_publisher_name,feed_publisher_url,feed_lang,feed_end_date\n"
        "Town,https://example.org,en,20261130\n"
    )
    times = files["stop_times"].replace("O,08:10:00,08:10:00,,", "O,08:10:00,08:10:00,2,")
    files["stop_times"] = times.replace("P,08:20:00,08:20:00,,", "P,08:20:00,08:20:00,,3")
    return files
