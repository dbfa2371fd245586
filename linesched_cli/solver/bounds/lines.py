"""A stage as a line of turns: which task ends first, second and so on, and when."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from linesched_cli.problem.clock import STEADY, Clock
from linesched_cli.solver.bounds.crews import cheapest_gang
from linesched_cli.solver.bounds.outline import GRACE, IN, OUT, Outline, Stage
from linesched_cli.solver.bounds.program import Indices, Vector
from linesched_cli.solver.bounds.relaxation import Relaxation, RowKind
from linesched_cli.solver.kernel.bindings import NEVER

STARTS, ENDS = 0, 1
SHARE_EASE = 0.25
"""For a box from 0 to 1."""


def work_at(clock: Clock, times: ArrayLike) -> Vector:
    """In days at the clock's top pace."""
    pieces = np.maximum(np.searchsorted(clock.times, times, side="right") - 1, 0)
    begins, paces, done = (
        np.array(each)[pieces] for each in (clock.times, clock.paces, clock.work)
    )
    work: Vector = (done + paces * (times - begins)) / max(clock.paces)
    return work


@dataclass(frozen=True)
class Leeway:
    """What a case still leaves open on one line. Turns count from 0."""

    turns: Indices
    """Each task's first possible turn, and below that its last."""
    times: Vector
    """The earliest and the latest, for the starts and the ends, turn by turn."""
    closed: tuple[tuple[int, int], ...]
    """For each closure, the fewest and the most tasks that end before it."""
    ways: tuple[bool, bool] = (True, True)
    """Whether its first turns may ever be just the lowest blocks, and just the highest."""

    def with_turns(self, task: int, first: int, last: int) -> Leeway:
        turns = self.turns.copy()
        turns[:, task] = max(first, turns[0, task]), min(last, turns[1, task])
        return replace(self, turns=turns)

    def with_way(self, upward: bool) -> Leeway:
        return replace(self, ways=(upward, not upward))

    def with_closed(self, closure: int, fewest: int, most: int) -> Leeway:
        return replace(
            self, closed=(*self.closed[:closure], (fewest, most), *self.closed[closure + 1 :])
        )


class Order:
    """The tasks of a line in the order of their starts, or of their ends."""

    def __init__(
        self, model: Relaxation, tasks: Vector, move: tuple[float, float, float] | None
    ) -> None:
        self.model = model
        self.takes, self.lengths, self.moves = model.tour(tasks, move)
        """For each turn and task: 1 if it takes that turn, and that times its days."""
        self.days = model.sums([(self.lengths, 1.0)])
        self.done = model.running(self.takes)
        """For each turn and task, 1 if the task has had its turn by then."""
        model.rows([(self.done[-1], 1.0)], 1.0, RowKind.EQUAL)
        self.bans: list[Indices] = []
        """For each end of the site, the rows that rule out `anchored`, once that is in use."""

    @cached_property
    def anchored(self) -> Indices:
        """For each end of the site and each turn, 1 if the tasks so far are just those nearest."""
        model, n = self.model, len(self.takes)
        anchored = model.boxes(np.zeros((2, n)), 1.0, SHARE_EASE)
        inside = np.tri(n, dtype=bool)
        for own, near in zip(anchored, (inside, inside[:, ::-1]), strict=True):
            terms = [(self.done.ravel(), np.where(near.ravel(), 1, -1)), (np.repeat(own, n), -1.0)]
            model.rows(terms, near.ravel() - 1.0, RowKind.LAZY)
            self.bans.append(model.rows([(own[:-1], -1.0)], -NEVER))
        model.rows([(anchored[:, :-1].T, -1.0)], -1.0)
        return anchored


