"""One line of search: how it shares its budget among shaping, annealing and beginning again."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Iterator, Sequence
from itertools import count
from operator import itemgetter

from linesched_cli.problem.features import Support, features
from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.kernel.annealer import Annealer, Rank
from linesched_cli.solver.kernel.bindings import NEVER
from linesched_cli.solver.kernel.layout import layout_of
from linesched_cli.solver.plan import Draft
from linesched_cli.solver.search.starts import plain_drafts_like
from linesched_cli.solver.search.tuning import TUNING

FLOW_SHOP = Support(
    "a first order by iterated greedy",
    valid="""speed_ranges options uniform choices deadline several_crews named_crews shared_pools
    hire idle_pay stand_down continuous quotas same_order whole_days elapsed_lags""",
    off="""activities gates started clocks cross_lags overlap_lags upper_lags directions releases
    due_dates closures targets moves routes resources""",
)


class Worker:
    """Spends `budget`, by its work if it has any and else by the clock, from its first step on."""

    def __init__(
        self,
        problem: Problem,
        seed: int,
        starts: Sequence[Draft],
        budget: Budget,
        gentle: bool,
        jump_price: float = 0.0,
    ) -> None:
        self.problem, self.budget, self.profile = problem, budget, layout_of(problem).profile
        self.annealer, self._random = Annealer(problem, seed, jump_price), random.Random(seed)
        self.best: Draft | None = None
        self.rank = Rank()
        self._size, blocks = problem.work_count, len(problem.site.blocks)
        self._stretch = max(int(TUNING.loose_tasks * blocks / self._size), 8)
        self._in_stretches = not self.profile.rigid and blocks >= 2 * self._stretch
        self._slice = min(3e-5 * self._size if self._in_stretches else 1e-5 * self._size**1.5, 0.2)
        self._unit = self.profile.day * self.profile.day_rate
        self._least_gain = min(TUNING.least_gain, jump_price / self._unit / 2 or math.inf)
        self._has_stops = (
            bool(features(problem) & {"closures", "clocks"}) and not self.profile.rigid
        )
        self._crosses_closures = (
            self._has_stops and not self._in_stretches and "closures" in features(problem)
        )
        self._jump_price, self._held_work = jump_price, 0.0
        self._is_flow_shop = FLOW_SHOP.covers(problem)
        self._began: float | None = None
        self._cycles = 1
        self._steps = self._search(starts, gentle)
        self._finished = False

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        if self.budget.spent or self._finished:
            return 1.0
        if self._began is None:
            return 0.0
        if self.budget.work is not None:
            return (
                (self.annealer.work + self._held_work) / self.budget.work
                if self.budget.work > 0
                else 1.0
            )
        return (time.monotonic() - self._began) / (self.budget.until - self._began)

    def step(self) -> None:
        """Search for a fraction of a second."""
        self._finished = next(self._steps, True) is True
        if (rank := self.annealer.best_rank()) < self.rank:
            self.best, self.rank = self.annealer.best(), rank

    def _search(self, starts: Sequence[Draft], gentle: bool) -> Iterator[None]:
        self._began = time.monotonic()
        total = self.budget.seconds if self.budget.work is None else self.budget.work
        for draft in starts:
            self.annealer.start(draft, below=self.annealer.cost)
            yield
        if gentle:
            yield from self._mend()
            if not self.rank.misses_a_rule:
                return
        cooling = TUNING.cooling_seconds * self._size**2.5
        if self._has_stops and "options" in features(self.problem):
            cooling *= TUNING.rugged_cooling
        self._cycles = cycles = max(int(total / max(cooling, 0.02)), 1)
        self._slice = min(self._slice, total / cycles / 40)
        for cycle in count():
            began = self.progress
            if began >= 1:
                return
            ends = min(round(began * cycles + 1) / cycles, 1)
            if cycle % 2 and self.best:
                self.annealer.start(self.best)
                if self._crosses_closures and cycle % 4 == 3:
                    yield from self._cross_a_closure(began + (ends - began) * TUNING.crossed_share)
            elif self.profile.tasks:
                yield from self._begin_afresh(ends, leave=cycle > 0)
            yield from self._cool(ends)

    def _begin_afresh(self, ends: float, leave: bool) -> Iterator[None]:
        began = self.progress
        if self._has_stops and not self._in_stretches:
            yield from self._race(began + (ends - began) * TUNING.held_share)
        shaped = began + (ends - began) * self._shaping_share
        if self._is_flow_shop:
            yield from self._order(shaped)
        elif self._in_stretches:
            yield from self._choose_shape(ends)
        else:
            yield from self._shape(shaped, leave)

    @property
    def _shaping_share(self) -> float:
        if not self._is_flow_shop:
            return TUNING.shaping_share
        if not self.profile.rigid or features(self.problem) & {"several_crews", "options"}:
            return 0.05
        # A plain flow shop, where iterated greedy leads unless the crews may differ in order.
        return 0.95 if self.problem.same_order else min(self._size / 1500, 0.7)

    def _heats(self) -> tuple[float, float]:
        """At the start and at the end of a cooling."""
        if self.profile.rigid:
            hot = self._random.uniform(*TUNING.rigid_heats) * min(100 / self._size, 1) ** 0.7
            return hot, hot / TUNING.rigid_cooling
        if self._in_stretches or (self._cycles == 1 and self._size >= 100):
            return TUNING.heats_if_once
        hot, cold = TUNING.heats
        return hot * min(max(100 / self._size, 1), TUNING.hotter_if_small), cold

    def _order(self, until: float) -> Iterator[None]:
        afresh = True
        while self.progress < until:
            self.annealer.order_as_flow_shop(self._slice, afresh)
            afresh = not self.profile.rigid
            yield

    def _shape(self, until: float, leave: bool) -> Iterator[None]:
        """Try shapes, and keep the cheapest. With `leave`, the present schedule is not a rival."""
        while self.progress < until:
            self._reshape(leave)
            leave = False
            yield

    def _reshape(self, leave: bool, plainly: bool = False) -> None:
        """`plainly` is from a plain sweep, and with no haste."""
        draw = self._random
        heat = self._unit * draw.choice((0, 0.03, 0.2))
        likeness = 1 if self.profile.rigid else draw.choice((0, 0, 0.3))
        odds = TUNING.fresh_odds_at_size if self._in_stretches else TUNING.fresh_odds
        abreast, afresh = draw.random() < 0.75, leave or plainly or draw.random() < odds
        work = min(20 * self._slice, 1.2e-4 * self._size)
        haste = draw.choice((0, 0, TUNING.haste)) if self._has_stops and not plainly else 0
        self.annealer.reshape(work, heat, likeness, haste, abreast, afresh, leave)

    def _choose_shape(self, ends: float) -> Iterator[None]:
        """A bare shape's price is off by more than good shapes differ, and a large job is cooled
        only once. So the best few are annealed, and the better half go on, until one is left."""
        annealer, began, work_before = self.annealer, self.progress, self.annealer.work
        shapes: dict[float, Draft] = {}
        each, finalists, share = TUNING.trial_work * self._size, 1, TUNING.shaping_share
        while self.progress < began + (ends - began) * share:
            self._reshape(leave=finalists > 1, plainly=not shapes)
            shapes[annealer.cost] = annealer.present()
            work = (annealer.work - work_before) * (ends - began) / max(self.progress - began, 1e-9)
            # All the rounds take about three times the work of the first.
            finalists = min(int(TUNING.trial_share * work / each / 3), TUNING.finalists[1])
            share = TUNING.share_before_trials
            if finalists < TUNING.finalists[0]:
                finalists, share = 1, TUNING.shaping_share
            yield
        field = sorted(shapes.items())[:finalists]
        while len(field) > 1:
            for place, (_, draft) in enumerate(field):
                annealer.start(draft)
                until = annealer.work + each
                while annealer.work < until:
                    self._anneal(TUNING.trial_heat)
                    yield
                field[place] = annealer.cost, annealer.present()
            field = sorted(field, key=itemgetter(0))[: (len(field) + 1) // 2]
            each *= 1.5
        if field and field[0][0] < NEVER:
            annealer.start(field[0][1])

    def _race(self, until: float) -> Iterator[None]:
        """Anneal at nearly the top speeds, which needs no simplex. A plan that gets its work in
        before a stop is far from one that waits it out: no small change of order leads there."""
        if self.annealer.best_rank().cost == Rank().cost:
            return
        draft = self.annealer.best()
        fewest = (draft.mode(self.problem, job).shortest for job in range(len(draft.days)))
        days = [
            own + TUNING.haste * (least - own)
            for own, least in zip(draft.days, fewest, strict=True)
        ]
        held = Annealer(self.problem, self._random.getrandbits(32), self._jump_price, held=True)
        for start in plain_drafts_like(self.problem, draft.changed(days=days)):
            held.start(start, below=held.cost)
        began, before, most = self.progress, self._held_work, TUNING.held_seconds * self._size**2
        hot, cold = TUNING.held_heats
        while (
            phase := max((self.progress - began) / max(until - began, 1e-9), held.work / most)
        ) < 1 and self.progress < until:
            held.anneal(
                min(self._slice, most / 20) / 2, self._unit * hot * math.pow(cold / hot, phase)
            )
            self._held_work = before + held.work
            yield
        if held.best_rank().cost < Rank().cost:
            self.annealer.start(held.best(), below=self.annealer.cost)

    def _cool(self, until: float) -> Iterator[None]:
        began = self.progress
        hot, cold = self._heats()
        while self.progress < until:
            phase = (self.progress - began) / (until - began)
            self._anneal(hot * math.pow(cold / hot, phase))
            yield

    def _cross_a_closure(self, until: float) -> Iterator[None]:
        """Cool with one job more, or one fewer, before its closure. Left free, it would go back
        long before the work that leads to it had made room."""
        self.annealer.hold(self._random.choice((-1, -1, 1)))
        yield from self._cool(until)
        self.annealer.hold(0)

    def _mend(self) -> Iterator[None]:
        """Make only changes that clearly pay, until none has for a while."""
        annealer = self.annealer
        cost, since = annealer.cost, annealer.work
        while annealer.work < since + 1e-3 * self._size:
            if self.progress >= (0.5 if self.rank.misses_a_rule else 1):
                return
            self._anneal(-self._least_gain)
            if annealer.cost < cost - self._least_gain * self._unit:
                cost, since = annealer.cost, annealer.work
            yield

    def _anneal(self, heat: float) -> None:
        if self._in_stretches and self._random.random() >= TUNING.whole_share:
            self.annealer.anneal_stretches(self._slice, heat * self._unit, self._stretch)
        else:
            self.annealer.anneal(self._slice, heat * self._unit)
