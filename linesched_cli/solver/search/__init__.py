"""Local search on the true cost, with its inner loop in C."""

from linesched_cli.solver.search.run import Search, improve_order

__all__ = ["Search", "improve_order"]
