"""The workload relaxation: each pool's work fits between its lead-in and its run-out.

Its size depends on the number of stages, not of tasks. docs/method-bound.md proves every row.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from linesched_cli.problem.clock import STEADY, Clock
from linesched_cli.problem.model import Pool, Target
from linesched_cli.solver.bounds.curves import Curve
from linesched_cli.solver.bounds.disjunctions import Disjunctions, Urgency, at_least, at_most
from linesched_cli.solver.bounds.effort import Effort
from linesched_cli.solver.bounds.eras import eras_of, read
from linesched_cli.solver.bounds.fronts import Fronts
from linesched_cli.solver.bounds.outline import GRACE, IN, OUT, Outline
from linesched_cli.solver.bounds.program import Kind, Program, Ranges

_LAYERS = 8
_SPARE_TIME = 2.0
"""Clocks are followed for at least so many times the least duration."""
_MOST_LINKED_STAGES = 60
_PEAK_TANGENTS = 20


@dataclass(frozen=True)
class Layer:
    """The time from the p-th start to the p-th last end of some tasks: what a p-th crew has."""

    leads: tuple[int, int]
    """Columns: the start, and the time from the end to the project's end."""
    end: int
    open_days: int
    """A column: the days of work between, at the tasks' paces, that no closure takes."""
    work: list[tuple[int, float]]
    """Terms: the days of work between, closures included."""
    worked: list[tuple[int, float]]
    """Terms: the days between on which the tasks' clock runs."""
    closed: list[tuple[float, float, int]]
    """For each closure of all the tasks, its start, its end and a column: the days lost to it."""
    crews: int
    """How many crews it stands for: the last layer takes all that are left."""


@dataclass(frozen=True)
class Team:
    """Tasks of one pool, and the columns that describe their work as a whole."""

    tasks: Sequence[int]
    layers: list[Layer]
    days: list[int]
    """Columns that add up to the tasks' durations."""

    @property
    def start(self) -> int:
        return self.layers[0].leads[IN]

    @property
    def end(self) -> int:
        return self.layers[0].end


