"""A validated project with every shorthand spelled out.

Days are working days from day 0, chainages are numbers, and a per-block value is a tuple in
block order. Ids are known to exist.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from linesched_cli.project.calendar import Calendar
from linesched_cli.project.chainage import Notation
from linesched_cli.project.seasons import CrewCalendar, Season

PerBlock = tuple[float, ...]
Direction = Literal["forward", "backward", "free", "none"]
LinkType = Literal["FS", "SS", "FF", "SF"]


class TaskId(NamedTuple):
    """One work type in one block."""

    work_type: str
    block: str

    def __str__(self) -> str:
        return f"{self.work_type}@{self.block}"


WorkId = TaskId | str
"""A task, or the id of an activity."""


@dataclass(frozen=True)
class Block:
    id: str
    start: float
    end: float
    available: float = 0.0
    across: tuple[float, float] | None = None


@dataclass(frozen=True)
class Move:
    """What a crew needs to reach a block that is not a neighbour."""

    days: float = 0.0
    days_per_length: float = 0.0
    cost: float = 0.0
    cost_per_length: float = 0.0


@dataclass(frozen=True)
class Follow:
    """How closely a work type may trail those that it follows."""

    distance: float = 0.0
    days: float = 0.0


@dataclass(frozen=True)
class KeepUp:
    """How far a work type may fall behind `leader`: either in days or in distance."""

    leader: str
    days: float | None = None
    distance: float | None = None


@dataclass(frozen=True)
class Use:
    """Work takes `amount + per_unit * speed` of a resource, from its start to its finish."""

    resource: str
    amount: float = 0.0
    per_unit: float = 0.0


@dataclass(frozen=True)
class Resource:
    id: str
    name: str
    unit: str = ""
    limit: float | None = None
    cost_per_peak: float = 0.0


@dataclass(frozen=True)
class Risk:
    """Days of work are multiplied by a factor from the triangle (`low`, 1, `high`)."""

    low: float = 1.0
    high: float = 1.0
    shared: float = 0.5


@dataclass(frozen=True)
class Delay:
    """Something that happens with a chance, and adds days of work to what it hits."""

    id: str
    name: str
    chance: float
    days: tuple[float, float, float]
    """The fewest, the most likely and the most."""
    cost: float
    hits_all: bool
    blocks: tuple[str, ...]
    work_types: tuple[str, ...]
    activities: tuple[str, ...]
    """The three filters are spelled out as a closure's are."""


@dataclass(frozen=True)
class Option:
    """A gang that could do a work type, with the type's terms filled in where it has none."""

    id: str | None
    """None for the only gang of a type without options."""
    name: str
    speed_min: PerBlock
    speed_max: PerBlock
    speed_initial: PerBlock
    per_speed: PerBlock
    fixed: PerBlock
    per_unit: PerBlock
    per_unit_at_max: PerBlock
    per_day: PerBlock
    per_crew: float = 0.0
    idle_per_day: float = 0.0
    stand_down: float | None = None
    uses: tuple[Use, ...] = ()
    count: int | None = None
    available: float = 0.0
    until: float | None = None


