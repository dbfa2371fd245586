"""The compiled kernel: the evaluator of a sequence, and the inner loop of the search."""

from linesched_cli.solver.kernel.evaluator import evaluate

__all__ = ["evaluate"]
