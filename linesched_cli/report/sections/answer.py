"""The opening: the figures, how sure they are, and the few things that matter most."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli import wording
from linesched_cli.report.critical import governors
from linesched_cli.report.document import Headline
from linesched_cli.report.sections.worth import change
from linesched_cli.report.words import Words, count
from linesched_cli.report.worth import worth_of_changes
from linesched_cli.schedule.result import Figures


def headlines(words: Words) -> list[Headline]:
    result, calendar = words.result, words.project.calendar
    size = f"{count(len(result.tasks), 'task')}, {count(len(words.routes), 'crew')}"
    found = [
        Headline("Cost", words.money(words.total), size),
        Headline(
            "Duration",
            wording.days(words.duration),
            f"{words.starting(0)} to {words.ending(words.duration)}" if calendar else "",
        ),
        Headline("Status", result.status, _proof(words)),
    ]
    plain = result.comparisons.chainage_initial
    if plain and plain.cost > 0 and plain.cost - words.total > 1e-6 * plain.cost:
        saving = plain.cost - words.total
        remark = f"{wording.percent(saving / plain.cost)} against chainage order at initial speeds"
        found.append(Headline("Saving", words.money(saving), remark))
    return found


def answer(words: Words) -> list[str]:
    lines = [_status(words), *words.result.notes]
    for more in (_replan, _pins, _late_milestones, _advice):
        lines += more(words)
    return lines


def _proof(words: Words) -> str:
    if words.result.status == "optimal":
        return "proven"
    gap = words.result.gap
    return "no bound" if gap is None else f"gap {wording.percent(gap)}"


def _status(words: Words) -> str:
    result = words.result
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
        states = [task.state for task in words.result.tasks]
        yield (
            f"Re-planned from {words.starting(progress.day)}, with "
            f"{count(states.count('finished'), 'task')} finished and "
            f"{states.count('under way'):,} under way."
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
    late = [done for done in words.result.milestones if done.reached > done.due + 1e-6]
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
        blocks = words.place(task.block for task in ranked[0].tasks)
        yield f"The duration depends most on {words.work(ranked[0].work_type)}, in {blocks}."
    if changes := [worth for worth in worth_of_changes(words.result) if worth.priced]:
        yield (
            f"The small change worth most is {change(words, changes[0])}: it saves up to "
            f"{words.rate(changes[0].saving)}."
        )


def _cost_against(words: Words, other: Figures) -> str:
    more = words.total - other.cost
    if abs(more) <= 1e-6 * abs(words.total):
        return "costs the same"
    return f"costs {words.money(abs(more))} {'more' if more > 0 else 'less'}"


def _end_against(words: Words, other: Figures) -> str:
    later = words.duration - other.duration
    if abs(later) < 0.005:
        return "ends at the same time"
    return (
        f"ends {wording.days(abs(later))} {'later' if later > 0 else 'sooner'} "
        f"({words.ending(words.duration)} against {words.ending(other.duration)})"
    )