class Line:
    """Its tasks are in the order of their blocks. Its times are readings of its clock's work.

    Where the tasks have different clocks, each is taken to start when it does and never to pause.
    """

    def __init__(self, outline: Outline, model: Relaxation, stage: Stage, horizon: float) -> None:
        self.outline, self.model, self.stage, self.crews = outline, model, stage, stage.crews
        problem = outline.problem
        self.tasks = np.array(sorted(stage.tasks, key=lambda task: problem.jobs[task].block))
        self.blocks = [problem.jobs[task].block for task in self.tasks]
        self.size = len(self.tasks)
        self.has_true_ends = outline.clock_of(stage.tasks) is not None
        self.clock = outline.clock_of(stage.tasks) or STEADY
        self.shortest = outline.shortest[self.tasks]
        self.quickest = np.append(0.0, np.cumsum(np.sort(self.shortest)))
        """The least work in so many tasks."""
        self.ease = float(self.shortest.mean() + GRACE) ** 2 * max(self.size, 10) / 200
        self.last = float(work_at(self.clock, horizon))
        self.constant = float(outline.prices.fixed[:, self.tasks].min(axis=0).sum())
        self.orders: tuple[Order, Order]
        """By starts and by ends, which for one crew are the same."""
        gaps = self._add_orders()
        self.waited = model.running(gaps)
        self.times = self._add_times(gaps)
        """The p-th start, and below it the p-th end."""
        shared = set.intersection(*({c[:2] for c in problem.jobs[t].closures} for t in self.tasks))
        self.closures = [work_at(self.clock, np.array(c)) for c in sorted(shared) if c[0] < horizon]
        self._limit_rows = np.array(
            [model.rows([(self.times.ravel(), sign)], -NEVER, RowKind.LAZY) for sign in (1, -1)]
        )
        blank = np.zeros(len(self.closures), int) + self.waited[0]
        self._closure_rows = model.rows([(blank, 1.0), (blank, -1.0)], -NEVER)
        self.leeway = self._widest = self._first_leeway(horizon)
        self.is_fixed = bool((self.leeway.turns[0] == self.leeway.turns[1]).all())

    def narrow(self, leeway: Leeway) -> bool:
        """Go over to a case, and say whether it may hold a schedule."""
        model, n, m = self.model, self.size, self.crews
        times, turn = leeway.times.copy(), np.arange(n)[:, None]
        for (closes, opens), (fewest, most), row in zip(
            self.closures, leeway.closed, self._closure_rows, strict=True
        ):
            times[1, ENDS, :fewest] = np.minimum(times[1, ENDS, :fewest], closes + GRACE)
            times[0, STARTS, most:] = np.maximum(times[0, STARTS, most:], opens)
            # Each crew's place is empty from one side of the closure to the other.
            model.floors[row] = m * (opens - closes) - GRACE if most + m <= n else -NEVER
            at = model.first_terms(row)
            model.terms[at : at + 2] = self.waited[[min(most + m, n) - 1, max(fewest - 1, 0)]]
            model.factors[at + 1] = -float(fewest > 0)
        model.floors[self._limit_rows] = (times.reshape(2, -1).T * (1, -1)).T
        self._spread(times)
        self.leeway, self.windows = leeway, times
        for event, turns in enumerate((self._widest.turns, leeway.turns)):
            open_turns = (turn >= turns[0]) & (turn <= turns[1])
            open_turns &= (
                self._ready + event * self.shortest <= times[1, event, :, None] + 10 * GRACE
            )
            for task in np.flatnonzero(turns[0] == turns[1]):
                open_turns[turns[0, task]] &= np.arange(n) == task
            model.costs[self.orders[event].takes] = np.where(open_turns, 0.0, NEVER)
        for rows, allowed in zip(self.orders[ENDS].bans, leeway.ways, strict=False):
            model.floors[rows] = -NEVER if allowed else 0.0
        return bool(open_turns.any(axis=0).all() and (times[0] <= times[1] + 10 * GRACE).all())

    def _spread(self, times: Vector) -> None:
        """Narrow each window by those of the other turns."""
        n, m = self.size, self.crews
        between = np.arange(n)[:, None] - np.arange(n)
        # Of the tasks that end by one turn, all but those that started before another.
        work = np.where(between >= 0, self.quickest[np.maximum(between + 1, 0)] / m, -np.inf)
        for first, last in (times[0], -times[1, ::-1, ::-1]):
            for _ in range(2):
                first[:] = np.maximum.accumulate(first)
                last[:] = np.maximum.accumulate(np.maximum(last, (work + first).max(axis=1)))
                first[m:] = np.maximum(first[m:], last[: n - m])
        times[1] = -np.array([last, first])[:, ::-1]

    def _add_orders(self) -> Indices:
        """Returns, for each turn, the time since the end that makes room for it."""
        outline, model, n = self.outline, self.model, self.size
        problem, prices = outline.problem, outline.prices
        pool, site = problem.pools[self.stage.pool], problem.site
        alone = len(pool.crews) == 1 and n == len(outline.open_tasks(pool)) and self.has_true_ends
        chain = [task for task in outline.chains.get(self.stage.pool, ()) if task in self.tasks]
        slowest = min(filter(None, self.clock.paces)) / max(self.clock.paces)
        joined = [False, *(not site.is_move(a, b) for a, b in pairwise(self.blocks))]
        known, move = np.zeros((2, n)), None
        if alone and chain:
            known[:, 1:] = np.reshape(
                [problem.journey(pool, *p) for p in pairwise(chain)], (-1, 2)
            ).T
        elif alone and pool.has_moves and not site.planar:
            gap = min((site.gap(a, a + 2) for a in range(len(site.blocks) - 2)), default=0.0)
            days = pool.move.days + pool.move.days_per_length * gap
            cost = (pool.move.cost + pool.move.cost_per_length * gap) / outline.money
            move = cost, days * slowest, max(problem.longest_journey(pool)[0], days)
        count = min(self.crews, 2)
        costs = (each[:, self.tasks].min(axis=0) / count for each in (prices.haste, prices.per_day))
        rows = np.column_stack((self.shortest, outline.longest[self.tasks], *costs, joined))
        orders = [Order(model, rows, move) for _ in range(count)]
        self.orders = orders[0], orders[-1]
        self.constant += known[1].sum() / outline.money
        most = np.full(n, self.last)
        counted = alone and bool(chain or move or not pool.has_moves)
        if counted and pool.continuous:
            most[1:] = known[0, 1:] + GRACE + (problem.whole_days and pool.has_moves)
        idle = model.boxes(np.minimum(known[0] * slowest, most), most, self.ease)
        if counted:
            gang = cheapest_gang(problem, pool)
            pay = min(gang.idle_per_day, gang.stand_down / max(self.last, GRACE)) / outline.money
            model.charge(idle[1:], pay)
            self.constant -= pay * known[0].sum()
        return model.sums([(idle, 1.0), (orders[0].moves, 1.0)]) if move else idle

    def _add_times(self, gaps: Indices) -> Indices:
        model, m, turn = self.model, self.crews, np.arange(self.size)
        spans = self.orders[ENDS].days if m == 1 else self._share_among_crews()
        starts, earlier = model.reserve(self.size), np.maximum(turn - m, 0)
        model.sums([(gaps, 1.0), (starts[earlier], turn >= m), (spans[earlier], turn >= m)], starts)
        times = np.array([starts, model.sums([(starts, 1.0), (spans, 1.0)])])
        for each in times if m > 1 else ():
            model.rows([(each[1:], 1.0), (each[:-1], -1.0)], 0.0)
        return times

    def _share_among_crews(self) -> Indices:
        """Ties the two orders together. Returns the time from each p-th start to the p-th end."""
        model, m, turn = self.model, self.crews, np.arange(self.size)
        begun, ended = self.orders
        model.rows([(begun.lengths.T, 1.0), (ended.lengths.T, -1.0)], 0.0, RowKind.EQUAL)
        ahead = [(begun.done[m - 1 :].ravel(), 1.0), (ended.done[: 1 - m].ravel(), -1.0)]
        model.rows(ahead, 0.0, RowKind.LAZY)
        # The starts of the tasks that end first, less the first starts; and the reverse for ends.
        most = (m - 1) * self.outline.longest[self.tasks].max()
        slack = model.boxes(0.0, most * (turn < self.size - 1), self.ease)
        work = model.running(model.sums([(begun.days, 1.0), (ended.days, -1.0)]))
        model.rows([(work[:-1], 1.0), (slack[:-1], -1.0)], 0.0)
        return model.sums([(ended.days, 1.0), (slack, 1.0), (slack[turn - 1], -1.0 * (turn > 0))])

    def _first_leeway(self, horizon: float) -> Leeway:
        outline, n = self.outline, self.size
        self._ready = work_at(self.clock, np.array(outline.leads[IN])[self.tasks])
        due = np.minimum(horizon - np.array(outline.leads[OUT]), outline.latest_ends())[self.tasks]
        times = np.zeros((2, 2, n))
        times[0, STARTS], times[1] = np.sort(self._ready), np.sort(work_at(self.clock, due + GRACE))
        self.model.rows([(self.times[STARTS], 1.0), (self.orders[STARTS].takes, -self._ready)], 0.0)
        self._spread(times)
        place = {task: at for at, task in enumerate(self.tasks.tolist())}
        turns = np.array([[0] * n, [n - 1] * n])
        for side, graph in enumerate(outline.sides):
            behind: dict[int, int] = {}
            for task in sorted(place, key=graph.rank.__getitem__):
                behind[task] = 0
                for arc in graph.before[task]:
                    if arc.before in place and arc.share == 1:
                        behind[task] |= behind[arc.before] | 1 << place[arc.before]
                turns[side, place[task]] += behind[task].bit_count() * (-1 if side else 1)
        closed = tuple(
            (
                int((times[1, STARTS] < opens - GRACE).sum()),
                int((times[0, ENDS] <= closes + 2 * GRACE).sum()),
            )
            for closes, opens in self.closures
        )
        return Leeway(turns, times, closed)
