"""A validated project with every shorthand spelled out.

Days are working days from day 0, chainages are numbers, and a per-block value is a tuple in
block order. Ids are known to exist.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from linesched_cli.project.calendar import Calendar
from linesched_cli.project.chainage import Notation

PerBlock = tuple[float, ...]


class TaskId(NamedTuple):
    """One work type in one block."""

    work_type: str
    block: str

    def __str__(self) -> str:
        return f"{self.work_type}@{self.block}"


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


@dataclass(frozen=True)
class Link:
    before: TaskId
    after: TaskId
    wait: float = 0.0
    wait_elapsed: float = 0.0


@dataclass(frozen=True)
class Zone:
    id: str
    blocks: tuple[str, ...]
    after: tuple[str, ...] = ()
    crews: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Closure:
    name: str
    """`closure 1`, `closure 2` and so on, where the file gives no name."""
    start: float
    end: float
    blocks: tuple[str, ...]
    work_types: tuple[str, ...]
    """All of them, like `blocks`, where the file leaves the list out."""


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


@dataclass(frozen=True)
class Pin:
    """What the planner has fixed about one task. It lapses once the task has started."""

    task: TaskId
    start: float | None = None
    speed: float | None = None
    crew: str | None = None


@dataclass(frozen=True)
class Actual:
    """A task that started before the status day: finished, or under way with some left."""

    task: TaskId
    crew: str
    start: float
    finish: float | None = None
    remaining: float = 0.0


@dataclass(frozen=True)
class Baseline:
    """The figures of the earlier plan that a new plan is measured against."""

    cost: float
    duration: float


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
    pinned_orders: tuple[tuple[TaskId, ...], ...] = ()
    """In each, a task ends before the next one starts."""
    progress: Progress | None = None
    document: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """The project as plain JSON data that needs no other file: what a result carries."""
    sources: tuple[Path, ...] = field(default=(), compare=False, repr=False)
    """Every file that was read, the project file first."""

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
