"""One-off work that is no work type in a block."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from linesched_cli.project.schema.plant import Risk
from linesched_cli.project.schema.values import (
    MAP,
    ONE,
    Amount,
    ById,
    Chainage,
    Day,
    Days,
    Id,
    Ids,
    Listed,
    Section,
    TaskPart,
    Text,
    shape,
)


class DaysRange(Section):
    """The days of work between which the solver chooses."""

    min: Days
    """The fewest."""
    max: Days
    """The most."""


Length = Annotated[
    Annotated[Days, Tag(ONE)] | Annotated[DaysRange, Tag(MAP)],
    Discriminator(lambda value: MAP if shape(value) == MAP else ONE),
]


class ActivityCost(Section):
    """What an activity costs. The terms add up."""

    fixed: Amount = 0.0
    """Paid once."""
    per_day: Amount = 0.0
    """Paid for each day on which it is worked."""
    per_day_saved: Amount = 0.0
    """Paid for each day by which it is shorter than `days.max`."""


class ActivityOption(Section):
    """One way to do an activity, such as precast or in situ."""

    id: Id
    """The option's short name."""
    name: Text | None = None
    """A longer name for reports."""
    days: Length
    """Its days of work: a number, or a range."""
    cost: ActivityCost | None = None
    """Terms that replace the activity's terms of the same name."""
    uses: ById[Amount] | None = None
    """Replaces the activity's `uses`."""


class Activity(Section):
    """One-off work: a bridge, a river crossing, a pressure test, an approval. It has no crew and
    holds no block: only these keys, links and resources tie it to other work."""

    id: TaskPart
    """The activity's short name, which no work type has."""
    name: Text | None = None
    """A longer name for charts and reports."""
    start: Chainage | None = Field(default=None, alias="from")
    """Where its stretch starts. Without `from` and `to`, it concerns the whole site."""
    end: Chainage | None = Field(default=None, alias="to")
    """Where its stretch ends. The same value as `from` makes it a point."""
    days: Length | None = None
    """Its days of work: a number, or a range. **Required**, unless it has `options`."""
    options: Listed[ActivityOption] | None = None
    """In place of `days`: the ways to do it, of which the solver chooses one."""
    cost: ActivityCost | None = None
    """Its prices."""
    available: Day | None = None
    """It starts no sooner. A date means its start."""
    after: Ids = Field(default=[])
    """It starts once these work types have left all of its stretch and these activities have
    finished, plus their `wait_after`."""
    before: Ids = Field(default=[])
    """Until it has finished, plus its `wait_after`, these work types reach no point of its
    stretch and these activities do not start."""
    keeps_out: Ids = Field(default=[])
    """Each task of these work types leaves its part of the stretch before the activity starts,
    or reaches it after the activity has finished."""
    wait_after: Days = 0.0
    """Working days from its end to the work that it comes before."""
    wait_after_elapsed: Days = 0.0
    """The same in calendar days. Needs a `calendar`."""
    uses: ById[Amount] = Field(default={})
    """The amount of each resource that it takes from its start to its finish: `{crane: 1}`."""
    calendar: Id | None = None
    """The one of `calendars` on which it is worked. Default: `calendar.crews`."""
    risk: Risk | None = None
    """In place of the project's `risk`."""
