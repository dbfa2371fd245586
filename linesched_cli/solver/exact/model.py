"""The whole model: one function for each kind of rule, and the way back to a draft."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

from pyomo.core import value

from linesched_cli.problem.model import Target
from linesched_cli.solver.exact import cuts
from linesched_cli.solver.exact.block_order import BlockOrder
from linesched_cli.solver.exact.crews import Crews
from linesched_cli.solver.exact.dominance import mirrors
from linesched_cli.solver.exact.effort import Effort, efforts
from linesched_cli.solver.exact.frame import Frame
from linesched_cli.solver.exact.highs import load
from linesched_cli.solver.exact.idle import count_idle_days
from linesched_cli.solver.exact.lags import Lags
from linesched_cli.solver.exact.lessons import Lessons
from linesched_cli.solver.exact.program import Program, Term
from linesched_cli.solver.exact.resources import Usage
from linesched_cli.solver.exact.times import Times
from linesched_cli.solver.plan import Draft


class Model:
    """Every rule and cost of a problem. No schedule costs more in it than it really does.

    Each job is priced to within about `error`. A wait in calendar days that begins after the day
    `exact_waits_until` takes only its fewest working days.
    """

    def __init__(
        self, frame: Frame, lessons: Lessons, error: float, exact_waits_until: float = math.inf
    ) -> None:
        self.problem = problem = frame.problem
        self.program = program = Program()
        ways = zip(problem.jobs, lessons.touching, strict=True)
        self.times = times = Times(program, frame, [efforts(program, j, error, t) for j, t in ways])
        blocks = BlockOrder(times)
        _keep_jobs_apart(times, blocks)
        self.lags = Lags(times, lessons.checkpoints, exact_waits_until)
        self.crews = [Crews(times, pool) for pool in problem.pools if pool.jobs]
        for crews in self.crews:
            blocks.keep(crews)
            count_idle_days(crews)
        _keep_quotas(times, self.crews)
        self.usage = [Usage(times, index, met) for index, met in enumerate(lessons.crowds)]
        for job in range(len(problem.jobs)):
            _keep_to_dates(times, job)
            _pay_for_job(times, job)
        for group in problem.uniform:
            _keep_speeds_uniform(times, group)
        for target in problem.targets:
            _pay_for_milestone(times, target)
        program.pay(problem.constant + problem.indirect * times.end)
        self._strengthen()
        program.minimise()

    def _strengthen(self) -> None:
        """Add what helps a proof, and leave out orders that are never better than others."""
        times = self.times
        for twins in mirrors(times.frame):
            for a, b in combinations(twins, 2):
                self.program.require(times.before(a, b) - times.before(twins[a], twins[b]) == 0)
        for crews in self.crews:
            for jobs in times.frame.queues:
                if len(jobs) > 1 and jobs[0] in crews.pool.jobs:
                    cuts.count_queue(times, jobs, crews.moving_days(jobs))
            if len(crews.does) > 1:
                cuts.count_shared_work(crews)

    def read(self, solution: Sequence[float], lessons: Lessons) -> Draft:
        """A solution as a draft. `lessons` hear of the rules that it breaks."""
        load(self.program, solution)
        times, jobs = self.times, range(len(self.problem.jobs))
        modes = [max(range(len(own)), key=lambda k: value(own[k].chosen)) for own in times.efforts]
        chosen = (own[mode].mode for own, mode in zip(times.efforts, modes, strict=True))
        days = [
            min(max(days, mode.shortest), mode.longest)
            for days, mode in zip(_values(times.days), chosen, strict=True)
        ]
        crew_of = [0] * len(jobs)
        for crews in self.crews:
            for crew, its_jobs in crews.does.items():
                for job, does in its_jobs.items():
                    if value(does) > 0.5:
                        crew_of[job] = crew
        backward = [value(self.lags.backward.get(job, 0)) > 0.5 for job in jobs]
        starts, finishes = _values(times.start), _values(times.finish)
        for job in filter(times.frame.is_whole, jobs):
            if not self.problem.jobs[job].started:
                starts[job] = float(round(starts[job]))
        draft = Draft(starts, days, crew_of, modes, backward)
        lessons.watch_crowds(draft, finishes, _values(usage.peak for usage in self.usage))
        holding = (lag for lag, unmet in self.lags.conditions() if value(unmet) < 0.5)
        lessons.watch_lines(holding, starts, finishes)
        return draft


def _values(terms: Iterable[Term]) -> list[float]:
    return [float(value(term)) for term in terms]


def _keep_jobs_apart(times: Times, blocks: BlockOrder) -> None:
    frame = times.frame
    queue = {job: jobs for jobs in frame.queues for job in jobs}
    for a, b in sorted(frame.apart):
        first, last = (a, b) if frame.precedes(a, b) else (b, a)
        thirds = queue[a] if b in queue.get(a, ()) and frame.precedes(first, last) else ()
        implied = any(
            frame.precedes(first, third) and frame.precedes(third, last) and third not in (a, b)
            for third in thirds
        )
        times.order(a, b, blocks.shared_binary(a, b), implied)


def _keep_quotas(times: Times, pools: Sequence[Crews]) -> None:
    for quota, most in enumerate(times.problem.quotas):
        hired = (zip(crews.pool.gangs, crews.hired, strict=True) for crews in pools)
        counts = (count for gangs in hired for gang, count in gangs if gang.quota == quota)
        times.program.require(sum(counts) <= most)


def _keep_to_dates(times: Times, job: int) -> None:
    """Its modes' days and its closures. The frame has all other dates."""
    program, frame, own = times.program, times.frame, times.efforts[job]
    start, finish = times.start[job], times.finish[job]
    earliest, latest = frame.earliest(job), frame.latest(job)
    program.require(times.end >= finish + frame.tail(job))
    if any(effort.mode.start_from > earliest for effort in own):
        times.at_least(start, sum(max(e.mode.start_from, earliest) * e.chosen for e in own))
    if any(effort.mode.end_by < latest for effort in own):
        times.at_least(sum(min(e.mode.end_by, latest) * e.chosen for e in own), finish)
    sides = []
    for closure in frame.closures(job):
        sides.append(passed := program.binary())
        times.passed.setdefault(closure, {})[job] = passed
        program.require(start >= earliest + (closure.end - earliest) * passed)
        program.require(finish <= closure.start + (latest - closure.start) * passed)
    for earlier, later in pairwise(sides):
        program.require(earlier >= later)


