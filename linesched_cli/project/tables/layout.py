"""From a bill as it is laid out on paper to plain rows, each with its block and its figures."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from linesched_cli.project.chainage import Notation, station_shown_by
from linesched_cli.project.faults import refusal, shown
from linesched_cli.project.tables import places
from linesched_cli.project.tables.cells import is_blank, is_figure
from linesched_cli.project.tables.columns import has_figures, unknown_columns, why_no_quantity
from linesched_cli.project.tables.headers import Meaning, Names, split_unit
from linesched_cli.project.tables.roles import PLACES
from linesched_cli.project.tables.sheet import Cell, Row, text_of
from linesched_cli.project.tables.sums import Line, find_sums, says_sum
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tables.words import BLOCK_WORDS, VALUES, words

_DITTO = ('"', "''", "〃", "同上", "do", "ditto", "dito", "idem")


def has_row_per_task(table: Table) -> bool:
    return table.has("work_type", "task")


def straighten(
    table: Table, blocks: Names, work_types: Names, site: tuple[Cell, Cell] | None
) -> None:
    """Read a table of quantities, as far as that can be done before its figures are.

    A bill that gives one quantity to each work type, and no place, is for the whole `site`.
    """
    table.read([blocks, work_types])
    if not table.has(*PLACES) and table.has("work_type"):
        (_blocks_from_headings if table.has("quantity") else _blocks_from_columns)(table, blocks)
    if not table.has(*PLACES) and not (site and _over_the_site(table, site)):
        raise refusal(table.place(table.found.header), _no_blocks(table))
    _fill_down(table, work_types)
    places.split_stretches(table)


def _over_the_site(table: Table, site: tuple[Cell, Cell]) -> bool:
    names = [table.name(row, "work_type") for row in table.rows if table.text(row, "quantity")]
    if not table.has("work_type") or not names or len(set(names)) < len(names):
        return False
    for role, end in zip(("from", "to"), site, strict=True):
        ends = [end if table.text(row, "quantity") else "" for row in table.rows]
        table.add_column(Meaning(role), role, ends)
    table.note("nothing says where the work is, so each quantity is spread over the whole site")
    return True


def _no_blocks(table: Table) -> str:
    free = [at for at, header in enumerate(table.headers) if header and not table.meaning(header)]
    free = [at for at in free if not why_no_quantity(table.headers[at])]
    if not free:
        return "nothing says where the work is; add a column `block`, or columns `from` and `to`"
    return (
        f"no column is headed `block`; if {shown(table.headers[free[0]])} holds the blocks, give"
        f" the table {table.renaming(free[0], 'block')}, or give it its `header_row` or `delimiter`"
    )


def _blocks_from_headings(table: Table, blocks: Names) -> None:
    """`Section A, Ch 0 to 700` on a row of its own, above that block's items."""
    place: tuple[Cell, Cell, Cell] | None = None
    found, headings = [], []
    for row in table.rows:
        texts = [c for c in row.filled() if isinstance(c, str) and not is_figure(c)]
        if texts and is_blank(row.cell(table.column("quantity"))) and not table.text(row, "unit"):
            text = max(texts, key=len)
            ends = places.stretch_in(text, whole=False)
            name = text[: text.find(ends[0].split()[0])].rstrip(" ,;:-–(") if ends else text
            if ends or blocks.find(text) or words(text).split()[0] in BLOCK_WORDS:
                place = (name or text, *(ends or ("", "")))
                headings.append(row.number)
        found.append(place or ("", "", ""))
    if not headings:
        return
    for at, role in enumerate(("block", "from", "to")):
        if any(cells[at] for cells in found):
            table.add_column(Meaning(role), role, [cells[at] for cells in found])
    table.rows = [row for row in table.rows if row.number not in headings]
    table.note("the blocks are taken from the headings between the items")


