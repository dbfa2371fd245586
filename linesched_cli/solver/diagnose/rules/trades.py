"""How each work type goes about its work, and how near it keeps to the others."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from linesched_cli.project.model import Follow, KeepUp, Move, Project, WorkType
from linesched_cli.schedule.result import Clash
from linesched_cli.solver.diagnose import edits
from linesched_cli.solver.diagnose.edits import Edit, of_work
from linesched_cli.solver.diagnose.rule import MOST_MORE_DAYS, Dial, Rule, round_step
from linesched_cli.solver.diagnose.words import count, length
from linesched_cli.wording import listing

WAITS = ("wait_after", "day"), ("wait_after_elapsed", "calendar day")


def with_work(project: Project) -> list[WorkType]:
    return [work for work in project.work_types if any(work.quantity)]


def on(work: WorkType, key: str, text: str) -> Clash:
    return Clash(text=text, work_types=[work.id], key=f"work_types.{work.id}.{key}")


def habits(project: Project) -> Iterator[Rule]:
    works, owners = with_work(project), set()
    # A limit on the open length means nothing without the route and direction of its two types.
    paired = {
        n for w in works for r in w.keep_up if r.distance is not None for n in (w.id, r.leader)
    }
    has_fronts = any(w.follow or w.keep_up for w in works) or any(
        activity.stretch for activity in project.activities
    )
    for work in works:
        name = work.name
        if work.route and work.id not in paired:
            text = f"{name} takes its blocks in the order {listing(work.route)}"
            yield Rule(
                on(work, "route", text), of_work(work, route=None), f"free the route of {name}"
            )
        if has_fronts and work.id not in paired and set(work.direction) != {"free"}:
            drop = of_work(work, direction=("free",) * len(project.blocks))
            clash = on(work, "direction", f"the direction in which {name} crosses its blocks")
            yield Rule(clash, drop.spelled({clash.key: "free"}), f"free the direction of {name}")
        if work.uniform_speed:
            clash = on(work, "uniform_speed", f"{name} keeps one speed")
            yield Rule(clash, of_work(work, uniform_speed=False), f"let the speed of {name} vary")
        if work.crew_owner not in owners:
            owners.add(work.crew_owner)
            yield from _of_crews(project.work_type(work.crew_owner))


def _of_crews(owner: WorkType) -> Iterator[Rule]:
    if owner.continuous:
        clash = on(owner, "continuous", f"{owner.name} works without a pause")
        yield Rule(clash, edits.of_crews(owner.id, continuous=False), f"let {owner.name} pause")
    if owner.move.days or owner.move.days_per_length:
        clash = on(owner, "move", f"the days that {owner.name} needs to move")
        yield Rule(clash, edits.of_crews(owner.id, move=Move()))


def buffers(project: Project) -> Iterator[Rule]:
    for work in with_work(project):
        if work.clear_blocks:
            yield _space_buffer(work)
        yield from (
            _wait(project, work, key, unit) for key, unit in WAITS if any(getattr(work, key))
        )


def _space_buffer(work: WorkType) -> Rule:
    name, steps = work.name, work.clear_blocks
    dial = Dial(
        steps - 1,
        lambda less: of_work(work, clear_blocks=steps - less),
        lambda less: f"cut the space buffer of {name} to {count(steps - less, 'block')}",
    )
    clash = on(work, "clear_blocks", f"{name} keeps {count(steps, 'block')} clear on each side")
    return Rule(clash, dial.turn(steps), f"drop the space buffer of {name}", (dial,))


def _wait(project: Project, work: WorkType, key: str, unit: str) -> Rule:
    waits = getattr(work, key)
    longest, about = math.ceil(max(waits)), "" if len(set(waits)) == 1 else "up to "
    clash = on(work, key, f"the wait of {about}{count(max(waits), unit)} after {work.name}")

    def cut(less: int) -> Edit:
        shorter = tuple(min(wait, longest - less) for wait in waits)
        written = edits.by_block(project, work, shorter)
        return of_work(work, **{key: shorter}).spelled({clash.key: written})

    dial = Dial(
        longest - 1,
        cut,
        lambda less: f"cut the wait after {work.name} to {count(longest - less, unit)}",
    )
    return Rule(clash, cut(longest), f"drop the wait after {work.name}", (dial,))


def trailing(project: Project) -> Iterator[Rule]:
    for work in with_work(project):
        for key in ("days", "distance"):
            if getattr(work.follow or Follow(), key):
                yield _follow(project, work, key)
        yield from (_keep_up(project, work, rule) for rule in work.keep_up)


def _amount(project: Project, key: str, amount: float) -> str:
    return count(amount, "day") if key == "days" else length(project, amount)


def _follow(project: Project, work: WorkType, key: str) -> Rule:
    given = getattr(work.follow, key)
    step = 1.0 if key == "days" else round_step(given)
    steps = math.ceil(given / step)
    clash = on(work, f"follow.{key}", f"{work.name} stays {_amount(project, key, given)} behind")

    def cut(less: int) -> Edit:
        amount = round((steps - less) * step, 9)
        return edits.of_entries(
            "work_types",
            lambda old: old.id == work.id,
            lambda old: replace(old, follow=replace(old.follow, **{key: amount})),
            {clash.key: amount},
        )

    def say(less: int) -> str:
        return f"let {work.name} follow {_amount(project, key, (steps - less) * step)} behind"

    return Rule(clash, cut(steps), dials=(Dial(steps, cut, say),))


def _keep_up(project: Project, work: WorkType, rule: KeepUp) -> Rule:
    key, leader = "days" if rule.distance is None else "distance", project.work_type(rule.leader)
    given, steps, step = getattr(rule, key), MOST_MORE_DAYS, 1.0
    if key == "distance":
        span = max(block.end for block in project.blocks) - project.blocks[0].start
        step = round_step(given or span / 10)
        steps = math.ceil((span - given) / step)
    text = f"{work.name} keeps within {_amount(project, key, given)} of {leader.name}"
    clash = on(work, "keep_up", text).model_copy(update={"work_types": [work.id, leader.id]})

    def changed(new: KeepUp | None) -> Edit:
        def swap(rules: tuple[KeepUp, ...]) -> tuple[KeepUp, ...]:
            return tuple(filter(None, (new if old is rule else old for old in rules)))

        written = [
            {"with": r.leader}
            | ({"days": r.days} if r.distance is None else {"distance": r.distance})
            for r in swap(work.keep_up)
        ]
        return edits.of_entries(
            "work_types",
            lambda old: old.id == work.id,
            lambda old: replace(old, keep_up=swap(old.keep_up)),
            {clash.key: written or None},
        )

    def more(turns: int) -> float:
        return round(float((given // step + turns) * step), 9)

    dial = Dial(
        steps,
        lambda n: changed(replace(rule, **{key: more(n)})),  # type: ignore[arg-type]
        lambda n: f"let {work.name} fall {_amount(project, key, more(n))} behind {leader.name}",
    )
    return Rule(clash, changed(None), f"let {work.name} fall behind {leader.name}", (dial,))
