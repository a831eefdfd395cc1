"""Writes options.md from the commands' declarations: python -m docs.make_options"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import typer.main

from planner.cli.application import application

PAGE = Path(__file__).with_name("options.md")
HEAD = """\
# Options

Every flag of every command, as `--help` gives it. `make docs` writes this page from the options'
declarations.

The Python keyword and the HTTP parameter have the flag's name with underscores: `--max-walk` is
`max_walk`. Python has `origin`, `destination` and `at` for `--from`, `--to`, and `--date` with
`--time`; [python.md](python.md) lists its calls. The server has [tighter limits](server.md).

| flag | default | meaning | commands |
|---|---|---|---|
"""


class Row(NamedTuple):
    name: str
    usage: str
    default: str
    meaning: str


def commands(group: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, command in getattr(group, "commands", {}).items():
        yield prefix + name, command
        yield from commands(command, f"{prefix}{name} ")


def row_of(option: Any) -> Row:
    names = ", ".join([*option.opts, *option.secondary_opts])
    usage = names if option.is_flag else f"{names} {option.metavar or option.type.name.upper()}"
    if option.required:
        default = "required"
    elif option.default is True:
        default = "on"
    elif option.default is None or option.default is False:
        default = ""
    else:
        default = str(option.default)
    return Row(option.opts[0], f"`{usage}`", default, option.help or "")


def reference() -> str:
    takers: dict[Row, list[str]] = {}
    for name, command in commands(typer.main.get_command(application([]))):
        for option in command.params:
            if option.param_type_name == "option":
                takers.setdefault(row_of(option), []).append(name)
    lines = [HEAD]
    for row in sorted(takers, key=lambda row: row.name):
        cells = (row.usage, row.default, row.meaning, ", ".join(takers[row]))
        lines.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n")
    return "".join(lines)


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