def _blocks_from_columns(table: Table, blocks: Names) -> None:
    """A row for each work type and a column for each block become a row for each task."""
    across = {
        column: split_unit(header)[0] if not blocks.find(header) else header
        for column in unknown_columns(table)
        if (header := table.headers[column]) and has_figures(table, column)
        if blocks.find(header) or not why_no_quantity(header)
    }
    if not across:
        return
    pairs = [(row, column) for column in across for row in table.rows]
    quantities = [row.cell(column) for row, column in pairs]
    table.rows = [
        row._replace(cells=["" if at in across else cell for at, cell in enumerate(row.cells)])
        for row, _ in pairs
    ]
    table.add_column(Meaning("block"), "block", [across[column] for _, column in pairs])
    table.add_column(Meaning("quantity"), "quantity", quantities)
    if all(stretches := [places.stretch_in(across[column], whole=False) for _, column in pairs]):
        for side, role in enumerate(("from", "to")):
            table.add_column(Meaning(role), role, [ends[side] for ends in stretches if ends])
    table.note("each column of figures is taken as a block")


def _fill_down(table: Table, work_types: Names) -> None:
    """Merged cells, ditto marks, and a block or a work type that is written once for its rows."""
    place = [column for role in PLACES if (column := table.column(role)) is not None]
    what = [c for role in ("work_type", "unit") if (c := table.column(role)) is not None]
    figures = [column for meaning, column in table.columns.items() if meaning.role in VALUES]
    seen: set[tuple[Cell, ...]] = set()
    above, is_by_task = Row(0, []), table.has("work_type")
    written = {row.cell(column) for row in table.rows for column in place + what}
    is_whole = not any(cell == "" or text_of(cell).lower() in _DITTO for cell in written)
    if is_whole and not any(row.merged for row in table.rows):
        return
    for row in table.rows:
        for column, cell in row.merged.items():
            is_quantity = any(
                c == column and m.role == "quantity" for m, c in table.columns.items()
            )
            if is_quantity and not is_blank(cell):
                table.fault(row, "this quantity is merged over several rows; share it out", column)
            row.put(column, cell)
        for column in place + what:
            if text_of(row.cell(column)).lower() in _DITTO and above.cells:
                row.put(column, above.cell(column))
        if not is_by_task or all(is_blank(row.cell(c)) for c in figures):
            above = row if any(row.cell(column) != "" for column in place) else above
            continue
        name = table.name(row, "work_type")
        is_work = work_types.find(name) or (name and not work_types.ids and not says_sum(name))
        is_unplaced = all(row.cell(column) == "" for column in place)
        lacking = place if is_unplaced and is_work else what if not name and not is_unplaced else []
        filled = {c: above.cell(c) for c in lacking if row.cell(c) == ""}
        task = tuple(filled.get(column, row.cell(column)) for column in [*place, what[0]])
        # A second row for the same task, or one under a label that is no place, is a total.
        if task not in seen and (name or _is_like(table, row, above)):
            for column, cell in filled.items():
                row.put(column, cell)
        seen.add(task)
        above = row


def _is_like(table: Table, row: Row, above: Row) -> bool:
    one, other = (words(table.name(r, "block")) for r in (row, above))
    is_placed = bool(table.text(row, "from") or table.text(row, "chainage"))
    return one != other and not says_sum(one) and (is_placed or one[:1] == other[:1])


def leave_out_extras(table: Table, blocks: Names, work_types: Names, columns: list[int]) -> None:
    """Drop headings, hidden rows, and rows that sum others in these columns of quantities."""
    figures = columns + [c for meaning, c in table.columns.items() if meaning.role in VALUES]
    is_placed = _placing(table)
    table.leave_out(
        row.number
        for row in table.rows
        if all(is_blank(row.cell(column)) for column in figures)
        and _is_remark(table, row, is_placed(row), blocks, work_types)
    )
    _leave_out_sums(table, blocks, work_types, columns, is_placed)
    empty = [row for row in table.rows if len(row.filled()) == 1 and not table.use_of(row)]
    if empty := [row for row in empty if not blocks.find(table.name(row, "block"))]:
        key = f"`rows: {{{empty[0].number}: ignore}}`"
        table.note(f"taken as a block without work: {table.listed(empty)}; a heading needs {key}")
    if _leave_out_hidden(table):
        _leave_out_sums(table, blocks, work_types, columns, is_placed)


def _is_remark(table: Table, row: Row, placed: bool | None, blocks: Names, types: Names) -> bool:
    """For a row without figures. It may still be a block without work."""
    name = table.name(row, "block")
    if has_row_per_task(table):
        work = table.name(row, "work_type")
        is_work = types.find(work) if types.ids else work and table.text(row, "unit")
        return not is_work and not (placed and not work and not table.has("task"))
    return not blocks.find(name) and (placed is False or says_sum(name) or not (name or placed))


