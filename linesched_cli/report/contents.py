"""The sections of a report, and the choice among them. Quick to import, for `--help`."""

from __future__ import annotations

from typing import NamedTuple

SECTIONS = {
    "changes": "What the re-plan changes",
    "why": "Why this plan",
    "worth": "What a change is worth",
    "balance": "The balance on the critical network",
    "critical": "Critical path",
    "dates": "Milestones and pins",
    "risk": "Risk",
    "costs": "Costs",
    "options": "Gangs and options",
    "crews": "Crews",
    "plant": "Plant and resources",
    "months": "Month by month",
    "weeks": "Week by week",
    "look-ahead": "Look-ahead",
    "activities": "Activities",
    "tasks": "Tasks",
}


class Contents(NamedTuple):
    """What a report holds. It always opens with the answer."""

    sections: tuple[str, ...] = ()
    """Keys of `SECTIONS`; none means all."""
    short: bool = False
    """Cut long tables, so that its length does not grow with the project."""
    look_ahead: range | None = None
    """Working days; by default ten, from the status day."""


EVERYTHING = Contents()
