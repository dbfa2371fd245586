"""Bills of quantities as they are laid out: sums, units, headers and places. All are invented."""

import pytest
from openpyxl.styles import Font

from linesched_cli import load as load_file
from tests.project.samples import advice, load, refusal, run, save, workbook

TYPES = "work_types: [{id: cut, speed: 100}, {id: fill, speed: 100}]\n"
IN_M3 = TYPES.replace("speed", "unit: m3, speed")


def job(folder, content, options="", text=TYPES):
    save(folder, content, "q.csv")
    return f"{text}tables: {{file: q.csv, {options}}}\n"


def read(folder, content, options="", text=TYPES):
    return load(folder, job(folder, content, options, text))


def cuts(project):
    return dict(zip((b.id for b in project.blocks), project.work_types[0].quantity, strict=True))


def spans(project):
    return [(block.start, block.end) for block in project.blocks]


HEAD = "Section;cut;fill\n"
TWO = "S1;4200;300\nS2;6800;900\n"
MORE = "S3;100;5200\nS4;900;700\n"
FOUR = {"S1": 4200, "S2": 6800, "S3": 100, "S4": 900}
BY_TASK = "Section;Work;Unit;Qty;Amount\nS1;cut;m3;4200;9\nS1;fill;m3;300;9\n{}S2;cut;m3;6800;9\n"
BY_TASK += "S2;fill;m3;900;9\nS3;cut;m3;100;9\nS4;cut;m3;900;9\n{}"
SUMS = {
    "carried": f"{HEAD}{TWO}Carried forward;11000;1200\nBrought forward;11000;1200\n{MORE}",
    "german": f"{HEAD}{TWO}Zwischensumme;11000;1200\n{MORE}Zwischensumme 2;1000;5900\n",
    "stale": f"{HEAD}{TWO}Übertrag;9000;1000\n{MORE}",
    "no known word": f"{HEAD}{TWO}Välisumma A;11000;1200\n{MORE}Kokku;12000;7100\n",
    "thai": f"{HEAD}{TWO}รวมย่อย 1;11000;1200\n{MORE}รวมย่อย 2;1000;5900\nรวม;12000;7100\n",
    "groups of one": f"{HEAD}{TWO}Osa 1;11000;1200\nS3;100;5200\nOsa 2;100;5200\nS4;900;700\n",
    "codes": f"{HEAD}{TWO}ZS1;11000;1200\n{MORE}ZS2;1000;5900\n",
    "rounded": f"{HEAD}{TWO}{MORE}Kokku;12001;7099\n",
    "unnamed": f"{HEAD}{TWO};11000;1200\n{MORE};1000;5900\n",
    "on top": f"{HEAD}Whole job;12000;7100\n{TWO}{MORE}",
    "headings with sums": f"{HEAD}North;11000;1200\n{TWO}South;1000;5900\n{MORE}",
    "no chainage": "Section;From;To;cut;fill\nS1;0;1;4200;300\nS2;1;2;6800;900\nX1;;;11000;\n"
    "Part two;;;;\nS3;2;3;100;5200\nS4;3;4;900;700\n",
    "spanning": "Section;From;To;cut;fill\nS1;0;1;4200;300\nS2;1;2;6800;900\nNorth;0;2;11000;1200\n"
    "S3;2;3;100;5200\nS4;3;4;900;700\n",
    "amounts only": BY_TASK.format("S1;Teilbetrag;;;18\n", ""),
    "of a block": BY_TASK.format("S1;Osa;;4500;18\n", ""),
    "of each type": BY_TASK.format("", "Kokku;cut;m3;12000;\n;fill;m3;1200;\n"),
}


@pytest.mark.parametrize("form", SUMS)
def test_a_sum_is_left_out_and_named(tmp_path, form):
    project = read(tmp_path, SUMS[form])
    assert cuts(project) == FOUR
    assert "left out as a total or a remark: row" in " ".join(project.notes)


