"""What `--scheduler` and `--parts` mean for a command that writes to `--output`."""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from planner.cli.output.writer import Output
from planner.errors import QueryError


@contextmanager
def resumable(out: Output, scheduler: str | None, parts: Any) -> Iterator[dict[str, Any]]:
    """Yields the keywords for the analysis. Write the output inside the `with` block."""
    folder = parts or _beside_output(out, scheduler)
    if scheduler is None and folder is None:
        yield {}
        return
    from planner.batch.parts.folder import has_parts, remove_parts
    from planner.cli.output.frames import check_writable

    check_writable(out)
    if parts and out.file and out.file.resolve().is_relative_to(parts.resolve()):
        raise QueryError(
            f"{out.file} would be among the parts. Choose an --output outside {parts}."
        )
    try:
        with _without_logs():
            yield {"scheduler": scheduler, "parts": folder}
    except KeyboardInterrupt:
        if folder and has_parts(folder):
            print(f"Stopped. The same command resumes from the parts in {folder}.", file=sys.stderr)
        raise
    finally:
        if folder and not parts and not has_parts(folder):
            remove_parts(folder)
    if folder and not parts:
        remove_parts(folder)


def _beside_output(out: Output, scheduler: str | None) -> Path | None:
    """Where a run on a cluster keeps its parts until the output is whole. Any run may finish it."""
    if out.file is None or (out.file.exists() and not out.file.is_file()):
        return None
    folder = out.file.with_name(f"{out.file.name}.unfinished")
    # Unlike Path.is_dir, this does not raise if the name has become too long.
    return folder if scheduler is not None or os.path.isdir(folder) else None  # noqa: PTH112


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs tracebacks for what is reported here in a line, such as a lost scheduler."""
    level = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(level)
