"""The result of a solve, as the result file holds it. Times are working days from day 0."""

# pydantic copies a mutable default.
# ruff: noqa: RUF012

from __future__ import annotations

import builtins
from datetime import date
from typing import Any, Literal

from pydantic import Field, PrivateAttr

from linesched_cli.project.model import Project, TaskId
from linesched_cli.project.versions import RESULT_FORMAT
from linesched_cli.project.working_dates import dates_to_save
from linesched_cli.schedule.outlook import Outlook
from linesched_cli.schedule.record import Record

FORMAT = RESULT_FORMAT
OPTIMAL_GAP = 1e-4

Status = Literal["optimal", "feasible", "late", "infeasible", "unknown"]
LinkRule = Literal[
    "follows", "space buffer", "link", "zone", "pin", "crew", "block",
    "follow days", "follow distance", "keep up", "max wait", "activity", "keeps out", "resource",
]  # fmt: skip
HoldRule = Literal[
    "start", "available", "closure", "deadline", "milestone", "pin", "progress", "elapsed wait",
    "option", "season",
]  # fmt: skip


class ScheduledWork(Record):
    """What tasks and activities have in common."""

    start: builtins.float
    finish: builtins.float
    option: str | None = None
    """Null where there are no options."""
    start_date: date | None = None
    """The first date on which it is worked."""
    finish_date: date | None = None
    """The last date on which it is worked."""
    state: Literal["planned", "under way", "finished"] = "planned"
    cost: builtins.float | None = None
    """Its own cost terms, without its crew's hire, moves and idle days."""
    earliest_start: builtins.float | None = None
    """With these speeds and this order. `start` is later only where that saves idle cost."""
    latest_start: builtins.float | None = None
    """The last start that keeps the end, the hard dates and the milestones' cost."""
    float: builtins.float | None = None
    """Days from `start` to `latest_start`."""
    critical: bool | None = None
    day_value: builtins.float | None = None
    """What the rest of the plan would save if this task took a day less, idle pay included."""


class ScheduledTask(ScheduledWork):
    """One work type in one block."""

    work_type: str
    block: str
    crew: str
    speed: builtins.float
    """Quantity per day at a pace of 1. For a task under way, the speed of what is left."""
    direction: Literal["forward", "backward", "none"] | None = None
    """The way in which its front crosses the block. Null only in a file that does not say."""

    @property
    def id(self) -> TaskId:
        return TaskId(self.work_type, self.block)


class ScheduledActivity(ScheduledWork):
    """A one-off activity."""

    id: str
    days: builtins.float | None = None
    """Its days of work at a pace of 1; for one under way, of what is left. Null only in a file
    that does not say: they are then read from its start and finish."""


class TaskLink(Record):
    """The second has done `to_share` of its work no sooner than `wait` days after the first has
    done `from_share`. By default that is its start, and the first one's finish."""

    before: str = Field(serialization_alias="from", validation_alias="from")
    """A task, as `work type@block`, or an activity."""
    after: str = Field(serialization_alias="to", validation_alias="to")
    wait: float
    """A time buffer, a link's wait or a crew's move, in working days."""
    rule: LinkRule
    """`block` keeps two tasks out of one block."""
    kind: Literal["technical", "managerial"]
    """The method dictates a technical link; the solver or a pin chose a managerial one."""
    driving: bool
    """The second task starts as soon as this link allows."""
    day_value: float = 0.0
    """What a day less of `wait` would save: the link's multiplier. On a crew's link it leaves
    idle pay aside, and it is negative where a continuous crew would rather pause."""
    from_share: float = 1.0
    to_share: float = 0.0
    name: str = ""
    """The resource that is handed over, if that is the rule."""


class Hold(Record):
    """A date that holds the plan."""

    rule: HoldRule
    name: str = ""
    """The closure, milestone or block."""
    task: str | None = None
    """None for the deadline, which holds the end of the job."""
    side: Literal["not before", "not after"]
    day: float
    day_value: float
    """What a day more of room would save: the date's multiplier."""


