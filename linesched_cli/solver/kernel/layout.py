"""A problem laid out in the kernel's structs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesched_cli.problem.clock import Clock
from linesched_cli.problem.model import (
    FINISH,
    START,
    Choice,
    Job,
    Lag,
    Mode,
    Problem,
    once_per_problem,
)
from linesched_cli.solver.kernel.bindings import NEVER, NONE, structs, table
from linesched_cli.solver.kernel.columns import fields_of, integers, or_none, ranges, table_of
from linesched_cli.solver.kernel.profile import Profile

_MOST_INDEXED_DAYS = 50_000

_Sided = tuple[Lag, int, int]
"""A lag, its choice or NONE, and the side on which it holds."""


class Layout:
    """Owns the memory that the kernel reads."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.profile = problem, Profile(problem)
        self.first_crew = [0, *accumulate(len(pool.crews) for pool in problem.pools)]
        self.struct = structs()["Problem"](**self.profile.settings())
        self._arrays: list[NDArray[Any]] = []
        self.turns = [False] * len(problem.jobs)
        """For each job, whether some lag depends on its direction."""
        self._columns: dict[str, Any] = {}
        """Of the jobs."""
        self._lay_out_modes()
        self._lay_out_lags()
        self._lay_out_site()
        self._lay_out_crews()
        self._lay_out_dates()
        self._lay_out_jobs()

    def variant(self, **changes: Any) -> Any:
        """The struct with some of its settings changed."""
        struct = structs()["Problem"].from_buffer_copy(self.struct)
        for name, value in changes.items():
            setattr(struct, name, value)
        return struct

    def use_clocks(self, clocks: Sequence[Clock], gap_clocks: Sequence[Clock]) -> None:
        """For each job's work, and for the gap before it."""
        bent = dict.fromkeys(clock for clock in (*clocks, *gap_clocks) if not clock.is_steady)
        number = {clock: index for index, clock in enumerate(bent, 1)}
        self._jobs["clock"] = [number.get(clock, NONE) for clock in clocks]
        self._jobs["gap_clock"] = [number.get(clock, NONE) for clock in gap_clocks]
        listed = [self.problem.dates, *bent]
        self._set(
            "clocks",
            table(
                "Clock",
                len(listed),
                pieces=[self._keep(_pieces(clock)) for clock in listed],
                known_until=[min(clock.known_until, NEVER) for clock in listed],
                by_time=[self._keep(_index(clock, clock.times)) for clock in listed],
                by_work=[self._keep(_index(clock, clock.work)) for clock in listed],
                days=list(map(_indexed_days, listed)),
            ),
        )

    def _keep(self, array: NDArray[Any]) -> int:
        self._arrays.append(array)
        return int(array.ctypes.data)

    def _set(self, name: str, array: NDArray[Any], count: str = "") -> None:
        setattr(self.struct, name, self._keep(array))
        if count:
            setattr(self.struct, count, len(array))

    def _set_ranges(self, name: str, lists: Sequence[Sequence[Any]]) -> None:
        self._columns.update(ranges(name, lists))

    def _lay_out_modes(self) -> None:
        problem = self.problem
        modes = [_modes_by_option(problem, job) for job in problem.jobs]
        self._set_ranges("mode", modes)
        flat = [mode for own in modes for mode, _ in own]
        names = "shortest longest fixed haste per_work_day per_day start_from end_by"
        columns = fields_of(flat, names) | ranges("demand", [mode.demands for mode in flat])
        columns["allowed"] = [allowed for own in modes for _, allowed in own]
        self._set("modes", table("Mode", len(flat), **columns), "mode_count")
        demands = [demand for mode in flat for demand in mode.demands]
        self._set("demands", table_of("Demand", demands, "resource amount rate"), "demand_count")
        resources = table_of("Resource", problem.resources, "limit cost_per_peak least_peak")
        self._set("resources", resources, "resource_count")

    def _lay_out_lags(self) -> None:
        problem, jobs = self.problem, range(len(self.problem.jobs))
        sided = sorted(_sided_lags(problem), key=lambda each: each[0].after)
        lags = [lag for lag, _, _ in sided]
        shares: list[set[float]] = [{0.0, 1.0} for _ in jobs]
        arriving: list[list[int]] = [[] for _ in jobs]
        leaving: list[list[int]] = [[] for _ in jobs]
        for index, lag in enumerate(lags):
            arriving[lag.after].append(index)
            leaving[lag.before].append(index)
            shares[lag.before].update(lag.done)
            shares[lag.after].update(lag.reach)
            self.turns[lag.before] |= lag.before_backward is not None
            self.turns[lag.after] |= lag.after_backward is not None
        points = [(job, share) for job in jobs for share in sorted(shares[job])]
        point = {place: index for index, place in enumerate(points)}
        for name, lists in (("in", arriving), ("out", leaving), ("point", shares)):
            self._columns.update(ranges(name, lists))
        simple = [
            choice == NONE and not (lag.elapsed or lag.upper) and _is_whole(lag)
            for lag, choice, _ in sided
        ]
        columns = fields_of(lags, "before after upper done reach") | {
            "days": [lag.elapsed or lag.days for lag in lags],
            "elapsed": [lag.elapsed > 0 for lag in lags],
            "simple": simple,
            "leads": [
                is_simple and lag.rule != "follow distance"
                for lag, is_simple in zip(lags, simple, strict=True)
            ],
            "before_backward": [or_none(lag.before_backward) for lag in lags],
            "after_backward": [or_none(lag.after_backward) for lag in lags],
            "choice": [choice for _, choice, _ in sided],
            "ahead": [ahead for _, _, ahead in sided],
            "done_point": [[point[lag.before, share] for share in lag.done] for lag in lags],
            "reach_point": [[point[lag.after, share] for share in lag.reach] for lag in lags],
        }
        self._set("lags", table("Lag", len(lags), **columns), "lag_count")
        self._set("lags_out", integers(chain.from_iterable(leaving)))
        self._set("shares", np.array([share for _, share in points]), "point_count")
        choices = table_of("Choice", problem.choices, "first second")
        choices["share"] = [_middle_shares(choice) for choice in problem.choices] or 0
        self._set("choices", choices, "choice_count")

    def _lay_out_site(self) -> None:
        site = self.problem.site
        neighbours = [sorted(near) for near in site.neighbours]
        blocks = table(
            "Block",
            len(site.blocks),
            along=[(block.start, block.end) for block in site.blocks],
            across=[block.across or (0, 0) for block in site.blocks],
            **ranges("neighbour", neighbours),
        )
        self._set("blocks", blocks, "block_count")
        self._set("neighbours", integers(chain.from_iterable(neighbours)))

    def _lay_out_crews(self) -> None:
        problem, pools = self.problem, self.problem.pools
        moves = fields_of(
            [pool.move for pool in pools], "days days_per_length cost cost_per_length"
        )
        columns = fields_of(pools, "continuous has_moves trails")
        columns |= {f"move_{name}": values for name, values in moves.items()}
        columns |= ranges("crew", [pool.crews for pool in pools])
        columns |= ranges("gang", [pool.gangs for pool in pools])
        self._set("pools", table("Pool", len(pools), **columns), "pool_count")
        gangs = [gang for pool in pools for gang in pool.gangs]
        self._set("gangs", table_of("Gang", gangs, "per_crew idle_per_day stand_down quota"))
        self._set("quotas", integers(problem.quotas), "quota_count")
        owners = (index for index, pool in enumerate(pools) for _ in pool.crews)
        self._set("pool_of_crew", integers(owners), "crew_count")
        route, place, speeds = ([NONE] * len(problem.jobs) for _ in range(3))
        routed = [False] * self.struct.type_count
        first = 0
        for jobs in self.profile.routes:
            for step, job in enumerate(jobs):
                route[job], place[job] = first, step
            first += len(jobs)
            kind = problem.jobs[jobs[0]].work_type
            routed[kind] = len(jobs) == self.profile.open_tasks[kind]
        for group in problem.uniform:
            for job in group:
                speeds[job] = self.struct.speed_count
            self.struct.speed_count += max(
                len(_modes_by_option(problem, problem.jobs[j])) for j in group
            )
        self._columns.update(route=route, route_place=place, uniform=speeds)
        self._set("route_jobs", integers(chain.from_iterable(self.profile.routes)))
        self._set("routed", integers(routed))
        self._set("stages", integers(self.profile.stages))

    def _lay_out_dates(self) -> None:
        problem = self.problem
        start_by, end_by = np.minimum([problem.last_starts, problem.last_finishes], NEVER)
        self._columns.update(start_by=start_by, end_by=end_by)
        closures = [job.closures for job in problem.jobs]
        self._set_ranges("closure", closures)
        self._set("closures", table_of("Period", list(chain.from_iterable(closures)), "start end"))
        members = [*(_last_of(problem, target.jobs) for target in problem.targets), []]
        due = min(problem.deadline, 2 * problem.horizon) if problem.deadline is not None else 0.0
        self.struct.constant += problem.indirect * due
        targets = table(
            "Target",
            len(members),
            due=[*(target.due for target in problem.targets), due],
            early_rate=[*(target.bonus for target in problem.targets), problem.indirect],
            late_rate=[*(target.penalty or 0.0 for target in problem.targets), problem.indirect],
            hard=[*(t.penalty is None for t in problem.targets), problem.deadline is not None],
            **ranges("job", members),
        )
        self._set("targets", targets, "target_count")
        self._set("target_jobs", integers(chain.from_iterable(members)), "target_job_count")

    def _lay_out_jobs(self) -> None:
        problem, jobs = self.problem, self.problem.jobs
        first_of_type: dict[int, int] = {}
        self._jobs = table(
            "Job",
            len(jobs),
            **self._columns,
            **fields_of(jobs, "quantity block pool started finished"),
            type=[job.work_type for job in jobs],
            rank=[i - first_of_type.setdefault(job.work_type, i) for i, job in enumerate(jobs)],
            release=problem.releases,
            layer=self.profile.layers(),
            crew=[NONE if j.crew is None else self.first_crew[j.pool or 0] + j.crew for j in jobs],
            whole_days=[problem.whole_days and j.id is not None and not j.finished for j in jobs],
            is_activity=[job.id is not None and job.block < 0 for job in jobs],
            steers=[job.direction == "free" for job in jobs],
            turns=self.turns,
        )
        self._set("jobs", self._jobs, "job_count")
        self.use_clocks(*[[job.clock for job in jobs]] * 2)


