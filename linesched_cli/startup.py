"""Loading the solvers quickly, in a process that is ours alone. The library never calls this."""

from __future__ import annotations

import gc
import importlib
import sys


def load_solvers() -> None:
    # A solve makes many small objects that live long; the default looks them over all the time.
    gc.set_threshold(50_000)
    # Where scipy is installed, cyipopt and then Pyomo spend most of a second loading it, for
    # interfaces that we do not use.
    hidden = "scipy" not in sys.modules
    if hidden:
        sys.modules["scipy"] = None  # type: ignore[assignment]
    try:
        importlib.import_module("linesched_cli.solver.solve")
    finally:
        if hidden:
            del sys.modules["scipy"]
