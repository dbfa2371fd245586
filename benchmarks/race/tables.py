"""The runs as Markdown tables, and what is wrong with them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

from benchmarks.families import ALL_FAMILIES
from benchmarks.race.methods import METHODS
from benchmarks.race.runs import FAILURES, Run

_PRINTED = 2e-6
"""Known costs are rounded: differences below this share are not faults."""
_TIE = 1e-4
"""Costs within this share of each other are a tie."""


def comparison_table(runs: Sequence[Run]) -> str:
    """A row for each family and size, with ranges over its seeds. Costs are against `solve`'s."""
    groups: dict[tuple[str, float, int], list[Run]] = {}
    for own in sorted((r for r in runs if r.method == "solve" and r.case.group), key=_place):
        groups.setdefault((own.case.group, own.limit, own.threads), []).append(own)
    by_key = {run.key: run for run in runs}

    def beside(owns: list[Run], method: str) -> list[tuple[Run, Run]]:
        keys = ((own, (own.case.name, method, own.limit, own.threads)) for own in owns)
        return [(own, by_key[key]) for own, key in keys if key in by_key]

    rows = []
    for (group, limit, _), owns in groups.items():
        first = [
            group,
            f"{limit:g} s",
            str(len(owns)),
            _range([own.gap for own in owns], owns),
            _range([_above(own.chainage, own.cost) for own in owns], sign="+"),
        ]
        others = [_beside(pairs) for m in METHODS if m != "solve" and (pairs := beside(owns, m))]
        for other in others or [[""] * 4]:
            rows.append(first + other)
            first = [""] * len(first)
    head = ["project", "limit", "seeds", "proven gap", "chainage order"]
    return _markdown([*head, "other method", "its cost", "its gap", "won-tied-lost"], rows)


def _place(run: Run) -> tuple[int, int]:
    family, size = run.case.group.split("-")
    return ALL_FAMILIES.index(family), math.prod(map(int, size.split("x")))


def _beside(pairs: list[tuple[Run, Run]]) -> list[str]:
    """Each pair is a run of `solve` and one of another method, on one project."""
    shares = [_above(other.cost, own.cost) for own, other in pairs]
    others = [other for _, other in pairs]
    # A run of ours without a schedule loses to any schedule.
    scores = [
        -1.0 if share is None else share
        for share, other in zip(shares, others, strict=True)
        if other.cost is not None
    ]
    won, lost = sum(s > _TIE for s in scores), sum(s < -_TIE for s in scores)
    return [
        METHODS[others[0].method].title,
        _range(shares, others, "+"),
        _range([other.gap for other in others], places=1),
        f"{won}-{len(scores) - won - lost}-{lost}" if scores else "",
    ]


def _range(
    shares: list[float | None], runs: Sequence[Run] = (), sign: str = "", places: int = 2
) -> str:
    """From the least to the most, and then why any of the runs has no schedule."""
    known = sorted(share for share in shares if share is not None)
    ends = dict.fromkeys(_percent(share, sign, places) for share in known[:1] + known[-1:])
    missing = Counter(run.status for run in runs if run.cost is None)
    words = [word if count == len(runs) else f"{count} {word}" for word, count in missing.items()]
    return ", ".join(filter(None, [" to ".join(ends).replace("% ", " "), *words]))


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
    gap = "" if run.gap is None else f"gap {_percent(run.gap)}"
    line = f"{run.case.name} {run.method}: {run.status} {_money(run.cost)} {gap} {took} {run.note}"
    return " ".join(line.split())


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


def _percent(share: float | None, sign: str = "", places: int = 2) -> str:
    return "" if share is None else f"{round(100 * share, places) + 0.0:{sign}.{places}f}%"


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
