"""One declaration gives the keyword, the flag and the HTTP parameter."""

import inspect
from dataclasses import dataclass
from typing import Annotated

import pytest
import typer
from pydantic import ValidationError
from typer.testing import CliRunner

import planner
from planner.api.signature import takes
from planner.cli.application import for_typer
from planner.cli.flags import flags_of, with_flags
from planner.journeys.request import DepartureRequest, JourneyRequest
from planner.options.declarations import Option, checked, declarations
from planner.options.kinds import Count, File, Span, Switch, Texts
from planner.web.api.parameters import RequestParameters, with_options_of


@dataclass(frozen=True, kw_only=True)
class Picnic:
    guests: Annotated[int, Option(Count(1, 9), "How many come.", "people")] = 2
    stay_for: Annotated[str, Option(Span(60, 7200, needs_unit=True), "How long.")] = "1h"
    dishes: Annotated[list[str] | None, Option(Texts("DISH"), "A dish.")] = None
    blanket: Annotated[bool, Option(Switch(), "Bring one.")] = True
    menu: Annotated[str | None, Option(File(), "A menu.")] = None
    only_in_python: object = None


EXPECTED = Picnic(guests=3, stay_for="90m", dishes=["pie", "tea"], blanket=False)


def test_the_python_keywords():
    class Park:
        @takes(Picnic)
        def picnic(self, request):
            return request

    assert Park().picnic(**vars(EXPECTED)) == EXPECTED
    assert inspect.signature(Park.picnic).parameters["guests"].default == 2
    with pytest.raises(planner.QueryError, match=r"guest is no option here\. Choose from guests"):
        Park().picnic(guest=3)


def test_the_flags():
    app, received = typer.Typer(rich_markup_mode=None), []

    @app.command()
    @for_typer
    @flags_of(Picnic)
    def picnic(request):
        received.append(request)

    line = "--people 3 --stay-for 90m --dishes pie --dishes tea --no-blanket"
    assert CliRunner().invoke(app, line).exit_code == 0
    assert received == [EXPECTED]
    shown = CliRunner().invoke(app, "--help").output
    assert "How many come." in shown and "only-in-python" not in shown
    assert "needs a unit" in str(CliRunner().invoke(app, "--stay-for 2").exception)


def test_the_http_parameters():
    @with_options_of(Picnic)
    class Query(RequestParameters[Picnic]):
        pass

    given = {"people": "3", "stay_for": "90m", "dishes": ["pie", "tea"], "blanket": "false"}
    assert Query.model_validate(given).request() == EXPECTED
    for wrong in ({"people": 10}, {"stay_for": "3h"}, {"menu": "menu.txt"}, {"only_in_python": 1}):
        with pytest.raises(ValidationError):
            Query.model_validate(wrong)


def test_a_value_is_checked_into_its_plain_unit():
    assert checked(EXPECTED, "stay_for") == 5400
    with pytest.raises(planner.QueryError, match="`guests` must be"):
        checked(Picnic(guests=0), "guests")


@pytest.mark.parametrize("request_type", [JourneyRequest, DepartureRequest])
def test_every_default_passes_its_own_check(request_type):
    request = request_type(*["A"] * (2 if request_type is JourneyRequest else 1))
    values = {keyword: checked(request, keyword) for keyword in declarations(request_type)}
    assert values["horizon"] == 24 * 3600


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        (
            "Try `horizon=30h`, or a longer `max_walk`.",
            "Try --horizon 30h, or a longer --max-walk.",
        ),
        ("With `stay_seated=False` from `origin`", "With --no-stay-seated from --from"),
        ('"`via`" is no stop. See `planner stops`.', '"`via`" is no stop. See `planner stops`.'),
    ],
)
def test_the_command_names_flags(message, shown):
    assert with_flags(message) == shown


def test_arguments_are_refused_as_python_refuses_them():
    demo = planner.load("demo")
    for arguments, keywords in [
        (("A",), {}),
        (("A", "B"), {"origin": "A"}),
        (("A", "B", None, 5, True), {}),
    ]:
        with pytest.raises(TypeError):
            demo.journeys(*arguments, **keywords)
