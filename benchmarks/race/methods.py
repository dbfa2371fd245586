"""The methods. Each imports its solver only when it runs: HiGHS and OR-Tools clash."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec

from linesched_cli import api
from linesched_cli.problem.features import features
from linesched_cli.problem.model import Problem
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Result

_MOST_PEER_PAIRS = 100_000
"""Pairs of tasks in one pool, beyond which building a peer's model would outlast the limit."""
_BOTH_MODEL = (
    "speed_ranges options activities gates cross_lags overlap_lags upper_lags directions choices "
    "releases closures deadline several_crews shared_pools idle_pay moves same_order resources"
)


@dataclass(frozen=True)
class Trial:
    project: Project
    seconds: float
    threads: int
    found: Callable[[float], None]
    """To be told the cost of each schedule as it is found."""


@dataclass(frozen=True)
class Method:
    title: str
    run: Callable[[Trial], Result]
    package: str | None = None
    """What a peer needs. None for the methods of linesched itself."""


def _solve(trial: Trial) -> Result:
    def tell(cost: float | None, _bound: float | None) -> None:
        if cost is not None:
            trial.found(cost)

    limit, threads = trial.seconds, trial.threads
    return api.solve(trial.project, time_limit=limit, threads=threads, on_progress=tell)


def _iterate(trial: Trial) -> Result:
    return api.iterate(
        trial.project, time_limit=trial.seconds, on_step=lambda step: trial.found(step.cost)
    )


def _scip(trial: Trial) -> Result:
    from benchmarks.race.peer import solve_with
    from benchmarks.race.scip import Scip

    return solve_with(Scip, trial)


def _cpsat(trial: Trial) -> Result:
    from benchmarks.race.cpsat import CpSat
    from benchmarks.race.peer import solve_with

    return solve_with(CpSat, trial)


METHODS = {
    "solve": Method("solve", _solve),
    "iterate": Method("iterate", _iterate),
    "scip": Method("SCIP", _scip, "pyscipopt"),
    "cpsat": Method("CP-SAT", _cpsat, "ortools"),
}


def peers_for(problem: Problem) -> list[str]:
    """SCIP for speed ranges and seasons; CP-SAT for options, plant and fixed speeds."""
    has = features(problem)
    if not has & {"speed_ranges", "clocks"}:
        return ["cpsat"]
    return ["scip", "cpsat"] if has & {"options", "resources"} else ["scip"]


def reason_to_skip(name: str, problem: Problem) -> str | None:
    package = METHODS[name].package
    if package is None:
        return None
    if not _can_model(name, problem):
        return "not modelled"
    if find_spec(package) is None:
        return "not installed"
    by_pairs = name == "scip" or features(problem) & {"same_order", "moves", "idle_pay", "options"}
    pairs = sum(len(pool.jobs) ** 2 for pool in problem.pools)
    return "too large" if by_pairs and pairs > _MOST_PEER_PAIRS else None


def _can_model(name: str, problem: Problem) -> bool:
    has, jobs, pools = features(problem), problem.jobs, problem.pools
    demands = [demand for job in jobs for mode in job.modes for demand in mode.demands]
    return not (
        problem.is_hopeless
        or has - {*_BOTH_MODEL.split(), *(["clocks"] if name == "scip" else [])}
        or (name == "scip" and any(resource.limit != 1 for resource in problem.resources))
        or (name == "scip" and any(demand.amount != 1 for demand in demands))
        or has >= {"same_order", "several_crews"}
        or ("clocks" in has and has & {"overlap_lags", "options"})
        or any(m.shortest < m.longest for job in jobs if len(job.modes) > 1 for m in job.modes)
        or any(mode.start_from for job in jobs for mode in job.modes)
        or any(len({mode.demands for mode in job.modes}) > 1 for job in jobs)
        or any(demand.rate or demand.amount % 1 for demand in demands)
        or any(resource.cost_per_peak for resource in problem.resources)
        or any(len(set(pool.gangs)) > 1 for pool in pools)
        or any(len(jobs[job].modes) < len(pool.gangs) for pool in pools for job in pool.jobs)
        or any(len({jobs[job].clock for job in pool.jobs}) > 1 for pool in pools)
    )