class CrewMove(Record):
    """A crew's journey between two tasks. It sets off as the first one ends."""

    before: str = Field(serialization_alias="from", validation_alias="from")
    after: str = Field(serialization_alias="to", validation_alias="to")
    days: float
    cost: float


class StandDown(Record):
    """A gap between two tasks for which a crew is sent away, since that is cheaper than pay."""

    before: str = Field(serialization_alias="from", validation_alias="from")
    after: str = Field(serialization_alias="to", validation_alias="to")
    days: float
    cost: float


class Crew(Record):
    """A crew that works."""

    name: str
    tasks: list[str] = Field(min_length=1)
    """In the order in which it takes them."""
    moves: list[CrewMove] = []
    working_days: float
    moving_days: float
    idle_days: float
    hire_cost: float
    idle_cost: float
    """For the gaps in which it is not stood down."""
    option: str | None = None
    stand_downs: list[StandDown] = []


class MilestoneReached(Record):
    id: str
    due: float
    reached: float
    cost: float
    """The penalty; negative for a bonus."""


class MissedDate(Record):
    """A hard date that a `late` plan does not keep."""

    rule: Literal["deadline", "milestone", "option", "pin"]
    """`option` is an option's `until`, and `pin` a pinned start."""
    name: str = ""
    """The milestone, the option's work type, or the pinned task or activity."""
    option: str | None = None
    due: float
    reached: float

    @property
    def days(self) -> float:
        return self.reached - self.due


class Cost(Record):
    """`direct`, `indirect` and `fixed` add up to `total`, and so do the `terms`."""

    total: float | None = None
    direct: float | None = None
    """Tasks and crews, with milestone penalties less bonuses."""
    indirect: float | None = None
    """`indirect_per_day` times the duration."""
    fixed: float | None = None
    """The project's `cost.fixed`."""
    terms: dict[str, float] = {}
    """`per_speed`, `per_unit`, `per_unit_at_max` (the rise above `per_unit`), `per_day`,
    `task_fixed`, `per_day_saved`, `per_crew`, `idle`, `stand_down`, `move`, `peak`, `penalty`,
    `bonus` (negative), `indirect`, `fixed`."""


class Figures(Record):
    """The cost and duration of another plan."""

    cost: float
    duration: float


class WhatIf(Record):
    """A valid plan for the project with one thing changed. It is the best that was found."""

    change: Literal["follow distance", "trailing", "option", "resource limit"]
    """`follow distance`: a work type follows `amount` closer, in the same order. `trailing`: no
    work type waits for a whole block, in the same order at the same speeds. `option`: a work type
    or activity takes `option`. `resource limit`: a resource has `amount` more."""
    subject: str = ""
    """The work type, activity or resource."""
    amount: float = 0.0
    option: str | None = None
    cost: float
    duration: float


class Breaks(Record):
    """What makes a plan hard to follow on site."""

    jumps: int
    """Steps of a crew that pass over a block in which its work type has work."""
    speed_changes: int
    """Steps of a crew at which speed, as a share of top speed, changes by more than 0.01."""


class Comparisons(Record):
    """Other plans to measure this one against. One that is null breaks a rule or was not made."""

    chainage_initial: Figures | None = None
    """Blocks in chainage order, at the initial speeds."""
    chainage_best: Figures | None = None
    """Blocks in chainage order, at the best speeds for it."""
    without_pins: Figures | None = None
    """The cheapest plan found with the pins removed."""
    without_pins_proven: bool = False
    earlier_plan: Figures | None = None
    """The baseline of a re-plan."""
    chainage_steady: Figures | None = None
    """A planner's obvious plan: chainage order, with one well-chosen rate for each work type."""
    untidy: Figures | None = None
    """The cheapest plan found, where this one was tidied."""
    untidy_breaks: Breaks | None = None
    what_ifs: list[WhatIf] = []


