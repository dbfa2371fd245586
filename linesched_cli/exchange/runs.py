"""What becomes one row or activity of an export: a task, a crew's run, or a one-off activity."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from linesched_cli.project.model import Project
from linesched_cli.schedule.breaks import CrewStep, crew_steps
from linesched_cli.schedule.fronts import Front, fronts
from linesched_cli.schedule.pace import Work, paces
from linesched_cli.schedule.result import Result, ScheduledActivity, ScheduledTask

_NO_GAP = 1e-3
"""In days: half a minute."""


@dataclass(frozen=True, eq=False)
class TaskRun:
    """One task, or several that a crew takes without a break, in its order."""

    project: Project
    fronts: list[Front]

    @cached_property
    def work(self) -> list[ScheduledTask]:
        return [front.task for front in self.fronts]

    @property
    def blocks(self) -> str:
        """`B3`, or `B3..B7`."""
        return "..".join(dict.fromkeys((self.work[0].block, self.work[-1].block)))

    @property
    def id(self) -> str:
        return f"{self.work[0].work_type}@{self.blocks}"

    @property
    def name(self) -> str:
        blocks = " to ".join(dict.fromkeys((self.work[0].block, self.work[-1].block)))
        return f"{self.project.work_type(self.work[0].work_type).name} {blocks}"

    @property
    def stretch(self) -> tuple[float, float]:
        return min(front.low for front in self.fronts), max(front.high for front in self.fronts)

    @property
    def quantity(self) -> float:
        return sum(map(self._quantity, self.work))

    @property
    def speed(self) -> float:
        if len(self.work) == 1:
            return self.work[0].speed
        return self.quantity / sum(self._quantity(task) / task.speed for task in self.work)

    def _quantity(self, task: ScheduledTask) -> float:
        return self.project.work_type(task.work_type).quantity[self.project.block_index[task.block]]


@dataclass(frozen=True, eq=False)
class OneOff:
    project: Project
    work: tuple[ScheduledActivity]

    @property
    def id(self) -> str:
        return self.work[0].id

    @property
    def name(self) -> str:
        return self.project.activity(self.id).name

    @property
    def stretch(self) -> tuple[float, float] | None:
        return self.project.activity(self.id).stretch


Run = TaskRun | OneOff


def runs_of(result: Result, merge: bool = False) -> list[Run]:
    """By work type and block, and then the activities."""
    project = result.project
    lines = fronts(project, result.tasks)
    steps = crew_steps(project, result.tasks) if merge else ()
    onward = {
        step.before.id: step.after.id
        for step in steps
        if _runs_on(project, step, lines[step.before.id], lines[step.after.id])
    }
    runs: list[Run] = []
    later = set(onward.values())
    for name in project.tasks:
        if name not in later:
            members = [name]
            while members[-1] in onward:
                members.append(onward[members[-1]])
            runs.append(TaskRun(project, [lines[member] for member in members]))
    done = {activity.id: activity for activity in result.activities}
    return [*runs, *(OneOff(project, (done[activity.id],)) for activity in project.activities)]


def span_of(run: Run) -> tuple[float, float]:
    return run.work[0].start, run.work[-1].finish


def cost_of(run: Run) -> float | None:
    costs = [work.cost for work in _members(run) if work.cost is not None]
    return sum(costs) if costs else None


def float_of(run: Run) -> float | None:
    """The least of its tasks', since it slips as one."""
    return min((work.float for work in _members(run) if work.float is not None), default=None)


def chainages_of(run: Run) -> tuple[float, float] | tuple[None, None]:
    """The ends of its stretch as they are written, whatever the station equations."""
    if run.stretch is None:
        return None, None
    (low, high), notation = run.stretch, run.project.notation
    return notation.chainage(low), notation.chainage(high, high > low)


def _members(run: Run) -> list[Work]:
    return [*run.work]


def _runs_on(project: Project, step: CrewStep, one: Front, other: Front) -> bool:
    """Straight on into the next block, at the same speed and on the same days, with no wait."""
    before, after, timing = step.before, step.after, paces(project)
    pace = timing.of(after.id)
    ahead = "forward" if other.low > one.low else "backward"
    return (
        not (step.jumps or step.changes_speed)
        and before.state == after.state != "under way"
        and one.direction == other.direction
        and one.direction in (ahead, "none")
        and project.block(before.block).across == project.block(after.block).across
        and timing.of(before.id) is pace
        and abs(pace.worked_days(before.finish, after.start)) < _NO_GAP
    )
