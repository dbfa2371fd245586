"""The methods. Each imports its solver only when it runs: HiGHS and OR-Tools clash."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec

from linesched_cli import api
from linesched_cli.problem.model import Problem
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Result

_MOST_PEER_PAIRS = 100_000
"""Pairs of tasks in one pool, beyond which building a peer's model would outlast the limit."""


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


def _chainage(trial: Trial) -> Result:
    from benchmarks.race.peer import chainage

    return chainage(trial)


def _scip(trial: Trial) -> Result:
    from benchmarks.race.scip import solve_whole

    return solve_whole(trial)


def _alternation(trial: Trial) -> Result:
    from benchmarks.race.cpsat import alternate

    return alternate(trial)


def _cpsat(trial: Trial) -> Result:
    from benchmarks.race.cpsat import solve_fixed

    return solve_fixed(trial)


METHODS = {
    "solve": Method("solve", _solve),
    "iterate": Method("iterate", _iterate),
    "chainage": Method("chainage order", _chainage),
    "scip": Method("SCIP", _scip, "pyscipopt"),
    "alternation": Method("CP-SAT alternation", _alternation, "ortools"),
    "cpsat": Method("CP-SAT", _cpsat, "ortools"),
}


def reason_to_skip(name: str, problem: Problem) -> str | None:
    package = METHODS[name].package
    if package is None:
        return None
    fixed = all(task.shortest == task.longest for task in problem.tasks)
    if name in ("alternation", "cpsat") and fixed != (name == "cpsat"):
        return "does not apply"
    if find_spec(package) is None:
        return "not installed"
    if not _peers_can_model(problem):
        return "not modelled"
    pairs = sum(len(pool.tasks) ** 2 for pool in problem.pools)
    plain = not problem.same_order and not any(p.has_moves or p.idle_per_day for p in problem.pools)
    return "too large" if pairs > _MOST_PEER_PAIRS and (name == "scip" or not plain) else None


def _peers_can_model(problem: Problem) -> bool:
    """They have every rule of the three families and of flow shops, and a few more."""
    one_each = all(len(pool.crews) == 1 for pool in problem.pools)
    return not (
        problem.order is None
        or problem.targets
        or problem.routes
        or problem.uniform
        or (problem.same_order and not one_each)
        or any(arc.elapsed for arc in problem.arcs)
        or any(limit.kind != "start from" for limit in problem.limits)
        or any(task.started or task.crew is not None for task in problem.tasks)
        or any(pool.continuous or pool.per_crew for pool in problem.pools)
    )
