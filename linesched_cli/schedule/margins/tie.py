"""What holds a moment of the plan, and the changes to the project that would ease it."""

from __future__ import annotations

from typing import Literal, NamedTuple

from linesched_cli.schedule.margins.runs import Moment
from linesched_cli.schedule.result import Hold, TaskLink

Kind = Literal[
    "deadline", "milestone", "wait", "elapsed wait", "link", "max wait", "follow days", "keep up",
    "move", "available", "activity available", "option arrives", "option leaves",
    "closure starts", "closure ends", "pin earlier", "pin later", "top speed", "activity days",
]  # fmt: skip

SPEED_STEP = 0.01
MOVE_STEP = 0.1
"""Top speeds and the days of moves are priced for these shares; all else for one day."""
TIGHT = 1e-3
"""Days of slack that count as none: the solvers stop just short of their limits."""


class Change(NamedTuple):
    """One step of one value of the project."""

    kind: Kind
    subject: str = ""
    """A work type, activity, block, milestone, closure or task; for a link, the one that waits."""
    other: str = ""
    """The first of a link, the work type that is kept up with, or the option."""


class Tie(NamedTuple):
    """`after` may move back by `slack` days more than `before` does. None is a fixed date."""

    before: Moment | None
    after: Moment | None
    slack: float
    source: TaskLink | Hold | None
    """None where it only says that the job or a milestone ends no sooner than some work."""
    eased_by: tuple[tuple[Change, float], ...] = ()
    """Each change, with the days of slack that it adds."""
    exact: bool = False
    """The slack may not grow either."""
    price: float | None = None
    """It may be broken at this cost a day."""


class Pull(NamedTuple):
    """What it costs if a moment is a day later."""

    moment: Moment
    rate: float
