"""What several commands share: their common flags, and opening the feed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from planner.cli.as_run_flag import chosen_as_run
from planner.cli.flags import Flag
from planner.cli.inputs import spare_stored_feed
from planner.cli.messages import printed_notices, say
from planner.cli.scenario_flag import chosen_scenario
from planner.options.dates import as_date
from planner.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress

    from planner.analysis.context import AnalysisContext
    from planner.journeys.service import TransitService
    from planner.store.loader import OpenedFeed


def option(metavar: str, help: str, *flags: str) -> Flag:
    return Flag(metavar, help, flags)


Feeds = Annotated[
    list[str] | None,
    option(
        "FEED",
        "A GTFS zip, folder or address, or an imported name. Repeat it to join feeds. "
        "By default the feed imported last, else the demo.",
        "--feed",
    ),
]
Encoding = Annotated[
    str | None, option("NAME", "The encoding of files that are not Unicode, such as cp1250.")
]
Format = Annotated[
    str | None,
    option("FORMAT", "table, json or csv; geojson, gpkg and parquet where they apply.", "--format"),
]
OutputFile = Annotated[
    Path | None, option("FILE", "Write here, in the extension's format.", "--output", "-o")
]


def open_service(
    feeds: list[str] | None, encoding: str | None, as_planned: bool = False
) -> TransitService:
    from planner.journeys.service import TransitService

    service = TransitService(*_open_feed(feeds, encoding))
    if (day := chosen_as_run.get()) and not as_planned:
        return service.as_run(as_date(day, "--as-run"), printed_notices())
    return service


def open_analysis(
    feeds: list[str] | None, encoding: str | None, as_planned: bool = False
) -> AnalysisContext:
    from planner.analysis.context import AnalysisContext

    return AnalysisContext.of(open_service(feeds, encoding, as_planned), printed_notices())


def _open_feed(feeds: list[str] | None, encoding: str | None) -> OpenedFeed:
    from planner.store.folders import Store
    from planner.store.loader import load_feed

    steps: list[str] = []
    with progress_bar() as show:

        def progress(step: str, done: float) -> None:
            steps.append(step)
            show(step, done)

        opened = load_feed(feeds, encoding, progress, printed_notices())
    spare_stored_feed(opened.name)
    last = Store().last_imported() if feeds and "Storing" in steps else None
    if last and last.name == opened.name:
        say(f"Imported as {opened.name}, which is now the default feed.")
    if scenario := chosen_scenario.get():
        from planner.analysis.scenario.build import open_with_scenario

        return open_with_scenario(opened, scenario, printed_notices())
    return opened


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """A bar on standard error, which appears only if it is a terminal and there is work to do."""
    bars: list[Progress] = []
    with ExitStack() as stack:

        def show(step: str, done: float) -> None:
            if not bars:
                bars.append(stack.enter_context(_new_bar()))
            bars[0].update(bars[0].task_ids[0], description=printable(step)[:40], completed=done)

        yield show


def _new_bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    console = Console(stderr=True)
    bar = Progress(
        BarColumn(30),
        TaskProgressColumn(),
        TextColumn("{task.description}", markup=False),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )
    bar.add_task("", total=1)
    return bar
