"""Between the search's drafts and the plans of the other solvers."""

from __future__ import annotations

import threading

from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import keeps_order
from linesched_cli.solver.network import Network
from linesched_cli.solver.passes import earliest_plan
from linesched_cli.solver.plan import Floats, Plan, Sequence
from linesched_cli.solver.search.job import Job
from linesched_cli.solver.search.kernel import Draft, Kernel

_ROUNDING = 1e-5
"""A share of any time that covers the search's rounding to whole numbers."""
_A_DAY = 86_400.0


def draft_of(plan: Plan) -> Draft:
    return Draft(plan.starts, plan.durations, plan.sequence.crews(), plan.cost, valid=True)


def allowed(problem: Problem, durations: Floats) -> tuple[float, ...]:
    """The nearest durations that keep the ranges of speed, and one speed where it is uniform."""
    tasks, days = problem.tasks, list(durations)
    for group in problem.uniform:
        pace = sum(days[task] for task in group) / sum(tasks[task].quantity for task in group)
        for task in group:
            days[task] = pace * tasks[task].quantity
    return tuple(max(min(d, t.longest), t.shortest) for t, d in zip(tasks, days, strict=True))


def sketch_of(problem: Problem, draft: Draft) -> Plan | None:
    """The draft as it stands, to start Ipopt from; None if its crews break their order."""
    sequence = Sequence.from_times(problem, draft.starts, draft.durations, draft.crews)
    if not keeps_order(problem, sequence):
        return None
    durations = allowed(problem, [days * (1 - _ROUNDING) for days in draft.durations])
    return Plan(sequence, tuple(draft.starts[: len(durations)]), durations, draft.cost)


def timed(problem: Problem, sketch: Plan) -> Plan | None:
    """A valid plan at the sketch's durations, without waiting for Ipopt."""
    network = Network.of(problem, sketch.sequence)
    spread = [start * (1 + 2 * _ROUNDING) for start in sketch.starts]
    return earliest_plan(network, sketch.durations, like=spread) or earliest_plan(
        network, sketch.durations
    )


def priced(problem: Problem, plan: Plan, budget: Budget) -> Plan | None:
    """The plan's sequence at the speeds and times that the search gives it.

    That is within a few hundredths of a percent of Ipopt's cost, and far quicker on a large job.
    """
    kernel = Kernel(Job(problem), seed=0)
    alarm = threading.Timer(min(budget.with_grace().seconds, _A_DAY), kernel.halt)
    alarm.start()
    try:
        sketch = sketch_of(problem, kernel.best()) if kernel.start(draft_of(plan)) else None
    finally:
        alarm.cancel()
    return sketch and timed(problem, sketch)
