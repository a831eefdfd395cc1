"""The report: gathers its figures, and fills report.html, which escapes every text."""

from __future__ import annotations

import datetime
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd

from planner.analysis.context import AnalysisContext, has_time
from planner.analysis.report.findings import findings, measure_name
from planner.analysis.report.map_sheets import MapSheets
from planner.analysis.report.punctuality import PunctualitySection
from planner.analysis.report.reach import Reach
from planner.analysis.report.service import FREQUENT, DayService
from planner.analysis.report.study import NEAR_METRES, Study
from planner.analysis.request import ReportRequest
from planner.analysis.service_level import lull_at
from planner.errors import QueryError
from planner.journeys.clock import local_time
from planner.local_paths import local_path
from planner.options.declarations import checked
from planner.output_files import refuse_input, replacing


def write_report(context: AnalysisContext, request: ReportRequest) -> pd.DataFrame:
    file = local_path(request.file)
    if file.suffix.lower() not in (".html", ".htm"):
        raise QueryError(f"The report is an HTML file, so {file} must end in .html.")
    refuse_input(
        file,
        [*context.source_files(), request.pairs, request.zones, request.demand, request.scenario],
    )
    find = context.routing.places.find
    origin = None if request.origin is None else find(request.origin, context.notices)
    zone = context.info.time_zone if origin is None else origin.stop.time_zone
    at = local_time(context.moment(request.at, zone), zone)
    service = DayService(context, at.date())
    at, caveat = _time_with_service(service, request, at)
    reach, study = Reach(service, request, origin, int(at.timestamp())), Study(service, request, at)
    agencies = context.info.agencies
    page = _template().render(
        title=request.title
        or (" and ".join(agencies) if 0 < len(agencies) <= 2 else context.info.name),
        info=context.info,
        findings=[*findings(service, study), *filter(None, [caveat]), *_doubts(context)],
        service=service,
        reach=reach,
        study=study,
        as_run=context.is_as_run,
        punctuality=PunctualitySection(context) if context.history else None,
        sheets=MapSheets(service),
        max_time=checked(request, "max_time"),
        period=_period(request, reach.at),
    )
    with replacing(file) as draft:
        draft.write_text(page, "utf-8")
    return service.routes


def _time_with_service(
    service: DayService, request: ReportRequest, at: datetime.datetime
) -> tuple[datetime.datetime, str | None]:
    """If little runs then, says so; and takes the busiest hour, unless the time was asked for."""
    arrive_by = checked(request, "arrive_by")
    if not (lull := lull_at(service.feed, at, checked(request, "window"), arrive_by)):
        return at, None
    if has_time(request.at):
        text = f"{lull.text}, so the travel times here are not typical."
    else:
        at = at.replace(hour=lull.busiest_hour)
        text = f"{lull.text}, so the travel times here are for the busiest hour, from {at:%H:%M}."
        at = at.replace(hour=at.hour + arrive_by)
    service.context.notices.add("little_service", text)
    return at, text


def _doubts(context: AnalysisContext) -> list[str]:
    """The warnings that a reader of the paper needs too."""
    return [notice.text for notice in context.notices if notice.kind == "outside_validity"]


def _period(request: ReportRequest, at: datetime.datetime) -> str:
    """It follows "people who"."""
    minutes = _number(checked(request, "window") / 60)
    if checked(request, "arrive_by"):
        return f"must arrive in the {minutes} minutes up to {at:%H:%M}"
    return f"set out in the {minutes} minutes from {at:%H:%M}"


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(
            lambda name: files(__package__).joinpath(name).read_text("utf-8")
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "n": _number,
        "signed": lambda value: f"{round(value):+,}".replace("-", "−") if round(value) else "0",
        "percent": lambda share: "–" if pd.isna(share) else f"{share:.0%}",
        "minutes": lambda seconds: _number(seconds / 60),
        "clock": _clock,
        "measure_name": measure_name,
    }
    environment.globals |= {"near_metres": NEAR_METRES, "frequent_minutes": FREQUENT // 60}
    return environment.get_template("report.html")


def _number(value: float, decimals: int = 0) -> str:
    return "–" if pd.isna(value) else f"{value:,.{decimals}f}"


def _clock(text: Any) -> str:
    """GTFS's 28:40 is 04:40 +1."""
    if not isinstance(text, str):
        return "–"
    days, hour = divmod(int(text[:-6]), 24)
    return f"{hour:02}{text[-6:-3]}" + f"\u00a0+{days}" * (days > 0)