def _placing(table: Table) -> Callable[[Row], bool | None]:
    """Tells whether a row has a stretch of its own. One that spans other rows has not."""
    columns = [c for role in ("from", "to", "chainage") if (c := table.column(role)) is not None]
    written = {row.number: tuple(row.cell(column) for column in columns) for row in table.rows}

    def ends(cells: tuple[Cell, ...]) -> list[float]:
        values = []
        for cell in cells:
            with suppress(ValueError):
                chainage = table.style.chainage(cell)
                values.append(Notation(station_shown_by([chainage]) or 1e6).value(chainage))
        return sorted(values)

    spans = {cells: ends(cells) for cells in set(written.values())}
    shortest = {span[0]: span[1] for span in sorted(spans.values(), reverse=True) if span[1:]}

    def is_placed(cells: tuple[Cell, ...]) -> bool | None:
        span = spans[cells]
        if not cells or (span[1:] and shortest[span[0]] < span[1] and not table.has("across_low")):
            return None
        return bool(span) or any(map(is_figure, cells))

    placed = {cells: is_placed(cells) for cells in spans}
    return lambda row: placed[written[row.number]]


def _leave_out_sums(
    table: Table,
    blocks: Names,
    work_types: Names,
    columns: list[int],
    is_placed: Callable[[Row], bool | None],
) -> None:
    by_task = has_row_per_task(table)
    names = {table.name(row, "work_type") for row in table.rows} if by_task else ()
    if all(map(work_types.find, names)) and all(map(is_placed, table.rows)):
        return
    has_units = any(table.text(row, "unit") for row in table.rows)
    lines: dict[str | None, list[Line]] = {None: []}
    for row in table.rows:
        name, amounts = table.name(row, "block"), tuple(amount(table, row, c) for c in columns)
        is_known = bool(blocks.find(name)) or table.use_of(row) == "keep"
        line = Line(row.number, name, amounts, is_known, is_placed(row))
        if not by_task:
            lines[None].append(line)
            continue
        work = table.name(row, "work_type")
        is_work = work and not says_sum(work) and (table.text(row, "unit") or not has_units)
        if found := work_types.find(work) or (not work_types.ids and is_work and words(work)):
            lines.setdefault(found, []).append(line)
            lines[None].append(line._replace(is_known=True))
        else:
            is_kept = table.use_of(row) == "keep"
            label = work if says_sum(work) else name if says_sum(name) else ""
            # A misspelt work type may well repeat the quantity of the row above.
            lines[None].append(Line(row.number, label, amounts, is_kept, None, 1 + bool(work)))
    gaps = [row.number for row in table.left_out]
    verdicts = [find_sums(group, gaps) for group in lines.values()]
    table.leave_out(number for verdict in verdicts for number in verdict.sums)
    doubtful = {number for verdict in verdicts for number in verdict.doubtful}
    for row in (row for row in table.rows if row.number in doubtful):
        table.note(
            f"{table.listed([row])} equals the sum of other rows, but is taken as a block; if it"
            f" is a total, give the table `rows: {{{row.number}: ignore}}`"
        )


def _leave_out_hidden(table: Table) -> bool:
    """A row hidden by hand is withdrawn. A filter or a fold only changes the view."""
    before = len(table.rows)
    for how in ("hidden", "struck through", "filtered out", "folded away"):
        rows = [row for row in table.rows if row.hidden == how and not table.use_of(row)]
        if not rows:
            continue
        is_withdrawn = how in ("hidden", "struck through")
        done, other = ("left out", "keep") if is_withdrawn else ("read", "ignore")
        key = f"`rows: {{{rows[0].number}: {other}}}`"
        table.note(f"{how}, and {done}: {table.listed(rows)}; to change that, give the table {key}")
        if is_withdrawn:
            numbers = {row.number for row in rows}
            table.rows = [row for row in table.rows if row.number not in numbers]
    return len(table.rows) < before


def amount(table: Table, row: Row, column: int) -> float:
    """A cell's number, or 0. A faulty cell is reported when it is read in earnest."""
    try:
        return 0.0 if (cell := row.cell(column)) == "" else table.style.measure(cell)[0]
    except ValueError:
        return 0.0
