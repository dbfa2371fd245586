"""Lags and choices, and the free directions on which some of them depend."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from linesched_cli.problem.model import Lag, Problem
from linesched_cli.solver.exact.frame import keeps_apart
from linesched_cli.solver.exact.program import Term, is_never
from linesched_cli.solver.exact.times import Times
from linesched_cli.solver.exact.waits import keep_elapsed_wait


def all_lags(problem: Problem) -> Iterator[Lag]:
    yield from problem.lags
    for choice in problem.choices:
        yield from (*choice.ahead, *choice.behind)


def shares_along(lag: Lag, way: float) -> tuple[float, float]:
    """The pair (done, reach) that lies so far along its line, from 0 to 1."""
    done, reach = (low + way * (high - low) for low, high in (lag.done, lag.reach))
    return done, reach


class Lags:
    """Each lag holds at its two ends, and at the places along its line that `checkpoints` name.

    A wait in calendar days is exact if it begins by `exact_until`, and else only its floor.
    """

    def __init__(
        self, times: Times, checkpoints: Mapping[Lag, Sequence[float]], exact_until: float
    ) -> None:
        self.times, self._checkpoints, self._exact_until = times, checkpoints, exact_until
        self.backward: dict[int, Term] = {}
        """For each job whose direction matters: 1 if it is backward."""
        self._unmet: list[tuple[Lag, Term]] = []
        for lag in times.problem.lags:
            self._keep(lag, 0)
        for choice in times.problem.choices:
            if not keeps_apart(choice):
                ahead = times.program.binary()
                for lags, unmet in ((choice.ahead, 1 - ahead), (choice.behind, ahead)):
                    for lag in lags:
                        self._keep(lag, unmet)

    def _keep(self, lag: Lag, unmet: Term) -> None:
        """`unmet` counts the conditions for the lag that do not hold."""
        for job, backward in ((lag.before, lag.before_backward), (lag.after, lag.after_backward)):
            if backward is not None:
                if job not in self.backward:
                    self.backward[job] = self.times.program.binary()
                unmet = unmet + (1 - self.backward[job] if backward else self.backward[job])
        self._unmet.append((lag, unmet))
        between = (shares_along(lag, way) for way in self._checkpoints.get(lag, ()))
        for done, reach in (*lag.ends, *between):
            self._keep_at(lag, done, reach, unmet)
            if lag.elapsed and self._exact_until >= 0:
                keep_elapsed_wait(self.times, lag, (done, reach), unmet, self._exact_until)

    def _keep_at(self, lag: Lag, done: float, reach: float, unmet: Term) -> None:
        times, (a, b) = self.times, lag[:2]
        short = 0.0 if is_never(unmet) else lag.days - times.frame.least_lag(a, done, b, reach)
        slack, clock = max(short, 0.0) * unmet, times.problem.jobs[a].clock
        if clock is times.problem.jobs[b].clock and not clock.is_steady and lag.days >= 0:
            # What comes later on one clock has more work behind it, which needs no binaries.
            ahead = times.work_at(b, reach) + max(clock.paces) * slack
            times.at_least(ahead, times.work_at(a, done))
            if lag.days == 0 and (0 < done < 1 or 0 < reach < 1):
                return
        times.at_least(times.at(b, reach).time + slack, times.at(a, done).time + lag.days)

    def conditions(self) -> Sequence[tuple[Lag, Term]]:
        """Each lag, with a term that is 0 where it must hold."""
        return self._unmet
