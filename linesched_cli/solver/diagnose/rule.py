"""A rule of a project that a planner could change: in words, on the chart, and how it gives way."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from linesched_cli.project.model import Milestone, Project
from linesched_cli.schedule.result import Clash
from linesched_cli.solver.diagnose.edits import Edit

MOST_MORE_DAYS = 512
"""By how much a limit on falling behind, or a last day, is tried longer."""


@dataclass(frozen=True)
class Dial:
    """A rule that can give way step by step."""

    steps: int
    turn: Callable[[int], Edit]
    say: Callable[[int], str]


@dataclass(frozen=True, eq=False)
class Rule:
    clash: Clash
    drop: Edit
    without: str | None = None
    """Dropping it, as a remedy; None where that is not in a planner's power."""
    dials: tuple[Dial, ...] = ()
    family: tuple[str, str] | None = None
    """A sentence with `{}` for a list, and this rule's entry, so that like rules share a line."""
    date: Milestone | float | None = None
    """The hard milestone or the deadline, whose remedy is the first day that can be met."""


def round_step(amount: float) -> float:
    """A round step of between a hundredth and a tenth of an amount."""
    return float(10.0 ** (math.floor(math.log10(amount)) - 1)) if amount > 0 else 1.0


def may_need_to_go_slowly(project: Project) -> bool:
    """Work may have to stretch out, to keep near other work or to stay within a supply."""
    gangs = (gang for work in project.work_types for gang in work.gangs)
    return (
        any(work.keep_up for work in project.work_types)
        or any(link.max_wait is not None or link.type[1] == "F" for link in project.links)
        or any(use.per_unit for gang in gangs for use in gang.uses)
        or any(work.follow for work in project.work_types)
    )
