"""Points the tracebacks and debugger lines of generated C at the source files."""

import re
from pathlib import Path
from typing import NamedTuple


class SourceLine(NamedTuple):
    path: Path
    number: int


def map_to_source(c_code: str, origins: dict[int, SourceLine]) -> str:
    """`origins` is by line of the joined unit. `c_code` is from `cython --line-directives`."""
    table = re.search(r"__pyx_f\[\] = \{\n(.*?)\};", c_code, re.S)
    if not table:
        raise SystemExit("The debug build cannot find the file table in this Cython's output.")
    known = table[1].splitlines()
    unit = next(i for i, line in enumerate(known) if "_compiled.pyx" in line)
    paths = {path: path.resolve().as_posix() for path, _ in origins.values()}
    index = {path: len(known) + i for i, path in enumerate(paths)}

    def traceback_entry(match: re.Match[str]) -> str:
        origin = origins.get(int(match[1]))
        return f"__PYX_ERR({index[origin.path]}, {origin.number}," if origin else match[0]

    def line_directive(match: re.Match[str]) -> str:
        origin = origins.get(int(match[1]))
        return f'#line {origin.number} "{paths[origin.path]}"' if origin else match[0]

    added = "".join(f'  "{path}",\n' for path in paths.values())
    c_code = c_code[: table.end(1)] + added + c_code[table.end(1) :]
    c_code = re.sub(rf"__PYX_ERR\({unit}, (\d+),", traceback_entry, c_code)
    c_code = re.sub(r'#line (\d+) "[^"]*_compiled\.pyx"', line_directive, c_code)
    # Cython caches traceback frames by line number alone, which would mix up the files.
    return re.sub(r"= __pyx_find_code_object\(.*\);", "= NULL;", c_code)
