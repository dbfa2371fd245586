"""How the project's rules and dates look, the same on the coordinate and the bar chart."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linesched_cli.charts.layout.rules import ON_TIME, pinned_tasks, reached, time_buffers
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import Layer, Pen
from linesched_cli.charts.style import ALERT, CLOSED, GRID, INK, MUTED, PAPER, RULE
from linesched_cli.charts.view import View
from linesched_cli.schedule.pace import Work
from linesched_cli.wording import days

BORDER = Pen(Layer.DETAIL, MUTED, 0.7)
GRID_LINE = Pen(Layer.GRID, GRID, 0.45)
MAIN_GRID_LINE = Pen(Layer.GRID, RULE, 0.6)
SHUT = Pen(Layer.CLOSED, fill=CLOSED, opacity=0.36)
SHUTDOWN = Pen(Layer.BUFFER, fill="#E3E0D9")
PAST = Pen(Layer.GROUND, fill="#EEF3F8")
BASELINE = Pen(Layer.BASELINE, "#9AA0A6", 1.1, (4, 1.5))
TAIL = Pen(Layer.LINK, INK, 0.55)
PIN = Pen(Layer.MARK, PAPER, 0.5, fill=INK)
_DUE = Pen(Layer.BACKING, PAPER, 0.5, fill=INK)
_REACHED = Pen(Layer.MARK, INK, 0.9, fill=PAPER)
_MILESTONE = Pen(Layer.DETAIL, INK, 0.8, (4, 2))
_DEADLINE = Pen(Layer.DETAIL, INK, 1.5)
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
    activities: tuple[str, ...] = ()
    """Those of a milestone that has no blocks."""


def events(view: View) -> list[Event]:
    """The status day, the deadline and the milestones that the view takes in. Red means missed."""
    project, found = view.project, []
    if "dates" not in view.layers:
        return []
    if project.progress:
        day = project.progress.day
        found.append(Event(f"Status day: {view.start_text(day)}", day, _STATUS_DAY))
    if project.deadline is not None:
        day, pen = project.deadline, _DEADLINE
        words = f"Deadline: {view.finish_text(day)}"
        if (late := view.duration - day) > ON_TIME:
            words, pen = f"{words}, missed by {days(late)}", pen._replace(stroke=ALERT)
        found.append(Event(words, day, pen))
    for milestone in project.milestones:
        day = reached(view.result, milestone)
        words, pen = f"{milestone.id}: due {view.finish_text(milestone.due)}", _MILESTONE
        if (late := day - milestone.due) > ON_TIME:
            words, pen = f"{words}, met {days(late)} late", pen._replace(stroke=ALERT)
        elif -late > ON_TIME and not on_chart(view, milestone.due):
            # Only the day reached is on the chart, and the date alone would seem to be that day's.
            words += f", met {days(-late)} early"
        blocks = blocks_with_work(view, milestone.blocks, milestone.work_types)
        if blocks or view.shown.intersection(milestone.activities):
            found.append(
                Event(words, milestone.due, pen, blocks or None, day, milestone.activities)
            )
    return [event for event in found if any(on_chart(view, d) for d in (event.day, event.reached))]


def diamonds(view: View, event: Event) -> list[tuple[Pen, float, float]]:
    """The pen, day and size of a milestone's two marks. On the same day, one rings the other."""
    if event.reached is None:
        return []
    both = [
        (_REACHED._replace(stroke=event.pen.stroke), event.reached, 4.2),
        (_DUE._replace(fill=event.pen.stroke), event.day, 3.3),
    ]
    return [diamond for diamond in both if on_chart(view, diamond[1])]


def on_chart(view: View, day: float | None) -> bool:
    return day is not None and view.first <= day <= view.last


def blocks_with_work(view: View, blocks: Sequence[str], kinds: Sequence[str]) -> tuple[str, ...]:
    works, index = [view.project.work_type(kind) for kind in kinds], view.project.block_index
    return tuple(
        block
        for block in blocks
        if block in view.blocks and any(work.quantity[index[block]] for work in works)
    )


def time_buffer_pen(colour: str) -> Pen:
    return Pen(Layer.BUFFER, fill=colour, opacity=0.3)


def has_float(work: Work) -> bool:
    return work.critical is False and work.state != "finished"


def rule_keys(view: View) -> Iterator[Key]:
    """The legend of the rules and dates that the view has."""
    project, marked = view.project, events(view)
    if view.layers.shows("float", any(map(has_float, view.work))):
        yield Key("Float", TAIL, "tail")
    wait = next(time_buffers(project, view.tasks), None)
    if view.layers.shows("buffers", wait) and wait:
        yield Key("Wait (time buffer)", time_buffer_pen(view.colours[wait.task.work_type]), "box")
    if any(view.during(s.day, s.day) for s in view.timeline.shutdowns):
        yield Key("Shutdown", SHUTDOWN, "box")
    if view.shown & pinned_tasks(project):
        yield Key("Pinned", PIN, "pin")
    drawn = {pen.layer for event in marked for pen, _, _ in diamonds(view, event)}
    for words, pen in (("Milestone due", _DUE), ("Milestone reached", _REACHED)):
        if pen.layer in drawn:
            yield Key(words, pen, "diamond")
    if project.progress and project.progress.day > view.first:
        yield Key("The past, as reported", PAST._replace(stroke=RULE), "box")
