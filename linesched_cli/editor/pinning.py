"""The pins that a gesture on a task, an activity or a crew stands for."""

from __future__ import annotations

import math
from collections.abc import Sequence

from linesched_cli import wording
from linesched_cli.editor.days import written_start
from linesched_cli.editor.decisions import Decision, Entry, Item
from linesched_cli.editor.labels import day_text, label_of, work_name
from linesched_cli.errors import InputError
from linesched_cli.project.model import Project, TaskId
from linesched_cli.schedule.pace import Work, matcher, paces
from linesched_cli.schedule.result import Result, ScheduledTask

Range = tuple[float, float]


def start(project: Project, plan: Result | None, name: str, day: float) -> Decision:
    work = planned(project, plan, name)
    return _pinned(project, f"start of {name}", _start_pin(project, work, day))


def run(project: Project, plan: Result | None, crew: str, day: float) -> Decision:
    """A crew's order, and the start of its first and its last task.

    The last stays free where a closure or a change of pace lies in wait, since the run would then
    have another length in its new place.
    """
    tasks = run_of(plan, crew)
    first, last = (planned(project, plan, str(task.id)) for task in (tasks[0], tasks[-1]))
    begins = _workable(project, first, day)
    pins = [_start_pin(project, first, begins)]
    closures = [matcher(closure) for closure in project.closures]
    if len(tasks) > 1:
        pins.append(_order_pin([task.id for task in tasks]))
        is_steady = all(paces(project).of(task.id).is_steady for task in tasks)
        if is_steady and not any(closes(task.id) for closes in closures for task in tasks):
            # Rounded up, so that a crew at top speed can still keep both.
            length = math.ceil(1000 * (last.start - first.start) - 1e-3) / 1000
            pins.append(_start_pin(project, last, begins + length))
    return Decision(
        key=f"run of {crew}",
        label=f"Crew {crew} starts its run on {day_text(pins[0]['start'])}",
        added=tuple(Entry(section="pins", item=pin) for pin in pins),
    )


def finish(project: Project, plan: Result | None, name: str, day: float) -> Decision:
    """The speed at which it would end on that day from where it starts now, or the nearest."""
    work = planned(project, plan, name)
    days = max(paces(project).of(work.id).work(work.start, max(day, work.start)), 1e-9)
    if isinstance(work, ScheduledTask):
        quantity = project.work_type(work.work_type).quantity[project.block_index[work.block]]
        return speed(project, plan, name, quantity / days)
    return speed(project, plan, name, days)


def speed(project: Project, plan: Result | None, name: str, wanted: float) -> Decision:
    """The nearest speed, or for an activity days, that it can have under any option."""
    work = planned(project, plan, name)
    ranges = ranges_of(project, work)
    is_task = isinstance(work, ScheduledTask)
    if len(set(ranges.values())) == 1 and len(set(*set(ranges.values()))) == 1:
        what = "speed" if is_task else "number of days"
        raise InputError(f"{work_name(project, name)} has a fixed {what} in the project")

    def nearest(limits: Range) -> float:
        return min(max(float(f"{wanted:.4g}"), limits[0]), limits[1])

    chosen = min(ranges, key=lambda way: (abs(nearest(ranges[way]) - wanted), way != work.option))
    (low, high), value = ranges[chosen], nearest(ranges[chosen])
    pin: Item = {"task": name} | ({} if chosen is None else {"option": chosen})
    if low < high:
        pin["speed" if is_task else "days"] = int(value) if value % 1 == 0 else value
    if not isinstance(work, ScheduledTask):
        return _pinned(project, f"speed of {name}", pin)
    # One speed for a whole work type, or one option for a whole crew, is one decision.
    kind = project.work_type(work.work_type)
    whole = work.work_type if kind.uniform_speed else work.crew if low == high else name
    return _pinned(project, f"speed of {whole}", pin)


def order(project: Project, names: Sequence[str]) -> Decision:
    known = {str(task): task for task in project.tasks}
    if strangers := [name for name in names if name not in known]:
        raise InputError(f"the project has no task {wording.listing(strangers)}")
    return _pinned(project, f"order of {min(names)}", _order_pin([known[name] for name in names]))


def option(project: Project, subject: str, chosen: str) -> Decision:
    if subject not in project.type_index and subject not in project.activity_index:
        raise InputError(f"the project has no work type or activity {subject!r}")
    key = "work_type" if subject in project.type_index else "task"
    return _pinned(project, f"option of {subject}", {key: subject, "option": chosen})


def planned(project: Project, plan: Result | None, name: str) -> Work:
    """A task or activity of the plan on the page, which the project has and has not started."""
    every: list[Work] = [*plan.tasks, *plan.activities] if plan else []
    work = next((work for work in every if str(work.id) == name), None)
    if work is None or not (work.id in project.activity_index or work.id in project.tasks):
        raise InputError(f"the plan has no task or activity {name!r}")
    if work.state != "planned":
        raise InputError(f"{work_name(project, name)} has started, and stays as reported")
    return work


def run_of(plan: Result | None, crew: str) -> list[ScheduledTask]:
    """What a crew has yet to start, in order."""
    tasks = [t for t in (plan.tasks if plan else ()) if t.crew == crew and t.state == "planned"]
    if not tasks:
        raise InputError(f"crew {crew} has no work left to plan")
    return sorted(tasks, key=lambda task: task.start)


def ranges_of(project: Project, work: Work) -> dict[str | None, Range]:
    """By option, the speeds that a task can have or the days that an activity can take."""
    if isinstance(work, ScheduledTask):
        block, gangs = project.block_index[work.block], project.work_type(work.work_type).gangs
        return {gang.id: (gang.speed_min[block], gang.speed_max[block]) for gang in gangs}
    return {way.id: (way.days_min, way.days_max) for way in project.activity(work.id).options}


def _start_pin(project: Project, work: Work, day: float) -> Item:
    return {"task": str(work.id), "start": written_start(project, _workable(project, work, day))}


def _workable(project: Project, work: Work, day: float) -> float:
    """The first time from this day on that is not past, and at which the work can go on."""
    day = max(day, project.progress.day if project.progress else 0.0)
    day = math.ceil(day - 1e-6) if project.whole_days else day
    pace = paces(project).of(work.id)
    if pace.at(day):
        return day
    return next((edge for edge in pace.changes(day, day + 1000) if pace.at(edge)), day)


def _order_pin(tasks: Sequence[TaskId]) -> Item:
    if len({task.work_type for task in tasks}) == 1:
        return {"work_type": tasks[0].work_type, "order": [task.block for task in tasks]}
    return {"order": [str(task) for task in tasks]}


def _pinned(project: Project, key: str, pin: Item) -> Decision:
    entry = Entry(section="pins", item=pin)
    return Decision(key=key, label=label_of(project, entry), added=(entry,))
