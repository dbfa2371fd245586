"""How the project's rules and dates look, the same on the coordinate and the bar chart."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from linesched_cli.charts.layout.rules import pinned_tasks, time_buffers
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import Layer, Pen
from linesched_cli.charts.style import ALERT, CLOSED, GRID, INK, MUTED, PAPER, RULE
from linesched_cli.charts.view import View
from linesched_cli.project.model import Closure
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.wording import days

BORDER = Pen(Layer.DETAIL, MUTED, 0.7)
GRID_LINE = Pen(Layer.GRID, GRID, 0.45)
MAIN_GRID_LINE = Pen(Layer.GRID, RULE, 0.6)
SHUT = Pen(Layer.CLOSED, fill=CLOSED, opacity=0.36)
PARTLY_SHUT = Pen(Layer.CLOSED, CLOSED, 0.5, (3, 2), fill=CLOSED, opacity=0.13)
SHUTDOWN = Pen(Layer.BUFFER, fill="#E3E0D9")
PAST = Pen(Layer.GROUND, fill="#EEF3F8")
BASELINE = Pen(Layer.BASELINE, "#9AA0A6", 1.1, (4, 1.5))
TAIL = Pen(Layer.LINK, INK, 0.55)
PIN = Pen(Layer.MARK, PAPER, 0.5, fill=INK)
DUE = Pen(Layer.BACKING, PAPER, 0.5, fill=ALERT)
REACHED = Pen(Layer.MARK, ALERT, 0.9, fill=PAPER)
_MILESTONE = Pen(Layer.DETAIL, ALERT, 0.8, (4, 2))
_DEADLINE = Pen(Layer.DETAIL, ALERT, 1.4)
_STATUS_DAY = Pen(Layer.DETAIL, INK, 1.1, (7, 2, 1.5, 2))


class Event(NamedTuple):
    """A day that is drawn as a line across the chart."""

    words: str
    day: float
    pen: Pen
    blocks: tuple[str, ...] | None = None
    """None for the whole site."""
    reached: float | None = None
    """For a milestone."""


def events(view: View) -> list[Event]:
    """The status day, the deadline and the milestones that the view takes in."""
    project, found = view.project, []
    if project.progress:
        day = project.progress.day
        found.append(Event(f"Status day: {view.start_text(day)}", day, _STATUS_DAY))
    if project.deadline is not None:
        day = project.deadline
        found.append(Event(f"Deadline: {view.finish_text(day)}", day, _DEADLINE))
    for milestone in project.milestones:
        kinds, blocks = set(milestone.work_types), set(milestone.blocks)
        reached = max(
            task.finish
            for task in view.result.tasks
            if task.work_type in kinds and task.block in blocks
        )
        words = f"{milestone.id}: due {view.finish_text(milestone.due)}"
        late = reached - milestone.due
        # If only the day reached is on the chart, the date alone would seem to be that day's.
        if late > 0.005 or (late < -0.005 and not on_chart(view, milestone.due)):
            words += f", met {days(abs(late))} {'late' if late > 0 else 'early'}"
        if shown := _blocks_with_work(view, milestone.blocks, milestone.work_types):
            found.append(Event(words, milestone.due, _MILESTONE, shown, reached))
    return [event for event in found if any(on_chart(view, d) for d in (event.day, event.reached))]


def diamonds(view: View, event: Event) -> list[tuple[Pen, float, float]]:
    """The pen, day and size of a milestone's two marks. On the same day, one rings the other."""
    if event.reached is None:
        return []
    both = [(REACHED, event.reached, 4.2), (DUE, event.day, 3.3)]
    return [diamond for diamond in both if on_chart(view, diamond[1])]


def on_chart(view: View, day: float | None) -> bool:
    return day is not None and view.first <= day <= view.last


def closures(view: View) -> list[Closure]:
    """The closures in view, each over just those blocks in which it has work to stop."""
    project, found = view.project, []
    for closure in project.closures:
        blocks = _blocks_with_work(view, closure.blocks, closure.work_types)
        if blocks and view.during(closure.start, closure.end):
            found.append(replace(closure, blocks=blocks))
    return found


def stops_all_work(view: View, closure: Closure) -> bool:
    return len(set(closure.work_types)) == len(view.project.work_types)


def closure_words(view: View, closure: Closure) -> str:
    if stops_all_work(view, closure):
        return closure.name
    return f"{closure.name}: no {stopped_work(view, closure)}"


def stopped_work(view: View, closure: Closure) -> str:
    names = [view.project.work_type(kind).name for kind in closure.work_types]
    return " / ".join(names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} more"])


def _blocks_with_work(view: View, blocks: Sequence[str], kinds: Sequence[str]) -> tuple[str, ...]:
    works, index = [view.project.work_type(kind) for kind in kinds], view.project.block_index
    return tuple(
        block
        for block in blocks
        if block in view.blocks and any(work.quantity[index[block]] for work in works)
    )


def time_buffer_pen(colour: str) -> Pen:
    return Pen(Layer.BUFFER, fill=colour, opacity=0.3)


def has_float(task: ScheduledTask) -> bool:
    return task.critical is False and task.state != "finished"


def rule_keys(view: View) -> Iterator[Key]:
    """The legend of the rules and dates that the view has."""
    project, marked = view.project, events(view)
    if any(map(has_float, view.tasks)):
        yield Key("Float", TAIL, "tail")
    if wait := next(time_buffers(project, view.tasks), None):
        yield Key("Wait (time buffer)", time_buffer_pen(view.colours[wait.task.work_type]), "box")
    if any(view.during(s.day, s.day) for s in view.timeline.shutdowns):
        yield Key("Shutdown", SHUTDOWN, "box")
    if view.shown & pinned_tasks(project):
        yield Key("Pinned", PIN, "pin")
    drawn = {pen for event in marked for pen, _, _ in diamonds(view, event)}
    for words, pen in (("Milestone due", DUE), ("Milestone reached", REACHED)):
        if pen in drawn:
            yield Key(words, pen, "diamond")
    if project.progress and project.progress.day > view.first:
        yield Key("The past, as reported", PAST._replace(stroke=RULE), "box")
