"""Drafts that need no search: the blocks in a plain order, or an earlier plan."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from linesched_cli.problem.features import features
from linesched_cli.problem.model import Job, Pool, Problem, once_per_problem
from linesched_cli.project.model import PlannedWork, Project, TaskId
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.kernel.annealer import Annealer
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.plan import Draft, Plan, cheapest
from linesched_cli.solver.speeds.optimise import by_chords


def untimed(problem: Problem, days: Sequence[float] | None = None) -> Draft:
    """Each job at its initial days, with gangs that suit the pins and the quotas."""
    count = len(problem.jobs)
    crews, modes, left = [0] * count, [0] * count, list(problem.quotas)
    gangs = [_gangs_needed(problem, pool, left) for pool in problem.pools]
    for pool, own in zip(problem.pools, gangs, strict=True):
        if not own:
            own[0] = _usual_gang(pool, left)
        for index in pool.jobs:
            job = problem.jobs[index]
            options = [mode.option for mode in job.modes]
            able = (crew for crew, gang in own.items() if gang in options)
            crews[index] = next(able, 0) if job.crew is None else job.crew
            gang = own.setdefault(crews[index], options[0])
            modes[index] = options.index(gang) if gang in options else 0
    initial = [job.modes[mode].initial for job, mode in zip(problem.jobs, modes, strict=True)]
    return Draft(problem.releases, days or initial, crews, modes, [False] * count)


def _gangs_needed(problem: Problem, pool: Pool, left: list[int]) -> dict[int, int]:
    """For some crews, the gang that a job with only one mode asks for."""
    gangs: dict[int, int] = {}
    narrow = [
        job for job in map(problem.jobs.__getitem__, pool.jobs) if len(job.modes) < len(pool.gangs)
    ]
    for job in sorted(narrow, key=lambda job: (job.crew is None, len(job.modes))):
        options = [mode.option for mode in job.modes]
        free = (crew for crew in range(len(pool.crews)) if crew not in gangs)
        served = job.crew in gangs or (job.crew is None and set(options) & set(gangs.values()))
        if not served and (crew := next(free, None) if job.crew is None else job.crew) is not None:
            gangs[crew] = _usual_gang(pool, left, options)
    return gangs


def _usual_gang(pool: Pool, left: list[int], options: Iterable[int] = ()) -> int:
    """The nearest to the middle of the list that its quota still allows."""

    def rank(option: int) -> tuple[bool, float]:
        quota = pool.gangs[option].quota
        return quota is not None and left[quota] <= 0, abs(option - len(pool.gangs) // 2)

    option = min(options or range(len(pool.gangs)), key=rank)
    if (quota := pool.gangs[option].quota) is not None:
        left[quota] -= 1
    return option


@once_per_problem
def plain_drafts(problem: Problem) -> tuple[Draft, ...]:
    return tuple(plain_drafts_like(problem, untimed(problem)))


def plain_drafts_like(problem: Problem, model: Draft) -> Iterator[Draft]:
    """The blocks in chainage order, and then the other way and in the order of their access dates,
    at the days and with the gangs of `model`."""
    return _swept(problem, model, _plain_orders(problem))


def chainage_drafts(problem: Problem) -> Iterator[Draft]:
    return _swept(problem, untimed(problem), _plain_orders(problem)[:1])


def held_at(problem: Problem, draft: Draft) -> Problem:
    """The problem in which every job keeps the mode and the days that it has in the draft."""
    jobs = (
        replace(job, modes=(replace(job.modes[mode], shortest=days, longest=days, initial=days),))
        for job, mode, days in zip(problem.jobs, draft.modes, draft.days, strict=True)
    )
    return replace(problem, jobs=tuple(jobs), uniform=())


def _swept(problem: Problem, model: Draft, orders: list[tuple[int, ...]]) -> Iterator[Draft]:
    annealer = Annealer(problem, 0)
    shares = bool(features(problem) & {"shared_pools", "choices", "resources"})
    for blocks in orders:
        for interleaved in (True, False) if shares else (False,):
            if draft := annealer.sweep(model, blocks, interleaved):
                yield draft


def _plain_orders(problem: Problem) -> list[tuple[int, ...]]:
    blocks = problem.site.blocks
    forward = tuple(range(len(blocks)))
    orders = [forward, forward[::-1]]
    if problem.site.planar:  # Lane by lane, there and back.
        lanes = sorted({block.across or (0.0, 0.0) for block in blocks})
        lane = [lanes.index(block.across or (0.0, 0.0)) for block in blocks]
        orders.append(
            tuple(sorted(forward, key=lambda b: (lane[b], (-1) ** lane[b] * blocks[b].start)))
        )
    orders += [tuple(sorted(order, key=lambda b: blocks[b].available)) for order in orders]
    return list(dict.fromkeys(orders))


def first_plan(problem: Problem, budget: Budget) -> Plan | None:
    """The cheapest of the plain orders: at the initial speeds, or else at any that will do."""
    if problem.is_hopeless:
        return None
    drafts = plain_drafts(problem)
    if plan := cheapest(*(evaluate(problem, draft) for draft in drafts)):
        return plan
    model = untimed(problem)
    quickest = [model.mode(problem, job).shortest for job in range(len(problem.jobs))]
    for draft in (*plain_drafts_like(problem, model.changed(days=quickest)), *drafts):
        if plan := evaluate(problem, draft):
            return plan
        priced = None if budget.spent else by_chords(problem, draft)
        if priced and (plan := evaluate(problem, priced)):
            return plan
    return None


def warm_draft(project: Project, problem: Problem, earlier: Iterable[PlannedWork]) -> Draft | None:
    """Work keeps its time, speed, crew, option and direction where it can. None if too little of
    it is known. A new task goes with the others of its block, or of the nearest that had any."""
    known = {work.id: work for work in earlier}
    middles: dict[int, list[float]] = {}
    for job in problem.jobs:
        if job.id and (old := known.get(job.id)):
            middles.setdefault(job.block, []).append((old.start + old.finish) / 2)
    if 2 * sum(map(len, middles.values())) < problem.work_count:
        return None
    usual = untimed(problem)
    starts, days, crews = list(usual.starts), list(usual.days), list(usual.crews)
    modes, backward = list(usual.modes), list(usual.backward)
    for index, job in enumerate(problem.jobs[: problem.work_count]):
        old = known.get(job.id or "")
        if old is None:
            near = min(middles, key=lambda block: abs(block - job.block))
            starts[index] = fmean(middles[near]) - days[index] / 2
            continue
        names = problem.pools[job.pool].crews if job.pool is not None and job.crew is None else ()
        crews[index] = names.index(old.crew) if old.crew in names else crews[index]
        modes[index] = _mode_named(project, job, old.option, modes[index])
        days[index] = job.quantity / old.speed if old.speed else old.days or days[index]
        starts[index], backward[index] = old.start, old.direction == "backward"
    return Draft(starts, days, crews, modes, backward)


def _mode_named(project: Project, job: Job, option: str | None, otherwise: int) -> int:
    if isinstance(job.id, TaskId):
        names = [gang.id for gang in project.work_type(job.id.work_type).gangs]
    else:
        names = [way.id for way in project.activity(str(job.id)).options]
    named = (index for index, mode in enumerate(job.modes) if names[mode.option] == option)
    return next(named, otherwise)
