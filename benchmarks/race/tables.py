"""The runs as Markdown tables, and what is wrong with them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

from benchmarks.race.methods import METHODS
from benchmarks.race.runs import FAILURES, Run

_PRINTED = 2e-6
"""Known costs are rounded: differences below this share are not faults."""


def comparison_table(runs: Sequence[Run]) -> str:
    """A row for each project: `solve`, and how much dearer each other method's schedule is."""
    applied = dict.fromkeys(run.method for run in runs if run.status != "does not apply")
    others = [method for method in applied if method != "solve"]
    by_key = {(run.case.name, run.method): run for run in runs}
    rows = [
        [
            own.case.name,
            f"{own.limit:g} s",
            _money(own.cost) or own.status,
            _percent(own.gap),
            *(_against(by_key[own.case.name, method], own.cost) for method in others),
        ]
        for own in runs
        if own.method == "solve"
    ]
    titles = [METHODS[method].title for method in others]
    return _markdown(["project", "limit", "solve", "proven gap", *titles], rows)


def detail_table(runs: Sequence[Run]) -> str:
    """A row for each run, and each method's mean distance from the known answers."""
    rows = [
        [
            run.case.name,
            METHODS[run.method].title,
            run.status,
            _money(run.cost),
            _percent(_above(run.cost, run.case.cost), "+"),
            _percent(run.gap),
            _figure(run.seconds, 1),
            _figure(run.trace[0][0] if run.trace else None, 1),
            _figure(run.megabytes, 0),
        ]
        for run in runs
        if run.status != "does not apply"
    ]
    for method in dict.fromkeys(run.method for run in runs):
        shares = (_above(run.cost, run.case.cost) for run in runs if run.method == method)
        if known := [share for share in shares if share is not None]:
            mean = _percent(fmean(known), "+")
            rows.append([f"mean of {len(known)}", METHODS[method].title, "", "", mean, *[""] * 4])
    head = ["project", "method", "status", "cost", "vs answer", "gap", "wall s", "first s", "MB"]
    return _markdown(head, rows, texts=3)


def progress_line(run: Run) -> str:
    took = "" if run.seconds is None else f"in {run.seconds:.1f} s"
    return " ".join(f"{run.case.name} {run.method}: {run.status} {_money(run.cost)} {took}".split())


def faults(runs: Sequence[Run]) -> list[str]:
    """Failures of our own methods, and their claims that a known or found schedule refutes."""
    return [
        f"{run.case.name}, {run.method}: {fault}"
        for run in runs
        if METHODS[run.method].package is None
        for fault in _faults(run, [r.cost for r in runs if r.case.name == run.case.name])
    ]


def _faults(run: Run, found: list[float | None]) -> Iterator[str]:
    case = run.case
    costs = [cost for cost in (*found, case.cost) if cost is not None]
    if run.status in FAILURES:
        yield f"{run.status}. {run.note}"
    if costs and run.status == "infeasible":
        yield "called infeasible, but it has a schedule"
    if costs and (_above(run.bound, min(costs)) or 0.0) > _PRINTED:
        yield f"the bound {run.bound} is above a schedule that costs {min(costs)}"
    if case.status == "infeasible" and run.cost is not None:
        yield "found a schedule where the answer is that there is none"
    if case.status == "optimal" and (_above(run.cost, case.cost) or 0.0) < -1e-4:
        yield f"{run.cost} is below the proven optimum of {case.cost}"


def _above(cost: float | None, base: float | None) -> float | None:
    return None if cost is None or not base else (cost - base) / abs(base)


def _against(run: Run, base: float | None) -> str:
    return _percent(_above(run.cost, base), "+") or _money(run.cost) or run.status


def _percent(share: float | None, sign: str = "") -> str:
    return "" if share is None else f"{round(100 * share, 2) + 0.0:{sign}.2f}%"


def _money(cost: float | None) -> str:
    return _figure(cost, 0 if cost is None or abs(cost) >= 1000 else 2)


def _figure(value: float | None, places: int) -> str:
    return "" if value is None else f"{value:,.{places}f}"


def _markdown(head: list[str], rows: Iterable[list[str]], texts: int = 1) -> str:
    """The first `texts` columns stand to the left, the figures to the right."""
    table = [head, *([cell.replace("|", r"\|") for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*table, strict=True)]
    table.insert(1, ["-" * (w - 1) + ("-" if i < texts else ":") for i, w in enumerate(widths)])
    sides = ["<" if column < texts else ">" for column in range(len(head))]
    lines = (
        " | ".join(f"{c:{side}{w}}" for c, side, w in zip(row, sides, widths, strict=True))
        for row in table
    )
    return "".join(f"| {line} |\n" for line in lines)