@pytest.mark.parametrize(
    "content",
    [
        f"{HEAD}{TWO}S3;11000;1200\n",
        f"{HEAD}A;4200;300\nB;6800;900\nC;11000;1200\n",
        f"{HEAD}Lot 1;4200;300\nLot 2;6800;900\nLot 3;11000;1200\n",
        f"{HEAD}{TWO}Bridge;11000;5\n",
        f"{HEAD}Mill Lane;4200;300\nFord;6800;900\nSomme valley;11000;7\n",
        "Section;From;To;cut;fill\nS1;0;1;4200;300\nS2;1;2;6800;900\nBridge;2;3;11000;1200\n",
    ],
)
def test_a_block_that_happens_to_equal_a_sum_stays(tmp_path, content):
    assert list(cuts(read(tmp_path, content)).values()) == [4200, 6800, 11000]


def test_a_doubtful_sum_stays_with_a_note_whose_advice_removes_it(tmp_path):
    content = f"{HEAD}Mill Lane;4200;300\nFord;6800;900\nKokku;11000;1200\n"
    project = read(tmp_path, content)
    assert len(project.blocks) == 3
    assert len(read(tmp_path, content, advice(project.notes[0])).blocks) == 2
    assert len(read(tmp_path, SUMS["rounded"], "rows: {kokku: keep}").blocks) == 5


@pytest.mark.parametrize(
    ("header", "cell", "m3"),
    [
        ("cut (CY)", "1000", 764.554858),
        ("cut [cu. yd.]", "1000", 764.554858),
        ("cut (1000 m3)", "4.2", 4200),
        ("cut ('000 m³)", "4.2", 4200),
        ("cut (x1,000 cum)", "4.2", 4200),
        ("cut (Tsd. m³)", "4.2", 4200),
        ("cut (10³ m³)", "4.2", 4200),
        ("cut (千m3)", "4.2", 4200),
        ("cut (万m³)", "4.2", 42000),
        ("cut (thousands)", "4.2", 4200),
        ("cut in 1000 m3", "4.2", 4200),
        ("cut ft3", "1000", 28.316847),
        ("cut", "1000 CY", 764.554858),
        ("Volume of cut (m³)", "7", 7),
    ],
)
def test_a_unit_is_converted_with_a_note(tmp_path, header, cell, m3):
    project = read(tmp_path, f"block;{header};fill\nA;{cell};1\n", text=IN_M3)
    assert cuts(project)["A"] == pytest.approx(m3)
    assert any("converted" in note for note in project.notes) == (m3 != 7)


def test_units_come_from_a_row_of_units_a_group_header_or_a_title(tmp_path):
    for top in (
        "block;cut;fill\n;1000 m3;m3\n",
        ";Volume (1000 m3);\nblock;cut;fill\n",
        "Quantities in 1000 m3\nblock;cut;fill\n",
        "All figures in thousands.\n\nblock;cut (m3);fill\n",
    ):
        project = read(tmp_path, f"{top}A;4.2;1\n")
        assert (cuts(project), project.work_types[0].unit) == ({"A": 4200}, "m3")


@pytest.mark.parametrize(
    "content",
    [
        "block,cut,fill (t)\nA,1,\nB,1,1800\n",
        "block,type,qty,unit\nA,cut,1,m3\nB,cut,1,m3\nB,fill,1800,loads\n",
    ],
)
def test_a_unit_that_cannot_be_converted_asks_for_its_factor(tmp_path, content):
    key = advice(refusal(tmp_path, job(tmp_path, content, text=IN_M3))).replace("N", "0.5")
    assert read(tmp_path, content, key, IN_M3).work_types[1].quantity == (0, 900)


