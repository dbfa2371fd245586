"""What `solve` and `iterate` print and write when they are done."""

from __future__ import annotations

from itertools import groupby
from pathlib import Path

import click
from rich.cells import cell_len, set_cell_size

from linesched_cli.commands.console import console
from linesched_cli.commands.solving import exit_without_schedule
from linesched_cli.files import check_writable
from linesched_cli.project.model import Project
from linesched_cli.report.notes import notes, saving
from linesched_cli.report.sections.options import chosen
from linesched_cli.report.words import Words
from linesched_cli.schedule.file import write_result
from linesched_cli.schedule.late import missed_in_words
from linesched_cli.schedule.result import Figures, Result, ScheduledTask
from linesched_cli.schedule.usage import usage
from linesched_cli.wording import days, listing, money, number, percent, plain

_MOST_CREWS = 24
_MOST_ACTIVITIES = 12
_MOST_SPEEDS = 12
_MOST_RUNS = 10
_WIDEST_LABEL = 24


def is_standard_output(json_file: Path | None) -> bool:
    return str(json_file) == "-"


def check_result_file(json_file: Path | None, project: Project) -> None:
    if json_file and not is_standard_output(json_file):
        check_writable(json_file, project.sources)


def deliver(result: Result, json_file: Path | None) -> None:
    """Write the result file, print the summary, and exit if there is no schedule."""
    if is_standard_output(json_file):
        click.echo(result.to_json().encode(), nl=False)
    elif json_file:
        write_result(result, json_file)
    exit_without_schedule(result)
    if not is_standard_output(json_file):
        print_summary(result)


def print_summary(result: Result) -> None:
    words, screen = Words(result), console()
    width = min(screen.width, 100)
    screen.print(plain(result.project.name), style="bold")
    _print_rows(_headline(words), width)
    lists = [
        ("Each crew's blocks in order, with speeds", "crews", _crews(words), _MOST_CREWS),
        ("Activities", "activities", _activities(words), _MOST_ACTIVITIES),
    ]
    for title, section, rows, most in lists:
        if rows:
            screen.print(f"\n{title}", style="bold")
            _print_rows(rows[:most] if len(rows) > most + 1 else rows, width)
        if len(rows) > most + 1:
            screen.print(f"  and {len(rows) - most:,} more: `linesched report --section {section}`")


def _crews(words: Words) -> list[tuple[str, str]]:
    return [(crew, _route(words.project, tasks)) for crew, tasks in words.routes.items()]


def _activities(words: Words) -> list[tuple[str, str]]:
    rows = []
    for activity in sorted(words.result.activities, key=lambda activity: activity.start):
        first, last = (cell.text for cell in words.span_cells([activity]))
        dates = f"{first} to {last}" if words.project.calendar else f"day {first} to {last}"
        rows.append((words.task(activity), dates))
    return rows


def _print_rows(rows: list[tuple[str, str]], width: int) -> None:
    """Labels and their text, side by side. A long label gets a line of its own."""
    labelled = [(plain(label), plain(text)) for label, text in rows]
    column = min(max(cell_len(label) for label, _ in labelled), _WIDEST_LABEL)
    for label, text in labelled:
        if cell_len(label) > column:
            click.echo(f"  {label}")
            label = ""
        for line in _wrapped(text, width - column - 4):
            click.echo(f"  {set_cell_size(label, column)}  {line}".replace("\xa0", " "))
            label = ""


