"""The rules of a project that a planner could change, family by family."""

from __future__ import annotations

from linesched_cli.project.model import Project
from linesched_cli.solver.diagnose.rule import Rule
from linesched_cli.solver.diagnose.rules import activities, capacity, dates, ties, trades

_FAMILIES = (
    capacity.lowest_speeds,
    trades.habits,
    trades.buffers,
    trades.trailing,
    ties.orders,
    ties.links,
    activities.ties,
    dates.working_days,
    dates.access_dates,
    dates.closures,
    dates.seasons,
    ties.pins,
    capacity.options,
    capacity.resources,
    capacity.crews,
    activities.lengths,
    capacity.top_speeds,
    dates.due_dates,
)


def rules_of(project: Project) -> list[Rule]:
    """Special rules first, then what the crews can do, and last the dates to meet."""
    return [rule for family in _FAMILIES for rule in family(project)]
