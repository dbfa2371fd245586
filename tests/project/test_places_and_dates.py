"""Chainage in its many spellings, and the working dates of calendars and results."""

import json
from datetime import date

import holidays
import pytest

from linesched_cli import solve
from linesched_cli.errors import InputError
from linesched_cli.project import calendar, working_dates
from linesched_cli.project.chainage import Equation, Notation
from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.file import result_from_json
from tests.project.samples import advice, load, refusal

WORK = "work_types: [{id: cut, quantity: [10, 20], speed: 1}]\n"


def blocks(*ends):
    pairs = zip("AB", ends[::2], ends[1::2], strict=True)
    return WORK + "blocks:\n" + "".join(f"- id: {n}\n  from: {a}\n  to: {b}\n" for n, a, b in pairs)


def spans(project):
    return [(block.id, block.start, block.end) for block in project.blocks]


@pytest.mark.parametrize(
    ("written", "keys", "position"),
    [
        ("CH 1,200", "", 1200),
        ("Chainage 1200.5", "", 1200.5),
        ("1200m", "", 1200),
        ("km 12.5", "", 12500),
        ("12k500m", "", 12500),
        ("Bau-km 0+350,5", "chainage: {station: 1000}", 350.5),
        ("12,5 km", "", 12500),
        ("PK 12.5", "units: {length: km}", 12.5),
        ("MP 2", "units: {length: ft}", 10560),
        ("K12+050", "chainage: {station: 1000}", 12050),
        ("Sta. 12+50.5", "chainage: {station: 100}", 1250.5),
    ],
)
def test_a_chainage_is_read_in_the_projects_unit(tmp_path, written, keys, position):
    assert load(tmp_path, blocks(0, 1, 1, written) + keys).blocks[1].end == position


def test_a_bad_chainage_is_quoted_as_it_was_typed(tmp_path):
    assert "not 'Pier 7'" in refusal(tmp_path, blocks(0, 1, 1, "Pier 7"))


def test_a_station_without_its_plus_is_not_guessed(tmp_path):
    text = blocks(0, 1, 1, "STA 15")
    assert load(tmp_path, text).blocks[1].end == 15
    assert "may be 15+00 or 0+15" in refusal(tmp_path, text + "chainage: {station: 100}")


def test_the_digits_of_a_station_suggest_its_length(tmp_path):
    text = blocks("10+00", "15+50", "15+50", "22+75")
    assert load(tmp_path, text + advice(refusal(tmp_path, text))).blocks[1].end == 2275
    (note,) = load(tmp_path, text + "chainage: {station: 1000}").notes
    project = load(tmp_path, text + f"chainage: {{{advice(note)}}}")
    assert (project.blocks[1].end, project.notes) == (2275, ())


def test_falling_blocks_keep_their_quantities(tmp_path):
    for text in (blocks(800, 550, 550, 300), blocks(550, 800, 300, 550)):
        project = load(tmp_path, text)
        assert spans(project) == [("B", 300, 550), ("A", 550, 800)]
        assert project.work_types[0].quantity == (20, 10) and "`backward`" in project.notes[0]
    equal = WORK + "blocks: {from: 800, to: 300, count: 2}"
    for project in (load(tmp_path, equal), load(tmp_path, equal, "blocks.B1.available=2")):
        assert spans(project) == [("B2", 300, 550), ("B1", 550, 800)]
        assert project.work_types[0].quantity == (20, 10)
    assert "must be beyond" in refusal(tmp_path, blocks(0, 5, 9, 5))


@pytest.mark.parametrize("ends", [(600, 1040, 1000, 1500), (1500, 1000, 1040, 600)])
def test_the_equation_that_a_message_names_joins_the_blocks(tmp_path, ends):
    text = blocks(*ends)
    project = load(tmp_path, text + advice(refusal(tmp_path, text)))
    assert [span[1:] for span in spans(project)] == [(600, 1040), (1040, 1540)]
    written = [project.notation.span(block.start, block.end) for block in project.blocks]
    assert written == [("600", "1,040"), ("1,000", "1,500")]


def test_a_chainage_that_occurs_twice_needs_its_side(tmp_path):
    text = blocks(600, 1040, 1000, 1500) + "chainage: {equations: [{back: 1040, ahead: 1000}]}\n"
    text += "activities: [{id: x, days: 1, from: 1020, to: 1100}]"
    assert "write `1020 back` or `1020 ahead`" in refusal(tmp_path, text)
    for side, start in (("back", 1020), ("ahead", 1060)):
        project = load(tmp_path, text, f"activities.x.from=1020 {side}")
        assert project.activities[0].stretch == (start, 1140)
        assert project.notation.written(start) == f"1020.000000 {side}"


def test_ticks_follow_the_written_stations():
    notation = Notation(1000, equations=(Equation(1040, 2000),))
    assert notation.ticks(400, 1600, 500) == [(500, "0+500"), (1000, "1+000"), (1540, "2+500")]
    with pytest.raises(ValueError, match="equation skips it"):
        notation.parse("1+500")


