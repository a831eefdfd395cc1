"""Writing a user's output file: whole or not at all, and never over an input."""

from __future__ import annotations

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from planner.errors import PlannerError, QueryError
from planner.local_paths import local_path
from planner.text import printable


def refuse_input(target: str | os.PathLike[str], inputs: Iterable[object]) -> None:
    """Raise if `target` is one of the inputs, by any path, or a table of a feed's folder.

    Inputs that are not paths, such as DataFrames and None, are skipped.
    """
    for given in inputs:
        if isinstance(given, str | os.PathLike) and _is_part_of(Path(target), Path(given)):
            name = printable(os.fspath(target))
            raise QueryError(f"{name} is also an input. Choose another file to write.")


def _is_part_of(target: Path, given: Path) -> bool:
    try:
        given = local_path(given)
        if not target.is_file():
            return False
        if not given.is_dir():
            return target.samefile(given)
        is_inside = given.resolve() in target.resolve().parents
        return is_inside and _is_input_table(target)
    except (OSError, ValueError, RuntimeError):  # it is a name or an address, not a path
        return False


def _is_input_table(file: Path) -> bool:
    """Other files in an input folder may be earlier results, which may be replaced."""
    from planner.gtfs.file_names import is_gtfs_file

    return is_gtfs_file(file.name)


@contextmanager
def replacing(target: str | os.PathLike[str], inputs: Iterable[object] = ()) -> Iterator[Path]:
    """Give a path to write to, and rename it to `target` when the block ends without an error.

    The path is absolute, so that no library takes it for an address, and has the target's suffix.
    An `OSError` in the block becomes a `PlannerError` that names the target.
    """
    refuse_input(target, inputs)
    try:
        path = Path(target).absolute()
        if path.exists() and not path.is_file() and not path.is_dir():
            yield path  # a device or a pipe, which cannot be renamed over
        else:
            with _draft_of(path.resolve()) as draft:
                yield draft
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise PlannerError(
            f"{printable(os.fspath(target))} cannot be written: {cause}. Choose another place."
        ) from None


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    if target.is_dir():
        raise OSError(errno.EISDIR, "")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "")
    draft = target.with_name(f".planner-{os.urandom(6).hex()}{target.suffix[:16]}")
    draft.touch(exist_ok=False)  # so that a wrong folder fails before the work is done
    draft.unlink()  # some libraries refuse a file that exists
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
