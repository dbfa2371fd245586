import os
import subprocess
import sys
import warnings
from xml.etree import ElementTree

import matplotlib
import pytest
import yaml
from click.testing import CliRunner
from PIL import Image

from linesched_cli.charts import fonts
from linesched_cli.charts.options import KINDS
from linesched_cli.charts.save import render, save_chart
from linesched_cli.charts.warning import ChartWarning
from linesched_cli.commands.main import main
from linesched_cli.errors import InputError
from linesched_cli.schedule.file import write_result
from linesched_cli.schedule.result import Result
from tests.charts.plans import plan, road
from tests.written_plans import jobs


def svg_words(data):
    texts = ElementTree.fromstring(data).iter("{http://www.w3.org/2000/svg}text")
    return [text.text for text in texts]


@pytest.fixture
def chart(tmp_path, monkeypatch):
    """Runs `linesched chart` in a folder with job.yaml and plan.json."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(road()))
    write_result(plan(road()), tmp_path / "plan.json")
    return lambda line: CliRunner().invoke(main, ["chart", *line.split()])


@pytest.fixture
def no_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", lambda: iter(()))
    fonts._cover.cache_clear()
    yield
    fonts._cover.cache_clear()


@pytest.mark.parametrize("kind", KINDS)
def test_names_stay_text(kind):
    data = road(name="$5 to $x^{ <b>&\x1b", dig={"name": r"$\frac$"})
    found = svg_words(render(plan(data), kind, "svg")[0])
    assert {"$5 to $x^{ <b>& ", r"$\frac$"} <= set(found)


def test_the_same_plan_gives_the_same_bytes_in_another_process(tmp_path):
    result = plan(road(pave={"clear_blocks": 1}, closures=[{"from": 0, "to": 1}]))
    write_result(result, tmp_path / "plan.json")
    command = [sys.executable, "-m", "linesched_cli", "chart", tmp_path / "plan.json"]
    command += ["--kind", "all", "--format", "svg", "-o", tmp_path]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": "7"})
    with matplotlib.rc_context({"svg.fonttype": "path", "figure.facecolor": "red"}):
        for kind in KINDS:
            assert render(result, kind, "svg") == [(tmp_path / f"{kind}.svg").read_bytes()]
        assert matplotlib.rcParams["figure.facecolor"] == "red"


def test_a_missing_font_is_reported_once(chart, no_fonts, tmp_path):
    write_result(plan(road(name="護岸工事")), tmp_path / "wall.json")
    run = chart("wall.json --kind all -o out --dpi 30")
    (warning,) = (line for line in run.stderr.splitlines() if "Wrote" not in line)
    assert run.exit_code == 0
    assert warning.startswith("warning: no font")
    assert "fonts-noto-cjk" in warning


def test_japanese_is_drawn_with_a_font_that_has_it():
    with warnings.catch_warnings():
        warnings.simplefilter("error", ChartWarning)
        try:
            fonts.families_for(["護岸"])
        except ChartWarning:
            pytest.skip("no Japanese font is installed")
    # Without the font, both names would be the same row of boxes.
    one, other = (render(plan(road(name=n)), "bar", "png", dpi=40) for n in ("護岸", "道路"))
    assert one != other


def test_further_pages_go_beside_the_file_or_into_the_pdf(tmp_path):
    result = plan(road(blocks={"from": 0, "to": 2500, "count": 25}))
    options = {"rows": "task", "paper": "a4"}
    written = save_chart(result, tmp_path / "bars.svg", "bar", **options)
    assert [path.name for path in written] == ["bars.svg", "bars-2.svg"]
    (pdf,) = save_chart(result, tmp_path / "bars.pdf", "bar", **options)
    assert b"/Count 2" in pdf.read_bytes()


def test_pages_left_from_a_longer_chart_are_named_and_kept(chart, tmp_path):
    for name in ("a-2.svg", "a-3.svg"):
        (tmp_path / name).write_text("old")
    run = chart("plan.json -o a.svg")
    assert "warning: not part of a.svg" in run.stderr
    assert "a-2.svg and a-3.svg" in " ".join(run.stderr.split())
    assert (tmp_path / "a-2.svg").read_text() == "old"


def test_layers_are_switched_from_the_command_line(chart, tmp_path):
    assert chart("plan.json -o a.svg --hide float,moves --hide speeds").exit_code == 0
    keys = {"Float", "Crew moves or waits", "1/day"}
    assert keys <= set(svg_words(render(plan(road()), "coordinate", "svg")[0]))
    assert not keys & set(svg_words((tmp_path / "a.svg").read_bytes()))


def test_activities_alone_get_the_two_charts_that_they_have(chart, tmp_path):
    write_result(jobs(), tmp_path / "jobs.json")
    assert "use --kind bar" in " ".join(chart("jobs.json -o a.svg").stderr.split())
    assert chart("jobs.json -o out --kind all --format svg").exit_code == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"bar.svg", "network.svg"}


def test_python_callers_get_clear_errors():
    with pytest.raises(InputError, match="'colour' is not one of paper"):
        render(plan(road()), "bar", "svg", colour="red")
    with pytest.raises(InputError, match="'gantt' is not one of coordinate"):
        render(plan(road()), "gantt", "svg")
    with pytest.raises(InputError, match="the result is infeasible"):
        render(Result(status="infeasible").of(plan(road()).project), "bar", "svg")


def test_paper_and_resolution_set_the_size(chart):
    assert chart("plan.json -o a.PNG --paper letter --portrait --dpi 40").exit_code == 0
    with Image.open("a.PNG") as image:
        assert image.size == (340, 440)


def test_a_project_is_solved_and_drawn_over_chainage_order(chart, tmp_path):
    run = chart("job.yaml -o a.svg --baseline chainage --work-limit 1 --set name=Mine")
    assert run.exit_code == 0, run.output
    found = svg_words((tmp_path / "a.svg").read_bytes())
    assert {"Mine", "Chainage order", "140, 14 days"} <= set(found)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("job.yaml -o a.jpg", "must end in .png, .svg or .pdf"),
        ("job.yaml -o nowhere/a.png", "does not exist"),
        ("job.yaml -o a.png --kind all", "give a folder"),
        ("job.yaml -o a.png --format pdf", "the file ends in .png"),
        ("job.yaml -o a.png --group crew", "--group is for --kind bar"),
        ("job.yaml -o a.png --kind network --baseline chainage", "--baseline is for"),
        ("job.yaml -o a.png --hide links,arrows", "'arrows' is not one of speeds"),
        ("job.yaml -o a.png --show float --hide float", "'float' is shown too"),
        ("job.yaml -o a.png --show slices", "--show cuts is for --kind network"),
        ("job.yaml -o a.png --baseline job.yaml", "solve it with --json first"),
        ("job.yaml -o a.png --baseline gone.json", "gone.json"),
        ("job.yaml -o a.png --from soon", "neither a working day"),
        ("job.yaml -o a.png --from nan", "neither a working day"),
        ("job.yaml -o a.png --from 2027-05-03", "a date needs a `calendar`"),
        ("job.yaml -o a.png --from 5 --to 5", "must be later than --from"),
        ("job.yaml -o a.png --zone east", "it has no zones"),
        ("job.yaml -o a.png --chainage 400 500", "the site is 0 to 300"),
        ("job.yaml -o a.png --chainage 0+100 0+200", "the length of a station"),
        ("job.yaml -o a.png --plan-day 3", "is for planar sites"),
        ("job.yaml -o a.png --paper a0 --dpi 1200", "too fine"),
        ("plan.json -o a.png --from 99", "the job runs from day 0 to day 14"),
    ],
)
def test_bad_input_is_refused_before_any_solve(chart, tmp_path, monkeypatch, line, message):
    monkeypatch.delattr("linesched_cli.api.solve")
    run = chart(line)
    assert run.exit_code == 2
    assert message in run.stderr
    assert {path.name for path in tmp_path.iterdir()} == {"job.yaml", "plan.json"}
