"""The manual is whole: its links lead somewhere, and its list of options is today's."""

import re
import shlex
from pathlib import Path

import pytest

from docs import make_options

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w\- ]", "", one.lower()).replace(" ", "-") for one in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_to_a_file_and_heading(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_index_names_every_page():
    index = prose(ROOT / "docs/README.md")
    assert {page.name for page in PAGES if f"({page.name})" not in index} == {"README.md"}


def test_the_list_of_options_is_current():
    assert make_options.PAGE.read_text("utf-8") == make_options.reference(), "run `make docs`"


def test_the_readme_shows_what_its_command_prints(run):
    readme = (ROOT / "README.md").read_text("utf-8")
    command, shown = re.search(
        r"(?s)planner (journeys [^\n]*)\n```\s+```text\n(.*?)```", readme
    ).groups()
    assert run(*shlex.split(command))[1] == shown
