"""The top level of a project file."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from linesched_cli.project.schema.planning import Pin, Progress, TableOrFile
from linesched_cli.project.schema.site import Blocks, Calendar, Closure, Milestone, Stations, Zone
from linesched_cli.project.schema.values import (
    LIST,
    ONE,
    Amount,
    Count,
    Day,
    Flag,
    Listed,
    Section,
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
    """Paid for each working day until the last task ends: site office, staff, traffic control."""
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
    cost: ProjectCost | None = None
    """The costs of the job as a whole."""
    deadline: Day | None = None
    """The last task ends by this day. A date means its end."""
    same_order: Flag = False
    """Every crew takes its blocks in one common order, which the solver chooses."""
    tables: Tables | None = None
    """CSV or xlsx tables that give blocks, quantities and other per-block values."""
    blocks: Blocks
    """The site, cut into blocks. In a plain list of ids each block is 1 long."""
    work_types: Listed[WorkType]
    """The kinds of work, by default in the order in which they follow each other."""
    links: Listed[Link] = Field(default=[])
    """Orders between single tasks."""
    zones: Listed[Zone] = Field(default=[])
    """Groups of blocks."""
    closures: Listed[Closure] = Field(default=[])
    """Times without work."""
    milestones: Listed[Milestone] = Field(default=[])
    """Dates in the contract."""
    pins: Listed[Pin] = Field(default=[])
    """What the planner has decided already."""
    progress: Progress | None = None
    """For re-planning: what is finished or under way."""
