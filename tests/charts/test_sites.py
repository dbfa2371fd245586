"""Trailing crews, activities, plant, seasons and layers, on plans that are written out."""

import pytest

from linesched_cli.charts import style
from linesched_cli.charts.layout.grid import critical_chain, network_grid
from linesched_cli.charts.options import KINDS, RiskBand
from linesched_cli.charts.panels import LIMIT
from linesched_cli.charts.sheet import Layer
from linesched_cli.errors import InputError
from linesched_cli.project.model import TaskId
from linesched_cli.schedule.result import MissedDate
from tests.charts.plans import Plot, flaws, page, pages, plan, road, words
from tests.written_plans import jobs, link, spread, written

DIG, PAVE = style.PALETTE[:2]
ONE_BLOCK = road(blocks=[{"id": "B1", "from": 0, "to": 100}])
SEASONS = [
    {"name": "wet", "from": 1, "to": 9, "pace": 0.5, "work_types": ["dig"], "blocks": ["B3"]},
    {"name": "frost", "from": 7, "to": 8, "pace": 0, "work_types": ["pave"]},
]


def boxes(plot, wanted):
    """Left, top, right and bottom of each."""
    return [pytest.approx([*s[0], *s[2]], abs=0.004) for s in plot.shapes(wanted) if len(s) == 4]


def test_a_line_goes_the_way_that_the_result_says_and_none_is_a_box():
    times = {"dig@B1": (0, 2, {"direction": "backward"}), "pave@B1": (2, 6, {"direction": "none"})}
    plot = Plot(page(written(ONE_BLOCK, times), end=5))
    assert plot.lines(DIG) == [[1, 0, 0, 0.4]]
    assert boxes(plot, lambda pen: pen.layer == Layer.TASK and pen.fill == PAVE) == [[0, 0.4, 1, 1]]


def test_a_line_stands_still_on_its_crew_s_days_off():
    """Paving B2 gets a third of the way on Friday, day 4, and goes on on Monday, day 7."""
    expected = [1 / 3, 0.4, 4 / 9, 0.5, 4 / 9, 0.7, 2 / 3, 0.9]
    assert Plot(page(spread(), end=10)).lines(PAVE)[1] == pytest.approx(expected, abs=1e-3)


def test_a_bar_has_a_gap_for_a_pause_and_the_table_counts_the_days_worked():
    sheet = page(spread(), "bar", end=10)
    bars = Plot(sheet).shapes(lambda pen: pen.layer == Layer.TASK and pen.fill == PAVE)
    assert [round(10 * bar[k][0]) for bar in bars for k in (0, 1)] == [1, 4, 4, 5, 7, 9, 9, 10]
    found = words(sheet)
    assert found[found.index("13 Apr 2027") + 1] == "3.0"


def test_the_wait_for_a_trailing_crew_runs_along_the_line():
    data = road({"wait_after": 1}, {"follow": {"days": 0}}, blocks=ONE_BLOCK["blocks"])
    plot = Plot(page(written(data, {"dig@B1": (0, 2), "pave@B1": (1, 5)}), end=5))
    (band,) = plot.shapes(lambda pen: pen.layer == Layer.BUFFER)
    assert [v for corner in band for v in corner] == pytest.approx([0, 0, 1, 0.4, 1, 0.6, 0, 0.2])


def test_an_activity_is_a_box_or_a_bar_and_one_with_no_place_lies_beside_the_plot():
    sheet = page(spread(), end=12)
    plot = Plot(sheet)
    drawn = boxes(plot, lambda pen: pen.fill == style.ACTIVITY)
    assert drawn == [[1 / 3, 9 / 12, 1, 11 / 12], [0.497, 3 / 12, 0.503, 7 / 12]]
    assert {"bridge", "Load test", "permit"} <= set(words(sheet))
    assert next(t.at[0] for t in sheet.texts if t.words == "Design approval") > plot.box.right


def test_a_window_of_chainage_leaves_out_the_activities_elsewhere():
    found = words(page(spread(), "bar", chainage=(0, 90)))
    assert "Design approval" in found
    assert not {"bridge", "Load test"} & set(found)


