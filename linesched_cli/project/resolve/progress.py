"""Progress: the tasks and activities that have started."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any, Literal

from linesched_cli.project.model import Actual, Progress, Project, TaskId, WorkId
from linesched_cli.project.resolve.baseline import build_baseline
from linesched_cli.project.resolve.planning import Planning
from linesched_cli.project.resolve.reached import covered_by, in_working_order
from linesched_cli.project.resolve.reports import Report, Run, estimate_dates
from linesched_cli.project.resolve.site import position
from linesched_cli.project.schema import planning as schema
from linesched_cli.project.schema.validate import plain_data
from linesched_cli.project.tree import KeyPath
from linesched_cli.wording import listing, number

_MEASURES = ("remaining", "remaining_days", "done", "complete", "reached")


def with_progress(planning: Planning, project: Project, written: schema.Progress) -> Project:
    """The project with its progress. Its document gets what was worked out or estimated, so that
    the past stays the same when a study changes the speeds."""
    reader = _Reader(planning, written)
    for index, entry in enumerate(written.tasks):
        reader.take_entry(("progress", "tasks", index), entry)
    for name, fronts in written.reached.items():
        reader.take_fronts(("progress", "reached", name), name, fronts)
    reader.estimate()
    actuals = reader.actuals()
    document = dict(project.document)
    document["progress"] = {key: v for key, v in document["progress"].items() if key != "reached"}
    if reader.reports or written.tasks:
        document["progress"]["tasks"] = list(map(reader.spelled_out, reader.reports.values()))
    if project.calendar and (extra := project.calendar.extra_workdays):
        dates = [on.isoformat() for on in sorted(extra)]
        document["calendar"] = {**document["calendar"], "extra_workdays": dates}
    progress = Progress(reader.day or 0.0, actuals, reader.baseline)
    return replace(project, progress=progress, document=document)


class _Reader:
    def __init__(self, planning: Planning, written: schema.Progress) -> None:
        self.planning, self.scope, self.project = planning, planning.scope, planning.project
        self.day = planning.since_start(("progress", "date"), written.date)
        self.baseline = build_baseline(planning, written.baseline)
        self.plan = {work.id: work for work in self.baseline.work} if self.baseline else {}
        self.reports: dict[WorkId, Report] = {}
        self._entries: dict[WorkId, schema.Actual] = {}
        self._runs: list[Run] = []
        self._hired = {work.crew: work.option for work in self.plan.values() if work.crew}

    def take_entry(self, path: KeyPath, entry: schema.Actual) -> None:
        work = self.scope.work((*path, "task"), entry.task)
        start, finish = self._dates(path, entry)
        measures = [key for key in _MEASURES if getattr(entry, key) is not None]
        has_finished = entry.finish is not None
        if len(measures) + has_finished != 1 and (measures, entry.complete) != (["complete"], 1):
            self.scope.fault(
                path,
                "give either `finish`, or for work under way one of `remaining`, `remaining_days`,"
                " `done`, `complete` and `reached`",
            )
            return
        if work is None:
            return
        if not isinstance(work, TaskId):
            for key in sorted(entry.model_fields_set & {"crew", "direction", "reached"}):
                self.scope.fault((*path, key), f"{work} is an activity, which has no {key}")
        report = self._report(path, work, entry.crew, entry.option)
        report.start, report.finish = start, finish
        report.direction = entry.direction or report.direction
        report.left = 0.0 if has_finished else self._left(report, entry)
        if entry.start is None and not has_finished and report.left >= report.whole > 0:
            return  # Nothing is done, and nothing says that it has started.
        if self.reports.setdefault(work, report) is not report:
            self.scope.fault(path, f"{work} is reported twice")
        self._entries[work] = entry

    def take_fronts(self, path: KeyPath, name: str, written: schema.Fronts) -> None:
        if not self.scope.exists(path, "work type", name, self.scope.quantities):
            return
        work = self.project.work_type(name)
        tasks = in_working_order(self.project, work, self.plan)
        fronts = written if isinstance(written, list) else [written]
        for at, front in enumerate(fronts if tasks else ()):
            here = (*path, at) if isinstance(written, list) else path
            run = Run([], *self._dates(here, front))
            for task, share, way in covered_by(self.scope, here, front, self.project, tasks):
                if task in self._entries:
                    continue
                if task not in self.reports:
                    report = self.reports[task] = self._report(here, task, front.crew, None)
                    own = work.direction[self.scope.blocks[task.block]]
                    report.direction = (way or report.direction) if own == "free" else None
                    run.reports.append(report)
                report = self.reports[task]
                left = report.left - share * report.whole
                report.left = float(f"{left:.12g}") if left > 1e-9 * report.whole else 0.0
            if run.reports and self._are_in_order(here, name, run.start, run.finish, 1e-6):
                self._runs.append(run)

    def estimate(self) -> None:
        """Fill in the dates that are not reported."""
        day = self.day
        if day is None or self.scope.faults.found:
            return
        undated: dict[tuple[str, str], list[Report]] = defaultdict(list)
        free_from: dict[str, float] = defaultdict(float)
        estimated = [report for run in self._runs for report in run.reports]
        for work in self._entries:
            report = self.reports[work]
            if report.start is not None and (report.left or report.finish is not None):
                free_from[report.crew] = max(free_from[report.crew], report.finish or 0.0)
                continue
            estimated.append(report)
            if report.start is not None:
                report.finish = min(day, report.start + report.usual_days)
            elif report.finish is not None:
                report.start = max(0.0, report.finish - report.usual_days)
            else:
                undated[report.crew, str(work).partition("@")[0]].append(report)
        for (crew, name), reports in undated.items():
            if crew:
                order = in_working_order(self.project, self.project.work_type(name), self.plan)
                turn: dict[WorkId, int] = {task: at for at, task in enumerate(order)}
                reports.sort(key=lambda report: (report.left > 0, turn[report.work]))
            self._runs.append(Run(reports, earliest=free_from[crew] if crew else 0.0))
        dated = [report for report in self.reports.values() if report.start is not None]
        estimate_dates(self.project, self._runs, dated, self.plan, day)
        if estimated:
            names = listing([str(report.work) for report in estimated], 4)
            source = "the baseline" if self.plan else "the usual speeds"
            message = f"no start or no finish is reported for {names}; these dates are estimated"
            self.scope.note(estimated[0].path, f"{message} from {source} and the status day")

    def actuals(self) -> tuple[Actual, ...]:
        actuals, option_of = [], dict[str, str]()
        for work, report in self.reports.items():
            least = 1e-6 if isinstance(work, TaskId) else 0.0
            if report.start is None or self.day is None:
                continue
            self._are_in_order(report.path, str(work), report.start, report.finish, least)
            crew, option = report.crew, report.option
            if crew and option and option_of.setdefault(crew, option) != option:
                message = f"crew {crew} is of the option {option_of[crew]} in another task"
                self.scope.fault(
                    (*report.path, "option"), f"{message}; give this one another `crew`"
                )
            actuals.append(Actual(work, crew, report.start, report.finish, report.left, option))
        ways = _directions(self.project, actuals)
        return tuple(
            replace(
                actual,
                option=actual.option
                or option_of.get(actual.crew)
                or self._hired.get(actual.crew)
                or self.planning.options(actual.task)[0],
                direction=self.reports[actual.task].direction or ways.get(actual.task, "none"),
            )
            for actual in actuals
        )

    def spelled_out(self, report: Report) -> dict[str, Any]:
        """A report as an entry of `progress.tasks` that leaves nothing to estimate."""
        entry = self._entries.get(report.work)
        known = {"task": str(report.work), "start": report.start, "finish": report.finish}
        known |= {"remaining": report.left or None, "crew": report.crew or None}
        if entry is None:
            known["direction"] = report.direction
        written = {k: v for k, v in plain_data(entry or {}).items() if k not in _MEASURES}
        return {key: plain_data(v) for key, v in known.items() if v is not None} | written

    def _dates(
        self, path: KeyPath, entry: schema.Actual | schema.Front
    ) -> tuple[float | None, float | None]:
        start, finish, since_start = entry.start, entry.finish, self.planning.since_start
        return (
            None if start is None else since_start((*path, "start"), start),
            None if finish is None else since_start((*path, "finish"), finish, end=True),
        )

    def _are_in_order(
        self, path: KeyPath, name: str, start: float | None, finish: float | None, least: float
    ) -> bool:
        day, calendar = self.day or 0.0, self.scope.calendar
        is_dated = calendar and day <= self.scope.most_days
        when = calendar.start_date(day) if calendar and is_dated else f"day {day:g}"
        status = f"the start of the status day ({when})"
        if (start or 0.0) >= day:
            self.scope.fault((*path, "start"), f"{name} must have started before {status}")
        elif finish is not None and finish > day:
            message = f"{name} finishes after {status}; move progress.date on, or give `remaining`"
            self.scope.fault((*path, "finish"), message)
        elif finish is not None and finish < (start or 0.0) + least:
            message = f"{name} must finish after it starts, with some working time between"
            self.scope.fault((*path, "finish"), message)
        else:
            return True
        return False

    def _report(self, path: KeyPath, work: WorkId, crew: str | None, option: str | None) -> Report:
        """Work of which nothing is done yet, with what the earlier plan says about it."""
        planned = self.plan.get(work)
        option = self.planning.option((*path, "option"), work, option)
        if not isinstance(work, TaskId):
            option = option or (planned.option if planned else None)
            activity = self.project.activity(work)
            way = activity.option(option) if option else activity.options[0]
            days = planned.days if planned and planned.days and planned.option == option else None
            return Report(path, work, days or way.days_max, 0.0, 1.0, option=option)
        crew = self.planning.crew((*path, "crew"), work, crew or (planned and planned.crew) or None)
        work_type, at = self.project.work_type(work.work_type), self.scope.blocks[work.block]
        hired = option or self._hired.get(crew)
        gang = next((gang for gang in work_type.gangs if gang.id == hired), work_type.gangs[0])
        speed = (planned and planned.option == gang.id and planned.speed) or gang.speed_initial[at]
        whole = work_type.quantity[at]
        direction = planned.direction if planned else None
        return Report(path, work, whole, whole, speed or 1.0, None, None, crew, option, direction)

    def _left(self, report: Report, entry: schema.Actual) -> float:
        work, whole, path = report.work, report.whole, report.path
        if entry.complete is not None:
            return float(f"{whole * (1 - entry.complete):.12g}")
        if entry.done is not None:
            return max(whole - entry.done, 0.0)
        if not isinstance(work, TaskId):
            days = entry.remaining or entry.remaining_days or 0.0
            return self.scope.day((*path, "remaining"), days) or 0.0
        if entry.reached is not None:
            return whole * self._share_ahead(report, work, entry.reached)
        if entry.remaining_days is not None:
            left = min(entry.remaining_days * report.rate, whole)
            unit = self.project.work_type(work.work_type).unit
            amount = f"{number(left)} {unit}".strip() + (", its whole quantity" * (left == whole))
            cause = f"at {number(report.rate)} a day, the days left of {work} come to {amount}"
            self.scope.note(path, cause)
            return left
        left = entry.remaining or 0.0
        if left > whole and not self.scope.faults.mended:
            message = f"{left:g} is more than the whole quantity of {work}, {whole:g}"
            self.scope.fault((*path, "remaining"), message)
        elif left < 1 and whole > 100:
            cause = f"{left:g} is read as the quantity left of {work}, which has {whole:g} in all"
            self.scope.note(path, f"{cause}; for a share, give `complete`, or in a table a % sign")
        return left

    def _share_ahead(self, report: Report, task: TaskId, reached: float | str) -> float:
        block, notation, path = self.project.block(task.block), self.project.notation, report.path
        at = position(self.scope, (*path, "reached"), reached, notation, block.start)
        if at is None:
            return 1.0
        if not block.start - 1e-6 <= at <= block.end + 1e-6:
            span = " to ".join(notation.span(block.start, block.end))
            message = f"{notation.format(at)} is outside {block.id}, {span}"
            self.scope.fault((*path, "reached"), message)
        own = self.project.work_type(task.work_type).direction[self.scope.blocks[task.block]]
        is_backward = (report.direction or own) == "backward"
        ahead = at - block.start if is_backward else block.end - at
        return min(max(round(ahead / (block.end - block.start), 12), 0.0), 1.0)


def _directions(
    project: Project, actuals: list[Actual]
) -> dict[WorkId, Literal["forward", "backward", "none"]]:
    """Each task's fixed direction; or else the way that its crew went on, or had come."""
    runs: dict[tuple[str, str], list[TaskId]] = defaultdict(list)
    for actual in sorted(actuals, key=lambda actual: actual.start):
        if isinstance(actual.task, TaskId):
            runs[actual.crew, actual.task.work_type].append(actual.task)
    directions: dict[WorkId, Literal["forward", "backward", "none"]] = {}
    for run in runs.values():
        for at, task in enumerate(run):
            step = run[at : at + 2] if at + 1 < len(run) else run[-2:]
            fell = project.block(step[-1].block).start < project.block(step[0].block).start
            fixed = project.work_type(task.work_type).direction[project.block_index[task.block]]
            directions[task] = fixed if fixed != "free" else "backward" if fell else "forward"
    return directions