def _pay_for_job(times: Times, job: int) -> None:
    program, own, worked = times.program, times.efforts[job], times.worked(job)
    least = min(effort.mode.per_day for effort in own)
    program.pay(sum(effort.cost for effort in own) + least * worked)
    for effort in (effort for effort in own if effort.mode.per_day > least):
        days = effort.days
        if worked is not times.days[job]:
            days = program.product(worked, (0, times.frame.span(job)[1]), effort.chosen)
            program.require(days >= effort.days / max(times.problem.jobs[job].clock.paces))
        program.pay((effort.mode.per_day - least) * days)


def _keep_speeds_uniform(times: Times, group: Sequence[int]) -> None:
    """Each option has one number of days for the largest quantity of the group."""
    jobs, program = times.problem.jobs, times.program
    largest = max(jobs[job].quantity for job in group)
    by_option: dict[int, list[tuple[float, Effort]]] = {}
    for job in (job for job in group if jobs[job].quantity):
        for effort in times.efforts[job]:
            part = jobs[job].quantity / largest
            by_option.setdefault(effort.mode.option, []).append((part, effort))
    for members in by_option.values():
        low = min(effort.mode.shortest / part for part, effort in members)
        high = max(effort.mode.longest / part for part, effort in members)
        days = program.number(low, high)
        for part, effort in members:
            program.require(effort.days >= part * (days - high * (1 - effort.chosen)))
            program.require(effort.days <= part * (days - low * (1 - effort.chosen)))


def _pay_for_milestone(times: Times, target: Target) -> None:
    program, frame = times.program, times.frame
    latest = max(map(frame.latest, target.jobs))
    reached = program.number(max(frame.days_at(job, 1)[0] for job in target.jobs), latest)
    for job in target.jobs:
        program.require(reached >= times.finish[job])
    for queue in frame.queues:
        if len(jobs := [job for job in queue if job in target.jobs]) > 1:
            program.require(reached >= min(map(frame.earliest, jobs)) + sum(map(times.span, jobs)))
    program.pay(target.bonus * (reached - target.due))
    if target.penalty is not None:
        late = program.number(0, latest - target.due)
        program.require(late >= reached - target.due)
        program.pay((target.penalty - target.bonus) * late)
