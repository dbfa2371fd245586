"""The cheapest speeds for a given sequence."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.ipopt import run_ipopt
from linesched_cli.solver.network import Network
from linesched_cli.solver.passes import earliest_plan, earliest_starts
from linesched_cli.solver.plan import Floats, Plan, Sequence, cheapest
from linesched_cli.solver.speed_model import SpeedModel


def best_speeds(
    problem: Problem, sequence: Sequence, budget: Budget, near: Plan | None = None
) -> Plan | None:
    """The cheapest plan of a sequence; None if none was found that keeps the hard dates.

    `near` need not be valid. It is where Ipopt starts, and it says in which week each wait in
    calendar days falls.
    """
    network = Network.of(problem, sequence)
    if network.order is None:
        return None
    shortest = [task.shortest for task in problem.tasks]
    quickest = earliest_plan(network, shortest)
    if quickest is None and not any(leg.continuous for leg in network.legs):
        return None
    guess = near.durations if near else [task.initial for task in problem.tasks]
    like = near.starts if near and near.sequence == sequence else None
    if not any(edge.elapsed for edge in network.edges):
        return optimise(network, guess, budget, like) or quickest
    for ends in _likely_ends(network, guess, shortest, budget, near):
        if plan := optimise(network.with_waits_at(ends), guess, budget, like):
            return cheapest(plan, quickest)
    return quickest


def ipopt_seconds(problem: Problem) -> float:
    """About how long one run takes, with the building of its model."""
    return 5e-4 * len(problem.tasks)


def optimise(
    network: Network,
    durations: Floats,
    budget: Budget,
    like: Floats | None = None,
    fixed: bool = False,
) -> Plan | None:
    """Run Ipopt from these durations, and from the starts `like` if they are given.

    It leaves a task in the middle of its float, so the times are then worked out anew.
    """
    if budget.seconds <= ipopt_seconds(network.problem) / 2:
        return None
    starts = earliest_starts(network, durations) or [0.0] * network.problem.nodes
    starts[: len(like or ())] = like or ()
    speeds = SpeedModel(network, starts, durations, fixed)
    answer = run_ipopt(speeds.model, budget)
    found = list(durations) if fixed else _without_dawdling(network.problem, speeds.durations())
    plan = earliest_plan(network, found, like=speeds.starts())
    if plan is None or not answer.converged:
        return plan
    return replace(plan, values=speeds.values(answer.multipliers.tolist()))


def _without_dawdling(problem: Problem, durations: list[float]) -> list[float]:
    """Where speed costs nothing and slowness saves nothing, Ipopt stops halfway: go at the top."""
    tied = {t for p in problem.pools if p.continuous or p.idle_per_day for t in p.tasks}
    for group in problem.uniform:
        if any(problem.tasks[task].haste or task in tied for task in group):
            tied.update(group)
    return [
        days if task.haste or index in tied else task.shortest
        for index, (task, days) in enumerate(zip(problem.tasks, durations, strict=True))
    ]


def _likely_ends(
    network: Network, guess: Floats, shortest: Floats, budget: Budget, near: Plan | None
) -> Iterator[list[float]]:
    """Task ends around which to fix the waits in calendar days, the most promising first."""
    if near and near.sequence == network.sequence:
        yield near.ends
    floors = replace(network, edges=tuple(edge._replace(elapsed=0.0) for edge in network.edges))
    relaxed = optimise(floors, guess, budget)
    for durations in (*([relaxed.durations] if relaxed else []), guess, shortest):
        if starts := earliest_starts(network, durations):
            yield [start + days for start, days in zip(starts, durations, strict=False)]
