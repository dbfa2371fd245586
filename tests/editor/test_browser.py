"""The editing page in Chromium, on projects small enough to solve by hand: see `LANE`."""

import pytest
from click.testing import CliRunner

from linesched_cli.commands.main import main
from linesched_cli.schedule.file import read_result
from tests.editor.tools import LANE, OPEN, middle


def times(result):
    return {str(task.id): (task.start, task.finish) for task in result.tasks}


def test_drag_undo_clash_mend_save_and_solve_to_the_same_plan(editor, show):
    """Digging B2 from day 6 puts the end off by 2 days, and lets B1 take 6 for 1600 / 6."""
    tab = show(editor)
    page, before = tab.page, editor.path.read_bytes()
    assert tab.figures() == ["2,600 EUR", "day 14"]

    box = tab.choose("dig@B2")
    with tab.answered():
        tab.drag(middle(box), by=(0, (box[3] - box[1]) / 2))
    assert tab.decisions() == ["Digging in B2 starts on day 6"]
    assert tab.figures() == ["2,667 EUR", "day 16"]
    assert tab.text("#cost-change, #finish-change") == ["+66.67 EUR", "2 days later"]
    assert tab.text("#decisions .price") == ["+66.67 EUR, 2 days later"]
    assert page.locator(".wide path.pin").count() == 1
    assert page.locator(".wide path.ghost").count() == 2

    with tab.answered():
        tab.press("Control+z")
    assert (tab.decisions(), tab.figures()) == ([], ["2,600 EUR", "day 14"])
    with tab.answered():
        page.click("#redo")

    box = tab.choose("dig@B2")
    with tab.answered():
        tab.drag(middle(tab.box(".wide path.due")), by=(0, -(box[3] - box[1])))
    assert tab.text("#clash h2") == ["These cannot all hold"]
    assert any("deadline" in rule for rule in tab.text("#clash li"))
    assert page.locator("#save").is_disabled()
    assert page.locator(".wide circle.clash").count() >= 2, "the pin and the deadline"
    with tab.answered():
        page.click("#clash button.main")
    assert tab.decisions() == ["Deadline on day 16", "Digging in B2 starts on day 6"]
    assert page.locator("#clash").is_hidden()

    page.fill("#save-as", "late start")
    page.click("#save")
    page.wait_for_selector("#saved:has-text('late start.yaml and late start.json')")
    scenario, again = editor.path.with_name("late start.yaml"), editor.path.with_name("again.json")
    run = CliRunner().invoke(main, ["solve", str(scenario), "--json", str(again)])
    saved, solved = read_result(scenario.with_suffix(".json")), read_result(again)

    assert run.exit_code == 0
    assert saved.cost.total == pytest.approx(2600 + 200 - 400 + 1600 / 6, rel=1e-4)
    assert solved.cost.total == pytest.approx(saved.cost.total, rel=1e-4)
    for name in ("dig@B1", "dig@B2", "dig@B3", "lay@B3"):
        assert times(solved)[name] == pytest.approx(times(saved)[name], abs=1e-2)
    assert editor.path.read_bytes() == before


def test_an_end_a_run_and_an_order_are_dragged_and_a_click_removes_a_pin(serve, show):
    tab = show(serve(OPEN))
    left, top, right, bottom = tab.choose("dig@B1")
    day = (bottom - top) / 4
    with tab.answered():
        tab.drag((right, bottom), by=(0, day))
    assert tab.decisions() == ["Digging in B1 runs at 20 m3 a day"]
    with tab.answered() as page:
        page.mouse.click(*middle(tab.box(".wide path.pin")))
    assert tab.decisions() == []

    box = tab.choose("dig@B2")
    with tab.answered() as page:
        page.keyboard.down("Shift")
        tab.drag(middle(box), by=(0, (box[3] - box[1]) / 4))
        page.keyboard.up("Shift")
    assert tab.decisions() == ["Crew dig-1 starts its run on day 1"]
    assert tab.figures() == ["2,700 EUR", "day 15"]

    box = tab.choose("lay@B3")
    with tab.answered():
        tab.drag(middle(box), by=(-2 * (right - left), 0))
    assert tab.decisions()[0] in ("Laying goes B3 → B2 → B1", "Laying goes B2 → B3 → B1")


def test_a_closure_is_drawn_and_then_named_and_narrowed(serve, show):
    """Closed from day 4 to day 6, B2 is dug 2 days later; closed to laying alone, it is not."""
    tab = show(serve(LANE.replace("name: Lane", "name: <b>Lane</b>")))
    left, top, right, bottom = tab.choose("dig@B2")
    with tab.answered() as page:
        page.get_by_role("button", name="Draw a closure").click()
        tab.drag((left + 20, top), by=(right - left - 40, (bottom - top) / 2))
    assert tab.decisions() == ["closure 1: closed in B2 from day 4 to day 6"]
    assert tab.figures()[1] == "day 16"

    with tab.answered() as page:
        page.get_by_label("Name", exact=True).fill("<i>fair</i>")
        page.locator("#span").get_by_label("Laying").check()
        page.get_by_role("button", name="Change").click()
    assert tab.decisions() == ["<i>fair</i>: closed for Laying in B2 from day 4 to day 6"]
    assert tab.figures()[1] == "day 14"
    assert page.locator("b, i").count() == 0

    page.reload()
    page.wait_for_selector("#decisions > .rule")
    assert tab.decisions() == ["<i>fair</i>: closed for Laying in B2 from day 4 to day 6"]


def test_the_keyboard_alone_does_it(serve, show):
    """With two digging crews the last block is dug by day 8, and laid by day 10."""
    tab = show(serve(OPEN))
    tab.choose("dig@B3")
    tab.press("m", "ArrowDown", "Escape")
    with tab.answered():
        tab.press("m", "Shift+ArrowDown", "Shift+ArrowDown", "Enter")
    assert tab.decisions() == ["Digging in B3 starts on day 9"]
    with tab.answered():
        tab.press("Delete")
    assert tab.decisions() == []

    with tab.answered():
        tab.press("Enter", "Tab", "Control+a", "2", "0", "Enter")
    assert tab.decisions() == ["Digging in B3 runs at 20 m3 a day"]
    with tab.answered():
        tab.press("Control+z")

    with tab.answered() as page:
        page.get_by_label("Crews for Digging").press("ArrowUp")
    assert tab.decisions() == ["Digging has up to 2 crews"]
    assert page.evaluate("document.activeElement.ariaLabel") == "Crews for Digging"

    with tab.answered() as page:
        tab.press("Escape", "c", *"fair")
        page.get_by_role("button", name="Add").press("Enter")
    assert tab.decisions()[0].startswith("fair: closed from day 0 to day ")
    tab.press("Control+s")
    page.wait_for_selector("#saved:has-text('lane-edited.yaml')")