@dataclass(frozen=True)
class WorkType:
    id: str
    name: str
    """The id, where the file gives no name."""
    unit: str
    quantity: PerBlock
    """0 where there is no task; the other per-block values mean nothing there."""
    speed_min: PerBlock
    speed_max: PerBlock
    speed_initial: PerBlock
    uniform_speed: bool
    after: tuple[str, ...]
    """The work types that it follows directly."""
    wait_after: PerBlock
    wait_after_elapsed: PerBlock
    """A wait in calendar days, which holds beside `wait_after`."""
    clear_blocks: int
    route: tuple[str, ...] | None
    """The blocks that have a task, in the order given; None when the order is free."""
    crew_owner: str
    """The work type whose crews do this work: itself, unless it shares. The next five fields
    are the owner's."""
    crews: int
    continuous: bool
    move: Move
    per_crew: float
    idle_per_day: float
    per_speed: PerBlock
    fixed: PerBlock
    per_unit: PerBlock
    per_unit_at_max: PerBlock
    """Never below `per_unit`, and equal to it by default. A fixed speed pays `per_unit`."""
    per_day: PerBlock
    direction: tuple[Direction, ...] = ()
    """For each block, with the default from the route that holds there filled in."""
    follow: Follow | None = None
    keep_up: tuple[KeepUp, ...] = ()
    beside: tuple[str, ...] = ()
    """Both ways round: the types that name this one are listed too."""
    options: tuple[Option, ...] = ()
    """With options, the speeds above span all of theirs. Read speeds and prices from `gangs`."""
    stand_down: float | None = None
    """The crew owner's, like `idle_per_day`."""
    uses: tuple[Use, ...] = ()
    calendar: str | None = None
    """One of the project's `calendars`, with the default filled in; None for the site's days."""
    risk: Risk | None = None
    """With the project's default filled in."""

    @cached_property
    def gangs(self) -> tuple[Option, ...]:
        """Its options, or else its own terms as the only one."""
        own = Option(
            None, self.name, self.speed_min, self.speed_max, self.speed_initial, self.per_speed,
            self.fixed, self.per_unit, self.per_unit_at_max, self.per_day, self.per_crew,
            self.idle_per_day, self.stand_down, self.uses,
        )  # fmt: skip
        return self.options or (own,)

    def gang(self, option: str | None) -> Option:
        """The gang that a result's task names. Raises KeyError if there is none such."""
        return {gang.id: gang for gang in self.gangs}[option]


@dataclass(frozen=True)
class ActivityOption:
    """One way to do an activity, with the activity's terms filled in where it has none."""

    id: str | None
    """None for the only way of an activity without options."""
    name: str
    days_min: float
    days_max: float
    fixed: float = 0.0
    per_day: float = 0.0
    per_day_saved: float = 0.0
    uses: tuple[Use, ...] = ()


@dataclass(frozen=True)
class Activity:
    """One-off work, with no crew and no front."""

    id: str
    name: str
    stretch: tuple[float, float] | None
    """Its chainages, rising; None for the whole site."""
    options: tuple[ActivityOption, ...]
    """At least one."""
    available: float = 0.0
    after: tuple[str, ...] = ()
    """Work types and activities, like `before`."""
    before: tuple[str, ...] = ()
    keeps_out: tuple[str, ...] = ()
    wait_after: float = 0.0
    wait_after_elapsed: float = 0.0
    calendar: str | None = None
    risk: Risk | None = None

    def option(self, option: str | None) -> ActivityOption:
        """The option that a result names. Raises KeyError if there is none such."""
        return {way.id: way for way in self.options}[option]


@dataclass(frozen=True)
class Link:
    before: WorkId
    after: WorkId
    wait: float = 0.0
    wait_elapsed: float = 0.0
    type: LinkType = "FS"
    max_wait: float | None = None


@dataclass(frozen=True)
class Zone:
    id: str
    blocks: tuple[str, ...]
    after: tuple[str, ...] = ()
    crews: Mapping[str, int] = field(default_factory=dict)
    route: Literal["forward", "backward"] | None = None


@dataclass(frozen=True)
class Closure:
    name: str
    """`closure 1`, `closure 2` and so on, where the file gives no name."""
    start: float
    end: float
    blocks: tuple[str, ...]
    work_types: tuple[str, ...]
    """All of them, like `blocks`, where the file leaves the list out; none if it gives only
    `activities`."""
    activities: tuple[str, ...] = ()
    """All of them where the file gives no filter at all."""


@dataclass(frozen=True)
class Milestone:
    id: str
    due: float
    blocks: tuple[str, ...]
    work_types: tuple[str, ...]
    """All of them, like `blocks`, where the file leaves the list out."""
    penalty_per_day: float | None = None
    """None makes `due` a hard limit."""
    bonus_per_day: float = 0.0
    activities: tuple[str, ...] = ()
    """The three filters are spelled out as a closure's are."""


@dataclass(frozen=True)
class Pin:
    """What the planner has fixed about one task or activity. It lapses once that has started."""

    task: WorkId
    start: float | None = None
    speed: float | None = None
    crew: str | None = None
    option: str | None = None
    direction: Literal["forward", "backward"] | None = None
    days: float | None = None
    """An activity's days of work, in place of `speed`."""


