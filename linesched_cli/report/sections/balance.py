"""The balance on the critical network: what a day gained costs and saves, slice by slice."""

from __future__ import annotations

from collections.abc import Iterator
from string import ascii_uppercase

from linesched_cli import wording
from linesched_cli.report.critical import Reasons
from linesched_cli.report.document import Cell, Column, Figure, Part, Table, Text
from linesched_cli.report.words import Words, called, count, roughly, sentence, subject_of
from linesched_cli.schedule.cuts import Cut, Saving, cuts
from linesched_cli.schedule.multipliers import Balance, multipliers
from linesched_cli.schedule.result import TaskLink

_MEANINGS = {
    "even speed": "An even speed: a task has one speed across its block, and only a part of the "
    "way is critical. It balances over the whole task.",
    "chosen speed": "A chosen speed is set by something other than its price: whole days, days "
    "off, or a plan that was tidied or kept as it was.",
    "supply limit": "A supply limit: more speed would take more of a resource that is limited, or "
    "paid by its peak.",
}


def parts(words: Words) -> Iterator[Part]:
    found = dict(zip(ascii_uppercase, cuts(words.result), strict=False))
    if not found:
        return
    yield Text(
        "To end a day sooner, all critical work that is going on at some moment must give up a "
        "day: that is a slice. Across each slice, speeding up costs just what the day saves, "
        "unless a speed limit, a wait or a date holds the plan."
    )
    yield Table(
        [
            Column("Slice"),
            words.time_column("On"),
            Column("Through", detail=True),
            words.money_column("Speeding up costs"),
            words.money_column("A day saves"),
            Column("Held by"),
        ],
        [
            [
                letter,
                words.start_cell(cut.day),
                _first_few([words.task(part.task) for part in _dearest_first(cut)]),
                _rate(words, sum(part.cost for part in cut.tasks)) if cut.tasks else "",
                _rate(words, cut.saving),
                _first_few(_holders(words, cut)) or "in balance",
            ]
            for letter, cut in found.items()
        ],
    )
    more_than_indirect = any(len(cut.savings) > 1 for cut in found.values())
    saves = _what_a_day_saves(words, list(found.values()))
    yield Text(saves, aside=True, detail=not more_than_indirect)
    if any(part.task.critical is False for cut in found.values() for part in cut.tasks):
        yield Text(
            "A task with float is in a slice where its pace still costs money, as when a paid crew "
            "would stand waiting for it.",
            aside=True,
            detail=True,
        )
    if any(part.cost < 0 for cut in found.values() for part in cut.tasks):
        yield Text(
            "A cost is negative where a day less saves more in day rates than the speed costs.",
            aside=True,
            detail=True,
        )
    held = {part.limit for cut in found.values() for part in cut.tasks if _is_held(part, cut)}
    for limit, meaning in _MEANINGS.items():
        if limit in held:
            yield Text(meaning, aside=True, detail=True)
    for letter, cut in found.items():
        yield _detail(words, letter, cut)


def _dearest_first(cut: Cut) -> list[Balance]:
    return sorted(cut.tasks, key=lambda part: -part.value)


def _rate(words: Words, value: float) -> Figure:
    found = multipliers(words.result)
    return roughly(value if found and abs(value) > found.least else 0.0)


def _is_held(part: Balance, cut: Cut) -> bool:
    return part.limit is not None and abs(part.value - part.cost) > 1e-4 * abs(cut.saving)


def _holders(words: Words, cut: Cut) -> list[str]:
    """What makes up the difference between the cost and the saving, the greatest first."""
    reasons = Reasons(words)
    held: list[tuple[float, str]] = []
    limited = [part for part in cut.tasks if _is_held(part, cut)]
    for limit in dict.fromkeys(part.limit for part in limited):
        group = [part for part in limited if part.limit == limit]
        works = list(dict.fromkeys(words.work(subject_of(part.task)) for part in group))
        which = works[0] if len(works) == 1 else count(len(group), "task")
        held.append((sum(part.value - part.cost for part in group), f"{limit} of {which}"))
    held += [(value, _wait(words, link)) for link, value in cut.waits]
    held += [(hold.day_value, reasons.hold(hold)) for hold in cut.dates]
    return list(dict.fromkeys(name for _, name in sorted(held, key=lambda pair: -abs(pair[0]))))


