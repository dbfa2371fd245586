"""What `solve` and `iterate` print and write when they are done."""

from __future__ import annotations

import math
from itertools import groupby
from pathlib import Path

import click
from rich.cells import cell_len, set_cell_size

from linesched_cli.commands.console import console
from linesched_cli.commands.solving import exit_without_schedule
from linesched_cli.files import check_writable
from linesched_cli.project.model import Project
from linesched_cli.schedule.file import write_result
from linesched_cli.schedule.late import missed_in_words
from linesched_cli.schedule.result import Figures, Result, ScheduledTask
from linesched_cli.wording import days, money, number, percent, plain

_MOST_CREWS = 24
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
    screen = console()
    screen.print(plain(result.project.name), style="bold")
    _print_rows(_headline(result), min(screen.width, 100))
    screen.print("\nEach crew's blocks in order, with speeds", style="bold")
    by_crew: dict[str, list[ScheduledTask]] = {crew.name: [] for crew in result.crews}
    for task in sorted(result.tasks, key=lambda task: task.start):
        by_crew[task.crew].append(task)
    rows = [(crew, _route(result.project, tasks)) for crew, tasks in by_crew.items()]
    _print_rows(rows[:_MOST_CREWS], min(screen.width, 100))
    if len(rows) > _MOST_CREWS:
        screen.print(f"  and {len(rows) - _MOST_CREWS} more crews: see `linesched report`")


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


def _headline(result: Result) -> list[tuple[str, str]]:
    currency, total = result.project.currency, result.cost.total or 0.0
    duration = result.duration or 0.0
    ending = f", ending {result.finish_date}" if result.finish_date else ""
    rows = [
        ("Cost", money(total, currency)),
        ("Duration", f"{days(duration)}{ending}"),
        ("Status", _status(result)),
    ]
    if result.missed:
        rows.append(("LATE", f"it {missed_in_words(result)}"))
    others = result.comparisons
    if plain_order := others.chainage_initial:
        rows.append(("Saves", _saving(result, plain_order)))
    if others.without_pins:
        rows.append(("Pins", f"{_change(result, others.without_pins)} against no pins"))
    if others.earlier_plan:
        rows.append(("Change", f"{_change(result, others.earlier_plan)} against the earlier plan"))
    return rows + [("Note", note) for note in result.notes]


def _saving(result: Result, plain_order: Figures) -> str:
    order = "chainage order at the initial speeds"
    saving = _difference(plain_order.cost, result.cost.total or 0.0)
    if saving == 0:
        return f"nothing against {order}"
    if saving < 0:
        return f"nothing: it costs {_amount(-saving, result)} more than {order}"
    share = f" ({percent(saving / plain_order.cost)})" if plain_order.cost > 0 else ""
    return f"{_amount(saving, result)}{share} against {order}"


def _amount(difference: float, result: Result) -> str:
    """A small difference does not get more figures than the total that it is part of."""
    if difference < 100 <= abs(result.cost.total or 0.0):
        difference = float(f"{difference:.3g}")
    return money(difference, result.project.currency)


def _difference(value: float, other: float) -> float:
    """0 where it is only the solvers' rounding."""
    return 0.0 if math.isclose(value, other, rel_tol=1e-7, abs_tol=1e-9) else value - other


def _status(result: Result) -> str:
    if result.bound is None or result.gap is None:
        return f"{result.status}; nothing is proven about the best possible"
    bound = money(result.bound, result.project.currency)
    return f"{result.status}, gap {percent(result.gap)}: no schedule costs less than {bound}"


def _change(result: Result, other: Figures) -> str:
    dearer = _difference(result.cost.total or 0.0, other.cost)
    later = _difference(result.duration or 0.0, other.duration)
    return (
        f"{_amount(abs(dearer), result)} {'more' if dearer >= 0 else 'less'} and "
        f"{days(abs(later))} {'later' if later >= 0 else 'earlier'}"
    )


def _route(project: Project, tasks: list[ScheduledTask]) -> str:
    """Every speed for a short route; stretches of blocks and the range of speeds for a long one."""
    kinds = list(dict.fromkeys(task.work_type for task in tasks))
    unit = project.work_type(kinds[0]).unit if len(kinds) == 1 else ""
    per_day = f"{unit}/day" if unit else "a\xa0day"
    names = [task.block if len(kinds) == 1 else str(task.id) for task in tasks]
    if len(tasks) <= _MOST_SPEEDS:
        steps = (f"{name}\xa0({number(t.speed, 3)})" for name, t in zip(names, tasks, strict=True))
        return f"{', '.join(steps)} {per_day}"
    places = [project.block_index[task.block] for task in tasks]
    breaks = [0]
    for step in range(1, len(tasks)):
        breaks.append(breaks[-1] + (abs(places[step] - places[step - 1]) != 1))
    runs = [
        [names[step] for step in run] for _, run in groupby(range(len(tasks)), breaks.__getitem__)
    ]
    shown = [run[0] if len(run) == 1 else f"{run[0]}..{run[-1]}" for run in runs[:_MOST_RUNS]]
    more = f" and {sum(map(len, runs[_MOST_RUNS:]))} more" if len(runs) > _MOST_RUNS else ""
    low, high = (number(pick(task.speed for task in tasks), 3) for pick in (min, max))
    return f"{', '.join(shown)}{more}; {low if low == high else f'{low} to {high}'} {per_day}"
