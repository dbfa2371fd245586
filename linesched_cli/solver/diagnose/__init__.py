"""Why a project has no schedule, what would give it one, and how short it can be."""

from linesched_cli.solver.diagnose.conflict import explain
from linesched_cli.solver.diagnose.race import shortest

__all__ = ["explain", "shortest"]
