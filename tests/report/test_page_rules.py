"""How the page draws directions, pauses, activities, seasons, resources and dates."""

import re

from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.result import MilestoneReached, TaskLink
from tests.report.pages import card, marked, press, redrawn, words_in
from tests.rules.tiny import MONDAY, job, schedule, work


def points(page, selector):
    """The corners of a path, in pixels."""
    data = page.locator(selector).first.get_attribute("d")
    return [(float(x), float(y)) for x, y in re.findall(r"([-\d.]+) ([-\d.]+)", data)]


def test_a_line_goes_the_way_of_the_result_and_stands_still_in_a_pause(show):
    project = job(work("A", 4), seasons=[{"name": "frost", "from": 1, "to": 3, "pace": 0}])
    page = show(schedule(project, "A@B1 0 6 backward").of(project))
    (right, top), _, _, (left, bottom) = points(page, "#chart-coordinate path.trace")
    (x, stops), (same_x, goes_on) = points(page, "#chart-coordinate path.pause")

    assert left < right
    assert x == same_x
    assert round((right - x) / (right - left), 2) == 0.25
    assert [round(6 * (y - top) / (bottom - top), 1) for y in (stops, goes_on)] == [1, 3]
    assert "frost: work pauses" in words_in(page, "coordinate")
    assert page.locator("#chart-bar path.hollow").count() == 1
    press(page, "bar", "ArrowRight")
    assert (card(page)["Chainage"], card(page)["Of that, paused"]) == ("100 to 0", "2 days")
    page.locator("#day").fill("2")
    assert "paused" in page.locator("#on-site").inner_text()


def test_activities_are_boxes_and_a_resource_is_drawn_against_its_limit(show):
    lifts = {"days": 2, "uses": {"crane": 1}}
    project = job(
        work("A", 2, 2, uses={"crane": 1}),
        resources=[{"id": "crane", "name": "Crane", "limit": 2}],
        activities=[
            {"id": "bridge", "name": "Bridge", "from": 50, "to": 150} | lifts,
            {"id": "permit", "days": 3},
        ],
    )
    page = show(schedule(project, "A@B1 0 2, A@B2 2 4, bridge 1 3, permit 0 3").of(project))
    xs = [x for x, _ in points(page, "#chart-coordinate path.filled")]
    site = [x for x, _ in points(page, "#chart-coordinate path.trace:not(.thin)")]

    assert [round((x - site[0]) / (site[-1] - site[0]), 2) for x in xs[:2]] == [0.25, 0.75]
    assert min(xs[4:]) > site[-1], "work of the whole site stands beside it"
    assert {"Bridge", "permit", "Crane", "2 of 2"} <= set(words_in(page, "coordinate"))
    assert len(points(page, "#chart-coordinate path.used.full")) == 2 * 4
    page.get_by_label("Resources").first.uncheck()
    assert "Crane" not in words_in(page, "coordinate")


def test_activities_alone_get_bars_and_a_network_whose_arrows_leave_at_their_share(show):
    project = project_from_data(
        {
            "resources": [{"id": "gang"}],
            "activities": [{"id": name, "days": 4, "uses": {"gang": 3}} for name in ("a", "b")],
            "links": [{"from": "a", "to": "b", "type": "SS", "wait": 1}],
        }
    )
    link = TaskLink(
        before="a", after="b", wait=1, rule="link", kind="technical", driving=True, from_share=0
    )
    page = show(schedule(project, "a 0 4, b 1 5", links=[link]).of(project))
    press(page, "bar", "ArrowRight", "ArrowRight")

    assert marked(page) == ["b", "b"]
    assert {"a", "b", "gang", "peak 6"} <= set(words_in(page, "bar"))
    assert "SS" in words_in(page, "network")
    assert "NaN" not in page.locator("main").inner_html()


def test_every_month_and_closure_is_named_and_only_a_missed_date_is_red(show):
    names = ["Nesting season of the stone curlew", "Winter ban on works in the river"]
    project = job(
        work("A", 100, 100),
        calendar=MONDAY,
        closures=[{"name": name, "from": 100 + 30 * n, "to": 250} for n, name in enumerate(names)],
        milestones=[
            {"id": "early", "due": 366, "blocks": ["B1"]},
            {"id": "late", "due": 300, "penalty_per_day": 1},
        ],
    )
    reached = [
        MilestoneReached(id="early", due=366, reached=100, cost=0),
        MilestoneReached(id="late", due=300, reached=350, cost=50),
    ]
    page = show(schedule(project, "A@B1 0 100, A@B2 250 350", milestones=reached).of(project))
    said = words_in(page, "coordinate")

    assert said.count("May") == words_in(page, "bar").count("May") == 2
    assert {"Mar 2027", "Jan 2028", *(f"{name}: closed" for name in names)} <= set(said)
    turns = page.locator("#chart-coordinate pattern").evaluate_all(
        "all => all.map(e => e.getAttribute('patternTransform'))"
    )
    assert len(set(turns)) == 2
    assert page.locator("#chart-coordinate text.missed").all_text_contents() == ["late"]


def test_a_long_job_starts_with_few_layers_and_every_line_has_its_name(show):
    kinds = [work(f"Trade-{name}", *[1] * 120) for name in "ABC"]
    project = job(*kinds)
    tasks = [
        f"{kind['id']}@B{b + 1} {b + 6 * k} {b + 6 * k + 1}"
        for k, kind in enumerate(kinds)
        for b in range(120)
    ]
    page = show(schedule(project, ",".join(tasks)).of(project))

    assert {kind["id"] for kind in kinds} <= set(words_in(page, "coordinate"))
    assert page.locator("#chart-coordinate path.tint").count() == 0
    page.get_by_label("Blocks held").check()
    redrawn(page)
    assert page.locator("#chart-coordinate path.tint").count() == 3