ROWS = [["S1", 0, 250, 4200, 300], ["S2", 250, 550, 6800, 900]]
TASKS = [["Section", "From", "To", "Activity", "Qty"], ["S1", 0, 250, "cut", 4200]]
TASKS += [[None] * 3 + ["fill", 300], ["S2", 250, 550, "cut", 6800], [None] * 3 + ["fill", 900]]
BODY = "S1;0;250;4200;300\nS2;250;550;6800;900\n"
LAYOUTS = {
    "merged": workbook(TASKS, ["A2:A3", "B2:B3", "C2:C3", "A4:A5", "B4:B5", "C4:C5"]),
    "written once": workbook(TASKS),
    "type written once": "Work;Section;From;To;Qty\ncut;S1;0;250;4200\n;S2;250;550;6800\n"
    "fill;S1;0;250;300\n〃;S2;250;550;900\n",
    "two rows": workbook(
        [
            ["Section", "Chainage", None, "Earthworks (m3)"],
            [None, "From", "To", "Cut", "Fill"],
            *ROWS,
        ],
        ["A1:A2", "B1:C1", "D1:E1"],
    ),
    "types over values": "Section;From;To;Cut;;Fill;\n;;;Qty;Amount;Qty;Amount\n"
    "S1;0;250;4200;1;300;2\nS2;250;550;6800;3;900;4\n",
    "german": "Abschnitt;von Station;bis Station;cut;fill\n" + BODY,
    "unknown words": "Osuus;Alku;Loppu;cut;fill\n" + BODY,
    "french": "Tronçon;Début;Fin;cut;fill\n" + BODY,
    "chinese": "区段;起点桩号;终点桩号;cut;fill\n" + BODY,
    "nil": "Section;Ch. from;Ch. to;cut;fill;Rate;Betrag (€)\n" + BODY.replace("\n", ";Nil;7\n"),
    "text type": "Section;From;To;cut;fill;Type\n" + BODY.replace("\n", ";Cutting\n"),
    "no ids": "From;To;cut;fill\n" + BODY.replace("S1;", "").replace("S2;", ""),
    "one column": "Chainage;cut;fill\nCH 0 to CH 250;4200;300\n250 – 550;6800;900\n",
    "stations": "Station;cut;fill\n0;;\n250;4200;300\n550;6800;900\n",
    "stations ahead": "Station;cut;fill\n0;4200;300\n250;6800;900\n550;;\n",
    "lengths": "Section;From;Length;cut;fill\n" + BODY.replace("250;550", "250;300"),
    "prefixes": 'Section,From,To,cut,fill\nS1,Ch.0,"km 0,25",4200,300\n'
    'S2,250 m,"km 0,55",6800,900\n',
    "thousands": 'From,To,cut,fill\n0,250,"4,200",300\n250,550,"6,800",900\n550,600,100,0\n',
    "headings": "Item;Description;Unit;Qty;Rate\n;Section 1: Ch 0 to 250;;;\n1.1;cut;m3;4200;5\n"
    "1.2;fill;m3;300;5\n;Section 2: Ch 250 to 550;;;\n2.1;cut;m3;6800;5\n2.2;fill;m3;900;5\n",
    "blocks across": "Description;Unit;0-250;250-550;Total\ncut;m3;4200;6800;11000\n"
    "fill;m3;300;900;1200\n",
}


@pytest.mark.parametrize("form", LAYOUTS)
def test_a_layout_is_read_and_init_finds_the_same(tmp_path, form):
    written, source = read(tmp_path, LAYOUTS[form]), tmp_path / "q.csv"
    outcome = run("init", tmp_path / "new.yaml", "--from", source)
    assert outcome.exit_code == 0, outcome.stderr
    for project in (written, load_file(tmp_path / "new.yaml")):
        assert spans(project)[:2] == [(0, 250), (250, 550)]
        assert [work.quantity[:2] for work in project.work_types] == [(4200, 6800), (300, 900)]


def test_rows_without_ids_find_the_projects_blocks_by_chainage(tmp_path):
    text = TYPES + "blocks: [{id: A, from: 0, to: 250}, {id: B, from: 250, to: 550}]\n"
    assert cuts(read(tmp_path, LAYOUTS["no ids"], text=text)) == {"A": 4200, "B": 6800}


