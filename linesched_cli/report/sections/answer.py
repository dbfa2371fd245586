"""The opening: the figures, how sure they are, and the few things that matter most."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli import wording
from linesched_cli.report.critical import governors
from linesched_cli.report.document import Headline
from linesched_cli.report.notes import notes, saving
from linesched_cli.report.sections.worth import change
from linesched_cli.report.words import Words, count, later
from linesched_cli.schedule.late import missed_in_words
from linesched_cli.schedule.multipliers import multipliers
from linesched_cli.schedule.result import Figures


def headlines(words: Words) -> list[Headline]:
    result, calendar = words.result, words.project.calendar
    crews = f", {count(len(words.routes), 'crew')}" if words.routes else ""
    found = [
        Headline("Cost", words.money(words.total), words.size + crews),
        Headline(
            "Duration",
            wording.days(words.duration),
            f"{words.starting(0)} to {words.ending(words.duration)}" if calendar else "",
        ),
        Headline("Status", result.status, _proof(words)),
    ]
    if (saved := saving(words)) and saved.amount > 0 and saved.share:
        remark = f"{wording.percent(saved.share)} against {saved.against}"
        found.append(Headline("Saving", words.money(saved.amount), remark))
    return found


def answer(words: Words) -> list[str]:
    lines = [_status(words), *words.result.notes]
    for more in (_clash, _replan, _pins, _late_milestones, notes, _advice):
        lines += more(words)
    return lines


def _proof(words: Words) -> str:
    if words.result.missed:
        return missed_in_words(words.result, 2)
    if words.result.status == "optimal":
        return "proven"
    gap = words.result.gap
    return "no bound" if gap is None else f"gap {wording.percent(gap)}"


def _clash(words: Words) -> Iterator[str]:
    """Why a late plan is late."""
    if conflict := words.result.conflict:
        if conflict.rules:
            yield f"These cannot all hold: {'; '.join(conflict.rules)}."
        if conflict.remedies:
            yield f"Any one of these would keep the dates: {'; '.join(conflict.remedies)}."


def _status(words: Words) -> str:
    result = words.result
    if result.missed:
        late = f"This plan is late: it {missed_in_words(result, 8)}. It keeps every other rule."
        if result.bound is None:
            return late
        return f"{late} None that is no later costs less than {words.money(result.bound)}."
    if result.status == "optimal":
        return "This is the cheapest plan that keeps every rule, proven to within 0.01%."
    if result.bound is None or result.gap is None:
        return "This plan keeps every rule. It is not known how much cheaper one could be."
    return (
        f"This plan keeps every rule. None can cost less than {words.money(result.bound)}, so at "
        f"most {words.money(max(words.total - result.bound, 0.0))} is left to gain: "
        f"{wording.percent(result.gap)} of the cost that planning can change."
    )


def _replan(words: Words) -> Iterator[str]:
    if progress := words.project.progress:
        states = [work.state for work in words.works.values()]
        done = count(states.count("finished"), "task" if words.named else "activity")
        yield (
            f"Re-planned from {words.starting(progress.day)}, with "
            f"{done} finished and {states.count('under way'):,} under way."
        )
    if earlier := words.result.comparisons.earlier_plan:
        yield (
            f"Against the earlier plan it {_cost_against(words, earlier)} and "
            f"{_end_against(words, earlier)}."
        )


def _pins(words: Words) -> Iterator[str]:
    project, comparisons = words.project, words.result.comparisons
    if not (project.pins or project.pinned_orders):
        return
    free = comparisons.without_pins
    if free is None:
        yield "The plan keeps the pins. What they cost was not worked out."
    elif words.total - free.cost <= 1e-6 * abs(words.total):
        if comparisons.without_pins_proven:
            yield "The pins cost nothing: no plan without them is cheaper."
        else:
            yield "The pins seem to cost nothing: no cheaper plan was found without them."
    else:
        proven = comparisons.without_pins_proven and words.result.status == "optimal"
        yield (
            f"The pins cost {'' if proven else 'about '}{words.money(words.total - free.cost)}: "
            f"the cheapest plan{'' if comparisons.without_pins_proven else ' found'} without "
            f"them costs {words.money(free.cost)} and takes {wording.days(free.duration)}."
        )


def _late_milestones(words: Words) -> Iterator[str]:
    hard = {date.name for date in words.result.missed if date.rule == "milestone"}
    reached = (done for done in words.result.milestones if done.id not in hard)
    late = [done for done in reached if done.reached > done.due + 1e-6]
    if late:
        names = [f"{done.id} by {wording.days(done.reached - done.due)}" for done in late]
        penalties = sum(done.cost for done in late)
        yield (
            f"It misses {'milestone' if len(late) == 1 else 'milestones'} "
            f"{wording.listing(names, 4)}"
            + (f", and pays {words.money(penalties)} for that." if penalties else ".")
        )


def _advice(words: Words) -> Iterator[str]:
    if ranked := governors(words.result):
        tasks = ranked[0].tasks
        place = f", in {words.place(task.block for task in tasks)}" if tasks else ""
        yield f"The duration depends most on {words.work(ranked[0].subject)}{place}."
    found = multipliers(words.result)
    if found and found.savings and found.savings.changes:
        best, about = found.savings.changes[0], "about " * found.savings.is_rough
        yield (
            f"The small change worth most is {change(words, best.change)}: it saves "
            f"{about}{words.rate(best.saving)}."
        )


def _cost_against(words: Words, other: Figures) -> str:
    more = words.total - other.cost
    if words.is_nothing(more):
        return "costs the same"
    return f"costs {words.money(abs(more))} {'more' if more > 0 else 'less'}"


def _end_against(words: Words, other: Figures) -> str:
    days = words.duration - other.duration
    both = f" ({words.ending(words.duration)} against {words.ending(other.duration)})"
    return f"ends {later(days)}{both if abs(days) >= 0.005 else ''}"
