"""The exact method: one mixed-integer model of the whole problem, and the proofs that it gives."""

from linesched_cli.solver.exact.proof import find_plan, prove
from linesched_cli.solver.exact.size import is_small, is_tractable

__all__ = ["find_plan", "is_small", "is_tractable", "prove"]
