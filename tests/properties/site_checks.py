"""Properties that need no oracle, so that they hold under every rule.

Each takes plain data from `random_site`.
"""

from __future__ import annotations

import copy
import json
import random
from collections.abc import Iterator

from linesched_cli.schedule.cost import price
from linesched_cli.schedule.pace import Work, paces
from linesched_cli.schedule.result import OPTIMAL_GAP, Result, ScheduledTask
from linesched_cli.schedule.verify import verify
from tests.generator.common import owners, top_speed
from tests.properties import checks
from tests.properties.checks import ROUNDING, figures, leeway, restricted

NUDGES = 100
WORK_LIMIT = 0.15
"""Enough to prove most. Each property must hold for the others too."""


def solved(data: dict) -> Result:
    return checks.solved(data, WORK_LIMIT)


def solve_gives_an_answer(data: dict) -> None:
    """`solve` raises an error where the verifier refuses its plan."""
    assert solved(data).status != "unknown"


def no_plan_nearby_beats_the_bound(data: dict) -> None:
    """Walk downhill among the plans that the verifier accepts, which owes nothing to a solver."""
    result = solved(data)
    if result.bound is None or result.duration is None:
        return
    project, draw = result.project, random.Random(json.dumps(data))
    best, cost = [*result.tasks, *result.activities], result.cost.total
    for _ in range(NUDGES):
        plan = _bare(result, list(_nudged(result, best, draw)))
        if plan.cost.total < cost and not verify(project, plan):
            best, cost = [*plan.tasks, *plan.activities], plan.cost.total
    story = (
        f"{figures(result)}; a plan for {cost}: {[(str(w.id), w.start, w.finish) for w in best]}"
    )
    assert result.bound <= cost + leeway(result, ROUNDING), story


def a_further_option_never_makes_it_dearer(data: dict) -> None:
    shared = {work.get("shares_crews_with") for work in data["work_types"]}
    more, draw = copy.deepcopy(data), random.Random(json.dumps(data))
    if not (alone := [work for work in owners(more) if work["id"] not in shared]):
        return
    work = draw.choice(alone)
    further = {"id": "further", "speed": top_speed(work) * draw.choice([0.5, 1.2])}
    further["cost"] = {"per_speed": 0, "per_day": draw.choice([20, 100])}
    if "options" not in work:
        work["options"] = [{"id": "usual", "speed": work.pop("speed")}]
        if "per_unit_at_max" in work["cost"]:
            work["options"][0]["cost"] = {"per_unit_at_max": work["cost"].pop("per_unit_at_max")}
        for report in more.get("progress", {}).get("tasks", []):
            if report["task"].startswith(f"{work['id']}@"):
                report["option"] = "usual"
    work["options"].append(further)
    _is_no_dearer(solved(more), solved(data))


def a_restriction_never_makes_it_cheaper(data: dict) -> None:
    _is_no_dearer(solved(data), solved(restricted(data, random.Random(json.dumps(data)))))


def the_sites_calendar_and_a_pace_of_1_change_nothing(data: dict) -> None:
    dated = {"calendar": {"start": "2027-03-01"}} | data
    dressed = copy.deepcopy(dated)
    dressed.setdefault("calendars", []).append({"id": "same"})
    dressed.setdefault("seasons", []).append({"from": 3, "to": 11, "pace": 1})
    for work in dressed["work_types"] + dressed.get("activities", []):
        work.setdefault("calendar", "same")
    _is_no_dearer(solved(dated), solved(dressed))
    _is_no_dearer(solved(dressed), solved(dated))


def _is_no_dearer(wide: Result, narrow: Result) -> None:
    """Every plan of the narrow project is one of the wide project, so no proof may exclude it."""
    if narrow.duration is None:
        return
    story = f"{figures(wide)}; narrower: {figures(narrow)}"
    assert wide.status != "infeasible", story
    if wide.bound is not None:
        assert wide.bound <= narrow.cost.total + leeway(narrow, ROUNDING), story
    if wide.status == "optimal":
        assert wide.cost.total <= narrow.cost.total + leeway(wide, OPTIMAL_GAP + ROUNDING), story


def _nudged(result: Result, plan: list[Work], draw: random.Random) -> Iterator[Work]:
    """Move one piece of work, or all from it on, a little; or change its length or direction."""
    project, chosen = result.project, draw.choice(plan)
    step = 1 if project.whole_days else draw.choice([0.01, 0.1, 1])
    kind = draw.choice(["earlier", "later", "all earlier", "shorter", "longer"])
    for work in plan:
        if work.id in paces(project).started:
            yield work
            continue
        start, changes = work.start, {}
        days = _days(result, work)
        if work is chosen:
            start += {"earlier": -step, "all earlier": -step, "later": step}.get(kind, 0)
            days = max(days + {"shorter": -step, "longer": step}.get(kind, 0), 0.01)
            if getattr(work, "direction", "none") != "none" and draw.random() < 0.3:
                changes["direction"] = "forward" if work.direction == "backward" else "backward"
        elif kind in ("all earlier", "shorter") and start >= chosen.start:
            start -= step
        finish = paces(project).of(work.id).finish(start, days)
        finish = -((1e-9 - finish) // 1) if project.whole_days else finish
        if isinstance(work, ScheduledTask):
            changes["speed"] = work.speed * _days(result, work) / days
        else:
            changes["days"] = days
        yield work.model_copy(update=changes | {"start": start, "finish": finish})


def _days(result: Result, work: Work) -> float:
    if not isinstance(work, ScheduledTask):
        return work.days
    project = result.project
    return project.work_type(work.work_type).quantity[project.block_index[work.block]] / work.speed


def _bare(result: Result, plan: list[Work]) -> Result:
    blank = dict.fromkeys(("cost", "start_date", "finish_date"))
    plan = [work.model_copy(update=blank) for work in plan]
    tasks = [work for work in plan if isinstance(work, ScheduledTask)]
    activities = [work for work in plan if not isinstance(work, ScheduledTask)]
    return Result(
        status="feasible",
        duration=max(work.finish for work in plan),
        cost=price(result.project, tasks, activities),
        tasks=tasks,
        activities=activities,
    )


CHECKS = (
    solve_gives_an_answer,
    no_plan_nearby_beats_the_bound,
    a_further_option_never_makes_it_dearer,
    a_restriction_never_makes_it_cheaper,
    the_sites_calendar_and_a_pace_of_1_change_nothing,
)
