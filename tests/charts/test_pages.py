import random
from itertools import pairwise

import pytest

from linesched_cli import api
from linesched_cli.charts import style
from linesched_cli.charts.labels import overlap
from linesched_cli.charts.network import chart as network
from linesched_cli.charts.options import KINDS
from linesched_cli.charts.panels import cost_curve
from linesched_cli.charts.sheet import Box, Layer
from linesched_cli.charts.warning import ChartWarning
from linesched_cli.project.load import project_from_data
from tests.charts.plans import Plot, flaws, page, pages, plan, road, words
from tests.helpers import RULES, random_project

DIG, PAVE = style.PALETTE[:2]
LONG = {"from": 0, "to": 7000, "count": 70}


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ({}, [0, 0.2, 1 / 3, 0.6]),
        ({"time": "up"}, [0, 0.8, 1 / 3, 0.4]),
        ({"time": "across"}, [0.2, 1, 0.6, 2 / 3]),
        ({"reverse_chainage": True}, [1, 0.2, 2 / 3, 0.6]),
        ({"chainage": (50, 150)}, [0, 0.4, 0.5, 0.6]),
        ({"start": 5}, [0.25, 0, 1 / 3, 0.2]),
    ],
)
def test_a_task_is_a_line_across_its_block(options, line):
    """Paving crosses 0 to 100 of 300 from day 2 to day 6, on an axis of ten days."""
    plot = Plot(page(plan(road()), end=10, **options))
    assert plot.lines(PAVE)[0] == pytest.approx(line, abs=1e-3)


def test_a_task_under_way_bends_on_the_status_day():
    """Half of B1 took three days; the other half takes one."""
    progress = {"date": 3, "tasks": [{"task": "dig@B1", "start": 0, "remaining": 1}]}
    sheet = page(plan(road(progress=progress)), end=10)
    assert Plot(sheet).lines(DIG)[0] == pytest.approx([0, 0, 1 / 6, 0.3, 1 / 3, 0.4], abs=1e-3)
    assert "Status day: day 3" in words(sheet)


def test_a_task_stands_still_through_a_shutdown():
    """A week off comes after day 5, three quarters of the way through paving B1."""
    calendar = {"start": "2027-04-26", "holidays": [{"from": "2027-05-03", "to": "2027-05-07"}]}
    sheet = page(plan(road(calendar=calendar)), end=10)
    expected = [0, 2 / 15, 0.25, 5 / 15, 0.25, 10 / 15, 1 / 3, 11 / 15]
    assert Plot(sheet).lines(PAVE)[0] == pytest.approx(expected, abs=1e-3)
    assert {"Apr", "May", "2027", "Shutdown, 1 May to 9 May"} <= set(words(sheet))


def test_critical_tasks_are_bold_and_float_is_a_tail():
    """Digging B2 ends on day 4, and paving does not need it until day 6."""
    plot = Plot(page(plan(road()), end=20))
    bold = plot.shapes(lambda pen: pen.layer == Layer.TASK and pen.stroke == DIG and pen.width > 2)
    tails = plot.shapes(lambda pen: pen.layer == Layer.LINK and pen.stroke == DIG and not pen.dash)
    assert (len(bold), len(tails)) == (1, 2)
    assert [y * 14 * 1.03 for _, y in tails[0][:2]] == pytest.approx([4, 6])


