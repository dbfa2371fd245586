"""What a result says about its own schedule: duration, dates, cost, bound, gap and status."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.project.model import Project
from linesched_cli.schedule.breaks import breaks
from linesched_cli.schedule.cost import activity_cost, changeable, gap, price, task_cost
from linesched_cli.schedule.pace import TOLERANCE, Work, paces
from linesched_cli.schedule.result import OPTIMAL_GAP, Cost, Result
from linesched_cli.schedule.verify.view import day
from linesched_cli.wording import number

_GAP_TOLERANCE = 5e-6


def check_figures(project: Project, result: Result) -> Iterator[str]:
    """Figures that only linesched writes are checked where they are given."""
    cost = price(project, result.tasks, result.activities)
    yield from _duration_is_right(result)
    yield from _dates_are_right(project, result)
    yield from _cost_is_right(project, result, cost)
    yield from _proof_holds_together(project, result, cost)
    if result.breaks and result.breaks != (right := breaks(project, result.tasks)):
        yield (
            f"the jumps and changes of speed are given as {result.breaks.jumps} and "
            f"{result.breaks.speed_changes}, but come to {right.jumps} and {right.speed_changes}"
        )


def _all_work(result: Result) -> list[Work]:
    return [*result.tasks, *result.activities]


def _duration_is_right(result: Result) -> Iterator[str]:
    end = max((work.finish for work in _all_work(result)), default=0.0)
    if result.duration is None:
        yield f"the result gives no duration; its last task ends on {day(end)}"
    elif abs(result.duration - end) > TOLERANCE:
        yield (
            f"the duration is given as {_exact(result.duration)} days, "
            f"but the last task ends on day {_exact(end)}"
        )


def _dates_are_right(project: Project, result: Result) -> Iterator[str]:
    calendar = project.calendar
    if calendar is None:
        return
    for work in _all_work(result):
        given = work.start_date, work.finish_date
        if any(given) and (dates := paces(project).dates(work)):
            for which, stated, right in zip(("start", "finish"), given, dates, strict=True):
                if stated and stated != right:
                    yield f"the {which} date of {work.id} is given as {stated}, but is {right}"
    end = max((work.finish for work in _all_work(result)), default=0.0)
    if result.finish_date and result.finish_date != (last := calendar.finish_date(end)):
        yield f"the finish date of the job is given as {result.finish_date}, but is {last}"


def _cost_is_right(project: Project, result: Result, cost: Cost) -> Iterator[str]:
    given = result.cost
    if given.total is None:
        yield f"the result gives no total cost; its tasks come to {_exact(cost.total or 0.0)}"
    figures = [
        ("the total cost", given.total, cost.total),
        ("the direct cost", given.direct, cost.direct),
        ("the indirect cost", given.indirect, cost.indirect),
        ("the fixed cost", given.fixed, cost.fixed),
        *((f"the cost term {t}", given.terms.get(t), paid) for t, paid in cost.terms.items()),
        *(
            (f"the cost of {task.id}", task.cost, task_cost(project, task))
            for task in result.tasks
            if task.cost is not None
        ),
        *(
            (f"the cost of {done.id}", done.cost, activity_cost(project, done))
            for done in result.activities
        ),
    ]
    leeway = _leeway(project, cost)
    for what, stated, right in figures:
        if stated is not None and right is not None and abs(stated - right) > leeway:
            yield f"{what} is given as {_exact(stated)}, but comes to {_exact(right)}"


def _proof_holds_together(project: Project, result: Result, cost: Cost) -> Iterator[str]:
    """The bound itself cannot be checked from one schedule; that it fits the rest can."""
    if result.bound is None:
        if result.status == "optimal":
            yield "the status is optimal, but there is no bound to prove it"
        if result.gap is not None:
            yield "the result gives a gap, but no bound to measure it from"
        return
    total = cost.total or 0.0
    if result.bound > total + _leeway(project, cost):
        yield f"the bound of {_exact(result.bound)} is above this schedule's cost, {_exact(total)}"
    right = gap(project, cost, result.bound)
    if result.gap is not None and abs(result.gap - right) > _GAP_TOLERANCE * max(1.0, right):
        yield f"the gap is given as {result.gap:.4%}, but the cost and the bound make {right:.4%}"
    if result.status == "optimal" and right > OPTIMAL_GAP * (1 + TOLERANCE):
        yield f"the status is optimal, but the gap of {right:.4%} is above {OPTIMAL_GAP:.2%}"


def _leeway(project: Project, cost: Cost) -> float:
    """How far an amount may be out: a millionth of what can change, and what rounding explains."""
    daily = project.indirect_per_day + sum(
        max(gang.idle_per_day for gang in work.gangs) for work in project.work_types
    )
    daily += sum(m.penalty_per_day or m.bonus_per_day for m in project.milestones)
    rounding = 1e-9 * sum(map(abs, cost.terms.values()))
    return TOLERANCE * (changeable(project, cost) + daily) + rounding


def _exact(value: float) -> str:
    return number(value, 10)
