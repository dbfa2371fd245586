"""What a change is worth, against solving again with the value nudged."""

from dataclasses import replace

import pytest

from linesched_cli.report.worth import MOVE_STEP, SPEED_STEP, worth_of_changes
from tests.report.plans import cost_with_order_kept, random_plans, simple, solved, two_trades

NUDGE = 0.01
"""Of the step that the report prices."""


def savings(result):
    found = {}
    for worth in worth_of_changes(result):
        found[worth.kind, worth.subject] = found.get((worth.kind, worth.subject), 0) + worth.saving
    return found


def test_the_wait_outranks_the_top_speed():
    """A day off the wait saves the 100. At 1% faster, filling is 0.08 days shorter, and each of
    its days is worth 100 and costs 56.25."""
    assert list(savings(simple()).items()) == [
        (("wait", "cut"), pytest.approx(100, 1e-4)),
        (("top speed", "fill"), pytest.approx(0.08 * 43.75, 1e-3)),
    ]


def with_work(index, **changes):
    data = two_trades(deadline=14)
    data["work_types"][index] |= changes
    return data


def late_access(day):
    return two_trades(blocks=[{"id": "B1", "from": 0, "to": 400, "available": day}])


def curing(days):
    return with_work(0, wait_after=0, wait_after_elapsed=days) | {
        "calendar": {"start": "2027-05-03"},
        "deadline": 11.5,
    }


@pytest.mark.parametrize(
    ("change", "project"),
    [
        (("deadline", ""), lambda by: two_trades(deadline=14 + by)),
        (("wait", "cut"), lambda by: with_work(0, wait_after=3 - by)),
        (("elapsed wait", "cut"), lambda by: curing(1 - by)),
        (("available", "B1"), lambda by: late_access(2 - by)),
        (("top speed", "fill"), lambda by: with_work(1, speed={"min": 15, "max": 25 + by / 4})),
        (("milestone", "m"), lambda by: two_trades(milestones=[{"id": "m", "due": 14 + by}])),
        (
            ("closure ends", "c"),
            lambda by: two_trades(closures=[{"name": "c", "from": 0, "to": 2 - by}]),
        ),
        (
            ("pin earlier", "fill@B1"),
            lambda by: two_trades(pins=[{"task": "fill@B1", "start": 9 - by}]),
        ),
        (
            ("link", "fill@B1"),
            lambda by: two_trades(links=[{"from": "cut@B1", "to": "fill@B1", "wait": 5 - by}]),
        ),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_a_nudge_saves_what_the_report_says(change, project):
    before, after = solved(project(0)), solved(project(NUDGE))

    saved = (before.cost.total - after.cost.total) / NUDGE
    assert saved > 1
    assert savings(before)[change] == pytest.approx(saved, rel=0.02)


def changed(project, field, index, **values):
    items = list(getattr(project, field))
    items[index] = replace(items[index], **values)
    return replace(project, **{field: tuple(items)})


def nudged(project, by):
    """Each change that the report can price, with the project after `by` of its step."""
    if project.deadline is not None:
        yield ("deadline", ""), replace(project, deadline=project.deadline + by)
    for i, stone in enumerate(project.milestones):
        yield ("milestone", stone.id), changed(project, "milestones", i, due=stone.due + by)
    for i, block in enumerate(project.blocks):
        if block.available > 1:
            sooner = block.available - by
            yield ("available", block.id), changed(project, "blocks", i, available=sooner)
    for i, shut in enumerate(project.closures):
        yield ("closure ends", shut.name), changed(project, "closures", i, end=shut.end - by)
        yield ("closure starts", shut.name), changed(project, "closures", i, start=shut.start + by)
    for i, work in enumerate(project.work_types):
        if any(work.wait_after):
            waits = tuple(wait and wait - by for wait in work.wait_after)
            yield ("wait", work.id), changed(project, "work_types", i, wait_after=waits)
        if by > 0 or work.speed_min != work.speed_max:
            yield ("top speed", work.id), changed(project, "work_types", i, **faster(work, by))
        if work.crew_owner == work.id and work.move.days:
            yield ("move", work.id), quicker_moves(project, work, 1 - by * MOVE_STEP)


def faster(work, by):
    """A higher top speed, with the unit price rising along the same line."""
    tops = tuple(top * (1 + by * SPEED_STEP) for top in work.speed_max)
    prices = tuple(
        base + (dear - base) * (new - low) / (old - low) if old > low else base
        for base, dear, low, old, new in zip(
            work.per_unit, work.per_unit_at_max, work.speed_min, work.speed_max, tops, strict=True
        )
    )
    return {"speed_max": tops, "per_unit_at_max": prices}


def quicker_moves(project, owner, share):
    move = owner.move
    move = replace(move, days=move.days * share, days_per_length=move.days_per_length * share)
    for index, work in enumerate(project.work_types):
        if work.crew_owner == owner.id:
            project = changed(project, "work_types", index, move=move)
    return project


def is_convex(project):
    """A wait in calendar days jumps at each weekend."""
    waits = [link.wait_elapsed for link in project.links]
    return not any(waits) and not any(any(w.wait_after_elapsed) for w in project.work_types)


def test_no_change_saves_more_than_said_and_its_opposite_costs_no_less():
    """Together the two pin each figure down, wherever the cost has one slope."""
    plans = [plan for plan in random_plans(30) if is_convex(plan.project)]
    for plan in plans:
        check_against_nudges(plan)
    assert len({kind for plan in plans for kind, _ in savings(plan)}) >= 6


def check_against_nudges(result):
    said, cost = savings(result), cost_with_order_kept(result.project, result)
    name, slack = result.project.name, 2e-3 * result.project.indirect_per_day
    for change, project in nudged(result.project, NUDGE):
        eased = cost_with_order_kept(project, result)
        if eased is not None:
            assert (cost - eased) / NUDGE <= said.get(change, 0) * 1.01 + slack, (name, change)
    for change, project in nudged(result.project, -NUDGE):
        if change in said and (tightened := cost_with_order_kept(project, result)) is not None:
            assert (tightened - cost) / NUDGE >= said[change] * 0.99 - slack, (name, change)
