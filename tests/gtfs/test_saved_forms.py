"""A feed gives the same answers however its files were saved."""

import csv
import io
import re

import pytest

import planner
from planner.tables import decoding
from tests.notation import build, gtfs, transfers, write

CLEAN = gtfs(
    """
    1/in  | NA 8:00 | 007 8:10-8:11 | Q 8:20
    2/out | Q 8:25 | R 13:40
    """,
    stops={"NA": {"stop_name": "Café Müller, Süd"}, "R": {"stop_name": 'The "Old" Mill; rear'}},
    transfers=transfers("Q Q 2 300"),
    calendar_dates="service_id,date,exception_type\ndaily,20260325,2\n",
)


def answers(network):
    days = ("2026-03-04 07:00", "2026-03-25 07:00")
    found = [network.journeys("NA", "R", day, horizon="12h") for day in days]
    assert found[0]
    return [[journey.to_dict() for journey in journeys] for journeys in found]


def rewritten(change=lambda rows: rows, **dialect):
    def rewrite(text):
        out = io.StringIO()
        csv.writer(out, **dialect).writerows(change(list(csv.reader(io.StringIO(text)))))
        return out.getvalue()

    return rewrite


def cells(pattern, replacement, **dialect):
    def change(rows):
        return [[re.sub(f"^{pattern}$", replacement, cell) for cell in row] for row in rows]

    return rewritten(change, **dialect)


def header(change):
    return rewritten(lambda rows: [[change(name) for name in rows[0]], *rows[1:]])


def twelve_hours(match):
    hour = int(match[1])
    return f"{hour % 12 or 12}:{match[2]} {'PM' if hour > 11 else 'AM'}"


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "ctrl-z": lambda text: text + "\x1a",
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n,,\n \n"),
    "short rows": lambda text: re.sub(",+\n", "\n", text),
    "trailing commas": lambda text: text.replace("\n", ",\n").replace(",\n", "\n", 1),
    "a title": lambda text: f"Timetable, spring 2026\n\n{text}",
    "sep line": lambda text: "sep=;\n" + rewritten(delimiter=";")(text),
    "tabs": rewritten(delimiter="\t"),
    "all quoted": rewritten(quoting=csv.QUOTE_ALL),
    "spaces after commas": lambda text: rewritten(quoting=csv.QUOTE_ALL)(text).replace(
        '","', '", "'
    ),
    "padded": cells("(.*)", "\u00a0\\1 "),
    "a note with line breaks": rewritten(
        lambda rows: [[*row, "one,\ntwo" if i else "note"] for i, row in enumerate(rows)]
    ),
    "upper-case header": header(lambda name: f" {name.upper()} "),
    "spaced header": header(lambda name: name.replace("_", " ").title()),
    "unsorted": rewritten(lambda rows: [rows[0], *rows[:0:-1]]),
    "decimal commas": cells(r"(\d+)\.(\d+)", r"\1,\2", delimiter=";"),
    "whole numbers as floats": cells("(300|0)", r"\1.0"),
    "no seconds": cells(r"(\d+:\d\d):00", r"\1"),
    "twelve hours": cells(r"(\d+):(\d\d:00)", twelve_hours),
    "iso dates": cells(r"(2026)(\d\d)(\d\d)", r"\1-\2-\3"),
    "dotted dates": cells(r"(2026)(\d\d)(\d\d)", r"\3.\2.\1"),
    "day first": cells(r"(2026)(\d\d)(\d\d)", r"\3/\2/\1"),
    "month first": cells(r"(2026)(\d\d)(\d\d)", r"\2/\3/\1"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("chunk_bytes", [decoding.CHUNK_BYTES, 173])
def test_the_answers_are_those_of_the_clean_files(tmp_path, monkeypatch, form, chunk_bytes):
    expected = answers(build(write(tmp_path / "clean", CLEAN)))
    monkeypatch.setattr(decoding, "CHUNK_BYTES", chunk_bytes)
    network = build(write(tmp_path / "saved", {n: FORMS[form](text) for n, text in CLEAN.items()}))
    assert answers(network) == expected
    assert len(network.info.findings) == (form == "windows-1252")


def test_file_names_in_any_case_and_with_spaces(tmp_path):
    expected = answers(build(write(tmp_path, CLEAN)))
    for file in list(tmp_path.glob("*.txt")):
        file.rename(tmp_path / f"{file.stem.replace('_', ' ').title()} .TXT")
    assert answers(build(tmp_path)) == expected


@pytest.mark.parametrize(
    ("name", "encoding", "zone"),
    [
        ("Přerov", "cp1250", "Europe/Prague"),
        ("Białystok", "cp1250", "Europe/Berlin"),
        ("Вокзал", "cp1251", "Europe/Berlin"),
        ("甲府駅", "cp932", "Asia/Tokyo"),
        ("Zürich", "mac_roman", "Europe/Zurich"),
        ("Zürich", "cp850", "Europe/Zurich"),
    ],
)
def test_a_code_page_that_cannot_be_guessed_must_be_named(tmp_path, name, encoding, zone):
    write(
        tmp_path,
        gtfs("1/t | P 9:00 | Q 9:10", stops={"Q": {"stop_name": name}}, zone=zone),
        encoding,
    )
    with pytest.raises(planner.FeedError, match=rf"stops.txt, row 3: .*`encoding=.*{encoding}"):
        build(tmp_path)
    assert build(tmp_path, encoding=encoding).stop("Q").name == name


def test_an_unknown_encoding_is_an_error(tmp_path):
    with pytest.raises(planner.FeedError, match="not a known encoding"):
        build(write(tmp_path, CLEAN), encoding="klingon")


def test_dates_that_may_be_read_two_ways_are_refused(tmp_path):
    calendar = CLEAN["calendar"].replace("20260101", "01/02/2026").replace("20261231", "03/04/2026")
    with pytest.raises(planner.FeedError, match=r'calendar.txt, row 2: start_date "01/02/2026" is'):
        build(write(tmp_path, CLEAN | {"calendar": calendar, "calendar_dates": None}))


def test_a_missing_column_is_named(tmp_path):
    trips = CLEAN["trips"].replace("service_id", "days")
    with pytest.raises(planner.FeedError, match=r"trips.txt, row 1: .* no column service_id"):
        build(write(tmp_path, CLEAN | {"trips": trips}))


@pytest.mark.parametrize("encoding", [None, "cp1252"])
def test_rows_in_utf_8_stay_so_beside_a_row_in_a_code_page(tmp_path, encoding):
    files = gtfs(
        "1/t | P 9:00 | Q 9:10", stops={"P": {"stop_name": "Köln"}, "Q": {"stop_name": "Düren"}}
    )
    files["stops"] = files["stops"].encode().replace("ü".encode(), b"\xfc")
    town = build(write(tmp_path, files), encoding=encoding)
    assert [town.stop(stop).name for stop in "PQ"] == ["Köln", "Düren"]
