"""The time-cost curve as a table, as CSV and in sentences."""

from __future__ import annotations

from collections.abc import Sequence

from linesched_cli.exchange.spreadsheet import Cell, csv_bytes
from linesched_cli.project.model import Project
from linesched_cli.report.document import Table
from linesched_cli.studies.outcome import RESULT
from linesched_cli.studies.table import amount, money_change, table, with_unit
from linesched_cli.studies.tradeoff import SHORTEST, Curve, CurvePoint
from linesched_cli.wording import days, money, percent


def as_table(curve: Curve, currency: str) -> Table:
    cheapest = curve.cheapest
    least = cheapest.plan.totals.cost
    rows = []
    for point in _distinct(curve):
        totals = point.plan.totals
        extra = "cheapest" if point is cheapest else money_change(least, totals.cost, least)
        gap = "" if point.gap is None else percent(point.gap)
        costs = map(money, (totals.direct, totals.indirect, totals.cost))
        rows.append([f"{totals.duration:,.1f}", str(totals.finish_date or ""), *costs, extra, gap])
    heads = ["days", "ends", "direct", "indirect", with_unit("total", currency), "extra", "gap"]
    return table(heads, rows, words=())


def as_csv(curve: Curve, project: Project) -> bytes:
    heads = "days_allowed duration finish_date direct indirect fixed total status gap result"
    rows: list[list[Cell]] = [list(heads.split())]
    for point in curve.points:
        totals = point.plan.totals
        times: list[Cell] = [point.allowed, totals.duration, totals.finish_date]
        costs = [totals.direct, totals.indirect, project.fixed_cost, totals.cost]
        status = "optimal" if point.proven else "feasible"
        rows.append([*times, *costs, status, point.gap, point.plan.name + RESULT])
    return csv_bytes(rows)


def findings(curve: Curve, project: Project, early: Sequence[float]) -> list[str]:
    """The answer: the cheapest duration, the shortest, and what each early finish costs."""
    best, quickest = curve.cheapest.plan.totals, curve.points[0].plan.totals

    def extra(point: CurvePoint) -> str:
        return amount(point.plan.totals.cost - best.cost, best.cost, project.currency)

    lines = [f"Cheapest: {days(best.duration)}, for {money(best.cost, project.currency)}."]
    proven = curve.outcomes[SHORTEST].is_shortest
    shortest = "Shortest possible" if proven else "Shortest found"
    if curve.points[0] is curve.cheapest:
        lines.append(f"{shortest}: the same plan.")
    else:
        lines.append(f"{shortest}: {days(quickest.duration)}, for {extra(curve.points[0])} more.")
    for gain in early:
        latest = best.duration - gain + 1e-3
        if in_time := [p for p in curve.points if p.plan.totals.duration <= latest]:
            point = in_time[-1]
            taking = days(point.plan.totals.duration)
            lines.append(f"Finishing {days(gain)} early, in {taking}, costs {extra(point)} more.")
        elif proven:
            lines.append(f"No plan can finish {days(gain)} early.")
        else:
            lines.append(f"No plan was found that finishes {days(gain)} early.")
    if project.fixed_cost:
        lines.append(f"Totals include {money(project.fixed_cost, project.currency)} of fixed cost.")
    if project.deadline is not None:
        lines.append(f"The curve sets aside the project's deadline of {days(project.deadline)}.")
    return lines


def _distinct(curve: Curve) -> list[CurvePoint]:
    """Without the points whose extra time bought nothing: they repeat the row above."""
    kept = [curve.points[0]]
    for point in curve.points[1:]:
        if point.plan.name != kept[-1].plan.name:
            kept.append(point)
    return kept
