"""A batch as CSV, Markdown and JUnit XML."""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.etree import ElementTree

from linesched_cli.exchange.spreadsheet import Cell, csv_bytes
from linesched_cli.report.document import Bullets, Document, Headline, Section, Table, Text
from linesched_cli.report.markdown import to_markdown
from linesched_cli.studies.batch import Row
from linesched_cli.studies.store import printable
from linesched_cli.studies.table import FIGURES, figures, in_words, signed, table, with_unit
from linesched_cli.wording import chance, days, money, percent

_NOT_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def as_table(rows: Sequence[Row]) -> Table:
    currencies = {row.currency for row in rows if row.outcome.totals}
    common = currencies.pop() if len(currencies) == 1 else ""
    lines = []
    for row in rows:
        cost, *rest = in_words(row.outcome.totals)
        if cost and not common:
            cost = f"{cost} {row.currency}".strip()
        lines.append([row.name, row.verdict, cost, *rest, _on_time(row), _against_baseline(row)])
    heads = ["scenario", "status", with_unit("cost", common), "days", "ends", "gap"]
    return table([*heads, "on time", "baseline"], lines, words=(0, 1))


def as_csv(rows: Sequence[Row]) -> bytes:
    earlier = ["cost", "duration", "finish_date"]
    heads = ["scenario", *FIGURES, "currency", *(f"baseline_{name}" for name in earlier)]
    lines: list[list[Cell]] = [[*heads, "passed", "message", "on_time"]]
    for row in rows:
        before = [getattr(row.earlier, name, None) for name in earlier]
        verdict = ["yes" if row.passed else "no", _one_line(row)]
        on_time = row.outcome.totals.on_time if row.outcome.totals else None
        lines.append([row.name, *figures(row.outcome), row.currency, *before, *verdict, on_time])
    return csv_bytes(lines)


def as_markdown(rows: list[Row], remarks: Sequence[str] = ()) -> str:
    """For a CI job's page: the failures first."""
    failures = [f"{row.name} ({row.verdict}): {_one_line(row)}" for row in rows if not row.passed]
    sections = [Section("failed", "Failed", [Bullets(failures)])] if failures else []
    notes = [Text(printable(remark)) for remark in remarks]
    sections.append(Section("results", "Results", [as_table(rows), *notes]))
    passed = Headline("Passed", f"{len(rows) - len(failures)} of {len(rows)}")
    return to_markdown(Document("Scenarios", [passed], [], sections))


def as_junit(rows: Sequence[Row]) -> bytes:
    """A test case for each scenario. Whatever went wrong, it is a `failure` with that `type`."""
    counts = {
        "tests": str(len(rows)),
        "failures": str(sum(not row.passed for row in rows)),
        "errors": "0",
        "time": f"{sum(row.outcome.seconds for row in rows):.3f}",
    }
    root = ElementTree.Element("testsuites", counts, name="linesched")
    suite = ElementTree.SubElement(root, "testsuite", counts, name="scenarios", skipped="0")
    for row in rows:
        facts = {"name": _xml(row.name), "file": _xml(row.file)}
        time = f"{row.outcome.seconds:.3f}"
        case = ElementTree.SubElement(suite, "testcase", facts, classname="scenarios", time=time)
        if not row.passed:
            headline = _xml(row.message.partition("\n")[0])
            failure = ElementTree.SubElement(case, "failure", type=row.verdict, message=headline)
            failure.text = _xml(row.message)
        if totals := row.outcome.totals:
            said = [row.outcome.status, money(totals.cost, row.currency), days(totals.duration)]
            ElementTree.SubElement(case, "system-out").text = _xml(", ".join(said))
    ElementTree.indent(root)
    text: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return text + b"\n"


def _on_time(row: Row) -> str:
    totals = row.outcome.totals
    return "" if not totals or totals.on_time is None else chance(totals.on_time)


def _against_baseline(row: Row) -> str:
    totals, earlier = row.outcome.totals, row.earlier
    if not totals or not earlier or not earlier.cost:
        return ""
    return signed(percent((totals.cost - earlier.cost) / abs(earlier.cost)))


def _one_line(row: Row) -> str:
    return row.message.replace("\n", "; ")


def _xml(text: str) -> str:
    return _NOT_XML.sub(" ", text)
