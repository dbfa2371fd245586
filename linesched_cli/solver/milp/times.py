"""The variables for time: when each task starts, how long it takes, and who goes first."""

from __future__ import annotations

from linesched_cli.problem.model import Window
from linesched_cli.solver.milp.frame import Frame
from linesched_cli.solver.milp.program import Program, Term, is_never


class Times:
    def __init__(self, program: Program, frame: Frame) -> None:
        self.program, self.frame, self.problem = program, frame, frame.problem
        self.start: list[Term] = []
        self.days: list[Term] = []
        for earliest, latest, shortest, longest in zip(
            frame.earliest, frame.latest, frame.shortest, frame.longest, strict=True
        ):
            self.start.append(program.number(earliest, latest - shortest))
            self.days.append(program.number(shortest, longest) if longest > shortest else shortest)
        self.end = program.number(0, max(frame.horizon, *frame.latest))
        self._first: dict[tuple[int, int], Term] = {}
        self.passed: dict[Window, dict[int, Term]] = {}
        """By closure and then by task: 1 if the task comes after it."""

    def finish(self, node: int) -> Term:
        return self.start[node] + self.days[node]

    def is_apart(self, a: int, b: int) -> bool:
        """The two never overlap, so `goes_first` is defined."""
        frame = self.frame
        return (min(a, b), max(a, b)) in frame.apart or frame.precedes(a, b) or frame.precedes(b, a)

    def goes_first(self, a: int, b: int) -> Term:
        """1 if task `a` ends before `b` starts, and 0 if it is the other way round."""
        if self.frame.precedes(a, b) or self.frame.precedes(b, a):
            return int(self.frame.precedes(a, b))
        return self._first[a, b] if a < b else 1 - self._first[b, a]

    def keep_apart(self, a: int, b: int, first: Term | None = None) -> None:
        """Choose an order for two tasks, the lower given first, unless it is known."""
        if not self.frame.precedes(a, b) and not self.frame.precedes(b, a):
            first = self._first[a, b] = self.program.choice() if first is None else first
            self.follow(a, b, first)
            self.follow(b, a, 1 - first)

    def follow(self, before: int, after: int, when: Term, lag: Term = 0.0) -> None:
        """If `when` is 1, one task starts at least `lag` after another ends. Else `lag` is 0."""
        if not is_never(when):
            overlap = max(self.frame.latest[before] - self.frame.earliest[after], 0.0)
            self.program.require(
                self.start[after] >= self.finish(before) + lag - overlap * (1 - when)
            )

    def start_from(self, task: int, day: float, when: Term) -> None:
        earliest = self.frame.earliest[task]
        if day > earliest:
            self.program.require(self.start[task] >= earliest + (day - earliest) * when)

    def end_by(self, task: int, day: float, when: Term) -> None:
        latest = self.frame.latest[task]
        if day < latest:
            self.program.require(self.finish(task) <= latest - (latest - day) * when)
