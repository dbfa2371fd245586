"""A schedule as a network that a critical-path tool recalculates to the same dates.

Such a tool starts each activity as early as its links allow. So every link gets a lag in whole
minutes that fits between the two activities, and an activity that no link drives gets a
start-no-earlier-than date. Times here are the site's working minutes from day 0; durations and
lags are minutes of the activity's own calendar.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime

from linesched_cli.exchange.calendars import WorkCalendar
from linesched_cli.exchange.clock import Clock
from linesched_cli.project.model import LinkType

NUMBER_FIELDS = ("Start chainage", "End chainage", "Quantity", "Speed", "Task cost")
TEXT_FIELDS = ("Work type", "Block", "Task", "Unit", "Held by", "Direction", "Option")


@dataclass(frozen=True, eq=False)
class Resource:
    id: str
    name: str
    is_labour: bool = True
    most: float = 1.0
    """The units that there are of it."""


@dataclass(frozen=True)
class Assignment:
    resource: Resource
    units: float = 1.0
    cost: float = 0.0


@dataclass(eq=False)
class Activity:
    """A task, a run of tasks, a one-off activity, or a milestone, which has no length."""

    id: str
    name: str
    start: int
    finish: int
    calendar: WorkCalendar
    is_milestone: bool = False
    resume: int | None = None
    """When what is left goes on, if it has started; its finish if nothing is."""
    finished: bool = False
    total_float: int | None = None
    held: bool = False
    """Needs a start-no-earlier-than date, as its links would let it start sooner."""
    due: int | None = None
    fields: dict[str, float | str] = field(default_factory=dict)
    assignments: list[Assignment] = field(default_factory=list)
    """Its crew first."""
    links: list[Link] = field(default_factory=list)
    """From the activities that it follows. Of those from one activity, the tightest is first."""

    @property
    def started(self) -> bool:
        return self.resume is not None

    @property
    def duration(self) -> int:
        return self.calendar.between(self.start, self.finish)

    @property
    def done(self) -> int:
        """Minutes worked before the status day."""
        return 0 if self.resume is None else self.calendar.between(self.start, self.resume)

    @property
    def remaining(self) -> int:
        return self.duration - self.done

    @property
    def share_done(self) -> float:
        return self.done / self.duration if self.duration else float(self.finished)

    @property
    def percent_done(self) -> int:
        """Only a finished activity has 100, and only one that has not started has 0."""
        if self.finished or not self.started:
            return 100 * self.finished
        return min(max(round(100 * self.share_done), 1), 99)

    @property
    def cost(self) -> float:
        return sum(given.cost for given in self.assignments)

    def end(self, letter: str) -> int:
        """Its start for `S`, and its finish for `F`."""
        return self.start if letter == "S" else self.finish


@dataclass(frozen=True)
class Link:
    before: Activity
    lag: int
    reason: str
    type: LinkType = "FS"
    spare: int = 0
    """Minutes by which the second is later than the link asks."""


@dataclass(frozen=True)
class Group:
    """A work type's tasks, the one-off activities, or the milestones."""

    id: str
    name: str
    activities: list[Activity]


@dataclass(frozen=True)
class Network:
    name: str
    currency: str
    """An ISO code, which both formats demand."""
    clock: Clock
    calendars: list[WorkCalendar]
    """The site's comes first."""
    groups: list[Group]
    status: int | None
    notes: list[str]

    @property
    def activities(self) -> list[Activity]:
        return [activity for group in self.groups for activity in group.activities]

    @property
    def resources(self) -> list[Resource]:
        """Crews first."""
        used = (given.resource for activity in self.activities for given in activity.assignments)
        return sorted(dict.fromkeys(used), key=lambda resource: not resource.is_labour)

    @property
    def hourly_rates(self) -> dict[Resource, float]:
        """What a unit of each resource costs an hour, over all its assignments."""
        sums = {resource: [0.0, 0.0] for resource in self.resources}
        for activity in self.activities:
            for given in activity.assignments:
                sums[given.resource][0] += given.cost
                sums[given.resource][1] += given.units * activity.duration / 60
        return {
            resource: cost / hours if hours else 0.0 for resource, (cost, hours) in sums.items()
        }

    @property
    def end(self) -> datetime:
        return self.clock.finish(max(activity.finish for activity in self.activities))

    def dates(self, activity: Activity, later: int = 0) -> tuple[datetime, datetime]:
        """Its start and finish, `later` minutes on. A milestone sits where its last task ends."""
        calendar, (start, finish) = activity.calendar, (activity.start, activity.finish)
        if later:
            start, finish = calendar.resumes(start + later), calendar.stopped(finish + later)
        ends = self.clock.finish(finish)
        return ends if activity.is_milestone else self.clock.start(start), ends
