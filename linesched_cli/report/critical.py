"""What holds each task or activity up, and which work governs the duration."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from linesched_cli import wording
from linesched_cli.report.words import Words, called, subject_of
from linesched_cli.schedule.late import with_dates_moved
from linesched_cli.schedule.margins.dates import Date, Dates
from linesched_cli.schedule.multipliers import multipliers, with_least_multipliers
from linesched_cli.schedule.pace import Work, matcher, paces
from linesched_cli.schedule.result import Hold, Result, ScheduledTask, TaskLink

_SAME_DAY = 1e-4
_ASIDES = {
    "space buffer": "space buffer",
    "zone": "zone order",
    "pin": "pinned order",
    "block": "same block",
    "keeps out": "kept apart",
}
_LINK_TYPES = {(0, 0): "start to start", (1, 1): "finish to finish", (0, 1): "start to finish"}


@dataclass(frozen=True)
class Governor:
    """A work type's or an activity's part in setting the duration."""

    subject: str
    share: float
    """Of the value of all critical working days."""
    works: tuple[Work, ...]
    """The activity, or the tasks that carry four fifths of that share."""

    @property
    def tasks(self) -> list[ScheduledTask]:
        return [work for work in self.works if isinstance(work, ScheduledTask)]


class Reasons:
    """Why each task or activity starts when it does."""

    def __init__(self, words: Words) -> None:
        self.words, result = words, with_least_multipliers(words.result)
        self._dates = Dates(with_dates_moved(words.project, result.missed))
        self._links: dict[str, list[TaskLink]] = defaultdict(list)
        for link in sorted((k for k in result.links if k.driving), key=lambda k: -k.day_value):
            self._links[link.after].append(link)

    def drivers(self, work: Work) -> list[TaskLink]:
        """The links that let it be no sooner, the most valuable first."""
        return self._links[str(work.id)]

    def of(self, work: Work) -> list[str]:
        """All that holds it up. Empty if the result does not say."""
        if work.state != "planned":
            return ["as reported"]
        found = [*self.dates(work), *map(self.link, self.drivers(work))]
        return list(dict.fromkeys(found or self._own_choice(work)))

    def dates(self, work: Work) -> list[str]:
        """The dates that it starts on, or on the first day after which it can work."""
        pace = paces(self.words.project).of(work.id)
        held = [
            date
            for date in self._dates.of(work)
            if date.side == "not before" and pace.worked_days(date.day, work.start) < _SAME_DAY
        ]
        named = [date for date in held if date.rule not in ("start", "progress")]
        seasons = self._seasons(work, work.start, stops=True)
        return [*map(self.hold, named if named or seasons else held), *seasons]

    def link(self, link: TaskLink) -> str:
        words, wait = self.words, wording.days(abs(link.wait))
        before, after = words.works[link.before], words.works[link.after]
        name = words.task(before)
        match link.rule:
            case "crew" if isinstance(before, ScheduledTask):
                origin = before.block
                if before.work_type != subject_of(after):
                    origin += f" ({words.work(before.work_type)})"
                return (
                    f"its crew, {wait} away in {origin}" if link.wait else f"its crew, in {origin}"
                )
            case "follow days":
                return f"{name}, which it trails" + (f" by {wait}" if link.wait else "")
            case "follow distance":
                follow = words.project.work_type(subject_of(after)).follow
                return (
                    f"{name}, which it trails by {words.length(follow.distance if follow else 0)}"
                )
            case "keep up":
                return f"{name}, which must keep up with it"
            case "max wait":
                return f"{name}, which may wait for it at most {wait}"
            case "resource":
                return f"{words.resource(link.name)}, from {name}"
        aside = _ASIDES.get(link.rule)
        if link.rule == "link":
            kind = _LINK_TYPES.get((round(link.from_share), round(link.to_share)))
            aside = f"link, {kind}" if kind else "link"
        lag = f", then a wait of {wait}" if link.wait > 0 else f", less {wait}" if link.wait else ""
        return f"{name} ({aside}){lag}" if aside else name + lag

    def hold(self, hold: Hold | Date) -> str:
        """A date before which some work may not start."""
        words, when = self.words, self.words.starting(hold.day)
        if hold.rule == "season" and isinstance(hold, Hold) and hold.task:
            seasons = self._seasons(words.works[hold.task], hold.day, stops=False)
            return seasons[0] if seasons else f"a change of pace on {when}"
        return {
            "start": "the start of the job",
            "available": f"access to {hold.name} from {when}",
            "closure": f"{called('closure', hold.name)} until {words.ending(hold.day)}",
            "pin": f"a start pinned to {when}",
            "progress": f"the status date, {when}",
            "elapsed wait": f"a wait in calendar days, until {when}",
            "option": f'"{hold.name}", to be had from {when}',
        }.get(hold.rule, when)

    def _seasons(self, work: Work, day: float, stops: bool) -> list[str]:
        """The seasons that end on this day, or just before days off that do."""
        project, pace = self.words.project, paces(self.words.project).of(work.id)
        if pace.is_steady or not pace.changes(day - _SAME_DAY, day + _SAME_DAY):
            return []
        return [
            f"{called('season', season.name)} until {self.words.ending(end)}"
            for season in project.seasons
            if season.pace < 1 and not (stops and season.pace) and matcher(season)(work.id)
            for _, end in season.spans(project.calendar, day)[-1:]
            if end < day + _SAME_DAY and pace.worked_days(end, day) < _SAME_DAY
        ]

    def _own_choice(self, work: Work) -> list[str]:
        project, is_task = self.words.project, isinstance(work, ScheduledTask)
        if work.critical is None:
            return []
        if is_task and project.work_type(subject_of(work)).continuous:
            return ["a late start, so that its crew never pauses"]
        if seasons := self._seasons(work, work.start, stops=False):
            return seasons
        if work.earliest_start is None or work.start <= work.earliest_start + 1e-6:
            return ["its next day of work"] if project.calendars or project.whole_days else []
        is_paid = isinstance(work, ScheduledTask) and (
            project.work_type(work.work_type).gang(work.option).idle_per_day
        )
        return ["a late start, which saves idle days" if is_paid else "a late start, by choice"]


def governors(result: Result) -> list[Governor]:
    """Work types and activities by how much the plan would pay for their days, the most first."""
    values = multipliers(result)
    weighed: dict[str, list[tuple[float, Work]]] = defaultdict(list)
    for run in values.network.runs.live.values() if values else ():
        if values and (value := values.day_value(run)) > values.least:
            weighed[subject_of(run.work)].append((value * run.length, run.work))
    sums = {subject: sum(weight for weight, _ in group) for subject, group in weighed.items()}
    found = []
    for subject, group in weighed.items():
        works, left = [], 0.8 * sums[subject]
        for weight, work in sorted(group, key=lambda pair: -pair[0]):
            if left > 0:
                works.append(work)
                left -= weight
        found.append(Governor(subject, sums[subject] / sum(sums.values()), tuple(works)))
    return sorted(found, key=lambda governor: -governor.share)