@once_per_problem
def layout_of(problem: Problem) -> Layout:
    return Layout(problem)


def _pieces(clock: Clock) -> NDArray[Any]:
    columns = {"time": clock.times, "pace": clock.paces, "open": clock.opens}
    columns |= {"work": clock.work, "worked": clock.worked}
    return table("Piece", len(clock.times) + 1, **{k: (*v, NEVER) for k, v in columns.items()})


def _indexed_days(clock: Clock) -> int:
    return int(min(max(clock.times[-1], clock.work[-1], 0), _MOST_INDEXED_DAYS)) + 1


def _index(clock: Clock, edges: Sequence[float]) -> NDArray[Any]:
    """For each whole number, the last piece that begins by it."""
    return (np.searchsorted(edges, np.arange(_indexed_days(clock)), "right") - 1).astype(np.int32)


def _modes_by_option(problem: Problem, job: Job) -> list[tuple[Mode, bool]]:
    """In a pool, one for each gang, with whether the job may take it."""
    if job.pool is None:
        return [(mode, True) for mode in job.modes]
    own = {mode.option: mode for mode in job.modes}
    gangs = range(len(problem.pools[job.pool].gangs))
    return [(own.get(option, job.modes[0]), option in own) for option in gangs]


def _is_whole(lag: Lag) -> bool:
    always = lag.before_backward is None and lag.after_backward is None
    return always and lag.done == FINISH and lag.reach == START


def _sided_lags(problem: Problem) -> Iterable[_Sided]:
    """A lag with both kinds of wait becomes one of each."""
    sided = [(lag, NONE, 0) for lag in problem.lags]
    for index, choice in enumerate(problem.choices):
        sided += [
            *((lag, index, 1) for lag in choice.ahead),
            *((lag, index, 0) for lag in choice.behind),
        ]
    for lag, choice_index, ahead in sided:
        yield lag, choice_index, ahead
        if lag.elapsed:
            yield lag._replace(elapsed=0.0), choice_index, ahead


def _middle_shares(choice: Choice) -> list[float]:
    middles = []
    for backward in (False, True):
        done = max(g.done[1] for g in choice.ahead if g.before_backward in (None, backward))
        reach = min(g.reach[0] for g in choice.behind if g.after_backward in (None, backward))
        middles.append((done + reach) / 2)
    return middles


def _last_of(problem: Problem, jobs: Sequence[int]) -> list[int]:
    """Those that no other of them must follow."""
    among = set(jobs)
    return [j for j in jobs if not any(g.is_plain and g.after in among for g in problem.leaving[j])]
