"""What the planner adds: pins, progress, and the tables that hold figures."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, PlainValidator, Tag

from linesched_cli.project.schema.values import (
    MAP,
    ONE,
    Count,
    Day,
    Days,
    Id,
    Listed,
    Number,
    OneWay,
    Positive,
    Section,
    TaskName,
    Text,
    hint,
    one_of,
    shape,
    words,
)

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
_DECIMALS = ("point", "comma")
_DATE_ORDERS = ("day-first", "month-first")

Delimiter = Annotated[
    str, PlainValidator(one_of("delimiter", *DELIMITERS)), hint("word", enum=list(DELIMITERS))
]
Decimal = Annotated[
    str, PlainValidator(one_of("decimal sign", *_DECIMALS)), hint("word", enum=list(_DECIMALS))
]
DateOrder = Annotated[
    str, PlainValidator(one_of("date order", *_DATE_ORDERS)), hint("word", enum=list(_DATE_ORDERS))
]
Crossing = Annotated[
    Literal["forward", "backward", "none"], *words("direction", "forward", "backward", "none")
]
_one_or_map = Discriminator(lambda value: MAP if shape(value) == MAP else ONE)


class Table(Section):
    """A CSV or xlsx table. Its file name is enough, unless a message asks for one of the rest."""

    file: Text
    """The file, relative to the project file that names it."""
    sheet: Text | None = None
    """The sheet of a workbook. Default: the only one that holds such a table."""
    columns: dict[Text, Text] = Field(default={})
    """What a header means, where it is not one of the usual names: `{Section: block, Cut m3:
    earthworks, Checked by: ignore}`."""
    decimal: Decimal | None = None
    """The decimal sign, `point` or `comma`, where the numbers do not show it."""
    dates: DateOrder | None = None
    """`day-first` or `month-first`, where the dates do not show it."""
    delimiter: Delimiter | None = None
    """What separates the cells of a CSV file: `comma`, `semicolon`, `tab` or `bar`."""
    encoding: Text | None = None
    """The encoding of a CSV file, such as `shift-jis`, where it cannot be told."""
    header_row: Count | None = None
    """The number of the row that holds the headers, where it is not found."""


TableOrFile = Annotated[Annotated[Text, Tag(ONE)] | Annotated[Table, Tag(MAP)], _one_or_map]


class Pin(Section):
    """A decision that the solver must plan around: a `task` with what is fixed about it, or an
    `order`. It lapses for work that has started."""

    task: TaskName | None = None
    """The task or activity that is pinned."""
    start: Day | None = None
    """It starts exactly then. A date means its start."""
    speed: Positive | None = None
    """It runs at this speed, which lies within its range."""
    crew: Text | None = None
    """This crew does it: a number from 1, or a name such as `paving-2`."""
    option: Id | None = None
    """It is done by this option."""
    direction: OneWay | None = None
    """Its front crosses the block `forward` or `backward`, where its direction is `free`."""
    days: Days | None = None
    """An activity takes this many days of work, which lie within its range."""
    order: Listed[Text] | None = None
    """Tasks and activities, each of which ends before the next starts; with `work_type`, its
    blocks."""
    work_type: Id | None = None
    """The work type whose blocks `order` lists; or, with `option`, all of whose tasks take that."""


class Actual(Section):
    """A task or activity that has started. It stays as reported, even where it broke a rule."""

    task: TaskName
    """The task or activity."""
    start: Day
    """When it started. A date means its start."""
    finish: Day | None = None
    """When it finished, if it has. A date means its end."""
    remaining: Positive | None = None
    """The quantity left, if it is under way; of an activity, the days of work."""
    crew: Text | None = None
    """Its crew, by number or name. Default: its crew in the baseline, or else the first."""
    option: Id | None = None
    """Its option. Default: the baseline's, or else that of its crew's other tasks, or the first."""
    direction: Crossing | None = None
    """`forward`, `backward` or `none`. Default: the baseline's, or else its work type's, or the
    way in which its crew travelled."""


class Figures(Section):
    """The figures of an earlier plan."""

    cost: Number
    """Its total cost."""
    duration: Days
    """Its duration in working days."""


Baseline = Annotated[Annotated[Text, Tag(ONE)] | Annotated[Figures, Tag(MAP)], _one_or_map]


class Progress(Section):
    """What has happened so far. The solver plans the rest."""

    date: Day
    """The status day: all that is not reported happens from here on. A date means its start."""
    tasks: Listed[Actual] = Field(default=[])
    """The tasks that are finished or under way."""
    table: TableOrFile | None = None
    """A table of more such tasks."""
    baseline: Baseline | None = None
    """The earlier plan to measure against: its result file, or its figures."""