def _wait(words: Words, link: TaskLink) -> str:
    first, second = (
        words.work(subject_of(words.works[name])) for name in (link.before, link.after)
    )
    if not link.wait:
        return f"days off before {second}"
    if link.rule == "crew":
        return f"move of {words.named[link.before].crew}"
    return {
        "follow days": f"days by which {second} trails",
        "keep up": f"{first} keeping up",
        "max wait": f"greatest wait before {first}",
    }.get(link.rule, f"wait after {first}")


def _first_few(names: list[str]) -> str:
    """With semicolons, since the name of a work type may hold commas."""
    return "; ".join(names if len(names) <= 3 else [*names[:2], f"{len(names) - 2} more"])


def _what_a_day_saves(words: Words, found: list[Cut]) -> str:
    kinds = {saving.kind for cut in found for saving in cut.savings}
    extras = {
        "idle": "the pay of crews that would stand a day less",
        "milestone": "penalties and bonuses still ahead",
        "season": "what it grows or shrinks by in the seasons ahead",
        "date": "the worth of dates still to be met",
    }
    more = [text for kind, text in extras.items() if kind in kinds]
    indirect = f"A day saves the indirect cost of {words.money(words.project.indirect_per_day)}"
    return ", plus ".join([indirect, *more]) + "."


def _detail(words: Words, letter: str, cut: Cut) -> Table:
    """Both sides of one slice, item by item. The last two columns add up to the same."""
    reasons = Reasons(words)
    rows: list[list[Cell]] = [
        [
            words.task(part.task),
            f"at its {part.limit}" if part.limit and _is_held(part, cut) else "",
            _rate(words, part.cost),
            _rate(words, part.value),
            "",
        ]
        for part in _dearest_first(cut)
    ]
    for link, value in cut.waits:
        kind = "Move" if link.rule == "crew" else "Wait"
        ends = (link.before, link.after)[:: 1 if link.wait >= 0 else -1]
        name = f"{kind} from {' to '.join(map(words.task, ends))}"
        days = f"{'takes' if link.wait >= 0 else 'at most'} {wording.days(abs(link.wait))}"
        rows.append([name, days if link.wait else "days off", "", _rate(words, value), ""])
    for hold in cut.dates:
        name = words.task(hold.task) if hold.task else ""
        rows.append([name, reasons.hold(hold), "", _rate(words, hold.day_value), ""])
    rows += [
        [sentence(_saving(words, saving)), "", "", "", _rate(words, saving.value)]
        for saving in cut.savings
    ]
    cost = sum(part.cost for part in cut.tasks)
    return Table(
        [
            Column("Item"),
            Column("Held by"),
            *map(words.money_column, ("A day less costs", "Is worth", "A day saves")),
        ],
        rows,
        f"Slice {letter}, on {words.starting(cut.day)}",
        ["Total", "", *(_rate(words, value) for value in (cost, cut.price, cut.saving))],
        short=0,
        sortable=False,
        folded=True,
    )


def _saving(words: Words, saving: Saving) -> str:
    if saving.hold is None:
        return {
            "season": "changes of pace ahead",
            "idle": f"idle pay of {saving.name}",
            "milestone": called("milestone", saving.name),
        }.get(saving.kind, "indirect cost")
    task = words.task(saving.hold.task) if saving.hold.task else ""
    return {
        "deadline": "meeting the deadline",
        "milestone": called("milestone", saving.name),
        "closure": f"ending {task} before {called('closure', saving.name)}",
        "season": f"keeping {task} ahead of a change of season",
        "option": f'ending {task} before "{saving.name}" leaves',
        "pin": f"keeping the pinned start of {task}",
    }.get(saving.hold.rule, f"keeping the date of {task}")
