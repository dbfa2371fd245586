"""Collects the lags, choices and routes that the rules of order make."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from linesched_cli.problem.model import GATE, Choice, Job, Lag, Limit, Mode, Pool, in_order
from linesched_cli.problem.rules.following import Following, reach
from linesched_cli.problem.rules.work import Work
from linesched_cli.problem.site import Site
from linesched_cli.project.model import WorkId
from linesched_cli.schedule.result import LinkRule


class Network:
    def __init__(self, work: Work, site: Site, pools: Sequence[Pool]) -> None:
        self.work, self.project, self.site, self.pools = work, work.project, site, pools
        self.following = Following(self.project)
        self.jobs = list(work.jobs)
        self.index: dict[WorkId | None, int] = {job.id: i for i, job in enumerate(self.jobs)}
        self.at = {
            (job.work_type, job.block): i for i, job in enumerate(self.jobs) if job.block >= 0
        }
        self.tasks = list(self.at.values())
        self.choices: dict[tuple[int, int], Choice] = {}
        self.routes: list[tuple[int, ...]] = []
        self.limits: list[Limit] = []
        self.turn: dict[int, tuple[int, int]] = {}
        """For a task whose crew has no choice of order: its run, and its place in that."""
        self._lags: dict[object, Lag] = {}
        self._pasts: dict[int, int] = {}

    def is_open(self, job: int) -> bool:
        """Rules bind only what has not started."""
        return not self.jobs[job].started

    def add_gate(self) -> int:
        self.jobs.append(GATE)
        return len(self.jobs) - 1

    def add(self, lag: Lag) -> None:
        """Its shares are of the whole work, of which some may be done."""
        if self.is_open(lag.after):
            for part in self.from_today(lag):
                self.keep(part)

    def keep(self, lag: Lag) -> None:
        key = (*lag[:2], lag.done, lag.reach, lag.before_backward, lag.after_backward)
        if known := self._lags.get(key):
            longer = lag if (lag.days, lag.elapsed) > (known.days, known.elapsed) else known
            upper = lag.upper and known.upper
            lag = longer._replace(elapsed=max(lag.elapsed, known.elapsed), upper=upper)
        self._lags[key] = lag

    def share_done(self, job: int) -> float:
        """Of work under way, by the status day. An activity's shares are only ever 0 and 1."""
        own = self.jobs[job]
        if own.block < 0:
            return 0.5
        return 1 - own.quantity / self.project.work_types[own.work_type].quantity[own.block]

    def from_today(self, lag: Lag) -> Iterator[Lag]:
        """A lag from work under way, as lags from its past and from what is left of it."""
        job = self.jobs[lag.before]
        if not job.started or job.finished:
            yield lag
            return
        done, (low, high), (first, last) = self.share_done(lag.before), lag.done, lag.reach
        middle = first + (last - first) * (done - low) / (high - low) if low < done < high else None
        if low < done or high == 0:
            shares = (low / done, min(high / done, 1.0)) if done else (0.0, 0.0)
            reach = first, last if middle is None else middle
            yield lag._replace(before=self._past(lag.before), done=shares, reach=reach)
        if high >= done and high > 0 and (high > done or low == high):
            shares = max(low - done, 0.0) / (1 - done), (high - done) / (1 - done)
            yield lag._replace(done=shares, reach=(first if middle is None else middle, last))

    def _past(self, job: int) -> int:
        if job not in self._pasts:
            actual = self.work.actuals[self.jobs[job].id or ""]
            days = self.work.today - actual.start
            self._pasts[job] = past = len(self.jobs)
            self.jobs.append(Job(None, (Mode(days, days, days),), started=True, finished=True))
            self.limits.append(Limit(past, "start from", actual.start, "progress"))
            self.limits.append(Limit(past, "start by", actual.start, "progress"))
        return self._pasts[job]

    def keep_apart(self, one: int, two: int, rule: LinkRule) -> None:
        pool = self.jobs[one].pool
        if not (self.is_open(one) and self.is_open(two)):
            for first, second in ((one, two), (two, one)):
                if self.jobs[first].started and not self.jobs[first].finished:
                    self.add(Lag(first, second, 0.0, rule))
        elif pool is None or pool != self.jobs[two].pool or len(self.pools[pool].crews) > 1:
            first, second = sorted((one, two))
            self.choices.setdefault((first, second), Choice.apart(first, second, rule))

    def in_block(self, block: int, types: Iterable[int]) -> Iterator[int]:
        return (self.at[kind, block] for kind in types if (kind, block) in self.at)

    def nearest(self, steps: Sequence[Sequence[int]], kind: int, block: int) -> Iterator[int]:
        """A type's leaders or followers in a block, without those that the others imply."""

        def stops(other: int) -> bool:
            return (other, block) in self.at and self.is_open(self.at[other, block])

        return self.in_block(block, reach(steps, kind, stops))

    def lags(self) -> tuple[Lag, ...]:
        """With those on a cycle marked as upper, unless the cycle could never be kept."""
        lags = list(self._lags.values())
        later: list[list[int]] = [[] for _ in self.jobs]
        for lag in lags:
            if not lag.upper:
                later[lag.before].append(lag.after)
        if in_order(later) is None:
            import networkx as nx

            graph = nx.DiGraph(dict(enumerate(later)))
            part = {
                j: i for i, js in enumerate(nx.strongly_connected_components(graph)) for j in js
            }
            for index, lag in enumerate(lags):
                job = self.jobs[lag.before]
                instant = job.id is not None and not job.shortest and not lag.days
                if part[lag.before] == part[lag.after] and (instant or not lag.is_plain):
                    lags[index] = lag._replace(upper=True)
        return tuple(lags)