def test_items_with_stretches_of_their_own_are_shared_out_by_length(tmp_path):
    content = "Item;From;To;Description;Qty\n1;0;400;cut;800\n2;100;600;fill;50\n"
    project = read(tmp_path, content)
    assert cuts(project) == {"0-100": 200, "100-400": 600, "400-600": 0}
    assert project.work_types[1].quantity == (0, 30, 20) and "shared out" in project.notes[-1]
    text = TYPES + "blocks: {from: 0, to: 600, count: 2}\n"
    assert cuts(read(tmp_path, content + "3;400;600;cut;7\n", text=text)) == {"B1": 600, "B2": 207}
    assert "lies in none" in refusal(
        tmp_path, job(tmp_path, content + "3;500;700;cut;7", text=text)
    )


def test_a_bill_without_places_is_spread_over_the_site(tmp_path):
    content = "Item,Description,Unit,Qty,Amount\n1,cut,cum,800,5\n2,fill,cum,40,5\n"
    project = read(tmp_path, content, text=TYPES + "blocks: [A, B]\n")
    assert cuts(project) == {"A": 400, "B": 400} and "over the whole site" in project.notes[0]
    outcome = run("init", tmp_path / "new.yaml", "--from", tmp_path / "q.csv")
    assert sum(cuts(load_file(tmp_path / "new.yaml")).values()) == 800
    assert "the blocks are placeholders" in outcome.stderr


def test_a_doubtful_sum_is_settled_by_the_total_below_it(tmp_path):
    rows = "Mill Lane;42;3\nFord;68;9\nDeelsom;110;12\nHigh Street;1;52\nEindsom;111;64\n"
    assert list(cuts(read(tmp_path, HEAD + rows))) == ["Mill Lane", "Ford", "High Street"]


def test_speeds_prices_and_waits_follow_their_units(tmp_path):
    content = (
        "block;cut (CY);cut speed (CY/h);cut per unit;fill;fill wait after (weeks)\nA;1;10;9;1;2\n"
    )
    cut, fill = read(tmp_path, content, text=IN_M3).work_types
    assert cut.quantity[0] / cut.speed_max[0] == pytest.approx(1 / 80)
    assert (cut.quantity[0] * cut.per_unit[0], fill.wait_after) == (pytest.approx(9), (10,))


def test_a_quantity_that_is_merged_over_two_blocks_is_not_counted_twice(tmp_path):
    content = workbook([["block", "cut", "fill"], ["A", 5, 1], ["B", None, 1]], ["B2:B3"])
    assert "merged over several rows" in refusal(tmp_path, job(tmp_path, content))


def strike(sheet):
    for cell in sheet[3]:
        cell.font = Font(strike=True)


def filtered(sheet):
    sheet.auto_filter.ref = "A1:C4"
    sheet.auto_filter.add_filter_column(0, ["S1", "S2"])


@pytest.mark.parametrize(
    ("hidden", "change", "count"), [([3], None, 2), ([], strike, 2), ([3], filtered, 3)]
)
def test_a_row_out_of_sight_gets_a_note_whose_advice_reverses_it(tmp_path, hidden, change, count):
    rows = [["block", "cut", "fill"], ["S1", 1, 2], ["S2 old", 5, 7], ["S2", 6, 8]]
    content = workbook(rows, hidden=hidden, change=change)
    project = read(tmp_path, content)
    assert len(project.blocks) == count and "row 3 ('S2 old')" in project.notes[0]
    assert len(read(tmp_path, content, advice(project.notes[0])).blocks) == 5 - count


HINTS = [
    ('"Los, Nr.";cut;fill\n7;1;2\n', 0),
    ("block;cut;Damm: Schüttung\nA;1;2\n", 0),
    ("block;cut;filll\nA;1;2\n", 0),
    ("block;cut;fill;Trees, large\nA;1;2;3\n", 0),
    ("block;id;cut;fill\nA;7;1;2\n", 0),
    ("block;cut;fill\nA;1;2\n;5;9\n", 0),
    ("block;type;qty\nA;cut;1\nA;fill;2\nA;tea;2\n", 0),
    ("block;cut;fill\nA;1,000;2\n", 1),
    ("block;cut;fill;available\nA;1;2;01/02/2027\n", 0),
]


