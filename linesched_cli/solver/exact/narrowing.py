"""Builds the frame: the rules as distances, and then what follows from them, again and again."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import combinations, product

import numpy as np

from linesched_cli.problem.model import Lag, Problem
from linesched_cli.solver.exact.distances import ContradictionError
from linesched_cli.solver.exact.frame import END, ORIGIN, SLACK, Frame, finish_of, start_of
from linesched_cli.solver.exact.money import least_demand

_MOST_PASSES = 12
_OVER_THE_LIMIT = 1 + 1e-6


def make_frame(problem: Problem, horizon: float) -> Frame | None:
    """The frame of the schedules that end by `horizon`, which may be infinite; None if there can
    be none."""
    if problem.is_hopeless:
        return None
    frame = Frame(problem, horizon)
    _keep_heavy_users_apart(frame)
    try:
        _add_lags(frame)
        _add_dates(frame)
        for _ in range(_MOST_PASSES):
            changes = frame.distances.changes
            _narrow_days(frame)
            _order_pairs(frame)
            _count_queues(frame)
            if frame.distances.changes == changes:
                break
    except ContradictionError:
        return None
    return frame


def _keep_heavy_users_apart(frame: Frame) -> None:
    jobs = frame.problem.jobs
    for index, resource in enumerate(frame.problem.resources):
        least = {j: need for j, job in enumerate(jobs) if (need := least_demand(job, index))}
        for a, b in combinations(least, 2):
            both_started = jobs[a].started and jobs[b].started
            if least[a] + least[b] > resource.limit * _OVER_THE_LIMIT and not both_started:
                frame.apart.add((a, b))


def _add_lags(frame: Frame) -> None:
    problem = frame.problem
    later: dict[int, dict[int, float]] = defaultdict(dict)
    for job in reversed(problem.order or ()):
        least, most = frame.time_for(job, 1.0)
        later[finish_of(job)][start_of(job)] = -most
        later[start_of(job)][finish_of(job)] = least
        by_job: dict[int, list[Lag]] = defaultdict(list)
        for lag in problem.leaving[job]:
            by_job[lag.after].append(lag)
        for lags in by_job.values():
            for (one, two), days in _whatever_the_directions(frame, lags).items():
                later[one][two] = max(days, later[one].get(two, -math.inf))
    for moment, others in later.items():
        frame.distances.add_after(moment, others)


def _whatever_the_directions(frame: Frame, lags: list[Lag]) -> dict[tuple[int, int], float]:
    """The distances between two jobs' starts and finishes that their lags imply."""
    ways: list[dict[tuple[int, int], float]] = []
    for first, second in product((False, True), repeat=2):
        found: dict[tuple[int, int], float] = {}
        ways.append(found)
        for lag in lags:
            if lag.before_backward in (None, first) and lag.after_backward in (None, second):
                for done, reach in lag.ends:
                    offsets = frame.offsets(lag.before, done), frame.offsets(lag.after, reach)
                    for (one, (least, _)), (two, (_, most)) in product(*map(dict.items, offsets)):
                        days = least + lag.days - most - SLACK * lag.upper
                        found[one, two] = max(days, found.get((one, two), -math.inf))
    return {pair: min(way.get(pair, -math.inf) for way in ways) for pair in ways[0]}


def _add_dates(frame: Frame) -> None:
    problem, jobs = frame.problem, range(len(frame.problem.jobs))
    first = {start_of(job): problem.releases[job] for job in jobs}
    last = {END: frame.horizon}
    for index, job in enumerate(problem.jobs):
        first[start_of(index)] = max(first[start_of(index)], min(m.start_from for m in job.modes))
        last[finish_of(index)] = max(mode.end_by for mode in job.modes)
    for moment, day in last_days(problem):
        last[moment] = min(day, last.get(moment, math.inf))
    frame.distances.add_before(END, {finish_of(job): 0.0 for job in jobs})
    frame.distances.add_after(ORIGIN, first)
    frame.distances.add_before(ORIGIN, {moment: -day - SLACK for moment, day in last.items()})


