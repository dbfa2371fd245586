"""What the report says, and that each format says it as plain text."""

from html import unescape

import pytest
from markdown_it import MarkdownIt

from linesched_cli.errors import InputError
from linesched_cli.report.build import build
from linesched_cli.report.document import Bullets, Document, Section, Table, Text, text_of
from linesched_cli.report.markdown import to_markdown
from linesched_cli.report.save import render
from linesched_cli.schedule.result import Comparisons, Figures, Result
from tests.report.plans import (
    ODD_NAME,
    dated,
    random_plans,
    rows,
    section,
    simple,
    solved,
    three_blocks,
    two_trades,
)


def answer(result, **changes):
    return " ".join(build(result.model_copy(update=changes)).answer)


def test_the_answer_comes_first():
    document = build(simple())

    assert [headline.value for headline in document.headlines[:3]] == [
        "2,350 EUR",
        "15 days",
        "optimal",
    ]
    assert document.answer[-1] == (
        "The small change worth most is a day off the wait after cut: it saves 100 EUR."
    )


def test_only_a_proof_is_called_the_cheapest():
    assert "cheapest" in answer(simple())
    unproven = answer(simple(), status="feasible", bound=2115.0, gap=0.1)
    assert "None can cost less than 2,115 EUR, so at most 235 EUR is left to gain" in unproven
    assert "not known" in answer(simple(), status="feasible", bound=None, gap=None)
    assert "cheapest" not in unproven


def test_the_governing_work_is_that_whose_days_are_worth_most():
    """Both are worth 100 a day: filling for 8 days and cutting for 4."""
    assert [row[:3] for row in rows(simple(), "why", -1)] == [
        ["fill", "66.7%", "B1"],
        ["cut", "33.3%", "B1"],
    ]


def test_what_the_pins_cost():
    """Pinned a day late: 100 more, less the 80 that slower cutting saves."""
    result = solved(two_trades(pins=[{"task": "fill@B1", "start": 8}]))
    free = Figures(cost=2350, duration=15)

    proven = Comparisons(without_pins=free, without_pins_proven=True)
    assert "The pins cost 20 EUR" in answer(result, comparisons=proven)
    assert "The pins cost about 20" in answer(result, comparisons=Comparisons(without_pins=free))
    assert section(result, "dates")[-1].items == ["fill in B1 starts on day 8"]


def test_a_replan_is_measured_against_the_earlier_plan():
    """Cutting took 5 days, not 4: 80 less for it, and a day more of 100."""
    progress = {
        "date": 6,
        "tasks": [{"task": "cut@B1", "start": 0, "finish": 5}],
        "baseline": {"cost": 2350, "duration": 15},
    }
    said = answer(solved(two_trades(progress=progress)))

    assert "Re-planned from day 6, with 1 task finished" in said
    assert "costs 20 EUR more and ends 1 day later (day 16 against day 15)" in said


def test_milestones_crews_and_reasons_in_dates():
    assert rows(dated(), "dates") == [
        ["opening", "2027-05-19", "2027-05-20", "1 day late", "50.00"],
        ["Deadline", "2027-05-24", "2027-05-20", "2 days early", ""],
    ]
    assert rows(dated(), "crews") == [
        ["cut-1", "B1 → B3", "100 m3/day"],
        ["pave-1", "B1 to B3", "30 t/day"],
    ]
    assert [row[3:6] for row in rows(dated(), "crews", 1)] == [
        ["6.0", "1.0", "0.0"],
        ["6.0", "0.0", "2.0"],
    ]
    assert [row[-1] for row in rows(dated(), "tasks")] == [
        "the start of the job",
        "its crew, 1 day away in B1",
        f"{ODD_NAME} in B1, then a wait of 2 days",
        "its crew, in B1",
        'closure "fair" until 18 May 2027',
    ]


def test_the_critical_path_runs_from_the_start_to_the_end():
    path = rows(three_blocks(), "critical")

    assert [row[0] for row in path] == ["W1", "W2", "W3"]
    assert (path[0][3], path[-1][4]) == ("0.0", "88.5")


def test_every_planned_task_has_a_reason_and_every_format_renders():
    for result in random_plans(18):
        assert all(row[-1] for row in rows(result, "tasks")), result.project.name
    for result in random_plans(12):
        assert result.project.name in render(result, "md")
        assert "NaN" not in render(result, "html")


def test_a_result_with_only_the_required_fields_is_reported():
    fields = {"work_type", "block", "crew", "start", "finish", "speed"}
    tasks = [task.model_dump(include=fields) for task in dated().tasks]
    bare = Result(status="feasible", duration=14, cost={"total": 5820}, tasks=tasks)
    bare = bare.of(dated().project)

    assert len(rows(bare, "tasks")) == 5
    assert "5,820 EUR" in render(bare, "html")
    assert {"worth", "balance", "critical"}.isdisjoint(s.key for s in build(bare).sections)


def test_a_result_without_a_plan_is_refused():
    with pytest.raises(InputError, match="no plan to report on"):
        render(Result(status="infeasible").of(simple().project), "md")


def as_html(markdown):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown)


@pytest.mark.parametrize(
    "name", [ODD_NAME, "1. a", "- b", "# c #", "_d_ __e__", "~~f~~", "![g](h)", "i\\", "+ j", "==="]
)
def test_markdown_keeps_a_name_as_text(name):
    parts = [Text(name), Bullets([name])]
    page = as_html(to_markdown(Document(name, [], [name], [Section("k", "K", parts)])))

    assert unescape(page).split("\n") == [
        f"<h1>{name}</h1>",
        f"<p>{name}</p>",
        "<h2>K</h2>",
        f"<p>{name}</p>",
        "<ul>",
        f"<li>{name}</li>",
        "</ul>",
        "",
    ]


def test_markdown_and_the_page_hold_the_same_cells():
    pages = [unescape(as_html(render(dated(), "md"))), unescape(render(dated(), "html"))]
    for found in build(dated()).sections:
        for table in (part for part in found.parts if isinstance(part, Table)):
            for cell in (cell for row in table.rows for cell in row):
                assert all(f">{text_of(cell)}</td>" in page for page in pages), cell
