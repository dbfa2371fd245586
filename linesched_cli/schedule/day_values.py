"""How to read the `day_value` of a task. All values are money per working day."""

from __future__ import annotations

from collections import Counter

from linesched_cli.schedule.result import Result


def idle_rates(result: Result) -> dict[str, float]:
    """What each crew is paid for a day of standing: 0 if it has no gap left to stand in.

    The `day_value` of its tasks and moves includes this, since a day less of them is a day idle.
    """
    begun = {task.crew for task in result.tasks if task.state != "planned"}
    ahead = Counter(task.crew for task in result.tasks if task.state == "planned")
    doing = {task.crew: task for task in result.tasks}
    return {
        crew: result.project.work_type(task.work_type).gang(task.option).idle_per_day
        if ahead[crew] + (crew in begun) > 1
        else 0.0
        for crew, task in doing.items()
    }


def negligible(result: Result) -> float:
    """The value of a day below which a multiplier is only rounding."""
    values = (abs(work.day_value or 0.0) for work in (*result.tasks, *result.activities))
    return 1e-5 * max(result.project.indirect_per_day, max(values, default=0.0)) + 1e-12
