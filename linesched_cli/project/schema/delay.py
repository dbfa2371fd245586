"""The risk register: one-off delays, each with a chance."""

from typing import Annotated

from pydantic import Discriminator, Tag

from linesched_cli.project.schema.values import (
    MAP,
    ONE,
    Amount,
    Days,
    Flag,
    Id,
    Ids,
    Section,
    Share,
    Text,
    shape,
)


class DelayRange(Section):
    """The days that a delay takes if it happens, drawn from a triangular distribution."""

    min: Days
    """The fewest."""
    likely: Days | None = None
    """The most likely. Default: the middle."""
    max: Days
    """The most."""


DelayDays = Annotated[
    Annotated[Days, Tag(ONE)] | Annotated[DelayRange, Tag(MAP)],
    Discriminator(lambda value: MAP if shape(value) == MAP else ONE),
]


class Delay(Section):
    """Something that may happen, as in a risk register. It is not in the plan, but `risk` and
    `solve --confidence` reckon with it. Without any of the three filters, it matches everything."""

    id: Id
    """The delay's short name."""
    name: Text | None = None
    """A longer name for reports."""
    chance: Share
    """How likely it is to happen in the whole job: `20%` or `0.2`."""
    days: DelayDays = 0.0
    """The days of work that it adds to what it hits: a number, or a range."""
    cost: Amount = 0.0
    """Paid once if it happens, beside what the days cost."""
    hits_all: Flag = False
    """It hits all the matching work that is not finished. Default: one of them, at random."""
    blocks: Ids | None = None
    """The blocks where it can happen. Default: all."""
    work_types: Ids | None = None
    """The work types that it can hit. Default: all."""
    activities: Ids | None = None
    """The activities that it can hit. With this filter alone, no task matches."""
