"""The one order of blocks that `same_order` asks for."""

from __future__ import annotations

from itertools import combinations, permutations

from linesched_cli.solver.exact.crews import Crews
from linesched_cli.solver.exact.program import Term, is_never, is_settled
from linesched_cli.solver.exact.times import Times

_MOST_IN_RINGS = 12
"""Rules over triples are worth their number up to this many blocks."""


class BlockOrder:
    def __init__(self, times: Times) -> None:
        self.program, self.problem = times.program, times.problem
        self._first: dict[tuple[int, int], Term] = {}
        self._queue = {job: jobs for jobs in times.frame.queues for job in jobs}
        if not self.problem.same_order:
            return
        blocks = sorted({j.block for j in self.problem.jobs if j.block >= 0 and not j.started})
        for a, b in combinations(blocks, 2):
            self._first[a, b], self._first[b, a] = self.program.one_of(2)
        if len(blocks) <= _MOST_IN_RINGS:
            for a, b, c in combinations(blocks, 3):
                ring = self._first[a, b] + self._first[b, c] + self._first[c, a]
                self.program.require((1, ring, 2))
            return
        place = {block: self.program.number(1, len(blocks)) for block in blocks}
        for a, b in permutations(blocks, 2):
            self.program.require(place[b] >= place[a] + 1 - len(blocks) * self._first[b, a])

    def _between(self, a: int, b: int) -> Term | None:
        one, two = self.problem.jobs[a], self.problem.jobs[b]
        if one.work_type != two.work_type or one.started or two.started:
            return None
        return self._first.get((one.block, two.block))

    def shared_binary(self, a: int, b: int) -> Term | None:
        """The order of their blocks, if that is also the order of the two jobs."""
        return self._between(a, b) if b in self._queue.get(a, ()) else None

    def keep(self, crews: Crews) -> None:
        for (a, b), leads in crews.leads.items():
            first = self._between(a, b)
            shared = self.shared_binary(a, b) is not None and not is_settled(leads)
            if first is not None and not is_never(leads) and not shared:
                self.program.require(leads <= first)
