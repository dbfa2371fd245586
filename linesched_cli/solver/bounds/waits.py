"""The idle pay of several crews that a closure stops, in the relaxation by turns."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from linesched_cli.solver.bounds.crews import cheapest_gang
from linesched_cli.solver.bounds.lines import ENDS, STARTS, Line
from linesched_cli.solver.kernel.bindings import NEVER


class Wait:
    """A crew that works on both sides of a closure is paid to wait it out. Its rows are off until
    a case says how many crews work on each side."""

    def __init__(self, line: Line, closure: int, pay: float) -> None:
        self.line, self.closure, self.pay = line, closure, pay
        model, others = line.model, line.crews - 1
        paid = model.boxes([0.0, 1.0], [line.crews, 1.0], 1.0)
        model.charge(paid[0], pay)
        counts = np.array([1.0, line.crews])
        terms = [(paid[:1].repeat(2), 1.0), (paid[1:].repeat(2), -counts)]
        self._one_waits, self._all_wait = model.rows(terms, -NEVER).tolist()
        terms = [(line.times[STARTS, others:], 1.0), (line.times[ENDS, :-others], -1.0)]
        self._one_crew_less: list[int] = model.rows(terms, -NEVER).tolist()
        self.rows = [self._one_waits, self._all_wait, *self._one_crew_less]

    def ways(self) -> list[list[int]]:
        """Sets of rows, of which one holds; none until the tasks before the closure are counted."""
        line, (early, most) = self.line, self.line.leeway.closed[self.closure]
        if not 0 < early == most <= line.size - line.crews:
            return []
        fewer_before = self._one_crew_less[: max(early - line.crews + 1, 0)]
        ways = [self._one_crew_less[early:], [self._one_waits, *fewer_before]]
        return [*ways, [self._all_wait]] if early >= line.crews else ways


def closure_waits(line: Line) -> Iterator[Wait]:
    outline, problem = line.outline, line.outline.problem
    pool = problem.pools[line.stage.pool]
    steady = all(problem.jobs[task].clock.is_steady for task in line.tasks)
    if line.crews == 1 or not steady or line.size != len(outline.open_tasks(pool)):
        return
    gang, move = cheapest_gang(problem, pool), problem.longest_journey(pool)[0]
    for index, (closes, opens) in enumerate(line.closures):
        # One stand-down may last through several closures.
        pay = min(gang.idle_per_day * (opens - closes - move), gang.stand_down / len(line.closures))
        if pay > 0 and line.crews == len(pool.crews):
            yield Wait(line, index, pay / outline.money)