@pytest.mark.parametrize("kind", ["coordinate", "bar"])
def test_a_resource_is_drawn_against_its_limit(kind):
    """One of two cranes works from day 0 to day 7."""
    sheet = page(spread(), kind, end=10)
    panel, axis = Plot(sheet, 1), int(kind == "bar")
    used = [p for s in panel.shapes(lambda pen: pen.fill == style.ACTIVITY) for p in s]
    ((limit, _),) = panel.shapes(lambda pen: pen == LIMIT)
    assert max(abs(axis - p[axis]) for p in used) == pytest.approx(abs(axis - limit[axis]) / 2)
    assert max(p[1 - axis] for p in used) == pytest.approx(0.7)
    assert {"crane", "asphalt (t/day)"} <= set(words(sheet))
    assert "crane" not in words(page(spread(), kind, hide=["resources"]))


def test_each_season_has_the_colour_and_the_blocks_of_the_work_that_it_touches():
    sheet = page(spread(seasons=SEASONS), end=10)
    shaded = {
        colour: boxes(Plot(sheet), lambda pen, c=colour: pen.dash and pen.fill == c)
        for colour in (DIG, PAVE)
    }
    assert shaded == {DIG: [[2 / 3, 0.1, 1, 0.9]], PAVE: [[0, 0.7, 1, 0.8]]}
    assert {"wet: dig at 50% pace", "frost: stops pave"} <= set(words(sheet))


def test_a_yearly_season_comes_round():
    season = {"from": "2027-04-06", "to": "2027-04-20", "pace": 0.5, "yearly": True}
    data = ONE_BLOCK | {"calendar": {"start": "2027-04-05"}, "seasons": [season]}
    plot = Plot(page(written(data, {"dig@B1": (0, 2), "pave@B1": (300, 304)})))
    assert len(plot.shapes(lambda pen: pen.dash and pen.fill)) == 2


def test_closures_that_overlap_differ_and_keep_their_whole_names():
    name = "The county's winter embargo on heavy plant north of the river"
    closures = [
        {"name": name, "from": 20, "to": 30, "work_types": ["dig"]},
        {"name": "cold", "from": 22, "to": 26, "work_types": ["pave"]},
    ]
    sheet = page(
        written(ONE_BLOCK | {"closures": closures}, {"dig@B1": (0, 2), "pave@B1": (30, 34)})
    )
    assert len({pen.fill for pen in sheet.shapes if pen.dash and pen.fill}) == 2
    assert words(sheet).count(f"{name}: closed to dig") == 2


@pytest.mark.parametrize(("due", "red"), [(13, True), (14, False), (300, False)])
def test_only_a_missed_milestone_is_red(due, red):
    sheet = page(plan(road(milestones=[{"id": "open", "due": due, "penalty_per_day": 1}])))
    assert any(text.words.startswith("open: due") for text in sheet.texts)
    assert any(text.colour == style.ALERT for text in sheet.texts) == red
    assert any(style.ALERT in (pen.stroke, pen.fill) for pen in sheet.shapes) == red


@pytest.mark.parametrize("kind", KINDS)
def test_a_late_plan_says_so_in_red(kind):
    missed = [MissedDate(rule="deadline", due=11, reached=12)]
    late = spread(deadline=11).model_copy(update={"status": "late", "missed": missed})
    red = [text.words for text in page(late, kind).texts if text.colour == style.ALERT]
    assert "misses the deadline by 1 day" in red


def test_layers_thin_out_as_the_job_grows_and_each_has_a_switch():
    def tails(count, **options):
        sheet = page(plan(road(blocks={"from": 0, "to": 100 * count, "count": count})), **options)
        drawn = Plot(sheet).shapes(lambda pen: pen.layer == Layer.LINK and not pen.dash)
        return bool(drawn), any("Left out for clarity: float" in w for w in words(sheet))

    assert tails(3) == (True, False)
    assert tails(3, hide=["float"]) == (False, False)
    assert tails(40) == (False, True)
    assert tails(40, show=["float"]) == (True, False)
    assert tails(40, show=["float"], hide=["all"]) == (True, False)


