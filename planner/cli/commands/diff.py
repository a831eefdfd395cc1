"""`planner diff`."""

from __future__ import annotations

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
    new: Annotated[str, Flag("NEW", "The feed to compare it with.", is_argument=True)],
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
    before, after = (shared.open_analysis([feed], encoding) for feed in (old, new))
    frame = diff_table(before, request, after)
    frames.write_frames(out, "changes", [frame], partial(draw_diff, before.info, after.info))
