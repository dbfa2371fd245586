"""What a change is worth, ranked."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.report.document import Column, Figure, Part, Table, Text
from linesched_cli.report.words import Words, called, roughly, sentence
from linesched_cli.report.worth import MOVE_STEP, SPEED_STEP, Worth, worth_of_changes


def parts(words: Words) -> Iterator[Part]:
    if all(task.day_value is None for task in words.result.tasks):
        return
    changes = worth_of_changes(words.result)
    if not changes:
        yield Text(
            "No date, wait or top speed holds this plan back: with the order kept, a small "
            "change to any of them saves nothing."
        )
        return
    yield Table(
        [
            Column("Change"),
            Column("Where", detail=True),
            words.money_column("Saves up to"),
        ],
        [
            [sentence(change(words, worth)), _where(words, worth), _saving(worth)]
            for worth in changes
        ],
        short=8,
    )
    yield Text(
        "These hold for small changes, with the order kept. The opposite change, such as a day "
        "off a deadline, costs at least as much. To price a large change, solve again.",
        aside=True,
    )


def change(words: Words, worth: Worth) -> str:
    """The change in words that fit into a sentence."""
    subject = worth.subject
    match worth.kind:
        case "deadline":
            return "a day more on the deadline"
        case "milestone":
            return f"a day more for {called('milestone', subject)}"
        case "wait":
            return f"a day off the wait after {words.work(subject)}"
        case "elapsed wait":
            return f"a day off the calendar wait after {words.work(subject)}"
        case "link":
            return f"a day off the wait from {words.task(worth.tasks[0])} to {words.task(subject)}"
        case "move":
            return f"{MOVE_STEP:.0%} off the time of crew moves for {words.work(subject)}"
        case "available":
            return f"access to {subject} a day sooner"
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


def _saving(worth: Worth) -> Figure:
    return roughly(worth.saving) if worth.priced else Figure("solve to see", 0)


def _where(words: Words, worth: Worth) -> str:
    if worth.kind == "link":
        return words.named[worth.subject].block
    return words.blocks(words.named[task].block for task in worth.tasks)