def test_a_move_is_dotted_and_a_great_many_are_cut_to_their_ends():
    def longest_move(count):
        ids = [f"B{k + 1}" for k in range(count)]
        there_and_back = [
            block for pair in zip(ids, ids[count // 2 :], strict=False) for block in pair
        ]
        blocks = {"from": 0, "to": 100 * count, "count": count}
        plot = Plot(page(plan(road(dig={"route": there_and_back}, blocks=blocks))))
        moves = plot.shapes(lambda pen: pen.layer == Layer.LINK and pen.dash)
        return max(abs(end[0] - start[0]) for start, end in moves)

    assert longest_move(8) > 0.3
    assert longest_move(130) < 0.05


def test_a_closure_covers_only_the_blocks_where_it_stops_work():
    closure = {"name": "frost", "from": 0, "to": 5, "work_types": ["pave"]}
    sheet = page(plan(road(pave={"quantity": {"B2": 6}}, closures=[closure])), end=10)
    (corners,) = Plot(sheet).shapes(lambda pen: pen.dash and pen.fill == PAVE)
    assert [*corners[0], *corners[2]] == pytest.approx([1 / 3, 0, 2 / 3, 0.5])
    assert "frost: closed to pave" in words(sheet)


@pytest.mark.parametrize("kind", ["coordinate", "bar"])
def test_dates_are_named(kind):
    milestone = {"id": "open", "due": 8, "blocks": ["B1", "B2"], "penalty_per_day": 1}
    data = road(deadline=16, milestones=[milestone], pins=[{"task": "dig@B1", "start": 0}])
    found = set(words(page(plan(data), kind)))
    assert {"Deadline: day 16", "open: due day 8, met 2 days late", "Pinned"} <= found


def test_a_wait_and_a_late_block_say_how_long():
    blocks = [
        {"id": "B1", "from": 0, "to": 100},
        {"id": "B2", "from": 100, "to": 200, "available": 4},
    ]
    found = words(page(plan(road(dig={"wait_after": {"B1": 3}}, blocks=blocks))))
    assert {"Wait 3 days", "Access from day 4"} <= set(found)


def test_blocks_without_lengths_have_no_chainage():
    found = words(page(plan(road(blocks=["B1", "B2"]))))
    assert "Block" in found
    assert "Chainage" not in found


def test_the_network_tells_a_late_start_from_float():
    """Paving is quick, and paid to stand: it could start B1 on day 2, and starts on day 4."""
    found = words(page(plan(road(pave={"quantity": 1, "cost": {"idle_per_day": 1}})), "network"))
    assert "put off 2" in found


def test_the_legend_gives_what_each_cut_saves_and_where_a_date_holds_it():
    """A day saves 10, and in B1 a penalty of 5 too. But the end waits for access to B2."""
    blocks = [
        {"id": "B1", "from": 0, "to": 100},
        {"id": "B2", "from": 100, "to": 200, "available": 9},
    ]
    late = {"id": "open", "due": 3, "blocks": ["B1"], "penalty_per_day": 5}
    project = project_from_data(road(blocks=blocks, milestones=[late]))
    found = words(page(api.solve(project, work_limit=1, threads=1), "network"))
    assert any(line.startswith("15 at A") for line in found)
    assert any(line.startswith("10 at") for line in found)
    assert any(line.startswith("At A") and "a date must give way" in line for line in found)


def test_a_long_name_in_the_network_takes_two_lines():
    found = words(page(plan(road(dig={"name": "Mast foundations and masts"})), "network"))
    assert {"Mast foundations and", "masts"} <= set(found)


def test_a_distant_deadline_goes_to_the_title_block():
    assert {"Deadline", "day 500", "14 working days"} <= set(words(page(plan(road(deadline=500)))))


def test_ticks_use_the_chainage_notation():
    assert "0+100" in words(page(plan(road(chainage={"station": 1000}))))


def test_every_tick_is_named_on_upright_paper():
    assert "14" in words(page(plan(road()), portrait=True))


def test_a_planar_site_has_a_lane_for_each_strip_and_plans():
    blocks = [
        {"id": "N", "from": 0, "to": 50, "across": [0, 20]},
        {"id": "S", "from": 0, "to": 50, "across": [20, 40]},
    ]
    sheet = page(plan(road(blocks=blocks)), plan_days=[3])
    assert {"Across 0 to 20", "Across 20 to 40", "Day 3"} <= set(words(sheet))
    # On day 3, N is being paved and S, above it, is being dug.
    (paved,), (dug,) = (
        next(
            drawn
            for pen, drawn in sheet.shapes.items()
            if pen[:2] == (Layer.TASK, style.MUTED) and pen.fill == fill
        )
        for fill in (PAVE, DIG)
    )
    assert dug[0][1] < paved[0][1]


def test_a_baseline_from_another_calendar_keeps_its_dates():
    """It starts a week later, on our day 5."""
    later = plan(road(calendar={"start": "2027-05-03"}))
    plot = Plot(page(plan(road(calendar={"start": "2027-04-26"})), baseline=later, end=10))
    first, *_ = plot.shapes(lambda pen: pen.layer == Layer.BASELINE)
    assert [y for _, y in first] == pytest.approx([0.5, 0.7])


def test_the_cost_curve_ends_at_the_total():
    result = plan(road(dig={"cost": {"per_unit": 5}}))
    assert cost_curve(result)[-1] == pytest.approx((14, 140 + 30))


def test_a_long_bar_chart_is_a_summary_or_breaks_into_pages():
    result = plan(road(blocks=LONG))
    assert "Per day" not in words(page(result, "bar"))
    sheets = pages(result, "bar", rows="task")
    names = [word for sheet in sheets for word in words(sheet)]
    assert len(sheets) == 3
    assert all(names.count(f"B{number}") == 2 for number in range(1, 71))
    assert {"dig (continued)", "Bar chart · page 2 of 3"} <= set(words(sheets[1]))


@pytest.mark.parametrize(
    ("group", "headings"),
    [("block", {"B1", "B3"}), ("zone", {"west", "No zone"}), ("crew", {"dig-1", "pave-1"})],
)
def test_bars_are_grouped(group, headings):
    sheet = page(plan(road(zones=[{"id": "west", "blocks": ["B1"]}])), "bar", group=group)
    assert headings <= {text.words for text in sheet.texts if text.bold}


def test_a_node_has_its_earliest_and_latest_start_and_float():
    found = words(page(plan(road()), "network"))
    at = found.index("B3")
    assert found[at : at + 4] == ["B3", "4", "8", "float 4"]


def test_no_arrow_crosses_a_node_and_every_task_has_one_node():
    data = road(dig={"crews": 2, "quantity": 8}, pave={"clear_blocks": 1}, blocks=LONG)
    nodes_drawn = 0
    for sheet in pages(plan(data), "network"):
        body = sheet.height - 60
        shapes = [(pen, s) for pen, drawn in sheet.shapes.items() for s in drawn if s[0][1] < body]
        nodes = [Box.between(s[0], s[2]) for pen, s in shapes if pen.layer == Layer.DETAIL]
        lines = [s for pen, s in shapes if pen.stroke and pen.layer in (Layer.LINK, Layer.BASELINE)]
        insides = [node.inset(1, 1, 1, 1).corners for node in nodes]
        assert lines
        for segment in (segment for line in lines for segment in pairwise(line)):
            near = [i for i in insides if i[0][0] < max(segment)[0] and i[1][0] > min(segment)[0]]
            assert not any(overlap(segment, inside) for inside in near)
        nodes_drawn += len(nodes)
    assert nodes_drawn == 140


def test_a_very_large_network_shows_a_critical_path_and_says_so(monkeypatch):
    monkeypatch.setattr(network, "MOST_NODES", 5)
    with pytest.warns(ChartWarning, match="only a critical path"):
        found = words(page(plan(road()), "network"))
    assert [w for w in found if "@" in w] == ["dig@B1", "pave@B1", "pave@B2", "pave@B3"]


def test_a_zone_or_the_critical_tasks_can_be_shown_alone():
    result = plan(road(zones=[{"id": "west", "blocks": ["B1"]}]))
    assert sum(w.startswith("float") for w in words(page(result, "network", zones=["west"]))) == 2
    assert sum(w.startswith("float") for w in words(page(result, "network", critical=True))) == 4


def test_the_check_for_collisions_sees_one():
    sheet = page(plan(road()))
    sheet.texts.append(sheet.texts[0]._replace(words="over"))
    assert any("collides" in flaw for flaw in flaws(sheet))


@pytest.mark.parametrize("seed", range(16))
def test_nothing_collides_or_leaves_the_page(seed):
    draw = random.Random(seed)
    rules = [rule for rule in draw.sample(RULES, 12) if rule not in ("pins", "progress")]
    results = (plan(random_project(100 * seed + k, 3, 5, rules)) for k in range(100))
    result = next(filter(None, results))
    choices = {
        "paper": ["a4", "a3", "a1"],
        "portrait": [False, True],
        "time": ["down", "up", "across"],
        "panels": [(), ("crews", "cost")],
        "rows": ["summary", "task"],
        "group": ["work-type", "block", "zone", "crew"],
        "baseline": [None, result],
        "start": [None, result.duration / 3],
    }
    options = {name: draw.choice(values) for name, values in choices.items()}
    for kind in KINDS:
        assert [flaw for sheet in pages(result, kind, **options) for flaw in flaws(sheet)] == []


@pytest.mark.parametrize("kind", KINDS)
def test_long_names_and_many_work_types_still_fit(kind):
    name = "Supply, lay and compact the material to the engineer's satisfaction " * 3
    works = [
        {"id": f"W{k}", "name": f"{k} {name[: 200 if k < 2 else 9]}", "quantity": 1, "speed": 1}
        for k in range(30)
    ]
    data = road(name=name, work_types=works, blocks=[name[:60] + "1", name[:60] + "2"])
    assert [flaw for sheet in pages(plan(data), kind) for flaw in flaws(sheet)] == []


def test_work_types_that_follow_each_other_differ_in_greyscale():
    greys = [style.brightness(colour) for colour in style.PALETTE]
    assert min(abs(one - other) for one, other in pairwise(greys)) > 0.2
