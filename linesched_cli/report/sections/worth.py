"""What a change is worth, ranked."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.report.document import Cell, Column, Part, Table, Text
from linesched_cli.report.words import Words, called, later, roughly, sentence
from linesched_cli.schedule.margins.savings import Savings, Worth
from linesched_cli.schedule.margins.tie import MOVE_STEP, SPEED_STEP, Change
from linesched_cli.schedule.multipliers import multipliers


def parts(words: Words) -> Iterator[Part]:
    found = multipliers(words.result)
    if found and found.savings:
        yield from _small_changes(words, found.savings)
    yield from _closer_following(words, found.savings if found else None)


def _small_changes(words: Words, savings: Savings) -> Iterator[Part]:
    if not savings.changes:
        yield Text(
            "With the order kept, a day on any one date or wait saves nothing, nor does a "
            "slightly higher top speed. To price a larger change, solve again."
        )
        return
    title = "Saves about" if savings.is_rough else "Saves"
    table = Table(
        [Column("Change"), Column("Where", detail=True), words.money_column(title)],
        [
            [sentence(change(words, worth.change)), _where(words, worth), roughly(worth.saving)]
            for worth in savings.changes
        ],
        short=8,
    )
    yield table.without_empty_columns()
    lines = ["Each is for that change alone, with the order kept; a new order may save more."]
    if savings.is_rough:
        lines.append(
            "Days off and whole days make a saving come in steps, so these are averages: one "
            "such change may save more, or nothing."
        )
    if savings.by_speeds > 1e-4 * abs(words.total) and not savings.is_rough:
        less = words.rate(savings.by_speeds)
        lines.append(f"They come on top of {less} that other speeds and starts would save.")
    lines.append("Twice the change saves at most twice as much: to price a large one, solve again.")
    yield Text(" ".join(lines), aside=True)


def _closer_following(words: Words, savings: Savings | None) -> Iterator[Part]:
    # The trial chose its speeds afresh, and what that alone gains is not the distance's worth.
    is_own = savings and not savings.is_rough and not words.result.comparisons.untidy
    before = words.cheapest.cost - (savings.by_speeds if savings and is_own else 0.0)
    rows: list[list[Cell]] = []
    tried = [w for w in words.result.comparisons.what_ifs if w.change == "follow distance"]
    for what_if in sorted(tried, key=lambda what_if: what_if.cost):
        follow = words.project.work_type(what_if.subject).follow
        saving = max(before - what_if.cost, 0.0)
        gains = not words.is_nothing(saving)
        rows.append(
            [
                words.work(what_if.subject),
                words.length(follow.distance if follow else 0.0),
                words.length(what_if.amount),
                roughly(saving) if gains else roughly(0),
                later(what_if.duration - words.cheapest.duration) if gains else "",
            ]
        )
    if rows:
        columns = [Column("Work type"), Column("Follows at", True), Column("Closer by", True)]
        columns += [words.money_column("Saves"), Column("The job ends")]
        yield Table(columns, rows, "Following more closely", short=8).without_empty_columns()


def change(words: Words, step: Change) -> str:
    """The change in words that fit into a sentence."""
    subject, other = step.subject, step.other
    match step.kind:
        case "deadline":
            return "a day more on the deadline"
        case "milestone":
            return f"a day more for {called('milestone', subject)}"
        case "wait":
            return f"a day off the wait after {words.work(subject)}"
        case "elapsed wait":
            return f"a day off the calendar wait after {words.work(subject)}"
        case "link":
            return f"a day off the wait from {words.task(other)} to {words.task(subject)}"
        case "max wait":
            return (
                f"a day more on the greatest wait from {words.task(other)} to {words.task(subject)}"
            )
        case "follow days":
            return f"letting {words.work(subject)} follow a day sooner"
        case "keep up":
            return f"a day more for {words.work(subject)} to keep up with {words.work(other)}"
        case "move":
            return f"{MOVE_STEP:.0%} off the time of crew moves for {words.work(subject)}"
        case "available":
            return f"access to {subject} a day sooner"
        case "activity available":
            return f"letting {words.work(subject)} start a day sooner"
        case "option arrives":
            return f'having "{words.option(subject, other)}" for {words.work(subject)} a day sooner'
        case "option leaves":
            return (
                f'keeping "{words.option(subject, other)}" for {words.work(subject)} a day longer'
            )
        case "closure starts":
            return f"starting {called('closure', subject)} a day later"
        case "closure ends":
            return f"ending {called('closure', subject)} a day sooner"
        case "pin earlier":
            return f"the pinned start of {words.task(subject)} a day sooner"
        case "pin later":
            return f"the pinned start of {words.task(subject)} a day later"
        case "top speed":
            return f"a top speed {SPEED_STEP:.0%} higher for {words.work(subject)}"
        case "activity days":
            return f"doing {words.work(subject)} in a day less"


def _where(words: Words, worth: Worth) -> str:
    is_link = worth.change.kind in ("link", "max wait")
    return words.where([worth.change.subject] if is_link else worth.works)