@dataclass(frozen=True)
class Actual:
    """Work that started before the status day: finished, or under way with some left."""

    task: WorkId
    crew: str
    """Empty for an activity."""
    start: float
    finish: float | None = None
    remaining: float = 0.0
    """A quantity; for an activity, days of work."""
    option: str | None = None
    """Always given where there are options."""
    direction: Literal["forward", "backward", "none"] = "none"


@dataclass(frozen=True)
class PlannedWork:
    """A task or an activity as an earlier plan had it, on the same dates in today's calendar."""

    id: WorkId
    start: float
    finish: float
    crew: str = ""
    """Empty for an activity, and where today's project has no such crew for this task."""
    speed: float | None = None
    """It may lie outside today's range."""
    days: float | None = None
    """An activity's days of work, in place of `speed`."""
    option: str | None = None
    """None too where today's project has no such option."""
    direction: Literal["forward", "backward", "none"] | None = None


@dataclass(frozen=True)
class Baseline:
    """The earlier plan that a new plan starts from and is measured against."""

    cost: float
    duration: float
    work: tuple[PlannedWork, ...] = ()
    """Those of its tasks and activities that still exist; empty if only figures were given."""


@dataclass(frozen=True)
class Progress:
    day: float
    """The status day: all that is not reported happens from here on."""
    tasks: tuple[Actual, ...] = ()
    baseline: Baseline | None = None


@dataclass(frozen=True)
class Project:
    """A job to plan. Get one from `load`."""

    name: str
    blocks: tuple[Block, ...]
    work_types: tuple[WorkType, ...]
    length_unit: str = ""
    currency: str = ""
    notation: Notation = field(default_factory=Notation)
    indirect_per_day: float = 0.0
    fixed_cost: float = 0.0
    deadline: float | None = None
    same_order: bool = False
    links: tuple[Link, ...] = ()
    zones: tuple[Zone, ...] = ()
    closures: tuple[Closure, ...] = ()
    milestones: tuple[Milestone, ...] = ()
    calendar: Calendar | None = None
    pins: tuple[Pin, ...] = ()
    pinned_orders: tuple[tuple[WorkId, ...], ...] = ()
    """In each, a task ends before the next one starts."""
    progress: Progress | None = None
    document: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """The project as plain JSON data that needs no other file: what a result carries."""
    sources: tuple[Path, ...] = field(default=(), compare=False, repr=False)
    """Every file that was read, the project file first."""
    activities: tuple[Activity, ...] = ()
    resources: tuple[Resource, ...] = ()
    calendars: tuple[CrewCalendar, ...] = ()
    seasons: tuple[Season, ...] = ()
    whole_days: bool = False
    tidy: float | None = None
    """A share of 1."""
    delays: tuple[Delay, ...] = ()

    @property
    def has_risk(self) -> bool:
        """Whether it says anything of how work may go otherwise than planned."""
        risks = [work.risk for work in self.work_types] + [a.risk for a in self.activities]
        return bool(self.delays) or any(risks)

    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """What the reader inferred, converted or left out."""

    @cached_property
    def block_index(self) -> Mapping[str, int]:
        return {block.id: index for index, block in enumerate(self.blocks)}

    @cached_property
    def type_index(self) -> Mapping[str, int]:
        return {work.id: index for index, work in enumerate(self.work_types)}

    @cached_property
    def tasks(self) -> tuple[TaskId, ...]:
        """Every task, by work type and then by block."""
        return tuple(
            TaskId(work.id, block.id)
            for work in self.work_types
            for block, quantity in zip(self.blocks, work.quantity, strict=True)
            if quantity > 0
        )

    def block(self, block_id: str) -> Block:
        return self.blocks[self.block_index[block_id]]

    def work_type(self, type_id: str) -> WorkType:
        return self.work_types[self.type_index[type_id]]

    @cached_property
    def activity_index(self) -> Mapping[str, int]:
        return {activity.id: index for index, activity in enumerate(self.activities)}

    def activity(self, activity_id: str) -> Activity:
        return self.activities[self.activity_index[activity_id]]

    def crew_calendar(self, calendar_id: str) -> CrewCalendar:
        return next(calendar for calendar in self.calendars if calendar.id == calendar_id)