def _wrapped(text: str, room: int) -> list[str]:
    """Lines of at most `room` cells of a terminal, in which a kanji takes two."""
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        if lines and cell_len(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _headline(words: Words) -> list[tuple[str, str]]:
    result, others = words.result, words.result.comparisons
    ending = f", ending {result.finish_date}" if result.finish_date else ""
    rows = [
        ("Cost", money(words.total, words.project.currency)),
        ("Duration", f"{days(words.duration)}{ending}"),
        ("Status", _status(result)),
    ]
    if result.missed:
        rows.append(("LATE", f"it {missed_in_words(result, 8)}"))
    rows += [("Saves", text) for text in _saving(words)]
    if others.without_pins:
        rows.append(("Pins", f"{_change(words, others.without_pins)} against no pins"))
    if others.earlier_plan:
        rows.append(("Change", f"{_change(words, others.earlier_plan)} against the earlier plan"))
    if options := [f"{words.work(work)}: {choice}" for work, choice in chosen(words).items()]:
        more = [f"and {len(options) - 6} more"] * (len(options) > 6)
        rows.append(("Options", "; ".join([*options[:6], *more])))
    if peaks := _peaks(result):
        rows.append(("Peaks", listing(peaks)))
    return rows + [("Note", note) for note in (*result.notes, *notes(words))]


def _saving(words: Words) -> list[str]:
    saved = saving(words)
    if saved is None:
        return []
    if saved.amount == 0:
        return [f"nothing against {saved.against}"]
    if saved.amount < 0:
        return [f"nothing: it costs {_amount(words, -saved.amount)} more than {saved.against}"]
    share = f" ({percent(saved.share)})" if saved.share else ""
    return [f"{_amount(words, saved.amount)}{share} against {saved.against}"]


def _amount(words: Words, difference: float) -> str:
    """A small difference does not get more figures than the total that it is part of."""
    if difference < 100 <= abs(words.total):
        difference = float(f"{difference:.3g}")
    return money(difference, words.project.currency)


def _status(result: Result) -> str:
    if result.bound is None or result.gap is None:
        return f"{result.status}; nothing is proven about the best possible"
    bound = money(result.bound, result.project.currency)
    which = "no schedule that is no later" if result.missed else "no schedule"
    return f"{result.status}, gap {percent(result.gap)}: {which} costs less than {bound}"


def _change(words: Words, other: Figures) -> str:
    dearer = 0.0 if words.is_nothing(words.total - other.cost) else words.total - other.cost
    sooner = round(other.duration - words.duration, 5)
    cost = f"{_amount(words, abs(dearer))} {'more' if dearer >= 0 else 'less'}"
    return f"{cost} and {days(abs(sooner))} {'earlier' if sooner > 0 else 'later'}"


def _peaks(result: Result) -> list[str]:
    peaks = []
    for used in usage(result.project, result.tasks, result.activities).values():
        resource = used.resource
        limit = "" if resource.limit is None else f" of {number(resource.limit, 3)}"
        if used.peak:
            peaks.append(f"{resource.name} {number(used.peak, 3)}{limit} {resource.unit}".strip())
    return peaks


def _route(project: Project, tasks: list[ScheduledTask]) -> str:
    """Every speed for a short route; stretches of blocks and the range of speeds for a long one."""
    kinds = list(dict.fromkeys(task.work_type for task in tasks))
    units = {kind: project.work_type(kind).unit for kind in kinds}
    per_day = {kind: f"{unit}/day" if unit else "a\xa0day" for kind, unit in units.items()}
    shared = per_day[kinds[0]] if len(set(units.values())) == 1 else ""
    names = [task.block if len(kinds) == 1 else str(task.id) for task in tasks]
    if len(tasks) <= _MOST_SPEEDS:
        own = ("" if shared else f"\xa0{per_day[task.work_type]}" for task in tasks)
        steps = (
            f"{name}\xa0({number(task.speed, 3)}{unit})"
            for name, task, unit in zip(names, tasks, own, strict=True)
        )
        return f"{', '.join(steps)} {shared}".strip()
    places = [project.block_index[task.block] for task in tasks]
    breaks = [0]
    for step in range(1, len(tasks)):
        breaks.append(breaks[-1] + (abs(places[step] - places[step - 1]) != 1))
    runs = [
        [names[step] for step in run] for _, run in groupby(range(len(tasks)), breaks.__getitem__)
    ]
    shown = [run[0] if len(run) == 1 else f"{run[0]}..{run[-1]}" for run in runs[:_MOST_RUNS]]
    more = f" and {sum(map(len, runs[_MOST_RUNS:]))} more" if len(runs) > _MOST_RUNS else ""
    ranges = []
    for kind in kinds:
        speeds = [task.speed for task in tasks if task.work_type == kind]
        ends = " to ".join(dict.fromkeys(number(pick(speeds), 3) for pick in (min, max)))
        ranges.append(f"{kind} " * (len(kinds) > 1) + f"{ends} {per_day[kind]}")
    return f"{', '.join(shown)}{more}; {', '.join(ranges)}"
