"""The report in a terminal of any width."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table as Grid
from rich.text import Text as Styled

from linesched_cli.commands.console import console
from linesched_cli.report.contents import Contents
from linesched_cli.report.document import Bullets, Curve, Document, Part, Table, Text, text_of
from linesched_cli.wording import plain

_PROSE = 100
"""Lines of prose are hard to read when longer."""
_GAP = 2
_WRAP_AT = 18
"""A column of text is not squeezed below this; the table is split instead."""
_RULED = box.Box("    \n    \n ── \n    \n    \n ── \n    \n    \n")
_RULED_ASCII = box.Box("    \n    \n -- \n    \n    \n -- \n    \n    \n", ascii=True)


def show(document: Document, contents: Contents) -> None:
    screen = console()
    _print(screen, Styled(plain(document.title), "bold"))
    _print(screen, _headlines(document))
    if not contents.sections:
        screen.print()
        _part(screen, Bullets(document.answer), "")
    for section in document.sections:
        screen.print()
        rule = "=" * (min(screen.width, _PROSE) - len(section.title) - 1)
        _print(screen, Styled.assemble((section.title, "bold cyan"), " ", (rule, "cyan")))
        for index, part in enumerate(section.parts):
            if index:
                screen.print()
            _part(screen, part, section.key)
    if contents.short:
        screen.print()
        _prose(screen, "More: --full, --section NAME, --look-ahead FROM TO, -o plan.html", "dim")
    elif not document.sections:
        screen.print()
        _prose(screen, f"This plan has nothing to show under {', '.join(contents.sections)}.")


def show_part(part: Part) -> None:
    """Print one table or paragraph."""
    _part(console(), part, "")


def _headlines(document: Document) -> Grid:
    grid = Grid.grid(padding=(0, _GAP))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for label, value, remark in document.headlines:
        aside = f"  ({plain(remark)})" if remark else ""
        grid.add_row(label, Styled.assemble((plain(value), "bold"), aside))
    return grid


def _part(screen: Console, part: Part, key: str) -> None:
    match part:
        case Text(text, aside):
            _prose(screen, text, "dim" if aside else "")
        case Bullets(items):
            grid = Grid.grid(padding=(0, 1))
            for item in items:
                grid.add_row("-", Styled(plain(item), overflow="fold"))
            _print(screen, grid, min(screen.width, _PROSE))
        case Curve():
            _part(screen, part.as_table(), key)
        case Table():
            if part.title:
                _prose(screen, part.title, "bold")
            for index, grid in enumerate(_grids(part, screen)):
                if index:
                    screen.print()
                _print(screen, grid)
            if part.rows_left_out:
                _prose(screen, f"and {part.rows_left_out:,} more: --section {key}", "dim")


def _prose(screen: Console, text: str, style: str = "") -> None:
    _print(screen, Styled(plain(text), style), min(screen.width, _PROSE))


def _print(screen: Console, shown: RenderableType, width: int | None = None) -> None:
    """Print with no spaces at the ends of lines, which would litter a file or a mail."""
    options = screen.options.update(width=width or screen.width)
    lines = []
    for segments in screen.render_lines(shown, options, pad=False):
        line = Styled.assemble(*((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        lines.append(line)
    screen.print(Styled("\n").join(lines), soft_wrap=True)


def _grids(table: Table, screen: Console) -> Iterator[Grid]:
    """The table, split into several if it is too wide. Each repeats the leading columns."""
    ascii_only = screen.options.ascii_only
    rows = [[plain(text_of(cell)) for cell in row] for row in (*table.rows, table.total) if row]
    if ascii_only:
        rows = [[text.translate(_ASCII) for text in row] for row in rows]
    titles = [plain(column.title) for column in table.columns]
    least, unbroken, most = [], [], []
    for index, column in enumerate(table.columns):
        widest = max((cell_len(row[index]) for row in rows), default=0)
        heading = min(max(map(cell_len, titles[index].split()), default=0), _WRAP_AT)
        least.append(max(1, heading, widest if column.numeric else min(widest, _WRAP_AT)))
        unbroken.append(max(least[-1], widest))
        most.append(max(1, widest, cell_len(titles[index])))
    for band in _bands(least, screen.width, repeated=2 if table.tasks else 1):
        widths = [least[i] for i in band]
        for wanted in (unbroken, most):  # A heading wraps once, and a cell in every row.
            widths = _share_out(widths, [wanted[i] for i in band], screen.width)
        grid = Grid(
            box=_RULED_ASCII if ascii_only else _RULED,
            show_edge=False,
            pad_edge=False,
            padding=(0, _GAP - 1, 0, 0),
            show_footer=bool(table.total),
            border_style="dim",
        )
        for index, width in zip(band, widths, strict=True):
            grid.add_column(
                Styled(titles[index]),
                Styled(rows[-1][index]) if table.total else "",
                justify="right" if table.columns[index].numeric else "left",
                width=width,
                overflow="fold",
            )
        for row in rows[: len(table.rows)]:
            grid.add_row(*(Styled(row[index]) for index in band))
        yield grid


_ASCII = str.maketrans({"█": "#", "→": ">", "–": "-"})


def _bands(least: Sequence[int], width: int, repeated: int) -> list[list[int]]:
    leading = list(range(min(repeated, len(least))))
    bands = [leading.copy()]
    for index in range(len(leading), len(least)):
        needed = sum(least[i] + _GAP for i in bands[-1]) + least[index]
        if needed > width and bands[-1] != leading:
            bands.append(leading.copy())
        bands[-1].append(index)
    return bands


def _share_out(least: Sequence[int], most: Sequence[int], width: int) -> list[int]:
    """Column widths: the spare room goes, bit by bit, to the column that lacks most."""
    widths = list(least)
    for _ in range(width - sum(least) - _GAP * (len(least) - 1)):
        lack, index = max((most[i] / widths[i], i) for i in range(len(widths)))
        if lack <= 1:
            break
        widths[index] += 1
    return widths
