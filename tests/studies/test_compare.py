from pathlib import Path

from tests.studies.tools import four_blocks, one_task, write


def test_cost_dates_and_speeds(cli):
    """Held to 5 days, the task costs 20 + 5 in place of 10 + 10."""
    write("job.yaml", one_task(calendar={"start": "2027-03-01"}, deadline=10))
    cli("solve job.yaml --json a.json --work-limit 1")
    done = cli("compare a.json job.yaml --set deadline=5 --work-limit 1 -o both.svg")
    assert "B costs 5 (25.0%) more and takes 5 days less." in done.text
    assert "total 20 25 +5" in done.text
    assert "end of the job 2027-03-12 2027-03-05 -7" in done.text
    assert "dig 1 2 +100.0%" in done.text
    assert "A: a.json" in Path("both.svg").read_text()
    assert "Order, starts and speeds are the same." in cli("compare a.json a.json").text
    assert "both A and B are results" in cli("compare a.json a.json --set x=1", status=2).text
    assert "must end in" in cli("compare a.json a.json -o both.gif", status=2).text


def test_order_and_tasks_that_only_one_has(cli):
    a, b = four_blocks(), four_blocks()
    a["work_types"][0].update(route="forward")
    b["work_types"][0].update(route="backward", quantity=[4, 4, 4, 0])
    write("a.yaml", a)
    write("b.yaml", b)
    done = cli("compare a.yaml b.yaml --work-limit 1")
    assert "dig A B1..B4 B B3 B2 B1" in done.text
    assert "Only in A: dig@B4." in done.text
    assert "dig@B1 0.0 8.0 +8.0" in done.text and "dig@B2" not in done.text


def test_costs_in_two_currencies_are_not_subtracted(cli):
    write("a.yaml", one_task(units={"currency": "EUR"}))
    write("b.yaml", one_task(4, units={"currency": "JPY"}))
    done = cli("compare a.yaml b.yaml --work-limit 1")
    assert "another currency" in done.text and "+20" not in done.text


def test_a_plan_without_a_schedule_is_named(cli):
    write("a.yaml", one_task())
    write("b.yaml", one_task(deadline=1))
    assert "b.yaml has no schedule" in cli("compare a.yaml b.yaml --work-limit 1", status=3).text
