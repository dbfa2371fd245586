"""Small plans to draw, and ways to look at a page."""

import copy
from itertools import combinations

from linesched_cli.charts import marks
from linesched_cli.charts.labels import overlap
from linesched_cli.charts.options import Options
from linesched_cli.charts.save import lay_out
from linesched_cli.charts.sheet import Box, Layer
from linesched_cli.charts.style import chart_style
from linesched_cli.project.load import project_from_data
from linesched_cli.solver.solve import chainage_result

ROAD = {
    "name": "Lane",
    "cost": {"indirect_per_day": 10},
    "blocks": {"from": 0, "to": 300, "count": 3},
    "work_types": [
        {"id": "dig", "quantity": 2, "speed": 1},
        {"id": "pave", "quantity": 4, "speed": 1},
    ],
}
"""Digging runs 0-2, 2-4 and 4-6, and paving 2-6, 6-10 and 10-14."""


def road(dig=(), pave=(), **changes):
    data = copy.deepcopy(ROAD) | changes
    for work, more in zip(data["work_types"], (dig, pave), strict=False):
        work.update(more)
    return data


def plan(data):
    """The blocks in chainage order, at the initial speeds."""
    return chainage_result(project_from_data(data))


def pages(result, kind="coordinate", **options):
    with chart_style():
        return lay_out(result, kind, Options.of(options))


def page(result, kind="coordinate", **options):
    (only,) = pages(result, kind, **options)
    return only


def words(sheet):
    return [text.words for text in sheet.texts]


def flaws(sheet):
    """Texts that collide, and anything that runs off the page."""
    with chart_style():
        outlines = [(text.words, text.outline(-0.3)) for text in sheet.texts]
    found = [
        f"{one!r} collides with {other!r}"
        for (one, a), (other, b) in combinations(outlines, 2)
        if abs(a[0][1] - b[0][1]) < 300 and overlap(a, b)
    ]
    shapes = [(pen, points) for pen, drawn in sheet.shapes.items() for points in drawn]
    return found + [
        f"{what} is off the page"
        for what, points in outlines + shapes
        if not all(0 <= x <= sheet.width and 0 <= y <= sheet.height for x, y in points)
    ]


class Plot:
    """Reads a coordinate chart back as shares of its plot, or of a panel, across and down."""

    def __init__(self, sheet, number=0):
        self.sheet = sheet
        self.box = Box.between(*sheet.shapes[marks.BORDER][number][0:3:2])

    def shapes(self, wanted):
        box = self.box
        return [
            [((x - box.left) / box.width, (y - box.top) / box.height) for x, y in points]
            for pen, drawn in self.sheet.shapes.items()
            for points in drawn
            if wanted(pen) and all(map(box.inset(-0.1, -0.1, -0.1, -0.1).holds, points))
        ]

    def lines(self, colour):
        found = self.shapes(lambda pen: pen.layer == Layer.TASK and pen.stroke == colour)
        return [[round(share, 4) for point in line for share in point] for line in found]
