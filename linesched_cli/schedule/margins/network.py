"""A finished plan as moments, the ties between them, and what it costs to move each."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.project.model import Milestone
from linesched_cli.schedule.late import with_dates_moved
from linesched_cli.schedule.margins.dates import Dates
from linesched_cli.schedule.margins.runs import CLOSE, Moment, Runs
from linesched_cli.schedule.margins.tie import MOVE_STEP, TIGHT, Change, Pull, Tie
from linesched_cli.schedule.margins.waits import link_ties, slack_of
from linesched_cli.schedule.pace import Work, matcher
from linesched_cli.schedule.result import Crew, Hold, Result, ScheduledTask, TaskLink


class Gap(NamedTuple):
    """The time between two tasks of a crew, in which it is paid to stand."""

    crew: str
    before: Moment | None
    """None if it lies in a season's stop, which is not paid for."""
    after: Moment
    rate: float


class Network:
    """The end of the job and each milestone are moments too, of work with no length."""

    def __init__(self, result: Result) -> None:
        self.result, self.runs = result, Runs(result)
        self.project = with_dates_moved(result.project, result.missed)
        self.ties = list(link_ties(result, self.runs))
        self.gaps: list[Gap] = []
        self.targets: list[tuple[Pull, Milestone | None]] = []
        self.rebates: dict[Change, float] = defaultdict(float)
        """What a change saves even if nothing moves."""
        for crew in result.crews:
            self._add_crew(crew)
        self._add_dates()
        self._add_end()
        for stone in self.project.milestones:
            self._add_milestone(stone)
        self._add_seasons()

    @cached_property
    def goes_in_steps(self) -> bool:
        """Whether days off or whole days leave scraps of slack that the work cannot use."""
        live = self.runs.live.items()
        off = (self.runs.days_off(name, 0.0, run.work.finish + 1) for name, run in live)
        return self.project.whole_days or any(days > TIGHT for days in off)

    @property
    def pulls(self) -> list[Pull]:
        """Indirect cost, bonuses and idle pay."""
        pulls = [pull for pull, _ in self.targets]
        for _, before, after, rate in self.gaps:
            pulls += [Pull(after, rate), *([Pull(before, -rate)] if before else [])]
        return pulls

    def _add_crew(self, crew: Crew) -> None:
        runs, moves = self.runs, {move.after: move.days for move in crew.moves}
        stood_down = {gap.after for gap in crew.stand_downs}
        for last, name in pairwise(crew.tasks):
            task = runs.works[name]
            if task.state != "planned" or not isinstance(task, ScheduledTask):
                continue
            kind, move = self.project.work_type(task.work_type), moves.get(name, 0.0)
            free, after = runs.finish(last), runs.start(name)
            spare = runs.real.of(task.id).worked_days(free.time, after.time) - move
            spare = math.floor(spare + CLOSE) if self.project.whole_days else spare
            before = None if self._stays_in_stop(free, name) else free
            link = TaskLink(
                before=last, after=name, wait=move, rule="crew", kind="managerial", driving=True
            )
            change = Change("move", kind.crew_owner)
            eased = ((change, move * MOVE_STEP),) if move and not self.project.whole_days else ()
            exact = kind.continuous and spare <= TIGHT and bool(free.pace)
            self.ties.append(
                Tie(before, after, spare if spare > TIGHT else 0.0, link, eased, exact)
            )
            if name not in stood_down and (rate := kind.gang(task.option).idle_per_day):
                self.gaps.append(Gap(crew.name, before, after, rate * runs.share_worked(task)))
                self.rebates[change] -= rate * move * MOVE_STEP

    def _stays_in_stop(self, free: Moment, then: str) -> bool:
        """If a crew comes free while its next task is stopped, hold it within that stop."""
        clock = self.runs.clock(then)
        if not free.pace or not clock.is_stopped(free.time):
            return False
        stops = clock.pauses(0.0, self.runs.works[then].finish)
        first, last = next((a, b) for a, b in stops if a <= free.time <= b)
        self._keep_between(free, first, last)
        return True

    def _add_dates(self) -> None:
        dates, runs = Dates(self.project), self.runs
        for name, run in runs.live.items():
            start, finish = runs.start(name), runs.finish(name)
            for date in dates.of(run.work):
                hold = date.hold(run.work)
                eased = ((date.change, 1.0),) if date.change else ()
                if date.rule == "pin":
                    both = ((Change("pin earlier", name), 1.0), (Change("pin later", name), -1.0))
                    self.ties.append(Tie(None, start, 0.0, hold, both, exact=True))
                elif date.side == "not before":
                    self.ties.append(Tie(None, start, slack_of(runs, start, date.day), hold, eased))
                else:
                    room = self._room(run.work.finish, date.day)
                    self.ties.append(Tie(finish, None, room, hold, eased))

    def _add_end(self) -> None:
        end = self._last_of("@", self.runs.works.values())
        self.targets.append((Pull(end, self.project.indirect_per_day), None))
        if (day := self.project.deadline) is not None:
            hold = Hold(rule="deadline", side="not after", day=day, day_value=0.0)
            eased = () if self._is_missed("deadline", "") else ((Change("deadline"), 1.0),)
            self.ties.append(Tie(end, None, self._room(end.time, day), hold, eased))

    def _add_milestone(self, stone: Milestone) -> None:
        counts = matcher(stone)
        works = [work for work in self.runs.works.values() if counts(work.id)]
        if not works:
            return
        reached, change = self._last_of(f"@{stone.id}", works), Change("milestone", stone.id)
        self.targets.append((Pull(reached, stone.bonus_per_day), stone))
        last = str(max(works, key=lambda work: work.finish).id)
        hold = Hold(
            rule="milestone", name=stone.id, task=last, side="not after", day=stone.due, day_value=0
        )
        eased = () if self._is_missed("milestone", stone.id) else ((change, 1.0),)
        self.rebates[change] += stone.bonus_per_day
        if stone.penalty_per_day is None:
            self.ties.append(Tie(reached, None, self._room(reached.time, stone.due), hold, eased))
        else:
            price = stone.penalty_per_day - stone.bonus_per_day
            self.ties.append(Tie(reached, None, stone.due - reached.time, hold, eased, price=price))

    def _is_missed(self, rule: str, name: str) -> bool:
        return any((date.rule, date.name) == (rule, name) for date in self.result.missed)

    def _last_of(self, name: str, works: Iterable[Work]) -> Moment:
        """A moment that is tied to the finish of these. Each crew's last task is enough."""
        last: dict[object, Work] = {}
        for work in sorted(works, key=lambda work: work.finish):
            if isinstance(work, ScheduledTask) and work.state != "under way":
                last[work.crew, None] = work
            else:
                last[work.id] = work
        reached = Moment(name, max(work.finish for work in last.values()))
        for work in last.values():
            slack = reached.time - work.finish
            finish = self.runs.finish(str(work.id))
            self.ties.append(Tie(finish, reached, slack if slack > TIGHT else 0.0, None))
        return reached

    def _room(self, time: float, limit: float) -> float:
        room = math.floor(limit - time + CLOSE) if self.project.whole_days else limit - time
        return room if room > TIGHT else 0.0

    def _add_seasons(self) -> None:
        """Every moment stays where the pace is what it is now."""
        for moment in self.runs.moments:
            self._keep_between(moment, moment.earliest, moment.latest)

    def _keep_between(self, moment: Moment, first: float, last: float) -> None:
        if first > -math.inf:
            hold = Hold(rule="season", task=moment.work, side="not before", day=first, day_value=0)
            self.ties.append(Tie(None, moment, slack_of(self.runs, moment, first), hold))
        if last < math.inf:
            hold = Hold(rule="season", task=moment.work, side="not after", day=last, day_value=0)
            self.ties.append(Tie(moment, None, self._room(moment.time, last), hold))
