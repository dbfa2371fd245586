"""Plans that a site will take: straight runs, steady speeds, and no change without a reason."""

from linesched_cli.solver.tidy.breaks import straightened, tidied
from linesched_cli.solver.tidy.replan import least_changed

__all__ = ["least_changed", "straightened", "tidied"]