def last_days(problem: Problem) -> list[tuple[int, float]]:
    """The moments that a limit or a hard milestone binds, each with its last day."""
    days = [
        ((start_of if limit.kind == "start by" else finish_of)(limit.job), limit.day)
        for limit in problem.limits
        if limit.kind != "start from"
    ]
    hard = (target for target in problem.targets if target.penalty is None)
    return days + [(finish_of(job), target.due) for target in hard for job in target.jobs]


def _narrow_days(frame: Frame) -> None:
    """Move each job's first and last days past closures and stops, and on to whole days."""
    problem = frame.problem
    for index in problem.order or ():
        _first_days(frame, index)
    for index in reversed(problem.order or ()):
        if frame.latest(index) < math.inf:
            _last_days(frame, index)
        if not problem.jobs[index].clock.is_steady:
            least, most = frame.time_for(index, 1.0)
            frame.distances.add_after(start_of(index), {finish_of(index): least - SLACK})
            frame.distances.add_after(finish_of(index), {start_of(index): -most - SLACK})


def _first_days(frame: Frame, index: int) -> None:
    job, start = frame.problem.jobs[index], frame.earliest(index)
    clock, whole = job.clock, frame.is_whole(index)
    for lag in frame.problem.leaving[index]:
        if lag.elapsed and lag.is_plain:
            ready = frame.problem.ready(lag, frame.days_of(finish_of(index))[0] - SLACK)
            frame.distances.add_after(ORIGIN, {start_of(lag.after): ready})
    if not job.started:
        piece = clock.piece_at(start - SLACK)
        start = start if clock.paces[piece] else max(clock.end_of(piece), start)
        start = max(math.ceil(start - SLACK), start) if whole else start
    for closure in job.closures:
        if clock.finish(start, job.shortest - SLACK) > closure.start + SLACK:
            start = max(start, closure.end)
    finish = max(clock.finish(start, job.shortest - SLACK), frame.days_of(finish_of(index))[0])
    finish = math.ceil(finish - SLACK) if whole else finish
    frame.distances.add_after(ORIGIN, {start_of(index): start, finish_of(index): finish})


def _last_days(frame: Frame, index: int) -> None:
    job, finish = frame.problem.jobs[index], frame.latest(index)
    clock, whole = job.clock, frame.is_whole(index)

    def last_start(end: float) -> float:
        return clock.time_of(clock.work_at(end) - job.shortest + SLACK, last=True)

    finish = math.floor(finish + SLACK) + SLACK if whole else finish
    for closure in reversed(job.closures):
        if min(last_start(finish), frame.days_of(start_of(index))[1]) + SLACK < closure.end:
            finish = min(finish, closure.start + SLACK)
    days = {start_of(index): -last_start(finish), finish_of(index): -finish}
    frame.distances.add_before(ORIGIN, days)


def _order_pairs(frame: Frame) -> None:
    """The orders that the days leave no choice in. A pair with neither order makes a cycle."""
    later: dict[int, dict[int, float]] = defaultdict(dict)
    for a, b in sorted(frame.apart):
        if not frame.is_ordered(a, b):
            for before, after in ((a, b), (b, a)):
                if not frame.may_precede(after, before):
                    later[finish_of(before)][start_of(after)] = 0.0
    for moment, others in later.items():
        frame.distances.add_after(moment, others)


def _count_queues(frame: Frame) -> None:
    """A moment that some of a crew's jobs must all follow, or precede, needs room for them all."""
    table, add = frame.distances.table, frame.distances
    for jobs in (jobs for jobs in frame.queues if len(jobs) > 1):
        spans = np.array([frame.span(job)[0] - SLACK / len(jobs) for job in jobs])
        starts, finishes = [start_of(job) for job in jobs], [finish_of(job) for job in jobs]
        for known, near, far, anchors, extend in (
            (table, starts, finishes, (END, ORIGIN), add.add_before),
            (table.T, finishes, starts, (ORIGIN,), add.add_after),
        ):
            lead = known[:, near]
            among = lead >= -SLACK / 2
            some = np.flatnonzero(among.sum(axis=1) > 1)
            room = np.where(among, lead, np.inf).min(axis=1)[some] + among[some] @ spans
            for anchor in anchors:
                rest = np.where(among[some], known[far, anchor], np.inf).min(axis=1)
                extend(anchor, dict(zip(some.tolist(), (room + rest).tolist(), strict=True)))
