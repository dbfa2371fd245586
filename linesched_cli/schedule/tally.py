"""The result's records of crews and milestones, from the times alone."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from linesched_cli.project.crews import crew_groups
from linesched_cli.project.model import Project
from linesched_cli.schedule.ground import Ground, tasks_by_crew
from linesched_cli.schedule.pace import Work, matcher, paces
from linesched_cli.schedule.result import (
    Crew,
    CrewMove,
    MilestoneReached,
    ScheduledActivity,
    ScheduledTask,
    StandDown,
)


def crews(project: Project, tasks: Iterable[ScheduledTask]) -> list[Crew]:
    """Every crew that works, in the project's order."""
    ground, chains = Ground(project), tasks_by_crew(project, tasks)
    groups = {group.label: place for place, group in enumerate(crew_groups(project))}

    def turn(name: str) -> tuple[int, int, str]:
        return groups.get(name.rpartition("-")[0], len(groups)), len(name), name

    return [_crew(ground, name, chains[name]) for name in sorted(chains, key=turn)]


def milestones(
    project: Project, tasks: Iterable[ScheduledTask], activities: Iterable[ScheduledActivity] = ()
) -> list[MilestoneReached]:
    """Every milestone that has some work, reached when the last of it ends."""
    work: list[Work] = [*tasks, *activities]
    latest_first = sorted(work, key=lambda done: -done.finish)
    reached = []
    for milestone in project.milestones:
        matches = matcher(milestone)
        if last := next((done for done in latest_first if matches(done.id)), None):
            late = last.finish - milestone.due
            rate = (milestone.penalty_per_day or 0.0) if late > 0 else milestone.bonus_per_day
            reached.append(
                MilestoneReached(
                    id=milestone.id, due=milestone.due, reached=last.finish, cost=late * rate + 0.0
                )
            )
    return reached


def _crew(ground: Ground, name: str, chain: Sequence[ScheduledTask]) -> Crew:
    project = ground.project
    gang = project.work_type(chain[0].work_type).gang(chain[0].option)
    moves, stand_downs, idle = [], [], 0.0
    for before, after in pairwise(chain):
        leg = ground.leg(before, after)
        ends = str(before.id), str(after.id)
        if leg.is_move:
            moves.append(
                CrewMove(before=ends[0], after=ends[1], days=leg.move_days, cost=leg.move_cost)
            )
        spare = max(leg.spare_days, 0.0)
        if gang.stand_down is not None and gang.stand_down < gang.idle_per_day * spare:
            stand_downs.append(
                StandDown(before=ends[0], after=ends[1], days=spare, cost=gang.stand_down)
            )
        else:
            idle += spare
    return Crew(
        name=name,
        tasks=[str(task.id) for task in chain],
        moves=moves,
        working_days=math.fsum(map(paces(project).worked_days, chain)),
        moving_days=math.fsum(move.days for move in moves),
        idle_days=idle,
        hire_cost=gang.per_crew,
        idle_cost=gang.idle_per_day * idle,
        option=gang.id,
        stand_downs=stand_downs,
    )
