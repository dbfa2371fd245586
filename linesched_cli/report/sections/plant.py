"""Each resource against its limit: where it is the bottleneck, and what more of it is worth."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli import wording
from linesched_cli.project.model import Resource
from linesched_cli.project.seasons import Span
from linesched_cli.report.document import Bullets, Cell, Column, Figure, Part, Table
from linesched_cli.report.words import Words, later, tenths
from linesched_cli.schedule.result import TaskLink
from linesched_cli.schedule.usage import Usage, usage


def parts(words: Words) -> Iterator[Part]:
    result = words.result
    used = [u for u in usage(words.project, result.tasks, result.activities).values() if u.levels]
    if not used:
        return
    columns = [
        Column("Resource"),
        *(Column(title, True) for title in ("Limit", "Peak", "Mean")),
        words.time_column("From", detail=True),
        words.time_column("To", detail=True),
        Column("Days at limit", True),
        words.money_column("Price of peak"),
    ]
    yield Table(columns, [_row(words, each) for each in used], short=12).without_empty_columns()
    if lines := [line for each in used for line in _findings(words, each)]:
        yield Bullets(lines)


def _row(words: Words, used: Usage) -> list[Cell]:
    resource, first, last = used.resource, used.levels[0].start, used.levels[-1].finish
    mean = sum(level.amount * (level.finish - level.start) for level in used.levels) / (
        last - first
    )
    is_limited = resource.limit is not None
    return [
        resource.name,
        _amount(resource, resource.limit or 0.0) if is_limited else "",
        _amount(resource, used.peak),
        _amount(resource, mean),
        words.start_cell(first),
        words.finish_cell(last),
        tenths(sum(end - start for start, end in _at_limit(used))) if is_limited else "",
        words.amount(resource.cost_per_peak * used.peak) if resource.cost_per_peak else "",
    ]


def _amount(resource: Resource, value: float) -> Figure:
    return Figure(f"{wording.number(value, 3)} {resource.unit}".strip(), value)


def _at_limit(used: Usage) -> list[Span]:
    spans: list[Span] = []
    for level in used.levels:
        if used.resource.limit is not None and level.amount >= used.resource.limit * (1 - 1e-4):
            joins = bool(spans) and level.start - spans[-1][1] < 1e-3
            spans.append((spans.pop()[0] if joins else level.start, level.finish))
    return spans


def _findings(words: Words, used: Usage) -> Iterator[str]:
    resource = used.resource
    waits = [
        link
        for link in words.result.links
        if link.rule == "resource" and link.name == resource.id and link.driving
    ]
    critical = [link for link in waits if words.works[link.after].critical]
    if critical:
        who = _who(words, critical)
        yield f"{resource.name} is a bottleneck. Critical work waits for it: {who}."
    elif waits:
        yield f"{resource.name} holds up only work that has float: {_who(words, waits)}."
    elif spans := _at_limit(used):
        start, end = max(spans, key=lambda span: span[1] - span[0])
        yield (
            f"{resource.name} is at its limit for longest from {words.starting(start)} to "
            f"{words.ending(end)}, but no work waits for it."
        )
    for what_if in words.result.comparisons.what_ifs:
        if what_if.change == "resource limit" and what_if.subject == resource.id:
            more = f"With {_amount(resource, what_if.amount).text} more of {resource.name}"
            saving = words.cheapest.cost - what_if.cost
            if saving <= 0 or words.is_nothing(saving):
                yield f"{more}, no cheaper plan was found."
            else:
                ends = later(what_if.duration - words.cheapest.duration)
                yield f"{more}, a plan was found that saves {words.money(saving)} and ends {ends}."


def _who(words: Words, links: list[TaskLink]) -> str:
    works = sorted({link.after for link in links}, key=lambda name: (words.works[name].start, name))
    return wording.listing(
        [f"{words.task(name)} until {words.starting(words.works[name].start)}" for name in works], 4
    )
