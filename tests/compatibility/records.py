"""Where the records of each release are, and how today's answers are compared with them."""

import json
import math
import os
import tempfile
from contextlib import chdir, contextmanager
from pathlib import Path
from unittest import mock

RELEASES = Path(__file__).parent / "releases"
AT = "2026-03-04 08:00"


def recorded(pattern):
    found = sorted(RELEASES.glob(f"*/{pattern}"))
    assert found, f"No release has {pattern}."
    return found


def label(path):
    return path.relative_to(RELEASES).as_posix()


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def write(path, value):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(_laid_out(value, "") + "\n", encoding="utf-8", newline="\n")


def _laid_out(value, indent):
    """JSON in which a short list or object takes one line."""
    line, inner = json.dumps(value, ensure_ascii=False, allow_nan=False), indent + " "
    if len(line) <= 240 or not isinstance(value, dict | list):
        return line
    if isinstance(value, list):
        rows = [inner + _laid_out(item, inner) for item in value]
        return "[\n" + ",\n".join(rows) + f"\n{indent}]"
    rows = [f"{inner}{json.dumps(key)}: {_laid_out(item, inner)}" for key, item in value.items()]
    return "{\n" + ",\n".join(rows) + f"\n{indent}}}"


def losses(released, today, where=""):
    """Each place where `today` lacks or changes what was released. It may have more keys."""
    if isinstance(released, dict) and isinstance(today, dict):
        for key, value in released.items():
            if key in today:
                yield from losses(value, today[key], f"{where}/{key}")
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        for index, (old, new) in enumerate(zip(released, today, strict=True)):
            yield from losses(old, new, f"{where}/{index}")
    elif not _is_same(released, today):
        yield f"{where} was {released!r}, and is {today!r}"


def _is_same(old, new):
    if {type(old), type(new)} in ({float}, {int, float}):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-9)
    return type(old) is type(new) and old == new


@contextmanager
def scratch():
    """An empty working folder and store, so that no record holds a path or a feed of the user's."""
    with (
        tempfile.TemporaryDirectory() as folder,
        chdir(folder),
        mock.patch.dict(os.environ, PLANNER_HOME=str(Path(folder, "home"))),
    ):
        yield
