"""The top level of a project file."""

from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag, model_validator

from linesched_cli.project.schema.activity import Activity
from linesched_cli.project.schema.delay import Delay
from linesched_cli.project.schema.planning import Pin, Progress, TableOrFile
from linesched_cli.project.schema.plant import Resource, Risk
from linesched_cli.project.schema.site import (
    Blocks,
    Calendar,
    Closure,
    CrewCalendar,
    Milestone,
    Season,
    Stations,
    Zone,
)
from linesched_cli.project.schema.values import (
    LIST,
    ONE,
    Amount,
    Count,
    Day,
    Flag,
    Listed,
    Section,
    Share,
    Text,
    shape,
)
from linesched_cli.project.schema.work import Link, WorkType

FORMAT = 1

Tables = Annotated[
    Annotated[TableOrFile, Tag(ONE)] | Annotated[Listed[TableOrFile], Tag(LIST)],
    Discriminator(lambda value: LIST if shape(value) == LIST else ONE),
]


class Units(Section):
    """Labels for charts and reports. Nothing is converted."""

    length: Text | None = None
    """The unit of chainage, such as `m`."""
    currency: Text | None = None
    """The unit of money, such as `EUR`."""


class ProjectCost(Section):
    """What the job costs besides its tasks and crews."""

    indirect_per_day: Amount = 0.0
    """Paid for each working day until all work has ended: site office, staff, traffic control."""
    fixed: Amount = 0.0
    """Paid once."""


class ProjectFile(Section):
    """A linear job for linesched to plan."""

    format: Count = FORMAT
    """The version of the file format."""
    name: Text | None = None
    """The job's name. Default: the file's name."""
    extends: Text | None = None
    """Another project file, of which this one states only what differs."""
    encoding: Text | None = None
    """This file's encoding, such as `shift-jis`, where it cannot be told."""
    units: Units | None = None
    """Labels for lengths and money."""
    chainage: Stations | None = None
    """Needed where chainage is written as `12+345` or `No.12+5`."""
    calendar: Calendar | None = None
    """Puts working days on dates."""
    calendars: Listed[CrewCalendar] = Field(default=[])
    """The days of crews that work fewer than the site is open."""
    whole_days: Flag = False
    """Every task and activity starts on a whole day, and its finish is put off to the next whole
    day. Until then it holds its crew, block and resources, and `per_day` is paid."""
    cost: ProjectCost | None = None
    """The costs of the job as a whole."""
    deadline: Day | None = None
    """The last task or activity ends by this day. A date means its end."""
    same_order: Flag = False
    """Every crew takes its blocks in one common order, which the solver chooses."""
    tidy: Share | None = None
    """The plan with the fewest jumps and changes of speed is wanted, for at most this share more of
    the cost that a schedule can change."""
    risk: Risk | None = None
    """The default for every work type and activity."""
    delays: Listed[Delay] = Field(default=[])
    """The risk register: one-off delays, each with a chance."""
    tables: Tables | None = None
    """CSV or xlsx tables that give blocks, quantities and other per-block values."""
    blocks: Blocks
    """The site, cut into blocks. In a plain list of ids each block is 1 long. **Required**
    with `work_types`."""
    work_types: Listed[WorkType]
    """The kinds of work, by default in the order in which they follow each other. **Required**,
    unless there are `activities`."""
    activities: Listed[Activity] = Field(default=[])
    """One-off work, such as a bridge or a pressure test."""
    resources: Listed[Resource] = Field(default=[])
    """Plant, labour and supplies that work draws on."""
    links: Listed[Link] = Field(default=[])
    """Orders between single tasks and activities."""
    zones: Listed[Zone] = Field(default=[])
    """Groups of blocks."""
    closures: Listed[Closure] = Field(default=[])
    """Times without work."""
    seasons: Listed[Season] = Field(default=[])
    """Times in which work slows down or pauses."""
    milestones: Listed[Milestone] = Field(default=[])
    """Dates in the contract."""
    pins: Listed[Pin] = Field(default=[])
    """What the planner has decided already."""
    progress: Progress | None = None
    """For re-planning: what is finished or under way."""

    @model_validator(mode="before")
    @classmethod
    def _allow_activities_alone(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("activities") and not data.get("work_types"):
            return {**data, "blocks": data.get("blocks") or [], "work_types": []}
        return data
