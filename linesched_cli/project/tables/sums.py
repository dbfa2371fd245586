"""Rows that add up other rows. They are known by their arithmetic and their lack of a place."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from linesched_cli.project.tables.words import SUM_WORDS, words

_GROUPS_BACK = 30
"""A sum may cover this many groups before it, or else the whole table."""
_CODE = re.compile(r"[a-z]{0,2}([\d +]+[a-z]?)?")


class Line(NamedTuple):
    """What the search needs to know of a row."""

    number: int
    label: str
    amounts: tuple[float, ...]
    is_known: bool = False
    """The project lists it as a block."""
    is_placed: bool | None = None
    """It has a stretch of its own; None if the chainage does not tell."""
    fewest: int = 1
    """If it is a sum, then of at least this many rows."""


@dataclass
class Verdict:
    """Numbers of rows."""

    sums: list[int] = field(default_factory=list)
    doubtful: list[int] = field(default_factory=list)
    """They add up, but that may be chance."""


def find_sums(lines: Sequence[Line], gaps: Collection[int]) -> Verdict:
    """`gaps` are the numbers of the rows that were left out already. They part the groups."""
    verdict = _Search(lines, ()).run(gaps)
    if verdict.doubtful:
        # A doubtful row is a sum if leaving it out makes a later row add up too.
        bolder = _Search(lines, verdict.doubtful[:1]).run(gaps)
        if len(bolder.sums) + len(bolder.doubtful) > len(verdict.sums) + len(verdict.doubtful):
            return _Search(lines, [*bolder.sums, *bolder.doubtful]).run(gaps)
    return verdict


def says_sum(label: str) -> bool:
    """Whether a label is a word for a total and nothing more, such as `Übertrag 2`."""
    rest, count = SUM_WORDS.subn("", words(label))
    return bool(count) and bool(_CODE.fullmatch(rest.strip()))


class _Search:
    def __init__(self, lines: Sequence[Line], assumed: Collection[int]) -> None:
        self.lines = lines
        self._assumed = set(assumed)
        self.verdict = Verdict()
        self._shapes = Counter(_shape(line.label) for line in lines)
        shape, count = next(iter(self._shapes.most_common(1)), ("", 0))
        self._usual = shape if 2 * count > len(lines) else None
        self._sum_shapes: set[str] = set()

    def run(self, gaps: Collection[int]) -> Verdict:
        self._above_their_rows(self._below_their_rows(sorted(gaps)))
        self.verdict.sums.sort()
        return self.verdict

    def _below_their_rows(self, gaps: list[int]) -> list[Line]:
        """Finds the sums of the rows above, and returns the other lines."""
        kept: list[Line] = []
        totals = [tuple(0.0 for _ in self.lines[0].amounts)] if self.lines else []
        starts = [0]
        for line in self.lines:
            while gaps and gaps[0] < line.number:
                del gaps[0]
                starts.append(len(kept))
            spans = [(at, len(kept)) for at in sorted({0, *starts[-_GROUPS_BACK:]})]
            if self._is_suspect(line) and self._judge(line, kept, totals, spans):
                starts.append(len(kept))
                continue
            if not any(line.amounts):  # A heading.
                starts.append(len(kept) + 1)
            kept.append(line)
            totals.append(_plus(totals[-1], line.amounts))
        return kept

    def _above_their_rows(self, lines: list[Line]) -> None:
        """Finds the headings that carry the sum of their group, from the last one up."""
        kept: list[Line] = []
        totals = [tuple(0.0 for _ in lines[0].amounts)] if lines else []
        start = 0
        for line in reversed(lines):
            spans = [(0, len(kept)), (start, len(kept))]
            if self._is_suspect(line) and self._judge(line, kept, totals, spans):
                start = len(kept)
            else:
                kept.append(line)
                totals.append(_plus(totals[-1], line.amounts))
        self.verdict.doubtful = sorted(set(self.verdict.doubtful) - set(self.verdict.sums))

    def _is_suspect(self, line: Line) -> bool:
        if line.is_known or line.is_placed or not any(line.amounts):
            return False
        return line.is_placed is False or not line.label or _shape(line.label) != self._usual

    def _judge(
        self,
        line: Line,
        kept: list[Line],
        totals: list[tuple[float, ...]],
        spans: list[tuple[int, int]],
    ) -> bool:
        is_sum = says_sum(line.label) or line.number in self._assumed
        for first, end in spans:
            if is_sum or end - first < line.fewest:
                continue
            sums = [b - a for a, b in zip(totals[first], totals[end], strict=True)]
            fits = list(_fits(line.amounts, sums, end - first))
            if any(fits):
                peers = kept[max(first, end - 20) : end]
                is_sum = self._is_no_chance(line, peers, fits, first == 0)
        if is_sum:
            self.verdict.sums.append(line.number)
            self._sum_shapes.add(_shape(line.label))
        return is_sum

    def _is_no_chance(self, line: Line, peers: list[Line], fits: list[bool], of_all: bool) -> bool:
        shape = _shape(line.label)
        if line.is_placed is False or not line.label or SUM_WORDS.search(words(line.label)):
            return True
        shapes = {_shape(peer.label) for peer in peers if any(peer.amounts)}
        rows = sum(any(peer.amounts) for peer in peers)
        if shape in shapes:
            return False
        # A code such as `BR1` is a place until more speaks against it; so is a row with gaps.
        if not all(fits) or (shape.startswith("#") and shape not in self._sum_shapes):
            if rows > 1 and sum(fits) == sum(map(bool, line.amounts)):
                self.verdict.doubtful.append(line.number)
            return False
        is_at_an_end = of_all and line in (self.lines[0], self.lines[-1])
        stands_out = all(s.startswith("#") or self._shapes[s] > 1 for s in shapes)
        signs = (rows > 2) + (len(fits) > 1) + is_at_an_end + stands_out
        if shape in self._sum_shapes or (rows > 1 and signs > (1 if stands_out or rows > 2 else 2)):
            return True
        if rows > 1:
            self.verdict.doubtful.append(line.number)
        return False


def _fits(amounts: Sequence[float], sums: Sequence[float], rows: int) -> Iterator[bool]:
    """For each column with figures: whether it adds up, but for rounding."""
    for amount, total in zip(amounts, sums, strict=True):
        if amount or abs(total) > 1e-9:
            rounding = min(0.5 * (rows + 1), 0.005 * abs(total))
            is_rounded = amount % 10 == 0 and abs(amount - total) <= min(50, 5e-4 * abs(total))
            yield abs(amount - total) <= rounding or is_rounded


def _shape(label: str) -> str:
    """What names of one series share: `lot` for `Lot 3` and `Lot B`, `#s` for the code `S1`."""
    text = words(label)
    if _CODE.fullmatch(text):
        return "#" + re.sub(r" ?\d.*|^.$", "", text)
    return re.sub(r"\d+[a-z]?|\b[a-z]\b|\s", "", text)


def _plus(one: Sequence[float], other: Sequence[float]) -> tuple[float, ...]:
    return tuple(a + b for a, b in zip(one, other, strict=True))


def is_running_total(column: Sequence[float], of: Sequence[float]) -> bool:
    """Whether one column adds up another from the top down."""
    is_telling = sum(map(bool, of)) > 1 and list(column) != list(of)
    return is_telling and all(_fits(column, list(accumulate(of)), len(of)))


def is_same(column: Sequence[float], other: Sequence[float]) -> bool:
    """Whether two columns of several different figures agree, but for signs and rounding."""
    return len(set(column) - {0}) > 1 and all(_fits(list(map(abs, column)), other, 2))
