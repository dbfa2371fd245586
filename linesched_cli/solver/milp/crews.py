"""Crews: who does each task, in which order, and what their hire, moves and idle days cost."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise, permutations

from linesched_cli.problem.model import Pool
from linesched_cli.solver.milp.frame import only_crew
from linesched_cli.solver.milp.program import Term, is_never, is_settled
from linesched_cli.solver.milp.times import Times


class Crews:
    """The choices of one pool."""

    def __init__(self, times: Times, pool: Pool) -> None:
        self.times, self.pool = times, pool
        self.program, self.frame, self.problem = times.program, times.frame, times.problem
        self.does: dict[int, dict[int, Term]] = {}
        """By crew and then by task: 1 if it does the task. Left out where it cannot."""
        self.leads: dict[tuple[int, int], Term] = {}
        """1 if one crew does both tasks, the first of them first."""
        self.next: dict[tuple[int, int], Term] = {}
        """1 if it does nothing between them. Only a pool with moves has these."""
        members = set(pool.tasks)
        self._routed = {
            pair
            for route in self.problem.routes
            for pair in combinations([task for task in route if task in members], 2)
        }
        self._assign()
        self._queues = [
            {task for task, does in tasks.items() if is_settled(does)}
            for tasks in self.does.values()
        ]
        self.used = sum(self._is_used(tasks) for tasks in self.does.values())
        self.program.pay(pool.per_crew * self.used)
        for a, b in combinations(sorted(pool.tasks), 2):
            self._take_turns(a, b)
        for a, b in sorted(self._routed):
            self.program.require(self.leads[b, a] <= 0)
        if pool.has_moves:
            self._move()
        self._count_idle_days()

    def _assign(self) -> None:
        pool, program = self.pool, self.program
        loose = []
        for task in pool.tasks:
            crew = only_crew(self.problem, pool, task)
            if crew is None:
                loose.append(task)
            else:
                self.does.setdefault(crew, {})[task] = 1
        named = list(self.does)
        # Crews with no task of their own are alike: number them by the longest task of each.
        alike = [crew for crew in range(len(pool.crews)) if crew not in self.does]
        loose.sort(key=lambda task: -self.frame.shortest[task])
        for rank, task in enumerate(loose):
            able = named + alike[: rank + 1]
            for crew in able:
                self.does.setdefault(crew, {})[task] = program.choice() if len(able) > 1 else 1
            program.require(sum(self.does[crew][task] for crew in able) == 1)
            for earlier, crew in pairwise(alike[: rank + 1]):
                opened = sum(self.does[earlier].get(other, 0) for other in loose[:rank])
                program.require(self.does[crew][task] <= opened)

    def _is_used(self, tasks: dict[int, Term]) -> Term:
        if any(is_settled(does) for does in tasks.values()):
            return 1
        used = self.program.number(0, 1)
        for does in tasks.values():
            self.program.require(used >= does)
        self.program.require(used <= sum(tasks.values()))
        return used

    def _take_turns(self, a: int, b: int) -> None:
        program, times = self.program, self.times
        together = self._together(a, b)
        if is_never(together):
            self.leads[a, b] = self.leads[b, a] = 0
        elif times.is_apart(a, b):
            first = times.goes_first(a, b)
            if is_settled(first) or is_settled(together):
                ahead = first * together
            else:
                ahead = program.number(0, 1)
                program.require(ahead <= first)
                program.require(ahead <= together)
                program.require(ahead >= first + together - 1)
            behind = 0 if is_settled(first) and first else together - ahead
            self.leads[a, b], self.leads[b, a] = ahead, behind
        else:
            ways = [way for way in ((a, b), (b, a)) if self._may_lead(*way)]
            self.leads[a, b] = self.leads[b, a] = 0
            for way in ways:
                self.leads[way] = program.choice() if len(ways) > 1 else together
                times.follow(*way, self.leads[way])
            if len(ways) != 1:
                program.require(self.leads[a, b] + self.leads[b, a] == together)

    def _may_lead(self, a: int, b: int) -> bool:
        return self.frame.may_precede(a, b) and (b, a) not in self._routed

    def _must_lead(self, a: int, b: int) -> bool:
        """If one crew does both, it is known to do `a` first."""
        return self.frame.precedes(a, b) or (a, b) in self._routed

    def _together(self, a: int, b: int) -> Term:
        """1 if one crew does both tasks."""
        both = [(tasks.get(a, 0), tasks.get(b, 0)) for tasks in self.does.values()]
        if all(is_settled(one) for one, _ in both) or all(is_settled(two) for _, two in both):
            return sum(one * two for one, two in both if not is_never(one) and not is_never(two))
        together = self.program.number(0, 1)
        for one, two in both:
            self.program.require(together >= one + two - 1)
            self.program.require(together <= 1 - one + two)
        return together

    def _move(self) -> None:
        """Neighbours are free and the next but one is not, so only the very next task counts.

        Once the order is chosen, the steps can only be 0 or 1: they need not be choices.
        """
        program, tasks = self.program, self.pool.tasks
        for a, b in permutations(tasks, 2):
            if not is_never(self.leads[a, b]) and not self._is_split(a, b):
                step = self.next[a, b] = program.number(0, 1)
                program.require(step <= self.leads[a, b])
                days, cost = self.problem.journey(self.pool, a, b)
                program.pay(cost * step)
                if days > 0:
                    when = 1 if self.frame.precedes(a, b) else self.leads[a, b]
                    self.times.follow(a, b, when, days * step)
        for task in tasks:
            program.require(sum(self.next.get((task, other), 0) for other in tasks) <= 1)
            program.require(sum(self.next.get((other, task), 0) for other in tasks) <= 1)
        program.require(sum(self.next.values()) == len(tasks) - self.used)

    def _is_split(self, a: int, b: int) -> bool:
        """The crew of these two would have to do a third task between them."""
        return any(
            self._must_lead(a, third) and self._must_lead(third, b)
            for queue in self._queues
            if a in queue or b in queue
            for third in queue
        )

    def moving_days(self, tasks: Sequence[int]) -> Term:
        """The days spent on moves between these tasks."""
        return sum(
            self.problem.journey(self.pool, a, b)[0] * self.next[a, b]
            for a, b in permutations(tasks, 2)
            if (a, b) in self.next
        )

    def _count_idle_days(self) -> None:
        pool = self.pool
        to_do = [task for task in pool.tasks if not self.problem.tasks[task].finished]
        if pool.continuous and to_do:
            self.program.require(self._idle_days(to_do) <= 0)
        if pool.idle_per_day > 0 and (not pool.continuous or len(to_do) < len(pool.tasks)):
            self.program.pay(pool.idle_per_day * self._idle_days(pool.tasks))

    def _idle_days(self, tasks: Sequence[int]) -> Term:
        """At least the days between each crew's first and last of these tasks that it stands."""
        program, times, frame = self.program, self.times, self.frame
        opens = min(frame.earliest[task] for task in tasks)
        closes = max(frame.latest[task] for task in tasks)
        on_site = 0
        for does in self.does.values():
            arrives, leaves = program.number(opens, closes), program.number(opens, closes)
            program.require(leaves >= arrives)
            for task in tasks:
                if task in does:
                    away = 1 - does[task]
                    late, early = closes - frame.earliest[task], frame.latest[task] - opens
                    program.require(arrives <= times.start[task] + late * away)
                    program.require(leaves >= times.finish(task) - early * away)
            on_site += leaves - arrives
        idle = program.number(0, (closes - opens) * len(self.does))
        busy = sum(times.days[task] for task in tasks) + self.moving_days(tasks)
        program.require(idle == on_site - busy)
        return idle
