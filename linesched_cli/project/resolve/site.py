"""Chainage and blocks."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from linesched_cli.project.chainage import Equation, Notation, prefix_of, station_shown_by, unit_in
from linesched_cli.project.model import Block
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import site as schema
from linesched_cli.project.schema.root import ProjectFile
from linesched_cli.project.tree import KeyPath

Written = float | str


def build_notation(scope: Scope, file: ProjectFile) -> Notation:
    written = file.chainage or schema.Stations()
    spans = file.blocks if isinstance(file.blocks, list) else [file.blocks]
    ends = [
        end
        for span in (*spans, *file.activities)
        if not isinstance(span, str)
        for end in (span.start, span.end)
        if isinstance(end, str)
    ]
    prefix = written.prefix
    if prefix is None:
        prefix = next(filter(None, map(prefix_of, ends)), "")
    notation = Notation(written.station, prefix, unit=(file.units and file.units.length) or "")
    likely = station_shown_by(ends)
    if likely and written.station in (100, 1000) and written.station != likely:
        example = next(end for end in reversed(ends) if "+" in end)
        scope.note(
            ("chainage", "station"),
            f"the station looks like {likely}, by the digits after the + in '{example}', but is"
            f" read as {written.station:g}; if that is wrong, set `station: {likely}`",
        )
    if not notation.unit and (
        example := next((e for e in ends if unit_in(e) not in ("", "m")), "")
    ):
        message = (
            f"chainages such as '{example}' are converted to metres, for want of `units.length`"
        )
        scope.note(("blocks",), message)
    return replace(notation, equations=_equations(scope, written.equations, notation))


def _equations(
    scope: Scope, written: Sequence[schema.Equation], notation: Notation
) -> tuple[Equation, ...]:
    equations: list[Equation] = []
    for index, equation in enumerate(written):
        path = ("chainage", "equations", index)
        back = position(scope, (*path, "back"), equation.back, notation)
        ahead = position(scope, (*path, "ahead"), equation.ahead, notation)
        if back is None or ahead is None:
            continue
        if equations and back <= equations[-1].ahead:
            message = f"{notation.spell(back)} is not beyond the `ahead` of the equation before"
            scope.fault((*path, "back"), f"{message}; list them in the order of rising chainage")
        else:
            equations.append(Equation(back, ahead))
    return tuple(equations)


def position(
    scope: Scope, path: KeyPath, written: Written, notation: Notation, beyond: float | None = None
) -> float | None:
    try:
        return notation.parse(written, beyond)
    except ValueError as error:
        if ("chainage",) not in scope.faults.mended:
            scope.fault(path, str(error))
        if notation.station is None and not notation.equations:
            scope.faults.mended.add(("chainage",))  # Said once, it is said for all blocks.
        return None


def equal_blocks(start: float, end: float, count: int) -> list[Block]:
    edges = [start + (end - start) * index / count for index in range(count)] + [end]
    return [Block(f"B{n}", low, high) for n, (low, high) in enumerate(pairwise(edges), 1)]


def build_blocks(scope: Scope, file: ProjectFile, notation: Notation) -> tuple[Block, ...]:
    """In rising chainage, even where the file has them the other way round."""
    listed: Sequence[schema.Block | str] = file.blocks if isinstance(file.blocks, list) else ()
    if isinstance(file.blocks, schema.EqualBlocks):
        blocks = _equal(scope, file.blocks, notation)
    elif written := [block for block in listed if not isinstance(block, str)]:
        blocks = _listed(scope, written, notation)
    else:
        blocks = [Block(str(name), float(at), at + 1.0) for at, name in enumerate(listed)]
    names = [block if isinstance(block, str) else block.id for block in listed]
    scope.unique(("blocks",), "block", names)
    if scope.is_falling:
        scope.note(
            ("blocks",),
            f"the chainage falls from {blocks[-1].id} to {blocks[0].id}. `forward` still means"
            f" rising chainage, so a route that begins in {blocks[-1].id} is `backward`",
        )
    return tuple(blocks)


def _equal(scope: Scope, written: schema.EqualBlocks, notation: Notation) -> list[Block]:
    start = position(scope, ("blocks", "from"), written.start, notation)
    end = position(scope, ("blocks", "to"), written.end, notation)
    if start is not None and start == end:
        scope.fault(("blocks", "to"), _not_beyond(notation, start, start))
    if start is None or end is None or start == end:
        return equal_blocks(0.0, 1.0, written.count)
    blocks = equal_blocks(start, end, written.count)
    scope.is_falling = end < start
    return [Block(b.id, b.end, b.start) for b in reversed(blocks)] if end < start else blocks


def _listed(scope: Scope, written: list[schema.Block], notation: Notation) -> list[Block]:
    faults_before = len(scope.faults.found)
    is_flipped, scope.is_falling = _way_round(written, notation)
    order = range(len(written))[:: -1 if scope.is_falling else 1]
    blocks, reached = [], -math.inf
    for index in order:
        block, path = written[index], ("blocks", index)
        ends = [("from", block.start), ("to", block.end)]
        (low_key, low), (high_key, high) = ends[::-1] if is_flipped else ends
        # Where a chainage occurs twice, the order of the blocks tells which is meant.
        start = position(scope, (*path, low_key), low, notation, reached)
        end = position(scope, (*path, high_key), high, notation, (start or 0.0) + 1e-6)
        if start is None or end is None:
            start, end = 0.0, 1.0
        elif end <= start:
            scope.fault((*path, "to"), _not_beyond(notation, start, end))
        reached = -math.inf if block.across else end
        available = scope.day((*path, "available"), block.available or 0.0) or 0.0
        across = (block.across[0], block.across[1]) if block.across else None
        if across and across[0] >= across[1]:
            scope.fault((*path, "across"), "expected [low, high], with low below high")
        blocks.append(Block(block.id, start, end, available, across))
    if len(scope.faults.found) == faults_before and ("chainage",) not in scope.faults.mended:
        if any(block.across for block in blocks):
            _check_planar(scope, blocks)
        else:
            _check_rising(scope, blocks, order, notation)
    return blocks


def _way_round(written: list[schema.Block], notation: Notation) -> tuple[bool, bool]:
    """Whether the chainage falls within the blocks, and whether it does from block to block.
    One block that runs against the others is a slip, unless an equation lies in it."""
    try:
        spans = [(notation.value(block.start), notation.value(block.end)) for block in written]
    except ValueError:
        return False, False

    def fall(pairs: list[tuple[float, float]]) -> bool:
        falling = sum(second < first for first, second in pairs)
        return 2 * falling > len(pairs) and len(pairs) - falling <= len(notation.equations)

    is_planar = any(block.across for block in written)
    return fall(spans), not is_planar and fall(list(pairwise(map(min, spans))))


def _not_beyond(notation: Notation, start: float, end: float) -> str:
    return f"`to` ({notation.format(end, True)}) must be beyond `from` ({notation.format(start)})"


def _check_rising(scope: Scope, blocks: list[Block], order: range, notation: Notation) -> None:
    for index, (before, block) in zip(order[1:], pairwise(blocks), strict=False):
        if block.start < before.end - 1e-9 * max(1.0, abs(before.end)):
            back, ahead = notation.format(before.end, True), notation.format(block.start)
            equation = f"{{back: {back.replace(',', '')}, ahead: {ahead.replace(',', '')}}}"
            scope.fault(
                ("blocks", index, "from"),
                f"{block.id} starts at {ahead}, before {before.id} ends at {back}. If a station"
                f" equation lies between them, add `chainage: {{equations: [{equation}]}}`; else"
                " list blocks in rising chainage, or give `across` to those side by side",
            )


def _check_planar(scope: Scope, blocks: list[Block]) -> None:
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
