"""The cheapest days and times of a sequence: a convex problem, which Ipopt solves."""

from linesched_cli.solver.speeds.optimise import best_speeds, ipopt_seconds

__all__ = ["best_speeds", "ipopt_seconds"]
