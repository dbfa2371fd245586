"""What a planner should be told of a plan, in the summary and the report alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from linesched_cli import wording
from linesched_cli.project.model import Closure
from linesched_cli.project.seasons import Span
from linesched_cli.report.words import Words, called, count, later, sentence
from linesched_cli.schedule.breaks import breaks
from linesched_cli.schedule.cost import changeable
from linesched_cli.schedule.fronts import Advance
from linesched_cli.schedule.gaps import gaps, length, open_spans
from linesched_cli.schedule.margins.dates import Dates
from linesched_cli.schedule.pace import Work, paces
from linesched_cli.schedule.result import Breaks, TaskLink

_LONGER = 0.05
"""Waiting for whole blocks is worth a note when it adds this share to the job."""
_MANY_BREAKS, _BREAKS_A_STEP = 10, 0.25
_DAY = 1.0
"""A closure that loses less is not worth a note."""
_MOST_CLOSURES = 3


class Saving(NamedTuple):
    amount: float
    """0 where it is only rounding, and negative where the plain plan is cheaper."""
    share: float | None
    against: str


def saving(words: Words) -> Saving | None:
    """Against a planner's obvious plan, or else the best plan in chainage order.

    The initial speeds are only a guess, so a saving against them would flatter the plan.
    """
    others = words.result.comparisons
    plain = others.chainage_steady or others.chainage_best
    if plain is None or not words.result.tasks:
        return None
    speeds = "one steady rate for each trade" if others.chainage_steady else "its best speeds"
    amount = 0.0 if words.is_nothing(plain.cost - words.total) else plain.cost - words.total
    return Saving(
        amount, amount / plain.cost if plain.cost > 0 else None, f"chainage order at {speeds}"
    )


def notes(words: Words) -> list[str]:
    """Each names what is lost, and the key or flag that mends it."""
    return [*_whole_blocks(words), *_unpaused(words), *_paid_to_sit(words), *_tidiness(words)]


def _whole_blocks(words: Words) -> Iterator[str]:
    for trailing in (w for w in words.result.comparisons.what_ifs if w.change == "trailing"):
        more = words.cheapest.duration - trailing.duration
        if trailing.duration > 0 and (part := more / trailing.duration) > _LONGER:
            yield (
                f"Waiting for whole blocks adds {wording.days(more)} ({part:.0%}) to the job, "
                "in the same order at the same speeds. If crews may trail each other "
                "through a block, give their work types `follow: {distance, days}`."
            )


def _unpaused(words: Words) -> Iterator[str]:
    if not words.project.closures:
        return
    dates = Dates(words.project)
    arriving: dict[str, list[TaskLink]] = defaultdict(list)
    for link in words.result.links:
        arriving[link.after].append(link)
    losses: dict[str, list[tuple[float, Work]]] = defaultdict(list)
    for name, work in words.works.items():
        if work.state != "planned" or work.critical is None:
            continue
        pace, closures = paces(words.project).of(work.id), dates.closures(work)
        behind = [each for each in closures if each.end <= work.start + 1e-6]
        last = max(behind, key=lambda closure: closure.end, default=None)
        if last and pace.worked_days(last.end, work.start) < _DAY:
            days = open_spans(pace, _ready(words, dates, work, arriving[name]), last.start)
            if (lost := length(days) - _closed(days, closures)) >= _DAY:
                losses[last.name].append((lost, work))
    worst = sorted(losses.items(), key=lambda item: -max(lost for lost, _ in item[1]))
    for closure, waiting in worst[:_MOST_CLOSURES]:
        lost, work = max(waiting, key=lambda pair: pair[0])
        others = f" It holds back {len(waiting) - 1:,} more in this way." * (len(waiting) > 1)
        weekly = ", or give weekly days off under `calendars`" * _is_weekly(dates, work)
        yield (
            f"{sentence(called('closure', closure))} makes {words.task(work)} wait, since work "
            f"cannot pause for a closure: that leaves {wording.days(lost)} before it unused."
            f"{others} If work may stop and go on afterwards, write it under `seasons` with "
            f"`pace: 0`{weekly}."
        )


def _is_weekly(dates: Dates, work: Work) -> bool:
    return sum(closure.end - closure.start <= 3 for closure in dates.closures(work)) >= 4


def _ready(words: Words, dates: Dates, work: Work, links: list[TaskLink]) -> float:
    """When it could start, but for closures."""
    own = Advance(words.project, work)
    days = [d.day for d in dates.of(work) if d.side == "not before" and d.rule != "closure"]
    for link in links:
        there = Advance(words.project, words.works[link.before]).last_at(link.from_share)
        days.append(there + link.wait - (own.first_at(link.to_share) - work.start))
    return max(days)


def _closed(days: list[Span], closures: list[Closure]) -> float:
    """How many of these days lie in any of the closures."""
    total, reached = 0.0, 0.0
    for closure in sorted(closures, key=lambda closure: closure.start):
        first, reached = max(closure.start, reached), max(closure.end, reached)
        total += sum(max(min(end, reached) - max(start, first), 0.0) for start, end in days)
    return total


def _paid_to_sit(words: Words) -> Iterator[str]:
    if not words.project.closures:
        return
    dates, today = Dates(words.project), paces(words.project).status_day
    paid: dict[str, tuple[float, float]] = {}
    names: dict[str, None] = {}
    for crew, between in gaps(words.result):
        for gap in (gap for gap in between if gap.after.state == "planned" and not gap.stand_down):
            rate = words.project.work_type(gap.after.work_type).gang(crew.option).idle_per_day
            spare = [(max(start, today), end) for start, end in gap.spare if end > today]
            closures = dates.closures(gap.after) if rate and spare else []
            if (days := _closed(spare, closures)) >= _DAY:
                before = paid.get(crew.name, (0.0, 0.0))
                paid[crew.name] = before[0] + days, before[1] + rate * days
                names |= {called("closure", c.name): None for c in closures if _closed(spare, [c])}
    if paid:
        days, money = map(sum, zip(*paid.values(), strict=True))
        who = f"Crew {next(iter(paid))} is" if len(paid) == 1 else f"{count(len(paid), 'crew')} are"
        yield (
            f"{who} paid {words.money(money)} to sit through {wording.listing(list(names), 3)}, "
            f"for {wording.days(days)}{' in all' * (len(paid) > 1)}. If a crew can be sent away, "
            "give it `cost.stand_down`; a stop under `seasons` with `pace: 0` is not paid for."
        )


def _tidiness(words: Words) -> Iterator[str]:
    result, others = words.result, words.result.comparisons
    own = result.breaks or breaks(words.project, result.tasks)
    total = own.jumps + own.speed_changes
    baseline = words.project.progress and words.project.progress.baseline
    if others.untidy and baseline and baseline.work:
        yield from _kept(words)
    elif others.untidy:
        yield _tidied(words, own)
    elif words.project.tidy is None and result.history is None:
        steps = len(result.tasks) - len(words.routes)
        if total >= max(_MANY_BREAKS, _BREAKS_A_STEP * steps):
            made = _in_words(own).removeprefix("0 jumps and ")
            yield (
                f"The crews make {made}. For a plan that is easier to follow on site, "
                "`solve --tidy 2%` trades up to that share of the cost for straight, steady runs."
            )


def _kept(words: Words) -> Iterator[str]:
    if (more := words.total - words.cheapest.cost) > 0 and not words.is_nothing(more):
        aim = "tidy and close" if words.project.tidy else "close"
        yield (
            f"Keeping {aim} to the earlier plan costs {words.money(more)} more than the cheapest "
            "plan found. For that one, solve with `--tidy 0`."
        )


def _tidied(words: Words, own: Breaks) -> str:
    before, more = words.result.comparisons.untidy_breaks, words.total - words.cheapest.cost
    if before == own and words.is_nothing(more):
        return f"No tidier plan was found within the share allowed: it has {_in_words(own)}."
    base = changeable(words.project, words.result.cost) - more
    part = (
        f" ({wording.percent(more / base)} of the cost that planning can change)"
        if base > 0
        else ""
    )
    price = "nothing" if more <= 0 or words.is_nothing(more) else words.money(more) + part
    ends = later(words.duration - words.cheapest.duration)
    gain = f", in place of {before.jumps:,} and {before.speed_changes:,}" if before else ""
    return f"Tidying costs {price}, and the job ends {ends}. It leaves {_in_words(own)}{gain}."


def _in_words(found: Breaks) -> str:
    changes = count(found.speed_changes, "change")
    return f"{count(found.jumps, 'jump')} and {changes} of speed"
