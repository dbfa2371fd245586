"""Blocks and the calendar."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from linesched_cli.project.calendar import Calendar, public_holidays
from linesched_cli.project.chainage import Notation, prefix_of
from linesched_cli.project.faults import shown, unknown
from linesched_cli.project.model import Block
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import site as schema
from linesched_cli.project.schema.root import ProjectFile
from linesched_cli.project.seasons import CrewCalendar
from linesched_cli.project.tree import KeyPath
from linesched_cli.wording import listing


def build_calendar(scope: Scope, written: schema.Calendar | None) -> Calendar | None:
    if written is None:
        return None
    return _calendar(scope, ("calendar",), written, written.start, frozenset())


def build_crew_calendars(scope: Scope, file: ProjectFile) -> tuple[CrewCalendar, ...]:
    scope.calendars = [calendar.id for calendar in file.calendars]
    scope.unique(("calendars",), "calendar", scope.calendars)
    site = scope.calendar
    if site is None or file.calendar is None:
        if file.calendars:
            scope.need_calendar(("calendars",), "a crew's calendar")
        return ()
    scope.default_calendar = scope.crew_calendar(("calendar", "crews"), file.calendar.crews)
    calendars = []
    for index, written in enumerate(file.calendars):
        days = _calendar(scope, ("calendars", index), written, site.start, site.workdays)
        if shut := [schema.WEEKDAYS[day] for day in sorted(days.workdays - site.workdays)]:
            scope.fault(
                ("calendars", index, "workdays"),
                f"the site is shut on {listing(shut, 7)}. List every day on which anyone works in"
                " calendar.workdays; put the shorter week in `calendars` too, and name it in"
                " calendar.crews for all other crews",
            )
        calendars.append(CrewCalendar(written.id, days))
    return tuple(calendars)


def _calendar(
    scope: Scope,
    path: KeyPath,
    written: schema.Calendar | schema.CrewCalendar,
    start: date,
    usual: frozenset[int],
) -> Calendar:
    named = written.workdays
    workdays = usual if named is None else frozenset(map(schema.WEEKDAYS.index, named))
    if not workdays:
        scope.fault((*path, "workdays"), "name at least one day that is worked")
    holidays = []
    for index, off in enumerate(written.holidays):
        first, last = (off, off) if isinstance(off, date) else (off.start, off.end)
        if last < first:
            scope.fault((*path, "holidays", index), f"`to` ({last}) is before `from` ({first})")
        holidays.append((first, last))
    code = written.country
    country = _country(scope, (*path, "country"), code.upper()) if code else None
    return Calendar(start, workdays or usual or frozenset(range(5)), tuple(holidays), country)


def _country(scope: Scope, path: KeyPath, code: str) -> str | None:
    import holidays

    country, _, region = code.partition("-")
    try:
        # The library looks a code up among all its names, so only a plain code may reach it.
        if not (country.isalpha() and len(country) in (2, 3)):
            raise NotImplementedError
        public_holidays(code)
    except NotImplementedError:
        regions = holidays.list_supported_countries().get(country)
        if regions is None:
            scope.fault(
                path, f"unknown country {shown(code)}; use an ISO code such as JP or GB-SCT"
            )
        else:
            scope.fault(path, unknown(f"region of {country}", region, regions))
        return None
    return code


def build_notation(file: ProjectFile) -> Notation:
    if file.chainage is None:
        return Notation()
    if file.chainage.prefix is not None:
        return Notation(file.chainage.station, file.chainage.prefix)
    spans = file.blocks if isinstance(file.blocks, list) else [file.blocks]
    ends = (
        end
        for span in (*spans, *file.activities)
        if not isinstance(span, str)
        for end in (span.start, span.end)
        if end is not None
    )
    return Notation(file.chainage.station, next(filter(None, map(prefix_of, ends)), ""))


def equal_blocks(start: float, end: float, count: int) -> list[Block]:
    edges = [start + (end - start) * index / count for index in range(count)] + [end]
    return [Block(f"B{n}", low, high) for n, (low, high) in enumerate(pairwise(edges), 1)]


def build_blocks(scope: Scope, file: ProjectFile, notation: Notation) -> tuple[Block, ...]:
    if isinstance(file.blocks, schema.EqualBlocks):
        span = _span(scope, ("blocks",), file.blocks, notation) or (0.0, 1.0)
        return tuple(equal_blocks(*span, file.blocks.count))
    faults_before = len(scope.faults.found)
    listed: Sequence[schema.Block | str] = file.blocks
    blocks = tuple(
        Block(block, float(index), index + 1.0)
        if isinstance(block, str)
        else _block(scope, ("blocks", index), block, notation)
        for index, block in enumerate(listed)
    )
    if len(scope.faults.found) == faults_before and ("chainage",) not in scope.faults.mended:
        if any(block.across for block in blocks):
            _check_planar(scope, blocks)
        else:
            _check_rising(scope, blocks, notation)
    scope.unique(("blocks",), "block", [block.id for block in blocks])
    return blocks


def _block(scope: Scope, path: KeyPath, written: schema.Block, notation: Notation) -> Block:
    start, end = _span(scope, path, written, notation) or (0.0, 1.0)
    available = scope.day((*path, "available"), written.available or 0.0) or 0.0
    across = (written.across[0], written.across[1]) if written.across else None
    if across and across[0] >= across[1]:
        scope.fault((*path, "across"), "expected [low, high], with low below high")
    return Block(written.id, start, end, available, across)


def chainages(
    scope: Scope, path: KeyPath, start: float | str, end: float | str, notation: Notation
) -> tuple[float, float] | None:
    """`from` and `to` as numbers."""
    ends = []
    for key, chainage in (("from", start), ("to", end)):
        try:
            ends.append(notation.parse(chainage))
        except ValueError as error:
            if ("chainage",) not in scope.faults.mended:
                scope.fault((*path, key), str(error))
            if notation.station is None:
                scope.faults.mended.add(("chainage",))  # Said once, it is said for all blocks.
    return (ends[0], ends[1]) if len(ends) == 2 else None


def _span(
    scope: Scope, path: KeyPath, written: schema.Block | schema.EqualBlocks, notation: Notation
) -> tuple[float, float] | None:
    ends = chainages(scope, path, written.start, written.end, notation)
    if ends is None:
        return None
    if ends[1] <= ends[0]:
        start, end = map(notation.format, ends)
        scope.fault((*path, "to"), f"`to` ({end}) must be beyond `from` ({start})")
    return ends[0], ends[1]


def _check_rising(scope: Scope, blocks: tuple[Block, ...], notation: Notation) -> None:
    for index, (before, block) in enumerate(pairwise(blocks), 1):
        if block.start < before.end - 1e-9 * max(1.0, abs(before.end)):
            scope.fault(
                ("blocks", index, "from"),
                f"{block.id} starts at {notation.format(block.start)}, before {before.id} ends at"
                f" {notation.format(before.end)}; list blocks in rising chainage, or give"
                " `across` to blocks that lie side by side",
            )


def _check_planar(scope: Scope, blocks: tuple[Block, ...]) -> None:
    """Sweep along the site, keeping the blocks under the line in order across it."""
    edges = []
    for index, block in enumerate(blocks):
        if block.across is None:
            scope.fault(("blocks", index), "other blocks have `across`, so this one needs it too")
            continue
        low, high = _inside(*block.across)
        start, end = _inside(block.start, block.end)
        edges += [(start, False, (low, high, index)), (end, True, (low, high, index))]
    under: list[tuple[float, float, int]] = []
    for _, leaves, strip in sorted(edges):
        at = bisect_left(under, strip)
        if leaves:
            if under[at : at + 1] == [strip]:
                del under[at]
            continue
        near = under[max(at - 1, 0) : at + 1]
        if hit := [other for low, high, other in near if low < strip[1] and strip[0] < high]:
            first, second = sorted((hit[0], strip[2]))
            scope.fault(("blocks", second), f"{blocks[second].id} overlaps {blocks[first].id}")
        else:
            under.insert(at, strip)


def _inside(low: float, high: float) -> tuple[float, float]:
    """A shade smaller, so that edges which meet but for rounding do not overlap."""
    margin = 1e-6 * (high - low)
    return low + margin, high - margin
