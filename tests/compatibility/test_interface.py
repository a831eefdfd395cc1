"""Today's names, parameters, flags and routes include those of every release."""

from datetime import timedelta

import pytest

import planner

from . import interface, records
from .inputs import write_inputs

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")


@pytest.fixture(params=records.recorded("interface.json"), ids=records.label)
def released(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return records.read(request.param)


def breaks(old, new, where):
    """Each way in which a program written for `old` could fail with `new`."""
    for key, value in old.items():
        if key not in new:
            yield f"{where} has lost its {key}"
        elif key in ("members", "parameters", "flags"):
            yield from named_breaks(value, new[key], where)
        elif key == "arguments":
            # A caller gives these by position, so their names may change.
            before, after = (
                {f"argument {n}": one | {"name": ""} for n, one in enumerate(own)}
                for own in (value, new[key])
            )
            yield from named_breaks(before, after, where, are_given=True)
        elif not _is_kept(key, value, new[key]):
            yield f"{where}: {key} was {value!r}, and is {new[key]!r}"
    for key in old.keys() & new.keys() & {"parameters", "flags"}:
        yield from _new_demands(old[key], new[key], where)


def named_breaks(old, new, where, are_given=False):
    for name, value in old.items():
        if name in new:
            yield from breaks(value, new[name], f"{where} {name}")
        else:
            yield f"{where} {name} is gone"
    if are_given:
        yield from _new_demands(old, new, where)


def _new_demands(old, new, where):
    added = (name for name in new if name not in old and "default" not in new[name])
    return [f"{where} {name} is new, and has no default" for name in added]


def _is_kept(key, old, new):
    if key == "default":
        return interface.meaning(old) == interface.meaning(new)
    if key in ("bases", "fields", "choices"):
        return set(old) <= set(new)
    if key == "positional_fields":
        return old == new[: len(old)]
    widened = {"kind": ("keyword_only", "positional_or_keyword"), "repeats": (False, True)}
    return old == new or (old, new) == widened.get(key) or (key, new) == ("type", "array")


def test_the_library_keeps_its_names_members_and_parameters(released):
    assert list(named_breaks(released["library"], interface.library(), "planner")) == []


def test_the_analyses_keep_their_options(released):
    write_inputs()
    demo = planner.load("demo")
    for name, options in released["options"].items():
        interface.analyse(demo, name, {key: one["example"] for key, one in options.items()})
        explicit = interface.parameters(getattr(demo, name))
        for key in options.keys() & explicit.keys():
            assert _is_kept("default", options[key]["default"], explicit[key]["default"]), key


def test_the_commands_keep_their_flags_and_arguments(released):
    assert list(named_breaks(released["commands"], interface.commands(), "")) == []


def test_the_routes_keep_their_parameters(released):
    today = interface.routes()
    for route, parameters in released["routes"].items():
        assert list(named_breaks(parameters, today[route], route, are_given=True)) == []


@pytest.mark.parametrize(
    ("later", "is_compatible"),
    [
        (lambda a, k=5.0, *, span=timedelta(hours=24), more=None: None, True),
        (lambda a=None, k=5, span=86400: None, True),
        (lambda a, k=6, *, span="24h": None, False),
        (lambda a, k, *, span="24h": None, False),
        (lambda a, *, k=5, span="24h": None, False),
        (lambda b, k=5, *, span="24h": None, False),
        (lambda a, more=None, k=5, *, span="24h": None, False),
        (lambda a, k=5, *, span="24h", more: None, False),
        (lambda a, k=5: None, False),
    ],
)
def test_the_comparison_tells_additions_from_breaks(later, is_compatible):
    old = {"parameters": interface.parameters(lambda a, k=5, *, span="24h": None)}
    found = list(breaks(old, {"parameters": interface.parameters(later)}, "call"))
    assert (not found) == is_compatible, found
