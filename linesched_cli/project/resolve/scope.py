"""What the parts of a project refer to: ids, tasks, the calendar."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

from linesched_cli.errors import Fault
from linesched_cli.project import limits
from linesched_cli.project.calendar import Calendar, SavedDates
from linesched_cli.project.faults import Faults, nearest, shown, unknown
from linesched_cli.project.model import PerBlock, Risk, TaskId, WorkId
from linesched_cli.project.tree import Items, KeyPath, locate, value_at

Written = float | list[float] | dict[str, float]
Value = TypeVar("Value")
_NO_COMMAS = "write decimals with a point, and thousands without a comma"


@dataclass
class Scope:
    """It fills as the project is built. A look-up that fails adds a fault, and building goes on."""

    faults: Faults
    calendar: Calendar | None = None
    blocks: dict[str, int] = field(default_factory=dict)
    block_ids: list[str] = field(default_factory=list)
    quantities: dict[str, PerBlock] = field(default_factory=dict)
    """By work type."""
    activities: Collection[str] = ()
    resources: Collection[str] = ()
    calendars: Collection[str] = ()
    default_calendar: str | None = None
    risk: Risk | None = None
    notes: list[str] = field(default_factory=list)
    saved_dates: SavedDates = field(default_factory=dict)
    is_falling: bool = False
    """The file has its blocks, and so its lists by block, in falling chainage."""

    @property
    def most_days(self) -> int:
        return limits.CALENDAR_DAYS if self.calendar else limits.DAYS

    def fault(self, path: KeyPath, message: str) -> None:
        self.faults.add(path, message)

    def note(self, path: KeyPath, message: str) -> None:
        (file, line), key = locate(self.faults.data, path)
        is_own_line = line and path[:2] == ("progress", "tasks")
        note = Fault(message, file or self.faults.file, line, None if is_own_line else key)
        self.notes.append(str(note))

    def need_calendar(self, path: KeyPath, what: str) -> None:
        if self.calendar is None and ("calendar",) not in self.faults.mended:
            self.fault(path, f"{what} needs a calendar; add `calendar: {{start: YYYY-MM-DD}}`")

    def day(self, path: KeyPath, written: float | date, end: bool = False) -> float | None:
        """A day as a number; a date stands for its start, or with `end` for its end."""
        if not isinstance(written, date):
            if written > self.most_days:
                self.fault(path, f"day {written:,.0f} is beyond the limit of {self.most_days:,}")
            return written
        if self.calendar is None:
            self.need_calendar(path, "a date")
            return None
        return float((self.calendar.day_at_end if end else self.calendar.day_at_start)(written))

    def exists(self, path: KeyPath, kind: str, name: str, known: Collection[str]) -> bool:
        if name not in known:
            self.fault(path, unknown(kind, name, known))
        return name in known

    def declared(self, path: KeyPath, kind: str, name: str, known: Collection[str]) -> bool:
        """Like `exists`, for an id from the optional list at the top level of this kind."""
        if (f"{kind}s",) in self.faults.mended:
            return False
        if not known:
            self.fault(path, f"unknown {kind} {shown(name)}; add it to a list `{kind}s:`")
            return False
        return self.exists(path, kind, name, known)

    def crew_calendar(self, path: KeyPath, name: str | None) -> str | None:
        if name is None:
            return self.default_calendar
        return name if self.declared(path, "calendar", name, self.calendars) else None

    def one_or_options(
        self, path: KeyPath, key: str, own: object, options: Sequence[Any] | None
    ) -> None:
        """Refuse an item that has both this key and `options`, or neither."""
        if options is not None:
            self.unique((*path, "options"), "option", [option.id for option in options])
            if not options:
                self.fault((*path, "options"), "the list is empty; give at least one option")
            elif own is not None:
                message = f"give either `{key}` or `options`; in a scenario, `{key}: null` drops it"
                self.fault((*path, key), message)
        elif own is None:
            misspelt = [str(p[-1]) for p in self.faults.mended if p[:-1] == path]
            if key in (value_at(self.faults.data, path) or ()):
                self.fault((*path, key), "this key needs a value")
            elif not any(nearest(word, (key, "options")) for word in misspelt):
                self.fault((*path, key), "this key is required, and is missing")
            self.faults.mended.add((*path, key))

    def ids(
        self, path: KeyPath, kind: str, names: Sequence[str], known: Collection[str]
    ) -> tuple[str, ...]:
        """The ids of a list that exist, each once."""
        found: dict[str, None] = {}
        for index, name in enumerate(names):
            if name in found:
                self.fault((*path, index), f"{kind} {shown(name)} is listed twice")
            elif self.exists((*path, index), kind, name, known):
                found[name] = None
        return tuple(found)

    def unique(self, path: KeyPath, kind: str, names: Sequence[str]) -> None:
        seen = set()
        for index, name in enumerate(names):
            if name in seen:
                self.fault((*path, index), f"another {kind} has the id {shown(name)} already")
            seen.add(name)

    def work(self, path: KeyPath, written: str) -> WorkId | None:
        """A task, written `work type@block`, or an activity."""
        work_type, sign, block = (part.strip() for part in written.partition("@"))
        if not sign:
            if written in self.activities:
                return written
            if not self.quantities or nearest(written, self.activities):
                self.fault(path, unknown("activity", written, self.activities))
            elif ("activities",) not in self.faults.mended:
                example = f"{next(iter(self.quantities))}@{self.block_ids[0]}"
                expected = f"a task such as {example}" + ", or an activity" * bool(self.activities)
                self.fault(path, f"expected {expected}, not {shown(written)}")
            return None
        known_type = self.exists(path, "work type", work_type, self.quantities)
        if not self.exists(path, "block", block, self.blocks) or not known_type:
            return None
        if not self.quantities[work_type][self.blocks[block]]:
            self.fault(path, f"there is no task {written}: {work_type} has no quantity in {block}")
            return None
        return TaskId(work_type, block)

    def per_block(self, path: KeyPath, written: Written | None, default: PerBlock = ()) -> PerBlock:
        """A value for each block. `default`, or else 0, stands for those that are not given."""
        return self.spread(path, written, default or (0.0,) * len(self.block_ids), 1.0)

    def spread(
        self,
        path: KeyPath,
        written: Value | list[Value] | dict[str, Value] | None,
        default: tuple[Value, ...],
        stand_in: Value | None = None,
    ) -> tuple[Value, ...]:
        """A per-block value of any kind. `stand_in` fills a list that is empty, and so refused."""
        count = len(self.block_ids)
        if written is None:
            return default
        if isinstance(written, dict):
            for block in written:
                self.exists((*path, block), "block", block, self.blocks)
            return tuple(map(written.get, self.block_ids, default))
        if not isinstance(written, list):
            return (written,) * count
        if len(written) != count:
            self._wrong_length(path, len(written))
        elif isinstance(typed := value_at(self.faults.data, path), Items) and typed.is_doubtful:
            message = f"'{typed.split_number}' is read as two values. If it is one, {_NO_COMMAS}"
            self.note(path, f"{message}; if not, put a space after the comma")
        written = written[::-1] if self.is_falling else written
        filler = written[-1:] or list(default[:1] if stand_in is None else [stand_in])
        return (*written[:count], *filler * (count - len(written)))

    def _wrong_length(self, path: KeyPath, length: int) -> None:
        count = len(self.block_ids)
        message = f"the list has {length:,} values for {count:,} blocks; give one for each block"
        split = getattr(value_at(self.faults.data, path), "split_number", None)
        if split and length > count:
            message += f". The comma in '{split}' makes two values: {_NO_COMMAS}"
        self.fault(path, message)
        self.faults.mended.add(path)