def test_a_comma_for_thousands_in_a_list_gets_a_note(tmp_path):
    text = "blocks: [A, B, C, D]\nwork_types: [{id: a, speed: 1, quantity: %s}]"
    assert "'4,200' is read as two values" in load(tmp_path, text % "[4,200, 6,800]").notes[0]
    assert load(tmp_path, text % "[4,050,6,800]").notes
    assert not load(tmp_path, text % "[100,200,300,400]").notes


def dated(days=20, more=None, **keys):
    work = [{"id": "track", "quantity": [5, days - 5], "speed": 1, "route": "forward"}]
    data = {"calendar": keys, "blocks": ["A", "B"], "work_types": work}
    return project_from_data(data | (more or {}))


def test_a_country_whose_regions_add_holidays_gets_a_note():
    (note,) = dated(start="2027-03-22", country="GB").notes
    project = dated(start="2027-03-22", country=advice(note).removeprefix("country: "))
    assert (project.calendar.finish_date(120), project.notes) == (date(2027, 9, 10), ())
    assert not dated(start="2027-03-22", country="JP").notes


def test_every_region_can_be_named_in_any_case():
    odd = [f"DE-{r}" for r in holidays.list_supported_countries()["DE"] if r != r.upper()]
    assert odd and all(
        dated(start="2027-01-04", country=c.lower()).calendar.country == c for c in odd
    )


def test_another_weekend_gets_a_note():
    (note,) = dated(start="2027-03-21", country="SA").notes
    assert advice(note) == "workdays: [sun, mon, tue, wed, thu]"
    assert not dated(start="2027-03-21", country="SA", workdays=["sun", "mon"]).notes


def test_make_up_days_and_extra_dates_are_worked():
    crews = {"calendars": [{"id": "same"}, {"id": "short", "workdays": ["mon"]}]}
    project = dated(start="2026-09-14", country="CN", more=crews)
    assert project.calendar.finish_date(20) == date(2026, 10, 15)
    same, short = (crew.days_off(project.calendar, 20) for crew in project.calendars)
    assert not same and 5 in short
    project = dated(start="2027-04-05", extra_workdays=["2027-04-10"])
    assert project.calendar.finish_date(6) == date(2027, 4, 10)


@pytest.fixture
def other_tables(monkeypatch):
    """Call it to install tables of holidays in which every country has just these."""

    def install(*days):
        tables = holidays.HolidayBase()
        tables.update(list(days))
        monkeypatch.setattr(calendar, "public_holidays", lambda country: tables)
        working_dates._of_country.cache_clear()

    yield install
    working_dates._of_country.cache_clear()


def saved(project, as_release=False):
    data = json.loads(solve(project, work_limit=0.01, threads=1).to_json())
    return json.dumps(data | {"working_dates": None} if as_release else data)


@pytest.mark.parametrize("as_release", [False, True])
@pytest.mark.parametrize("now", [[], [date(2027, 4, 26)], [date(2027, 4, 21), date(2027, 4, 29)]])
def test_a_result_opens_with_the_dates_that_it_was_solved_with(other_tables, as_release, now):
    other_tables(date(2027, 4, 22))
    more = {
        "milestones": [{"id": "m", "due": "2027-06-30", "penalty_per_day": 1, "bonus_per_day": 1}]
    }
    project = dated(start="2027-04-19", country="JP", more=more)
    text, digest = saved(project, as_release), working_dates.digest(project)
    other_tables(*now)
    result = result_from_json(text)
    assert result.project.calendar.start_date(result.tasks[1].start) == date(2027, 4, 27)
    assert working_dates.digest(project) != digest


def test_a_result_carries_its_crews_dates_and_outlives_its_region():
    crews = {"calendars": [{"id": "j", "country": "JP"}]}
    text = saved(dated(start="2027-04-19", country="GB-ENG", more=crews))
    project = result_from_json(text.replace("GB-ENG", "GB-OLD").replace('"JP"', '"QQ"')).project
    assert not project.calendar.is_working(date(2027, 5, 31))
    assert not project.calendars[0].days.is_working(date(2027, 4, 29))


def test_a_result_without_dates_is_still_refused_if_its_dates_cannot_be():
    text = saved(dated(start="2027-04-19", country="JP"), as_release=True)
    with pytest.raises(InputError, match="edited or damaged"):
        result_from_json(text.replace('"start_date": "2027-04-26"', '"start_date": "2027-04-22"'))


def test_a_release_result_in_which_a_saturday_became_friday_opens():
    def progress(finish):
        tasks = [{"task": "track@A", "start": "2027-04-05", "finish": finish}]
        return {"progress": {"date": "2027-04-12", "tasks": tasks}}

    data = json.loads(saved(dated(start="2027-04-05", more=progress("2027-04-09")), True))
    data["project"] |= progress("2027-04-10")
    assert result_from_json(json.dumps(data)).project.progress.day == 5