class Step(Record):
    """One step of `iterate`."""

    step: Literal["order", "speed"]
    cost: float
    duration: float
    start: int = 1
    """Which of the `--starts` it belongs to."""


class Clash(Record):
    """One of the rules that cannot all hold, and where on a chart it bites."""

    text: str
    tasks: list[str] = []
    """Tasks, as `type@block`, and activities."""
    work_types: list[str] = []
    blocks: list[str] = []
    start: float | None = None
    end: float | None = None
    """Alone, the day of a deadline or a milestone."""
    key: str = ""
    """Its key for `--set`; the first one's, where like rules share a line."""


class Mend(Record):
    """A remedy that can be applied to the project as it stands."""

    text: str
    changes: list[str]
    """Values for `--set`, in turn."""


class Conflict(Record):
    """Why there is no schedule."""

    rules: list[str]
    """A small set of rules that cannot all hold."""
    remedies: list[str] = []
    """Changes to one of them, each of which was computed to be enough."""
    shortest_duration: float | None = None
    """The shortest schedule found, where the deadline is at fault."""
    clashes: list[Clash] = []
    """One for each of `rules`."""
    mends: list[Mend] = []
    """Those of `remedies` that can be given to `--set`."""


class OddDates(Record):
    """The dates on which a calendar departs from its `workdays`."""

    days_off: list[date] = []
    extra_workdays: list[date] = []


class WorkingDates(OddDates):
    """The site's dates as they were solved, whatever tables of holidays are installed later."""

    until: date
    """The lists are complete up to here."""
    calendars: dict[str, OddDates] = {}
    """The crews', by id."""


class Result(Record):
    """A schedule with its cost and its proof, or the reason why there is none."""

    format: int = FORMAT
    status: Status
    """`late` is given only on request: the plan keeps every rule but the dates in `missed`, and
    the bound is over the plans that miss them by no more."""
    duration: float | None = None
    finish_date: date | None = None
    bound: float | None = None
    """No valid schedule costs less."""
    gap: float | None = None
    """`cost.total` less `bound`, as a share of the cost that a schedule can change."""
    cost: Cost = Cost()
    tasks: list[ScheduledTask] = []
    activities: list[ScheduledActivity] = []
    breaks: Breaks | None = None
    links: list[TaskLink] = []
    holds: list[Hold] = []
    crews: list[Crew] = []
    milestones: list[MilestoneReached] = []
    missed: list[MissedDate] = []
    comparisons: Comparisons = Comparisons()
    risk: Outlook | None = None
    """How it fares in runs, where that was worked out."""
    history: list[Step] | None = None
    conflict: Conflict | None = None
    notes: list[str] = []
    """What the reader should know about the status, such as why the solver stopped."""
    working_dates: WorkingDates | None = None
    """Null without a calendar."""
    document: dict[str, Any] | None = Field(
        default=None, serialization_alias="project", validation_alias="project", repr=False
    )
    """The project, complete in itself."""

    _project: Project | None = PrivateAttr(default=None)

    @property
    def project(self) -> Project:
        """The project that was solved."""
        if self._project is None:
            raise ValueError("this result does not carry its project")
        return self._project

    def of(self, project: Project) -> Result:
        """This result, carrying `project`."""
        dates = _working_dates(project, self.duration or 0.0)
        carried = {"document": dict(project.document), "working_dates": dates}
        result = self.model_copy(update=carried)
        result._project = project
        return result

    def to_json(self) -> str:
        """The text of the result file."""
        return self.model_dump_json(by_alias=True, indent=1) + "\n"


def _working_dates(project: Project, duration: float) -> WorkingDates | None:
    saved = dates_to_save(project, duration)
    odd = {
        name: OddDates(days_off=sorted(own.days_off), extra_workdays=sorted(own.extra_workdays))
        for name, own in saved.items()
    }
    if not odd:
        return None
    crews = {name: dates for name, dates in odd.items() if name is not None}
    return WorkingDates(**dict(odd[None]), until=saved[None].until, calendars=crews)
