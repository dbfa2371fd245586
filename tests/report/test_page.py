"""The page, in Chromium."""

import re

from tests.helpers import random_project
from tests.report.pages import card, column, marked, point_at, press, words_in
from tests.report.plans import ODD_NAME, dated, quickly, three_blocks

CHARTS = ("coordinate", "bar", "network")


def test_a_name_that_looks_like_markup_stays_text_and_nothing_else_is_loaded(tab, show):
    loaded = []
    tab.on("request", lambda request: loaded.append(request.url))
    page = show(dated())
    press(page, "bar", "ArrowRight")

    assert page.title() == page.locator("h1").text_content() == ODD_NAME
    assert page.locator("#types button").all_text_contents() == [ODD_NAME, "Paving"]
    assert page.locator("#card strong").text_content() == f"{ODD_NAME} in B1"
    assert page.locator("b").count() == 0
    assert loaded == [page.url]
    assert "lineschedNews" not in page.content()


def test_pointing_at_a_task_explains_it_and_marks_it_in_every_chart(show):
    page = show(dated())
    point_at(page, page.locator("#chart-bar svg text", has_text="B3").last)

    assert marked(page) == ["pave@B3"] * 3
    assert page.locator("#tasks tr.marked").get_attribute("data-task") == "pave@B3"
    assert card(page) == {
        "Crew": "pave-1",
        "Speed": "30 t/day",
        "Quantity": "60 t",
        "Chainage": "1+800 to 2+200",
        "When": "19 May 2027 to 20 May 2027",
        "Takes": "2 days",
        "Float": "none: critical",
        "Cost": "600 EUR",
        "A day is worth": "150 EUR",
        "Held up by": 'closure "fair" until 18 May 2027',
    }

    page.mouse.move(5, 5)
    assert marked(page) == []
    assert page.locator("#card").is_hidden()


def test_the_charts_know_the_dates_stations_and_limits(show):
    page = show(dated())
    said = words_in(page, "coordinate")

    assert {"26 Apr", "2+000", "B2", "fair: closed", "opening", "Deadline"} <= set(said)
    assert "No work 8 May to 16 May 2027" in said
    assert {"opening", "Deadline"} <= set(words_in(page, "bar"))
    for look in ("wait", "closure", "move", "tail", "shutdown"):
        assert page.locator(f"#chart-coordinate path.{look}").count() > 0, look


def test_the_network_has_the_cuts_of_the_report(show):
    page = show(three_blocks())
    letters = page.locator("#balance table").first.locator("td:first-child").all_text_contents()

    assert len(letters) > 2
    assert page.locator("#chart-network text.cut").all_text_contents() == letters
    assert page.locator("#chart-coordinate path.buffer").count() == 1


def test_the_keyboard_walks_the_tasks_and_zooms(show):
    page = show(three_blocks())
    whole = words_in(page, "coordinate")
    first, second, _ = three_blocks().crews[0].tasks

    press(page, "coordinate", "ArrowRight")
    assert marked(page) == [first] * 3
    press(page, "coordinate", "ArrowRight")
    assert marked(page) == [second] * 3
    press(page, "coordinate", "ArrowDown")
    assert card(page)["Crew"] == "W2-1"

    press(page, "coordinate", "+", "+", "+")
    zoomed = words_in(page, "coordinate")
    press(page, "coordinate", *["Shift+ArrowDown"] * 4)
    assert whole != zoomed != words_in(page, "coordinate")
    press(page, "coordinate", "0", "Escape")
    assert words_in(page, "coordinate") == whole
    assert marked(page) == []


def test_the_wheel_zooms_with_ctrl_and_dragging_pans(show):
    page = show(three_blocks())
    whole = words_in(page, "bar")
    point_at(page, page.locator("#chart-bar .canvas"))
    page.keyboard.down("Control")
    for _ in range(4):
        page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.wait_for_selector("#chart-bar .zoomed")
    zoomed = words_in(page, "bar")
    page.mouse.down()
    page.mouse.move(760, 450)
    page.mouse.up()

    assert whole != zoomed != words_in(page, "bar")
    page.click("#chart-bar [data-do=fit]")
    assert words_in(page, "bar") == whole


def test_work_types_can_be_hidden_and_bars_regrouped(show):
    page = show(three_blocks())
    page.locator("#types").get_by_role("button", name="W2", exact=True).press("Enter")

    assert all("W2" not in words_in(page, chart) for chart in CHARTS)
    assert set(column(page, "#tasks", 1)) == {"W1", "W3"}
    page.select_option("#bar-rows", "task")
    assert "W3 in B2" in words_in(page, "bar")

    for name in ("W1", "W3", "W2"):  # Through having none shown.
        page.locator("#types").get_by_role("button", name=name, exact=True).click()
    assert set(column(page, "#tasks", 1)) == {"W2"}


def test_tables_sort_by_value(show):
    page = show(three_blocks())
    heading = page.locator("#tasks").get_by_role("button", name="Days")
    days = sorted(column(page, "#tasks", 6), key=float)
    assert days != sorted(days)

    heading.press("Enter")
    assert column(page, "#tasks", 6) == days
    heading.click()
    assert column(page, "#tasks", 6) == days[::-1]


def test_the_slider_says_who_is_where(show):
    page = show(dated())

    def on(day):
        page.locator("#day").fill(str(day))
        rows = page.locator("#on-site tbody tr").all()
        return [row.locator("td").all_text_contents() for row in rows]

    assert on(1) == [["cut-1", f"{ODD_NAME} in B1", "1+100 to 1+200", "100 m3"]]
    assert on(4) == [["cut-1", "moving to B3", "", ""]]
    assert on(10) == [["pave-1", "idle, B3 is next", "", ""]]
    page.locator("#day").press("ArrowLeft")
    assert page.locator("#day-name").text_content() == "Fri 7 May 2027 · day 9"
    assert "pave-1" in page.locator("#site-plan text").all_text_contents()


def test_on_paper_nothing_is_folded_cut_off_or_a_control(show):
    page = show(dated())
    page.set_viewport_size({"width": 690, "height": 1000})  # A4, less the margins.
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")

    assert page.locator("details:not([open])").count() == 0
    assert page.locator(".buttons:visible, nav:visible, #day:visible").count() == 0
    right = "all => Math.max(...all.map(e => e.getBoundingClientRect().right))"
    assert page.locator("table, .canvas > svg").evaluate_all(right) <= 690
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator("details[open]").count() == 0
    assert 3 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 8


def test_a_planar_site_and_a_replan_are_drawn(show):
    page = show(quickly(random_project(1, 2, 4, ["planar"])))
    assert {"across 0–40", "across 40–80"} <= set(words_in(page, "coordinate"))
    assert "B1" in page.locator("#site-plan text").all_text_contents()

    replan = quickly(random_project(4, 3, 3, ["progress"]))
    assert any(task.state == "under way" for task in replan.tasks)
    page = show(replan)
    assert "Status date" in words_in(page, "coordinate")
    assert page.locator("#day").input_value() == str(int(replan.project.progress.day))
    assert "NaN" not in page.locator("main").inner_html()