@pytest.mark.parametrize(("content", "which"), HINTS, ids=range(len(HINTS)))
def test_the_key_that_a_refusal_names_mends_it(tmp_path, content, which):
    text = TYPES + "calendar: {start: 2027-01-04}\n"
    key = advice(refusal(tmp_path, job(tmp_path, content, text=text)), which)
    assert [work.quantity for work in read(tmp_path, content, key, text).work_types] == [(1,), (2,)]


def test_the_note_on_thousands_names_the_key_that_reverses_it(tmp_path):
    key = advice(read(tmp_path, LAYOUTS["thousands"]).notes[0])
    assert read(tmp_path, LAYOUTS["thousands"], key).work_types[0].quantity == (4.2, 6.8, 100)


INIT = {
    "feet": (
        "Section,Start Station,End Station,Cut (CY)\nA,10+00,15+00,42\nB,15+00,22+50,68\n",
        [(1000, 1500), (1500, 2250)],
        {"Cut": ("CY", 110)},
    ),
    "kilometres": (
        "Los;km von;km bis;Abtrag m³\nA;1,2;1,5;42\nB;1,5;2,25;68\n",
        [(1.2, 1.5), (1.5, 2.25)],
        {"Abtrag": ("m³", 110)},
    ),
    "cross-sections": (
        "Station,Cut Area (Sq.m.),Cut Volume (Cu.m.),Reusable Volume (Cu.m.),"
        "Cum. Cut Vol. (Cu.m.)\n"
        "0+000.000,8,0,0,0\n0+050.000,12,500,500,500\n0+200.000,4,1200,1200,1700\n",
        [(0, 50), (50, 200)],
        {"Cut": ("Cu.m.", 1700)},
    ),
    "only arithmetic tells": (
        "Nro,Paalu,Leikkaus,Penger,Erotus,Kertymä\n1,0-100,50,10,40,50\n2,100-300,20,60,-40,70\n"
        "3,300-400,35,15,20,105\n,Kaikki,105,85,20,\n",
        [(0, 100), (100, 300), (300, 400)],
        {"Leikkaus": ("", 105), "Penger": ("", 85)},
    ),
    "areas that are work": (
        "Section,Length (m),Width (m),Paving area (m2),Level crossings (nr),Total cut (m3)\n"
        "A,100,7,700,1,30\nB,200,7,1400,2,10\n",
        [(0, 100), (100, 300)],
        {"Paving area": ("m2", 2100), "Level crossings": ("nr", 3), "Total cut": ("m3", 40)},
    ),
    "a priced bill": (
        "Item,Description,Ch from,Ch to,Unit,Quantity,Rate,Amount\n1,EARTHWORKS,,,,,,\n"
        "1.1,Excavation,0,500,m3,40,5,200\n1.2,Excavation,500,900,m3,70,5,350\n"
        "1.3,Rock,0,500,m3,Nil,9,\n,Carried to summary,,,,,,550\n2.1,Kerbs,0,500,m,9,2,18\n",
        [(0, 500), (500, 900)],
        {"Excavation": ("m3", 110), "Kerbs": ("m", 9)},
    ),
    "one quantity": ("From,To,Volume (m3)\n0,5,7\n", [(0, 5)], {"work": ("m3", 7)}),
}


@pytest.mark.parametrize("form", INIT)
def test_init_takes_the_chainage_and_the_quantities_only(tmp_path, form):
    content, stretches, totals = INIT[form]
    outcome = run("init", tmp_path / "new.yaml", "--from", save(tmp_path, content, "q.csv"))
    assert outcome.exit_code == 0, outcome.stderr
    project = load_file(tmp_path / "new.yaml")
    assert spans(project) == stretches
    assert {work.id: (work.unit, sum(work.quantity)) for work in project.work_types} == totals
    if form == "cross-sections":
        assert "'Cut Area (Sq.m.)' is left out: it describes a cross-section" in outcome.stderr
    assert project.length_unit == ("km" if form == "kilometres" else "")


