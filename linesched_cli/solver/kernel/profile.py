"""What the kernel is told about a problem as a whole: its scales, and which fast paths are open."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from statistics import fmean

from linesched_cli.problem.features import Support, features
from linesched_cli.problem.model import Problem

RIGID = Support(
    "a forward pass in place of the simplex",
    valid="""options uniform activities gates started clocks whole_days cross_lags overlap_lags
    upper_lags elapsed_lags directions choices releases due_dates closures targets deadline
    several_crews named_crews shared_pools hire moves quotas routes same_order resources""",
    off="speed_ranges idle_pay stand_down continuous",
)
IN_ORDER = Support(
    "placing the jobs in the order of their keys",
    valid="""speed_ranges options uniform activities started clocks whole_days cross_lags
    elapsed_lags choices releases due_dates closures targets deadline several_crews named_crews
    shared_pools hire idle_pay stand_down continuous moves quotas routes same_order resources""",
    off="gates overlap_lags upper_lags directions",
)
PLAIN = Support(
    "the forward pass without clocks, resources or lags inside a job",
    valid="""speed_ranges options uniform activities gates started cross_lags choices releases
    due_dates closures targets deadline several_crews named_crews shared_pools hire idle_pay
    stand_down continuous moves quotas routes same_order""",
    off="clocks whole_days overlap_lags upper_lags elapsed_lags directions resources",
)
LAYERED = Support(
    "placing one work type wholly after another",
    valid="""uniform cross_lags releases targets deadline several_crews named_crews hire moves
    routes same_order""",
    off="""speed_ranges options activities gates started clocks whole_days overlap_lags upper_lags
    elapsed_lags directions choices due_dates closures shared_pools idle_pay stand_down continuous
    quotas resources""",
)
TIME_ONLY = Support(
    "one sum for what the jobs cost",
    valid="""uniform activities gates cross_lags overlap_lags upper_lags elapsed_lags directions
    choices releases targets deadline several_crews named_crews shared_pools routes same_order
    resources""",
    off="""speed_ranges options started clocks whole_days due_dates closures hire idle_pay
    stand_down continuous moves quotas""",
)


class Profile:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.has = problem, features(problem)
        self.tasks = [job for job in problem.jobs if job.block >= 0]
        self.type_count = max((job.work_type + 1 for job in self.tasks), default=0)
        self.open_tasks = Counter(job.work_type for job in self.tasks if not job.started)
        self.rigid = RIGID.covers(problem)
        to_do = [job.modes[0].initial for job in problem.jobs if job.modes and not job.finished]
        self.day = fmean([days for days in to_do if days > 0] or [1.0])
        """A typical duration."""

    @cached_property
    def day_rate(self) -> float:
        """About what a day is worth, in money: the scale of the changes that the search weighs."""
        problem = self.problem
        rate = problem.indirect + sum(t.penalty or t.bonus for t in problem.targets)
        crews = [p.gangs[0].idle_per_day + p.move.cost / self.day for p in problem.pools]
        rate += fmean(crews or [0.0])
        if (
            not rate
            or problem.deadline is not None
            or any(t.penalty is None for t in problem.targets)
        ):
            modes = [job.modes[0] for job in problem.jobs if job.modes[0].initial]
            haste = fmean([m.haste / m.initial**2 - m.per_work_day for m in modes] or [0.0])
            rate = max(rate, haste * max(len(problem.pools), 1))
        return rate or self._spread / self.day or 1.0

    @cached_property
    def _spread(self) -> float:
        """The most that a job's mode, a crew or a resource can change the cost, on average."""
        problem = self.problem
        costs = [[mode.cost(mode.initial) for mode in job.modes] for job in problem.jobs]
        hire = [gang.per_crew for pool in problem.pools for gang in pool.gangs]
        peaks = [
            problem.resources[demand.resource].cost_per_peak * demand.at(mode.shortest)
            for job in problem.jobs
            for mode in job.modes
            for demand in mode.demands
        ]
        return fmean(max(own) - min(own) for own in costs) + max([0.0, *hire, *peaks])

    @cached_property
    def overrun(self) -> float:
        """More than missing a hard rule by a day could save, in any ordinary project."""
        problem = self.problem

        def steepest(job: int) -> float:
            modes = (mode for mode in problem.jobs[job].modes if mode.shortest)
            slopes = (m.haste / m.shortest**2 + m.per_day - m.per_work_day for m in modes)
            return max(slopes, default=0.0)

        rate = (
            self.day_rate
            + self._spread * (len(problem.jobs) if "options" in self.has else 1) / self.day
        )
        for pool in problem.pools:
            pay = max(gang.idle_per_day + gang.per_crew / self.day for gang in pool.gangs)
            rate += len(pool.crews) * (max(map(steepest, pool.jobs)) + pay)
        rate += sum(steepest(i) for i, job in enumerate(problem.jobs) if job.block < 0)
        return 3 * rate

    @cached_property
    def routes(self) -> list[tuple[int, ...]]:
        """The problem's, and those of lone crews, which are chains of lags."""
        jobs = self.problem.jobs
        later: dict[int, list[int]] = {}
        for lag in self.problem.lags:
            one, two = jobs[lag.before], jobs[lag.after]
            alike = one.pool is not None and (one.pool, one.work_type) == (two.pool, two.work_type)
            if (
                alike
                and lag.is_plain
                and not one.started
                and len(self.problem.pools[one.pool or 0].crews) == 1
            ):
                later.setdefault(lag.before, []).append(lag.after)
        routes, taken = list(self.problem.routes), set()
        place = {job: index for index, job in enumerate(self.problem.order or ())}
        for job in self.problem.order or ():
            route = [job]
            while job not in taken and (
                free := [j for j in later.get(route[-1], ()) if j not in taken]
            ):
                route.append(min(free, key=place.__getitem__))
            if len(route) > 1:
                taken.update(route)
                routes.append(tuple(route))
        return routes

    @cached_property
    def stages(self) -> list[int]:
        """The work types, each after those that it waits for, as far as that can be."""
        return self._staged(in_any_block=True) or self._staged(False) or [*range(self.type_count)]

    def _staged(self, in_any_block: bool) -> list[int] | None:
        leaders: dict[int, set[int]] = {kind: set() for kind in range(self.type_count)}
        for lag in self.problem.lags:
            one, two = self.problem.jobs[lag.before], self.problem.jobs[lag.after]
            counts = not lag.upper and (in_any_block or one.block == two.block)
            if counts and min(one.block, two.block) >= 0 and one.work_type != two.work_type:
                leaders[two.work_type].add(one.work_type)
        try:
            return list(TopologicalSorter(leaders).static_order())
        except CycleError:
            return None

    @cached_property
    def layered(self) -> bool:
        jobs = self.problem.jobs
        return (
            LAYERED.covers(self.problem)
            and all(jobs[g.before].work_type != jobs[g.after].work_type for g in self.problem.lags)
            and self._staged(in_any_block=True) is not None
        )

    def layers(self) -> list[float]:
        """What is added to each job's key."""
        if not self.layered:
            return [0.0] * len(self.problem.jobs)
        layer = {kind: stage * 2 * self.problem.horizon for stage, kind in enumerate(self.stages)}
        return [layer[job.work_type] for job in self.problem.jobs]

    def settings(self) -> dict[str, float]:
        problem, has = self.problem, self.has
        modes = [mode for job in problem.jobs for mode in job.modes]
        dated = has & {"clocks", "whole_days", "due_dates", "closures", "elapsed_lags"}
        return {
            "constant": problem.constant,
            "job_costs": sum(mode.cost(mode.shortest) for mode in modes),
            "overrun": self.overrun,
            "day": self.day,
            "day_rate": self.day_rate,
            # Decoding in the order of their starts gives jobs with resources their times again.
            "anchor": 0.0 if self.rigid and problem.resources and "closures" not in has else 0.5,
            "task_count": len(self.tasks),
            "type_count": self.type_count,
            "whole_days": problem.whole_days,
            "planar": problem.site.planar,
            "same_order": problem.same_order,
            "has_routes": "routes" in has,
            "has_clocks": "clocks" in has,
            "has_dates": bool(dated) or any(mode.start_from for mode in modes),
            "has_turns": "directions" in has,
            "has_options": bool(has & {"options", "quotas"}),
            "has_upper": bool(has & {"upper_lags", "continuous"}),
            "has_stand_down": "stand_down" in has,
            "has_rates": any(demand.rate for mode in modes for demand in mode.demands),
            "has_shared_pools": "shared_pools" in has,
            "plain": PLAIN.covers(problem),
            "layered": self.layered,
            "in_order": IN_ORDER.covers(problem) and all(mode.shortest > 0 for mode in modes),
            "time_only": TIME_ONLY.covers(problem),
            "rigid": self.rigid,
        }