def test_with_every_layer_hidden_only_the_work_is_left():
    project_links = [{"from": "dig@B1", "to": "pave@B3"}]
    sheet = page(spread(seasons=SEASONS, deadline=13, links=project_links), hide=["all"])
    assert not {Layer.CLOSED, Layer.BUFFER, Layer.LINK} & {pen.layer for pen in sheet.shapes}
    assert not any("Deadline" in w or "/day" in w for w in words(sheet))


def test_a_risk_band_lies_between_the_plan_and_the_late_line():
    band = RiskBand("P80", {TaskId("dig", "B1"): (1, 8)})
    sheet = page(written(ONE_BLOCK, {"dig@B1": (0, 2), "pave@B1": (2, 6)}), risk=[band], end=8)
    (area,) = Plot(sheet).shapes(lambda pen: pen.layer == Layer.BUFFER)
    assert [v for corner in area for v in corner] == pytest.approx([0, 0, 1, 0.25, 1, 1, 0, 0.125])
    assert "P80" in words(sheet)


def test_activities_alone_have_a_bar_and_a_network_chart_but_no_coordinate_chart():
    for kind in ("bar", "network"):
        assert {"east", "west", "deck"} <= set(words(page(jobs(), kind)))
    with pytest.raises(InputError, match="use --kind bar or --kind network"):
        page(jobs())
    assert critical_chain(jobs()) == ["east", "west", "deck"]
    assert network_grid(jobs()).cells == {"east": (0, 0), "west": (0, 1), "deck": (0, 2)}


def test_the_network_takes_a_cycle_and_writes_the_lags():
    grid = network_grid(spread())
    for each in grid.links:
        (row, column), after = grid.cells[each.before], grid.cells[each.after]
        assert after[1] > column or after == (row + 1, column)
    looped = written(
        ONE_BLOCK,
        {"dig@B1": (1, 3), "pave@B1": (2, 6)},
        [link("dig@B1", "pave@B1", 1, (0, 0)), link("pave@B1", "dig@B1", -3, (1, 1), "keep up")],
    )
    assert [each.rule for each in network_grid(looped).returns] == ["keep up"]
    assert critical_chain(looped) == ["dig@B1", "pave@B1"]
    assert {"SS+1", "Held back, so that later work can keep up"} <= set(
        words(page(looped, "network"))
    )
    assert {"50%→S", "FF−1"} <= set(words(page(spread(), "network")))


def test_a_following_distance_to_another_block_is_drawn_only_where_it_holds_work_up():
    def drawn(driving):
        ahead = link("dig@B3", "pave@B2", 0, (0.5, 1), "follow distance", driving)
        result = spread()
        return (
            ahead in network_grid(result.model_copy(update={"links": [*result.links, ahead]})).links
        )

    assert (drawn(True), drawn(False)) == (True, False)


def test_the_links_that_hold_nothing_up_can_be_hidden():
    def arrowheads(**options):
        shapes = page(spread(), "network", **options).shapes
        return sum(len(s) == 3 for pen, drawn in shapes.items() if pen.fill for s in drawn)

    assert arrowheads() - arrowheads(hide=["slack-links"]) == 3


def test_an_overlap_does_not_stand_in_for_a_link_from_finish_to_start():
    result = jobs()
    links = [link("east", "west", 2, (0, 0)), *result.links[1:]]
    assert len(network_grid(result).links) == 2
    assert len(network_grid(result.model_copy(update={"links": links})).links) == 3


@pytest.mark.parametrize("time", ["down", "up", "across"])
def test_nothing_collides_or_leaves_the_page(time):
    result = spread(seasons=SEASONS, deadline=13)
    options = {"time": time, "baseline": result, "show": ["all"], "paper": "a4"}
    options |= {"up": {"start": 2.5, "rows": "summary"}, "down": {"portrait": True}}.get(time, {})
    for kind in KINDS:
        assert [flaw for sheet in pages(result, kind, **options) for flaw in flaws(sheet)] == []