@pytest.mark.parametrize(
    "content",
    [
        "block;from;to;cut\nA;0+600;1+040;5\nB;1+000;1+500;7\n",
        "block;from;to;cut\nA;No.0;No.2+5;5\nB;No.2+5;No.3;7\n",
        "block;cut\nA;5,000\nB;7,000\n",
        "block;cut\nA;5\n;3\nB;7\n",
        "block;ID;cut\nA;x;5\nB;y;7\n",
    ],
)
def test_the_setting_that_init_asks_for_mends_it(tmp_path, content):
    command = ["init", tmp_path / "new.yaml", "--from", save(tmp_path, content, "q.csv")]
    setting = " ".join(run(*command).stderr.split()).split('--set "')[1].removesuffix('"')
    assert run(*command, "--set", setting).exit_code == 0
    assert list(cuts(load_file(tmp_path / "new.yaml"))) == ["A", "B"]


ACTIVITIES = """\
Activity ID;Activity Name;From;To;Duration;Min days;Predecessors;Before;crane;Cost;Option
A10;Design;;;2 weeks;;;;;;
A20;Piles;400;450;12;10;A10FS+2d, cut;;1;5000;
A30;Deck;400;450;160h;;Piles SS-1,5 d;fill;;;precast
A30;Deck;;;30;;;;;;in situ
A40;Test;300;;1;;A30FF, fill@B2 FS+3 ed;;;;
"""
SITE = """\
calendar: {start: 2027-04-05}
blocks: {from: 0, to: 600, count: 2}
resources: [{id: crane, limit: 1}]
work_types: [{id: cut, quantity: 1, speed: 1}, {id: fill, quantity: 1, speed: 1}]
"""


def test_activities_and_their_links_come_from_a_table(tmp_path):
    project = read(tmp_path, ACTIVITIES, text=SITE + "activities: [{id: A10, wait_after: 4}]\n")
    design, piles, deck, test = project.activities
    assert (design.name, design.wait_after, design.options[0].days_max) == ("Design", 4, 10)
    way = piles.options[0]
    assert (way.days_min, way.days_max, way.fixed, way.uses[0].amount) == (10, 12, 5000, 1)
    assert (piles.after, deck.before, test.stretch) == (("cut",), ("fill",), (300, 300))
    assert [(way.id, way.days_max) for way in deck.options] == [("precast", 20), ("in situ", 30)]
    assert [(str(k.before), k.after, k.type, k.wait, k.wait_elapsed) for k in project.links] == [
        ("A10", "A20", "FS", 2, 0),
        ("A20", "A30", "SS", -1.5, 0),
        ("A30", "A40", "FF", 0, 0),
        ("fill@B2", "A40", "FS", 0, 3),
    ]


def test_a_list_from_a_planning_program_is_a_project_of_its_own(tmp_path):
    content = "ID,Task Name,Duration,Predecessors\n1,Dig,5 days,\n2,Pour,3 days?,1\n"
    content += '12,Cure,1 wk,"1,2SS+1 day"\n'
    assert (
        run("init", tmp_path / "new.yaml", "--from", save(tmp_path, content, "a.csv")).exit_code
        == 0
    )
    project = load_file(tmp_path / "new.yaml")
    assert [activity.options[0].days_max for activity in project.activities] == [5, 3, 5]
    assert [(k.before, k.after, k.wait) for k in project.links][1:] == [
        ("1", "12", 0),
        ("2", "12", 1),
    ]
    wrong = content.replace(",1\n", ",13\n")
    assert "q.csv:3: column 'Predecessors': unknown" in refusal(
        tmp_path, job(tmp_path, wrong, text="")
    )
