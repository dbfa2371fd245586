"""The cheapest times for a given sequence at given durations."""

from __future__ import annotations

from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.network import Network
from linesched_cli.solver.passes import earliest_plan
from linesched_cli.solver.plan import Floats, Plan, Sequence, cheapest
from linesched_cli.solver.speeds import optimise


def at_durations(
    problem: Problem, sequence: Sequence, durations: Floats, budget: Budget | None = None
) -> Plan | None:
    """The earliest starts, unless a later one saves idle cost; None if a hard date is missed."""
    network = Network.of(problem, sequence)
    plan = earliest_plan(network, durations)
    if plan is None or not network.paid_spans:
        return plan
    later = optimise(network.with_waits_at(plan.ends), durations, budget or Budget(), fixed=True)
    # The multipliers of fixed durations say nothing about the speeds.
    return cheapest(plan, later and Plan(sequence, later.starts, later.durations, later.cost))
