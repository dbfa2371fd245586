"""Crews as pools, and plant as resources, each with what its past has cost."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise

from linesched_cli.problem.model import Gang, Pool, Resource
from linesched_cli.problem.rules.work import Work
from linesched_cli.problem.site import Site
from linesched_cli.project.crews import CrewGroup, crew_groups
from linesched_cli.project.model import Actual, Option, TaskId, WorkType


class Crews:
    """Gives each of `work.jobs` its pool."""

    def __init__(self, work: Work, site: Site) -> None:
        self.work, self.site = work, site
        self.index = {job.id: position for position, job in enumerate(work.jobs)}
        self.past_cost = 0.0
        self.quotas: list[int] = []
        self._quota_of: dict[tuple[str, str | None], int] = {}
        self.pools: list[Pool] = []
        for group in crew_groups(work.project):
            self.pools.append(self._pool(group))

    def _pool(self, group: CrewGroup) -> Pool:
        project, jobs, actuals = self.work.project, self.work.jobs, self.work.actuals
        owner = project.work_type(group.tasks[0].work_type)
        pins = (self.work.pins.get(task) for task in group.tasks)
        crew_of = {pin.task: pin.crew for pin in pins if pin and pin.crew}
        members = [self.index[task] for task in group.tasks if task not in actuals]
        for history in self._histories(group):
            self.past_cost += self._cost_of(owner, history)
            members.append(self.index[history[-1].task])
            crew_of[history[-1].task] = history[-1].crew
        # No more crews than could have work, beside those that a pin or the past names.
        usual = [group.name(crew) for crew in range(min(group.count, len(members)))]
        names = (*usual, *sorted(set(crew_of.values()).difference(usual)))
        for member in members:
            named = crew_of.get(jobs[member].id or "")
            crew = names.index(named) if named else None
            jobs[member] = replace(jobs[member], pool=len(self.pools), crew=crew)
        trails = any(project.work_type(task.work_type).follow for task in group.tasks)
        gangs = tuple(self._gang(owner, gang) for gang in owner.gangs)
        return Pool(names, tuple(sorted(members)), gangs, owner.continuous, owner.move, trails)

    def _gang(self, owner: WorkType, gang: Option) -> Gang:
        if gang.count is not None and (owner.id, gang.id) not in self._quota_of:
            self._quota_of[owner.id, gang.id] = len(self.quotas)
            self.quotas.append(gang.count)
        stand_down = math.inf if gang.stand_down is None else gang.stand_down
        quota = self._quota_of.get((owner.id, gang.id))
        return Gang(gang.per_crew, gang.idle_per_day, stand_down, quota)

    def _histories(self, group: CrewGroup) -> list[list[Actual]]:
        """What each crew of the group has finished, in order, and then what it is under way on."""
        by_crew: dict[str, list[Actual]] = {}
        for actual in filter(None, map(self.work.actuals.get, group.tasks)):
            by_crew.setdefault(actual.crew, []).append(actual)
        for history in by_crew.values():
            history.sort(key=lambda done: (done.finish is None, done.finish or done.start))
        return list(by_crew.values())

    def _cost_of(self, owner: WorkType, history: list[Actual]) -> float:
        cost, gang = 0.0, owner.gang(history[-1].option)
        for last, then in pairwise(history):
            blocks = (self.work.jobs[self.index[done.task]].block for done in (last, then))
            days, price = self.site.journey(owner.move, *blocks)
            clock = self.work.clocks.of(then.task)
            left = then.start if last.finish is None else last.finish
            pay = gang.idle_per_day * (clock.worked_at(then.start) - clock.worked_at(left) - days)
            cost += price + max(pay if gang.stand_down is None else min(pay, gang.stand_down), 0.0)
        return cost


def resources(work: Work) -> Iterator[Resource]:
    changes: list[list[tuple[float, float]]] = [[] for _ in work.resources]
    for task, actual in work.actuals.items():
        days = work.past(actual)[0]
        if isinstance(task, TaskId):
            kind = work.project.work_type(task.work_type)
            done = kind.quantity[work.project.block_index[task.block]] - actual.remaining
            demands = work.demands(kind.gang(actual.option).uses, done)
        else:
            demands = work.demands(work.project.activity(task).option(actual.option).uses, 0.0)
        for demand in demands if days > 0 else ():
            amount = demand.at(days)
            changes[demand.resource] += [
                (actual.start, amount),
                (actual.start + days - 1e-9, -amount),
            ]
    for resource in work.project.resources:
        if (index := work.resources.get(resource.id)) is not None:
            peak = max(accumulate(change for _, change in sorted(changes[index])), default=0.0)
            limit = math.inf if resource.limit is None else resource.limit
            yield Resource(resource.id, limit, resource.cost_per_peak, peak)
