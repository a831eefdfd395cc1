"""docs/study.md, run as it is printed."""

import re
import shlex
from pathlib import Path


def test_the_tutorial_runs_and_says_what_its_commands_print(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (Path(__file__).parents[2] / "docs/study.md").read_text("utf-8")
    lines = "".join(re.findall(r"```sh\n(.*?)```", page, re.S)).replace("\\\n", "").splitlines()
    results = [run(*shlex.split(line)[1:]) for line in lines]
    assert [status for status, _, _ in results] == [0] * 8
    _, access, journeys, compare, _, loads, _, _ = (text for _, text, _ in results)

    def figure(table, row, column):
        cells = re.search(rf"(?m)^{row} .*", table)[0].split()
        return float(cells[column].replace(",", "").rstrip("%"))

    assert 0.25 < figure(access, "lower", 2) / figure(access, "higher", 2) < 0.4
    assert "Saltings" in journeys and figure(loads, "S", -1) > 100
    assert "14,720 residents and slower for 1,480" in page
    assert (figure(compare, "all", 4), figure(compare, "all", 5)) == (14_720, 1_480)
    assert "+22 vehicle hours" in compare and "+3 peak vehicles" in compare
    report = Path("council.html").read_text("utf-8")
    for words in ("faster for 14,720 residents", "22 more vehicle hours", "Riders with the plan"):
        assert words in report
    assert Path("winners.geojson").exists() and Path("plan.zip").exists()