class Workload:
    def __init__(self, outline: Outline, effort: Effort, thorough: bool = True) -> None:
        self.outline, self.problem, self.thorough = outline, outline.problem, thorough
        self.program = program = Program(effort)
        self.disjunctions = Disjunctions()
        problem = outline.problem
        deadline = math.inf if problem.deadline is None else problem.deadline + GRACE
        self.end = program.column(0.0, deadline, problem.indirect / outline.money)
        self.stage_curves = [Curve(program, outline, stage.tasks) for stage in outline.stages]
        others = [i for i, job in enumerate(problem.jobs) if job.started or job.pool is None]
        rest = [Curve(program, outline, others)] if others else []
        self.whole_curves = [*self.stage_curves, *rest]
        """Between them they hold every job once."""
        self.curves = list(self.whole_curves)
        self.divisions: list[list[list[Curve]]] = [[] for _ in outline.stages]
        """For each stage, the ways in which its tasks are divided into parts."""
        self._least_duration = outline.least_duration()
        self._horizon = 2.0 ** math.ceil(math.log2(_SPARE_TIME * self._least_duration + 1))
        self.teams = [
            self._add_team(stage.tasks, stage.crews, [curve.days])
            for stage, curve in zip(outline.stages, self.stage_curves, strict=True)
        ]
        """One for each stage."""
        self.pool_teams: dict[int, Team] = {}
        self.constant = problem.constant + outline.prices.constant
        parts: list[list[Team]] = [[] for _ in problem.pools]
        for stage, team in zip(outline.stages, self.teams, strict=True):
            parts[stage.pool].append(team)
        for index, pool in enumerate(problem.pools):
            self._add_pool(index, pool, parts[index])
        for index in range(len(problem.resources)):
            self._pay_for_peak(index)
        if outline.has_whole_days():
            self._least_duration = math.ceil(self._least_duration - 1e-5)
        program.at_least([(self.end, 1.0)], self._least_duration)
        self.reached = [self._add_target(target) for target in problem.targets]
        self.fronts = [Fronts(outline, side, effort) for side in (IN, OUT)] if thorough else []
        self.transits: list[list[dict[int, float]]] = []
        """For each side and stage, the stages that wait for it. Empty if there are too many."""
        if len(outline.stages) <= _MOST_LINKED_STAGES:
            self.transits = [self._link_stages(fronts) for fronts in self.fronts]

    def cost(self, bound: float) -> float:
        """A bound of the programme, in the project's money."""
        return self.constant + self.outline.money * bound

    def divide(self, stage: int, parts: list[Curve]) -> None:
        """Between them, the parts hold each task of the stage once."""
        whole = self.stage_curves[stage]
        days = [(whole.days, 1.0), *((part.days, -1.0) for part in parts)]
        cost = [(whole.cost, 1.0), *((part.cost, -1.0) for part in parts)]
        self.program.equal(days, 0.0, Kind.SUPPORT)
        self.program.at_least(cost, 0.0, Kind.SUPPORT)
        self.divisions[stage].append(parts)
        self.curves += parts

    def fit_or(self, room: list[int], work: list[int], otherwise: Ranges) -> None:
        """Either the days of `work` fit into those of `room`, or `otherwise` holds."""
        excess = self.program.column()
        terms = [(column, 1.0) for column in (excess, *room)]
        self.program.at_least([*terms, *((column, -1.0) for column in work)], 0.0)
        self.disjunctions.add(Urgency.BROAD, otherwise, {excess: at_most(0.0)})

    def _add_team(self, tasks: Sequence[int], crews: int, days: list[int]) -> Team:
        # With fewer than 2p - 1 tasks, the p-th start may come after the p-th last end.
        depth = min(crews, (len(tasks) + 1) // 2, _LAYERS)
        floors = [self._first_leads(side, tasks, depth) for side in (IN, OUT)]
        shares = [1] * (depth - 1) + [crews - depth + 1]
        layers = [self._add_layer(tasks, *layer) for layer in zip(*floors, shares, strict=True)]
        work = sum(self.outline.days[task] for task in tasks)
        self._lose_passed_closures(layers[0], floors[IN][0], work / crews)
        for outer, inner in pairwise(layers):
            self.program.at_least([(outer.open_days, 1.0), (inner.open_days, -1.0)], 0.0)
            for first, second in zip(outer.leads, inner.leads, strict=True):
                self.program.at_least([(second, 1.0), (first, -1.0)], 0.0, Kind.SUPPORT)
        room = [(layer.open_days, float(layer.crews)) for layer in layers]
        self.program.at_least([*room, *((column, -1.0) for column in days)], 0.0)
        filled = work + sum(
            (head + tail) * n for head, tail, n in zip(*floors, shares, strict=True)
        )
        self._least_duration = max(self._least_duration, filled / crews)
        return Team(tasks, layers, days)

    def _lose_passed_closures(self, layer: Layer, head: float, days: float) -> None:
        """A closure that the work cannot end before is lost, or else is spent before it starts."""
        start, passed = [(layer.leads[IN], 1.0)], 0.0
        for closes, opens, lost in layer.closed:
            if head <= closes < head + days + passed - GRACE:
                start.append((lost, 1.0))
                passed += opens - closes
        if passed:
            self.program.at_least(start, head + passed)

    def _first_leads(self, side: int, tasks: Sequence[int], depth: int) -> list[float]:
        outline = self.outline
        leads = sorted(outline.leads[side][task] for task in tasks)[:depth]
        if depth > 1 and self.thorough:
            second = outline.sides[side].second_lead(tasks, outline.days, outline.leads[side])
            leads[1:] = [max(lead, second) for lead in leads[1:]]
        return leads

    def _add_layer(self, tasks: Sequence[int], head: float, tail: float, crews: int) -> Layer:
        program = self.program
        start, after = program.column(head), program.column(tail)
        end, open_days = program.column(), program.column()
        program.equal([(end, 1.0), (after, 1.0), (self.end, -1.0)], 0.0)
        clock = self.outline.clock_of(tasks) or STEADY
        work = worked = [(end, 1.0), (start, -1.0)]
        if not clock.is_steady:
            work, worked = self._read_between(clock, start, end)
        span = [*work, (open_days, -1.0)]
        each = ({closure[:2] for closure in self.problem.jobs[task].closures} for task in tasks)
        quickest = min(self.outline.days[task] for task in tasks)
        closed = []
        for closes, opens in sorted(set.intersection(*each)):
            lost = program.column(0.0, opens - closes)
            pace = (clock.work_at(opens) - clock.work_at(closes)) / max(opens - closes, GRACE)
            span.append((lost, -pace / max(clock.paces)))
            closed.append((closes, opens, lost))
            across = {
                lost: at_least(opens - closes - GRACE),
                start: at_most(closes - quickest + GRACE),
                end: at_least(opens + quickest),
            }
            all_before = {lost: at_most(0.0), end: at_most(closes + GRACE)}
            all_after = {lost: at_most(0.0), start: at_least(opens)}
            self.disjunctions.add(Urgency.BROAD, across, all_before, all_after)
        program.at_least(span, 0.0)
        return Layer((start, after), end, open_days, work, worked, closed, crews)

    def _read_between(self, clock: Clock, start: int, end: int) -> list[list[tuple[int, float]]]:
        program, eras = self.program, eras_of(clock, self._horizon)
        first, last = (read(program, self.disjunctions, eras, time) for time in (start, end))
        for earlier, later in zip(first.passed, last.passed, strict=True):
            program.at_least([(later, 1.0), (earlier, -1.0)], 0.0)
        work = [(last.work, 1.0), (first.work, -1.0)]
        worked = [(last.worked, 1.0), (first.worked, -1.0)]
        program.at_least([*worked, (last.work, -1.0), (first.work, 1.0)], 0.0)
        program.at_least([(end, 1.0), (start, -1.0), (last.worked, -1.0), (first.worked, 1.0)], 0.0)
        return [work, worked]

    def _add_pool(self, index: int, pool: Pool, parts: list[Team]) -> None:
        if not parts:
            return
        team = parts[0]
        if len(parts) > 1:
            tasks = self.outline.open_tasks(pool)
            days = [column for part in parts for column in part.days]
            team = self._add_team(tasks, min(len(pool.crews), len(tasks)), days)
            for part in parts:
                for outer, inner in zip(team.layers[0].leads, part.layers[0].leads, strict=True):
                    self.program.at_least([(inner, 1.0), (outer, -1.0)], 0.0)
        self.pool_teams[index] = team

    def _add_target(self, target: Target) -> int:
        outline, program = self.outline, self.program
        least = max(outline.time_at(job, outline.leads[IN][job]) for job in target.jobs)
        latest = target.due + GRACE if target.penalty is None else math.inf
        reached = program.column(least, latest, target.bonus / outline.money)
        self.constant -= target.bonus * target.due
        if target.penalty is not None:
            late = program.column(cost=(target.penalty - target.bonus) / outline.money)
            program.at_least([(late, 1.0), (reached, -1.0)], -target.due)
        members = set(target.jobs)
        for team in self.teams:
            if members.issuperset(team.tasks):
                program.at_least([(reached, 1.0), (team.end, -1.0)], 0.0)
        return reached

    def _pay_for_peak(self, index: int) -> None:
        """It is at least the greatest demand, and the mean demand until the project's end."""
        outline, resource = self.outline, self.problem.resources[index]
        demands = outline.demands(index)
        least = max([resource.least_peak, *demands.values()])
        peak = self.program.column(least, cost=resource.cost_per_peak / outline.money)
        used = sum(amount * outline.days[job] for job, amount in demands.items())
        for step in range(_PEAK_TANGENTS if used and resource.cost_per_peak else 0):
            days = max(self._least_duration, GRACE) * 1.1**step
            self.program.at_least([(peak, 1.0), (self.end, used / days**2)], 2 * used / days)

    def _link_stages(self, fronts: Fronts) -> list[dict[int, float]]:
        """A stage starts after those that it waits for, and ends before those that wait for it."""
        transits = [fronts.transits(stage) for stage in range(len(self.teams))]
        for source, waiting in zip(self.teams, transits, strict=True):
            for stage, days in waiting.items():
                first, then = (g.layers[0].leads[fronts.side] for g in (source, self.teams[stage]))
                self.program.at_least([(then, 1.0), (first, -1.0)], days, Kind.SUPPORT)
        return transits
