"""What the analysis commands share: their feed and output flags, progress, and resuming."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from planner.analysis.options import RunOptions
from planner.cli import shared
from planner.cli.as_run_flag import chosen_as_run
from planner.cli.flags import Command, flags_of, with_parameters
from planner.cli.output.writer import Output
from planner.cli.resume import resumable

if TYPE_CHECKING:
    import pandas as pd
    from rich.console import Console

    from planner.analysis.context import AnalysisContext

Draw: TypeAlias = Callable[["Console", "pd.DataFrame"], None]
Request = TypeVar("Request", bound=RunOptions)

_FLAGS = {
    "feed": shared.Feeds,
    "encoding": shared.Encoding,
    "output_format": shared.Format,
    "output": shared.OutputFile,
}


@dataclass(frozen=True)
class AnalysisRun:
    """One run of a command that reads a feed and writes a table."""

    feed: list[str] | None
    encoding: str | None
    out: Output
    has_after: bool = False  # it compares, so --as-run gives the side after

    @property
    def is_map(self) -> bool:
        return self.out.format in ("geojson", "gpkg")

    @cached_property
    def context(self) -> AnalysisContext:
        return shared.open_analysis(self.feed, self.encoding, as_planned=self.has_after)

    def open_other(self, feeds: list[str] | None) -> AnalysisContext | None:
        """After the first feed, as an import would make this one the default."""
        _ = self.context
        is_wanted = feeds or chosen_as_run.get()
        return shared.open_analysis(feeds or self.feed, self.encoding) if is_wanted else None

    def write(self, name: str, frames: Iterable[pd.DataFrame], draw: Draw) -> None:
        from planner.cli.output.frames import write_frames

        write_frames(self.out, name, frames, draw)

    def write_job(
        self,
        name: str,
        request: Request,
        compute: Callable[[AnalysisContext, Request], pd.DataFrame | Iterator[pd.DataFrame]],
        draw: Draw,
    ) -> None:
        """For an analysis of many origins, which shows its progress and can resume."""
        context = self.context

        def draw_with_period(console: Console, frame: pd.DataFrame) -> None:
            console.print(f"{context.period}\n")
            draw(console, frame)

        with resumable(self.out, request.scheduler, request.parts) as where, ExitStack() as bar:
            progress = bar.enter_context(shared.progress_bar())
            is_waiting = True

            def show(step: str, done: float) -> None:
                if is_waiting:
                    progress(step, done)

            request = replace(request, encoding=self.encoding, progress=show, **where)
            found = compute(context, request)
            frames = found if isinstance(found, Iterator) else iter([found])
            first = next(frames)
            if self.out.file is None:  # the terminal is now needed for the rows
                is_waiting = False
                bar.close()
            self.write(name, chain([first], frames), draw_with_period)


def analysis_command(
    request_type: type, has_geometry: bool = False, **defaults: Any
) -> Callable[[Command], Command]:
    """Like `flags_of`. The command's second parameter receives an `AnalysisRun`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(
            request: object,
            feed: list[str] | None = None,
            encoding: str | None = None,
            output_format: str | None = None,
            output: Path | None = None,
            **own: Any,
        ) -> None:
            from planner.cli.output.frames import check_writable

            out = Output(output_format, output, has_geometry, is_frame=True)
            check_writable(out)
            command(request, AnalysisRun(feed, encoding, out, has_after), **own)

        request, _, *own = inspect.signature(command, eval_str=True).parameters.values()
        has_after = any(one.name == "after" for one in own)
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
            for name, flag in _FLAGS.items()
        ]
        return flags_of(request_type, **defaults)(with_parameters(run, [request, *own, *added]))

    return decorate
