"""The rules on crews: how many there are, what they may do, and how they go from task to task.

A crew is known by its name alone, so a result from another program may name them as it likes.
"""

from __future__ import annotations

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.project.model import WorkType
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.schedule.verify.view import View, day, is_before, span, too_early
from linesched_cli.wording import listing


class _Trade(NamedTuple):
    """The crews that may do a task: those of a work type, or those that it has in a zone."""

    work_type: str
    zone: str | None
    crews: int

    def __str__(self) -> str:
        return self.work_type if self.zone is None else f"{self.work_type} in zone {self.zone}"


def crews_keep_to_their_work(view: View) -> Iterator[str]:
    for crew, trades in _trades_by_crew(view).items():
        if len(trades) > 1:
            (one, here), (other, there) = list(trades.items())[:2]
            yield (
                f"crew {crew} does both {here.id} and {there.id}, "
                f"but {one} and {other} have separate crews"
            )


def crews_are_not_too_many(view: View) -> Iterator[str]:
    hired: dict[_Trade, list[str]] = {}
    for crew, trades in _trades_by_crew(view).items():
        for trade in trades:
            hired.setdefault(trade, []).append(crew)
    for trade, crews in hired.items():
        if len(crews) > trade.crews:
            yield (
                f"{trade} is done by {len(crews)} crews ({listing(sorted(crews))}), "
                f"but has at most {trade.crews}"
            )


def crews_do_one_task_at_a_time(view: View) -> Iterator[str]:
    for crew, chain in view.by_crew.items():
        busiest: ScheduledTask | None = None
        for task in sorted(chain, key=lambda task: task.start):
            if busiest and is_before(task.start, busiest.finish) and not view.has_started(task):
                reason = f"crew {crew} is busy with {busiest.id} until {day(busiest.finish)}"
                yield from too_early(task, busiest.finish, reason)
            if busiest is None or task.finish > busiest.finish:
                busiest = task


def work_left_behind_ends_first(view: View) -> Iterator[str]:
    """A crew reported on several tasks goes on from the last. The others tie up its whole trade."""
    trades = _trades_by_crew(view) if view.started else {}
    left_behind: dict[_Trade, list[ScheduledTask]] = {}
    for crew, chain in view.by_crew.items():
        under_way = [
            task for task in chain if view.has_started(task) and not view.is_finished(task)
        ]
        for task in under_way[:-1]:
            left_behind.setdefault(next(iter(trades[crew])), []).append(task)
    for trade, tasks in left_behind.items():
        last = max(tasks, key=lambda task: task.finish)
        reason = (
            f"crew {last.crew} is reported on several tasks at once, "
            f"so {trade} waits for {last.id} until {day(last.finish)}"
        )
        for task in view.planned_tasks:
            if task.crew != last.crew and trade in trades[task.crew]:
                yield from too_early(task, last.finish, reason)


def crews_have_time_to_move(view: View) -> Iterator[str]:
    for leg in view.legs:
        if leg.move_days and is_before(leg.spare_days, 0.0):
            reason = (
                f"crew {leg.after.crew} needs {span(leg.move_days)} to move from "
                f"{leg.before.id}, which ends on {day(leg.before.finish)}"
            )
            yield from too_early(leg.after, leg.after.start - leg.spare_days, reason)


def continuous_crews_never_wait(view: View) -> Iterator[str]:
    for leg in view.legs:
        pauses = is_before(0.0, leg.spare_days)
        if pauses and view.work(leg.after).continuous and not view.is_finished(leg.before):
            yield (
                f"crew {leg.after.crew} is continuous, but stands idle for {span(leg.spare_days)} "
                f"between {leg.before.id} and {leg.after.id}"
            )


def routes_are_followed(view: View) -> Iterator[str]:
    turns = {work.id: _turns(view, work) for work in view.project.work_types if work.route}
    zone_of = {block: z.id for z in view.project.zones if z.route for block in z.blocks}
    for tasks in _runs_of_a_work_type(view):
        for first, second in pairwise(tasks) if (turn := turns.get(tasks[0].work_type)) else ():
            in_one_zone = zone_of.get(first.block, 1) == zone_of.get(second.block, 2)
            if turn and turn[first.block] > turn[second.block] and not in_one_zone:
                yield _against(first, second, first.work_type)


def _turns(view: View, work: WorkType) -> dict[str, int]:
    """A zone with a route of its own takes the turns that its blocks had, in its own order."""
    turn = {block: turn for turn, block in enumerate(work.route or ())}
    for zone in (zone for zone in view.project.zones if zone.route):
        blocks = sorted(
            (block for block in zone.blocks if block in turn),
            key=view.project.block_index.__getitem__,
            reverse=zone.route == "backward",
        )
        turn |= dict(zip(blocks, sorted(turn[block] for block in blocks), strict=True))
    return turn


def zone_routes_are_followed(view: View) -> Iterator[str]:
    for zone in (zone for zone in view.project.zones if zone.route):
        blocks = set(zone.blocks)
        for tasks in _runs_of_a_work_type(view):
            for first, second in pairwise(task for task in tasks if task.block in blocks):
                if (view.place(first) < view.place(second)) != (zone.route == "forward"):
                    yield _against(first, second, f"zone {zone.id}")


def _against(first: ScheduledTask, second: ScheduledTask, owner: str) -> str:
    return f"crew {first.crew} takes {first.id} before {second.id}, against the route of {owner}"


def one_order_fits_all(view: View) -> Iterator[str]:
    if not view.project.same_order:
        return
    order: TopologicalSorter[str] = TopologicalSorter()
    taken_by = {}
    for tasks in _runs_of_a_work_type(view):
        for first, second in pairwise(tasks):
            order.add(second.block, first.block)
            taken_by[first.block, second.block] = first.work_type
    try:
        order.prepare()
    except CycleError as error:
        steps = [f"{taken_by[a, b]} takes {a} before {b}" for a, b in pairwise(error.args[1])]
        yield f"all crews must take the blocks in the same order, but {listing(steps)}"


def _trades_by_crew(view: View) -> dict[str, dict[_Trade, ScheduledTask]]:
    """For each crew, the trades that it works in, with a task of each."""
    zone_of = {block: zone for zone in view.project.zones for block in zone.blocks}

    def trade(task: ScheduledTask) -> _Trade:
        work, zone = view.work(task), zone_of.get(task.block)
        if zone is not None:
            for name in (work.id, work.crew_owner):
                if name in zone.crews:
                    return _Trade(name, zone.id, zone.crews[name])
        return _Trade(work.crew_owner, None, work.crews)

    return {crew: {trade(task): task for task in chain} for crew, chain in view.by_crew.items()}


def _runs_of_a_work_type(view: View) -> Iterator[list[ScheduledTask]]:
    """For each crew and work type, the unstarted tasks in the order in which it takes them."""
    for chain in view.by_crew.values():
        runs: dict[str, list[ScheduledTask]] = {}
        for task in chain:
            if not view.has_started(task):
                runs.setdefault(task.work_type, []).append(task)
        yield from runs.values()


RULES = (
    crews_keep_to_their_work,
    crews_are_not_too_many,
    crews_do_one_task_at_a_time,
    work_left_behind_ends_first,
    crews_have_time_to_move,
    continuous_crews_never_wait,
    routes_are_followed,
    zone_routes_are_followed,
    one_order_fits_all,
)
