"""The search for a good sequence: simulated annealing on the true cost."""

from linesched_cli.solver.search.run import Search, improve
from linesched_cli.solver.search.starts import first_plan

__all__ = ["Search", "first_plan", "improve"]
