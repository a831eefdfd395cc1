"""`planner diff`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Annotated

from planner.analysis.diff.request import DiffRequest
from planner.cli import shared
from planner.cli.flags import Flag, flags_of
from planner.cli.output.writer import Output


@flags_of(DiffRequest)
def diff(
    request: DiffRequest,
    old: Annotated[str, Flag("OLD", "A zip, folder, address or imported name.", is_argument=True)],
    new: Annotated[
        str | None,
        Flag("NEW", "The newer feed. Optional with --scenario.", is_argument=True),
    ] = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """List the stops, routes and service that changed between two feeds, even if the ids did."""
    from planner.analysis.diff.changes import diff_table
    from planner.cli.output import frames
    from planner.cli.output.diff import draw_diff

    out = Output(output_format, output, has_geometry=True, is_frame=True)
    frames.check_writable(out)
    before = shared.open_analysis([old], encoding)
    after = shared.open_analysis([new], encoding) if new else None
    frame = diff_table(before, request, after)
    newer = (after or before).info
    if request.scenario:
        newer = replace(newer, name=f"{newer.name} with {request.scenario}")
    frames.write_frames(out, "changes", [frame], partial(draw_diff, before.info, newer))
