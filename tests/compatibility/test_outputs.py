"""Every released key and column is still written, and columns keep their order."""

import pytest

from . import entry_points, outputs, records

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")


@pytest.fixture(params=records.recorded("outputs.json"), ids=records.label)
def released(request):
    with outputs.workplace():
        yield records.read(request.param)


def losses(old, new, where):
    if "columns" in old and "columns" in new:
        new = new | {"columns": [name for name in new["columns"] if name in old["columns"]]}
    if "keys" in old and "keys" in new:
        # What was always null may have any type.
        nulls = {path: None for path in new["keys"] if old["keys"].get(path) is None}
        new = new | {"keys": new["keys"] | nulls}
    return list(records.losses(old, new, f"{where} "))


def test_commands(released):
    found = []
    for line, forms in released["commands"].items():
        for form, answer in forms.items():
            found += losses(answer, outputs.of_command(line, form), f"{line} --format {form}")
    for line, answer in released["statuses"].items():
        found += losses(answer, outputs.of_command(line, None), line)
    assert found == []


@pytest.mark.parametrize(("kind", "realtime"), [("requests", []), ("live_requests", ["live.pb"])])
def test_routes(released, kind, realtime):
    found = []
    with entry_points.client(realtime) as client:
        for line, answer in released[kind].items():
            found += losses(answer, outputs.of_request(client, line), line)
    assert found == []


def test_calls(released):
    found = []
    for call in released["calls"]:
        today = outputs.of_call(call["name"], call["keywords"])
        found += losses(call["answer"], today, f"{call['name']} {call['keywords']}")
    assert found == []
