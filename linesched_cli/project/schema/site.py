"""Where and when: blocks, zones, closures, milestones and the calendar."""

from typing import Annotated, Any

from pydantic import Discriminator, Field, PlainValidator, Tag

from linesched_cli.project.faults import unknown
from linesched_cli.project.schema.values import (
    LIST,
    MAP,
    ONE,
    OTHER,
    Amount,
    ById,
    Chainage,
    Count,
    Crews,
    Date,
    Day,
    Flag,
    Id,
    Ids,
    Listed,
    Number,
    OneWay,
    Pace,
    Positive,
    Section,
    TaskPart,
    Text,
    hint,
    shape,
)
from linesched_cli.project.text.scalars import narrow, to_text

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_IN_FULL = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Equation(Section):
    """A station equation: one point with two chainages. Lengths and distances run on through it.
    Outside `blocks`, a chainage that occurs twice is written `1+020 back` or `1+020 ahead`."""

    back: Chainage
    """The chainage at which the stretch below the point ends."""
    ahead: Chainage
    """The chainage at which the stretch above it starts."""


class Stations(Section):
    """How chainage is written."""

    station: Positive | None = None
    """The length of a station: 1000 if `12+345` is 12,345, or 20 if `No.12+5` is 245."""
    equations: Listed[Equation] = Field(default=[])
    """The points at which the chainage jumps, in the order of rising chainage."""
    prefix: Text | None = None
    """What charts and reports put before a station, such as `No.`. Default: as in `blocks`."""


class Block(Section):
    """A stretch of the site that holds one task at a time."""

    id: TaskPart
    """The block's name."""
    start: Chainage = Field(alias="from")
    """Where it starts. List the blocks in rising chainage, or all in falling chainage."""
    end: Chainage = Field(alias="to")
    """Where it ends."""
    available: Day | None = None
    """No task starts here before this day. A date means its start."""
    across: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = None
    """`[low, high]` across a planar site, for every block or none. Blocks are then neighbours
    where they share a stretch of edge, not where they follow each other in the list."""


class EqualBlocks(Section):
    """A length cut into equal blocks named B1, B2 and so on."""

    start: Chainage = Field(alias="from")
    """Where the first block starts."""
    end: Chainage = Field(alias="to")
    """Where the last block ends."""
    count: Count
    """How many blocks."""


def _blocks_shape(value: Any) -> str:
    if shape(value) == LIST and any(isinstance(item, dict) for item in value):
        return OTHER
    return MAP if shape(value) == MAP else LIST


Blocks = Annotated[
    Annotated[Listed[Block], Tag(OTHER)]
    | Annotated[Listed[TaskPart], Tag(LIST)]
    | Annotated[EqualBlocks, Tag(MAP)],
    Discriminator(_blocks_shape),
]


class Zone(Section):
    """A group of blocks, with a place in an order of zones or with crews of its own."""

    id: Id
    """The zone's name."""
    blocks: Ids
    """Its blocks. A block is in one zone at most."""
    after: Ids = Field(default=[])
    """Each work type ends its tasks in these zones, and in the zones that they come after,
    before it starts in this one."""
    crews: ById[Crews] = Field(default={})
    """Crews of its own, by work type. They work nowhere else, and no others do that work here."""
    route: OneWay | None = None
    """`forward` or `backward`: the order of a crew's blocks within this zone, in place of the work
    type's `route`, and the default `direction` here."""


class Closure(Section):
    """A time without work: matching work ends by `from`, or starts from `to`. Only work that is
    under way pauses for it. Without any of the three filters, it matches everything."""

    start: Day = Field(alias="from")
    """When it begins. A date means its start."""
    end: Day = Field(alias="to")
    """When it is over. A date means its end."""
    name: Text | None = None
    """A label, such as `winter`."""
    blocks: Ids | None = None
    """The blocks that are closed. Default: all."""
    work_types: Ids | None = None
    """The work types that must stop. Default: all."""
    activities: Ids | None = None
    """The activities that must stop. With this filter alone, no task matches."""


class Season(Section):
    """A time in which work is slower, or stops and goes on afterwards. Paces that overlap multiply.
    Without any of the three filters, it matches everything."""

    start: Day = Field(alias="from")
    """When it begins. A date means its start."""
    end: Day = Field(alias="to")
    """When it is over. A date means its end."""
    pace: Pace
    """Matching work goes at this times its speed. 0 stops it."""
    name: Text | None = None
    """A label, such as `wet season`."""
    yearly: Flag = False
    """The dates come round in every year, before and after."""
    blocks: Ids | None = None
    """The blocks that it touches. Default: all."""
    work_types: Ids | None = None
    """The work types that it touches. Default: all."""
    activities: Ids | None = None
    """The activities that it touches. With this filter alone, no task matches."""


class Milestone(Section):
    """A date in the contract. It is reached when the last matching work ends. Without any of
    the three filters, it matches everything."""

    id: Id
    """The milestone's name."""
    due: Day
    """When it is due. A date means its end."""
    blocks: Ids | None = None
    """The blocks that count. Default: all."""
    work_types: Ids | None = None
    """The work types that count. Default: all."""
    activities: Ids | None = None
    """The activities that count. With this filter alone, no task matches."""
    penalty_per_day: Amount | None = None
    """Paid for each working day late. Without it, `due` is a hard limit."""
    bonus_per_day: Amount = 0.0
    """Earned for each working day early; no more than the penalty."""


class Holidays(Section):
    """A run of days off."""

    start: Date = Field(alias="from")
    """The first day off."""
    end: Date = Field(alias="to")
    """The last day off."""


def _to_weekday(value: Any) -> str:
    word = narrow(to_text(value)).lower()
    if word not in WEEKDAYS + _IN_FULL:
        raise ValueError(unknown("weekday", word, WEEKDAYS))
    return word[:3]


Weekday = Annotated[str, PlainValidator(_to_weekday), hint("weekday", enum=list(WEEKDAYS))]
Holiday = Annotated[
    Annotated[Date, Tag(ONE)] | Annotated[Holidays, Tag(MAP)],
    Discriminator(lambda value: MAP if shape(value) == MAP else ONE),
]


class Calendar(Section):
    """The dates on which the site is open. Days, waits, indirect cost and penalties are counted in
    them. With it, any day may be written as a date."""

    start: Date
    """Day 0 is the start of the first working day on or after this date."""
    workdays: Listed[Weekday] = Field(default=list(WEEKDAYS[:5]))
    """The days of the week that are worked."""
    holidays: Listed[Holiday] = Field(default=[])
    """Dates, and runs of dates, that are not worked."""
    country: Text | None = None
    """Adds the public holidays of a country or region, and the days worked to make up for them,
    by ISO code: `JP`, `GB-SCT`."""
    extra_workdays: Listed[Date] = Field(default=[])
    """Dates that are worked whatever the week and the holidays say."""
    crews: Id | None = None
    """The one of `calendars` for all work that names none. Default: the site's own days."""


class CrewCalendar(Section):
    """The days that some crews work, among those on which the site is open. Their work pauses on
    the others."""

    id: Id
    """The calendar's name."""
    workdays: Listed[Weekday] | None = None
    """The days of the week that they work. Default: the site's."""
    holidays: Listed[Holiday] = Field(default=[])
    """Dates, and runs of dates, that they do not work."""
    country: Text | None = None
    """Adds the public holidays of a country or region, by ISO code."""
    extra_workdays: Listed[Date] = Field(default=[])
    """Dates that they work all the same. Crews that work the site's whole week work its extra
    dates too."""
