"""Forward and backward passes through a network at given durations."""

from __future__ import annotations

from linesched_cli.problem.elapsed import ready
from linesched_cli.problem.model import Window
from linesched_cli.solver.network import Network
from linesched_cli.solver.plan import Floats, Plan

TOLERANCE = 3e-7
"""Days by which a rule may be missed here: well inside what the verifier allows."""

_MOST_SWEEPS = 200


def earliest_starts(
    network: Network,
    durations: Floats,
    *,
    like: Floats | None = None,
    dodge_closures: bool = False,
) -> list[float] | None:
    """The earliest start of each node; None if a cycle or continuity leaves none.

    With `like`, no paid crew stays on site longer than it does with those starts. With
    `dodge_closures`, a task takes whichever side of its closures it can reach.
    """
    problem, order = network.problem, network.order
    if order is None:
        return None
    days = [*durations, *[0.0] * problem.gates]
    starts = [0.0] * problem.nodes
    for limit in problem.limits if dodge_closures else network.limits:
        if limit.kind == "start from":
            starts[limit.task] = max(starts[limit.task], limit.day)
    # (task, later task, the most by which the later one may start after it)
    pulls = [
        (leg.before, leg.after, days[leg.before] + leg.days)
        for leg in reversed(network.legs)
        if leg.continuous
    ]
    if like is not None:
        pulls += [(first, last, like[last] - like[first]) for first, last in network.paid_spans]
    for _ in range(_MOST_SWEEPS):
        for node in order:
            if dodge_closures and node < len(durations):
                starts[node] = first_opening(problem.windows[node], starts[node], days[node])
            end = starts[node] + days[node]
            for edge in network.successors[node]:
                start = end + edge.lag
                if edge.elapsed and problem.calendar:
                    start = max(start, ready(problem.calendar, edge.elapsed, end))
                if start > starts[edge.after]:
                    starts[edge.after] = start
        settled = True
        for task, later, most in pulls:
            if starts[later] - most > starts[task] + TOLERANCE:
                starts[task], settled = starts[later] - most, False
        if settled:
            return starts
        if max(starts) > 2 * problem.horizon:
            break
    return None


def first_opening(windows: tuple[Window, ...], start: float, days: float) -> float:
    """The first start from `start` on at which a task runs into no closure."""
    for window in windows:
        if start + days <= window.start + TOLERANCE:
            break
        start = max(start, window.end)
    return start


def earliest_plan(network: Network, durations: Floats, like: Floats | None = None) -> Plan | None:
    """The plan of the earliest starts; None if it misses a hard date."""
    starts = earliest_starts(network, durations, like=like)
    if starts is None:
        return None
    starts = starts[: len(durations)]
    latest = network.latest_by_limits(durations)
    if any(start > last + TOLERANCE for start, last in zip(starts, latest, strict=True)):
        return None
    return Plan(network.sequence, tuple(starts), tuple(durations), network.cost(starts, durations))


def latest_starts(network: Network, plan: Plan) -> list[float]:
    """The last start of each task that keeps the end, the hard dates and what milestones cost.

    The network's waits in calendar days must have been fixed with `with_waits_at`.
    """
    problem, end = network.problem, plan.end
    days = [*plan.durations, *[0.0] * problem.gates]
    latest = network.latest_by_limits(plan.durations) + [end] * problem.gates
    latest = [min(last, end - length) for last, length in zip(latest, days, strict=True)]
    for target in problem.targets:
        reached = plan.reached(target.tasks)
        if target.bonus or target.penalty:
            keep = reached if target.bonus else max(reached, target.due)
            for task in target.tasks:
                latest[task] = min(latest[task], keep - days[task])
    for _ in range(_MOST_SWEEPS):
        for node in reversed(network.order or ()):
            for edge in network.successors[node]:
                latest[node] = min(latest[node], latest[edge.after] - edge.lag - days[node])
        settled = True
        for leg in network.legs:
            most = latest[leg.before] + days[leg.before] + leg.days
            if leg.continuous and latest[leg.after] > most + 2 * TOLERANCE:
                latest[leg.after], settled = most, False
        if settled:
            break
    return [max(last, start) for last, start in zip(latest, plan.starts, strict=False)]
