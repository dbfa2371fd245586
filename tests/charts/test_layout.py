from datetime import date

import networkx as nx
import pytest

from linesched_cli.charts.layout.grid import critical_chain, essential_links, network_grid
from linesched_cli.charts.layout.rules import space_buffers, time_buffers
from linesched_cli.charts.layout.timeline import Timeline, round_values
from linesched_cli.project.calendar import Calendar
from linesched_cli.schedule.result import TaskLink
from linesched_cli.schedule.travel import crew_traces
from tests.charts.plans import plan, road
from tests.written_plans import written

MONDAY = date(2027, 4, 26)


def test_a_crew_that_works_backwards_crosses_each_block_backwards():
    traces = crew_traces(plan(road({"route": "forward"}, {"route": "backward"})))
    assert [leg[1:] for leg in traces["dig-1"]] == [(0, 100), (100, 200), (200, 300)]
    assert [leg[1:] for leg in traces["pave-1"]] == [(300, 200), (200, 100), (100, 0)]


def test_a_file_without_directions_turns_a_crew_where_that_saves_travel():
    """It goes on from B1 into B2, skips to B4, and comes back through B4 and B3 without a break."""
    data = road(blocks={"from": 0, "to": 400, "count": 4})
    times = {f"dig@B{b}": (2 * k, 2 * k + 2, {"direction": None}) for k, b in enumerate("1243")}
    legs = crew_traces(written(data, times))["dig-1"]
    assert [leg[1:] for leg in legs] == [(0, 100), (100, 200), (400, 300), (300, 200)]


def test_a_shutdown_takes_room_and_a_single_holiday_none():
    """The second week is off, so five days go in before day 5. One Wednesday is off later."""
    holidays = ((date(2027, 5, 3), date(2027, 5, 7)), (date(2027, 5, 19), date(2027, 5, 19)))
    timeline = Timeline(Calendar(MONDAY, holidays=holidays), 20)
    assert timeline.shutdowns == [(5, date(2027, 5, 1), date(2027, 5, 9), 5)]
    assert (timeline.finish(5), timeline.start(5), timeline.start(20)) == (5, 10, 25)
    assert timeline.spells(3, 8) == [(3, 5), (5, 8)]
    assert timeline.spells(5, 8) == [(5, 8)]


def test_months_begin_on_their_first_working_day():
    """April has five working days left, and May 2027 has 21."""
    months = Timeline(Calendar(MONDAY), 30).months(0, 30)
    assert [(m.start, m.end, m.names[0]) for m in months] == [
        (0, 5, "Apr 2027"),
        (5, 26, "May 2027"),
        (26, 30, "Jun 2027"),
    ]


def test_dates_thin_out_from_days_to_weeks_to_none():
    timeline = Timeline(Calendar(MONDAY), 15)
    assert len(timeline.date_ticks(0, 15, most=20)) == 15
    assert timeline.date_ticks(0, 15, most=4) == [(0, "26"), (5, "3"), (10, "10")]
    assert timeline.date_ticks(0, 15, most=2) == []


def test_ticks_are_round():
    assert round_values(3, 88, 5) == [20, 40, 60, 80]


def test_a_space_buffer_covers_the_neighbours_while_the_task_runs():
    result = plan(road(pave={"clear_blocks": 1}))
    middle = next(task for task in result.tasks if str(task.id) == "pave@B2")
    found = [buffer[1:] for buffer in space_buffers(result.project, [middle])]
    assert found == [("B1", middle.start, middle.finish), ("B3", middle.start, middle.finish)]


def test_a_wait_is_drawn_only_where_something_waits():
    result = plan(road(dig={"wait_after": 3}, pave={"wait_after": 9, "quantity": {"B2": 4}}))
    assert [buffer[1:] for buffer in time_buffers(result.project, result.tasks)] == [("B2", 4, 7)]


def test_a_wait_in_calendar_days_counts_the_weekend():
    """Digging B2 ends on Thursday night; four dates later is Monday night, the end of day 5."""
    data = road(dig={"wait_after_elapsed": {"B2": 4}}, calendar={"start": "2027-04-26"})
    result = plan(data)
    (buffer,) = time_buffers(result.project, result.tasks)
    assert (buffer.start, buffer.end) == pytest.approx((4, 6))


def test_an_implied_link_goes_unless_it_holds_a_task_up():
    def link(before, after, driving=False):
        names = {"before": f"dig@B{before}", "after": f"dig@B{after}"}
        return TaskLink(**names, wait=0, rule="link", kind="technical", driving=driving)

    tasks, chain = plan(road()).tasks, [link(1, 2), link(2, 3)]
    assert essential_links(tasks, [*chain, link(1, 3)]) == chain
    assert link(1, 3, True) in essential_links(tasks, [*chain, link(1, 3, True)])


def test_the_grid_keeps_the_order_and_its_arrows_run_one_way():
    result = plan(
        road(
            dig={"crews": 2, "quantity": 6},
            pave={"clear_blocks": 1},
            blocks={"from": 0, "to": 600, "count": 6},
        )
    )
    grid = network_grid(result)
    assert len(set(grid.cells.values())) == len(result.tasks)
    for link in grid.links:
        (row, column), after = grid.cells[link.before], grid.cells[link.after]
        assert after[1] > column or after == (row + 1, column)
    whole, reduced = (
        nx.transitive_closure(nx.DiGraph((link.before, link.after) for link in links))
        for links in (result.links, grid.links)
    )
    assert len(grid.links) < len(result.links)
    assert set(whole.edges) == set(reduced.edges)


def test_the_critical_chain_runs_from_the_first_day_to_the_last():
    assert critical_chain(plan(road())) == ["dig@B1", "pave@B1", "pave@B2", "pave@B3"]
